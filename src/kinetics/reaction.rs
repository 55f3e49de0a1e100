//! The rate of one reaction, by the law of mass action.

use crate::scalar::Scalar;
use std::f64::consts::LN_10;

/// k = A Tᵇ exp(−θ/T)
#[derive(Clone, Copy, Debug)]
pub struct Arrhenius {
    pub log_factor: f64,
    pub exponent: f64,
    /// θ, in kelvin.
    pub activation: f64,
}

/// The limit of a rate at low pressure, and Troe's A, T₃, T₁ and T₂ for the way there. Without them it is Lindemann's.
#[derive(Clone, Copy, Debug)]
pub struct Falloff {
    pub low: Arrhenius,
    pub troe: Option<[f64; 4]>,
}

#[derive(Clone, Debug)]
pub struct Reaction {
    /// The reactants and the products: each species, and how many of it.
    pub sides: [Vec<(usize, u8)>; 2],
    pub is_reversible: bool,
    pub rate: Arrhenius,
    /// Each species' as the third body. Empty if there is none.
    pub efficiencies: Vec<f64>,
    pub falloff: Option<Falloff>,
}

pub struct Temperature<T> {
    pub kelvin: T,
    pub log: T,
    inverse: T,
}

impl<T: Scalar> Temperature<T> {
    pub fn new(kelvin: T) -> Self {
        Temperature { kelvin, log: kelvin.ln(), inverse: kelvin.recip() }
    }
}

impl Arrhenius {
    /// ln k
    fn log<T: Scalar>(&self, at: &Temperature<T>) -> T {
        at.log * self.exponent - at.inverse * self.activation + self.log_factor
    }
}

impl Falloff {
    /// k/k∞ = F P/(1 + P), with P = k₀[M]/k∞.
    fn share<T: Scalar>(&self, at: &Temperature<T>, log_high: T, bath: T) -> T {
        let log = self.low.log(at) - log_high + (bath.abs() + 1e-100).ln();
        let lindemann = ((-log).exp() + 1.0).recip();
        let Some([a, t3, t1, t2]) = self.troe else { return lindemann };
        let decay = |scale: f64| (at.kelvin * -scale.max(1e-30).recip()).exp();
        let last = if t2 == 0.0 { T::zero() } else { (at.inverse * -t2).exp() };
        let centre = ((decay(t3) * (1.0 - a) + decay(t1) * a + last).abs() + 1e-100).ln() / LN_10;
        let shifted = log / LN_10 - centre * 0.67 - 0.4;
        let spread = shifted / (centre * -1.27 + 0.75 - shifted * 0.14);
        lindemann * (centre * LN_10 / (spread * spread + 1.0)).exp()
    }
}

/// ∏ cᵛ. If a ripple takes the least c below zero, it is c ∏(c′ − 2c) over the others. That is negative, and still falls
/// as the reaction goes on, so a ripple decays. The plain product would grow one where two reactants are both scarce.
fn mass_action<T: Scalar>(side: &[(usize, u8)], concentrations: &[T]) -> T {
    let factors =
        side.iter().flat_map(|&(species, count)| std::iter::repeat_n(concentrations[species], count.into()));
    match factors.clone().enumerate().min_by(|a, b| a.1.re().total_cmp(&b.1.re())) {
        Some((place, least)) if least.re() < 0.0 => factors
            .enumerate()
            .filter(|own| own.0 != place)
            .fold(least, |product, (_, own)| product * (own - least * 2.0)),
        _ => factors.reduce(|product, own| product * own).unwrap_or(T::one()),
    }
}

impl Reaction {
    /// What each species gains from it. One may come twice.
    pub fn changes(&self) -> impl Iterator<Item = (usize, f64)> {
        let signed = self.sides.iter().zip([-1.0, 1.0]);
        signed.flat_map(|(side, sign)| {
            side.iter().map(move |&(species, count)| (species, sign * f64::from(count)))
        })
    }

    /// In mol/(m³ s), given Δg/RT = −ln K and the `total` concentration. With a `delay` t, both ways are slower by
    /// √(1 + (ft)²), where f is how often the gas would react if it were all reactants, and all products.
    pub fn progress<T: Scalar>(
        &self,
        [at, driving]: &[Temperature<T>; 2],
        concentrations: &[T],
        change: T,
        (total, delay): (T, f64),
    ) -> T {
        let (log, is_dissociation) = (self.rate.log(at), self.changes().map(|own| own.1).sum::<f64>() > 0.0);
        let mut factor = T::one();
        if !self.efficiencies.is_empty() {
            let bath = self
                .efficiencies
                .iter()
                .zip(concentrations)
                .fold(T::zero(), |sum, (&share, &own)| sum + own * share);
            factor = self.falloff.map_or(bath, |falloff| falloff.share(at, log, bath));
        }
        let forward = if is_dissociation { self.rate.log(driving) } else { log }.exp();
        let back = if self.is_reversible { (log + change).exp() } else { T::zero() };
        let [reactants, products] = self.sides.each_ref().map(|side| mass_action(side, concentrations));
        let net = (forward * reactants - back * products) * factor;
        if delay == 0.0 {
            return net;
        }
        let [left, right] = self
            .sides
            .each_ref()
            .map(|side| total.powi(side.iter().map(|own| i32::from(own.1)).sum::<i32>() - 1));
        net / (((forward * left + back * right) * factor * delay).powi(2) + 1.0).sqrt()
    }

    /// The same in a mechanism that has only these species, if it has all of this one's.
    pub fn among(&self, kept: &[usize]) -> Option<Reaction> {
        let side = |index: usize| {
            let renumbered =
                |&(species, count): &(usize, u8)| Some((kept.binary_search(&species).ok()?, count));
            self.sides[index].iter().map(renumbered).collect::<Option<Vec<_>>>()
        };
        let efficiencies =
            kept.iter().filter_map(|&species| self.efficiencies.get(species).copied()).collect();
        Some(Reaction { sides: [side(0)?, side(1)?], efficiencies, ..*self })
    }

    /// Whether the two would count the same collisions twice.
    pub fn repeats(&self, other: &Reaction) -> bool {
        let is_reverse =
            (self.is_reversible || other.is_reversible) && self.sides.iter().eq(other.sides.iter().rev());
        let shared = self.efficiencies.iter().zip(&other.efficiencies).any(|(a, b)| a * b > 0.0);
        (self.sides == other.sides || is_reverse)
            && self.falloff.is_some() == other.falloff.is_some()
            && (shared || self.efficiencies.len() + other.efficiencies.len() == 0)
    }
}
