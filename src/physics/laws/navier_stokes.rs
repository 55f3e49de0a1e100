//! The Navier–Stokes equations: Euler's, with a Newtonian stress of no bulk viscosity and Fourier's conduction.
//! With a turbulence model they are Reynolds-averaged, and its eddy viscosity adds to both.

use super::euler::{EULER, EnergyVariable, Euler};
use super::reacting::{self, Reacting};
use super::spalart_allmaras::{C5, Local, SpalartAllmaras};
use crate::Error;
use crate::element::Point;
use crate::gas::transport::Transport;
use crate::kinetics::Diffusivities;
use crate::physics::law::{Diffused, Formulas, Inflow, Law, LawType, Parameters};
use crate::physics::law::{Diffusion, Medium, NARROW, Scales, State, Values};
use crate::scalar::Scalar;
use std::sync::Arc;

/// The parameters that the laws of viscosity go by. Without either, a real gas has its own.
const EXPONENT: &str = "transport.power";
const SUTHERLAND: &str = "transport.sutherland";
const NUMBERS: [&str; 3] = ["reynolds", "reference.length", "prandtl"];
/// Those of the turbulence model.
pub const MODEL: [&str; 2] = ["freestream.turbulence_ratio", "turbulent_prandtl"];
pub const CORRECTED: &str = "compressibility_correction";
/// A vorticity far below this many U/L counts as this, so that its size has a derivative.
const FAINT: f64 = 1e-6;
const PHYSICAL_FORM: &str = "physical_form";

pub static NAVIER_STOKES: LawType = LawType {
    name: "navier-stokes",
    parameters: &[
        "mach",
        "aoa",
        "sideslip",
        "gas",
        "gamma",
        "molar_mass",
        "freestream",
        "reynolds",
        "viscosity",
        "prandtl",
        "transport",
    ],
    new: |parameters| Ok(Arc::new(NavierStokes::new(parameters)?)),
    ..EULER
};

/// The same name gives this, if the parameters have a model's.
static REYNOLDS_AVERAGED: LawType = LawType {
    conserved: &["mass", "momentum_x", "momentum_y", "momentum_z", "energy", "turbulence"],
    fields: &[
        ("density", 1),
        ("pressure", 1),
        ("mach", 1),
        ("velocity", 3),
        ("enthalpy", 1),
        ("temperature", 1),
        ("eddy_viscosity", 1),
    ],
    ..NAVIER_STOKES
};

#[derive(Clone, Debug, PartialEq)]
pub struct NavierStokes {
    pub euler: Euler,
    /// The Reynolds number, and the length that it is on.
    pub reynolds: f64,
    pub length: f64,
    /// Where these are `None`, a real gas has its own.
    prandtl: Option<f64>,
    transport: Option<Transport>,
    /// What turns a real gas's own viscosity into the flow's.
    per_pascal_second: f64,
    /// Whether the artificial viscosity adds to the bulk viscosity and the conductivity.
    pub is_physical_form: bool,
    /// The gas then carries ν̃, in units of [`NavierStokes::eddy_scale`].
    pub turbulence: Option<SpalartAllmaras>,
}

pub fn transport_parameter(law: Transport) -> (&'static str, f64) {
    match law {
        Transport::Sutherland => (SUTHERLAND, 1.0),
        Transport::Power(exponent) => (EXPONENT, exponent),
    }
}

impl NavierStokes {
    fn new(parameters: &Parameters) -> crate::Result<Self> {
        let euler = Euler::new(parameters)?;
        let [Some(reynolds), Some(length), prandtl] = NUMBERS.map(|name| parameters.get(name).copied())
        else {
            let fix = "add a line such as `reynolds: 20000`, which is on `reference.length`; or give the \
                       freestream's `pressure`, `density` or `altitude`";
            return Err(Error::new("the case gives no Reynolds number", fix));
        };
        let own = euler.gas.transport(euler.ambient().density, euler.ambient().specific_enthalpy());
        let ambient = euler.state(&euler.inflow().primitives);
        let own = own.map(|[viscosity, _]| viscosity).or_else(|| {
            let (reacting, local) = euler.reacting.as_ref().map(|own| (own, own.local(&euler, &ambient)))?;
            Some(reacting.chemistry.diffusivities(local.heat, &local.makeup).viscosity)
        });
        let sutherland =
            (own.is_none() || parameters.contains_key(SUTHERLAND)).then_some(Transport::Sutherland);
        let [ratio, turbulent_prandtl] = MODEL.map(|name| parameters.get(name).copied());
        let turbulence = ratio.zip(turbulent_prandtl).map(|(ratio, prandtl)| SpalartAllmaras {
            ratio,
            prandtl,
            is_corrected: parameters.contains_key(CORRECTED),
        });
        let carried = turbulence.map(|model| model.ratio / (euler.ambient().density * reynolds.sqrt()));
        Ok(NavierStokes {
            euler: Euler { carried, ..euler },
            turbulence,
            reynolds,
            length,
            prandtl,
            transport: parameters.get(EXPONENT).copied().map(Transport::Power).or(sutherland),
            per_pascal_second: own.map_or(0.0, |viscosity| length / reynolds / viscosity),
            is_physical_form: parameters.contains_key(PHYSICAL_FORM),
        })
    }

    /// Those of a reacting gas, in the flow's units. The case's own law of viscosity scales them all.
    #[inline(never)]
    fn mixing<T: Scalar>(&self, reacting: &Reacting, gas: &reacting::Local<T>) -> Diffusivities<T> {
        let (own, kelvin) =
            (reacting.chemistry.diffusivities(gas.heat, &gas.makeup), self.euler.freestream.kelvin);
        let factor = self.transport.map_or(self.per_pascal_second.into(), |law| {
            law.viscosity(gas.heat.kelvin / kelvin, kelvin) * (self.length / self.reynolds) / own.viscosity
        });
        let [conduction, vibration] =
            self.prandtl.map_or([own.conduction, own.vibration], |prandtl| [own.viscosity / prandtl; 2]);
        let [viscosity, conduction, vibration, mixing] =
            [own.viscosity, conduction, vibration, own.mixing].map(|own| own * factor);
        Diffusivities { viscosity, conduction, vibration, mixing }
    }

    /// Sets the flux of each part of the makeup. The flux of heat has been taken as k/cp ∇h, so this adds what differs:
    /// species carry their enthalpy at ρD, and e_v is conducted at its own rate. All have the diffusivity `besides` too.
    #[inline(never)]
    fn add_mixing<T: Scalar, const W: usize>(
        &self,
        (reacting, gas, own): (&Reacting, &reacting::Local<T>, Diffusivities<T>),
        (u, gradient): (&[T; W], &[[T; W]]),
        besides: T,
        parts: &mut Diffusion<T, W>,
    ) {
        let (chemistry, first, unit) =
            (&reacting.chemistry, reacting.first(&self.euler), reacting.energy_unit());
        let (volume, active) = (u[0].recip(), chemistry.held_by(gas.heat.kelvin, true));
        let stored = chemistry.vibrational_kelvin(&gas.makeup).map(|kelvin| chemistry.held_by(kelvin, false));
        let species = chemistry.vibration().unwrap_or(chemistry.unknowns());
        for (slopes, part) in gradient.iter().zip(parts) {
            let slope =
                |place: usize| (slopes[first + place] - slopes[0] * u[first + place] * volume) * volume;
            let carried = |held: &[T]| {
                (0..species).fold(T::zero(), |sum, place| sum + held[place] * slope(place)) / unit
            };
            (0..species).for_each(|place| part[first + place] = (own.mixing + besides) * slope(place));
            part[self.euler.last()] += (own.mixing - own.conduction) * carried(&active);
            if let Some(stored) = &stored {
                let flux = own.vibration * slope(species) + (own.mixing - own.vibration) * carried(stored);
                part[first + species] = flux + besides * slope(species);
                part[self.euler.last()] += flux - own.conduction * slope(species);
            }
        }
    }

    /// μ and k/cp of a gas that does not react, from ρ and h.
    #[inline(always)]
    fn diffusivities<T: Scalar>(&self, density: T, enthalpy: T) -> [T; 2] {
        let Euler { gas, freestream, .. } = &self.euler;
        let own = gas.transport(density, enthalpy).map(|own| own.map(|value| value * self.per_pascal_second));
        let [own_viscosity, own_conduction] = own.unwrap_or([T::one(); 2]);
        let viscosity = self.transport.map_or(own_viscosity, |law| {
            let ratio = match own {
                None => enthalpy * freestream.thermo.specific_enthalpy().recip(),
                Some(_) => {
                    gas.temperature(gas.with_enthalpy(density, density * enthalpy)) / freestream.kelvin
                }
            };
            law.viscosity(ratio, freestream.kelvin) * (self.length / self.reynolds)
        });
        [
            viscosity,
            self.prandtl
                .map_or_else(|| viscosity * own_conduction / own_viscosity, |prandtl| viscosity / prandtl),
        ]
    }

    /// h and its derivatives by e and by ρ, from ρ and e. With g = ∂p/∂(ρh), (1 − g) dh = de + ((1 − g)c² − p/ρ) dρ/ρ.
    fn enthalpy_of_energy<T: Scalar>(&self, density: T, energy: T) -> [T; 3] {
        let state = self.euler.gas.with_energy(density, density * energy);
        let [square, slope] = self.euler.gas.slopes(state);
        let by_energy = (T::one() - slope).recip();
        [state.specific_enthalpy(), by_energy, (square - by_energy * state.pressure / density) / density]
    }

    /// Sound runs upstream through the subsonic part of a boundary layer, and an outflow has no pressure to give
    /// it. So the last cell diffuses along the wall there, which makes w = 0 hold the gradient to zero.
    fn anchor<T: Scalar, const W: usize>(
        &self,
        u: &[T; W],
        gradient: &[[T; W]],
        (n, depth): (Point, f64),
    ) -> [T; W] {
        let sound = self.euler.sound_speed(u);
        let shortfall = -(self.euler.momentum_square(u) / (u[0] * sound).powi(2)) + 1.0;
        let viscosity = if shortfall.re() > 0.0 { shortfall * shortfall * sound * depth } else { T::zero() };
        std::array::from_fn(|a| {
            gradient.iter().zip(&n).fold(T::zero(), |sum, (slope, &part)| sum + slope[a] * part) * viscosity
        })
    }

    /// √(νUL), which makes the model's unknown about as large as the others.
    pub fn eddy_scale(&self) -> f64 {
        self.length / self.reynolds.sqrt()
    }

    /// The model at a state with this μ.
    #[inline(always)]
    fn model_at<T: Scalar>(&self, u: &[T], viscosity: T) -> Local<T> {
        let volume = u[0].recip();
        Local {
            variable: u[self.euler.last() + 1] * volume * self.eddy_scale(),
            molecular: viscosity * volume,
            ambient: self.length / (self.reynolds * self.euler.ambient().density),
        }
    }

    /// Sets the model's own diffusive flux and source. ∂vᵢ/∂xⱼ is `strain[j][i]`.
    #[inline(always)]
    fn add_model<T: Scalar, const D: usize, const W: usize>(
        &self,
        (u, gradient, strain): (&[T; W], &[[T; W]; 3], &[[T; D]; D]),
        local: &Local<T>,
        at: Medium,
        parts: &mut Diffusion<T, W>,
    ) {
        let (scale, diffusivity, volume) = (self.eddy_scale(), local.diffusivity(), u[0].recip());
        let (mut spin, mut square, mut across) =
            (T::from((FAINT / self.length).powi(2)), T::zero(), T::zero());
        for j in 0..D {
            // ρ ∂q/∂xⱼ
            let slope = gradient[j][D + 2] - gradient[j][0] * u[D + 2] * volume;
            parts[j][D + 2] = diffusivity * slope;
            square += slope * slope;
            across += slope * gradient[j][0];
            (0..j).for_each(|i| spin += (strain[j][i] - strain[i][j]).powi(2));
        }
        let mut source = local.source(spin.sqrt(), square * (volume * scale).powi(2), at.wall, at.seed);
        if self.turbulence.is_some_and(|model| model.is_corrected) && local.variable.re() > 0.0 {
            let square = strain.as_flattened().iter().fold(T::zero(), |sum, &part| sum + part * part);
            let hoop = u[2] * volume * at.curvature;
            source -=
                local.variable.powi(2) * (square + hoop * hoop) * C5 / self.euler.sound_speed(u).powi(2);
        }
        parts[D][D + 2] = diffusivity * across * volume - u[0] * source / scale;
    }

    /// ν_t
    pub fn eddy_viscosity(&self, u: &State) -> f64 {
        self.turbulence.map_or(0.0, |_| self.model_at(u, self.kinematic_viscosity(u) * u[0]).eddy_viscosity())
    }

    /// ν = μ/ρ
    pub fn kinematic_viscosity(&self, u: &State) -> f64 {
        let viscosity = match &self.euler.reacting {
            Some(reacting) => self.mixing(reacting, &reacting.local(&self.euler, u)).viscosity,
            None => self.diffusivities(u[0], self.euler.thermo(u).specific_enthalpy())[0],
        };
        viscosity / u[0].abs()
    }
}

impl Formulas for NavierStokes {
    const MAY_CARRY: bool = true;
    const MAY_REACT: bool = true;

    #[inline(always)]
    fn flux_of<T: Scalar, const D: usize, const W: usize>(&self, u: &[T; W], n: Point) -> [T; W] {
        self.euler.flux_of::<T, D, W>(u, n)
    }

    /// G = (0, τ, τ·v + k/cp ∇h), with τ = μ(∇v + ∇vᵀ − ⅔ ∇·v). The hoop stress pulls on the radial momentum.
    #[inline(always)]
    fn diffusive_flux_of<T: Scalar, const D: usize, const W: usize>(
        &self,
        u: &[T; W],
        gradient: &[[T; W]; 3],
        at: Medium,
    ) -> Diffusion<T, W> {
        let (volume, zero) = (u[0].recip(), T::zero());
        let (mut v, total) = ([zero; D], u[D + 1] * volume);
        let mut own = total;
        for i in 0..D {
            v[i] = u[1 + i] * volume;
            own -= v[i] * v[i] * 0.5;
        }
        let [enthalpy, by_own, by_density] = match self.euler.energy {
            EnergyVariable::Energy => self.enthalpy_of_energy(u[0], own),
            _ => [own, T::one(), zero],
        };
        let mut reacts = None;
        let [mut viscosity, mut conduction] = if W > NARROW
            && let Some(reacting) = &self.euler.reacting
        {
            let gas = reacting.local(&self.euler, u);
            let own = self.mixing(reacting, &gas);
            reacts = Some((reacting, gas, own));
            [own.viscosity, own.conduction]
        } else {
            self.diffusivities(u[0], enthalpy)
        };
        let model = self.turbulence.map(|model| (model, self.model_at(u, viscosity)));
        if let Some((model, local)) = &model {
            let eddy = u[0] * local.eddy_viscosity();
            viscosity += eddy;
            conduction += eddy / model.prandtl;
        }
        let (bulk, hoop_strain) = (u[0] * at.viscosity, v[1] * at.curvature);
        // ∂vᵢ/∂xⱼ is at [j][i].
        let (mut strain, mut divergence, mut parts) = ([[zero; D]; D], hoop_strain, [[zero; _]; _]);
        for (j, slope) in gradient.iter().enumerate().take(D) {
            let mut heat = (slope[D + 1] - slope[0] * total) * volume;
            for i in 0..D {
                strain[j][i] = (slope[1 + i] - slope[0] * v[i]) * volume;
                heat -= v[i] * strain[j][i];
            }
            divergence += strain[j][j];
            parts[j][D + 1] = (conduction + bulk) * (heat * by_own + slope[0] * by_density);
        }
        let isotropic = (bulk - viscosity * (2.0 / 3.0)) * divergence;
        for j in 0..D {
            for i in 0..D {
                let shear = viscosity * (strain[j][i] + strain[i][j]);
                let stress = if i == j { shear + isotropic } else { shear };
                parts[j][1 + i] = stress;
                parts[j][D + 1] += stress * v[i];
            }
        }
        if D == 2 {
            parts[2][2] = (viscosity * hoop_strain * 2.0 + isotropic) * at.curvature;
        }
        if let Some((_, local)) = &model {
            self.add_model((u, gradient, &strain), local, at, &mut parts);
        }
        if W > NARROW
            && let Some((reacting, gas, own)) = &reacts
        {
            self.add_mixing(
                (reacting, gas, *own),
                (u, &gradient[..D]),
                conduction - own.conduction + bulk,
                &mut parts,
            );
        }
        if let Some(exit) = at.exit {
            let flux = self.anchor(u, &gradient[..D], exit);
            for (part, &share) in parts.iter_mut().zip(&exit.0).take(D) {
                part.iter_mut().zip(flux).for_each(|(sum, term)| *sum += term * share);
            }
        }
        parts
    }

    #[inline(always)]
    fn hoop_terms_of<T: Scalar, const W: usize>(&self, u: &[T; W], viscosity_over_radius: f64) -> [T; W] {
        self.euler.hoop_terms_of(u, if self.is_physical_form { 0.0 } else { viscosity_over_radius })
    }

    fn level_of<T: Scalar>(&self, u: &State<T>) -> T {
        self.euler.level_of(u)
    }

    fn conserved_of<T: Scalar, const W: usize>(&self, u: &[T; W]) -> [T; W] {
        self.euler.conserved_of(u)
    }
}

impl Law for NavierStokes {
    fn kind(&self) -> &'static LawType {
        if self.turbulence.is_some() { &REYNOLDS_AVERAGED } else { &NAVIER_STOKES }
    }

    fn parameters(&self) -> Parameters {
        let transport = self.transport.map(transport_parameter);
        let numbers = NUMBERS.into_iter().zip([self.reynolds, self.length].into_iter().chain(self.prandtl));
        let model = self.turbulence.into_iter().flat_map(|model| {
            MODEL
                .into_iter()
                .zip([model.ratio, model.prandtl])
                .chain(model.is_corrected.then_some((CORRECTED, 1.0)))
        });
        let own = numbers
            .chain(transport)
            .chain(model)
            .chain(self.is_physical_form.then_some((PHYSICAL_FORM, 1.0)));
        self.euler.parameters().into_iter().chain(own.map(|(name, value)| (name.to_owned(), value))).collect()
    }

    fn dimension(&self) -> usize {
        self.euler.dimension()
    }

    fn components(&self) -> usize {
        self.euler.components().max(self.dimension() + 2)
    }

    fn is_diffusive(&self) -> bool {
        true
    }

    fn is_turbulent(&self) -> bool {
        self.turbulence.is_some()
    }

    fn takes_viscosity(&self) -> bool {
        self.is_physical_form
    }

    fn wave_speeds(&self, u: &State, n: Point) -> Vec<f64> {
        self.euler.wave_speeds(u, n)
    }

    fn compression(&self, u: &State, gradient: &State<Point>, curvature: f64) -> f64 {
        self.euler.compression(u, gradient, curvature)
    }

    fn state(&self, primitives: &State) -> State {
        self.euler.state(primitives)
    }

    fn primitives(&self, u: &State) -> State {
        self.euler.primitives(u)
    }

    fn values(&self, u: &State) -> Values {
        let mut values = self.euler.values(u);
        if self.turbulence.is_some() {
            let eddy = u[0] * self.eddy_viscosity(u);
            values[REYNOLDS_AVERAGED.place_of("eddy_viscosity")] = eddy * self.reynolds / self.length;
        }
        values
    }

    fn gas_flow(&self) -> Option<&Euler> {
        Some(&self.euler)
    }

    fn viscous_flow(&self) -> Option<&NavierStokes> {
        Some(self)
    }

    fn scales(&self, inflows: &[Inflow], diffused: Diffused) -> Scales {
        let inviscid = self.euler.scales(inflows, diffused);
        let energy = if diffused == Diffused::Energy && self.euler.reacting.is_none() {
            EnergyVariable::Energy
        } else {
            EnergyVariable::Enthalpy
        };
        let is_physical_form = diffused == Diffused::Physical;
        let law =
            NavierStokes { euler: Euler { energy, ..self.euler.clone() }, is_physical_form, ..self.clone() };
        Scales { guess: law.state(&inviscid.law.primitives(&inviscid.guess)), law: Arc::new(law), ..inviscid }
    }
}
