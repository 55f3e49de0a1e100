//! Turns each cell's share of the error into the layers' thickness and the triangles' sizes.

use super::cut::{Cut, Kind};
use super::demand::{self, Demand, VISIBLE, decay_rate};
use super::outline::Outline;
use super::plane::distance_to_polyline;
use super::ratios::{GRADING, NOTABLE, PROFILE, STRAY, THINNEST, TURN};
use super::sizes::Sizes;
use super::{Aim, Feature};
use crate::element::{Point, Shape};
use crate::estimate::singular::slowest_rates;
use crate::mesh::locate::Locator;
use crate::mesh::origin::least_size;
use crate::mesh::wall_layers::FINENESS;
use crate::mesh::{Cell, Mesh};
use crate::solver::{Part, Solution};
use crate::viscosity::sensor::{AT_STAGNATION, STILL, compression_over_air};
use std::f64::consts::PI;

/// The area of a triangle with sides of length 1.
const UNIT_TRIANGLE: f64 = 0.433;
/// The most that one round thins a layer, and that it refines or coarsens a triangle.
const MOST_THINNING: f64 = 8.0;
const MOST_SPLITTING: f64 = 2.5;
/// One round adds at most this share of the cells, and this many more.
const GROWTH: (f64, f64) = (0.6, 400.0);
/// The smallest triangle, over the domain's size.
const FINEST: f64 = 1e-10;
/// A layer is no thinner than this share of a feature's width and drift, so that it stays inside.
const UNCERTAINTY: f64 = 0.2;

/// The solution that a mesh is made for.
pub struct Evidence<'a> {
    pub first: &'a Mesh,
    pub mesh: &'a Mesh,
    pub aim: Aim,
    pub solution: &'a Solution,
    /// Of the discretization and of the viscosity.
    pub parts: &'a [Part; 2],
    pub outline: &'a Outline,
    pub features: &'a [Feature],
}

/// A size that is asked for at a point: the present one over its demand's refinement.
struct Request {
    position: Point,
    size: f64,
    demand: Demand,
}

impl Evidence<'_> {
    /// The sizes, and the features' cuts with their thickness and where they will be, and the fineness of the wall
    /// layers. The error should fall to `share` of itself; `reach` is from 0 to 1, and shortens the longest steps.
    /// `coarsening` multiplies the sizes.
    pub fn refine(&self, share: f64, reach: f64, coarsening: f64) -> (Sizes, Vec<Vec<Cut>>, f64) {
        let most = MOST_THINNING.powf(reach);
        let owners: Vec<_> = (0..self.mesh.cells.len()).map(|cell| self.owner(cell)).collect();
        let (along, astray): (Vec<Vec<Demand>>, Vec<Vec<f64>>) =
            (0..self.features.len()).map(|feature| self.along(feature, &owners, most)).unzip();
        let astray = |cell: usize| owners[cell].map(|(feature, cut)| astray[feature][cut]);
        let (mut requests, at_corner) = self.at_corners(most);
        let locator = Locator::new(self.first);
        for first in (0..owners.len()).filter(|&cell| self.mesh.siblings(cell).start == cell) {
            let parts = self.mesh.siblings(first).filter(|&cell| !at_corner[cell]);
            requests.extend(merged(
                parts.filter_map(|cell| self.in_cell(cell, astray(cell), &locator)).collect(),
            ));
        }
        let across = demand::across_wall_layers(self.mesh, &self.parts[0], self.solution.field().degree);
        let demands: Vec<Demand> =
            requests.iter().map(|request| request.demand).chain(along.concat()).chain(across).collect();
        let price = demand::price(&demands, share, reach * (GROWTH.0 * owners.len() as f64 + GROWTH.1));

        let asked = requests
            .iter()
            .map(|request| (request.position, coarsening * request.size / request.demand.refinement(price)));
        let sizes = sizes_within(self.first, self.outline, asked);
        let fineness = self.mesh.wall_layers.fineness * across.map_or(1.0, |demand| demand.refinement(price));
        (sizes, self.thinned(&along, price), fineness.clamp(NOTABLE.recip(), *FINENESS.end()))
    }

    /// The parts, with the error that is due to a dense gas's least viscosity moved to the shocks. That viscosity follows
    /// theirs, and a boundary layer feels it, so no refining at the nose would remove it. `None` in any other flow.
    pub fn charged_to_shocks(&self) -> Option<[Part; 2]> {
        let euler = &self.solution.law.viscous_flow().filter(|law| law.euler.freestream.mach > 1.0)?.euler;
        let (cells, mean) = (0..self.mesh.cells.len(), |cell: usize| self.solution.field().mean(cell));
        cells.clone().any(|cell| compression_over_air(euler.thermo(&mean(cell))) > 1.0).then_some(())?;
        let is_in_shock =
            |&cell: &usize| self.owner(cell).is_some_and(|(owner, _)| self.features[owner].is_shock());
        let (shocked, others): (Vec<usize>, Vec<usize>) = cells.partition(is_in_shock);
        let mut parts = self.parts.clone();
        let still = others.into_iter().filter(|&cell| euler.gas_state(&mean(cell)).mach < STILL);
        let moved: f64 = still.map(|cell| std::mem::take(&mut parts[1].shares[cell])).sum();
        shocked.iter().for_each(|&cell| parts[1].shares[cell] += moved / shocked.len() as f64);
        (!shocked.is_empty()).then_some(parts)
    }

    /// A cell's error from the discretization and from the viscosity, without what lies across a wall layer.
    fn errors(&self, cell: usize) -> [f64; 2] {
        self.parts.each_ref().map(|part| part.shares[cell] * (1.0 - part.across[cell]))
    }

    fn error(&self, cell: usize) -> f64 {
        self.errors(cell).iter().sum()
    }

    /// The feature whose profile a cell holds or feels, and its nearest cut.
    fn owner(&self, cell: usize) -> Option<(usize, usize)> {
        let (centre, jacobian) = self.mesh.cells[cell].map(self.mesh.cells[cell].shape.centre());
        let margin = |(index, feature): (usize, &Feature)| {
            let rough = distance_to_polyline(centre, &feature.track.polyline);
            (rough < 2.0 * PROFILE * jacobian.columns(0, 2).norm()).then_some(())?;
            let (place, cut) = feature.cuts.iter().enumerate().min_by(|a, b| {
                (a.1.position - centre).norm_squared().total_cmp(&(b.1.position - centre).norm_squared())
            })?;
            let is_alongside = (cut.position - centre).norm() < cut.cell_length;
            let distance = if is_alongside { feature.track.distance_near(place, centre) } else { rough };
            let across = (jacobian.transpose() * cut.normal).norm();
            let width = if is_alongside { cut.width } else { cut.width.min(across) };
            Some((distance / (across / NOTABLE + PROFILE * width), (index, place)))
        };
        let nearest = self.features.iter().enumerate().filter_map(margin).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.filter(|(margin, _)| *margin < 1.0).map(|(_, owner)| owner)
    }

    /// A demand for each cut of a feature, from the cells that it owns. Also the share of their discretization's
    /// error that thinner layers would not remove: a shock that strays across its layers needs shorter ones.
    fn along(&self, feature: usize, owners: &[Option<(usize, usize)>], most: f64) -> (Vec<Demand>, Vec<f64>) {
        let cuts = &self.features[feature].cuts;
        let [discretization, viscosity] = [0, 1].map(|part| {
            let mut errors = vec![0.0; cuts.len()];
            for (cell, owner) in owners.iter().enumerate() {
                if let Some((_, cut)) = owner.filter(|owner| owner.0 == feature) {
                    errors[cut] += self.errors(cell)[part];
                }
            }
            super::spline::moving_mean(&errors)
        });
        let astray: Vec<f64> = (0..cuts.len())
            .map(|cut| match cuts[cut] {
                Cut { kind: Kind::Shock, in_layer: true, .. } => {
                    (1.0 - viscosity[cut] / discretization[cut]).max(0.0)
                }
                _ => 0.0,
            })
            .collect();
        let errors = (0..cuts.len()).map(|cut| viscosity[cut] + (1.0 - astray[cut]) * discretization[cut]);
        let demand = |(error, cut): (f64, &Cut)| {
            // A feature that has no layers yet gets some, for the picture.
            let least = if cut.in_layer { NOTABLE.recip() } else { NOTABLE };
            Demand {
                error,
                rate: 1.0,
                // Thinning by e takes about one more layer on each side.
                cells: 2.0,
                dimension: 0,
                limits: [least, most.max(least)],
            }
        };
        (errors.zip(cuts).map(demand).collect(), astray)
    }

    /// The flow may be singular where two sides of the outline meet. Also says which cells are there.
    fn at_corners(&self, most: f64) -> (Vec<Request>, Vec<bool>) {
        let mut at_corner = vec![false; self.mesh.cells.len()];
        let (mut requests, rates) =
            (Vec::new(), slowest_rates(self.mesh, &*self.solution.law, self.solution.field()));
        for side in self.outline.sides.iter().filter(|side| !side.seamless) {
            let position = side.at(side.end()).0;
            let touches = |&cell: &usize| {
                let near = 1e-3 * self.mesh.longest_edge(cell);
                (self.mesh.siblings(cell).flat_map(|cell| &self.mesh.cells[cell].vertices))
                    .any(|&vertex| (self.mesh.vertices[vertex] - position).norm() < near)
            };
            let cells: Vec<usize> = (0..at_corner.len()).filter(touches).collect();
            cells.iter().for_each(|&cell| at_corner[cell] = true);
            let size = cells.iter().map(|&cell| self.size(cell)).sum::<f64>() / cells.len() as f64;
            let error = 2.0 * cells.iter().map(|&cell| self.error(cell)).sum::<f64>();
            let rate = cells.iter().map(|&cell| rates[cell]).fold(1.0, f64::min);
            let finest = (size / (FINEST * self.first.extent()).max(least_size(position))).max(1.0);
            // So many triangles fill the angle between two radii in the ratio e.
            let cells = (PI - side.turn).max(1.0) / (UNIT_TRIANGLE * GRADING * GRADING);
            requests.push(Request {
                position,
                size,
                demand: Demand {
                    error,
                    rate,
                    cells,
                    dimension: 0,
                    limits: [MOST_SPLITTING.recip(), most.powf(rate.recip()).min(finest)],
                },
            });
        }
        (requests, at_corner)
    }

    /// A feature hides the smooth flow from a triangle that it owns, and layers tell only of their length.
    /// `astray` is that of the cut that owns the cell, if one does.
    fn in_cell(&self, cell: usize, astray: Option<f64>, first: &Locator) -> Option<Request> {
        let (position, size, is_layer) = (self.mesh.centre(cell), self.size(cell), self.is_layer(cell));
        let is_orphan = is_layer && self.is_orphan(cell);
        if astray.is_some() && !is_layer {
            return None;
        }
        let [discretization, viscosity] = self.errors(cell);
        // The viscosity at a stagnation point is that of the shocks, whatever the cells there.
        let is_still = self.solution.law.gas_flow().is_some_and(|euler| {
            !self.solution.law.is_diffusive()
                && euler.freestream.mach > 1.0
                && euler.gas_state(&self.solution.field().mean(cell)).mach < STILL
        });
        let viscosity = if is_still { AT_STAGNATION * viscosity } else { viscosity };
        let error = if let Some(astray) = astray {
            astray.max(UNCERTAINTY) * discretization
        } else if is_layer {
            discretization
        } else {
            discretization + viscosity
        };
        let smooth = decay_rate(self.solution.field(), self.mesh.cells[cell].shape, cell);
        let rate = if is_layer {
            smooth.max(2.0)
        } else {
            (smooth * discretization + viscosity) / error.max(f64::MIN_POSITIVE)
        };
        // What no goal feels is still drawn as well as on the first mesh.
        let drawn = self.first.span(first.nearest(position, None).0.cell);
        let is_seen = self.solution.smoothness[cell] > VISIBLE && size > drawn;
        let least = match (is_orphan, is_seen || self.aim.is_wary) {
            (true, _) => (self.mesh.span(cell) / self.area(cell).sqrt()).min(MOST_SPLITTING),
            (false, true) => 1.0,
            (false, false) => MOST_SPLITTING.recip(),
        };
        let limits = [least, MOST_SPLITTING];
        Some(Request {
            position,
            size,
            demand: Demand { error, rate: rate.max(1.0), cells: 1.0, dimension: 2, limits },
        })
    }

    /// Whether a layer's feature has gone, as a steep compression does once it is resolved. Its error is small
    /// only because it is thin, so the triangles that replace it must be smaller than it is long.
    fn is_orphan(&self, cell: usize) -> bool {
        let centre = self.mesh.centre(cell);
        self.aim.round > 1
            && !self.mesh.is_wall_layer(cell)
            && self.features.iter().all(|feature| {
                distance_to_polyline(centre, &feature.track.polyline) > PROFILE * self.mesh.span(cell)
            })
    }

    fn is_layer(&self, cell: usize) -> bool {
        let share = if self.mesh.is_wall_layer(cell) { STRAY } else { 0.5 };
        self.mesh.cells[cell].shape == Shape::Quadrilateral
            && self.area(cell) < share * self.mesh.span(cell).powi(2)
    }

    /// That of a wall layer is the area of the cell that it came from.
    fn area(&self, cell: usize) -> f64 {
        self.mesh.cells[self.mesh.siblings(cell)].iter().map(Cell::volume).sum()
    }

    /// The side of a triangle that resolves as much; for a layer, its length.
    fn size(&self, cell: usize) -> f64 {
        let longest = self.mesh.span(cell);
        // Gmsh's triangles come out that much smaller than a graded field asks.
        NOTABLE
            * if self.is_layer(cell) {
                longest
            } else {
                (self.area(cell) / UNIT_TRIANGLE).sqrt().min(longest)
            }
    }

    /// Each cut, moved to where it will stand with the next mesh's errors.
    fn thinned(&self, along: &[Vec<Demand>], price: f64) -> Vec<Vec<Cut>> {
        let shocks = || {
            along
                .iter()
                .zip(self.features)
                .filter(|(_, feature)| feature.kind() == Kind::Shock)
                .flat_map(|(demands, _)| demands)
        };
        let left = shocks().map(|demand| demand.error / demand.refinement(price)).sum::<f64>()
            / shocks().map(|demand| demand.error).sum::<f64>();
        let shift = if left.is_finite() { (1.0 - left).max(0.0) } else { 0.0 };
        let thinnest =
            THINNEST * self.features.iter().map(|feature| feature.track.curve.length()).fold(0.0, f64::max);
        let thin = |(cut, demand): (&Cut, &Demand)| {
            let [wander, drift] = cut.shifts;
            let uncertainty = (UNCERTAINTY * cut.width.max(drift.abs())).max(0.5 * wander.abs());
            let thickness = (cut.cell_width / demand.refinement(price))
                .max(uncertainty)
                .max(thinnest.max(least_size(cut.position)));
            Cut { position: cut.position + cut.normal * (shift * drift + wander), thickness, ..*cut }
        };
        along
            .iter()
            .zip(self.features)
            .map(|(demands, feature)| feature.cuts.iter().zip(demands).map(thin).collect())
            .collect()
    }
}

/// The wall layers of one cell ask together, from its top. Their number grows only along the wall.
fn merged(mut parts: Vec<Request>) -> Option<Request> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let error: f64 = parts.iter().map(|part| part.demand.error).sum();
    let rate = parts.iter().map(|part| part.demand.error * part.demand.rate).sum::<f64>() / error;
    let cells = 0.5 * parts.len() as f64;
    parts
        .pop()
        .map(|top| Request { demand: Demand { error, rate: rate.max(1.0), cells, ..top.demand }, ..top })
}

/// The sizes that are asked for, and those that the boundary's shape needs.
pub fn sizes_within(first: &Mesh, outline: &Outline, asked: impl Iterator<Item = (Point, f64)>) -> Sizes {
    let edges = (0..first.cells.len()).map(|cell| first.longest_edge(cell));
    let mut sizes = Sizes::new(edges.fold(0.5 * TURN * first.extent(), f64::max));
    sizes.require(asked.chain(curvature_sizes(outline)).collect());
    sizes
}

fn curvature_sizes(outline: &Outline) -> impl Iterator<Item = (Point, f64)> {
    outline.sides.iter().flat_map(|side| side.polyline.windows(3)).map(|points| {
        let (before, after) = (points[1] - points[0], points[2] - points[1]);
        (points[1], TURN * 0.5 * (before.norm() + after.norm()) / before.angle(&after))
    })
}
