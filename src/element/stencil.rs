//! Bases tabulated at fixed reference points, to evaluate many cells quickly.

use super::{Point, Shape, lagrange, modal};

/// One row of basis values per point.
pub struct Stencil {
    size: usize,
    weights: Vec<f64>,
}

impl Stencil {
    pub fn modal(shape: Shape, degree: usize, points: &[Point]) -> Self {
        Self::tabulate(shape.modes(degree), points, |at, row| {
            modal::for_each(shape, degree, at, |i, value, _| row[i] = value)
        })
    }

    pub fn lagrange(shape: Shape, degree: usize, points: &[Point]) -> Self {
        Self::tabulate(shape.size(degree), points, |at, row| {
            lagrange::for_each(shape, degree, at, |i, value, _| row[i] = value)
        })
    }

    fn tabulate(size: usize, points: &[Point], fill: impl Fn(Point, &mut [f64])) -> Self {
        let mut weights = vec![0.0; size * points.len()];
        points.iter().zip(weights.chunks_mut(size)).for_each(|(&at, row)| fill(at, row));
        Stencil { size, weights }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.weights.chunks_exact(self.size)
    }

    /// The function with these coefficients, at each point.
    pub fn apply(&self, coefficients: &[f64]) -> impl Iterator<Item = f64> {
        self.rows().map(move |row| row.iter().zip(coefficients).map(|(weight, value)| weight * value).sum())
    }

    /// Some functions at each point; their coefficients follow one another.
    pub fn apply_all<const N: usize>(&self, coefficients: &[f64]) -> Vec<[f64; N]> {
        let mut values = vec![[0.0; N]; self.weights.len() / self.size];
        for (component, coefficients) in coefficients.chunks(self.size).enumerate() {
            values.iter_mut().zip(self.apply(coefficients)).for_each(|(all, value)| all[component] = value);
        }
        values
    }
}
