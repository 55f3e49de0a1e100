//! Each example, solved by the binary, against its known answer.

mod support;

use serde_json::Value;
use std::collections::HashMap;
use support::{Finished, Workspace, number};

const TIGHT: &str = "--set align.tolerance=1e-5 --rounds 5";

struct Solved {
    work: Workspace,
    /// The summary of each round, and lastly of the one that was settled on.
    rounds: Vec<Value>,
}

fn attempt(example: &str, options: &str) -> (Workspace, Finished) {
    let work = Workspace::new();
    work.run(&format!("init {example}")).expect(0);
    let finished = work.run(&format!("solve {example}.yaml --json --threads 1 {options}"));
    (work, finished)
}

#[track_caller]
fn solve(example: &str, options: &str) -> Solved {
    let (work, finished) = attempt(example, options);
    Solved { work, rounds: finished.expect(0).lines() }
}

impl Solved {
    /// `path` is a JSON pointer into the last summary, without its first slash.
    #[track_caller]
    fn get(&self, path: &str) -> f64 {
        number(self.rounds.last().unwrap().pointer(&format!("/{path}")).expect(path))
    }

    /// p/p∞ at a probe.
    fn pressure_ratio(&self, probe: &str, mach: f64) -> f64 {
        self.get(&format!("probes/{probe}/pressure")) * 1.4 * mach * mach
    }

    fn first_shock(&self) -> Vec<[f64; 2]> {
        let rows = self
            .work
            .table(&format!("{}/shocks.csv", self.rounds.last().unwrap()["directory"].as_str().unwrap()));
        rows.iter()
            .filter(|row| row["shock"] == "0")
            .map(|row| ["x", "y"].map(|key| row[key].parse().unwrap()))
            .collect()
    }

    /// In degrees, from two points a tenth of the way in from the ends.
    fn shock_angle(&self) -> f64 {
        let shock = self.first_shock();
        let (a, b) = (shock[shock.len() / 10], shock[shock.len() * 9 / 10]);
        ((b[1] - a[1]) / (b[0] - a[0])).atan().to_degrees()
    }

    /// The bow shock's distance from the origin at an angle from the nose, from the two nearest points.
    fn shock_radius(&self, degrees: f64) -> f64 {
        let polar = |[x, y]: [f64; 2]| (y.atan2(-x).to_degrees() - degrees, x.hypot(y));
        let mut points: Vec<(f64, f64)> = self.first_shock().into_iter().map(polar).collect();
        points.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let (a, b) = (points[0], points[1]);
        a.1 - a.0 * (b.1 - a.1) / (b.0 - a.0)
    }

    #[track_caller]
    fn assert_aligned(&self, shocks: f64) {
        assert!(self.get("shocks") >= shocks, "{} shocks", self.get("shocks"));
        assert_eq!(self.get("aligned_shocks"), self.get("shocks"), "shocks with layers");
    }

    /// On every round the true error is at most the estimate. `cd` is known to `precision`.
    #[track_caller]
    fn assert_honest(&self, cd: f64, precision: f64) {
        for round in self.rounds.iter().filter(|round| round["status"] == "converged") {
            let (error, estimate) =
                ((number(&round["forces"]["cd"]) - cd).abs(), number(&round["error_estimate"]["cd"]));
            assert!(
                error <= estimate + precision,
                "round {}: error {error:e}, estimate {estimate:e}",
                round["round"]
            );
        }
    }
}

#[track_caller]
fn assert_near(ours: f64, exact: f64, tolerance: f64) {
    assert!((ours - exact).abs() <= tolerance, "{ours} is not within {tolerance:e} of {exact}");
}

#[track_caller]
fn assert_relative(ours: f64, exact: f64, tolerance: f64) {
    let error = (ours / exact - 1.0).abs();
    assert!(error <= tolerance, "{ours} differs from {exact} by {error:.1e}, more than {tolerance:e}");
}

/// The rows of a file in tests/reference. Text reads as NaN.
fn reference(name: &str) -> Vec<HashMap<String, f64>> {
    let reader = csv::Reader::from_path(format!("{}/tests/reference/{name}", env!("CARGO_MANIFEST_DIR")));
    let numbers = |row: HashMap<String, String>| {
        row.into_iter().map(|(key, text)| (key, text.parse().unwrap_or(f64::NAN))).collect()
    };
    reader.unwrap().into_deserialize().map(|row| numbers(row.unwrap())).collect()
}

fn body(mach: f64) -> HashMap<String, f64> {
    reference("bodies.csv").into_iter().find(|row| row["mach"] == mach).unwrap()
}

/// Rayleigh's formula, for a freestream of unit density and speed.
fn pitot(mach: f64) -> f64 {
    let square = mach * mach;
    (1.2 * square).powf(3.5) * (6.0 / (7.0 * square - 1.0)).powf(2.5) / (1.4 * square)
}

#[test]
fn cylinder_at_mach_3() {
    let (solved, body) = (solve("cylinder-m3", TIGHT), body(3.0));
    solved.assert_aligned(1.0);
    assert_relative(solved.get("probes/nose/pressure"), pitot(3.0), 2e-5);
    assert_relative(solved.get("forces/cd"), body["cd"], 5e-5);
    assert_near(solved.shock_radius(0.0) - 1.0, body["standoff"], 5e-5);
    for row in reference("cylinder_m3.csv").iter().take(86).step_by(5) {
        for side in [-1.0, 1.0] {
            assert_near(solved.shock_radius(side * row["theta_degrees"]), row["shock_radius"], 4e-4);
        }
    }
    assert!(solved.get("cells") <= 1500.0, "{} cells", solved.get("cells"));
    assert_relative(solved.get("max_mach"), 3.0, 0.03);
    solved.assert_honest(body["cd"], 1e-6);
}

#[test]
fn cylinder_at_mach_7() {
    let solved = solve("cylinder-m7", "--rounds 5");
    assert_relative(solved.get("probes/nose/pressure"), pitot(7.0), 4e-4);
    assert_near(solved.get("max_mach"), 7.0, 0.25);
    assert_near(solved.get("enthalpy_error"), 0.0, 1e-12);
    solved.assert_honest(body(7.0)["cd"], 1e-6);
}

#[test]
fn wedge() {
    let solved = solve("wedge", TIGHT);
    solved.assert_aligned(1.0);
    assert_near(solved.shock_angle(), 39.313932, 0.02);
    assert_relative(solved.pressure_ratio("behind", 2.0), 1.7065786, 1e-4);
    solved.assert_honest(0.7065786 / 2.8 * 10f64.to_radians().tan(), 1e-8);
}

#[test]
fn inlet() {
    let solved = solve("inlet", "");
    solved.assert_aligned(2.0);
    assert_relative(solved.pressure_ratio("behind", 3.0), 2.0544722, 3e-4);
    assert_relative(solved.pressure_ratio("crossed", 3.0), 3.8329036, 3e-4);
}

#[test]
fn diamond() {
    let (solved, cd) = (solve("diamond", TIGHT), 0.07278489);
    solved.assert_aligned(4.0);
    assert_relative(solved.get("forces/cd"), cd, 1e-3);
    solved.assert_honest(cd, 1e-8);
}

/// The pressure behind the tip first falls short and then overshoots as the meshes get finer, so that on some
/// mesh it does not change with the viscosity. The oblique shock of 6.023° at Mach 6.66 gives its value.
#[test]
fn a_wall_probe_behind_a_hypersonic_tip_is_within_its_estimate_in_every_round() {
    let work = Workspace::new();
    let script = r#"
        Point(1) = {-0.3, -0.57, 0, 0.1962}; Point(2) = {1.6, -0.57, 0, 0.1962};
        Point(3) = {1.6, 0.57, 0, 0.1962}; Point(4) = {-0.3, 0.57, 0, 0.1962};
        Point(5) = {0, 0, 0, 0.06}; Point(6) = {0.526, -0.0555, 0, 0.06};
        Point(7) = {1, 0, 0, 0.06}; Point(8) = {0.526, 0.0555, 0, 0.06};
        For i In {1:4}
          Line(i) = {i, i % 4 + 1}; Line(i + 4) = {i + 4, i % 4 + 5};
        EndFor
        Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8}; Plane Surface(1) = {1, 2}; Mesh.MeshSizeFactor = 1.6;
        Physical Curve("farfield") = {1:4}; Physical Curve("wall") = {5:8}; Physical Surface("fluid") = {1};
    "#;
    let probes = "{upper: [0.763, 0.02775], lower: [0.263, -0.02775]}";
    let case =
        format!("{{mesh: tip.geo, mach: 6.66, order: 3, align: {{tolerance: 1e-3}}, probes: {probes}}}");
    work.write("tip.geo", script).write("tip.yaml", case);
    for round in work.run("solve tip.yaml --json --threads 1").expect(0).lines() {
        let [value, estimate] = ["value", "error"].map(|key| number(&round["goals"]["lower"][key]));
        assert_near(value, 0.04004616, estimate);
    }
}

#[test]
fn cascade() {
    let solved = solve("cascade", "--rounds 2");
    assert!(solved.get("aligned_shocks") >= 2.0);
    assert!(solved.get("mass_flow/low").abs() > 1e-3);
    assert_near(solved.get("mass_flow/low"), -solved.get("mass_flow/high"), 1e-7);
    assert_eq!(solved.rounds[0]["boundaries"].get("low"), None, "a periodic side has no thrust");
    // Ackeret's theory gives 4α/√(M² − 1), and no wave returns to a blade.
    assert_relative(solved.get("forces/cl"), 4.0 * 2f64.to_radians() / 3f64.sqrt(), 0.03);
}

#[test]
fn burgers() {
    let solved = solve("burgers", "--rounds 5");
    let fall = number(&solved.rounds[0]["max_viscosity"]) / solved.get("max_viscosity");
    assert!(fall >= 1000.0, "the viscosity fell {fall} times");
    let shock = solved.first_shock();
    assert!(shock.iter().any(|point| point[1] <= 0.05) && shock.iter().any(|point| point[1] >= 0.95));
    for [x, t] in shock.into_iter().filter(|point| (0.05..=0.95).contains(&point[1])) {
        // x + 1 = ξ + 2ξ²t, where ξ³ + 3tξ⁴ = 1.
        let foot = (0..60).fold(1.0, |foot: f64, _| (1.0 + 3.0 * t * foot).cbrt().recip());
        assert_near(x, foot + 2.0 * foot * foot * t - 1.0, 2e-4);
    }
}

#[test]
fn ringleb() {
    let (work, paper) = (Workspace::new(), &reference("ringleb_paper.csv")[..4]);
    work.run("init ringleb").expect(0);
    paper.iter().for_each(|row| work.mesh(&format!("ringleb.geo -setnumber m {0} -o m{0}.msh", row["m"])));
    for degree in 1..=4 {
        let error = |row: &HashMap<String, f64>| {
            let command = format!(
                "solve ringleb.yaml --json --threads 1 --rounds 0 --order {degree} --mesh m{}.msh",
                row["m"]
            );
            let error = number(&work.run(&command).expect(0).last()["l2_error"]);
            assert!(
                error <= 2.0 * row[&format!("k{degree}")],
                "{error:e} at degree {degree}, 1/h = {}",
                row["m"]
            );
            error
        };
        let errors: Vec<f64> = paper.iter().map(error).collect();
        assert!((errors[2] / errors[3]).log2() >= degree as f64 + 0.7, "degree {degree}: {errors:?}");
    }
}

#[test]
fn sphere() {
    let (solved, body) = (solve("sphere", TIGHT), body(5.0));
    assert_relative(solved.get("probes/nose/pressure"), pitot(5.0), 5e-5);
    assert_relative(solved.get("forces/cd"), body["cd"], 1e-4);
    assert_near(solved.shock_radius(0.0) - 1.0, body["standoff"], 5e-5);
    solved.assert_honest(body["cd"], 1e-6);
}

#[test]
fn cone() {
    let solved = solve("cone", TIGHT);
    assert_near(solved.shock_angle(), 25.258926, 0.03);
    assert_relative(solved.pressure_ratio("surface", 3.0), 2.0905794, 3e-4);
}

#[test]
fn sphere_cone() {
    assert_relative(solve("sphere-cone", "").get("probes/nose/pressure"), pitot(10.0), 2e-4);
}

#[test]
fn nozzle() {
    let solved = solve("nozzle", "--rounds 2");
    let shock = solved.first_shock();
    // Quasi-one-dimensional theory's place for the shock, to 2% of the length of 2.
    assert_near(shock.iter().map(|point| point[0]).sum::<f64>() / shock.len() as f64, 0.4973, 0.04);
    assert_relative(solved.get("mass_flow/outlet"), -solved.get("mass_flow/inlet"), 1e-6);
}

#[test]
fn transonic_airfoil() {
    // The lower shock is too weak to be told from a smooth compression until two rounds have refined it.
    let solved = solve("naca0012", "--aoa 1.25 --rounds 3");
    solved.assert_aligned(2.0);
    assert_near(solved.get("forces/cl"), 0.354, 0.006);
    assert_near(solved.get("forces/cd"), 0.0227, 0.0003);
}

#[test]
fn subsonic_airfoil() {
    let (work, finished) = attempt("naca0012-subsonic", "");
    let summary = finished.expect(0).says("the tolerance is met").last();
    assert_eq!(number(&summary["max_viscosity"]), 0.0);
    assert_near(number(&summary["forces"]["cd"]), 0.0, 2e-4);
    assert!(summary["shocks"] == 0 && number(&summary["round"]) > 0.0);
    let wall = work.table("results/naca0012-subsonic/surface.csv");
    assert_near(wall[0]["x"].parse().unwrap(), 1.00893, 1e-5);
}

#[test]
fn a_near_far_field_gives_the_lift_of_free_flight() {
    let work = Workspace::new();
    work.run("init naca0012-subsonic").expect(0);
    work.mesh("naca0012.geo -setnumber radius 10 -o near.msh");
    let lift = |options: &str| {
        let command =
            format!("solve naca0012-subsonic.yaml --mach 0.6 --rounds 0 --json --threads 1 {options}");
        number(&work.run(&command).expect(0).last()["forces"]["cl"])
    };
    let far = lift("");
    assert_relative(lift("--mesh near.msh"), far, 0.01);
    assert!(lift("--mesh near.msh --set farfield_vortex=false") < 0.96 * far);
}

/// Solves an example on its geometry with other parameters, and expects a failure with this cause.
#[track_caller]
fn assert_no_answer(example: &str, geometry: &str, options: &str, cause: &str) {
    let work = Workspace::new();
    work.run(&format!("init {example}")).expect(0);
    work.mesh(&format!("{geometry} -o hopeless.msh"));
    let command =
        format!("solve {example}.yaml --mesh hopeless.msh --order 2 --rounds 0 --threads 1 {options}");
    work.run(&command).expect(3).says(cause);
    assert_eq!(work.summary("results/hopeless")["status"], "failed");
    assert!(work.has("results/hopeless/solution.vtu"));
}

#[test]
fn a_bow_shock_at_the_inflow_is_no_answer() {
    let geometry = "cylinder.geo -setnumber ahead 1.5 -setnumber across 2.5";
    assert_no_answer("cylinder-m3", geometry, "", "reaches the supersonic inflow");
}

#[test]
fn subsonic_flow_at_a_supersonic_outflow_is_no_answer() {
    let geometry = "inlet.geo -setnumber lower 0 -setnumber upper 0 -setnumber size 0.2";
    assert_no_answer(
        "inlet",
        geometry,
        "--mach 0.5 --set boundaries.outflow=outflow",
        "at the supersonic outflow",
    );
}

#[test]
fn newton_not_converging_is_no_answer() {
    let starved = "--mach 20 --set homotopy.lambda1=1e-9 --set homotopy.max_iterations=1";
    assert_no_answer("cylinder-m3", "cylinder.geo", starved, "Newton");
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let results = [1, 3].map(|threads| {
        let work = Workspace::new();
        work.run("init cylinder-m3").expect(0);
        work.run(&format!("solve cylinder-m3.yaml --order 3 --rounds 1 --threads {threads}")).expect(0);
        let files = ["solution.vtu", "surface.csv", "shocks.csv"];
        files.map(|name| std::fs::read(work.path("results/cylinder-m3.aligned-1").join(name)).unwrap())
    });
    assert!(results[0] == results[1], "one thread and three give different files");
}
