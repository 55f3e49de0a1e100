//! The shape of cell that makes an error least.
//!
//! A cell of degree m − 1 misses the terms of degree m, so its error goes as the m-th derivatives of the flow times those
//! of the adjoint. With a(e) the square of such a derivative along the unit vector e, the square of its norm on a cell that
//! is regular in M is ∫ a(e) (eᵀMe)^−(m + d/2) over all e. The logarithm of that is convex, so a descent finds its least.

use super::{Metric, from_regular, spectral};
use crate::element::stencil::Stencil;
use crate::element::{Point, Shape};
use crate::mesh::Cell;
use nalgebra::Matrix3;
use std::f64::consts::PI;

/// The most that one round changes a cell's aspect ratio.
pub const MOST_STRETCH: f64 = 3.0;
/// The directions in the plane; in space there are as many for each radian of latitude.
const DIRECTIONS: usize = 24;
const DESCENTS: usize = 12;

/// The highest derivatives of the polynomials on one shape.
pub struct Derivatives {
    degree: usize,
    /// Spread evenly over half of the regular cell's directions.
    directions: Vec<Point>,
    /// For each of them, the difference of each mode along it.
    differences: Vec<Vec<f64>>,
}

impl Derivatives {
    pub fn new(shape: Shape, degree: usize) -> Self {
        let count = if shape.dimension() == 2 { DIRECTIONS } else { 4 * DIRECTIONS };
        let direction = |index: usize| {
            let share = (index as f64 + 0.5) / count as f64;
            // In space, Fibonacci's spiral.
            let (angle, z) = match shape.dimension() {
                2 => (PI * share, 0.0),
                _ => (PI * (1.0 + 5f64.sqrt()) * index as f64, share),
            };
            Point::new(angle.cos(), angle.sin(), 0.0) * (1.0 - z * z).sqrt() + Point::z() * z
        };
        let difference = |direction: &Point| {
            let along = |step: usize| {
                shape.centre() + from_regular(shape) * direction * (0.5 * (step as f64 / degree as f64 - 0.5))
            };
            let stencil = Stencil::modal(shape, degree, &(0..=degree).map(along).collect::<Vec<_>>());
            let (mut sum, mut binomial) = (vec![0.0; shape.modes(degree)], 1.0);
            for (step, row) in stencil.rows().enumerate() {
                sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += binomial * value);
                binomial *= -((degree - step) as f64) / (step + 1) as f64;
            }
            sum
        };
        let directions: Vec<Point> = (0..count).map(direction).collect();
        Derivatives { degree, differences: directions.iter().map(difference).collect(), directions }
    }

    /// a(e) in each direction, summed over some polynomials whose modes follow one another.
    pub fn squares(&self, modes: &[f64]) -> Vec<f64> {
        let square = |row: &Vec<f64>| {
            let along = |own: &[f64]| own.iter().zip(row).map(|(mode, weight)| mode * weight).sum::<f64>();
            modes.chunks(row.len()).map(|own| along(own).powi(2)).sum()
        };
        self.differences.iter().map(square).collect()
    }

    /// The metric of the cell's own size for which the product of the norms with these `squares` is least. A penalty on
    /// the change keeps that within [`MOST_STRETCH`].
    pub fn best_metric(&self, cell: &Cell, squares: &[Vec<f64>]) -> Metric {
        let (dimension, mut stretch) = (cell.shape.dimension() as f64, Matrix3::zeros());
        let (power, identity) =
            (self.degree as f64 + 0.5 * dimension, |i, j| f64::from(i == j && (i as f64) < dimension));
        // A function of one coordinate pulls hardest, with m/(2m + d) on half the gap between two eigenvalues.
        let penalty = 0.5 * self.degree as f64 / power / MOST_STRETCH.ln();
        for _ in 0..DESCENTS {
            let root = spectral(stretch, |value| (0.5 * value).exp());
            let images = self.directions.iter().map(|direction| root * direction);
            let images: Vec<(Point, f64)> =
                images.map(|image| (image.normalize(), image.norm().powi(-(2.0 * power) as i32))).collect();
            let mut pull = Matrix3::zeros();
            for own in squares {
                let terms = own.iter().zip(&images).map(|(a, (e, weight))| e * e.transpose() * (a * weight));
                let moment: Matrix3<f64> = terms.sum();
                if moment.trace().is_normal() {
                    pull += moment / moment.trace() - Matrix3::from_fn(identity) / dimension;
                }
            }
            stretch += (pull / squares.len() as f64 - stretch * penalty) / (0.25 * power + penalty);
        }
        Metric::of_stretched(cell, stretch)
    }
}
