//! Linear systems that are sums of dense element matrices. Nothing here knows of flow.
//!
//! Each element couples unknowns of its own to equal blocks of unknowns on its faces.

pub mod condensed;
pub mod dense;
mod front;
pub mod frontal;
pub mod krylov;
#[cfg(feature = "petsc")]
pub mod petsc;
mod stored;
#[cfg(test)]
mod tests;

pub use stored::Precision;

use crate::element::Point;

/// An iterative solve ends once its residual is this share of the first, or after so many iterations.
pub const REDUCTION: f64 = 1e-2;
pub const MOST_ITERATIONS: usize = 600;

pub struct Element {
    pub faces: Vec<usize>,
    pub centre: Point,
}

/// What a solve took, and the share of the residual that it left. Both are 0 for a direct one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub iterations: usize,
    pub residual: f64,
}

/// An element's matrix while it is assembled. It starts as zeros.
///
/// The pivots are the element's own unknowns, and the border is its faces' blocks in order.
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

/// Whether to solve with a matrix or with its transpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plain,
    Transposed,
}

pub trait Solver: Send {
    /// Prepares to solve with the sum of the matrices that `assemble` fills in, element by element.
    /// Returns false, and is of no use, as soon as `cancelled` does.
    fn factor(
        &mut self,
        assemble: &(dyn Fn(usize, Assembly) + Sync),
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool;

    /// Overwrites a right-hand side with the solution. `faces` holds the blocks in order. An iteration may leave
    /// `reduction` of the residual.
    fn solve(
        &mut self,
        operator: Operator,
        reduction: f64,
        interiors: &mut [&mut [f64]],
        faces: &mut [f64],
    ) -> Effort;

    /// The most memory that it takes.
    fn bytes(&self) -> usize;
}
