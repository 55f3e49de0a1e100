// Supersonic flow along x past the solids of a STEP file. A relative name starts from this script's folder.
SetFactory("OpenCASCADE");
DefineConstant[
  file = {"body.step", Name "Body/STEP file"},
  unit = {"M", Choices {"M", "CM", "MM", "INCH", "FT"}, Name "Body/Unit of the mesh, as in length_unit"}
];
Geometry.OCCTargetUnit = Str(unit);
Merge Str(file);
body[] = Volume{:};
If (#body[] > 0)
  skin[] = Unique(Abs(Boundary{Volume{body[]};}));
  faces[] = Surface{:};
  If (#faces[] > #skin[])
    Error("The body has surfaces without thickness, such as fins: thicken them into solids, or delete them");
    Abort;
  EndIf
EndIf
Include "body_domain.geo";
