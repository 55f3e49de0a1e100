# NACA 0012 at Mach 0.5: no shock, so no viscosity and no drag.
mesh: naca0012.geo
mach: 0.5
aoa: 2
