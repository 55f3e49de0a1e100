//! A mixture's viscosity, frozen conductivity and diffusion by kinetic theory, with the mixing rules of Yos (NASA RP-1232).

use super::mixture::Mixture;
use super::species::{ELECTRON, GAS_CONSTANT, Species};
use crate::scalar::Scalar;
use std::f64::consts::PI;

pub const BOLTZMANN: f64 = 1.380_649e-23;
pub const AVOGADRO: f64 = GAS_CONSTANT / BOLTZMANN;
/// e²/4πε₀k, in m K.
const LANDAU_LENGTH: f64 = 1.671e-5;
/// ρD/μ among like molecules: 6A*/5, with A* = 1.1.
pub const SELF_DIFFUSION: f64 = 1.32;
/// A species below this mole fraction is left out.
const TRACE: f64 = 1e-7;

#[derive(Debug)]
pub struct Collisions {
    masses: Vec<f64>,
    /// For each pair, (16/5)√(2m/π) with their reduced mass, and the weight of their collisions in conduction.
    pairs: Vec<Vec<[f64; 2]>>,
}

/// One species in a state of a mixture.
pub struct Particle<T> {
    pub index: usize,
    /// Per kilogram.
    pub moles: T,
    /// Half the root of the cross-section Q among its like; 0 for an electron.
    pub radius: T,
    /// cp/R − 5/2
    pub internal: T,
    pub is_charged: bool,
    /// Its weight in the mean diffusivity.
    pub weight: T,
}

/// That of a species, or of the neutral of an ion, or else of N₂. Q = (5/16)√(πmkT)/μ among like molecules.
pub fn radius<T: Scalar>(name: &str) -> impl Fn(T, T) -> T + use<T> {
    let known = Species::named(name.trim_end_matches('+')).filter(|own| own.viscosity(1.0, 0.0).is_some());
    let model = known.or(Species::named("N2")).filter(|_| name != "e-");
    move |kelvin, log| {
        let of_model = |model: &Species| {
            let momentum = (kelvin * (PI * model.molar_mass() / AVOGADRO * BOLTZMANN)).sqrt();
            Some((momentum * (5.0 / 16.0) / model.viscosity(kelvin, log)?).sqrt() * 0.5)
        };
        model.and_then(of_model).unwrap_or(T::zero())
    }
}

/// The [`Collisions::transport`] of any state of a mixture with these species.
pub fn transport_of(species: &[&'static Species]) -> impl Fn(&Mixture) -> [f64; 3] + use<> {
    let collisions = Collisions::new(species.iter().map(|own| own.molar_mass()));
    let radii: Vec<_> = species.iter().map(|own| radius(&own.name)).collect();
    move |mixture| {
        let (total, log) = (mixture.total(), mixture.kelvin.ln());
        let particle = |index: usize| {
            let (moles, radius) = (mixture.moles[index], radii[index](mixture.kelvin, log));
            let (internal, is_charged) =
                (mixture.calorics[index].capacity - 2.5, mixture.species[index].is_charged());
            Particle {
                index,
                moles,
                radius,
                internal,
                is_charged,
                weight: if radius > 0.0 { moles } else { 0.0 },
            }
        };
        let present: Vec<_> =
            (0..radii.len()).filter(|&index| mixture.moles[index] > TRACE * total).map(particle).collect();
        collisions.transport(mixture.kelvin, &present, coulomb_section(mixture))
    }
}

impl Collisions {
    pub fn new(molar_masses: impl Iterator<Item = f64>) -> Self {
        let masses: Vec<f64> = molar_masses.map(|own| own / AVOGADRO).collect();
        let pair = |own: f64, other: f64| {
            let ratio = own / other;
            [
                3.2 * (2.0 * own / (1.0 + ratio) / PI).sqrt(),
                1.0 + (1.0 - ratio) * (0.45 - 2.54 * ratio) / (1.0 + ratio).powi(2),
            ]
        };
        let pairs =
            masses.iter().map(|&own| masses.iter().map(|&other| pair(own, other)).collect()).collect();
        Collisions { masses, pairs }
    }

    /// μ = Σ mᵢxᵢ/Σ xⱼΔᵢⱼ, with Δ = (16/5)√(2m/πkT) Q, and k in the same way. Also ρD. Two charges have the `coulomb` section.
    pub fn transport<T: Scalar>(&self, kelvin: T, present: &[Particle<T>], coulomb: f64) -> [T; 3] {
        let [mut viscosity, mut conductivity, mut parting, mut resistance, mut total] = [T::zero(); _];
        for own in present {
            let [mut drag, mut weighted] = [T::zero(); _];
            for other in present {
                let [factor, weight] = self.pairs[own.index][other.index];
                let are_charged = own.is_charged && other.is_charged;
                let section =
                    if are_charged { T::from(coulomb) } else { (own.radius + other.radius).powi(2) } * factor;
                let friction = other.moles * section;
                drag += friction;
                weighted += friction * weight;
                // The heat of a reaction moves as its light species part from its heavy ones.
                let [first, second] = [own, other].map(|particle| self.masses[particle.index]);
                let share =
                    own.weight * other.weight * (((first - second) / (first + second)).powi(4) + TRACE);
                parting += share;
                resistance += share * section;
            }
            total += own.moles;
            viscosity += own.moles * self.masses[own.index] / drag;
            conductivity += own.moles * (weighted.recip() * 3.75 + own.internal * SELF_DIFFUSION / drag);
        }
        // ρDᵢⱼ = (6A*/5) m/Δᵢⱼ, with the mean mass m.
        let mixing = parting / (resistance * total) * (SELF_DIFFUSION / AVOGADRO);
        [viscosity, conductivity * BOLTZMANN, mixing].map(|own| own * (kelvin * BOLTZMANN).sqrt())
    }
}

/// Q = (π/2) b² ln Λ between charges, where Λ is about the Debye length over b = e²/4πε₀kT.
fn coulomb_section(mixture: &Mixture) -> f64 {
    let electrons =
        mixture.species.iter().zip(&mixture.moles).find(|(species, _)| species.atoms[ELECTRON] > 0.0);
    let (number, closest) = (
        electrons.map_or(0.0, |(_, moles)| moles * mixture.density * AVOGADRO),
        LANDAU_LENGTH / mixture.kelvin,
    );
    let debye = (4.0 * PI * closest * (number + 1.0)).sqrt().recip();
    0.5 * PI * closest * closest * (2.0 + debye / closest).ln()
}
