//! Solves with the Jacobian of the next degree: for the adjoints, and for the changes of the flow.

use crate::hdg::enrichment::Enrichment;
use crate::hdg::linearization::{Linearization, Plan};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::linear::Operator;
use crate::solver::newton::{Failure, Monitor, Work};

/// The next degree counts as solved once a step is this much shorter than the one before.
const CONTRACTION: f64 = 0.5;
/// The share of a step over which the residual is linear.
const DIFFERENCE: f64 = 1e-5;

pub struct NextDegree<'a, 'b> {
    plan: &'a Plan,
    monitor: &'a dyn Monitor,
    /// The solve's own equations, if they serve as a coarse level. Else the next degree is factored whole.
    coarse: Option<&'b System<'a>>,
    whole: Option<Linearization<'a>>,
    /// Whether every adjoint has converged.
    pub is_converged: bool,
    pub work: Work,
}

impl<'a, 'b> NextDegree<'a, 'b> {
    pub fn new(plan: &'a Plan, monitor: &'a dyn Monitor, coarse: &'b System<'a>) -> Self {
        let coarse = plan.is_iterative().then_some(coarse);
        NextDegree { plan, monitor, coarse, whole: None, is_converged: true, work: Work::default() }
    }

    fn factor(&mut self, system: &System, unknowns: &Unknowns) -> Result<Linearization<'a>, Failure> {
        let mut jacobian = Linearization::new(self.plan, system);
        let unknowns = unknowns.with_degree(system.space.mesh, system.space.degree);
        self.work.steps += 1;
        let is_done = jacobian.factor(system, &unknowns, f64::INFINITY, &|| self.monitor.interrupted());
        is_done.then_some(jacobian).ok_or(Failure::Interrupted)
    }

    /// Turns the goals' `gradients` into their adjoints. Gives −J⁻¹r for the `residual`, and for the `other` one, which
    /// needs only the lower degree. Only one matrix is kept at a time.
    pub fn solve(
        &mut self,
        system: &System,
        unknowns: &Unknowns,
        gradients: Vec<&mut Unknowns>,
        [residual, other]: [&Unknowns; 2],
    ) -> Result<[Unknowns; 2], Failure> {
        let (mesh, first) = (system.space.mesh, self.coarse.unwrap_or(system));
        let on_first_level = |values: &Unknowns, solve: &mut dyn FnMut(&mut Unknowns)| {
            let mut values = values.with_degree(mesh, first.space.degree);
            solve(&mut values);
            values.with_degree(mesh, system.space.degree)
        };
        let change = |jacobian: &mut Linearization, residual: &Unknowns| {
            on_first_level(residual, &mut |values| {
                values.scale(-1.0);
                jacobian.solve(first, values);
            })
        };
        let mut jacobian = self.factor(first, unknowns)?;
        let mut solve = |values: &mut Unknowns| self.is_converged &= jacobian.solve_transposed(first, values);
        let adjoints: Vec<Unknowns> = gradients.iter().map(|own| on_first_level(own, &mut solve)).collect();
        let other = change(&mut jacobian, other);
        self.work.iterations += jacobian.effort.iterations;
        if self.coarse.is_none() {
            gradients.into_iter().zip(adjoints).for_each(|(gradient, adjoint)| *gradient = adjoint);
            return Ok([change(self.whole.insert(jacobian), residual), other]);
        }
        drop(jacobian);

        let mut enrichment = Enrichment::new(self.plan, system);
        let products = enrichment.factor(system, unknowns, &adjoints, &|| self.monitor.interrupted());
        for ((gradient, adjoint), product) in
            gradients.into_iter().zip(adjoints).zip(products.ok_or(Failure::Interrupted)?)
        {
            gradient.add(-1.0, &product);
            enrichment.solve(Operator::Transposed, system, gradient);
            gradient.add(1.0, &adjoint);
        }
        let mut step = residual.clone();
        step.scale(-1.0);
        enrichment.solve(Operator::Plain, system, &mut step);
        drop(enrichment);

        // What that step leaves of the residual lies in the lower modes.
        let mut moved = unknowns.clone();
        moved.add(DIFFERENCE, &step);
        let mut left = system.residual(&moved);
        left.add(DIFFERENCE - 1.0, residual);
        left.scale(DIFFERENCE.recip());
        let mut jacobian = self.factor(first, unknowns)?;
        step.add(1.0, &change(&mut jacobian, &left));
        self.work.iterations += jacobian.effort.iterations;
        Ok([step, other])
    }

    /// The flow after that `step`. With the whole Jacobian a second step of the chord method follows, and must converge.
    pub fn flow(&mut self, system: &System, start: &Unknowns, step: &Unknowns) -> Option<Unknowns> {
        let mut unknowns = start.clone();
        unknowns.add(1.0, step);
        let Some(jacobian) = &mut self.whole else { return Some(unknowns) };
        let mut back = system.residual(&unknowns);
        jacobian.solve(system, &mut back);
        unknowns.add(-1.0, &back);
        let round_off = f64::EPSILON * start.dot(start);
        (back.dot(&back) <= CONTRACTION.powi(2) * step.dot(step) + round_off).then_some(unknowns)
    }
}
