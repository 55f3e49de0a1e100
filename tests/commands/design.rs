//! Parameters, derivatives and optimization.

use crate::bodies::{CONE, DIAMOND};
use crate::support::{Workspace, number};
use serde_json::Value;

/// The upper half of a double wedge that is 5% thick, with its crest at `ridge`.
const RIDGE: &str = r#"DefineConstant[ridge = 0.4, spare = 1, lid = 0.6];
h = 0.1;
Point(1) = {0, 0, 0, h}; Point(2) = {ridge, 0.025, 0, h}; Point(3) = {1, 0, 0, h};
Point(4) = {1, lid, 0, h}; Point(5) = {-0.1, lid, 0, h}; Point(6) = {-0.1, 0, 0, h};
For i In {1 : 6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1 : 6}; Plane Surface(1) = {1};
Physical Curve("wall") = {1, 2}; Physical Curve("outflow") = {3}; Physical Curve("farfield") = {4, 5};
Physical Curve("symmetry") = {6}; Physical Surface("fluid") = {1};
"#;

fn ridge(keys: &str) -> Workspace {
    let work = Workspace::new();
    work.write("ridge.geo", RIDGE).write("ridge.yaml", format!("mesh: ridge.geo\nmach: 2\norder: 3\n{keys}"));
    work
}

#[track_caller]
fn assert_covers(summary: &Value, goal: &str, name: &str, exact: f64) {
    let [found, bar] = ["gradients", "gradient_error_estimates"].map(|key| number(&summary[key][goal][name]));
    assert!((found - exact).abs() <= bar && bar < 0.1 * exact.abs(), "{goal} by {name}: {found} ± {bar}");
}

#[test]
fn a_double_wedge_has_the_derivatives_of_shock_expansion_theory() {
    let work = Workspace::new();
    let command = "solve d.dat --mach 2 --aoa 3 --set align.tolerance=1e-3 --set gradients=[aoa,mach] --json";
    let summary = work.write("d.dat", DIAMOND).run(command).expect(0).last();
    assert_covers(&summary, "cl", "aoa", 0.041011);
    assert_covers(&summary, "cl", "mach", -0.082199);
}

#[test]
fn a_scripts_parameter_has_the_derivative_of_shock_expansion_theory_with_either_gmsh() {
    let work = ridge("parameters: {ridge: 0.3}\ngradients: [ridge]\nalign: {goals: {cd: 1.0e-5}}");
    let summary = work.run("solve ridge.yaml --json").expect(0).last();
    assert_covers(&summary, "cd", "ridge", -0.0084363);
}

#[test]
fn the_sensitivity_of_a_wall_sums_to_the_derivative_by_a_bump() {
    let work = Workspace::new();
    let command = "solve cone.csv --mach 3 --set align.tolerance=1e-3 --set gradients=[radius1] --json";
    let summary = work.write("cone.csv", CONE).run(command).expect(0).last();
    let rows = work.table(&format!("{}/surface.csv", summary["directory"].as_str().unwrap()));
    let points: Vec<[f64; 3]> =
        rows.iter().map(|row| ["x", "y", "sensitivity.cd"].map(|name| row[name].parse().unwrap())).collect();
    let per_length = |&[x, r, sensitivity]: &[f64; 3]| {
        sensitivity * 0.267949 * (3.0 * x.abs()).sqrt() * 1.5 * (1.0 - x) * std::f64::consts::TAU * r
    };
    let part =
        |pair: &[[f64; 3]]| pair.iter().map(per_length).sum::<f64>() * (pair[1][0] - pair[0][0]).abs() / 2.0;
    let (sum, slope) =
        (points.windows(2).map(part).sum::<f64>(), number(&summary["gradients"]["cd"]["radius1"]));
    assert!((sum / slope - 1.0).abs() < 0.1, "{sum} {slope}");
}

#[test]
fn derivatives_are_those_of_central_differences_on_one_mesh() {
    let cold = "reynolds: 3000\nboundaries: {wall: {type: no-slip-wall, temperature: 300}}\nfreestream: {temperature: 220}";
    let hot = "gas: equilibrium-air\nfreestream: {altitude: 40 km}";
    // A solve ends with its viscosity converged to 1%, which shows in the differences of a nearly constant drag.
    for (keys, mach, goal, limit) in [(cold, 3.0, "wall.heat", 0.01), (hot, 20.0, "cd", 0.1)] {
        let work = Workspace::new();
        work.write("cone.csv", CONE);
        work.write("a.yaml", format!("body: cone.csv\nmach: {mach}\norder: 2\nalign: {{rounds: 0}}\n{keys}"));
        let found = work.run("solve a.yaml --set gradients=[mach] --json").expect(0).last();
        let value = |mach: f64| {
            let command = format!("solve a.yaml --mach {mach} --start-from results/a --out {mach} --json");
            number(&work.run(&command).expect(0).last()["goals"][goal]["value"])
        };
        let slope = (value(1.002 * mach) - value(0.998 * mach)) / (0.004 * mach);
        let found = number(&found["gradients"][goal]["mach"]);
        assert!((found / slope - 1.0).abs() < limit, "{keys}: {found} {slope}");
    }
}

#[test]
fn a_parameter_that_is_unknown_or_idle_is_named() {
    let work = ridge("");
    work.run("solve ridge.yaml --set parameters.rige=0.5").expect(1).says("rige").says("ridge");
    work.run("solve ridge.yaml --set gradients=[spare]").expect(1).says("spare").says("no effect");
    work.run("solve ridge.yaml --set gradients=[mach] --set time.end=1").expect(1).says("steady");
    work.run("optimize ridge.yaml").expect(1).says("no `optimize`");
    work.write(
        "ridge.geo",
        format!("{RIDGE}If (spare != 1) Point(9) = {{0, 2, 0}}; Line(9) = {{5, 9}}; EndIf\n"),
    );
    work.run("solve ridge.yaml --set gradients=[spare]").expect(1).says("spare");
}

#[test]
fn a_killed_optimization_resumes_and_finds_the_crest_of_least_drag() {
    let work = ridge("align: {goals: {cd: 4.0e-6}}\noptimize: {minimize: cd, vary: {ridge: [0.3, 0.85]}}");
    let running = work.start("optimize ridge.yaml");
    running.wait_for_message("design 1:");
    running.stop(libc::SIGKILL);
    let first = work.table("results/optimize.csv").swap_remove(0);
    let summary = work.summary(&format!("results/{}", first["directory"]));
    let best = work.run("optimize ridge.yaml --json").expect(0).last();
    assert_eq!(work.summary(&format!("results/{}", first["directory"])), summary);
    // By shock-expansion theory.
    assert!((number(&best["parameters"]["ridge"]) - 0.53196).abs() < 0.015, "{best}");
    assert!(work.read("results/optimize.html").contains("<svg"));
    let script = format!("{}/design.geo", best["directory"].as_str().unwrap());
    assert!(work.read(&script).contains(&best["parameters"]["ridge"].to_string()));
}
