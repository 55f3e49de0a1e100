//! The outputs whose errors are estimated: each has a value and a derivative.

use super::wall::Walls;
use super::{Forces, Probe, Problem, WallGoal, measure};
use crate::element::stencil::Stencil;
use crate::hdg::gauge::Gauge;
use crate::hdg::load::Load;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;

/// A wall goal below this is zero, and has no relative error.
const ROUND_OFF: f64 = 1e-9;

pub enum Goal {
    Force(Load),
    /// The law's level at a point.
    Level(Probe),
    Wall(Vec<Gauge>),
}

fn gauges(walls: Walls, goal: &WallGoal) -> Vec<Gauge> {
    match goal.place {
        Some((face, place)) => vec![walls.at(goal.transfer, face, place)],
        None => walls.over(goal.transfer, goal.group),
    }
}

/// What each goal's error counts for in the overall estimate. That of a wall goal is relative to its value, or to
/// the wall's mean if that is larger.
pub fn weights(system: &System, problem: &Problem, unknowns: &Unknowns) -> Vec<f64> {
    let relative = problem.wall_goals.iter().filter_map(|goal| {
        let walls = Walls::new(system, problem)?;
        let gross = walls.gross(goal.transfer, goal.group, unknowns)[usize::from(goal.place.is_some())];
        Some(problem.wall_weight / walls.read(&gauges(walls, goal), unknowns).abs().max(gross).max(ROUND_OFF))
    });
    std::iter::repeat_n(1.0, Forces::names(system.law.dimension()).len() + problem.probes.len())
        .chain(relative)
        .collect()
}

impl Goal {
    /// The coefficients, the probes and then the wall goals.
    pub fn all(system: &System, problem: &Problem) -> Vec<Goal> {
        let forces = measure::coefficients(system, problem, &measure::walls(system, problem));
        let levels = problem.probes.iter().cloned().map(Goal::Level);
        let walls =
            problem.wall_goals.iter().filter_map(|goal| Some(gauges(Walls::new(system, problem)?, goal)));
        forces.into_iter().map(Goal::Force).chain(levels).chain(walls.map(Goal::Wall)).collect()
    }

    /// The terms of its value, each with the cell that it comes from.
    pub fn terms(&self, system: &System, unknowns: &Unknowns) -> Vec<(usize, f64)> {
        let mesh = system.space.mesh;
        match self {
            Goal::Force(load) => load
                .faces
                .iter()
                .map(|&face| mesh.faces[face].left.cell)
                .zip(system.forces(load, unknowns))
                .collect(),
            Goal::Wall(gauges) => gauges
                .iter()
                .map(|gauge| mesh.faces[gauge.face].left.cell)
                .zip(system.readings(gauges, unknowns))
                .collect(),
            Goal::Level(Probe { cell, at, .. }) => {
                vec![(*cell, system.law.level(&unknowns.cells.at(*cell, mesh.cells[*cell].shape, *at)))]
            }
        }
    }

    pub fn gradient(&self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let (mesh, degree) = (system.space.mesh, system.space.degree);
        let &Probe { cell, at, .. } = match self {
            Goal::Force(load) => return system.force_gradient(load, unknowns),
            Goal::Wall(gauges) => return system.gauge_gradient(gauges, unknowns),
            Goal::Level(probe) => probe,
        };
        let (shape, mut gradient) =
            (mesh.cells[cell].shape, Unknowns::zeros(mesh, degree, system.law.components()));
        let (by_state, basis) = (
            system.law.level_gradient(&unknowns.cells.at(cell, shape, at)),
            Stencil::modal(shape, degree, &[at]),
        );
        let products =
            by_state.iter().flat_map(|slope| basis.rows().flatten().map(move |value| slope * value));
        gradient.cells.cell_mut(cell).iter_mut().zip(products).for_each(|(entry, product)| *entry = product);
        gradient
    }
}
