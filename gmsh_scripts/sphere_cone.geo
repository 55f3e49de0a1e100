// The meridian plane around a blunted cone with its nose at the origin, for `geometry: axisymmetric`.
// The radius sets the unit. The inflow is a parabola, which must hold the bow shock.
DefineConstant[
  radius = {1, Name "Body/Nose radius"},
  degrees = {15, Min 0, Max 70, Step 1, Name "Body/Half angle, in degrees"},
  length = {3, Name "Body/Length, in radii"},
  ahead = {0.5, Name "Domain/Ahead of the nose, in radii"},
  above = {2, Name "Domain/Above the base, in radii"},
  size = {0.1, Name "Mesh/Cell size at the nose, in radii"}
];
angle = degrees * Pi / 180;
joint = 1 - Sin(angle);
base = Cos(angle) + (length - joint) * Tan(angle);
If (length <= joint)
  Error("The body ends inside its nose: set length above %g", joint);
  Abort;
EndIf
h = size * radius;
Point(1) = {radius, 0, 0, h};
Point(2) = {0, 0, 0, h};
Point(3) = {joint * radius, Cos(angle) * radius, 0, 1.3 * h};
Point(4) = {length * radius, base * radius, 0, 2.5 * h};
Point(5) = {length * radius, (base + above) * radius, 0, 3 * h};
Point(6) = {-ahead * radius, (base + above) * radius / 2, 0, h};
Point(7) = {-ahead * radius, 0, 0, h};
Circle(1) = {2, 1, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; BSpline(4) = {5, 6, 7}; Line(5) = {7, 2};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Physical Curve("wall") = {1, 2};
Physical Curve("outflow") = {3};
Physical Curve("inflow") = {4};
Physical Curve("axis") = {5};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 4;
