//! Keeps the best attempt at a round safe while others are tried, and puts it back under the round's name.
//!
//! An attempt of no use gets copies of its mesh and scripts into its own directory, so that one rename
//! moves it whole. The best so far waits in the parent round's directory, and so lasts as long as its parent.
//! Every step can be repeated, since a run may be killed between any two.

use super::{policy, script, store};
use crate::output::names::{ATTEMPT_COPIES, ATTEMPTS_SPENT, BEST_ATTEMPT, RoundName};
use crate::output::summary::Summary;
use crate::output::{files, own};
use crate::{Result, mesh};
use std::path::{Path, PathBuf};

/// The mesh comes last: its copy marks the others as complete.
const MESH_COPY: &str = ATTEMPT_COPIES[2];

pub struct Attempts {
    results: PathBuf,
    directory: PathBuf,
    /// The files that [`ATTEMPT_COPIES`] are of.
    originals: [PathBuf; 3],
    best: PathBuf,
    spent: PathBuf,
}

impl Attempts {
    /// `name` is of an aligned round, whose script and mesh are in `folder`.
    pub fn new(name: &RoundName, results: &Path, folder: &Path) -> Self {
        let (parent, next) =
            (name.with_round(name.round - 1).directory(results), name.with_round(name.round + 1));
        Attempts {
            results: results.to_owned(),
            directory: name.directory(results),
            originals: [name.file(folder, "geo"), next.file(folder, "geo"), name.file(folder, "msh")],
            best: parent.join(BEST_ATTEMPT),
            spent: parent.join(ATTEMPTS_SPENT),
        }
    }

    /// Records that the attempt just solved is of no use, before a retry replaces its files.
    pub fn reject(&self) -> Result<()> {
        if is_rejected(&self.directory) {
            return Ok(());
        }
        for (original, copy) in self.originals.iter().zip(ATTEMPT_COPIES) {
            if let Ok(bytes) = files::read(original, mesh::MAX_FILE_BYTES) {
                files::write(&self.directory.join(copy), bytes)?;
            }
        }
        Ok(())
    }

    /// Before `mesh` is solved, shelves the attempt that it would replace if that is the best so far.
    pub fn make_way_for(&self, mesh: &[u8]) -> Result<()> {
        let is_same = files::holds(&self.directory.join(MESH_COPY), mesh);
        if !is_same && is_better(&self.directory, &self.best) {
            self.discard_shelved()?;
            store::set_aside(&self.results, &self.originals[1])?;
            own::move_round(&self.directory, &self.best)?;
        }
        Ok(())
    }

    pub fn discard_shelved(&self) -> Result<()> {
        store::set_aside_as(&self.results, &self.best, self.directory.file_name().unwrap_or_default())
    }

    /// Why no attempt was of use, if that is known and the mesh that was kept is still there.
    pub fn spent(&self) -> Result<Option<String>> {
        if !files::is_taken(&self.originals[2]) && !is_rejected(&self.directory) {
            files::remove(&self.spent)?;
        }
        Ok(files::read_json(&self.spent).ok())
    }

    /// Ends the retries, with the best attempt, its mesh and its scripts under the round's name.
    /// Says whether that attempt came back from the shelf.
    pub fn settle(&self, reason: &str) -> Result<bool> {
        // Where nothing was solved, trying again later costs little.
        if !is_rejected(&self.directory) && !is_rejected(&self.best) {
            return Ok(false);
        }
        files::write_json(&self.spent, &reason)?;
        let is_restored = is_better(&self.best, &self.directory);
        if is_restored {
            store::set_aside(&self.results, &self.directory)?;
            own::move_round(&self.best, &self.directory)?;
        }
        self.discard_shelved()?;
        for (original, copy) in self.originals.iter().zip(ATTEMPT_COPIES) {
            if copy != MESH_COPY && script::is_edited(original) {
                continue;
            }
            match files::read(&self.directory.join(copy), mesh::MAX_FILE_BYTES) {
                Ok(bytes) => store::place(&self.results, original, &bytes)?,
                Err(_) => store::set_aside(&self.results, original)?,
            }
        }
        ATTEMPT_COPIES.iter().rev().try_for_each(|copy| files::remove(&self.directory.join(copy)))?;
        Ok(is_restored)
    }
}

fn is_rejected(directory: &Path) -> bool {
    !directory.is_symlink() && files::is_taken(&directory.join(MESH_COPY))
}

/// Whether the first is a converged attempt, and the second none or a worse one.
fn is_better(first: &Path, second: &Path) -> bool {
    let summary = |directory: &Path| is_rejected(directory).then(|| Summary::read(directory).ok()).flatten();
    policy::best(&[&summary(second).unwrap_or_default(), &summary(first).unwrap_or_default()]) == Some(1)
}
