//! Solves every combination of the varied keys, here or on Slurm, and keeps the table of results.

mod axis;
mod meshes;
mod plan;
mod slurm;
pub mod trajectory;

pub use axis::Axis;
pub use slurm::Submission;

use crate::output::names::{REPORT, SWEEP_TABLE};
use crate::output::summary::Failure;
use crate::output::sweep_table::{PointStatus, SweepTable};
use crate::output::verdict::{self, Verdict};
use crate::output::{files, own};
use crate::run::{self, Event, Hushed, Input, Session, SweepPoint, catch_panic, on_threads, store};
use crate::{Error, Result, report};
use meshes::Meshes;
use plan::{Point, Standing};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

pub struct Sweep<'a> {
    session: Session<'a>,
    keys: Vec<String>,
    points: Vec<Point>,
    /// How many values each axis has.
    lengths: Vec<usize>,
    /// Absolute.
    results: PathBuf,
}

/// How a sweep stands.
pub struct Tally {
    pub table: SweepTable,
    pub path: PathBuf,
    pub failures: Vec<Failure>,
}

impl<'a> Sweep<'a> {
    /// `is_task` in a task of a job array.
    pub fn new(
        session: Session<'a>,
        input: &Input,
        axes: &[Axis],
        results: &Path,
        is_task: bool,
    ) -> Result<Self> {
        let hushed = Session { monitor: &Hushed(session.monitor), ..session };
        let points = plan::points(input, axes, Meshes::new(hushed, results, is_task))?;
        if session.monitor.interrupted() {
            return Err(Error::new("interrupted before any point", "run the command again"));
        }
        let keys = axes.iter().flat_map(|axis| axis.keys.clone()).collect();
        let lengths = axes.iter().map(|axis| axis.rows.len()).collect();
        Ok(Sweep { session, keys, points, lengths, results: files::make_chosen_directory(results)? })
    }

    /// Solves what is missing on this machine, at most `jobs` points at a time. If that is one, each starts from a
    /// neighbour. Side by side, the results would then depend on which point finished first.
    pub fn run_here(&self, threads: usize, jobs: Option<usize>) -> Result<Tally> {
        let standings = self.begin()?;
        let open = open_points(&standings);
        // Points side by side use the cores better than threads within a point.
        let workers = jobs.unwrap_or(threads).min(threads).min(open.len());
        let (next, shared) = (AtomicUsize::new(0), Mutex::new((standings, self.points.len() - open.len())));
        let work = |threads: usize| -> Result<()> {
            while let Some(&index) = open.get(next.fetch_add(1, Ordering::Relaxed)) {
                let neighbour = (jobs == Some(1)).then(|| self.neighbour(index)).flatten();
                let Some(standing) = on_threads(threads, || Ok(self.solve(index, neighbour)))? else { break };
                let (standings, done) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
                (standings[index], *done) = (standing, *done + 1);
                self.announce(index, &standings[index], *done);
                self.write_table(standings)?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let share = |worker: usize| (threads + worker) / workers;
            let running: Vec<_> =
                (0..workers).map(share).map(|share| scope.spawn(move || work(share))).collect();
            let mut ends = running.into_iter().map(|worker| worker.join());
            ends.try_for_each(|end| end.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        self.finish(&shared.into_inner().unwrap_or_else(PoisonError::into_inner).0)
    }

    /// Solves some points as one task of a job array. The tally counts only their failures.
    pub fn run_task(&self, indices: &[usize], threads: usize) -> Result<Tally> {
        let mut failures = Vec::new();
        for (done, &index) in indices.iter().enumerate() {
            let unknown =
                || Error::new(format!("the sweep has no point {index}"), "submit it again with --slurm");
            if !self.points.get(index).ok_or_else(unknown)?.standing(&self.results).is_open {
                continue;
            }
            let Some(standing) = on_threads(threads, || Ok(self.solve(index, None)))? else { break };
            self.announce(index, &standing, done + 1);
            failures.extend(standing.failure);
        }
        Ok(Tally { failures, ..self.finish_from_disk()? })
    }

    /// `None` if it was interrupted.
    fn solve(&self, index: usize, neighbour: Option<PathBuf>) -> Option<Standing> {
        let point = &self.points[index];
        let (opened, fingerprint) =
            point.input.as_ref().ok().filter(|_| !self.session.monitor.interrupted())?;
        let directory = self.results.join(&point.label);
        let session = Session { monitor: &Hushed(self.session.monitor), ..self.session };
        let own = SweepPoint { fingerprint: fingerprint.clone(), neighbour };
        let outcome = catch_panic(|| run::solve(session, opened, &directory, Some(&own))).flatten();
        match outcome {
            Ok(_) => {
                Some(point.standing(&self.results)).filter(|now| now.result.status != PointStatus::Pending)
            }
            Err(_) if session.monitor.interrupted() => None,
            Err(error) => {
                // The verdict tells whoever writes the table next. If it cannot be written, the row says why.
                let verdict = Verdict {
                    format: verdict::FORMAT,
                    settled_on: None,
                    reason: error.to_string(),
                    failure: Some(Failure::Input),
                    conclusive: false,
                    point: Some(fingerprint.clone()),
                    version: fingerprint.version.clone(),
                };
                let _ = files::make_directory(&directory)
                    .and_then(|()| verdict.write(&directory, &opened.name.lineage));
                Some(point.failed(Failure::Input, &verdict.reason))
            }
        }
    }

    /// The results of the nearest point on the same mesh that has converged.
    fn neighbour(&self, index: usize) -> Option<PathBuf> {
        let (_, own) = self.points[index].input.as_ref().ok()?;
        let is_ready = |point: &&Point| {
            point.input.as_ref().is_ok_and(|(_, other)| other.mesh == own.mesh)
                && point.standing(&self.results).result.status == PointStatus::Converged
        };
        let nearest = plan::neighbours(&self.lengths, index).map(|other| &self.points[other]).find(is_ready);
        nearest.map(|point| self.results.join(&point.label))
    }

    fn announce(&self, index: usize, standing: &Standing, done: usize) {
        let (label, total) = (&self.points[index].label, self.points.len());
        self.session.monitor.report(Event::Point { label, result: &standing.result, done, total });
    }

    fn standings(&self) -> Vec<Standing> {
        self.points.iter().map(|point| point.standing(&self.results)).collect()
    }

    /// Writes the table as it stands, after setting aside one with results that it would lose.
    fn begin(&self) -> Result<Vec<Standing>> {
        let _lock = store::wait_for_lock(self.session.monitor, &self.results, SWEEP_TABLE)?;
        [SWEEP_TABLE, REPORT].iter().try_for_each(|name| own::claim(&self.results.join(name)))?;
        let standings = self.standings();
        let table = self.table(&standings);
        let rows: std::collections::HashMap<_, _> =
            table.rows.iter().map(|(values, row)| (values, row)).collect();
        let is_covered = SweepTable::read(&self.results).is_ok_and(|old| {
            let mut solved = old.rows.iter().filter(|(_, row)| row.status == PointStatus::Converged);
            solved.all(|(values, row)| old.keys == table.keys && rows.get(values) == Some(&row))
        });
        if !is_covered {
            store::set_aside(&self.results, &self.results.join(SWEEP_TABLE))?;
        }
        table.write(&self.results)?;
        let (open, total) = (open_points(&standings).len(), standings.len());
        self.session.monitor.report(Event::Note(&format!("{open} of {total} points to solve")));
        let versions: Vec<_> = standings.iter().filter_map(|standing| standing.solved_by.as_ref()).collect();
        if let [version, ..] = versions[..] {
            let count = versions.len();
            let note =
                format!("{count} of them were solved by hugoniot {version}; those results move to previous/");
            self.session.monitor.report(Event::Note(&note));
        }
        Ok(standings)
    }

    fn table(&self, standings: &[Standing]) -> SweepTable {
        let rows =
            self.points.iter().zip(standings).map(|(point, now)| (point.values.clone(), now.result.clone()));
        SweepTable { keys: self.keys.clone(), rows: rows.collect() }
    }

    fn write_table(&self, standings: &[Standing]) -> Result<()> {
        let _lock = store::wait_for_lock(self.session.monitor, &self.results, SWEEP_TABLE)?;
        self.table(standings).write(&self.results)
    }

    fn finish(&self, standings: &[Standing]) -> Result<Tally> {
        let _lock = store::wait_for_lock(self.session.monitor, &self.results, SWEEP_TABLE)?;
        self.publish(standings)
    }

    /// Where there are no locks, a slow task can write an older table over a newer one. So it looks again.
    fn finish_from_disk(&self) -> Result<Tally> {
        let _lock = store::wait_for_lock(self.session.monitor, &self.results, SWEEP_TABLE)?;
        let mut standings = self.standings();
        loop {
            let tally = self.publish(&standings)?;
            standings = self.standings();
            if self.table(&standings) == tally.table {
                return Ok(tally);
            }
        }
    }

    fn publish(&self, standings: &[Standing]) -> Result<Tally> {
        let table = self.table(standings);
        table.write(&self.results)?;
        if let Err(error) = catch_panic(|| report::refresh_sweep(&self.results)).flatten() {
            self.session.monitor.report(Event::Problem(&error));
        }
        let failures = standings.iter().filter_map(|standing| standing.failure).collect();
        Ok(Tally { table, path: self.results.join(SWEEP_TABLE), failures })
    }
}

fn open_points(standings: &[Standing]) -> Vec<usize> {
    (0..standings.len()).filter(|&index| standings[index].is_open).collect()
}
