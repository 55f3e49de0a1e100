# A slender nozzle with a normal shock at about Mach 1.5, halfway along its diverging part.
# The area over the throat's is 1 + 0.35 sin^2(pi x / 2), for x from -1 to 1.
mesh: nozzle.geo
mach: 0.5                 # sets the reference state, whose total pressure and temperature feed the inlet
boundaries:
  inlet: {type: total-inflow, total_pressure_ratio: 1, total_temperature_ratio: 1}
  outlet: {type: pressure-outlet, pressure_ratio: 0.9}
