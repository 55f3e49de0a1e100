//! A solution that can be evaluated and stored.

use super::homotopy::Regularized;
use crate::element::Point;
use crate::element::stencil::Stencil;
use crate::hdg::field::{Field, NodeStencils, display_degree};
use crate::mesh::{Cell, Mesh};
use crate::metric::Metric;
use crate::physics::law::{Law, State};
use crate::viscosity::field;
use crate::viscosity::quality::Quality;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Solution {
    pub law: Arc<dyn Law>,
    pub flow: Regularized,
    /// The error of the discretization and that of the viscosity, which are known for a converged result.
    pub errors: Option<[Part; 2]>,
    /// What each cell adds to the overall estimate through its boundary. Empty if that is not known.
    pub boundary_errors: Vec<f64>,
    /// For each cell, the metric of its own size whose shape would make its error least. Empty if that is not known.
    pub best_shapes: Vec<Metric>,
    /// That of the next mesh, at each vertex. Empty if none is planned.
    pub metric: Vec<Metric>,
    /// Per cell.
    pub shock_region: Vec<bool>,
    /// σ per cell.
    pub smoothness: Vec<f64>,
    /// The share of the back pressure that it is for.
    pub back_pressure: f64,
}

/// One source of error.
#[derive(Clone, Debug)]
pub struct Part {
    /// How the field would change without it.
    pub change: Field,
    /// What each cell adds through it to the overall estimate.
    pub shares: Vec<f64>,
    /// The fraction of each share that thinner wall layers would remove, and shorter ones would not.
    pub across: Vec<f64>,
}

/// All the output fields at a point.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub position: Point,
    pub state: State,
    pub viscosity: f64,
    pub eta: f64,
}

/// What evaluates the position, the field and the viscosity at fixed reference points.
type Stencils = (Stencil, Stencil, Stencil);

impl Solution {
    pub fn new(law: Arc<dyn Law>, flow: Regularized, quality: &Quality) -> Self {
        let (shock_region, smoothness) =
            quality.cells.iter().map(|cell| (cell.in_shock_region, cell.smoothness)).unzip();
        Solution {
            law,
            flow,
            errors: None,
            boundary_errors: Vec::new(),
            best_shapes: Vec::new(),
            metric: Vec::new(),
            shock_region,
            smoothness,
            back_pressure: 1.0,
        }
    }

    pub fn field(&self) -> &Field {
        &self.flow.unknowns.cells
    }

    /// Each cell's share of the overall error estimate.
    pub fn error_shares(&self) -> Option<Vec<f64>> {
        let [first, second] = self.errors.as_ref()?;
        let share = |cell: usize| {
            first.shares[cell] + second.shares[cell] + self.boundary_errors.get(cell).unwrap_or(&0.0)
        };
        Some((0..first.shares.len()).map(share).collect())
    }

    /// For each cell, the next mesh's metric there, or its own where none is planned. `None` before the error is known.
    pub fn cell_metrics(&self, mesh: &Mesh) -> Option<Vec<Metric>> {
        let of_cell = |cell: &Cell| {
            let planned = cell.vertices.iter().filter_map(|&vertex| Some((*self.metric.get(vertex)?, 1.0)));
            Metric::mean(planned).unwrap_or_else(|| Metric::of_cell(cell))
        };
        self.errors.as_ref().map(|_| mesh.cells.iter().map(of_cell).collect())
    }

    /// The unknowns at a reference point of a cell.
    pub fn state(&self, mesh: &Mesh, cell: usize, at: Point) -> State {
        self.field().at(cell, mesh.cells[cell].shape, at)
    }

    /// The fields at a reference point of a cell.
    pub fn sample(&self, mesh: &Mesh, cell: usize, at: Point) -> Sample {
        self.samples(mesh, cell, &self.stencils(&mesh.cells[cell], &[at]))[0]
    }

    /// The degree of the Lagrange cell that holds a cell's shape and its solution.
    pub fn display_degree(&self, mesh: &Mesh, cell: usize) -> usize {
        display_degree(&mesh.cells[cell], self.field().degree)
    }

    /// For each cell, the fields at `lagrange::nodes(shape, display_degree)`.
    pub fn at_nodes(&self, mesh: &Mesh) -> Vec<Vec<Sample>> {
        let stencils =
            NodeStencils::with(mesh, self.field().degree, |cell, nodes| self.stencils(cell, nodes));
        mesh.cells
            .iter()
            .enumerate()
            .map(|(index, cell)| self.samples(mesh, index, stencils.of(cell)))
            .collect()
    }

    fn stencils(&self, cell: &Cell, points: &[Point]) -> Stencils {
        let field = Stencil::modal(cell.shape, self.field().degree, points);
        (Stencil::lagrange(cell.shape, cell.order, points), field, field::stencil(cell.shape, points))
    }

    fn samples(&self, mesh: &Mesh, cell: usize, (shape, modal, nodal): &Stencils) -> Vec<Sample> {
        let (nodes, viscosity) = (&mesh.cells[cell].nodes, &self.flow.viscosity);
        let (states, eta, values) = (
            modal.apply_all(self.field().cell(cell)),
            field::sample(mesh, &viscosity.eta, cell, nodal),
            field::sample(mesh, &viscosity.values, cell, nodal),
        );
        let sample = |(index, weights): (usize, &[f64])| Sample {
            position: nodes
                .iter()
                .zip(weights)
                .fold(nodes[0], |sum, (node, weight)| sum + (node - nodes[0]) * *weight),
            state: states[index],
            viscosity: values[index],
            eta: eta[index],
        };
        shape.rows().enumerate().map(sample).collect()
    }
}
