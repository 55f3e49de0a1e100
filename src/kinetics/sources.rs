//! How quickly a makeup changes, by Park's model where there are two temperatures.

use super::chemistry::{Chemistry, Makeup, clamped};
use crate::scalar::Scalar;

/// A smooth max(n, 0), which rounds the corner within this many mol/kg.
const ROUNDING: f64 = 1e-2;

pub(super) fn positive<T: Scalar>(moles: T) -> T {
    ((moles * moles + ROUNDING * ROUNDING).sqrt() + moles) * 0.5
}

impl Chemistry {
    /// ρ dq/dt, and ρ de_v/dt. Nothing happens in less than the `delay`, in seconds.
    pub fn sources<T: Scalar>(&self, density: T, kelvin: T, makeup: &Makeup<T>, delay: f64) -> Makeup<T> {
        let (density, kelvin, moles, factor) =
            (density.abs(), clamped(kelvin), self.moles(makeup), self.blend.rate_factor);
        let vibrational = self.vibrational_kelvin(makeup);
        let driving = vibrational.map_or(kelvin, |own| (own * kelvin).sqrt());
        let concentrations: Vec<T> = moles.iter().map(|&own| own * density).collect();
        let gains = self.mechanism.production([kelvin, driving], &concentrations, delay * factor);
        let mut sources = [T::zero(); _];
        for (source, &(species, _)) in sources.iter_mut().zip(&self.basis) {
            *source = gains[species] * (self.species()[species].molar_mass * factor);
        }
        if let Some((place, vibrational)) = self.vibration().zip(vibrational) {
            // Landau and Teller's law, at the molecules' mean rate. A species comes and goes with its mean e_v.
            let present: Vec<T> = moles.iter().map(|&own| positive(own) * density).collect();
            let (weighted, total) =
                self.oscillators.iter().fold((T::zero(), T::zero()), |(weighted, total), own| {
                    (
                        weighted + present[own.species] * own.rate(kelvin, &present),
                        total + present[own.species],
                    )
                });
            let rate = weighted / total * factor;
            let exchange = density * (self.vibrational_energy(kelvin, makeup) - makeup[place]) * rate
                / ((rate * delay).powi(2) + 1.0).sqrt();
            let held = self.held_by(vibrational, false);
            sources[place] = (0..place).fold(exchange, |sum, own| sum + held[own] * sources[own]);
        }
        sources
    }
}
