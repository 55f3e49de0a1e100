//! How much memory this process may still take.

use crate::ranks;
use std::fs;
use std::path::{Path, PathBuf};

/// The least of what the machine, the process's control groups and its address space allow, in bytes.
/// Ranks that are together share their machine's, and all go by the least.
pub fn available_memory() -> u64 {
    let sharing = ranks::together().map_or(1, |world| world.on_machine as u64);
    let shared = [on_machine(), in_control_groups(Path::new("/"))].into_iter().flatten();
    ranks::extremes(shared.map(|bytes| bytes / sharing).chain(address_space()).min().unwrap_or(u64::MAX))[0]
}

fn on_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

/// The allocator and the threads reserve addresses that they never use.
fn address_space() -> Option<u64> {
    Some(address_limit()? / 4 * 3)
}

#[allow(clippy::useless_conversion, reason = "rlim_t is signed on FreeBSD, and has 32 bits on some systems")]
pub fn address_limit() -> Option<u64> {
    #[cfg(not(target_os = "openbsd"))]
    let resource = libc::RLIMIT_AS;
    #[cfg(target_os = "openbsd")]
    let resource = libc::RLIMIT_DATA;
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: getrlimit writes only to the struct that it is given.
    unsafe { libc::getrlimit(resource, &mut limit) };
    u64::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
}

/// What one version of Linux's control groups calls things.
struct Hierarchy {
    file_system: &'static str,
    /// Empty in version 2, which has one tree for all controllers.
    controller: &'static str,
    limit: &'static str,
    /// The rows of `memory.stat` that the kernel cannot drop to make room, as it does the page cache.
    held: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        file_system: "cgroup",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        held: ["total_rss", "total_shmem"],
    },
    Hierarchy { file_system: "cgroup2", controller: "", limit: "memory.max", held: ["anon", "shmem"] },
];

/// The least room in the process's group and its ancestors: Slurm limits the job, and runs tasks below it.
fn in_control_groups(root: &Path) -> Option<u64> {
    let read = |name: &str| Some(String::from_utf8_lossy(&fs::read(root.join(name)).ok()?).into_owned());
    let (groups, mounts) = (read("proc/self/cgroup")?, read("proc/self/mountinfo")?);
    let room = |hierarchy: &Hierarchy| {
        let own = groups.lines().find_map(|line| hierarchy.own_group(line))?;
        let visible = mounts.lines().filter_map(|line| hierarchy.locate(line, own));
        let levels = visible
            .flat_map(|(mount, below)| below.ancestors().map(move |level| root.join(&mount).join(level)));
        levels.filter_map(|level| hierarchy.room(&level)).min()
    };
    HIERARCHIES.iter().filter_map(room).min()
}

impl Hierarchy {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|name| name == self.controller)
    }

    /// From a line `ID:CONTROLLERS:GROUP`.
    fn own_group<'a>(&self, line: &'a str) -> Option<&'a Path> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        self.is_among(controllers).then_some(Path::new(group))
    }

    /// The mount point and the way from it to `group`, from a line
    /// `ID PARENT DEVICE TOP MOUNT_POINT ... - TYPE SOURCE OPTIONS`. In a container, TOP is its own group.
    fn locate<'a>(&self, line: &str, group: &'a Path) -> Option<(PathBuf, &'a Path)> {
        let (place, kind) = line.split_once(" - ")?;
        let (file_system, options) = (kind.split(' ').next()?, kind.rsplit(' ').next()?);
        let unescape = |path: &str| PathBuf::from(path.replace("\\040", " ").replace("\\134", "\\"));
        let mut paths = place.split(' ').skip(3).map(unescape);
        let (top, mount) = (paths.next()?, paths.next()?);
        let found = (mount.strip_prefix("/").ok()?.to_owned(), group.strip_prefix(top).ok()?);
        let is_ours = self.controller.is_empty() || self.is_among(options);
        (file_system == self.file_system && is_ours).then_some(found)
    }

    /// `None` for a group without a limit.
    fn room(&self, group: &Path) -> Option<u64> {
        let limit: u64 = fs::read_to_string(group.join(self.limit)).ok()?.trim().parse().ok()?;
        let rows = fs::read_to_string(group.join("memory.stat")).unwrap_or_default();
        let held =
            rows.lines().filter_map(|row| row.split_once(' ')).filter(|row| self.held.contains(&row.0));
        Some(held.filter_map(|(_, bytes)| bytes.parse().ok()).fold(limit, u64::saturating_sub))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";

    /// `files` are below `/sys/fs/cgroup`.
    fn room(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let own = [("cgroup", groups), ("mountinfo", mounts)];
        for (folder, files) in [("proc/self", &own[..]), ("sys/fs/cgroup", files)] {
            for (name, text) in files {
                let path = root.path().join(folder).join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
        }
        in_control_groups(root.path())
    }

    #[test]
    fn the_tightest_ancestor_limits_a_task_and_the_page_cache_is_free() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "1000\n"),
            ("slurm/job_7/memory.stat", "anon 300\nfile 650\nshmem 50\nanon_thp 200\n"),
            ("slurm/job_7/step/memory.max", "800\n"),
            ("slurm/job_7/step/task/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "10\n"),
        ];
        assert_eq!(room("0::/slurm/job_7/step/task\n", UNIFIED, &files), Some(650));
        assert_eq!(room("0::/user\n", UNIFIED, &files), None);
    }

    #[test]
    fn version_1_is_found_beside_other_controllers_and_version_2() {
        let mounts = "30 25 0:26 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n\
                      31 25 0:27 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                      32 25 0:28 / /sys/fs/cgroup/the\\040memory rw shared:4 - cgroup cgroup rw,blkio,memory\n";
        let files = [
            ("the memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("the memory/job:7/memory.limit_in_bytes", "1000\n"),
            ("the memory/job:7/memory.stat", "rss 1\ntotal_cache 500\ntotal_rss 400\n"),
            ("cpu/job:7/memory.limit_in_bytes", "10\n"),
        ];
        assert_eq!(room("5:cpu:/other\n4:blkio,memory:/job:7/step\n0::/\n", mounts, &files), Some(600));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_mount_point() {
        let files =
            [("memory.max", "500\n"), ("inner/memory.max", "400\n"), ("inner/memory.stat", "anon 900\n")];
        assert_eq!(room("0::/\n", UNIFIED, &files), Some(500));
        let mounts = UNIFIED.replace(" / ", " /docker/abc ");
        assert_eq!(room("0::/docker/abc\n", &mounts, &files), Some(500));
        assert_eq!(room("0::/docker/abc/inner\n", &mounts, &files), Some(0));
        assert_eq!(room("nonsense\n", "1 - \n", &files), None);
    }
}
