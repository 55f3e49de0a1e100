//! A far field whose state outside depends on the whole flow, through one number a(u).
//!
//! Its rule is linear in that state, so the residual gains a(u) b for a fixed b, and the Jacobian b (∂a/∂u)ᵀ.

use super::load::Load;
use super::system::System;
use super::unknowns::Unknowns;

pub struct Coupling {
    pub amplitude: Amplitude,
    /// b
    pub response: Unknowns,
}

pub enum Amplitude {
    Force(Load),
    Linear { slopes: Unknowns, offset: f64 },
}

impl Amplitude {
    pub fn value(&self, system: &System, unknowns: &Unknowns) -> f64 {
        match self {
            Amplitude::Force(load) => system.force(load, unknowns),
            Amplitude::Linear { slopes, offset } => slopes.dot_with_traces(unknowns) - offset,
        }
    }

    pub fn gradient(&self, system: &System, unknowns: &Unknowns) -> Unknowns {
        match self {
            Amplitude::Force(load) => system.force_gradient(load, unknowns),
            Amplitude::Linear { slopes, .. } => slopes.clone(),
        }
    }
}
