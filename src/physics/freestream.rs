//! The undisturbed flow, whose density and speed are 1. A case without one has gas at rest in its place.

use super::law::{DIMENSION, Parameters, dimension_in};
use crate::element::Point;
use crate::gas::atmosphere::SEA_LEVEL_KELVIN;
use crate::gas::mixture::Recipe;
use crate::gas::species::Species;
use crate::gas::table::Table;
use crate::gas::{Gas, RealGas, Thermo};
use crate::{Error, Result};

const KELVIN: &str = "freestream.temperature";
pub const SIDESLIP: &str = "sideslip";
pub const UP: &str = "up";
const AMBIENT: [&str; 3] = ["ambient.density", "ambient.pressure", "datum"];
const UNITS: [&str; 2] = ["unit.density", "unit.speed"];
const GAS_UNITS: [&str; 2] = ["gas.density", "gas.speed"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Freestream {
    /// 0 if there is no stream.
    pub mach: f64,
    /// The angle of attack, in degrees.
    pub aoa: f64,
    /// In degrees, positive for a wind from the right.
    pub sideslip: f64,
    /// The axis that `aoa` turns the wind towards: 1 for y, or 2 for z.
    pub up: usize,
    pub dimension: usize,
    pub thermo: Thermo,
    pub kelvin: f64,
    /// The pressure that exerts no force.
    pub datum: f64,
    /// Those of the flow, if they are known.
    pub units: Option<Units>,
}

/// In SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    pub density: f64,
    pub speed: f64,
}

impl Units {
    pub fn pressure(&self) -> f64 {
        self.density * self.speed * self.speed
    }

    pub fn heat_flux(&self) -> f64 {
        self.pressure() * self.speed
    }
}

pub fn no_mach_number() -> Error {
    let fix = "add a line such as `mach: 3` or `freestream: {velocity: 900}`, or pass --mach 3";
    Error::new("the case gives no Mach number", fix)
}

impl Freestream {
    /// The direction of the wind.
    pub fn velocity(&self) -> Point {
        self.wind_axes()[0]
    }

    /// The body's axes: aft, to the right, and up.
    pub fn body_axes(&self) -> [Point; 3] {
        let up = Point::ith(self.up, 1.0);
        [Point::x(), up.cross(&Point::x()), up]
    }

    /// Those of the drag, the side force and the lift.
    pub fn wind_axes(&self) -> [Point; 3] {
        let ([aft, right, up], (sin, cos)) = (self.body_axes(), self.aoa.to_radians().sin_cos());
        let (level, (slip, straight)) = (aft * cos + up * sin, self.sideslip.to_radians().sin_cos());
        [level * straight - right * slip, right * straight + level * slip, up * cos - aft * sin]
    }

    pub fn is_moving(&self) -> bool {
        self.mach > 0.0
    }

    pub fn is_subsonic(&self) -> bool {
        self.is_moving() && self.mach < 1.0
    }

    /// Its gas, brought to rest without loss.
    pub fn total(&self, gas: &Gas) -> Thermo {
        gas.isentrope(self.thermo, 0.5 * f64::from(self.is_moving()))
    }

    /// The inverse of [`Freestream::parameters`]. A perfect gas's stream needs only `mach`, `aoa` and `gamma`.
    pub fn with_gas(parameters: &Parameters) -> Result<(Freestream, Gas)> {
        let value = |name: &str| parameters.get(name).copied();
        let units =
            |[density, speed]: [&str; 2]| Some(Units { density: value(density)?, speed: value(speed)? });
        let (mach, aoa) = value("mach").zip(value("aoa")).ok_or_else(no_mach_number)?;
        let gas = match (units(GAS_UNITS), value("gamma")) {
            (Some(Units { density, speed }), _) => {
                Gas::Real(RealGas { table: tabulate(&recipe(parameters))?, density, speed })
            }
            (None, gamma) => Gas::Perfect(gamma.ok_or_else(no_mach_number)?),
        };
        let [density, pressure, datum] = AMBIENT.map(value);
        let pressure =
            pressure.or(value("gamma").map(|gamma| mach.powi(-2) / gamma)).ok_or_else(no_mach_number)?;
        let freestream = Freestream {
            mach,
            aoa,
            sideslip: value(SIDESLIP).unwrap_or(0.0),
            up: 1 + usize::from(value(UP) == Some(2.0)),
            dimension: dimension_in(parameters),
            thermo: gas.with_pressure(density.unwrap_or(1.0), pressure),
            kelvin: value(KELVIN).unwrap_or(SEA_LEVEL_KELVIN),
            datum: datum.unwrap_or(pressure),
            units: units(UNITS),
        };
        Ok((freestream, gas))
    }

    pub fn parameters(&self, gas: &Gas) -> Parameters {
        let mut numbers = vec![("mach", self.mach), ("aoa", self.aoa), (KELVIN, self.kelvin)];
        if self.dimension == 3 {
            numbers.extend([(DIMENSION, 3.0), (SIDESLIP, self.sideslip), (UP, self.up as f64)]);
        }
        if gas.real().is_some() || !self.is_moving() {
            numbers.extend(AMBIENT.into_iter().zip([self.thermo.density, self.thermo.pressure, self.datum]));
        }
        numbers
            .extend(self.units.iter().flat_map(|units| UNITS.into_iter().zip([units.density, units.speed])));
        match gas {
            Gas::Perfect(gamma) => numbers.push(("gamma", *gamma)),
            Gas::Real(gas) => numbers.extend(GAS_UNITS.into_iter().zip([gas.density, gas.speed])),
        }
        let recipe = gas.real().map(|gas| &gas.table.recipe);
        let species = recipe.into_iter().flat_map(|recipe| {
            recipe.moles.iter().map(|(name, moles)| (format!("{}.{name}", recipe.kind()), *moles))
        });
        numbers.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(species).collect()
    }
}

fn recipe(parameters: &Parameters) -> Recipe {
    let is_frozen = parameters.keys().any(|name| name.starts_with("frozen."));
    let species =
        |(name, &moles): (&String, &f64)| Some((&*Species::named(name.split_once('.')?.1)?.name, moles));
    Recipe { is_frozen, moles: parameters.iter().filter_map(species).collect() }
}

pub fn tabulate(recipe: &Recipe) -> Result<std::sync::Arc<Table>> {
    let fix = "leave out the rarest species, or use `frozen`";
    Table::of(recipe).ok_or_else(|| Error::new("the equilibrium of the gas cannot be found", fix))
}
