// Supersonic flow along x past the solids of a STEP file. A relative name starts from this script's folder.
SetFactory("OpenCASCADE");
DefineConstant[file = {"body.step", Name "Body/STEP file"}];
body[] = ShapeFromFile(file);
Include "body_domain.geo";
