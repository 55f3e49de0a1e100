//! One dense front: its pivots are eliminated, which leaves a Schur complement on its border.

use super::dense::{invert, multiply, subtract_product, view, view_mut};
use super::stored::{NOTHING, Precision, Stored};
use super::{Assembly, Operator};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef};

/// The factors of a square matrix whose unknowns are its pivots and then its border.
pub struct Front {
    pivots: usize,
    border: usize,
    /// Pivots go in steps of this many, and rows are exchanged only within a step.
    step: usize,
    /// The pivots' columns, with each step's diagonal block inverted, and then the pivots' rows of the
    /// border's columns.
    factors: Stored,
}

impl Front {
    pub fn new(pivots: usize, border: usize, step: usize, precision: Precision) -> Self {
        Front { pivots, border, step: step.max(1), factors: Stored::new(precision) }
    }

    pub fn pivots(&self) -> usize {
        self.pivots
    }

    pub fn border(&self) -> usize {
        self.border
    }

    /// The bytes that the factors take.
    pub fn bytes(&self) -> usize {
        self.stored() * self.factors.width()
    }

    fn stored(&self) -> usize {
        self.pivots * (self.pivots + 2 * self.border)
    }

    /// Factors the matrix that `assemble` fills in, and returns the Schur complement.
    pub fn factor(&mut self, assemble: impl FnOnce(Assembly)) -> Vec<f64> {
        let (pivots, border, size) = (self.pivots, self.border, self.pivots + self.border);
        let (mut work, mut corner) = (vec![0.0; self.stored()], vec![0.0; border * border]);
        let (left, top) = work.split_at_mut(size * pivots);
        assemble(Assembly { left, top, corner: &mut corner, pivots, border });
        for start in (0..pivots).step_by(self.step) {
            let count = self.step.min(pivots - start);
            invert(&mut left[start * size + start..], count, size);
            let (inverse, mut right, below, later) =
                view_mut(left, size, pivots).get_mut(start.., start..).split_at_mut(count, count);
            let (mut top, later_top) =
                view_mut(top, pivots, border).get_mut(start.., ..).split_at_row_mut(count);
            for rows in [right.rb_mut(), top.rb_mut()] {
                premultiply(inverse.rb(), rows);
            }
            let below_pivots = below.rb().subrows(0, later_top.nrows());
            subtract_product(later, below.rb(), right.rb());
            subtract_product(later_top, below_pivots, top.rb());
        }
        let lower = view(left, size, pivots).subrows(pivots, border);
        subtract_product(view_mut(&mut corner, border, border), lower, view(top, pivots, border));
        self.factors.set(&work);
        corner
    }

    /// The forward sweep over a right-hand side of pivots and border.
    pub fn forward(&self, operator: Operator, values: &mut [f64]) {
        if operator == Operator::Transposed {
            return self.forward_transposed(values);
        }
        let size = self.pivots + self.border;
        for start in (0..self.pivots).step_by(self.step) {
            let (own, rest) = values[start..].split_at_mut(self.step.min(self.pivots - start));
            let negated: Vec<f64> = own.iter_mut().map(|value| -std::mem::take(value)).collect();
            let first = start * size + start;
            self.factors.subtract_columns(own, first, size, &negated, NOTHING);
            self.factors.subtract_columns(rest, first + own.len(), size, own, NOTHING);
        }
    }

    /// The backward sweep: given the border's solution, completes that of the pivots.
    pub fn backward(&self, operator: Operator, values: &mut [f64]) {
        if operator == Operator::Transposed {
            return self.backward_transposed(values);
        }
        let size = self.pivots + self.border;
        let (own, border) = values.split_at_mut(self.pivots);
        self.factors.subtract_columns(own, size * self.pivots, self.pivots, border, NOTHING);
        for start in (0..self.pivots).step_by(self.step).skip(1).rev() {
            let (earlier, rest) = own.split_at_mut(start);
            self.factors.subtract_columns(
                earlier,
                start * size,
                size,
                &rest[..self.step.min(rest.len())],
                NOTHING,
            );
        }
    }

    /// The forward sweep of the transposed system, whose lower factor has a unit diagonal.
    fn forward_transposed(&self, values: &mut [f64]) {
        let size = self.pivots + self.border;
        let (own, border) = values.split_at_mut(self.pivots);
        for start in (0..self.pivots).step_by(self.step).skip(1) {
            let (earlier, rest) = own.split_at_mut(start);
            let count = self.step.min(rest.len());
            self.factors.subtract_dots(&mut rest[..count], start * size, size, earlier, NOTHING);
        }
        self.factors.subtract_dots(border, size * self.pivots, self.pivots, own, NOTHING);
    }

    fn backward_transposed(&self, values: &mut [f64]) {
        let size = self.pivots + self.border;
        for start in (0..self.pivots).step_by(self.step).rev() {
            let (own, rest) = values[start..].split_at_mut(self.step.min(self.pivots - start));
            let first = start * size + start;
            self.factors.subtract_dots(own, first + own.len(), size, rest, NOTHING);
            let negated: Vec<f64> = own.iter_mut().map(|value| -std::mem::take(value)).collect();
            self.factors.subtract_dots(own, first, size, &negated, NOTHING);
        }
    }
}

/// rows ← square · rows
fn premultiply(square: MatRef<f64>, rows: MatMut<f64>) {
    let (height, width) = rows.shape();
    let mut copy = Vec::with_capacity(height * width);
    for column in rows.rb().col_iter().filter_map(|column| column.try_as_col_major()) {
        copy.extend_from_slice(column.as_slice());
    }
    multiply(rows, square, view(&copy, height, width));
}
