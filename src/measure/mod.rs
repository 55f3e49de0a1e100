//! Integrals and point values of a solution.

pub mod diagnose;
mod errors;
pub mod inflow;
pub mod opening;
pub mod size;
pub mod stall;
mod values;
pub mod wall;

pub use errors::{Cause, ErrorParts, Estimate, GoalEstimate};
pub use values::{Forces, Measures, Opening, Record, Tightest, WallLoads};
pub use wall::WallPoint;

use crate::element::Point;
use crate::hdg::field::Field;
use crate::hdg::load::Load;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::State;
use crate::problem::goals::Transfer;
use crate::problem::{Probe, Problem};
use crate::solver::homotopy::Regularized;
use crate::viscosity::quality::Quality;
use opening::Passage;
use std::f64::consts::TAU;
use wall::Walls;

/// All but the error estimate.
pub fn measures(system: &System, problem: &Problem, unknowns: &Unknowns) -> Measures {
    let groups = system.space.mesh.faces_by_group();
    let (walls, probes) = (Walls::new(system, problem), probes(system, problem, &unknowns.cells));
    let is_plane = system.law.dimension() == 2;
    let stretches =
        walls.map_or(
            Vec::new(),
            |walls| if is_plane { walls.stretches(unknowns) } else { walls.patches(unknowns) },
        );
    let reversals: Vec<_> =
        stretches.iter().filter(|_| is_plane).filter_map(|stretch| Some(walls?.reversals(stretch))).collect();
    let on_wall = |(probe, state): (&Probe, &State)| {
        let (walls, (face, place)) = walls.zip(probe.on_wall)?;
        let [cf, ch] = [Transfer::Friction, Transfer::Heat]
            .map(|what| walls.read(&[walls.at(what, face, place)], unknowns));
        let diffused = walls.diffused(face, place, state).map_or(0.0, |own| walls.read(&[own], unknowns));
        Some([system.law.gas_flow()?.pressure_coefficient(system.law.level(state)), cf, ch, diffused])
    };
    let loads = |(group, faces): (usize, &Vec<usize>)| {
        let walls = walls.filter(|_| problem.conditions[group].is_wall())?;
        let [cd_friction, heat] = [Transfer::FrictionDrag, Transfer::Heat]
            .map(|what| walls.read(&walls.over(what, group), unknowns));
        Some(WallLoads {
            forces: forces_on(system, problem, unknowns, faces),
            cd_friction,
            cd_base: walls.base_drag(group, unknowns),
            heat,
        })
    };
    // What leaves through a periodic side comes back, so it is no opening.
    let opening = |group: usize| {
        let is_open = !problem.conditions[group].is_closed() && !problem.conditions[group].is_periodic();
        Some(Passage::new(system, group).filter(|_| is_open)?.measures(unknowns))
    };
    Measures {
        wall_probes: problem.probes.iter().zip(&probes).map(on_wall).collect(),
        probes,
        surface: stretches.concat(),
        reversals: [0, 1].map(|kind| reversals.iter().flat_map(|found| found[kind].clone()).collect()),
        mass_flow: groups
            .iter()
            .map(|faces| system.integrals(unknowns, faces, |_, flux| flux[0]).iter().sum())
            .collect(),
        walls: groups.iter().enumerate().map(loads).collect(),
        openings: (0..groups.len()).map(opening).collect(),
        l2_error: l2_error(system, problem, &unknowns.cells),
        estimate: None,
    }
}

impl Record {
    /// The measures of a flow, outside any homotopy.
    pub(super) fn new(system: &System, problem: &Problem, flow: &Regularized, quality: &Quality) -> Self {
        let (unknowns, of_gas) = (&flow.unknowns, |value: f64| system.law.gas_flow().map(|_| value));
        let shock_region: Vec<bool> = quality.cells.iter().map(|cell| cell.in_shock_region).collect();
        Record {
            lambda1: flow.viscosity.lambda1,
            overshoot: quality.largest(|cell| cell.overshoot),
            viscosity_norm: quality.cells.iter().map(|cell| cell.viscosity_square).sum::<f64>().sqrt(),
            max_viscosity: quality.largest(|cell| cell.max_viscosity),
            enthalpy_error: enthalpy_error(system, problem, &unknowns.cells, &shock_region),
            max_mach: of_gas(quality.largest(|cell| cell.max_mach)),
            min_density: of_gas(-quality.largest(|cell| -cell.min_density)),
            min_pressure: of_gas(-quality.largest(|cell| -cell.min_pressure)),
            forces: forces(system, problem, unknowns),
            ..Record::default()
        }
    }
}

/// The coefficients on some faces: forces in wind axes, and moments in the body's. A body of revolution has only drag.
pub fn coefficients(system: &System, problem: &Problem, faces: &[usize]) -> Vec<Load> {
    let stream = system.law.gas_flow().map(|euler| euler.freestream);
    let [[wind, side, lift], [aft, right, up]] =
        stream.map_or_else(Default::default, |own| [own.wind_axes(), own.body_axes()]);
    let (reference, scale) = (problem.reference, 2.0 * per_area(system, problem));
    let across = if system.space.axisymmetric { 0.0 } else { scale };
    let force = |direction: Point| Load::along(faces.to_vec(), direction);
    let moment =
        |axis: Point, arm: f64| Load::about(faces.to_vec(), reference.moment_center, axis * (across / arm));
    let all = [
        force(lift * across),
        force(wind * scale),
        moment(right, reference.length),
        force(side * across),
        moment(-aft, reference.span),
        moment(-up, reference.span),
    ];
    let part = &all[..Forces::names(system.law.dimension()).len()];
    problem.whole_body.as_ref().map_or_else(|| part.to_vec(), |whole| whole.loads(part))
}

/// What turns an integral over faces into one per reference area.
pub fn per_area(system: &System, problem: &Problem) -> f64 {
    let parts = problem.whole_body.as_ref().map_or(1.0, |whole| whole.count());
    match system.law.dimension() {
        2 if system.space.axisymmetric => TAU / problem.reference.area,
        2 => parts / problem.reference.length,
        _ => parts / problem.reference.area,
    }
}

pub fn walls(system: &System, problem: &Problem) -> Vec<usize> {
    system.space.mesh.faces_where(|group| problem.conditions[group].is_wall())
}

pub fn forces(system: &System, problem: &Problem, unknowns: &Unknowns) -> Forces {
    forces_on(system, problem, unknowns, &walls(system, problem))
}

fn forces_on(system: &System, problem: &Problem, unknowns: &Unknowns, faces: &[usize]) -> Forces {
    Forces::new(coefficients(system, problem, faces).iter().map(|load| system.force(load, unknowns)))
}

pub fn probes(system: &System, problem: &Problem, field: &Field) -> Vec<State> {
    let cells = &system.space.mesh.cells;
    problem.probes.iter().map(|probe| field.at(probe.cell, cells[probe.cell].shape, probe.at)).collect()
}

/// ∫ value over a cell, without the radius; `value` gets the index of the inner point and the state there.
pub fn cell_integral(
    system: &System,
    field: &Field,
    cell: usize,
    value: impl Fn(usize, &State) -> f64,
) -> f64 {
    let points = system.space.cells[cell].points.iter().zip(system.space.values(field, cell));
    points.enumerate().map(|(index, (point, state))| point.area * value(index, &state)).sum()
}

/// The same over all cells; `value` gets the cell first.
pub fn integral(system: &System, field: &Field, value: impl Fn(usize, usize, &State) -> f64 + Sync) -> f64 {
    let in_cell = |cell| cell_integral(system, field, cell, |index, state| value(cell, index, state));
    system.space.each_cell(in_cell).into_iter().sum()
}

/// Each cell's part in the mean of a value over the domain.
pub fn mean_terms(system: &System, field: &Field, value: impl Fn(&State) -> f64) -> Vec<f64> {
    let area = integral(system, field, |_, _, _| 1.0);
    (0..system.space.cells.len())
        .map(|cell| cell_integral(system, field, cell, |_, state| value(state)) / area)
        .collect()
}

/// ‖H − H∞‖ outside the shock region.
fn enthalpy_error(system: &System, problem: &Problem, field: &Field, shock_region: &[bool]) -> Option<f64> {
    let (law, euler) = (&system.law, system.law.gas_flow()?);
    let anywhere = system.space.cells[0].points[0].position;
    let reference =
        euler.total_enthalpy(&problem.exact.map_or(euler.inflow().primitives, |exact| (exact.at)(anywhere)));
    let square = |cell: usize, _, state: &State| {
        if shock_region[cell] {
            0.0
        } else {
            (euler.total_enthalpy(&law.primitives(state)) - reference).powi(2)
        }
    };
    Some(integral(system, field, square).sqrt())
}

/// The L² norm of the error in the conserved variables.
fn l2_error(system: &System, problem: &Problem, field: &Field) -> Option<f64> {
    let (solution, law) = (problem.exact?, &system.law);
    let square = |cell: usize, index: usize, state: &State| {
        let exact = law.state(
            &solution.at_time(system.space.cells[cell].points[index].position, problem.conditions[0].time),
        );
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
        let perimeter: f64 = geometry.side_points.iter().map(|point| point.weight).sum();
        residual.cells.cell(cell).iter().fold(0.0, |largest: f64, value| largest.max(value.abs())) / perimeter
    });
    scaled.fold(0.0, f64::max)
}
