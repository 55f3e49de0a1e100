//! A duct that narrows a Mach 2.5 stream to 0.65 of its area, and widens it again to 1.1.

use super::{Keeper, problem};
use crate::element::{Shape, planar};
use crate::mesh::{Beyond, Mesh, fixtures};
use crate::output::restart::{read_checkpoint, write_checkpoint};
use crate::simulation::{Outcome, Start, Status, solve};
use std::f64::consts::PI;

/// The stream's total pressure over its pressure, and the share of it that is left behind a normal shock at the
/// throat's Mach 2.02. From NACA Report 1135.
const TOTAL: f64 = 17.086;
const RECOVERY: f64 = 0.7115;

/// Its roof begins at x = 2, so that gas can spill ahead of that.
fn duct(cells: usize, throat: f64) -> Mesh {
    let mut mesh = fixtures::rectangle(cells, 2, Shape::Quadrilateral, 3, |at| {
        let (along, x) = ((1.2 * at.x - 0.2).max(0.0), 12.0 * at.x);
        let end = if along < 0.5 { 1.0 } else { 1.1 };
        planar(x, at.y * (end + (throat - end) * (PI * along).sin().powi(2)))
    });
    for face in mesh.faces_where(|group| group == 2) {
        if mesh.face_centre(face).0.x < 2.0 {
            mesh.faces[face].right = Beyond::Boundary(3);
        }
    }
    mesh
}

#[track_caller]
fn at(mesh: &Mesh, back_pressure: f64, start: Start, keeper: &Keeper) -> Outcome {
    let exit = format!("{{type: pressure-outlet, pressure_ratio: {back_pressure}}}");
    let keys =
        format!("mach: 2.5, order: 3, boundaries: {{1: symmetry, 2: {exit}, 3: slip-wall, 4: farfield}}");
    let outcome = solve(mesh, &problem(mesh, &keys), start, keeper).unwrap();
    assert_eq!(outcome.status, Status::Converged);
    outcome
}

/// The mass flow, and the share of the total pressure that reaches the exit.
fn exit(outcome: &Outcome) -> [f64; 2] {
    let measures = &outcome.result.as_ref().unwrap().1;
    [measures.mass_flow[1], measures.openings[1].unwrap().total_pressure * 1.4 * 2.5 * 2.5 / TOTAL]
}

/// One-dimensional flow gives a recovery of 0.606, which no shock ahead of the duct could.
#[test]
fn an_intake_stays_started_at_a_back_pressure_beyond_the_pitot_pressure() {
    let outcome = at(&duct(42, 0.65), 9.5, Start::Freestream, &Keeper::default());
    let [mass, recovery] = exit(&outcome);
    assert!((mass - 1.0).abs() < 1e-3 && (recovery - 0.606).abs() < 0.01, "{mass}, {recovery}");
    assert_eq!((outcome.no_answer, outcome.warnings), (None, Vec::new()));
}

#[test]
fn a_neighbour_with_more_or_less_back_pressure_leads_to_the_flow_of_a_lone_solve() {
    let mesh = duct(42, 0.65);
    let [low, high] = [8.0, 9.5].map(|pressure| at(&mesh, pressure, Start::Freestream, &Keeper::default()));
    for (from, pressure, lone) in [(&low, 9.5, &high), (&high, 8.0, &low)] {
        let start = Start::Neighbour { mesh: &mesh, solution: &from.result.as_ref().unwrap().0.solution };
        let [mass, recovery] = exit(&at(&mesh, pressure, start, &Keeper::default()));
        assert!((mass - 1.0).abs() < 1e-3 && (recovery - exit(lone)[1]).abs() < 1e-3, "{mass}, {recovery}");
    }
}

#[test]
fn a_back_pressure_that_no_flow_takes_is_named_and_the_results_are_for_the_most_that_one_does() {
    let (mesh, keeper, folder) = (duct(42, 0.65), Keeper::default(), tempfile::tempdir().unwrap());
    let outcome = at(&mesh, 14.0, Start::Freestream, &keeper);
    let [mass, recovery] = exit(&outcome);
    assert!((mass - 1.0).abs() < 1e-3 && (0.9..1.0).contains(&(recovery / RECOVERY)), "{mass}, {recovery}");
    assert!(outcome.is_undetermined && outcome.no_answer.as_ref().unwrap().contains("the intake unstarts"));

    write_checkpoint(folder.path(), &keeper.0.into_inner().unwrap()[0]).unwrap();
    let checkpoint = read_checkpoint(folder.path(), &mesh).unwrap();
    let resumed = at(&mesh, 14.0, Start::Resume(&checkpoint), &Keeper::default());
    assert_eq!((exit(&resumed), &resumed.no_answer), (exit(&outcome), &outcome.no_answer));

    // The next mesh goes on from that share, here of a pressure that it can take.
    let start = Start::From { mesh: &mesh, solution: &outcome.result.as_ref().unwrap().0.solution };
    let next = at(&duct(48, 0.65), 10.0, start, &Keeper::default());
    assert!(next.no_answer.is_none() && (exit(&next)[0] - 1.0).abs() < 1e-3, "{:?}", exit(&next));
}
