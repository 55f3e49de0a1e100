//! Lagrange polynomials on evenly spaced nodes, which describe curved cells.

use super::{Point, Shape};
use nalgebra::DMatrix;
use std::sync::OnceLock;

/// The highest degree of a curved cell.
pub const MAX_DEGREE: usize = 10;

/// The nodes (i, j, k) / degree, row by row: i runs fastest.
pub fn lattice(shape: Shape, degree: usize) -> impl Iterator<Item = [usize; 3]> {
    rows(shape, degree).flat_map(|(length, j, k)| (0..length).map(move |i| [i, j, k]))
}

/// The place of a node in [`lattice`].
pub fn index(shape: Shape, degree: usize, [i, j, k]: [usize; 3]) -> usize {
    rows(shape, degree).take_while(|row| (row.2, row.1) < (k, j)).map(|row| row.0).sum::<usize>() + i
}

/// The place of the node at a reference point.
pub fn index_at(shape: Shape, degree: usize, at: Point) -> usize {
    index(shape, degree, at.map(|part| (part * degree as f64).round() as usize).into())
}

/// The reference coordinates of the nodes in [`lattice`]; `degree` is at least 1.
pub fn nodes(shape: Shape, degree: usize) -> Vec<Point> {
    lattice(shape, degree).map(|node| Point::from(node.map(|part| part as f64 / degree as f64))).collect()
}

/// The places in [`lattice`] of the nodes on a side, in the order of the side's own lattice.
pub fn side_nodes(shape: Shape, degree: usize, side: usize) -> Vec<usize> {
    let own = nodes(shape.side_shape(side), degree).into_iter();
    own.map(|at| index_at(shape, degree, shape.side_point(side, at))).collect()
}

/// Calls `visit` with the index, value and gradient of each node's polynomial at a point.
#[inline]
pub fn for_each(shape: Shape, degree: usize, at: Point, mut visit: impl FnMut(usize, f64, Point)) {
    let line = |z: f64| on_line(degree, factors(degree, z), z);
    let mut node = 0;
    let mut next = |value: f64, gradient: Point| {
        visit(node, value, gradient);
        node += 1;
    };
    // A prism or a hexahedron is a plane shape in each of its layers.
    let (layers, count) = match shape {
        Shape::Prism | Shape::Hexahedron => (line(at.z), degree + 1),
        _ => ([(1.0, 0.0); _], 1),
    };
    match shape {
        Shape::Line => line(at.x)[..=degree].iter().for_each(|&(a, da)| next(a, Point::new(da, 0.0, 0.0))),
        Shape::Triangle | Shape::Prism => {
            let [x, y, w] = [at.x, at.y, 1.0 - at.x - at.y].map(|part| factors(degree, part));
            for &(h, dh) in &layers[..count] {
                for j in 0..=degree {
                    for i in 0..=degree - j {
                        let ((a, da), (b, db), (c, dc)) = (x[i], y[j], w[degree - i - j]);
                        let slopes = [h * b * (da * c - a * dc), h * a * (db * c - b * dc), dh * a * b * c];
                        next(h * a * b * c, slopes.into());
                    }
                }
            }
        }
        Shape::Quadrilateral | Shape::Hexahedron => {
            let (x, y) = (line(at.x), line(at.y));
            for &(h, dh) in &layers[..count] {
                for &(b, db) in &y[..=degree] {
                    for &(a, da) in &x[..=degree] {
                        next(a * b * h, Point::new(da * b * h, a * db * h, a * b * dh));
                    }
                }
            }
        }
        Shape::Tetrahedron => {
            let [x, y, z, w] = [at.x, at.y, at.z, 1.0 - at.sum()].map(|part| factors(degree, part));
            for [i, j, k] in lattice(shape, degree) {
                let ((a, da), (b, db), (c, dc), (d, dd)) = (x[i], y[j], z[k], w[degree - i - j - k]);
                let slopes = Point::new(da * b * c, a * db * c, a * b * dc) * d;
                next(a * b * c * d, slopes.add_scalar(-a * b * c * dd));
            }
        }
        Shape::Pyramid => {
            let all = pyramid_coefficients(degree) * pyramid_functions(degree, at);
            all.row_iter().for_each(|row| next(row[0], Point::new(row[1], row[2], row[3])));
        }
    }
}

/// A row for each of Bergot's functions aⁱ bʲ s^max(i, j) zᵏ, with s = 1 − z, a = 2x/s − 1 and b = 2y/s − 1: its value
/// and gradient. They are polynomials on each face.
fn pyramid_functions(degree: usize, at: Point) -> DMatrix<f64> {
    let s = (1.0 - at.z).max(1e-14);
    let (a, b) = if s > 1e-14 { (2.0 * at.x / s - 1.0, 2.0 * at.y / s - 1.0) } else { (0.0, 0.0) };
    let power = |base: f64, n: usize| (base.powi(n as i32), n as f64 * base.powi((n as i32 - 1).max(0)));
    let row = |[i, j, k]: [usize; 3]| {
        let ((p, dp), (q, dq), (h, dh), most) =
            (power(a, i), power(b, j), power(2.0 * at.z - 1.0, k), i.max(j));
        let (scale, lower) = (s.powi(most as i32), s.powi((most as i32 - 1).max(0)));
        let by_s = most as f64 * p * q - (a + 1.0) * dp * q - (b + 1.0) * p * dq;
        let by_z = 2.0 * p * q * scale * dh - by_s * lower * h;
        [p * q * scale * h, 2.0 * dp * q * lower * h, 2.0 * p * dq * lower * h, by_z]
    };
    DMatrix::from_row_iterator(Shape::Pyramid.size(degree), 4, lattice(Shape::Pyramid, degree).flat_map(row))
}

/// Each node's function in terms of those.
fn pyramid_coefficients(degree: usize) -> &'static DMatrix<f64> {
    static ALL: [OnceLock<DMatrix<f64>>; MAX_DEGREE + 1] = [const { OnceLock::new() }; _];
    ALL[degree].get_or_init(|| {
        let at_node = |at: Point| pyramid_functions(degree, at).column(0).into_owned();
        let values: Vec<_> = nodes(Shape::Pyramid, degree).into_iter().map(at_node).collect();
        DMatrix::from_columns(&values).try_inverse().expect("the nodes determine a function")
    })
}

/// The position and derivative at `t` in [0, 1] of the curve through evenly spaced `nodes`.
pub fn curve(nodes: &[Point], t: f64) -> (Point, Point) {
    let degree = nodes.len() - 1;
    let basis = on_line(degree, factors(degree, t), t);
    nodes.iter().zip(basis).fold(
        (nodes[0], Point::zeros()),
        |(position, slope), (node, (value, derivative))| {
            (position + (node - nodes[0]) * value, slope + (node - nodes[0]) * derivative)
        },
    )
}

type Factors = [(f64, f64); MAX_DEGREE + 1];

/// The length, j and k of each row of the lattice.
fn rows(shape: Shape, degree: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let [depth, height] = [1, 2].map(|axis| if axis < shape.dimension() { degree } else { 0 });
    (0..=height).flat_map(move |k| {
        let left = if matches!(shape, Shape::Tetrahedron | Shape::Pyramid) { degree - k } else { degree };
        let is_simplex = matches!(shape, Shape::Triangle | Shape::Prism | Shape::Tetrahedron);
        (0..=depth.min(left)).map(move |j| (if is_simplex { left + 1 - j } else { left + 1 }, j, k))
    })
}

/// Silvester's polynomials Rᵢ(z) = ∏ (degree·z − m) / (m + 1) over m < i, with their derivatives.
#[inline]
fn factors(degree: usize, z: f64) -> Factors {
    let mut table = [(1.0, 0.0); MAX_DEGREE + 1];
    for m in 0..degree {
        let (value, slope) = table[m];
        let (term, share) = (degree as f64 * z - m as f64, 1.0 / (m + 1) as f64);
        table[m + 1] = (value * term * share, (slope * term + value * degree as f64) * share);
    }
    table
}

/// The one-dimensional basis Rᵢ(z) R_{degree − i}(1 − z).
#[inline]
fn on_line(degree: usize, mut rising: Factors, z: f64) -> Factors {
    let falling = factors(degree, 1.0 - z);
    for i in 0..=degree {
        let ((a, da), (b, db)) = (rising[i], falling[degree - i]);
        rising[i] = (a * b, da * b - a * db);
    }
    rising
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_reproduces_a_polynomial_and_its_gradient() {
        for shape in Shape::all() {
            let slope = Point::new(1.0, -0.7, 0.4 * (shape.dimension() - 2) as f64);
            let (at, base) = (Point::new(0.23, 0.41, slope.z / 2.0), |p: Point| 0.3 + p.dot(&slope));
            for degree in 1..=if shape == Shape::Pyramid { 6 } else { MAX_DEGREE } {
                let nodes = nodes(shape, degree);
                let (mut value, mut gradient) = (0.0, Point::zeros());
                for_each(shape, degree, at, |node, weight, slope| {
                    let sample = base(nodes[node]).powi(degree as i32);
                    value += weight * sample;
                    gradient += slope * sample;
                });
                let exact = degree as f64 * base(at).powi(degree as i32 - 1) * slope;
                assert!((value - base(at).powi(degree as i32)).abs() < 1e-11, "{shape:?} {degree}");
                assert!((gradient - exact).norm() < 1e-10, "{shape:?} {degree}");
            }
        }
    }

    #[test]
    fn a_side_has_the_functions_of_its_own_shape() {
        for (shape, side) in Shape::all().flat_map(|shape| (0..shape.sides()).map(move |side| (shape, side)))
        {
            let (own, places) = (shape.side_shape(side), side_nodes(shape, 3, side));
            let (at, mut left) = (own.clamp(Point::new(0.4, 0.25, 0.0)), vec![0.0; shape.size(3)]);
            for_each(shape, 3, shape.side_point(side, at), |node, value, _| left[node] = value);
            for_each(own, 3, at, |node, value, _| left[places[node]] -= value);
            assert!(left.iter().all(|value| value.abs() < 1e-13), "{shape:?} {side}");
        }
    }
}
