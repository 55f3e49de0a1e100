# A wedge whose shock ignites a lean mixture of hydrogen and air.
mesh: wedge.geo
parameters: {degrees: 14, height: 0.6}
length_unit: ft
gas: {mechanism: hydrogen-air.yml, composition: {H2: 0.8, O2: 1, N2: 3.76}}
freestream: {temperature: 700, pressure: 0.2 bar, velocity: 3 km/s}
order: 3
align: {tolerance: 0.02}
