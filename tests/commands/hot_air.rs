//! Hot air and SI units through each command.

use crate::fixtures::*;
use crate::support::{Workspace, number};

const FLIGHT: &str = "mesh: nose.msh\norder: 3\nprobes: {nose: [-1, 0]}\nalign: {rounds: 0}\n";

fn flying(keys: &str) -> Workspace {
    let work = nose();
    work.write("case.yaml", format!("{FLIGHT}{keys}\n"));
    work
}

#[track_caller]
fn assert_near(value: &serde_json::Value, expected: f64, limit: f64) {
    assert!((number(value) / expected - 1.0).abs() < limit, "{value}, not {expected}");
}

/// At 30 km the standard atmosphere has 0.01841 kg/m³, a speed of sound of 301.71 m/s and 1.4753e-5 Pa s.
#[test]
fn check_prints_the_state_and_the_results_come_in_si() {
    let work = flying("freestream: {altitude: 30 km, velocity: 3258.468 km/h}\nlength_unit: cm");
    let state = &work.run("check case.yaml --json").expect(0).last()["freestream"];
    assert_near(&state["mach"], 3.0, 1e-4);
    assert_near(&state["reynolds"], 0.01841 * 905.13 * 0.01 / 1.4753e-5, 1e-3);
    assert!(work.run("check case.yaml").stdout.contains("Mach 3, Reynolds 11295"));

    let summary = work.run("watch . --once --json").expect(0).says(" N/m\n").last();
    let (si, dynamic) = (&summary["si"], 0.5 * 0.01841 * 905.13 * 905.13);
    assert_near(&si["forces"]["drag"], number(&summary["forces"]["cd"]) * dynamic * 0.01, 1e-3);
    assert_near(&si["probes"]["nose"]["temperature"], 226.509 * 2.8, 1e-3);
    assert_near(&si["boundaries"]["inflow"]["mass_flow"], -0.01841 * 905.13 * 0.094, 1e-3);
    let rows = work.table("results/nose/surface.csv");
    assert_near(
        &si["probes"]["nose"]["pressure"],
        rows[rows.len() / 2]["si_pressure"].parse().unwrap(),
        1e-2,
    );
    assert!(work.read("results/nose/report.html").contains("In SI units"));
    let again = work.run("solve results/nose/case.yaml --out again --json").expect(0).last();
    assert_eq!(again["si"], *si);
}

#[test]
fn the_coefficients_are_the_same_in_any_units() {
    let work = flying("");
    work.write("nose.geo", format!("{NOSE}Mesh.ScalingFactor = 1000;")).mesh("nose.geo -o large.msh");
    let si = "--set freestream.temperature=250 --set freestream.pressure=1kPa --mach 3";
    let large = "--mesh large.msh --set length_unit=mm --set reference.length=1m --set probes.nose=[-1000,0]";
    let drags = ["--mach 3", si, &format!("{si} {large}")].map(|options| {
        let summary = work.run(&format!("solve case.yaml --json {options}")).expect(0).last();
        (number(&summary["forces"]["cd"]), summary["si"]["forces"]["drag"].as_f64().unwrap_or(0.0))
    });
    println!("{drags:?}");
    assert!(drags.iter().all(|(cd, _)| (cd - drags[0].0).abs() < 1e-9), "{drags:?}");
    assert!((drags[1].1 / drags[2].1 - 1.0).abs() < 1e-9, "{drags:?}");
}

/// Cantera gives 5,345 K behind a normal shock at 5 km/s, where a perfect gas has 12,690 K.
#[test]
fn air_dissociates_by_default_and_a_perfect_gas_warns() {
    let work = flying("freestream: {temperature: 250, density: 0.001, velocity: 5000}");
    work.run("solve case.yaml --order 2 --set gas=perfect")
        .expect(0)
        .says("Warning: the stagnation temperature is 12692 K");
    let summary = work.run("solve case.yaml --json").expect(0).says("took `gas: equilibrium-air`").last();
    assert_near(&summary["si"]["probes"]["nose"]["temperature"], 5345.0, 0.02);
    let fractions = &summary["probes"]["nose"]["mole_fractions"];
    assert!(number(&fractions["O2"]) < 1e-3 && number(&fractions["O"]) > 0.25, "{fractions}");
    assert!(work.read("results/nose/solution.vtu").contains("mole_fraction_NO+"));
    let warnings = summary["warnings"].as_array().unwrap();
    assert!(warnings.len() == 1 && warnings[0].to_string().contains("Damköhler number"), "{warnings:?}");
}

#[test]
fn a_radiating_wall_sheds_what_it_receives() {
    let wall = "boundaries: {wall: {type: no-slip-wall, emissivity: 0.8}}\nequations: navier-stokes";
    let work = flying(&format!(
        "gas: frozen-air\nmach: 6\nfreestream: {{altitude: 60 km}}\nlength_unit: ft\n{wall}"
    ));
    let nose = &work.run("solve case.yaml --json").expect(0).last()["si"]["probes"]["nose"];
    assert!((600.0..1400.0).contains(&number(&nose["temperature"])), "{nose}");
    assert_near(&nose["heat_flux"], 0.8 * 5.670374e-8 * number(&nose["temperature"]).powi(4), 0.02);
}

/// One-dimensional equilibrium flow by Cantera has these, with the cone's loss of (1 + cos 15°)/2 in the momentum.
#[test]
fn a_rocket_needs_no_mach_number_and_reports_its_impulse() {
    let work = Workspace::new();
    work.run("init rocket").expect(0);
    let run = work
        .run("solve rocket.yaml --order 3 --rounds 0 --json")
        .expect(0)
        .says("specific impulse at outlet");
    let exit = &run.last()["si"]["boundaries"]["outlet"];
    assert_near(&exit["specific_impulse"], 429.9, 0.01);
    assert_near(&exit["mass_flow"], 8.567, 0.01);
    let low = work
        .run("solve rocket.yaml --order 3 --rounds 0 --json --set freestream.pressure=0.1bar")
        .expect(0)
        .last();
    let area = 20.0 * std::f64::consts::PI * 0.03 * 0.03;
    assert_near(&low["si"]["boundaries"]["outlet"]["thrust"], number(&exit["thrust"]) - 1e4 * area, 1e-4);
}

#[test]
fn a_sweep_follows_a_trajectory() {
    let work = flying("");
    work.write("entry.csv", "\u{feff}Time (s);Altitude (km);Speed (km/s)\r\n0;30,5;1,2\r\n9;20;0,9\r\n");
    work.run("sweep case.yaml --order 2 --trajectory entry.csv --vary aoa=0,2").expect(0).says("Time (s)");
    let table = work.table("results/sweep.csv");
    let column = |name: &str| table.iter().map(|row| row[name].parse().unwrap()).collect::<Vec<f64>>();
    assert_eq!(
        [column("freestream.altitude"), column("aoa")],
        [[30500.0, 30500.0, 20000.0, 20000.0], [0.0, 2.0, 0.0, 2.0]]
    );
    // The air at 20 km has 0.08891 kg/m³.
    assert!((column("si.drag")[2] / (column("cd")[2] * 0.5 * 0.08891 * 900.0 * 900.0) - 1.0).abs() < 1e-3);
    work.write("entry.csv", "altitude,speed\n30000,fast\n");
    work.run("sweep case.yaml --trajectory entry.csv").expect(1).says("entry.csv").says("line 2");
}

#[test]
fn a_wrong_unit_or_a_state_out_of_range_is_refused_with_its_fix() {
    let air = "gas: equilibrium-air\nfreestream: {altitude: 50 km, velocity";
    for (keys, message) in [
        ("mach: 3\nfreestream: {velocity: 900}", "`freestream.velocity` contradicts `mach`"),
        (
            "mach: 3\nfreestream: {pressure: 1 bar, density: 1}",
            "`freestream.density` contradicts `freestream.pressure`",
        ),
        ("mach: 3\nreynolds: 100\nfreestream: {density: 1}", "contradicts `reynolds`"),
        ("mach: 3\nfreestream: {pressure: 30 km}", "is a length, but must be a pressure"),
        ("mach: 3\nfreestream: {altitude: 3 furlongs}", "use one of m, km"),
        ("mach: 3\nfreestream: {altitude: 90 km}", "to 86000"),
        ("mach: 3\nfreestream: {temperature: -300 degC}", "in kelvin"),
        ("mach: 3\ngas: equilibrium-air", "needs to know its pressure"),
        ("mach: 3\ngas: {frozen: {CO3: 1}}", "did you mean `CO2`"),
        ("mach: 3\ngas: frozen-air\nfreestream: {temperature: 40}", "from 120 to 20000 K"),
        (&format!("{air}: 30 km/s}}"), "at a stagnation point"),
        (
            &format!("{air}: 3 km/s}}\nboundaries: {{outflow: {{type: pressure-outlet, pressure: 2 K}}}}"),
            "must be a pressure",
        ),
        ("mach: 3\nboundaries: {outflow: {type: pressure-outlet, pressure: 1 atm}}", "needs SI units"),
        (
            "mach: 3\nreynolds: 99\nboundaries: {wall: {type: no-slip-wall, emissivity: 0.5}}",
            "needs SI units",
        ),
        ("boundaries: {inflow: total-inflow, outflow: farfield}", "no Mach number"),
    ] {
        flying(keys).run("check case.yaml").expect(1).says("case.yaml").says(message);
    }
}
