//! Zhang and Shu's limiter: it shrinks a cell's polynomial towards its mean, which keeps what the cell holds.

use crate::hdg::field::{Field, NodeStencils};
use crate::hdg::space::Space;
use crate::physics::law::State;

pub struct Limiter {
    at_nodes: NodeStencils,
}

impl Limiter {
    pub fn new(space: &Space) -> Self {
        Limiter { at_nodes: NodeStencils::new(space.mesh, space.degree) }
    }

    /// Shrinks each cell until it `is_allowed` at every quadrature point and output node, or is level.
    /// Gives the share of each cell's variation that is kept.
    pub fn limit(
        &self,
        space: &Space,
        field: &mut Field,
        is_allowed: impl Fn(usize, &State) -> bool + Sync,
    ) -> Vec<f64> {
        let kept = |cell: usize| {
            let mean = space.mean(field, cell);
            let mut states = space.values(field, cell);
            states.extend(self.at_nodes.of(&space.mesh.cells[cell]).apply_all(field.cell(cell)));
            let most = |most: f64, state: &State| {
                let allows = |share: f64| {
                    is_allowed(cell, &std::array::from_fn(|a| mean[a] + share * (state[a] - mean[a])))
                };
                if allows(most) { most } else { bisect(0.0, most, allows) }
            };
            (states.iter().fold(1.0, most), mean)
        };
        let shares: Vec<(f64, State)> = space.each_cell(kept);
        for (cell, (share, mean)) in shares.iter().enumerate().filter(|(_, (share, _))| *share < 1.0) {
            for (modes, mean) in field.cell_mut(cell).chunks_mut(space.tables(cell).modes).zip(mean) {
                modes.iter_mut().for_each(|mode| *mode *= share);
                modes[0] += (1.0 - share) * mean;
            }
        }
        shares.into_iter().map(|(share, _)| share).collect()
    }
}

/// The last value that is allowed.
fn bisect(mut low: f64, mut high: f64, allows: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..20 {
        let middle = 0.5 * (low + high);
        if allows(middle) { low = middle } else { high = middle }
    }
    low
}
