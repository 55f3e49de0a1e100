//! The stream that a subsonic far field adds at the body, found as a wind tunnel's wall interference is.
//!
//! Far from the body the disturbance V is linear, and in Prandtl and Glauert's coordinates it has no curl and no
//! divergence. Cauchy's integral −∮ (V·dS) K + (dS × V) × K over the far field, where K is the field of a unit source
//! there, drops whatever the body causes. It leaves what comes from outside, and free flight has none of that.

use super::Problem;
use super::domain::{self, Image};
use crate::element::Point;
use crate::hdg::contact::Contact;
use crate::hdg::coupling::{Amplitude, Coupling};
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::boundaries::upwind::FARFIELD;
use crate::physics::law::{State, differentiate};
use crate::physics::laws::euler::Euler;
use crate::scalar::Scalar;
use nalgebra::{Matrix3, Rotation3};
use std::f64::consts::TAU;

/// The turns that make a round flow's far field a surface.
const TURNS: usize = 16;
/// The stream outside is slowed by this many times what is added at the body, which leaves a thousandth of that.
const GAIN: f64 = 1000.0;

pub struct Cauchy {
    /// Where the body is, on its mirrors or its axis.
    pub centre: Point,
    /// The places and the outward areas of the far field's points.
    points: Vec<[Point; 2]>,
    images: Vec<Image>,
    /// What divides a length along the wind by √(1 − M²), and its inverse.
    stretch: [Matrix3<f64>; 2],
    dimension: i32,
}

impl Cauchy {
    pub fn new(system: &System, problem: &Problem, euler: &Euler, far: &[&Contact], near: Point) -> Self {
        let (mesh, wind) = (system.space.mesh, euler.freestream.velocity());
        let about_axis = |turn: usize| Image {
            turn: Rotation3::from_axis_angle(&Point::x_axis(), TAU * turn as f64 / TURNS as f64).into_inner(),
            shift: Point::zeros(),
        };
        let (closed, faces) =
            (mesh.faces_where(|group| problem.conditions[group].is_closed()), far.iter().map(|own| own.face));
        let (images, dimension) = match system.space.axisymmetric {
            true => ((0..TURNS).map(about_axis).collect(), 3),
            false => {
                (domain::images(mesh, &closed, &faces.collect::<Vec<_>>(), wind), mesh.dimension() as i32)
            }
        };
        let beta = (1.0 - euler.freestream.mach.powi(2)).sqrt();
        Cauchy {
            centre: near
                + images.iter().map(|image| image.of(near) - near).sum::<Point>() / images.len() as f64,
            points: far.iter().map(|own| [own.position, own.normal * own.weight]).collect(),
            stretch: [beta.recip(), beta]
                .map(|by| Matrix3::identity() + wind * wind.transpose() * (by - 1.0)),
            images,
            dimension,
        }
    }

    /// For each point, what takes its [`disturbance`] to its part of the stream that is added at some place.
    /// They are scaled to return a uniform one, which makes up for whatever part of the surface is missing.
    pub fn weights(&self, at: Point) -> Vec<Matrix3<f64>> {
        let ([stretch, squeeze], mut whole) = (self.stretch, f64::MIN_POSITIVE);
        let mut weights = vec![Matrix3::zeros(); self.points.len()];
        for image in &self.images {
            for (weight, &[position, area]) in weights.iter_mut().zip(&self.points) {
                let (offset, area) = (stretch * (image.of(position) - at), squeeze * image.turn * area);
                let kernel = offset / offset.norm().powi(self.dimension);
                let swirl = kernel * area.transpose() - area * kernel.transpose();
                *weight += stretch * (swirl + Matrix3::identity() * kernel.dot(&area)) * squeeze * image.turn;
                whole += kernel.dot(&area).abs();
            }
        }
        weights.into_iter().map(|weight| weight / whole).collect()
    }
}

/// The velocity less the wind, along a direction. That along the wind comes from the pressure, which leaves out a
/// wake's deficit.
pub fn disturbance<T: Scalar>(euler: &Euler, u: &State<T>, direction: Point) -> T {
    let wind = euler.freestream.velocity();
    let along = direction.dot(&wind);
    euler.mass_flux(u, direction - wind * along) / u[0]
        - (euler.thermo(u).pressure - euler.ambient().pressure) * along
}

/// Adapts the speed outside the far field until that adds none at the body. `None` unless the flow is subsonic and in
/// 2D, and all its openings are a far field that no wall touches. In 3D the interference falls off much faster.
pub fn adaptive_stream(system: &System, problem: &Problem) -> Option<Coupling> {
    let (mesh, conditions) = (system.space.mesh, &problem.conditions);
    let euler =
        system.law.gas_flow().filter(|euler| euler.freestream.is_subsonic() && mesh.dimension() == 2)?;
    let [walls, open] = [
        mesh.faces_where(|group| conditions[group].is_wall()),
        mesh.faces_where(|group| !conditions[group].is_closed()),
    ];
    let is_free_flight = conditions.iter().all(|own| own.is_closed() || own.is(&FARFIELD))
        && domain::surroundings(mesh, conditions) == open
        && !domain::touches(mesh, &walls, &open);
    if walls.is_empty() || open.is_empty() || !is_free_flight {
        return None;
    }
    let (stream, wind) =
        (system.uniform(system.law.state(&euler.inflow().primitives)), euler.freestream.velocity());
    let contacts = system.contacts(&stream);
    let on = |faces: &[usize]| -> Vec<&Contact> {
        contacts.iter().filter(|contact| faces.binary_search(&contact.face).is_ok()).collect()
    };
    let (far, body) = (on(&open), on(&walls));
    let area: f64 = body.iter().map(|contact| contact.weight).sum();
    let near = body.iter().map(|contact| contact.position * (contact.weight / area)).sum();
    let (cauchy, components) = (Cauchy::new(system, problem, euler, &far, near), system.law.components());
    let [mut slopes, mut response] = [(); 2].map(|()| Unknowns::zeros(mesh, system.space.degree, components));
    for (contact, weight) in far.into_iter().zip(cauchy.weights(cauchy.centre)) {
        let by_trace =
            differentiate(components, &contact.trace, |u| [disturbance(euler, u, weight.tr_mul(&wind)); _]);
        system.add_moments(contact, GAIN, &by_trace.map(|slope| slope[0]), &mut slopes);
        system.add_moments(
            contact,
            contact.share,
            &system.defect(contact, &euler.disturbance(wind)),
            &mut response,
        );
    }
    Some(Coupling {
        amplitude: Amplitude::Linear { offset: slopes.dot_with_traces(&stream), slopes },
        response,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::{left_of, planar};

    #[test]
    fn the_integral_keeps_what_comes_from_outside_and_drops_a_source_and_a_vortex_inside() {
        let outside = |at: Point| planar(0.3 + 0.1 * at.x, -0.2 - 0.1 * at.y);
        let inside = |at: Point| (at * 2.0 + left_of(at)) / at.norm_squared();
        let point = |step: usize| {
            let (sin, cos) = (TAU * step as f64 / 200.0).sin_cos();
            [planar(3.0 * cos, 2.0 * sin), planar(2.0 * cos, 3.0 * sin)]
        };
        let cauchy = Cauchy {
            centre: planar(0.5, 0.25),
            points: (0..200).map(point).collect(),
            images: vec![Image { turn: Matrix3::identity(), shift: Point::zeros() }],
            stretch: [Matrix3::identity(); 2],
            dimension: 2,
        };
        let terms = cauchy.weights(cauchy.centre).into_iter().zip(&cauchy.points);
        let found: Point = terms.map(|(weight, &[at, _])| weight * (outside(at) + inside(at))).sum();
        assert!((found - outside(cauchy.centre)).norm() < 1e-10, "{found}");
    }
}
