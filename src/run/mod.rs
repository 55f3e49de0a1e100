//! One round, the loop of rounds, and the Gmsh process.

mod alignment;
pub mod clean;
pub mod constants;
mod derivatives;
pub mod drawing;
mod ending;
mod fine;
mod foreign;
mod gmsh;
mod input;
mod lineage;
pub mod memory;
mod monitor;
mod policy;
mod process;
mod round;
mod script;
mod seed;
mod setup;
pub mod store;
mod survey;
pub mod team;
mod transient;
mod trim;
mod unsteady;
mod witness;
mod workers;
mod writer;

pub use ending::{Conclusion, Ending};
pub use gmsh::Gmsh;
pub use input::{BOUNDARY, Input, Opened, Overrides};
pub use lineage::Lineage;
pub use monitor::{Event, Hushed, Monitor, Origin};
pub use round::Round;
pub use setup::{MeshFile, Model, Setup};
pub use workers::{available_threads, catch_panic, internal_error, on_threads};

use crate::Result;
use crate::output::fingerprint::Fingerprint;
use crate::output::verdict::Verdict;
use crate::output::{files, own};
use std::path::{Path, PathBuf};

/// What every run needs from its caller.
#[derive(Clone, Copy)]
pub struct Session<'a> {
    pub gmsh: &'a Gmsh,
    pub monitor: &'a dyn Monitor,
}

/// What a solve knows of the sweep that it is a point of.
pub struct SweepPoint {
    pub fingerprint: Fingerprint,
    /// The results of a finished point nearby.
    pub neighbour: Option<PathBuf>,
}

/// Solves, aligns and solves again, on the current rayon pool.
///
/// An unfinished run of the same input carries on. A finished one moves to `previous/`, unless it is a
/// `point` of a sweep. Bad input is found before anything in `results` is touched.
pub fn solve(
    session: Session,
    input: &Opened,
    results: &Path,
    point: Option<&SweepPoint>,
) -> Result<Conclusion> {
    let edited = input.edited(results).filter(|_| point.is_none());
    edited.iter().for_each(|own| {
        session.monitor.report(Event::Note(&format!("using your edited {}", own.source.display())))
    });
    let (mut input, mut first_digest) = (edited.unwrap_or_else(|| input.clone()), None);
    loop {
        let conclusion = solve_in_domain(session, &input, results, point, &mut first_digest)?;
        match conclusion.needs_room().then(|| input.roomier(session)).flatten() {
            Some(roomier) => input = roomier,
            None => return Ok(conclusion),
        }
        session
            .monitor
            .report(Event::Note("\nthe open boundaries are too near; solving again with them further out"));
    }
}

/// A sweep knows its point by the `first_digest`, which is that of the mesh of the first domain.
fn solve_in_domain(
    session: Session,
    input: &Opened,
    results: &Path,
    point: Option<&SweepPoint>,
    first_digest: &mut Option<String>,
) -> Result<Conclusion> {
    let mut first = input.first_mesh(session)?;
    first.validate(&input.setup, None)?;
    let neighbour = point.and_then(|point| point.neighbour.as_deref());
    // The mesh may have changed since the sweep began.
    let mesh = first_digest.get_or_insert_with(|| input.setup.fingerprint(&first).mesh).clone();
    let point = point.map(|point| Fingerprint { mesh, ..point.fingerprint.clone() });
    let results = files::make_chosen_directory(results)?;
    let _lock = store::wait_for_lock(session.monitor, &results, &input.name.lineage)?;
    let mut lineage = Lineage::automatic(session, &input.setup, &input.name.lineage, &results, &results);
    (lineage.neighbour, lineage.seed, lineage.is_trial) = (neighbour, input.seed.as_deref(), input.is_trial);
    lineage.claim(input.name.round..=input.name.round + input.setup.rounds())?;
    if first.is_from_gmsh {
        own::claim(&input.name.file(&results, "msh"))?;
    }
    if point.is_none()
        && Verdict::read(&results, &input.name.lineage).is_ok_and(|last| last.conclusive)
        && !lineage.extends(&first)
    {
        lineage.start_anew(input.name.round)?;
    }
    let mut ending = go_through(&mut lineage, input, first)?;
    if lineage.must_repeat(&ending) {
        ending = go_through(&mut lineage, input, input.first_mesh(session)?)?;
    }
    lineage.conclude(ending, point)
}

fn go_through(lineage: &mut Lineage, input: &Opened, mut first: MeshFile) -> Result<Ending> {
    let results = lineage.results;
    input.setup.save_domain(results, &input.name)?;
    if first.is_from_gmsh {
        first.path = input.name.file(results, "msh");
        store::place(results, &first.path, first.bytes()?)?;
    }
    lineage.solve(first)?;
    lineage.align_with_own_files(input.name.round + input.setup.rounds())
}
