//! Estimates the error of an accepted iterate, and each cell's share of it.
//!
//! Each goal has an adjoint ψ at the next degree. That weighs the residual, for the errors that a
//! finer mesh removes, and what is unknown at the boundary, for those that it does not.

mod changes;
mod far_field;
mod following;
pub mod functional;
pub mod next_degree;
pub mod singular;
pub mod tangent;
mod walls;

use crate::hdg::contact::Contact;
use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure::inflow;
use crate::measure::{Cause, ErrorParts, Estimate, GoalEstimate};
use crate::mesh::{Cell, Mesh};
use crate::metric::{Derivatives, Metric};
use crate::physics::law::State;
use crate::problem::Problem;
use crate::problem::goals::Output;
use crate::solver::Solution;
use crate::solver::homotopy::Regularized;
use crate::solver::newton::Failure;
use crate::viscosity::field::Viscosity;
use functional::Functional;
use next_degree::NextDegree;
use rayon::prelude::*;

/// The terms of each goal's value.
pub type Terms = Vec<Vec<(usize, f64)>>;

pub fn terms(system: &System, problem: &Problem, unknowns: &Unknowns) -> Terms {
    Functional::all(system, problem).iter().map(|goal| goal.terms(system, unknowns)).collect()
}

/// The flow at the next degree, and what each goal makes of a residual there.
struct Linearized {
    unknowns: Unknowns,
    /// Each goal's adjoint, or its gradient if it has none.
    adjoints: Vec<Unknowns>,
    has_adjoint: Vec<bool>,
    /// With no viscosity and with the flow's.
    evaluations: [Evaluation; 2],
    /// The changes of the flow with one more degree, and with no viscosity.
    steps: [Unknowns; 2],
}

/// The equations and the goals for one viscosity.
struct Evaluation {
    residual: Unknowns,
    /// Each cell's part of it.
    locals: Vec<Vec<f64>>,
    values: Terms,
}

/// One way in which the true boundary may differ, by an amount whose sign is unknown: the defects that this leaves
/// in the rules, each with an index into the contacts.
struct Doubt {
    cause: Cause,
    defects: Vec<(usize, State)>,
}

/// The estimate. The `solution` gets each cell's shares of it, and its best shape.
/// The `system` has the next degree. `accepted` are the iterate's own terms, and `allowances` the goals' tolerances.
pub fn estimate(
    system: &mut System,
    next: &mut NextDegree,
    problem: &Problem,
    solution: &mut Solution,
    accepted: &Terms,
    allowances: &[Option<f64>],
) -> Result<Estimate, Failure> {
    let flow = &solution.flow;
    let linearized = linearize(system, next, problem, flow)?;
    let leaks = inflow::leaks(system, problem, &linearized.unknowns);
    let (changes, step) = (changes::changes(system, problem, &linearized, accepted), &linearized.steps[0]);
    let contacts = system.contacts(&linearized.unknowns);
    let mut doubts = far_field::doubts(system, problem, &contacts);
    doubts.extend(walls::shape(system, problem, &linearized.unknowns, &contacts));
    let (mesh, mut goals, mut at_boundary) = (system.space.mesh, Vec::new(), Vec::new());
    let mut off_the_wall = Vec::new();
    for (goal, functional) in Functional::all(system, problem).iter().enumerate() {
        let adjoint = Some(&linearized.adjoints[goal]).filter(|_| linearized.has_adjoint[goal]);
        let mut terms = adjoint.map_or(Vec::new(), |adjoint| weigh(system, &contacts, &doubts, adjoint));
        terms.extend(walls::base(system, problem, &contacts, functional));
        let [mut discretization, viscosity] = changes.each_ref().map(|changes| changes.error(goal));
        // A wall whose true shape is known comes closer to it as its faces shorten.
        for (_, contact, size) in terms.extract_if(.., |term| term.0 == Cause::Shape && mesh.is_drawn()) {
            discretization += size;
            off_the_wall.push((goal, contacts[contact].cell, size));
        }
        let viscosity =
            viscosity + adjoint.map_or(0.0, |own| far_field::leaked(system, &contacts, &leaks, own));
        let mut parts = ErrorParts { discretization, viscosity, ..ErrorParts::default() };
        terms.iter().for_each(|&(cause, _, size)| parts.add(cause, size));
        let of_cause =
            |cause: Cause| terms.iter().filter(|term| term.0 == cause).map(|term| term.2).sum::<f64>();
        let cause = Cause::ALL.into_iter().max_by(|&a, &b| of_cause(a).total_cmp(&of_cause(b)));
        let worst = terms.iter().filter(|term| Some(term.0) == cause).max_by(|a, b| a.2.total_cmp(&b.2));
        let value: f64 = accepted[goal].iter().map(|term| term.1).sum();
        goals.push(GoalEstimate {
            value,
            extrapolated: value + changes[1].total(goal),
            at_next_degree: None,
            sensitivity: (adjoint.filter(|_| problem.has_gradients && allowances[goal].is_some()))
                .map_or(Vec::new(), |own| {
                    walls::sensitivity(system, problem, &linearized.unknowns, &contacts, own)
                }),
            parts,
            allowance: allowances[goal],
            culprit: worst.map(|&(cause, contact, _)| (cause, contacts[contact].face)),
        });
        at_boundary.push(terms);
    }
    if !goals.iter().all(|goal| goal.parts.total().is_finite()) {
        return Err(Failure::Diverged);
    }
    // A first mesh's wide shocks can cover the whole of a gas that should ignite.
    let is_excused = |cell: usize| problem.previous_error > 0.0 && solution.shock_region[cell];
    let doubt = match (next.is_converged, system.is_ignition_free(is_excused)) {
        (false, _) => Some("the estimate's adjoint has not converged"),
        (_, false) => Some("some cells are too coarse to follow the ignition"),
        _ if system.may_be_quenched(&linearized.unknowns.cells) => {
            Some("the shocks are too wide to tell whether the gas ignites")
        }
        _ => None,
    };
    let mut estimate = Estimate { goals, tolerance: problem.tolerance, doubt };
    // A later round has the one before as its witness.
    if problem.previous_error == 0.0 && estimate.overall() <= problem.tolerance {
        let solved = next.flow(system, &linearized.unknowns, step);
        for (goal, own) in
            estimate.goals.iter_mut().zip(solved.iter().flat_map(|flow| terms(system, problem, flow)))
        {
            goal.at_next_degree = Some(own.iter().map(|term| term.1).sum());
        }
    }
    let covered: Vec<(usize, f64)> = (estimate.goals.iter().enumerate())
        .filter_map(|(index, goal)| Some((index, problem.tolerance / goal.allowance?)))
        .collect();
    solution.best_shapes = best_shapes(mesh, &linearized, &step.cells, &covered);
    let mut parts = changes.map(|changes| changes.into_part(mesh, &covered, flow.unknowns.cells.degree));
    let mut rest = vec![0.0; mesh.cells.len()];
    for &(goal, weight) in &covered {
        let own = off_the_wall.iter().filter(|term| term.0 == goal);
        own.for_each(|&(_, cell, size)| parts[0].shares[cell] += weight * size);
        at_boundary[goal]
            .iter()
            .for_each(|&(_, contact, size)| rest[contacts[contact].cell] += weight * size);
    }
    let reducible = estimate.largest(|parts| parts.reducible());
    scale_to(parts.iter_mut().flat_map(|part| &mut part.shares).collect(), reducible);
    scale_to(rest.iter_mut().collect(), estimate.overall() - reducible);
    (solution.errors, solution.boundary_errors) = (Some(parts), rest);
    Ok(estimate)
}

/// From the highest terms of the `step` to the next degree, and those of the adjoints of these weighted goals.
fn best_shapes(mesh: &Mesh, linearized: &Linearized, step: &Field, goals: &[(usize, f64)]) -> Vec<Metric> {
    let derivatives = mesh.per_shape(|shape| Derivatives::new(shape, step.degree));
    let of_cell = |(index, cell): (usize, &Cell)| {
        let goals = goals.iter().filter(|(goal, _)| linearized.has_adjoint[*goal]);
        let adjoints = goals.flat_map(|&(goal, weight)| {
            linearized.adjoints[goal].cells.cell(index).iter().map(move |mode| weight * mode)
        });
        let own = &derivatives[cell.shape];
        own.best_metric(cell, &[own.squares(step.cell(index)), own.squares(&adjoints.collect::<Vec<_>>())])
    };
    mesh.cells.par_iter().enumerate().map(of_cell).collect()
}

/// Leaves the system with the flow's viscosity.
fn linearize(
    system: &mut System,
    next: &mut NextDegree,
    problem: &Problem,
    flow: &Regularized,
) -> Result<Linearized, Failure> {
    let unknowns = flow.unknowns.with_degree(system.space.mesh, system.space.degree);
    // Quick reactions are far from linear in their delay, so the equations without viscosity are extrapolated.
    let kept = if system.law.reacting_flow().is_some() { 0.5 } else { 0.0 };
    let less = Viscosity::new(flow.viscosity.values.iter().map(|own| kept * own).collect());
    let mut evaluations = [(&less, false), (&flow.viscosity, true)].map(|(viscosity, is_own)| {
        viscosity.apply(system);
        system.hold_ignition(&unknowns, flow.unknowns.cells.degree);
        if !is_own {
            system.rates.iter_mut().for_each(|share| *share += (1.0 - kept) * (1.0 - *share));
        }
        let locals = system.cell_residuals(&unknowns);
        Evaluation {
            residual: system.assemble(&locals, &unknowns),
            locals,
            values: terms(system, problem, &unknowns),
        }
    });
    let ([inviscid, own], factor) = (&mut evaluations, kept / (1.0 - kept));
    let values = inviscid.values.iter_mut().flatten().map(|term| &mut term.1);
    let terms = own.locals.iter().flatten().chain(own.values.iter().flatten().map(|term| &term.1));
    inviscid
        .locals
        .iter_mut()
        .flatten()
        .chain(values)
        .zip(terms)
        .for_each(|(less, own)| *less += factor * (*less - own));
    inviscid.residual.scale(1.0 + factor);
    inviscid.residual.add(-factor, &own.residual);
    // An iterative solve is dear, so in 3D a coefficient that is no goal has no adjoint.
    let has_adjoint: Vec<bool> = (problem.goals.iter())
        .map(|goal| match goal.output {
            Output::Force(_) => system.law.dimension() == 2 || goal.tolerance.is_some(),
            output => output != Output::Mean,
        })
        .collect();
    let mut adjoints: Vec<Unknowns> =
        Functional::all(system, problem).iter().map(|goal| goal.gradient(system, &unknowns)).collect();
    let (mut viscous, residual) = (evaluations[0].residual.clone(), &evaluations[1].residual);
    viscous.add(-1.0, residual);
    let gradients = adjoints.iter_mut().zip(&has_adjoint).filter_map(|(own, has)| has.then_some(own));
    let steps = next.solve(system, &unknowns, gradients.collect(), [residual, &viscous])?;
    Ok(Linearized { unknowns, adjoints, has_adjoint, evaluations, steps })
}

/// What each doubt may do to a goal, shared out among its contacts.
fn weigh(
    system: &System,
    contacts: &[Contact],
    doubts: &[Doubt],
    adjoint: &Unknowns,
) -> Vec<(Cause, usize, f64)> {
    let of_doubt = |Doubt { cause, defects }: &Doubt| -> Vec<_> {
        let effect = |(contact, defect): &(usize, State)| system.effect(&contacts[*contact], defect, adjoint);
        let effects: Vec<f64> = defects.iter().map(effect).collect();
        let gross = effects.iter().map(|effect| effect.abs()).sum::<f64>().max(f64::MIN_POSITIVE);
        let kept = effects.iter().sum::<f64>().abs() / gross;
        defects.iter().zip(effects).map(|(defect, effect)| (*cause, defect.0, kept * effect.abs())).collect()
    };
    doubts.iter().flat_map(of_doubt).collect()
}

fn scale_to(shares: Vec<&mut f64>, wanted: f64) {
    let total = shares.iter().map(|share| **share).sum::<f64>().max(f64::MIN_POSITIVE);
    shares.into_iter().for_each(|share| *share = *share / total * wanted);
}
