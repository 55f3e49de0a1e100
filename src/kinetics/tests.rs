use super::*;
use crate::document::tree;
use crate::gas::mixture::{Given, Mixture, Recipe};
use std::path::Path;
use std::sync::Arc;

const HYDROGEN: &str = include_str!("../../cases/hydrogen-air.yml");

fn read(text: &str) -> crate::Result<Mechanism> {
    Mechanism::read(&tree::parse_file(text.as_bytes(), Path::new("h2.yml"))?)
}

fn blend(mechanism: Option<Mechanism>, moles: &[(&str, f64)]) -> Blend {
    let moles = moles.iter().map(|own| (own.0.to_owned(), own.1)).collect();
    Blend { mechanism: mechanism.map(Arc::new), moles, rate_factor: 1.0 }
}

fn share(gas: &Chemistry, makeup: &Makeup, name: &str) -> f64 {
    gas.mole_fractions(makeup)[gas.species().iter().position(|own| own.name == name).unwrap()]
}

/// h2o2.yaml, gri30.yaml, the example's hydrogen, Park's air from a file, and the built-in one.
#[test]
fn the_production_rates_are_canteras() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let python = std::env::var_os("HUGONIOT_PYTHON").map_or(root.join(".tools/venv/bin/python"), Into::into);
    let output = std::process::Command::new(python).arg(root.join("tests/reference/rates.py")).output();
    let output = output.expect("scripts/test installs Cantera");
    let sets: Vec<serde_json::Value> = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(sets.len(), 5);
    for (index, set) in sets.iter().enumerate() {
        let from_file = read(set["text"].as_str().unwrap()).unwrap();
        let mechanism = match index {
            4 => park().reduced(PARK_SPECIES.iter().map(|own| ["N2", "O2"].contains(&own.0)).collect()),
            _ => Mechanism::parse(&from_file.source).unwrap(),
        };
        let mut worst = 0.0;
        for state in set["states"].as_array().unwrap() {
            let [concentrations, net, gross] = ["concentrations", "net", "gross"]
                .map(|key| serde_json::from_value::<Vec<f64>>(state[key].clone()).unwrap());
            let ours = mechanism.production([state["kelvin"].as_f64().unwrap(); 2], &concentrations, 0.0);
            for species in (0..net.len()).filter(|&species| gross[species] > 0.0) {
                let error = (ours[species] - net[species]).abs() / gross[species];
                assert!(
                    error < 1e-10,
                    "set {index}, {}: {error:e} in {state}",
                    mechanism.species[species].name
                );
                worst = error.max(worst);
            }
        }
        println!("set {index}: {worst:e}");
    }
}

/// N + NO → N₂ + O, where a ripple has taken N further below zero than NO is above it.
#[test]
fn a_ripple_in_two_scarce_reactants_decays() {
    let air = park().reduced(PARK_SPECIES.iter().map(|own| ["N2", "O2"].contains(&own.0)).collect());
    let place = |name: &str| air.species.iter().position(|own| own.name == name).unwrap();
    let gain = |shift: f64| {
        let mut concentrations = [0.0; 5];
        (concentrations[place("N")], concentrations[place("NO")]) = (shift - 3e-3, shift + 1e-3);
        air.production([1000.0; 2], &concentrations, 0.0)[place("N")]
    };
    assert!(gain(0.0) > gain(1e-4) && gain(1e-4) > 0.0, "{} and {}", gain(0.0), gain(1e-4));
}

#[test]
fn a_rate_is_the_same_in_any_units() {
    let (usual, plain) = ("{A: 3.52e+16, b: -0.7, Ea: 71.42}", read(HYDROGEN).unwrap());
    let rates = |mechanism: &Mechanism| mechanism.production([1500.0f64; 2], &[1.0; 8], 0.0);
    for other in [
        "[3.52e+16, -0.7, 71.42]",
        "{A: 3.52e+13 m^3/kmol/s, b: -0.7, Ea: 17.06978967495 kcal/mol}",
        "{A: 3.52e+7 m^3/mol/ms, b: -0.7, Ea: 8589.85159716 K}",
    ] {
        let same = rates(&read(&HYDROGEN.replace(usual, other)).unwrap());
        assert!(same.iter().zip(rates(&plain)).all(|(a, b)| (a - b).abs() <= 1e-7 * b.abs()), "{other}");
    }
}

#[test]
fn what_is_not_read_is_refused_by_name_and_line() {
    let first = "- {equation: H + O2 <=> OH + O, rate-constant: {A: 3.52e+16, b: -0.7, Ea: 71.42}}";
    for (from, to, cause) in [
        ("type: falloff", "type: Chebyshev", "\"Chebyshev\""),
        ("Troe: {A: 0.5, T3", "SRI: {A: 0.5, T3", "\"SRI\""),
        ("Ea: 26.32}", "Ea: 26.32}, orders: {H2: 0.5}", "\"orders\""),
        ("thermo: ideal-gas", "thermo: Redlich-Kwong", "\"Redlich-Kwong\""),
        ("HO2 + H <=> 2 OH", "HO2 + H <=> OH", "does not conserve its atoms"),
        ("HO2 + H <=> 2 OH", "HO2 + X <=> 2 OH", "\"X\", which is no species"),
        ("HO2 + H <=> 2 OH", "HO2+H<=>2OH", "cannot be read"),
        ("HO2 + H <=> 2 OH", "0.5 HO2 + 0.5 H <=> OH", "whole numbers"),
        ("A: 7.08e+13", "A: 7.08e+13 cm^6/mol^2/s", "cannot be in"),
        ("A: 7.08e+13", "A: -7.08e+13", "zero or positive"),
        ("kJ/mol", "BTU/mol", "unknown unit \"BTU\""),
        ("H2O: 16", "CO2: 16", "CO2` is no species"),
        ("composition: {O: 1, H: 1}", "composition: {O: 1, H: 1, E: 1}", "charged"),
        ("- {equation: HO2 + OH", &format!("{first}\n- {{equation: HO2 + OH"), "duplicate: true"),
    ] {
        let (line, error) = (
            HYDROGEN.split_once(from).unwrap().0.matches('\n').count() + 1,
            read(&HYDROGEN.replacen(from, to, 1)).unwrap_err(),
        );
        assert!(error.to_string().contains(cause) && error.to_string().contains("h2.yml"), "{error}");
        assert_eq!(error.place, Some(format!("line {line}")), "{error}");
    }
}

/// The other answer is Gordon and McBride's method, which knows no reactions.
#[test]
fn a_reservoir_comes_to_the_least_free_energy() {
    for moles in [[("N2", 0.79), ("O2", 0.21)], [("CO2", 0.96), ("N2", 0.04)]] {
        let gas = Chemistry::new(blend(None, &moles)).unwrap();
        let (makeup, mut least) =
            (gas.at_rest(1e5, 4000.0), Mixture::new(&Recipe { is_frozen: false, moles: moles.into() }));
        least.solve(1e5 / (gas.constant(&makeup) * 4000.0), Given::Kelvin(4000.0)).unwrap();
        for (species, moles) in least.species.iter().zip(&least.moles).filter(|own| *own.1 > 1e-3) {
            assert!(
                (share(&gas, &makeup, &species.name) / (moles / least.total()) - 1.0).abs() < 1e-3,
                "{}",
                species.name
            );
        }
        let sources = gas.sources(least.density, 4000.0, &makeup, 0.0);
        assert!(
            sources[gas.vibration().unwrap()].abs()
                < 1e-4
                    * gas.sources(least.density, 4000.0, &gas.excited(300.0, makeup), 0.0)
                        [gas.vibration().unwrap()]
        );
    }
}

#[test]
fn both_temperatures_come_back_from_their_energies() {
    let gases = [Blend::air(), blend(Some(read(HYDROGEN).unwrap()), &[("H2", 2.0), ("O2", 1.0)])];
    for gas in gases.map(|own| Chemistry::new(own).unwrap()) {
        for (kelvin, vibrational) in
            [(-300.0, 60.0), (90.0, 250.0), (1000.0, 900.0), (7000.0, 3000.0), (4e4, 3e4)]
        {
            let makeup = gas.excited(vibrational, std::array::from_fn(|place| 0.004 * f64::from(place < 3)));
            assert!(
                (gas.heat(gas.enthalpy(kelvin, &makeup), &makeup).kelvin - kelvin).abs() < 1e-3,
                "{kelvin}"
            );
            assert!(
                gas.vibrational_kelvin(&makeup).is_none_or(|own| (own - vibrational).abs() < 1e-3),
                "{vibrational}"
            );
        }
    }
}

#[test]
fn what_is_shown_has_no_negative_species_and_all_its_atoms() {
    let (gas, mut random) = (Chemistry::new(Blend::air()).unwrap(), fastrand::Rng::with_seed(3));
    for _ in 0..100 {
        let shown = gas.mole_fractions(&std::array::from_fn(|_| 0.3 * random.f64() - 0.05));
        let atoms = |element: usize| {
            gas.species().iter().zip(&shown).map(|(own, share)| own.atoms[element] * share).sum::<f64>()
        };
        assert!(shown.iter().all(|own| (0.0..=1.0).contains(own)));
        assert!((atoms(0) / atoms(1) - 0.79 / 0.21).abs() < 1e-6, "{shown:?}");
    }
}

#[test]
fn a_catalyst_leaves_the_stablest_molecules() {
    let air = Chemistry::new(blend(None, &[("N2", 0.6), ("NO", 0.1), ("O", 0.3)])).unwrap();
    assert!((share(&air, &air.recombined(), "O2") - 0.2 / 0.85).abs() < 1e-9);
    let fuel = Chemistry::new(blend(Some(read(HYDROGEN).unwrap()), &[("H2", 1.0), ("O2", 1.0)])).unwrap();
    assert!((share(&fuel, &fuel.recombined(), "H2O") - 2.0 / 3.0).abs() < 1e-9);
    assert!(fuel.can_ignite() && !air.can_ignite());
}
