//! The stream that a subsonic far field adds at the body, found as a wind tunnel's wall interference is.
//!
//! Far from the body the disturbance V is linear, and in Prandtl and Glauert's coordinates it has no curl and no
//! divergence. Cauchy's integral −∮ (V·dS) K + (dS × V) × K over the far field, where K is the field of a unit source
//! there, drops whatever the body causes. It leaves what comes from outside, and free flight has none of that.

use super::{Cause, Doubt};
use crate::element::Point;
use crate::hdg::contact::Contact;
use crate::hdg::system::System;
use crate::physics::boundaries::no_slip::NO_SLIP_WALL;
use crate::physics::boundaries::upwind::{EXACT, PRESCRIBED};
use crate::physics::laws::euler::Euler;
use crate::solver::Problem;
use crate::solver::domain::{self, Image};
use nalgebra::{Matrix3, Rotation3};
use std::collections::HashSet;
use std::f64::consts::TAU;

/// The factor on the interference. It allows for the curvature of the added stream, and for trailing vortices.
const SAFETY: f64 = 1.5;
/// Gas whose total pressure is off by more than this many ρU² is a jet or a near wake, and no small disturbance.
const FOREIGN: f64 = 0.25;
/// The turns that make a round flow's far field a surface.
const TURNS: usize = 16;

/// A piece of the far field, in the stretched coordinates.
struct Panel {
    position: Point,
    area: Point,
    velocity: Point,
}

/// The added stream along the wind, that across it, and its gradient. `around` are the faces of the far field.
pub(super) fn doubts(system: &System, problem: &Problem, contacts: &[Contact], around: &[usize]) -> Vec<Doubt> {
    let (mesh, conditions) = (system.space.mesh, &problem.conditions);
    let Some(euler) = system.law.gas_flow() else { return Vec::new() };
    // A boundary layer that runs out through the far field has no free flight to be compared with.
    let sticking = mesh.faces_where(|group| conditions[group].is(&NO_SLIP_WALL));
    let ends: HashSet<usize> = sticking.iter().flat_map(|&face| mesh.faces[face].vertices).collect();
    let is_cut = around.iter().flat_map(|&face| mesh.faces[face].vertices).any(|vertex| ends.contains(&vertex));
    let Some(centre) = centre(euler, problem, contacts).filter(|_| !is_cut && !around.is_empty()) else {
        return Vec::new();
    };
    let is_far = |contact: &Contact| {
        around.binary_search(&contact.face).is_ok()
            && ![&PRESCRIBED, &EXACT].iter().any(|kind| conditions[contact.group].is(kind))
    };
    let far: Vec<usize> = (0..contacts.len()).filter(|&index| is_far(&contacts[index])).collect();
    let wind = euler.freestream.velocity();
    let images = match system.space.axisymmetric {
        true => (0..TURNS).map(|turn| about_axis(TAU * turn as f64 / TURNS as f64)).collect(),
        false => domain::images(mesh, &mesh.faces_where(|group| conditions[group].is_closed()), around, wind),
    };
    let centre = images.iter().map(|image| image.of(centre)).sum::<Point>() / images.len() as f64;
    let beta = (1.0 - euler.freestream.mach.powi(2)).sqrt();
    let along = |factor: f64| Matrix3::identity() + wind * wind.transpose() * (factor - 1.0);
    let (stretch, squeeze) = (along(beta.recip()), along(beta));
    let panel = |(image, contact): (&Image, &Contact)| Panel {
        position: stretch * (image.of(contact.position) - centre),
        area: squeeze * image.turn * contact.normal * contact.weight,
        velocity: squeeze * image.turn * disturbance(euler, &contact.inside),
    };
    let pairs = images.iter().flat_map(|image| far.iter().map(move |&index| (image, index)));
    let panels: Vec<Panel> = pairs.map(|(image, index)| panel((image, &contacts[index]))).collect();
    let dimension = if system.space.axisymmetric { 3 } else { mesh.dimension() as i32 };
    let added = |offset: Point| stretch * cauchy(&panels, stretch * offset, dimension) * SAFETY;

    let step = 0.01 * panels.iter().map(|panel| panel.position.norm()).fold(f64::INFINITY, f64::min) * beta;
    let slope = |axis: usize| (added(Point::ith(axis, step)) - added(Point::ith(axis, -step))) / (2.0 * step);
    let (mean, gradient) = (added(Point::zeros()), Matrix3::from_columns(&[0, 1, 2].map(slope)));
    let doubt = |uniform: Point, gradient: Matrix3<f64>| {
        let defect = |&index: &usize| {
            let velocity = uniform + gradient * (contacts[index].position - centre);
            (index, system.defect(&contacts[index], &euler.disturbance(velocity)))
        };
        Doubt { cause: Cause::FarField, defects: far.iter().map(defect).collect() }
    };
    let (parallel, none) = (wind * mean.dot(&wind), Matrix3::zeros());
    vec![doubt(parallel, none), doubt(mean - parallel, none), doubt(Point::zeros(), gradient)]
}

fn about_axis(angle: f64) -> Image {
    Image { turn: Rotation3::from_axis_angle(&Point::x_axis(), angle).into_inner(), shift: Point::zeros() }
}

/// Where the walls disturb the stream, if they do.
fn centre(euler: &Euler, problem: &Problem, contacts: &[Contact]) -> Option<Point> {
    let walls = || contacts.iter().filter(|contact| problem.conditions[contact.group].is_wall());
    let load = |contact: &Contact| contact.weight * (euler.thermo(&contact.inside).pressure - euler.ambient().pressure).abs();
    let total: f64 = walls().map(load).sum();
    (total > 0.0).then(|| walls().map(|contact| contact.position * (load(contact) / total)).sum())
}

/// The velocity less the wind. Along that it comes from the pressure, which leaves out a wake's deficit.
fn disturbance(euler: &Euler, state: &crate::physics::law::State) -> Point {
    let (gas, wind) = (euler.gas_state(state), euler.freestream.velocity());
    if (euler.total_pressure(state) - euler.freestream.total(&euler.gas).pressure).abs() > FOREIGN {
        return Point::zeros();
    }
    gas.velocity - wind * (gas.velocity.dot(&wind) + gas.pressure - euler.ambient().pressure)
}

/// The integral over that of a unit velocity, which makes up for whatever part of the surface is missing.
fn cauchy(panels: &[Panel], at: Point, dimension: i32) -> Point {
    let (mut sum, mut whole) = (Point::zeros(), f64::MIN_POSITIVE);
    for Panel { position, area, velocity } in panels {
        let kernel = (position - at) / (position - at).norm().powi(dimension);
        sum += kernel * velocity.dot(area) + area.cross(velocity).cross(&kernel);
        whole += kernel.dot(area).abs();
    }
    sum / whole
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::{left_of, planar};

    #[test]
    fn the_integral_keeps_what_comes_from_outside_and_drops_a_source_and_a_vortex_inside() {
        let outside = |at: Point| planar(0.3 + 0.1 * at.x, -0.2 - 0.1 * at.y);
        let inside = |at: Point| (at * 2.0 + left_of(at)) / at.norm_squared();
        let panel = |step: usize| {
            let (sin, cos) = (TAU * step as f64 / 200.0).sin_cos();
            let position = planar(3.0 * cos, 2.0 * sin);
            Panel { position, area: planar(2.0 * cos, 3.0 * sin), velocity: outside(position) + inside(position) }
        };
        let (panels, at) = ((0..200).map(panel).collect::<Vec<_>>(), planar(0.5, 0.25));
        assert!((cauchy(&panels, at, 2) - outside(at)).norm() < 1e-10);
    }
}
