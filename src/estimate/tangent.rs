//! Derivatives of the goals on one mesh, by the linear response of the flow and of its viscosity.
//!
//! With R(u, ε, p) = 0 and ε = Φ(u, p), the changes obey J δu + R_ε δε + R_p δp = 0 and δε = Φ_u δu + Φ_p δp. One
//! factorization of J serves every parameter. The other terms are differences over a step far below any cell's scale.

use super::following;
use super::functional::Functional;
use crate::hdg::linearization::Linearization;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure::size;
use crate::mesh::Mesh;
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::solver::anderson::Anderson;
use crate::solver::homotopy::Regularized;
use crate::viscosity::field::Viscosity;
use crate::viscosity::regularizer::Regularizer;
use crate::viscosity::sensor::{Reading, SMOOTHING};

/// The step, over a parameter's own size.
pub const STEP: f64 = 1e-6;
const MOST_PASSES: usize = 12;

/// Of each goal, and then of the body's [`size::NAMES`].
pub struct Derivatives {
    pub values: Vec<f64>,
    /// The part that the viscosity's response makes.
    pub response: Vec<f64>,
    /// What the last pass changed.
    pub unsettled: Vec<f64>,
}

pub struct Tangent<'a> {
    mesh: &'a Mesh,
    flow: &'a Regularized,
    /// How often the mesh is moved after the shocks. Each time leaves a few per cent of their shift.
    pub followings: usize,
    jacobian: Linearization<'a>,
    residual: Unknowns,
    /// Φ(u), and the cells' widths at its nodes.
    wanted: [Vec<f64>; 2],
    pub values: Vec<f64>,
}

fn values(system: &System, problem: &Problem, unknowns: &Unknowns) -> Vec<f64> {
    let sum = |goal: &Functional| goal.terms(system, unknowns).iter().map(|term| term.1).sum();
    Functional::all(system, problem).iter().map(sum).chain(size::sizes(system, problem)).collect()
}

fn wanted(regularizer: &mut Regularizer, system: &System, unknowns: &Unknowns) -> [Vec<f64>; 2] {
    let reading = Reading::new(system, unknowns);
    [
        regularizer.wanted(system, unknowns, &reading, SMOOTHING).values,
        reading.widths_at_nodes(system.space.mesh),
    ]
}

/// A probe on a wall goes with that, and any other stays where it is.
fn with_probes_in_place(problem: &Problem, before: &Mesh, after: &Mesh) -> Problem {
    let mut problem = problem.clone();
    for probe in problem.probes.iter_mut().filter(|probe| probe.on_wall.is_none()) {
        let [(old, _), (new, jacobian)] = [before, after].map(|mesh| mesh.cells[probe.cell].map(probe.at));
        probe.at += jacobian.try_inverse().unwrap_or_default() * (old - new);
    }
    problem
}

impl<'a> Tangent<'a> {
    /// `None` as soon as it is `cancelled`.
    pub fn new(
        setup: &'a Setup<'a>,
        flow: &'a Regularized,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let (mut system, problem) = (setup.system(setup.problem.order), setup.problem);
        flow.viscosity.apply(&mut system);
        system.hold_ignition(&flow.unknowns, problem.order);
        let mut jacobian = Linearization::new(&setup.plan, &system);
        jacobian.factor(&system, &flow.unknowns, f64::INFINITY, cancelled).then_some(())?;
        let wanted =
            wanted(&mut Regularizer::new(&problem.homotopy, setup.safe_ratio(1)), &system, &flow.unknowns);
        let (residual, values) = (system.residual(&flow.unknowns), values(&system, problem, &flow.unknowns));
        // Stretched tetrahedra are too irregular to tell a shock's shift.
        let followings = if setup.mesh.dimension() == 2 { 3 } else { 0 };
        Some(Tangent { mesh: setup.mesh, flow, followings, jacobian, residual, wanted, values })
    }

    /// One step of the chord method.
    fn correct(&mut self, system: &mut System, flow: &mut Regularized) {
        flow.viscosity.apply(system);
        system.hold_ignition(&self.flow.unknowns, system.space.degree);
        let mut back = system.residual(&flow.unknowns);
        back.add(-1.0, &self.residual);
        self.jacobian.solve(system, &mut back);
        flow.unknowns.add(-1.0, &back);
    }

    /// The mesh that also goes with the shocks.
    fn following(&mut self, mesh: &Mesh, problem: &Problem) -> Option<Mesh> {
        let (mut system, mut flow) = (Setup::new(mesh, problem).system(problem.order), self.flow.clone());
        self.correct(&mut system, &mut flow);
        let on_walls = problem
            .probes
            .iter()
            .filter_map(|probe| probe.on_wall.map(|(face, place)| mesh.face_point(face, place).0));
        following::with_shocks(&system, [&self.flow.unknowns, &flow.unknowns], &on_walls.collect::<Vec<_>>())
    }

    /// `mesh` and `problem` are those after a `step` of the parameter. The passes end once they change no covered goal's
    /// derivative by more than the share `precision`.
    pub fn derivatives(&mut self, mesh: &Mesh, problem: &Problem, step: f64, precision: f64) -> Derivatives {
        let mut followed = None;
        for _ in (0..self.followings).filter(|_| problem.links.is_empty() && !self.flow.viscosity.is_zero()) {
            let Some(next) = self.following(followed.as_ref().unwrap_or(mesh), problem) else { break };
            followed = Some(next);
        }
        let mesh = followed.as_ref().unwrap_or(mesh);
        let problem = &with_probes_in_place(problem, self.mesh, mesh);
        let (setup, mut flow) = (Setup::new(mesh, problem), self.flow.clone());
        let mut system = setup.system(problem.order);
        let mut regularizer = Regularizer::new(&problem.homotopy, setup.safe_ratio(1));
        let responds = problem.homotopy.lambda1.is_none() && !flow.viscosity.is_zero();
        let (mut anderson, mut passes, mut settled) = (Anderson::default(), Vec::<Vec<f64>>::new(), 0);
        let mut change = vec![0.0; flow.viscosity.values.len()];
        while passes.len() < MOST_PASSES && settled < 2 {
            if responds && !passes.is_empty() {
                let [now, _] = wanted(&mut regularizer, &system, &flow.unknowns);
                let asked: Vec<f64> =
                    now.iter().zip(&self.wanted[0]).map(|(now, before)| now - before).collect();
                change = anderson.next(&change, &asked, &self.wanted[1]);
                let values = self
                    .flow
                    .viscosity
                    .values
                    .iter()
                    .zip(&change)
                    .map(|(own, change)| (own + change).max(0.0));
                flow.viscosity = Viscosity::new(values.collect());
            }
            self.correct(&mut system, &mut flow);
            let now = values(&system, problem, &flow.unknowns).into_iter().zip(&self.values);
            let now: Vec<f64> = now.map(|(now, before)| (now - before) / step).collect();
            // A derivative that is nearly zero is held to the others' size, as their tolerances weigh them.
            let weighed = |of: &dyn Fn(usize) -> f64| {
                let own = problem
                    .goals
                    .iter()
                    .enumerate()
                    .filter_map(|(index, goal)| Some(of(index).abs() / goal.tolerance?));
                own.fold(0.0, f64::max)
            };
            let is_settled = |last: &Vec<f64>| {
                weighed(&|goal| now[goal] - last[goal]) <= precision * weighed(&|goal| now[goal])
            };
            settled =
                if passes.last().is_some_and(is_settled) { settled + 1 + usize::from(!responds) } else { 0 };
            passes.push(now);
        }
        let last = &passes[passes.len() - 1];
        let since = |pass: usize| last.iter().zip(&passes[pass]).map(|(last, own)| last - own).collect();
        Derivatives { response: since(0), unsettled: since(passes.len() - 2), values: last.clone() }
    }
}
