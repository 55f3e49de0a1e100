//! Integrals and point values of a solution.

use super::{Forces, Problem};
use crate::element::{Point, cross};
use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::boundary::outside_flow;
use crate::physics::law::{Law, State};
use crate::physics::{Condition, Flow};
use std::f64::consts::TAU;

/// ∮ (p − p∞) n over the slip walls, as coefficients in wind axes.
pub fn forces(system: &System, problem: &Problem, unknowns: &Unknowns) -> Forces {
    let (Law::Euler(gas, _), space) = (system.law, &system.space) else { return Forces::default() };
    let (freestream, reference) = (gas.freestream(), problem.reference);
    let (mut force, mut moment) = (Point::zeros(), 0.0);
    for (face, _) in
        space.mesh.boundary_faces().filter(|&(_, group)| problem.conditions[group] == Condition::SlipWall)
    {
        for (position, push) in system.pushes(unknowns, face) {
            force += push;
            moment -= cross(position - reference.moment_center, push);
        }
    }
    if space.axisymmetric {
        return Forces { cd: TAU * force.x / (0.5 * reference.area), ..Forces::default() };
    }
    let (wind, scale) = (freestream.velocity, 0.5 * reference.length);
    Forces {
        cl: cross(wind, force) / scale,
        cd: wind.dot(&force) / scale,
        cm: moment / (scale * reference.length),
    }
}

pub fn probes(system: &System, problem: &Problem, field: &Field) -> Vec<Flow> {
    let cells = &system.space.mesh.cells;
    problem
        .probes
        .iter()
        .map(|probe| system.law.flow(&field.at(probe.cell, cells[probe.cell].shape, probe.at)))
        .collect()
}

/// The numerical flux of mass, or of u, out through each boundary group.
pub fn mass_flow(system: &System, unknowns: &Unknowns) -> Vec<f64> {
    let space = &system.space;
    let mut flows = vec![0.0; space.mesh.groups.len()];
    for (face, group) in space.mesh.boundary_faces() {
        for (point, state) in
            space.points_of(space.mesh.faces[face].left).iter().zip(system.boundary_points(unknowns, face))
        {
            let flux = system.law.flux(&state.trace, point.normal)[0] + state.excess[0];
            flows[group] += flux * point.weight * if space.axisymmetric { TAU } else { 1.0 };
        }
    }
    flows
}

/// ∫ value over the plane; `value` gets the cell, the index of the inner point and the state there.
pub fn integral(system: &System, field: &Field, value: impl Fn(usize, usize, &State) -> f64) -> f64 {
    let cell_integral = |cell: usize| -> f64 {
        let points = system.space.cells[cell].points.iter().zip(system.space.values(field, cell));
        points.enumerate().map(|(index, (point, state))| point.area * value(cell, index, &state)).sum()
    };
    (0..system.space.cells.len()).map(cell_integral).sum()
}

/// ‖H − H∞‖ outside the shock region.
pub fn enthalpy_error(
    system: &System,
    problem: &Problem,
    field: &Field,
    shock_region: &[bool],
) -> Option<f64> {
    let Law::Euler(gas, heat) = system.law else { return None };
    let reference =
        if problem.exact.is_some() { 1.0 / (gas.gamma - 1.0) } else { gas.enthalpy(&gas.freestream()) };
    let square = |cell: usize, _, state: &State| {
        if shock_region[cell] {
            0.0
        } else {
            (gas.enthalpy(&heat.primitive(&gas, state)) - reference).powi(2)
        }
    };
    Some(integral(system, field, square).sqrt())
}

/// The L² norm of the error in the conserved variables.
pub fn l2_error(system: &System, problem: &Problem, field: &Field) -> Option<f64> {
    let (condition, law) = (Condition::Exact(problem.exact?), system.law);
    let square = |cell: usize, index: usize, state: &State| {
        let exact =
            outside_flow(&condition, &problem.equations, system.space.cells[cell].points[index].position);
        let exact = exact.map_or(*state, |flow| law.state(&flow));
        law.conserved(state)
            .iter()
            .zip(law.conserved(&exact))
            .map(|(found, exact)| (found - exact).powi(2))
            .sum()
    };
    Some(integral(system, field, square).sqrt())
}

/// The largest imbalance of any equation of any cell, per unit of the cell's perimeter.
pub fn residual_norm(system: &System, unknowns: &Unknowns) -> f64 {
    let residual = system.residual(unknowns);
    let scaled = system.space.cells.iter().enumerate().map(|(cell, geometry)| {
        let perimeter: f64 = geometry.edge_points.iter().map(|point| point.weight).sum();
        residual.cells.cell(cell).iter().fold(0.0, |largest: f64, value| largest.max(value.abs())) / perimeter
    });
    scaled.fold(0.0, f64::max)
}
