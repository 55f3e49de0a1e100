//! Lowers the viscosity step by step to what the cells need, and raises it where a constraint fails.
//!
//! Each step takes ε ← max(sensor, floor, ζε − a little).

use super::newton::{Failure, Newton};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::linear::REDUCTION;
use crate::viscosity::field::{self, Viscosity};
use crate::viscosity::floor::Floor;
use crate::viscosity::quality::Quality;
use crate::viscosity::schedule::{ConstraintRatio, Fault, Schedule};
use crate::viscosity::sensor::{AT_STAGNATION, Reading, Sensor, even_out};
use crate::viscosity::{Settings, Variant};

/// The largest correction in any cell at which Newton's method stops, without artificial viscosity and with it.
/// Thin wall layers leave fewer digits, and in 3D each digit is dear.
const INVISCID_TOLERANCE: f64 = 1e-11;
const LAMINAR_TOLERANCE: f64 = 1e-7;
const VISCOUS_TOLERANCE: f64 = 1e-4;
/// The same for a flow that only leads to a better one.
pub const ROUGHLY: f64 = 3e-3;
/// The coupled variant has converged when η̄ changes by less than this.
const COUPLING_TOLERANCE: f64 = 5e-3;
const COUPLING_PASSES: usize = 30;
/// The steps of Newton's method in one solve, and then of a march that starts at this CFL number.
pub const NEWTON_STEPS: usize = 10;
pub const MARCHING: (usize, f64) = (14, 10.0);
/// What counts for little: a share of the cells, or of the largest change in one.
const FEW: f64 = 0.25;
/// Each step takes off this share of the safe viscosity besides.
const LITTLE: f64 = 0.01;

/// A flow, and the viscosity that it was solved with.
#[derive(Clone, Debug)]
pub struct Regularized {
    pub unknowns: Unknowns,
    pub viscosity: Viscosity,
}

/// The whole state of a homotopy between two iterations.
#[derive(Clone, Debug)]
pub struct Homotopy {
    /// What the next iteration starts from, and its viscosity.
    pub base: Regularized,
    pub next: Viscosity,
    /// The last accepted iterate, if that is not the base.
    pub fallback: Option<Regularized>,
    pub floor: Floor,
    pub schedule: Schedule,
}

/// One iteration.
pub struct Attempt {
    pub flow: Regularized,
    pub quality: Quality,
    pub lambda2: f64,
    pub smoothness_ratio: f64,
    /// The largest ratio, and its cell.
    pub tightest: (ConstraintRatio, usize),
    pub rejected: Option<Fault>,
}

/// What carries a homotopy forward on one mesh.
pub struct Stepper<'a, 'b> {
    pub system: &'b mut System<'a>,
    pub newton: &'b mut Newton<'a>,
    pub settings: &'a Settings,
    pub sensor: Sensor,
    /// An ε/h that resolves any shock.
    pub safe_ratio: f64,
    /// See [`Problem::previous_error`](super::Problem::previous_error).
    pub previous_error: f64,
    /// The faces at which the viscosity adds to the friction and the heat.
    pub no_slip_faces: Vec<usize>,
}

impl Stepper<'_, '_> {
    /// Starts from a flow that is nearly a solution for its viscosity. An inviscid one with no shock is tried
    /// with none.
    pub fn begin(&mut self, base: Regularized, iteration: usize) -> Homotopy {
        let (mesh, reading) = (self.system.space.mesh, Reading::new(self.system, &base.unknowns));
        let (floor, schedule) =
            (Floor(vec![0.0; mesh.vertices.len()]), Schedule::new(iteration, self.settings));
        let mut state = Homotopy { base, next: Viscosity::zero(mesh), fallback: None, floor, schedule };
        match self.settings.lambda1 {
            Some(lambda1) => {
                state.next = self.sensor.uniform(self.system, &reading, lambda1, state.schedule.lambda2)
            }
            None if reading.has_shock() || self.system.law.is_diffusive() => {
                state.next = self.step(&state, &reading, state.schedule.zeta)
            }
            None => {}
        }
        state
    }

    /// Runs the next iteration, and leaves the system with its viscosity. `None` if it was interrupted.
    pub fn iterate(&mut self, state: &mut Homotopy) -> Option<Attempt> {
        let mut flow = Regularized { unknowns: state.base.unknowns.clone(), viscosity: state.next.clone() };
        let mut solved = self.solve(state, &mut flow);
        if self.settings.variant == Variant::Coupled && solved.is_ok() {
            solved = self.couple(state, &mut flow);
        }
        if solved == Err(Failure::Interrupted) {
            return None;
        }
        let reading =
            Reading::new(self.system, if solved.is_ok() { &flow.unknowns } else { &state.base.unknowns });
        let quality = Quality::new(self.system, &flow.unknowns.cells, &flow.viscosity, self.settings);
        let tightest = match solved {
            Ok(()) => self.constrain(state, &reading, &quality),
            Err(_) => self.raise_viscosity(state, &reading),
        };
        let rejected = (tightest.0.share > 1.0).then_some(tightest.0.constraint);
        let (lambda2, smoothness_ratio) = (state.schedule.lambda2, state.schedule.smoothness_ratio(&quality));
        // A viscosity that followed the flow back to where it was would do so again.
        let is_stuck = state.schedule.accepted.is_some_and(|last| last + 1 == state.schedule.iteration)
            && flow.viscosity != state.next
            && !self.falls(&state.base.viscosity, &flow.viscosity, state, &reading)
            && !flow.viscosity.fades_at(&state.base.viscosity, self.system.space.mesh, &self.no_slip_faces);
        if solved.is_ok() {
            let earlier = std::mem::replace(&mut state.base, flow.clone());
            let was_accepted = state.schedule.accepted.map(|_| earlier);
            state.fallback = rejected.and(state.fallback.take().or(was_accepted));
        }
        state.schedule.record(rejected, quality.sigma(), self.settings);
        self.prepare(state, &reading, rejected, is_stuck);
        Some(Attempt { flow, quality, lambda2, smoothness_ratio, tightest, rejected })
    }

    /// Raises the floor where a limit is passed.
    fn constrain(
        &self,
        state: &mut Homotopy,
        reading: &Reading,
        quality: &Quality,
    ) -> (ConstraintRatio, usize) {
        let (mesh, safe, has_shock) = (self.system.space.mesh, self.safe(reading), reading.has_shock());
        let ratio = |(cell, measured)| {
            let is_curable = has_shock && state.floor.in_cell(mesh, cell) < safe[cell];
            state.schedule.tightest(measured, self.system.space.degree, is_curable, self.settings)
        };
        let ratios: Vec<ConstraintRatio> = quality.cells.iter().enumerate().map(ratio).collect();
        let peaks = mesh.nearby_max(quality.cells.iter().map(|cell| cell.max_viscosity).collect(), 1);
        let failed = |cell: usize| (ratios[cell].share > 1.0).then_some(peaks[cell]);
        state.floor.raise(mesh, &safe, failed);
        let rank = |ratio: &ConstraintRatio| {
            if ratio.constraint == Fault::Positivity { f64::INFINITY } else { ratio.share }
        };
        let cell =
            (0..ratios.len()).max_by(|&a, &b| rank(&ratios[a]).total_cmp(&rank(&ratios[b]))).unwrap_or(0);
        (ratios[cell], cell)
    }

    /// Raises the floor around the cells where Newton's method kept moving the flow.
    fn raise_viscosity(&self, state: &mut Homotopy, reading: &Reading) -> (ConstraintRatio, usize) {
        let (mesh, changes) = (self.system.space.mesh, &self.newton.last_changes);
        let cell = (0..changes.len()).max_by(|&a, &b| changes[a].total_cmp(&changes[b])).unwrap_or(0);
        let (nearby, earlier) = (mesh.nearby_max(changes.clone(), 1), state.floor.clone());
        let failed =
            |other: usize| (nearby[other] >= FEW * changes[cell]).then(|| 2.0 * earlier.in_cell(mesh, other));
        state.floor.raise(mesh, &self.safe(reading), failed);
        (ConstraintRatio { constraint: Fault::Newton, share: 2.0 }, cell)
    }

    /// Chooses the next viscosity, and ends the homotopy if that would hardly be less.
    fn prepare(&mut self, state: &mut Homotopy, reading: &Reading, rejected: Option<Fault>, is_stuck: bool) {
        let Schedule { zeta, accepted, failures, .. } = state.schedule;
        // With nothing to go back to, the way to a solution is more viscosity.
        let is_lost = rejected == Some(Fault::Newton) && accepted.is_none() && state.schedule.violations == 0;
        let factor = if is_lost { 2f64.powi(failures as i32 - 1) } else { zeta };
        state.next = self.step(state, reading, factor);
        if rejected.is_some() || self.settings.lambda1.is_some() {
            return;
        }
        if state.base.viscosity.is_zero() && !reading.has_shock() {
            state.schedule.end.get_or_insert("the flow is smooth without viscosity".into());
        } else if is_stuck
            || !(self.falls(&state.base.viscosity, &state.next, state, reading)
                || state.next.fades_at(&state.base.viscosity, self.system.space.mesh, &self.no_slip_faces))
        {
            state.schedule.end.get_or_insert("the viscosity is as low as the cells allow".into());
        }
    }

    fn step(&mut self, state: &Homotopy, reading: &Reading, factor: f64) -> Viscosity {
        let (mesh, now) = (self.system.space.mesh, &state.base.viscosity);
        let mut next = self.wanted(state, reading, factor);
        if self.settings.lambda1.is_none() {
            let little = LITTLE * self.safe_ratio;
            let faded = now
                .values
                .iter()
                .zip(reading.widths_at_nodes(mesh))
                .map(|(now, width)| factor * now - little * width);
            let mut faded: Vec<f64> = faded.collect();
            even_out(self.system, &mut faded);
            next.raise_to(&faded);
            next.lambda1 = reading.typical(mesh, &next.values);
        }
        next
    }

    /// What the sensor and the floor ask for. The paper's λ₁ is `factor` times that of the base.
    fn wanted(&mut self, state: &Homotopy, reading: &Reading, factor: f64) -> Viscosity {
        let (mesh, lambda2) = (self.system.space.mesh, state.schedule.lambda2);
        let mut wanted = match self.settings.lambda1 {
            None => self.sensor.local(self.system, reading, lambda2),
            Some(_) if state.schedule.accepted.is_none() => {
                self.sensor.uniform(self.system, reading, state.next.lambda1, lambda2)
            }
            Some(_) => {
                self.sensor.uniform(self.system, reading, factor * state.base.viscosity.lambda1, lambda2)
            }
        };
        wanted.raise_to(&state.floor.at_nodes(mesh));
        if self.settings.lambda1.is_none() {
            let least = AT_STAGNATION * reading.typical(mesh, &wanted.values);
            wanted.raise_to(&reading.stagnation(mesh, least));
        }
        wanted
    }

    /// Whether a step lowers the peak of ε/h by half of ζ or more, in more than a few cells.
    fn falls(&self, from: &Viscosity, to: &Viscosity, state: &Homotopy, reading: &Reading) -> bool {
        let (mesh, safe) = (self.system.space.mesh, self.safe(reading));
        let [now, next] = [from, to].map(|viscosity| {
            let ratios =
                field::peaks(mesh, &viscosity.values).into_iter().zip(&safe).map(|(peak, safe)| peak / safe);
            mesh.nearby_max(ratios.collect(), 2)
        });
        let clear = state.schedule.zeta.sqrt();
        let viscous = || now.iter().zip(&next).filter(|&(&now, _)| now > LITTLE / FEW);
        viscous().filter(|&(&now, &next)| next < clear * now).count() as f64 > FEW * viscous().count() as f64
    }

    /// For each cell, the viscosity that resolves any shock.
    fn safe(&self, reading: &Reading) -> Vec<f64> {
        reading.widths.iter().map(|width| self.safe_ratio * width).collect()
    }

    /// While Newton's method moves the shocks far, the viscosity goes with them.
    fn solve(&mut self, state: &Homotopy, flow: &mut Regularized) -> Result<(), Failure> {
        let Regularized { unknowns, viscosity } = flow;
        viscosity.apply(self.system);
        let tolerance = match (viscosity.is_zero(), self.system.law.is_diffusive()) {
            (true, _) if self.system.law.dimension() == 3 => {
                (REDUCTION * self.previous_error).clamp(LAMINAR_TOLERANCE, VISCOUS_TOLERANCE)
            }
            (true, false) => INVISCID_TOLERANCE,
            (true, true) => LAMINAR_TOLERANCE,
            (false, _) => self.previous_error.clamp(VISCOUS_TOLERANCE, ROUGHLY),
        };
        let (sensor, is_local) = (&mut self.sensor, self.settings.lambda1.is_none() && !viscosity.is_zero());
        let mut follow = |system: &mut System, unknowns: &Unknowns| {
            if is_local {
                sensor.follow(system, unknowns, viscosity, state.schedule.lambda2);
            }
        };
        match self.newton.converge(self.system, unknowns, tolerance, NEWTON_STEPS, &mut follow) {
            Err(Failure::Diverged) if state.schedule.accepted.is_none() || state.schedule.failures > 0 => {
                unknowns.clone_from(&state.base.unknowns);
                self.newton.march(self.system, unknowns, MARCHING.1, tolerance, MARCHING.0, &mut follow)
            }
            result => result,
        }
    }

    /// Solves for η and the flow in turn until they agree. Half steps damp the alternation between a
    /// sharp shock, which asks for more viscosity, and a smeared one.
    fn couple(&mut self, state: &Homotopy, flow: &mut Regularized) -> Result<(), Failure> {
        for _ in 0..COUPLING_PASSES {
            let wanted = self.step(state, &Reading::new(self.system, &flow.unknowns), state.schedule.zeta);
            let Viscosity { values, eta, .. } = &mut flow.viscosity;
            if wanted.eta.iter().zip(&*eta).all(|(wanted, eta)| (wanted - eta).abs() < COUPLING_TOLERANCE) {
                break;
            }
            for (now, wanted) in [(values, wanted.values), (eta, wanted.eta)] {
                now.iter_mut().zip(wanted).for_each(|(now, wanted)| *now = 0.5 * (*now + wanted));
            }
            self.solve(state, flow)?;
        }
        Ok(())
    }
}

impl Homotopy {
    /// The last accepted iterate and its number.
    pub fn into_accepted(self) -> Option<(Regularized, usize)> {
        self.schedule.accepted.map(|iteration| (self.fallback.unwrap_or(self.base), iteration))
    }
}
