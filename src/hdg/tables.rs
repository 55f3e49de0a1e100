//! The bases at the quadrature points of a reference cell.

use crate::element::{Point, Shape, modal, quadrature};
use faer::Mat;

pub struct Tables {
    /// The basis functions of the cell, and those of the cell and its edges together.
    pub modes: usize,
    pub all_modes: usize,
    /// The points inside the cell, with their weights.
    pub points: Vec<(Point, f64)>,
    /// The points of all edges in turn, each with its edge and its weight on [0, 1].
    pub edge_points: Vec<(usize, Point, f64)>,
    /// Rows are the points inside and then those on the edges; columns are modes.
    pub values: Mat<f64>,
    /// Rows are modes. Columns are −∂φ/∂ξ and −∂φ/∂η inside, then φ on the edges, then φ inside:
    /// what multiplies the fluxes and sources in the weak form.
    pub tests: Mat<f64>,
    /// The modes of one edge at its points.
    pub trace_values: Mat<f64>,
    /// u − û at the edge points, from the modes of the cell and its edges.
    pub jumps: Mat<f64>,
}

impl Tables {
    /// `count` is the number of quadrature points in each direction.
    pub fn new(shape: Shape, degree: usize, count: usize) -> Self {
        let (points, line) = (quadrature::on_cell(shape, count), quadrature::on_line(count));
        let edge_points: Vec<_> = (0..shape.sides())
            .flat_map(|edge| line.iter().map(move |&(t, weight)| (edge, shape.edge_point(edge, t), weight)))
            .collect();
        let (modes, inside, around) = (shape.size(degree), points.len(), edge_points.len());
        let all_modes = modes + shape.sides() * (degree + 1);
        let trace_values =
            Mat::from_fn(count, degree + 1, |point, mode| modal::legendre(degree, line[point].0)[mode].0);
        let mut values = Mat::zeros(inside + around, modes);
        let mut tests = Mat::zeros(modes, 3 * inside + around);
        let mut jumps = Mat::zeros(around, all_modes);
        for (point, &(at, _)) in points.iter().enumerate() {
            modal::for_each(shape, degree, at, |mode, value, gradient| {
                values[(point, mode)] = value;
                tests[(mode, point)] = -gradient.x;
                tests[(mode, inside + point)] = -gradient.y;
                tests[(mode, 2 * inside + around + point)] = value;
            });
        }
        for (point, &(edge, at, _)) in edge_points.iter().enumerate() {
            modal::for_each(shape, degree, at, |mode, value, _| {
                values[(inside + point, mode)] = value;
                tests[(mode, 2 * inside + point)] = value;
                jumps[(point, mode)] = value;
            });
            for mode in 0..=degree {
                jumps[(point, modes + edge * (degree + 1) + mode)] = -trace_values[(point % count, mode)];
            }
        }
        Tables { modes, all_modes, points, edge_points, values, tests, trace_values, jumps }
    }
}
