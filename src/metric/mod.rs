//! The size and the shape that a cell should have. A mesh fits a metric M where its edges e have eᵀMe = 1.

mod field;
mod shape;
#[cfg(test)]
pub mod tests;

pub use field::{MetricField, graded};
pub use shape::Derivatives;

use crate::element::{Point, Shape};
use crate::mesh::Cell;
use nalgebra::Matrix3;

/// M = exp(stretch)/size².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric {
    /// The geometric mean of the sizes along its axes.
    pub size: f64,
    /// Symmetric, with no trace. In the plane it has no part along z.
    pub stretch: Matrix3<f64>,
}

/// A function of a symmetric matrix, through its eigenvalues.
fn spectral(matrix: Matrix3<f64>, function: impl Fn(f64) -> f64) -> Matrix3<f64> {
    if !matrix.sum().is_finite() {
        return matrix;
    }
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = function(*value));
    eigen.recompose()
}

/// ∂ξ/∂x for a regular cell whose edges have length 1.
fn from_regular(shape: Shape) -> Matrix3<f64> {
    let axis = |index: usize| Point::ith(index, 1.0);
    spectral(Matrix3::from_fn(|i, j| shape.regular_product(axis(i), axis(j))), f64::sqrt)
}

impl Metric {
    pub fn isotropic(size: f64) -> Self {
        Metric { size, stretch: Matrix3::zeros() }
    }

    pub fn from_tensor(mut tensor: Matrix3<f64>, dimension: usize) -> Self {
        if dimension == 2 {
            let plane = tensor.fixed_view::<2, 2>(0, 0).into_owned();
            tensor = plane.fixed_resize(0.0);
            tensor.m33 = plane.determinant().abs().sqrt();
        }
        let least = f64::EPSILON * tensor.trace();
        let logarithm = spectral(tensor, |value| value.max(least).ln());
        let mean = logarithm.trace() / 3.0;
        Metric { size: (-0.5 * mean).exp(), stretch: logarithm - Matrix3::identity() * mean }
    }

    /// The one in which a cell is regular.
    pub fn of_cell(cell: &Cell) -> Self {
        Metric::of_stretched(cell, Matrix3::zeros())
    }

    /// The same, times exp(`stretch`) in the regular cell's frame.
    fn of_stretched(cell: &Cell, stretch: Matrix3<f64>) -> Self {
        let inverse = (cell.map(cell.shape.centre()).1 * from_regular(cell.shape)).try_inverse();
        let inverse = inverse.unwrap_or_else(Matrix3::identity);
        Metric::from_tensor(inverse.tr_mul(&(spectral(stretch, f64::exp) * inverse)), cell.shape.dimension())
    }

    /// That of a simplex with the same second moments as some cells together.
    pub fn of_union(cells: &[Cell]) -> Self {
        let (origin, dimension) = (cells[0].nodes[0], cells[0].shape.dimension());
        let (mut volume, mut first, mut second) = (0.0, Point::zeros(), Matrix3::zeros());
        for cell in cells {
            for (at, weight) in crate::element::quadrature::on_cell(cell.shape, 2) {
                let (position, jacobian) = cell.map(at);
                let (offset, weight) = (position - origin, weight * jacobian.determinant());
                (volume, first) = (volume + weight, first + offset * weight);
                second += offset * offset.transpose() * weight;
            }
        }
        // A regular simplex with edges of length 1 has the variance 1/(2(d + 1)(d + 2)) in every direction.
        let mut squares = (second - first * first.transpose() / volume)
            * (2 * (dimension + 1) * (dimension + 2)) as f64
            / volume;
        squares.m33 += f64::from(dimension == 2);
        Metric::from_tensor(squares.try_inverse().unwrap_or_else(Matrix3::identity), dimension)
    }

    /// M with a determinant of 1.
    pub fn shape(&self) -> Matrix3<f64> {
        spectral(self.stretch, f64::exp)
    }

    pub fn tensor(&self) -> Matrix3<f64> {
        self.shape() / self.size.powi(2)
    }

    /// The length of an edge in this direction.
    pub fn size_along(&self, direction: Point) -> f64 {
        self.size * direction.norm() / direction.dot(&(self.shape() * direction)).sqrt()
    }

    /// The least and the greatest of its sizes.
    pub fn extremes(&self) -> [f64; 2] {
        let values = self.stretch.symmetric_eigenvalues();
        [values.max(), values.min()].map(|value| self.size * (-0.5 * value).exp())
    }

    pub fn scaled(self, factor: f64) -> Self {
        Metric { size: factor * self.size, ..self }
    }

    /// With a function of the size along each of its axes.
    pub fn with_sizes(&self, dimension: usize, function: impl Fn(f64) -> f64) -> Self {
        let tensor = spectral(self.stretch, |value| function(self.size * (-0.5 * value).exp()).powi(-2));
        Metric::from_tensor(tensor, dimension)
    }

    /// The coarsest that is as fine as both in every direction.
    pub fn intersection(&self, other: &Metric, dimension: usize) -> Self {
        let root =
            |sign: f64| spectral(self.stretch, |value| (0.5 * sign * value).exp()) * self.size.powf(-sign);
        let (forth, back) = (root(1.0), root(-1.0));
        let finer = spectral(back * other.tensor() * back, |value| value.max(1.0));
        Metric::from_tensor(forth * finer * forth, dimension)
    }

    /// The most that another is finer than this one in any direction.
    pub fn finer_by(&self, other: &Metric) -> f64 {
        let back = spectral(self.stretch, |value| (-0.5 * value).exp()) * self.size;
        (back * other.tensor() * back).symmetric_eigenvalues().max().sqrt()
    }

    /// The weighted mean of their logarithms.
    pub fn mean(metrics: impl IntoIterator<Item = (Metric, f64)>) -> Option<Self> {
        let (mut total, mut size, mut stretch) = (0.0, 0.0, Matrix3::zeros());
        for (metric, weight) in metrics {
            total += weight;
            size += weight * metric.size.ln();
            stretch += metric.stretch * weight;
        }
        (total > 0.0).then(|| Metric { size: (size / total).exp(), stretch: stretch / total })
    }
}
