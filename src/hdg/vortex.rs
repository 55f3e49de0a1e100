//! The far field of a lifting body in a subsonic stream: the freestream plus a point vortex.
//!
//! The vortex's circulation Γ is the lift, as the freestream's density and speed are 1.

use super::coupling::{Amplitude, Coupling};
use super::load::Load;
use super::space::Space;
use super::unknowns::Unknowns;
use crate::element::{Point, left_of};
use crate::physics::Condition;
use crate::physics::boundaries::upwind::{FARFIELD, far_field_matrix};
use crate::physics::law::{Law, State};
use crate::physics::laws::euler::Euler;
use nalgebra::DVector;
use std::collections::HashSet;
use std::f64::consts::TAU;

impl Coupling {
    /// `None` unless the flow is planar and subsonic, and its boundary is a far field and bodies clear of it.
    pub fn vortex(space: &Space, law: &dyn Law, conditions: &[Condition]) -> Option<Self> {
        let (mesh, euler) = (space.mesh, law.gas_flow()?);
        let walls = mesh.faces_where(|group| conditions[group].is_wall());
        let far = mesh.faces_where(|group| conditions[group].is(&FARFIELD));
        let ends = |faces: &[usize]| -> HashSet<usize> {
            faces.iter().flat_map(|&face| mesh.faces[face].vertices).collect()
        };
        let is_free_flight = !walls.is_empty()
            && !far.is_empty()
            && walls.len() + far.len() == mesh.boundary_faces().count()
            && ends(&walls).is_disjoint(&ends(&far));
        if space.axisymmetric || mesh.dimension() == 3 || !euler.freestream.is_subsonic() || !is_free_flight {
            return None;
        }
        let on_walls = || walls.iter().flat_map(|&face| space.points_of(mesh.faces[face].left));
        let centre = on_walls().map(|point| point.position * point.weight).sum::<Point>()
            / on_walls().map(|point| point.weight).sum::<f64>();
        let mut response = Unknowns::zeros(mesh, space.degree, law.components());
        let (block, modes) = (response.block(), space.trace_modes());
        for face in far {
            let side = mesh.faces[face].left;
            let (points, basis) = (space.points_of(side), space.trace_values(side));
            let length: f64 = points.iter().map(|point| point.weight).sum();
            for (q, point) in points.iter().enumerate() {
                let entering = far_field_matrix(law, euler, point.normal);
                let term = entering
                    * DVector::from_column_slice(
                        &disturbance(euler, point.position - centre)[..law.components()],
                    );
                for (index, row) in response.traces[face * block..][..block].iter_mut().enumerate() {
                    *row += point.weight / length * basis[(q, index % modes)] * term[index / modes];
                }
            }
        }
        Some(Coupling {
            amplitude: Amplitude::Force(Load::along(walls, left_of(euler.freestream.velocity()))),
            response,
        })
    }
}

/// The change of the state per unit of clockwise circulation, at an offset from the vortex. In wind axes
/// δv = β (y, −x) / 2π(x² + β²y²) with β² = 1 − M².
fn disturbance(euler: &Euler, offset: Point) -> State {
    let (wind, mach) = (euler.freestream.velocity(), euler.freestream.mach);
    let (x, y, beta_squared) = (offset.dot(&wind), offset.dot(&left_of(wind)), 1.0 - mach * mach);
    euler.disturbance(-left_of(offset) * beta_squared.sqrt() / (TAU * (x * x + beta_squared * y * y)))
}
