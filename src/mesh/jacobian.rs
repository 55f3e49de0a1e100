//! Samples the determinant of a cell's map, to find its orientation and whether it folds.

use super::Cell;
use crate::element::{Shape, lagrange};
use nalgebra::{DMatrix, Matrix3};
use std::sync::OnceLock;

/// The most steps between the samples across a solid.
const MOST_STEPS: usize = 10;

/// The least and the greatest determinant in a cell.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub least: f64,
    pub greatest: f64,
}

impl Range {
    pub fn of(cell: &Cell) -> Range {
        let coarse = sample(cell, false);
        // Between samples, the determinant can only reach zero where it varies much.
        if cell.order == 1 || coarse.evenness() > 0.3 { coarse } else { sample(cell, true) }
    }

    /// Whether the cell is turned the right way, and keeps this share of its largest determinant everywhere.
    pub fn is_above(self, share: f64) -> bool {
        self.least > 0.0 && self.least > share * self.greatest
    }

    pub fn is_clockwise(self) -> bool {
        self.least + self.greatest < 0.0
    }

    /// The smallest determinant over the largest, in the cell's own orientation: 1 for a straight
    /// triangle, and negative for a cell that folds over.
    pub fn evenness(self) -> f64 {
        if self.is_clockwise() { self.greatest / self.least } else { self.least / self.greatest }
    }
}

fn sample(cell: &Cell, dense: bool) -> Range {
    let (table, dimension) = (derivatives(cell.shape, cell.order, dense), cell.shape.dimension());
    let offsets = DMatrix::from_fn(cell.nodes.len(), dimension, |node, axis| {
        cell.nodes[node][axis] - cell.nodes[0][axis]
    });
    let slopes = table * offsets;
    let determinant = |first: usize| {
        let entry = |i: usize, j: usize| {
            if i.max(j) < dimension { slopes[(first + i, j)] } else { f64::from(i == j) }
        };
        Matrix3::from_fn(entry).determinant()
    };
    (0..slopes.nrows()).step_by(dimension).map(determinant).fold(
        Range { least: f64::INFINITY, greatest: f64::NEG_INFINITY },
        |range, value| Range { least: range.least.min(value), greatest: range.greatest.max(value) },
    )
}

/// The gradient of each node's polynomial: a row per sample point and dimension, and a column per node.
fn derivatives(shape: Shape, order: usize, dense: bool) -> &'static DMatrix<f64> {
    static TABLES: [[[OnceLock<DMatrix<f64>>; 2]; 7]; lagrange::MAX_DEGREE + 1] =
        [const { [const { [const { OnceLock::new() }; _] }; _] }; _];
    TABLES[order][shape as usize][usize::from(dense)].get_or_init(|| {
        // In the plane the determinant has degree 2·order − 1 at most.
        let (steps, dimension) = ((2 * order - 1) * if dense { 3 } else { 1 }, shape.dimension());
        let points = lagrange::nodes(shape, if dimension == 3 { steps.min(MOST_STEPS) } else { steps });
        let mut table = DMatrix::zeros(dimension * points.len(), shape.size(order));
        for (row, &at) in points.iter().enumerate() {
            lagrange::for_each(shape, order, at, |node, _, gradient| {
                (0..dimension).for_each(|axis| table[(dimension * row + axis, node)] = gradient[axis]);
            });
        }
        table
    })
}
