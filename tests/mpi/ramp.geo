// A slice of a 10 degree ramp.
DefineConstant[size = 0.19];
Point(1) = {-0.2, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, 0, Tan(Pi / 18)};
Point(4) = {1, 0, 1};
Point(5) = {-0.2, 0, 1};
For i In {1 : 5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1 : 5};
Plane Surface(1) = {1};
made[] = Extrude{0, 0.4, 0}{Surface{1};};
Physical Surface("symmetry") = {1, made[0], made[2]};
Physical Surface("wall") = {made[3]};
Physical Surface("outflow") = {made[4]};
Physical Surface("farfield") = {made[5], made[6]};
Physical Volume("fluid") = {made[1]};
MeshSize{Point{:}} = size;
