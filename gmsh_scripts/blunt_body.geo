// The flow ahead of a cylinder or a sphere centred on the origin, inside an ellipse that holds the bow shock.
// A sphere is the upper half, and needs `geometry: axisymmetric`. A lower Mach number needs a larger ellipse.
DefineConstant[
  sphere = {0, Choices {0, 1}, Name "Body/Sphere"},
  radius = {1, Name "Body/Radius"},
  ahead = {sphere ? 1.5 : 2.4, Name "Domain/Ahead of the centre, in radii"},
  across = {sphere ? 2.3 : 4.7, Name "Domain/Across the flow, in radii"},
  size = {sphere ? 0.1 : 0.27, Name "Mesh/Cell size, in radii"}
];
h = size * radius;
Point(1) = {0, 0, 0, h};
Point(2) = {0, radius, 0, h};
Point(3) = {-radius, 0, 0, h};
If (sphere)
  Point(4) = {0, across * radius, 0, h};
  Point(5) = {-ahead * radius, 0, 0, h};
  Circle(1) = {2, 1, 3}; Ellipse(2) = {4, 1, 4, 5};
  Line(3) = {2, 4};      Line(4) = {5, 3};
  Curve Loop(1) = {3, 2, 4, -1};
  Physical Curve("wall") = {1};
  Physical Curve("inflow") = {2};
  Physical Curve("outflow") = {3};
  Physical Curve("axis") = {4};
Else
  Point(4) = {0, -radius, 0, h};
  Point(5) = {0, across * radius, 0, h};
  Point(6) = {-ahead * radius, 0, 0, h};
  Point(7) = {0, -across * radius, 0, h};
  Circle(1) = {2, 1, 3};     Circle(2) = {3, 1, 4};
  Ellipse(3) = {5, 1, 5, 6}; Ellipse(4) = {6, 1, 5, 7};
  Line(5) = {2, 5};          Line(6) = {7, 4};
  Curve Loop(1) = {5, 3, 4, 6, -2, -1};
  Physical Curve("wall") = {1, 2};
  Physical Curve("inflow") = {3, 4};
  Physical Curve("outflow") = {5, 6};
EndIf
Plane Surface(1) = {1};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 4;
