// A whole unit cylinder, with room for its bow shock and the start of its wake.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2.5, -4.5, 0, 7.5, 9};
Disk(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
wall[] = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
far[] = Curve{:};
far[] -= wall[];
Physical Curve("wall") = wall[];
Physical Curve("farfield") = far[];
Physical Surface("fluid") = {3};
MeshSize{Point{:}} = 0.7;
MeshSize{PointsOf{Curve{wall[]};}} = 0.2;
Mesh.ElementOrder = 4;
