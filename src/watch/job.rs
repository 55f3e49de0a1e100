//! Brings the results of one lineage up to date with its files.

use super::Watch;
use super::scan::{self, Family, Seen};
use crate::case::design::Shape;
use crate::output::files;
use crate::output::names::{self, RoundName};
use crate::output::summary::Failure;
use crate::run::drawing::Drawing;
use crate::run::{Ending, Event, Lineage, MeshFile, Monitor, Session, Setup, store};
use crate::{Result, mesh};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A file that looks cut short is waited for until it has not grown for this long. Then it is broken.
const PATIENCE: Duration = Duration::from_secs(10);
const PATIENCE_ONCE: Duration = Duration::from_secs(3);
/// How soon to look again at a lineage that another process has, or whose files are moving.
const SOON: Duration = Duration::from_millis(300);

pub enum Progress {
    Done(Option<Failure>),
    NotBefore(Instant),
}

/// `family` has not changed `since` then. The meshes that the job makes are added to it.
pub fn run(
    session: Session,
    options: &Watch,
    name: &str,
    family: &mut Family,
    since: Instant,
) -> Result<Progress> {
    let Some(first) = family.meshes.values().next() else { return Ok(Progress::Done(None)) };
    if let Err(error) = store::check_name(name) {
        session.monitor.report(Event::Problem(&error.in_file(&first.path)));
        return Ok(Progress::Done(Some(Failure::Input)));
    }
    let mut setup =
        Setup::read_dropped(family.case.as_ref().map(|case| case.path.as_path()), &options.overrides);
    let patience = since + if options.once { PATIENCE_ONCE } else { PATIENCE };
    match &family.case {
        None if setup.case().is_err() && !options.overrides.iter().any(|(key, _)| key == "mach") => {
            let note =
                format!("{} is waiting for its case: add case.yaml or {name}.yaml", first.path.display());
            session.monitor.report(Event::Note(&note));
            return Ok(Progress::Done(Some(Failure::Input)));
        }
        Some(case) if !case.is_current() => return Ok(soon()),
        Some(case) if case.size == 0 && Instant::now() < patience => {
            return Ok(Progress::NotBefore(patience));
        }
        _ => {}
    }
    let results = results_directory(options)?;
    let Some(_lock) = store::try_lock(&results, name)? else { return Ok(soon()) };
    for path in &family.shadowed {
        let note = format!("{} is ignored, because another mesh has the same name", path.display());
        session.monitor.report(Event::Note(&note));
    }

    let mut body = None;
    if let Some(seen) = family.meshes.get(&0).filter(|seen| scan::is_body(&seen.path)) {
        let (drawing, own) =
            (Drawing::of_body(&seen.path, Shape::File(seen.path.clone())), RoundName::of_file(&seen.path));
        setup = setup.drawn_or_failed(session, drawing.clone());
        let made = setup.case().and_then(|_| setup.mesh(session, &drawing, own.clone()));
        // A file that is still being copied looks like a broken one.
        if session.monitor.interrupted() || made.is_err() && Instant::now() < patience {
            return Ok(Progress::NotBefore(patience));
        }
        setup.save_domain(&results, &own)?;
        let mut made = made.unwrap_or_else(|error| MeshFile::failed(own.clone(), &seen.path, error));
        if let Ok(bytes) = made.bytes() {
            store::place(&results, &own.file(&results, "msh"), bytes)?;
            made.path = own.file(&results, "msh");
        }
        body = Some(made);
    }
    let dropped = dropped_meshes(family, options.auto);
    let inputs = dropped.values().chain(&family.case).cloned().collect();
    let guard = Guard { outer: session.monitor, inputs, superseded: false.into(), has_news: false.into() };
    let start = if options.auto { Lineage::automatic } else { Lineage::manual };
    let lineage = start(Session { monitor: &guard, ..session }, &setup, name, &results, &options.directory);
    let job = Job { guard: &guard, name, body, patience, last_round: options.auto.then(|| setup.rounds()) };
    let progress = job.solve_all(lineage, &dropped)?;

    if options.once && !guard.has_news.load(Ordering::Relaxed) && matches!(progress, Progress::Done(None)) {
        session
            .monitor
            .report(Event::Note(&format!("{name} is up to date; `hugoniot status` lists its results")));
    }

    // Our own meshes are no news to the next scan.
    if options.auto
        && guard.has_news.load(Ordering::Relaxed)
        && let Some(now) = scan::scan(&options.directory).ok().and_then(|mut all| all.remove(name))
        && dropped_meshes(&now, true) == dropped
    {
        family.meshes = now.meshes;
    }
    Ok(progress)
}

fn soon() -> Progress {
    Progress::NotBefore(Instant::now() + SOON)
}

/// A directory that the user names may be a link. One that appears in the watched directory may not.
fn results_directory(options: &Watch) -> Result<PathBuf> {
    let inside = options.directory.join(names::RESULTS);
    match &options.results {
        Some(chosen) => files::make_chosen_directory(chosen),
        None => files::make_directory(&inside).map(|()| inside),
    }
}

type Meshes = std::collections::BTreeMap<usize, Seen>;

/// The meshes to solve as they are. With `auto`, those that we made are left to the loop that makes them.
fn dropped_meshes(family: &Family, auto: bool) -> Meshes {
    let is_ours = |seen: &Seen| MeshFile::read(RoundName::of_file(&seen.path), &seen.path).is_generated();
    let meshes = family.meshes.iter().enumerate();
    let dropped = meshes.filter(|(place, (_, seen))| !auto || *place == 0 || !is_ours(seen));
    dropped.map(|(_, (&round, seen))| (round, seen.clone())).collect()
}

struct Job<'a> {
    guard: &'a Guard<'a>,
    name: &'a str,
    /// The mesh around a body that was dropped.
    body: Option<MeshFile>,
    patience: Instant,
    /// With `--auto`, the last round to make.
    last_round: Option<usize>,
}

impl Job<'_> {
    fn solve_all(&self, mut lineage: Lineage, dropped: &Meshes) -> Result<Progress> {
        let (mut failure, mut ending, mut shortfall) = (None, None, None);
        for (&round, seen) in dropped {
            let name = RoundName { lineage: self.name.to_owned(), round };
            let made = self.body.as_ref().filter(|_| round == 0).map(|body| body.renamed(name.clone()));
            let file = made.unwrap_or_else(|| MeshFile::read(name, &seen.path));
            if self.guard.interrupted() || !seen.is_current() {
                return Ok(soon());
            }
            if Instant::now() < self.patience && file.bytes().is_ok_and(|bytes| !mesh::is_complete(bytes)) {
                self.guard.report(Event::Note(&format!("waiting for the rest of {}", seen.path.display())));
                return Ok(Progress::NotBefore(self.patience));
            }
            let solved = lineage.solve(file)?.clone();
            failure = failure.or(solved.summary.failure);
            if let Some(error) = solved.summary.error.as_ref().filter(|_| solved.reused) {
                self.guard.report(Event::Note(&format!(
                    "{} failed before, and is unchanged: {error}",
                    solved.name
                )));
            }
            if let Some(last_round) = self.last_round {
                ending = Some(lineage.align(last_round)?);
                continue;
            }
            let ending = Ending::dead_end(&solved.summary).unwrap_or(Ending::AwaitingMesh);
            let conclusion = lineage.conclusion(&solved, ending);
            shortfall = conclusion.shortfall();
            if !solved.reused {
                lineage.start_report();
                self.guard.report(Event::Concluded(&conclusion));
            }
        }
        if let Some(ending) = ending {
            if lineage.must_repeat(&ending) {
                return self.solve_all(lineage, dropped);
            }
            let conclusion = lineage.conclude(ending, None)?;
            shortfall = conclusion.shortfall();
            if self.guard.has_news.load(Ordering::Relaxed) {
                self.guard.report(Event::Concluded(&conclusion));
            }
        }
        if let Some(error) = shortfall.as_ref().filter(|_| !self.guard.has_news.load(Ordering::Relaxed)) {
            self.guard.report(Event::Problem(error));
        }
        let failure = failure.or(shortfall.map(|error| error.kind));
        Ok(if self.guard.interrupted() { soon() } else { Progress::Done(failure) })
    }
}

/// Keeps quiet about rounds that were solved before, and stops a solve whose inputs have been replaced.
struct Guard<'a> {
    outer: &'a dyn Monitor,
    inputs: Vec<Seen>,
    superseded: AtomicBool,
    has_news: AtomicBool,
}

impl Monitor for Guard<'_> {
    fn report(&self, event: Event) {
        match event {
            Event::Finished(round) if round.reused => return,
            Event::Concluded(_) if self.superseded.load(Ordering::Relaxed) => return,
            Event::Finished(_) | Event::Meshing(_) => self.has_news.store(true, Ordering::Relaxed),
            Event::NewtonStep(_) | Event::TimeStep { .. } if !self.interrupted() => {
                if let Some(input) = self.inputs.iter().find(|input| input.is_replaced()) {
                    self.outer.report(Event::Note(&format!("{} has changed", input.path.display())));
                    self.superseded.store(true, Ordering::Relaxed);
                }
            }
            _ => {}
        }
        self.outer.report(event);
    }

    fn interrupted(&self) -> bool {
        self.superseded.load(Ordering::Relaxed) || self.outer.interrupted()
    }
}
