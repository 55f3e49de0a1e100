//! Solves one problem on one mesh, and measures the result.

mod outcome;
mod problem;
mod solution;

pub use outcome::{Checkpoint, Estimate, Forces, Iterate, Measures, Outcome, Record, Status};
pub use problem::{Probe, Problem, Reference};
pub use solution::{Sample, Solution, WallPoint};

use crate::mesh::Mesh;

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
    _mesh: &Mesh,
    _problem: &Problem,
    _start: Start,
    _observer: &dyn Observer,
) -> crate::Result<Outcome> {
    todo!()
}
