//! Turns each cell's share of the error into the sizes of the next mesh, and the thickness of its layers.

use super::bow::Bow;
use crate::adapt::Aim;
use crate::adapt::demand::{self, Demand, VISIBLE, decay_rate};
use crate::adapt::ratios::NOTABLE;
use crate::adapt::sizes::Sizes;
use crate::element::Point;
use crate::mesh::Mesh;
use crate::mesh::locate::Locator;
use crate::solver::{Part, Solution};
use crate::viscosity::sensor::STILL;
use std::ops::Range;

/// The most that one round refines a cell, and that it coarsens one.
const MOST_SPLITTING: f64 = 2.2;
const MOST_MERGING: f64 = 1.6;
/// The least and the most that it thins a shock that has layers, and one that has none.
const THINNING: [[f64; 2]; 2] = [[0.8, 6.0], [6.0, 9.0]];
/// One round adds at most this share of the cells, and this many more.
const GROWTH: (f64, f64) = (0.6, 1000.0);
/// Gmsh's tetrahedra have edges this many times the size that is asked for.
const SLACK: f64 = 1.15;
/// The share of a layer's error that shorter layers would remove, at least.
const ASTRAY: f64 = 0.2;

/// The solution that a mesh is made for.
pub struct Evidence<'a> {
    pub first: &'a Mesh,
    pub mesh: &'a Mesh,
    pub aim: Aim,
    pub solution: &'a Solution,
    /// Of the discretization and of the viscosity.
    pub parts: &'a [Part; 2],
    pub bow: Option<&'a Bow>,
}

/// What the next mesh should be like.
pub struct Wanted {
    pub sizes: Vec<(Point, f64)>,
    /// How many times thinner the bow shock will be.
    pub thinning: f64,
    pub fineness: f64,
    /// That of its layers if their faces kept their sizes.
    aspect: f64,
    /// Points of the bow shock, with the size and the error there now.
    on_shock: Vec<(Point, f64, f64)>,
}

impl Wanted {
    /// The layers are thin in proportion to their length, so shorter ones are thinner already.
    pub fn aspect(&self, sizes: &Sizes) -> f64 {
        let longer = |&(position, size, error): &(Point, f64, f64)| error * (sizes.at(position) / size).ln();
        let error = self.on_shock.iter().map(|point| point.2).sum::<f64>().max(f64::MIN_POSITIVE);
        self.aspect * (self.on_shock.iter().map(longer).sum::<f64>() / error).exp()
    }
}

/// A size that is asked for at a point: the present one over its demand's refinement.
struct Request {
    position: Point,
    size: f64,
    demand: Demand,
    /// The error that thinner layers along the bow shock would remove.
    of_shock: f64,
    is_on_shock: bool,
}

impl Evidence<'_> {
    /// The error should fall to `share` of itself; `reach` is from 0 to 1, and shortens the longest steps.
    pub fn wanted(&self, share: f64, reach: f64) -> Wanted {
        let (mesh, first) = (self.mesh, Locator::new(self.first));
        let plain = self.sizes();
        let requests: Vec<Request> = self.stacks().map(|cells| self.request(cells, &plain, &first)).collect();
        let (layers, on_shock) =
            (mesh.shock_layers.as_ref(), || requests.iter().filter(|request| request.is_on_shock));
        let [least, most] = THINNING[usize::from(layers.is_none())];
        let thinner = Demand {
            error: requests.iter().map(|request| request.of_shock).sum(),
            rate: 1.0,
            // Thinning by e takes about one more layer on each side.
            cells: (on_shock().count() as f64 * if layers.is_some() { 2.5 } else { 0.5 }).max(1.0),
            dimension: 0,
            limits: [least.powf(reach), most.powf(reach)],
        };
        let across = demand::across_wall_layers(mesh, &self.parts[0], self.solution.field().degree);
        let demands: Vec<Demand> = requests
            .iter()
            .map(|request| request.demand)
            .chain(self.bow.map(|_| thinner))
            .chain(across)
            .collect();
        let price = demand::farsighted_price(
            &demands,
            share,
            reach * (GROWTH.0 * mesh.cells.len() as f64 + GROWTH.1),
        );
        // Thin layers take few cells but slow the solver, so they are hardly thinner than their own error needs.
        let allowed = share * demands.iter().map(|demand| demand.error).sum::<f64>() / NOTABLE;
        let thinning =
            thinner.refinement(price).min((thinner.error / allowed).max(least.powf(reach)).max(1.0));
        Wanted {
            sizes: requests
                .iter()
                .map(|request| (request.position, request.size / request.demand.refinement(price)))
                .collect(),
            thinning,
            aspect: layers.map_or(NOTABLE, |layers| layers.aspect) * thinning,
            on_shock: on_shock().map(|request| (request.position, request.size, request.of_shock)).collect(),
            fineness: mesh.wall_layers.fineness * across.map_or(1.0, |demand| demand.refinement(price)),
        }
    }

    /// The cells that are refined as one: the layers over one face, or any other cell.
    fn stacks(&self) -> impl Iterator<Item = Range<usize>> {
        let from = |first: usize| match &self.mesh.shock_layers {
            _ if first >= self.mesh.cells.len() => None,
            Some(layers) if layers.cells.contains(&first) => Some(first..first + layers.per_face),
            _ => Some(self.mesh.siblings(first)),
        };
        std::iter::successors(from(0), move |last| from(last.end))
    }

    /// At each vertex, the size that gives cells like those around it.
    fn sizes(&self) -> Vec<f64> {
        let mesh = self.mesh;
        let size = |cell: usize| {
            let lengths = mesh.cells[cell].edges().map(|ends| mesh.distance(ends));
            // Thin cells have the size of their long edges.
            let long: Vec<f64> = lengths.filter(|&length| length > 0.3 * mesh.longest_edge(cell)).collect();
            let is_layer = mesh.is_wall_layer(cell) || mesh.is_shock_layer(cell);
            (long.iter().sum::<f64>() / long.len() as f64 / if is_layer { 1.0 } else { SLACK }).ln()
        };
        mesh.mean_at_vertices(size).into_iter().map(f64::exp).collect()
    }

    fn request(&self, cells: Range<usize>, sizes: &[f64], first: &Locator) -> Request {
        let (mesh, cell) = (self.mesh, cells.start);
        let (position, vertices) = (mesh.centre(cell), &mesh.cells[cell].vertices);
        let size =
            (vertices.iter().map(|&vertex| sizes[vertex].ln()).sum::<f64>() / vertices.len() as f64).exp();
        let [discretization, viscosity] = self
            .parts
            .each_ref()
            .map(|part| cells.clone().map(|cell| part.shares[cell] * (1.0 - part.across[cell])).sum::<f64>());
        let is_on_shock = match (self.bow, &mesh.shock_layers) {
            (Some(_), Some(_)) => mesh.is_shock_layer(cell),
            (Some(bow), None) => bow.surface.level(position).0.abs() < size,
            (None, _) => false,
        };
        // The viscosity at a stagnation point, and that beside the layers, follows the shock's.
        let is_still = self
            .solution
            .law
            .gas_state(&self.solution.field().mean(cell))
            .is_some_and(|gas| gas.mach < STILL);
        let follows = self.bow.is_some_and(|bow| is_still || bow.surface.level(position).0 < 2.0 * size);
        let (error, of_shock) = match (is_on_shock, follows) {
            (true, _) if cells.len() == 1 => (0.0, discretization + viscosity),
            (true, _) => (
                (discretization - viscosity).max(ASTRAY * discretization),
                viscosity + discretization.min(viscosity),
            ),
            (false, true) => (discretization, viscosity),
            (false, false) => (discretization + viscosity, 0.0),
        };
        let smooth = 1.0 + decay_rate(self.solution.field(), mesh.cells[cell].shape, cell);
        let rate = 1.0 + (smooth - 1.0) * (discretization / error.max(f64::MIN_POSITIVE)).min(1.0);
        // What no goal feels is still drawn as well as on the first mesh.
        let is_seen = self.solution.smoothness[cell] > VISIBLE
            && size > self.first.span(first.nearest(position, None).0.cell);
        // On longer faces the heat flux is noisy, even where its total is right.
        let holds =
            is_seen || self.aim.is_wary || (is_on_shock && cells.len() == 1) || mesh.is_wall_layer(cell);
        let demand = Demand {
            error,
            rate,
            cells: cells.len() as f64,
            dimension: if cells.len() > 1 { 2 } else { 3 },
            limits: [if holds { 1.0 } else { MOST_MERGING.recip() }, MOST_SPLITTING],
        };
        Request { position, size, demand, of_shock, is_on_shock }
    }
}
