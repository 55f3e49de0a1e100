//! An estimate is believed only once a second mesh, or a second degree, agrees with it.

use crate::measure::Estimate;
use crate::output::summary::Summary;
use crate::problem::Problem;

/// Holds the estimate against the last round before it, or else against the next degree. Where the two differ by more
/// than their errors allow, the estimate is widened by that factor. Gives why it is not to be believed, if it is not.
pub fn confirm(estimate: &mut Estimate, problem: &Problem, earlier: &[&Summary]) -> Option<String> {
    let before = earlier.iter().rfind(|round| round.is_converged() && !round.goals.is_empty());
    let mut doubt = estimate.doubt.map(String::from);
    for (goal, own) in problem.goals.iter().zip(&mut estimate.goals) {
        let Some(allowance) = own.allowance else { continue };
        let other_mesh = before.and_then(|round| {
            let (_, other, parts) = round.covered().find(|(key, ..)| *key == goal.key())?;
            // What the boundary leaves unknown is the same on both meshes, but a wall's shape is not.
            Some((format!("round {}", round.round), other.value, parts.reducible() + parts.geometry))
        });
        let other_degree =
            own.at_next_degree.map(|value| (format!("degree {}", problem.order + 1), value, 0.0));
        let Some((witness, value, error)) = other_mesh.or(other_degree) else {
            doubt.get_or_insert_with(|| "no second mesh has confirmed that estimate".into());
            continue;
        };
        let (change, allowed) =
            ((own.value - value).abs(), own.parts.reducible() + own.parts.geometry + error);
        if change > allowed {
            let share = if allowed > 0.0 { 1.0 - error / allowed } else { 1.0 };
            own.parts.discretization += share * (change - allowed);
            let differs = || {
                format!("{} differs from that of {witness} by more than their estimates allow", goal.key())
            };
            doubt = doubt.or((change > allowance).then(differs));
        }
    }
    doubt
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;
    use crate::element::Shape;
    use crate::measure::{ErrorParts, GoalEstimate};
    use crate::mesh::fixtures;
    use crate::output::errors::Covered;
    use crate::output::summary::Status;
    use std::path::Path;

    /// The error of a cd of 1 ± 0.001, with a tolerance of 0.005, and the doubt about it.
    fn judged(
        before: Option<[f64; 2]>,
        at_next_degree: Option<f64>,
        is_converged: bool,
    ) -> (f64, Option<String>) {
        let case = b"{mach: 2, boundaries: {1: slip-wall, 2: outflow, 3: farfield, 4: farfield}}";
        let mesh = fixtures::rectangle(1, 1, Shape::Triangle, 1, |at| at);
        let problem = Case::parse(case, Path::new("case.yaml"), &[]).unwrap().bind(&mesh).unwrap().problem;
        let parts = |discretization| ErrorParts { discretization, ..ErrorParts::default() };
        let goal = |allowance| GoalEstimate {
            value: 1.0,
            extrapolated: 1.0,
            at_next_degree,
            sensitivity: Vec::new(),
            parts: parts(1e-3),
            allowance,
            culprit: None,
        };
        let mut estimate = Estimate {
            goals: vec![goal(None), goal(Some(5e-3))],
            tolerance: 5e-3,
            doubt: (!is_converged).then_some("adjoint"),
        };
        let earlier = before.map(|[value, error]| Summary {
            status: Status::Converged,
            goals: [("cd".to_owned(), Covered { value, error, tolerance: 5e-3 })].into(),
            error_parts: [("cd".to_owned(), parts(error))].into(),
            ..Summary::default()
        });
        let doubt = confirm(&mut estimate, &problem, &Vec::from_iter(&earlier));
        (estimate.goals[1].parts.total(), doubt)
    }

    #[test]
    fn an_estimate_needs_a_witness_and_a_converged_adjoint() {
        assert!(judged(None, None, true).1.unwrap().contains("no second mesh"));
        assert_eq!(judged(None, Some(1.0005), true), (1e-3, None));
        assert_eq!(judged(Some([1.009, 9e-3]), None, true), (1e-3, None));
        assert!(judged(Some([1.009, 9e-3]), None, false).1.unwrap().contains("adjoint"));
    }

    #[test]
    fn a_witness_that_disagrees_widens_the_estimate() {
        let (error, doubt) = judged(Some([1.03, 9e-3]), None, true);
        assert!((error - 3e-3).abs() < 1e-12 && doubt.unwrap().contains("round 0"), "{error}");
        let (error, doubt) = judged(None, Some(1.002), true);
        assert!((error - 2e-3).abs() < 1e-12 && doubt.is_none(), "{error}");
    }
}
