format: 1
mesh: ../../ramp.msh
equations: euler
geometry: planar
mach: 2.0
aoa: 0.0
gas: perfect
gamma: 1.4
freestream:
  temperature: null
  pressure: null
  density: null
  altitude: null
  velocity: null
length_unit: m
order: 1
curve_walls: true
farfield_vortex: true
boundaries:
  symmetry: symmetry
  wall: slip-wall
  outflow: supersonic-outflow
  farfield: farfield
reference:
  length: 1.0
  area: 3.141592653589793
  moment_center: [0.25, 0.0]
probes: {}
align:
  rounds: 0
  tolerance: 0.0001
  wall_tolerance: 0.002
  goals: null
homotopy:
  variant: relaxed
  viscosity: enthalpy
  lambda1: null
  lambda2: null
  zeta: null
  threshold: 0.2
  smoothness_limit: 5.0
  smoothness_variable: density
  max_iterations: 30
