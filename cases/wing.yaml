# A swept wing in 3D at Mach 0.84 and 3.06 degrees, with a shock on its upper side.
mesh: wing.geo
mach: 0.84
aoa: 3.06
reference: {area: 2.3186, length: 0.8015, moment_center: [0, 0, 0]}   # both wings' planform; their mean aerodynamic chord
align: {tolerance: 1.0e-2}
