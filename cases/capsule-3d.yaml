# Half of a capsule like Apollo in 3D, at Mach 6 and 15 degrees.
mesh: capsule-3d.geo
mach: 6
aoa: 15
reference: {area: 1.5707963267949, length: 2, moment_center: [0, 0, 0]}   # half the frontal area; the diameter
probes: {nose: [0, 0, 0]}
align: {tolerance: 5.0e-2}
