//! What a conservation law must tell the solver: ∂U(u)/∂t + ∇·(F(u) − G(u, ∇u)) = S(u, ∇u).

use super::laws::euler::{Euler, GasState};
use super::laws::navier_stokes::NavierStokes;
use super::laws::reacting::Reacting;
use crate::Result;
use crate::element::Point;
use crate::scalar::{Dual, Scalar};
use crate::units::Dimension;
use indexmap::IndexMap;
use std::fmt::Debug;
use std::sync::Arc;

/// The most unknowns of a gas that does not react. Its derivatives are compiled for states of this length, to keep them quick.
pub const NARROW: usize = 6;
pub const MAX_COMPONENTS: usize = NARROW + crate::kinetics::MOST_UNKNOWNS;

/// The unknowns at a point. Those beyond [`Law::components`] are unused.
pub type State<T = f64> = [T; MAX_COMPONENTS];

/// Derivatives of a state by a state: `jacobian[b][a]` is ∂fₐ/∂u_b.
pub type Jacobian = State<State>;

/// The numbers of a law's [`LawType::fields`], one after another.
pub type Values = [f64; 9];

/// The numbers that make a law what it is, by their names in the case.
pub type Parameters = IndexMap<String, f64>;

/// Equations that a case can name.
#[derive(Debug)]
pub struct LawType {
    pub name: &'static str,
    /// The keys of the case that it takes as parameters.
    pub parameters: &'static [&'static str],
    /// The variables in which users give a state, in the order of [`Law::state`].
    pub primitives: &'static [Key],
    /// The names of the conserved variables in 3D.
    pub conserved: &'static [&'static str],
    /// The name of each output, and its number of components in 3D.
    pub fields: &'static [(&'static str, usize)],
    /// The output that pictures show, and its title.
    pub shown: (&'static str, &'static str),
    /// The output that [`Formulas::level_of`] gives.
    pub level: &'static str,
    pub new: fn(&Parameters) -> Result<Arc<dyn Law>>,
}

/// A value that users give as a number or a formula.
#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    pub components: usize,
    pub is_positive: bool,
    pub measure: Measure,
    pub if_absent: IfAbsent,
}

impl Key {
    pub const fn positive(name: &'static str, measure: Measure, if_absent: IfAbsent) -> Self {
        Key { name, components: 1, is_positive: true, measure, if_absent }
    }

    pub const fn signed(
        name: &'static str,
        components: usize,
        measure: Measure,
        if_absent: IfAbsent,
    ) -> Self {
        Key { name, components, is_positive: false, measure, if_absent }
    }
}

/// The units that a key is given in. Its formula gives a temperature in kelvin, and all else in the flow's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Plain,
    /// 1 for true, and 0 for false.
    Flag,
    /// At most 1, and of use only if the flow's units are known.
    Emissivity,
    /// SI, unless it carries a unit.
    Si(Dimension),
    /// The flow's own, unless it carries a unit.
    Scaled(Dimension),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IfAbsent {
    /// It is an error, which shows this example.
    Refuse(&'static str),
    Take(f64),
    /// The rule does without it.
    Omit,
}

impl IfAbsent {
    pub fn value(self) -> Option<f64> {
        if let IfAbsent::Take(value) = self { Some(value) } else { None }
    }
}

/// What a diffusive flux depends on besides the flow.
#[derive(Clone, Copy, Debug)]
pub struct Medium {
    /// 1/y for axisymmetric flow, and else 0.
    pub curvature: f64,
    /// The artificial viscosity if the law [`Law::takes_viscosity`], and else 0.
    pub viscosity: f64,
    /// In a cell on an outflow, the direction in which a boundary layer leaves, and a length to diffuse with.
    pub exit: Option<(Point, f64)>,
    pub wall: NearestWall,
    /// An artificial viscosity that produces turbulence as an eddy viscosity does.
    pub seed: f64,
}

/// The nearest point of a no-slip wall.
#[derive(Clone, Copy, Debug)]
pub struct NearestWall {
    pub distance: f64,
    /// From 0 ahead of its transition to 1 behind it.
    pub intermittency: f64,
}

impl NearestWall {
    pub const NONE: NearestWall = NearestWall { distance: f64::INFINITY, intermittency: 1.0 };
}

/// G along each of the d axes, and then −S.
pub type Diffusion<T = f64, const W: usize = MAX_COMPONENTS> = [[T; W]; 4];

/// The formulas of a law, written once over a scalar that can carry a derivative, and for states of any length W.
pub trait Formulas {
    /// Whether it may have a turbulence model's unknown, and a reacting gas's.
    const MAY_CARRY: bool = false;
    const MAY_REACT: bool = false;

    /// F(u)·n in D dimensions, for any vector n.
    fn flux_of<T: Scalar, const D: usize, const W: usize>(&self, u: &[T; W], n: Point) -> [T; W];

    /// It counts only if the law [`Law::is_diffusive`], and its source only if it [`Law::is_turbulent`] or the flow is axisymmetric.
    fn diffusive_flux_of<T: Scalar, const D: usize, const W: usize>(
        &self,
        _u: &[T; W],
        _gradient: &[[T; W]; 3],
        _: Medium,
    ) -> Diffusion<T, W> {
        [[T::zero(); _]; _]
    }

    /// The terms that rotation about y = 0 adds to ∇·(yF), given the artificial viscosity over y.
    fn hoop_terms_of<T: Scalar, const W: usize>(&self, _u: &[T; W], _viscosity_over_radius: f64) -> [T; W] {
        [T::zero(); _]
    }

    /// What rises across a shock and not across a slip line. A probe's error is that of its level.
    fn level_of<T: Scalar>(&self, u: &State<T>) -> T {
        u[0]
    }

    /// The conserved variables U(u).
    fn conserved_of<T: Scalar, const W: usize>(&self, u: &[T; W]) -> [T; W] {
        *u
    }
}

/// The [`Formulas`] and their exact derivatives, compiled once for each law.
pub trait Terms {
    fn flux(&self, u: &State, n: Point) -> State;
    /// Sets one for each vector.
    fn flux_jacobians(&self, u: &State, normals: &[Point], jacobians: &mut [Jacobian]);
    fn diffusive_flux(&self, u: &State, gradient: &[State; 3], at: Medium) -> Diffusion;
    /// Appends the derivatives of that: for each of its d + 1 parts and each of their components, by those of the gradient
    /// along each of the d axes, and then by those of u.
    fn diffusive_jacobians(&self, u: &State, gradient: &[State; 3], at: Medium, all: &mut Vec<f64>);
    fn hoop_terms(&self, u: &State, viscosity_over_radius: f64) -> State;
    fn add_hoop_jacobian(&self, u: &State, viscosity_over_radius: f64, factor: f64, sum: &mut Jacobian);
    fn level(&self, u: &State) -> f64;
    fn level_gradient(&self, u: &State) -> State;
    fn conserved(&self, u: &State) -> State;
    fn add_conserved_jacobian(&self, u: &State, factor: f64, sum: &mut Jacobian);

    fn flux_jacobian(&self, u: &State, n: Point) -> Jacobian {
        let mut jacobian = [Jacobian::default()];
        self.flux_jacobians(u, &[n], &mut jacobian);
        jacobian[0]
    }
}

/// The artificial viscosity diffuses the unknowns, so their choice is part of the law.
pub trait Law: Terms + Debug + Send + Sync {
    fn kind(&self) -> &'static LawType;

    /// What gives this law again through [`LawType::new`].
    fn parameters(&self) -> Parameters {
        Parameters::new()
    }

    fn dimension(&self) -> usize;

    fn components(&self) -> usize;

    fn is_diffusive(&self) -> bool {
        false
    }

    /// Whether its diffusive flux comes with a source, which may depend on the [`NearestWall`].
    fn is_turbulent(&self) -> bool {
        false
    }

    /// Whether the artificial viscosity acts through the law's own diffusive flux, and not on the unknowns.
    fn takes_viscosity(&self) -> bool {
        false
    }

    /// The distinct eigenvalues of ∂(F·n)/∂u, for a unit vector n.
    fn wave_speeds(&self, u: &State, n: Point) -> Vec<f64>;

    /// How fast the flow is compressed. `curvature` is 1/y for axisymmetric flow.
    fn compression(&self, u: &State, gradient: &State<Point>, curvature: f64) -> f64;

    /// The unknowns, from the [`LawType::primitives`].
    fn state(&self, primitives: &State) -> State {
        *primitives
    }

    fn primitives(&self, u: &State) -> State {
        *u
    }

    fn values(&self, u: &State) -> Values;

    /// The law's convective part, if it is that of a gas. Its unknowns from 1 on are then the momentum.
    fn gas_flow(&self) -> Option<&Euler> {
        None
    }

    /// The law itself, if it is that of a viscous gas.
    fn viscous_flow(&self) -> Option<&NavierStokes> {
        None
    }

    /// The form of a suited law that steps in time, if it differs.
    fn in_time(&self) -> Option<Arc<dyn Law>> {
        None
    }

    /// Suits the law to what the boundaries let in.
    fn scales(&self, inflows: &[Inflow], diffused: Diffused) -> Scales;
}

impl dyn Law {
    pub fn gas_state(&self, u: &State) -> Option<GasState> {
        self.gas_flow().map(|euler| euler.gas_state(u))
    }

    /// Its convective part, if that is of a gas which reacts at finite rates.
    pub fn reacting_flow(&self) -> Option<(&Euler, &Reacting)> {
        self.gas_flow().and_then(|euler| Some((euler, euler.reacting.as_ref()?)))
    }

    /// Each species of a real gas, with its own.
    pub fn mole_fractions(&self, u: &State) -> impl Iterator<Item = (&str, f64)> {
        self.gas_flow().into_iter().flat_map(|euler| euler.species().into_iter().zip(euler.mole_fractions(u)))
    }

    /// Each output's name and components.
    pub fn fields(&self, u: &State) -> impl Iterator<Item = (&'static str, Vec<f64>)> {
        let (values, kind) = (self.values(u), self.kind());
        let field = move |&(name, count): &(_, usize)| {
            (name, values[kind.place_of(name)..][..count.min(self.dimension())].to_vec())
        };
        kind.fields.iter().map(field)
    }

    /// The names of the conserved variables.
    pub fn conserved_names(&self) -> impl Iterator<Item = String> {
        let own = self.kind().conserved.iter().filter(|name| self.dimension() == 3 || !name.ends_with("_z"));
        own.map(|&name| name.to_owned()).chain(self.reacting_flow().into_iter().flat_map(|own| own.1.names()))
    }
}

/// The parameter that says that a flow is not plane.
pub const DIMENSION: &str = "dimension";

pub fn dimension_in(parameters: &Parameters) -> usize {
    2 + usize::from(parameters.get(DIMENSION) == Some(&3.0))
}

impl PartialEq for dyn Law {
    fn eq(&self, other: &Self) -> bool {
        self.kind().name == other.kind().name && self.parameters() == other.parameters()
    }
}

impl LawType {
    /// Where an output starts in the [`Values`].
    pub fn place_of(&self, field: &str) -> usize {
        self.fields.iter().take_while(|(name, _)| *name != field).map(|(_, count)| count).sum()
    }
}

/// What the artificial viscosity diffuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Diffused {
    /// ρ, ρv and ρH.
    Enthalpy,
    /// ρ, ρv and ρE.
    Energy,
    /// ∇·v and h, as a bulk viscosity and a conductivity do.
    Physical,
}

/// What a boundary lets in at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inflow {
    pub primitives: State,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Freestream,
    /// A given state.
    Stream,
    /// Gas at rest.
    Reservoir,
}

/// The form of a law that is solved, and the scales of its flow.
pub struct Scales {
    pub law: Arc<dyn Law>,
    /// The uniform flow that a solve starts from.
    pub guess: State,
    /// The stabilization τ: above half the fastest wave speed.
    pub tau: f64,
    /// The largest jump in speed to expect at a shock.
    pub speed: f64,
}

/// A state that begins with these values.
#[inline(always)]
pub fn padded<T: Scalar, const W: usize>(first: &[T]) -> [T; W] {
    let mut state = [T::zero(); W];
    state[..first.len()].copy_from_slice(first);
    state
}

/// The exact Jacobian of `function` by the first `components` unknowns.
#[inline(always)]
pub fn differentiate(
    components: usize,
    u: &State,
    function: impl Fn(&State<Dual>) -> State<Dual>,
) -> Jacobian {
    let mut jacobian = Jacobian::default();
    for (seed, column) in jacobian.iter_mut().enumerate() {
        if seed < components {
            *column =
                function(&std::array::from_fn(|a| Dual::new(u[a], f64::from(a == seed)))).map(|f| f.eps);
        }
    }
    jacobian
}
