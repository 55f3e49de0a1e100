//! The mesh's error in time, from a companion: the same flow at about half the degree.
//!
//! Jumps are spread over a width that goes as h/(k + 1), and so does their error. If the companion has the degree c, the
//! flow's own error is then their difference over |(k + 1)/(c + 1) − 1|. Where the flow is smooth that is too much.

use super::{March, Moment};
use crate::estimate;
use crate::hdg::field::Field;
use crate::measure::{self, ErrorParts, Estimate, GoalEstimate};
use crate::metric::Derivatives;
use crate::problem::goals::Output;
use crate::solver::{Part, Solution};
use crate::viscosity::field::Viscosity;

/// The two are compared after so many steps, and at each frame.
pub(super) const STRIDE: usize = 4;
/// The factor on that, as on the change with one more degree in steady flow.
const SAFETY: f64 = 3.0;

/// What the comparisons have shown so far.
#[derive(Clone, Debug)]
pub struct Tally {
    /// The companion's, at the last frame.
    pub moment: Moment,
    /// The largest ∫ |error| / ∫ |value| of the first unknown.
    pub largest: f64,
    /// The largest part that each cell has had in that.
    pub shares: Vec<f64>,
    /// For each cell, the sum of the [`Derivatives::squares`] of that unknown.
    pub squares: Vec<Vec<f64>>,
    /// Each goal's largest error since the frame before.
    pub goals: Vec<f64>,
}

pub fn degree_beside(degree: usize) -> usize {
    if degree == 1 { 2 } else { degree / 2 }
}

/// How many times wider the companion's jumps are.
fn widening(degree: usize) -> f64 {
    (degree + 1) as f64 / (degree_beside(degree) + 1) as f64
}

impl March<'_> {
    /// The steady flow as the companion would have it.
    pub(super) fn steady_beside(&self, steady: &Solution) -> Solution {
        let (mut own, degree) = (steady.clone(), self.setup.problem.order);
        own.flow.unknowns = steady.flow.unknowns.with_degree(self.setup.mesh, degree_beside(degree));
        let Viscosity { values, .. } = &mut own.flow.viscosity;
        values.iter_mut().for_each(|value| *value *= widening(degree));
        own
    }

    fn goal_values(&self) -> Vec<f64> {
        let terms = estimate::terms(&self.stepper.system, self.setup.problem, &self.now.flow.unknowns);
        terms.iter().map(|own| own.iter().map(|term| term.1).sum()).collect()
    }

    fn mean_size(&self, field: &Field) -> Vec<f64> {
        measure::mean_terms(&self.stepper.system, field, |state| state[0].abs())
    }

    fn scale(&self) -> f64 {
        self.mean_size(&self.now.flow.unknowns.cells).iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// Both are at the same time.
    pub(super) fn compare(&self, companion: &March, tally: &mut Tally) {
        let (mesh, own) = (self.setup.mesh, &self.now.flow.unknowns.cells);
        let factor = SAFETY / (widening(own.degree) - 1.0).abs();
        let mut difference = companion.now.flow.unknowns.cells.with_degree(mesh, own.degree);
        difference.add(-1.0, own);
        let (terms, scale) = (self.mean_size(&difference), factor / self.scale());
        tally.largest = tally.largest.max(scale * terms.iter().sum::<f64>());
        let derivatives = mesh.per_shape(|shape| Derivatives::new(shape, own.degree));
        for (index, cell) in mesh.cells.iter().enumerate() {
            tally.shares[index] = tally.shares[index].max(scale * terms[index]);
            let squares = derivatives[cell.shape].squares(&own.cell(index)[..cell.shape.modes(own.degree)]);
            tally.squares[index].resize(squares.len(), 0.0);
            tally.squares[index].iter_mut().zip(squares).for_each(|(sum, square)| *sum += square);
        }
        let errors =
            self.goal_values().into_iter().zip(companion.goal_values()).map(|(a, b)| factor * (a - b).abs());
        tally.goals.resize(self.setup.problem.goals.len(), 0.0);
        tally.goals.iter_mut().zip(errors).for_each(|(largest, error)| *largest = largest.max(error));
    }

    pub(super) fn estimate(&self, tally: &Tally) -> Estimate {
        let (problem, scale) = (self.setup.problem, self.scale());
        let goals =
            problem.goals.iter().zip(self.goal_values()).zip(&tally.goals).map(|((goal, value), &error)| {
                let discretization = if goal.output == Output::Mean { tally.largest * scale } else { error };
                GoalEstimate {
                    sensitivity: Vec::new(),
                    value,
                    extrapolated: value,
                    at_next_degree: None,
                    parts: ErrorParts { discretization, ..ErrorParts::default() },
                    allowance: goal.tolerance.map(|tolerance| tolerance * scale),
                    culprit: None,
                }
            });
        Estimate { goals: goals.collect(), tolerance: problem.tolerance, doubt: None }
    }

    /// Gives a solution each cell's share of the error, which falls as the viscosity's does, and its best shape.
    pub(super) fn share_out(&self, tally: &Tally, solution: &mut Solution) {
        let (mesh, field) = (self.setup.mesh, solution.field());
        let scale = tally.largest / tally.shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let part = |scale: f64| Part {
            change: Field::zeros(mesh, field.degree, field.components),
            shares: tally.shares.iter().map(|share| scale * share).collect(),
            across: vec![0.0; mesh.cells.len()],
        };
        let derivatives = mesh.per_shape(|shape| Derivatives::new(shape, field.degree));
        let cells = mesh.cells.iter().zip(tally.squares.chunks(1));
        let shapes = cells.map(|(cell, squares)| derivatives[cell.shape].best_metric(cell, squares));
        (solution.errors, solution.best_shapes) = (Some([part(0.0), part(scale)]), shapes.collect());
    }
}
