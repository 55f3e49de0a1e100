//! The U.S. Standard Atmosphere, 1976, up to 86 km.

use std::ops::RangeInclusive;

/// Geometric, in metres.
pub const ALTITUDES: RangeInclusive<f64> = -5e3..=86e3;
pub const SEA_LEVEL_KELVIN: f64 = 288.15;
pub const SEA_LEVEL_PRESSURE: f64 = 101_325.0;
pub const GRAVITY: f64 = 9.806_65;
/// In g/mol.
pub const AIR_MOLAR_MASS: f64 = 28.9644;
/// That of air, in J/(kg K).
pub const AIR_CONSTANT: f64 = 8314.32 / AIR_MOLAR_MASS;
const EARTH_RADIUS: f64 = 6_356_766.0;
/// Each layer's top in geopotential metres, and its rise in temperature per metre.
const LAYERS: [[f64; 2]; 7] =
    [[11e3, -6.5e-3], [20e3, 0.0], [32e3, 1e-3], [47e3, 2.8e-3], [51e3, 0.0], [71e3, -2.8e-3], [85e3, -2e-3]];

/// The pressure and the molecular-scale temperature, from dp/p = −g dH/RT.
pub fn at(altitude: f64) -> [f64; 2] {
    let height = EARTH_RADIUS * altitude / (EARTH_RADIUS + altitude);
    let (mut base, mut pressure, mut kelvin) = (0.0, SEA_LEVEL_PRESSURE, SEA_LEVEL_KELVIN);
    for [top, lapse] in LAYERS {
        let climb = height.min(top) - base;
        let per_kelvin = if lapse == 0.0 { climb / kelvin } else { (lapse * climb / kelvin).ln_1p() / lapse };
        pressure *= (-GRAVITY / AIR_CONSTANT * per_kelvin).exp();
        (base, kelvin) = (base + climb, kelvin + lapse * climb);
    }
    [pressure, kelvin]
}
