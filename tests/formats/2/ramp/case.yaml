mesh: ramp.msh
mach: 2
order: 1
