// A 15 degree cone with a nose of radius 25 mm, in millimetres.
DefineConstant[ radius = {25, Name "Body/Nose radius"} ];
Include "../gmsh_scripts/sphere_cone.geo";
