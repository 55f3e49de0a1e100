//! Takes a solve from its start, through the homotopy, to its outcome.

use super::intake;
use super::{Checkpoint, Iterate, Observer, Outcome, Start, Status};
use crate::Error;
use crate::estimate::next_degree::NextDegree;
use crate::hdg::system::System;
use crate::measure::{Record, Tightest, diagnose, inflow};
use crate::problem::setup::Setup;
use crate::solver::homotopy::{Attempt, Homotopy, Regularized, Stepper};
use crate::solver::newton::{Failure, Monitor, Newton, Work};
use crate::solver::schedule::Schedule;
use crate::solver::start::Started;
use crate::solver::tracking::Tracker;
use crate::solver::{Solution, back_pressure, start};
use crate::viscosity::constraints::{ConstraintRatio, Fault};
use crate::viscosity::quality::Quality;
use crate::viscosity::regularizer::Regularizer;
use crate::{estimate, measure};
use std::time::Instant;

pub struct Driver<'a> {
    pub setup: &'a Setup<'a>,
    pub observer: &'a dyn Observer,
}

impl Monitor for Driver<'_> {
    fn interrupted(&self) -> bool {
        self.observer.interrupted()
    }

    fn step(&self, change: f64) {
        self.observer.newton_step(change);
    }
}

/// The iterate that a solve ends on, and why.
struct Ending {
    /// Its flow before any limiter, which is what solves the equations.
    flow: Regularized,
    record: Record,
    reason: String,
    back_pressure: f64,
}

/// When an iteration began, and the Newton steps before it.
struct Lap {
    clock: Instant,
    steps: usize,
}

impl Driver<'_> {
    pub fn run(&self, start: Start, clock: Instant) -> Outcome {
        let mut system = self.setup.system(self.setup.problem.order);
        let mut outcome = Outcome {
            status: Status::Interrupted,
            stop_reason: "interrupted".into(),
            result: None,
            flow: None,
            history: Vec::new(),
            warnings: Vec::new(),
            no_answer: None,
            is_undetermined: false,
            newton_steps: 0,
            linear_iterations: 0,
            phases: vec![("setup", clock.elapsed().as_secs_f64())],
        };
        let (clock, mut newton) = (Instant::now(), Newton::new(&self.setup.plan, &system, self));
        let problem = &self.setup.problem;
        let mut stepper = Stepper {
            system: &mut system,
            newton: &mut newton,
            tracker: Tracker::new(Regularizer::new(&problem.homotopy, self.setup.safe_ratio(1))),
            previous_error: problem.previous_error,
            goal_tolerance: problem.tolerance,
            is_rough: problem.is_rough,
        };
        let ending = self.descend(&mut stepper, start, &mut outcome.history);
        let spillage = (ending.as_ref().filter(|ending| ending.back_pressure == 1.0))
            .and_then(|ending| intake::spillage(self.setup, &mut system, &mut newton, &ending.flow));
        let Work { factor_seconds, solve_seconds, iterations, .. } = newton.work;
        outcome.linear_iterations = iterations;
        let rest = clock.elapsed().as_secs_f64() - factor_seconds - solve_seconds;
        outcome.phases.extend([
            ("factorization", factor_seconds),
            ("residuals_and_solves", solve_seconds),
            ("viscosity", rest),
        ]);
        outcome.newton_steps = outcome.history.iter().map(|record| record.newton_steps).sum();
        drop(newton);
        if let Some(ending) = ending {
            self.conclude(system, ending, &mut outcome);
            outcome.warnings.extend(spillage);
        }
        outcome
    }

    /// Runs the homotopy to its end, and again from the freestream if another solution proves useless.
    /// `None` if it was interrupted.
    fn descend(&self, stepper: &mut Stepper, start: Start, history: &mut Vec<Record>) -> Option<Ending> {
        let mut lap = Lap { clock: Instant::now(), steps: stepper.newton.work.steps };
        let (mut state, mut last) = self.begin(stepper, start, history, &mut lap)?;
        history.clone_from(&state.history);
        stepper.system.set_conditions(&back_pressure::conditions(self.setup, state.back_pressure));
        while state.homotopy.schedule.end.is_none() {
            let attempt = stepper.iterate(&mut state.homotopy)?;
            last = Some(self.publish(stepper, attempt, &mut state, &mut lap));
            history.clone_from(&state.history);
        }
        let reason = state.homotopy.schedule.end.clone()?;
        let (flow, iteration) = match (state.homotopy.into_accepted(), last) {
            (Some(accepted), _) => accepted,
            (None, Some(last)) if !state.carried_over => (last, history.len() - 1),
            (None, _) => return self.descend(stepper, Start::Freestream, history),
        };
        Some(Ending { flow, record: history[iteration].clone(), reason, back_pressure: state.back_pressure })
    }

    /// The state before the first iteration. A start that fails is shown as an iteration, which ends the homotopy.
    fn begin(
        &self,
        stepper: &mut Stepper,
        start: Start,
        history: &[Record],
        lap: &mut Lap,
    ) -> Option<(Checkpoint, Option<Regularized>)> {
        let is_of_our_law = |solution: &Solution| solution.law.kind().name == stepper.system.law.kind().name;
        let (Started { flow, back_pressure, result, work }, carried_over) = match start {
            Start::Resume(checkpoint) if self.can_resume(checkpoint) => {
                return Some((checkpoint.clone(), None));
            }
            Start::From { mesh, solution } if is_of_our_law(solution) => {
                (start::from_solution(self.setup, self, stepper.system, mesh, solution), true)
            }
            Start::Neighbour { mesh, solution } if is_of_our_law(solution) => {
                (start::from_neighbour(self.setup, self, mesh, solution), false)
            }
            _ => (start::from_uniform_flow(self.setup, self), false),
        };
        stepper.newton.work.add(work);
        let mut state = Checkpoint {
            history: history.to_vec(),
            homotopy: Homotopy {
                base: flow,
                fallback: None,
                held: Vec::new(),
                schedule: Schedule::new(history.len(), &self.setup.problem.homotopy),
            },
            carried_over,
            back_pressure,
        };
        let failed = match result {
            Ok(()) => return Some((state, None)),
            Err(Failure::Interrupted) => return None,
            Err(Failure::Diverged) => state.homotopy.base.clone(),
        };
        state.homotopy.schedule.end = Some("Newton's method did not converge from a uniform flow".into());
        let (quality, tightest) =
            (self.quality(stepper.system, &failed), (ConstraintRatio::broken(Fault::Newton), 0));
        let attempt = Attempt {
            flow: failed,
            quality,
            lambda2: 1.0,
            smoothness_ratio: 1.0,
            tightest,
            rejected: Some(Fault::Newton),
        };
        let flow = self.publish(stepper, attempt, &mut state, lap);
        Some((state, Some(flow)))
    }

    fn can_resume(&self, checkpoint: &Checkpoint) -> bool {
        let field = &checkpoint.homotopy.base.unknowns.cells;
        (field.degree, field.components) == (self.setup.problem.order, self.setup.scales.law.components())
    }

    /// Also gives the system the flow's viscosity.
    fn quality(&self, system: &mut System, flow: &Regularized) -> Quality {
        flow.viscosity.apply(system);
        Quality::new(system, &flow.unknowns.cells, &flow.viscosity, &self.setup.problem.homotopy)
    }

    /// What is shown of a flow, and the quality of that if a limiter has changed it.
    fn solution(
        &self,
        system: &System,
        mut flow: Regularized,
        quality: &Quality,
    ) -> (Solution, Option<Quality>) {
        let limited = quality.limited(system, &flow.unknowns.cells).map(|field| {
            flow.unknowns.cells = field;
            Quality::new(system, &flow.unknowns.cells, &flow.viscosity, &self.setup.problem.homotopy)
        });
        (Solution::new(self.setup.scales.law.clone(), flow, quality), limited)
    }

    /// Measures an iteration, adds it to the history and shows it to the observer. Gives its flow back.
    fn publish(
        &self,
        stepper: &Stepper,
        attempt: Attempt,
        state: &mut Checkpoint,
        lap: &mut Lap,
    ) -> Regularized {
        let Attempt { flow, quality, lambda2, smoothness_ratio, tightest: (ratio, cell), rejected } = attempt;
        let (system, problem) = (&*stepper.system, self.setup.problem);
        let (solution, limited) = self.solution(system, flow.clone(), &quality);
        let (overshoot, quality) = (quality.largest(|cell| cell.overshoot), limited.unwrap_or(quality));
        let (steps, position) = (stepper.newton.work.steps, self.setup.mesh.centre(cell));
        let record = Record {
            iteration: state.history.len(),
            lambda2,
            smoothness_ratio,
            overshoot,
            newton_steps: steps - lap.steps,
            residual: measure::residual_norm(system, &flow.unknowns),
            seconds: lap.clock.elapsed().as_secs_f64(),
            rejected: rejected.map(|fault| fault.to_string()),
            tightest: Some(Tightest {
                constraint: ratio.constraint.name().into(),
                share: ratio.share,
                position: self.setup.mesh.coordinates(position),
            }),
            ..Record::new(system, problem, &flow, &quality)
        };
        state.history.push(record.clone());
        self.observer.iteration(&Iterate { record, solution }, state);
        *lap = Lap { clock: Instant::now(), steps };
        flow
    }

    fn conclude(&self, mut system: System, ending: Ending, outcome: &mut Outcome) {
        let Ending { flow, record, reason, back_pressure } = ending;
        let (problem, flow, quality) = (self.setup.problem, &flow, self.quality(&mut system, &flow));
        let mut iterate = Iterate { record, solution: self.solution(&system, flow.clone(), &quality).0 };
        iterate.solution.back_pressure = back_pressure;
        let mut measures = measure::measures(&system, problem, &flow.unknowns);
        let touching = inflow::touching_shock(&system, problem, &flow.unknowns);
        let held = touching.filter(|leak| leak.holds_the_shock(&system, &flow.unknowns));
        let mut failure = diagnose::broken_boundary(&system, problem, &flow.unknowns, held)
            .or_else(|| diagnose::out_of_range(&system, &flow.unknowns));
        if iterate.record.rejected.is_some() {
            let suspect =
                failure.map_or(String::new(), |error| format!("; in the last iterate {}", error.cause));
            let fix = "look at the last iterate for where it goes wrong; check the boundary types, refine the mesh there, or lower the order";
            failure = Some(Error::new(format!("no acceptable solution: {reason}{suspect}"), fix));
        }
        outcome.warnings = diagnose::outflow_warnings(&system, problem, &flow.unknowns);
        let tail = touching.filter(|_| held.is_none());
        outcome.warnings.extend(tail.map(|leak| diagnose::inflow_warning(self.setup.mesh, leak)));
        outcome.warnings.extend(diagnose::model_warnings(self.setup.mesh, problem));
        let no_answer = diagnose::no_answer(&system, problem, &flow.unknowns)
            .or_else(|| measure::stall::stall(self.setup.mesh, problem, &measures.surface));
        // A wake reaches the whole of a subsonic flow. Behind a supersonic body, the estimate has a part for the base.
        outcome.is_undetermined =
            no_answer.is_some() && system.law.gas_flow().is_some_and(|euler| euler.freestream.is_subsonic());
        outcome.no_answer =
            no_answer.or_else(|| diagnose::unsteadiness(&outcome.history).filter(|_| failure.is_none()));
        if back_pressure < 1.0 {
            (outcome.no_answer, outcome.is_undetermined) =
                (Some(intake::unstart(self.setup, back_pressure)), true);
        }
        let terms = estimate::terms(&system, problem, &flow.unknowns);
        let allowances: Vec<_> =
            problem.goals.iter().map(|goal| goal.allowance(&system, problem, &flow.unknowns)).collect();
        // A flow that is not trimmed yet will be solved again.
        if failure.is_none() && problem.trim_miss(iterate.record.forces.values()).is_none() {
            let clock = Instant::now();
            let mut finer = self.setup.system(problem.order + 1);
            finer.set_conditions(&back_pressure::conditions(self.setup, back_pressure));
            let mut next = NextDegree::new(&self.setup.plan, self, &system);
            match estimate::estimate(
                &mut finer,
                &mut next,
                problem,
                &mut iterate.solution,
                &terms,
                &allowances,
            ) {
                Ok(estimate) => measures.estimate = Some(estimate),
                Err(Failure::Interrupted) => return,
                Err(Failure::Diverged) => {
                    failure = Some(Error::new(
                        "the equations are singular at this solution",
                        "check that the boundary types determine the flow",
                    ));
                }
            }
            outcome.newton_steps += next.work.steps;
            outcome.linear_iterations += next.work.iterations;
            outcome.phases.push(("error_estimate", clock.elapsed().as_secs_f64()));
        }
        outcome.stop_reason = failure.as_ref().map_or(reason, |error| error.cause.clone());
        outcome.status = failure.map_or(Status::Converged, Status::Failed);
        (outcome.result, outcome.flow) = (Some((iterate, measures)), Some(flow.clone()));
    }
}
