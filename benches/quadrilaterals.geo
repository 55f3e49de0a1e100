// The domain of cases/cylinder.geo in 30 x 16 quadrilaterals.
Point(1) = {0, 0, 0};
Point(2) = {0, 1, 0};   Point(3) = {-1, 0, 0};   Point(4) = {0, -1, 0};
Point(5) = {0, 4.7, 0}; Point(6) = {-2.4, 0, 0}; Point(7) = {0, -4.7, 0};
Circle(1) = {2, 1, 3};     Circle(2) = {3, 1, 4};
Ellipse(3) = {5, 1, 5, 6}; Ellipse(4) = {6, 1, 5, 7};
Line(5) = {2, 5};          Line(6) = {7, 4};
Curve Loop(1) = {5, 3, 4, 6, -2, -1};
Plane Surface(1) = {1};
Transfinite Curve{1 : 4} = 16;
Transfinite Curve{5, 6} = 17;
Transfinite Surface{1} = {2, 5, 7, 4};
Recombine Surface{1};
Physical Curve("wall") = {1, 2};
Physical Curve("inflow") = {3, 4};
Physical Curve("outflow") = {5, 6};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 4;
