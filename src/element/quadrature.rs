//! Gauss rules on the unit interval and the reference cells.

use super::{Point, Shape};
use nalgebra::DMatrix;

/// `count` points and weights on [0, 1], exact to degree 2·count − 1.
pub fn on_line(count: usize) -> Vec<(f64, f64)> {
    gauss_jacobi(count, 0.0)
}

/// `count`² points and weights on a reference cell, exact to degree 2·count − 1.
pub fn on_cell(shape: Shape, count: usize) -> Vec<(Point, f64)> {
    let collapse = f64::from(shape == Shape::Triangle);
    let across = on_line(count);
    gauss_jacobi(count, collapse)
        .into_iter()
        .flat_map(|(y, wy)| {
            across.iter().map(move |(x, wx)| (Point::new(x * (1.0 - collapse * y), y), wx * wy))
        })
        .collect()
}

/// The rule for the weight (1 − t)^α on [0, 1], from the eigenvalues of the Jacobi matrix.
fn gauss_jacobi(count: usize, alpha: f64) -> Vec<(f64, f64)> {
    let recurrence = DMatrix::from_fn(count, count, |row, column| {
        let n = row.max(column) as f64;
        let sum = 2.0 * n + alpha;
        match row.abs_diff(column) {
            0 if alpha > 0.0 => -alpha * alpha / (sum * (sum + 2.0)),
            1 => 2.0 * n * (n + alpha) / (sum * (sum * sum - 1.0).sqrt()),
            _ => 0.0,
        }
    });
    let eigen = recurrence.symmetric_eigen();
    let mut rule: Vec<(f64, f64)> = (0..count)
        .map(|i| (0.5 + 0.5 * eigen.eigenvalues[i], eigen.eigenvectors[(0, i)].powi(2) / (alpha + 1.0)))
        .collect();
    rule.sort_by(|a, b| a.0.total_cmp(&b.0));
    rule
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_monomials_exactly() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for count in 1..=14 {
            let (i, j) = (count - 1, count);
            let integral = |shape| -> f64 {
                on_cell(shape, count as usize).iter().map(|(p, w)| w * p.x.powi(i) * p.y.powi(j)).sum()
            };
            let triangle = factorial(i) * factorial(j) / factorial(i + j + 2);
            assert!((integral(Shape::Triangle) / triangle - 1.0).abs() < 1e-13, "{count}");
            assert!((integral(Shape::Quadrilateral) * f64::from((i + 1) * (j + 1)) - 1.0).abs() < 1e-13);
        }
    }
}
