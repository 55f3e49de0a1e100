//! The thermodynamics of a gas. Nothing here knows of a flow.

pub mod atmosphere;
pub mod collisions;
pub mod mixture;
mod real;
pub mod species;
mod spline;
pub mod table;
#[cfg(test)]
mod tests;
pub mod transport;

pub use real::RealGas;

use crate::scalar::Scalar;

#[derive(Clone, Debug, PartialEq)]
pub enum Gas {
    /// With its ratio of specific heats, γ.
    Perfect(f64),
    Real(RealGas),
}

/// A state of a gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thermo<T = f64> {
    pub density: T,
    pub pressure: T,
    /// ρh
    pub enthalpy: T,
}

impl Thermo {
    /// The same state, as constants of another scalar.
    pub fn cast<T: Scalar>(self) -> Thermo<T> {
        let [density, pressure, enthalpy] = [self.density, self.pressure, self.enthalpy].map(T::from);
        Thermo { density, pressure, enthalpy }
    }
}

impl<T: Scalar> Thermo<T> {
    /// ρe = ρh − p
    pub fn energy(&self) -> T {
        self.enthalpy - self.pressure
    }

    /// h
    pub fn specific_enthalpy(&self) -> T {
        self.enthalpy / self.density
    }
}

/// The formulas in the comments are those of a perfect gas.
impl Gas {
    pub fn real(&self) -> Option<&RealGas> {
        if let Gas::Real(gas) = self { Some(gas) } else { None }
    }

    /// From ρ and ρe: p = (γ − 1) ρe
    #[inline(always)]
    pub fn with_energy<T: Scalar>(&self, density: T, energy: T) -> Thermo<T> {
        match self {
            Gas::Perfect(gamma) => {
                Thermo { density, pressure: energy * (gamma - 1.0), enthalpy: energy * *gamma }
            }
            Gas::Real(gas) => {
                let specific = energy / density;
                gas.where_equal(density, specific, 1.25 * specific.re(), |state| {
                    state.energy() / state.density
                })
            }
        }
    }

    /// From ρ and ρh: p = (γ − 1)/γ ρh
    #[inline(always)]
    pub fn with_enthalpy<T: Scalar>(&self, density: T, enthalpy: T) -> Thermo<T> {
        match self {
            Gas::Perfect(gamma) => Thermo { density, pressure: enthalpy * (1.0 - 1.0 / gamma), enthalpy },
            Gas::Real(gas) => gas.state(density, enthalpy / density),
        }
    }

    /// From ρ and p.
    pub fn with_pressure<T: Scalar>(&self, density: T, pressure: T) -> Thermo<T> {
        match self {
            Gas::Perfect(gamma) => Thermo { density, pressure, enthalpy: pressure * (gamma / (gamma - 1.0)) },
            Gas::Real(gas) => {
                let specific = pressure / density;
                gas.where_equal(density, specific, 3.5 * specific.re(), |state| {
                    state.pressure / state.density
                })
            }
        }
    }

    /// From p and the [`Gas::temperature`].
    pub fn with_temperature(&self, pressure: f64, temperature: f64) -> Thermo {
        match self {
            Gas::Perfect(_) => self.with_pressure(pressure / temperature, pressure),
            Gas::Real(gas) => gas.with_temperature(pressure, temperature),
        }
    }

    /// From ρ and the [`Gas::temperature`].
    pub fn at_temperature<T: Scalar>(&self, density: T, temperature: f64) -> Thermo<T> {
        match self {
            Gas::Perfect(_) => self.with_pressure(density, density * temperature),
            Gas::Real(gas) => gas.at_temperature(density, temperature),
        }
    }

    /// RT = p/ρ, and for a real gas kelvin.
    pub fn temperature<T: Scalar>(&self, state: Thermo<T>) -> T {
        match self {
            Gas::Perfect(_) => state.pressure / state.density,
            Gas::Real(gas) => gas.kelvin(state),
        }
    }

    /// c² = γp/ρ, and ∂p/∂(ρh) = (γ − 1)/γ at a constant density.
    pub fn slopes<T: Scalar>(&self, state: Thermo<T>) -> [T; 2] {
        match self {
            Gas::Perfect(gamma) => [state.pressure / state.density * *gamma, T::from(1.0 - 1.0 / gamma)],
            Gas::Real(gas) => gas.slopes(state),
        }
    }

    /// It is kept real and positive, so that an unphysical iterate can still be shown.
    pub fn sound_speed<T: Scalar>(&self, state: Thermo<T>) -> T {
        (self.slopes(state)[0].abs() + 1e-30).sqrt()
    }

    /// The isentropic exponent ρc²/p.
    pub fn gamma<T: Scalar>(&self, state: Thermo<T>) -> T {
        self.slopes(state)[0] * state.density / state.pressure
    }

    /// The state of the same entropy whose enthalpy is higher by `rise`: ρ ∝ h^(1/(γ − 1)).
    pub fn isentrope<T: Scalar>(&self, from: Thermo<T>, rise: T) -> Thermo<T> {
        match self {
            Gas::Perfect(gamma) => {
                let heating = (rise / from.specific_enthalpy() + 1.0).abs();
                let compression = heating.powf(1.0 / (gamma - 1.0));
                self.with_enthalpy(from.density * compression, from.enthalpy * compression * heating)
            }
            Gas::Real(gas) => gas.isentrope(from, rise),
        }
    }

    /// A function of the entropy that goes as the density at one pressure: ρ/p^(1/γ).
    pub fn potential_density(&self, state: Thermo) -> f64 {
        match self {
            Gas::Perfect(gamma) => state.density / state.pressure.abs().powf(1.0 / gamma),
            // At one pressure d ln ρ is about −T ds/h, which is taken at the flow's own scale.
            Gas::Real(gas) => {
                let (density, enthalpy) = gas.in_si(1.0, 1.0);
                let entropy = gas.entropy(state.density, state.specific_enthalpy()) - gas.entropy(1.0, 1.0);
                (-entropy * gas.table.kelvin(density, enthalpy) / enthalpy).exp()
            }
        }
    }

    /// The speed at which gas that expands from rest is sonic: c* = c₀ √(2/(γ + 1))
    pub fn critical_speed(&self, total: Thermo) -> f64 {
        let first = self.sound_speed(total) * (2.0 / (self.gamma(total) + 1.0)).sqrt();
        let sound = |speed: f64, _| self.sound_speed(self.isentrope(total, -0.5 * speed * speed));
        // Each pass gains about a digit.
        (0..self.real().map_or(0, |_| 8)).fold(first, sound)
    }

    /// A real gas's own μ and k/cp, in Pa s, from ρ and h.
    #[inline(always)]
    pub fn transport<T: Scalar>(&self, density: T, enthalpy: T) -> Option<[T; 2]> {
        let gas = self.real()?;
        let (density, enthalpy) = gas.in_si(density, enthalpy);
        Some(gas.table.transport(density, enthalpy))
    }

    /// A perfect gas has none.
    pub fn species(&self) -> &[&'static str] {
        self.real().map_or(&[], |gas| &gas.table.names)
    }

    /// In the order of the [`Gas::species`].
    pub fn mole_fractions(&self, state: Thermo) -> Vec<f64> {
        self.real().map_or(Vec::new(), |gas| {
            let (density, enthalpy) = gas.in_si(state.density, state.specific_enthalpy());
            gas.table.mole_fractions(density, enthalpy)
        })
    }
}
