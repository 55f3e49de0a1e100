//! The value of each goal, its derivative and its tolerance.

use crate::element::Point;
use crate::element::stencil::Stencil;
use crate::hdg::gauge::Gauge;
use crate::hdg::load::Load;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure;
use crate::measure::opening::Passage;
use crate::measure::wall::Walls;
use crate::physics::law::differentiate;
use crate::problem::goals::{Crossing, Goal, Output, Property, Transfer};
use crate::problem::{Probe, Problem};

/// A goal below this is zero, and has no relative error.
const ROUND_OFF: f64 = 1e-9;
/// A mole fraction below this has the tolerance of this one.
const TRACE: f64 = 0.01;

impl Goal {
    /// The tolerance on its absolute error. That of cf, ch or heat is relative to the wall's mean if that is larger.
    pub fn allowance(&self, system: &System, problem: &Problem, unknowns: &Unknowns) -> Option<f64> {
        let scale = match self.output {
            Output::Wall { transfer, group, place } => {
                let walls = Walls::new(system, problem)?;
                let gross = walls.gross(transfer, group, unknowns)[usize::from(place.is_some())];
                walls.read(&gauges(walls, transfer, group, place), unknowns).abs().max(gross)
            }
            Output::Opening { crossing, group } => Passage::new(system, group)?.scale(crossing, unknowns),
            Output::Gas(probe, property) => Functional::Gas(problem.probes[probe].clone(), property)
                .terms(system, unknowns)[0]
                .1
                .max(TRACE),
            Output::Force(_) | Output::Level(_) | Output::Mean => 1.0,
        };
        Some(self.tolerance? * scale.max(ROUND_OFF))
    }
}

fn gauges(walls: Walls, transfer: Transfer, group: usize, place: Option<(usize, Point)>) -> Vec<Gauge> {
    match place {
        Some((face, place)) => vec![walls.at(transfer, face, place)],
        None => walls.over(transfer, group),
    }
}

/// A goal as a function of the unknowns of one system.
pub enum Functional {
    Force(Load),
    Level(Probe),
    Gas(Probe, Property),
    Wall(Vec<Gauge>),
    Opening(Crossing, usize),
    Mean,
}

impl Functional {
    /// One for each of the problem's goals.
    pub fn all(system: &System, problem: &Problem) -> Vec<Functional> {
        let loads = measure::coefficients(system, problem, &measure::walls(system, problem));
        let functional = |goal: &Goal| match goal.output {
            Output::Force(index) => Functional::Force(loads[index].clone()),
            Output::Level(index) => Functional::Level(problem.probes[index].clone()),
            Output::Gas(index, property) => Functional::Gas(problem.probes[index].clone(), property),
            Output::Wall { transfer, group, place } => Functional::Wall(
                Walls::new(system, problem).map_or(Vec::new(), |walls| gauges(walls, transfer, group, place)),
            ),
            Output::Opening { crossing, group } => Functional::Opening(crossing, group),
            Output::Mean => Functional::Mean,
        };
        problem.goals.iter().map(functional).collect()
    }

    /// The terms of its value, each with the cell that it comes from.
    pub fn terms(&self, system: &System, unknowns: &Unknowns) -> Vec<(usize, f64)> {
        let mesh = system.space.mesh;
        let cell_on = |face: usize| mesh.faces[face].left.cell;
        match self {
            Functional::Force(load) => {
                load.faces.iter().map(|&face| cell_on(face)).zip(system.forces(load, unknowns)).collect()
            }
            Functional::Wall(gauges) => gauges
                .iter()
                .map(|gauge| cell_on(gauge.face))
                .zip(system.readings(gauges, unknowns))
                .collect(),
            Functional::Opening(crossing, group) => {
                Passage::new(system, *group).map_or(Vec::new(), |passage| {
                    passage
                        .faces
                        .iter()
                        .map(|&face| cell_on(face))
                        .zip(passage.terms(*crossing, unknowns))
                        .collect()
                })
            }
            Functional::Level(Probe { cell, at, .. }) => {
                vec![(*cell, system.law.level(&unknowns.cells.at(*cell, mesh.cells[*cell].shape, *at)))]
            }
            Functional::Gas(Probe { cell, at, .. }, property) => {
                let state = unknowns.cells.at(*cell, mesh.cells[*cell].shape, *at);
                vec![(*cell, system.law.gas_flow().map_or(0.0, |euler| property.of(euler, &state)))]
            }
            Functional::Mean => measure::mean_terms(system, &unknowns.cells, |state| state[0])
                .into_iter()
                .enumerate()
                .collect(),
        }
    }

    /// Zero for the mean, whose error needs no adjoint.
    pub fn gradient(&self, system: &System, unknowns: &Unknowns) -> Unknowns {
        let (mesh, degree) = (system.space.mesh, system.space.degree);
        let mut gradient = Unknowns::zeros(mesh, degree, system.law.components());
        let &Probe { cell, at, .. } = match self {
            Functional::Force(load) => return system.force_gradient(load, unknowns),
            Functional::Wall(gauges) => return system.gauge_gradient(gauges, unknowns),
            Functional::Opening(crossing, group) => {
                return Passage::new(system, *group)
                    .map_or(gradient, |own| own.gradient(*crossing, unknowns));
            }
            Functional::Mean => return gradient,
            Functional::Level(probe) | Functional::Gas(probe, _) => probe,
        };
        let shape = mesh.cells[cell].shape;
        let (state, basis) = (unknowns.cells.at(cell, shape, at), Stencil::modal(shape, degree, &[at]));
        let by_state = match (self, system.law.gas_flow()) {
            (Functional::Gas(_, property), Some(euler)) => {
                differentiate(system.law.components(), &state, |u| [property.of(euler, u); _])
                    .map(|column| column[0])
            }
            _ => system.law.level_gradient(&state),
        };
        let products =
            by_state.iter().flat_map(|slope| basis.rows().flatten().map(move |value| slope * value));
        gradient.cells.cell_mut(cell).iter_mut().zip(products).for_each(|(entry, product)| *entry = product);
        gradient
    }
}
