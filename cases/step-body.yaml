# A blunt body from a STEP file in 3D, at Mach 4.
body: step-body.step
mach: 4
probes: {nose: [0, 0, 0]}
align: {tolerance: 5.0e-2, goals: {cd: 2.5e-2, nose: 5.0e-2}}
