//! The limits on ripples and overshoots, and the viscosity that a cell gets for passing them.

use super::Settings;
use super::field;
use super::quality::{CellQuality, Quality};
use super::sensor::SLOWEST;
use crate::mesh::Mesh;

/// In a smooth cell each degree's modes are at most this share of the last one's.
const MODE_DECAY: f64 = 0.4;
/// The share by which the Mach number may pass what the flow nearby reaches.
pub const OVERSHOOT: f64 = 0.03;
/// A cell gets viscosity from this share of a limit on, and this share of the safe one for each limit beyond that.
/// A stiffer penalty would switch on and off, and not settle.
const ONSET: f64 = 0.5;
const STIFFNESS: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("Newton's method did not converge")]
    Newton,
    #[error("density or pressure not positive")]
    Positivity,
    #[error("overshoot limit exceeded")]
    Overshoot,
    #[error("smoothness limit exceeded")]
    Smoothness,
}

impl Fault {
    pub fn name(self) -> &'static str {
        match self {
            Fault::Newton => "newton",
            Fault::Positivity => "positivity",
            Fault::Overshoot => "overshoot",
            Fault::Smoothness => "smoothness",
        }
    }
}

/// A constraint, and the share of its limit that is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConstraintRatio {
    pub constraint: Fault,
    pub share: f64,
}

impl ConstraintRatio {
    pub fn broken(constraint: Fault) -> Self {
        ConstraintRatio { constraint, share: 2.0 }
    }

    /// The larger of a cell's `smoothness` ratio and that of its overshoot. They fade out where the flow is too slow
    /// for a shock, since viscosity would only blunt a sharp edge there.
    pub fn of(cell: &CellQuality, smoothness: f64) -> Self {
        let overshoot = cell.overshoot / OVERSHOOT;
        let constraint = if smoothness > overshoot { Fault::Smoothness } else { Fault::Overshoot };
        let gate = if cell.min_density.is_finite() {
            ((cell.reach - SLOWEST) / (1.0 - SLOWEST)).clamp(0.0, 1.0)
        } else {
            1.0
        };
        ConstraintRatio { constraint, share: gate * smoothness.max(overshoot) }
    }
}

/// The most that a cell's highest modes may be, as a share of its values.
pub fn ripple_limit(degree: usize, settings: &Settings) -> f64 {
    settings.smoothness_limit * 0.5 * MODE_DECAY.powi(degree as i32)
}

/// At the nodes, a viscosity that grows with each cell's largest ratio, up to its `safe` one.
pub fn penalty(mesh: &Mesh, quality: &Quality, ripple_limit: f64, safe: &[f64]) -> Vec<f64> {
    let level = |(cell, safe): (&CellQuality, &f64)| {
        let ratio = ConstraintRatio::of(cell, cell.smoothness / ripple_limit);
        safe * (STIFFNESS * (ratio.share - ONSET).max(0.0)).tanh()
    };
    tapered(mesh, quality.cells.iter().zip(safe).map(level).collect(), safe)
}

/// At the nodes, a field that has at least these `levels` in the cells.
pub fn tapered(mesh: &Mesh, levels: Vec<f64>, safe: &[f64]) -> Vec<f64> {
    let mut wanted = mesh.max_at_vertices(&levels);
    // It tapers off, since a step in the viscosity would kink a shock.
    for _ in 0..2 {
        let mean = |cell: usize| {
            let corners = &mesh.cells[cell].vertices;
            corners.iter().map(|&vertex| wanted[vertex]).sum::<f64>() / corners.len() as f64
        };
        let blurred = mesh.mean_at_vertices(|cell| mean(cell).min(safe[cell]));
        wanted.iter_mut().zip(blurred).for_each(|(wanted, blurred)| *wanted = wanted.max(blurred));
    }
    field::linear(mesh, &wanted)
}
