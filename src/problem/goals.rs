//! The outputs whose errors are estimated.

use crate::element::Point;

#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// That of the coefficient, the probe or the boundary.
    pub name: String,
    pub output: Output,
    /// `None` if no tolerance covers it. At a wall or an opening it is relative.
    pub tolerance: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    /// An index into the coefficients.
    Force(usize),
    /// The law's level at one of the probes.
    Level(usize),
    /// cf or ch at a probe's face and place, or the heat that a whole group takes.
    Wall {
        transfer: Transfer,
        group: usize,
        place: Option<(usize, Point)>,
    },
    Opening {
        crossing: Crossing,
        group: usize,
    },
    /// The mean of the first unknown, where there is nothing else. Its error is the mean of the error's size.
    Mean,
}

impl Goal {
    /// What is measured, unless the name says it.
    pub fn quantity(&self) -> Option<&'static str> {
        match self.output {
            Output::Wall { transfer: Transfer::Heat, place: None, .. } => Some("heat"),
            Output::Wall { transfer: Transfer::Heat, .. } => Some("ch"),
            Output::Wall { .. } => Some("cf"),
            Output::Opening { crossing, .. } => Some(crossing.name()),
            Output::Force(_) | Output::Level(_) | Output::Mean => None,
        }
    }

    /// Such as `cd` or `nose.ch`.
    pub fn key(&self) -> String {
        self.quantity().map_or_else(|| self.name.clone(), |quantity| format!("{}.{quantity}", self.name))
    }
}

/// What a wall takes from the excess flux.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// cf, positive where the shear points downstream.
    Friction,
    /// The part of cf along the wind.
    FrictionDrag,
    /// ch, positive into the wall.
    Heat,
}

/// What crosses a boundary that is open to a gas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crossing {
    MassFlow,
    /// Averaged over the mass that crosses.
    TotalPressure,
    /// ∮ (ρv vₙ + (p − p∞) n), along the wind.
    Thrust,
}

impl Crossing {
    pub const ALL: [Crossing; 3] = [Crossing::MassFlow, Crossing::TotalPressure, Crossing::Thrust];

    pub fn name(self) -> &'static str {
        ["mass_flow", "total_pressure", "thrust"][self as usize]
    }
}
