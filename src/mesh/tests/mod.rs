//! Tests that go from a file's bytes to a mesh, and what they share.

mod cover;
mod curving;
mod far;
mod faults;
mod gmsh;
mod misread;
mod oddities;
mod periodic;
mod public_meshes;
mod sections;
mod solid;
mod wall_layers;

use super::{Loaded, Mesh, ReadOptions, describe_groups, from_bytes};
use crate::Result;
use crate::element::quadrature;
use std::path::Path;

/// A unit square of two triangles and a square beside it, in MSH 2.2.
const STRIP: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $PhysicalNames\n2\n1 1 \"wall\"\n1 2 \"far\"\n$EndPhysicalNames\n\
    $Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n$EndNodes\n\
    $Elements\n9\n\
    1 1 2 1 11 1 2\n2 1 2 1 11 2 3\n3 1 2 2 12 3 6\n4 1 2 2 12 6 5\n5 1 2 2 12 5 4\n6 1 2 2 12 4 1\n\
    7 2 2 9 1 1 2 5\n8 2 2 9 1 1 5 4\n9 3 2 9 1 2 3 6 5\n$EndElements\n";

/// The same mesh in SU2's format.
const STRIP_SU2: &str = "% a comment\nNDIME= 2\nNELEM= 3\n5 0 1 4 0\n5 0 4 3 1\n9 1 2 5 4 2\n\
    NPOIN= 6\n0 0\n1 0\n2 0\n0 1\n1 1\n2 1\n\
    NMARK= 2\nMARKER_TAG= wall\nMARKER_ELEMS= 2\n3 0 1\n3 1 2\n\
    MARKER_TAG= far\nMARKER_ELEMS= 4\n3 2 5\n3 5 4\n3 4 3\n3 3 0\n";

/// The text with each of these parts replaced; all must be there.
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old:?} is not in the text");
        text.replace(old, new)
    })
}

/// Reads without curving.
pub(super) fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded> {
    let loaded = from_bytes(bytes.as_ref(), Path::new("test.msh"), ReadOptions { curve_walls: false })?;
    assert!(loaded.mesh.is_consistent());
    Ok(loaded)
}

pub(super) fn area(mesh: &Mesh) -> f64 {
    let cells = mesh.cells.iter();
    let areas = cells.flat_map(|cell| {
        let rule = quadrature::on_cell(cell.shape, cell.order + 1).into_iter();
        rule.map(|(at, weight)| weight * cell.map(at).1.determinant())
    });
    areas.inspect(|&area| assert!(area > 0.0)).sum()
}

/// Each group's name and number of faces.
pub(super) fn groups(mesh: &Mesh) -> String {
    let groups = mesh.groups.iter().zip(describe_groups(mesh));
    let mut groups: Vec<String> =
        groups.map(|(group, extent)| format!("{}:{}", group.name, extent.faces)).collect();
    groups.sort();
    groups.join(" ")
}
