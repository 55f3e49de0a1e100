//! GMRES on the faces' equations, with an incomplete block factorization. Its memory is proportional to the faces.

mod blocks;
mod gmres;
mod ilu;
pub mod order;

use super::condensed::FaceSolver;
use super::{Effort, Element, Operator, Precision};
use blocks::Blocks;
pub use blocks::Graph;
pub use gmres::RESTART;
use ilu::Ilu;

pub struct Krylov<'a> {
    elements: &'a [Element],
    matrix: Blocks<'a>,
    ilu: Ilu<'a>,
    /// One over the size of each equation, which gives a residual the units of the unknowns.
    weights: Vec<f64>,
}

impl<'a> Krylov<'a> {
    pub fn new(elements: &'a [Element], graph: &'a Graph, block: usize, precision: Precision) -> Self {
        let matrix = Blocks::new(graph, block, precision);
        Krylov { elements, matrix, ilu: Ilu::new(graph, block), weights: Vec::new() }
    }
}

impl FaceSolver for Krylov<'_> {
    fn clear(&mut self) {
        self.matrix.clear();
    }

    fn add(&mut self, element: usize, matrix: &[f64]) {
        self.matrix.add(&self.elements[element].faces, matrix);
    }

    fn prepare(&mut self) {
        let (weights, strengths) = self.matrix.sizes();
        self.ilu.factor(&self.matrix, &order::least_discarded(self.matrix.graph, &strengths));
        self.weights = weights;
    }

    fn solve(&mut self, operator: Operator, values: &mut [f64]) -> Effort {
        // An adjoint's residual is as it should be already: it multiplies a change of the unknowns.
        let weights = if operator == Operator::Plain { &self.weights[..] } else { &[] };
        let precondition = |values: &mut [f64]| {
            values.iter_mut().zip(weights).for_each(|(value, weight)| *value /= weight);
            self.ilu.solve(operator, values);
        };
        let weigh =
            |values: &mut [f64]| values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        weigh(values);
        let effort = gmres::solve(values, |from, to| {
            let mut step = from.to_vec();
            precondition(&mut step);
            self.matrix.multiply(operator, &step, to);
            weigh(to);
        });
        precondition(values);
        effort
    }

    fn bytes(&self) -> usize {
        self.matrix.bytes()
            + self.ilu.bytes()
            + 8 * (RESTART + 4) * self.matrix.block * self.matrix.graph.rows.len()
    }
}
