//! How rounds are judged: when one is good enough, worse than before, or the best.

use crate::output::summary::Summary;

/// A round is worse if its error estimate is above this many times the best of the earlier aligned rounds.
const WORSE_FACTOR: f64 = 1.5;
/// A round changes nothing if it lowers the best error estimate by less than this fraction.
const LEAST_GAIN: f64 = 0.1;
/// The loop stops after this many rounds in a row that change nothing.
const IDLE_ROUNDS: usize = 2;
/// In choosing the best round, the estimate of one that leaves a shock without layers counts this many times.
const UNALIGNED_FACTOR: f64 = 2.0;

pub fn meets(round: &Summary, tolerance: f64) -> bool {
    round.overall_error() <= tolerance && round.aligned_shocks == round.shocks
}

/// The least estimate of the aligned rounds. That of the first mesh is too rough to judge others by.
fn least_error(rounds: &[&Summary]) -> f64 {
    let aligned = rounds.iter().filter(|round| round.round > 0 && round.is_converged());
    aligned.map(|round| round.overall_error()).fold(f64::INFINITY, f64::min)
}

/// Whether the last of the rounds should be made again, with more caution. One that meets the
/// tolerance is good enough, whatever came before.
pub fn is_worse(rounds: &[&Summary]) -> bool {
    rounds.split_last().is_some_and(|(last, earlier)| {
        !last.tolerance_met && last.overall_error() > WORSE_FACTOR * least_error(earlier)
    })
}

pub fn has_stalled(rounds: &[&Summary]) -> bool {
    let is_idle =
        |index: usize| rounds[index].overall_error() > (1.0 - LEAST_GAIN) * least_error(&rounds[..index]);
    rounds.len() > IDLE_ROUNDS && (rounds.len() - IDLE_ROUNDS..rounds.len()).all(is_idle)
}

/// The converged round with the least estimate, among those with layers if there are any.
pub fn best(rounds: &[&Summary]) -> Option<usize> {
    let lacks_layers = |round: &Summary| round.aligned_shocks == 0 && round.shocks > 0;
    let score = |round: &Summary| {
        round.overall_error() * if round.aligned_shocks < round.shocks { UNALIGNED_FACTOR } else { 1.0 }
    };
    let converged = rounds.iter().enumerate().filter(|(_, round)| round.is_converged());
    let order = |a: &Summary, b: &Summary| {
        (b.tolerance_met, lacks_layers(a))
            .cmp(&(a.tolerance_met, lacks_layers(b)))
            .then(score(a).total_cmp(&score(b)))
    };
    converged.min_by(|(_, a), (_, b)| order(a, b)).map(|(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::summary::{ErrorEstimate, Status};

    /// Converged rounds with two shocks, which are aligned from round 1 on.
    fn lineage(errors: &[f64]) -> Vec<Summary> {
        let round = |(round, &overall)| Summary {
            status: Status::Converged,
            round,
            shocks: 2,
            aligned_shocks: if round == 0 { 0 } else { 2 },
            error_estimate: Some(ErrorEstimate { cl: 0.0, cd: overall, cm: 0.0, overall }),
            ..Summary::default()
        };
        errors.iter().enumerate().map(round).collect()
    }

    fn judge<T>(rounds: &[Summary], rule: impl Fn(&[&Summary]) -> T) -> T {
        rule(&rounds.iter().collect::<Vec<_>>())
    }

    #[test]
    fn a_round_is_judged_against_the_best_aligned_one() {
        assert!(!judge(&lineage(&[1.0, 9.0]), is_worse));
        assert!(!judge(&lineage(&[9.0, 1.0, 1.4]), is_worse));
        assert!(judge(&lineage(&[9.0, 1.0, 1.4, 1.6]), is_worse));
    }

    #[test]
    fn two_idle_rounds_in_a_row_stall() {
        assert!(!judge(&lineage(&[1.0, 1.0, 1.0]), has_stalled));
        assert!(!judge(&lineage(&[9.0, 1.0, 0.95, 0.5, 0.49]), has_stalled));
        assert!(judge(&lineage(&[9.0, 1.0, 1.2, 0.95]), has_stalled));
    }

    #[test]
    fn the_best_round_is_aligned_and_converged() {
        let mut rounds = lineage(&[0.1, 3.0, 2.0, 1.5, 0.5]);
        (rounds[3].aligned_shocks, rounds[4].status) = (1, Status::Failed);
        assert_eq!(judge(&rounds, best), Some(2));
        assert_eq!(judge(&rounds[4..], best), None);
        assert!(meets(&rounds[2], 2.0) && !meets(&rounds[2], 1.9) && !meets(&rounds[3], 2.0));
    }

    #[test]
    fn a_far_better_round_wins_though_it_finds_one_more_shock() {
        let mut rounds = lineage(&[9.0, 3.0, 1.0]);
        rounds[2].shocks = 3;
        assert_eq!(judge(&rounds, best), Some(2));
        rounds[1].tolerance_met = true;
        assert_eq!(judge(&rounds, best), Some(1));
    }
}
