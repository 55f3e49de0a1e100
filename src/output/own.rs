//! Tells what hugoniot wrote, in any release, from the user's files. Only the first is moved, replaced or removed.
//!
//! A file is known by its content. A round's directory is known by its fingerprint, and its files by their names.

use super::fingerprint::Fingerprint;
use super::names::{BEST_ATTEMPT, FINGERPRINT, FRAMES, ITERATIONS, ROUND_FILES, VACATED};
use super::verdict::Verdict;
use super::{draft, files, seal, sweep_table};
use crate::{Error, Result, mesh};
use std::fs;
use std::path::{Path, PathBuf};

/// Enough of a file to hold a table's header or a page's head, in bytes.
const HEAD: u64 = 1 << 20;

/// Whether hugoniot wrote this file, or made this directory for a round. A link is always the user's.
pub fn is_ours(path: &Path) -> bool {
    let Ok(found) = path.symlink_metadata() else { return false };
    if found.is_dir() {
        return files::read_json::<Fingerprint>(&path.join(FINGERPRINT)).is_ok();
    }
    let is_sealed = |seal: seal::Seal| {
        files::read(path, mesh::MAX_FILE_BYTES).is_ok_and(|bytes| seal.label(&bytes).is_some())
    };
    let head = || files::read_head(path, HEAD).unwrap_or_default();
    let has = |text: &str| String::from_utf8_lossy(&head()).contains(text);
    match path.extension().filter(|_| found.is_file()).and_then(|extension| extension.to_str()) {
        Some("geo") => is_sealed(seal::SCRIPT),
        Some("msh") => is_sealed(seal::MESH),
        Some("json") => files::read_json::<Verdict>(path).is_ok(),
        Some("csv") => sweep_table::has_header(&head()) || head().starts_with(b"design,status,objective,"),
        Some("html") => ["Sweep over ", "Optimization of ", "The domain of "].iter().any(|title| {
            has(&format!("style-src 'unsafe-inline'\"><meta name=\"viewport\" content=\"width=device-width\"><title>{title}"))
        }),
        Some("sh") => has(" --points \"$points\" --threads "),
        _ => false,
    }
}

/// Refuses a name that is needed for results, if something of the user's has it.
pub fn claim(path: &Path) -> Result<()> {
    if !files::is_taken(path) || is_ours(path) {
        return Ok(());
    }
    let cause = "the results need this name, but hugoniot did not write what is there";
    Err(Error::new(cause, "choose another results directory with --out, or rename it").in_file(path))
}

/// As [`claim`], for a round's directory. One that is empty, or that a round has left, is free.
pub fn claim_round(directory: &Path) -> Result<()> {
    let is_free = files::is_directory(directory)
        && (files::is_taken(&directory.join(VACATED))
            || directory.read_dir().is_ok_and(|all| all.flatten().all(|it| draft::is_draft(&it.path()))));
    if is_free { Ok(()) } else { claim(directory) }
}

/// What is in a round's directory, by paths relative to it.
#[derive(Default)]
pub struct Contents {
    /// Our files, and after them each folder of ours that they are in.
    pub ours: Vec<PathBuf>,
    /// The user's files, links and folders.
    pub theirs: Vec<PathBuf>,
}

impl Contents {
    pub fn of(round: &Path) -> Self {
        let mut contents = Contents::default();
        contents.add(round, Path::new(""), false);
        contents
    }

    fn add(&mut self, round: &Path, folder: &Path, is_series: bool) {
        for entry in round.join(folder).read_dir().into_iter().flatten().flatten() {
            let (name, kind) = (entry.file_name(), entry.file_type().ok());
            let (path, name) = (folder.join(&name), name.to_string_lossy());
            let is_known = if is_series { is_numbered(&name) } else { ROUND_FILES.contains(&&*name) };
            let is_folder = kind.is_some_and(|kind| kind.is_dir())
                && !is_series
                && [ITERATIONS, FRAMES, BEST_ATTEMPT].contains(&&*name);
            if is_folder {
                self.add(round, &path, name != BEST_ATTEMPT);
            }
            let is_file = kind.is_some_and(|kind| kind.is_file()) && (is_known || draft::is_draft(&path));
            if is_folder || is_file { &mut self.ours } else { &mut self.theirs }.push(path);
        }
    }
}

/// An iteration or a frame such as `0007.vtu`, or a frame's picture, `.0007.json`.
fn is_numbered(name: &str) -> bool {
    let digits = name.strip_suffix(".vtu").or_else(|| name.strip_prefix('.')?.strip_suffix(".json"));
    digits.is_some_and(|digits| digits.parse().is_ok_and(|number: usize| format!("{number:04}") == digits))
}

/// Removes our files from a round's directory, and the folders that this empties.
pub fn remove_round(directory: &Path) -> Result<()> {
    let mut ours = Contents::of(directory).ours;
    // Until it goes, what is left is still known to be ours.
    ours.sort_by_key(|path| path == Path::new(FINGERPRINT));
    for path in ours.iter().map(|path| directory.join(path)) {
        if files::is_directory(&path) {
            let _ = fs::remove_dir(&path);
        } else {
            files::remove(&path)?;
        }
    }
    let _ = fs::remove_dir(directory);
    Ok(())
}

/// Renames a round's directory, which moves it whole however the run ends. The user's files at both places
/// then go back to where they were.
pub fn move_round(from: &Path, to: &Path) -> Result<()> {
    let staying = Contents::of(from).theirs;
    if files::is_directory(to) {
        carry(&Contents::of(to).theirs, to, from)?;
        remove_round(to)?;
    }
    fs::rename(from, to).map_err(|error| Error::io("move", from, &error))?;
    if !staying.is_empty() {
        files::make_directory(from)?;
        files::write(&from.join(VACATED), "")?;
    }
    carry(&staying, to, from)
}

fn carry(paths: &[PathBuf], from: &Path, to: &Path) -> Result<()> {
    let moves = paths.iter().map(|path| (from.join(path), to.join(path)));
    for (old, new) in moves.filter(|(_, new)| !files::is_taken(new)) {
        let moved = fs::create_dir_all(files::folder_of(&new)).and_then(|()| fs::rename(&old, &new));
        moved.map_err(|error| Error::io("move", &old, &error))?;
    }
    Ok(())
}

/// Whether an entry of `previous/` is one that was set aside there, and so has a number in its name.
pub fn was_set_aside(path: &Path) -> bool {
    let numbered = if files::is_directory(path) { path.file_name() } else { path.file_stem() };
    let number = Path::new(numbered.unwrap_or_default()).extension().and_then(|number| number.to_str());
    number.is_some_and(|number| number.parse::<usize>().is_ok()) && is_ours(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_moves_in_and_out_of_a_directory_while_the_users_files_stay() {
        let folder = tempfile::tempdir().unwrap();
        let [round, shelf] = ["nose", "shelf"].map(|name| folder.path().join(name));
        let (ours, theirs) =
            (["summary.json", "time/0001.vtu"], ["notes.txt", "time/0001.png", "time/1.vtu"]);
        fs::create_dir_all(round.join("time")).unwrap();
        ours.iter().chain(&theirs).for_each(|name| fs::write(round.join(name), name).unwrap());
        let count = |at: &Path, names: &[&str]| names.iter().filter(|name| at.join(name).exists()).count();
        let counts = || [&round, &shelf].map(|at| [count(at, &ours), count(at, &theirs)]);
        move_round(&round, &shelf).unwrap();
        assert_eq!(counts(), [[0, 3], [2, 0]]);
        claim_round(&round).unwrap();
        move_round(&shelf, &round).unwrap();
        assert!(counts() == [[2, 3], [0, 0]] && !shelf.exists());
    }

    #[test]
    fn the_files_of_the_first_release_are_known() {
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1/nose");
        let finished = ["nose", "nose.aligned-1.geo", "nose.aligned-1.msh", "nose.verdict.json"];
        assert!(finished.iter().all(|name| is_ours(&stored.join("finished").join(name))));
        assert!(is_ours(&stored.join("sweep/sweep.csv")));
        assert!(Contents::of(&stored.join("interrupted/nose")).theirs.is_empty());
        assert!(!is_ours(&stored) && !is_ours(&stored.join("nose.msh")));
    }
}
