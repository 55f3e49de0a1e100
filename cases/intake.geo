// A mixed-compression intake for Mach 3.5, in metres. The shocks of two ramps of 10° meet near the cowl's lip.
DefineConstant[ size = {0.025, Name "size"} ];
turn = 10 * Pi / 180;
knee = 0.243 * Tan(turn);
shoulder = knee + (0.55127 - 0.243) * Tan(2 * turn);

Point(1) = {-0.05, 0, 0, size};
Point(2) = {0, 0, 0, size};
Point(3) = {0.243, knee, 0, size};
Point(4) = {0.55127, shoulder, 0, size / 2};
Point(5) = {0.65, shoulder, 0, size / 2};
Point(6) = {0.95, 0.125, 0, size / 1.5};
Point(7) = {1.1, 0.125, 0, size / 1.5};
Point(8) = {1.1, 0.2, 0, size / 1.5};
Point(9) = {0.45, 0.2, 0, size / 2};
Point(10) = {0.6, 0.213, 0, size};
Point(11) = {0.6, 0.35, 0, 2 * size};
Point(12) = {-0.05, 0.35, 0, 2 * size};
For i In {1:12}
  Line(i) = {i, i % 12 + 1};
EndFor
Curve Loop(1) = {1:12};
Plane Surface(1) = {1};

Physical Curve("symmetry") = {1};
Physical Curve("ramp") = {2:6};
Physical Curve("exit") = {7};
Physical Curve("cowl") = {8, 9};
Physical Curve("outflow") = {10};
Physical Curve("farfield") = {11};
Physical Curve("inflow") = {12};
Physical Surface("fluid") = {1};
