//! A closed polygon as lengths and turns, which do not depend on where it lies or points.

use crate::element::{Point, cross};
use crate::mesh::Mesh;
use crate::mesh::origin::round_off;

/// Edge `i` runs from vertex `i` to the next.
pub struct Polygon {
    pub lengths: Vec<f64>,
    /// The angle at each vertex from the edge before to the edge after; positive to the left.
    pub turns: Vec<f64>,
}

impl Polygon {
    pub fn new(points: &[Point]) -> Self {
        let count = points.len();
        let edge = |index: usize| points[(index + 1) % count] - points[index % count];
        let turn = |from: Point, to: Point| {
            let is_noise = cross(from, to).abs() <= round_off(points[0]) * (from + to).norm();
            if is_noise && from.dot(&to) > 0.0 { 0.0 } else { cross(from, to).atan2(from.dot(&to)) }
        };
        Polygon {
            lengths: (0..count).map(|index| edge(index).norm()).collect(),
            turns: (0..count).map(|index| turn(edge(index + count - 1), edge(index))).collect(),
        }
    }

    pub fn of_loop(mesh: &Mesh, faces: &[usize]) -> Self {
        Polygon::new(
            &faces.iter().map(|&face| mesh.vertices[mesh.faces[face].vertices[0]]).collect::<Vec<_>>(),
        )
    }

    pub fn count(&self) -> usize {
        self.turns.len()
    }

    pub fn before(&self, index: usize) -> usize {
        (index + self.count() - 1) % self.count()
    }

    pub fn after(&self, index: usize) -> usize {
        (index + 1) % self.count()
    }

    pub fn neighbours(&self, index: usize) -> [usize; 2] {
        [self.before(index), self.after(index)]
    }

    /// The size of the turn at a vertex per length of boundary.
    pub fn curvature(&self, vertex: usize) -> f64 {
        2.0 * self.turns[vertex].abs() / (self.lengths[self.before(vertex)] + self.lengths[vertex])
    }
}
