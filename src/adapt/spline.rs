//! Fits the simplest smooth curve that follows noisy points.

use super::ratios::SAMPLES;
use crate::element::{Point, left_of, planar};
use faer::Mat;
use faer::linalg::solvers::Solve;

const MAX_DEGREE: usize = 5;
/// A misfit of this many tolerances is as good as none.
const NEGLIGIBLE: f64 = 0.02;

/// A point to fit, and how far from it the curve may pass.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub position: Point,
    pub tolerance: f64,
    /// The length over which the curve can change here.
    pub scale: f64,
}

/// A B-spline whose parameter is about its arc length. It goes on straight beyond its ends.
#[derive(Clone, Debug)]
pub struct Spline {
    degree: usize,
    knots: Vec<f64>,
    controls: Vec<Point>,
}

impl Spline {
    /// Tries a line, polynomials, and splines of ever more spans, and keeps the one that generalized
    /// cross-validation prefers. Also returns each target's parameter. Needs two distinct targets.
    pub fn fit(targets: &[Target]) -> Option<(Spline, Vec<f64>)> {
        let chord = |pair: &[Target]| (pair[1].position - pair[0].position).norm();
        let parameters = running_sum(targets.windows(2).map(chord));
        let progress =
            running_sum(targets.windows(2).map(|pair| chord(pair) / pair[0].scale.max(pair[1].scale)));
        let count = targets.len() as f64;
        let models = (1..MAX_DEGREE)
            .map(|degree| (degree, 1))
            .chain([1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 60].map(|spans| (MAX_DEGREE, spans)));
        let mut best: Option<(f64, Spline)> = None;
        for (degree, spans) in models {
            // Neighbouring points share their errors, so each coefficient counts as two points.
            let freedom = (1.0 - 2.0 * (degree + spans - 1) as f64 / count).max(NEGLIGIBLE);
            let cannot_win = |(least, _): &(f64, Spline)| {
                (NEGLIGIBLE / freedom).powi(2) >= *least
                    || spans as f64 > progress[progress.len() - 1].max(1.0)
            };
            if best.as_ref().is_some_and(cannot_win) {
                break;
            }
            let Some(spline) = Spline::least_squares(
                targets,
                &parameters,
                degree,
                knots(&parameters, &progress, degree, spans),
            ) else {
                continue;
            };
            let misfit = targets
                .iter()
                .zip(&parameters)
                .map(|(target, &u)| spline.misfit(target, u).powi(2))
                .sum::<f64>()
                / count;
            let score = (misfit + NEGLIGIBLE * NEGLIGIBLE) / freedom.powi(2);
            if best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, spline));
            }
        }
        best.map(|(_, spline)| (spline, parameters))
    }

    fn least_squares(
        targets: &[Target],
        parameters: &[f64],
        degree: usize,
        knots: Vec<f64>,
    ) -> Option<Spline> {
        let size = knots.len() - degree - 1;
        let mut spline = Spline { degree, knots, controls: Vec::new() };
        let (mut normal, mut right) = (Mat::<f64>::zeros(size, size), Mat::<f64>::zeros(size, 2));
        let origin = targets[0].position;
        for (target, &u) in targets.iter().zip(parameters) {
            let (first, basis) = spline.basis(u, degree);
            for i in 0..=degree {
                let weight = basis[i] / target.tolerance.powi(2);
                (0..=degree).for_each(|j| normal[(first + i, first + j)] += weight * basis[j]);
                (0..2).for_each(|axis| right[(first + i, axis)] += weight * (target.position - origin)[axis]);
            }
        }
        normal.llt(faer::Side::Lower).ok()?.solve_in_place(right.as_mut());
        spline.controls = (0..size).map(|i| origin + planar(right[(i, 0)], right[(i, 1)])).collect();
        spline.controls.iter().all(|control| control.sum().is_finite()).then_some(spline)
    }

    /// The target's distance from the curve, in tolerances.
    fn misfit(&self, target: &Target, u: f64) -> f64 {
        let (position, tangent) = self.at(u);
        (target.position - position).dot(&left_of(tangent)) / target.tolerance
    }

    pub fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    /// The position and the unit tangent.
    pub fn at(&self, u: f64) -> (Point, Point) {
        let (inside, degree) = (u.clamp(0.0, self.length()), self.degree);
        let (first, basis) = self.basis(inside, degree);
        let position: Point = (0..=degree).map(|i| self.controls[first + i] * basis[i]).sum();
        let (first, basis) = self.basis(inside, degree - 1);
        let slope = |i: usize| {
            (self.controls[i] - self.controls[i - 1]) * degree as f64
                / (self.knots[i + degree] - self.knots[i])
        };
        let velocity: Point = (0..degree).map(|i| slope(first + i) * basis[i]).sum();
        (position + velocity * (u - inside), velocity.normalize())
    }

    /// The first B-spline of a degree that is not zero at `u`, and the values from it on (Cox and de Boor).
    fn basis(&self, u: f64, degree: usize) -> (usize, [f64; MAX_DEGREE + 1]) {
        let span = self
            .knots
            .partition_point(|&knot| knot <= u)
            .clamp(self.degree + 1, self.knots.len() - self.degree - 1)
            - 1;
        let mut values = [0.0; MAX_DEGREE + 1];
        values[0] = 1.0;
        for level in 1..=degree {
            for i in (0..level).rev() {
                let (low, high) = (self.knots[span + 1 + i - level], self.knots[span + 1 + i]);
                let share = values[i] * (u - low) / (high - low);
                values[i + 1] += share;
                values[i] -= share;
            }
        }
        (span - degree, values)
    }
}

/// Clamped knots that split `progress` evenly.
fn knots(parameters: &[f64], progress: &[f64], degree: usize, spans: usize) -> Vec<f64> {
    let total = progress[progress.len() - 1];
    (0..=spans + 2 * degree)
        .map(|index| {
            interpolate(
                progress,
                parameters,
                total * (index.saturating_sub(degree).min(spans) as f64 / spans as f64),
            )
        })
        .collect()
}

/// The piecewise linear function through (x, y), constant beyond its ends; x rises.
pub fn interpolate(x: &[f64], y: &[f64], at: f64) -> f64 {
    match x.partition_point(|&x| x <= at) {
        0 => y[0],
        next if next == x.len() => y[next - 1],
        next => y[next - 1] + (y[next] - y[next - 1]) * (at - x[next - 1]) / (x[next] - x[next - 1]),
    }
}

/// The mean of each value and its neighbours over about three cells of cuts.
pub fn moving_mean(values: &[f64]) -> Vec<f64> {
    let mean = |index: usize| {
        let nearby = &values[index.saturating_sub(SAMPLES - 1)..values.len().min(index + SAMPLES)];
        nearby.iter().sum::<f64>() / nearby.len() as f64
    };
    (0..values.len()).map(mean).collect()
}

/// 0, and then the sum after each step.
pub fn running_sum(steps: impl Iterator<Item = f64>) -> Vec<f64> {
    steps.fold(vec![0.0], |mut sums, step| {
        sums.push(sums[sums.len() - 1] + step);
        sums
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_noisy_arc_is_fitted_more_closely_than_its_noise() {
        let mut random = fastrand::Rng::with_seed(3);
        for noise in [1e-2, 1e-6] {
            let point = |index: usize| {
                let (sin, cos) = (0.025 * index as f64).sin_cos();
                Target {
                    position: planar(cos, sin) * (2.0 + noise * (2.0 * random.f64() - 1.0)),
                    tolerance: 5.0 * noise,
                    scale: 0.2,
                }
            };
            let (spline, _) = Spline::fit(&(0..100).map(point).collect::<Vec<_>>()).unwrap();
            for step in 2..49 {
                let (position, tangent) = spline.at(spline.length() * f64::from(step) / 50.0);
                assert!((position.norm() - 2.0).abs() < 0.7 * noise, "{noise} {step}");
                assert!(tangent.dot(&position).abs() < 20.0 * noise);
            }
        }
    }
}
