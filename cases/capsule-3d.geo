// Half of the forebody of a capsule like Apollo.
Include "../gmsh_scripts/capsule_3d.geo";
