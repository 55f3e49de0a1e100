# A capsule's catalytic heat shield at 7 km/s and 70 km, where the air has no time to reach equilibrium.
mesh: entry.geo
geometry: axisymmetric
equations: navier-stokes
gas: reacting-air
freestream: {altitude: 70 km, velocity: 7 km/s}
boundaries:
  wall: {type: no-slip-wall, emissivity: 0.85, catalytic: true}
order: 3
align: {tolerance: 5.0e-3, wall_tolerance: 0.02}
