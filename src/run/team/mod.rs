//! Solves on several ranks. The first runs the rounds alone, and orders the others to join it in each solve.
//!
//! Every rank, the first too, works from what was sent, so that all start from the same bits.

mod march;

pub use march::March;

use crate::case::Case;
use crate::mesh::Mesh;
use crate::output::restart::parcel::Parcel;
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::ranks::{self, Together};
use crate::simulation::{self, Checkpoint, Iterate, Observer, Outcome, Start};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Serialize, Deserialize)]
enum Order {
    /// The mesh follows, and then the start.
    Solve(Statement),
    /// The mesh follows.
    CheckMemory(Statement),
    /// The mesh follows. The next five orders are for that march.
    March(Statement),
    /// The start follows.
    Begin,
    Tick(f64),
    Advance(f64),
    Iterate,
    Measures,
    /// Ends the march, or else the job.
    End,
}

/// A case as YAML, and what a round changes in its problem.
#[derive(Clone, Serialize, Deserialize)]
struct Statement {
    case: String,
    degree: usize,
    previous_error: f64,
    is_rough: bool,
    is_trimmed: bool,
}

/// What all ranks are solving. They are together for as long as it lives.
pub struct Shared {
    pub mesh: Mesh,
    pub problem: Problem,
    _together: Together,
}

fn intact<T>(received: Option<T>) -> T {
    let fix = "run the same build on all ranks; if they do, report this as a bug";
    received.unwrap_or_else(|| ranks::abort(&Error::new("the ranks do not understand each other", fix)))
}

impl Order {
    fn give(self) {
        if ranks::world().is_some() {
            ranks::broadcast(intact(serde_json::to_vec(&self).ok()));
        }
    }

    fn receive() -> Order {
        intact(serde_json::from_slice(&ranks::broadcast(Vec::new())).ok())
    }
}

/// The first rank's parcel.
fn pass(parcel: Parcel) -> Parcel {
    intact(Parcel::decode(&ranks::broadcast(intact(parcel.encode()))))
}

impl Shared {
    /// `None` on one process without MPI.
    fn offer(order: fn(Statement) -> Order, case: &Case, mesh: &Mesh, problem: &Problem) -> Option<Shared> {
        ranks::world()?;
        let case = case.in_dimension(mesh.dimension()).to_yaml(Path::new("mesh"), None);
        let &Problem { order: degree, previous_error, is_rough, .. } = problem;
        let statement =
            Statement { case, degree, previous_error, is_rough, is_trimmed: problem.trim.is_some() };
        order(statement.clone()).give();
        Some(Shared::new(statement, Parcel::of_mesh(mesh)))
    }

    fn new(
        Statement { case, degree, previous_error, is_rough, is_trimmed }: Statement,
        mesh: Parcel,
    ) -> Shared {
        let (_together, mesh) = (Together::begin(), intact(pass(mesh).mesh()));
        let bound = Case::parse(case.as_bytes(), Path::new("case"), &[]).and_then(|case| case.bind(&mesh));
        let problem = bound.unwrap_or_else(|error| ranks::abort(&error)).problem;
        Shared {
            mesh,
            problem: Problem {
                order: degree,
                previous_error,
                is_rough,
                trim: problem.trim.filter(|_| is_trimmed),
                ..problem
            },
            _together,
        }
    }

    fn solve(&self, start: Parcel, observer: &dyn Observer) -> Result<Outcome> {
        let start = pass(start);
        let (checkpoint, other) = (start.checkpoint(&self.mesh), start.mesh());
        let solution = other.as_ref().map(|mesh| intact({ start }.solution(mesh)));
        let start = match (&checkpoint, other.as_ref().zip(solution.as_ref())) {
            (Some(checkpoint), _) => Start::Resume(checkpoint),
            (None, Some((mesh, solution))) => Start::From { mesh, solution },
            (None, None) => Start::Freestream,
        };
        simulation::solve(&self.mesh, &self.problem, start, observer)
    }
}

/// [`simulation::solve`] on all ranks. The problem is that of the case on this mesh.
pub fn solve(
    case: &Case,
    mesh: &Mesh,
    problem: &Problem,
    start: Start,
    observer: &dyn Observer,
) -> Result<Outcome> {
    match Shared::offer(Order::Solve, case, mesh, problem) {
        Some(shared) => shared.solve(Parcel::of_start(start), observer),
        None => simulation::solve(mesh, problem, start, observer),
    }
}

/// Whether the ranks have the memory for that solve.
pub fn fits(case: &Case, mesh: &Mesh, problem: &Problem) -> bool {
    match Shared::offer(Order::CheckMemory, case, mesh, problem) {
        Some(shared) => Setup::checked(&shared.mesh, &shared.problem).is_ok(),
        None => Setup::checked(mesh, problem).is_ok(),
    }
}

/// What the other ranks do, until they are dismissed.
pub fn follow() {
    loop {
        match Order::receive() {
            // The first rank has the same outcome.
            Order::Solve(statement) => {
                _ = Shared::new(statement, Parcel::default()).solve(Parcel::default(), &Silent)
            }
            Order::CheckMemory(statement) => {
                let shared = Shared::new(statement, Parcel::default());
                _ = Setup::checked(&shared.mesh, &shared.problem);
            }
            Order::March(statement) => march::follow(&Shared::new(statement, Parcel::default())),
            _ => return,
        }
    }
}

pub fn dismiss() {
    Order::End.give();
}

/// Only the first rank shows progress, and only it decides to stop.
struct Silent;

impl Observer for Silent {
    fn interrupted(&self) -> bool {
        false
    }

    fn newton_step(&self, _: f64) {}

    fn iteration(&self, _: &Iterate, _: &Checkpoint) {}
}
