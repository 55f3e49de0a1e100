//! One step of Alexander's scheme: three implicit stages, of order 3, L-stable and stiffly accurate.
//!
//! With M = ∫ φ U and Kᵢ = dM/dt at stage i, each stage solves M(uᵢ) = Mₙ + Δt (Σ aᵢⱼKⱼ + γKᵢ).

use crate::Error;
use crate::hdg::field::Field;
use crate::hdg::system::{Stage, System};
use crate::hdg::unknowns::Unknowns;
use crate::mesh::text::significant;
use crate::physics::Condition;
use crate::problem::Problem;
use crate::solver::broyden::Broyden;
use crate::solver::newton::{Failure, Newton};
use crate::solver::step::{changes, safe_fraction};
use crate::viscosity::field::{Viscosity, peaks};

/// The root of 6γ³ − 18γ² + 9γ − 1 near 0.44.
const GAMMA: f64 = 0.435_866_521_508_459;
const TIMES: [f64; 3] = [GAMMA, 0.5 * (1.0 + GAMMA), 1.0];
const WEIGHTS: [f64; 3] = [
    -0.25 * (6.0 * GAMMA * GAMMA - 16.0 * GAMMA + 1.0),
    0.25 * (6.0 * GAMMA * GAMMA - 20.0 * GAMMA + 5.0),
    GAMMA,
];
/// The aᵢⱼ below the diagonal.
const ROWS: [&[f64]; 3] = [&[], &[TIMES[1] - GAMMA], &[WEIGHTS[0], WEIGHTS[1]]];
/// The weights of the scheme of order 2 that the first two stages give.
const LATER: f64 = (0.5 - GAMMA) / (TIMES[1] - GAMMA);
const EMBEDDED: [f64; 3] = [1.0 - LATER, LATER, 0.0];

/// A stage is solved to this share of the tolerance.
const SOLVED: f64 = 0.1;
/// The factors serve while the step is within this ratio of theirs, and a stage takes no more iterations than this.
const STALE_RATIO: f64 = 1.3;
const STALE_ITERATIONS: usize = 5;
/// A stage gets so many factorizations, and so many iterations on each.
const MOST: [usize; 2] = [3, 10];

pub struct Stepper<'a> {
    pub system: System<'a>,
    pub newton: Newton<'a>,
    problem: &'a Problem,
    tolerance: f64,
    /// The error that each cell is allowed.
    allowed: Vec<f64>,
    /// The rate that was factored, while those factors serve.
    factored: Option<f64>,
    /// du/dt between the last two stages, which gives the next one its first guess.
    trend: Option<Unknowns>,
}

pub struct Taken {
    pub unknowns: Unknowns,
    pub content: Field,
    /// Over the tolerance.
    pub error: f64,
}

impl<'a> Stepper<'a> {
    pub fn new(system: System<'a>, newton: Newton<'a>, problem: &'a Problem, tolerance: f64) -> Self {
        Stepper { system, newton, problem, tolerance, allowed: Vec::new(), factored: None, trend: None }
    }

    pub fn forget(&mut self) {
        (self.factored, self.trend) = (None, None);
    }

    /// A shock's own profile is no better than its cells, so those are allowed the root of the tolerance.
    pub fn set_viscosity(&mut self, viscosity: &Viscosity) {
        let mesh = self.system.space.mesh;
        let allowed = |peak: f64| if peak > 0.0 { self.tolerance.sqrt() } else { self.tolerance };
        self.allowed = mesh.nearby_max(peaks(mesh, &viscosity.values), 1).into_iter().map(allowed).collect();
        viscosity.apply(&mut self.system);
    }

    pub fn conditions_at(&self, time: f64) -> Vec<Condition> {
        self.problem.conditions.iter().map(|condition| condition.at_time(time)).collect()
    }

    pub fn step(
        &mut self,
        time: f64,
        step: f64,
        start: &Unknowns,
        content: &Field,
    ) -> Result<Taken, Failure> {
        let (rate, mut unknowns, mut slopes) = ((GAMMA * step).recip(), start.clone(), Vec::<Field>::new());
        let (mut reached, mut share_before) = (content.clone(), 0.0);
        for (row, share) in ROWS.into_iter().zip(TIMES) {
            let mut history = content.clone();
            row.iter().zip(&slopes).for_each(|(weight, slope)| history.add(weight * step, slope));
            if self.problem.conditions.iter().any(Condition::varies) {
                self.system.set_conditions(&self.conditions_at(time + share * step));
            }
            self.system.stage = Some(Stage { rate, history: history.clone() });
            let (before, span) = (unknowns.clone(), (share - share_before) * step);
            if let Some(mut change) = self.trend.take() {
                change.scale(span);
                unknowns.add(safe_fraction(&self.system, &unknowns, &change).powi(2), &change);
            }
            self.solve(rate, &mut unknowns).inspect_err(|_| self.forget())?;
            let trend = self.trend.insert(unknowns.clone());
            trend.add(-1.0, &before);
            trend.scale(span.recip());
            (reached, share_before) = (self.system.content(&unknowns.cells), share);
            // K = rate · (M − history)
            history.add(-1.0, &reached);
            history.values.iter_mut().for_each(|value| *value *= -rate);
            slopes.push(history);
        }
        // The Jacobian turns the error of M into one of u, and damps its stiff part as the scheme does.
        let mut error = Unknowns::zeros(self.system.space.mesh, content.degree, content.components);
        for (stage, slope) in slopes.iter().enumerate() {
            error.cells.add((WEIGHTS[stage] - EMBEDDED[stage]) / GAMMA, slope);
        }
        self.newton.jacobian.solve(&self.system, &mut error);
        Ok(Taken { error: self.size(&unknowns, &error), unknowns, content: reached })
    }

    /// Broyden's method on the factors at hand, which are renewed when it is slow.
    fn solve(&mut self, rate: f64, unknowns: &mut Unknowns) -> Result<(), Failure> {
        for _ in 0..MOST[0] {
            if self.factored.is_none_or(|factored| (factored / rate).ln().abs() > STALE_RATIO.ln()) {
                self.newton.factor(&self.system, unknowns, f64::INFINITY)?;
                self.factored = Some(rate);
            }
            let mut broyden = Broyden::default();
            for iteration in 0..MOST[1] {
                let mut step = self.newton.correction(&self.system, unknowns);
                let (contraction, size) = (broyden.improve(&mut step), self.size(unknowns, &step));
                if !size.is_finite() {
                    return Err(Failure::Diverged);
                }
                if contraction > 1.0 && size > SOLVED {
                    break;
                }
                let is_large = self.newton.last_changes.iter().any(|&change| change > SOLVED);
                let fraction = if is_large { safe_fraction(&self.system, unknowns, &step) } else { 1.0 };
                unknowns.add(fraction, &step);
                if fraction < 1.0 {
                    break;
                }
                // What is left after a step is about its contraction times that step.
                if size * if iteration == 0 { 1.0 } else { (2.0 * contraction).min(1.0) } <= SOLVED {
                    self.factored = self.factored.filter(|_| iteration < STALE_ITERATIONS);
                    return Ok(());
                }
                broyden.record(step);
            }
            self.factored = None;
        }
        Err(Failure::Diverged)
    }

    /// The root mean square over the cells of a change, over what each is allowed.
    fn size(&mut self, unknowns: &Unknowns, change: &Unknowns) -> f64 {
        self.newton.last_changes = changes(&self.system, unknowns, change).collect();
        let squares = self
            .newton
            .last_changes
            .iter()
            .zip(&self.allowed)
            .map(|(size, allowed)| (size / allowed).powi(2));
        (squares.sum::<f64>() / self.allowed.len() as f64).sqrt()
    }

    /// The error for a flow that cannot go on.
    pub fn stuck(&self, time: f64) -> Error {
        let (changes, mesh) = (&self.newton.last_changes, self.system.space.mesh);
        let cell = (0..changes.len()).max_by(|&a, &b| changes[a].total_cmp(&changes[b])).unwrap_or(0);
        let cause = format!("no time step succeeds at t = {}, however short", significant(time, 6));
        let fix = "look at solution.vtu for where it goes wrong; check the boundary types and the initial state, \
                   refine the mesh there, or lower the order";
        Error::new(cause, fix).at_point("the flow", &mesh.coordinates(mesh.centre(cell)))
    }
}
