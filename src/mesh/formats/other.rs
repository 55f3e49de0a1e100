//! Files that are given in place of a mesh or a case, and what to do with each.

use crate::Error;
use crate::mesh::text;
use std::path::Path;

/// A kind of file.
struct Other {
    what: &'static str,
    extensions: &'static [&'static str],
    /// Whether its first bytes show it.
    opens: fn(&[u8]) -> bool,
    fix: &'static str,
}

const OTHERS: [Other; 4] = [
    Other {
        what: "a STEP file, which holds a body's shape and no mesh",
        extensions: &["step", "stp"],
        opens: |head| head.trim_ascii_start().starts_with(b"ISO-10303-21"),
        fix: AS_BODY,
    },
    Other {
        what: "a CAD model, which holds a body's shape and no mesh",
        extensions: &["iges", "igs", "brep", "sldprt", "x_t", "f3d", "fcstd"],
        opens: |head| head.starts_with(b"DBRep_DrawableShape"),
        fix: AS_BODY,
    },
    Other {
        what: "an STL file, which holds a body's surface and no cells around it",
        extensions: &["stl"],
        opens: |head| {
            head.trim_ascii_start().starts_with(b"solid") && holds(head, b"facet") || is_binary_stl(head)
        },
        fix: AS_BODY,
    },
    Other {
        what: "a workbook, and neither a case nor a mesh",
        extensions: &["xlsx", "xlsm", "xlsb", "xls", "ods", "numbers"],
        opens: |head| {
            head.starts_with(b"PK") && (holds(head, b"xl/") || holds(head, b"opendocument.spreadsheet"))
        },
        fix: "a case is a YAML file, as `hugoniot init` writes one. For a table of flight conditions, save the sheet \
              as CSV and run `hugoniot sweep CASE --trajectory TABLE.csv`",
    },
];

const AS_BODY: &str =
    "name it as `body` in the case, and not as `mesh`. It must be a .step, .iges, .brep or .stl file";

/// The first bytes that tell a file's kind.
pub const HEAD: usize = 4096;

/// What the file is and what to do, if its extension tells.
pub fn by_extension(path: &Path) -> Option<Error> {
    let extension = path.extension()?;
    let has_it = |other: &&Other| other.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known));
    OTHERS.iter().find(has_it).map(|other| other.error().in_file(path))
}

/// The same from its content.
pub fn by_content(bytes: &[u8]) -> Option<Error> {
    let head = text::narrow(&bytes[..bytes.len().min(HEAD)]);
    OTHERS.iter().find(|other| (other.opens)(&head)).map(Other::error)
}

impl Other {
    fn error(&self) -> Error {
        Error::new(format!("the file is {}", self.what), self.fix)
    }
}

fn holds(head: &[u8], part: &[u8]) -> bool {
    head.windows(part.len()).any(|window| window == part)
}

/// After a title of 80 bytes and a count, each facet has 50, which open with its unit normal.
fn is_binary_stl(head: &[u8]) -> bool {
    let has_normal = |facet: &[u8]| {
        let square: f32 =
            facet[..12].as_chunks().0.iter().map(|&part| f32::from_le_bytes(part).powi(2)).sum();
        (square - 1.0).abs() < 1e-3
    };
    head.len() >= 84 + 4 * 50 && head[84..].chunks_exact(50).take(4).all(has_normal)
}
