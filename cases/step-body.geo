// Half of a block with rounded edges, 1.5 m long, 1.2 m wide and 0.8 m high, with its face on x = 0.
SetFactory("OpenCASCADE");
Geometry.OCCTargetUnit = "M";
body[] = ShapeFromFile("step-body.step");
half = 1; cut = 0.5;
Include "../gmsh_scripts/body_domain.geo";
