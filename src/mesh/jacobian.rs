//! Bounds the determinant of a cell's map, to find its orientation and whether it folds.
//!
//! The determinant is a polynomial, and lies between its least and its greatest Bézier coefficient. Halving the cell brings
//! those closer. A pyramid's is rational, so it is only sampled.

use super::{Cell, blend};
use crate::element::{Point, Shape, lagrange};
use nalgebra::DMatrix;
use std::sync::OnceLock;

/// Bounds are close enough if the one is this share of the other, or of the determinant at a corner.
const CLOSE: [f64; 2] = [0.5, 0.9];
/// How often a cell may be halved in each direction.
const HALVINGS: usize = 4;

/// Bounds on the determinant in a cell.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub least: f64,
    pub greatest: f64,
}

impl Range {
    pub fn of(cell: &Cell) -> Range {
        if cell.shape == Shape::Pyramid {
            let points = lagrange::nodes(cell.shape, lagrange::MAX_DEGREE.min(3 * cell.order - 2));
            return Range::spanning(points.into_iter().map(|at| cell.map(at).1.determinant()));
        }
        let corners: Vec<Point> =
            (0..cell.shape.corners().len()).map(|corner| cell.shape.corner(corner)).collect();
        let (mut parts, table) =
            (vec![(corners, HALVINGS * cell.shape.dimension())], Table::of(cell.shape, cell.order));
        let (mut offsets, mut found): (Vec<Point>, _) =
            (cell.nodes.iter().map(|node| node - cell.nodes[0]).collect(), vec![]);
        let whole = table.range(&offsets);
        if whole.evenness() > CLOSE[0] {
            return whole;
        }
        let sign = cell.map(cell.shape.centre()).1.determinant().signum();
        while let Some((corners, left)) = parts.pop() {
            let share = 0.5f64.powi((HALVINGS * cell.shape.dimension() - left) as i32);
            let nodes = lagrange::nodes(cell.shape, cell.order).into_iter();
            offsets =
                nodes.map(|at| cell.map_from_first(blend::straight(cell.shape, &corners, at)).0).collect();
            let Range { least, greatest } = table.range(&offsets);
            let (least, greatest) = (least / share, greatest / share);
            let reached =
                corners.iter().map(|&at| sign * cell.map(at).1.determinant()).fold(f64::INFINITY, f64::min);
            let [bound, largest] = [(sign * least).min(sign * greatest), whole.greatest.max(-whole.least)];
            // Nothing more is learnt where it has folded at a corner.
            if left == 0
                || bound >= CLOSE[1] * reached
                || bound > CLOSE[0] * largest
                || reached < -1e-8 * largest
                || bound.is_nan()
            {
                found.extend([least, greatest]);
            } else {
                parts.extend(halves(cell.shape, &corners).map(|half| (half, left - 1)));
            }
        }
        Range::spanning(found.into_iter())
    }

    fn spanning(values: impl Iterator<Item = f64>) -> Range {
        values.fold(Range { least: f64::INFINITY, greatest: f64::NEG_INFINITY }, |range, value| Range {
            least: range.least.min(value),
            greatest: range.greatest.max(value),
        })
    }

    /// Whether the cell is turned the right way, and keeps this share of its largest determinant everywhere.
    pub fn is_above(self, share: f64) -> bool {
        self.least > 0.0 && self.least > share * self.greatest
    }

    pub fn is_clockwise(self) -> bool {
        self.least + self.greatest < 0.0
    }

    /// The smallest determinant over the largest, in the cell's own orientation: 1 for a straight
    /// triangle, and negative for a cell that folds over.
    pub fn evenness(self) -> f64 {
        if self.is_clockwise() { self.greatest / self.least } else { self.least / self.greatest }
    }
}

/// Cuts the longest edge of a part of the reference cell, and the edges parallel to that.
fn halves(shape: Shape, corners: &[Point]) -> [Vec<Point>; 2] {
    let edge = |&[from, to]: &[usize; 2]| corners[to] - corners[from];
    let longest =
        shape.edges().iter().map(edge).max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or_default();
    [1.0, -1.0].map(|sense| {
        let mut half = corners.to_vec();
        for ends in shape
            .edges()
            .iter()
            .flat_map(|&[a, b]| [[a, b], [b, a]])
            .filter(|ends| edge(ends) == longest * sense)
        {
            half[ends[1]] = corners[ends[0]].lerp(&corners[ends[1]], 0.5);
        }
        half
    })
}

/// Bernstein's polynomials without their binomial factors are products of powers, such as xⁱyʲ(1 − x − y)ⁿ⁻ⁱ⁻ʲ. So the
/// coefficients of a product are a convolution.
struct Table {
    /// For each axis, from the values at the nodes to those coefficients of the derivative.
    derivatives: Vec<DMatrix<f64>>,
    /// Each coefficient's place in a box that holds the powers of the determinant. Places add in a product.
    places: Vec<usize>,
    /// The coefficients of 1 at that degree, which are the binomial factors.
    ones: Vec<f64>,
}

impl Table {
    fn of(shape: Shape, order: usize) -> &'static Table {
        static TABLES: [[OnceLock<Table>; 7]; lagrange::MAX_DEGREE + 1] =
            [const { [const { OnceLock::new() }; _] }; _];
        TABLES[order][shape as usize].get_or_init(|| Table::new(shape, order))
    }

    fn new(shape: Shape, order: usize) -> Table {
        let (nodes, powers): (_, Vec<_>) =
            (lagrange::nodes(shape, order), lagrange::lattice(shape, order).collect());
        let factors: &[&[usize]] = match shape {
            Shape::Triangle => &[&[0, 1]],
            Shape::Tetrahedron => &[&[0, 1, 2]],
            Shape::Prism => &[&[0, 1], &[2]],
            _ => &[&[0][..], &[1], &[2]][..shape.dimension()],
        };
        let value = |node: usize, function: usize| {
            let of_simplex = |axes: &&[usize]| {
                let own = axes.iter().map(|&axis| (nodes[node][axis], powers[function][axis] as i32));
                let rest =
                    own.clone().fold((1.0, order as i32), |rest, own| (rest.0 - own.0, rest.1 - own.1));
                own.chain([rest]).map(|(base, power)| base.powi(power)).product::<f64>()
            };
            factors.iter().map(of_simplex).product::<f64>()
        };
        let inverse = DMatrix::from_fn(nodes.len(), nodes.len(), value).try_inverse().expect("it is a basis");
        let derivative = |axis: usize| {
            let mut slopes = DMatrix::zeros(nodes.len(), nodes.len());
            for (row, &at) in nodes.iter().enumerate() {
                lagrange::for_each(shape, order, at, |node, _, gradient| {
                    slopes[(row, node)] = gradient[axis]
                });
            }
            &inverse * slopes
        };
        let side = shape.dimension() * order + 1;
        let places = powers.iter().map(|[i, j, k]| i + side * (j + side * k)).collect();
        let mut table =
            Table { derivatives: (0..shape.dimension()).map(derivative).collect(), places, ones: vec![] };
        let one: Vec<f64> = inverse.column_sum().iter().map(|factor| factor.round()).collect();
        table.ones =
            (0..shape.dimension()).fold(vec![1.0], |power, _| table.times(&power, &one, |a, b| a * b));
        table
    }

    /// The product of a polynomial in the box and one of the cell's order.
    fn times<A: Default + PartialEq, B, C>(
        &self,
        boxed: &[A],
        own: &[B],
        product: impl Fn(&A, &B) -> C,
    ) -> Vec<C>
    where
        C: Default + Clone + std::ops::AddAssign,
    {
        let mut sum = vec![C::default(); boxed.len() + self.places[self.places.len() - 1]];
        for (first, a) in boxed.iter().enumerate().filter(|(_, a)| **a != A::default()) {
            self.places.iter().zip(own).for_each(|(place, b)| sum[first + place] += product(a, b));
        }
        sum
    }

    fn range(&self, nodes: &[Point]) -> Range {
        let along = |matrix: &DMatrix<f64>| -> Vec<Point> {
            matrix
                .row_iter()
                .map(|row| nodes.iter().zip(row.iter()).map(|(node, weight)| node * *weight).sum())
                .collect()
        };
        let columns: Vec<Vec<Point>> = self.derivatives.iter().map(along).collect();
        let areas = self.times(&self.times(&[1.0], &columns[0], |a, b| b * *a), &columns[1], Point::cross);
        let determinant = match columns.get(2) {
            Some(third) => self.times(&areas, third, Point::dot),
            None => areas.iter().map(|area| area.z).collect(),
        };
        Range::spanning(
            determinant.iter().zip(&self.ones).filter(|(_, one)| **one > 0.0).map(|(own, one)| own / one),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::fixtures;

    #[test]
    fn the_bounds_hold_everywhere_and_are_close() {
        let mut random = fastrand::Rng::with_seed(1);
        for (shape, order) in Shape::all()
            .skip(1)
            .filter(|&shape| shape != Shape::Pyramid)
            .flat_map(|own| [1, 2, 3].map(|order| (own, order)))
        {
            let plain = match shape.dimension() {
                2 => fixtures::rectangle(1, 1, shape, order, |at| at),
                _ => fixtures::block(1, shape, order, |at| at),
            };
            for trial in 1..8 {
                let (mut cell, size) = (plain.cells[0].clone(), 0.05 * trial as f64 / (order * order) as f64);
                let mut shake =
                    |axis: usize, _| f64::from(axis < shape.dimension()) * size * (random.f64() - 0.5);
                cell.nodes.iter_mut().for_each(|node| *node += Point::from_fn(&mut shake));
                let sampled = Range::spanning(
                    lagrange::nodes(shape, 12).into_iter().map(|at| cell.map(at).1.determinant()),
                );
                let range = Range::of(&cell);
                assert!(
                    range.least < sampled.least + 1e-9 && range.greatest > sampled.greatest - 1e-9,
                    "{shape:?} {order}"
                );
                assert!(range.least > 0.6 * sampled.least, "{shape:?} {order}: {range:?} {sampled:?}");
            }
        }
    }

    #[test]
    fn a_fold_that_is_narrower_than_any_sampling_is_found() {
        // The determinant is (x − 0.31)² + dip.
        let cell = |dip: f64| {
            let map = |at: Point| Point::new((at.x - 0.31).powi(3) / 3.0 + dip * at.x, at.y, 0.0);
            let nodes = lagrange::nodes(Shape::Quadrilateral, 3).into_iter().map(map).collect();
            Cell { shape: Shape::Quadrilateral, order: 3, nodes, vertices: vec![], faces: vec![] }
        };
        assert!(!Range::of(&cell(-1e-6)).is_above(0.0) && Range::of(&cell(2e-3)).is_above(0.0));
    }
}
