//! Whole solves and measures on solids. A block's groups are left, right, front, back, bottom and top.

use super::viscous::COUETTE_HEATING;
use super::{RAMP_PRESSURE_RATIO, problem, solve};
use crate::element::{Point, Shape};
use crate::estimate::functional::Functional;
use crate::measure;
use crate::measure::Record;
use crate::mesh::fixtures::{self, askew, shuffled_block, warped};
use crate::output::restart::Restart;
use crate::physics::law::padded;
use crate::problem::setup::Setup;
use crate::viscosity::field::Viscosity;
use std::sync::Arc;

/// From axes with z up to the same with y up.
fn y_up(at: Point) -> Point {
    Point::new(at.x, at.z, -at.y)
}

/// Gas at rest pushes on one side of the unit cube, which lies aft of the centre, to its right and above it.
#[test]
fn the_six_coefficients_have_the_signs_of_flight_mechanics() {
    // cl, cd, cm, cy, c_roll and c_yaw: the nose up, the right wing down, and the nose to the right.
    let cases = [
        (6, "", [1.0, 0.0, -0.25, 0.0, -0.25, 0.0]),
        (4, "", [0.0, 0.0, 0.0, 1.0, 0.25, -0.25]),
        (2, "", [0.0, 1.0, 0.25, 0.0, 0.0, 0.25]),
        (6, "aoa: 90,", [0.0, 1.0, -0.25, 0.0, -0.25, 0.0]),
        (2, "aoa: 90,", [-1.0, 0.0, 0.25, 0.0, 0.0, 0.25]),
        (4, "sideslip: 90,", [0.0, -1.0, 0.0, 0.0, 0.25, -0.25]),
        (2, "sideslip: 90,", [0.0, 0.0, 0.25, 1.0, 0.0, 0.25]),
    ];
    for (up, place) in [("", (|at| at) as fn(Point) -> Point), ("up: y,", y_up)] {
        let mesh = shuffled_block(2, Shape::Prism, 1, place);
        for (wall, angles, expected) in cases {
            let types =
                (1..=6).map(|tag| format!("{tag}: {}", if tag == wall { "slip-wall" } else { "farfield" }));
            let types = types.collect::<Vec<_>>().join(", ");
            let keys = format!(
                "mach: 1, {up} {angles} reference: {{length: 2, area: 4, moment_center: [0, 0, 0]}}, boundaries: {{{types}}}"
            );
            let problem = problem(&mesh, &format!("{keys}, homotopy: {{viscosity: energy}}"));
            let mut system = Setup::new(&mesh, &problem).system(1);
            Viscosity::zero(&mesh).apply(&mut system);
            let still = system.uniform(system.law.state(&padded(&[1.0, 0.0, 0.0, 0.0, 1.0 / 1.4 + 2.0])));
            let found = measure::forces(&system, &problem, &still);
            let misses: Vec<f64> =
                found.values().zip(expected).map(|(found, wanted)| found - wanted).collect();
            assert!(misses.len() == 6 && misses.iter().all(|miss| miss.abs() < 1e-12), "{keys}: {found:?}");
        }
    }
}

#[test]
fn the_wind_comes_from_below_and_from_the_right() {
    let mesh = shuffled_block(2, Shape::Hexahedron, 1, warped);
    let sides = "{1: farfield, 2: farfield, 3: farfield, 4: farfield, 5: farfield, 6: farfield}";
    let wind = Point::new(0.75, -0.5, 0.75f64.sqrt() / 2.0);
    for (up, expected) in [("z", wind), ("y", y_up(wind))] {
        let keys = format!("mach: 2, aoa: 30, sideslip: 30, up: {up}, probes: {{a: [0.4, 0.5, 0.6]}}");
        let (iterate, measures) = solve(&mesh, &format!("{keys}, boundaries: {sides}"));
        let velocity = iterate.solution.law.gas_state(&measures.probes[0]).unwrap().velocity;
        assert!((velocity - expected).norm() < 1e-9, "{up}: {velocity}");
    }
}

#[test]
fn a_ramp_of_unit_span_has_the_forces_of_its_section() {
    let ramp = |at: Point| at + Point::y() * (1.0 - at.y) * 10f64.to_radians().tan() * (at.x - 0.2).max(0.0);
    let sides = "bottom: slip-wall, right: outflow, top: farfield, left: farfield";
    let section = fixtures::rectangle(5, 5, Shape::Quadrilateral, 1, ramp);
    let plane = solve(&section, &format!("mach: 2, order: 2, boundaries: {{{sides}}}")).0.record.forces;
    let mesh = shuffled_block(5, Shape::Hexahedron, 1, |at| ramp(y_up(at)).xzy() + Point::y() * 0.5);
    let keys = "mach: 2, order: 2, reference: {area: 1}, probes: {behind: [0.9, 0.1, 0.2]}";
    let (iterate, measures) =
        solve(&mesh, &format!("{keys}, boundaries: {{{sides}, front: symmetry, back: symmetry}}"));
    let (forces, ratio) = (iterate.record.forces, iterate.solution.law.level(&measures.probes[0]) * 5.6);
    assert!((ratio / RAMP_PRESSURE_RATIO - 1.0).abs() < 0.01, "{ratio}");
    assert!(
        forces.values().zip(plane.values()).all(|(a, b)| (a / b - 1.0).abs() < 3e-3),
        "{forces:?} {plane:?}"
    );
    assert!(forces.values().skip(3).all(|lateral| lateral.abs() < 1e-9), "{forces:?}");
}

/// u = (1 + x + z) / (1 + y)
#[test]
fn burgers_equation_spreads_a_ramp() {
    let given = "{type: prescribed, u: (1 + x + z) / (1 + y)}";
    let sides = format!("{{1: {given}, 2: outflow, 3: {given}, 4: outflow, 5: {given}, 6: {given}}}");
    let keys = format!("equations: burgers, order: 3, probes: {{a: [0.7, 0.6, 0.3]}}, boundaries: {sides}");
    let found = solve(&shuffled_block(3, Shape::Tetrahedron, 1, |at| at), &keys).1.probes[0][0];
    assert!((found - 1.25).abs() < 1e-3, "{found}");
}

/// The top slides along (0.6, 0.8, 0).
fn couette_channel() -> String {
    let density = format!("1 / (0.8 + 0.2 * z + {COUETTE_HEATING} * z * (1 - z))");
    let given = format!(
        "{{type: prescribed, density: {density}, velocity: [0.6 * z, 0.8 * z, 0], pressure: 1 / 3.15}}"
    );
    format!(
        "mach: 1.5, reynolds: 50, freestream: {{temperature: 300}}, transport: constant, order: 3, \
         reference: {{length: 1, area: 64}}, probes: {{a: [4.1, 3.8, 0], b: [4.1, 3.8, 1]}}, \
         boundaries: {{1: {given}, 2: {given}, 3: {given}, 4: {given}, 5: {{type: no-slip-wall, temperature: 240}}, \
         6: {{type: no-slip-wall, temperature: 300, velocity: [0.6, 0.8, 0]}}}}"
    )
}

fn channel(at: Point) -> Point {
    Point::new(8.0 * at.x, 8.0 * at.y, at.z)
}

/// τ = μ, of which cf is the part along the wind, and q = μ/Pr · c_p ∂T/∂n.
#[test]
fn couette_flow_gives_its_shear_and_heat_on_both_walls() {
    let (_, measures) = solve(&shuffled_block(3, Shape::Hexahedron, 1, channel), &couette_channel());
    let ch = |slope: f64| 2.0 * 0.02 / 0.72 * slope / (0.4 * 2.25);
    let expected = [(1.0, ch(0.2 + COUETTE_HEATING)), (-1.0, ch(COUETTE_HEATING - 0.2))];
    for (index, (sense, ch)) in expected.into_iter().enumerate() {
        let (probe, wall) = (measures.wall_probes[index].unwrap(), measures.walls[4 + index].unwrap());
        let found = [probe[1], wall.cd_friction, wall.forces.cy.unwrap(), probe[2], wall.heat];
        let wanted = [0.024 * sense, 0.024 * sense, 0.032 * sense, ch, ch];
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-3), "{found:?}, not {wanted:?}");
    }
}

#[test]
fn the_gradient_of_each_goal_matches_finite_differences() {
    for mesh in [Shape::Tetrahedron, Shape::Hexahedron].map(|shape| shuffled_block(2, shape, 1, channel)) {
        let problem = problem(&mesh, &format!("{}, aoa: 10, sideslip: 20", couette_channel()));
        let mut system = Setup::new(&mesh, &problem).system(2);
        Viscosity::zero(&mesh).apply(&mut system);
        let at = system.uniform(system.law.state(&padded(&[1.0, 0.5, 0.1, -0.2, 0.3])));
        let (mut direction, mut random) = (at.clone(), fastrand::Rng::with_seed(1));
        let values = direction.cells.values.iter_mut().chain(&mut direction.traces);
        values.for_each(|value| *value = random.f64() - 0.5);
        let goals = Functional::all(&system, &problem);
        assert_eq!(goals.len(), 6 + 2 + 4 + 2);
        for (index, goal) in goals.iter().enumerate() {
            let [exact, found] = super::slopes(&system, goal, &at, &direction);
            assert!(
                exact != 0.0 && (found - exact).abs() < 1e-6 * (1.0 + exact.abs()),
                "{index}: {found} {exact}"
            );
        }
    }
}

#[test]
fn a_restart_file_gives_back_the_mesh_and_the_flow() {
    let sides = "{1: farfield, 2: outflow, 3: farfield, 4: farfield, 5: slip-wall, 6: farfield}";
    for mut mesh in Shape::SOLID.map(|shape| shuffled_block(1, shape, 2, warped)) {
        mesh.motions.push(nalgebra::Isometry3::new(Point::new(1.0, 2.0, 3.0), askew().scaled_axis()));
        let (iterate, _) =
            solve(&mesh, &format!("mach: 2, order: 2, aoa: 2, sideslip: 3, boundaries: {sides}"));
        let (solution, history) = (iterate.solution, vec![Record { iteration: 0, ..iterate.record }]);
        let written = Restart { mesh: Arc::new(mesh), solution, usable: true, history };
        let folder = tempfile::tempdir().unwrap();
        written.write(folder.path()).unwrap();
        let read = Restart::read(folder.path()).unwrap();
        let [before, after] = [&written, &read].map(|Restart { mesh, solution, .. }| {
            format!("{:?}", (&mesh.vertices, &mesh.cells, &mesh.faces, &mesh.groups, solution.field()))
        });
        assert!(before == after && *read.solution.law == *written.solution.law);
        assert_eq!(read.history, written.history);
        assert!((read.mesh.motions[0].to_matrix() - written.mesh.motions[0].to_matrix()).norm() < 1e-14);
    }
}
