//! Joins cells along their sides.

use super::{Draft, key};
use crate::element::{Point, lagrange};
use crate::mesh::{Beyond, Face, Orientation, Side, text};
use crate::{Error, Result};
use std::collections::BTreeMap;

impl Draft {
    /// Makes the faces. Those on the boundary are in group 0 until the groups are formed.
    pub(super) fn connect(&mut self) -> Result<()> {
        // For each cell, with how many others it lies on the same side of a face.
        let mut overlaps = BTreeMap::<usize, usize>::new();
        let faces = &mut self.mesh.faces;
        self.face_between.reserve(2 * self.mesh.cells.len());
        for (index, cell) in self.mesh.cells.iter_mut().enumerate() {
            for edge in 0..cell.shape.sides() {
                let side = Side { cell: index, index: edge };
                let vertices = cell.side_vertices(edge);
                let key = key(vertices.iter().map(|&vertex| self.vertex_tags[vertex]));
                let face = *self.face_between.entry(key).or_insert(faces.len());
                cell.faces.push(face);
                let covered = match faces.get_mut(face) {
                    None => {
                        faces.push(Face { vertices, left: side, right: Beyond::Boundary(0) });
                        continue;
                    }
                    Some(face)
                        if !Orientation::between(&face.vertices, &vertices)
                            .is_some_and(|own| own.is_reversed) =>
                    {
                        face.left
                    }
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
            return self.check_shared_faces();
        }
        // A cell that is turned over overlaps all its neighbours, so it comes first.
        let mut cells: Vec<usize> = overlaps.keys().copied().collect();
        cells.sort_by_key(|cell| std::cmp::Reverse(overlaps[cell]));
        Err(Error::new(
            format!(
                "{} overlap: some are inverted, or a region is meshed twice",
                text::counted(cells.len(), "cell")
            ),
            format!(
                "move the nodes back or mesh again; {}s must not cover each other",
                self.mesh.words().region
            ),
        )
        .at(self.name_cells(&cells)))
    }

    /// Two cells must give their shared face the same shape.
    fn check_shared_faces(&self) -> Result<()> {
        let noun = self.mesh.words().face;
        for (index, face) in self.mesh.faces.iter().enumerate() {
            let Beyond::Cell(right) = face.right else { continue };
            let (sides, shape, turn) = ([face.left, right], face.shape(), self.mesh.orientation(right));
            let [near, far] = sides.map(|side| &self.mesh.cells[side.cell]);
            let order = near.order.max(far.order);
            let gap = |at: Point| {
                let places = [
                    near.shape.side_point(face.left.index, turn.place(shape, at)),
                    far.shape.side_point(right.index, at),
                ];
                let [one, other] =
                    [(near, places[0]), (far, places[1])].map(|(cell, at)| match cell.order == order {
                        true => cell.nodes[lagrange::index_at(cell.shape, order, at)],
                        false => cell.map(at).0,
                    });
                (one - other).norm()
            };
            if order > 1
                && lagrange::nodes(shape, order).into_iter().any(|at| gap(at) > 1e-6 * self.mesh.chord(index))
            {
                return Err(Error::new(
                    format!("the cells curve their shared {noun} differently"),
                    "mesh the whole domain at one order, with at least three edges around each hole",
                )
                .at(self.name_cells(&sides.map(|side| side.cell))));
            }
        }
        Ok(())
    }
}
