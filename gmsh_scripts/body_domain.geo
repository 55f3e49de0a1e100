// A box of supersonic flow along x, for the script that defines the OpenCASCADE volumes `body[]`.
// It must hold the bow shock. Lengths are in widths, the body's largest extent in y or z.
DefineConstant[
  half = {0, Choices {0, 1}, Name "Domain/Only y >= 0, with a mirror"},
  ahead = {0.6, Name "Domain/Ahead of the body, in widths"},
  across = {1.2, Name "Domain/Beside the body, in widths"},
  behind = {0.6, Name "Domain/Behind a body that does not end in a flat base, in widths"},
  cut = {0, Name "Domain/Place of an outflow that cuts the body, in its lengths; 0 for none"},
  size = {0.15, Name "Mesh/Cell size on the body, in widths"},
  order = {3, Min 1, Max 4, Step 1, Name "Mesh/Order"}
];
If (#body[] == 0)
  Error("The body has no solid");
  Abort;
EndIf
bounds[] = BoundingBox Volume{body[]};
width = Max(bounds[4] - bounds[1], bounds[5] - bounds[2]);
gap = 1e-4 * width + 1e-6;

// The outflow is the plane of a flat base, unless something reaches beyond that, as swept fins do.
outflow_x = bounds[3] + behind * width;
faces[] = Abs(Boundary{Volume{body[]};});
For i In {0 : #faces[] - 1}
  b[] = BoundingBox Surface{faces[i]};
  If (b[0] > bounds[3] - gap)
    outflow_x = (b[0] + b[3]) / 2;
  EndIf
EndFor
If (cut > 0)
  outflow_x = bounds[0] + cut * (bounds[3] - bounds[0]);
EndIf
low[] = {bounds[0] - ahead * width, half ? 0 : bounds[1] - across * width, bounds[2] - across * width};
high[] = {outflow_x, bounds[4] + across * width, bounds[5] + across * width};
box = newv;
Box(box) = {low[0], low[1], low[2], high[0] - low[0], high[1] - low[1], high[2] - low[2]};
fluid[] = BooleanDifference{Volume{box}; Delete;}{Volume{body[]}; Delete;};

// The wall is every surface that does not lie in a side of the box.
wall[] = {}; outflow[] = {}; mirror[] = {}; far[] = {};
faces[] = Surface{:};
For i In {0 : #faces[] - 1}
  b[] = BoundingBox Surface{faces[i]};
  If (b[0] > high[0] - gap)
    outflow[] += faces[i];
  ElseIf (half && b[4] < gap)
    mirror[] += faces[i];
  ElseIf (b[3] < low[0] + gap || b[4] < low[1] + gap || b[5] < low[2] + gap || b[1] > high[1] - gap || b[2] > high[2] - gap)
    far[] += faces[i];
  Else
    wall[] += faces[i];
  EndIf
EndFor
MeshSize{Point{:}} = 3 * size * width;
MeshSize{PointsOf{Surface{wall[]};}} = size * width;
Physical Surface("wall") = wall[];
Physical Surface("outflow") = outflow[];
Physical Surface("farfield") = far[];
If (half)
  Physical Surface("symmetry") = mirror[];
EndIf
Physical Volume("fluid") = fluid[];
Mesh.ElementOrder = order;
