//! Finite-rate chemistry through each command.

use crate::fixtures::*;
use crate::support::{Workspace, number};
use serde_json::Value;

const FLOWS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/verification/flows/reacting");
const FLIGHT: &str = "mesh: nose.msh\norder: 2\nprobes: {nose: [-1, 0]}\nalign: {rounds: 0}\n";

fn duct() -> Workspace {
    let work = Workspace::new();
    for name in ["duct.geo", "air-duct.yaml", "air.mechanism.yaml", "nitrogen-duct.geo", "nitrogen-duct.yaml"]
    {
        work.write(name, std::fs::read(format!("{FLOWS}/{name}")).unwrap());
    }
    work
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, limit: f64) {
    assert!((number(value) - expected).abs() < limit, "{value}, not {expected}");
}

/// The answers are those of the one-dimensional equations, with Cantera's rates.
#[test]
fn air_dissociates_along_a_duct_within_its_error_bars() {
    let work = duct();
    let summary = work.run("solve air-duct.yaml --json").expect(0).last();
    for (probe, kelvin, oxide) in [("early", 5323.986, 0.009_996_58), ("late", 4117.998, 0.064_344_6)] {
        let (errors, found) = (&summary["gas_error_estimates"][probe], &summary["probes"][probe]);
        assert_near(&found["temperature"], kelvin / 6000.0, number(&errors["temperature"]));
        assert_near(&found["mole_fractions"]["NO"], oxide, number(&errors["mole_fractions.NO"]));
        assert!(number(&errors["mole_fractions.NO"]) < 5e-3 * oxide);
    }
    assert!(work.read("results/air-duct/report.html").contains("Along the stream"));
    // A result needs no other file.
    std::fs::remove_file(work.path("air.mechanism.yaml")).unwrap();
    let again = work.run("solve results/air-duct/case.yaml --out again --json").expect(0).last();
    assert_near(
        &again["probes"]["late"]["temperature"],
        number(&summary["probes"]["late"]["temperature"]),
        1e-5,
    );
    work.run("check air-duct.yaml").expect(1).says("air-duct.yaml").says("line 2").says("which is no file");
}

/// The answers are those of a harmonic oscillator, which holds a little less than NASA's polynomials.
#[test]
fn nitrogen_relaxes_and_a_sweep_slows_it() {
    let work = duct();
    let early = &work.run("solve nitrogen-duct.yaml --json").expect(0).last()["si"]["probes"]["early"];
    assert_near(&early["temperature"], 3741.2, 20.0);
    assert_near(&early["vibrational_temperature"], 1803.6, 20.0);
    assert!(work.read("results/nitrogen-duct/solution.vtu").contains("vibrational_temperature"));
    work.run("sweep nitrogen-duct.yaml --order 3 --out swept --vary gas.rate_factor=1e-9,1").expect(0);
    let table = work.table("swept/sweep.csv");
    let found: Vec<f64> =
        table.iter().map(|row| row["si.early.vibrational_temperature"].parse().unwrap()).collect();
    assert!((found[0] - 300.0).abs() < 1.0 && (found[1] - 1803.6).abs() < 20.0, "{found:?}");
}

#[test]
fn a_watched_case_follows_its_mechanism_and_reads_no_other_file() {
    let work = duct();
    work.mesh("duct.geo -o air-duct.msh");
    let late =
        |work: &Workspace| number(&work.summary("results/air-duct")["si"]["probes"]["late"]["temperature"]);
    let daemon = work.start("watch . --json --order 3");
    daemon.wait_for_summary(1);
    let before = late(&work);
    work.write("air.mechanism.yaml", work.read("air.mechanism.yaml").replace("2.0e+21", "2.0e+19"));
    daemon.wait_for_summary(2);
    assert!(late(&work) > before + 100.0);
    work.write("inside/secret.yaml", "password: swordfish\n");
    work.write(
        "air-duct.yaml",
        work.read("air-duct.yaml").replace("air.mechanism.yaml", "inside/secret.yaml"),
    );
    let refused = daemon.wait_for_summary(3).to_string();
    assert!(refused.contains("must be beside it") && !refused.contains("password"), "{refused}");
}

/// Goulard's boundary layer: where atoms reach the wall, a catalyst takes their heat too.
#[test]
fn a_catalytic_wall_takes_more_heat_and_says_how() {
    let work = nose();
    let keys = "gas: reacting-air\nequations: navier-stokes\nfreestream: {altitude: 70 km, velocity: 6 km/s}";
    work.write(
        "case.yaml",
        format!("{FLIGHT}{keys}\nboundaries: {{wall: {{type: no-slip-wall, temperature: 1000}}}}"),
    );
    let [inert, catalytic] = ["false", "true"].map(|flag| {
        let summary = work
            .run(&format!("solve case.yaml --json --set boundaries.wall.catalytic={flag}"))
            .expect(0)
            .last();
        (summary["si"]["probes"]["nose"].clone(), number(&summary["probes"]["nose"]["mole_fractions"]["O"]))
    });
    let [whole, diffused] = ["heat_flux", "diffused_heat_flux"].map(|key| number(&catalytic.0[key]));
    assert!(
        inert.1 > 0.1 && catalytic.1 < 0.01 && inert.0["diffused_heat_flux"] == 0.0,
        "{inert:?} {catalytic:?}"
    );
    assert!(whole > 1.3 * number(&inert.0["heat_flux"]), "{inert:?} {catalytic:?}");
    assert_near(&inert.0["heat_flux"], whole - diffused, 0.2 * whole);
    assert_near(&catalytic.0["vibrational_temperature"], 1000.0, 100.0);
    let line = work.table("results/nose/stagnation.csv");
    let value = |row: usize, name: &str| line[row][name].parse::<f64>().unwrap();
    assert!(
        (0..line.len())
            .any(|row| value(row, "si_temperature") > 1.5 * value(row, "si_vibrational_temperature"))
    );
    assert!(work.read("results/nose/report.html").contains("Along the stagnation line"));
}

#[test]
fn a_poor_gas_model_is_named_by_its_damkohler_number() {
    let work = nose();
    for (gas, altitude, unit, warning) in [
        ("equilibrium-air", 70, "cm", Some("lacks the time")),
        ("equilibrium-air", 30, "m", None),
        ("frozen-air", 30, "m", Some("has the time")),
        ("frozen-air", 85, "mm", None),
        ("reacting-air", 70, "cm", None),
    ] {
        let keys = format!(
            "gas: {gas}\nlength_unit: {unit}\nfreestream: {{altitude: {altitude} km, velocity: 5 km/s}}"
        );
        let said = work.write("case.yaml", format!("{FLIGHT}{keys}")).run("check case.yaml").expect(0).stdout;
        assert_eq!(said.contains("Damköhler"), warning.is_some(), "{keys}: {said}");
        assert!(said.contains(warning.unwrap_or_default()), "{said}");
    }
}

/// On its first mesh the wedge's wide shock keeps the gas from igniting, and the drag is 14% too low.
#[test]
fn a_gas_that_the_viscosity_keeps_unlit_does_not_meet_its_tolerance() {
    let work = nose();
    work.run("init ignition").expect(0);
    let summary =
        work.run("solve ignition.yaml --rounds 0 --set align.tolerance=0.02 --json").expect(0).last();
    assert_eq!(summary["tolerance_met"], false);
    assert!(summary.to_string().contains("whether the gas ignites"), "{summary}");
}

#[test]
fn a_wrong_reacting_gas_is_refused_with_its_fix() {
    let work = nose();
    work.run("init ignition").expect(0);
    work.run("check ignition.yaml").expect(0);
    for (keys, message) in [
        ("mach: 9\ngas: reacting-air", "needs to know its pressure"),
        ("mach: 9\ngas: {reacting: {H2: 1}}", "has no built-in reactions"),
        ("mach: 9\ngas: {mechanism: hydrogen-air.yml}", "`composition`"),
        ("mach: 9\ngas: {mechanism: hydrogen-air.yml, composition: {CH4: 1}}", "no species of the mechanism"),
        ("mach: 9\ngas: {frozen: {N2: 1}, rate_factor: 2}", "reacts at finite rates"),
    ] {
        work.write("case.yaml", format!("{FLIGHT}{keys}"))
            .run("check case.yaml")
            .expect(1)
            .says("case.yaml")
            .says(message);
    }
}
