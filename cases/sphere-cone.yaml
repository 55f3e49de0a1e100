# A blunted cone at Mach 10, in millimetres.
mesh: sphere-cone.geo
geometry: axisymmetric
mach: 10
reference: {length: 25}   # forces are on the area of the nose's sphere
probes: {nose: [0, 0]}
