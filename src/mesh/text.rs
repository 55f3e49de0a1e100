//! Text as people save it, and as messages show it.

use super::Mesh;
use crate::element::Point;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// What Gmsh and its users call things in a mesh's dimension.
pub struct Words {
    pub face: &'static str,
    pub entity: &'static str,
    pub group: &'static str,
    pub region: &'static str,
}

impl Mesh {
    pub fn words(&self) -> Words {
        match self.dimension() {
            2 => Words { face: "edge", entity: "curve", group: "Physical Curve", region: "surface" },
            _ => Words { face: "face", entity: "surface", group: "Physical Surface", region: "volume" },
        }
    }

    /// "edge from (0, 0) to (1, 0)"
    pub fn name_face(&self, face: usize) -> String {
        match self.faces[face].vertices[..] {
            [from, to] => {
                format!("edge from {} to {}", position(self.vertices[from]), position(self.vertices[to]))
            }
            _ => format!("face at {}", self.place(self.face_centre(face).0)),
        }
    }
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Anything else stays as it is.
pub fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    if encoding == UTF_8 {
        return Cow::Borrowed(&bytes[mark..]);
    }
    Cow::Owned(encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into_bytes())
}

/// UTF-8, or else Windows-1252, in which any bytes are text.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// A user's text for a message: in quotes, on one line and of a readable length.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// A number to six significant digits.
pub fn number(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The same, but to thousandths at least: far from the origin, six digits tell no places apart.
pub fn coordinate(value: f64) -> String {
    if (1e3..1e12).contains(&value.abs()) {
        format!("{}", (value * 1e3).round() / 1e3)
    } else {
        number(value)
    }
}

/// The same with four digits near the origin.
pub fn short_coordinate(value: f64) -> String {
    if value.abs() < 1e3 { significant(value, 4) } else { coordinate(value) }
}

/// A point of the plane, or one off it.
pub fn position(point: Point) -> String {
    coordinates(&point.as_slice()[..2 + usize::from(point.z != 0.0)])
}

pub fn coordinates(values: &[f64]) -> String {
    format!("({})", listed(values.iter().map(|&value| coordinate(value)), 3))
}

/// "1 cell" or "7 cells".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first `most` items, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The shortest text for a value that is rounded to some significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned()
}
