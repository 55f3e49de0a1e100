mesh: duct.geo
# The study gives it the h2o2.yaml that Cantera installs.
gas: {mechanism: h2o2.yaml, composition: {H2: 2, O2: 1, N2: 3.76}}
freestream: {temperature: 1200, pressure: 101325, velocity: 3200}
probes: {lit: [0.2, 0.03125], burnt: [0.4, 0.03125]}
