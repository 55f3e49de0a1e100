//! The viscosity of each time step, which follows the shocks, and the limiter that keeps a step positive.

use super::Settings;
use super::constraints::ripple_limit;
use super::field::{self, Viscosity};
use super::limiter::{Limiter, mix_with_neighbours};
use super::sensor::{Reading, SMOOTHING, Sensor};
use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::State;
use rayon::prelude::*;

/// The density and the pressure stay above this share of their cell's mean.
const THINNEST: f64 = 1e-3;
/// A cell gets viscosity once its ripples pass this share of their limit, and the safe one at the limit.
const ONSET: f64 = 0.1;
/// The share of the safe viscosity that is too little to keep.
const LITTLE: f64 = 0.01;

pub struct Capture {
    sensor: Sensor,
    pub limiter: Limiter,
    lambda2: f64,
    ripple_limit: f64,
    /// For each cell, the viscosity that resolves any shock, and the rate at which the fastest wave crosses it.
    safe: Vec<f64>,
    rates: Vec<f64>,
}

impl Capture {
    pub fn new(system: &System, settings: &Settings, safe_ratio: f64) -> Self {
        let widths = || (0..system.space.cells.len()).map(|cell| system.space.thickness(cell));
        Capture {
            sensor: Sensor::new(settings.shock_threshold()),
            limiter: Limiter::new(&system.space),
            lambda2: settings.lambda2.unwrap_or(SMOOTHING),
            ripple_limit: ripple_limit(system.space.degree, settings),
            safe: widths().map(|width| safe_ratio * width).collect(),
            rates: widths().map(|width| system.tau / width).collect(),
        }
    }

    /// What the sensor asks for. Contacts and corners have no compression, and get it for their ripples.
    pub fn viscosity(&mut self, system: &System, unknowns: &Unknowns, floor: &[f64]) -> Viscosity {
        let (mesh, reading) = (system.space.mesh, Reading::moving(system, unknowns));
        let mut viscosity = self.sensor.local(system, &reading, self.lambda2);
        let largest =
            (0..mesh.cells.len()).map(|cell| unknowns.cells.mean(cell)[0].abs()).fold(1e-12, f64::max);
        let wanted = |cell: usize| {
            let scale = if system.law.gas_flow().is_some() { unknowns.cells.mean(cell)[0] } else { largest };
            let share = (ripple(system, unknowns, cell) / scale / self.ripple_limit - ONSET) / (1.0 - ONSET);
            self.safe[cell] * share.clamp(0.0, 1.0).max(floor[cell])
        };
        let wanted = system.space.each_cell(wanted);
        viscosity.raise_to(&field::linear(mesh, &mesh.max_at_vertices(&wanted)));
        viscosity.lambda1 = reading.typical(mesh, &viscosity.values);
        viscosity
    }

    /// What is left of a viscosity after a step. Without this memory it would flicker with the shock's profile.
    pub fn faded(&self, system: &System, viscosity: &Viscosity, step: f64) -> Vec<f64> {
        let mesh = system.space.mesh;
        let [rates, safe] = [&self.rates, &self.safe]
            .map(|own| field::linear(mesh, &mesh.mean_at_vertices(|cell| own[cell])));
        let fade = |(node, value): (usize, &f64)| faded(value / safe[node], step * rates[node]) * safe[node];
        viscosity.values.iter().enumerate().map(fade).collect()
    }

    /// Limits the cells whose density or pressure is not positive, and raises their floor. `content` is ∫ φ U.
    /// False, with the floor as it was, if a cell's mean cannot be made positive.
    pub fn keep_positive(
        &self,
        system: &System,
        [field, content]: [&mut Field; 2],
        floor: &mut [f64],
        step: f64,
    ) -> bool {
        let Some(euler) = system.law.gas_flow() else { return true };
        let is_positive = |state: &State, scale: &State| {
            state[0] > THINNEST * scale[0]
                && euler.thermo(state).pressure > THINNEST * euler.thermo(scale).pressure
        };
        let mut means: Vec<_> =
            (0..floor.len()).into_par_iter().map(|cell| system.space.mean(field, cell)).collect();
        for cell in 0..means.len() {
            if !is_positive(&means[cell], &means[cell]) {
                mix_with_neighbours(&system.space, cell, &mut means, [field, content], is_positive);
            }
        }
        if !means.iter().all(|mean| is_positive(mean, mean)) {
            return false;
        }
        let kept = self.limiter.limit(&system.space, field, |cell, state| is_positive(state, &means[cell]));
        for ((floor, kept), rate) in floor.iter_mut().zip(kept).zip(&self.rates) {
            *floor = if kept < 1.0 { (2.0 * *floor).clamp(ONSET, 1.0) } else { faded(*floor, step * rate) };
        }
        true
    }
}

/// A share of the safe viscosity, after the fastest wave has crossed so many cells.
fn faded(share: f64, cells: f64) -> f64 {
    ((share + LITTLE) * (-cells).exp() - LITTLE).max(0.0)
}

/// The size of the first component's highest modes, or of its jumps to the traces if those are larger.
fn ripple(system: &System, unknowns: &Unknowns, cell: usize) -> f64 {
    let (space, shape) = (&system.space, system.space.mesh.cells[cell].shape);
    let highest = &unknowns.cells.cell(cell)[shape.modes(space.degree - 1)..shape.modes(space.degree)];
    let (inner, traces) = system.point_states(cell, &unknowns.around(space.mesh, cell));
    let edges = space.values(&unknowns.cells, cell).split_off(inner.len());
    let jumps = edges.iter().zip(&traces).map(|(own, trace)| (own[0] - trace[0]).powi(2)).sum::<f64>();
    highest.iter().map(|mode| mode * mode).sum::<f64>().max(jumps / traces.len() as f64).sqrt()
}
