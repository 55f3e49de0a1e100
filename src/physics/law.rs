//! Conservation laws, written once over a scalar that can carry a derivative.

use super::{Flow, Gas, Primitive};
use crate::element::Point;
use num_dual::{Dual64, DualNum};
use serde::{Deserialize, Serialize};

/// The unknowns at a point. Those beyond [`Law::components`] are unused.
pub type State<T = f64> = [T; 4];

/// Derivatives of a state by a state: `jacobian[b][a]` is ∂fₐ/∂u_b.
pub type Jacobian = [State; 4];

pub trait Scalar: DualNum<Primitive = f64> + Copy {}
impl<T: DualNum<Primitive = f64> + Copy> Scalar for T {}

/// The artificial viscosity diffuses the unknowns, so their choice is part of the law.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Law {
    Burgers,
    /// The unknowns are ρ, ρv and the heat.
    Euler(Gas, Heat),
}

/// The fourth unknown of the Euler equations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Heat {
    /// ρE
    Energy,
    /// ρH
    Enthalpy,
    /// None: where all inflow has this H, ρH = Hρ solves the discrete energy equation exactly.
    UniformEnthalpy(f64),
}

impl Law {
    pub fn components(&self) -> usize {
        match self {
            Law::Burgers => 1,
            Law::Euler(_, Heat::UniformEnthalpy(_)) => 3,
            Law::Euler(..) => 4,
        }
    }

    /// F(u)·n, for any vector n.
    #[inline(always)]
    pub fn flux<T: Scalar>(&self, u: &State<T>, n: Point) -> State<T> {
        match self {
            Law::Burgers => [u[0] * (u[0] * (0.5 * n.x) + n.y), T::zero(), T::zero(), T::zero()],
            Law::Euler(gas, heat) => {
                let mass = u[1] * n.x + u[2] * n.y;
                let (speed, pressure) = (mass * u[0].recip(), heat.pressure(gas, u));
                let enthalpy = if *heat == Heat::Energy { u[3] + pressure } else { u[3] };
                [mass, u[1] * speed + pressure * n.x, u[2] * speed + pressure * n.y, enthalpy * speed]
            }
        }
    }

    /// The terms that rotation about y = 0 adds to ∇·(yF): −p + ε ρv_y / y in the radial momentum.
    #[inline(always)]
    pub fn hoop_terms<T: Scalar>(&self, u: &State<T>, viscosity_over_radius: f64) -> State<T> {
        let mut terms = [T::zero(); 4];
        if let Law::Euler(gas, heat) = self {
            terms[2] = u[2] * viscosity_over_radius - heat.pressure(gas, u);
        }
        terms
    }

    /// The distinct eigenvalues of ∂(F·n)/∂u, for a unit vector n.
    pub fn wave_speeds(&self, u: &State, n: Point) -> Vec<f64> {
        match self {
            Law::Burgers => vec![u[0] * n.x + n.y],
            Law::Euler(gas, heat) => {
                let (middle, spread) = heat.acoustic_speeds(gas, u, n);
                vec![middle - spread, (u[1] * n.x + u[2] * n.y) / u[0], middle + spread]
            }
        }
    }

    /// How fast the flow is compressed: −∇·v, or −∂u/∂x. `curvature` is 1/y for axisymmetric flow.
    pub fn compression(&self, u: &State, gradient: &State<Point>, curvature: f64) -> f64 {
        match self {
            Law::Burgers => -gradient[0].x,
            Law::Euler(..) => {
                let velocity = Point::new(u[1], u[2]) / u[0];
                (velocity.dot(&gradient[0]) - gradient[1].x - gradient[2].y) / u[0] - velocity.y * curvature
            }
        }
    }

    #[inline]
    pub fn flow(&self, u: &State) -> Flow {
        match self {
            Law::Burgers => Flow::Burgers { u: u[0] },
            Law::Euler(gas, heat) => gas.flow(&heat.primitive(gas, u)),
        }
    }

    /// The unknowns of a flow. A uniform enthalpy overrides the pressure.
    pub fn state(&self, flow: &Flow) -> State {
        match (self, *flow) {
            (Law::Euler(gas, heat), Flow::Euler { density, pressure, velocity, .. }) => {
                heat.state(gas, density, velocity, pressure)
            }
            (_, Flow::Burgers { u } | Flow::Euler { density: u, .. }) => [u, 0.0, 0.0, 0.0],
        }
    }

    /// ρ, ρv and ρE, or u.
    pub fn conserved(&self, u: &State) -> State {
        match self {
            Law::Burgers => *u,
            Law::Euler(gas, _) => Law::Euler(*gas, Heat::Energy).state(&self.flow(u)),
        }
    }
}

impl Heat {
    /// p = (γ − 1)(ρE − ρ|v|²/2) = (γ − 1)/γ (ρH − ρ|v|²/2)
    #[inline(always)]
    pub fn pressure<T: Scalar>(&self, gas: &Gas, u: &State<T>) -> T {
        let kinetic = (u[1] * u[1] + u[2] * u[2]) * u[0].recip() * 0.5;
        match *self {
            Heat::Energy => (u[3] - kinetic) * (gas.gamma - 1.0),
            Heat::Enthalpy => (u[3] - kinetic) * (1.0 - 1.0 / gas.gamma),
            Heat::UniformEnthalpy(enthalpy) => (u[0] * enthalpy - kinetic) * (1.0 - 1.0 / gas.gamma),
        }
    }

    #[inline]
    pub fn primitive(&self, gas: &Gas, u: &State) -> Primitive {
        Primitive { density: u[0], velocity: Point::new(u[1], u[2]) / u[0], pressure: self.pressure(gas, u) }
    }

    pub fn state<T: Scalar>(&self, gas: &Gas, density: T, [vx, vy]: [T; 2], pressure: T) -> State<T> {
        let energy = pressure / (gas.gamma - 1.0) + density * (vx * vx + vy * vy) * 0.5;
        let last = match self {
            Heat::Energy => energy,
            Heat::Enthalpy => energy + pressure,
            Heat::UniformEnthalpy(_) => T::zero(),
        };
        [density, density * vx, density * vy, last]
    }

    /// The acoustic eigenvalues are `middle ± spread`: vₙ ± c for ρE, and otherwise
    /// (1 − g/2) vₙ ± √(g²vₙ²/4 + p/ρ) with g = (γ − 1)/γ. Both change sign where |vₙ| = c.
    pub fn acoustic_speeds<T: Scalar>(&self, gas: &Gas, u: &State<T>, n: Point) -> (T, T) {
        let speed = (u[1] * n.x + u[2] * n.y) / u[0];
        let temperature = (self.pressure(gas, u) / u[0]).abs();
        if *self == Heat::Energy {
            return (speed, (temperature * gas.gamma).sqrt());
        }
        let shift = speed * (0.5 - 0.5 / gas.gamma);
        (speed - shift, (shift * shift + temperature).sqrt())
    }
}

/// The exact Jacobian of `function` by the first `components` unknowns.
#[inline(always)]
pub fn differentiate(
    components: usize,
    u: &State,
    function: impl Fn(&State<Dual64>) -> State<Dual64>,
) -> Jacobian {
    let mut jacobian = [[0.0; 4]; 4];
    for (seed, column) in jacobian.iter_mut().enumerate() {
        if seed < components {
            *column =
                function(&std::array::from_fn(|a| Dual64::new(u[a], f64::from(a == seed)))).map(|f| f.eps);
        }
    }
    jacobian
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    #[test]
    fn wave_speeds_are_the_eigenvalues_of_the_flux_jacobian() {
        let gas = Gas { gamma: 1.3, mach: 2.0, aoa: 0.0 };
        let state = Primitive { density: 1.7, velocity: Point::new(0.6, -0.3), pressure: 0.4 };
        let normal = Point::new(0.6, 0.8);
        for heat in [Heat::Energy, Heat::Enthalpy, Heat::UniformEnthalpy(gas.enthalpy(&state))] {
            let law = Law::Euler(gas, heat);
            let (u, size) = (law.state(&gas.flow(&state)), law.components());
            assert!((heat.pressure(&gas, &u) - 0.4).abs() < 1e-14);
            let jacobian = differentiate(size, &u, |u| law.flux(u, normal));
            for speed in law.wave_speeds(&u, normal) {
                let shifted = DMatrix::from_fn(size, size, |a, b| jacobian[b][a] - speed * f64::from(a == b));
                assert!(shifted.determinant().abs() < 1e-13, "{heat:?}: {speed}");
            }
        }
    }
}
