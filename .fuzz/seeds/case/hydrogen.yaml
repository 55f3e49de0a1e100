molar_mass: 2.016
viscosity: 8.9e-6
angle_offsets: ignore
freestream: {pressure: 1 bar, velocity: 2 km/s}
align: {goals: {cd: 1e-3, exit.thrust: null}}
