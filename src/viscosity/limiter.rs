//! Zhang and Shu's limiter: it shrinks a cell's polynomial towards its mean, which keeps what the cell holds.

use super::sensor::RINGS;
use crate::hdg::field::{Field, NodeStencils};
use crate::hdg::space::Space;
use crate::physics::law::State;
use std::collections::BTreeMap;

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

/// Draws the `means` of a cell and of those around it towards their average, until the cell's `is_allowed` beside that.
/// Together they hold what they did, and shear turns into heat. The `field` and its `content`, ∫ φ U, follow.
pub fn mix_with_neighbours(
    space: &Space,
    cell: usize,
    means: &mut [State],
    [field, content]: [&mut Field; 2],
    is_allowed: impl Fn(&State, &State) -> bool,
) {
    let is_own = (0..means.len()).map(|other| f64::from(other == cell)).collect();
    let is_near = space.mesh.nearby_max(is_own, RINGS);
    let cells = (0..means.len()).filter(|&other| is_near[other] > 0.0);
    let volumes: BTreeMap<usize, f64> =
        cells.map(|own| (own, space.cells[own].points.iter().map(|point| point.volume).sum())).collect();
    let total: f64 = volumes.values().sum();
    let average: State = std::array::from_fn(|a| {
        volumes.iter().map(|(&own, volume)| volume * means[own][a]).sum::<f64>() / total
    });
    let conserved: State =
        std::array::from_fn(|a| volumes.keys().map(|&own| content.mean(own)[a]).sum::<f64>() / total);
    let kept = bisect(0.0, 1.0, |kept| {
        is_allowed(&std::array::from_fn(|a| average[a] + kept * (means[cell][a] - average[a])), &average)
    });
    for (&own, volume) in &volumes {
        for a in 0..field.components {
            let (first, change) = (a * space.tables(own).modes, (1.0 - kept) * (average[a] - means[own][a]));
            means[own][a] += change;
            field.cell_mut(own)[first] += change;
            let held = &mut content.cell_mut(own)[first];
            *held += (1.0 - kept) * (conserved[a] * volume - *held);
        }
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
