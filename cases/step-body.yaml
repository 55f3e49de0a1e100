# A blunt body from a STEP file in 3D, at Mach 4.
mesh: step-body.geo
mach: 4
reference: {area: 0.9064}   # the whole frontal area
probes: {nose: [0, 0, 0]}
align: {tolerance: 5.0e-2, goals: {cl: 2.5e-2, cd: 2.5e-2, nose: 5.0e-2}}
