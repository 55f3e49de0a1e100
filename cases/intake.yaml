# A supersonic intake, with a back pressure that holds a normal shock in its duct.
mesh: intake.geo
mach: 3.5
freestream: {altitude: 20 km}
boundaries:
  ramp: slip-wall
  cowl: slip-wall
  exit: {type: pressure-outlet, pressure_ratio: 40}
align: {tolerance: 1.0e-3}
