//! The gas and the freestream that a case resolves to.

use super::{assert_says, parse};
use std::path::Path;

/// Also checks that the written case means the same.
#[track_caller]
fn assert_state(keys: &str, expected: &[(&str, f64)]) {
    let case = parse(format!("{{mesh: a.msh, {keys}}}")).unwrap();
    for &(name, value) in expected {
        let found = case.flight.state[name];
        assert!((found / value - 1.0).abs() < 2e-4, "{keys}: {name} is {found}, not {value}");
    }
    assert_eq!(parse(case.to_yaml(Path::new("a.msh"), None)).unwrap(), case);
}

#[test]
fn a_flight_that_is_too_hot_gets_hot_air_unless_it_names_its_gas() {
    let fast = "freestream: {temperature: 250, density: 0.0003, velocity: 6000}";
    let tank = "boundaries: {a: {type: total-inflow, total_pressure: 9 bar, total_temperature: 4000}}";
    for flight in [fast, tank, "mach: 7, freestream: {altitude: 30 km}, equations: navier-stokes"] {
        let with = |keys: &str| parse(format!("{{{flight}, {keys}}}")).unwrap();
        assert_eq!(with(""), with("gas: equilibrium-air"));
        assert!(with("").source.notes[0].contains("equilibrium-air"));
        for named in ["gas: perfect", "gamma: 1.4", "molar_mass: 29"] {
            assert!(with(named).gas.is_none() && with(named).flight.warning.is_some(), "{named}");
        }
    }
    for perfect in
        ["mach: 6, freestream: {altitude: 30 km}", "mach: 20", "mach: 20, freestream: {temperature: 200}"]
    {
        assert!(parse(format!("{{{perfect}}}")).unwrap().gas.is_none(), "{perfect}");
    }
    for (keys, cause) in
        [("{velocity: 6000}", "its pressure"), ("{velocity: 3000, temperature: 50, pressure: 9}", "50")]
    {
        assert_says(parse(format!("freestream: {keys}")), &["names no gas", cause, "`gas: perfect`"]);
    }
}

/// At 30 km the standard atmosphere has 226.509 K, 1197.0 Pa and 0.018410 kg/m³.
#[test]
fn an_altitude_gives_what_the_case_leaves_out() {
    let at =
        |gas: &str, given: &str| format!("mach: 3, gas: {gas}, freestream: {{altitude: 30 km, {given}}}");
    for gas in ["perfect", "frozen-air", "{frozen: {N2: 78.08, O2: 20.95, Ar: 0.93}}"] {
        assert_state(&at(gas, ""), &[("density", 0.018410), ("temperature", 226.509)]);
        assert_state(&at(gas, "density: 0.02"), &[("density", 0.02), ("temperature", 226.509)]);
        assert_state(&at(gas, "pressure: 1000"), &[("pressure", 1000.0), ("temperature", 226.509)]);
        assert_state(
            &at(gas, "temperature: 250"),
            &[("density", 1197.0 / 287.05 / 250.0), ("temperature", 250.0)],
        );
    }
}

#[test]
fn earths_atmosphere_is_only_for_air() {
    for gas in ["gas: {frozen: {CO2: 1}}", "molar_mass: 44", "gamma: 1.667"] {
        for given in ["", "density: 1e-3", "temperature: 200"] {
            let outcome = parse(format!("{{{gas}, mach: 2, freestream: {{altitude: 30 km, {given}}}}}"));
            assert_says(outcome, &["the gas is not air", "`temperature`"]);
        }
        let whole = "freestream: {altitude: 120 km, density: 1e-7, temperature: 200}";
        assert_state(&format!("{gas}, mach: 2, {whole}"), &[("density", 1e-7), ("altitude", 120e3)]);
    }
    // A nozzle of any gas leaves into that atmosphere.
    let nozzle = "{molar_mass: 13, freestream: {altitude: 30 km}, boundaries: {a: {type: total-inflow, total_pressure: 1e6}}}";
    let around = parse(nozzle).unwrap().law().unwrap().gas_flow().unwrap().freestream;
    assert!((around.datum * around.units.unwrap().pressure() - 1197.0).abs() < 0.1);
}

/// Hydrogen at 300 K and 1 bar has 0.08082 kg/m³.
#[test]
fn a_perfect_gas_that_is_not_air_needs_its_viscosity() {
    let hydrogen = "molar_mass: 2.016, freestream: {temperature: 300, pressure: 1 bar, velocity: 100}";
    let with = |keys: &str| parse(format!("{{{hydrogen}, {keys}}}"));
    let reynolds = 0.08082 * 100.0 / 8.9e-6;
    assert_state(&format!("{hydrogen}, viscosity: 8.9e-6"), &[("reynolds", reynolds)]);
    let law = with("viscosity: 8.9e-6").unwrap().law().unwrap();
    assert!((law.viscous_flow().unwrap().reynolds / reynolds - 1.0).abs() < 2e-4);
    assert_says(with("equations: navier-stokes"), &["not air", "`viscosity: 8.9e-6`"]);
    assert!(!with("").unwrap().flight.state.contains_key("reynolds"));
    assert_says(parse("{mach: 2, reynolds: 10, viscosity: 1e-5}"), &["`viscosity` contradicts `reynolds`"]);
}
