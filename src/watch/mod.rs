//! The daemon that solves each mesh dropped into a directory.

mod job;
mod scan;
pub mod status;
mod wake;

use crate::output::summary::Failure;
use crate::run::{Event, Overrides, Session, catch_panic, memory};
use crate::{Error, Result, mesh};
use job::Progress;
use scan::Family;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use wake::Waker;

/// Files are taken once they have not changed for this long.
const STEADY: Duration = Duration::from_millis(100);
/// The time between scans where no event comes, unless the directory is large or slow.
const RESCAN: Duration = Duration::from_millis(250);
const SLOWEST_RESCAN: Duration = Duration::from_secs(5);
/// An idle daemon rests this many times as long as a scan takes.
const REST_PER_SCAN: u32 = 400;
const RETRY_AFTER_FAILED_WRITE: Duration = Duration::from_secs(30);

pub struct Watch {
    pub directory: PathBuf,
    /// `None` for `results/` inside the directory.
    pub results: Option<PathBuf>,
    pub overrides: Overrides,
    pub auto: bool,
    pub once: bool,
    /// Whether to ask the system for events. Scans find every change either way.
    pub events: bool,
}

/// A lineage's files as they were last seen.
struct Tracked {
    files: Family,
    since: Instant,
    /// When to take them; `None` once that is done.
    due: Option<Instant>,
    failure: Option<Failure>,
}

/// Runs until it is interrupted or, with `once`, nothing is left. Gives the failures that then stand.
pub fn watch(session: Session, mut options: Watch) -> Result<Vec<Failure>> {
    let unreadable = |error| Error::io("watch", &options.directory, &error);
    options.directory = options.directory.canonicalize().map_err(unreadable)?;
    scan::scan(&options.directory)?;
    let waker = Waker::new(&options.directory, options.events && !options.once);
    if !options.once {
        let note =
            format!("watching {} for .msh, .su2 and .cgns files; Ctrl-C stops", options.directory.display());
        session.monitor.report(Event::Note(&note));
    }
    let (mut tracked, mut others) = (BTreeMap::new(), Vec::new());
    let (mut trouble, mut scan_cost) = (None, Duration::ZERO);
    while !session.monitor.interrupted() {
        let scanned = Instant::now();
        let found = scan::list(&options.directory).map(|paths| {
            track(&mut tracked, scan::families(&paths));
            name_others(session, &paths, &mut others, tracked.is_empty());
        });
        // One scan that the system held up must not slow the next.
        scan_cost = scanned.elapsed().min(2 * scan_cost + RESCAN / REST_PER_SCAN);
        match found {
            Err(error) if options.once => return Err(error),
            Err(error) if trouble.as_ref() != Some(&error) => {
                session.monitor.report(Event::Problem(&error));
                trouble = Some(error);
            }
            Err(_) => {}
            Ok(()) => trouble = None,
        }
        let is_due = |entry: &Tracked| trouble.is_none() && entry.due.is_some_and(|due| due <= scanned);
        for (name, entry) in tracked.iter_mut().filter(|(_, entry)| is_due(entry)) {
            if !session.monitor.interrupted() {
                take(session, &options, name, entry);
                memory::release();
            }
        }
        let next = tracked.values().filter_map(|entry| entry.due).min().filter(|_| trouble.is_none());
        if options.once && next.is_none() {
            break;
        }
        let rescan = scanned + (scan_cost * REST_PER_SCAN).clamp(RESCAN, SLOWEST_RESCAN);
        waker.wait_until(next.map_or(rescan, |due| due.min(rescan)), session.monitor);
    }
    let mistaken = (options.once && tracked.is_empty() && !others.is_empty()).then_some(Failure::Input);
    Ok(tracked.values().filter_map(|entry| entry.failure).chain(mistaken).collect())
}

/// Says once what each file of another program is. Beside a mesh it may be that mesh's source, and is no fault.
fn name_others(session: Session, paths: &[PathBuf], known: &mut Vec<PathBuf>, are_alone: bool) {
    let found = paths.iter().filter_map(|path| Some((path.clone(), mesh::other::by_extension(path)?)));
    let before = std::mem::take(known);
    for (path, error) in found.filter(|(path, _)| path.is_file() && !scan::is_body(path)) {
        match before.contains(&path) {
            true => {}
            false if are_alone => session.monitor.report(Event::Problem(&error)),
            false => session.monitor.report(Event::Note(&format!("ignored {error}"))),
        }
        known.push(path);
    }
}

fn track(tracked: &mut BTreeMap<String, Tracked>, families: BTreeMap<String, Family>) {
    tracked.retain(|name, entry| families.get(name) == Some(&entry.files));
    let since = Instant::now();
    for (name, files) in families {
        tracked.entry(name).or_insert(Tracked { files, since, due: Some(since + STEADY), failure: None });
    }
}

fn take(session: Session, options: &Watch, name: &str, entry: &mut Tracked) {
    let progress = catch_panic(|| job::run(session, options, name, &mut entry.files, entry.since));
    (entry.due, entry.failure) = match progress {
        Ok(Ok(Progress::Done(failure))) => (None, failure),
        Ok(Ok(Progress::NotBefore(time))) => (Some(time), None),
        Ok(Err(error)) => {
            session.monitor.report(Event::Problem(&error));
            ((!options.once).then(|| Instant::now() + RETRY_AFTER_FAILED_WRITE), Some(Failure::Write))
        }
        Err(panic) => {
            session.monitor.report(Event::Problem(&panic.at(name)));
            (None, Some(Failure::Solve))
        }
    };
}
