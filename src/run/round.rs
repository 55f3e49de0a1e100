//! One round: a solve on one mesh, its files, and the script of the next mesh.

use super::derivatives::{self, Shapes};
use super::trim::Trimmed;
use super::writer::{self, Job, Recorder};
use super::{Event, Model, Monitor, Origin, catch_panic, on_threads, script, witness};
use crate::Result;
use crate::adapt::Found;
use crate::case::Case;
use crate::measure::Measures;
use crate::output::errors::LargestError;
use crate::output::files;
use crate::output::names::{CASE, RoundName};
use crate::output::restart::{self, Restart};
use crate::output::shocks::write_shocks;
use crate::output::si::Si;
use crate::output::summary::{Failure, Status, Summary};
use crate::output::tables::{self, ShockRow};
use crate::simulation::{self, Checkpoint, Outcome, Start};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Round {
    pub name: RoundName,
    /// Absolute.
    pub directory: PathBuf,
    pub summary: Summary,
    /// An earlier run left these results, from the same inputs.
    pub reused: bool,
    /// The next mesh, if this run planned it. A script read from a file could run commands.
    pub(super) plan: Option<script::Plan>,
}

/// A trial design gets its gradients once its error is within the tolerance, or from the second of these rounds on within the first.
const NEAR: (f64, usize) = (4.0, 2);

/// Everything that a round works from.
#[derive(Clone)]
pub struct Task<'a> {
    pub monitor: &'a dyn Monitor,
    pub case: &'a Case,
    pub model: &'a Model,
    pub successor: script::Successor<'a>,
    /// The rounds before this one.
    pub earlier: &'a [&'a Summary],
    /// The angle of attack that they were trimmed to.
    pub angle: Option<f64>,
    pub shapes: Option<&'a Shapes>,
    pub is_trial: bool,
    /// A solution to start from: that of the latest earlier round that has one, of a coarse mesh, or of a neighbour.
    pub ancestor: Option<(Origin, &'a Restart)>,
}

impl Task<'_> {
    /// Fills in the round's summary and writes all its other files. The error is a failed write.
    pub fn run(&self, round: &mut Round) -> Result<Option<Arc<Restart>>> {
        let (directory, Model { mesh, bound, .. }) = (round.directory.clone(), self.model);
        let summary = &mut round.summary;
        (summary.cells, summary.order) = (Some(mesh.cells.len()), Some(bound.problem.order));
        summary.tolerance = Some(bound.problem.tolerance);
        let repeat = self.case.to_yaml(Path::new(&summary.mesh_path), Some((mesh, bound)));
        files::write(&directory.join(CASE), repeat)?;

        // A checkpoint does not hold the angle that a trim had come to.
        let checkpoint =
            restart::read_checkpoint(&directory, mesh).ok().filter(|_| bound.problem.trim.is_none());
        let kept = checkpoint.as_ref().map_or(&[][..], |checkpoint| &checkpoint.history);
        writer::rewind(&directory, kept)?;
        summary.seconds += kept.iter().map(|record| record.seconds).sum::<f64>();
        let (origin, start) = self.start(checkpoint.as_ref());
        self.monitor.report(Event::Solving { name: &round.name, model: self.model, origin });

        // What the last round freed would count as taken, and in 3D that is much of the machine.
        if mesh.dimension() == 3 && !super::team::fits(self.case, mesh, &bound.problem) {
            super::memory::release();
        }
        let (recorder, queue) = Recorder::new(self.monitor);
        std::thread::scope(|scope| {
            // On the solver's pool the writer could wait for a solver that is waiting for the writer.
            let writing = scope.spawn(|| on_threads(1, || writer::serve(queue, &directory, self.model)));
            let finished = match self.solve_trimmed(start, &recorder) {
                Ok(Trimmed { outcome, case, bound }) => {
                    let model = Model { mesh: mesh.clone(), bound, notes: Vec::new(), reading_seconds: 0.0 };
                    Task { case: &case, model: &model, ..self.clone() }.finish(outcome, round, &recorder)
                }
                Err(error) => {
                    let error = error.in_file(Path::new(&round.summary.mesh));
                    round.summary.fail(Failure::Input, &error);
                    Ok(None)
                }
            };
            drop(recorder);
            let seconds = writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            round.summary.add_phase("output", seconds);
            finished
        })
    }

    /// Takes a solve's results into the summary and the writer, with their gradients and the next mesh.
    fn finish(
        &self,
        mut outcome: Outcome,
        round: &mut Round,
        recorder: &Recorder,
    ) -> Result<Option<Arc<Restart>>> {
        let (flow, Model { mesh, bound, .. }) = (outcome.flow.take(), self.model);
        if bound.problem.trim.is_some() {
            files::write(
                &round.directory.join(CASE),
                self.case.to_yaml(Path::new(&round.summary.mesh_path), Some((mesh, bound))),
            )?;
        }
        let Some((mut solved, measures)) = self.record(outcome, &mut round.summary) else { return Ok(None) };
        let summary = &mut round.summary;
        let near = if summary.round < NEAR.1 { 1.0 } else { NEAR.0 };
        let is_far = summary.overall_error() > near * bound.problem.tolerance
            && summary.round < self.case.align.rounds;
        if let Some(flow) =
            flow.filter(|_| bound.problem.has_gradients && solved.usable && !(self.is_trial && is_far))
        {
            let (&Task { monitor, case, model, shapes, is_trial, .. }, started) = (self, Instant::now());
            let before = self.earlier.iter().copied().rfind(|own| !own.gradients.is_empty());
            match (derivatives::Round { monitor, case, model, shapes, before, is_rough: is_trial || is_far })
                .add_gradients(&flow, summary)
            {
                Ok(true) => summary.add_phase("gradients", started.elapsed().as_secs_f64()),
                Ok(false) => (summary.status, solved.usable) = (Status::Interrupted, false),
                Err(error) => summary.fail(Failure::Input, &error),
            }
        }
        let mut shocks = Vec::new();
        let aligned = self.align(round, &mut solved, &mut shocks);
        let goals = bound.problem.goals.iter().zip(measures.estimate.into_iter().flat_map(|own| own.goals));
        let sensitivities = goals
            .filter(|(_, own)| !own.sensitivity.is_empty())
            .map(|(goal, own)| (goal.key(), own.sensitivity));
        let solved = Arc::new(solved);
        recorder.send(Job::Result(solved.clone(), measures.surface, sensitivities.collect(), shocks));
        aligned.map(|()| Some(solved))
    }

    fn start<'a>(&'a self, checkpoint: Option<&'a Checkpoint>) -> (Origin, Start<'a>) {
        match (checkpoint, self.ancestor) {
            (Some(checkpoint), _) => {
                (Origin::Checkpoint(checkpoint.history.len()), Start::Resume(checkpoint))
            }
            // Newton's method cannot move a shock far along a turbulent boundary layer.
            (None, Some((origin, from)))
                if origin == Origin::Neighbour
                    || origin == Origin::Design
                        && from.solution.law.is_turbulent()
                        && from.solution.shock_region.contains(&true) =>
            {
                (origin, Start::Neighbour { mesh: &from.mesh, solution: &from.solution })
            }
            (None, Some((origin, from))) => {
                (origin, Start::From { mesh: &from.mesh, solution: &from.solution })
            }
            (None, None) => (Origin::Freestream, Start::Freestream),
        }
    }

    fn record(&self, outcome: Outcome, summary: &mut Summary) -> Option<(Restart, Measures)> {
        let Outcome {
            status,
            stop_reason,
            result,
            flow: _,
            history,
            warnings,
            no_answer,
            is_undetermined,
            newton_steps,
            linear_iterations,
            phases,
        } = outcome;
        let (mesh, problem) = (&self.model.mesh, &self.model.bound.problem);
        (summary.stop_reason, summary.warnings) = (stop_reason, warnings);
        (summary.homotopy_iterations, summary.newton_steps) = (history.len(), newton_steps);
        summary.linear_iterations = linear_iterations;
        phases.into_iter().for_each(|(phase, seconds)| summary.add_phase(phase, seconds));
        match &status {
            simulation::Status::Converged => summary.status = Status::Converged,
            simulation::Status::Interrupted => summary.status = Status::Interrupted,
            simulation::Status::Failed(error) => summary.fail(Failure::Solve, error),
        }
        let (iterate, mut measures) = result?;
        let doubt = measures.estimate.as_mut().and_then(|own| witness::confirm(own, problem, self.earlier));
        let doubt =
            is_undetermined.then(|| "the flow has no steady or no unique answer".to_owned()).or(doubt);
        summary.set_result(mesh, problem, &*iterate.solution.law, &iterate.record, &measures);
        summary.si = Si::new(summary, &self.model.bound);
        let is_within = summary.overall_error() <= problem.tolerance;
        (summary.tolerance_met, summary.unconfirmed) =
            (is_within && doubt.is_none(), doubt.filter(|_| is_within));
        summary.warnings.extend(self.model.bound.flight.warning.iter().chain(&no_answer).cloned());
        summary.warnings.extend(summary.out_of_reach.clone());
        (summary.no_answer, summary.largest_error) = (no_answer, LargestError::of(mesh, &iterate.solution));
        let usable = summary.is_converged();
        Some((Restart { mesh: mesh.clone(), solution: iterate.solution, usable, history }, measures))
    }

    /// Finds the features of a converged solve, gives it the next mesh's metric, and writes that mesh's script.
    fn align(&self, round: &mut Round, solved: &mut Restart, rows: &mut Vec<ShockRow>) -> Result<()> {
        let (started, problem, summary) = (Instant::now(), &self.model.bound.problem, &mut round.summary);
        if !solved.usable {
            return tables::write::<ShockRow>(&round.directory, []);
        }
        let features = catch_panic(|| Found::new(&solved.mesh, problem, &solved.solution));
        let features = features.unwrap_or_else(|error| {
            summary.alignment_error = Some(error.cause);
            Found::Curves(Vec::new())
        });
        *rows = ShockRow::all(&features);
        tables::write(&round.directory, rows.clone())?;
        if let Found::Sheets(shocks) = &features {
            let sheets: Vec<_> =
                shocks.sheets.iter().map(|sheet| (&sheet.points[..], &sheet.triangles[..])).collect();
            write_shocks(&round.directory, &sheets)?;
        }
        [summary.shocks, summary.aligned_shocks, summary.slip_lines] = features.counts(&solved.mesh);
        if summary.shocks + summary.slip_lines > 0 || !summary.tolerance_met {
            self.successor.plan(round, solved, problem, &features)?;
        }
        round.summary.add_phase("alignment", started.elapsed().as_secs_f64());
        Ok(())
    }
}
