description: |-
  Hydrogen in air above about 1,000 K, in the first nine steps of Boivin, Jiménez, Sánchez and Williams (Proc. Combust. Inst. 33, 2011),
  here all reversible. The polynomials are those of NASA TP-2002-211556.
units: {length: cm, quantity: mol, activation-energy: kJ/mol}
phases:
- {name: hydrogen-air, thermo: ideal-gas, species: [H2, O2, N2, H2O, H, O, OH, HO2], kinetics: gas}
species:
- name: H2
  composition: {H: 2}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [4.078323210e+04, -8.009186040e+02, 8.214702010e+00, -1.269714457e-02, 1.753605076e-05, -1.202860270e-08, 3.368093490e-12, 2.682484665e+03, -3.043788844e+01]
    - [5.608128010e+05, -8.371504740e+02, 2.975364532e+00, 1.252249124e-03, -3.740716190e-07, 5.936625200e-11, -3.606994100e-15, 5.339824410e+03, -2.202774769e+00]
- name: O2
  composition: {O: 2}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [-3.425563420e+04, 4.847000970e+02, 1.119010961e+00, 4.293889240e-03, -6.836300520e-07, -2.023372700e-09, 1.039040018e-12, -3.391454870e+03, 1.849699470e+01]
    - [-1.037939022e+06, 2.344830282e+03, 1.819732036e+00, 1.267847582e-03, -2.188067988e-07, 2.053719572e-11, -8.193467050e-16, -1.689010929e+04, 1.738716506e+01]
- name: N2
  composition: {N: 2}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [2.210371497e+04, -3.818461820e+02, 6.082738360e+00, -8.530914410e-03, 1.384646189e-05, -9.625793620e-09, 2.519705809e-12, 7.108460860e+02, -1.076003744e+01]
    - [5.877124060e+05, -2.239249073e+03, 6.066949220e+00, -6.139685500e-04, 1.491806679e-07, -1.923105485e-11, 1.061954386e-15, 1.283210415e+04, -1.586640027e+01]
- name: H2O
  composition: {O: 1, H: 2}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [-3.947960830e+04, 5.755731020e+02, 9.317826530e-01, 7.222712860e-03, -7.342557370e-06, 4.955043490e-09, -1.336933246e-12, -3.303974310e+04, 1.724205775e+01]
    - [1.034972096e+06, -2.412698562e+03, 4.646110780e+00, 2.291998307e-03, -6.836830480e-07, 9.426468930e-11, -4.822380530e-15, -1.384286509e+04, -7.978148510e+00]
- name: H
  composition: {H: 1}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [0.000000000e+00, 0.000000000e+00, 2.500000000e+00, 0.000000000e+00, 0.000000000e+00, 0.000000000e+00, 0.000000000e+00, 2.547370801e+04, -4.466828530e-01]
    - [6.078774250e+01, -1.819354417e-01, 2.500211817e+00, -1.226512864e-07, 3.732876330e-11, -5.687744560e-15, 3.410210197e-19, 2.547486398e+04, -4.481917770e-01]
- name: O
  composition: {O: 1}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [-7.953611300e+03, 1.607177787e+02, 1.966226438e+00, 1.013670310e-03, -1.110415423e-06, 6.517507500e-10, -1.584779251e-13, 2.840362437e+04, 8.404241820e+00]
    - [2.619020262e+05, -7.298722030e+02, 3.317177270e+00, -4.281334360e-04, 1.036104594e-07, -9.438304330e-12, 2.725038297e-16, 3.392428060e+04, -6.679585350e-01]
- name: OH
  composition: {O: 1, H: 1}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200.0, 1000.0, 6000.0]
    data:
    - [-1.998858990e+03, 9.300136160e+01, 3.050854229e+00, 1.529529288e-03, -3.157890998e-06, 3.315446180e-09, -1.138762683e-12, 2.991214235e+03, 4.674110790e+00]
    - [1.017393379e+06, -2.509957276e+03, 5.116547860e+00, 1.305299930e-04, -8.284322260e-08, 2.006475941e-11, -1.556993656e-15, 2.019640206e+04, -1.101282337e+01]
- name: HO2
  composition: {O: 2, H: 1}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [300.0, 1000.0, 6000.0]
    data:
    - [-7.598882540e+04, 1.329383918e+03, -4.677388240e+00, 2.508308202e-02, -3.006551588e-05, 1.895600056e-08, -4.828567390e-12, -5.873350960e+03, 5.193602140e+01]
    - [-1.810669724e+06, 4.963192030e+03, -1.039498992e+00, 4.560148530e-03, -1.061859447e-06, 1.144567878e-10, -4.763064160e-15, -3.200817190e+04, 4.066850920e+01]
reactions:
- {equation: H + O2 <=> OH + O, rate-constant: {A: 3.52e+16, b: -0.7, Ea: 71.42}}
- {equation: H2 + O <=> OH + H, rate-constant: {A: 5.06e+04, b: 2.67, Ea: 26.32}}
- {equation: H2 + OH <=> H2O + H, rate-constant: {A: 1.17e+09, b: 1.3, Ea: 15.21}}
- equation: H + O2 (+M) <=> HO2 (+M)
  type: falloff
  low-P-rate-constant: {A: 5.75e+19, b: -1.4, Ea: 0}
  high-P-rate-constant: {A: 4.65e+12, b: 0.44, Ea: 0}
  Troe: {A: 0.5, T3: 1.0e-30, T1: 1.0e+30}
  efficiencies: {H2: 2.5, H2O: 16}
- {equation: HO2 + H <=> 2 OH, rate-constant: {A: 7.08e+13, b: 0, Ea: 1.23}}
- {equation: HO2 + H <=> H2 + O2, rate-constant: {A: 1.66e+13, b: 0, Ea: 3.44}}
- {equation: HO2 + OH <=> H2O + O2, rate-constant: {A: 2.89e+13, b: 0, Ea: -2.08}}
- equation: H + OH + M <=> H2O + M
  type: three-body
  rate-constant: {A: 4.0e+22, b: -2, Ea: 0}
  efficiencies: {H2: 2.5, H2O: 12}
- equation: 2 H + M <=> H2 + M
  type: three-body
  rate-constant: {A: 1.3e+18, b: -1, Ea: 0}
  efficiencies: {H2: 2.5, H2O: 12}
