//! Gmsh's element types and the order of their nodes.

use crate::element::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellKind {
    pub shape: Shape,
    pub order: usize,
    /// An incomplete element has nodes on its edges only.
    pub complete: bool,
}

/// The type numbers at orders 1 to 10.
const LINES: [i64; 10] = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
/// The same for complete elements and for incomplete ones.
const CELLS: [(Shape, [&[i64]; 2]); 6] = [
    (Shape::Triangle, [&[2, 9, 21, 23, 25, 42, 43, 44, 45, 46], &[2, 9, 20, 22, 24, 52, 53, 54, 55, 56]]),
    (
        Shape::Quadrilateral,
        [&[3, 10, 36, 37, 38, 47, 48, 49, 50, 51], &[3, 16, 39, 40, 41, 57, 58, 59, 60, 61]],
    ),
    (
        Shape::Tetrahedron,
        [&[4, 11, 29, 30, 31, 71, 72, 73, 74, 75], &[4, 11, 137, 32, 33, 79, 80, 81, 82, 83]],
    ),
    (
        Shape::Pyramid,
        [&[7, 14, 118, 119, 120, 121, 122, 123, 124], &[7, 19, 125, 126, 127, 128, 129, 130, 131]],
    ),
    (Shape::Prism, [&[6, 13, 90, 91, 106, 107, 108, 109, 110], &[6, 18, 111, 112, 113, 114, 115, 116, 117]]),
    (Shape::Hexahedron, [&[5, 12, 92, 93, 94, 95, 96, 97, 98], &[5, 17, 99, 100, 101, 102, 103, 104, 105]]),
];

pub fn line_order(number: i64) -> Option<usize> {
    order_in(&LINES, number)
}

fn order_in(types: &[i64], number: i64) -> Option<usize> {
    types.iter().position(|&known| known == number).map(|at| at + 1)
}

impl CellKind {
    pub fn from_type(number: i64) -> Option<Self> {
        let mut lists =
            CELLS.iter().flat_map(|&(shape, types)| [(shape, types[0], true), (shape, types[1], false)]);
        lists.find_map(|(shape, types, complete)| {
            Some(CellKind { shape, order: order_in(types, number)?, complete })
        })
    }

    /// That of a complete element.
    pub fn type_number(self) -> i64 {
        let types =
            CELLS.iter().find(|(shape, _)| *shape == self.shape).map_or(&LINES[..], |(_, types)| types[0]);
        types[self.order - 1]
    }

    pub fn straight(shape: Shape) -> Self {
        CellKind { shape, order: 1, complete: true }
    }

    pub fn node_count(self) -> usize {
        let CellKind { shape, order, complete } = self;
        if complete { shape.size(order) } else { shape.corners().len() + shape.edges().len() * (order - 1) }
    }

    /// The lattice point of each node. Gmsh lists the corners, then each edge's inner nodes,
    /// then the interior in the same way, as an element of lower order.
    pub fn lattice_points(self) -> Vec<[usize; 3]> {
        if self.shape.dimension() == 3 {
            return self.solid_points();
        }
        if self.shape == Shape::Line {
            return [0, self.order].into_iter().chain(1..self.order).map(|step| [step, 0, 0]).collect();
        }
        let (shape, sides) = (self.shape, self.shape.sides());
        let shrink = if shape == Shape::Triangle { 3 } else { 2 };
        let mut points = Vec::new();
        for (inset, order) in (0..=self.order).rev().step_by(shrink).enumerate() {
            let point = |edge: usize, step: usize| {
                let at = shape.corner(edge) * order as f64 + shape.side_axes(edge)[0] * step as f64;
                [inset + at.x as usize, inset + at.y as usize, 0]
            };
            points.extend((0..sides).map(|corner| point(corner, 0)));
            points.extend((0..sides).flat_map(|edge| (1..order).map(move |step| point(edge, step))));
        }
        // This drops an incomplete element's interior, and the repeats of a lone centre node.
        points.truncate(self.node_count());
        points
    }
}
