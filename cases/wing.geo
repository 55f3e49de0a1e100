// ONERA M6's planform with a NACA 0010 section, and a root chord of 1.
Include "../gmsh_scripts/swept_wing.geo";
