//! How large a step is, and how much of it keeps a gas physical.

use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::State;
use crate::physics::laws::euler::{Euler, MOST_TAU};

/// A step may lower the density or the pressure by at most this fraction.
const LARGEST_DROP: f64 = 0.8;
/// This share of ρv² counts towards the pressure. Ahead of a hypersonic shock the pressure is less than the ripples,
/// and would let no step through.
const RIPPLES: f64 = 0.05;

/// The root mean square of a step in each cell; infinite if it is not a number. That of a gas is over its density,
/// and in a unit of speed in which τ is that of a freestream.
pub fn changes(system: &System, unknowns: &Unknowns, step: &Unknowns) -> impl Iterator<Item = f64> {
    let (has_density, speed) =
        (system.law.gas_flow().is_some(), system.tau / system.tau.clamp(1.0, MOST_TAU));
    let powers: State<i32> =
        std::array::from_fn(|a| system.law.gas_flow().map_or(0, |euler| euler.speed_power(a)));
    (0..system.space.cells.len()).map(move |cell| {
        let components = step.cells.cell(cell).chunks(system.space.tables(cell).modes).zip(powers);
        let square = |(modes, power): (&[f64], i32)| {
            modes.iter().map(|value| value * value).sum::<f64>() / speed.powi(2 * power)
        };
        let size = components.map(square).sum::<f64>().sqrt();
        let size = if has_density { size / unknowns.cells.cell(cell)[0].abs() } else { size };
        if size.is_nan() { f64::INFINITY } else { size }
    })
}

/// The longest fraction of a step, up to 1, that keeps the density well above zero.
pub fn safe_fraction(system: &System, unknowns: &Unknowns, step: &Unknowns) -> f64 {
    if system.law.gas_flow().is_none() {
        return 1.0;
    }
    let space = &system.space;
    let drops = space.each_cell(|cell| {
        let [now, change] =
            [unknowns, step].map(|part| system.point_states(cell, &part.around(space.mesh, cell)));
        let pairs = now.0.iter().chain(&now.1).zip(change.0.iter().chain(&change.1));
        pairs.map(|(now, change)| -change[0] / now[0].abs()).fold(0.0, f64::max)
    });
    (LARGEST_DROP / drops.into_iter().fold(0.0, f64::max)).min(1.0)
}

/// The same for each cell's mean pressure too.
pub fn positive_fraction(system: &System, unknowns: &Unknowns, step: &Unknowns) -> f64 {
    let (space, most) = (&system.space, safe_fraction(system, unknowns, step));
    let Some(euler) = system.law.gas_flow() else { return most };
    let pressure = |u: &State| padded_pressure(euler, u);
    let fractions = space.each_cell(|cell| {
        let (now, change) = (unknowns.cells.mean(cell), step.cells.mean(cell));
        let (before, after) = (pressure(&now), pressure(&std::array::from_fn(|a| now[a] + most * change[a])));
        // The pressure is concave along the step, so it lies above this chord.
        if before > 0.0 && after < before {
            most * (LARGEST_DROP * before / (before - after)).min(1.0)
        } else {
            most
        }
    });
    fractions.into_iter().fold(most, f64::min)
}

/// p, and a share of ρv².
pub fn padded_pressure(euler: &Euler, u: &State) -> f64 {
    euler.thermo(u).pressure + RIPPLES * euler.momentum_square(u) / u[0]
}
