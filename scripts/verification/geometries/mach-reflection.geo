// Half a channel. At Mach 3 a ramp of 23 degrees is too steep for its shock to reflect regularly.
// The wall turns back behind the ramp, so that the channel does not choke.
size = 0.09;
Point(1) = {-0.2, 0, 0, size}; Point(2) = {2.2, 0, 0, size}; Point(3) = {2.2, 0.8, 0, size};
Point(4) = {0.9, 1 - 0.9 * Tan(23 * Pi / 180), 0, size / 2};
Point(5) = {0, 1, 0, size};    Point(6) = {-0.2, 1, 0, size};
For i In {1 : 6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1 : 6};
Plane Surface(1) = {1};
Physical Curve("symmetry") = {1};
Physical Curve("outflow") = {2};
Physical Curve("wall") = {3 : 5};
Physical Curve("inflow") = {6};
Physical Surface("fluid") = {1};
