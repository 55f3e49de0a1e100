# Just enough cells for the iterative solver.
mesh: ramp.geo
mach: 2
probes: {behind: [0.8, 0.2, 0.25]}
