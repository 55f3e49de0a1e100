//! What a solve reports.

use crate::Error;
use crate::measure::{Measures, Record};
use crate::solver::Solution;
use crate::solver::homotopy::{Homotopy, Regularized};

#[derive(Clone, Debug)]
pub struct Iterate {
    pub record: Record,
    pub solution: Solution,
}

/// The state after a homotopy iteration, from which a solve resumes to the same result.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// Every iteration so far; the last is the one that just finished.
    pub history: Vec<Record>,
    pub homotopy: Homotopy,
    /// Whether the homotopy started from another solution.
    pub carried_over: bool,
    /// The share of the back pressure that the homotopy is for. That is less than 1 if more would unstart an intake.
    pub back_pressure: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Converged,
    /// There is no acceptable solution. The error names the cause and the fix.
    Failed(Error),
    Interrupted,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub stop_reason: String,
    /// The accepted iterate, or the last one if the solve failed. `None` if it was interrupted.
    pub result: Option<(Iterate, Measures)>,
    /// Its flow before any limiter, which is what solves the equations.
    pub flow: Option<Regularized>,
    pub history: Vec<Record>,
    /// What the user should know although the solve succeeded.
    pub warnings: Vec<String>,
    /// Why inviscid flow has no steady or no unique answer here, if that is so.
    pub no_answer: Option<String>,
    /// Whether the goals feel that, so that no estimate covers them.
    pub is_undetermined: bool,
    /// All of them, the error estimate's included.
    pub newton_steps: usize,
    /// Those of the Krylov solver, if that is used.
    pub linear_iterations: usize,
    /// The seconds spent in each phase of the solve, by name.
    pub phases: Vec<(&'static str, f64)>,
}
