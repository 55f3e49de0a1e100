//! Places a cell's inner nodes from its edges.

use super::Cell;
use crate::element::{Point, Shape, lagrange};

/// The point at `at` of the straight-sided cell with these corners.
pub fn straight(shape: Shape, corners: &[Point], at: Point) -> Point {
    let side = |corner: usize| corners[corner] - corners[0];
    corners[0]
        + match shape {
            Shape::Triangle => at.x * side(1) + at.y * side(2),
            Shape::Quadrilateral => {
                at.x * side(1) + at.y * side(3) + at.x * at.y * (side(2) - side(1) - side(3))
            }
        }
}

/// Spreads the edges' offsets from their chords into the cell, exactly on the edges themselves.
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
        Shape::Triangle => {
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

/// Fills in the interior of a cell that has only its edges' nodes.
pub fn complete(cell: &mut Cell) {
    let (shape, order) = (cell.shape, cell.order);
    let edges: Vec<Vec<Point>> = (0..shape.sides()).map(|edge| cell.edge_nodes(edge)).collect();
    let corners: Vec<Point> = edges.iter().map(|nodes| nodes[0]).collect();
    let offset = |edge: usize, t: f64| {
        let nodes = &edges[edge];
        lagrange::curve(nodes, t).0 - nodes[0] - t * (nodes[order] - nodes[0])
    };
    for (node, at) in cell.nodes.iter_mut().zip(lagrange::nodes(shape, order)) {
        if shape.farthest_edge(at).1 < -1e-9 {
            *node = straight(shape, &corners, at) + offset_at(shape, at, offset);
        }
    }
}
