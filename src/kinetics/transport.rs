//! The viscosity, the conduction and the diffusion of a reacting gas.

use super::Species;
use super::chemistry::{Chemistry, Heat, Makeup, clamped};
use super::sources::positive;
use crate::gas::collisions::{self, Particle, SELF_DIFFUSION};
use crate::gas::species;
use crate::scalar::{Dual, Scalar, linear};
use num_dual::DualNum;

/// Each species weighs in the mean diffusivity as if it had this share of the moles besides. That keeps the mean smooth
/// at a wall on which atoms vanish.
const PADDING: f64 = 0.02;

/// Each in kg/(m s).
#[derive(Clone, Copy)]
pub struct Diffusivities<T> {
    pub viscosity: T,
    /// k/cp of the energy that goes with T, and of e_v.
    pub conduction: T,
    pub vibration: T,
    /// ρD
    pub mixing: T,
}

/// Its [`Particle::radius`] from T and ln T.
pub type Radius = Box<dyn Fn(Dual, Dual) -> Dual + Send + Sync>;

/// By NASA's fits where there are any, and else by its potential, with the Ω⁽²²⁾ of Neufeld, Janzen and Aziz (1972).
pub fn radius(own: &Species) -> Radius {
    let is_fitted =
        species::Species::named(&own.name).is_some_and(|known| known.viscosity(1.0, 0.0).is_some());
    let Some([diameter, depth]) = own.potential.filter(|_| !is_fitted) else {
        return Box::new(collisions::radius(&own.name));
    };
    Box::new(move |kelvin, _| {
        let reduced = kelvin / depth;
        let integral = reduced.powf(-0.14874) * 1.16145
            + (reduced * -0.7732).exp() * 0.52487
            + (reduced * -2.43787).exp() * 2.16178;
        (integral * std::f64::consts::PI).sqrt() * (0.5 * diameter)
    })
}

impl Chemistry {
    pub fn diffusivities<T: Scalar>(&self, heat: Heat<T>, makeup: &Makeup<T>) -> Diffusivities<T> {
        let (kelvin, moles) = (clamped(heat.kelvin), self.moles(makeup));
        let varied = Dual::new(kelvin.re(), 1.0);
        let (log, padding) = (varied.ln(), PADDING * self.first.iter().sum::<f64>());
        let particle = |index: usize| {
            let (radius, moles) = (self.radii.0[index](varied, log), positive(moles[index]));
            let [capacity, slope] = self.capacity(index, varied.re, log.re);
            Particle {
                index,
                moles,
                radius: linear(radius.re, [(kelvin, radius.eps)]),
                internal: linear(capacity - 2.5, [(kelvin, slope)]),
                is_charged: false,
                weight: moles + padding,
            }
        };
        let particles: Vec<_> = (0..moles.len()).map(particle).collect();
        let [viscosity, conductivity, mixing] = self.collisions.transport(kelvin, &particles, 0.0);
        Diffusivities {
            viscosity,
            conduction: conductivity / heat.capacity.abs(),
            vibration: viscosity * SELF_DIFFUSION,
            mixing,
        }
    }
}

pub struct Radii(pub Vec<Radius>);

impl std::fmt::Debug for Radii {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Radii")
    }
}
