//! What is being solved, and the values that users read.

use crate::element::Point;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Equations {
    Euler(Gas),
    /// ∂u/∂y + ∂(u²/2)/∂x = 0, where y is time.
    Burgers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Geometry {
    #[default]
    Planar,
    /// A body of revolution about y = 0.
    Axisymmetric,
}

/// A perfect gas and its freestream, whose density and speed are 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gas {
    pub gamma: f64,
    pub mach: f64,
    /// The angle of attack, in degrees.
    pub aoa: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive {
    pub density: f64,
    pub velocity: Point,
    pub pressure: f64,
}

/// The solution at a point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Flow {
    Euler { density: f64, pressure: f64, mach: f64, velocity: [f64; 2], enthalpy: f64 },
    Burgers { u: f64 },
}

impl Gas {
    pub fn freestream(&self) -> Primitive {
        let (sin, cos) = self.aoa.to_radians().sin_cos();
        Primitive {
            density: 1.0,
            velocity: Point::new(cos, sin),
            pressure: 1.0 / (self.gamma * self.mach.powi(2)),
        }
    }

    /// H = γ/(γ − 1) p/ρ + |v|²/2
    pub fn enthalpy(&self, state: &Primitive) -> f64 {
        self.gamma / (self.gamma - 1.0) * state.pressure / state.density + 0.5 * state.velocity.norm_squared()
    }

    /// c = √(γp/ρ), kept real and positive so that an unphysical iterate can still be shown.
    pub fn sound_speed(&self, state: &Primitive) -> f64 {
        (self.gamma * state.pressure / state.density).abs().max(1e-30).sqrt()
    }

    pub fn flow(&self, state: &Primitive) -> Flow {
        Flow::Euler {
            density: state.density,
            pressure: state.pressure,
            mach: state.velocity.norm() / self.sound_speed(state),
            velocity: state.velocity.into(),
            enthalpy: self.enthalpy(state),
        }
    }
}
