// The circular domain around an airfoil of about unit chord, for the script that defines its points:
// 1 is the nose, 2 the tail, and 1000 + i and 2000 + i are on the upper and lower sides for 0 < i < n.
DefineConstant[
  radius = {150, Name "Domain/Radius, in chords"},
  size = {0.075, Name "Mesh/Cell size near the airfoil"}
];
Spline(1) = {1000 + n / 2 : 1001, 1, 2001 : 2000 + n / 2};
Spline(2) = {2000 + n / 2 : 2000 + n - 1, 2};
Spline(3) = {2, 1000 + n - 1 : 1000 + n / 2};
Point(3) = {0.5, 0, 0};
Point(4) = {0.5 + radius, 0, 0};
Point(5) = {0.5 - radius, 0, 0};
Circle(4) = {4, 3, 5}; Circle(5) = {5, 3, 4};
Curve Loop(1) = {4, 5};
Curve Loop(2) = {1, 2, 3};
Plane Surface(1) = {1, 2};

// Cells grow with the distance from the airfoil, and are six times smaller at its two ends.
nose_at[] = Point{1};
tail_at[] = Point{2};
Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.5 * Max(0, Sqrt((x - 0.5)^2 + y^2) - 0.6)", size);
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.5 * Min(Sqrt((x - (%g))^2 + (y - (%g))^2), Sqrt((x - (%g))^2 + (y - (%g))^2))",
                     size / 6, nose_at[0], nose_at[1], tail_at[0], tail_at[1]);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = radius;
Physical Curve("airfoil") = {1, 2, 3};
Physical Curve("farfield") = {4, 5};
Physical Surface("fluid") = {1};
Mesh.ElementOrder = 4;
