//! One problem on one mesh, from its start to its outcome.

mod intake;
mod outcome;
mod steady;
#[cfg(test)]
mod tests;
pub mod unsteady;

pub use outcome::{Checkpoint, Iterate, Outcome, Status};

use crate::mesh::Mesh;
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::solver::Solution;
use std::time::Instant;
use steady::Driver;

/// Where a solve starts.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Freestream,
    /// The solution of a neighbouring case, as in a sweep.
    Neighbour {
        mesh: &'a Mesh,
        solution: &'a Solution,
    },
    /// The solution on another mesh. If it proves useless the solve starts again from the freestream.
    From {
        mesh: &'a Mesh,
        solution: &'a Solution,
    },
    /// An interrupted solve of the same problem on the same mesh.
    Resume(&'a Checkpoint),
}

/// Follows a solve.
pub trait Observer: Sync {
    /// Asked many times within each Newton step, from any thread.
    fn interrupted(&self) -> bool;
    /// A Newton step has finished; `change` is the relative size of its update.
    fn newton_step(&self, change: f64);
    /// A homotopy iteration has finished, accepted or not.
    fn iteration(&self, iterate: &Iterate, checkpoint: &Checkpoint);
}

/// Solves on the current rayon pool. The error is bad input, such as a mesh too large for the memory.
pub fn solve(
    mesh: &Mesh,
    problem: &Problem,
    start: Start,
    observer: &dyn Observer,
) -> crate::Result<Outcome> {
    let clock = Instant::now();
    Ok(Driver { setup: &Setup::checked(mesh, problem)?, observer }.run(start, clock))
}
