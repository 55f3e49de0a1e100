//! Works out the freestream and the units of a flow, from whatever a case gives of them.

use super::values::Field;
use super::{Case, boundary};
use crate::Result;
use crate::element::Point;
use crate::gas::atmosphere::{self, AIR_CONSTANT, SEA_LEVEL_KELVIN, SEA_LEVEL_PRESSURE};
use crate::gas::species::GAS_CONSTANT;
use crate::gas::table::{DENSITY, KELVIN};
use crate::gas::transport::air_viscosity;
use crate::gas::{Gas, RealGas, Thermo};
use crate::mesh::text::significant;
use crate::physics::boundaries::{outlet, reservoir, upwind};
use crate::physics::freestream::{Freestream, Units, no_mach_number, tabulate};
use crate::physics::law::Parameters;
use crate::physics::laws::navier_stokes::NAVIER_STOKES;
use indexmap::IndexMap;

/// Keys that say the same thing.
const RIVALS: [[&str; 2]; 8] = [
    ["mach", "freestream.velocity"],
    ["freestream.pressure", "freestream.density"],
    ["freestream.altitude", "freestream.pressure"],
    ["freestream.altitude", "freestream.density"],
    ["freestream.altitude", "freestream.temperature"],
    ["reynolds", "freestream.pressure"],
    ["reynolds", "freestream.density"],
    ["reynolds", "freestream.altitude"],
];
/// Above this stagnation temperature, in kelvin, air is far from a perfect gas.
const HOT: f64 = 2000.0;
const GIVE_PRESSURE: &str = "add `pressure`, `density` or `altitude` under `freestream`";

/// The `freestream` block, in SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Given {
    pub temperature: Option<f64>,
    pub pressure: Option<f64>,
    pub density: Option<f64>,
    pub altitude: Option<f64>,
    pub velocity: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flight {
    /// Those of the law that depend on the gas and its state.
    pub parameters: Parameters,
    /// What is known of the state that scales the flow, in SI.
    pub state: IndexMap<&'static str, f64>,
    pub warning: Option<String>,
}

/// A case's gas in SI.
struct Medium {
    gas: Gas,
    /// The gas's own unit of temperature in one kelvin.
    per_kelvin: f64,
}

/// The states in SI from which the flow takes its units.
struct Basis {
    mach: f64,
    ambient: Thermo,
    /// The state that is reported: the ambient one, or a reservoir's.
    reported: Thermo,
    datum: f64,
    units: Units,
    /// Whether the units are the true ones, and not stand-ins.
    is_si: bool,
}

impl Medium {
    fn of(case: &Case) -> Result<Self> {
        let Some(recipe) = &case.gas else {
            let per_kelvin = case.molar_mass.map_or(AIR_CONSTANT, |grams| 1e3 * GAS_CONSTANT / grams);
            return Ok(Medium { gas: Gas::Perfect(case.gamma.unwrap_or_default()), per_kelvin });
        };
        let table = tabulate(recipe).map_err(|error| case.error_at(&["gas"], error.cause, error.fix))?;
        Ok(Medium { gas: Gas::Real(RealGas { table, density: 1.0, speed: 1.0 }), per_kelvin: 1.0 })
    }

    fn at(&self, pressure: f64, kelvin: f64) -> Thermo {
        self.gas.with_temperature(pressure, self.per_kelvin * kelvin)
    }

    fn kelvin(&self, state: Thermo) -> f64 {
        self.gas.temperature(state) / self.per_kelvin
    }

    fn viscosity(&self, state: Thermo) -> f64 {
        let own = self.gas.transport(state.density, state.specific_enthalpy());
        own.map_or_else(|| air_viscosity(self.kelvin(state)), |[viscosity, _]| viscosity)
    }

    /// At the pitot pressure, which is about p + ρU².
    fn stagnation_kelvin(&self, stream: Thermo, speed: f64) -> f64 {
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

impl Case {
    pub(super) fn fly(&self, top: &Field) -> Result<Flight> {
        check_rivals(top)?;
        let (medium, given) = (Medium::of(self)?, self.freestream);
        let standard = given.altitude.map(atmosphere::at);
        let kelvin = given.temperature.or(standard.map(|[_, kelvin]| kelvin)).unwrap_or(SEA_LEVEL_KELVIN);
        self.check_kelvin(&["freestream", "temperature"], "the freestream", kelvin)?;
        let outside = match given.pressure.or(standard.map(|[pressure, _]| pressure)) {
            Some(pressure) => Some(medium.at(pressure, kelvin)),
            None => {
                given.density.map(|density| medium.gas.at_temperature(density, medium.per_kelvin * kelvin))
            }
        };
        let basis = if self.mach.or(given.velocity).is_some() {
            self.stream(&medium, outside, kelvin)?
        } else {
            self.at_rest(&medium, outside, kelvin, top)?
        };
        let needs_pressure = self.gas.as_ref().is_some_and(|recipe| !recipe.is_frozen);
        if needs_pressure && !basis.is_si {
            let fix = format!("{GIVE_PRESSURE}, or give a reservoir its `total_pressure`");
            return Err(self.error_at(&["gas"], "a gas in equilibrium needs to know its pressure", fix));
        }
        if self.reynolds.is_some() && basis.is_si {
            let cause = "`reynolds` contradicts the values in SI, from which the Reynolds number follows";
            return Err(self.error_at(&["reynolds"], cause, "write `equations: navier-stokes` in its place"));
        }
        if needs_pressure && !DENSITY.contains(&basis.reported.density) {
            let cause = format!("the gas has a density of {:.1e} kg/m³", basis.reported.density);
            let fix = format!(
                "keep it from {:e} to {:e} kg/m³, and check the units",
                DENSITY.start(),
                DENSITY.end()
            );
            return Err(self.error_at(&["freestream"], cause, fix));
        }
        self.scaled(&medium, &basis)
    }

    fn stream(&self, medium: &Medium, outside: Option<Thermo>, kelvin: f64) -> Result<Basis> {
        let ambient = outside.unwrap_or_else(|| medium.at(SEA_LEVEL_PRESSURE, kelvin));
        let sound = medium.gas.sound_speed(ambient);
        let mach = self.freestream.velocity.map(|speed| speed / sound).or(self.mach).unwrap_or_default();
        if !(1e-3..=1e3).contains(&mach) {
            let cause = format!("`freestream.velocity` gives a Mach number of {mach:.1e}");
            return Err(self.error_at(
                &["freestream", "velocity"],
                cause,
                "keep it from 0.001 to 1000, and check the units",
            ));
        }
        let units =
            Units { density: ambient.density, speed: self.freestream.velocity.unwrap_or(mach * sound) };
        Ok(Basis {
            mach,
            ambient,
            reported: ambient,
            datum: ambient.pressure,
            units,
            is_si: outside.is_some(),
        })
    }

    /// A reservoir has a density and a speed of sound of 1. Without one, the flow keeps the units that it is given in.
    fn at_rest(&self, medium: &Medium, outside: Option<Thermo>, kelvin: f64, top: &Field) -> Result<Basis> {
        let value = |kind, key: &str| -> Result<Option<f64>> {
            let found = boundary::of_type(top, kind).find_map(|field| field.get(key));
            let value =
                found.map(|field| field.formula()).transpose()?.map(|formula| formula.at(Point::zeros()));
            Ok(value.filter(|value| (1e-20..1e20).contains(value)))
        };
        let has = |kind| boundary::of_type(top, kind).next().is_some();
        if !has(&reservoir::TOTAL_INFLOW) {
            if !has(&upwind::PRESCRIBED)
                && top.get("initial").is_none_or(|state| state.get("pressure").is_none())
            {
                return Err(top.node.place.locate(no_mach_number()));
            }
            let ambient = outside.unwrap_or_else(|| match medium.gas {
                Gas::Perfect(_) => medium.gas.with_pressure(1.0, 1.0),
                Gas::Real(_) => medium.at(SEA_LEVEL_PRESSURE, kelvin),
            });
            let (datum, is_si) =
                (outside.map_or(0.0, |state| state.pressure), outside.is_some() || self.gas.is_some());
            return Ok(Basis {
                mach: 0.0,
                ambient,
                reported: ambient,
                datum,
                units: Units { density: 1.0, speed: 1.0 },
                is_si,
            });
        }
        let pressure = value(&reservoir::TOTAL_INFLOW, reservoir::TOTAL_PRESSURE)?
            .or(outside.map(|state| state.pressure));
        let total_kelvin = value(&reservoir::TOTAL_INFLOW, reservoir::TOTAL_TEMPERATURE)?.unwrap_or(kelvin);
        self.check_kelvin(&["boundaries"], "the reservoir", total_kelvin)?;
        let total = medium.at(pressure.unwrap_or(SEA_LEVEL_PRESSURE), total_kelvin);
        let ratio = value(&outlet::PRESSURE_OUTLET, outlet::PRESSURE_RATIO)?;
        let back =
            value(&outlet::PRESSURE_OUTLET, outlet::PRESSURE)?.or(ratio.map(|ratio| ratio * total.pressure));
        Ok(Basis {
            mach: 0.0,
            ambient: outside.unwrap_or(total),
            reported: total,
            datum: outside.map(|state| state.pressure).or(back).unwrap_or(0.0),
            units: Units { density: total.density, speed: medium.gas.sound_speed(total) },
            is_si: pressure.is_some(),
        })
    }

    fn scaled(&self, medium: &Medium, basis: &Basis) -> Result<Flight> {
        let &Basis { mach, ambient, reported, units, is_si, .. } = basis;
        let gas = match &medium.gas {
            Gas::Real(gas) => {
                Gas::Real(RealGas { density: units.density, speed: units.speed, ..gas.clone() })
            }
            perfect => perfect.clone(),
        };
        let has_kelvin = is_si || self.freestream.temperature.or(self.freestream.velocity).is_some();
        let rounded = |kelvin: f64| significant(kelvin, 9).parse().unwrap_or(kelvin);
        let freestream = Freestream {
            mach,
            aoa: self.aoa.unwrap_or_default(),
            sideslip: 0.0,
            up: 1,
            dimension: 2,
            thermo: gas.with_pressure(ambient.density / units.density, ambient.pressure / units.pressure()),
            kelvin: rounded(medium.kelvin(ambient)),
            datum: basis.datum / units.pressure(),
            units: is_si.then_some(units),
        };
        let speed = units.speed * f64::from(mach > 0.0);
        let (metres, hottest) =
            (self.reference().length * self.metres, medium.stagnation_kelvin(reported, speed));
        self.check_kelvin(&["freestream"], "the gas at a stagnation point", hottest)?;
        let reynolds = |state| units.density * units.speed * metres / medium.viscosity(state);
        let mut parameters = freestream.parameters(&gas);
        if self.equations == NAVIER_STOKES.name {
            parameters.extend(
                self.reynolds.or(is_si.then(|| reynolds(ambient))).map(|value| ("reynolds".into(), value)),
            );
        }
        let known = [
            ("mach", Some(mach).filter(|&mach| mach > 0.0)),
            ("reynolds", self.reynolds.or(is_si.then(|| reynolds(reported)))),
            ("altitude", self.freestream.altitude),
            ("velocity", Some(speed).filter(|&speed| has_kelvin && speed > 0.0)),
            ("temperature", has_kelvin.then(|| rounded(medium.kelvin(reported)))),
            ("pressure", is_si.then_some(reported.pressure)),
            ("density", is_si.then_some(reported.density)),
            ("sound_speed", has_kelvin.then(|| medium.gas.sound_speed(reported))),
            ("dynamic_pressure", Some(0.5 * units.pressure()).filter(|_| is_si && mach > 0.0)),
            ("stagnation_temperature", Some(hottest).filter(|_| has_kelvin && mach > 0.0)),
        ];
        let warning = (has_kelvin && self.gas.is_none() && hottest > HOT).then(|| {
            format!(
                "the stagnation temperature is {hottest:.0} K, and above {HOT:.0} K a perfect gas is much too hot; \
                 try `gas: equilibrium-air`, or a mixture"
            )
        });
        let state = known.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
        Ok(Flight { parameters, state, warning })
    }

    /// A real gas is known only in the range of its table.
    pub(super) fn check_kelvin(&self, keys: &[&str], subject: &str, kelvin: f64) -> Result<()> {
        if self.gas.is_none() || KELVIN.contains(&kelvin.round()) {
            return Ok(());
        }
        let (low, high) = KELVIN.into_inner();
        let cause =
            format!("{subject} has a temperature of {} K, out of the gas's range", significant(kelvin, 4));
        Err(self.error_at(
            keys,
            cause,
            format!("keep it from {low} to {high} K, and check the units; or use `gas: perfect`"),
        ))
    }
}

fn check_rivals(top: &Field) -> Result<()> {
    let find = |path: &str| path.split('.').try_fold(top.clone(), |field, key| field.get(key));
    RIVALS.into_iter().try_for_each(|pair| match pair.map(find) {
        [Some(first), Some(second)] => Err(second.contradicts(&first)),
        _ => Ok(()),
    })
}
