//! The species that a gas can hold, each an ideal gas.
//!
//! `species.json` has NASA Glenn's coefficients (McBride, Zehe and Gordon, NASA/TP-2002-211556), and the fits of the
//! viscosity from NASA's CEA program. NASA publishes both under the Apache License 2.0: see `NOTICE`.

use crate::scalar::Scalar;
use serde::Deserialize;
use std::sync::LazyLock;

/// In J/(mol K).
pub const GAS_CONSTANT: f64 = 8.314_462_618_153_24;
/// That of the coefficients' entropies, in pascals.
pub const STANDARD_PRESSURE: f64 = 1e5;
/// N, O, C, H, Ar and the electron.
pub const ELEMENTS: usize = 6;
pub const ELECTRON: usize = ELEMENTS - 1;
/// In g/mol.
const ATOMIC_WEIGHTS: [f64; ELEMENTS] = [14.007, 15.999, 12.011, 1.008, 39.95, 5.485_799e-4];

pub static SPECIES: LazyLock<Vec<Species>> =
    LazyLock::new(|| serde_json::from_str(include_str!("species.json")).expect("the species are valid JSON"));

#[derive(Debug, Deserialize)]
pub struct Species {
    pub name: String,
    /// How many of each element it has. An ion has −1 electrons.
    pub atoms: [f64; ELEMENTS],
    /// Whether an equilibrium holds it only if the mixture names it.
    #[serde(default)]
    pub is_minor: bool,
    pub heat: Polynomials,
    /// For each range, its ends and A to D of ln(μ/10⁻⁷ Pa s) = A ln T + B/T + C/T² + D.
    viscosity: Vec<[f64; 6]>,
}

/// For each range of temperature, its ends, a₁ to a₇ of cp/R = Σ aᵢ Tⁱ⁻³, and the constants of h and s.
#[derive(Clone, Debug, Deserialize)]
pub struct Polynomials(pub Vec<[f64; 11]>);

/// cp/R, h/RT and s/R at the standard pressure.
#[derive(Clone, Copy, Debug, Default)]
pub struct Caloric {
    pub capacity: f64,
    pub enthalpy: f64,
    pub entropy: f64,
    /// That of cp/R by T.
    pub slope: f64,
}

/// The range that holds a temperature or is nearest to it, and the nearest temperature in that.
fn range<const N: usize>(ranges: &[[f64; N]], kelvin: f64) -> Option<(&[f64; N], f64)> {
    let range = ranges.iter().find(|range| kelvin <= range[1]).or(ranges.last())?;
    Some((range, kelvin.clamp(range[0], range[1])))
}

impl Species {
    /// In any letter case.
    pub fn named(name: &str) -> Option<&'static Species> {
        SPECIES.iter().find(|species| species.name.eq_ignore_ascii_case(name))
    }

    /// In kg/mol.
    pub fn molar_mass(&self) -> f64 {
        1e-3 * self.atoms.iter().zip(ATOMIC_WEIGHTS).map(|(count, weight)| count * weight).sum::<f64>()
    }

    pub fn is_charged(&self) -> bool {
        self.atoms[ELECTRON] != 0.0
    }

    /// In Pa s, if it has fits. Beyond them it goes on as a power of T.
    pub fn viscosity<T: Scalar>(&self, kelvin: T, log: T) -> Option<T> {
        let (&[_, _, a, b, c, d], t) = range(&self.viscosity, kelvin.re())?;
        let (own_log, power) = (if t == kelvin.re() { log.re() } else { t.ln() }, a - (b + 2.0 * c / t) / t);
        Some(((log - own_log) * power + (a * own_log + (b + c / t) / t + d)).exp() * 1e-7)
    }
}

impl Polynomials {
    /// Beyond their ranges, cp stays what it is at the end.
    pub fn caloric(&self, kelvin: f64, log: f64) -> Caloric {
        let Some((&[_, _, a, b, c, d, e, f, g, h, s], t)) = range(&self.0, kelvin) else {
            return Caloric::default();
        };
        let (own_log, inverse) = (if t == kelvin { log } else { t.ln() }, t.recip());
        let capacity = (a * inverse + b) * inverse + c + t * (d + t * (e + t * (f + t * g)));
        let enthalpy = -a * inverse
            + b * own_log
            + h
            + t * (c + t * (d / 2.0 + t * (e / 3.0 + t * (f / 4.0 + t * g / 5.0))));
        let entropy = -(0.5 * a * inverse + b) * inverse
            + c * own_log
            + s
            + t * (d + t * (e / 2.0 + t * (f / 3.0 + t * g / 4.0)));
        Caloric {
            capacity,
            enthalpy: (enthalpy + capacity * (kelvin - t)) / kelvin,
            entropy: entropy + capacity * (log - own_log),
            slope: f64::from(t == kelvin)
                * (d + t * (2.0 * e + t * (3.0 * f + 4.0 * t * g))
                    - (2.0 * a * inverse + b) * inverse * inverse),
        }
    }
}
