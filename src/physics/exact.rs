//! Exact solutions.

use super::law::{LawType, State, padded};
use super::laws::{burgers::BURGERS, euler::EULER};
use crate::element::{Point, planar};

#[derive(Debug)]
pub struct Exact {
    pub name: &'static str,
    pub law: &'static LawType,
    /// It sets these in place of the case.
    pub parameters: &'static [(&'static str, f64)],
    /// The law's primitive variables at a point.
    pub at: fn(Point) -> State,
    /// Whether its y is the time.
    pub is_space_time: bool,
}

pub static EXACT: &[Exact] = &[
    // The units make the stagnation density and sound speed 1, so the freestream is only a first guess.
    Exact {
        name: "ringleb",
        law: &EULER,
        parameters: &[("mach", 1.0), ("aoa", 0.0), ("gamma", 1.4)],
        at: ringleb,
        is_space_time: false,
    },
    Exact { name: "burgers-hump", law: &BURGERS, parameters: &[], at: burgers_hump, is_space_time: true },
];

impl Exact {
    /// The `time` is that of an unsteady run.
    pub fn at_time(&self, position: Point, time: Option<f64>) -> State {
        (self.at)(Point::new(
            position.x,
            time.filter(|_| self.is_space_time).unwrap_or(position.y),
            position.z,
        ))
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Ringleb's flow: the speed V solves (x − L/2)² + y² = 1/(4ρ²V⁴).
fn ringleb(at: Point) -> State {
    let isotach = |speed: f64| {
        let c = (1.0 - speed * speed / 5.0).sqrt();
        let l = 1.0 / c + 1.0 / (3.0 * c.powi(3)) + 1.0 / (5.0 * c.powi(5)) - c.atanh();
        (c, c.powi(5), at.x - 0.5 * l)
    };
    let speed = bisect(1e-3, 1.2, |speed| {
        let (_, density, x) = isotach(speed);
        x * x + at.y * at.y - 0.25 / (density * speed * speed).powi(2)
    });
    let (c, density, x) = isotach(speed);
    let sine = (speed * (0.5 / (speed * speed) - x * density).max(0.0).sqrt()).min(1.0);
    let direction = planar((1.0 - sine * sine).sqrt().copysign(at.y), sine);
    padded(&[density, speed * direction.x, speed * direction.y, 0.0, c.powi(7) / 1.4])
}

/// Burgers' equation from u = 2(x + 1)² on [−1, 0]: u = 2ξ² with x + 1 = ξ + 2ξ²t, until ξ³ + 3tξ⁴ = 1.
fn burgers_hump(at: Point) -> State {
    let (reach, time) = ((at.x + 1.0).max(0.0), at.y.max(0.0));
    let foot = 2.0 * reach / (1.0 + (1.0 + 8.0 * time * reach).sqrt());
    padded(&[if foot.powi(3) + 3.0 * time * foot.powi(4) < 1.0 { 2.0 * foot * foot } else { 0.0 }])
}

/// The root of a function that rises through zero between `low` and `high`.
fn bisect(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..56 {
        let middle = 0.5 * (low + high);
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    0.5 * (low + high)
}
