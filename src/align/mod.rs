//! Finds the shocks in a solution, and lays out the next mesh along them.

use crate::element::Point;
use crate::mesh::Mesh;
use crate::solver::{Problem, Solution};

/// A shock of a solution.
#[derive(Clone, Debug)]
pub struct Shock {
    /// Whether the mesh has layers along it.
    pub aligned: bool,
}

impl Shock {
    /// At least 200 points in order, each with its arc length.
    pub fn points(&self) -> Vec<(f64, Point)> {
        todo!()
    }
}

/// What the next mesh is for.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The round that the next mesh will be, from 1.
    pub round: usize,
    pub tolerance: f64,
    /// The overall error estimate of the solution at hand.
    pub error: f64,
    /// 0 at first; each retry after a bad mesh or a worse round adds 1, up to [`MAX_CAUTION`].
    pub caution: usize,
}

pub const MAX_CAUTION: usize = 2;

/// The layers, boundaries and sizes of the next mesh.
#[derive(Clone, Debug)]
pub struct Layout {}

pub fn find_shocks(_mesh: &Mesh, _problem: &Problem, _solution: &Solution) -> Vec<Shock> {
    Vec::new()
}

/// Lays out the next mesh inside the boundary of `first`, the first mesh of the lineage.
/// The error says why the shocks, of which there is at least one, cannot be given layers.
pub fn plan(
    _first: &Mesh,
    _mesh: &Mesh,
    _problem: &Problem,
    _solution: &Solution,
    _shocks: &[Shock],
    _goal: Goal,
) -> Result<Layout, String> {
    todo!()
}
