mesh: duct.geo
gas: {mechanism: air.mechanism.yaml, composition: {N2: 0.79, O2: 0.21}}
freestream: {temperature: 6000, pressure: 17000, velocity: 4500}
probes: {early: [0.02, 0.03125], late: [0.4, 0.03125]}
