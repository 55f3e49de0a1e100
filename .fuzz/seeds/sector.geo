// The seeds in mesh/ are this quarter ring in each format, made with -setnumber and -format.
DefineConstant[ quads = 0, order = 1 ];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2;
Transfinite Curve{2, 4} = 4;
Transfinite Surface{1};
If (quads) Recombine Surface{1}; EndIf
Physical Curve("axis") = {1};
Physical Curve("outflow") = {3};
Physical Curve("inflow") = {2};
Physical Curve("wall") = {4};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = order;
