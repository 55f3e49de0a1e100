//! What is unknown beyond the open boundaries.

use super::Doubt;
use crate::element::Point;
use crate::hdg::contact::Contact;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure::Cause;
use crate::measure::diagnose::CHOKED;
use crate::measure::inflow::Leak;
use crate::physics::boundaries::no_slip::NO_SLIP_WALL;
use crate::physics::boundaries::outlet::{PRESSURE_OUTLET, acoustic_wave};
use crate::physics::boundaries::supersonic::{INFLOW, OUTFLOW, is_alongside};
use crate::physics::boundaries::upwind::{EXACT, FARFIELD, PRESCRIBED};
use crate::physics::law::State;
use crate::physics::laws::euler::{Euler, GasState};
use crate::problem::interference::{Cauchy, disturbance};
use crate::problem::{Problem, domain};
use crate::scalar::Dual;
use nalgebra::Matrix3;

/// The factor on what a far field sends back, whose effect is found only to first order.
const SAFETY: f64 = 1.5;
/// Gas whose total pressure is off by more than this many ρU² is a jet or a near wake, and no small disturbance.
const FOREIGN: f64 = 0.25;
/// Viscous flow with less than this share of the total pressure around it is a boundary layer or a wake.
const CORE: f64 = 0.7;

pub(super) fn doubts(system: &System, problem: &Problem, contacts: &[Contact]) -> Vec<Doubt> {
    let Some(euler) = system.law.gas_flow() else { return Vec::new() };
    let (stream, around) = (euler.freestream, domain::surroundings(system.space.mesh, &problem.conditions));
    // A shock leaves at least the pitot pressure, which is about p∞ + ρU². Slow layers leave as they are.
    let open = contacts.iter().filter(|contact| !problem.conditions[contact.group].is_closed());
    let highest = open.map(|contact| euler.total_pressure(&contact.inside)).fold(0.0, f64::max);
    let pitot = if stream.is_moving() { euler.ambient().pressure + 0.9 } else { highest };
    let is_core = |contact: &Contact| {
        system.law.viscous_flow().is_none()
            || euler.total_pressure(&contact.inside) > CORE * pitot.min(highest)
    };
    let at_contact = |contact: &Contact| {
        let (condition, normal) = (&problem.conditions[contact.group], contact.normal);
        let is_exit = condition.is(&OUTFLOW) && !is_alongside(euler, normal);
        let is_outlet = condition.is(&PRESSURE_OUTLET);
        let is_far = [&FARFIELD, &INFLOW, &OUTFLOW].iter().any(|kind| condition.is(kind))
            || (is_outlet && around.binary_search(&contact.face).is_ok());
        if is_exit {
            let is_slow = euler.gas_state(&contact.inside).mach < CHOKED && is_core(contact);
            is_slow.then(|| (Cause::SubsonicExit, back_pressure(euler, contact)))
        } else if is_far && stream.mach >= 1.0 {
            Some((Cause::FarField, echo(system, euler, contact).filter(|_| is_core(contact))?))
        } else {
            let is_entering = is_outlet && euler.mass_flux(&contact.trace, normal) < 0.0;
            is_entering.then(|| (Cause::Backflow, carried(system, euler, contact)))
        }
    };
    let mut doubts: Vec<Doubt> = Vec::new();
    for (index, contact) in contacts.iter().enumerate() {
        let Some((cause, defect)) = at_contact(contact) else { continue };
        match doubts
            .last_mut()
            .filter(|last| last.cause == cause && contacts[last.defects[0].0].face == contact.face)
        {
            Some(last) => last.defects.push((index, defect)),
            None => doubts.push(Doubt { cause, defects: vec![(index, defect)] }),
        }
    }
    if stream.is_subsonic() {
        doubts.extend(interference(system, problem, contacts, &around).into_iter().flatten());
    }
    doubts
}

/// What a goal may lose with the gas that supersonic inflows turn back, as if the freestream there were that much thinner.
pub(super) fn leaked(system: &System, contacts: &[Contact], leaks: &[Leak], adjoint: &Unknowns) -> f64 {
    let of_face = |contacts: &[Contact]| {
        let leak = leaks[leaks.binary_search_by_key(&contacts[0].face, |leak| leak.face).ok()?];
        let effect =
            |contact: &Contact| system.effect(contact, &system.defect(contact, &contact.trace), adjoint);
        Some(leak.share * contacts.iter().map(effect).sum::<f64>().abs())
    };
    contacts.chunk_by(|a, b| a.face == b.face).filter_map(of_face).sum()
}

/// The stream that a subsonic far field adds at the body: along the wind, across it, and its gradient.
fn interference(
    system: &System,
    problem: &Problem,
    contacts: &[Contact],
    around: &[usize],
) -> Option<[Doubt; 3]> {
    let (mesh, conditions, euler) = (system.space.mesh, &problem.conditions, system.law.gas_flow()?);
    let is_far = |&index: &usize| {
        around.binary_search(&contacts[index].face).is_ok()
            && ![&PRESCRIBED, &EXACT].iter().any(|kind| conditions[contacts[index].group].is(kind))
    };
    let indices: Vec<usize> = (0..contacts.len()).filter(is_far).collect();
    // A boundary layer that runs out through the far field has no free flight to be compared with.
    if indices.is_empty()
        || domain::touches(mesh, &mesh.faces_where(|group| conditions[group].is(&NO_SLIP_WALL)), around)
    {
        return None;
    }
    let far: Vec<&Contact> = indices.iter().map(|&index| &contacts[index]).collect();
    let cauchy = Cauchy::new(system, problem, euler, &far, centre_of_load(euler, problem, contacts)?);
    let (centre, total) = (cauchy.centre, euler.freestream.total(&euler.gas).pressure);
    let velocity = |contact: &&Contact| match (euler.total_pressure(&contact.inside) - total).abs() > FOREIGN
    {
        true => Point::zeros(),
        false => Point::from_fn(|axis, _| disturbance(euler, &contact.inside, Point::ith(axis, SAFETY))),
    };
    let velocities: Vec<Point> = far.iter().map(velocity).collect();
    let added = |at: Point| {
        cauchy.weights(at).iter().zip(&velocities).map(|(weight, own)| weight * own).sum::<Point>()
    };
    let step =
        1e-3 * far.iter().map(|contact| (contact.position - centre).norm()).fold(f64::INFINITY, f64::min);
    let slope = |axis: usize| {
        (added(centre + Point::ith(axis, step)) - added(centre - Point::ith(axis, step))) / (2.0 * step)
    };
    let doubt = |uniform: Point, gradient: Matrix3<f64>| {
        let defect = |&index: &usize| {
            let velocity = uniform + gradient * (contacts[index].position - centre);
            (index, system.defect(&contacts[index], &euler.disturbance(velocity)))
        };
        Doubt { cause: Cause::FarField, defects: indices.iter().map(defect).collect() }
    };
    let (mean, wind, none) = (added(centre), euler.freestream.velocity(), Matrix3::zeros());
    let (along, gradient) = (wind * mean.dot(&wind), Matrix3::from_columns(&[0, 1, 2].map(slope)));
    Some([doubt(along, none), doubt(mean - along, none), doubt(Point::zeros(), gradient)])
}

/// Where the walls disturb the stream, if they do.
fn centre_of_load(euler: &Euler, problem: &Problem, contacts: &[Contact]) -> Option<Point> {
    let walls = || contacts.iter().filter(|contact| problem.conditions[contact.group].is_wall());
    let load = |contact: &Contact| {
        contact.weight * (euler.thermo(&contact.inside).pressure - euler.ambient().pressure).abs()
    };
    let total: f64 = walls().map(load).sum();
    (total > 0.0).then(|| walls().map(|contact| contact.position * (load(contact) / total)).sum())
}

/// A boundary that takes the freestream to be outside may send back a wave as strong as the one that reaches it.
/// Where the stream enters faster than sound, nothing reaches it.
fn echo(system: &System, euler: &Euler, contact: &Contact) -> Option<State> {
    let GasState { velocity, mach, .. } = euler.gas_state(&contact.inside);
    let strength = SAFETY * (velocity - euler.freestream.velocity()).norm();
    (mach * velocity.dot(&contact.normal) > -velocity.norm())
        .then(|| system.defect(contact, &euler.disturbance(contact.normal * strength)))
}

/// The flux of a sound wave as strong as the pressure itself: all that is known of what a subsonic exit leads to.
fn back_pressure(euler: &Euler, contact: &Contact) -> State {
    let thermo = euler.thermo(&contact.trace);
    let strength = thermo.pressure * euler.sound_speed(&contact.trace);
    acoustic_wave(euler, &contact.trace.map(Dual::from), contact.normal).map(|part| part.re * strength)
}

/// The flux that the gas carries in with it.
fn carried(system: &System, euler: &Euler, contact: &Contact) -> State {
    let (flux, pressure) =
        (system.law.flux(&contact.trace, contact.normal), euler.thermo(&contact.trace).pressure);
    let pushed = euler.compose(0.0, |axis| pressure * contact.normal[axis], 0.0);
    std::array::from_fn(|a| flux[a] - pushed[a])
}
