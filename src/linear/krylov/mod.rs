//! GMRES on the faces' equations. Its preconditioner is a coarse level, and then an incomplete block factorization.

mod blocks;
mod coarse;
mod gmres;
mod ilu;
pub mod order;
mod vertices;

use super::condensed::FaceSolver;
use super::{Effort, Element, Operator, Precision};
use blocks::Blocks;
pub use blocks::Graph;
use coarse::Coarse;
pub use gmres::RESTART;
use ilu::Ilu;
pub use vertices::{Hat, Vertices};

pub struct Krylov<'a> {
    elements: &'a [Element],
    precision: Precision,
    matrix: Blocks<'a>,
    coarse: Option<Coarse<'a>>,
    ilu: Ilu<'a>,
    /// One over the size of each equation, which gives a residual the units of the unknowns.
    weights: Vec<f64>,
}

impl<'a> Krylov<'a> {
    /// A face's block has so many components, each with so many modes.
    pub fn new(
        elements: &'a [Element],
        graph: &'a Graph,
        vertices: Option<&'a Vertices>,
        [components, modes]: [usize; 2],
        precision: Precision,
    ) -> Self {
        Krylov {
            elements,
            precision,
            matrix: Blocks::new(graph, components * modes, precision),
            coarse: vertices.map(|vertices| Coarse::new(elements, vertices, [components, modes], precision)),
            ilu: Ilu::new(graph, components * modes),
            weights: Vec::new(),
        }
    }
}

impl FaceSolver for Krylov<'_> {
    fn clear(&mut self) {
        self.matrix.clear();
        self.coarse.iter_mut().for_each(Coarse::clear);
    }

    fn add(&mut self, element: usize, matrix: &[f64]) {
        self.matrix.add(&self.elements[element].faces, matrix);
        self.coarse.iter_mut().for_each(|coarse| coarse.add(element, matrix));
    }

    fn prepare(&mut self) {
        let (weights, strengths) = self.matrix.sizes();
        let order = || order::least_discarded(self.matrix.graph, &strengths);
        rayon::join(
            || self.ilu.factor(&self.matrix, &order()),
            || self.coarse.iter_mut().for_each(Coarse::prepare),
        );
        self.weights = weights;
    }

    fn solve(&mut self, operator: Operator, reduction: f64, values: &mut [f64]) -> Effort {
        // An adjoint's residual is as it should be already: it multiplies a change of the unknowns.
        let weights = if operator == Operator::Plain { &self.weights[..] } else { &[] };
        let mut precondition = |values: &mut [f64]| {
            values.iter_mut().zip(weights).for_each(|(value, weight)| *value /= weight);
            // The boundary's faces come first in the order, so the factorization is exact for them.
            let step = self.coarse.as_mut().map_or(Vec::new(), |coarse| coarse.correct(operator, values));
            self.ilu.solve(operator, values);
            values.iter_mut().zip(step).for_each(|(value, step)| *value += step);
        };
        let weigh =
            |values: &mut [f64]| values.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        weigh(values);
        let effort = gmres::solve(values, reduction, self.precision, |mut step| {
            precondition(&mut step);
            let mut product = self.matrix.multiply(operator, &step);
            weigh(&mut product);
            product
        });
        precondition(values);
        effort
    }

    fn bytes(&self) -> usize {
        let vectors =
            (self.precision.width() * RESTART + 8 * 6) * self.matrix.block * self.matrix.graph.rows.len();
        self.matrix.bytes() + self.coarse.as_ref().map_or(0, Coarse::bytes) + self.ilu.bytes() + vectors
    }
}
