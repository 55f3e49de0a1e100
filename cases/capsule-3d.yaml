# Half of a capsule like Apollo in 3D, at Mach 6 and 15 degrees.
mesh: capsule-3d.geo
mach: 6
aoa: 15
reference: {area: 3.1415926535898, length: 2, moment_center: [0, 0, 0]}   # the whole frontal area; the diameter
probes: {nose: [0, 0, 0]}
align: {tolerance: 5.0e-2, goals: {cl: 2.5e-2, cd: 2.5e-2, nose: 5.0e-2}}
