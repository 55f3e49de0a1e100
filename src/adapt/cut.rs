//! Measures a shock or a slip line along a line across it.

use super::ratios::{NOTABLE, TURN};
use crate::element::{Point, Shape, left_of};
use crate::hdg::field::Field;
use crate::mesh::Mesh;
use crate::mesh::locate::{Location, Locator};
use crate::physics::law::State;
use crate::solver::Solution;
use crate::viscosity::sensor::SLOWEST;

/// A cut samples this many widths to each side, in this many steps.
const REACH: f64 = 4.0;
const STEPS: usize = 12;
/// The least rise in the level that counts, as a share of its sum on the two sides.
pub const WEAKEST_RISE: f64 = 0.015;
/// A profile's width is this many standard deviations of sech⁴, whose variance is π²/12 − ½.
const DEVIATIONS: f64 = 1.76;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Its level is the law's: the pressure, or u.
    Shock,
    /// Its level is the ρH that the gas would have at a common pressure, so it rises with the total pressure.
    SlipLine,
}

/// One point of a feature, whose level has a profile of about tanh(distance / width).
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub kind: Kind,
    pub position: Point,
    /// Points to the side of the higher level.
    pub normal: Point,
    /// The direction in which the gas flows; zero without a gas.
    pub flow: Point,
    pub width: f64,
    /// How far along the normal it would move with one more degree, and with no viscosity.
    pub shifts: [f64; 2],
    /// The cell's extent along the feature and across it.
    pub cell_length: f64,
    pub cell_width: f64,
    /// Whether the cell is a thin quadrilateral along the feature.
    pub in_layer: bool,
    /// At the end of a chain, how much further the feature shows.
    pub beyond: f64,
    /// That of the core layers that it is to get.
    pub thickness: f64,
}

/// Evaluates a solution anywhere.
pub struct Surveyor<'a> {
    pub mesh: &'a Mesh,
    pub solution: &'a Solution,
    /// What is looked for.
    pub kind: Kind,
    /// A cut compares the flow this many widths to each side, so it needs that much room.
    pub margin: f64,
    /// The shock region and a ring around it: the viscosity of a strong shock peaks ahead of it.
    shocked: Vec<f64>,
    locator: Locator<'a>,
    last: std::cell::Cell<Option<Location>>,
}

impl<'a> Surveyor<'a> {
    pub fn new(mesh: &'a Mesh, solution: &'a Solution) -> Self {
        Surveyor {
            mesh,
            solution,
            kind: Kind::Shock,
            margin: DEVIATIONS,
            shocked: mesh.nearby_max(solution.shock_region.iter().copied().map(f64::from).collect(), 1),
            locator: Locator::new(mesh),
            last: None.into(),
        }
    }

    /// Whether a cell may hold the feature, with this normal.
    pub fn suspects(&self, cell: usize, normal: Point) -> bool {
        match self.kind {
            Kind::Shock => self.shocked[cell] > 0.0,
            // A viscous shear layer is wide enough for stretched triangles.
            Kind::SlipLine if self.solution.law.is_diffusive() => false,
            Kind::SlipLine => self
                .solution
                .law
                .gas_state(&self.solution.field().mean(cell))
                .is_some_and(|gas| gas.velocity.normalize().dot(&normal).abs() < TURN),
        }
    }

    pub fn locate(&self, point: Point) -> Option<Location> {
        self.locator.find(point, self.last.get()).inspect(|&found| self.last.set(Some(found)))
    }

    pub fn level(&self, state: &State) -> f64 {
        match self.solution.law.gas_flow().filter(|_| self.kind == Kind::SlipLine) {
            Some(euler) => {
                let gas = euler.thermo(state);
                let total = (gas.enthalpy + 0.5 * euler.momentum_square(state) / state[0]) / state[0];
                euler.gas.potential_density(gas) * total
            }
            None => self.solution.law.level(state),
        }
    }

    fn state(&self, at: Location) -> State {
        self.solution.state(self.mesh, at.cell, at.at)
    }

    fn level_at(&self, point: Point) -> Option<f64> {
        self.locate(point).map(|at| self.level(&self.state(at)))
    }

    /// Homes in on a feature from a guess of its position, normal and width.
    /// `None` if there is none, or if it is too close to the boundary to be measured.
    pub fn cut(&self, mut position: Point, mut normal: Point, mut width: f64) -> Option<Cut> {
        for _ in 0..10 {
            let step = REACH * width / STEPS as f64;
            let profile = self.profile(position, normal * step)?;
            let (centre, spread) = self.steepest(&profile)?;
            position += normal * (centre * step);
            let measured = (DEVIATIONS * spread).max(0.5) * step;
            let settled =
                (centre * step).abs() < 0.5 * measured && (measured / width).ln().abs() < NOTABLE.ln();
            width = measured;
            if settled {
                return self.confirm(position, normal, width, &profile, step);
            }
            if width > 2.0 * self.extent(self.locate(position)?, left_of(normal)) {
                return None;
            }
            normal = self.turn(position, normal, width);
        }
        None
    }

    /// Evenly spaced points through `centre`, each with its offset in steps, for as far as the mesh goes.
    fn profile(&self, centre: Point, step: Point) -> Option<Vec<(f64, Location, f64)>> {
        let middle = self.locate(centre)?;
        let walk = |offsets: &mut dyn Iterator<Item = f64>| -> Vec<_> {
            self.last.set(Some(middle));
            offsets
                .map_while(|offset| {
                    self.locate(centre + step * offset).map(|at| (offset, at, self.level(&self.state(at))))
                })
                .collect()
        };
        let mut profile = walk(&mut (1..=STEPS).map(|index| -(index as f64)));
        profile.reverse();
        profile.extend(walk(&mut (0..=STEPS).map(|index| index as f64)));
        self.last.set(Some(middle));
        Some(profile)
    }

    /// The mean and standard deviation of the offset, weighted by the square of the rise.
    /// The square keeps a smooth slope, or a second shock at the edge, from pulling at them.
    fn steepest(&self, profile: &[(f64, Location, f64)]) -> Option<(f64, f64)> {
        let mut moments = [0.0; 3];
        for pair in profile.windows(2) {
            let offset = pair[0].0 + 0.5;
            let weight = (pair[1].2 - pair[0].2).max(0.0).powi(2) * (1.0 - (offset / STEPS as f64).powi(4));
            moments =
                [moments[0] + weight, moments[1] + weight * offset, moments[2] + weight * offset * offset];
        }
        let mean = moments[1] / moments[0];
        mean.is_finite().then(|| (mean, (moments[2] / moments[0] - mean * mean).max(0.0).sqrt()))
    }

    /// Turns the normal towards the gradient.
    fn turn(&self, position: Point, normal: Point, width: f64) -> Point {
        let rise = |direction: Point| {
            Some(self.level_at(position + direction * width)? - self.level_at(position - direction * width)?)
        };
        match (rise(normal), rise(left_of(normal))) {
            (Some(across), Some(along)) if across > 0.0 => {
                (normal * across + left_of(normal) * (1f64.tanh() * along)).normalize()
            }
            _ => normal,
        }
    }

    /// The cut, if the flow on its two sides is that of the feature.
    fn confirm(
        &self,
        position: Point,
        normal: Point,
        width: f64,
        profile: &[(f64, Location, f64)],
        step: f64,
    ) -> Option<Cut> {
        let here = self.locate(position)?;
        let [ahead, behind] = [-self.margin, self.margin]
            .map(|side| self.locate(position + normal * (side * width)).map(|at| self.state(at)));
        let (low, high) = (self.level(&ahead?), self.level(&behind?));
        let normal = self.turn(position, normal, width);
        let [cell_length, cell_width] =
            [left_of(normal), normal].map(|direction| self.extent(here, direction));
        let in_layer =
            self.mesh.cells[here.cell].shape == Shape::Quadrilateral && NOTABLE * cell_width < cell_length;
        let is_sharp = self.kind == Kind::Shock || in_layer || width < REACH * cell_width;
        let rise = (high - low) / (high.abs() + low.abs());
        // The viscosity leaves streaks of entropy, whose level falls again.
        let is_step = self.kind == Kind::Shock
            || (profile.len() > 2 * STEPS
                && NOTABLE * (profile[2 * STEPS].2 - profile[0].2) > high - low
                && rise > 2.0 * WEAKEST_RISE);
        // More viscosity nearby can hide a shock's own, but a level that triples needs no other sign.
        let is_evident = self.kind == Kind::Shock && rise > 0.5;
        if !(rise > WEAKEST_RISE
            && is_step
            && is_sharp
            && (is_evident || self.suspects(here.cell, normal))
            && self.fits([ahead?, behind?], normal, rise))
        {
            return None;
        }
        // A shift by d changes the integral across the profile by −d times the rise.
        let shift = |correction: &Field| {
            let change = |&(_, at, level): &(f64, Location, f64)| {
                let (state, change) =
                    (self.state(at), correction.at(at.cell, self.mesh.cells[at.cell].shape, at.at));
                (self.level(&std::array::from_fn(|a| state[a] + 1e-6 * change[a])) - level) / 1e-6 * step
            };
            -profile.iter().map(change).sum::<f64>()
                / (profile[profile.len() - 1].2 - profile[0].2).max(high - low)
        };
        // Where a boundary cuts the profile short, a change in the level there would pass for a shift.
        let room = (-profile[0].0).min(profile[profile.len() - 1].0) / STEPS as f64;
        let whole = ((room * REACH - self.margin) / (REACH - self.margin)).clamp(0.0, 1.0);
        let limit = whole * (2.0 * width).max(TURN * cell_length);
        let shifts =
            self.solution.errors.as_ref().map_or([0.0; 2], |parts| {
                parts.each_ref().map(|part| shift(&part.change).clamp(-limit, limit))
            });
        // A strong slip line has a long tail on its slow side, which the layers must hold too.
        let tail = if self.kind == Kind::SlipLine { rise * width } else { 0.0 };
        Some(Cut {
            kind: self.kind,
            position,
            normal,
            flow: self
                .solution
                .law
                .gas_state(&self.state(here))
                .map_or(Point::zeros(), |gas| gas.velocity.normalize()),
            width,
            shifts: [shifts[0] - tail, shifts[1]],
            cell_length,
            cell_width,
            in_layer,
            beyond: 0.0,
            thickness: cell_width,
        })
    }

    /// A shock has supersonic flow ahead of it. A slip line lies along the flow, and has one pressure.
    fn fits(&self, sides: [State; 2], normal: Point, rise: f64) -> bool {
        let [Some(ahead), Some(behind)] = sides.map(|state| self.solution.law.gas_state(&state)) else {
            return self.kind == Kind::Shock;
        };
        match self.kind {
            Kind::Shock => ahead.mach > 1.0 && ahead.mach * ahead.velocity.normalize().dot(&normal) > SLOWEST,
            Kind::SlipLine => {
                let across = (ahead.velocity + behind.velocity).normalize().dot(&normal).abs();
                across < 0.5 * TURN && (behind.pressure - ahead.pressure).abs() < rise * ahead.pressure
            }
        }
    }

    /// How far from a cut, up to `most`, the cells in a direction may still hold the feature.
    pub fn persistence(&self, cut: &Cut, direction: Point, most: f64) -> f64 {
        let rise = |distance: f64| {
            let (centre, across) =
                (cut.position + direction * distance, cut.normal * (DEVIATIONS * cut.width));
            Some(self.level_at(centre + across)? - self.level_at(centre - across)?)
        };
        let (own, mut distance) = ((cut.kind == Kind::SlipLine).then(|| rise(0.0)).flatten(), 0.0);
        while let Some(at) = self.locate(cut.position + direction * distance).filter(|_| distance < most) {
            let step = self.extent(at, direction);
            let goes_on = match cut.kind {
                Kind::Shock => self.shocked[at.cell] > 0.0,
                Kind::SlipLine => rise(distance).zip(own).is_some_and(|(here, own)| here > 0.5 * own),
            };
            if !goes_on {
                return distance + step;
            }
            distance += 0.5 * step;
        }
        distance
    }

    /// The length of a cell's edges, as far as they point in a direction.
    fn extent(&self, at: Location, direction: Point) -> f64 {
        let jacobian = self.mesh.cells[at.cell].map(at.at).1;
        (jacobian.transpose() * direction).norm()
    }
}
