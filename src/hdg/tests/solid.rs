//! The discretization on solids. A block's groups are left, right, front, back, bottom and top.

use super::{assert_derivatives, disturbed, euler_forms, largest, problem, viscous_system};
use crate::element::{Point, Shape};
use crate::hdg::system::Stage;
use crate::mesh::Mesh;
use crate::mesh::fixtures::{askew, shuffled_block, warped};
use crate::physics::law::padded;
use crate::physics::law::{Diffused, Scales};
use std::f64::consts::TAU;

/// A few curved cells, with faces between them.
fn few(shape: Shape, order: usize, map: impl Fn(Point) -> Point) -> Mesh {
    shuffled_block(1 + usize::from(matches!(shape, Shape::Prism | Shape::Hexahedron)), shape, order, map)
}

#[test]
fn the_euler_jacobian_and_adjoint_match_finite_differences() {
    let given = "{type: prescribed, density: 1 + 0.1 * z, velocity: [0.9, -0.1, 0.2 * x], pressure: 1.3}";
    let tank = "{type: total-inflow, total_pressure_ratio: 1.05, angle: 10}";
    let flows = [
        (2.0, "supersonic-inflow; outflow; farfield; slip-wall; symmetry; farfield".to_owned()),
        (1.5, "total-inflow; pressure-outlet; slip-wall; outflow; symmetry; farfield".to_owned()),
        (
            0.5,
            format!(
                "{tank}; {{type: pressure-outlet, pressure_ratio: 0.95}}; {given}; farfield; symmetry; slip-wall"
            ),
        ),
    ];
    for mesh in Shape::SOLID.map(|shape| few(shape, 3, warped)) {
        for (mach, types) in &flows {
            let problem = problem(&mesh, &format!("mach: {mach}, aoa: 5, sideslip: 8"), types);
            for ((law, state), degree) in euler_forms(&problem).into_iter().zip([1, 2, 3]) {
                assert_derivatives(&viscous_system(&mesh, &problem, law, degree), &problem, state);
            }
        }
    }
}

#[test]
fn the_navier_stokes_jacobian_and_adjoint_match_finite_differences() {
    let walls = "{type: no-slip-wall, velocity: [0.3, x, y]}; {type: no-slip-wall, temperature: 300 + z}";
    let flows = [
        (
            Diffused::Enthalpy,
            "mach: 2",
            format!("supersonic-inflow; outflow; {walls}; no-slip-wall; farfield"),
        ),
        (
            Diffused::Energy,
            "mach: 0.5",
            format!("total-inflow; pressure-outlet; {walls}; symmetry; slip-wall"),
        ),
        (
            Diffused::Physical,
            "mach: 2, transport: constant",
            format!("farfield; outflow; {walls}; symmetry; farfield"),
        ),
    ];
    for mesh in Shape::SOLID.map(|shape| few(shape, 3, warped)) {
        for (form, keys, types) in &flows {
            let problem = problem(&mesh, &format!("{keys}, aoa: 5, sideslip: 8, reynolds: 30"), types);
            let Scales { law, guess, .. } = problem.law.scales(&[], *form);
            let mut system = viscous_system(&mesh, &problem, law, 2);
            let history = disturbed(&system, guess, 3).cells;
            system.stage = (*form == Diffused::Enthalpy).then_some(Stage { rate: 3.0, history });
            assert_derivatives(&system, &problem, guess);
        }
    }
}

#[test]
fn the_derivatives_in_hot_air_match_finite_differences() {
    let air =
        "gas: equilibrium-air, freestream: {temperature: 4000, pressure: 1 kPa, velocity: 2 km/s}, aoa: 9";
    let tank = "{type: total-inflow, total_pressure: 2 kPa, total_temperature: 5000}";
    let mesh = few(Shape::Tetrahedron, 2, warped);
    let types =
        format!("{tank}; {{type: pressure-outlet, pressure: 9 kPa}}; outflow; farfield; symmetry; slip-wall");
    let inviscid = problem(&mesh, air, &types);
    for (law, state) in euler_forms(&inviscid) {
        assert_derivatives(&viscous_system(&mesh, &inviscid, law, 2), &inviscid, state);
    }
    let walls = "{type: no-slip-wall, emissivity: 0.8}; {type: no-slip-wall, temperature: 3000}";
    let keys = format!("{air}, equations: navier-stokes, length_unit: cm");
    let viscous = problem(&mesh, &keys, &format!("farfield; outflow; {walls}; symmetry; farfield"));
    for form in [Diffused::Enthalpy, Diffused::Energy] {
        let Scales { law, guess, .. } = viscous.law.scales(&[], form);
        assert_derivatives(&viscous_system(&mesh, &viscous, law, 2), &viscous, guess);
    }
}

#[test]
fn the_burgers_jacobian_matches_finite_differences() {
    let types = "exact; outflow; {type: prescribed, u: 1 - 0.3 * z}; outflow; outflow; outflow";
    for mesh in Shape::SOLID.map(|shape| few(shape, 3, warped)) {
        let problem = problem(&mesh, "exact: burgers-hump", types);
        for degree in [1, 4] {
            let system = viscous_system(&mesh, &problem, problem.law.clone(), degree);
            assert_derivatives(&system, &problem, padded(&[1.0]));
        }
    }
}

/// A sector of 40° between the radii 1 and 2, about a skew axis. It repeats along that axis too.
fn sector(at: Point) -> Point {
    let (sin, cos) = (0.7 * at.x).sin_cos();
    askew() * Point::new(sin * (1.0 + at.y), cos * (1.0 + at.y), at.z)
}

#[test]
fn the_derivatives_across_periodic_boundaries_match_finite_differences() {
    let wavy = |at: Point| at + Point::new((TAU * at.y).sin(), (TAU * at.z).sin(), (TAU * at.x).sin()) * 0.03;
    for shape in Shape::SOLID {
        for mesh in [few(shape, 3, sector), few(shape, 3, wavy)] {
            let types = "periodic; periodic; farfield; farfield; periodic; periodic";
            let inviscid = problem(&mesh, "mach: 0.5, aoa: 60", types);
            assert_eq!(2 * inviscid.links.len(), mesh.faces_where(|group| group / 2 != 1).len());
            for (law, state) in euler_forms(&inviscid) {
                assert_derivatives(&viscous_system(&mesh, &inviscid, law, 2), &inviscid, state);
            }
            let viscous = problem(&mesh, "mach: 0.5, aoa: 60, reynolds: 30", types);
            let Scales { law, guess, .. } = viscous.law.scales(&[], Diffused::Enthalpy);
            assert_derivatives(&viscous_system(&mesh, &viscous, law, 2), &viscous, guess);
        }
    }
}

/// v = 1/r along the circles and any speed along the axis, with h + v²/2 and the entropy uniform, is a solution.
#[test]
fn a_free_vortex_passes_through_a_rotated_boundary() {
    for mesh in Shape::SOLID.map(|shape| shuffled_block(2, shape, 4, sector)) {
        let problem =
            problem(&mesh, "mach: 0.5", "periodic; periodic; slip-wall; slip-wall; periodic; periodic");
        let mut system = viscous_system(&mesh, &problem, problem.law.clone(), 4);
        let (euler, points) = (problem.law.gas_flow().unwrap(), system.space.cells[0].points.len());
        system.set_viscosity(|_| vec![0.0; points]);
        let vortex = |at: Point| {
            let at = askew().inverse() * at;
            let velocity =
                askew() * (Point::new(at.y, -at.x, 0.0) / at.xy().norm_squared() + Point::z() * 0.3);
            let thermo = euler.gas.isentrope(euler.ambient(), 0.5 - 0.5 * velocity.norm_squared());
            euler.unknowns(thermo, velocity.into())
        };
        let field = system.space.project(5, |cell| {
            system.space.cells[cell].points.iter().map(|point| vortex(point.position)).collect()
        });
        let residual = largest(&system.residual(&system.unknowns(field)));
        assert!(residual < 3e-4, "{:?}: {residual:e}", mesh.cells[0].shape);
    }
}

#[test]
fn uniform_flow_stays_uniform_on_curved_cells() {
    let flows =
        [("aoa: 25, sideslip: 10", "farfield"), ("sideslip: 10", "slip-wall"), ("reynolds: 50", "symmetry")];
    let mut drifts = Vec::new();
    for (shape, order) in Shape::SOLID.into_iter().flat_map(|shape| (1..=4).map(move |order| (shape, order)))
    {
        let mesh = few(shape, order, warped);
        for ((keys, bottom), degree) in flows.into_iter().cycle().zip(1..=4) {
            let types = format!("supersonic-inflow; outflow; farfield; farfield; {bottom}; farfield");
            let problem = problem(&mesh, &format!("mach: 3, {keys}"), &types);
            let Scales { law, guess, .. } = problem.law.scales(&[], Diffused::Energy);
            let system = viscous_system(&mesh, &problem, law, degree);
            let residual = largest(&system.residual(&system.uniform(guess)));
            if residual.is_nan() || residual > 1e-12 {
                drifts.push(format!("{shape:?} of order {order}, degree {degree}: {residual:e}"));
            }
        }
    }
    assert!(drifts.is_empty(), "{drifts:#?}");
}
