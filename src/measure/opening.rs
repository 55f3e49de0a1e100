//! What crosses a boundary that is open to a gas, and its derivatives.

use super::Opening;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::{State, differentiate};
use crate::physics::laws::euler::Euler;
use crate::problem::goals::Crossing;

/// The faces of one group.
pub struct Passage<'a> {
    system: &'a System<'a>,
    euler: &'a Euler,
    pub faces: Vec<usize>,
}

impl<'a> Passage<'a> {
    pub fn new(system: &'a System<'a>, group: usize) -> Option<Self> {
        let faces = system.space.mesh.faces_where(|other| other == group);
        Some(Passage { system, euler: system.law.gas_flow()?, faces })
    }

    pub fn measures(&self, unknowns: &Unknowns) -> Opening {
        let mach = self.by_mass(unknowns, |u| self.euler.gas_state(u).mach);
        Opening {
            thrust: self.value(Crossing::Thrust, unknowns),
            total_pressure: self.value(Crossing::TotalPressure, unknowns),
            mach: mach.iter().sum::<f64>() / self.gross_mass(unknowns),
        }
    }

    fn by_mass(&self, unknowns: &Unknowns, value: impl Fn(&State) -> f64 + Sync) -> Vec<f64> {
        self.system.integrals(unknowns, &self.faces, |point, flux| flux[0].abs() * value(&point.trace))
    }

    fn gross_mass(&self, unknowns: &Unknowns) -> f64 {
        self.by_mass(unknowns, |_| 1.0).iter().sum()
    }

    fn value(&self, crossing: Crossing, unknowns: &Unknowns) -> f64 {
        self.terms(crossing, unknowns).iter().sum()
    }

    /// Each face's part of the value.
    pub fn terms(&self, crossing: Crossing, unknowns: &Unknowns) -> Vec<f64> {
        let (euler, stream) = (self.euler, self.euler.freestream);
        match crossing {
            Crossing::MassFlow => self.system.integrals(unknowns, &self.faces, |_, flux| flux[0]),
            Crossing::Thrust => self.system.integrals(unknowns, &self.faces, |point, flux| {
                (euler.momentum(&flux) - point.normal * stream.datum).dot(&stream.velocity())
            }),
            Crossing::TotalPressure => {
                let (terms, mass) =
                    (self.by_mass(unknowns, |u| euler.total_pressure(u)), self.gross_mass(unknowns));
                terms.into_iter().map(|term| term / mass).collect()
            }
        }
    }

    /// What its error is relative to: its value, or all that crosses either way if that is more.
    pub fn scale(&self, crossing: Crossing, unknowns: &Unknowns) -> f64 {
        let gross = match crossing {
            Crossing::MassFlow => self.gross_mass(unknowns),
            Crossing::Thrust => {
                self.by_mass(unknowns, |u| self.euler.gas_state(u).velocity.norm()).iter().sum()
            }
            Crossing::TotalPressure => 0.0,
        };
        self.value(crossing, unknowns).abs().max(gross)
    }

    pub fn gradient(&self, crossing: Crossing, unknowns: &Unknowns) -> Unknowns {
        let (system, euler, turn) = (self.system, self.euler, self.system.turn());
        let (none, wind) = ([0.0; _], euler.freestream.velocity() * turn);
        let of_mass = |slope: f64| euler.compose(slope, |_| 0.0, 0.0);
        match crossing {
            Crossing::MassFlow => system.flux_gradient(&self.faces, unknowns, |_| [of_mass(turn), none]),
            Crossing::Thrust => system
                .flux_gradient(&self.faces, unknowns, |_| [euler.compose(0.0, |axis| wind[axis], 0.0), none]),
            // δP = ∮ ((p₀ − P) δ|m| + |m| δp₀) / ∮ |m|
            Crossing::TotalPressure => {
                let (mean, per_mass) = (self.value(crossing, unknowns), turn / self.gross_mass(unknowns));
                system.flux_gradient(&self.faces, unknowns, |point| {
                    let (mass, excess) =
                        (system.outflux(point)[0], euler.total_pressure(&point.trace) - mean);
                    let slopes = differentiate(system.law.components(), &point.trace, |u| {
                        [euler.total_pressure(u); _]
                    });
                    [
                        of_mass(excess * mass.signum() * per_mass),
                        slopes.map(|slope| slope[0] * mass.abs() * per_mass),
                    ]
                })
            }
        }
    }
}
