//! A parcel of gas at a constant pressure, with its vibration in equilibrium.

use super::chemistry::{Chemistry, Makeup};
use crate::scalar::Dual;
use nalgebra::{DMatrix, DVector};
use num_dual::DualNum;
use std::sync::PoisonError;

/// The first step in seconds, the factor from each to the next, and the time after which the gas counts as at rest.
const FIRST_STEP: f64 = 1e-13;
const GROWTH: f64 = 1.25;
const LONG: f64 = 1e3;

impl Chemistry {
    /// dq/dt without the rate factor, and its Jacobian.
    fn linearized(
        &self,
        pressure: f64,
        kelvin: impl Fn(&Makeup<Dual>) -> Dual,
        makeup: &Makeup,
    ) -> (DVector<f64>, DMatrix<f64>) {
        let rates = |seed: usize| {
            let varied = std::array::from_fn(|place| Dual::new(makeup[place], f64::from(place == seed)));
            let kelvin = kelvin(&varied);
            let density = (self.constant(&varied) * kelvin).recip() * pressure;
            self.sources(density, kelvin, &self.excited(kelvin, varied), 0.0)
                .map(|own| own / (density * self.blend.rate_factor))
        };
        let (size, columns): (_, Vec<_>) = (self.basis.len(), (0..self.basis.len()).map(rates).collect());
        (
            DVector::from_fn(size, |row, _| columns[0][row].re),
            DMatrix::from_fn(size, size, |row, column| columns[column][row].eps),
        )
    }

    /// The rate at which radicals multiply in the unburnt gas of this pressure and enthalpy: the largest real part of an eigenvalue.
    pub fn branching(&self, pressure: f64, enthalpy: f64) -> f64 {
        let (_, jacobian) =
            self.linearized(pressure, |makeup| self.heat(enthalpy.into(), makeup).kelvin, &Makeup::default());
        let scale = jacobian.amax();
        let schur = (scale.is_normal()).then(|| (jacobian / scale).try_schur(1e-12, 500)).flatten();
        schur.map_or(0.0, |own| {
            own.complex_eigenvalues().iter().fold(0.0, |most, own| own.re.max(most))
                * scale
                * self.blend.rate_factor
        })
    }

    /// The time, the temperature and the makeup after each linearly implicit Euler step from the first composition.
    fn history(&self, pressure: f64, kelvin: impl Fn(&Makeup<Dual>) -> Dual) -> Vec<(f64, f64, Makeup)> {
        let (size, mut makeup, mut time, mut history) =
            (self.basis.len(), Makeup::default(), FIRST_STEP, Vec::new());
        while time < LONG {
            let ((rates, jacobian), step) =
                (self.linearized(pressure, &kelvin, &makeup), (GROWTH - 1.0) * time);
            let matrix = DMatrix::identity(size, size) / step - jacobian;
            let change = (size > 0).then(|| matrix.lu().solve(&rates)).flatten();
            let moved = |share: f64| -> Makeup {
                std::array::from_fn(|place| {
                    makeup[place] + share * change.as_ref().and_then(|own| own.get(place)).unwrap_or(&0.0)
                })
            };
            let is_sound = |own: &Makeup| self.moles(own).iter().all(|&moles| moles > -1e-6);
            makeup = (0..20).map(|halvings| moved(0.5f64.powi(halvings))).find(is_sound).unwrap_or(makeup);
            time += step;
            history.push((time, kelvin(&makeup.map(Dual::from)).re, makeup));
        }
        history
    }

    /// That of a reservoir. Park's gases have had the time to react in it; a mechanism's enters as it is given.
    pub fn at_rest(&self, pressure: f64, kelvin: f64) -> Makeup {
        let mut last = self.rested.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last.filter(|own| own.0 == [pressure, kelvin]).map(|own| own.1);
        let makeup = known.unwrap_or_else(|| {
            let end = self
                .blend
                .mechanism
                .is_none()
                .then(|| self.history(pressure, |_| kelvin.into()).pop())
                .flatten();
            self.excited(kelvin, end.map_or(Makeup::default(), |own| own.2))
        });
        *last = Some(([pressure, kelvin], makeup));
        makeup
    }

    /// The time and the temperature of a gas that a shock has brought to this enthalpy. It must have one temperature.
    pub fn relaxation(&self, pressure: f64, enthalpy: f64) -> Vec<[f64; 2]> {
        let history = self.history(pressure, |makeup| self.heat(enthalpy.into(), makeup).kelvin);
        history.into_iter().map(|(time, kelvin, _)| [time, kelvin]).collect()
    }
}
