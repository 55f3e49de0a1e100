// The half y >= 0 of the flow ahead of a capsule like Apollo, with its nose at the origin: a spherical heat shield
// and a round shoulder. The domain is a dome that holds the bow shock, and ends where the capsule is widest.
SetFactory("OpenCASCADE");
DefineConstant[
  radius = {1, Name "Body/Largest radius"},
  nose = {2.4, Name "Body/Nose radius, in radii"},
  shoulder = {0.1, Name "Body/Shoulder radius, in radii"},
  ahead = {0.7, Name "Domain/Ahead of the nose, in radii"},
  across = {2.4, Name "Domain/Across the flow, in radii"},
  size = {0.25, Name "Mesh/Cell size at the nose, in radii"}
];
If (nose <= 1 || shoulder <= 0 || shoulder >= 1)
  Error("Set nose above 1, and shoulder between 0 and 1");
  Abort;
EndIf
angle = Asin((1 - shoulder) / (nose - shoulder));
end = nose - (nose - shoulder) * Cos(angle);
dome = (across^2 + (ahead + end)^2) / (2 * (ahead + end));
Point(1) = {0, 0, 0};
Point(2) = {nose * radius, 0, 0};
Point(3) = {nose * (1 - Cos(angle)) * radius, 0, nose * Sin(angle) * radius};
Point(4) = {end * radius, 0, (1 - shoulder) * radius};
Point(5) = {end * radius, 0, radius};
Point(6) = {end * radius, 0, across * radius};
Point(7) = {(dome - ahead) * radius, 0, 0};
Point(8) = {-ahead * radius, 0, 0};
Circle(1) = {1, 2, 3}; Circle(2) = {3, 4, 5}; Line(3) = {5, 6}; Circle(4) = {6, 7, 8}; Line(5) = {8, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
// The top, the volume, and a side for each curve that is off the axis.
swept[] = Extrude {{-1, 0, 0}, {0, 0, 0}, Pi} {Surface{1};};
Delete {Point{2, 4, 7};}

h = size * radius;
MeshSize{Point{:}} = 2 * h;
MeshSize{PointsOf{Surface{swept[3]};}} = h / 2;
MeshSize{1, 8} = h;
// The shoulder's triangles are in rows, since curving inverts irregular ones.
rim[] = Abs(Boundary{Surface{swept[3]};});
For i In {0 : 3}
  b[] = BoundingBox Curve{rim[i]};
  Transfinite Curve{rim[i]} = Ceil(((b[4] > radius / 2) ? 2 * Pi : 0.7) / size) + 1;
EndFor
Transfinite Surface{swept[3]};
Physical Surface("wall") = {swept[2], swept[3]};
Physical Surface("outflow") = {swept[4]};
Physical Surface("farfield") = {swept[5]};
Physical Surface("symmetry") = {1, swept[0]};
Physical Volume("fluid") = {swept[1]};
Mesh.ElementOrder = 3;
