//! Samples the determinant of a cell's map, to find its orientation and whether it folds.

use super::Cell;
use crate::element::{Point, Shape, cross, lagrange};
use nalgebra::{DMatrix, DVector};
use std::sync::OnceLock;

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
    let table = derivatives(cell.shape, cell.order, dense);
    let [x, y] = [0, 1].map(|axis| {
        let offsets = cell.nodes.iter().map(|node| node[axis] - cell.nodes[0][axis]);
        table * DVector::from_iterator(cell.nodes.len(), offsets)
    });
    let pairs = x.as_slice().chunks_exact(2).zip(y.as_slice().chunks_exact(2));
    pairs.map(|(x, y)| cross(Point::new(x[0], y[0]), Point::new(x[1], y[1]))).fold(
        Range { least: f64::INFINITY, greatest: f64::NEG_INFINITY },
        |range, value| Range { least: range.least.min(value), greatest: range.greatest.max(value) },
    )
}

/// ∂/∂ξ and ∂/∂η of each node's polynomial: two rows per sample point, and a column per node.
fn derivatives(shape: Shape, order: usize, dense: bool) -> &'static DMatrix<f64> {
    const COUNT: usize = 4 * (lagrange::MAX_DEGREE + 1);
    static TABLES: [OnceLock<DMatrix<f64>>; COUNT] = [const { OnceLock::new() }; COUNT];
    TABLES[4 * order + 2 * shape as usize + usize::from(dense)].get_or_init(|| {
        // The determinant has degree 2·order − 1 at most.
        let points = lagrange::nodes(shape, (2 * order - 1) * if dense { 3 } else { 1 });
        let mut table = DMatrix::zeros(2 * points.len(), shape.size(order));
        for (row, &at) in points.iter().enumerate() {
            lagrange::for_each(shape, order, at, |node, _, gradient| {
                table.fixed_view_mut::<2, 1>(2 * row, node).copy_from(&gradient);
            });
        }
        table
    })
}
