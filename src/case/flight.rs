//! Works out the freestream and the units of a flow, from whatever a case gives of them.

use super::gas::Model;
use super::medium::Medium;
use super::values::Field;
use super::{Case, boundary};
use crate::Result;
use crate::element::Point;
use crate::gas::atmosphere::{self, AIR_CONSTANT, ALTITUDES, SEA_LEVEL_KELVIN, SEA_LEVEL_PRESSURE};
use crate::gas::table::{DENSITY, KELVIN};
use crate::gas::{Gas, RealGas, Thermo};
use crate::kinetics::Chemistry;
use crate::mesh::text::significant;
use crate::physics::boundaries::{outlet, reservoir, upwind};
use crate::physics::boundary::BoundaryType;
use crate::physics::freestream::{Freestream, Units, no_mach_number};
use crate::physics::law::Parameters;
use crate::physics::laws::navier_stokes::NAVIER_STOKES;
use crate::physics::laws::reacting;
use indexmap::IndexMap;

/// Keys that say the same thing.
const RIVALS: [[&str; 2]; 6] = [
    ["mach", "freestream.velocity"],
    ["freestream.pressure", "freestream.density"],
    ["reynolds", "viscosity"],
    ["reynolds", "freestream.pressure"],
    ["reynolds", "freestream.density"],
    ["reynolds", "freestream.altitude"],
];
/// Above this stagnation temperature, in kelvin, air is far from a perfect gas.
const HOT: f64 = 2000.0;
/// At this one, and 1 atm, 2% of its particles are electrons.
const IONIZED: f64 = 10_000.0;
const GIVE_PRESSURE: &str = "add `pressure`, `density` or `altitude` under `freestream`";

/// The `freestream` block, in SI.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Given {
    pub temperature: Option<f64>,
    pub vibrational_temperature: Option<f64>,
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

impl Case {
    pub(super) fn fly(&self, top: &Field) -> Result<Flight> {
        check_rivals(top)?;
        let (given, is_stream) = (self.freestream, self.mach.or(self.freestream.velocity).is_some());
        let standard = self.standard_air(is_stream)?;
        let kelvin = given.temperature.or(standard.map(|[_, kelvin]| kelvin)).unwrap_or(SEA_LEVEL_KELVIN);
        self.check_kelvin(&["freestream", "temperature"], "the freestream", kelvin)?;
        let medium = match boundary::of_type(top, &reservoir::TOTAL_INFLOW).next().filter(|_| !is_stream) {
            Some(_) => {
                let [pressure, total_kelvin] = [reservoir::TOTAL_PRESSURE, reservoir::TOTAL_TEMPERATURE]
                    .map(|key| boundary_value(top, &reservoir::TOTAL_INFLOW, key));
                Medium::of(self, total_kelvin?.unwrap_or(kelvin), pressure?.or(given.pressure))?
            }
            None => Medium::of(self, kelvin, None)?,
        };
        let outside = match (given.pressure, given.density, standard) {
            (Some(pressure), ..) => Some(medium.at(pressure, kelvin)),
            (_, Some(density), _) => Some(medium.with_density(density, kelvin)),
            // Air without its argon cannot have both the standard's density and its pressure. Loads go with the first.
            (.., Some([pressure, _])) if is_stream => {
                Some(medium.with_density(pressure / (AIR_CONSTANT * kelvin), kelvin))
            }
            _ => standard.map(|[pressure, _]| medium.at(pressure, kelvin)),
        };
        let basis = if is_stream {
            self.stream(&medium, outside, kelvin)?
        } else {
            self.at_rest(&medium, outside, kelvin, top)?
        };
        let needs_pressure =
            self.gas.as_ref().is_some_and(|own| !matches!(own, Model::Tabulated(recipe) if recipe.is_frozen));
        if needs_pressure && !basis.is_si {
            let fix =
                format!("{GIVE_PRESSURE}, or give a reservoir its `total_pressure`; or use `gas: perfect`");
            let gas = if medium.chemistry.is_some() { "a reacting gas" } else { "a gas in equilibrium" };
            return Err(self.error_at(&["gas"], format!("{gas} needs to know its pressure"), fix));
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

    /// The pressure and the temperature at the case's altitude, unless it gives its whole state. Without a stream
    /// they are those around a nozzle, whose own gas may be any.
    fn standard_air(&self, is_stream: bool) -> Result<Option<[f64; 2]>> {
        let Given { temperature, pressure, density, altitude, .. } = self.freestream;
        let Some(altitude) = altitude.filter(|_| temperature.and(pressure.or(density)).is_none()) else {
            return Ok(None);
        };
        let (low, high) = ALTITUDES.into_inner();
        let cause = if is_stream && !self.is_air() {
            "an altitude gives the state of Earth's atmosphere, but the gas is not air".to_owned()
        } else if !ALTITUDES.contains(&altitude) {
            format!(
                "the altitude is {altitude} m, but the standard atmosphere is known from {low} to {high} m"
            )
        } else {
            return Ok(Some(atmosphere::at(altitude)));
        };
        let fix = "give the freestream's `temperature`, and its `density` or `pressure`";
        Err(self.error_at(&["freestream", "altitude"], cause, fix))
    }

    /// In Pa s. A given one holds at the freestream's temperature, or else at that of the `ambient` gas.
    fn viscosity_of(&self, medium: &Medium, state: Thermo, ambient: Thermo) -> Option<f64> {
        let kelvin = self.freestream.temperature.unwrap_or_else(|| medium.kelvin(ambient));
        let given = self.viscosity.zip(self.transport);
        let given =
            given.map(|(viscosity, law)| viscosity * law.viscosity(medium.kelvin(state) / kelvin, kelvin));
        given.or_else(|| medium.viscosity(state))
    }

    /// Why the case gets hot air, if it names no gas and is too hot for a perfect one. A Mach number and a temperature
    /// alone are a scaled flow, and no flight.
    pub(super) fn needs_hot_air(&self) -> Option<String> {
        let Flight { state, warning, .. } = &self.flight;
        let is_flight = state.contains_key("pressure") || self.freestream.velocity.is_some();
        let is_named = ["gas", "gamma", "molar_mass"].iter().any(|key| self.gives(key));
        (warning.is_some() && is_flight && !is_named).then(|| {
            format!("took `gas: equilibrium-air`, as the case names no gas and a perfect one would be above {HOT} K")
        })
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
        let value = |kind, key: &str| boundary_value(top, kind, key);
        let has = |kind| boundary::of_type(top, kind).next().is_some();
        if !has(&reservoir::TOTAL_INFLOW) {
            if !has(&upwind::PRESCRIBED)
                && top.get("initial").is_none_or(|state| state.get("pressure").is_none())
            {
                return Err(top.node.place.locate(no_mach_number()));
            }
            let ambient = outside.unwrap_or_else(|| match medium.gas {
                Gas::Perfect(_) if self.gas.is_none() => medium.gas.with_pressure(1.0, 1.0),
                _ => medium.at(SEA_LEVEL_PRESSURE, kelvin),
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
        let reynolds = |state| {
            let viscosity = self.viscosity_of(medium, state, ambient).filter(|_| is_si);
            self.reynolds.or(viscosity.map(|viscosity| units.density * units.speed * metres / viscosity))
        };
        let mut parameters = freestream.parameters(&gas);
        let vibrational = self.freestream.vibrational_temperature;
        if let Some(own) = &medium.chemistry {
            parameters.extend(reacting::parameters(
                &own.blend,
                self.metres,
                vibrational.unwrap_or(freestream.kelvin),
            ));
        }
        if self.equations == NAVIER_STOKES.name {
            if is_si && reynolds(ambient).is_none() {
                let key = if self.molar_mass.is_some() { "molar_mass" } else { "gamma" };
                let fix = "add a line such as `viscosity: 8.9e-6`, in Pa s at the freestream's temperature; \
                           or name its species, as in `gas: {frozen: {H2: 1}}`";
                return Err(self.error_at(&[key], "the gas is not air, so its viscosity is not known", fix));
            }
            parameters.extend(reynolds(ambient).map(|value| ("reynolds".into(), value)));
        }
        let known = [
            ("mach", Some(mach).filter(|&mach| mach > 0.0)),
            ("reynolds", reynolds(reported)),
            ("altitude", self.freestream.altitude),
            ("velocity", Some(speed).filter(|&speed| has_kelvin && speed > 0.0)),
            ("temperature", has_kelvin.then(|| rounded(medium.kelvin(reported)))),
            ("vibrational_temperature", vibrational),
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
        let warning = warning.or_else(|| beyond_reactions(medium.chemistry.as_ref()?, hottest));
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

/// A warning if the gas at a stagnation point is too hot for its species.
fn beyond_reactions(chemistry: &Chemistry, kelvin: f64) -> Option<String> {
    let (limit, lack) = match chemistry.blend.mechanism {
        Some(_) => {
            (chemistry.hottest(), "some of the mechanism's polynomials end, and their cp is held constant")
        }
        None => (IONIZED, "the real gas is ionized, which the reactions leave out"),
    };
    (kelvin > limit)
        .then(|| format!("the stagnation temperature is {kelvin:.0} K, and above {limit:.0} K {lack}"))
}

/// That which the first boundary of a type gives at the origin.
fn boundary_value(top: &Field, kind: &BoundaryType, key: &str) -> Result<Option<f64>> {
    let found = boundary::of_type(top, kind).find_map(|field| field.get(key));
    let value = found.map(|field| field.formula()).transpose()?.map(|formula| formula.at(Point::zeros()));
    Ok(value.filter(|value| (1e-20..1e20).contains(value)))
}

fn check_rivals(top: &Field) -> Result<()> {
    let find = |path: &str| path.split('.').try_fold(top.clone(), |field, key| field.get(key));
    RIVALS.into_iter().try_for_each(|pair| match pair.map(find) {
        [Some(first), Some(second)] => Err(second.contradicts(&first)),
        _ => Ok(()),
    })
}
