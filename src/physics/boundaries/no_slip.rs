//! A wall that the gas sticks to.

use super::wall::wall;
use crate::element::Point;
use crate::physics::boundary::{BoundaryType, Closure, Condition, Role, Rule, Site};
use crate::physics::law::{IfAbsent, Key, Measure, State};
use crate::physics::laws::euler::Euler;
use crate::physics::laws::navier_stokes::NavierStokes;
use crate::scalar::Dual;
use crate::units::Dimension;
use num_dual::DualNum;

pub const TEMPERATURE: &str = "temperature";
pub const VELOCITY: &str = "velocity";
pub const EMISSIVITY: &str = "emissivity";
pub const TRANSITION: &str = "transition";
pub const CATALYTIC: &str = "catalytic";
/// In W/(m² K⁴).
const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;

pub static NO_SLIP_WALL: BoundaryType = BoundaryType {
    names: &["no-slip-wall"],
    help: "A solid wall in [viscous flow](viscous.md). The temperature is in kelvin. With an emissivity \
           instead it [radiates](hot-air.md#the-radiating-wall) what it receives, and with neither it is adiabatic. \
           It slides with the part of its velocity that lies along it. In [turbulent flow](turbulence.md#transition) it is laminar ahead of the x of its transition. \
           The atoms of a [reacting gas](reacting.md#walls) recombine on it if it is catalytic.",
    role: Role::Wall,
    keys: Some(&[
        Key::positive(TEMPERATURE, Measure::Si(Dimension::Temperature), IfAbsent::Omit),
        Key::positive(EMISSIVITY, Measure::Emissivity, IfAbsent::Omit),
        Key::signed(VELOCITY, 3, Measure::Scaled(Dimension::Speed), IfAbsent::Omit),
        Key::signed(TRANSITION, 1, Measure::Plain, IfAbsent::Omit),
        Key::signed(CATALYTIC, 1, Measure::Flag, IfAbsent::Omit),
    ]),
    closure: Closure::Viscous(no_slip),
};

/// The velocity of a wall along itself.
pub fn sliding(condition: &Condition, position: Point, normal: Point) -> Point {
    let Some(parts) = condition.formulas(VELOCITY) else { return Point::zeros() };
    let velocity = Point::from_fn(|axis, _| parts[axis].at(position));
    velocity - normal * velocity.dot(&normal)
}

pub fn is_catalytic(condition: &Condition) -> bool {
    condition.formulas(CATALYTIC).is_some_and(|flag| flag[0].at(Point::zeros()) == 1.0)
}

/// Whether heat may cross a wall.
pub fn takes_heat(condition: &Condition) -> bool {
    condition.is(&NO_SLIP_WALL)
        && [TEMPERATURE, EMISSIVITY].iter().any(|key| condition.formulas(key).is_some())
}

/// The trace has the wall's velocity, and its temperature. Without that, the flux of energy is the work of the shear
/// and the εσT⁴ that the wall radiates. There is no turbulence on it, and the vibration has its temperature.
fn no_slip(law: NavierStokes, site: &Site) -> Rule {
    let (v, tau, euler) = (sliding(site.condition, site.position, site.normal), site.tau, law.euler);
    let (kelvin, per_kelvin, velocity) =
        (site.value(TEMPERATURE), euler.per_kelvin(), [v.x, v.y, v.z].map(Dual::from));
    let radiance = (site.value(EMISSIVITY).zip(euler.freestream.units))
        .map_or(0.0, |(emissivity, units)| emissivity * STEFAN_BOLTZMANN / units.heat_flux());
    let catalyst = euler.reacting.as_ref().filter(|_| is_catalytic(site.condition));
    let recombined = catalyst.map(|own| own.chemistry.recombined());
    let at_kelvin = move |euler: &Euler, trace: &State<Dual>, kelvin: f64| match &euler.reacting {
        Some(reacting) => {
            let makeup = reacting.makeup(euler, trace);
            reacting.unknowns(
                euler,
                [trace[0], trace[0] * reacting.pressure_ratio(kelvin, &makeup)],
                velocity,
                &makeup,
            )
        }
        None => euler.unknowns(euler.gas.at_temperature(trace[0], per_kelvin * kelvin), velocity),
    };
    wall(
        euler,
        move |_, [trace, _], axis| (trace[1 + axis] - trace[0] * v[axis]) * tau,
        move |euler, [trace, excess]| match kelvin {
            Some(kelvin) => (trace[euler.last()] - at_kelvin(euler, trace, kelvin)[euler.last()]) * tau,
            None => {
                let kelvin = euler.kelvin(trace);
                kelvin.powi(4) * radiance.copysign(kelvin.re) + euler.mass_flux(excess, v)
                    - excess[euler.last()]
            }
        },
        move |euler, [trace, excess], place| {
            let own =
                euler.reacting.as_ref().and_then(|own| Some((own, place.checked_sub(own.first(euler))?)));
            let Some((reacting, part)) = own else { return trace[place] * tau };
            let wanted = match recombined {
                _ if Some(part) == reacting.chemistry.vibration() => {
                    let kelvin = kelvin.map_or_else(|| euler.kelvin(trace), Dual::from);
                    reacting.chemistry.vibrational_energy(kelvin, &reacting.makeup(euler, trace))
                        / reacting.unit(part)
                }
                Some(makeup) => makeup[part].into(),
                None => return -excess[place],
            };
            (trace[place] - trace[0] * wanted) * tau
        },
    )
}
