//! Estimates the error of an accepted iterate from two Newton corrections.
//!
//! One is for a little less viscosity, and extrapolates linearly to λ₁ = 0. The other is for the same
//! viscosity at another degree, and gives the error of the discretization.

use super::{Corrections, Estimate, Forces, Problem, measure};
use crate::hdg::field::Field;
use crate::hdg::newton::{Failure, Newton};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::{Condition, Flow};
use crate::viscosity::field::Viscosity;
use crate::viscosity::homotopy::Regularized;

/// Each part counts this many times. One more degree removes only part of the error at a sharp corner.
const DISCRETIZATION_SAFETY: f64 = 2.5;
const VISCOSITY_SAFETY: f64 = 1.4;
/// The step of the finite differences.
const SMALL: f64 = 1e-4;

/// One source of error.
pub struct Part {
    /// The outputs before the correction, and their change.
    outputs: Vec<f64>,
    change: Vec<f64>,
    /// The mean change in the density, or u.
    mean_change: f64,
    field: Field,
}

impl Part {
    /// The change if the viscosity went to zero. The system comes with the flow's viscosity.
    pub fn viscous(
        system: &mut System,
        newton: &mut Newton,
        problem: &Problem,
        flow: &Regularized,
    ) -> Result<Part, Failure> {
        let mut correction = flow.unknowns.clone();
        correction.scale(0.0);
        if flow.viscosity.lambda1 > 0.0 {
            newton.factor(system, &flow.unknowns, f64::INFINITY)?;
            let leftover = newton.correction(system, &flow.unknowns);
            Viscosity { lambda1: flow.viscosity.lambda1 * (1.0 - SMALL), ..flow.viscosity.clone() }
                .apply(system);
            correction = newton.correction(system, &flow.unknowns);
            correction.add(-1.0, &leftover);
            correction.scale(1.0 / SMALL);
        }
        Ok(Part::new(system, problem, &flow.unknowns, &correction))
    }

    /// The change at the degree of `other`: the next, or if the memory is too small for that, the one before.
    pub fn discretization(
        other: &mut System,
        newton: &mut Newton,
        problem: &Problem,
        flow: &Regularized,
    ) -> Result<Part, Failure> {
        let mesh = other.space.mesh;
        let unknowns = flow.unknowns.with_degree(mesh, other.space.degree);
        flow.viscosity.apply(other);
        newton.factor(other, &unknowns, f64::INFINITY)?;
        let part = Part::new(other, problem, &unknowns, &newton.correction(other, &unknowns));
        Ok(Part { field: part.field.with_degree(mesh, flow.unknowns.cells.degree), ..part })
    }

    /// Takes the outputs' derivatives along the correction: at a shock the full step is far from linear.
    fn new(system: &System, problem: &Problem, unknowns: &Unknowns, correction: &Unknowns) -> Part {
        let (before, mut moved) = (outputs(system, problem, unknowns), unknowns.clone());
        moved.add(SMALL, correction);
        let change = outputs(system, problem, &moved)
            .iter()
            .zip(&before)
            .map(|(moved, value)| (moved - value) / SMALL)
            .collect();
        let area: f64 = system.space.cells.iter().flat_map(|cell| &cell.points).map(|point| point.area).sum();
        let mean_change = measure::integral(system, &correction.cells, |_, _, state| state[0].abs()) / area;
        Part { outputs: before, change, mean_change, field: correction.cells.clone() }
    }
}

/// The estimate, and the corrections behind it. `accepted` holds the iterate's own [`outputs`].
pub fn combine(
    problem: &Problem,
    accepted: &[f64],
    viscous: Part,
    discretization: Part,
) -> Result<(Estimate, Corrections), Failure> {
    let by_degree =
        |index: usize| discretization.outputs[index] + discretization.change[index] - accepted[index];
    let weigh =
        |viscous: f64, degree: f64| [VISCOSITY_SAFETY * viscous.abs(), DISCRETIZATION_SAFETY * degree.abs()];
    let parts: Vec<[f64; 2]> =
        (0..accepted.len()).map(|index| weigh(viscous.change[index], by_degree(index))).collect();
    // What the tolerance covers: all but cm.
    let covered = if problem.conditions.contains(&Condition::SlipWall) || !problem.probes.is_empty() {
        [&parts[..2], &parts[3..]].concat()
    } else {
        vec![weigh(viscous.mean_change, discretization.mean_change)]
    };
    if !(viscous.mean_change + discretization.mean_change + parts.iter().flatten().sum::<f64>()).is_finite() {
        return Err(Failure::Diverged);
    }
    let total = |[viscous, discretization]: &[f64; 2]| viscous + discretization;
    let forces = |value: &dyn Fn(usize) -> f64| Forces { cl: value(0), cd: value(1), cm: value(2) };
    let estimate = Estimate {
        forces: forces(&|index| total(&parts[index])),
        extrapolated: forces(&|index| accepted[index] + viscous.change[index]),
        probes: parts[3..].iter().map(total).collect(),
        overall: covered.iter().map(total).fold(0.0, f64::max),
    };
    let [viscous_error, discretization_error] =
        [0, 1].map(|part| covered.iter().map(|both| both[part]).fold(0.0, f64::max));
    Ok((
        estimate,
        Corrections {
            viscous: viscous.field,
            discretization: discretization.field,
            viscous_error,
            discretization_error,
        },
    ))
}

/// cl, cd, cm and each probe's pressure.
pub fn outputs(system: &System, problem: &Problem, unknowns: &Unknowns) -> Vec<f64> {
    let Forces { cl, cd, cm } = measure::forces(system, problem, unknowns);
    let probes = measure::probes(system, problem, &unknowns.cells).into_iter().map(|flow| match flow {
        Flow::Euler { pressure: value, .. } | Flow::Burgers { u: value } => value,
    });
    [cl, cd, cm].into_iter().chain(probes).collect()
}
