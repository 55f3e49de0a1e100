//! The faces' equations on several ranks, solved by PETSc: with MUMPS, or with GMRES and an incomplete
//! factorization of each rank's rows and one layer around them.

mod layout;
mod matrix;

use super::condensed::FaceSolver;
use super::krylov::{RESTART, order};
use super::{Effort, Operator};
use crate::{Error, Result, ranks};
pub use layout::Layout;
use matrix::Matrix;

/// About how many times the matrix's memory MUMPS takes on a plane mesh.
const FILL: usize = 10;

pub struct Petsc<'a> {
    layout: &'a Layout,
    block: usize,
    is_direct: bool,
    /// `None` until it is used.
    matrix: Option<Matrix>,
    /// A matrix that is not finite never reaches a solver.
    is_finite: bool,
}

impl<'a> Petsc<'a> {
    pub fn new(layout: &'a Layout, block: usize, is_direct: bool) -> Self {
        Petsc { layout, block, is_direct, matrix: None, is_finite: false }
    }

    /// PETSc counts all rows, and the entries on each rank, in its own integers. Most of those products go unchecked.
    pub fn check_indices(&self) -> Result<()> {
        let ([own, near], most) = (self.layout.blocks(), matrix::largest_index());
        let blocks = if self.is_direct { own } else { near };
        let [_, entries] = ranks::extremes((blocks * self.block.pow(2)) as u64);
        let rows = (self.layout.faces.len() * self.block) as u64;
        let (size, remedy) = match (rows > most, entries > most) {
            (true, _) => (format!("{rows} rows"), ""),
            (_, true) => (format!("{entries} entries on one rank"), "more ranks, "),
            _ => return Ok(()),
        };
        Err(Error::new(
            format!("the matrix would have {size}, and this PETSc's 32-bit indices end at {most}"),
            format!("use {remedy}a lower --order, or a PETSc that is configured --with-64-bit-indices"),
        ))
    }

    fn matrix(&mut self) -> &mut Matrix {
        let layout = self.layout;
        let count = |face: usize| {
            let row = &layout.graph.rows[face];
            let inside = row.iter().filter(|&&other| layout.face_owners.owns(other)).count();
            (inside, row.len() - inside)
        };
        self.matrix.get_or_insert_with(|| Matrix::new(self.block, layout.own().map(count)))
    }

    /// The rows that this rank factors, in the order that discards the least. `squares` are those of all ranks.
    fn order(&self, squares: &[f64]) -> Vec<usize> {
        let (Layout { graph, faces, rows, .. }, mut squares) = (self.layout, squares.iter());
        let mut strengths: Vec<Vec<f64>> = graph.rows.iter().map(|row| vec![0.0; row.len()]).collect();
        for &face in faces {
            let mut slots: Vec<usize> = (0..graph.rows[face].len()).collect();
            slots.sort_by_key(|&slot| rows[graph.rows[face][slot]]);
            slots.into_iter().zip(&mut squares).for_each(|(slot, square)| strengths[face][slot] = *square);
        }
        let order = order::least_discarded(graph, &strengths).into_iter();
        order.filter(|&face| self.layout.is_near(face)).map(|face| rows[face]).collect()
    }
}

impl FaceSolver for Petsc<'_> {
    fn clear(&mut self) {
        self.matrix().clear();
    }

    fn add(&mut self, element: usize, matrix: &[f64]) {
        let faces = self.layout.elements[element].faces.iter();
        let rows: Vec<usize> = faces.map(|&face| self.layout.rows[face]).collect();
        self.matrix().add(&rows, matrix);
    }

    fn prepare(&mut self) {
        let squares = ranks::gather(self.matrix().weigh()).concat();
        self.is_finite = squares.iter().all(|square| square.is_finite());
        if self.is_finite {
            let order = (!self.is_direct).then(|| self.order(&squares));
            self.matrix().prepare(order.as_deref());
        }
    }

    fn solve(&mut self, operator: Operator, reduction: f64, values: &mut [f64]) -> Effort {
        if !self.is_finite {
            return Effort { iterations: 0, residual: f64::INFINITY };
        }
        let (layout, block) = (self.layout, self.block);
        let mut own: Vec<f64> =
            layout.own().flat_map(|face| &values[face * block..][..block]).copied().collect();
        let effort = self.matrix().solve(operator, reduction, &mut own);
        for (face, part) in
            layout.faces.iter().zip(ranks::gather(own).iter().flat_map(|all| all.chunks(block)))
        {
            values[face * block..][..block].copy_from_slice(part);
        }
        effort
    }

    fn bytes(&self) -> usize {
        let (rows, [own, near]) = (self.layout.own().count(), self.layout.blocks());
        let factors = if self.is_direct { FILL * own } else { 2 * near };
        8 * self.block * ((own + factors) * self.block + (RESTART + 8) * rows)
    }
}
