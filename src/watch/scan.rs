//! What is in a watched directory, sorted into lineages.

use crate::output::files;
use crate::output::names::{RoundName, has_extension};
use crate::{Error, Result, body};
use std::collections::btree_map::{BTreeMap, Entry};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Seconds and nanoseconds.
pub type Time = [i64; 2];

/// A regular file, or a link to one, with what changes whenever its content does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seen {
    pub path: PathBuf,
    pub size: u64,
    inode: u64,
    /// The times of the last write and of the last change of any kind; a copy can preserve the first.
    times: [Time; 2],
}

impl Seen {
    pub fn new(path: PathBuf) -> Option<Seen> {
        let found = path.metadata().ok().filter(|found| found.is_file())?;
        let times = [[found.mtime(), found.mtime_nsec()], [found.ctime(), found.ctime_nsec()]];
        Some(Seen { path, size: found.len(), inode: found.ino(), times })
    }

    /// When it was last written, or moved into place.
    pub fn changed(&self) -> Time {
        self.times[1]
    }

    pub fn is_current(&self) -> bool {
        Seen::new(self.path.clone()).as_ref() == Some(self)
    }

    /// Changed, as opposed to deleted.
    pub fn is_replaced(&self) -> bool {
        Seen::new(self.path.clone()).is_some_and(|now| now != *self)
    }
}

/// The files of one lineage.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Family {
    /// By round.
    pub meshes: BTreeMap<usize, Seen>,
    pub case: Option<Seen>,
    /// The YAML files that are no mesh's case. One may be its mechanism.
    pub mechanisms: Vec<Seen>,
    /// Meshes that lose to another of the same name, as `nose.su2` does to `nose.msh`.
    pub shadowed: Vec<PathBuf>,
}

/// Of two files with one stem, the first of these wins.
const EXTENSIONS: [&str; 5] = ["msh", "su2", "cgns", "yaml", "yml"];

/// Every lineage that has a mesh.
pub fn scan(directory: &Path) -> Result<BTreeMap<String, Family>> {
    list(directory).map(|paths| families(&paths))
}

/// The paths in a directory, in order, without working files.
pub fn list(directory: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = |error| Error::io("watch", directory, &error);
    let mut paths = Vec::new();
    for entry in directory.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if !is_temporary(&path) {
            paths.push(path);
        }
    }
    paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}

pub fn families(paths: &[PathBuf]) -> BTreeMap<String, Family> {
    let having = |extension| paths.iter().filter(move |path| has_extension(path, &[extension]));
    let (mut families, mut cases) = (BTreeMap::<String, Family>::new(), BTreeMap::new());
    for file in EXTENSIONS.into_iter().flat_map(having).cloned().filter_map(Seen::new) {
        let name = RoundName::of_file(&file.path);
        if has_extension(&file.path, &["yaml", "yml"]) {
            cases.entry(name.to_string()).or_insert(file);
            continue;
        }
        let family = families.entry(name.lineage).or_default();
        match family.meshes.entry(name.round) {
            Entry::Occupied(_) => family.shadowed.push(file.path),
            Entry::Vacant(place) => _ = place.insert(file),
        }
    }
    // Beside a mesh or a script of its name, a body's file is their source.
    let stems: Vec<_> = having("geo").filter_map(|path| path.file_stem()).collect();
    for file in paths.iter().filter(|path| path.is_file() && is_body(path)).cloned().filter_map(Seen::new) {
        let name = RoundName::of_file(&file.path);
        if name.round == 0 && !stems.contains(&name.lineage.as_ref()) {
            families.entry(name.lineage).or_default().meshes.entry(0).or_insert(file);
        }
    }
    let others = cases.iter().filter(|(name, _)| *name != "case" && !families.contains_key(*name));
    let others: Vec<Seen> = others.map(|(_, file)| file.clone()).collect();
    for (lineage, family) in &mut families {
        family.mechanisms.clone_from(&others);
        family.case = cases.get(lineage).or(cases.get("case")).cloned();
    }
    families
}

/// A script is none, since it could run a command.
pub fn is_body(path: &Path) -> bool {
    let is_table = || {
        files::read_head(path, 4096)
            .is_ok_and(|head| body::table::is_table(&head, has_extension(path, &["csv"])))
    };
    has_extension(path, &body::CAD)
        || has_extension(path, &["stl"])
        || has_extension(path, &body::TABLES) && is_table()
}

/// The prefixes of editors' and copiers' working files. Those with a suffix have the wrong extension.
fn is_temporary(path: &Path) -> bool {
    path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.' | b'#' | b'~', ..]))
}
