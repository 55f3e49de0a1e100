//! Counts the homotopy's iterations, holds each to the constraints, and says when it has ended.

use super::continuation::{LONGEST_STEP, StepControl};
use crate::viscosity::Settings;
use crate::viscosity::constraints::{ConstraintRatio, Fault, ripple_limit};
use crate::viscosity::quality::{CellQuality, Quality};
use crate::viscosity::sensor::SMOOTHING;

/// The paper's σ is compared with its least earlier value, or with this if that is smaller.
const SMOOTH_SIGMA: f64 = 1e-3;
/// The paper's ζ, for a viscosity that is the same along all shocks.
const UNIFORM_STEP: f64 = 0.8;

#[derive(Clone, Debug)]
pub struct Schedule {
    /// The smoothing length of the next iteration.
    pub lambda2: f64,
    /// Its factor is ζ.
    pub step: StepControl,
    /// How many iterations there have been, and how many of those before this homotopy.
    pub iteration: usize,
    pub first_iteration: usize,
    /// The last accepted iteration.
    pub accepted: Option<usize>,
    pub least_sigma: Option<f64>,
    /// Why the homotopy has ended, once it has.
    pub end: Option<String>,
}

impl Schedule {
    pub fn new(iteration: usize, settings: &Settings) -> Self {
        Schedule {
            lambda2: settings.lambda2.unwrap_or(SMOOTHING),
            step: StepControl::new(longest_step(settings)),
            iteration,
            first_iteration: iteration,
            accepted: None,
            least_sigma: None,
            end: None,
        }
    }

    pub fn smoothness_ratio(&self, quality: &Quality) -> f64 {
        quality.sigma() / self.least_sigma.unwrap_or(quality.sigma()).max(SMOOTH_SIGMA)
    }

    /// A cell's tightest constraint.
    pub fn tightest(&self, cell: &CellQuality, degree: usize, settings: &Settings) -> ConstraintRatio {
        let smoothness = match (settings.lambda1, self.least_sigma) {
            (None, _) => cell.smoothness / ripple_limit(degree, settings),
            (Some(_), Some(least)) if cell.in_shock_region => {
                cell.smoothness / (settings.smoothness_limit * least.max(SMOOTH_SIGMA))
            }
            (Some(_), _) => 0.0,
        };
        match cell.is_positive() {
            true => ConstraintRatio::of(cell, smoothness),
            false => ConstraintRatio::broken(Fault::Positivity),
        }
    }

    /// Counts an iteration.
    pub fn record(&mut self, rejected: Option<Fault>, sigma: f64, settings: &Settings) {
        match rejected {
            None => {
                self.accepted = Some(self.iteration);
                self.least_sigma = Some(self.least_sigma.map_or(sigma, |least| least.min(sigma)));
                self.step.succeed(longest_step(settings));
                if settings.lambda2.is_some() {
                    self.lambda2 = 1.0 + self.step.factor * (self.lambda2 - 1.0);
                }
            }
            // The paper's homotopy ends at the first violation.
            Some(fault) if !self.step.fail() || (settings.lambda1.is_some() && self.accepted.is_some()) => {
                self.end = Some(format!("{fault} at iteration {}", self.iteration))
            }
            Some(_) => {}
        }
        self.iteration += 1;
        if self.iteration - self.first_iteration >= settings.max_iterations {
            let last = rejected.map_or(String::new(), |fault| format!("; in the last, {fault}"));
            self.end
                .get_or_insert(format!("reached the limit of {} iterations{last}", settings.max_iterations));
        }
    }

    /// Whether the iteration before was accepted.
    pub fn is_on_track(&self) -> bool {
        self.accepted.is_some_and(|last| last + 1 == self.iteration)
    }

    /// The factor on the viscosity. With nothing to go back to, the way to a solution is more of it.
    pub fn factor(&self) -> f64 {
        match (self.accepted, self.step.failures) {
            (None, failures @ 1..) => 2f64.powi(failures as i32 - 1),
            _ => self.step.factor,
        }
    }
}

fn longest_step(settings: &Settings) -> f64 {
    settings.zeta.unwrap_or(if settings.lambda1.is_some() { UNIFORM_STEP } else { LONGEST_STEP })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_violation_ends_only_the_papers_homotopy() {
        let after_violation = |lambda1| {
            let settings = Settings { lambda1, ..Settings::default() };
            let mut schedule = Schedule::new(0, &settings);
            schedule.record(None, 0.01, &settings);
            schedule.record(Some(Fault::Smoothness), 0.1, &settings);
            schedule.end
        };
        assert_eq!(after_violation(None), None);
        assert_eq!(after_violation(Some(0.04)).unwrap(), "smoothness limit exceeded at iteration 1");
    }

    #[test]
    fn newtons_failures_halve_the_step_and_then_end_the_homotopy() {
        let settings = Settings { zeta: Some(0.25), ..Settings::default() };
        let mut schedule = Schedule::new(0, &settings);
        schedule.record(Some(Fault::Newton), 0.0, &settings);
        assert_eq!((schedule.step.factor, &schedule.end), (0.5, &None));
        (0..3).for_each(|_| schedule.record(Some(Fault::Newton), 0.0, &settings));
        assert!(schedule.end.unwrap().contains("Newton"));
    }
}
