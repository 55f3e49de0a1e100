//! What a gas that reacts at finite rates adds to the equations: ∂(ρq)/∂t + ∇·(ρvq − ρD∇q) = S for each part q of its makeup.

use super::euler::Euler;
use crate::gas::Thermo;
use crate::kinetics::{Blend, Chemistry, Heat, Makeup, Mechanism};
use crate::physics::freestream::{Freestream, Units};
use crate::physics::law::{Jacobian, Law, MAX_COMPONENTS, Parameters, State};
use crate::physics::terms::{STRIP, add_strip, in_strip};
use crate::scalar::{Dual, Scalar};
use crate::{Error, Result};
use std::sync::Arc;

/// The names of the parameters. The first two go on with a species, and with a mechanism's whole text.
const MOLES: &str = "reacting.";
const MECHANISM: &str = "mechanism.";
const RATE_FACTOR: &str = "rate_factor";
const METRES: &str = "unit.length";
const VIBRATIONAL: &str = "freestream.vibrational_temperature";

#[derive(Clone, Debug, PartialEq)]
pub struct Reacting {
    pub chemistry: Arc<Chemistry>,
    units: Units,
    /// The mesh's unit of length.
    metres: f64,
    vibrational_kelvin: f64,
    /// The freestream's makeup, and its primitive variables.
    pub ambient: Makeup,
    pub offsets: Makeup,
}

/// The gas at a point. The `thermo` is in the flow's units, and the rest in SI.
pub struct Local<T> {
    pub thermo: Thermo<T>,
    pub makeup: Makeup<T>,
    pub heat: Heat<T>,
}

impl<T: Scalar> Local<T> {
    /// c² = γp/ρ and (γ − 1)/γ = R/cp.
    pub fn slopes(&self) -> [T; 2] {
        let share = self.heat.constant / self.heat.capacity;
        [self.thermo.pressure / (self.thermo.density * (-share + 1.0)), share]
    }
}

/// Those that give a law this gas. The temperature is the freestream's of vibration.
pub fn parameters(
    blend: &Blend,
    metres: f64,
    vibrational_kelvin: f64,
) -> impl Iterator<Item = (String, f64)> {
    let numbers = [(RATE_FACTOR, blend.rate_factor), (METRES, metres), (VIBRATIONAL, vibrational_kelvin)];
    (blend.moles.iter().map(|(name, moles)| (format!("{MOLES}{name}"), *moles)))
        .chain(blend.mechanism.iter().map(|own| (format!("{MECHANISM}{}", own.source), 1.0)))
        .chain(numbers.map(|(name, value)| (name.to_owned(), value)))
}

impl Reacting {
    /// `None` unless the parameters name such a gas.
    pub fn new(parameters: &Parameters, freestream: &Freestream) -> Result<Option<Reacting>> {
        let [Some(rate_factor), Some(metres), Some(vibrational_kelvin)] =
            [RATE_FACTOR, METRES, VIBRATIONAL].map(|name| parameters.get(name).copied())
        else {
            return Ok(None);
        };
        let named = |prefix| {
            parameters.iter().filter_map(move |(name, &value)| Some((name.strip_prefix(prefix)?, value)))
        };
        let mechanism =
            named(MECHANISM).next().map(|(text, _)| Mechanism::parse(text).map(Arc::new)).transpose()?;
        let moles = named(MOLES).map(|(name, moles)| (name.to_owned(), moles)).collect();
        let chemistry = Chemistry::new(Blend { mechanism, moles, rate_factor })?;
        let units = freestream
            .units
            .ok_or_else(|| Error::new("a reacting gas needs SI units", "give its pressure"))?;
        let [ambient, level] = [vibrational_kelvin, freestream.kelvin]
            .map(|kelvin| chemistry.excited(kelvin, Makeup::default()));
        let offsets = std::array::from_fn(|place| (ambient[place] - level[place]) / units.speed.powi(2));
        Ok(Some(Reacting {
            chemistry: Arc::new(chemistry),
            units,
            metres,
            vibrational_kelvin,
            ambient,
            offsets,
        }))
    }

    pub fn parameters(&self) -> impl Iterator<Item = (String, f64)> {
        parameters(&self.chemistry.blend, self.metres, self.vibrational_kelvin)
    }

    /// Those of its conserved variables.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let species = self.chemistry.tracked().map(|name| format!("gain_{name}"));
        species.chain(self.chemistry.vibration().map(|_| "vibration".into()))
    }

    /// The place of its first unknown.
    pub fn first(&self, euler: &Euler) -> usize {
        euler.last() + 1 + usize::from(euler.carried.is_some())
    }

    /// The flow's unit of energy per mass, in J/kg.
    pub fn energy_unit(&self) -> f64 {
        self.units.speed * self.units.speed
    }

    /// That of a part of the makeup.
    pub fn unit(&self, place: usize) -> f64 {
        if Some(place) == self.chemistry.vibration() { self.energy_unit() } else { 1.0 }
    }

    pub fn makeup<T: Scalar>(&self, euler: &Euler, u: &[T]) -> Makeup<T> {
        let (mut makeup, volume) = ([T::zero(); _], u[0].recip());
        for (place, &own) in u[self.first(euler)..][..self.chemistry.unknowns()].iter().enumerate() {
            makeup[place] = own * volume * self.unit(place);
        }
        makeup
    }

    #[inline(never)]
    pub fn local<T: Scalar, const W: usize>(&self, euler: &Euler, u: &[T; W]) -> Local<T> {
        let (makeup, volume) = (self.makeup(euler, u), u[0].recip());
        let enthalpy = u[euler.last()] - euler.momentum_square(u) * volume * 0.5;
        let heat = self.chemistry.heat(enthalpy * volume * self.energy_unit(), &makeup);
        let pressure = u[0] * heat.constant * heat.kelvin / self.energy_unit();
        Local { thermo: Thermo { density: u[0], pressure, enthalpy }, makeup, heat }
    }

    /// From ρ, p and v.
    pub fn unknowns<T: Scalar>(
        &self,
        euler: &Euler,
        [density, pressure]: [T; 2],
        v: [T; 3],
        makeup: &Makeup<T>,
    ) -> State<T> {
        let kelvin = pressure * self.energy_unit() / (density * self.chemistry.constant(makeup));
        let enthalpy = density * self.chemistry.enthalpy(kelvin, makeup) / self.energy_unit();
        let mut u = euler.flow_unknowns(Thermo { density, pressure, enthalpy }, v);
        for place in 0..self.chemistry.unknowns() {
            u[self.first(euler) + place] = density * makeup[place] / self.unit(place);
        }
        u
    }

    /// p/ρ
    pub fn pressure_ratio<T: Scalar>(&self, kelvin: f64, makeup: &Makeup<T>) -> T {
        self.chemistry.constant(makeup) * (kelvin / self.energy_unit())
    }

    /// The primitive variables are the q, and e_v's excess over that at T. This is their makeup at some p/ρ.
    pub fn with_offsets(&self, ratio: f64, offsets: &Makeup) -> Makeup {
        let mut makeup = self.chemistry.excited(ratio / self.pressure_ratio(1.0, offsets), *offsets);
        self.chemistry
            .vibration()
            .into_iter()
            .for_each(|place| makeup[place] += offsets[place] * self.energy_unit());
        makeup
    }

    pub fn offsets_of(&self, local: &Local<f64>) -> Makeup {
        let (mut offsets, level) = (local.makeup, self.chemistry.excited(local.heat.kelvin, local.makeup));
        self.chemistry
            .vibration()
            .into_iter()
            .for_each(|place| offsets[place] = (offsets[place] - level[place]) / self.energy_unit());
        offsets
    }

    /// The gas of a reservoir at this pressure.
    pub fn at_rest(&self, euler: &Euler, pressure: f64, kelvin: f64) -> State {
        let makeup = self.chemistry.at_rest(pressure * self.units.pressure(), kelvin);
        self.unknowns(euler, [pressure / self.pressure_ratio(kelvin, &makeup), pressure], [0.0; 3], &makeup)
    }

    /// ρ and p at the same makeup and entropy, and an enthalpy that is higher by `rise`.
    pub fn isentrope<T: Scalar>(&self, from: &Local<T>, rise: T) -> [T; 2] {
        let enthalpy = (from.thermo.specific_enthalpy() + rise) * self.energy_unit();
        let kelvins = [from.heat.kelvin, self.chemistry.heat(enthalpy, &from.makeup).kelvin];
        let compression = self.chemistry.compression(kelvins, &from.makeup);
        [
            from.thermo.density * compression * kelvins[0] / kelvins[1].abs(),
            from.thermo.pressure * compression,
        ]
    }

    /// S. The `delay` keeps the gas from reacting inside a shock that the artificial viscosity has widened.
    pub fn sources<T: Scalar>(&self, euler: &Euler, u: &State<T>, delay: f64) -> State<T> {
        let (Local { makeup, heat, .. }, second) = (self.local(euler, u), self.metres / self.units.speed);
        let own = self.chemistry.sources(u[0] * self.units.density, heat.kelvin, &makeup, delay * second);
        let mut sources = [T::zero(); _];
        for place in 0..self.chemistry.unknowns() {
            sources[self.first(euler) + place] =
                own[place] * (second / (self.units.density * self.unit(place)));
        }
        sources
    }

    /// [`Chemistry::branching`], in the flow's units.
    pub fn branching(&self, euler: &Euler, u: &State) -> f64 {
        let gas = euler.thermo(u);
        let rate = self.chemistry.branching(
            gas.pressure.abs() * self.units.pressure(),
            gas.specific_enthalpy() * self.energy_unit(),
        );
        rate * self.metres / self.units.speed
    }

    /// The rate at which the reactions would expand the gas at a constant pressure.
    pub fn thermicity(&self, euler: &Euler, u: &State) -> f64 {
        let sources = self.sources(euler, u, 0.0);
        let pressure = self
            .local::<_, MAX_COMPONENTS>(euler, &std::array::from_fn(|a| Dual::new(u[a], sources[a])))
            .thermo
            .pressure;
        pressure.eps / pressure.re.abs()
    }

    pub fn add_source_jacobian(&self, euler: &Euler, u: &State, delay: f64, factor: f64, sum: &mut Jacobian) {
        let count = euler.components();
        for start in (0..count).step_by(STRIP) {
            add_strip(
                &self.sources(euler, &in_strip(u, [0, count], start), delay)[..count],
                start,
                factor,
                sum,
            );
        }
    }
}
