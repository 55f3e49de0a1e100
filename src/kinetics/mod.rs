//! Reactions at finite rates, in SI units and moles. Nothing here knows of a flow.

mod cantera;
mod chemistry;
mod energy;
mod equation;
mod park;
mod reaction;
mod reactor;
mod sources;
#[cfg(test)]
mod tests;
mod transport;
mod units;

pub use chemistry::{Blend, Chemistry, Heat, MOST_UNKNOWNS, Makeup};
pub use park::{SPECIES as PARK_SPECIES, park};
pub use transport::Diffusivities;

use crate::gas::species::{Caloric, GAS_CONSTANT, Polynomials, STANDARD_PRESSURE};
use crate::scalar::{Scalar, linear};
use reaction::{Reaction, Temperature};

pub const MAX_FILE_BYTES: u64 = 1 << 19;

#[derive(Clone, Debug)]
pub struct Mechanism {
    pub species: Vec<Species>,
    reactions: Vec<Reaction>,
    /// What it was read from, as YAML on one line.
    pub source: String,
}

#[derive(Clone, Debug)]
pub struct Species {
    pub name: String,
    /// In kg/mol.
    pub molar_mass: f64,
    /// How many it has of each element.
    atoms: Vec<f64>,
    heat: Polynomials,
    /// Lennard-Jones's diameter and the depth of his well, in metres and kelvin.
    potential: Option<[f64; 2]>,
}

impl PartialEq for Mechanism {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Mechanism {
    /// The name as it is, or else in any letter case.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        let find =
            |is_same: fn(&str, &str) -> bool| self.species.iter().position(|own| is_same(&own.name, name));
        find(|a, b| a == b).or_else(|| find(str::eq_ignore_ascii_case))
    }

    /// What each species gains, in mol/(m³ s), from its concentration. A dissociation runs at the second temperature.
    /// No reaction is quicker than the `delay`.
    pub fn production<T: Scalar>(
        &self,
        [kelvin, driving]: [T; 2],
        concentrations: &[T],
        delay: f64,
    ) -> Vec<T> {
        let temperatures = [kelvin, driving].map(Temperature::new);
        let log = temperatures[0].log.re();
        // g/RT at a concentration of 1
        let potential = |species: &Species| {
            let Caloric { enthalpy, entropy, .. } = species.heat.caloric(kelvin.re(), log);
            let value = enthalpy - entropy + log + (GAS_CONSTANT / STANDARD_PRESSURE).ln();
            [value, (1.0 - enthalpy) / kelvin.re()]
        };
        let potentials: Vec<[f64; 2]> = self.species.iter().map(potential).collect();
        let total = concentrations.iter().fold(T::zero(), |sum, &own| sum + own);
        let mut gains = vec![T::zero(); concentrations.len()];
        for reaction in &self.reactions {
            let [change, slope] = [0, 1].map(|part| {
                reaction.changes().map(|(species, count)| count * potentials[species][part]).sum()
            });
            let net = reaction.progress(
                &temperatures,
                concentrations,
                linear(change, [(kelvin, slope)]),
                (total, delay),
            );
            reaction.changes().for_each(|(species, count)| gains[species] += net * count);
        }
        gains
    }

    /// Without the species that cannot form from these, and their reactions.
    fn reduced(&self, mut is_kept: Vec<bool>) -> Mechanism {
        let has = |side: &[(usize, u8)], is_kept: &[bool]| side.iter().all(|own| is_kept[own.0]);
        loop {
            let runs = |own: &&Reaction| {
                has(&own.sides[0], &is_kept) || (own.is_reversible && has(&own.sides[1], &is_kept))
            };
            let running = self.reactions.iter().filter(runs).flat_map(|own| own.sides.iter().flatten());
            let formed: Vec<usize> = running.map(|own| own.0).filter(|&species| !is_kept[species]).collect();
            if formed.is_empty() {
                break;
            }
            formed.into_iter().for_each(|species| is_kept[species] = true);
        }
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&species| is_kept[species]).collect();
        Mechanism {
            species: kept.iter().map(|&species| self.species[species].clone()).collect(),
            reactions: self.reactions.iter().filter_map(|own| own.among(&kept)).collect(),
            source: String::new(),
        }
    }
}
