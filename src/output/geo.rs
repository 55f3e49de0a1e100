//! The Gmsh script of a layout.

use crate::align::Layout;

/// The script's text. The same layout always gives the same text.
pub fn script(_layout: &Layout) -> String {
    todo!()
}
