//! The coefficients of a body that planes of symmetry cut, with its mirror images.

use super::Forces;
use crate::element::Point;
use crate::mesh::Mesh;
use crate::physics::Geometry;
use crate::problem::{Problem, domain};
use nalgebra::{Matrix3, Matrix6, Vector6};

/// A smaller factor is the round-off of one that cancels.
const CANCELLED: f64 = 1e-4;

/// The linear map from the meshed part's coefficients to the whole body's.
pub struct WholeBody(Matrix6<f64>);

impl WholeBody {
    /// `None` if the mesh has the whole body.
    pub fn new(mesh: &Mesh, problem: &Problem) -> Option<Self> {
        let stream =
            problem.law.gas_flow().filter(|_| problem.geometry != Geometry::Axisymmetric)?.freestream;
        let images = domain::body_images(mesh, &problem.conditions, stream.velocity());
        let ([wind, side, lift], [aft, right, up]) = (stream.wind_axes(), stream.body_axes());
        let (centre, none) = (problem.reference.moment_center, Point::zeros());
        // Each coefficient's direction among the forces, and among the moments.
        let axes = [[lift, none], [wind, none], [none, right], [side, none], [none, -aft], [none, -up]];
        let entry = |to: usize, from: usize| {
            let term = |image: &domain::Image| {
                let turn: Matrix3<f64> = image.turn;
                let (force, arm) =
                    (turn * axes[from][0], (image.of(centre) - centre) / problem.reference.length);
                let moment = turn * axes[from][1] * turn.determinant() + arm.cross(&force);
                force.dot(&axes[to][0]) + moment.dot(&axes[to][1])
            };
            Some(images.iter().map(term).sum::<f64>()).filter(|sum| sum.abs() > CANCELLED).unwrap_or(0.0)
        };
        (images.len() > 1).then(|| WholeBody(Matrix6::from_fn(entry)))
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
