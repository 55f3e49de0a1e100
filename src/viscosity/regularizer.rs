//! The viscosity that a steady flow asks for: a continuous function of that flow and the mesh alone.

use super::Settings;
use super::constraints::{penalty, ripple_limit};
use super::field::Viscosity;
use super::quality::Quality;
use super::sensor::{AT_STAGNATION, Reading, Sensor};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;

pub struct Regularizer<'a> {
    pub sensor: Sensor,
    pub settings: &'a Settings,
    /// An ε/h that resolves any shock, at degree 1.
    pub safe_speed: f64,
}

impl<'a> Regularizer<'a> {
    pub fn new(settings: &'a Settings, safe_speed: f64) -> Self {
        Regularizer { sensor: Sensor::new(settings.steady_threshold()), settings, safe_speed }
    }

    pub fn safe_ratio(&self, system: &System) -> f64 {
        self.safe_speed / system.space.degree as f64
    }

    /// For each cell, the viscosity that resolves any shock.
    pub fn safe(&self, system: &System, reading: &Reading) -> Vec<f64> {
        reading.widths.iter().map(|width| self.safe_ratio(system) * width).collect()
    }

    /// The sensor's viscosity and the constraints' together, and no less than a stagnation point needs.
    pub fn wanted(
        &mut self,
        system: &System,
        unknowns: &Unknowns,
        reading: &Reading,
        lambda2: f64,
    ) -> Viscosity {
        let (mesh, mut wanted) = (system.space.mesh, self.sensor.local(system, reading, lambda2));
        let least = AT_STAGNATION * reading.typical(mesh, &wanted.values);
        let quality = Quality::new(system, &unknowns.cells, &wanted, self.settings);
        let safe = self.safe(system, reading);
        let added = penalty(mesh, &quality, ripple_limit(system.space.degree, self.settings), &safe);
        wanted.values.iter_mut().zip(added).for_each(|(value, added)| *value += added);
        wanted.raise_to(&reading.stagnation(mesh, least));
        wanted.lambda1 = reading.typical(mesh, &wanted.values);
        wanted
    }
}
