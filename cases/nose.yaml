# The nose of least drag at Mach 3, three diameters long. It starts as a cone.
body: nose.csv
mach: 3
align: {goals: {cd: 1.0e-4}}
optimize:
  minimize: cd
  vary: {radius1: [-0.1, 0.3], radius2: [-0.1, 0.3], radius3: [-0.1, 0.3], radius4: [-0.1, 0.3]}
