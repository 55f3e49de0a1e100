mod estimate;
mod intake;
mod krylov;
mod orders;
mod solid;
mod viscous;

use super::{Checkpoint, Iterate, Observer, Outcome, Start, Status};
use crate::case::Case;
use crate::element::{Shape, planar};
use crate::estimate::functional::Functional;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure::Measures;
use crate::mesh::{Mesh, fixtures};
use crate::problem::Problem;
use crate::problem::setup::Setup;
use std::path::Path;
use std::sync::Mutex;

/// p/p∞ behind the shock of a 10° ramp at Mach 2, from NACA Report 1135.
const RAMP_PRESSURE_RATIO: f64 = 1.7066;
const RAMP: &str = "mach: 2, order: 3, probes: {behind: [0.8, 0.2]}, \
                    boundaries: {bottom: slip-wall, right: outflow, top: farfield, left: farfield}";

#[derive(Default)]
struct Keeper(Mutex<Vec<Checkpoint>>);

impl Observer for Keeper {
    fn interrupted(&self) -> bool {
        false
    }
    fn newton_step(&self, _: f64) {}
    fn iteration(&self, _: &Iterate, checkpoint: &Checkpoint) {
        self.0.lock().unwrap().push(checkpoint.clone());
    }
}

fn ramp() -> Mesh {
    let slope = 10f64.to_radians().tan();
    fixtures::rectangle(10, 8, Shape::Triangle, 1, |at| {
        planar(at.x, at.y + (1.0 - at.y) * slope * (at.x - 0.2).max(0.0))
    })
}

/// A goal's derivative along a direction: by its gradient, and by central differences.
fn slopes(system: &System, goal: &Functional, at: &Unknowns, direction: &Unknowns) -> [f64; 2] {
    let value = |step: f64| {
        let mut moved = at.clone();
        moved.add(step, direction);
        goal.terms(system, &moved).iter().map(|term| term.1).sum::<f64>()
    };
    [goal.gradient(system, at).dot_with_traces(direction), (value(1e-6) - value(-1e-6)) / 2e-6]
}

fn problem(mesh: &Mesh, keys: &str) -> Problem {
    Case::parse(format!("{{{keys}}}").as_bytes(), Path::new("case.yaml"), &[])
        .unwrap()
        .bind(mesh)
        .unwrap()
        .problem
}

#[track_caller]
fn solve(mesh: &Mesh, keys: &str) -> (Iterate, Measures) {
    let outcome = super::solve(mesh, &problem(mesh, keys), Start::Freestream, &Keeper::default()).unwrap();
    assert_eq!(outcome.status, Status::Converged);
    outcome.result.unwrap()
}

#[test]
fn every_form_and_variant_gives_the_pressure_behind_an_oblique_shock() {
    for (homotopy, components) in [("", 3), ("viscosity: energy", 4), ("variant: coupled", 3)] {
        let (iterate, measures) = solve(&ramp(), &format!("{RAMP}, homotopy: {{{homotopy}}}"));
        let law = &iterate.solution.law;
        assert_eq!(law.components(), components);
        let ratio = law.level(&measures.probes[0]) * 1.4 * 4.0;
        assert!((ratio / RAMP_PRESSURE_RATIO - 1.0).abs() < 0.01, "{homotopy}: {ratio}");
    }
}

#[test]
fn the_answer_on_a_mesh_does_not_depend_on_the_start() {
    let (mesh, other) = (ramp(), solve(&ramp(), &RAMP.replace("mach: 2,", "mach: 2.6,")).0.solution);
    let [(cd, estimate), (carried, _)] = [Start::Freestream, Start::From { mesh: &mesh, solution: &other }]
        .map(|start| {
            let outcome = super::solve(&mesh, &problem(&mesh, RAMP), start, &Keeper::default()).unwrap();
            assert_eq!(outcome.stop_reason, "the viscosity is as low as the cells allow");
            let (iterate, measures) = outcome.result.unwrap();
            (iterate.record.forces.cd, measures.estimate.unwrap().goals[1].parts.total())
        });
    assert!((carried - cd).abs() < 5e-3 * estimate, "{cd} and {carried}, ± {estimate}");
}

#[test]
fn streams_of_two_enthalpies_converge_on_four_equations() {
    let hot = "{type: prescribed, density: 1 - 0.3 * y, velocity: [1, 0], pressure: 1 / 5.6}";
    let (iterate, measures) = solve(
        &ramp(),
        &RAMP.replace("left: farfield", &format!("left: {hot}")).replace("top: farfield", "top: symmetry"),
    );
    assert_eq!(iterate.solution.law.components(), 4);
    assert!((measures.mass_flow[1] - 0.85).abs() < 1e-4, "{:?}", measures.mass_flow);
}

#[test]
fn the_thrust_of_the_openings_balances_the_drag() {
    let (iterate, measures) = solve(&ramp(), RAMP);
    let thrust: f64 = measures.openings.iter().flatten().map(|opening| opening.thrust).sum();
    assert_eq!(measures.walls[0].unwrap().forces, iterate.record.forces);
    assert!((thrust + 0.5 * iterate.record.forces.cd).abs() < 1e-6, "{thrust}");
    // p/p₀ is 0.1278 at Mach 2.
    let inlet = measures.openings[3].unwrap();
    assert!(
        (inlet.mach - 2.0).abs() < 2e-3 && (inlet.total_pressure * 5.6 * 0.1278 - 1.0).abs() < 2e-3,
        "{inlet:?}"
    );
}

/// The critical mass flux is 0.5787 ρ₀c₀, and at Mach 0.5 ρ/ρ₀ is 0.8852 and c/c₀ is 0.9759.
#[test]
fn a_reservoir_chokes_at_a_diverging_duct() {
    let duct = fixtures::rectangle(8, 2, Shape::Quadrilateral, 2, |at| {
        planar(4.0 * at.x, at.y * (1.0 + 0.5 * at.x * at.x))
    });
    let exit = "{type: pressure-outlet, pressure_ratio: 0.05}";
    let (_, measures) = solve(
        &duct,
        &format!(
            "mach: 0.5, order: 3, boundaries: {{1: symmetry, 2: {exit}, 3: slip-wall, 4: total-inflow}}"
        ),
    );
    let critical = 0.5787 / 0.8852 * 2.0 / 0.9759;
    assert!((measures.mass_flow[1] / critical - 1.0).abs() < 3e-3, "{:?}", measures.mass_flow);
    assert!(measures.openings[3].unwrap().mach < 1.02);
}

#[test]
fn a_reservoir_blows_at_its_angle() {
    let passage = fixtures::rectangle(3, 3, Shape::Triangle, 1, |at| at);
    let types = "{1: periodic, 2: pressure-outlet, 3: periodic, 4: {type: total-inflow, angle: 30}}";
    let (iterate, measures) =
        solve(&passage, &format!("mach: 0.5, order: 2, probes: {{a: [0.7, 0.1]}}, boundaries: {types}"));
    let velocity = iterate.solution.law.gas_state(&measures.probes[0]).unwrap().velocity;
    assert!((velocity - planar(0.75f64.sqrt(), 0.5)).norm() < 1e-8, "{velocity}");
}

#[test]
fn the_cells_shares_sum_to_the_estimate_and_follow_the_goal() {
    let mesh = ramp();
    let downstream = |goal: &str| {
        let (iterate, measures) =
            solve(&mesh, &format!("{RAMP}, align: {{goals: [{goal}]}}").replace("0.8, 0.2", "0.5, 0.1"));
        let shares = iterate.solution.error_shares().unwrap();
        let beyond = |x: f64| -> f64 {
            let cells = (0..mesh.cells.len()).filter(|&cell| mesh.centre(cell).x > x);
            cells.map(|cell| shares[cell]).sum()
        };
        assert!((beyond(0.0) / measures.estimate.unwrap().overall() - 1.0).abs() < 1e-9);
        beyond(0.7) / beyond(0.0)
    };
    // Nothing travels upstream to the probe.
    let (probe, drag) = (downstream("behind"), downstream("cd"));
    assert!(probe < 0.02 && probe < drag, "{probe}, {drag}");
}

#[test]
fn a_probes_gradient_matches_finite_differences() {
    let mesh = ramp();
    let problem = problem(&mesh, RAMP);
    let setup = Setup::new(&mesh, &problem);
    let (system, goal) = (setup.system(3), Functional::Level(problem.probes[0].clone()));
    let at = system.uniform(setup.scales.guess);
    let (mut direction, mut random) = (at.clone(), fastrand::Rng::with_seed(1));
    direction.cells.values.iter_mut().for_each(|value| *value = random.f64() - 0.5);
    let value = |step: f64| {
        let mut moved = at.clone();
        moved.add(step, &direction);
        goal.terms(&system, &moved)[0].1
    };
    let exact = goal.gradient(&system, &at).dot_with_traces(&direction);
    assert!(((value(1e-6) - value(-1e-6)) / 2e-6 / exact - 1.0).abs() < 1e-6);
}

#[test]
fn an_outflow_along_the_stream_is_named_in_a_warning() {
    let mesh = ramp();
    let problem = problem(&mesh, &RAMP.replace("top: farfield", "top: outflow"));
    let outcome = super::solve(&mesh, &problem, Start::Freestream, &Keeper::default()).unwrap();
    assert_eq!(outcome.status, Status::Converged);
    let [warning] = &outcome.warnings[..] else { panic!("{:?}", outcome.warnings) };
    assert!(warning.contains("top") && warning.contains("lies along the stream"), "{warning}");
}

#[test]
fn a_smooth_body_at_mach_0_02_converges_and_has_no_unique_lift() {
    let mesh = fixtures::ring(16, 4, Shape::Quadrilateral, 3);
    let problem = problem(&mesh, "mach: 0.02, order: 3, boundaries: {bottom: slip-wall, top: farfield}");
    let outcome = super::solve(&mesh, &problem, Start::Freestream, &Keeper::default()).unwrap();
    assert_eq!(outcome.status, Status::Converged);
    assert!(outcome.no_answer.unwrap().contains("no sharp trailing edge"));
}

#[test]
fn a_solve_resumes_from_any_checkpoint_to_the_same_result() {
    let (mesh, keeper) = (ramp(), Keeper::default());
    let problem = problem(&mesh, RAMP);
    let forces = |outcome: Outcome| outcome.result.unwrap().0.record.forces;
    let whole = forces(super::solve(&mesh, &problem, Start::Freestream, &keeper).unwrap());
    let folder = tempfile::tempdir().unwrap();
    for checkpoint in keeper.0.into_inner().unwrap() {
        crate::output::restart::write_checkpoint(folder.path(), &checkpoint).unwrap();
        let read = crate::output::restart::read_checkpoint(folder.path(), &mesh).unwrap();
        assert_eq!(read.history, checkpoint.history);
        assert_eq!(
            forces(super::solve(&mesh, &problem, Start::Resume(&read), &Keeper::default()).unwrap()),
            whole
        );
    }
}

#[test]
fn a_mesh_too_large_for_the_memory_is_refused_with_a_degree_that_fits() {
    let mesh = fixtures::rectangle(60, 60, Shape::Triangle, 1, |at| at);
    let problem = problem(&mesh, RAMP);
    let setup = Setup::new(&mesh, &problem);
    let needed = |degree| setup.bytes(degree);
    let refusal = |available| setup.check_memory(4, available).unwrap_err().to_string();

    assert_eq!(setup.check_memory(4, needed(4)), Ok(()));
    assert!(refusal(needed(4) - 1).contains("--order 3"));
    let message = refusal(needed(2));
    assert!(message.contains("--order 2"), "{message}");
    assert!(message.contains(&format!("about {:.1} GB", needed(4) as f64 / 1e9)), "{message}");
    assert!(refusal(needed(1) - 1).contains("would not fit at a lower degree"));
}
