//! The values that are measured on a solution.

use super::{Estimate, WallPoint};
use crate::element::Point;
use crate::physics::law::State;
use serde::{Deserialize, Serialize};

/// The coefficients, or their errors. The last three are those of 3D flow only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Forces {
    pub cl: f64,
    pub cd: f64,
    pub cm: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cy: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub c_roll: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub c_yaw: Option<f64>,
}

impl Forces {
    pub const NAMES: [&str; 6] = ["cl", "cd", "cm", "cy", "c_roll", "c_yaw"];

    /// Those that a flow of some dimension has.
    pub fn names(dimension: usize) -> &'static [&'static str] {
        &Forces::NAMES[..3 * (dimension - 1)]
    }

    /// From three or six values, in the order of the names.
    pub fn new(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = values.into_iter();
        let [cl, cd, cm, cy, c_roll, c_yaw] = std::array::from_fn(|_| values.next());
        let [cl, cd, cm] = [cl, cd, cm].map(Option::unwrap_or_default);
        Forces { cl, cd, cm, cy, c_roll, c_yaw }
    }

    pub fn values(self) -> impl Iterator<Item = f64> + Clone {
        [self.cl, self.cd, self.cm]
            .into_iter()
            .chain([self.cy, self.c_roll, self.c_yaw].into_iter().flatten())
    }

    pub fn named(self) -> impl Iterator<Item = (&'static str, f64)> + Clone {
        Forces::NAMES.into_iter().zip(self.values())
    }

    /// As they are where there is no wall.
    pub fn is_zero(self) -> bool {
        self.values().all(|value| value == 0.0)
    }
}

/// The measures of one homotopy iteration. Those that a law without a gas lacks are `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// Counts from 0 without gaps, over accepted and rejected iterations.
    pub iteration: usize,
    pub lambda1: f64,
    pub lambda2: f64,
    pub smoothness_ratio: f64,
    pub overshoot: f64,
    pub viscosity_norm: f64,
    pub max_viscosity: f64,
    pub enthalpy_error: Option<f64>,
    pub max_mach: Option<f64>,
    pub min_density: Option<f64>,
    pub min_pressure: Option<f64>,
    pub forces: Forces,
    /// The Newton steps that this iteration took.
    pub newton_steps: usize,
    pub residual: f64,
    /// The time that this iteration took.
    pub seconds: f64,
    /// Why the iterate was rejected, if it was.
    pub rejected: Option<String>,
    /// `None` in the histories of format 1.
    pub tightest: Option<Tightest>,
}

/// The constraint that is nearest to its limit, or furthest beyond it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tightest {
    pub constraint: String,
    /// Of the limit.
    pub share: f64,
    /// Two or three coordinates.
    pub position: Vec<f64>,
}

/// What a wall takes from the flow, as coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WallLoads {
    pub forces: Forces,
    pub cd_friction: f64,
    pub cd_base: f64,
    pub heat: f64,
}

/// What crosses a boundary that is open to a gas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opening {
    /// ∮ (ρv vₙ + (p − p∞) n), along the wind.
    pub thrust: f64,
    /// Averages over the mass that crosses.
    pub total_pressure: f64,
    pub mach: f64,
}

/// What is measured on the last iterate only.
#[derive(Clone, Debug, PartialEq)]
pub struct Measures {
    /// In the order of the problem's probes.
    pub probes: Vec<State>,
    /// cp, cf, ch and the diffused part of that, at each probe that is on a wall.
    pub wall_probes: Vec<Option<[f64; 4]>>,
    /// Points in order along each wall. In 3D, the Lagrange nodes of each face of a wall.
    pub surface: Vec<WallPoint>,
    /// Where the flow separates from the walls, and where it attaches again.
    pub reversals: [Vec<Point>; 2],
    /// The mass that leaves through each boundary group per unit time; negative where it enters.
    pub mass_flow: Vec<f64>,
    /// For each boundary group that is a wall.
    pub walls: Vec<Option<WallLoads>>,
    pub openings: Vec<Option<Opening>>,
    pub l2_error: Option<f64>,
    /// `None` unless the solve converged.
    pub estimate: Option<Estimate>,
}
