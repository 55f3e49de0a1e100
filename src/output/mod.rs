//! The files that a run writes.

pub mod geo;
