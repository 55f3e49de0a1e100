//! Follows the wind through the first shock that it meets, at many places.

use crate::element::Point;
use crate::mesh::Mesh;
use crate::mesh::locate::{Location, Locator};
use crate::physics::laws::euler::Euler;
use crate::solver::Solution;
use rayon::prelude::*;

/// The most lines that are followed, and the most steps along one.
const LINES: usize = 1500;
const STEPS: usize = 400;
/// A smaller loss of speed is no shock.
const FAINT: f64 = 0.03;

/// Where the speed is halfway down.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub position: Point,
    /// Along the wind: how wide the shock is, and how far it would move without viscosity.
    pub width: f64,
    pub drift: f64,
    /// That of the cell there, along the shock.
    pub size: f64,
}

struct Tracer<'a> {
    mesh: &'a Mesh,
    solution: &'a Solution,
    euler: &'a Euler,
    locator: Locator<'a>,
    wind: Point,
}

#[derive(Clone, Copy)]
struct Sample {
    /// The distance along the line.
    s: f64,
    at: Location,
    /// The speed that has been lost.
    loss: f64,
}

pub fn crossings(mesh: &Mesh, solution: &Solution, euler: &Euler) -> Vec<Crossing> {
    let seeds: Vec<Location> = match &mesh.shock_layers {
        Some(layers) => {
            let spots = [[0.2, 0.2], [0.6, 0.2], [0.2, 0.6]].map(|[x, y]| Point::new(x, y, 0.5));
            layers
                .cells
                .clone()
                .step_by(layers.per_face)
                .flat_map(|cell| spots.map(|at| Location { cell, at }))
                .collect()
        }
        None => {
            let cells = (0..mesh.cells.len()).filter(|&cell| solution.shock_region[cell]);
            cells.map(|cell| Location { cell, at: mesh.cells[cell].shape.centre() }).collect()
        }
    };
    let tracer =
        Tracer { mesh, solution, euler, locator: Locator::new(mesh), wind: euler.freestream.velocity() };
    seeds
        .par_iter()
        .step_by(seeds.len().div_ceil(LINES).max(1))
        .filter_map(|&seed| tracer.cross(seed))
        .collect()
}

impl Tracer<'_> {
    fn sample(&self, s: f64, at: Location) -> Sample {
        let state = self.solution.state(self.mesh, at.cell, at.at);
        Sample { s, at, loss: 1.0 - self.euler.mass_flux(&state, self.wind) / state[0] }
    }

    /// How far the wind goes through a cell.
    fn depth(&self, at: Location) -> f64 {
        (self.mesh.cells[at.cell].map(at.at).1.try_inverse().unwrap_or_default() * self.wind).norm().recip()
    }

    /// The next sample on the line through `origin`, with or against the wind. Steps are short beside both their cells.
    fn step(&self, origin: Point, from: Sample, sense: f64) -> Option<Sample> {
        let mut length = 0.2 * self.depth(from.at);
        for _ in 0..12 {
            let s = from.s + sense * length;
            let at = self.locator.find(origin + self.wind * s, Some(from.at))?;
            if length < 0.3 * self.depth(at) {
                return Some(self.sample(s, at));
            }
            length *= 0.5;
        }
        None
    }

    fn cross(&self, seed: Location) -> Option<Crossing> {
        let origin = self.mesh.cells[seed.cell].map(seed.at).0;
        let line = |from: Sample, sense: f64| {
            std::iter::successors(Some(from), move |&last| self.step(origin, last, sense)).take(STEPS)
        };
        let mut calm = 0;
        let start = line(self.sample(0.0, seed), -1.0).find(|sample| {
            calm = if sample.loss.abs() < 0.5 * FAINT { calm + 1 } else { 0 };
            calm > 2
        })?;
        // The shock has ended once the last sixth of the loss is spread over half as much as most of it was.
        let mut samples: Vec<Sample> = Vec::new();
        let has_ended = line(start, 1.0).any(|sample| {
            samples.push(sample);
            let [early, late] = [0.1, 0.85].map(|share| reach(&samples, share * sample.loss).0);
            sample.loss > FAINT
                && sample.s - late > 0.5 * (late - early)
                && sample.at.cell != reach(&samples, 0.5 * sample.loss).1.cell
        });
        // On a coarse mesh it may go on up to a blunt wall.
        let loss = samples
            .iter()
            .map(|sample| sample.loss)
            .reduce(f64::max)
            .filter(|&loss| has_ended || loss > 0.5)?;
        let [(early, _), (middle, at), (late, _)] =
            [0.1, 0.5, 0.85].map(|share| reach(&samples, share * loss));
        let width = (late - early).max(0.5 * self.depth(at));
        let drift = self.solution.errors.as_ref().map_or(0.0, |[_, viscous]| {
            let state = self.solution.state(self.mesh, at.cell, at.at);
            let change = viscous.change.at(at.cell, self.mesh.cells[at.cell].shape, at.at);
            let [now, more] = [state, change].map(|own| self.euler.mass_flux(&own, self.wind));
            ((more - now * change[0] / state[0]) / state[0] / loss).clamp(-1.0, 1.0) * width
        });
        Some(Crossing {
            position: origin + self.wind * middle,
            width,
            drift,
            size: self.mesh.longest_edge(at.cell),
        })
    }
}

/// Where the loss first reaches a value, and the sample next to that.
fn reach(samples: &[Sample], loss: f64) -> (f64, Location) {
    match samples.array_windows().find(|[_, after]| after.loss >= loss) {
        Some([before, after]) if before.loss < loss => {
            let share = (loss - before.loss) / (after.loss - before.loss);
            (before.s + share * (after.s - before.s), if share < 0.5 { before.at } else { after.at })
        }
        _ => (samples[0].s, samples[0].at),
    }
}
