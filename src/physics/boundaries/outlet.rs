//! An exit into a given pressure.

use crate::element::Point;
use crate::physics::boundary::{BoundaryType, Closure, Role, Rule, Site};
use crate::physics::law::{IfAbsent, Key, Law, Measure, State};
use crate::physics::laws::euler::{EnergyVariable, Euler};
use crate::scalar::Dual;
use crate::units::Dimension;

pub const PRESSURE: &str = "pressure";
pub const PRESSURE_RATIO: &str = "pressure_ratio";

pub static PRESSURE_OUTLET: BoundaryType = BoundaryType {
    names: &["pressure-outlet"],
    help: "An exit into a back pressure, which a choked exit does not feel. Give the pressure in pascals, or \
           its ratio to the freestream's, which defaults to 1.",
    role: Role::Opening,
    keys: Some(&[
        Key::positive(PRESSURE_RATIO, Measure::Plain, IfAbsent::Take(1.0)),
        Key::positive(PRESSURE, Measure::Si(Dimension::Pressure), IfAbsent::Omit),
    ]),
    closure: Closure::Gas(outlet),
};

/// The upstream-running acoustic wave takes the trace to the back pressure, or as far as Mach 1.
/// A supersonic exit ignores a back pressure too low to push a normal shock in.
fn outlet(euler: Euler, site: &Site) -> Rule {
    let (back_pressure, n, tau) =
        (site.absolute(PRESSURE, PRESSURE_RATIO, euler.ambient().pressure), site.normal, site.tau);
    Rule::excess(None, move |trace| {
        let thermo = euler.thermo(trace);
        let sound = euler.sound_speed(trace);
        let mach = euler.mass_flux(trace, n) / (trace[0] * sound);
        let (held, until_choked) = if mach < 1.0 {
            (thermo.pressure, (-mach + 1.0) * thermo.density * sound * sound)
        } else {
            // p₂ = p₁ + 2/(γ + 1) ρc² (M² − 1), with the γ ahead of the shock.
            let stiffness = euler.slopes(trace)[0] * thermo.density;
            let shocked =
                thermo.pressure + stiffness * (mach * mach - 1.0) * 2.0 / (stiffness / thermo.pressure + 1.0);
            (shocked * thermo.pressure.re.signum(), Dual::from(0.0))
        };
        let surplus = if held - back_pressure < until_choked { held - back_pressure } else { until_choked };
        let rate = if mach < 1.0 { surplus * tau } else { surplus * tau / (mach * mach) };
        acoustic_wave(&euler, trace, n).map(|part| part * rate)
    })
}

/// The change of the unknowns per unit of pressure in the acoustic wave that runs against `n`.
pub fn acoustic_wave(euler: &Euler, u: &State<Dual>, n: Point) -> State<Dual> {
    let (thermo, own) = (euler.thermo(u), u[euler.last()]);
    let (speed, sound) = (euler.mass_flux(u, n) / u[0], euler.sound_speed(u));
    let (middle, spread) = euler.acoustic_speeds(u, n);
    let lag = middle - spread - speed;
    let last = if euler.energy == EnergyVariable::Energy {
        (own + thermo.pressure) / u[0] + lag * speed
    } else {
        own / u[0]
    };
    let mut wave = euler.compose(Dual::from(1.0), |axis| u[1 + axis] / u[0] + lag * n[axis], last);
    (euler.last() + 1..euler.components()).for_each(|a| wave[a] = u[a] / u[0]);
    wave.map(|part| part / (sound * sound))
}
