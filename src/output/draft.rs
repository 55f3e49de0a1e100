//! The names that files have until they are whole.
//!
//! Each write has a draft of its own, so writers need no lock. The name tells whose it is, so that the next
//! write in the same directory can remove what a killed run left.

use super::fingerprint::digest;
use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{fs, io};

const PREFIX: &str = ".hugoniot-";
const SUFFIX: &str = ".tmp";
/// Another machine's process cannot be asked after. No write stands still for this many seconds.
const ABANDONED_AFTER: i64 = 3600;

/// Stands for the machine, and on Linux the container, within which process ids mean something.
static HOST: LazyLock<String> = LazyLock::new(|| {
    let (name, container) = (sysinfo::System::host_name().ok(), fs::read_link("/proc/self/ns/pid").ok());
    digest(format!("{name:?} {container:?}"))[..8].to_owned()
});

/// A new name in `folder`.
pub fn path(folder: &Path) -> PathBuf {
    let unique = RandomState::new().hash_one(());
    folder.join(format!("{PREFIX}{}-{}-{unique:x}{SUFFIX}", *HOST, std::process::id()))
}

pub fn is_draft(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let fixed = name.strip_prefix('.').and_then(|name| name.strip_suffix(SUFFIX));
    fixed.is_some_and(|file| name.starts_with(PREFIX) || super::names::ROUND_FILES.contains(&file))
}

/// Removes the drafts that killed runs left beside `file`.
pub fn remove_abandoned(file: &Path) {
    // Version 0.1 had one name for all drafts of a file.
    let mut fixed = OsString::from(".");
    fixed.extend([file.file_name().unwrap_or_default(), SUFFIX.as_ref()]);
    let _ = fs::remove_file(file.with_file_name(fixed));
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64);
    for entry in super::files::folder_of(file).read_dir().into_iter().flatten().flatten() {
        // A draft that is a hard link has the time of the last write from its original.
        let age = || entry.metadata().map_or(0, |found| now.saturating_sub(found.ctime()));
        if is_abandoned(&entry.file_name().to_string_lossy(), age) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_abandoned(name: &str, age: impl FnOnce() -> i64) -> bool {
    let owner = || {
        let (host, rest) = name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?.split_once('-')?;
        Some((host, rest.split_once('-')?.0.parse().ok().filter(|&id| id > 0)?))
    };
    owner().is_some_and(|(host, id)| (host == *HOST && has_ended(id)) || age() > ABANDONED_AFTER)
}

fn has_ended(process: libc::pid_t) -> bool {
    // SAFETY: kill takes no pointers, and signal 0 is not delivered.
    let answer = unsafe { libc::kill(process, 0) };
    answer != 0 && io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::files;
    use std::io::Write;

    #[test]
    fn a_write_that_overtakes_another_harms_neither() {
        let folder = tempfile::tempdir().unwrap();
        let table = folder.path().join("sweep.csv");
        let slow = |file: &mut fs::File| {
            file.write_all(b"sl")?;
            files::write(&table, "fast").unwrap();
            assert_eq!(fs::read(&table).unwrap(), b"fast");
            file.write_all(b"ow")
        };
        files::write_with(&table, slow).unwrap();
        assert_eq!(fs::read(&table).unwrap(), b"slow");
    }

    #[test]
    fn only_the_drafts_of_ended_processes_and_old_ones_are_removed() {
        let mut child = std::process::Command::new("true").spawn().unwrap();
        child.wait().unwrap();
        let [ended, remote] =
            [&**HOST, "other"].map(|host| format!("{PREFIX}{host}-{}-0{SUFFIX}", child.id()));
        let folder = tempfile::tempdir().unwrap();
        let names = [&*ended, ".table.tmp", &remote, ".mine.tmp"].map(|name| folder.path().join(name));
        names.iter().for_each(|path| fs::write(path, "").unwrap());
        files::write(&folder.path().join("table"), "").unwrap();
        assert_eq!(names.map(|path| path.exists()), [false, false, true, true]);
        assert!(is_abandoned(&remote, || ABANDONED_AFTER + 1) && !is_abandoned(".mine.tmp", || i64::MAX));
    }
}
