//! The bases at the quadrature points of a reference cell.

use crate::element::{Point, Shape, modal, quadrature};
use crate::mesh::Orientation;
use faer::Mat;
use std::ops::Range;

pub struct Tables {
    pub dimension: usize,
    /// The basis functions of the cell, those of one side, and those of the cell and its sides together.
    pub modes: usize,
    pub trace_modes: usize,
    pub all_modes: usize,
    /// The points inside the cell, with their weights.
    pub points: Vec<(Point, f64)>,
    pub sides: Vec<SideTable>,
    /// Rows are the points inside and then those on the sides; columns are modes.
    pub values: Mat<f64>,
    /// Rows are modes. Columns are −∂φ/∂ξ inside for each ξ, then φ on the sides, then φ inside:
    /// what multiplies the fluxes and sources in the weak form.
    pub tests: Mat<f64>,
}

pub struct SideTable {
    /// In the side's own coordinates, with weights that sum to 1.
    pub points: Vec<(Point, f64)>,
    /// Their places among the points of all sides.
    pub range: Range<usize>,
    /// The modes of the face at those points, for each way in which the side may lie on it.
    traces: Vec<Mat<f64>>,
}

impl SideTable {
    fn new(shape: Shape, degree: usize, count: usize, first: usize) -> Self {
        let points: Vec<_> = quadrature::on_face(shape, count)
            .into_iter()
            .map(|(at, weight)| (at, weight / shape.measure()))
            .collect();
        let traces = (0..2 * shape.corners().len()).map(Orientation::from_index).map(|turn| {
            let rows: Vec<_> = points
                .iter()
                .map(|point| modal::on_face(shape, degree, turn.place(shape, point.0)))
                .collect();
            Mat::from_fn(rows.len(), rows[0].len(), |point, mode| rows[point][mode])
        });
        SideTable { range: first..first + points.len(), traces: traces.collect(), points }
    }

    pub fn traces(&self, turn: Orientation) -> &Mat<f64> {
        &self.traces[turn.index()]
    }
}

impl Tables {
    /// `count` is the number of quadrature points in each direction.
    pub fn new(shape: Shape, degree: usize, count: usize) -> Self {
        let (points, mut sides, mut on_sides) = (quadrature::on_cell(shape, count), Vec::new(), Vec::new());
        for side in 0..shape.sides() {
            let table = sides.push_mut(SideTable::new(shape.side_shape(side), degree, count, on_sides.len()));
            on_sides.extend(table.points.iter().map(|point| shape.side_point(side, point.0)));
        }
        let (dimension, modes, trace_modes) =
            (shape.dimension(), shape.modes(degree), shape.trace_modes(degree));
        let (inside, around) = (points.len(), on_sides.len());
        let mut values = Mat::zeros(inside + around, modes);
        let mut tests = Mat::zeros(modes, (dimension + 1) * inside + around);
        for (point, &(at, _)) in points.iter().enumerate() {
            modal::for_each(shape, degree, at, |mode, value, gradient| {
                values[(point, mode)] = value;
                (0..dimension).for_each(|axis| tests[(mode, axis * inside + point)] = -gradient[axis]);
                tests[(mode, dimension * inside + around + point)] = value;
            });
        }
        for (point, &at) in on_sides.iter().enumerate() {
            modal::for_each(shape, degree, at, |mode, value, _| {
                values[(inside + point, mode)] = value;
                tests[(mode, dimension * inside + point)] = value;
            });
        }
        Tables {
            dimension,
            modes,
            trace_modes,
            all_modes: modes + sides.len() * trace_modes,
            points,
            sides,
            values,
            tests,
        }
    }

    /// u − û at the points of the sides, from the modes of the cell and of its faces.
    pub fn jumps(&self, turns: &[Orientation]) -> Mat<f64> {
        let mut jumps = Mat::zeros(self.values.nrows() - self.points.len(), self.all_modes);
        jumps.subcols_mut(0, self.modes).copy_from(self.values.get(self.points.len().., ..));
        for (index, (side, &turn)) in self.sides.iter().zip(turns).enumerate() {
            for (point, mode) in
                side.range.clone().flat_map(|point| (0..self.trace_modes).map(move |mode| (point, mode)))
            {
                jumps[(point, self.modes + index * self.trace_modes + mode)] =
                    -side.traces(turn)[(point - side.range.start, mode)];
            }
        }
        jumps
    }
}
