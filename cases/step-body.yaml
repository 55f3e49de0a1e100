# A blunt body from a STEP file in 3D, at Mach 4.
mesh: step-body.geo
mach: 4
reference: {area: 0.4532}   # half the frontal area
probes: {nose: [0, 0, 0]}
align: {tolerance: 5.0e-2}
