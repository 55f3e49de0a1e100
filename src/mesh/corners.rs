//! The boundary of a plane mesh: its loops, and where they are not smooth.

use super::Mesh;
use crate::element::{cross, lagrange};

/// Two faces that meet at more than this angle, in radians, make a corner.
pub const CORNER: f64 = 0.03;

impl Mesh {
    /// The angle by which the boundary turns left from one face to the next.
    pub fn turn(&self, face: usize, next: usize) -> f64 {
        let leaving = lagrange::curve(&self.face_nodes(face), 1.0).1;
        let entering = lagrange::curve(&self.face_nodes(next), 0.0).1;
        cross(leaving, entering).atan2(leaving.dot(&entering))
    }

    /// The closed loops of boundary faces, each in order with the domain on its left. A solid mesh has none.
    pub fn boundary_loops(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.faces.len()];
        let mut loops = Vec::new();
        for (mut face, _) in self.boundary_faces().filter(|_| self.dimension() == 2) {
            let mut faces = Vec::new();
            while !std::mem::replace(&mut seen[face], true) {
                faces.push(face);
                face = self.next_boundary_face(face);
            }
            if !faces.is_empty() {
                loops.push(faces);
            }
        }
        loops
    }

    /// Turns around the face's last vertex, through the cells, until the boundary goes on.
    fn next_boundary_face(&self, face: usize) -> usize {
        let mut side = self.faces[face].left;
        loop {
            side.index = (side.index + 1) % self.cells[side.cell].shape.sides();
            match self.neighbour(side) {
                Some(across) => side = across,
                None => return self.cells[side.cell].faces[side.index],
            }
        }
    }
}
