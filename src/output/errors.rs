//! The error estimate, as a summary holds it.

use super::summary::Summary;
use crate::measure::{ErrorParts, Estimate, Forces, GoalEstimate};
use crate::mesh::Mesh;
use crate::mesh::text::{coordinates, quoted};
use crate::problem::Problem;
use crate::problem::goals::Output;
use crate::problem::whole_body::WholeBody;
use crate::solver::Solution;
use serde::{Deserialize, Serialize};
use std::fmt;

/// However much of a tolerance the boundary takes, the meshes are left this share of it.
const LEAST_ROOM: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorEstimate {
    #[serde(flatten)]
    pub forces: Forces,
    /// What the tolerance covers.
    pub overall: f64,
}

/// A goal that a tolerance covers. Its error and its tolerance are absolute.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Covered {
    pub value: f64,
    pub error: f64,
    pub tolerance: f64,
}

/// What holds up the part of the estimate that a finer mesh removes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LargestError {
    /// The centre of the cell with the largest share.
    pub position: Vec<f64>,
    /// The part that is due to the artificial viscosity.
    pub viscous_share: f64,
}

impl LargestError {
    pub fn of(mesh: &Mesh, solution: &Solution) -> Option<Self> {
        let [coarse, viscous] = solution.errors.as_ref()?.each_ref().map(|part| &part.shares);
        let share = |cell: usize| coarse[cell] + viscous[cell];
        let cell = (0..coarse.len()).max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
        let viscous_share = viscous.iter().sum::<f64>() / (0..coarse.len()).map(share).sum::<f64>();
        viscous_share
            .is_finite()
            .then(|| LargestError { position: mesh.coordinates(mesh.centre(cell)), viscous_share })
    }
}

impl fmt::Display for LargestError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (share, source) = match self.viscous_share {
            share if share > 0.5 => (share, "the artificial viscosity"),
            share => (1.0 - share, "cells that are too coarse"),
        };
        write!(
            formatter,
            "{:.0}% of the mesh's error comes from {source}, most of all near {}",
            100.0 * share,
            coordinates(&self.position)
        )
    }
}

impl Summary {
    pub(super) fn set_estimate(&mut self, mesh: &Mesh, problem: &Problem, estimate: &Estimate) {
        let count = Forces::names(mesh.dimension()).len();
        let forces = |value: fn(&GoalEstimate) -> f64| Forces::new(estimate.goals[..count].iter().map(value));
        let errors = forces(|goal| goal.parts.total());
        self.error_estimate = Some(ErrorEstimate { forces: errors, overall: estimate.overall() });
        self.extrapolated = Some(forces(|goal| goal.extrapolated));
        self.whole_body_error_estimate = WholeBody::new(mesh, problem).map(|whole| whole.errors(errors));
        for (goal, &GoalEstimate { value, parts, allowance, .. }) in problem.goals.iter().zip(&estimate.goals)
        {
            let (name, error) = (goal.name.clone(), parts.total());
            self.error_parts.insert(goal.key(), parts);
            self.goals.extend(allowance.map(|tolerance| (goal.key(), Covered { value, error, tolerance })));
            let by_place = match goal.output {
                Output::Wall { .. } => &mut self.wall_error_estimates,
                Output::Opening { .. } => &mut self.boundary_error_estimates,
                Output::Gas(..) => &mut self.gas_error_estimates,
                Output::Level(_) => {
                    self.probe_error_estimates.insert(name, error);
                    continue;
                }
                Output::Force(_) | Output::Mean => continue,
            };
            by_place
                .entry(name)
                .or_default()
                .extend(goal.quantity().map(|quantity| (quantity.into(), error)));
        }
        self.out_of_reach = out_of_reach(mesh, problem, estimate);
    }

    /// The overall error estimate; infinite where there is none.
    pub fn overall_error(&self) -> f64 {
        self.error_estimate.map_or(f64::INFINITY, |estimate| estimate.overall)
    }

    /// Each goal that a tolerance covers, with the parts of its error.
    pub fn covered(&self) -> impl Iterator<Item = (&str, Covered, ErrorParts)> {
        self.goals.iter().filter_map(|(key, &goal)| Some((key.as_str(), goal, *self.error_parts.get(key)?)))
    }

    /// What the next mesh must bring down to the tolerance: the error that it can remove, over the room that is left.
    pub fn error_to_reduce(&self) -> f64 {
        let excess = |(_, goal, parts): (&str, Covered, ErrorParts)| {
            parts.reducible() / (goal.tolerance - parts.irreducible()).max(LEAST_ROOM * goal.tolerance)
        };
        let largest = self.covered().map(excess).reduce(f64::max);
        largest.zip(self.tolerance).map_or(self.overall_error(), |(excess, tolerance)| excess * tolerance)
    }
}

/// Which boundary keeps a goal from its tolerance on any mesh, if one does.
fn out_of_reach(mesh: &Mesh, problem: &Problem, estimate: &Estimate) -> Option<String> {
    let excess =
        |goal: &GoalEstimate| goal.allowance.map_or(0.0, |allowed| goal.parts.irreducible() / allowed);
    let goals = problem.goals.iter().zip(&estimate.goals);
    let (goal, worst) =
        goals.max_by(|a, b| excess(a.1).total_cmp(&excess(b.1))).filter(|own| excess(own.1) > 1.0)?;
    let (cause, face) = worst.culprit?;
    let [fault, fix] = cause.words();
    Some(format!(
        "the boundary {} near {} {fault}. That leaves {} uncertain by {:.1e}, more than its tolerance of {:.1e}; {fix}",
        quoted(&mesh.groups[mesh.faces[face].group()?].name),
        mesh.place(mesh.face_centre(face).0),
        goal.key(),
        worst.parts.irreducible(),
        worst.allowance?,
    ))
}
