//! Lagrange polynomials on evenly spaced nodes, which describe curved cells.

use super::{Point, Shape};

/// The highest degree of a curved cell.
pub const MAX_DEGREE: usize = 10;

/// The nodes (i, j) / degree, row by row: i runs fastest.
pub fn lattice(shape: Shape, degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(move |j| (0..row_length(shape, degree, j)).map(move |i| (i, j)))
}

/// The place of node (i, j) in [`lattice`].
pub fn index(shape: Shape, degree: usize, i: usize, j: usize) -> usize {
    (0..j).map(|row| row_length(shape, degree, row)).sum::<usize>() + i
}

/// The reference coordinates of the nodes in [`lattice`]; `degree` is at least 1.
pub fn nodes(shape: Shape, degree: usize) -> Vec<Point> {
    lattice(shape, degree).map(|(i, j)| Point::new(i as f64, j as f64) / degree as f64).collect()
}

/// The places in [`lattice`] of the `degree + 1` nodes along an edge, from its first corner on.
pub fn edge_nodes(shape: Shape, degree: usize, edge: usize) -> Vec<usize> {
    (0..=degree)
        .map(|step| {
            let node = shape.corner(edge) * degree as f64 + shape.edge_vector(edge) * step as f64;
            index(shape, degree, node.x as usize, node.y as usize)
        })
        .collect()
}

/// Calls `visit` with the index, value and gradient of each node's polynomial at a point.
#[inline]
pub fn for_each(shape: Shape, degree: usize, at: Point, mut visit: impl FnMut(usize, f64, Point)) {
    let (x, y) = (factors(degree, at.x), factors(degree, at.y));
    let mut node = 0;
    match shape {
        Shape::Triangle => {
            let z = factors(degree, 1.0 - at.x - at.y);
            for j in 0..=degree {
                for i in 0..=degree - j {
                    let ((a, da), (b, db), (c, dc)) = (x[i], y[j], z[degree - i - j]);
                    visit(node, a * b * c, Point::new(b * (da * c - a * dc), a * (db * c - b * dc)));
                    node += 1;
                }
            }
        }
        Shape::Quadrilateral => {
            let (x, y) = (on_line(degree, x, at.x), on_line(degree, y, at.y));
            for &(b, db) in &y[..=degree] {
                for &(a, da) in &x[..=degree] {
                    visit(node, a * b, Point::new(da * b, a * db));
                    node += 1;
                }
            }
        }
    }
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

fn row_length(shape: Shape, degree: usize, row: usize) -> usize {
    if shape == Shape::Triangle { degree + 1 - row } else { degree + 1 }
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
        let at = Point::new(0.23, 0.41);
        for shape in Shape::ALL {
            for degree in 1..=MAX_DEGREE {
                let base = |p: Point| 0.3 + p.x - 0.7 * p.y;
                let nodes = nodes(shape, degree);
                let (mut value, mut gradient) = (0.0, Point::zeros());
                for_each(shape, degree, at, |node, weight, slope| {
                    let sample = base(nodes[node]).powi(degree as i32);
                    value += weight * sample;
                    gradient += slope * sample;
                });
                let exact = degree as f64 * base(at).powi(degree as i32 - 1) * Point::new(1.0, -0.7);
                assert!((value - base(at).powi(degree as i32)).abs() < 1e-12);
                assert!((gradient - exact).norm() < 1e-10);
            }
        }
    }

    #[test]
    fn edge_nodes_walk_along_their_edge() {
        for shape in Shape::ALL {
            for edge in 0..shape.sides() {
                let on_edge: Vec<Point> =
                    edge_nodes(shape, 3, edge).iter().map(|&n| nodes(shape, 3)[n]).collect();
                let (position, slope) = curve(&on_edge, 0.4);
                assert!((position - shape.edge_point(edge, 0.4)).norm() < 1e-14);
                assert!((slope - shape.edge_vector(edge)).norm() < 1e-13);
            }
        }
    }
}
