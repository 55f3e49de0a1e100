//! Periodic boundaries. The trace on the second face of a link is Q times that on the first, where Q changes
//! to its coordinates and turns the momentum. So only the first has unknowns, and it takes the equations of both.

use super::space::Space;
use crate::linear::Assembly;
use crate::mesh::Orientation;
use crate::mesh::periodic::Link;
use crate::physics::Law;
use nalgebra::{DMatrix, DVectorView};
use std::collections::BTreeMap;

pub struct Periodicity {
    /// By the second face: the first, and Q, which is orthogonal.
    images: BTreeMap<usize, (usize, DMatrix<f64>)>,
    block: usize,
}

impl Periodicity {
    pub fn new(links: &[Link], law: &dyn Law, space: &Space) -> Self {
        let (modes, components, dimension) = (space.trace_modes(), law.components(), law.dimension());
        let image = |link: &Link| {
            let side = space.mesh.faces[link.faces[1]].left;
            let table = &space.tables(side.cell).sides[side.index];
            let [own, source] =
                [Orientation::default(), link.orientation(space.mesh)].map(|turn| table.traces(turn));
            let product = |i: usize, j: usize| {
                (0..table.points.len()).map(|q| table.points[q].1 * own[(q, i)] * source[(q, j)]).sum()
            };
            let mut turn = DMatrix::identity(components, components);
            if law.gas_flow().is_some() {
                let rotation = link.motion.rotation.to_rotation_matrix().into_inner();
                turn.view_mut((1, 1), (dimension, dimension))
                    .copy_from(&rotation.view((0, 0), (dimension, dimension)));
            }
            (link.faces[1], (link.faces[0], turn.kronecker(&DMatrix::from_fn(modes, modes, product))))
        };
        Periodicity { images: links.iter().map(image).collect(), block: components * modes }
    }

    /// Sets the traces of the second faces from those of the first.
    pub fn unfold(&self, traces: &mut [f64]) {
        for (&image, (face, turn)) in &self.images {
            let turned =
                turn * DVectorView::from_slice(&traces[face * self.block..][..self.block], self.block);
            traces[image * self.block..][..self.block].copy_from_slice(turned.as_slice());
        }
    }

    /// The transpose of [`Periodicity::unfold`]: moves the equations of the second faces to the first.
    pub fn fold(&self, equations: &mut [f64]) {
        for (&image, (face, turn)) in &self.images {
            turn_back(&mut equations[image * self.block..][..self.block], turn);
            for index in 0..self.block {
                equations[face * self.block + index] +=
                    std::mem::take(&mut equations[image * self.block + index]);
            }
        }
    }

    /// Turns a cell's matrix J into QᵀJQ for those of its faces that are images.
    pub fn fold_matrix(&self, faces: &[usize], matrix: &mut Assembly) {
        let (block, pivots, border) = (self.block, matrix.pivots, matrix.border);
        for (side, face) in faces.iter().enumerate() {
            let Some((_, back)) = self.images.get(face) else { continue };
            (0..pivots + border)
                .for_each(|column| turn_back(&mut matrix.column(column).1[side * block..][..block], back));
            for (part, rows) in [(&mut *matrix.top, pivots), (&mut *matrix.corner, border)] {
                let columns = &mut part[side * block * rows..][..block * rows];
                for row in 0..rows {
                    let mut entries: Vec<f64> = columns[row..].iter().step_by(rows).copied().collect();
                    turn_back(&mut entries, back);
                    columns[row..]
                        .iter_mut()
                        .step_by(rows)
                        .zip(entries)
                        .for_each(|(entry, new)| *entry = new);
                }
            }
        }
    }
}

/// block ← Qᵀ block
fn turn_back(block: &mut [f64], turn: &DMatrix<f64>) {
    let turned = turn.tr_mul(&DVectorView::from_slice(block, block.len()));
    block.copy_from_slice(turned.as_slice());
}
