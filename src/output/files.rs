//! Reading and writing that is safe in a directory where others drop files.
//!
//! A file appears whole or not at all, and no write follows a symbolic link.

use super::draft;
use crate::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

/// The largest table, summary or script that is read back, in bytes.
pub const TEXT_LIMIT: u64 = 64 << 20;

/// Writes a file whole, by rename.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| file.write_all(bytes.as_ref()))
}

pub fn write_with(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    replace(path, |draft| fill(&mut File::create_new(draft)?))
}

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    write_with(path, |file| file.write_all((serde_json::to_string_pretty(value)? + "\n").as_bytes()))
}

/// Gives a file a second name, or copies it where the file system has no hard links.
pub fn link_or_copy(from: &Path, to: &Path) -> Result<()> {
    replace(to, |draft| {
        fs::hard_link(from, draft)
            .or_else(|_| io::copy(&mut File::open(from)?, &mut File::create_new(draft)?).map(drop))
    })
}

fn replace(path: &Path, make: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
    draft::remove_abandoned(path);
    let draft = draft::path(folder_of(path));
    let result = make(&draft).and_then(|()| fs::rename(&draft, path));
    // Also after success: renaming one link of a file onto another leaves both.
    let _ = fs::remove_file(&draft);
    result.map_err(|error| Error::io("write", path, &error))
}

/// Reads a regular file of at most `limit` bytes. A pipe or a device is refused without waiting on it.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(Error::new("it is not a regular file", "give the path of a file").in_file(path));
    }
    crate::mesh::read_bytes(path, limit)
}

/// The first bytes of a regular file.
pub fn read_head(path: &Path, count: u64) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(path)?.take(count).read_to_end(&mut head).map(|_| head)
}

/// Whether a file has exactly these bytes.
pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    read(path, bytes.len() as u64).is_ok_and(|found| found == bytes)
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_slice(&read(path, TEXT_LIMIT)?).map_err(|error| damaged(path, error))
}

/// The error for a file of ours that cannot be read back.
pub fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("it is damaged: {cause}"), "solve again to rewrite it").in_file(path)
}

/// Refuses a stored format other than the one that this version writes.
pub fn check_format(path: &Path, found: u32, known: u32) -> Result<()> {
    if found == known {
        return Ok(());
    }
    let cause = format!("it has format {found}, and this version of hugoniot reads format {known}");
    Err(Error::new(cause, "use the version that wrote it, or solve again").in_file(path))
}

/// What is free for this user on a directory's file system.
pub fn free_bytes(directory: &Path) -> Option<u64> {
    let space = rustix::fs::statvfs(directory).ok().filter(|space| space.f_blocks > 0)?;
    Some(space.f_bavail.saturating_mul(space.f_frsize))
}

/// Whether anything has this name, even a link to nothing.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Whether this is a directory, and no link to one.
pub fn is_directory(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_dir())
}

pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::io("remove", path, &error)),
        _ => Ok(()),
    }
}

/// Makes a directory inside an existing one, unless it is there. A link in its place is refused.
pub fn make_directory(path: &Path) -> Result<()> {
    match fs::create_dir(path) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(Error::io("create", path, &error)),
        _ if is_directory(path) => Ok(()),
        _ => Err(Error::new(
            "it is a link or a file, and hugoniot needs a directory of its own here",
            "remove it, or name the results directory with --out",
        )
        .in_file(path)),
    }
}

/// Makes a directory that the user named, with its parents, and gives its canonical path.
pub fn make_chosen_directory(path: &Path) -> Result<PathBuf> {
    fs::create_dir_all(path).and_then(|()| path.canonicalize()).map_err(|e| Error::io("create", path, &e))
}

/// The directory that holds a file; never the empty path.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The way from a directory to a file, with the links in both directories' paths resolved.
pub fn relative(directory: &Path, file: &Path) -> PathBuf {
    let resolve = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let (from, to) = (resolve(directory), resolve(folder_of(file)));
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect::<PathBuf>().join(file.file_name().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        write(&path, "old").unwrap();
        let full = |file: &mut File| file.write_all(b"ne").and(Err(ErrorKind::StorageFull.into()));
        assert!(write_with(&path, full).unwrap_err().to_string().contains("free some space"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn writes_do_not_follow_links() {
        let folder = tempfile::tempdir().unwrap();
        let [target, path, draft] = ["target", "file", ".file.tmp"].map(|name| folder.path().join(name));
        fs::write(&target, "kept").unwrap();
        symlink(&target, &path).unwrap();
        symlink(&target, &draft).unwrap();
        write(&path, "new").unwrap();
        assert_eq!([fs::read(&target).unwrap(), fs::read(&path).unwrap()], [&b"kept"[..], b"new"]);
    }

    #[test]
    fn relative_paths_climb_to_the_shared_folder() {
        let way = relative(Path::new("/none/results/nose"), Path::new("/none/nose.aligned-1.geo"));
        assert_eq!(way, Path::new("../../nose.aligned-1.geo"));
    }
}
