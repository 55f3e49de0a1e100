//! The equations that close the trace û on a boundary.
//!
//! The flux out of a cell is F(û)·n + w, where the excess w = τ(u − û) − εq·n.
//! A rule sets w to zero for what leaves the domain, and draws û to the data for what enters.

use super::law::{Heat, Law, Scalar, State, differentiate};
use super::{Condition, Equations, Exact, Flow, Gas, Prescribed, Primitive, exact};
use crate::element::Point;
use nalgebra::Matrix4;

/// A condition with its data evaluated at one point.
#[derive(Clone, Debug)]
pub enum Rule {
    /// v̂·n = 0, and nothing diffuses through but normal momentum.
    Wall,
    /// û is the given state.
    Inflow(State),
    /// w = 0
    Outflow,
    /// w = −A⁻(û − outside), which is the upwind flux; A⁻ is the part of ∂(F·n)/∂u that enters.
    Open { outside: State, entering: Matrix4<f64> },
    /// The entering acoustic wave draws p̂ to this pressure.
    Outlet(f64),
    /// The total pressure and the total p/ρ of the gas that enters.
    Reservoir { pressure: f64, temperature: f64 },
}

/// The flow that a condition lets in at a point, if it names one. A reservoir's is at rest.
pub fn outside_flow(condition: &Condition, equations: &Equations, at: Point) -> Option<Flow> {
    let gas = match (condition, equations) {
        (Condition::Prescribed(Prescribed::Burgers { u }), _) => return Some(Flow::Burgers { u: u.at(at) }),
        (Condition::Exact(Exact::BurgersHump), _) => {
            return Some(Flow::Burgers { u: exact::burgers_hump(at) });
        }
        (_, Equations::Burgers) => return None,
        (_, Equations::Euler(gas)) => gas,
    };
    let state = match condition {
        Condition::Farfield | Condition::SupersonicInflow => gas.freestream(),
        Condition::Exact(_) => exact::ringleb(at),
        Condition::Prescribed(Prescribed::Euler { density, velocity: [x, y], pressure }) => Primitive {
            density: density.at(at),
            velocity: Point::new(x.at(at), y.at(at)),
            pressure: pressure.at(at),
        },
        Condition::TotalInflow { total_pressure_ratio, total_temperature_ratio } => {
            let heating = 1.0 + 0.5 * (gas.gamma - 1.0) * gas.mach.powi(2);
            let ambient = gas.freestream().pressure;
            let pressure =
                total_pressure_ratio.at(at) * ambient * heating.powf(gas.gamma / (gas.gamma - 1.0));
            let temperature = total_temperature_ratio.at(at) * ambient * heating;
            Primitive { density: pressure / temperature, velocity: Point::zeros(), pressure }
        }
        _ => return None,
    };
    Some(gas.flow(&state))
}

impl Rule {
    pub fn new(condition: &Condition, law: &Law, at: Point, normal: Point) -> Rule {
        let equations = match law {
            Law::Burgers => Equations::Burgers,
            Law::Euler(gas, _) => Equations::Euler(*gas),
        };
        match (condition, outside_flow(condition, &equations, at), law) {
            (Condition::TotalInflow { .. }, Some(Flow::Euler { density, pressure, .. }), _) => {
                Rule::Reservoir { pressure, temperature: pressure / density }
            }
            (Condition::SupersonicInflow, Some(flow), _) => Rule::Inflow(law.state(&flow)),
            (_, Some(flow), _) => {
                let outside = law.state(&flow);
                Rule::Open { outside, entering: entering_part(law, &outside, normal) }
            }
            (Condition::PressureOutlet { pressure_ratio }, _, Law::Euler(gas, _)) => {
                Rule::Outlet(pressure_ratio.at(at) * gas.freestream().pressure)
            }
            (_, _, Law::Euler(..)) if condition.is_closed() => Rule::Wall,
            _ => Rule::Outflow,
        }
    }

    /// Zero where the trace and the excess flux obey the rule; `n` is the outward unit normal.
    pub fn residual<T: Scalar>(
        &self,
        law: &Law,
        tau: f64,
        trace: &State<T>,
        excess: &State<T>,
        n: Point,
    ) -> State<T> {
        let wanted: State<T> = match (self, law) {
            (Rule::Wall, _) => {
                let through = (trace[1] * n.x + trace[2] * n.y) * tau;
                return [-excess[0], through, excess[1] * n.y - excess[2] * n.x, -excess[3]];
            }
            (Rule::Inflow(state), _) => return std::array::from_fn(|a| (trace[a] - state[a]) * tau),
            (Rule::Open { outside, entering }, _) => {
                std::array::from_fn(|a| (0..4).map(|b| (trace[b] - outside[b]) * -entering[(a, b)]).sum())
            }
            (Rule::Outlet(pressure), Law::Euler(gas, heat)) => {
                outlet_wave(gas, heat, trace, n, *pressure).map(|part| part * tau)
            }
            (&Rule::Reservoir { pressure, temperature }, Law::Euler(gas, heat)) => {
                let outside = from_reservoir(gas, heat, trace, n, pressure, temperature);
                std::array::from_fn(|a| (trace[a] - outside[a]) * tau)
            }
            _ => [T::zero(); 4],
        };
        std::array::from_fn(|a| wanted[a] - excess[a])
    }
}

/// A⁻ = Σ min(λᵢ, 0) ∏ (A − λⱼ)/(λᵢ − λⱼ) over j ≠ i, by Sylvester's formula.
fn entering_part(law: &Law, state: &State, normal: Point) -> Matrix4<f64> {
    let size = law.components();
    let jacobian = differentiate(size, state, |u| law.flux(u, normal));
    let used = Matrix4::from_fn(|a, b| f64::from(a == b && a < size));
    let matrix = used * Matrix4::from(jacobian);
    let speeds = law.wave_speeds(state, normal);
    let term = |i: usize| {
        let others = (0..speeds.len()).filter(|&j| j != i);
        others.fold(used * speeds[i].min(0.0), |product, j| {
            product * (matrix - used * speeds[j]) / (speeds[i] - speeds[j])
        })
    };
    (0..speeds.len()).map(term).sum()
}

/// The upstream-running acoustic wave that takes the trace to the back pressure.
/// A choked or supersonic exit ignores a back pressure too low to push a normal shock in.
fn outlet_wave<T: Scalar>(
    gas: &Gas,
    heat: &Heat,
    trace: &State<T>,
    n: Point,
    back_pressure: f64,
) -> State<T> {
    let gamma = gas.gamma;
    let pressure = heat.pressure(gas, trace);
    let sound_squared = (pressure / trace[0] * gamma).abs();
    let [vx, vy] = [trace[1] / trace[0], trace[2] / trace[0]];
    let speed = vx * n.x + vy * n.y;
    let mach = speed / sound_squared.sqrt();
    let (held, until_choked) = if mach < 1.0 {
        (pressure, (-mach + 1.0) * pressure * gamma)
    } else {
        (pressure * ((mach * mach - 1.0) * (2.0 * gamma / (gamma + 1.0)) + 1.0), T::zero())
    };
    let surplus = if held - back_pressure < until_choked { held - back_pressure } else { until_choked };
    let (middle, spread) = heat.acoustic_speeds(gas, trace, n);
    let lag = middle - spread - speed;
    let last = if *heat == Heat::Energy {
        (trace[3] + pressure) / trace[0] + lag * speed
    } else {
        trace[3] / trace[0]
    };
    [T::one(), vx + lag * n.x, vy + lag * n.y, last].map(|part| part * surplus / sound_squared)
}

/// The reservoir's gas, expanded isentropically to the trace's normal speed.
fn from_reservoir<T: Scalar>(
    gas: &Gas,
    heat: &Heat,
    trace: &State<T>,
    n: Point,
    pressure: f64,
    temperature: f64,
) -> State<T> {
    let gamma = gas.gamma;
    let speed = (trace[1] * n.x + trace[2] * n.y) / trace[0];
    let cooling = (-speed * speed * ((gamma - 1.0) / (2.0 * gamma * temperature)) + 1.0).abs();
    let density = cooling.powf(1.0 / (gamma - 1.0)) * (pressure / temperature);
    heat.state(gas, density, [speed * n.x, speed * n.y], density * cooling * temperature)
}
