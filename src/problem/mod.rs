//! Everything that a solve needs besides its mesh.

pub mod domain;
pub mod goals;
pub mod interference;
pub mod memory;
pub mod setup;
pub mod whole_body;

use crate::element::Point;
use crate::mesh::Mesh;
use crate::mesh::periodic::Link;
use crate::mesh::wall_layers::ViscousLengths;
use crate::physics::boundaries::no_slip::{EMISSIVITY, NO_SLIP_WALL, TEMPERATURE};
use crate::physics::boundary::state_at;
use crate::physics::formula::Formula;
use crate::physics::law::State;
use crate::physics::{Condition, Exact, Geometry, Law};
use crate::viscosity::Settings;
use goals::Goal;
use std::sync::Arc;

/// About u_τ/U in a turbulent boundary layer.
const FRICTION_VELOCITY: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct Problem {
    pub law: Arc<dyn Law>,
    pub geometry: Geometry,
    /// The polynomial degree, 1 to 6.
    pub order: usize,
    /// One per boundary group of the mesh.
    pub conditions: Vec<Condition>,
    /// The pairs of periodic faces.
    pub links: Vec<Link>,
    /// Whether a subsonic far field carries the circulation of the bodies in it.
    pub farfield_vortex: bool,
    pub exact: Option<&'static Exact>,
    pub reference: Reference,
    /// What makes the coefficients the whole body's, where the case asks for that.
    pub whole_body: Option<crate::problem::whole_body::WholeBody>,
    /// A coefficient that the angle of attack is to give a value.
    pub trim: Option<Trim>,
    /// Whether the estimate also gives each goal's sensitivity to the walls' shape.
    pub has_gradients: bool,
    pub probes: Vec<Probe>,
    /// The outputs whose errors are estimated. The coefficients come first, in their order.
    pub goals: Vec<Goal>,
    /// The case's own. The overall error estimate is on its scale.
    pub tolerance: f64,
    pub homotopy: Settings,
    /// The error estimate of the round before, or 0. Newton's method need not get much closer than that.
    pub previous_error: f64,
    /// Whether the round has only to show where the shocks are, so that its viscosity need not settle.
    pub is_rough: bool,
    /// `None` for steady flow.
    pub timing: Option<Timing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trim {
    /// An index into the goals.
    pub goal: usize,
    pub target: f64,
}

/// What turns forces into coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    pub length: f64,
    /// Not used for planar flow.
    pub area: f64,
    /// Divides the rolling and the yawing moment.
    pub span: f64,
    pub moment_center: Point,
}

/// A named point, located in the mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    pub name: String,
    pub cell: usize,
    /// Reference coordinates in that cell.
    pub at: Point,
    /// The face that it lies on and its place on that, if it is on a wall.
    pub on_wall: Option<(usize, Point)>,
}

/// The `time` and `initial` blocks of a case, in the flow's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    pub end: f64,
    /// How many follow the first.
    pub frames: usize,
    pub tolerance: f64,
    pub step: Option<f64>,
    pub initial: Initial,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// The law's primitive variables.
    Given(Vec<Formula>),
    Exact,
    Steady,
}

impl Problem {
    /// How far these coefficients are from the trim, if that is more than the round can bear.
    pub fn trim_miss(&self, mut forces: impl Iterator<Item = f64>) -> Option<f64> {
        let Trim { goal, target } = self.trim?;
        let slack = 0.02 * self.goals[goal].tolerance? * (self.previous_error / self.tolerance).max(1.0);
        Some(forces.nth(goal)? - target).filter(|miss| miss.abs() > slack)
    }

    /// The primitive variables at t = 0, unless the flow is steady or starts from a steady one.
    pub fn initial_at(&self, position: Point) -> Option<State> {
        match &self.timing.as_ref()?.initial {
            Initial::Given(formulas) => Some(state_at(formulas, position)),
            Initial::Exact => Some(self.exact?.at_time(position, Some(0.0))),
            Initial::Steady => None,
        }
    }

    /// For each no-slip wall, ν/U at its own temperature and the stream's pitot pressure. In turbulent flow also ν/u_τ, at
    /// the geometric mean of that pressure and the stream's own.
    pub fn viscous_lengths(&self, mesh: &Mesh) -> Vec<Option<ViscousLengths>> {
        let Some(law) = self.law.viscous_flow() else { return vec![None; self.conditions.len()] };
        let (gas, total) = (&law.euler.gas, law.euler.freestream.total(&law.euler.gas));
        let pitot = law.euler.ambient().pressure + 1.0;
        let length = |(condition, faces): (&Condition, Vec<usize>)| {
            let kelvin = condition.formulas(TEMPERATURE).and_then(|formulas| {
                let ends = faces.iter().map(|&face| mesh.vertices[mesh.faces[face].vertices[0]]);
                ends.map(|end| formulas[0].at(end)).reduce(f64::min)
            });
            // A wall that radiates is between the stream's temperature and its total one.
            let radiates = condition.formulas(EMISSIVITY).map(|_| law.euler.ambient());
            let free = (total.specific_enthalpy() * radiates.unwrap_or(total).specific_enthalpy()).sqrt();
            let given = |kelvin: f64| gas.at_temperature(1.0, law.euler.per_kelvin() * kelvin).enthalpy;
            let enthalpy = kelvin.map_or(free, given);
            let density = pitot / gas.with_enthalpy(1.0, enthalpy).pressure;
            let (laminar, lighter) = (
                law.kinematic_viscosity(
                    &law.euler.unknowns(gas.with_enthalpy(density, density * enthalpy), [0.0; 3]),
                ),
                (pitot / law.euler.ambient().pressure).sqrt(),
            );
            let turbulent = law.turbulence.map_or(f64::INFINITY, |_| laminar * lighter / FRICTION_VELOCITY);
            condition.is(&NO_SLIP_WALL).then_some(ViscousLengths { laminar, turbulent })
        };
        self.conditions.iter().zip(mesh.faces_by_group()).map(length).collect()
    }
}
