//! An unsteady run on one mesh: its frames, its table, and the state from which it resumes.

use super::script::Successor;
use super::team::March;
use super::{Event, Model, Monitor, Origin, Round};
use crate::adapt::Found;
use crate::case::Case;
use crate::output::errors::LargestError;
use crate::output::names::{CASE, FRAMES, SOLUTION};
use crate::output::restart::Restart;
use crate::output::restart::march::{self, Progress};
use crate::output::si::Si;
use crate::output::summary::{Failure, Status};
use crate::output::surface::write_surface;
use crate::output::time::{Time, TimeTable};
use crate::output::vtu::{self, VtuWriter};
use crate::output::{files, series};
use crate::problem::Timing;
use crate::problem::setup::Setup;
use crate::simulation::unsteady::Stop;
use crate::solver::{Solution, newton};
use crate::{Error, Result, report};
use std::path::Path;
use std::time::Instant;

/// Everything that the run works from.
pub struct Task<'a> {
    pub monitor: &'a dyn Monitor,
    pub case: &'a Case,
    pub model: &'a Model,
    pub timing: &'a Timing,
    /// What it starts from, with `initial: steady`.
    pub steady: Option<&'a Solution>,
    pub identity: String,
    pub successor: Successor<'a>,
}

impl newton::Monitor for Task<'_> {
    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }

    fn step(&self, _: f64) {}
}

/// What writes the frames.
struct Reel<'a> {
    directory: &'a Path,
    progress: Progress,
    table: TimeTable,
    vtu: VtuWriter,
    /// The counts of the runs before this one, and its own clock.
    earlier: (usize, f64),
    clock: Instant,
}

/// Whether the run in a directory had these inputs, and has not gone beyond this end.
pub fn can_carry_on(directory: &Path, identity: &str, end: f64) -> bool {
    !directory.is_symlink()
        && Progress::read(directory).is_ok_and(|last| last.identity == identity && last.time() <= end)
}

impl Task<'_> {
    /// Fills in the round's summary and writes all its other files. The error is a failed write.
    pub fn run(&self, round: &mut Round) -> Result<()> {
        let (directory, Model { mesh, bound, .. }) = (round.directory.clone(), self.model);
        let (summary, problem) = (&mut round.summary, &bound.problem);
        (summary.cells, summary.order) = (Some(mesh.cells.len()), Some(problem.order));
        // A steady start has a mesh of its own, whose groups have the same names.
        files::write(
            &directory.join(CASE),
            self.case.to_yaml(Path::new(&summary.mesh_path), Some((mesh, bound))),
        )?;
        March::with_setup(self.case, mesh, problem, |setup| match setup {
            Ok(setup) => self.carry_on(setup, round),
            Err(error) => {
                let error = error.in_file(Path::new(&round.summary.mesh));
                round.summary.fail(Failure::Input, &error);
                Ok(())
            }
        })
    }

    fn carry_on(&self, setup: &Setup, round: &mut Round) -> Result<()> {
        let (directory, &Setup { mesh, problem, .. }) = (round.directory.clone(), setup);
        let law = setup.scales.law.clone();
        let moment = can_carry_on(&directory, &self.identity, self.timing.end)
            .then(|| march::read_moment(&directory, mesh, [problem.order, law.components()]).ok())
            .flatten();
        let resumed = moment.and_then(|moment| {
            let progress = Progress::read(&directory).ok()?;
            Some((
                TimeTable::open(&directory, problem, law.clone(), progress.table_bytes).ok()?,
                progress,
                Some(moment),
            ))
        });
        let (table, progress, moment) = match resumed {
            Some(resumed) => resumed,
            None => {
                let progress = Progress { identity: self.identity.clone(), ..Progress::default() };
                (TimeTable::open(&directory, problem, law.clone(), 0)?, progress, None)
            }
        };
        let times = self.frame_times(&progress);
        check_space(&directory, times.len() as u64 * vtu::bytes(mesh, problem.order, &*law))?;
        files::make_directory(&directory.join(FRAMES))?;
        self.monitor.report(Event::Solving {
            name: &round.name,
            model: self.model,
            origin: Origin::Time(progress.time()),
        });
        let (earlier, clock) = ((progress.newton_steps, progress.seconds), Instant::now());
        let mut reel =
            Reel { directory: &directory, progress, table, vtu: VtuWriter::default(), earlier, clock };
        let mut march = March::new(setup, self, moment, self.steady);
        let stop = self.film(&mut march, &mut reel, &times)?;
        round.summary.seconds += earlier.1;
        self.conclude(&march, &mut reel, stop, round)
    }

    /// Those that are still to be written.
    fn frame_times(&self, progress: &Progress) -> Vec<f64> {
        let Timing { end, frames, .. } = *self.timing;
        let times = (0..frames).map(|frame| end * frame as f64 / frames as f64).chain([end]);
        times.filter(|&time| progress.frames.is_empty() || time > progress.time() * (1.0 + 1e-12)).collect()
    }

    fn film(&self, march: &mut March, reel: &mut Reel, times: &[f64]) -> Result<Option<Stop>> {
        let (mesh, problem, end) = (&self.model.mesh, &self.model.bound.problem, self.timing.end);
        let walls = mesh.faces_where(|group| problem.conditions[group].is_wall());
        if reel.progress.frames.is_empty() {
            reel.table.append(&march.tick(0.0))?;
        }
        for (place, &time) in times.iter().enumerate() {
            let mut written = Ok(());
            let advanced = march.advance(time, &mut |tick| {
                written = reel.table.append(&tick);
                self.monitor.report(Event::TimeStep { time: tick.time, end });
                written.is_ok() && !self.monitor.interrupted()
            });
            written?;
            if let Err(stop) = advanced {
                return Ok(Some(stop));
            }
            let (frame, iterate) = (reel.progress.frames.len(), march.iterate());
            // In this order, whatever the series or the last frame's state mentions exists.
            reel.vtu.write(&reel.directory.join(series::frame_file(frame)), mesh, &iterate.solution)?;
            if (times.len() - 1 - place).is_multiple_of(self.timing.frames.div_ceil(report::STILLS)) {
                report::draw_frame(reel.directory, (frame, time), mesh, &walls, &iterate.solution)?;
            }
            reel.progress.frames.push(time);
            reel.progress.table_bytes = reel.table.bytes()?;
            reel.progress.newton_steps = reel.earlier.0 + march.newton_steps();
            reel.progress.seconds = reel.earlier.1 + reel.clock.elapsed().as_secs_f64();
            series::write_frames(reel.directory, &reel.progress.frames)?;
            reel.progress.write(reel.directory, march.now())?;
            self.monitor.report(Event::Frame {
                frame,
                time,
                steps: march.now().steps,
                record: &iterate.record,
            });
        }
        Ok(None)
    }

    fn conclude(&self, march: &March, reel: &mut Reel, stop: Option<Stop>, round: &mut Round) -> Result<()> {
        let (summary, Model { mesh, bound, .. }) = (&mut round.summary, self.model);
        let freestream = bound.problem.law.gas_flow().map(|euler| euler.freestream);
        let time = Time {
            end: march.now().time,
            steps: march.now().steps,
            frames: reel.progress.frames.len(),
            seconds_per_unit: freestream.and_then(|own| own.units).map(|units| bound.metres / units.speed),
            ..Time::default()
        };
        (summary.time, summary.newton_steps) = (Some(time), reel.earlier.0 + march.newton_steps());
        summary.add_phase("time_steps", reel.clock.elapsed().as_secs_f64());
        match stop {
            Some(Stop::Interrupted) => {
                summary.stop_reason = "interrupted".into();
                return Ok(());
            }
            Some(Stop::Failed(error)) => summary.fail(Failure::Solve, &error),
            None => {
                (summary.status, summary.stop_reason) = (Status::Converged, "the end time is reached".into());
                summary.time = Some(time.with_cycle(reel.directory, &bound.problem));
            }
        }
        let (iterate, (measures, warnings)) = (march.iterate(), march.measures());
        summary.set_result(mesh, &bound.problem, &*iterate.solution.law, &iterate.record, &measures);
        summary.si = Si::new(summary, bound);
        summary.warnings = warnings.into_iter().chain(bound.flight.warning.clone()).collect();
        let usable = summary.is_converged();
        let mut solved =
            Restart { mesh: mesh.clone(), solution: iterate.solution, usable, history: Vec::new() };
        // Each round costs a whole run, so only a tolerance of the user's asks for one. A steady start's is that of its own rounds.
        if usable
            && measures.estimate.is_some()
            && self.steady.is_none()
            && self.case.gives("align.tolerance")
        {
            summary.tolerance = Some(bound.problem.tolerance);
            summary.tolerance_met = summary.overall_error() <= bound.problem.tolerance;
            summary.largest_error = LargestError::of(mesh, &solved.solution);
            if !summary.tolerance_met {
                let found = Found::new(mesh, &bound.problem, &solved.solution);
                self.successor.plan(round, &mut solved, &bound.problem, &found)?;
            }
        }
        reel.vtu.write(&reel.directory.join(SOLUTION), mesh, &solved.solution)?;
        write_surface(reel.directory, mesh, &solved.solution, &measures.surface, &Vec::new())?;
        solved.write(reel.directory)
    }
}

fn check_space(directory: &Path, bytes: u64) -> Result<()> {
    let Some(free) = files::free_bytes(directory).filter(|&free| free < bytes) else { return Ok(()) };
    let [needed, free] = [bytes, free].map(|bytes| bytes as f64 / 1e9);
    let cause = format!("the frames would take about {needed:.2} GB, and the disk has {free:.2} GB free");
    Err(Error::new(cause, "lower `time.frames`, free some space, or choose another disk with --out")
        .in_file(directory))
}
