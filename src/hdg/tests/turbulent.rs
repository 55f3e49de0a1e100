//! The Reynolds-averaged equations.

use super::{assert_derivatives, curved_mesh, problem, viscous_system};
use crate::element::{Shape, planar};
use crate::mesh::fixtures::{self, shuffled_block, warped};
use crate::physics::law::{Diffused, Scales};

/// At χ = 1 production has its laminar term, at 30 it has none, and below 0 the model is the negative one.
#[test]
fn the_jacobian_and_adjoint_match_finite_differences() {
    let wall = "{type: no-slip-wall, temperature: 300, transition: 0.3}";
    let (plane, solid) = (curved_mesh(Shape::Triangle, 3), shuffled_block(1, Shape::Tetrahedron, 3, warped));
    let air = "gas: equilibrium-air, freestream: {temperature: 4000, pressure: 1 kPa, velocity: 2 km/s}, length_unit: cm";
    let flows = [
        (&plane, "mach: 2, reynolds: 300, aoa: 5", format!("symmetry; outflow; {wall}; farfield")),
        (
            &plane,
            "mach: 0.5, reynolds: 300, geometry: axisymmetric",
            format!("axis; pressure-outlet; {wall}; total-inflow"),
        ),
        (&plane, air, "symmetry; outflow; no-slip-wall; supersonic-inflow".to_owned()),
        (
            &solid,
            "mach: 0.5, reynolds: 300",
            format!("farfield; pressure-outlet; {wall}; slip-wall; no-slip-wall; farfield"),
        ),
    ];
    for (mesh, keys, types) in flows {
        for (model, form, chi) in
            [("", Diffused::Enthalpy, 1.0), ("-comp", Diffused::Energy, 30.0), ("", Diffused::Physical, -2.0)]
        {
            let problem = problem(mesh, &format!("{keys}, turbulence: spalart-allmaras{model}"), &types);
            let Scales { law, mut guess, .. } = problem.law.scales(&[], form);
            guess[mesh.dimension() + 2] *= chi / 3.0;
            let mut system = viscous_system(mesh, &problem, law, 2);
            system.is_start = chi > 10.0;
            assert_derivatives(&system, &problem, guess);
        }
    }
}

#[test]
fn the_wall_distance_is_that_to_the_curved_wall() {
    let mesh = fixtures::ring(16, 2, Shape::Triangle, 4);
    let problem =
        problem(&mesh, "mach: 0.5, reynolds: 300, turbulence: spalart-allmaras", "no-slip-wall; farfield");
    let system = viscous_system(&mesh, &problem, problem.law.clone(), 3);
    let radius = mesh.vertices.iter().map(|vertex| vertex.norm()).fold(f64::INFINITY, f64::min);
    for (cell, walls) in system.space.cells.iter().zip(&system.walls) {
        for (point, wall) in cell.points.iter().zip(walls) {
            assert!(
                (wall.distance + radius - point.position.norm()).abs() < 1e-6,
                "{wall:?} {}",
                point.position
            );
        }
    }
}

#[test]
fn a_wall_counts_across_a_periodic_side() {
    let mesh = fixtures::rectangle(4, 2, Shape::Quadrilateral, 1, |at| planar(at.x + 2.0 * at.y, at.y));
    let keys = "mach: 0.5, reynolds: 300, turbulence: spalart-allmaras, reference: {length: 1}";
    let problem = problem(&mesh, keys, "no-slip-wall; periodic; farfield; periodic");
    let system = viscous_system(&mesh, &problem, problem.law.clone(), 1);
    let points =
        system.space.cells.iter().zip(&system.walls).flat_map(|(cell, walls)| cell.points.iter().zip(walls));
    let beyond: Vec<_> = points.filter(|(point, _)| (1.1..2.0).contains(&point.position.x)).collect();
    assert!(
        !beyond.is_empty()
            && beyond.iter().all(|(point, wall)| (wall.distance - point.position.y).abs() < 1e-12)
    );
}
