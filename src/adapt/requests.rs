//! Turns each cell's share of the error into the metric of the next mesh, in the plane and in space.

use super::boundary_layer::BoundaryLayer;
use super::demand::{self, DECAY, Demand, VISIBLE, decay_rate};
use super::ratios::{NOTABLE, STRAY};
use super::{Aim, bounds};
use crate::estimate::singular::slowest_rates;
use crate::hdg::ignition;
use crate::mesh::Mesh;
use crate::mesh::locate::Locator;
use crate::mesh::origin::least_size;
use crate::mesh::skin::Skin;
use crate::mesh::wall_layers::FINENESS;
use crate::metric::Metric;
use crate::solver::{Part, Solution};
use crate::viscosity::sensor::STILL;
use std::collections::BTreeSet;
use std::ops::Range;

/// The most that one round thins a layer, and that it refines a cell.
pub const MOST_THINNING: f64 = 8.0;
pub const MOST_SPLITTING: f64 = 2.5;
/// One round adds at most this share of the cells, and this many more for each dimension above one.
const GROWTH: (f64, f64) = (0.6, 400.0);
/// The smallest cell, over the domain's size.
const FINEST: f64 = 1e-10;
/// The share of the discretization's error in a layer that shorter layers would remove, at least.
const ASTRAY: f64 = 0.2;
/// A round may cut the error at a corner by this power of [`MOST_THINNING`]. That is cheap, and must not hold the rest up.
const LEAD: f64 = 1.5;
/// Grading towards a point by the factor e takes this number to the power d for each cell that is there now.
const RING: f64 = 2.3;

/// A cell in which radicals grow is so many times shorter than the longest that could follow them.
const HEADROOM: f64 = 1.6;

/// A remeshed simplex is smaller than the regular one of its metric, by this factor for each dimension above one.
const IRREGULAR: f64 = 1.06;

/// The solution that a mesh is made for.
pub struct Evidence<'a> {
    pub first: &'a Mesh,
    pub mesh: &'a Mesh,
    pub aim: Aim,
    pub solution: &'a Solution,
    /// Of the discretization and of the viscosity.
    pub parts: [Part; 2],
    /// A factor on every size.
    coarsening: f64,
}

/// What a cell is to the layers along the shocks.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Free,
    /// Layers will take its place, and answer for its error.
    Crossed,
    /// It is one of them. This share of its discretization's error comes from its length.
    Layer(f64),
}

pub struct Refinement {
    /// At each vertex.
    pub metric: Vec<Metric>,
    /// That of the error in cells, which the shocks' demands are met at too.
    pub price: f64,
    /// That of the wall layers.
    pub fineness: f64,
}

/// A metric that is asked for at some vertices: the present one, finer by its demand's refinement.
struct Request {
    vertices: BTreeSet<usize>,
    rank: Rank,
    metric: Metric,
    demand: Demand,
    /// The error that its new shape removes at no cost.
    removed: f64,
    boundary_layer: Option<BoundaryLayer>,
}

/// A vertex heeds only the requests of the first rank that it has.
#[derive(Clone, Copy)]
enum Rank {
    Corner,
    Cell,
    Shock,
}

impl<'a> Evidence<'a> {
    pub fn new(first: &'a Mesh, mesh: &'a Mesh, solution: &'a Solution, aim: Aim) -> Result<Self, String> {
        let mut parts = solution.errors.clone().ok_or("the solution has no shares of its error")?;
        let total = |parts: &[Part; 2]| parts.iter().flat_map(|part| &part.shares).sum::<f64>();
        let (field, before) = (solution.field(), total(&parts).max(f64::MIN_POSITIVE));
        // The errors of a lower degree would ask for far too many cells. A fine first mesh is coarsened instead.
        let coarsening = if aim.round == 1 && field.degree < aim.degree { bounds::excess(mesh) } else { 1.0 };
        if field.degree < aim.degree && coarsening == 1.0 {
            for (cell, share) in parts[0].shares.iter_mut().enumerate() {
                *share /= DECAY.powf(decay_rate(field, mesh.cells[cell].shape, cell));
            }
        }
        let aim = Aim { error: aim.error * (total(&parts) / before), ..aim };
        Ok(Evidence { first, mesh, aim, solution, parts, coarsening })
    }

    /// A cell's error from the discretization and from the viscosity, without what lies across a wall layer.
    pub fn errors(&self, cell: usize) -> [f64; 2] {
        self.parts.each_ref().map(|part| part.shares[cell] * (1.0 - part.across[cell]))
    }

    /// Moves the viscosity's error to the `shocked` cells from those whose viscosity follows the shocks', whatever their
    /// size: the cells `beside` them, and those at a stagnation point.
    pub fn charge_to_shocks(&mut self, shocked: &[usize], beside: impl Fn(usize) -> bool) {
        let (law, field) = (&self.solution.law, self.solution.field());
        let Some(euler) = law.gas_flow().filter(|euler| euler.freestream.mach > 1.0 && !shocked.is_empty())
        else {
            return;
        };
        let cells = 0..self.mesh.cells.len();
        let follows = |&cell: &usize| {
            beside(cell) || !self.mesh.is_wall_layer(cell) && euler.gas_state(&field.mean(cell)).mach < STILL
        };
        let others = cells.filter(|cell| shocked.binary_search(cell).is_err()).filter(follows);
        let shares = &mut self.parts[1].shares;
        let moved: f64 = others.map(|cell| std::mem::take(&mut shares[cell])).sum();
        shocked.iter().for_each(|&cell| shares[cell] += moved / shocked.len() as f64);
    }

    /// Whether a cell is a thin one of a block, and no wall layer.
    pub fn is_layer(&self, cell: usize) -> bool {
        let own = &self.mesh.cells[cell];
        own.vertices.len() > self.mesh.dimension() + 1
            && !self.mesh.is_wall_layer(cell)
            && own.extents()[1] < 0.5 * self.mesh.span(cell)
    }

    /// Spreads a round's cells over the mesh and the `shocks`. `roles` has one for each cell.
    pub fn refine(&self, roles: &[Role], shocks: &[Demand]) -> Refinement {
        let (mesh, first, skin) = (self.mesh, Locator::new(self.first), Skin::of(self.first.own_patches()));
        let (mut requests, is_at_corner) = self.at_corners();
        let stacks = self.stacks().filter(|cells| !is_at_corner[cells.start]);
        requests.extend(stacks.map(|cells| self.in_stack(cells, roles, &first, &skin)));
        let across = demand::across_wall_layers(mesh, &self.parts[0], self.solution.field().degree);
        let demands: Vec<Demand> = requests
            .iter()
            .map(|request| request.demand)
            .chain(shocks.iter().copied())
            .chain(across)
            .collect();
        let added = GROWTH.0 * mesh.cells.len() as f64 + GROWTH.1 * (mesh.dimension() - 1) as f64;
        let removed: f64 = requests.iter().map(|request| request.removed).sum();
        let pricing = if mesh.shock_layers.is_some() { demand::two_round_price } else { demand::price };
        let price = pricing(
            &demands,
            self.aim.share() * (1.0 + removed / demand::total(&demands)),
            (self.aim.reach() * added).min(self.aim.reach() * self.aim.most_cells - mesh.cells.len() as f64),
        );

        let mut asked = vec![[const { Vec::new() }; 3]; mesh.vertices.len()];
        for Request { vertices, rank, metric, demand, boundary_layer, .. } in requests {
            // With this weight the mean asks for about as many cells as its parts do.
            let refinement = demand.refinement(price);
            let metric = metric.scaled(self.coarsening / refinement);
            let request = (
                boundary_layer.map_or(metric, |layer| layer.within(metric)),
                refinement.powi(mesh.dimension() as i32).sqrt(),
            );
            vertices.into_iter().for_each(|vertex| asked[vertex][rank as usize].push(request));
        }
        let metric = asked.into_iter().map(|[corner, cell, mut shock]| {
            // A vertex on a shock's surface has many faces, and their mean would hide the one that is too long.
            if mesh.dimension() == 3 {
                shock.sort_by(|a, b| a.0.size.total_cmp(&b.0.size));
                shock.truncate(1);
            }
            [corner, cell, shock].into_iter().find_map(Metric::mean)
        });
        let fineness = mesh.wall_layers.fineness * across.map_or(1.0, |demand| demand.refinement(price));
        Refinement {
            metric: bounds::bounded(self.first, mesh, metric),
            price,
            fineness: fineness.clamp(NOTABLE.recip(), *FINENESS.end()),
        }
    }

    /// The cells that are refined as one: the layers over one face or from one cell, or any other cell.
    pub fn stacks(&self) -> impl Iterator<Item = Range<usize>> {
        let from = |first: usize| match &self.mesh.shock_layers {
            _ if first >= self.mesh.cells.len() => None,
            Some(layers) if layers.cells.contains(&first) => Some(first..first + layers.per_face),
            _ => Some(self.mesh.siblings(first)),
        };
        std::iter::successors(from(0), move |last| from(last.end))
    }

    /// The mean of a thin cell's long edges.
    pub fn length(&self, cell: usize) -> f64 {
        let lengths = self.mesh.cells[cell].edges().map(|ends| self.mesh.distance(ends));
        let long: Vec<f64> = lengths.filter(|&length| length > 0.5 * self.mesh.longest_edge(cell)).collect();
        long.iter().sum::<f64>() / long.len() as f64
    }

    /// The metric of a stack's own size that suits it. Layers of prisms and those along shocks set only their length.
    fn metric(&self, cells: Range<usize>, role: Role) -> Metric {
        let (mesh, is_alone) = (self.mesh, cells.len() == 1);
        let own = match role {
            _ if !is_alone && mesh.dimension() == 2 => Metric::of_union(&mesh.cells[cells]),
            Role::Free | Role::Crossed if is_alone => {
                let best = self.solution.best_shapes.get(cells.start);
                best.copied().unwrap_or_else(|| Metric::of_cell(&mesh.cells[cells.start]))
            }
            _ => return Metric::isotropic(self.length(cells.start)),
        };
        own.scaled(IRREGULAR.powi(mesh.dimension() as i32 - 1))
    }

    /// The flow may be singular at a corner of the boundary. Also says which cells are there.
    fn at_corners(&self) -> (Vec<Request>, Vec<bool>) {
        let (mesh, mut is_at_corner) = (self.mesh, vec![false; self.mesh.cells.len()]);
        let (rates, finest) =
            (slowest_rates(mesh, &*self.solution.law, self.solution.field()), FINEST * self.first.extent());
        let mut stacks_at = vec![Vec::new(); mesh.vertices.len()];
        for cells in self.stacks() {
            self.vertices(cells.clone()).into_iter().for_each(|vertex| stacks_at[vertex].push(cells.clone()));
        }
        let request = |vertex: usize| {
            let (stacks, cells) = (&stacks_at[vertex], || stacks_at[vertex].iter().cloned().flatten());
            let rate = cells().map(|cell| rates[cell]).fold(1.0, f64::min);
            let gas = |cell: usize| self.solution.law.gas_state(&self.solution.field().mean(cell));
            // The flow is smooth at a stagnation point in a groove.
            (rate < 1.0 || cells().any(|cell| gas(cell).is_none_or(|gas| gas.velocity.norm() > STILL)))
                .then_some(())?;
            cells().for_each(|cell| is_at_corner[cell] = true);
            let role = |cell: usize| if self.is_layer(cell) { Role::Layer(1.0) } else { Role::Free };
            let metric =
                Metric::mean(stacks.iter().map(|own| (self.metric(own.clone(), role(own.start)), 1.0)))?;
            let room = (metric.extremes()[0] / finest.max(least_size(mesh.vertices[vertex]))).max(1.0);
            // Cells that are graded towards it lose what its error does, so that counts twice.
            let demand = Demand {
                error: 2.0 * cells().flat_map(|cell| self.errors(cell)).sum::<f64>(),
                rate,
                cells: stacks.len() as f64 * RING.powi(mesh.dimension() as i32),
                dimension: 0,
                limits: [MOST_SPLITTING.recip(), self.aim.most_thinning().powf(LEAD / rate).min(room)],
            };
            Some(Request {
                vertices: [vertex].into(),
                rank: Rank::Corner,
                metric,
                demand,
                removed: 0.0,
                boundary_layer: None,
            })
        };
        (mesh.corners().into_iter().filter_map(request).collect(), is_at_corner)
    }

    fn vertices(&self, cells: Range<usize>) -> BTreeSet<usize> {
        self.mesh.cells[cells].iter().flat_map(|cell| &cell.vertices).copied().collect()
    }

    fn in_stack(&self, cells: Range<usize>, roles: &[Role], first: &Locator, skin: &Skin) -> Request {
        let (mesh, role) = (self.mesh, roles[cells.start]);
        let (metric, mut error, mut weighted_rate) = (self.metric(cells.clone(), role), 0.0, 0.0);
        // The new shape is that much thinner across a shock.
        let own = Metric::of_cell(&mesh.cells[cells.start]);
        let is_reshaped = cells.len() == 1 && role == Role::Free;
        let thinner = if is_reshaped { own.finer_by(&metric) * metric.size / own.size } else { 1.0 };
        let removed = self.errors(cells.start)[1] * (1.0 - thinner.recip());
        for cell in cells.clone() {
            let [discretization, viscosity] = self.errors(cell);
            let smooth = decay_rate(self.solution.field(), mesh.cells[cell].shape, cell);
            // The viscosity's error falls as the width of a cell, and not as the length of a thin one.
            let is_thin = cells.len() > 1 && mesh.cells[cell].extents()[1] < STRAY * mesh.span(cell);
            let terms = match roles[cell] {
                Role::Crossed => [(0.0, 0.0); 2],
                Role::Layer(astray) => [(astray.max(ASTRAY) * discretization, smooth.max(2.0)), (0.0, 0.0)],
                Role::Free if is_thin => [(discretization, smooth.max(2.0)), (0.0, 0.0)],
                Role::Free => [(discretization, smooth), (viscosity / thinner, 1.0)],
            };
            terms
                .iter()
                .for_each(|(own, rate)| (error, weighted_rate) = (error + own, weighted_rate + own * rate));
        }
        // What no goal feels is still drawn as well as on the first mesh.
        let drawn = self.first.span(first.nearest(mesh.centre(cells.start), None).0.cell);
        let is_seen = self.solution.smoothness[cells.end - 1] > VISIBLE && NOTABLE * metric.size > drawn;
        // On longer faces of a solid mesh the heat flux is noisy, even where its total is right.
        let is_on_wall = mesh.dimension() == 3 && mesh.is_wall_layer(cells.start);
        let is_held = is_seen || is_on_wall || cells.clone().any(|cell| roles[cell] == Role::Crossed);
        // A cell that is too long for a chain reaction gives no warning by its error.
        let growth = ignition::growth(
            mesh,
            &*self.solution.law,
            self.solution.field(),
            cells.end - 1,
            self.aim.degree,
        );
        let least = growth
            .filter(|_| cells.len() == 1)
            .map_or(0.0, |[_, across, _]| (HEADROOM * across).min(MOST_SPLITTING));
        let demand = Demand {
            error,
            rate: (weighted_rate / error).max(1.0),
            // Layers multiply only along their surface.
            cells: (cells.len() as f64 * (mesh.dimension() - 1) as f64 / 2.0).max(1.0),
            dimension: if cells.len() > 1 { 2 } else { mesh.dimension() as i32 },
            limits: [if is_held { 1.0 } else { self.aim.coarsening().recip() }.max(least), MOST_SPLITTING],
        };
        let rank =
            if role == Role::Free || mesh.is_wall_layer(cells.start) { Rank::Cell } else { Rank::Shock };
        // A shock's foot needs small cells across the wall too.
        let [discretization, viscosity] =
            self.parts.each_ref().map(|part| part.shares[cells.clone()].iter().sum::<f64>());
        let boundary_layer = BoundaryLayer::in_stack(mesh, self.solution, cells.clone(), skin)
            .filter(|_| viscosity <= discretization);
        Request { vertices: self.vertices(cells), rank, metric, demand, removed, boundary_layer }
    }
}
