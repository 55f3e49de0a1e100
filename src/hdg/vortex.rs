//! The far field of a lifting body in a subsonic stream: the freestream plus a point vortex.
//!
//! The vortex's circulation Γ is the lift, as the freestream's density and speed are 1. The far field's rule is
//! linear in the state outside, so the residual gains Γ(u) b for a fixed b, and the Jacobian b (∂Γ/∂u)ᵀ.

use super::system::System;
use super::unknowns::Unknowns;
use crate::element::{Point, left_of};
use crate::physics::boundary::Rule;
use crate::physics::law::{Heat, Law, State, differentiate};
use crate::physics::{Condition, Gas};
use nalgebra::Vector4;
use num_dual::Dual64;
use std::collections::HashSet;
use std::f64::consts::TAU;

pub struct Vortex {
    walls: Vec<usize>,
    lift_direction: Point,
    /// b = ∂R/∂Γ
    pub response: Unknowns,
}

/// ∂Γ/∂û at each point of the walls.
pub struct Slope(Vec<State>);

impl Vortex {
    /// `None` unless the flow is planar and subsonic, and its boundary is a far field and bodies clear of it.
    pub fn new(system: &System, conditions: &[Condition]) -> Option<Self> {
        let (space, mesh) = (&system.space, system.space.mesh);
        let Law::Euler(gas, heat) = system.law else { return None };
        let faces_of = |wanted: Condition| -> Vec<usize> {
            let faces = mesh.boundary_faces().filter(|&(_, group)| conditions[group] == wanted);
            faces.map(|(face, _)| face).collect()
        };
        let (walls, far) = (faces_of(Condition::SlipWall), faces_of(Condition::Farfield));
        let ends = |faces: &[usize]| -> HashSet<usize> {
            faces.iter().flat_map(|&face| mesh.faces[face].vertices).collect()
        };
        let is_free_flight = !walls.is_empty()
            && !far.is_empty()
            && walls.len() + far.len() == mesh.boundary_faces().count()
            && ends(&walls).is_disjoint(&ends(&far));
        if space.axisymmetric || gas.mach >= 1.0 || !is_free_flight {
            return None;
        }
        let on_walls = || walls.iter().flat_map(|&face| space.points_of(mesh.faces[face].left));
        let centre = on_walls().map(|point| point.position * point.weight).sum::<Point>()
            / on_walls().map(|point| point.weight).sum::<f64>();
        let mut response = Unknowns::zeros(mesh, space.degree, system.law.components());
        let (block, modes) = (response.block(), space.degree + 1);
        for face in far {
            let side = mesh.faces[face].left;
            let (points, basis) = (space.points_of(side), &space.tables(side.cell).trace_values);
            let length: f64 = points.iter().map(|point| point.weight).sum();
            for (q, (point, rule)) in points.iter().zip(&system.rules[face]).enumerate() {
                let Rule::Open { entering, .. } = rule else { continue };
                let term = entering * Vector4::from(disturbance(&gas, &heat, point.position - centre));
                for (index, row) in response.traces[face * block..][..block].iter_mut().enumerate() {
                    *row += point.weight / length * basis[(q, index % modes)] * term[index / modes];
                }
            }
        }
        Some(Vortex { walls, lift_direction: left_of(gas.freestream().velocity), response })
    }

    pub fn circulation(&self, system: &System, unknowns: &Unknowns) -> f64 {
        let pushes = self.walls.iter().flat_map(|&face| system.pushes(unknowns, face));
        self.lift_direction.dot(&pushes.map(|(_, push)| push).sum())
    }

    pub fn slope(&self, system: &System, unknowns: &Unknowns) -> Slope {
        let mut slopes = Vec::new();
        for &face in &self.walls {
            let points = system.space.points_of(system.space.mesh.faces[face].left);
            for (point, state) in points.iter().zip(system.boundary_points(unknowns, face)) {
                let jacobian = differentiate(4, &state.trace, |u| system.law.flux(u, point.normal));
                slopes.push(jacobian.map(|flux| self.lift_direction.dot(&Point::new(flux[1], flux[2]))));
            }
        }
        Slope(slopes)
    }

    /// The derivative of Γ along a step. The trace and the excess flux are linear in the unknowns.
    pub fn change(&self, system: &System, slope: &Slope, step: &Unknowns) -> f64 {
        let points = self.walls.iter().flat_map(|&face| {
            let geometry = system.space.points_of(system.space.mesh.faces[face].left);
            geometry.iter().zip(system.boundary_points(step, face))
        });
        let terms = points.zip(&slope.0).map(|((point, state), slope)| {
            let by_excess = self.lift_direction.dot(&Point::new(state.excess[1], state.excess[2]));
            point.weight * (Vector4::from(*slope).dot(&Vector4::from(state.trace)) + by_excess)
        });
        terms.sum()
    }
}

/// The change of the state per unit of clockwise circulation, at an offset from the vortex. In wind axes
/// δv = β (y, −x) / 2π(x² + β²y²) with β² = 1 − M². Entropy and total enthalpy stay the same.
fn disturbance(gas: &Gas, heat: &Heat, offset: Point) -> State {
    let (stream, beta_squared) = (gas.freestream(), 1.0 - gas.mach.powi(2));
    let (x, y) = (offset.dot(&stream.velocity), offset.dot(&left_of(stream.velocity)));
    let swirl = -left_of(offset) * beta_squared.sqrt() / (TAU * (x * x + beta_squared * y * y));
    let pressure = -stream.velocity.dot(&swirl);
    let velocity = [0, 1].map(|axis| Dual64::new(stream.velocity[axis], swirl[axis]));
    let density = Dual64::new(stream.density, pressure * gas.mach.powi(2));
    heat.state(gas, density, velocity, Dual64::new(stream.pressure, pressure)).map(|part| part.eps)
}
