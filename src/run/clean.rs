//! Finds and removes what results can do without: what was set aside, and the iterations of finished rounds.

use super::store;
use crate::output::names::{self, ITERATIONS, PREVIOUS, SOLUTION};
use crate::output::own::{self, Contents};
use crate::output::summary::Summary;
use crate::output::{files, series};
use crate::{Error, Result};
use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// A directory with files of ours that are not needed.
pub struct Surplus {
    pub path: PathBuf,
    /// What removing it frees.
    pub bytes: u64,
    /// `None` for `previous/`.
    round: Option<Owner>,
}

struct Owner {
    results: PathBuf,
    lineage: String,
    directory: PathBuf,
}

/// The results directory that a user means by `directory`.
pub fn results_in(directory: &Path) -> Result<PathBuf> {
    directory.read_dir().map_err(|error| Error::io("read", directory, &error))?;
    let inside = directory.join(names::RESULTS);
    if files::is_directory(&inside) && store::is_results(&inside) {
        return Ok(inside);
    }
    if store::is_results(directory) {
        return Ok(directory.to_owned());
    }
    let (cause, fix) = if inside.is_symlink() {
        ("its `results` is a link, which `clean` does not follow", "name the directory that it leads to")
    } else {
        ("it holds no results of hugoniot", "name a results directory, or the one that has `results/` in it")
    };
    Err(Error::new(cause, fix).in_file(directory))
}

/// Looks in `results` and in the points of a sweep there. It follows no link, and changes nothing.
pub fn find(results: &Path) -> Vec<Surplus> {
    let is_point = |path: &PathBuf| {
        let is_label = path.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'='));
        is_label && files::is_directory(path) && store::is_results(path)
    };
    let mut found = Vec::new();
    for results in [results.to_owned()].into_iter().chain(entries(results).into_iter().filter(is_point)) {
        let path = results.join(PREVIOUS);
        found.extend((!set_aside_in(&path).is_empty()).then(|| Surplus::new(path, None)));
        for name in names::all_rounds(&results) {
            let (directory, results) = (name.directory(&results), results.clone());
            let (path, owner) =
                (directory.join(ITERATIONS), Owner { results, lineage: name.lineage, directory });
            if owner.final_iteration().is_some() && !iteration_files(&path).is_empty() {
                found.push(Surplus::new(path, Some(owner)));
            }
        }
    }
    found
}

impl Surplus {
    fn new(path: PathBuf, round: Option<Owner>) -> Self {
        let files_of = |entry: PathBuf| match files::is_directory(&entry) {
            true => Contents::of(&entry).ours.iter().map(|path| entry.join(path)).collect(),
            false => vec![entry],
        };
        let bytes = freed_bytes(match round {
            Some(_) => iteration_files(&path),
            None => set_aside_in(&path).into_iter().flat_map(files_of).collect(),
        });
        Surplus { path, bytes, round }
    }

    pub fn is_previous(&self) -> bool {
        self.round.is_none()
    }

    /// Whether a run is working on its lineage. Nothing reads `previous/`.
    pub fn is_in_use(&self) -> bool {
        self.round.as_ref().is_some_and(|round| store::is_locked(&round.results, &round.lineage))
    }

    /// False if it is in use, and so stays.
    pub fn remove(&self) -> Result<bool> {
        match &self.round {
            // A run may be adding to it, but only by renaming.
            None => set_aside_in(&self.path).iter().try_for_each(|path| {
                if files::is_directory(path) { own::remove_round(path) } else { files::remove(path) }
            })?,
            Some(round) => {
                let Some(_lock) = store::try_lock(&round.results, &round.lineage)? else { return Ok(false) };
                let Some(iteration) = round.final_iteration() else { return Ok(false) };
                // First, so that the series never names a file that is gone.
                series::write_solution_only(&round.directory, iteration)?;
                iteration_files(&self.path).iter().try_for_each(|path| files::remove(path))?;
            }
        }
        // It stays if anything else is in it.
        let _ = fs::remove_dir(&self.path);
        Ok(true)
    }
}

impl Owner {
    /// The iteration in `solution.vtu`, if the round is over and has that file to show.
    fn final_iteration(&self) -> Option<usize> {
        let is_whole = files::is_directory(&self.directory)
            && self.directory.join(SOLUTION).symlink_metadata().is_ok_and(|found| found.is_file());
        Summary::read(&self.directory).ok().filter(|summary| is_whole && summary.is_final())?.iteration
    }
}

fn entries(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        directory.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn set_aside_in(previous: &Path) -> Vec<PathBuf> {
    let paths = if files::is_directory(previous) { entries(previous) } else { Vec::new() };
    paths.into_iter().filter(|path| own::was_set_aside(path)).collect()
}

fn iteration_files(directory: &Path) -> Vec<PathBuf> {
    let paths = if files::is_directory(directory) { entries(directory) } else { Vec::new() };
    paths.into_iter().filter(|path| series::is_iteration_file(path) && !path.is_symlink()).collect()
}

/// A file counts once all its names are among those removed: `solution.vtu` is a second name of an iteration.
fn freed_bytes(paths: Vec<PathBuf>) -> u64 {
    let (mut bytes, mut names_seen) = (0_u64, HashMap::new());
    for found in paths.iter().flat_map(|path| path.symlink_metadata()).filter(|found| found.is_file()) {
        let seen = names_seen.entry((found.dev(), found.ino())).and_modify(|seen| *seen += 1).or_insert(1);
        bytes = bytes.saturating_add(if *seen == found.nlink() { found.len() } else { 0 });
    }
    bytes
}
