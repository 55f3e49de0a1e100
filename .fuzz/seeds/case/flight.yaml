gas: {frozen: {CO2: 0.96, N2: 0.04}}
length_unit: mm
freestream: {altitude: 30 km, temperature: 200, density: 1e-3, velocity: 2 km/s}
equations: navier-stokes
boundaries: {wall: {type: no-slip-wall, emissivity: 0.8}}
