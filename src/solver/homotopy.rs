//! Lowers the viscosity step by step to what the flow asks for, and ends where the two agree.
//!
//! Each step takes ε ← max(Φ(u), ζε − a little). The last solves ε = Φ(u) with the flow, and so forgets the way there.
//! Only cells in which Newton's method got stuck keep more.

use super::anderson::Anderson;
use super::continuation::MOST_FAILURES;
use super::newton::{Failure, Newton, Pace};
use super::schedule::Schedule;
use super::tracking::Tracker;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::linear::REDUCTION;
use crate::viscosity::Variant;
use crate::viscosity::constraints::{ConstraintRatio, Fault};
use crate::viscosity::field::Viscosity;
use crate::viscosity::quality::Quality;
use crate::viscosity::sensor::{Reading, even_out};

/// The largest correction in any cell at which Newton's method stops, without artificial viscosity and with it.
/// Thin wall layers leave fewer digits, and in 3D each digit is dear.
const INVISCID_TOLERANCE: f64 = 1e-11;
const LAMINAR_TOLERANCE: f64 = 1e-7;
const VISCOUS_TOLERANCE: f64 = 1e-4;
/// The same for a flow that only leads to a better one.
pub const ROUGHLY: f64 = 3e-3;
/// The steps of one solve from a good guess.
pub const MOST_STEPS: usize = 30;
/// Each step takes off this share of the safe viscosity besides.
const LITTLE: f64 = 0.01;
/// The [`mismatch`] at which the last step comes, and that at which it ends, if it does in so many passes. A tight
/// tolerance goes on to its own root.
const NEARLY_FADED: f64 = 0.5;
const AGREED: f64 = 0.01;
const MOST_PASSES: usize = 15;
/// The share of Newton's tolerance that the last pass aims for.
const POLISH: f64 = 0.03;

/// A flow, and the viscosity that it was solved with.
#[derive(Clone, Debug)]
pub struct Regularized {
    pub unknowns: Unknowns,
    pub viscosity: Viscosity,
}

/// The whole state of a homotopy between two iterations.
#[derive(Clone, Debug)]
pub struct Homotopy {
    /// What the next iteration starts from.
    pub base: Regularized,
    /// The last accepted iterate, if that is not the base.
    pub fallback: Option<Regularized>,
    /// The [`Tracker::held`] viscosity of the iterations that began from an accepted one.
    pub held: Vec<f64>,
    pub schedule: Schedule,
}

/// One iteration.
pub struct Attempt {
    pub flow: Regularized,
    pub quality: Quality,
    pub lambda2: f64,
    pub smoothness_ratio: f64,
    /// The largest ratio, and its cell.
    pub tightest: (ConstraintRatio, usize),
    pub rejected: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Passing,
    Last,
    /// The last, but the viscosity and the flow do not quite agree.
    Unsettled,
}

/// What carries a homotopy forward on one mesh.
pub struct Stepper<'a, 'b> {
    pub system: &'b mut System<'a>,
    pub newton: &'b mut Newton<'a>,
    pub tracker: Tracker<'a>,
    /// See [`Problem::previous_error`](crate::problem::Problem::previous_error).
    pub previous_error: f64,
    pub goal_tolerance: f64,
    pub is_rough: bool,
}

impl Stepper<'_, '_> {
    /// Runs the next iteration, and leaves the system with its viscosity. `None` if it was interrupted.
    pub fn iterate(&mut self, state: &mut Homotopy) -> Option<Attempt> {
        let (settings, schedule) = (self.tracker.regularizer.settings, &state.schedule);
        let mut flow = state.base.clone();
        let solved = self.advance(state, &mut flow);
        if solved == Err(Failure::Interrupted) {
            return None;
        }
        let quality = Quality::new(self.system, &flow.unknowns.cells, &flow.viscosity, settings);
        let tightest = if solved.is_ok() { self.tightest(schedule, &quality) } else { self.unsettled() };
        let is_binding = matches!(tightest.0.constraint, Fault::Newton | Fault::Positivity)
            || (settings.lambda1.is_some() && schedule.accepted.is_some() && !flow.viscosity.is_zero());
        let rejected = (is_binding && tightest.0.share > 1.0).then_some(tightest.0.constraint);
        let (lambda2, smoothness_ratio) = (schedule.lambda2, schedule.smoothness_ratio(&quality));
        if schedule.accepted.is_some() {
            state.held = std::mem::take(&mut self.tracker.held);
        }
        if solved.is_ok() {
            let earlier = std::mem::replace(&mut state.base, flow.clone());
            let was_accepted = state.schedule.accepted.map(|_| earlier);
            state.fallback = rejected.and(state.fallback.take().or(was_accepted));
        }
        if rejected.is_none() && settings.lambda1.is_none() {
            let reading = flow.viscosity.is_zero().then(|| Reading::new(self.system, &flow.unknowns));
            if reading.is_some_and(|reading| self.wanted(state, &flow.unknowns, &reading).is_zero()) {
                state.schedule.end = Some("the flow is smooth without viscosity".into());
            } else if let Ok(step @ (Step::Last | Step::Unsettled)) = solved {
                let limit = if step == Step::Last && state.held.is_empty() {
                    "the cells allow"
                } else {
                    "the cells and Newton's method allow"
                };
                state.schedule.end = Some(format!("the viscosity is as low as {limit}"));
            }
        }
        if let Some(fault) = rejected.filter(|_| state.has_one_try(&flow.viscosity)) {
            state.schedule.end = Some(format!("{fault} at iteration {}", state.schedule.iteration));
        }
        state.schedule.record(rejected, quality.sigma(), settings);
        Some(Attempt { flow, quality, lambda2, smoothness_ratio, tightest, rejected })
    }

    /// Takes the base to the next viscosity.
    fn advance(&mut self, state: &Homotopy, flow: &mut Regularized) -> Result<Step, Failure> {
        let (mesh, settings) = (self.system.space.mesh, self.tracker.regularizer.settings);
        flow.viscosity.apply(self.system);
        let reading = Reading::new(self.system, &flow.unknowns);
        let (mut wanted, faded) = (self.wanted(state, &flow.unknowns, &reading), self.faded(state, &reading));
        let (widths, may_end) =
            (reading.widths_at_nodes(mesh), settings.lambda1.is_none() && state.schedule.accepted.is_some());
        wanted.raise_to(&state.held);
        flow.viscosity = wanted.clone();
        flow.viscosity.raise_to(&faded);
        let is_last = may_end && mismatch(&flow.viscosity, &wanted, &widths) < NEARLY_FADED;
        // After a failure the last step may have been too far, so it then keeps what has not faded.
        let forgets = state.schedule.is_on_track();
        if is_last && forgets {
            flow.viscosity = wanted;
        } else if settings.lambda1.is_none() {
            flow.viscosity.lambda1 = reading.typical(mesh, &flow.viscosity.values);
        }
        self.tracker.held.clone_from(&state.held);
        let is_passing = !is_last && settings.lambda1.is_none() && !flow.viscosity.is_zero();
        let tolerance = if is_passing || self.is_rough { ROUGHLY } else { self.tolerance(&flow.viscosity) };
        let tries = if state.has_one_try(&flow.viscosity) { MOST_FAILURES } else { 1 };
        self.solve(state, flow, Pace::newton(tolerance, tries * MOST_STEPS))?;
        if is_last {
            let agrees = self.is_rough || self.couple(state, flow, if forgets { &[] } else { &faded })?;
            return Ok(if agrees && forgets { Step::Last } else { Step::Unsettled });
        } else if settings.variant == Variant::Coupled {
            self.couple(state, flow, &faded)?;
        }
        Ok(Step::Passing)
    }

    fn tightest(&self, schedule: &Schedule, quality: &Quality) -> (ConstraintRatio, usize) {
        let ratio = |cell: usize| {
            schedule.tightest(
                &quality.cells[cell],
                self.system.space.degree,
                self.tracker.regularizer.settings,
            )
        };
        let rank =
            |cell: usize| if quality.cells[cell].is_positive() { ratio(cell).share } else { f64::INFINITY };
        let cell = (0..quality.cells.len()).max_by(|&a, &b| rank(a).total_cmp(&rank(b))).unwrap_or(0);
        (ratio(cell), cell)
    }

    /// Where Newton's method kept moving the flow.
    fn unsettled(&self) -> (ConstraintRatio, usize) {
        let changes = &self.newton.last_changes;
        let cell = (0..changes.len()).max_by(|&a, &b| changes[a].total_cmp(&changes[b])).unwrap_or(0);
        (ConstraintRatio::broken(Fault::Newton), cell)
    }

    /// Φ(u), or the paper's viscosity for the next λ₁.
    fn wanted(&mut self, state: &Homotopy, unknowns: &Unknowns, reading: &Reading) -> Viscosity {
        let Schedule { lambda2, accepted, step, .. } = state.schedule;
        let lambda1 = match (self.tracker.regularizer.settings.lambda1, accepted) {
            (None, _) => return self.tracker.regularizer.wanted(self.system, unknowns, reading, lambda2),
            (Some(first), None) => first * 2f64.powi(step.failures as i32),
            (Some(_), Some(_)) => step.factor * state.base.viscosity.lambda1,
        };
        self.tracker.regularizer.sensor.uniform(self.system, reading, lambda1, lambda2)
    }

    /// What is left of the base's viscosity. An inviscid flow with no shock is first tried with none.
    fn faded(&self, Homotopy { base, schedule, .. }: &Homotopy, reading: &Reading) -> Vec<f64> {
        let is_smooth =
            !reading.has_shock() && !self.system.law.is_diffusive() && schedule.step.failures == 0;
        let factor = if is_smooth || self.tracker.regularizer.settings.lambda1.is_some() {
            0.0
        } else {
            schedule.factor()
        };
        let (widths, little) = (
            reading.widths_at_nodes(self.system.space.mesh),
            LITTLE * self.tracker.regularizer.safe_ratio(self.system),
        );
        let fade = |(now, width): (&f64, f64)| factor * now - little * width;
        let mut faded: Vec<f64> = base.viscosity.values.iter().zip(widths).map(fade).collect();
        even_out(self.system, &mut faded);
        faded
    }

    fn tolerance(&self, viscosity: &Viscosity) -> f64 {
        match (viscosity.is_zero(), self.system.law.is_diffusive()) {
            (true, _) if self.system.law.dimension() == 3 => {
                (REDUCTION * self.previous_error).clamp(LAMINAR_TOLERANCE, VISCOUS_TOLERANCE)
            }
            (true, false) => INVISCID_TOLERANCE,
            (true, true) => LAMINAR_TOLERANCE,
            (false, _) => self.previous_error.clamp(VISCOUS_TOLERANCE, ROUGHLY),
        }
    }

    /// While Newton's method moves the shocks far, the viscosity goes with them.
    fn solve(&mut self, state: &Homotopy, flow: &mut Regularized, pace: Pace) -> Result<(), Failure> {
        if self.tracker.regularizer.settings.lambda1.is_some() || flow.viscosity.is_zero() {
            flow.viscosity.apply(self.system);
            return self.newton.solve(self.system, &mut flow.unknowns, pace, &mut |_, _, _| {});
        }
        self.tracker.solve(self.system, self.newton, flow, pace, state.schedule.lambda2)
    }

    /// Solves for the viscosity and the flow in turn, and says whether they came to agree. It stays above the `least`.
    fn couple(&mut self, state: &Homotopy, flow: &mut Regularized, least: &[f64]) -> Result<bool, Failure> {
        let mut agrees = false;
        let (mut anderson, last_step) = (Anderson::default(), self.newton.work.steps + MOST_STEPS / 2);
        for _ in 0..MOST_PASSES {
            let reading = Reading::new(self.system, &flow.unknowns);
            let (mut wanted, widths) = (
                self.wanted(state, &flow.unknowns, &reading),
                reading.widths_at_nodes(self.system.space.mesh),
            );
            wanted.raise_to(least);
            wanted.raise_to(&self.tracker.held);
            let left = mismatch(&flow.viscosity, &wanted, &widths);
            agrees = left < AGREED;
            if agrees && left < self.goal_tolerance.sqrt() {
                break;
            }
            let values = anderson.next(&flow.viscosity.values, &wanted.values, &widths);
            let viscosity =
                Viscosity { values: values.iter().map(|value| value.max(0.0)).collect(), ..wanted };
            let mut next = Regularized { unknowns: flow.unknowns.clone(), viscosity };
            next.viscosity.apply(self.system);
            let (tolerance, held) = (self.tolerance(&next.viscosity), self.tracker.held.clone());
            if !self.newton.catch_up(self.system, &mut next.unknowns, tolerance)? {
                let pace = Pace::newton(tolerance, last_step.saturating_sub(self.newton.work.steps));
                match self.solve(state, &mut next, pace) {
                    Err(Failure::Diverged) => break,
                    solved => solved?,
                }
            }
            *flow = next;
            if held != self.tracker.held {
                anderson = Anderson::default();
            }
        }
        flow.viscosity.apply(self.system);
        // Old factors converge only linearly, so they must go further to balance the fluxes as well as new ones.
        let tolerance = POLISH * self.tolerance(&flow.viscosity);
        self.newton.catch_up(self.system, &mut flow.unknowns, tolerance).map(|_| agrees)
    }
}

/// The root mean square of a viscosity's excess over the `wanted` one, as a share of that. Each is over the cells' widths.
fn mismatch(viscosity: &Viscosity, wanted: &Viscosity, widths: &[f64]) -> f64 {
    let nodes = || viscosity.values.iter().zip(&wanted.values).zip(widths);
    let excess: f64 = nodes().map(|((now, wanted), width)| ((now - wanted) / width).powi(2)).sum();
    let size: f64 = nodes().map(|((_, wanted), width)| (wanted / width).powi(2)).sum();
    (excess / size.max(f64::MIN_POSITIVE)).sqrt()
}

impl Homotopy {
    /// With nothing to go back to and no viscosity to raise, a second try would repeat the first. So that gets their steps.
    fn has_one_try(&self, viscosity: &Viscosity) -> bool {
        self.schedule.accepted.is_none() && self.base.viscosity.is_zero() && viscosity.is_zero()
    }

    /// The last accepted iterate and its number.
    pub fn into_accepted(self) -> Option<(Regularized, usize)> {
        self.schedule.accepted.map(|iteration| (self.fallback.unwrap_or(self.base), iteration))
    }
}
