//! The coefficients of a body that planes of symmetry cut, with its mirror images.

use crate::element::Point;
use crate::hdg::load::Load;
use crate::measure::Forces;
use crate::mesh::Mesh;
use crate::physics::Geometry;
use crate::problem::{Problem, domain};
use nalgebra::{Matrix3, Matrix6, Vector6};

/// A smaller factor is the round-off of one that cancels.
const CANCELLED: f64 = 1e-4;

/// The linear map from the meshed part's coefficients to the whole body's.
#[derive(Clone, Debug)]
pub struct WholeBody(Matrix6<f64>);

impl WholeBody {
    /// `None` if the mesh or the problem's coefficients have the whole body.
    pub fn new(mesh: &Mesh, problem: &Problem) -> Option<Self> {
        problem.whole_body.is_none().then_some(())?;
        let stream =
            problem.law.gas_flow().filter(|_| problem.geometry != Geometry::Axisymmetric)?.freestream;
        let images = domain::body_images(mesh, &problem.conditions, stream.velocity());
        let ([wind, side, lift], [aft, right, up]) = (stream.wind_axes(), stream.body_axes());
        let (centre, none) = (problem.reference.moment_center, Point::zeros());
        // Each coefficient's direction among the forces, and among the moments.
        let axes = [[lift, none], [wind, none], [none, right], [side, none], [none, -aft], [none, -up]];
        let lateral =
            |index: usize| if index > 3 { problem.reference.span / problem.reference.length } else { 1.0 };
        let entry = |to: usize, from: usize| {
            let term = |image: &domain::Image| {
                let turn: Matrix3<f64> = image.turn;
                let (force, arm) =
                    (turn * axes[from][0], (image.of(centre) - centre) / problem.reference.length);
                let moment = turn * axes[from][1] * turn.determinant() + arm.cross(&force);
                (force.dot(&axes[to][0]) + moment.dot(&axes[to][1])) * lateral(from) / lateral(to)
            };
            Some(images.iter().map(term).sum::<f64>()).filter(|sum| sum.abs() > CANCELLED).unwrap_or(0.0)
        };
        (images.len() > 1).then(|| WholeBody(Matrix6::from_fn(entry)))
    }

    /// The number of parts.
    pub fn count(&self) -> f64 {
        self.0[(1, 1)]
    }

    /// Whether symmetry makes a coefficient zero.
    pub fn cancels(&self, index: usize) -> bool {
        self.0.row(index).amax() == 0.0
    }

    /// The whole body's, from those of the part with the whole body's share of the reference area.
    pub fn loads(&self, part: &[Load]) -> Vec<Load> {
        let sum = |to: usize| {
            Load::sum(part.iter().enumerate().map(|(from, load)| (self.0[(to, from)] / self.count(), load)))
        };
        (0..part.len()).map(sum).collect()
    }

    pub fn forces(&self, part: Forces) -> Forces {
        times(&self.0, part)
    }

    pub fn errors(&self, part: Forces) -> Forces {
        times(&self.0.abs(), part)
    }
}

fn times(matrix: &Matrix6<f64>, forces: Forces) -> Forces {
    let product = matrix * Vector6::from_iterator(forces.values().chain([0.0; 3]));
    // Adding zero drops the sign of a zero.
    Forces::new(product.iter().map(|value| value + 0.0).take(forces.values().count()))
}
