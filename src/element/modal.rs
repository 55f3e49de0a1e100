//! Orthogonal bases, in which solutions are stored.
//!
//! Each function has a mean square of 1 on the reference cell, and the first is the constant 1.
//! They come in order of degree, so a lower degree's basis is a prefix of a higher one's.

use super::{Point, Shape, planar};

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
        Shape::Line => {
            let modes = legendre(degree, at.x).into_iter().take(degree + 1).enumerate();
            modes.for_each(|(mode, (value, slope))| visit(mode, value, planar(slope, 0.0)));
        }
        Shape::Tetrahedron | Shape::Pyramid | Shape::Prism | Shape::Hexahedron => {
            in_solid(shape, degree, at, &mut visit)
        }
        Shape::Quadrilateral => {
            let (x, y) = (legendre(degree, at.x), legendre(degree, at.y));
            for (j, &(b, db)) in y[..=degree].iter().enumerate() {
                for (i, &(a, da)) in x[..=degree].iter().enumerate() {
                    let mode = if i >= j { i * i + j } else { j * j + j + 1 + i };
                    visit(mode, a * b, planar(da * b, a * db));
                }
            }
        }
        // Dubiner's basis: (1 − y)ⁱ Pᵢ((2x + y − 1) / (1 − y)) Pⱼ^(2i+1,0)(2y − 1).
        Shape::Triangle => {
            let across = scaled_legendre(degree, 2.0 * at.x + at.y - 1.0, 1.0 - at.y);
            for (i, &[a, by_z, by_scale]) in across[..=degree].iter().enumerate() {
                jacobi(degree - i, (2 * i + 1) as f64, 2.0 * at.y - 1.0, |j, b, db| {
                    let norm = (((2 * i + 1) * (i + j + 1)) as f64).sqrt();
                    let gradient = planar(2.0 * by_z * b, (by_z - by_scale) * b + 2.0 * a * db);
                    visit((i + j) * (i + j + 1) / 2 + j, norm * a * b, norm * gradient);
                });
            }
        }
    }
}

/// The basis of a face, which has the functions up to a total degree whatever its shape.
pub fn on_face(shape: Shape, degree: usize, at: Point) -> Vec<f64> {
    let mut values = vec![0.0; if shape == Shape::Line { degree + 1 } else { Shape::Triangle.size(degree) }];
    if shape == Shape::Quadrilateral {
        let (x, y) = (legendre(degree, at.x), legendre(degree, at.y));
        let pairs = (0..=degree).flat_map(|sum| (0..=sum).map(move |j| x[sum - j].0 * y[j].0));
        values.iter_mut().zip(pairs).for_each(|(value, product)| *value = product);
    } else {
        for_each(shape, degree, at, |mode, value, _| values[mode] = value);
    }
    values
}

/// Products of a function of each coordinate, of degrees i, j and k. Where the cell narrows, a factor is scaled by the
/// width that is left, and the next one is a Jacobi polynomial whose weight makes up for that.
fn in_solid(shape: Shape, degree: usize, at: Point, visit: &mut dyn FnMut(usize, f64, Point)) {
    // For each coordinate, which later ones take from its width.
    let narrows: [Point; 3] = match shape {
        Shape::Tetrahedron => [Point::new(0.0, 1.0, 1.0), Point::z(), Point::zeros()],
        Shape::Pyramid => [Point::z(), Point::z(), Point::zeros()],
        Shape::Prism => [Point::y(), Point::zeros(), Point::zeros()],
        _ => [Point::zeros(); 3],
    };
    for sum in 0..=degree {
        let orders = (0..=sum).flat_map(|k| (0..=sum - k).map(move |j| [sum - j - k, j, k]));
        for (place, orders) in orders.enumerate() {
            let (mut value, mut gradient) = (shape.measure().sqrt(), Point::zeros());
            for (axis, &n) in orders.iter().enumerate() {
                let alpha: f64 =
                    (0..axis).map(|earlier| narrows[earlier][axis] * (2 * orders[earlier] + 1) as f64).sum();
                let width = 1.0 - narrows[axis].dot(&at);
                let [factor, by_z, by_width] = scaled_jacobi(n, alpha, 2.0 * at[axis] - width, width);
                let slope = Point::ith(axis, 2.0 * by_z) + narrows[axis] * (by_z - by_width);
                let norm = (2.0 * n as f64 + alpha + 1.0).sqrt();
                (value, gradient) = (norm * value * factor, (gradient * factor + slope * value) * norm);
            }
            visit(sum * (sum + 1) * (sum + 2) / 6 + place, value, gradient);
        }
    }
}

/// sⁿ Pₙ^(α,0)(z / s), with its derivatives by z and by s.
fn scaled_jacobi(degree: usize, alpha: f64, z: f64, s: f64) -> [f64; 3] {
    let (mut before, mut last) = ([0.0; 3], [1.0, 0.0, 0.0]);
    for n in 1..=degree {
        let [slope, offset, back] = recurrence(n, alpha);
        let line = slope * z + offset * s;
        let next = [
            line * last[0] - back * s * s * before[0],
            slope * last[0] + line * last[1] - back * s * s * before[1],
            offset * last[0] + line * last[2] - back * s * (2.0 * before[0] + s * before[2]),
        ];
        (before, last) = (last, next);
    }
    last
}

/// Pₙ = (az + b) Pₙ₋₁ − c Pₙ₋₂
#[inline]
fn recurrence(n: usize, alpha: f64) -> [f64; 3] {
    if n == 1 {
        return [1.0 + 0.5 * alpha, 0.5 * alpha, 0.0];
    }
    let (n, sum) = (n as f64, (2 * n) as f64 + alpha);
    let share = 1.0 / (2.0 * n * (n + alpha) * (sum - 2.0));
    [(sum - 1.0) * sum * (sum - 2.0), (sum - 1.0) * alpha * alpha, 2.0 * (n + alpha - 1.0) * (n - 1.0) * sum]
        .map(|term| term * share)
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

/// Calls `visit` with n, Pₙ^(α,0)(z) and its derivative, for n up to `degree`.
#[inline]
fn jacobi(degree: usize, alpha: f64, z: f64, mut visit: impl FnMut(usize, f64, f64)) {
    let (mut before, mut last) = ((0.0, 0.0), (1.0, 0.0));
    visit(0, 1.0, 0.0);
    for step in 1..=degree {
        let [slope, offset, back] = recurrence(step, alpha);
        let line = slope * z + offset;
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
        let mut all = vec![(f64::NAN, Point::zeros()); shape.modes(degree)];
        for_each(shape, degree, at, |mode, value, gradient| all[mode] = (value, gradient));
        all
    }

    #[test]
    fn bases_are_orthonormal_in_the_mean() {
        for shape in Shape::all() {
            let rule = quadrature::on_cell(shape, MAX_DEGREE + 1);
            let area: f64 = rule.iter().map(|(_, weight)| weight).sum();
            let table: Vec<_> =
                rule.iter().map(|&(at, weight)| (basis(shape, MAX_DEGREE, at), weight)).collect();
            for i in 0..shape.modes(MAX_DEGREE) {
                for j in 0..=i {
                    let mean: f64 = table.iter().map(|(b, w)| w * b[i].0 * b[j].0 / area).sum();
                    assert!((mean - f64::from(i == j)).abs() < 1e-12, "{shape:?} {i} {j}: {mean}");
                }
            }
        }
    }

    #[test]
    fn gradients_match_differences_and_degrees_nest() {
        let (at, step) = (Point::new(0.31, 0.22, 0.17), Point::new(1e-6, -2e-6, 1e-6));
        for shape in Shape::all() {
            let [behind, here, ahead] = [at - step, at, at + step].map(|p| basis(shape, 6, p));
            for mode in 0..here.len() {
                assert!(((ahead[mode].0 - behind[mode].0) / 2.0 - here[mode].1.dot(&step)).abs() < 1e-11);
            }
            assert_eq!(basis(shape, 3, at), here[..shape.modes(3)]);
        }
    }
}
