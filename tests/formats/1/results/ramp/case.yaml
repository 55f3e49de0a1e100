format: 1
mesh: ../../ramp.msh
equations: euler
geometry: planar
mach: 2.0
aoa: 0.0
gamma: 1.4
order: 2
curve_walls: true
boundaries:
  symmetry: symmetry
  wall: slip-wall
  farfield: farfield
reference:
  length: 1.0
  area: 3.141592653589793
  moment_center: [0.25, 0.0]
probes: {}
align:
  rounds: 0
  tolerance: 0.0001
homotopy:
  variant: relaxed
  viscosity: enthalpy
  lambda1: null  # comes from the mesh and the flow
  lambda2: null  # comes from the mesh and the flow
  zeta: null  # comes from the mesh and the flow
  threshold: 0.2
  smoothness_limit: 5.0
  smoothness_variable: density
  max_iterations: 30
