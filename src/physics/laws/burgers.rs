//! Burgers' equation ∂u/∂y + ∂(u²/2)/∂x = 0, where y is time. An unsteady run has t in its place.

use crate::element::Point;
use crate::physics::law::{DIMENSION, Measure, Parameters, Scales, State, Values, dimension_in};
use crate::physics::law::{Diffused, Formulas, IfAbsent, Inflow, Key, Law, LawType, padded};
use crate::scalar::Scalar;
use std::sync::Arc;

const RISE: &str = "speed_along_y";

pub static BURGERS: LawType = LawType {
    name: "burgers",
    parameters: &[],
    primitives: &[Key::signed("u", 1, Measure::Plain, IfAbsent::Refuse("1"))],
    conserved: &["u"],
    fields: &[("u", 1)],
    shown: ("u", "u"),
    level: "u",
    new: |parameters| {
        Ok(Arc::new(Burgers {
            rise: parameters.get(RISE).copied().unwrap_or(1.0),
            dimension: dimension_in(parameters),
        }))
    },
};

#[derive(Clone, Copy, Debug)]
pub struct Burgers {
    /// The speed along y: 1, or 0 in an unsteady run.
    rise: f64,
    dimension: usize,
}

impl Formulas for Burgers {
    fn flux_of<T: Scalar, const D: usize, const W: usize>(&self, u: &[T; W], n: Point) -> [T; W] {
        padded(&[u[0] * (u[0] * (0.5 * n.x) + self.rise * n.y)])
    }
}

impl Law for Burgers {
    fn kind(&self) -> &'static LawType {
        &BURGERS
    }

    fn parameters(&self) -> Parameters {
        Parameters::from([(RISE.to_owned(), self.rise), (DIMENSION.to_owned(), self.dimension as f64)])
    }

    fn in_time(&self) -> Option<Arc<dyn Law>> {
        Some(Arc::new(Burgers { rise: 0.0, ..*self }))
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn components(&self) -> usize {
        1
    }

    fn wave_speeds(&self, u: &State, n: Point) -> Vec<f64> {
        vec![u[0] * n.x + self.rise * n.y]
    }

    fn compression(&self, _: &State, gradient: &State<Point>, _: f64) -> f64 {
        -gradient[0].x
    }

    fn values(&self, u: &State) -> Values {
        [u[0]; _]
    }

    fn scales(&self, inflows: &[Inflow], _: Diffused) -> Scales {
        let speed = inflows.iter().map(|inflow| inflow.primitives[0].abs()).fold(1e-3, f64::max);
        Scales { law: Arc::new(*self), guess: [0.0; _], tau: 0.6 * speed.hypot(1.0), speed: 0.5 * speed }
    }
}
