//! Cheap early rounds: a lower degree for a fine first mesh or for wide shocks in 3D, and a quick start.

use super::{Event, MeshFile, Model, Monitor, Session, Setup, script};
use crate::case::Case;
use crate::mesh::Mesh;
use crate::output::restart::Restart;
use crate::problem::Problem;
use crate::simulation::{Checkpoint, Iterate, Observer, Start, Status};
use crate::solver::Solution;
use std::time::Instant;

/// A first mesh needs no more polynomials than this, over all its cells.
const MOST_MODES: usize = 120_000;
/// A plane one that other rounds follow needs fewer: it has only to show where the shocks are.
const MODES_TO_BEGIN: usize = 30_000;

/// No round cuts the viscosity's error by more than this.
const MOST_GAIN: f64 = 20.0;

/// The highest degree that is enough, if that is below the case's.
pub fn lower_degree(mesh: &Mesh, case: &Case) -> Option<usize> {
    degree_within(mesh, case, MOST_MODES)
}

fn degree_within(mesh: &Mesh, case: &Case, most: usize) -> Option<usize> {
    let modes = |degree: usize| mesh.cells.iter().map(|cell| cell.shape.modes(degree)).sum::<usize>();
    let order = case.order_on(mesh);
    let enough = (1..=order).rfind(|&degree| modes(degree) < most).unwrap_or(1);
    (enough < order && !case.is_unsteady()).then_some(enough)
}

pub fn advice(degree: usize) -> String {
    format!("the mesh is finer than this method needs: `--order {degree}` would do")
}

/// Takes that advice for a first mesh that other rounds will follow, unless the user has chosen a degree.
pub fn fit_degree(model: &mut Model, case: &Case) {
    let advised = lower_degree(&model.mesh, case);
    // Degree 1 would show them too roughly.
    let to_begin = degree_within(&model.mesh, case, MODES_TO_BEGIN).map(|degree| degree.max(2));
    let to_begin =
        to_begin.filter(|&degree| model.mesh.dimension() == 2 && degree < model.bound.problem.order);
    let Some(degree) =
        to_begin.into_iter().chain(advised).min().filter(|_| !case.gives("order") && case.align.rounds > 0)
    else {
        return;
    };
    model.bound.problem.order = degree;
    model.notes.retain(|note| Some(note) != advised.map(advice).as_ref());
    model.notes.push(format!(
        "the mesh is fine, so it is solved at degree {degree}; the next is coarser, at degree {}. Set `order` to choose",
        case.order_on(&model.mesh)
    ));
}

/// In 3D a round is rough while its shocks are too wide for it to meet the tolerance. The `parent` is the round before.
pub fn roughen(problem: &mut Problem, case: &Case, parent: Option<&Solution>) {
    let by_viscosity =
        |parent: &Solution| parent.errors.iter().flat_map(|parts| &parts[1].shares).sum::<f64>();
    problem.is_rough = problem.law.dimension() == 3
        && parent.is_none_or(|parent| by_viscosity(parent) > MOST_GAIN * problem.tolerance);
    if problem.is_rough && !case.gives("order") {
        problem.order = problem.order.min(2);
    }
}

/// The flow on a coarse mesh of the same domain, if the mesh is fine. From the freestream, the shocks would take many
/// costly steps to cross its cells. `None` if anything fails, as the solve can do without it.
pub fn coarse_flow(session: Session, setup: &Setup, file: &MeshFile, model: &Model) -> Option<Restart> {
    let case = setup.case().ok()?;
    lower_degree(&model.mesh, case)?;
    // A solve that will be refused should not be waited for.
    super::team::fits(case, &model.mesh, &model.bound.problem).then_some(())?;
    let plan = script::coarsened(&model.mesh, &model.bound.problem)?;
    let bytes = session.gmsh.mesh_text(&plan.script, &file.path, session.monitor).ok()?;
    let ancestry = script::Ancestry { first: &model.mesh, parent: &model.mesh, metric: &plan.metric };
    let bytes = ancestry.adapted(&bytes, case, &|| session.monitor.interrupted()).ok()?.unwrap_or(bytes);
    let mut coarse = MeshFile::from_gmsh(file.name.with_round(1), &file.path, bytes, Instant::now());
    let Model { mesh, bound, .. } = coarse.take_model(setup, Some(&model.mesh)).ok()?;
    let outcome =
        super::team::solve(case, &mesh, &bound.problem, Start::Freestream, &Unrecorded(session.monitor))
            .ok()?;
    let (iterate, _) = outcome.result.filter(|_| outcome.status == Status::Converged)?;
    Some(Restart { mesh, solution: iterate.solution, usable: true, history: outcome.history })
}

struct Unrecorded<'a>(&'a dyn Monitor);

impl Observer for Unrecorded<'_> {
    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }

    fn newton_step(&self, change: f64) {
        self.0.report(Event::NewtonStep(change));
    }

    fn iteration(&self, _: &Iterate, _: &Checkpoint) {}
}
