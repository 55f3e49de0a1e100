//! Solves one problem on one mesh, and measures the result.

mod anderson;
mod back_pressure;
mod broyden;
pub mod continuation;
mod diagnose;
pub mod domain;
mod driver;
mod estimate;
pub mod goals;
pub mod homotopy;
mod inflow;
pub mod interference;
mod measure;
pub mod memory;
pub mod newton;
pub mod opening;
mod outcome;
mod problem;
pub mod schedule;
pub mod setup;
pub mod singular;
mod solution;
mod start;
mod step;
#[cfg(test)]
mod tests;
mod tracking;
pub mod unsteady;
pub mod wall;
mod whole_body;

pub use estimate::{ErrorParts, Estimate, GoalEstimate};
pub use outcome::{
    Checkpoint, Forces, Iterate, Measures, Opening, Outcome, Record, Status, Tightest, WallLoads,
};
pub use problem::{Probe, Problem, Reference};
pub use solution::{Part, Sample, Solution};
pub use wall::WallPoint;
pub use whole_body::WholeBody;

use crate::mesh::Mesh;
use driver::Driver;
use setup::Setup;
use std::time::Instant;

/// Where a solve starts.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Freestream,
    /// The solution on another mesh, or at a nearby flight condition. If it proves useless the solve
    /// starts again from the freestream.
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
