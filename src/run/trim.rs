//! Turns the wind, on one mesh, until a coefficient has its value.

use super::derivatives;
use super::round::Task;
use crate::Result;
use crate::case::{Bound, Case};
use crate::estimate::tangent::{Derivatives, Tangent};
use crate::measure::Estimate;
use crate::problem::setup::Setup;
use crate::problem::{Problem, Trim};
use crate::simulation::{Checkpoint, Observer, Outcome, Start, Status};
use crate::solver::homotopy::{Homotopy, Regularized};
use crate::solver::schedule::Schedule;

/// The most passes on a mesh, and the most degrees in one.
const MOST_PASSES: usize = 8;
const LONGEST_TURN: f64 = 3.0;
/// The slope's error only slows the passes.
const PRECISION: f64 = 0.05;

/// A solve, and the case at the angle that it ended on.
pub struct Trimmed {
    pub outcome: Outcome,
    pub case: Case,
    pub bound: Bound,
}

impl Task<'_> {
    /// The case with its wind turned by some degrees.
    fn turned(&self, case: &Case, degrees: f64) -> Result<(Case, Bound)> {
        let case = case.with(&[case.setting("aoa", case.number("aoa")? + degrees)])?;
        let bound = derivatives::bound_like(&case, self.model)?;
        Ok((case, bound))
    }

    fn slopes(&self, case: &Case, problem: &Problem, flow: &Regularized) -> Result<Option<Derivatives>> {
        let setup = Setup::new(&self.model.mesh, problem);
        let Some(mut tangent) = Tangent::new(&setup, flow, &|| self.monitor.interrupted()) else {
            return Ok(None);
        };
        tangent.followings = 0;
        let mut found = derivatives::by_number(&mut tangent, case, self.model, "aoa", PRECISION)?;
        // Where the viscosity's response has not settled, or outweighs the flow's, the slope is safer without it.
        for ((value, response), unsettled) in
            found.values.iter_mut().zip(&found.response).zip(&found.unsettled)
        {
            if response.abs() + unsettled.abs() > 0.5 * (*value - response).abs() {
                *value -= response;
            }
        }
        Ok(Some(found))
    }

    pub(super) fn solve_trimmed(&self, start: Start, observer: &dyn Observer) -> Result<Trimmed> {
        let (mesh, first) = (&*self.model.mesh, &self.model.bound.problem);
        let Some(trim @ Trim { goal, .. }) = first.trim else {
            let outcome = super::team::solve(self.case, mesh, first, start, observer)?;
            return Ok(Trimmed { outcome, case: self.case.clone(), bound: self.model.bound.clone() });
        };
        let angle = first.law.gas_flow().map(|euler| euler.freestream.aoa);
        let (mut case, mut bound) =
            self.turned(self.case, self.angle.zip(angle).map_or(0.0, |(last, own)| last - own))?;
        let (mut outcome, mut slopes) =
            (super::team::solve(&case, mesh, &bound.problem, start, observer)?, None);
        let mut hoped = f64::INFINITY;
        for pass in 1..=MOST_PASSES {
            let (Some((iterate, _)), Some(flow), Status::Converged) =
                (&outcome.result, &outcome.flow, &outcome.status)
            else {
                break;
            };
            let miss = bound.problem.trim_miss(iterate.record.forces.values());
            if miss.is_some() || slopes.is_none() {
                slopes = self.slopes(&case, &bound.problem, flow)?;
            }
            let Some(miss) = miss else { break };
            let turn = slopes.as_ref().map(|own| -miss / own.values[goal]).filter(|turn| turn.is_finite());
            let (whole, is_stuck) = (turn.unwrap_or(0.0), miss.abs() > hoped);
            let turn = whole.clamp(-LONGEST_TURN, LONGEST_TURN);
            // A turn that gains under a third of what its slope promised has met a stall.
            hoped = miss.abs() * (1.0 - (turn / whole).max(0.0) / 3.0);
            (case, bound) = self.turned(&case, turn)?;
            // The last pass gets its estimate wherever it ends.
            bound.problem.trim.take_if(|_| pass == MOST_PASSES || is_stuck);
            let schedule = Schedule::new(outcome.history.len(), &bound.problem.homotopy);
            let checkpoint = Checkpoint {
                history: outcome.history.clone(),
                homotopy: Homotopy { base: flow.clone(), fallback: None, held: Vec::new(), schedule },
                carried_over: true,
                back_pressure: iterate.solution.back_pressure,
            };
            let next = super::team::solve(&case, mesh, &bound.problem, Start::Resume(&checkpoint), observer)?;
            let before = std::mem::replace(&mut outcome, next);
            outcome.phases.extend(before.phases);
            outcome.linear_iterations += before.linear_iterations;
        }
        if let Some((estimate, slopes)) =
            outcome.result.as_mut().and_then(|own| own.1.estimate.as_mut()).zip(slopes)
        {
            let reason = widen(estimate, trim, &slopes.values, &bound.problem);
            outcome.no_answer = outcome.no_answer.take().or(reason);
        }
        bound.problem.trim = Some(trim);
        Ok(Trimmed { outcome, case, bound })
    }
}

/// The trimmed goal's error and its miss make the angle uncertain, and with it every other goal. Gives why there is no
/// trim, if there is none.
fn widen(
    estimate: &mut Estimate,
    Trim { goal, target }: Trim,
    slopes: &[f64],
    problem: &Problem,
) -> Option<String> {
    let own = &mut estimate.goals[goal];
    let (value, miss) = (own.value, (own.value - target).abs());
    let is_missed = miss > own.parts.total().max(own.allowance.unwrap_or(0.0));
    own.parts.discretization += miss;
    let parts = own.parts;
    for (_, (other, slope)) in estimate.goals.iter_mut().zip(slopes).enumerate().filter(|own| own.0 != goal) {
        other.parts.add_scaled((slope / slopes[goal]).abs().min(f64::MAX.sqrt()), parts);
    }
    let name = &problem.goals[goal].name;
    is_missed.then(|| {
        format!("no angle of attack was found that gives {name} = {target}; the last gave {value:.4}")
    })
}
