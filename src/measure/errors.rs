//! An error estimate: each goal's, by its sources.

use serde::{Deserialize, Serialize};

/// Absolute errors, which add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ErrorParts {
    pub discretization: f64,
    pub viscosity: f64,
    pub far_field: f64,
    pub geometry: f64,
    pub base: f64,
}

impl ErrorParts {
    /// What a finer mesh removes.
    pub fn reducible(&self) -> f64 {
        self.discretization + self.viscosity
    }

    pub fn irreducible(&self) -> f64 {
        self.far_field + self.geometry + self.base
    }

    pub fn total(&self) -> f64 {
        self.reducible() + self.irreducible()
    }

    pub fn add_scaled(&mut self, factor: f64, other: ErrorParts) {
        self.discretization += factor * other.discretization;
        self.viscosity += factor * other.viscosity;
        self.far_field += factor * other.far_field;
        self.geometry += factor * other.geometry;
        self.base += factor * other.base;
    }

    pub fn add(&mut self, cause: Cause, size: f64) {
        *match cause {
            Cause::FarField | Cause::SubsonicExit | Cause::Backflow => &mut self.far_field,
            Cause::Shape => &mut self.geometry,
            Cause::Base => &mut self.base,
        } += size;
    }
}

/// Why a boundary leaves an error that no mesh removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    FarField,
    SubsonicExit,
    Backflow,
    Shape,
    Base,
}

impl Cause {
    pub const ALL: [Cause; 5] =
        [Cause::FarField, Cause::SubsonicExit, Cause::Backflow, Cause::Shape, Cause::Base];

    /// What is wrong with the boundary, and the fix.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Cause::FarField => ["is too near, and disturbs the flow", "move it further from the body"],
            Cause::SubsonicExit => [
                "is crossed by subsonic flow, which depends on what lies beyond it",
                "extend the domain until the flow leaves faster than sound, or make it a pressure-outlet",
            ],
            Cause::Backflow => [
                "lets in gas whose state is unknown",
                "extend the domain until all the flow leaves there, or make it a farfield or a total-inflow",
            ],
            Cause::Shape => [
                "has too few nodes to tell its shape",
                "mesh it more finely or with `Mesh.ElementOrder = 4`; if its faces are flat, set `curve_walls: false`",
            ],
            Cause::Base => [
                "is a blunt base, whose pressure depends on a wake that inviscid flow does not have",
                "end the domain at the base and add its drag yourself, or leave the forces out of `align.goals`",
            ],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct GoalEstimate {
    pub value: f64,
    /// To zero viscosity.
    pub extrapolated: f64,
    /// Its value on the same mesh at the next degree, if that was solved for.
    pub at_next_degree: Option<f64>,
    pub parts: ErrorParts,
    /// At the vertices, its change per area of wall and per displacement of that into the flow. Empty unless asked for.
    pub sensitivity: Vec<f64>,
    /// The tolerance on its absolute error, if one covers it.
    pub allowance: Option<f64>,
    /// The largest cause of error at the boundary, and the face where that is worst.
    pub culprit: Option<(Cause, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// One for each of the problem's goals.
    pub goals: Vec<GoalEstimate>,
    /// The case's own, on whose scale the goals' errors are compared.
    pub tolerance: f64,
    /// Why it is not to be believed, if it is not.
    pub doubt: Option<&'static str>,
}

impl Estimate {
    /// The largest error over its allowance, times the tolerance. This is what ranks rounds.
    pub fn overall(&self) -> f64 {
        self.largest(ErrorParts::total)
    }

    /// The same for some parts of the errors.
    pub fn largest(&self, error: impl Fn(&ErrorParts) -> f64) -> f64 {
        let weighted = |goal: &GoalEstimate| Some(error(&goal.parts) * (self.tolerance / goal.allowance?));
        self.goals.iter().filter_map(weighted).fold(0.0, f64::max)
    }
}
