//! The iterative solver, on solids that are too many to be solved directly.

use super::problem;
use crate::element::{Point, Shape};
use crate::estimate::functional::Functional;
use crate::hdg::linearization::Linearization;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::fixtures::shuffled_block;
use crate::problem::setup::Setup;
use crate::viscosity::field::Viscosity;

/// A smooth change of the flow, and by central differences what the Jacobian makes of it.
fn change(system: &System, flow: &Unknowns) -> [Unknowns; 2] {
    let wave = |at: Point| std::array::from_fn(|a| (at.dot(&Point::new(3.0, 2.0, 1.0)) + a as f64).sin());
    let in_cell = |cell: usize| system.space.cells[cell].points.iter().map(|at| wave(at.position)).collect();
    let step = system.unknowns(system.space.project(system.law.components(), in_cell));
    let [mut product, before] = [1e-6, -1e-6].map(|size| {
        let mut moved = flow.clone();
        moved.add(size, &step);
        system.residual(&moved)
    });
    product.add(-1.0, &before);
    product.scale(5e5);
    [step, product]
}

/// Sound crosses all the cells of a subsonic channel, which the factorization alone does a few at a time.
#[test]
fn the_iterations_do_not_grow_with_the_cells() {
    let keys = "mach: 0.3, boundaries: {1: farfield, 2: farfield, 3: symmetry, 4: slip-wall, 5: slip-wall, 6: farfield}";
    for (shape, coarse) in Shape::SOLID.into_iter().zip([4, 4, 5, 6]) {
        let iterations = [coarse, 3 * coarse].map(|count| {
            let mesh = shuffled_block(count, shape, 1, |at| at);
            let problem = problem(&mesh, keys);
            let setup = Setup::new(&mesh, &problem);
            let mut system = setup.system(1);
            Viscosity::zero(&mesh).apply(&mut system);
            let (flow, mut jacobian) =
                (system.uniform(setup.scales.guess), Linearization::new(&setup.plan, &system));
            let [wanted, mut found] = change(&system, &flow);
            assert!(jacobian.factor(&system, &flow, f64::INFINITY, &|| false));
            jacobian.solve(&system, &mut found);
            found.add(-1.0, &wanted);
            assert!(found.dot(&found) < 1e-3 * wanted.dot(&wanted), "{shape:?}");
            jacobian.effort.iterations
        });
        println!("{shape:?}: {iterations:?}");
        assert!(iterations.iter().all(|count| (1..10).contains(count)), "{shape:?}: {iterations:?}");
    }
}

/// For any change δ of the flow, ψ·Jδ is the goal's own change.
#[test]
fn the_adjoint_of_a_walls_heat_feels_the_flow_far_from_it() {
    let mesh = shuffled_block(8, Shape::Hexahedron, 1, |at| Point::new(at.x, at.y, at.z.powi(3)));
    let keys = "mach: 0.5, reynolds: 300, freestream: {temperature: 300}, probes: {a: [0.6, 0.55, 0]}, \
                boundaries: {1: farfield, 2: farfield, 3: symmetry, 4: symmetry, 6: farfield, \
                5: {type: no-slip-wall, temperature: 300, velocity: [1, 0, 0]}}";
    let problem = problem(&mesh, keys);
    let setup = Setup::new(&mesh, &problem);
    let mut system = setup.system(2);
    Viscosity::zero(&mesh).apply(&mut system);
    let (flow, mut jacobian) = (system.uniform(setup.scales.guess), Linearization::new(&setup.plan, &system));
    assert!(jacobian.factor(&system, &flow, f64::INFINITY, &|| false));
    let ([step, product], goals) = (change(&system, &flow), Functional::all(&system, &problem));
    let on_a_face = goals.iter().filter(|goal| matches!(goal, Functional::Wall(gauges) if gauges.len() == 1));
    let ratio = |goal: &Functional| {
        let mut adjoint = goal.gradient(&system, &flow);
        let wanted = adjoint.dot_with_traces(&step);
        jacobian.solve_transposed(&system, &mut adjoint);
        adjoint.dot_with_traces(&product) / wanted
    };
    let ratios: Vec<f64> = on_a_face.map(ratio).collect();
    println!("{ratios:?}");
    assert!(ratios.len() == 2 && ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.05), "{ratios:?}");
}
