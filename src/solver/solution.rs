//! A solution that can be evaluated and stored.

use super::Problem;
use crate::element::Point;
use crate::mesh::Mesh;
use crate::physics::Flow;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// Per cell.
    pub shock_region: Vec<bool>,
    /// σ per cell.
    pub smoothness: Vec<f64>,
}

/// All the output fields at a point.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub position: Point,
    pub flow: Flow,
    pub viscosity: f64,
    pub eta: f64,
}

/// A point of a wall. The normal points out of the body, into the flow.
#[derive(Clone, Copy, Debug)]
pub struct WallPoint {
    /// An index into the mesh's groups.
    pub group: usize,
    /// The arc length from the start of this stretch of wall.
    pub s: f64,
    pub position: Point,
    pub normal: Point,
    pub cp: f64,
    pub pressure: f64,
    pub density: f64,
    pub mach: f64,
}

impl Solution {
    /// The fields at a reference point of a cell.
    pub fn sample(&self, _mesh: &Mesh, _cell: usize, _at: Point) -> Sample {
        todo!()
    }

    /// The degree of the Lagrange cell that holds a cell's shape and its solution.
    pub fn display_degree(&self, _mesh: &Mesh, _cell: usize) -> usize {
        todo!()
    }

    /// For each cell, the fields at `lagrange::nodes(shape, display_degree)`.
    pub fn at_nodes(&self, _mesh: &Mesh) -> Vec<Vec<Sample>> {
        todo!()
    }

    /// Points in order along each slip wall.
    pub fn wall_points(&self, _mesh: &Mesh, _problem: &Problem) -> Vec<WallPoint> {
        todo!()
    }

    /// Whether a solution read from a file is laid out for this mesh.
    pub fn fits(&self, _mesh: &Mesh) -> bool {
        todo!()
    }
}
