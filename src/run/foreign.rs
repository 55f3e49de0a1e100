//! The mesh formats of other programs, known by their extensions.

use crate::mesh::other;
use crate::output::names::has_extension;
use crate::{Error, Result};
use std::io::Read;
use std::path::Path;

/// A format that Gmsh converts.
#[derive(Clone, Copy)]
pub struct Format {
    pub name: &'static str,
    /// An extension by which every Gmsh since 4.8 picks this format's reader.
    pub extension: &'static str,
    /// The build option without which Gmsh has no such reader.
    pub library: Option<&'static str>,
}

/// Each format's name, extensions and library.
const CONVERTED: [(&str, &[&str], Option<&str>); 5] = [
    ("MED", &["med", "mmed", "rmed"], Some("Med")),
    ("UNV", &["unv"], None),
    ("Nastran", &["bdf", "nas"], None),
    ("VTK", &["vtk"], None),
    ("Medit", &["mesh"], None),
];

/// Formats that no Gmsh reads.
const REFUSED: [(&str, &[&str]); 3] =
    [("Abaqus", &["inp"]), ("VTK XML", &["vtu", "vts", "pvtu"]), ("Fluent", &["cas"])];

/// The format that the extension stands for, if it is another program's.
pub fn format_of(path: &Path) -> Result<Option<Format>> {
    other::by_extension(path).map_or(Ok(()), Err)?;
    if let Some((name, _)) = REFUSED.iter().find(|(_, extensions)| has_extension(path, extensions)) {
        let cause = format!("Gmsh has no reader for {name} files, so it cannot convert this one");
        return Err(Error::new(cause, "export the mesh as MSH, SU2, UNV, CGNS or MED").in_file(path));
    }
    let found = CONVERTED.iter().find(|(_, extensions, _)| has_extension(path, extensions));
    Ok(found.map(|&(name, extensions, library)| Format { name, extension: extensions[0], library }))
}

/// What a file that is no case is instead, if its first bytes tell.
pub fn mistaken_for_case(path: &Path) -> Option<Error> {
    // A pipe cannot be read twice.
    let (file, mut head) = (std::fs::File::open(Some(path).filter(|path| path.is_file())?).ok()?, Vec::new());
    file.take(other::HEAD as u64).read_to_end(&mut head).ok()?;
    other::by_content(&head)
}
