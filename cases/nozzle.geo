// A slender planar nozzle. Its area over the throat's is 1 + 0.35 sin^2(pi x / 2), for x from -1 to 1.
Include "../gmsh_scripts/nozzle.geo";
