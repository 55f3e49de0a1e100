//! Solves for a flow that may be far from its solution, with a viscosity that rises on the way: at shocks as they
//! move, and where the solve is stuck.

use super::homotopy::Regularized;
use super::newton::{Failure, Newton, Pace};
use super::step::padded_pressure;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::State;
use crate::viscosity::constraints::tapered;
use crate::viscosity::field;
use crate::viscosity::limiter::Limiter;
use crate::viscosity::regularizer::Regularizer;
use crate::viscosity::sensor::Reading;

/// A cell holds up a step if its change is this share of the largest.
const NOTABLE: f64 = 0.25;
/// It then gets this many times its viscosity, and between these shares of the safe one.
const RAISE: f64 = 1.5;
const RAISED: [f64; 2] = [0.12, 2.0];
/// On the way, the density and the pressure stay above this share of their mean in any cell, and in such a one.
const DIP: [f64; 2] = [0.05, 0.5];

pub struct Tracker<'a> {
    pub regularizer: Regularizer<'a>,
    /// At the nodes, what has been given to cells that held up a step. Empty if none has.
    pub held: Vec<f64>,
}

impl<'a> Tracker<'a> {
    pub fn new(regularizer: Regularizer<'a>) -> Self {
        Tracker { regularizer, held: Vec::new() }
    }

    pub fn solve(
        &mut self,
        system: &mut System,
        newton: &mut Newton,
        Regularized { unknowns, viscosity }: &mut Regularized,
        pace: Pace,
        lambda2: f64,
    ) -> Result<(), Failure> {
        viscosity.apply(system);
        newton.solve(
            system,
            unknowns,
            pace,
            &mut |system: &mut System, unknowns: &mut Unknowns, stuck: Option<&[f64]>| {
                let culprits = stuck.map(culprits);
                flatten(system, unknowns, culprits.as_deref());
                let reading = Reading::new(system, unknowns);
                viscosity.raise_to(&self.regularizer.sensor.local(system, &reading, lambda2).values);
                if let Some(culprits) = culprits {
                    self.hold(system, &reading, &viscosity.values, &culprits);
                    viscosity.raise_to(&self.held);
                }
                viscosity.apply(system);
            },
        )
    }

    fn hold(&mut self, system: &System, reading: &Reading, viscosity: &[f64], culprits: &[bool]) {
        let (mesh, safe) = (system.space.mesh, self.regularizer.safe(system, reading));
        let peaks = field::peaks(mesh, viscosity);
        let level = |cell: usize| {
            let [least, most] = RAISED.map(|share| share * safe[cell]);
            f64::from(culprits[cell]) * (RAISE * peaks[cell]).max(least).min(most)
        };
        let mut held = tapered(mesh, (0..safe.len()).map(level).collect(), &safe);
        held.iter_mut().zip(&self.held).for_each(|(now, before)| *now = now.max(*before));
        self.held = held;
    }
}

/// The cells that hold up a step.
fn culprits(changes: &[f64]) -> Vec<bool> {
    let largest = changes.iter().copied().fold(0.0, f64::max);
    changes.iter().map(|&change| change >= NOTABLE * largest).collect()
}

/// Shrinks polynomials towards their means where they dip towards a vacuum, near which no step is linear. Their traces,
/// and those of the culprits, go back between their two sides.
fn flatten(system: &System, unknowns: &mut Unknowns, culprits: Option<&[bool]>) {
    let (space, Some(euler)) = (&system.space, system.law.gas_flow()) else { return };
    let means: Vec<State> = (0..space.cells.len()).map(|cell| unknowns.cells.mean(cell)).collect();
    let is_culprit = |cell: usize| culprits.is_some_and(|culprits| culprits[cell]);
    let is_allowed = |cell: usize, state: &State| {
        let share = DIP[usize::from(is_culprit(cell))];
        state[0] > share * means[cell][0]
            && padded_pressure(euler, state) > share * padded_pressure(euler, &means[cell])
    };
    let kept = Limiter::new(space).limit(space, &mut unknowns.cells, is_allowed);
    let changed: Vec<usize> = (0..kept.len()).filter(|&cell| kept[cell] < 1.0 || is_culprit(cell)).collect();
    if changed.is_empty() {
        return;
    }
    let (between, block) = (system.unknowns(unknowns.cells.clone()).traces, unknowns.block());
    for face in changed.iter().flat_map(|&cell| &space.mesh.cells[cell].faces) {
        unknowns.traces[face * block..][..block].copy_from_slice(&between[face * block..][..block]);
    }
}
