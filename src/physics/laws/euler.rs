//! The Euler equations. The unknowns are ρ, ρv and an energy variable.

use super::reacting::Reacting;
use crate::element::Point;
use crate::gas::{Gas, Thermo};
use crate::physics::freestream::Freestream;
use crate::physics::law::{Diffused, Formulas, IfAbsent, Inflow, Key, Law, LawType, Parameters};
use crate::physics::law::{MAX_COMPONENTS, Measure, NARROW, Scales, Source, State, Values, padded};
use crate::scalar::{Dual, Scalar};
use crate::units::Dimension;
use std::sync::Arc;

/// The weight of v·∇p/ρc² in the compression, and the least c²/v² that it is taken at.
const PRESSURE_SHARE: f64 = 0.25;
const COLDEST: f64 = 0.03;
/// The compression of a steady flame over its thermicity, (1 + M²/3)/(M² − 1) × ¾, is below this from Mach 1.3 up.
const HEATING: f64 = 2.0;
/// The most that τ is over a free stream's speed. At the speed of sound it would damp a slow flow's vorticity.
pub const MOST_TAU: f64 = 4.0;

pub static EULER: LawType = LawType {
    name: "euler",
    parameters: &["mach", "aoa", "sideslip", "gas", "gamma", "molar_mass", "freestream"],
    primitives: &[
        Key::positive("density", Measure::Scaled(Dimension::Density), IfAbsent::Refuse("1")),
        Key::signed("velocity", 3, Measure::Scaled(Dimension::Speed), IfAbsent::Refuse("[1, 0]")),
        Key::positive("pressure", Measure::Scaled(Dimension::Pressure), IfAbsent::Refuse("0.18")),
    ],
    conserved: &["mass", "momentum_x", "momentum_y", "momentum_z", "energy"],
    fields: &[
        ("density", 1),
        ("pressure", 1),
        ("mach", 1),
        ("velocity", 3),
        ("enthalpy", 1),
        ("temperature", 1),
    ],
    shown: ("mach", "Mach number"),
    level: "pressure",
    new: |parameters| Ok(Arc::new(Euler::new(parameters)?)),
};

#[derive(Clone, Debug, PartialEq)]
pub struct Euler {
    pub gas: Gas,
    pub freestream: Freestream,
    pub energy: EnergyVariable,
    /// The freestream's value of a scalar q that another law has the gas carry. Its unknown ρq follows the energy variable,
    /// and its primitive variable is its excess over this value.
    pub carried: Option<f64>,
    /// Its unknowns come last. The `gas` is then the perfect one that the freestream is, if nothing in it changes.
    pub reacting: Option<Reacting>,
}

/// The unknown after the momentum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EnergyVariable {
    /// ρE
    Energy,
    /// ρH
    Enthalpy,
    /// None: where all inflow has this H, ρH = Hρ solves the discrete energy equation exactly.
    UniformEnthalpy(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GasState {
    pub density: f64,
    pub velocity: Point,
    pub pressure: f64,
    pub mach: f64,
}

impl Euler {
    pub(super) fn new(parameters: &Parameters) -> crate::Result<Self> {
        let value = |name: &str| parameters.get(name).copied();
        let (freestream, gas) = Freestream::with_gas(parameters)?;
        let energy = match (value("uniform_enthalpy"), value("solves_for_energy")) {
            (Some(enthalpy), _) => EnergyVariable::UniformEnthalpy(enthalpy),
            (None, Some(_)) => EnergyVariable::Energy,
            (None, None) => EnergyVariable::Enthalpy,
        };
        Ok(Euler {
            gas,
            freestream,
            energy,
            carried: None,
            reacting: Reacting::new(parameters, &freestream)?,
        })
    }

    /// What a unit of mass carries, if anything.
    pub fn carried_by(&self, u: &State) -> Option<f64> {
        self.carried.map(|_| u[self.last() + 1] / u[0])
    }

    /// The state with no less of the carried scalar than `times` the freestream's.
    pub fn carrying_at_least(&self, mut u: State, times: f64) -> State {
        if let Some(value) = self.carried {
            u[self.last() + 1] = u[self.last() + 1].max(u[0] * value * times);
        }
        u
    }

    /// The freestream's density and pressure.
    pub fn ambient(&self) -> Thermo {
        self.freestream.thermo
    }

    /// The freestream, as a boundary lets it in.
    pub fn inflow(&self) -> Inflow {
        let (ambient, velocity) =
            (self.ambient(), self.freestream.velocity() * f64::from(self.freestream.is_moving()));
        let mut primitives = padded(&[ambient.density, velocity.x, velocity.y, velocity.z, ambient.pressure]);
        self.reacting.iter().for_each(|reacting| primitives[NARROW..].copy_from_slice(&reacting.offsets));
        Inflow { primitives, source: Source::Freestream }
    }

    /// The power of a speed that an unknown goes with, over the density.
    pub fn speed_power(&self, unknown: usize) -> i32 {
        let vibration =
            self.reacting.as_ref().and_then(|own| Some(own.first(self) + own.chemistry.vibration()?));
        match unknown {
            _ if unknown == self.last() || Some(unknown) == vibration => 2,
            _ => i32::from(unknown > 0 && unknown <= self.last() + usize::from(self.carried.is_some())),
        }
    }

    /// The place of the energy variable among the unknowns.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.freestream.dimension + 1
    }

    /// ρv, or the same components of any state.
    pub fn momentum(&self, u: &State) -> Point {
        Point::new(u[1], u[2], if self.last() == 4 { u[3] } else { 0.0 })
    }

    /// ρv·n
    #[inline(always)]
    pub fn mass_flux<T: Scalar, const W: usize>(&self, u: &[T; W], n: Point) -> T {
        let in_plane = u[1] * n.x + u[2] * n.y;
        if self.last() == 4 { in_plane + u[3] * n.z } else { in_plane }
    }

    /// |ρv|²
    #[inline(always)]
    pub fn momentum_square<T: Scalar, const W: usize>(&self, u: &[T; W]) -> T {
        let in_plane = u[1] * u[1] + u[2] * u[2];
        if self.last() == 4 { in_plane + u[3] * u[3] } else { in_plane }
    }

    /// A state from its parts for the mass, the momentum along each axis, and the energy.
    #[inline(always)]
    pub fn compose<T: Scalar>(&self, mass: T, momentum: impl Fn(usize) -> T, energy: T) -> State<T> {
        match self.last() {
            4 => padded(&[mass, momentum(0), momentum(1), momentum(2), energy]),
            _ => padded(&[mass, momentum(0), momentum(1), energy]),
        }
    }

    #[inline(always)]
    pub fn thermo<T: Scalar, const W: usize>(&self, u: &[T; W]) -> Thermo<T> {
        if W > NARROW
            && let Some(reacting) = &self.reacting
        {
            return reacting.local(self, u).thermo;
        }
        let kinetic = self.momentum_square(u) * u[0].recip() * 0.5;
        let last = if self.last() == 4 { u[4] } else { u[3] };
        match self.energy {
            EnergyVariable::Energy => self.gas.with_energy(u[0], last - kinetic),
            EnergyVariable::Enthalpy => self.gas.with_enthalpy(u[0], last - kinetic),
            EnergyVariable::UniformEnthalpy(enthalpy) => {
                self.gas.with_enthalpy(u[0], u[0] * enthalpy - kinetic)
            }
        }
    }

    /// c², and ∂p/∂(ρh) at a constant density. Nothing in a reacting gas has the time to follow a sound wave.
    pub fn slopes<T: Scalar, const W: usize>(&self, u: &[T; W]) -> [T; 2] {
        if W > NARROW
            && let Some(reacting) = &self.reacting
        {
            return reacting.local(self, u).slopes();
        }
        self.gas.slopes(self.thermo(u))
    }

    /// It is kept real and positive, so that an unphysical iterate can still be shown.
    pub fn sound_speed<T: Scalar, const W: usize>(&self, u: &[T; W]) -> T {
        (self.slopes(u)[0].abs() + 1e-30).sqrt()
    }

    pub fn kelvin<T: Scalar>(&self, u: &State<T>) -> T {
        match &self.reacting {
            Some(reacting) => reacting.local(self, u).heat.kelvin,
            None => self.gas.temperature(self.thermo(u)) / self.per_kelvin(),
        }
    }

    /// Those of a real gas.
    pub fn species(&self) -> Vec<&str> {
        match &self.reacting {
            Some(reacting) => reacting.chemistry.species().iter().map(|own| own.name.as_str()).collect(),
            None => self.gas.species().to_vec(),
        }
    }

    pub fn mole_fractions(&self, u: &State) -> Vec<f64> {
        match &self.reacting {
            Some(reacting) => reacting.chemistry.mole_fractions(&reacting.makeup(self, u)),
            None => self.gas.mole_fractions(self.thermo(u)),
        }
    }

    /// T_v/T∞, if the gas has two temperatures.
    pub fn vibrational_temperature<T: Scalar>(&self, u: &State<T>) -> Option<T> {
        let reacting = self.reacting.as_ref()?;
        Some(reacting.chemistry.vibrational_kelvin(&reacting.makeup(self, u))? / self.freestream.kelvin)
    }

    /// The unknowns of the freestream's gas at this velocity. A uniform enthalpy overrides the pressure.
    pub fn unknowns<T: Scalar>(&self, thermo: Thermo<T>, v: [T; 3]) -> State<T> {
        match &self.reacting {
            Some(reacting) => {
                reacting.unknowns(self, [thermo.density, thermo.pressure], v, &reacting.ambient.map(T::from))
            }
            None => self.flow_unknowns(thermo, v),
        }
    }

    /// Those that a reacting gas does not add.
    pub(super) fn flow_unknowns<T: Scalar>(&self, thermo: Thermo<T>, v: [T; 3]) -> State<T> {
        let total = thermo.enthalpy + thermo.density * (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]) * 0.5;
        let last = match self.energy {
            EnergyVariable::Energy => total - thermo.pressure,
            EnergyVariable::Enthalpy => total,
            EnergyVariable::UniformEnthalpy(_) => T::zero(),
        };
        let mut u = self.compose(thermo.density, |axis| thermo.density * v[axis], last);
        self.carried.into_iter().for_each(|value| u[self.last() + 1] = thermo.density * value);
        u
    }

    #[inline]
    pub fn gas_state(&self, u: &State) -> GasState {
        let (thermo, velocity) = (self.thermo(u), self.momentum(u) / u[0]);
        let mach = velocity.norm()
            / if self.reacting.is_some() { self.sound_speed(u) } else { self.gas.sound_speed(thermo) };
        GasState { density: thermo.density, velocity, pressure: thermo.pressure, mach }
    }

    /// The pressure of the gas, brought to rest without loss.
    pub fn total_pressure<T: Scalar>(&self, u: &State<T>) -> T {
        let rise = self.momentum_square(u) / (u[0] * u[0]) * 0.5;
        match &self.reacting {
            Some(reacting) => reacting.isentrope(&reacting.local(self, u), rise)[1],
            None => self.gas.isentrope(self.thermo(u), rise).pressure,
        }
    }

    /// How the freestream's unknowns change with a small velocity that leaves its entropy and total enthalpy alone.
    pub fn disturbance(&self, velocity: Point) -> State {
        let wind = self.freestream.velocity();
        let thermo = self.gas.isentrope(self.ambient().cast(), Dual::new(0.0, -wind.dot(&velocity)));
        self.unknowns(thermo, [0, 1, 2].map(|axis| Dual::new(wind[axis], velocity[axis])))
            .map(|part| part.eps)
    }

    /// T/T∞
    pub fn temperature(&self, u: &State) -> f64 {
        self.kelvin(u) / self.freestream.kelvin
    }

    /// The gas's own unit of temperature in one kelvin.
    pub fn per_kelvin(&self) -> f64 {
        self.gas.temperature(self.ambient()) / self.freestream.kelvin
    }

    pub fn pressure_coefficient(&self, pressure: f64) -> f64 {
        2.0 * (pressure - self.freestream.datum)
    }

    /// H = h + |v|²/2
    pub fn total_enthalpy(&self, primitives @ &[density, vx, vy, vz, pressure, ..]: &State) -> f64 {
        if self.reacting.is_some() {
            return self.state(primitives)[self.last()] / density;
        }
        self.gas.with_pressure(density, pressure).specific_enthalpy() + 0.5 * (vx * vx + vy * vy + vz * vz)
    }

    /// The acoustic eigenvalues are `middle ± spread`: vₙ ± c for ρE, and otherwise
    /// (1 − g/2) vₙ ± √(g²vₙ²/4 + (1 − g) c²) with g = ∂p/∂(ρh). Both change sign where |vₙ| = c.
    pub fn acoustic_speeds<T: Scalar>(&self, u: &State<T>, n: Point) -> (T, T) {
        let (speed, [square, slope]) = (self.mass_flux(u, n) / u[0], self.slopes(u));
        let g = if self.energy == EnergyVariable::Energy { T::zero() } else { slope };
        let shift = speed * g * 0.5;
        (speed - shift, (shift * shift + (square.abs() + 1e-30) * (T::one() - g)).sqrt())
    }
}

impl Formulas for Euler {
    const MAY_REACT: bool = true;

    #[inline(always)]
    fn flux_of<T: Scalar, const D: usize, const W: usize>(&self, u: &[T; W], n: Point) -> [T; W] {
        let mass = self.mass_flux(u, n);
        let (speed, pressure) = (mass * u[0].recip(), self.thermo(u).pressure);
        let enthalpy = if self.energy == EnergyVariable::Energy { u[D + 1] + pressure } else { u[D + 1] };
        let (along, energy) = (|axis: usize| u[1 + axis] * speed + pressure * n[axis], enthalpy * speed);
        let mut flux = [T::zero(); W];
        (flux[0], flux[D + 1]) = (mass, energy);
        for axis in 0..D {
            flux[1 + axis] = along(axis);
        }
        if self.carried.is_some() {
            flux[D + 2] = u[D + 2] * speed;
        }
        if W > NARROW && self.reacting.is_some() {
            (D + 2..self.components()).for_each(|a| flux[a] = u[a] * speed);
        }
        flux
    }

    /// −p + ε ρv_y / y, in the radial momentum.
    #[inline(always)]
    fn hoop_terms_of<T: Scalar, const W: usize>(&self, u: &[T; W], viscosity_over_radius: f64) -> [T; W] {
        let mut terms = [T::zero(); _];
        terms[2] = u[2] * viscosity_over_radius - self.thermo(u).pressure;
        terms
    }

    fn level_of<T: Scalar>(&self, u: &State<T>) -> T {
        self.thermo(u).pressure
    }

    /// ρ, ρv and ρE.
    fn conserved_of<T: Scalar, const W: usize>(&self, u: &[T; W]) -> [T; W] {
        let mut conserved = *u;
        if self.energy != EnergyVariable::Energy {
            conserved[self.last()] = self.thermo(u).energy() + self.momentum_square(u) * u[0].recip() * 0.5;
        }
        conserved
    }
}

impl Law for Euler {
    fn kind(&self) -> &'static LawType {
        &EULER
    }

    fn parameters(&self) -> Parameters {
        let form = match self.energy {
            EnergyVariable::Energy => Some(("solves_for_energy", 1.0)),
            EnergyVariable::Enthalpy => None,
            EnergyVariable::UniformEnthalpy(enthalpy) => Some(("uniform_enthalpy", enthalpy)),
        };
        self.freestream
            .parameters(&self.gas)
            .into_iter()
            .chain(form.map(|(name, value)| (name.to_owned(), value)))
            .chain(self.reacting.iter().flat_map(Reacting::parameters))
            .collect()
    }

    fn dimension(&self) -> usize {
        self.freestream.dimension
    }

    fn components(&self) -> usize {
        let reacting = self.reacting.as_ref().map_or(0, |own| own.chemistry.unknowns());
        self.last()
            + usize::from(!matches!(self.energy, EnergyVariable::UniformEnthalpy(_)))
            + usize::from(self.carried.is_some())
            + reacting
    }

    fn wave_speeds(&self, u: &State, n: Point) -> Vec<f64> {
        let (middle, spread) = self.acoustic_speeds(u, n);
        vec![middle - spread, self.mass_flux(u, n) / u[0], middle + spread]
    }

    /// A blend of −∇·v and v·∇p/ρc². They are equal in smooth flow, and the second is 0 in a slip line.
    fn compression(&self, u: &State, gradient: &State<Point>, curvature: f64) -> f64 {
        let velocity = self.momentum(u) / u[0];
        let by_volume = (velocity.dot(&gradient[0]) - gradient[1].x - gradient[2].y - gradient[3].z) / u[0]
            - velocity.y * curvature;
        let moving = |a: usize| Dual::new(u[a], velocity.dot(&gradient[a]));
        let moving = match self.reacting {
            Some(_) => self.thermo::<_, MAX_COMPONENTS>(&std::array::from_fn(moving)),
            None => self.thermo::<_, NARROW>(&std::array::from_fn(moving)),
        };
        let stiffness = u[0] * (self.sound_speed(u).powi(2) + COLDEST * velocity.norm_squared());
        let compression =
            PRESSURE_SHARE * moving.pressure.eps / stiffness + (1.0 - PRESSURE_SHARE) * by_volume;
        // Heat that is added to a supersonic stream compresses it too, but smoothly.
        let burning = self.reacting.as_ref().filter(|own| own.chemistry.can_ignite());
        compression - burning.map_or(0.0, |own| HEATING * own.thermicity(self, u).max(0.0))
    }

    fn state(&self, &[density, vx, vy, vz, pressure, excess, ref offsets @ ..]: &State) -> State {
        let mut u = match &self.reacting {
            Some(own) => own.unknowns(
                self,
                [density, pressure],
                [vx, vy, vz],
                &own.with_offsets(pressure / density, offsets),
            ),
            None => self.flow_unknowns(self.gas.with_pressure(density, pressure), [vx, vy, vz]),
        };
        u[self.last() + 1] += self.carried.map_or(0.0, |_| density * excess);
        u
    }

    fn primitives(&self, u: &State) -> State {
        let velocity = self.momentum(u) / u[0];
        let excess = self.carried.map_or(0.0, |value| u[self.last() + 1] / u[0] - value);
        let mut primitives = padded(&[u[0], velocity.x, velocity.y, velocity.z, self.level_of(u), excess]);
        self.reacting
            .iter()
            .for_each(|own| primitives[NARROW..].copy_from_slice(&own.offsets_of(&own.local(self, u))));
        primitives
    }

    fn values(&self, u: &State) -> Values {
        let GasState { density, velocity, pressure, mach } = self.gas_state(u);
        let enthalpy = self.thermo(u).specific_enthalpy() + 0.5 * velocity.norm_squared();
        [density, pressure, mach, velocity.x, velocity.y, velocity.z, enthalpy, self.temperature(u), 0.0]
    }

    fn gas_flow(&self) -> Option<&Euler> {
        Some(self)
    }

    /// The total enthalpy does not stay uniform.
    fn in_time(&self) -> Option<Arc<dyn Law>> {
        (self.components() == self.last())
            .then(|| Arc::new(Euler { energy: EnergyVariable::Enthalpy, ..self.clone() }) as _)
    }

    fn scales(&self, inflows: &[Inflow], diffused: Diffused) -> Scales {
        let from = |source: Source| -> Vec<State> {
            inflows.iter().filter(|inflow| inflow.source == source).map(|inflow| inflow.primitives).collect()
        };
        let [free, given, reservoirs] = [Source::Freestream, Source::Stream, Source::Reservoir].map(from);
        let guess = [&free, &given, &reservoirs].into_iter().find_map(|states| states.get(states.len() / 2));
        let guess = guess.copied().unwrap_or(self.inflow().primitives);
        let enthalpy = self.total_enthalpy(&guess);
        let has_it =
            |inflow: &Inflow| (self.total_enthalpy(&inflow.primitives) / enthalpy - 1.0).abs() < 1e-12;
        let energy = match diffused {
            _ if self.reacting.is_some() => EnergyVariable::Enthalpy,
            Diffused::Energy => EnergyVariable::Energy,
            _ if inflows.iter().all(has_it) => EnergyVariable::UniformEnthalpy(enthalpy),
            _ => EnergyVariable::Enthalpy,
        };
        let law = Euler { energy, ..self.clone() };
        let (mut tau, mut speed) = (0.0, 0.0);
        for Inflow { primitives: [density, vx, vy, vz, pressure, ..], source } in
            inflows.iter().copied().chain([Inflow { primitives: guess, source: Source::Stream }])
        {
            let (flow, sound) =
                (vx.hypot(vy).hypot(vz), self.gas.sound_speed(self.gas.with_pressure(density, pressure)));
            // A slow stream may still reach the speed of sound in a nozzle, and a reservoir's gas exceed it.
            let sonic = 0.7 * sound;
            speed =
                flow.max(if source == Source::Reservoir { sonic } else { sonic.min(2.0 * flow) }).max(speed);
            tau = f64::max(tau, sound + if source == Source::Reservoir { sound } else { flow });
        }
        if given.is_empty() && reservoirs.is_empty() && self.freestream.is_moving() {
            tau = tau.min(
                MOST_TAU * free.iter().map(|own| own[1].hypot(own[2]).hypot(own[3])).fold(1.0, f64::max),
            );
        }
        Scales { guess: law.state(&guess), law: Arc::new(law), tau, speed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;
    use crate::element::planar;
    use crate::physics::law::Terms;
    use nalgebra::DMatrix;

    #[test]
    fn wave_speeds_are_the_eigenvalues_of_the_flux_jacobian() {
        for case in
            ["{mach: 2, gamma: 1.3}", "{gas: equilibrium-air, freestream: {density: 1e-3, velocity: 2500}}"]
        {
            let law = Case::parse(case.as_bytes(), "case.yaml".as_ref(), &[]).unwrap().law().unwrap();
            let (plain, primitives, normal) =
                (law.gas_flow().unwrap(), padded(&[1.7, 0.6, -0.3, 0.0, 0.4]), planar(0.6, 0.8));
            let uniform = EnergyVariable::UniformEnthalpy(plain.total_enthalpy(&primitives));
            for energy in [EnergyVariable::Energy, EnergyVariable::Enthalpy, uniform] {
                let law = Euler { energy, ..plain.clone() };
                assert_eq!(Euler::new(&law.parameters()).as_ref(), Ok(&law));
                let (u, size) = (law.state(&primitives), law.components());
                assert!((law.level(&u) - 0.4).abs() < 1e-13);
                let jacobian = law.flux_jacobian(&u, normal);
                for speed in law.wave_speeds(&u, normal) {
                    let shifted =
                        DMatrix::from_fn(size, size, |a, b| jacobian[b][a] - speed * f64::from(a == b));
                    assert!(shifted.determinant().abs() < 1e-9, "{case} {energy:?}: {speed}");
                }
            }
        }
    }
}
