mach: 0.5
boundaries:
  inflow: {type: total-inflow, total_pressure_ratio: 1, total_temperature_ratio: 1}
