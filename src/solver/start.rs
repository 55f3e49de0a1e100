//! The flow that a homotopy starts from.

use super::Solution;
use super::diagnose::broken_boundary;
use super::homotopy::{MARCHING, NEWTON_STEPS, ROUGHLY, Regularized};
use super::inflow::touching_shock;
use super::newton::{Failure, Monitor, Newton, Work};
use super::setup::Setup;
use crate::hdg::system::System;
use crate::mesh::Mesh;
use crate::mesh::locate::{Location, Locator};
use crate::physics::laws::navier_stokes::NavierStokes;
use crate::viscosity::field::{self, Viscosity};
use crate::viscosity::schedule::{LOCAL_STEP, SMOOTHING};
use crate::viscosity::sensor::Sensor;
use rayon::prelude::*;
use std::sync::Arc;

/// The first solve is at no more than this degree, and takes no more than so many steps.
const FIRST_DEGREE: usize = 2;
const MOST_STEPS: usize = 80;
/// Its viscosity, as a share of what resolves any shock.
const FIRST_VISCOSITY: f64 = 0.7;
/// The other starts, if that one fails, as powers of the homotopy's step.
const RETRIES: [i32; 3] = [1, -1, -2];
/// How often an inviscid flow's viscosity is drawn back.
const DRAWS: usize = 3;

/// Marches a uniform flow to a steady one, with viscosity everywhere and at a low degree.
/// On failure the flow is the last one reached.
pub fn from_uniform_flow(setup: &Setup, monitor: &dyn Monitor) -> (Regularized, Result<(), Failure>, Work) {
    let Setup { mesh, problem, .. } = *setup;
    let mut system = setup.system(problem.order.min(FIRST_DEGREE));
    // A bulk viscosity alone would not spread the shear along the walls.
    if let Some(mut law) = system.law.viscous_flow().cloned() {
        law.is_physical_form = false;
        system.law = Arc::new(law);
    }
    let mut newton = Newton::new(&setup.plan, &system, monitor);
    let (mut flow, result) = march(setup, &mut system, &mut newton);
    if result.is_ok() {
        let mut sensor = Sensor::new(problem.homotopy.threshold);
        match system.law.viscous_flow().cloned() {
            None => draw_back(&mut system, &mut newton, &mut flow, &mut sensor),
            Some(law) => continue_in_reynolds(law, &mut system, &mut newton, &mut flow, &mut sensor),
        }
    }
    flow.unknowns = flow.unknowns.with_degree(mesh, problem.order);
    (flow, result, newton.work)
}

/// The longest edges set the size, so that a shock can pass through thin layers on its way. Towards a no-slip wall
/// it falls with the layers' thickness, as an eddy viscosity does: more would choke a channel.
fn everywhere(setup: &Setup) -> Viscosity {
    let (mesh, ratio) =
        (setup.mesh, FIRST_VISCOSITY * setup.safe_ratio(setup.problem.order.min(FIRST_DEGREE)));
    let size = |cell: usize| match mesh.is_wall_layer(cell) {
        true => mesh.span(cell).min(2.0 * mesh.layer_thickness(cell)),
        false => mesh.longest_edge(cell),
    };
    let sizes = field::linear(mesh, &mesh.mean_at_vertices(|cell| size(cell).ln()));
    Viscosity::new(sizes.iter().map(|log| ratio * log.exp()).collect())
}

/// Too much viscosity can choke a channel, and too little lets a strong shock diverge.
fn march(setup: &Setup, system: &mut System, newton: &mut Newton) -> (Regularized, Result<(), Failure>) {
    let mut attempt = |factor: f64| {
        let mut flow = Regularized {
            unknowns: system.uniform(setup.scales.guess),
            viscosity: everywhere(setup).scaled(factor),
        };
        flow.viscosity.apply(system);
        let result = newton.march(
            system,
            &mut flow.unknowns,
            factor.recip().min(1.0),
            ROUGHLY,
            MOST_STEPS,
            &mut |_, _| {},
        );
        let shock = touching_shock(system, setup.problem, &flow.unknowns);
        let is_sound =
            result.is_ok() && broken_boundary(system, setup.problem, &flow.unknowns, shock).is_none();
        (flow, result, is_sound)
    };
    let (mut flow, mut result, mut is_sound) = attempt(1.0);
    for factor in RETRIES.map(|power| LOCAL_STEP.powi(power)) {
        if result == Err(Failure::Diverged) || (result.is_ok() && !is_sound && factor < 1.0) {
            let other = attempt(factor);
            if other.2 || result.is_err() {
                (flow, result, is_sound) = other;
            }
        }
    }
    (flow, result)
}

/// Draws the viscosity back to the shocks, which show, move and multiply as it goes.
fn draw_back(system: &mut System, newton: &mut Newton, flow: &mut Regularized, sensor: &mut Sensor) {
    for _ in 0..DRAWS {
        let mut next =
            Regularized { unknowns: flow.unknowns.clone(), viscosity: flow.viscosity.scaled(LOCAL_STEP) };
        let mut follow = |system: &mut System, unknowns: &_| {
            sensor.follow(system, unknowns, &mut next.viscosity, SMOOTHING)
        };
        follow(system, &next.unknowns);
        if newton.converge(system, &mut next.unknowns, ROUGHLY, NEWTON_STEPS, &mut follow).is_err() {
            return;
        }
        *flow = next;
    }
}

/// The same in viscous flow, until none is left in the boundary layers. That is a continuation in the Reynolds
/// number, which costs little at this degree.
fn continue_in_reynolds(
    law: NavierStokes,
    system: &mut System,
    newton: &mut Newton,
    flow: &mut Regularized,
    sensor: &mut Sensor,
) {
    let (mesh, mut factor, mut failures) = (system.space.mesh, LOCAL_STEP, 0);
    let mut background = flow.viscosity.clone();
    while !background.is_zero() && failures < 2 {
        let own = mesh.mean_at_vertices(|cell| law.kinematic_viscosity(&flow.unknowns.cells.mean(cell)));
        // The sum of the two viscosities falls by the factor.
        let less = background
            .values
            .iter()
            .zip(field::linear(mesh, &own))
            .map(|(now, own)| (factor * (now + own) - own).max(0.0));
        let less = Viscosity::new(less.collect());
        let mut next = Regularized { unknowns: flow.unknowns.clone(), viscosity: less.clone() };
        let in_shocks =
            flow.viscosity.values.iter().zip(&background.values).map(|(all, even)| factor * (all - even));
        next.viscosity.raise_to(&in_shocks.collect::<Vec<_>>());
        let mut follow = |system: &mut System, unknowns: &_| {
            sensor.follow(system, unknowns, &mut next.viscosity, SMOOTHING)
        };
        follow(system, &next.unknowns);
        let mut result = newton.converge(system, &mut next.unknowns, ROUGHLY, NEWTON_STEPS, &mut follow);
        if result == Err(Failure::Diverged) {
            next.unknowns.clone_from(&flow.unknowns);
            result =
                newton.march(system, &mut next.unknowns, MARCHING.1, ROUGHLY, 2 * MARCHING.0, &mut follow);
        }
        match result {
            Ok(()) => (*flow, background, factor) = (next, less, LOCAL_STEP.max(factor.powi(2))),
            Err(Failure::Diverged) => (factor, failures) = (factor.sqrt(), failures + 1),
            Err(Failure::Interrupted) => return,
        }
    }
}

/// Carries a solution and its viscosity over from another mesh.
pub fn from_solution(system: &System, source: &Mesh, solution: &Solution) -> Regularized {
    let (mesh, locator, is_same_law) =
        (system.space.mesh, Locator::new(source), *solution.law == *system.law);
    let field = system.space.project(system.law.components(), |cell| {
        let mut hint = None;
        let states = system.space.cells[cell].points.iter().map(|point| {
            let Location { cell, at } = *hint.insert(locator.nearest(point.position, hint).0);
            let state = solution.state(source, cell, at);
            if is_same_law { state } else { system.law.state(&solution.law.primitives(&state)) }
        });
        states.collect()
    });
    let nodes = field::positions(mesh);
    let values = nodes.par_iter().map(|&node| {
        let Location { cell, at } = locator.nearest(node, None).0;
        field::sample(
            source,
            &solution.flow.viscosity.values,
            cell,
            &field::stencil(source.cells[cell].shape, &[at]),
        )[0]
    });
    Regularized { unknowns: system.unknowns(field), viscosity: Viscosity::new(values.collect()) }
}
