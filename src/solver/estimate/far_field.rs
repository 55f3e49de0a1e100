//! What is unknown beyond the open boundaries.

use super::{Cause, Doubt, interference};
use crate::hdg::contact::Contact;
use crate::hdg::system::System;
use crate::physics::boundaries::outlet::{PRESSURE_OUTLET, acoustic_wave};
use crate::physics::boundaries::supersonic::{INFLOW, OUTFLOW, is_alongside};
use crate::physics::boundaries::upwind::FARFIELD;
use crate::physics::law::State;
use crate::physics::laws::euler::{Euler, GasState};
use crate::scalar::Dual;
use crate::solver::diagnose::CHOKED;
use crate::solver::{Problem, domain};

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
        system.law.viscous_flow().is_none() || euler.total_pressure(&contact.inside) > CORE * pitot.min(highest)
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
        match doubts.last_mut().filter(|last| last.cause == cause && contacts[last.defects[0].0].face == contact.face) {
            Some(last) => last.defects.push((index, defect)),
            None => doubts.push(Doubt { cause, defects: vec![(index, defect)] }),
        }
    }
    if stream.is_subsonic() {
        doubts.extend(interference::doubts(system, problem, contacts, &around));
    }
    doubts
}

/// A boundary that takes the freestream to be outside may send back a wave as strong as the one that reaches it.
/// Where the stream enters faster than sound, nothing reaches it.
fn echo(system: &System, euler: &Euler, contact: &Contact) -> Option<State> {
    let GasState { velocity, mach, .. } = euler.gas_state(&contact.inside);
    let strength = (velocity - euler.freestream.velocity()).norm();
    (mach * velocity.dot(&contact.normal) > -velocity.norm())
        .then(|| system.defect(contact, &euler.disturbance(contact.normal * strength)))
}

/// The flux of a sound wave as strong as the pressure itself: all that is known of what a subsonic exit leads to.
fn back_pressure(euler: &Euler, contact: &Contact) -> State {
    let thermo = euler.thermo(&contact.trace);
    let strength = thermo.pressure * euler.gas.sound_speed(thermo);
    acoustic_wave(euler, &contact.trace.map(Dual::from), contact.normal).map(|part| part.re * strength)
}

/// The flux that the gas carries in with it.
fn carried(system: &System, euler: &Euler, contact: &Contact) -> State {
    let (flux, pressure) = (system.law.flux(&contact.trace, contact.normal), euler.thermo(&contact.trace).pressure);
    let pushed = euler.compose(0.0, |axis| pressure * contact.normal[axis], 0.0);
    std::array::from_fn(|a| flux[a] - pushed[a])
}
