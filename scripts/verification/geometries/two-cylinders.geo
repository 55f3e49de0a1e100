// The front halves of two unit cylinders, whose bow shocks meet between them at Mach 3.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2.5, -7, 0, 2.5, 14};
Disk(2) = {0, 2.8, 0, 1};
Disk(3) = {0, -2.8, 0, 1};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2, 3}; Delete;};
outflow[] = Curve In BoundingBox{-0.01, -8, -1, 0.01, 8, 1};
wall[] = Curve In BoundingBox{-1.1, -4, -1, 0.1, 4, 1};
wall[] -= outflow[];
inflow[] = Curve{:};
inflow[] -= {wall[], outflow[]};
Physical Curve("wall") = wall[];
Physical Curve("inflow") = inflow[];
Physical Curve("outflow") = outflow[];
Physical Surface("fluid") = {4};
Mesh.MeshSizeMax = 0.3;
Mesh.ElementOrder = 4;
