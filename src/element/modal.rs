//! Orthogonal bases, in which solutions are stored.
//!
//! Each function has a mean square of 1 on the reference cell, and the first is the constant 1.
//! They come in order of degree, so a lower degree's basis is a prefix of a higher one's.

use super::{Point, Shape};

/// The highest degree of a basis: one above that of a solve, for the error estimate.
pub const MAX_DEGREE: usize = 7;

/// Legendre polynomials on [0, 1], with their derivatives.
#[inline]
pub fn legendre(degree: usize, t: f64) -> [(f64, f64); MAX_DEGREE + 1] {
    let scaled = scaled_legendre(degree, 2.0 * t - 1.0, 1.0);
    std::array::from_fn(|n| {
        let norm = ((2 * n + 1) as f64).sqrt();
        (norm * scaled[n][0], 2.0 * norm * scaled[n][1])
    })
}

/// Calls `visit` with the index, value and gradient of each basis function at a point.
#[inline]
pub fn for_each(shape: Shape, degree: usize, at: Point, mut visit: impl FnMut(usize, f64, Point)) {
    match shape {
        Shape::Quadrilateral => {
            let (x, y) = (legendre(degree, at.x), legendre(degree, at.y));
            for (j, &(b, db)) in y[..=degree].iter().enumerate() {
                for (i, &(a, da)) in x[..=degree].iter().enumerate() {
                    let mode = if i >= j { i * i + j } else { j * j + j + 1 + i };
                    visit(mode, a * b, Point::new(da * b, a * db));
                }
            }
        }
        // Dubiner's basis: (1 − y)ⁱ Pᵢ((2x + y − 1) / (1 − y)) Pⱼ^(2i+1,0)(2y − 1).
        Shape::Triangle => {
            let across = scaled_legendre(degree, 2.0 * at.x + at.y - 1.0, 1.0 - at.y);
            for (i, &[a, by_z, by_scale]) in across[..=degree].iter().enumerate() {
                jacobi(degree - i, (2 * i + 1) as f64, 2.0 * at.y - 1.0, |j, b, db| {
                    let norm = (((2 * i + 1) * (i + j + 1)) as f64).sqrt();
                    let gradient = Point::new(2.0 * by_z * b, (by_z - by_scale) * b + 2.0 * a * db);
                    visit((i + j) * (i + j + 1) / 2 + j, norm * a * b, norm * gradient);
                });
            }
        }
    }
}

/// sⁿ Pₙ(z / s), with its derivatives by z and by s.
#[inline]
fn scaled_legendre(degree: usize, z: f64, s: f64) -> [[f64; 3]; MAX_DEGREE + 1] {
    let mut table = [[0.0; 3]; MAX_DEGREE + 1];
    table[0] = [1.0, 0.0, 0.0];
    table[1] = [z, 1.0, 0.0];
    for n in 1..degree {
        let (a, b) = ((2 * n + 1) as f64 / (n + 1) as f64, n as f64 / (n + 1) as f64);
        let (last, before) = (table[n], table[n - 1]);
        table[n + 1] = [
            a * z * last[0] - b * s * s * before[0],
            a * (last[0] + z * last[1]) - b * s * s * before[1],
            a * z * last[2] - b * s * (2.0 * before[0] + s * before[2]),
        ];
    }
    table
}

/// Calls `visit` with n, Pₙ^(α,0)(z) and its derivative, for n up to `degree`; α is positive.
#[inline]
fn jacobi(degree: usize, alpha: f64, z: f64, mut visit: impl FnMut(usize, f64, f64)) {
    let (mut before, mut last) = ((0.0, 0.0), (1.0, 0.0));
    visit(0, 1.0, 0.0);
    for step in 1..=degree {
        let n = step as f64;
        let sum = 2.0 * n + alpha;
        let share = 1.0 / (2.0 * n * (n + alpha) * (sum - 2.0));
        let slope = (sum - 1.0) * sum * (sum - 2.0) * share;
        let line = slope * z + (sum - 1.0) * alpha * alpha * share;
        let back = 2.0 * (n + alpha - 1.0) * (n - 1.0) * sum * share;
        let next = (line * last.0 - back * before.0, slope * last.0 + line * last.1 - back * before.1);
        (before, last) = (last, next);
        visit(step, next.0, next.1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::quadrature;

    fn basis(shape: Shape, degree: usize, at: Point) -> Vec<(f64, Point)> {
        let mut all = vec![(f64::NAN, Point::zeros()); shape.size(degree)];
        for_each(shape, degree, at, |mode, value, gradient| all[mode] = (value, gradient));
        all
    }

    #[test]
    fn bases_are_orthonormal_in_the_mean() {
        for shape in Shape::ALL {
            let rule = quadrature::on_cell(shape, MAX_DEGREE + 1);
            let area: f64 = rule.iter().map(|(_, weight)| weight).sum();
            let table: Vec<_> =
                rule.iter().map(|&(at, weight)| (basis(shape, MAX_DEGREE, at), weight)).collect();
            for i in 0..shape.size(MAX_DEGREE) {
                for j in 0..=i {
                    let mean: f64 = table.iter().map(|(b, w)| w * b[i].0 * b[j].0 / area).sum();
                    assert!((mean - f64::from(i == j)).abs() < 1e-12, "{shape:?} {i} {j}: {mean}");
                }
            }
        }
    }

    #[test]
    fn gradients_match_differences_and_degrees_nest() {
        let (at, step) = (Point::new(0.31, 0.22), Point::new(1e-6, -2e-6));
        for shape in Shape::ALL {
            let [behind, here, ahead] = [at - step, at, at + step].map(|p| basis(shape, 6, p));
            for mode in 0..here.len() {
                assert!(((ahead[mode].0 - behind[mode].0) / 2.0 - here[mode].1.dot(&step)).abs() < 1e-12);
            }
            assert_eq!(basis(shape, 3, at), here[..shape.size(3)]);
        }
    }
}
