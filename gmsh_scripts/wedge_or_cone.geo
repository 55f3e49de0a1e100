// The upper half of a wedge or a cone of unit length with its tip at the origin.
// A cone needs `geometry: axisymmetric`. The domain must be high enough for the shock to leave by the outflow.
DefineConstant[
  cone = {0, Choices {0, 1}, Name "Body/Cone"},
  degrees = {cone ? 15 : 10, Min 1, Max 45, Step 1, Name "Body/Half angle, in degrees"},
  height = {cone ? 0.7 : 1.1, Name "Domain/Height"},
  size = {cone ? 0.065 : 0.085, Name "Mesh/Cell size"}
];
base = Tan(degrees * Pi / 180);
If (height <= base)
  Error("The body is higher than the domain: set height above %g", base);
  Abort;
EndIf
Point(1) = {-0.3, 0, 0, size};   Point(2) = {0, 0, 0, size}; Point(3) = {1, base, 0, size};
Point(4) = {1, height, 0, size}; Point(5) = {-0.3, height, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
If (cone)
  Physical Curve("axis") = {1};
Else
  Physical Curve("symmetry") = {1};
EndIf
Physical Curve("wall") = {2};
Physical Curve("outflow") = {3};
Physical Curve("inflow") = {4, 5};
Physical Surface("fluid") = {1};
