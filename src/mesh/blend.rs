//! Places a cell's inner nodes from its edges.

use super::Cell;
use crate::element::{Point, Shape, lagrange};

/// The weight of each corner at a point of a straight-sided cell.
pub fn weights(shape: Shape, at: Point) -> [f64; 8] {
    let mut weights = [0.0; 8];
    lagrange::for_each(shape, 1, at, |node, value, _| weights[node] = value);
    // The lattice runs through a quadrilateral row by row, and the corners go round it.
    if matches!(shape, Shape::Quadrilateral | Shape::Pyramid | Shape::Hexahedron) {
        weights.swap(2, 3);
        weights.swap(6, 7);
    }
    weights
}

/// The point at `at` of the straight-sided cell with these corners.
pub fn straight(shape: Shape, corners: &[Point], at: Point) -> Point {
    corners[0]
        + corners
            .iter()
            .zip(weights(shape, at))
            .map(|(corner, weight)| (corner - corners[0]) * weight)
            .sum::<Point>()
}

/// Spreads the edges' offsets from their chords into a plane shape, exactly on the edges themselves.
/// `offset(edge, t)` is zero at t = 0 and 1.
pub fn offset_at(shape: Shape, at: Point, offset: impl Fn(usize, f64) -> Point) -> Point {
    match shape {
        // Coons' patch.
        Shape::Quadrilateral => {
            (1.0 - at.y) * offset(0, at.x)
                + at.x * offset(1, at.y)
                + at.y * offset(2, 1.0 - at.x)
                + (1.0 - at.x) * offset(3, 1.0 - at.y)
        }
        // Σ λa λb d(t) / (t (1 − t)) with t = (1 + λb − λa) / 2, a polynomial of the edges' degree.
        _ => {
            let weights = barycentric(at);
            let share = |edge: usize| {
                let (from, to) = (weights[edge], weights[(edge + 1) % 3]);
                let t = 0.5 * (1.0 + to - from);
                if from * to > 1e-12 { from * to / (t * (1.0 - t)) * offset(edge, t) } else { Point::zeros() }
            };
            (0..3).map(share).sum()
        }
    }
}

/// The weights of a triangle's corners.
pub fn barycentric(at: Point) -> [f64; 3] {
    [1.0 - at.x - at.y, at.x, at.y]
}

/// Fills in the faces and the interior of a cell that has only its edges' nodes.
pub fn complete(cell: &mut Cell) {
    let (shape, order) = (cell.shape, cell.order);
    if shape.dimension() == 2 {
        return fill_face(shape, order, &mut cell.nodes);
    }
    for side in 0..shape.sides() {
        let mut nodes = cell.side_nodes(side);
        fill_face(shape.side_shape(side), order, &mut nodes);
        lagrange::side_nodes(shape, order, side)
            .into_iter()
            .zip(nodes)
            .for_each(|(place, node)| cell.nodes[place] = node);
    }
    fill_solid(cell);
}

fn fill_face(shape: Shape, order: usize, nodes: &mut [Point]) {
    let along =
        |edge: usize| lagrange::side_nodes(shape, order, edge).into_iter().map(|node| nodes[node]).collect();
    let edges: Vec<Vec<Point>> = (0..shape.sides()).map(along).collect();
    let corners: Vec<Point> = edges.iter().map(|nodes| nodes[0]).collect();
    let offset = |edge: usize, t: f64| {
        let nodes = &edges[edge];
        lagrange::curve(nodes, t).0 - nodes[0] - t * (nodes[order] - nodes[0])
    };
    for (node, at) in nodes.iter_mut().zip(lagrange::nodes(shape, order)) {
        if shape.farthest_side(at).1 < -1e-9 {
            *node = straight(shape, &corners, at) + offset_at(shape, at, offset);
        }
    }
}

/// Each inner node's offset is linear along the lattice's three lines through it. The shortest line counts most,
/// so a thin cell bends as its two large faces do.
fn fill_solid(cell: &mut Cell) {
    let (shape, order, plain) = (cell.shape, cell.order, cell.straight(cell.order).nodes);
    let is_inside = |at: Point| shape.farthest_side(at).1 < -1e-9;
    for (node, at) in lagrange::nodes(shape, order).into_iter().enumerate().filter(|(_, at)| is_inside(*at)) {
        let (mut sum, mut total) = (Point::zeros(), 0.0);
        for axis in 0..3 {
            let [(behind, back), (ahead, forth)] = [-1.0, 1.0].map(|sense| {
                let beyond = |steps: usize| at + Point::ith(axis, sense * steps as f64 / order as f64);
                let end = lagrange::index_at(
                    shape,
                    order,
                    (1..).map(beyond).find(|at| !is_inside(*at)).unwrap_or(at),
                );
                (cell.nodes[end] - plain[end], (plain[end] - plain[node]).norm())
            });
            sum += (behind * forth + ahead * back) / ((back + forth) * back * forth);
            total += (back * forth).recip();
        }
        cell.nodes[node] = plain[node] + sum / total;
    }
}
