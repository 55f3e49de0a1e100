//! Finds the last whole periods of a flow that has become periodic.

use crate::measure::Forces;

/// Periods are alike if their lengths and their swings are within this ratio of the last one's.
const ALIKE: f64 = 1.02;
/// A smaller swing of a coefficient is the noise of the steps.
const NOISE: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    pub period: f64,
    /// How many periods the values are taken over.
    pub periods: usize,
    pub mean: Forces,
    /// Half of the range.
    pub amplitude: Forces,
}

/// A time, and the coefficients.
pub type Sample = (f64, Vec<f64>);

/// The lift or the drag sets the period, whichever swings more. `None` unless two periods or more are alike, up to the end.
pub fn find(samples: &[Sample]) -> Option<Cycle> {
    let late = [samples.last()?.0 * 2.0 / 3.0, samples.last()?.0];
    let force = usize::from(swing(samples, 1, late) > swing(samples, 0, late));
    let (bounds, periods) = last_periods(samples, force, late)?;
    let forces = |value: &dyn Fn(usize) -> f64| Forces::new((0..samples[0].1.len()).map(value));
    let integral = |force: usize| {
        let part = |pair: &[Sample]| {
            let [from, to] = [pair[0].0, pair[1].0].map(|time| time.clamp(bounds[0], bounds[1]));
            let share = (0.5 * (from + to) - pair[0].0) / (pair[1].0 - pair[0].0);
            (to - from) * (pair[0].1[force] + share * (pair[1].1[force] - pair[0].1[force]))
        };
        samples.windows(2).filter(|pair| pair[1].0 > pair[0].0).map(part).sum::<f64>()
    };
    Some(Cycle {
        period: (bounds[1] - bounds[0]) / periods as f64,
        periods,
        mean: forces(&|force| integral(force) / (bounds[1] - bounds[0])),
        amplitude: forces(&|force| 0.5 * swing(samples, force, bounds)),
    })
}

fn range(samples: &[Sample], force: usize, [from, to]: [f64; 2]) -> [f64; 2] {
    let inside = samples[samples.partition_point(|sample| sample.0 < from)..]
        .iter()
        .take_while(|sample| sample.0 <= to);
    inside.fold([f64::MAX, f64::MIN], |[low, high], (_, values)| {
        [low.min(values[force]), high.max(values[force])]
    })
}

fn swing(samples: &[Sample], force: usize, bounds: [f64; 2]) -> f64 {
    let [low, high] = range(samples, force, bounds);
    high - low
}

/// Their start and end, and their number. Each begins where the force rises through the middle of its late range.
fn last_periods(samples: &[Sample], force: usize, late: [f64; 2]) -> Option<([f64; 2], usize)> {
    let [low, high] = range(samples, force, late);
    let rise = |pair: &[Sample]| {
        let [before, after] = [0, 1].map(|index| pair[index].1[force] - 0.5 * (low + high));
        (before < 0.0 && after >= 0.0)
            .then(|| pair[0].0 + (pair[1].0 - pair[0].0) * before / (before - after))
    };
    let starts: Vec<f64> = samples.windows(2).filter_map(rise).collect();
    let traits = |pair: &[f64]| [pair[1] - pair[0], swing(samples, force, [pair[0], pair[1]])];
    let last = traits(starts.last_chunk::<2>()?);
    let is_alike =
        |pair: &&[f64]| traits(pair).iter().zip(last).all(|(own, last)| (own / last).ln().abs() < ALIKE.ln());
    let (periods, finish) = (starts.windows(2).rev().take_while(is_alike).count(), starts[starts.len() - 1]);
    (periods >= 2 && last[1] > NOISE && late[1] - finish < ALIKE * last[0])
        .then(|| ([starts[starts.len() - 1 - periods], finish], periods))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cycle(lift: impl Fn(f64) -> f64) -> Option<Cycle> {
        let sample = |time: f64| (time, vec![lift(time), 1.3 + 0.1 * lift(time).powi(2), 0.0]);
        find(
            &(0..2000)
                .map(|index| sample(0.05 * f64::from(index) + 0.01 * f64::from(index % 3)))
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn a_swing_that_saturates_has_a_period_and_one_that_dies_has_none() {
        let found = cycle(|time| 0.3 * (0.2 * time).tanh().powi(8) * time.sin()).unwrap();
        assert!((found.period / std::f64::consts::TAU - 1.0).abs() < 1e-4 && found.periods > 8, "{found:?}");
        assert!(
            (found.mean.cd - 1.3045).abs() < 2e-5 && (found.amplitude.cl - 0.3).abs() < 1e-3,
            "{found:?}"
        );
        assert_eq!(
            [cycle(|time| (-0.03 * time).exp() * time.sin()), cycle(|time| 1e-7 * time.sin())],
            [None; 2]
        );
        assert_eq!([cycle(|time| time.min(60.0).sin()), find(&[])], [None; 2]);
    }
}
