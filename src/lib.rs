//! Steady compressible flow with shocks.

mod align;
mod case;
mod cli;
mod element;
mod error;
mod frontal;
mod hdg;
mod mesh;
mod output;
mod physics;
mod run;
mod solver;
mod sweep;
mod viscosity;
mod watch;

pub use error::{Error, Result};
