//! The element types of CGNS, and the order of their nodes.
//!
//! The corners are as in Gmsh. Then come the inner nodes of each edge, those of each face, and the interior's.

use crate::element::Point;
use crate::element::Shape::{self, Hexahedron, Line, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle};
use crate::mesh::blend;
use crate::mesh::formats::kinds::CellKind;

/// A section of this type gives each element's own type before its nodes.
pub const MIXED: i64 = 20;
/// A single node.
pub const NODE: i64 = 2;

/// The type numbers at orders 1 to 4: with all nodes, without the interior's, and with only the edges'.
const TYPES: [(Shape, [[i64; 4]; 3]); 7] = [
    (Line, [[3, 4, 24, 40], [0; 4], [0; 4]]),
    (Triangle, [[5, 6, 26, 42], [0; 4], [0, 0, 25, 41]]),
    (Quadrilateral, [[7, 9, 28, 44], [0; 4], [0, 8, 27, 43]]),
    (Tetrahedron, [[10, 11, 30, 47], [0, 0, 0, 46], [0, 0, 29, 45]]),
    (Pyramid, [[12, 13, 33, 50], [0, 0, 32, 49], [0, 21, 31, 48]]),
    (Prism, [[14, 16, 36, 53], [0, 0, 35, 52], [0, 15, 34, 51]]),
    (Hexahedron, [[17, 19, 39, 56], [0, 0, 38, 55], [0, 18, 37, 54]]),
];

pub struct Layout {
    pub kind: CellKind,
    /// How many nodes the file lists.
    pub count: usize,
    /// Where it has each node that is kept, in Gmsh's order. A line keeps only its ends.
    pub places: Vec<usize>,
}

impl Layout {
    pub fn of(number: i64) -> Option<Layout> {
        let (shape, place) = TYPES.iter().find_map(|(shape, types)| {
            Some((*shape, types.as_flattened().iter().position(|&known| known == number && known > 0)?))
        })?;
        let (order, left_out) = (place % 4 + 1, place / 4);
        if shape == Line {
            return Some(Layout { kind: CellKind::straight(Line), count: order + 1, places: vec![0, 1] });
        }
        let kind = CellKind { shape, order, complete: left_out == 0 };
        let listed = nodes(shape, order)[..3 - left_out].concat();
        let place = |point: [usize; 3]| {
            listed.iter().position(|node| (node - Point::from(point.map(|part| part as f64))).amax() < 0.1)
        };
        let places = kind.lattice_points().into_iter().map(place).collect::<Option<_>>()?;
        Some(Layout { kind, count: listed.len(), places })
    }
}

/// The lattice points of the corners and the edges, of the faces, and of the interior.
fn nodes(shape: Shape, order: usize) -> [Vec<Point>; 3] {
    let corner = |index: usize| shape.corner(index) * order as f64;
    let along =
        |from: usize, to: usize, step: usize| corner(from).lerp(&corner(to), step as f64 / order as f64);
    let (base, has_top) = match shape {
        Triangle | Tetrahedron => (3, false),
        Prism => (3, true),
        _ => (4, shape == Hexahedron),
    };
    let (next, above) = (|at: usize| (at + 1) % base, |at: usize| if has_top { at + base } else { base });
    let mut edges: Vec<[usize; 2]> = (0..base).map(|at| [at, next(at)]).collect();
    let mut faces: Vec<Vec<usize>> = vec![(0..base).collect()];
    if shape.dimension() == 3 {
        edges.extend((0..base).map(|at| [at, above(at)]));
        let wall =
            |at: usize| [at, next(at), above(next(at)), above(at)][..3 + usize::from(has_top)].to_vec();
        faces.extend((0..base).map(wall));
    }
    if has_top {
        edges.extend((0..base).map(|at| [above(at), above(next(at))]));
        faces.push((0..base).map(above).collect());
    }
    let on_edges = edges.iter().flat_map(|&[from, to]| (1..order).map(move |step| along(from, to, step)));
    let on_faces = faces.iter().flat_map(|face| spiral(face.iter().map(|&at| corner(at)).collect(), order));
    let layers = (1..order).filter(|_| shape.dimension() == 3).flat_map(|step| {
        let ring = (0..base).map(|at| along(at, above(at), step)).collect();
        spiral(ring, if has_top { order } else { order - step })
    });
    [(0..shape.corners().len()).map(corner).chain(on_edges).collect(), on_faces.collect(), layers.collect()]
}

/// The inner nodes of a face: once round from its first corner, and then its centre.
fn spiral(corners: Vec<Point>, order: usize) -> Vec<Point> {
    let shape = Shape::of_face(corners.len());
    let Some(inner) = order.checked_sub(if shape == Triangle { 3 } else { 2 }) else { return Vec::new() };
    let ring = (0..shape.sides()).flat_map(|side| {
        (0..inner).map(move |step| shape.corner(side) * inner as f64 + shape.side_axes(side)[0] * step as f64)
    });
    let inset = Point::new(1.0, 1.0, 0.0);
    let points = ring.chain([inset * 0.5 * inner as f64]).take(shape.size(inner));
    points.map(|at| blend::straight(shape, &corners, (at + inset) / order as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The standard names each type by its shape and this count.
    #[test]
    fn each_type_has_the_nodes_of_its_name() {
        let counts: Vec<usize> = (0..60).filter_map(Layout::of).map(|layout| layout.count).collect();
        let up_to_quadratic = [2, 3, 3, 6, 4, 8, 9, 4, 10, 5, 14, 6, 15, 18, 8, 20, 27, 13];
        let cubic = [4, 9, 10, 12, 16, 16, 20, 21, 29, 30, 24, 38, 40, 32, 56, 64];
        let quartic = [5, 12, 15, 16, 25, 22, 34, 35, 29, 50, 55, 33, 66, 75, 44, 98, 125];
        assert_eq!(counts, [&up_to_quadratic[..], &cubic, &quartic].concat());
    }
}
