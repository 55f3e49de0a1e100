// Karman and Trefftz's airfoil, scaled to unit chord: z = k (1 + w) / (1 - w) with w = ((s - 1) / (s + 1))^k,
// for s on a circle of radius a through s = 1. In incompressible flow cl = 8 pi a sin(aoa) / chord.
k = 1.9;
a = 1.07;
w = (a / (a - 1))^k;
chord = k - k * (1 + w) / (1 - w);
n = 200;
For i In {1 : n - 1}
  x = 1 - a - a * Cos(Pi * i / n);
  y = a * Sin(Pi * i / n);
  w = (Hypot(x - 1, y) / Hypot(x + 1, y))^k;
  phase = k * (Atan2(y, x - 1) - Atan2(y, x + 1));
  square = 1 - 2 * w * Cos(phase) + w^2;
  x = 1 + k * ((1 - w^2) / square - 1) / chord;
  y = 2 * k * w * Sin(phase) / square / chord;
  Point(1000 + i) = {x, y, 0};
  Point(2000 + i) = {x, -y, 0};
EndFor
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Include "../../../gmsh_scripts/airfoil_domain.geo";
