// The upper half of a converging-diverging nozzle, from x = -length to x = length, with its throat at x = 0.
// The wall is y = throat * (1 + (ratio - 1) * sin^2(pi x / (2 length))), which is level at both ends.
// A round nozzle needs `geometry: axisymmetric`; its area ratio is the square of `ratio`.
DefineConstant[
  round = {0, Choices {0, 1}, Name "Body/Round"},
  length = {1, Name "Body/Length of each part"},
  throat = {0.08, Name "Body/Half height of the throat"},
  ratio = {1.35, Name "Body/Height of the ends over the throat's"},
  size = {0.04, Name "Mesh/Cell size"}
];
n = 400;
For i In {0 : n}
  x = length * (2 * i / n - 1);
  Point(1000 + i) = {x, throat * (1 + (ratio - 1) * Sin(Pi * x / (2 * length))^2), 0, size};
EndFor
Point(1) = {-length, 0, 0, size};
Point(2) = {length, 0, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 1000 + n}; Spline(3) = {1000 + n : 1000}; Line(4) = {1000, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
If (round)
  Physical Curve("axis") = {1};
Else
  Physical Curve("symmetry") = {1};
EndIf
Physical Curve("outlet") = {2};
Physical Curve("wall") = {3};
Physical Curve("inlet") = {4};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 4;
