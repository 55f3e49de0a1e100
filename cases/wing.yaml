# A swept wing in 3D at Mach 0.84 and 3.06 degrees, with a shock on its upper side.
mesh: wing.geo
mach: 0.84
aoa: 3.06
reference: {area: 1.1593, length: 0.8015, moment_center: [0, 0, 0]}   # one wing's planform; its mean aerodynamic chord
align: {tolerance: 1.0e-2}
