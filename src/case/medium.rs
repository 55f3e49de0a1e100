//! A case's gas in SI.

use super::Case;
use crate::Result;
use crate::gas::atmosphere::{AIR_CONSTANT, AIR_MOLAR_MASS};
use crate::gas::species::GAS_CONSTANT;
use crate::gas::transport::air_viscosity;
use crate::gas::{Gas, RealGas, Thermo};
use crate::physics::freestream::tabulate;

pub struct Medium {
    pub gas: Gas,
    /// The gas's own unit of temperature in one kelvin.
    per_kelvin: f64,
    pub is_air: bool,
}

impl Medium {
    pub fn of(case: &Case) -> Result<Self> {
        let Some(recipe) = &case.gas else {
            let per_kelvin = case.molar_mass.map_or(AIR_CONSTANT, |grams| 1e3 * GAS_CONSTANT / grams);
            let gamma = case.gamma.unwrap_or_default();
            // A lower γ stands for hot air, and no air has a higher one.
            let is_air = gamma <= 1.41
                && case.molar_mass.is_none_or(|grams| (grams / AIR_MOLAR_MASS - 1.0).abs() < 0.01);
            return Ok(Medium { gas: Gas::Perfect(gamma), per_kelvin, is_air });
        };
        let table = tabulate(recipe).map_err(|error| case.error_at(&["gas"], error.cause, error.fix))?;
        Ok(Medium {
            gas: Gas::Real(RealGas { table, density: 1.0, speed: 1.0 }),
            per_kelvin: 1.0,
            is_air: recipe.is_air(),
        })
    }

    pub fn at(&self, pressure: f64, kelvin: f64) -> Thermo {
        self.gas.with_temperature(pressure, self.per_kelvin * kelvin)
    }

    pub fn with_density(&self, density: f64, kelvin: f64) -> Thermo {
        self.gas.at_temperature(density, self.per_kelvin * kelvin)
    }

    pub fn kelvin(&self, state: Thermo) -> f64 {
        self.gas.temperature(state) / self.per_kelvin
    }

    /// Unknown for a perfect gas that is not air.
    pub fn viscosity(&self, state: Thermo) -> Option<f64> {
        let own = self.gas.transport(state.density, state.specific_enthalpy());
        own.map(|[viscosity, _]| viscosity).or_else(|| self.is_air.then(|| air_viscosity(self.kelvin(state))))
    }

    /// At the pitot pressure, which is about p + ρU².
    pub fn stagnation_kelvin(&self, stream: Thermo, speed: f64) -> f64 {
        let (enthalpy, pitot) = (
            stream.specific_enthalpy() + 0.5 * speed * speed,
            stream.pressure + stream.density * speed * speed,
        );
        let closer = |state: Thermo, _| {
            let density = state.density * pitot / state.pressure;
            self.gas.with_enthalpy(density, density * enthalpy)
        };
        self.kelvin((0..6).fold(stream, closer))
    }
}
