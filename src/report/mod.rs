//! The HTML reports. Each is one file that needs no network and holds no script.

mod chart;
mod html;
mod lineage;
pub mod optimize;
mod pictures;
mod raster;
mod round;
pub mod sketch;
mod stagnation;
mod sweep;
mod time;
mod walls;

pub use time::{STILLS, draw_frame};

use crate::Result;
use crate::output::names::{self, REPORT};
use crate::output::sweep_table::SweepTable;
use crate::output::verdict::Verdict;
use crate::output::{files, own};
use round::RoundResults;
use std::path::Path;

/// Rewrites the report of a lineage, after each of its rounds. It goes in the first round's directory.
pub fn refresh_lineage(results: &Path, lineage: &str) -> Result<()> {
    let directories = names::round_directories(results, lineage).into_iter();
    let rounds: Vec<_> = directories
        .filter(|(_, directory)| !directory.is_symlink())
        .filter_map(|(name, directory)| RoundResults::read(name, &directory))
        .collect();
    let Some(first) = rounds.first() else { return Ok(()) };
    let verdict = Verdict::read(results, lineage).ok();
    files::write(&first.name.directory(results).join(REPORT), lineage::page(&rounds, verdict.as_ref()))
}

/// Rewrites the report of the sweep whose table is in `directory`.
pub fn refresh_sweep(directory: &Path) -> Result<()> {
    own::claim(&directory.join(REPORT))?;
    files::write(&directory.join(REPORT), sweep::page(&SweepTable::read(directory)?))
}
