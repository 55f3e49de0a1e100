//! A mixture of ideal gases, frozen or in chemical equilibrium, in SI units.

use super::species::{Caloric, ELECTRON, ELEMENTS, GAS_CONSTANT, SPECIES, STANDARD_PRESSURE, Species};
use nalgebra::{SMatrix, SVector};

/// The element potentials, and then ln T.
const UNKNOWNS: usize = ELEMENTS + 1;
/// A step of this size leaves an error of about its square.
const TOLERANCE: f64 = 1e-5;
const MOST_STEPS: usize = 400;
/// A species below this mole fraction does not shorten a step, but cannot rise far above it in one.
const TRACE: f64 = 1e-8;

/// What a case names as its gas.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub is_frozen: bool,
    /// Neutral species, by mole and in any total.
    pub moles: Vec<(&'static str, f64)>,
}

impl Recipe {
    pub fn air(is_frozen: bool) -> Self {
        Recipe { is_frozen, moles: vec![("N2", 0.79), ("O2", 0.21)] }
    }

    /// As a case writes it.
    pub fn kind(&self) -> &'static str {
        if self.is_frozen { "frozen" } else { "equilibrium" }
    }
}

/// Whether some moles are air, with or without its argon and its traces.
pub fn is_air(moles: &[(impl AsRef<str>, f64)]) -> bool {
    let total: f64 = moles.iter().map(|(_, moles)| moles).sum();
    Recipe::air(false).moles.iter().all(|(name, share)| {
        moles.iter().any(|(own, moles)| own.as_ref() == *name && (moles / total - share).abs() <= 0.011)
    })
}

/// What is given besides the density.
#[derive(Clone, Copy)]
pub enum Given {
    Kelvin(f64),
    Enthalpy(f64),
}

/// One state, from which a nearby one is soon found.
#[derive(Clone, Debug)]
pub struct Mixture {
    is_frozen: bool,
    pub species: Vec<&'static Species>,
    /// Of each species and each element, in mol/kg.
    pub moles: Vec<f64>,
    elements: [f64; ELEMENTS],
    log_moles: Vec<f64>,
    potentials: SVector<f64, UNKNOWNS>,
    pub calorics: Vec<Caloric>,
    pub density: f64,
    pub kelvin: f64,
}

impl Mixture {
    /// It needs a [`Mixture::solve`].
    pub fn new(recipe: &Recipe) -> Self {
        let given = |species: &Species| {
            recipe.moles.iter().filter(|(name, _)| *name == species.name).map(|(_, moles)| moles).sum::<f64>()
        };
        let total = |amount: &dyn Fn(&Species) -> f64| {
            SPECIES.iter().map(|species| given(species) * amount(species)).sum::<f64>()
        };
        let mass = total(&Species::molar_mass);
        let elements = std::array::from_fn(|element| total(&|species| species.atoms[element]) / mass);
        let can_form = |species: &Species| {
            !species.is_minor
                && (0..ELECTRON).all(|index| species.atoms[index] == 0.0 || elements[index] > 0.0)
        };
        let species: Vec<_> =
            SPECIES.iter().filter(|own| given(own) > 0.0 || (!recipe.is_frozen && can_form(own))).collect();
        let even = total(&|_| 1.0) / species.len() as f64;
        let moles: Vec<f64> =
            species.iter().map(|own| if recipe.is_frozen { given(own) } else { even } / mass).collect();
        Mixture {
            is_frozen: recipe.is_frozen,
            log_moles: moles.iter().map(|moles| moles.ln()).collect(),
            calorics: vec![Caloric::default(); species.len()],
            species,
            moles,
            elements,
            potentials: SVector::zeros(),
            density: 1.0,
            kelvin: 1000.0,
        }
    }

    /// Minimizes the free energy by Newton's method in ln n and ln T, as Gordon and McBride do (NASA RP-1311).
    /// `None` if that fails.
    pub fn solve(&mut self, density: f64, given: Given) -> Option<()> {
        self.density = density;
        self.heat_to(if let Given::Kelvin(kelvin) = given { kelvin } else { self.kelvin });
        for _ in 0..MOST_STEPS {
            let (steps, heating) = self.newton_step(given)?;
            let total = self.total();
            let major = steps.iter().zip(&self.moles).filter(|(_, moles)| **moles > TRACE * total);
            let damping = 2.0 / major.fold((5.0 * heating.abs()).max(2.0), |most, (step, _)| most.max(*step));
            let (mut change, ceiling) = (heating.abs(), (1e3 * TRACE * total).ln());
            for ((moles, log), step) in self.moles.iter_mut().zip(&mut self.log_moles).zip(steps) {
                *log = (*log + damping * step).min(ceiling.max(*log + 2.0)).max(-600.0);
                let before = std::mem::replace(moles, log.exp());
                change += (*moles - before).abs() * step.abs().min(1.0).sqrt() / total;
            }
            self.heat_to(self.kelvin * (damping * heating).exp());
            if change < TOLERANCE && damping == 1.0 {
                return Some(());
            }
        }
        None
    }

    /// Takes a state that was solved before. It serves all but the entropy and another solve.
    pub fn restore(&mut self, density: f64, kelvin: f64, moles: &[f32]) {
        self.density = density;
        self.moles.iter_mut().zip(moles).for_each(|(own, &moles)| *own = moles.into());
        self.heat_to(kelvin);
    }

    fn heat_to(&mut self, kelvin: f64) {
        let log = kelvin.ln();
        self.kelvin = kelvin;
        self.calorics
            .iter_mut()
            .zip(&self.species)
            .for_each(|(own, species)| *own = species.heat.caloric(kelvin, log));
    }

    /// Each Δln n = a·π − μ/RT + (h/RT − 1) Δln T, and Δln T. They balance the elements and the enthalpy.
    fn newton_step(&mut self, given: Given) -> Option<(Vec<f64>, f64)> {
        let (mut matrix, mut right) = (SMatrix::<f64, UNKNOWNS, UNKNOWNS>::zeros(), SVector::zeros());
        let (squeeze, reacts) = (self.log_pressure_per_mole(), f64::from(!self.is_frozen));
        let with = |index: usize, last: f64| {
            SVector::<f64, UNKNOWNS>::from_fn(|row, _| {
                self.species[index].atoms.get(row).copied().unwrap_or(last)
            })
        };
        let potential = |index: usize| {
            self.calorics[index].enthalpy - self.calorics[index].entropy + self.log_moles[index] + squeeze
        };
        for (index, (caloric, moles)) in self.calorics.iter().zip(&self.moles).enumerate() {
            let balance = with(index, caloric.enthalpy) * *moles;
            matrix.ger(reacts, &balance, &with(index, caloric.enthalpy - 1.0), 1.0);
            matrix[(ELEMENTS, ELEMENTS)] += moles * caloric.capacity;
            right += balance * (reacts * potential(index) - 1.0);
        }
        // In cold gas one species may hold two elements alone, which leaves a potential free. It then stays.
        for element in 0..ELEMENTS {
            let hold = 1e-12 * matrix[(element, element)] + 1e-25 + (1.0 - reacts);
            matrix[(element, element)] += hold;
            right[element] += self.elements[element] + hold * self.potentials[element];
        }
        match given {
            Given::Enthalpy(enthalpy) => right[ELEMENTS] += enthalpy / (GAS_CONSTANT * self.kelvin),
            Given::Kelvin(_) => {
                matrix.row_mut(ELEMENTS).fill(0.0);
                (matrix[(ELEMENTS, ELEMENTS)], right[ELEMENTS]) = (1.0, 0.0);
            }
        }
        let solved = matrix.lu().solve(&right).filter(|solved| solved.sum().is_finite())?;
        let step = |index: usize| {
            reacts * (with(index, self.calorics[index].enthalpy - 1.0).dot(&solved) - potential(index))
        };
        let steps = (0..self.moles.len()).map(step).collect();
        self.potentials = solved;
        Some((steps, solved[ELEMENTS]))
    }

    /// ln(ρRT/p°)
    fn log_pressure_per_mole(&self) -> f64 {
        (self.density * GAS_CONSTANT * self.kelvin / STANDARD_PRESSURE).ln()
    }

    fn sum(&self, term: impl Fn(usize, &Caloric) -> f64) -> f64 {
        let terms = self.calorics.iter().enumerate().map(|(index, own)| self.moles[index] * term(index, own));
        GAS_CONSTANT * terms.sum::<f64>()
    }

    /// In mol/kg.
    pub fn total(&self) -> f64 {
        self.moles.iter().sum()
    }

    pub fn pressure(&self) -> f64 {
        self.density * self.total() * GAS_CONSTANT * self.kelvin
    }

    pub fn enthalpy(&self) -> f64 {
        self.kelvin * self.sum(|_, own| own.enthalpy)
    }

    pub fn entropy(&self) -> f64 {
        let squeeze = self.log_pressure_per_mole();
        self.sum(|index, own| own.entropy - self.log_moles[index] - squeeze)
    }

    /// cp at a fixed composition.
    pub fn frozen_capacity(&self) -> f64 {
        self.sum(|_, own| own.capacity)
    }
}
