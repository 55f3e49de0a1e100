//! Turns what a file lists into a valid mesh, or says why it is none.

mod boundary;
mod cells;
mod faces;
mod nodes;
mod seams;

use super::formats::Listing;
use super::{Loaded, Mesh, text};
use crate::element::Point;
use crate::{Error, Result};
use std::collections::HashMap;

/// A mesh under construction, with the file's tags for messages.
struct Draft {
    mesh: Mesh,
    cell_tags: Vec<i64>,
    vertex_tags: Vec<i64>,
    /// The face between two nodes, by their tags in rising order.
    face_between: HashMap<[i64; 2], usize>,
    notes: Vec<String>,
}

pub fn mesh(mut listing: Listing) -> Result<Loaded> {
    if listing.cells.is_empty() {
        return Err(Error::new(
            "the mesh has no 2D cells: no triangles or quadrilaterals",
            "once there is a physical group, Gmsh saves only what is in one: add \
             `Physical Surface(\"fluid\") = {1};` with your surfaces' tags, and mesh with `gmsh -2`",
        ));
    }
    let mut draft = Draft {
        mesh: Mesh { vertices: vec![], cells: vec![], faces: vec![], groups: vec![], aliases: vec![] },
        cell_tags: vec![],
        vertex_tags: vec![],
        face_between: HashMap::new(),
        notes: std::mem::take(&mut listing.notes),
    };
    draft.add_cells(&listing)?;
    draft.connect()?;
    let labels = draft.label_boundary(&listing);
    draft.check_seams(&labels)?;
    draft.form_groups(&labels, &listing)?;
    Ok(Loaded { mesh: draft.mesh, notes: draft.notes })
}

impl Draft {
    /// "cell 7 at (0.5, 1)"
    fn name_cell(&self, cell: usize) -> String {
        let corners = &self.mesh.cells[cell].vertices;
        let sum: Point = corners.iter().map(|&vertex| self.mesh.vertices[vertex]).sum();
        format!("cell {} at {}", self.cell_tags[cell], text::position(sum / corners.len() as f64))
    }

    fn name_cells(&self, cells: &[usize]) -> String {
        text::listed(cells.iter().map(|&cell| self.name_cell(cell)), 5)
    }
}

fn rising([a, b]: [i64; 2]) -> [i64; 2] {
    [a.min(b), a.max(b)]
}
