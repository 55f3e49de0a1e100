// Builds the layers of one band from these inputs:
//   first         the first free tag
//   layers        the number of layers on each side of the shock
//   stations[]    for each station: x, y, the direction across, the core thickness, the half width
//   controls[]    x and y of three Bezier control points between each two stations
//   bends[]       for the start and the end: x and y of the boundary's d^2 term, then of its d^3 term
// Each edge of each cell is a curve of its own, which keeps even very thin curved cells valid.
Macro Band
  spans = #stations[] / 6 - 1;
  pitch = 4 * spans + 12;
  For j In {0 : 2 * layers}
    level = Abs(j - layers);
    For i In {0 : spans}
      core = Min(thickness * stations[6 * i + 4], stations[6 * i + 5] / layers);
      d = level * core;
      If (level > CORE_LAYERS)
        d = CORE_LAYERS * core * (stations[6 * i + 5] / (CORE_LAYERS * core))^((level - CORE_LAYERS) / (layers - CORE_LAYERS));
      EndIf
      d *= j < layers ? -1 : 1;
      dx[i] = d * stations[6 * i + 2];
      dy[i] = d * stations[6 * i + 3];
      If (i == 0 || i == spans)
        k = i == 0 ? 0 : 4;
        dx[i] += d^2 * (bends[k] + d * bends[k + 2]);
        dy[i] += d^2 * (bends[k + 1] + d * bends[k + 3]);
        offsets[2 * j + k / 4] = d;
      EndIf
      p = first + j * pitch + 4 * i;
      Point(p) = {stations[6 * i] + dx[i], stations[6 * i + 1] + dy[i], 0};
      If (i > 0)
        For k In {1 : 3}
          c = 6 * (i - 1) + 2 * (k - 1);
          Point(p - 4 + k) = {controls[c] + dx[i - 1] + (dx[i] - dx[i - 1]) * k / 4,
                              controls[c + 1] + dy[i - 1] + (dy[i] - dy[i - 1]) * k / 4, 0};
        EndFor
        Nurbs(first + j * pitch + i - 1) = {p - 4 : p} Knots {0, 0, 0, 0, 0, 1, 1, 1, 1, 1} Order 4;
      EndIf
    EndFor
    row = first + j * pitch;
    Transfinite Curve{row : row + spans - 1} = divisions + 1;
    If (j > 0)
      below = row - pitch;
      For e In {0 : 1}
        from = below + 4 * spans * e;
        k = 4 * e;
        If (bends[k] == 0 && bends[k + 1] == 0)
          Line(below + spans + e) = {from, from + pitch};
        Else
          // The cubic that the boundary follows, from offset a to offset b.
          a = offsets[2 * j - 2 + e];
          b = offsets[2 * j + e];
          s = 6 * spans * e;
          p = below + 4 * spans + 1 + 2 * e;
          For m In {0 : 1}
            mid = m ? b : a;
            Point(p + m) = {
              stations[s] + (a + mid + b) / 3 * stations[s + 2] + (a * b + mid * (a + b)) / 3 * bends[k] + a * mid * b * bends[k + 2],
              stations[s + 1] + (a + mid + b) / 3 * stations[s + 3] + (a * b + mid * (a + b)) / 3 * bends[k + 1] + a * mid * b * bends[k + 3], 0};
          EndFor
          Nurbs(below + spans + e) = {from, p, p + 1, from + pitch} Knots {0, 0, 0, 0, 1, 1, 1, 1} Order 3;
        EndIf
      EndFor
      Transfinite Curve{below + spans, below + spans + 1} = 2;
      Curve Loop(below) = {below : below + spans - 1, below + spans + 1, -(row + spans - 1) : -row, -(below + spans)};
      Plane Surface(below) = {below};
      Transfinite Surface{below} = {below, below + 4 * spans, row + 4 * spans, row};
      Recombine Surface{below};
      fluid[] += below;
    EndIf
  EndFor
  // What the rest of the script joins to: the right and left edges, the two ends, and the corners.
  edge~{band}~{0}[] = {-(first + spans - 1) : -first};
  edge~{band}~{1}[] = {row : row + spans - 1};
  across~{band}~{0}[] = {first + spans : below + spans : pitch};
  across~{band}~{1}[] = {-(below + spans + 1) : -(first + spans + 1) : pitch};
  corner~{band}[] = {first, row, first + 4 * spans, row + 4 * spans};
  first = row + pitch;
Return
