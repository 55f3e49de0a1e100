//! Newton's method in pseudo-time, for every law and dimension.

use super::broyden::Broyden;
use super::step::{changes, positive_fraction};
use crate::hdg::linearization::{Linearization, Plan};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::linear::REDUCTION;
use crate::ranks;
use std::time::Instant;

/// A step is cut short if less than this share of it is taken, and it is not taken if less than the second is.
const SHORT: f64 = 0.25;
const LEAST_DAMPING: f64 = 0.05;
/// The least and the most factor on the CFL number after a whole step.
const GROWTH: [f64; 2] = [1.5, 10.0];
/// The CFL number at which a solve gives up, and that at which it first tries Newton's own steps.
const CFL: [f64; 2] = [1e-3, 400.0];
/// The correction that a whole step may leave, as a share of that step. A factorization is reused while its steps do
/// no worse, up to so many times.
const CONTRACTION: f64 = 0.5;
const MOST_REUSES: usize = 12;
/// A flame moves by about its own width in a step, so a gas that can ignite gets this many times the steps.
const FLAME_STEPS: usize = 4;
/// Corrections this small are round-off once they stop shrinking.
const ROUND_OFF: f64 = 1e-9;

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

/// How a solve begins and ends.
#[derive(Clone, Copy)]
pub struct Pace {
    /// That of the first step. An infinite one is Newton's own.
    pub cfl: f64,
    /// The largest correction in any cell at which it has converged.
    pub tolerance: f64,
    pub steps: usize,
}

impl Pace {
    /// From a good guess.
    pub fn newton(tolerance: f64, steps: usize) -> Self {
        Pace { cfl: f64::INFINITY, tolerance, steps }
    }
}

pub struct Newton<'a> {
    pub jacobian: Linearization<'a>,
    monitor: &'a dyn Monitor,
    pub work: Work,
    /// How much the last step asked each cell to change.
    pub last_changes: Vec<f64>,
}

/// Called after a step far from the solution, to bring the system up to date. If the solve is stuck, it also gets what
/// the step asked each cell to change.
pub type Follow<'a> = &'a mut dyn FnMut(&mut System, &mut Unknowns, Option<&[f64]>);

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
        self.correct(system, residual, REDUCTION)
    }

    /// An old Jacobian is itself wrong by about its contraction, so an iteration with it need not go far.
    fn rough_correction(&mut self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let residual = self.residual(system, unknowns);
        self.correct(system, residual, REDUCTION.sqrt())
    }

    fn residual(&mut self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let (start, residual) = (Instant::now(), system.residual(unknowns));
        self.work.solve_seconds += start.elapsed().as_secs_f64();
        residual
    }

    /// −J⁻¹ r
    fn correct(&mut self, system: &System, mut correction: Unknowns, reduction: f64) -> Unknowns {
        let start = Instant::now();
        correction.scale(-1.0);
        let before = self.jacobian.effort.iterations;
        self.jacobian.solve_to(reduction, system, &mut correction);
        self.work.iterations += self.jacobian.effort.iterations - before;
        self.work.solve_seconds += start.elapsed().as_secs_f64();
        correction
    }

    /// Steps in local pseudo-time from this `cfl` number, until Newton's own correction is within `tolerance` in every
    /// cell. The number grows while the residual is nearly linear along the steps, and falls where they are cut short.
    pub fn solve(
        &mut self,
        system: &mut System,
        unknowns: &mut Unknowns,
        Pace { cfl, tolerance, steps }: Pace,
        follow: Follow,
    ) -> Result<(), Failure> {
        let mut control = Cfl { now: cfl, ceiling: CFL[1] };
        system.hold_ignition(unknowns, system.space.degree);
        let steps = if system.can_ignite() { FLAME_STEPS * steps } else { steps };
        for index in 0..steps {
            let cfl = control.now;
            self.factor(system, unknowns, cfl)?;
            let residual = self.residual(system, unknowns);
            let step = self.correct(system, residual.clone(), REDUCTION);
            let size = self.measure(system, unknowns, &step);
            if cfl.is_infinite() && size <= tolerance {
                unknowns.add(1.0, &step);
                return Ok(());
            } else if cfl.is_finite() && size < ROUND_OFF {
                control.now = f64::INFINITY;
                continue;
            }
            let most = if size.is_finite() { positive_fraction(system, unknowns, &step) } else { 0.0 };
            if cfl.is_infinite() && most == 1.0 {
                let mut trial = unknowns.clone();
                trial.add(1.0, &step);
                let next = self.rough_correction(system, &trial);
                if next.dot(&next) < CONTRACTION * step.dot(&step) {
                    *unknowns = trial;
                    if self.reuse_factors(system, unknowns, Some(step), next, tolerance)? {
                        return Ok(());
                    }
                    continue;
                } else if size < ROUND_OFF {
                    return Ok(());
                }
            }
            let (damping, curvature) = match most < LEAST_DAMPING {
                true => (0.0, f64::INFINITY),
                false => self.line_search(system, unknowns, residual, &step, most),
            };
            // It is stuck if pseudo-time does not help, or if it still damps its steps when it should be done.
            let is_late = 3 * index > steps;
            let is_taken = damping >= LEAST_DAMPING;
            let is_stuck = (damping < SHORT && cfl.is_finite()) || (damping < 1.0 && is_late);
            if is_taken {
                unknowns.add(damping, &step);
            }
            if is_taken || is_stuck {
                follow(system, unknowns, is_stuck.then_some(&self.last_changes));
                system.hold_ignition(unknowns, system.space.degree);
            }
            control.update(damping, curvature);
            if control.now < CFL[0] {
                break;
            }
        }
        Err(Failure::Diverged)
    }

    /// A share λ of the step δ leaves the correction (1 − λ)δ + λ²w, where w answers the residual's curvature along δ.
    /// Gives the λ ≤ `most` that leaves least, and |w|/|δ|. No scaling of the equations affects them, and neither does
    /// an iterative solver's error in δ.
    fn line_search(
        &mut self,
        system: &System,
        unknowns: &Unknowns,
        mut difference: Unknowns,
        step: &Unknowns,
        most: f64,
    ) -> (f64, f64) {
        let mut trial = unknowns.clone();
        for weight in [-2.0, 1.0] {
            trial.add(0.5 * most, step);
            difference.add(weight, &self.residual(system, &trial));
        }
        difference.scale(2.0 / (most * most));
        let (bend, square) = (self.correct(system, difference, REDUCTION.sqrt()), step.dot(step));
        let (along, size) = (bend.dot(step) / square, bend.dot(&bend) / square);
        let left = |share: f64| {
            (1.0 - share).powi(2) + share * share * (2.0 * (1.0 - share) * along + share * share * size)
        };
        if left(most) < (1.0 - CONTRACTION * most).powi(2) {
            return (most, size.sqrt());
        }
        let shares =
            (0..=LEAST_DAMPING.recip() as u32).map(|index| most * (f64::from(index) / LEAST_DAMPING.recip()));
        let best = shares.min_by(|&a, &b| left(a).total_cmp(&left(b)));
        (best.filter(|_| size.is_finite()).unwrap_or(0.0), size.sqrt())
    }

    /// Converges on the last factorization if that is enough, as after a small change of the equations.
    pub fn catch_up(
        &mut self,
        system: &System,
        unknowns: &mut Unknowns,
        tolerance: f64,
    ) -> Result<bool, Failure> {
        let (mut trial, first) = (unknowns.clone(), self.rough_correction(system, unknowns));
        let has_converged = self.reuse_factors(system, &mut trial, None, first, tolerance)?;
        if has_converged {
            *unknowns = trial;
        }
        Ok(has_converged)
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
        first: Option<Unknowns>,
        mut next: Unknowns,
        tolerance: f64,
    ) -> Result<bool, Failure> {
        let mut broyden = Broyden::default();
        first.into_iter().for_each(|first| broyden.record(first));
        loop {
            let contraction = broyden.improve(&mut next);
            let size = changes(system, unknowns, &next).fold(0.0, f64::max);
            if contraction.is_nan() || contraction > CONTRACTION || broyden.steps() > MOST_REUSES {
                return Ok(size <= tolerance.max(1e-3 * ROUND_OFF));
            }
            if size > LEAST_DAMPING.powi(2) && positive_fraction(system, unknowns, &next) < 1.0 {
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
            next = self.rough_correction(system, unknowns);
        }
    }
}

/// The CFL number of the next step.
struct Cfl {
    now: f64,
    /// That at which Newton's own steps take over. It rises each time, since they may prove to have come too early.
    ceiling: f64,
}

impl Cfl {
    /// The curvature goes with a step's length, so that of a whole step tells how much longer the next may be.
    fn update(&mut self, damping: f64, curvature: f64) {
        if damping < SHORT {
            self.now = self.now.min(SHORT * self.ceiling) * damping.max(LEAST_DAMPING) / SHORT;
        } else if damping == 1.0 && self.now.is_finite() {
            self.now *= (CONTRACTION / curvature).clamp(GROWTH[0], GROWTH[1]);
            if self.now > self.ceiling {
                *self = Cfl { now: f64::INFINITY, ceiling: GROWTH[1] * self.ceiling };
            }
        }
    }
}
