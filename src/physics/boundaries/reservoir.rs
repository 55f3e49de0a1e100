//! An inlet that is fed by gas at rest.

use crate::element::Point;
use crate::physics::boundary::{BoundaryType, Closure, Role, Rule, Site};
use crate::physics::law::{IfAbsent, Inflow, Key, Law, Measure, Source, padded};
use crate::physics::laws::euler::Euler;
use crate::scalar::Dual;
use crate::units::Dimension;

pub const ANGLE: &str = "angle";
pub const TOTAL_PRESSURE: &str = "total_pressure";
pub const TOTAL_TEMPERATURE: &str = "total_temperature";
pub const RATIOS: [&str; 2] = ["total_pressure_ratio", "total_temperature_ratio"];

pub static TOTAL_INFLOW: BoundaryType = BoundaryType {
    names: &["total-inflow"],
    help: "Flow from a reservoir, which chokes at Mach 1. Give its values in pascals and kelvin, or as ratios to \
           the freestream's total values, which default to 1. The angle is in degrees from the x axis, in the plane of `aoa`; without it, gas enters along the normal.",
    role: Role::Opening,
    keys: Some(&[
        Key::positive(RATIOS[0], Measure::Plain, IfAbsent::Take(1.0)),
        Key::positive(RATIOS[1], Measure::Plain, IfAbsent::Take(1.0)),
        Key::positive(TOTAL_PRESSURE, Measure::Si(Dimension::Pressure), IfAbsent::Omit),
        Key::positive(TOTAL_TEMPERATURE, Measure::Si(Dimension::Temperature), IfAbsent::Omit),
        Key::signed(ANGLE, 1, Measure::Plain, IfAbsent::Omit),
    ]),
    closure: Closure::Gas(reservoir),
};

/// The direction in which gas enters, given an angle in degrees towards the axis that is `up`, or else against the outward normal.
pub fn direction(angle: Option<f64>, up: usize, normal: Point) -> Point {
    angle.map(f64::to_radians).map_or(-normal, |angle| Point::x() * angle.cos() + Point::ith(up, angle.sin()))
}

/// The state outside is the reservoir's gas, expanded to the trace's normal speed but not beyond Mach 1.
fn reservoir(euler: Euler, site: &Site) -> Rule {
    let (gas, per_kelvin) = (euler.gas.clone(), euler.per_kelvin());
    let unit = euler.freestream.total(&gas);
    let kelvin = site.absolute(TOTAL_TEMPERATURE, RATIOS[1], gas.temperature(unit) / per_kelvin);
    let pressure = site.absolute(TOTAL_PRESSURE, RATIOS[0], unit.pressure);
    let total = gas.with_temperature(pressure, per_kelvin * kelvin);
    let rested = euler.reacting.as_ref().map(|own| own.at_rest(&euler, pressure, kelvin));
    let (primitives, critical) = match &rested {
        Some(u) => {
            let [square, slope] = euler.slopes(u);
            (euler.primitives(u), (2.0 * square * (1.0 - slope) / (2.0 - slope)).sqrt())
        }
        None => (padded(&[total.density, 0.0, 0.0, 0.0, total.pressure]), gas.critical_speed(total)),
    };
    let (n, tau, inflow) = (site.normal, site.tau, Inflow { primitives, source: Source::Reservoir });
    let along = direction(site.value(ANGLE), euler.freestream.up, n);
    Rule::excess(Some(inflow), move |trace| {
        let speed = euler.mass_flux(trace, n) / (trace[0] * along.dot(&n));
        let speed = if speed.re.abs() < critical { speed } else { Dual::from(critical.copysign(speed.re)) };
        let (rise, v) = (speed * speed * -0.5, [speed * along.x, speed * along.y, speed * along.z]);
        let outside = match euler.reacting.as_ref().zip(rested) {
            Some((reacting, u)) => {
                let gas = reacting.local(&euler, &u.map(Dual::from));
                reacting.unknowns(&euler, reacting.isentrope(&gas, rise), v, &gas.makeup)
            }
            None => euler.unknowns(gas.isentrope(total.cast(), rise), v),
        };
        std::array::from_fn(|a| (trace[a] - outside[a]) * tau)
    })
}
