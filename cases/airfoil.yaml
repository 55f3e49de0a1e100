# NACA 0012 at Mach 0.8, reshaped for the least drag at its own lift and area.
body: {naca: "0012"}
mach: 0.8
aoa: 1.25
trim: {cl: 0.35}
align: {goals: {cl: 3.0e-3, cd: 2.0e-4}}
optimize:
  minimize: cd
  subject_to: {area: {min: 0.0817}}
  vary:
    upper1: [-0.02, 0.02]
    upper2: [-0.02, 0.02]
    upper3: [-0.02, 0.02]
    upper4: [-0.02, 0.02]
    upper5: [-0.02, 0.02]
    upper6: [-0.02, 0.02]
    upper7: [-0.02, 0.02]
    upper8: [-0.02, 0.02]
    lower1: [-0.02, 0.02]
    lower2: [-0.02, 0.02]
    lower3: [-0.02, 0.02]
    lower4: [-0.02, 0.02]
    lower5: [-0.02, 0.02]
    lower6: [-0.02, 0.02]
    lower7: [-0.02, 0.02]
    lower8: [-0.02, 0.02]
