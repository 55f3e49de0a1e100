//! Holds each iterate to the constraints, and sets the length of the homotopy's steps.

use super::Settings;
use super::quality::{CellQuality, Quality};

/// The paper's σ is compared with its least earlier value, or with this if that is smaller.
const SMOOTH_SIGMA: f64 = 1e-3;
/// The paper's ζ, for a viscosity that is the same along all shocks.
const UNIFORM_STEP: f64 = 0.8;
pub const LOCAL_STEP: f64 = 0.35;
/// λ₂, unless the case gives one.
pub const SMOOTHING: f64 = 2.0;
/// In a smooth cell each degree's modes are at most this share of the last one's.
const MODE_DECAY: f64 = 0.4;
/// The share by which the Mach number may pass what the flow nearby reaches.
pub const OVERSHOOT: f64 = 0.03;
const WIDENING: f64 = 1.4;
pub const MOST_FAILURES: usize = 3;

#[derive(Clone, Debug)]
pub struct Schedule {
    /// The smoothing length of the next iteration.
    pub lambda2: f64,
    /// The factor on the viscosity in the next step.
    pub zeta: f64,
    /// How many iterations there have been, and how many of those before this homotopy.
    pub iteration: usize,
    pub first_iteration: usize,
    /// The last accepted iteration.
    pub accepted: Option<usize>,
    /// How often Newton's method has failed, and how often a constraint.
    pub failures: usize,
    pub violations: usize,
    pub least_sigma: Option<f64>,
    /// Why the homotopy has ended, once it has.
    pub end: Option<String>,
}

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

impl Schedule {
    pub fn new(iteration: usize, settings: &Settings) -> Self {
        Schedule {
            lambda2: settings.lambda2.unwrap_or(SMOOTHING),
            zeta: longest_step(settings),
            iteration,
            first_iteration: iteration,
            accepted: None,
            failures: 0,
            violations: 0,
            least_sigma: None,
            end: None,
        }
    }

    pub fn smoothness_ratio(&self, quality: &Quality) -> f64 {
        quality.sigma() / self.least_sigma.unwrap_or(quality.sigma()).max(SMOOTH_SIGMA)
    }

    /// A cell's tightest constraint. Where more viscosity cannot help, only positivity counts. Each violation
    /// widens the other limits, so that the homotopy ends.
    pub fn tightest(
        &self,
        cell: &CellQuality,
        degree: usize,
        is_curable: bool,
        settings: &Settings,
    ) -> ConstraintRatio {
        if !cell.is_positive() {
            return ConstraintRatio { constraint: Fault::Positivity, share: 2.0 };
        }
        let (smoothness, limit) = match (settings.lambda1, self.least_sigma) {
            (Some(_), None) => (0.0, 1.0),
            (Some(_), Some(least)) => (
                if cell.in_shock_region { cell.smoothness } else { 0.0 },
                settings.smoothness_limit * least.max(SMOOTH_SIGMA),
            ),
            (None, _) => (cell.smoothness, ripple_limit(degree, settings)),
        };
        let (smoothness, overshoot) = (smoothness / limit, cell.overshoot / OVERSHOOT);
        let constraint = if smoothness > overshoot { Fault::Smoothness } else { Fault::Overshoot };
        let share = f64::from(is_curable) * smoothness.max(overshoot) / WIDENING.powi(self.violations as i32);
        ConstraintRatio { constraint, share }
    }

    /// Counts an iteration. After a failure of Newton's method the step is halved, and it recovers by degrees.
    pub fn record(&mut self, rejected: Option<Fault>, sigma: f64, settings: &Settings) {
        let reason = |fault: Fault| Some(format!("{fault} at iteration {}", self.iteration));
        match rejected {
            None => {
                self.accepted = Some(self.iteration);
                self.least_sigma = Some(self.least_sigma.map_or(sigma, |least| least.min(sigma)));
                self.zeta = longest_step(settings).max(self.zeta.powi(2));
                if settings.lambda2.is_some() {
                    self.lambda2 = 1.0 + self.zeta * (self.lambda2 - 1.0);
                }
            }
            // The paper's homotopy ends at the first violation.
            Some(fault) if settings.lambda1.is_some() && self.accepted.is_some() => self.end = reason(fault),
            Some(fault @ (Fault::Newton | Fault::Positivity)) if self.failures >= MOST_FAILURES => {
                self.end = reason(fault)
            }
            Some(Fault::Newton) => (self.failures, self.zeta) = (self.failures + 1, self.zeta.sqrt()),
            Some(Fault::Positivity) => self.failures += 1,
            Some(Fault::Overshoot | Fault::Smoothness) => self.violations += 1,
        }
        self.iteration += 1;
        if self.iteration - self.first_iteration >= settings.max_iterations {
            let last = rejected.map_or(String::new(), |fault| format!("; in the last, {fault}"));
            self.end
                .get_or_insert(format!("reached the limit of {} iterations{last}", settings.max_iterations));
        }
    }
}

/// The most that a cell's highest modes may be, as a share of its values.
pub fn ripple_limit(degree: usize, settings: &Settings) -> f64 {
    settings.smoothness_limit * 0.5 * MODE_DECAY.powi(degree as i32)
}

fn longest_step(settings: &Settings) -> f64 {
    settings.zeta.unwrap_or(if settings.lambda1.is_some() { UNIFORM_STEP } else { LOCAL_STEP })
}
