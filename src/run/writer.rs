//! Writes a round's files on a thread of its own, while the solve goes on.

use super::{Event, Model, Monitor};
use crate::Result;
use crate::measure::{Record, WallPoint};
use crate::output::names::{ITERATIONS, SERIES, SOLUTION};
use crate::output::restart::{self, Restart};
use crate::output::surface::{Sensitivities, write_surface};
use crate::output::tables::{self, HistoryRow, ShockRow};
use crate::output::vtu::VtuWriter;
use crate::output::{files, gmsh_view, series, stagnation};
use crate::simulation::{Checkpoint, Iterate, Observer};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Instant;

/// How many iterations may wait for a slow disk before the solve does.
const BACKLOG: usize = 2;

pub enum Job {
    Iteration(Box<(Iterate, Checkpoint)>),
    /// The iterate that the solve ended on, its walls and its shocks.
    Result(Arc<Restart>, Vec<WallPoint>, Sensitivities, Vec<ShockRow>),
}

/// The solver's side of the writer.
pub struct Recorder<'a> {
    monitor: &'a dyn Monitor,
    jobs: SyncSender<Job>,
    /// The writer has given up, so solving on would be wasted.
    abandoned: AtomicBool,
}

impl<'a> Recorder<'a> {
    pub fn new(monitor: &'a dyn Monitor) -> (Self, Receiver<Job>) {
        let (jobs, queue) = mpsc::sync_channel(BACKLOG);
        (Recorder { monitor, jobs, abandoned: AtomicBool::new(false) }, queue)
    }

    pub fn send(&self, job: Job) {
        self.abandoned.fetch_or(self.jobs.send(job).is_err(), Ordering::Relaxed);
    }
}

impl Observer for Recorder<'_> {
    fn interrupted(&self) -> bool {
        self.abandoned.load(Ordering::Relaxed) || self.monitor.interrupted()
    }

    fn newton_step(&self, change: f64) {
        self.monitor.report(Event::NewtonStep(change));
    }

    fn iteration(&self, iterate: &Iterate, checkpoint: &Checkpoint) {
        self.send(Job::Iteration(Box::new((iterate.clone(), checkpoint.clone()))));
        self.monitor.report(Event::Iteration(&iterate.record));
    }
}

/// Cuts the series back to the iterations that a resumed solve keeps.
pub fn rewind(directory: &Path, kept: &[Record]) -> Result<()> {
    files::make_directory(&directory.join(ITERATIONS))?;
    write_history(directory, kept)?;
    let later = (kept.len()..).map(|iteration| directory.join(series::iteration_file(iteration)));
    later.take_while(|path| files::is_taken(path)).try_for_each(|path| files::remove(&path))
}

/// Does the jobs until the recorder is dropped, and gives the seconds that they took.
pub fn serve(queue: Receiver<Job>, directory: &Path, model: &Model) -> Result<f64> {
    let (mesh, mut vtu, mut seconds) = (&*model.mesh, VtuWriter::default(), 0.0);
    for job in queue {
        let started = Instant::now();
        match job {
            // In this order, whatever the checkpoint or the series mentions exists.
            Job::Iteration(state) => {
                let (iterate, checkpoint) = *state;
                let path = directory.join(series::iteration_file(iterate.record.iteration));
                vtu.write(&path, mesh, &iterate.solution)?;
                restart::write_checkpoint(directory, &checkpoint)?;
                write_history(directory, &checkpoint.history)?;
            }
            Job::Result(restart, walls, sensitivities, shocks) => {
                vtu.write(&directory.join(SOLUTION), mesh, &restart.solution)?;
                write_history(directory, &restart.history)?;
                write_surface(directory, mesh, &restart.solution, &walls, &sensitivities)?;
                stagnation::write(directory, mesh, &restart.solution, &walls)?;
                restart.write(directory)?;
                let points: Vec<_> = walls.iter().map(|point| point.position).collect();
                gmsh_view::write(directory, &restart, &points, &shocks)?;
            }
        }
        seconds += started.elapsed().as_secs_f64();
    }
    Ok(seconds)
}

fn write_history(directory: &Path, history: &[Record]) -> Result<()> {
    match history.len() {
        0 => files::remove(&directory.join(SERIES))?,
        count => series::write(directory, count)?,
    }
    tables::write(directory, history.iter().map(HistoryRow::from))
}
