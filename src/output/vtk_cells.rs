//! VTK's Lagrange cells: their types, and the order of their nodes.

use crate::element::{Shape, lagrange};

type Node = [usize; 3];

/// VTK has no Lagrange pyramid. A hexahedron whose top is one point holds the same functions.
pub fn written_as(shape: Shape) -> Shape {
    if shape == Shape::Pyramid { Shape::Hexahedron } else { shape }
}

pub fn cell_type(shape: Shape) -> u8 {
    match shape {
        Shape::Line => 68,
        Shape::Triangle => 69,
        Shape::Quadrilateral => 70,
        Shape::Tetrahedron => 71,
        Shape::Pyramid | Shape::Hexahedron => 72,
        Shape::Prism => 73,
    }
}

/// The places in `lagrange::lattice` of the nodes, in VTK's order: corners, edges, faces, then the interior.
pub fn order(shape: Shape, degree: usize) -> Vec<usize> {
    let nodes = match shape {
        Shape::Triangle => triangle(degree),
        Shape::Tetrahedron => tetrahedron(degree),
        _ => by_parts(shape, degree),
    };
    nodes.into_iter().map(|node| lagrange::index(shape, degree, node)).collect()
}

/// The corners, and then the nodes inside some edges.
fn frame(shape: Shape, degree: usize, edges: &[[usize; 2]]) -> Vec<Node> {
    let corners = shape.corners().iter().map(|corner| corner.map(|part| part * degree));
    let inside = |ends: &[usize; 2]| {
        let ends = *ends;
        (1..degree).map(move |step| mix(shape, ends, [degree - step, step]))
    };
    corners.take(if degree == 0 { 1 } else { usize::MAX }).chain(edges.iter().flat_map(inside)).collect()
}

fn mix<const N: usize>(shape: Shape, corners: [usize; N], weights: [usize; N]) -> Node {
    [0, 1, 2].map(|axis| (0..N).map(|own| shape.corners()[corners[own]][axis] * weights[own]).sum())
}

/// The interior is a triangle of degree n − 3.
fn inside_triangle(degree: usize) -> impl Iterator<Item = Node> {
    degree.checked_sub(3).into_iter().flat_map(triangle).map(|[i, j, _]| [i + 1, j + 1, 0])
}

fn triangle(degree: usize) -> Vec<Node> {
    let mut nodes = frame(Shape::Triangle, degree, Shape::Triangle.edges());
    nodes.extend(inside_triangle(degree));
    nodes
}

fn tetrahedron(degree: usize) -> Vec<Node> {
    let shape = Shape::Tetrahedron;
    let mut nodes = frame(shape, degree, &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]);
    for face in [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]] {
        nodes.extend(inside_triangle(degree).map(|[i, j, _]| mix(shape, face, [degree - i - j, i, j])));
    }
    let interior = degree.checked_sub(4).into_iter().flat_map(tetrahedron);
    nodes.extend(interior.map(|node| node.map(|part| part + 1)));
    nodes
}

/// The other shapes, whose faces and interior go row by row.
fn by_parts(shape: Shape, degree: usize) -> Vec<Node> {
    // A face is its first corner, and those at the ends of its two axes.
    let (edges, faces): (&[[usize; 2]], &[[usize; 3]]) = match shape {
        Shape::Prism => (
            &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
            &[[0, 1, 2], [3, 4, 5], [0, 1, 3], [1, 2, 4], [2, 0, 5]],
        ),
        // VTK 9 swaps the last two edges as it reads a file whose version is below 2.1, as ours is.
        Shape::Hexahedron => (
            &[[0, 1], [1, 2], [3, 2], [0, 3], [4, 5], [5, 6], [7, 6], [4, 7], [0, 4], [1, 5], [3, 7], [2, 6]],
            &[[0, 3, 4], [1, 2, 5], [0, 1, 4], [3, 2, 7], [0, 1, 3], [4, 5, 7]],
        ),
        Shape::Quadrilateral => (&[[0, 1], [1, 2], [3, 2], [0, 3]], &[]),
        _ => (&[], &[]),
    };
    let mut nodes: indexmap::IndexSet<Node> = frame(shape, degree, edges).into_iter().collect();
    for (place, &[first, along, across]) in faces.iter().enumerate() {
        let face = if shape == Shape::Prism && place < 2 { Shape::Triangle } else { Shape::Quadrilateral };
        nodes.extend(lagrange::lattice(face, degree).map(|[i, j, _]| {
            let (sum, excess) =
                (mix(shape, [first, along, across], [degree, i, j]), mix(shape, [first], [i + j]));
            [0, 1, 2].map(|axis| sum[axis] - excess[axis])
        }));
    }
    nodes.extend(lagrange::lattice(shape, degree));
    nodes.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_visits_each_node_once() {
        for shape in Shape::all().map(written_as) {
            for degree in 1..=lagrange::MAX_DEGREE {
                let mut nodes = order(shape, degree);
                nodes.sort_unstable();
                assert!(nodes.into_iter().eq(0..shape.size(degree)), "{shape:?} {degree}");
            }
        }
    }
}
