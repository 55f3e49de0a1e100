//! Gauss rules on the unit interval and the reference cells.

use super::{Point, Shape, planar};
use nalgebra::DMatrix;

/// `count` points and weights on [0, 1], exact to degree 2·count − 1.
pub fn on_line(count: usize) -> Vec<(f64, f64)> {
    gauss_jacobi(count, 0.0)
}

/// Points and weights on a reference cell, exact to degree 2·count − 1.
pub fn on_cell(shape: Shape, count: usize) -> Vec<(Point, f64)> {
    // Each is layers of a shape of one dimension less, which may shrink to a point.
    let (layer, shrinks) = match shape {
        Shape::Line => {
            return on_line(count).into_iter().map(|(x, weight)| (planar(x, 0.0), weight)).collect();
        }
        Shape::Tetrahedron if let Some(rule) = super::tetrahedron_rules::rule(count) => return rule,
        Shape::Triangle | Shape::Quadrilateral => (Shape::Line, shape == Shape::Triangle),
        Shape::Tetrahedron | Shape::Prism => (Shape::Triangle, shape == Shape::Tetrahedron),
        Shape::Pyramid | Shape::Hexahedron => (Shape::Quadrilateral, shape == Shape::Pyramid),
    };
    let (across, axis, shrink) = (on_face(layer, count), layer.dimension(), f64::from(shrinks));
    let at_height = |(height, weight): (f64, f64)| {
        across
            .iter()
            .map(move |(at, own)| (at * (1.0 - shrink * height) + Point::ith(axis, height), own * weight))
    };
    gauss_jacobi(count, shrink * axis as f64).into_iter().flat_map(at_height).collect()
}

/// The same with all the symmetries of a face, so that the cells on its two sides have the same points.
pub fn on_face(shape: Shape, count: usize) -> Vec<(Point, f64)> {
    if shape != Shape::Triangle {
        return on_cell(shape, count);
    }
    let turned = |x: f64, y: f64| [planar(x, y), planar(y, 1.0 - x - y), planar(1.0 - x - y, x)];
    let Some(orbits) = ORBITS.get(count.saturating_sub(3)) else {
        let thrice = |(at, weight): (Point, f64)| turned(at.x, at.y).map(|at| (at, weight / 3.0));
        return on_cell(shape, count).into_iter().flat_map(thrice).collect();
    };
    let orbit = |&[x, y, weight]: &[f64; 3]| {
        let count = if x != y {
            6
        } else if x != THIRD {
            3
        } else {
            1
        };
        turned(x, y).into_iter().chain(turned(y, x)).take(count).map(move |at| (at, 0.5 * weight))
    };
    orbits.iter().flat_map(orbit).collect()
}

const THIRD: f64 = 1.0 / 3.0;
/// Symmetric rules on the triangle, of degrees 5, 7, 9 and 11: x, y and the weight of one point in each orbit.
const ORBITS: [&[[f64; 3]]; 4] = [
    &[
        [THIRD, THIRD, 0.225],
        [0.10128650732345629, 0.10128650732345629, 0.12593918054482714],
        [0.47014206410511505, 0.47014206410511505, 0.13239415278850622],
    ],
    &[
        [0.06430807622328677, 0.06430807622328677, 0.05190596366208925],
        [0.2401909611352451, 0.2401909611352451, 0.12520482618803913],
        [0.45083166509355976, 0.45083166509355976, 0.0220174403735681],
        [0.043905719529700814, 0.30745481755590043, 0.06710255155481844],
    ],
    &[
        [THIRD, THIRD, 0.09713579628279927],
        [0.04472951339445269, 0.04472951339445269, 0.025577675658698035],
        [0.1882035356190328, 0.1882035356190328, 0.0796477389272103],
        [0.4370895914929369, 0.4370895914929369, 0.07782754100477436],
        [0.48968251919873784, 0.48968251919873784, 0.03133470022713877],
        [0.22196298916076562, 0.0368384120547363, 0.04328353937728938],
    ],
    &[
        [THIRD, THIRD, 0.08522457377602953],
        [0.0289067064364816, 0.0289067064364816, 0.010740308765059605],
        [0.10430243997298826, 0.10430243997298826, 0.03880250023803543],
        [0.21084552079220256, 0.21084552079220256, 0.07014625536504013],
        [0.43831132892209346, 0.43831132892209346, 0.0668105270129264],
        [0.49621388091375723, 0.49621388091375723, 0.016075948351330256],
        [0.04625729788810659, 0.29242709851600773, 0.04024974482175522],
        [0.008579518634894907, 0.1509293809001549, 0.010925056349377304],
    ],
];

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
            let on_face = on_face(Shape::Triangle, count as usize).into_iter();
            assert!(
                (on_face.map(|(p, w)| w * p.x.powi(i) * p.y.powi(j)).sum::<f64>() / triangle - 1.0).abs()
                    < 1e-12
            );
            assert!((integral(Shape::Tetrahedron) * f64::from(i + j + 3) / triangle - 1.0).abs() < 1e-12);
            assert!((integral(Shape::Quadrilateral) * f64::from((i + 1) * (j + 1)) - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn rules_of_solids_and_their_faces_are_exact_too() {
        let factorial = |n: usize| (1..=n).map(|factor| factor as f64).product::<f64>();
        let beta = |a: usize, b: usize| factorial(a) * factorial(b) / factorial(a + b + 1);
        for count in 1..=8 {
            let (rules, face) =
                (Shape::SOLID.map(|shape| on_cell(shape, count)), on_face(Shape::Triangle, count));
            for [i, j, k] in crate::element::lagrange::lattice(Shape::Tetrahedron, 2 * count - 1) {
                let (triangle, square) = (beta(i, 0) * beta(j, i + 1), beta(i, 0) * beta(j, 0));
                let (cone, column) = (beta(k, i + j + 2), beta(k, 0));
                let exact = [triangle * cone, square * cone, triangle * column, square * column];
                for (rule, exact) in rules.iter().zip(exact).chain((k == 0).then_some((&face, triangle))) {
                    let power = |at: &Point| at.x.powi(i as i32) * at.y.powi(j as i32) * at.z.powi(k as i32);
                    let sum: f64 = rule.iter().map(|(at, weight)| weight * power(at)).sum();
                    assert!((sum / exact - 1.0).abs() < 1e-11, "{count}: {i} {j} {k}");
                }
            }
        }
    }
}
