//! Joins cells along their edges.

use super::{Draft, rising};
use crate::element::lagrange;
use crate::mesh::{Beyond, Face, Side, text};
use crate::{Error, Result};
use std::collections::BTreeMap;

impl Draft {
    /// Makes the faces. Those on the boundary are in group 0 until the groups are formed.
    pub(super) fn connect(&mut self) -> Result<()> {
        // For each cell, with how many others it lies on the same side of an edge.
        let mut overlaps = BTreeMap::<usize, usize>::new();
        let faces = &mut self.mesh.faces;
        self.face_between.reserve(2 * self.mesh.cells.len());
        for (index, cell) in self.mesh.cells.iter_mut().enumerate() {
            for edge in 0..cell.shape.sides() {
                let side = Side { cell: index, edge };
                let vertices = [edge, (edge + 1) % cell.shape.sides()].map(|corner| cell.vertices[corner]);
                let key = rising(vertices.map(|vertex| self.vertex_tags[vertex]));
                let face = *self.face_between.entry(key).or_insert(faces.len());
                cell.faces.push(face);
                let covered = match faces.get_mut(face) {
                    None => {
                        faces.push(Face { vertices, left: side, right: Beyond::Boundary(0) });
                        continue;
                    }
                    Some(face) if face.vertices == vertices => face.left,
                    Some(Face { right: Beyond::Cell(right), .. }) => *right,
                    Some(face) => {
                        face.right = Beyond::Cell(side);
                        continue;
                    }
                };
                for cell in [covered.cell, index] {
                    *overlaps.entry(cell).or_default() += 1;
                }
            }
        }
        if overlaps.is_empty() {
            return self.check_shared_edges();
        }
        // A cell that is turned over overlaps all its neighbours, so it comes first.
        let mut cells: Vec<usize> = overlaps.keys().copied().collect();
        cells.sort_by_key(|cell| std::cmp::Reverse(overlaps[cell]));
        Err(Error::new(
            format!(
                "{} overlap: some are inverted, or a region is meshed twice",
                text::counted(cells.len(), "cell")
            ),
            "move the nodes back or mesh again; surfaces must not cover each other",
        )
        .at(self.name_cells(&cells)))
    }

    /// Two cells must give their shared edge the same shape.
    fn check_shared_edges(&self) -> Result<()> {
        for face in &self.mesh.faces {
            let Beyond::Cell(right) = face.right else { continue };
            let sides = [face.left, right];
            if sides.iter().all(|side| self.mesh.cells[side.cell].order == 1) {
                continue;
            }
            let [forward, backward] = sides.map(|side| self.mesh.cells[side.cell].edge_nodes(side.edge));
            if forward.iter().eq(backward.iter().rev()) {
                continue;
            }
            let steps = forward.len().max(backward.len());
            let gap =
                |t: f64| (lagrange::curve(&forward, t).0 - lagrange::curve(&backward, 1.0 - t).0).norm();
            let length = (forward[0] - backward[0]).norm();
            if (1..steps).any(|step| gap(step as f64 / steps as f64) > 1e-6 * length) {
                return Err(Error::new(
                    "the cells curve their shared edge differently",
                    "mesh the whole domain at one order, with at least three edges around each hole",
                )
                .at(self.name_cells(&sides.map(|side| side.cell))));
            }
        }
        Ok(())
    }
}
