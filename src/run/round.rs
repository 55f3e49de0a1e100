//! One round: a solve on one mesh, its files, and the script of the next mesh.

use super::writer::{self, Job, Recorder};
use super::{Event, Model, Monitor, Origin, catch_panic, on_threads, script, witness};
use crate::Result;
use crate::adapt::Found;
use crate::case::Case;
use crate::measure::WallPoint;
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

/// Everything that a round works from.
pub struct Task<'a> {
    pub monitor: &'a dyn Monitor,
    pub case: &'a Case,
    pub model: &'a Model,
    pub successor: script::Successor<'a>,
    /// The rounds before this one.
    pub earlier: &'a [&'a Summary],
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

        let checkpoint = restart::read_checkpoint(&directory, mesh).ok();
        let kept = checkpoint.as_ref().map_or(&[][..], |checkpoint| &checkpoint.history);
        writer::rewind(&directory, kept)?;
        summary.seconds += kept.iter().map(|record| record.seconds).sum::<f64>();
        let (origin, start) = self.start(checkpoint.as_ref());
        self.monitor.report(Event::Solving { name: &round.name, model: self.model, origin });

        // What the last round freed would count as taken, and in 3D that is much of the machine.
        if mesh.dimension() == 3 {
            super::memory::release();
        }
        let (recorder, queue) = Recorder::new(self.monitor);
        std::thread::scope(|scope| {
            // On the solver's pool the writer could wait for a solver that is waiting for the writer.
            let writing = scope.spawn(|| on_threads(1, || writer::serve(queue, &directory, self.model)));
            let solved = match super::team::solve(self.case, mesh, &bound.problem, start, &recorder) {
                Ok(outcome) => self.record(outcome, &mut round.summary),
                Err(error) => {
                    let error = error.in_file(Path::new(&round.summary.mesh));
                    round.summary.fail(Failure::Input, &error);
                    None
                }
            };
            let (mut restart, mut aligned) = (None, Ok(()));
            if let Some((mut solved, walls)) = solved {
                let mut shocks = Vec::new();
                aligned = self.align(round, &mut solved, &mut shocks);
                let solved = restart.insert(Arc::new(solved));
                recorder.send(Job::Result(solved.clone(), walls, shocks));
            }
            drop(recorder);
            let seconds = writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            round.summary.add_phase("output", seconds);
            aligned.map(|()| restart)
        })
    }

    fn start<'a>(&'a self, checkpoint: Option<&'a Checkpoint>) -> (Origin, Start<'a>) {
        match (checkpoint, self.ancestor) {
            (Some(checkpoint), _) => {
                (Origin::Checkpoint(checkpoint.history.len()), Start::Resume(checkpoint))
            }
            (None, Some((Origin::Neighbour, from))) => {
                (Origin::Neighbour, Start::Neighbour { mesh: &from.mesh, solution: &from.solution })
            }
            (None, Some((origin, from))) => {
                (origin, Start::From { mesh: &from.mesh, solution: &from.solution })
            }
            (None, None) => (Origin::Freestream, Start::Freestream),
        }
    }

    fn record(&self, outcome: Outcome, summary: &mut Summary) -> Option<(Restart, Vec<WallPoint>)> {
        let Outcome {
            status,
            stop_reason,
            result,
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
        Some((Restart { mesh: mesh.clone(), solution: iterate.solution, usable, history }, measures.surface))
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
