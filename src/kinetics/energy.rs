//! An energy Σ nₛeₛ(T) of the composition n = n₀ + Bq, as one polynomial for n₀ and one for each column of B.

use super::chemistry::{MOST_UNKNOWNS, Makeup};
use crate::gas::species::{GAS_CONSTANT, Polynomials};
use crate::scalar::{Scalar, linear};

/// The factors on 1/T, ln T, 1, T, … T⁵ of an energy over R.
pub type Terms = [f64; 8];

#[derive(Debug)]
pub struct Energy {
    /// Where any species' polynomial changes, rising.
    breaks: Vec<f64>,
    /// Below the first of those, and then above each: the terms of n₀, and then of each column.
    ranges: Vec<Vec<Terms>>,
}

/// The energies of n₀ and of each column at one temperature, with their first two derivatives.
pub struct Level {
    kelvin: f64,
    parts: [[f64; 3]; 1 + MOST_UNKNOWNS],
    count: usize,
}

/// Those of a species' enthalpy around a temperature. Beyond its polynomials it is linear.
pub fn enthalpy_terms(heat: &Polynomials, kelvin: f64) -> Terms {
    match heat.0.iter().find(|range| (range[0]..=range[1]).contains(&kelvin)) {
        Some(&[_, _, a, b, c, d, e, f, g, h, _]) => [-a, b, h, c, d / 2.0, e / 3.0, f / 4.0, g / 5.0],
        None => {
            let own = heat.caloric(kelvin, kelvin.ln());
            line([(own.enthalpy - own.capacity) * kelvin, own.capacity])
        }
    }
}

pub fn line([zero, slope]: [f64; 2]) -> Terms {
    [0.0, 0.0, zero, slope, 0.0, 0.0, 0.0, 0.0]
}

/// The value and two derivatives, in J/kg.
fn evaluate(&[a, b, c, d, e, f, g, h]: &Terms, t: f64, [inverse, log]: [f64; 2]) -> [f64; 3] {
    [
        a * inverse + b * log + c + t * (d + t * (e + t * (f + t * (g + t * h)))),
        (b - a * inverse) * inverse + d + t * (2.0 * e + t * (3.0 * f + t * (4.0 * g + t * 5.0 * h))),
        (2.0 * a * inverse - b) * inverse * inverse + 2.0 * e + t * (6.0 * f + t * (12.0 * g + t * 20.0 * h)),
    ]
    .map(|own| own * GAS_CONSTANT)
}

impl Energy {
    /// `terms` gives a species' around a temperature.
    pub fn new(mut breaks: Vec<f64>, columns: &[&[f64]], terms: impl Fn(usize, f64) -> Terms) -> Energy {
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let ends = [&[0.0][..], &breaks, &[2.0 * breaks.last().unwrap_or(&1.0)]].concat();
        let range = |ends: &[f64]| {
            let sum = |column: &&[f64]| -> Terms {
                let of = |species: usize, term: usize| {
                    column[species] * terms(species, 0.5 * (ends[0] + ends[1]))[term]
                };
                std::array::from_fn(|term| (0..column.len()).map(|species| of(species, term)).sum())
            };
            columns.iter().map(sum).collect()
        };
        Energy { ranges: ends.windows(2).map(range).collect(), breaks }
    }

    /// The terms at a temperature, with its 1/T and ln T. The lowest range has no use for those, and goes on through zero.
    fn around(&self, kelvin: f64) -> (&[Terms], [f64; 2]) {
        let place = self.breaks.partition_point(|&own| own < kelvin);
        (&self.ranges[place], if place == 0 { [0.0; 2] } else { [kelvin.recip(), kelvin.ln()] })
    }

    pub fn at(&self, kelvin: f64) -> Level {
        let ((terms, powers), mut parts) = (self.around(kelvin), [[0.0; _]; _]);
        parts.iter_mut().zip(terms).for_each(|(part, own)| *part = evaluate(own, kelvin, powers));
        Level { kelvin, parts, count: terms.len() }
    }

    /// The temperature at which a makeup has an energy, and its slope there. With one range that is linear, and else
    /// this is Newton's method inside a `bracket`.
    pub fn invert<T: Scalar>(&self, energy: T, makeup: &Makeup<T>, mut bracket: [f64; 2]) -> [T; 2] {
        if let [terms] = &self.ranges[..] {
            let [zero, slope] = [2, 3].map(|term| {
                terms[1..]
                    .iter()
                    .zip(makeup)
                    .fold(terms[0][term].into(), |sum: T, (own, &share)| sum + share * own[term])
            });
            return [(energy / GAS_CONSTANT - zero) / slope, slope * GAS_CONSTANT];
        }
        let (mut kelvin, mut combined) = (2000.0, (&[][..], Terms::default()));
        for _ in 0..40 {
            let (terms, powers) = self.around(kelvin);
            if !std::ptr::eq(terms, combined.0) {
                combined = (terms, terms[0]);
                for (own, share) in terms[1..].iter().zip(makeup) {
                    combined.1.iter_mut().zip(own).for_each(|(sum, term)| *sum += term * share.re());
                }
            }
            let [held, slope, _] = evaluate(&combined.1, kelvin, powers);
            let step = (energy.re() - held) / slope.abs();
            bracket[usize::from(step < 0.0)] = kelvin;
            let is_done = step.is_nan() || step.abs() < 1e-7 * kelvin.abs().max(1.0);
            let is_inside = bracket[0] < kelvin + step && kelvin + step < bracket[1];
            kelvin = if is_inside || is_done { kelvin + step } else { 0.5 * (bracket[0] + bracket[1]) };
            if is_done {
                break;
            }
        }
        let level = self.at(kelvin);
        let slope = level.sum(1, &makeup.map(|own| own.re())).abs();
        let kelvin = linear(kelvin, [(energy - level.sum(0, makeup), slope.recip())]);
        [kelvin, level.total(1, kelvin, makeup)]
    }
}

impl Level {
    /// The energy, or one of its derivatives by T, at a fixed temperature.
    fn sum<T: Scalar>(&self, order: usize, makeup: &Makeup<T>) -> T {
        let columns = self.parts[1..self.count].iter().zip(makeup);
        columns.fold(self.parts[0][order].into(), |sum: T, (own, &share)| sum + share * own[order])
    }

    /// The same where this temperature varies too.
    pub fn total<T: Scalar>(&self, order: usize, kelvin: T, makeup: &Makeup<T>) -> T {
        let slope = self.sum(order + 1, &makeup.map(|own| own.re()));
        self.sum(order, makeup) + (kelvin - self.kelvin) * slope
    }

    /// ∂e/∂qⱼ
    pub fn columns<T: Scalar>(&self, kelvin: T) -> Makeup<T> {
        let mut all = [T::zero(); _];
        all.iter_mut()
            .zip(&self.parts[1..self.count])
            .for_each(|(own, part)| *own = linear(part[0], [(kelvin, part[1])]));
        all
    }
}
