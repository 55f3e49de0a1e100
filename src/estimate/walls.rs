//! What is unknown at the walls: their shape between the nodes, and the pressure on an inviscid base.

use super::Doubt;
use super::functional::Functional;
use crate::element::Point;
use crate::hdg::contact::Contact;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure::Cause;
use crate::measure::wall::BASE;
use crate::mesh::blend;
use crate::mesh::rival::{Patch, Rival};
use crate::physics::boundary::Role;
use crate::physics::law::State;
use crate::problem::Problem;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The step of a difference across a wall, in reference coordinates.
const STEP: f64 = 1e-5;

/// The rival shape, δ away and with the normal n′, has the state û + δ ∂ₙu and its velocity along n′. The momentum
/// that then crosses the mesh's own wall is the force on the rival, so the goals need no terms of their own.
pub(super) fn shape(
    system: &System,
    problem: &Problem,
    unknowns: &Unknowns,
    contacts: &[Contact],
) -> Option<Doubt> {
    let mesh = system.space.mesh;
    let rival = Rival::new(mesh)?;
    let walls = mesh.faces_where(|group| problem.conditions[group].is_wall());
    let images: HashMap<usize, Patch> =
        walls.into_par_iter().map(|face| (face, rival.image_of(mesh, face))).collect();
    let defect = |(index, contact): (usize, &Contact)| {
        let (found, turned) = images.get(&contact.face)?.point(contact.place);
        let offset = (found - contact.position).dot(&contact.normal);
        Some((index, defect(system, unknowns, contact, offset, turned - contact.normal)?))
    };
    Some(Doubt { cause: Cause::Shape, defects: contacts.iter().enumerate().filter_map(defect).collect() })
}

/// That of a wall's rule, if the wall lay further along its normal by an `offset`, and that normal had a `turn`.
fn defect(
    system: &System,
    unknowns: &Unknowns,
    contact: &Contact,
    offset: f64,
    turn: Point,
) -> Option<State> {
    let (&Contact { cell, at, normal, .. }, euler) = (contact, system.law.gas_flow()?);
    let own = &system.space.mesh.cells[cell];
    let outwards = own.map(at).1.try_inverse()? * normal;
    let step = STEP / outwards.norm();
    let [here, within] = [at, at - outwards * step].map(|at| unknowns.cells.at(cell, own.shape, at));
    let across = normal * euler.mass_flux(&contact.trace, turn);
    let by_turning = euler.compose(0.0, |axis| across[axis], 0.0);
    Some(
        system.defect(
            contact,
            &std::array::from_fn(|a| (here[a] - within[a]) * (offset / step) + by_turning[a]),
        ),
    )
}

/// At each vertex of the walls, what its hat function φ as a displacement into the flow does to the adjoint's goal, over
/// the area under φ. The normal turns by the gradient of φ along the wall.
pub(super) fn sensitivity(
    system: &System,
    problem: &Problem,
    unknowns: &Unknowns,
    contacts: &[Contact],
    adjoint: &Unknowns,
) -> Vec<f64> {
    let mesh = system.space.mesh;
    let mut sums = vec![[0.0, f64::MIN_POSITIVE]; mesh.vertices.len()];
    let around = if system.space.axisymmetric { std::f64::consts::TAU } else { 1.0 };
    for contact in contacts.iter().filter(|contact| problem.conditions[contact.group].is_wall()) {
        let (cell, face) = (&mesh.cells[contact.cell], &mesh.faces[contact.face]);
        let (inverse, hats) = (
            cell.map(contact.at).1.try_inverse().unwrap_or_default(),
            blend::weights(cell.shape, contact.at),
        );
        let nearby = [0, 1, 2].map(|axis| blend::weights(cell.shape, contact.at + Point::ith(axis, STEP)));
        for (corner, &vertex) in
            cell.vertices.iter().enumerate().filter(|(_, vertex)| face.vertices.contains(vertex))
        {
            let slope =
                inverse.tr_mul(&Point::from_fn(|axis, _| (nearby[axis][corner] - hats[corner]) / STEP));
            let turn = slope - contact.normal * slope.dot(&contact.normal);
            let defect = defect(system, unknowns, contact, -hats[corner], turn).unwrap_or_default();
            sums[vertex][0] -= system.effect(contact, &defect, adjoint);
            sums[vertex][1] += hats[corner] * contact.weight * around;
        }
    }
    // Where a wall ends on an opening, φ would move that end too. The vertices beside it stand in.
    let goes_on = |group: usize| matches!(problem.conditions[group].kind.role, Role::Wall | Role::Mirror);
    let ends = mesh.faces_where(|group| !goes_on(group));
    let ends: HashSet<usize> =
        ends.iter().flat_map(|&face| mesh.faces[face].vertices.iter().copied()).collect();
    ends.iter().for_each(|&vertex| sums[vertex] = [0.0, f64::MIN_POSITIVE]);
    for face in mesh.faces_where(|group| problem.conditions[group].is_wall()) {
        let (own, inner): (Vec<usize>, Vec<usize>) =
            mesh.faces[face].vertices.iter().partition(|vertex| ends.contains(vertex));
        for (&end, &beside) in own.iter().flat_map(|end| inner.iter().map(move |beside| (end, beside))) {
            sums[end] = [0, 1].map(|part| sums[end][part] + sums[beside][part]);
        }
    }
    sums.into_iter().map(|[effect, area]| effect / area).collect()
}

/// Inviscid supersonic flow expands around a base to nearly a vacuum. The real pressure lies between that and the
/// freestream's, so all the suction is in doubt. These are its terms in a force, each with its contact.
pub(super) fn base(
    system: &System,
    problem: &Problem,
    contacts: &[Contact],
    goal: &Functional,
) -> Vec<(Cause, usize, f64)> {
    let inviscid =
        system.law.gas_flow().filter(|euler| euler.freestream.mach >= 1.0 && !system.law.is_diffusive());
    let (Some(euler), Functional::Force(load)) = (inviscid, goal) else { return Vec::new() };
    let is_base = |contact: &Contact| {
        problem.conditions[contact.group].is_wall()
            && -contact.normal.dot(&euler.freestream.velocity()) > BASE
    };
    let term = |(index, contact): (usize, &Contact)| {
        let suction = (euler.ambient().pressure - euler.thermo(&contact.trace).pressure).max(0.0);
        (
            Cause::Base,
            index,
            suction * contact.weight * contact.normal.dot(&load.direction(contact.position)).abs(),
        )
    };
    contacts.iter().enumerate().filter(|(_, contact)| is_base(contact)).map(term).collect()
}
