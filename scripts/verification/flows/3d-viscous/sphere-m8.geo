// A quarter of the front of a unit sphere.
SetFactory("OpenCASCADE");
Box(1) = {-1.4, 0, 0, 1.4, 2.2, 2.2};
Sphere(2) = {0, 0, 0, 1};
Rotate{{0, 1, 0}, {0, 0, 0}, Pi / 2}{Volume{2};}
BooleanDifference(9) = {Volume{1}; Delete;}{Volume{2}; Delete;};
out[] = Surface In BoundingBox{-0.0001, -1, -1, 0.0001, 3.2, 3.2};
mirror[] = {};
far[] = {};
mirror[] += Surface In BoundingBox{-2.5, -0.0001, -1, 1, 0.0001, 3.2};
mirror[] += Surface In BoundingBox{-2.5, -1, -0.0001, 1, 3.2, 0.0001};
far[] += Surface In BoundingBox{-1.4001, -1, -1, -1.3999, 3.2, 3.2};
far[] += Surface In BoundingBox{-2.5, 2.1999, -1, 1, 2.2001, 3.2};
far[] += Surface In BoundingBox{-2.5, -1, 2.1999, 1, 3.2, 2.2001};
wall[] = Surface{:};
wall[] -= {out[], mirror[], far[]};
Physical Surface("wall") = wall[];
Physical Surface("outflow") = out[];
Physical Surface("farfield") = far[];
Physical Surface("symmetry") = mirror[];
Physical Volume("fluid") = {9};
MeshSize{Point{:}} = 0.4;
MeshSize{PointsOf{Surface{wall[]};}} = 0.2;
Mesh.ElementOrder = 3;
