//! One dense front: its pivots are eliminated, which leaves a Schur complement on its border.

use super::dense::{add_product, invert, multiply, subtract_product, view, view_mut};
use faer::MatMut;
use faer::reborrow::{Reborrow, ReborrowMut};

/// The factors of a square matrix whose unknowns are its pivots and then its border.
pub struct Front {
    pivots: usize,
    border: usize,
    /// Pivots go in steps of this many, and rows are exchanged only within a step.
    step: usize,
    /// The pivots' columns, with each step's diagonal block inverted.
    left: Vec<f64>,
    /// The pivots' rows in the border's columns.
    top: Vec<f64>,
}

/// A front's matrix while it is assembled. It starts as zeros.
pub struct Assembly<'a> {
    /// All rows of the pivots' columns.
    pub left: &'a mut [f64],
    /// The pivots' rows of the border's columns.
    pub top: &'a mut [f64],
    /// The border's rows of the border's columns.
    pub corner: &'a mut [f64],
    pub pivots: usize,
    pub border: usize,
}

impl Assembly<'_> {
    /// A column, as its pivot rows and its border rows.
    #[inline(always)]
    pub fn column(&mut self, column: usize) -> (&mut [f64], &mut [f64]) {
        let (pivots, border) = (self.pivots, self.border);
        match column.checked_sub(pivots) {
            None => self.left[column * (pivots + border)..][..pivots + border].split_at_mut(pivots),
            Some(column) => {
                (&mut self.top[column * pivots..][..pivots], &mut self.corner[column * border..][..border])
            }
        }
    }
}

impl Front {
    pub fn new(pivots: usize, border: usize, step: usize) -> Self {
        Front { pivots, border, step: step.max(1), left: Vec::new(), top: Vec::new() }
    }

    pub fn pivots(&self) -> usize {
        self.pivots
    }

    pub fn border(&self) -> usize {
        self.border
    }

    /// The numbers that the factors hold.
    pub fn stored(&self) -> usize {
        self.pivots * (self.pivots + 2 * self.border)
    }

    /// Factors the matrix that `assemble` fills in, and returns the Schur complement.
    pub fn factor(&mut self, assemble: impl FnOnce(Assembly)) -> Vec<f64> {
        let (pivots, border, size) = (self.pivots, self.border, self.pivots + self.border);
        for (part, length) in [(&mut self.left, size * pivots), (&mut self.top, pivots * border)] {
            part.clear();
            part.resize(length, 0.0);
        }
        let mut corner = vec![0.0; border * border];
        assemble(Assembly { left: &mut self.left, top: &mut self.top, corner: &mut corner, pivots, border });
        for start in (0..pivots).step_by(self.step) {
            let count = self.step.min(pivots - start);
            invert(&mut self.left[start * size + start..], count, size);
            let left = view_mut(&mut self.left, size, pivots).get_mut(start.., start..);
            let (inverse, mut right, below, later) = left.split_at_mut(count, count);
            let (mut top, later_top) =
                view_mut(&mut self.top, pivots, border).get_mut(start.., ..).split_at_row_mut(count);
            for rows in [right.rb_mut(), top.rb_mut()] {
                premultiply(inverse.rb(), rows);
            }
            let below_pivots = below.rb().subrows(0, later_top.nrows());
            subtract_product(later, below.rb(), right.rb());
            subtract_product(later_top, below_pivots, top.rb());
        }
        let lower = view(&self.left, size, pivots).subrows(pivots, border);
        subtract_product(view_mut(&mut corner, border, border), lower, view(&self.top, pivots, border));
        corner
    }

    /// The forward sweep over a right-hand side of pivots and border.
    pub fn forward(&self, values: &mut [f64]) {
        let size = self.pivots + self.border;
        for start in (0..self.pivots).step_by(self.step) {
            let count = self.step.min(self.pivots - start);
            let (inverse, below) =
                view(&self.left, size, self.pivots).get(start.., start..start + count).split_at_row(count);
            let (mut own, rest) = view_mut(values, size, 1).get_mut(start.., ..).split_at_row_mut(count);
            premultiply(inverse, own.rb_mut());
            add_product(rest, -1.0, below, own.rb());
        }
    }

    /// The backward sweep: given the border's solution, completes that of the pivots.
    pub fn backward(&self, values: &mut [f64]) {
        let size = self.pivots + self.border;
        let (mut own, border) = view_mut(values, size, 1).split_at_row_mut(self.pivots);
        add_product(own.rb_mut(), -1.0, view(&self.top, self.pivots, self.border), border.rb());
        for start in (0..self.pivots).step_by(self.step).skip(1).rev() {
            let count = self.step.min(self.pivots - start);
            let (earlier, rest) = own.rb_mut().split_at_row_mut(start);
            let above = view(&self.left, size, self.pivots).submatrix(0, start, start, count);
            add_product(earlier, -1.0, above, rest.rb().subrows(0, count));
        }
    }
}

/// rows ← square · rows
fn premultiply(square: faer::MatRef<f64>, rows: MatMut<f64>) {
    let (height, width) = rows.shape();
    let mut copy = Vec::with_capacity(height * width);
    for column in rows.rb().col_iter().filter_map(|column| column.try_as_col_major()) {
        copy.extend_from_slice(column.as_slice());
    }
    multiply(rows, square, view(&copy, height, width));
}
