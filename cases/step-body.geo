// Half of a block with rounded edges, 1.5 long, 1.2 wide and 0.8 high, with its face on x = 0.
SetFactory("OpenCASCADE");
body[] = ShapeFromFile("step-body.step");
half = 1; cut = 0.5;
Include "../gmsh_scripts/body_domain.geo";
