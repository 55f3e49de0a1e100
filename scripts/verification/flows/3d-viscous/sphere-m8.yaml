mesh: sphere-m8.geo
mach: 8
reynolds: 50000
prandtl: 0.71
freestream: {temperature: 220}
boundaries: {wall: {type: no-slip-wall, temperature: 300}}
reference: {area: 0.785398163397}
probes: {nose: [-1, 0, 0]}
align: {goals: [nose], tolerance: 1.0e-2, wall_tolerance: 0.02}
