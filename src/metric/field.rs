//! A metric that is given at the vertices of a mesh.

use super::Metric;
use crate::element::Point;
use crate::mesh::locate::{Location, Locator};
use crate::mesh::{Cell, Mesh, blend};
use nalgebra::Matrix3;
use std::collections::{BTreeSet, VecDeque};

/// Gradation leaves alone a size that is within this factor of its limit.
const SLACK: f64 = 1.03;

pub struct MetricField<'a> {
    mesh: &'a Mesh,
    metrics: &'a [Metric],
    locator: Locator<'a>,
}

impl<'a> MetricField<'a> {
    pub fn new(mesh: &'a Mesh, metrics: &'a [Metric]) -> Self {
        MetricField { mesh, metrics, locator: Locator::new(mesh) }
    }

    /// About how many cubes of its sizes fill the domain.
    pub fn complexity(&self) -> f64 {
        let of_cell = |cell: &Cell| {
            let size = cell.vertices.iter().map(|&vertex| self.metrics[vertex].size).sum::<f64>()
                / cell.vertices.len() as f64;
            cell.volume() / size.powi(self.mesh.dimension() as i32)
        };
        self.mesh.cells.iter().map(of_cell).sum()
    }

    /// The size is linear, so cells grow geometrically from a singular point. The location is a hint for the next call.
    pub fn at(&self, point: Point, hint: Option<Location>) -> (Metric, Location) {
        let location = self.locator.nearest(point, hint).0;
        let cell = &self.mesh.cells[location.cell];
        let mut sum = Metric { size: 0.0, stretch: Matrix3::zeros() };
        for (&vertex, weight) in
            cell.vertices.iter().zip(blend::weights(cell.shape, cell.shape.clamp(location.at)))
        {
            sum.size += weight * self.metrics[vertex].size;
            sum.stretch += self.metrics[vertex].stretch * weight;
        }
        (sum, location)
    }
}

/// Refines the metrics at a mesh's vertices until no size grows by more than `slope` times the distance.
pub fn graded(mesh: &Mesh, mut metrics: Vec<Metric>, slope: f64) -> Vec<Metric> {
    let (dimension, mut neighbours) = (mesh.dimension(), vec![BTreeSet::new(); metrics.len()]);
    for [a, b] in mesh.cells.iter().flat_map(|cell| cell.edges()) {
        neighbours[a].insert(b);
        neighbours[b].insert(a);
    }
    let mut extremes: Vec<[f64; 2]> = metrics.iter().map(Metric::extremes).collect();
    let mut order: Vec<usize> = (0..metrics.len()).collect();
    order.sort_by(|&a, &b| extremes[a][0].total_cmp(&extremes[b][0]));
    let (mut pending, mut is_pending) = (VecDeque::from(order), vec![true; metrics.len()]);
    while let Some(from) = pending.pop_front() {
        is_pending[from] = false;
        for &to in &neighbours[from] {
            let growth = slope * mesh.distance([from, to]);
            if extremes[from][0] + growth > extremes[to][1] {
                continue;
            }
            let limit = metrics[from].with_sizes(dimension, |size| size + growth);
            let finer = metrics[to].intersection(&limit, dimension);
            if SLACK * finer.size < metrics[to].size {
                (metrics[to], extremes[to]) = (finer, finer.extremes());
                pending.extend((!std::mem::replace(&mut is_pending[to], true)).then_some(to));
            }
        }
    }
    metrics
}
