//! Solves the steady equations on one mesh: Newton's method in pseudo-time, the continuation of the start, and the homotopy.

pub mod anderson;
pub mod back_pressure;
pub mod broyden;
pub mod continuation;
pub mod homotopy;
pub mod newton;
pub mod schedule;
mod solution;
pub mod start;
pub mod step;
pub mod tracking;

pub use solution::{Part, Sample, Solution};
