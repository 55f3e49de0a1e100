//! Newton's method: damped from a good guess, and in pseudo-time from a poor one.

use crate::hdg::linearization::{Linearization, Plan};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::laws::euler::MOST_TAU;
use crate::ranks;
use std::time::Instant;

/// A step may lower the density anywhere by at most this fraction.
const DENSITY_DROP: f64 = 0.8;
/// A factorization is reused while each correction is at most this fraction of the one before.
const REUSE_CONTRACTION: f64 = 0.5;
/// Corrections this small are round-off once they stop shrinking.
const ROUND_OFF: f64 = 1e-9;
const LEAST_DAMPING: f64 = 0.05;

/// Follows Newton's method.
pub trait Monitor: Sync {
    fn interrupted(&self) -> bool;
    /// A step has finished; `change` is the size of its update.
    fn step(&self, change: f64);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Diverged,
    Interrupted,
}

/// The work done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub steps: usize,
    /// Those of the Krylov solver.
    pub iterations: usize,
    pub factor_seconds: f64,
    pub solve_seconds: f64,
}

impl Work {
    pub fn add(&mut self, other: Work) {
        self.steps += other.steps;
        self.iterations += other.iterations;
        self.factor_seconds += other.factor_seconds;
        self.solve_seconds += other.solve_seconds;
    }
}

pub struct Newton<'a> {
    pub jacobian: Linearization<'a>,
    monitor: &'a dyn Monitor,
    pub work: Work,
    /// How much the last step asked each cell to change.
    pub last_changes: Vec<f64>,
}

/// Called after a step that moved the flow far, to bring the system up to date.
pub type Follow<'a> = &'a mut dyn FnMut(&mut System, &Unknowns);

impl<'a> Newton<'a> {
    pub fn new(plan: &'a Plan, system: &System, monitor: &'a dyn Monitor) -> Self {
        Newton {
            jacobian: Linearization::new(plan, system),
            monitor,
            work: Work::default(),
            last_changes: Vec::new(),
        }
    }

    /// Assembles and factors the Jacobian; an infinite `cfl` adds no pseudo-time term.
    pub fn factor(&mut self, system: &System, unknowns: &Unknowns, cfl: f64) -> Result<(), Failure> {
        let (start, monitor) = (Instant::now(), self.monitor);
        let done = self.jacobian.factor(system, unknowns, cfl, &|| monitor.interrupted());
        self.work.steps += 1;
        self.work.factor_seconds += start.elapsed().as_secs_f64();
        if done { Ok(()) } else { Err(Failure::Interrupted) }
    }

    /// −J⁻¹ R(u), with the Jacobian that was factored last.
    pub fn correction(&mut self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let residual = self.residual(system, unknowns);
        self.correct(system, residual)
    }

    fn residual(&mut self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let (start, residual) = (Instant::now(), system.residual(unknowns));
        self.work.solve_seconds += start.elapsed().as_secs_f64();
        residual
    }

    /// −J⁻¹ r
    fn correct(&mut self, system: &System, mut correction: Unknowns) -> Unknowns {
        let start = Instant::now();
        correction.scale(-1.0);
        let before = self.jacobian.effort.iterations;
        self.jacobian.solve(system, &mut correction);
        self.work.iterations += self.jacobian.effort.iterations - before;
        self.work.solve_seconds += start.elapsed().as_secs_f64();
        correction
    }

    /// Converges from a good guess, until no cell's correction exceeds `tolerance`. A step is damped
    /// until the next correction is shorter than its own, a test that no scaling of the equations affects.
    pub fn converge(
        &mut self,
        system: &mut System,
        unknowns: &mut Unknowns,
        tolerance: f64,
        steps: usize,
        follow: Follow,
    ) -> Result<(), Failure> {
        for _ in 0..steps {
            self.factor(system, unknowns, f64::INFINITY)?;
            let residual = self.residual(system, unknowns);
            let step = self.correct(system, residual.clone());
            let (length, size) = (step.dot(&step).sqrt(), self.measure(system, unknowns, &step));
            if size <= tolerance {
                unknowns.add(1.0, &step);
                return Ok(());
            }
            let mut damping = safe_fraction(system, unknowns, &step);
            let next = loop {
                if !length.is_finite() || damping < LEAST_DAMPING {
                    return if size < ROUND_OFF { Ok(()) } else { Err(Failure::Diverged) };
                }
                let mut trial = unknowns.clone();
                trial.add(damping, &step);
                // Only what the step has not foreseen is solved for, or an iterative solver's error would hide the gain.
                let mut unforeseen = self.residual(system, &trial);
                unforeseen.add(damping - 1.0, &residual);
                let mut next = self.correct(system, unforeseen);
                next.add(1.0 - damping, &step);
                if next.dot(&next).sqrt() < (1.0 - 0.25 * damping) * length {
                    *unknowns = trial;
                    break next;
                }
                if system.law.dimension() == 2 || !next.dot(&next).is_finite() {
                    damping *= 0.5;
                    continue;
                }
                damping = self.best_damping(system, unknowns, &step, damping);
                if damping >= LEAST_DAMPING {
                    unknowns.add(damping, &step);
                    break next;
                }
            };
            if damping < 1.0 {
                follow(system, unknowns);
            } else if self.reuse_factors(system, unknowns, step, next, tolerance)? {
                return Ok(());
            }
        }
        Err(Failure::Diverged)
    }

    /// The λ ≤ `most` that minimizes (1 − λ)|δ| + λ²|w|, where w is the correction for the residual's curvature along
    /// the step δ. That takes one solve where halving takes several, and an iterative solver's error is no part of it.
    fn best_damping(&mut self, system: &System, unknowns: &Unknowns, step: &Unknowns, most: f64) -> f64 {
        let (mut trial, mut curvature) = (unknowns.clone(), self.residual(system, unknowns));
        for weight in [-2.0, 1.0] {
            trial.add(0.5 * most, step);
            curvature.add(weight, &self.residual(system, &trial));
        }
        let bend = self.correct(system, curvature);
        let best = 0.25 * most * most * (step.dot(step) / bend.dot(&bend)).sqrt();
        if best.is_nan() { 0.0 } else { best.min(most) }
    }

    /// The largest change of a step in any cell.
    fn measure(&mut self, system: &System, unknowns: &Unknowns, step: &Unknowns) -> f64 {
        self.last_changes = changes(system, unknowns, step).collect();
        let size = self.last_changes.iter().copied().fold(0.0, f64::max);
        self.monitor.step(size);
        size
    }

    /// Broyden's method on the last factorization, while it contracts well. True if it converged.
    fn reuse_factors(
        &mut self,
        system: &System,
        unknowns: &mut Unknowns,
        first: Unknowns,
        mut next: Unknowns,
        tolerance: f64,
    ) -> Result<bool, Failure> {
        let mut broyden = Broyden::default();
        broyden.record(first);
        loop {
            let contraction = broyden.improve(&mut next);
            let size = changes(system, unknowns, &next).fold(0.0, f64::max);
            if contraction.is_nan() || contraction > REUSE_CONTRACTION || broyden.0.len() > 12 {
                return Ok(size <= tolerance.max(1e-3 * ROUND_OFF));
            }
            if size > 0.01 && safe_fraction(system, unknowns, &next) < 1.0 {
                return Ok(false);
            }
            unknowns.add(1.0, &next);
            if size <= tolerance {
                return Ok(true);
            }
            if ranks::any(self.monitor.interrupted()) {
                return Err(Failure::Interrupted);
            }
            broyden.record(next);
            next = self.correction(system, unknowns);
        }
    }

    /// Marches in local pseudo-time from a poor guess, with steps that grow until they are Newton's.
    pub fn march(
        &mut self,
        system: &mut System,
        unknowns: &mut Unknowns,
        mut cfl: f64,
        tolerance: f64,
        steps: usize,
        follow: Follow,
    ) -> Result<(), Failure> {
        let last = self.work.steps + steps;
        while self.work.steps < last && cfl > 1e-3 {
            self.factor(system, unknowns, cfl)?;
            let step = self.correction(system, unknowns);
            let size = self.measure(system, unknowns, &step);
            let fraction = if size.is_finite() { safe_fraction(system, unknowns, &step) } else { 0.0 };
            if fraction < 0.1 {
                cfl *= 0.2;
                continue;
            }
            unknowns.add(fraction, &step);
            follow(system, unknowns);
            cfl *= if fraction == 1.0 { 3.0 } else { fraction.max(0.4) };
            if fraction == 1.0 && cfl > 30.0 && size < 0.2 {
                let mut trial = unknowns.clone();
                match self.converge(system, &mut trial, tolerance, 6, follow) {
                    Err(Failure::Diverged) => cfl = cfl.min(1e3),
                    result => {
                        *unknowns = trial;
                        return result;
                    }
                }
            }
        }
        Err(Failure::Diverged)
    }
}

/// The steps that have been taken on one factorization, each with its square.
#[derive(Default)]
pub struct Broyden(Vec<(f64, Unknowns)>);

impl Broyden {
    pub fn record(&mut self, step: Unknowns) {
        self.0.push((step.dot(&step), step));
    }

    /// Turns a correction into Broyden's step, and gives its length over that of the last one.
    pub fn improve(&self, next: &mut Unknowns) -> f64 {
        let Some((last_square, last)) = self.0.last() else { return 0.0 };
        for pair in self.0.windows(2) {
            next.add(next.dot(&pair[0].1) / pair[0].0, &pair[1].1);
        }
        let contraction = (next.dot(next) / last_square).sqrt();
        next.scale(1.0 / (1.0 - next.dot(last) / last_square));
        contraction
    }
}

/// The root mean square of a step in each cell; infinite if it is not a number. That of a gas is over its density,
/// and in a unit of speed in which τ is that of a freestream.
pub fn changes(system: &System, unknowns: &Unknowns, step: &Unknowns) -> impl Iterator<Item = f64> {
    let (has_density, speed) =
        (system.law.gas_flow().is_some(), system.tau / system.tau.clamp(1.0, MOST_TAU));
    let powers = [0, 1, 1, if system.law.dimension() == 3 { 1 } else { 2 }, 2];
    (0..system.space.cells.len()).map(move |cell| {
        let components = step.cells.cell(cell).chunks(system.space.tables(cell).modes).zip(powers);
        let square = |(modes, power): (&[f64], i32)| {
            modes.iter().map(|value| value * value).sum::<f64>() / speed.powi(2 * power)
        };
        let size = components.map(square).sum::<f64>().sqrt();
        let size = if has_density { size / unknowns.cells.cell(cell)[0].abs() } else { size };
        if size.is_nan() { f64::INFINITY } else { size }
    })
}

/// The longest fraction of a step, up to 1, that keeps the density well above zero.
pub fn safe_fraction(system: &System, unknowns: &Unknowns, step: &Unknowns) -> f64 {
    if system.law.gas_flow().is_none() {
        return 1.0;
    }
    let space = &system.space;
    let drops = space.each_cell(|cell| {
        let [now, change] =
            [unknowns, step].map(|part| system.point_states(cell, &part.around(space.mesh, cell)));
        let pairs = now.0.iter().chain(&now.1).zip(change.0.iter().chain(&change.1));
        pairs.map(|(now, change)| -change[0] / now[0].abs()).fold(0.0, f64::max)
    });
    (DENSITY_DROP / drops.into_iter().fold(0.0, f64::max)).min(1.0)
}
