//! A case's gas in SI.

use super::Case;
use super::gas::Model;
use crate::Result;
use crate::gas::atmosphere::{AIR_CONSTANT, AIR_MOLAR_MASS};
use crate::gas::mixture::is_air;
use crate::gas::species::GAS_CONSTANT;
use crate::gas::transport::air_viscosity;
use crate::gas::{Gas, RealGas, Thermo};
use crate::kinetics::{Blend, Chemistry, Makeup};
use crate::physics::freestream::tabulate;

pub struct Medium {
    /// A reacting gas counts as the perfect one that it is while nothing in it changes.
    pub gas: Gas,
    /// The gas's own unit of temperature in one kelvin.
    per_kelvin: f64,
    pub is_air: bool,
    pub chemistry: Option<Chemistry>,
}

impl Model {
    pub fn is_air(&self) -> bool {
        match self {
            Model::Tabulated(recipe) => is_air(&recipe.moles),
            Model::Reacting(blend) => is_air(&blend.moles),
        }
    }
}

impl Case {
    pub(super) fn is_air(&self) -> bool {
        // A lower γ stands for hot air, and no air has a higher one.
        let has_mass = self.molar_mass.is_none_or(|grams| (grams / AIR_MOLAR_MASS - 1.0).abs() < 0.01);
        self.gas.as_ref().map_or(self.gamma.unwrap_or_default() <= 1.41 && has_mass, Model::is_air)
    }
}

impl Medium {
    /// The temperature is that of the stream, or else that of a reservoir with this `pressure`.
    pub fn of(case: &Case, kelvin: f64, pressure: Option<f64>) -> Result<Self> {
        let (is_air, located) =
            (case.is_air(), |error: crate::Error| case.error_at(&["gas"], error.cause, error.fix));
        let (gas, per_kelvin, chemistry) = match &case.gas {
            None => {
                let per_kelvin = case.molar_mass.map_or(AIR_CONSTANT, |grams| 1e3 * GAS_CONSTANT / grams);
                (Gas::Perfect(case.gamma.unwrap_or_default()), per_kelvin, None)
            }
            Some(Model::Tabulated(recipe)) => (
                Gas::Real(RealGas { table: tabulate(recipe).map_err(located)?, density: 1.0, speed: 1.0 }),
                1.0,
                None,
            ),
            Some(Model::Reacting(blend)) => {
                let mut own = Chemistry::new(blend.clone()).map_err(located)?;
                if let Some(pressure) = pressure.filter(|_| blend.mechanism.is_none()) {
                    let names = own.species().iter().map(|species| species.name.clone());
                    let moles = names.zip(own.mole_fractions(&own.at_rest(pressure, kelvin))).collect();
                    own = Chemistry::new(Blend { moles, ..blend.clone() }).map_err(located)?;
                }
                let heat = own.heat(own.enthalpy(kelvin, &Makeup::default()), &Makeup::default());
                (Gas::Perfect(heat.capacity / (heat.capacity - heat.constant)), heat.constant, Some(own))
            }
        };
        Ok(Medium { gas, per_kelvin, is_air, chemistry })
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
        if let Some(chemistry) = &self.chemistry {
            let makeup = Makeup::default();
            let heat = chemistry.heat(chemistry.enthalpy(self.kelvin(state), &makeup), &makeup);
            return Some(chemistry.diffusivities(heat, &makeup).viscosity);
        }
        let own = self.gas.transport(state.density, state.specific_enthalpy());
        own.map(|[viscosity, _]| viscosity).or_else(|| self.is_air.then(|| air_viscosity(self.kelvin(state))))
    }

    /// At the pitot pressure, which is about p + ρU². A reacting gas has had the time to react.
    pub fn stagnation_kelvin(&self, stream: Thermo, speed: f64) -> f64 {
        let (enthalpy, pitot) = (
            stream.specific_enthalpy() + 0.5 * speed * speed,
            stream.pressure + stream.density * speed * speed,
        );
        if let Some(own) = self
            .chemistry
            .as_ref()
            .and_then(|own| Chemistry::with_temperatures(own.blend.clone(), false).ok())
        {
            let enthalpy = own.enthalpy(self.kelvin(stream), &Makeup::default()) + 0.5 * speed * speed;
            return own
                .relaxation(pitot, enthalpy)
                .last()
                .filter(|_| speed > 0.0)
                .map_or(self.kelvin(stream), |end| end[1]);
        }
        let closer = |state: Thermo, _| {
            let density = state.density * pitot / state.pressure;
            self.gas.with_enthalpy(density, density * enthalpy)
        };
        self.kelvin((0..6).fold(stream, closer))
    }
}
