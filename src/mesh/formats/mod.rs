//! Turns bytes into lists of nodes, cells and lines, with no check of how they fit together.

mod cgns;
mod fault;
pub mod kinds;
pub mod listing;
pub mod msh;
pub mod other;
mod scanner;
mod solids;
mod su2;

use crate::{Error, Result};
use fault::{COPY_AGAIN, Fault, cut_short};
use listing::Listing;

/// A format announces itself within this many bytes, apart from Gmsh's comments.
const HEAD: usize = 1 << 16;

enum Format {
    Msh,
    Su2,
    Cgns,
    /// Too little is there to tell.
    Undecided,
    Unknown,
}

fn detect(bytes: &[u8]) -> Format {
    if cgns::announces(bytes) {
        return Format::Cgns;
    }
    // A copy in progress may reserve its space with zeros.
    let may_grow = |line: &[u8]| {
        let line = line.split(|&byte| byte == 0).next().unwrap_or_default();
        let openings = ["$MeshFormat", "$Comments", "NDIME ", "NZONE ", "IZONE "];
        line.starts_with(b"%") || openings.iter().any(|key| key.as_bytes().starts_with(line))
    };
    let (mut seen, mut in_section, mut in_comments, mut is_blank) = (0, false, false, true);
    for line in bytes.split(|byte| b"\r\n".contains(byte)) {
        seen += if in_comments { 0 } else { line.len() + 1 };
        match line.trim_ascii() {
            b"$MeshFormat" => return Format::Msh,
            b"$EndComments" => in_comments = false,
            _ if in_comments => {}
            b"$Comments" => in_comments = true,
            line if !in_section && su2::is_keyword_line(line) => return Format::Su2,
            line => {
                is_blank &= may_grow(line);
                if let [b'$', b'A'..=b'Z', ..] = line {
                    in_section = !line.starts_with(b"$End");
                }
            }
        }
        if seen > HEAD {
            break;
        }
    }
    if is_blank { Format::Undecided } else { Format::Unknown }
}

/// Whether the bytes announce Gmsh's format, SU2's or CGNS.
pub fn is_native(bytes: &[u8]) -> bool {
    matches!(detect(bytes), Format::Msh | Format::Su2 | Format::Cgns)
}

pub fn parse(bytes: &[u8]) -> Result<Listing> {
    match detect(bytes) {
        Format::Msh => msh::parse(bytes).map(|mut listing| {
            listing.restore_origin();
            listing
        }),
        Format::Su2 => su2::parse(bytes).map_err(Fault::into_error),
        Format::Cgns => cgns::parse(bytes),
        Format::Undecided if bytes.trim_ascii().is_empty() => {
            Err(Error::new("the file is empty", COPY_AGAIN))
        }
        Format::Undecided => Err(cut_short("before the mesh begins")),
        Format::Unknown => {
            Err(other::by_content(bytes).unwrap_or_else(|| unknown_format(bytes.trim_ascii_start())))
        }
    }
}

pub fn is_complete(bytes: &[u8]) -> bool {
    match detect(bytes) {
        Format::Msh => msh::is_complete(bytes),
        // Nothing marks the end of an SU2 file but its counts.
        Format::Su2 => !matches!(su2::parse(bytes), Err(Fault::Truncated(_))),
        Format::Cgns => cgns::is_complete(bytes),
        Format::Undecided => false,
        Format::Unknown => true,
    }
}

fn unknown_format(bytes: &[u8]) -> Error {
    const CONVERT: &str = "convert it to Gmsh's MSH 2.2 or 4.1, to SU2's format or to CGNS";
    const BY_EXTENSION: &str =
        "give it its own extension, by which `solve`, `check` and `sweep` have Gmsh convert it";
    let known: [(&[u8], &str, &str); 9] = [
        (b"$NOD", "is in Gmsh's MSH 1 format", "convert it: gmsh old.msh -save -format msh41 -o new.msh"),
        (b"\x1f\x8b", "is compressed with gzip", "unpack it first"),
        (b"PK\x03\x04", "is a zip archive", "unpack it first"),
        (b"version https://git-lfs", "is a Git LFS pointer", "fetch the mesh with `git lfs pull`"),
        (b"\x89HDF", "is in HDF5, as MED files are", BY_EXTENSION),
        (b"# vtk", "is in VTK's format", BY_EXTENSION),
        (b"-1", "looks like a UNV mesh", BY_EXTENSION),
        (b"(", "looks like a Fluent mesh", CONVERT),
        (
            b"//",
            "looks like a Gmsh script",
            "mesh it with `gmsh -2` or `gmsh -3`, or give it the extension .geo",
        ),
    ];
    let (what, fix) = known
        .iter()
        .find(|(start, ..)| bytes.starts_with(start))
        .map_or(("is not a mesh: it has neither Gmsh's $MeshFormat nor SU2's NDIME=", CONVERT), |k| {
            (k.1, k.2)
        });
    Error::new(format!("the file {what}"), fix)
}
