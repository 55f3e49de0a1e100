//! Where the nodes of a solid element are, in Gmsh's order.

use super::kinds::CellKind;
use crate::element::Shape;

impl CellKind {
    /// Gmsh lists the corners, each edge's inner nodes and each face's, and then the interior as a solid of lower order.
    pub(super) fn solid_points(self) -> Vec<[usize; 3]> {
        let (shape, order) = (self.shape, self.order);
        if order == 0 {
            return vec![[0; 3]];
        }
        let mut points = vec![[0; 3]; self.start_of_face(shape.sides())];
        for face in 0..shape.sides() {
            let corners = shape.side(face);
            let [origin, u, v] = [0, 1, corners.len() - 1].map(|corner| shape.corners()[corners[corner]]);
            for (node, [i, j, _]) in
                self.face_nodes(face).into_iter().zip(self.face_kind(face).lattice_points())
            {
                points[node] = [0, 1, 2]
                    .map(|axis| order * origin[axis] + i * u[axis] + j * v[axis] - (i + j) * origin[axis]);
            }
        }
        let smaller = |shape: Shape, by: usize| match order.checked_sub(by).filter(|_| self.complete) {
            Some(order) => CellKind { shape, order, ..self }.lattice_points(),
            None => Vec::new(),
        };
        let interior = match shape {
            Shape::Prism => {
                let heights = || [0, order - 2].into_iter().take(order - 1).chain(1..order - 2);
                smaller(Shape::Triangle, 3)
                    .into_iter()
                    .flat_map(|[i, j, _]| heights().map(move |k| [i, j, k]))
                    .collect()
            }
            Shape::Tetrahedron => smaller(shape, 4),
            Shape::Pyramid => smaller(shape, 3),
            _ => smaller(shape, 2),
        };
        points.extend(interior.into_iter().map(|point| point.map(|part| part + 1)));
        points
    }

    pub fn face_kind(self, face: usize) -> CellKind {
        CellKind { shape: self.shape.side_shape(face), ..self }
    }

    /// The places among the solid's nodes of those of a face, in Gmsh's order for a cell.
    pub fn face_nodes(self, face: usize) -> Vec<usize> {
        let (corners, inner) = (self.shape.side(face), self.order - 1);
        let mut nodes = corners.to_vec();
        for (side, &from) in corners.iter().enumerate() {
            let to = corners[(side + 1) % corners.len()];
            for (edge, &ends) in self.shape.edges().iter().enumerate() {
                let start = self.shape.corners().len() + edge * inner;
                if ends == [from, to] {
                    nodes.extend(start..start + inner);
                } else if ends == [to, from] {
                    nodes.extend((start..start + inner).rev());
                }
            }
        }
        nodes.extend(self.start_of_face(face)..self.start_of_face(face + 1));
        nodes
    }

    fn start_of_face(self, face: usize) -> usize {
        let on_edges = |kind: CellKind| CellKind { complete: false, ..kind }.node_count();
        let inner = |kind: CellKind| kind.node_count() - on_edges(kind);
        on_edges(self) + (0..face).map(|face| inner(self.face_kind(face))).sum::<usize>()
    }
}
