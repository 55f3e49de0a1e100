//! Where the boundary is not smooth.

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

    /// The vertices at which the boundary turns sharply between two faces that both pass `keep`.
    pub fn corners(&self, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        let pairs = self.boundary_loops().into_iter().flat_map(|faces| {
            (0..faces.len()).map(move |index| (faces[index], faces[(index + 1) % faces.len()]))
        });
        let sharp =
            pairs.filter(|&(face, next)| keep(face) && keep(next) && self.turn(face, next).abs() >= CORNER);
        sharp.map(|(face, _)| self.faces[face].vertices[1]).collect()
    }
}
