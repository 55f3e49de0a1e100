//! A gas whose composition can change, and its thermodynamics.
//!
//! The species share one diffusivity, so whatever the reactions conserve stays as it came in. The composition is then
//! n = n₀ + Bq in mol/kg, where each qⱼ is what one species has gained in mass fraction.
//! With two temperatures h = Σ nₛaₛ(T) + e_v, where aₛ is linear, and e_v = Σ nₛ(hₛ − aₛ)(T_v) holds the rest of the polynomials.

use super::energy::{Energy, Terms, enthalpy_terms, line};
use super::park::{Oscillator, park};
use super::transport::{Radii, radius};
use super::{Mechanism, Species};
use crate::gas::collisions::Collisions;
use crate::gas::species::GAS_CONSTANT;
use crate::scalar::{Scalar, linear};
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};
use std::sync::{Arc, Mutex, OnceLock};

pub const MOST_UNKNOWNS: usize = 10;
const MOST_SPECIES: usize = 20;
/// Where e_v is zero, in kelvin.
const COLD: f64 = 200.0;
/// The part of cp/R that goes with the vibration even in a cold gas, so that e_v always tells T_v.
const SLIVER: f64 = 1e-3;
/// A species is a main one above this mole fraction.
const MAJOR: f64 = 0.01;
/// The temperatures to which rates and transport are held.
pub(super) const RANGE: [f64; 2] = [50.0, 1e5];

/// The q, and then e_v in J/kg if there are two temperatures.
pub type Makeup<T = f64> = [T; MOST_UNKNOWNS];

/// What a case names as its gas.
#[derive(Clone, Debug, PartialEq)]
pub struct Blend {
    /// `None` for Park's, which has two temperatures.
    pub mechanism: Option<Arc<Mechanism>>,
    /// In any total.
    pub moles: Vec<(String, f64)>,
    /// On every rate, that of the vibration too.
    pub rate_factor: f64,
}

#[derive(Debug)]
pub struct Chemistry {
    pub blend: Blend,
    pub(super) mechanism: Mechanism,
    /// n₀
    pub(super) first: Vec<f64>,
    /// For each q, its species and its column of B.
    pub(super) basis: Vec<(usize, Vec<f64>)>,
    /// Empty with one temperature.
    pub(super) oscillators: Vec<Oscillator>,
    /// With two, the slope of each species' a, over R.
    capacities: Vec<f64>,
    /// Σ nₛaₛ, which counts from that of n₀ at 0 K, and e_v.
    active: Energy,
    stored: Energy,
    /// R of n₀, and of each column of B.
    constants: Vec<f64>,
    pub(super) collisions: Collisions,
    pub(super) radii: Radii,
    recombined: OnceLock<Makeup>,
    ignites: OnceLock<bool>,
    /// The last reservoir's pressure, temperature and makeup.
    pub(super) rested: Mutex<Option<([f64; 2], Makeup)>>,
}

/// T, and R and cp at a fixed makeup.
#[derive(Clone, Copy)]
pub struct Heat<T> {
    pub kelvin: T,
    pub constant: T,
    pub capacity: T,
}

pub(super) fn clamped<T: Scalar>(kelvin: T) -> T {
    let held = kelvin.re().clamp(RANGE[0], RANGE[1]);
    if held == kelvin.re() { kelvin } else { T::from(held) }
}

/// Gauss and Jordan's elimination on the reactions. It prefers the species that the gas has least of, whose digits matter.
fn basis(mechanism: &Mechanism, first: &[f64]) -> Vec<(usize, Vec<f64>)> {
    let mut rest = vec![vec![0.0; first.len()]; mechanism.reactions.len()];
    for (row, reaction) in rest.iter_mut().zip(&mechanism.reactions) {
        reaction.changes().for_each(|(species, count)| row[species] += count);
    }
    let (mut order, mut basis): (Vec<usize>, Vec<(usize, Vec<f64>)>) =
        ((0..first.len()).collect(), Vec::new());
    order.sort_by(|&a, &b| first[a].total_cmp(&first[b]));
    for species in order {
        let Some(place) = rest.iter().position(|row| row[species].abs() > 1e-9) else { continue };
        let pivot = rest.swap_remove(place);
        for row in rest.iter_mut().chain(basis.iter_mut().map(|own| &mut own.1)) {
            let factor = row[species] / pivot[species];
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= factor * own);
        }
        let mass = pivot[species] * mechanism.species[species].molar_mass;
        basis.push((species, pivot.iter().map(|own| own / mass).collect()));
    }
    basis
}

impl PartialEq for Chemistry {
    fn eq(&self, other: &Self) -> bool {
        self.blend == other.blend
    }
}

impl Blend {
    pub fn air() -> Blend {
        Blend { mechanism: None, moles: vec![("N2".into(), 0.79), ("O2".into(), 0.21)], rate_factor: 1.0 }
    }
}

impl Chemistry {
    pub fn new(blend: Blend) -> Result<Chemistry> {
        let has_two = blend.mechanism.is_none();
        Chemistry::with_temperatures(blend, has_two)
    }

    pub fn with_temperatures(blend: Blend, has_two: bool) -> Result<Chemistry> {
        let whole = blend.mechanism.as_deref().unwrap_or(park());
        let given = |own: &Species| {
            blend.moles.iter().filter(|named| named.0 == own.name).map(|named| named.1).sum::<f64>()
        };
        let mechanism = whole.reduced(whole.species.iter().map(|own| given(own) > 0.0).collect());
        let species = &mechanism.species;
        let mass: f64 = species.iter().map(|own| given(own) * own.molar_mass).sum();
        let first: Vec<f64> = species.iter().map(|own| given(own) / mass).collect();
        let basis = if species.len() <= MOST_SPECIES { basis(&mechanism, &first) } else { Vec::new() };
        if !(1..=MOST_SPECIES).contains(&species.len()) || basis.len() > MOST_UNKNOWNS {
            return Err(Error::new(
                format!("the gas can form {} species, which is too many to solve for", species.len()),
                format!(
                    "use a reduced mechanism, with at most {MOST_UNKNOWNS} species more than elements, and {MOST_SPECIES} in all"
                ),
            ));
        }
        let oscillators = if has_two { Oscillator::all(species) } else { Vec::new() };
        let capacity = |own: &Species| if own.atoms.iter().sum::<f64>() > 1.0 { 3.5 } else { 2.5 } - SLIVER;
        let capacities: Vec<f64> = species.iter().map(capacity).filter(|_| !oscillators.is_empty()).collect();
        let columns: Vec<&[f64]> =
            [&first].into_iter().chain(basis.iter().map(|own| &own.1)).map(Vec::as_slice).collect();
        let breaks: Vec<f64> =
            species.iter().flat_map(|own| &own.heat.0).flat_map(|range| [range[0], range[1]]).collect();
        let whole = |index: usize, kelvin: f64| enthalpy_terms(&species[index].heat, kelvin);
        let active = |index: usize, kelvin: f64| match capacities.get(index) {
            Some(&slope) => {
                line([(species[index].heat.caloric(COLD, COLD.ln()).enthalpy - slope) * COLD, slope])
            }
            None => whole(index, kelvin),
        };
        // Reactions conserve mass, so a datum that goes with it leaves the columns alone.
        let datum: f64 = (0..first.len()).map(|index| first[index] * active(index, 0.5)[2]).sum();
        let less = |terms: Terms, other: Terms| std::array::from_fn(|term| terms[term] - other[term]);
        let counted = |index: usize, kelvin: f64| {
            less(active(index, kelvin), line([datum * species[index].molar_mass, 0.0]))
        };
        Ok(Chemistry {
            active: Energy::new(
                if capacities.is_empty() { breaks.clone() } else { Vec::new() },
                &columns,
                counted,
            ),
            stored: Energy::new(breaks, &columns, |index, kelvin| {
                less(whole(index, kelvin), active(index, kelvin))
            }),
            constants: columns.iter().map(|column| GAS_CONSTANT * column.iter().sum::<f64>()).collect(),
            capacities,
            collisions: Collisions::new(species.iter().map(|own| own.molar_mass)),
            radii: Radii(species.iter().map(radius).collect()),
            recombined: OnceLock::new(),
            ignites: OnceLock::new(),
            rested: Mutex::new(None),
            blend,
            first,
            basis,
            oscillators,
            mechanism,
        })
    }

    pub fn species(&self) -> &[Species] {
        &self.mechanism.species
    }

    /// The place of e_v in a [`Makeup`], if it has one.
    pub fn vibration(&self) -> Option<usize> {
        (!self.capacities.is_empty()).then_some(self.basis.len())
    }

    /// The species of each q.
    pub fn tracked(&self) -> impl Iterator<Item = &str> {
        self.basis.iter().map(|own| self.species()[own.0].name.as_str())
    }

    pub fn unknowns(&self) -> usize {
        self.basis.len() + usize::from(!self.capacities.is_empty())
    }

    /// Above this temperature some species has left its polynomials.
    pub fn hottest(&self) -> f64 {
        self.species().iter().filter_map(|own| Some(own.heat.0.last()?[1])).fold(f64::INFINITY, f64::min)
    }

    /// n, in mol/kg.
    pub(super) fn moles<T: Scalar>(&self, makeup: &Makeup<T>) -> Vec<T> {
        let mut moles: Vec<T> = self.first.iter().map(|&own| own.into()).collect();
        for ((_, column), &share) in self.basis.iter().zip(makeup) {
            moles
                .iter_mut()
                .zip(column)
                .filter(|own| *own.1 != 0.0)
                .for_each(|(sum, &own)| *sum += share * own);
        }
        moles
    }

    /// A species' cp/R and its slope, without the vibration if that has its own temperature.
    pub(super) fn capacity(&self, species: usize, kelvin: f64, log: f64) -> [f64; 2] {
        self.capacities.get(species).map_or_else(
            || {
                let own = self.species()[species].heat.caloric(kelvin, log);
                [own.capacity, own.slope]
            },
            |&own| [own, 0.0],
        )
    }

    /// In J/(kg K).
    pub fn constant<T: Scalar>(&self, makeup: &Makeup<T>) -> T {
        self.constants[1..]
            .iter()
            .zip(makeup)
            .fold(self.constants[0].into(), |sum: T, (&own, &share)| sum + share * own)
    }

    fn vibrating<T: Scalar>(&self, makeup: &Makeup<T>) -> T {
        self.vibration().map_or(T::zero(), |place| makeup[place])
    }

    pub fn enthalpy<T: Scalar>(&self, kelvin: T, makeup: &Makeup<T>) -> T {
        self.active.at(kelvin.re()).total(0, kelvin, makeup) + self.vibrating(makeup)
    }

    /// From h. It goes on through T = 0 as a perfect gas does.
    #[inline(never)]
    pub fn heat<T: Scalar>(&self, enthalpy: T, makeup: &Makeup<T>) -> Heat<T> {
        let [kelvin, capacity] = self.active.invert(enthalpy - self.vibrating(makeup), makeup, [-1e12, 1e12]);
        Heat { kelvin, constant: self.constant(makeup), capacity }
    }

    /// The e_v of a composition at a temperature.
    pub fn vibrational_energy<T: Scalar>(&self, kelvin: T, makeup: &Makeup<T>) -> T {
        self.stored.at(kelvin.re()).total(0, kelvin, makeup)
    }

    /// The same makeup with its vibration at a temperature.
    pub fn excited<T: Scalar>(&self, kelvin: T, mut makeup: Makeup<T>) -> Makeup<T> {
        self.vibration()
            .into_iter()
            .for_each(|place| makeup[place] = self.vibrational_energy(kelvin, &makeup));
        makeup
    }

    pub fn vibrational_kelvin<T: Scalar>(&self, makeup: &Makeup<T>) -> Option<T> {
        let (energy, plain) = (makeup[self.vibration()?], makeup.map(|own| own.re()));
        if energy.re() <= self.vibrational_energy(RANGE[0], &plain) {
            return Some(T::from(RANGE[0]));
        }
        Some(clamped(self.stored.invert(energy, makeup, [RANGE[0], 2.0 * RANGE[1]])[0]))
    }

    /// p₂/p₁ on the way from one temperature to another, at a fixed makeup and entropy.
    pub fn compression<T: Scalar>(&self, kelvins: [T; 2], makeup: &Makeup<T>) -> T {
        let rise = |(species, moles): (usize, T)| {
            let [from, to] = kelvins.map(|kelvin| {
                let (plain, log) = (kelvin.re().abs(), kelvin.re().abs().ln());
                let entropy = self.capacities.get(species).map_or_else(
                    || self.species()[species].heat.caloric(plain, log).entropy,
                    |own| own * log,
                );
                linear(entropy, [(kelvin.abs(), self.capacity(species, plain, log)[0] / plain)])
            });
            moles * (to - from) * GAS_CONSTANT
        };
        (self.moles(makeup).into_iter().enumerate().map(rise).fold(T::zero(), |sum, own| sum + own)
            / self.constant(makeup))
        .exp()
    }

    /// One species' share of the moles, which ripples may take below zero.
    pub fn mole_fraction<T: Scalar>(&self, species: usize, makeup: &Makeup<T>) -> T {
        self.moles(makeup)[species] * GAS_CONSTANT / self.constant(makeup)
    }

    /// Those of the nearest composition that has the same atoms and no negative species, by Kaczmarz's projections.
    pub fn mole_fractions(&self, makeup: &Makeup) -> Vec<f64> {
        let mut moles = self.moles(makeup);
        for _ in 0..20 * moles.len() {
            let Some(worst) = (0..moles.len())
                .filter(|&own| moles[own] < -1e-12)
                .min_by(|&a, &b| moles[a].total_cmp(&moles[b]))
            else {
                break;
            };
            let step = -moles[worst] / self.basis.iter().map(|own| own.1[worst].powi(2)).sum::<f64>();
            for (_, column) in &self.basis {
                moles.iter_mut().zip(column).for_each(|(sum, own)| *sum += step * column[worst] * own);
            }
        }
        let total: f64 = moles.iter().map(|own| own.max(0.0)).sum();
        moles.iter().map(|own| own.max(0.0) / total).collect()
    }

    /// The composition of least enthalpy in a cold gas. It is a corner of those that have no negative species.
    pub fn recombined(&self) -> Makeup {
        *self.recombined.get_or_init(|| {
            let (count, size, cold) = (self.first.len(), self.basis.len(), self.active.at(COLD));
            let corner = |absent: u32| {
                let absent: Vec<usize> = (0..count).filter(|species| absent >> species & 1 == 1).collect();
                let matrix = DMatrix::from_fn(size, size, |row, column| self.basis[column].1[absent[row]]);
                let shares = matrix.lu().solve(&DVector::from_fn(size, |row, _| -self.first[absent[row]]))?;
                let makeup: Makeup = std::array::from_fn(|place| shares.get(place).copied().unwrap_or(0.0));
                self.moles(&makeup).iter().all(|&own| own > -1e-9).then_some(makeup)
            };
            let corners =
                (1..1u32 << count).filter(|absent| absent.count_ones() as usize == size).filter_map(corner);
            let enthalpy = |makeup: &Makeup| cold.total(0, COLD, makeup);
            corners.min_by(|a, b| enthalpy(a).total_cmp(&enthalpy(b))).unwrap_or_default()
        })
    }

    /// Whether it is a mechanism's, and has more heat to release than it holds when cold. Park's gases have no chain reactions.
    pub fn can_ignite(&self) -> bool {
        *self
            .ignites
            .get_or_init(|| self.blend.mechanism.is_some() && self.enthalpy(COLD, &self.recombined()) < 0.0)
    }

    /// The share that is left of whichever main species has lost most.
    pub fn unburnt(&self, makeup: &Makeup) -> f64 {
        let left = self
            .moles(makeup)
            .into_iter()
            .zip(&self.first)
            .filter(|own| *own.1 > MAJOR * self.constants[0] / GAS_CONSTANT);
        left.map(|(now, first)| now / first).fold(1.0, f64::min)
    }

    /// What each qⱼ holds at a temperature, in J/kg: ∂a/∂q if it is `active`, and else ∂e_v/∂q.
    pub fn held_by<T: Scalar>(&self, kelvin: T, is_active: bool) -> Makeup<T> {
        if is_active { &self.active } else { &self.stored }.at(kelvin.re()).columns(kelvin)
    }
}
