//! Park's neutral reactions of air (J. Thermophys. Heat Transfer 7, 1993) and of Mars's atmosphere (the same, 8, 1994),
//! and how quickly collisions excite vibration.

use super::cantera::ELEMENTS;
use super::reaction::{Arrhenius, Reaction};
use super::{Mechanism, Species};
use crate::gas::collisions::AVOGADRO;
use crate::gas::species::{self, ELECTRON, GAS_CONSTANT};
use crate::scalar::Scalar;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Each with the temperature of its lowest vibration, or 0.
pub const SPECIES: [(&str, f64); 9] = [
    ("N2", 3395.0),
    ("O2", 2239.0),
    ("CO2", 960.0),
    ("Ar", 0.0),
    ("NO", 2817.0),
    ("CO", 3122.0),
    ("N", 0.0),
    ("O", 0.0),
    ("C", 0.0),
];

/// The reactants, the products, A in cm³/(mol s), b and θ. A dissociation also has the efficiency of the atoms of C, N and O.
const REACTIONS: [(&str, &str, [f64; 3], Option<f64>); 9] = [
    ("N2", "N N", [7.0e21, -1.6, 113_200.0], Some(30.0 / 7.0)),
    ("O2", "O O", [2.0e21, -1.5, 59_500.0], Some(5.0)),
    ("NO", "N O", [5.0e15, 0.0, 75_500.0], Some(22.0)),
    ("CO2", "CO O", [6.9e21, -1.5, 63_275.0], Some(14.0 / 6.9)),
    ("CO", "C O", [2.3e20, -1.0, 129_000.0], Some(3.4 / 2.3)),
    ("N2 O", "NO N", [6.4e17, -1.0, 38_400.0], None),
    ("NO O", "O2 N", [8.4e12, 0.0, 19_450.0], None),
    ("CO O", "O2 C", [3.9e13, -0.18, 69_200.0], None),
    ("CO2 O", "O2 CO", [2.1e13, 0.0, 27_800.0], None),
];

pub fn park() -> &'static Mechanism {
    static PARK: LazyLock<Mechanism> = LazyLock::new(|| {
        let species = SPECIES.iter().filter_map(|own| species::Species::named(own.0)).map(|own| Species {
            name: own.name.clone(),
            molar_mass: own.molar_mass(),
            atoms: (0..ELEMENTS.len())
                .map(|element| own.atoms[..ELECTRON].get(element).copied().unwrap_or(0.0))
                .collect(),
            heat: own.heat.clone(),
            potential: None,
        });
        let side = |names: &str| {
            let count = |own: &(&str, f64)| names.split(' ').filter(|name| *name == own.0).count() as u8;
            SPECIES.iter().map(count).enumerate().filter(|own| own.1 > 0).collect()
        };
        let reactions = REACTIONS.map(|(reactants, products, [factor, exponent, activation], of_atoms)| {
            let efficiency = |(name, _): (&str, f64)| {
                let is_quick = name.len() == 1 || (reactants == "NO" && ["NO", "CO2"].contains(&name));
                of_atoms.map(|own| if is_quick { own } else { 1.0 })
            };
            Reaction {
                sides: [reactants, products].map(side),
                is_reversible: true,
                rate: Arrhenius { log_factor: (1e-6 * factor).ln(), exponent, activation },
                efficiencies: SPECIES.into_iter().filter_map(efficiency).collect(),
                falloff: None,
            }
        });
        Mechanism { species: species.collect(), reactions: reactions.into(), source: String::new() }
    });
    &PARK
}

/// A molecule that vibrates.
#[derive(Debug)]
pub struct Oscillator {
    pub species: usize,
    /// With each species, a and b of Millikan and White's ln(pτ / atm s) = a (T^(−1/3) − b) − 18.42.
    fits: Vec<[f64; 2]>,
    /// Its mean speed over √T.
    speed: f64,
}

impl Oscillator {
    pub fn all(species: &[Species]) -> Vec<Oscillator> {
        let oscillator = |(index, own): (usize, &Species)| {
            let &(_, theta) = SPECIES.iter().find(|known| known.0 == own.name && known.1 > 0.0)?;
            let fit = |other: &Species| {
                let grams = 1e3 / (own.molar_mass.recip() + other.molar_mass.recip());
                [1.16e-3 * grams.sqrt() * theta.powf(4.0 / 3.0), 0.015 * grams.powf(0.25)]
            };
            let speed = (8.0 * GAS_CONSTANT / (PI * own.molar_mass)).sqrt();
            Some(Oscillator { species: index, fits: species.iter().map(fit).collect(), speed })
        };
        species.iter().enumerate().filter_map(oscillator).collect()
    }

    /// 1/τ, from positive concentrations. Park adds the time between collisions, whose section is 3·10⁻²¹ m² (50,000 K/T)².
    pub fn rate<T: Scalar>(&self, kelvin: T, concentrations: &[T]) -> T {
        let (root, mut rate, mut total) = (kelvin.cbrt().recip(), T::zero(), T::zero());
        for (&[a, b], &own) in self.fits.iter().zip(concentrations) {
            rate += own * ((root - b) * -a + 18.42).exp();
            total += own;
        }
        let by_fit = rate * kelvin * (GAS_CONSTANT / 101_325.0);
        let by_collisions = total * kelvin.powf(-1.5) * (AVOGADRO * self.speed * 3e-21 * 2.5e9);
        by_fit * by_collisions / (by_fit + by_collisions)
    }
}
