//! The outputs whose errors are estimated.

use crate::element::Point;
use crate::physics::law::State;
use crate::physics::laws::euler::Euler;
use crate::scalar::Scalar;

#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// That of the coefficient, the probe or the boundary.
    pub name: String,
    pub output: Output,
    /// The name of its [`Property`], if it has one.
    pub property: Option<String>,
    /// `None` if no tolerance covers it. At a wall, at an opening and for a gas's property it is relative.
    pub tolerance: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    /// An index into the coefficients.
    Force(usize),
    /// The law's level at one of the probes.
    Level(usize),
    /// A property of a reacting gas at one of them.
    Gas(usize, Property),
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Temperature,
    VibrationalTemperature,
    /// That of one of the gas's species.
    MoleFraction(usize),
}

impl Property {
    pub fn of<T: Scalar>(self, euler: &Euler, u: &State<T>) -> T {
        let value = match self {
            Property::Temperature => Some(euler.kelvin(u) / euler.freestream.kelvin),
            Property::VibrationalTemperature => euler.vibrational_temperature(u),
            Property::MoleFraction(species) => {
                euler.reacting.as_ref().map(|own| own.chemistry.mole_fraction(species, &own.makeup(euler, u)))
            }
        };
        value.unwrap_or(T::zero())
    }
}

impl Goal {
    pub fn new(name: &str, output: Output, tolerance: Option<f64>) -> Self {
        Goal { name: name.to_owned(), output, property: None, tolerance }
    }

    /// What is measured, unless the name says it.
    pub fn quantity(&self) -> Option<&str> {
        match self.output {
            Output::Wall { transfer: Transfer::Heat, place: None, .. } => Some("heat"),
            Output::Wall { transfer: Transfer::Heat, .. } => Some("ch"),
            Output::Wall { .. } => Some("cf"),
            Output::Opening { crossing, .. } => Some(crossing.name()),
            Output::Gas(..) => self.property.as_deref(),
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
