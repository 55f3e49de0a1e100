format: 1
mesh: "sector.su2"
equations: euler
geometry: axisymmetric
mach: 3
aoa: 0
gamma: 1.4
order: 4
curve_walls: true
boundaries:
  wall: slip-wall
  "axis": axis
  2: &exit {type: pressure-outlet, pressure_ratio: 1.2}
  outflow: {<<: *exit}
  inflow: {type: prescribed, density: 1.7, velocity: [0.9, "-0.17*y"], pressure: 0.18}
reference: {length: 1, area: 3.14159, moment_center: [0.25, 0]}
probes: {nose: [1, 0]}
align: {rounds: 6, tolerance: 1.0e-4}
homotopy:
  variant: coupled
  viscosity: energy
  lambda1: 0.02
  lambda2: 1.5
  zeta: 0.8
  threshold: 0.2
  smoothness_limit: 5
  smoothness_variable: pressure
  max_iterations: 30
