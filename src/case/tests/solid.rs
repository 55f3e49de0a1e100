//! Cases against the dimension of their mesh.

use super::assert_says;
use super::binding::{bind, duct};
use crate::element::{Point, Shape};
use crate::mesh::{Mesh, fixtures};

/// The unit cube, with a wall at z = 0.
fn room() -> Mesh {
    let mut mesh = fixtures::shuffled_block(2, Shape::Tetrahedron, 1, |at| at);
    let names = ["inflow", "outlet", "symmetry", "far", "Wall", "farfield"];
    mesh.groups.iter_mut().zip(names).for_each(|(group, name)| group.name = name.into());
    mesh
}

/// SU2's wind is (cos α cos β, sin β, sin α cos β), here with α = 30° and β = 60°.
#[test]
fn the_offsets_of_a_mesh_turn_the_wind_as_in_su2() {
    let mesh = Mesh { angle_offsets: [20.0, -60.0], ..room() };
    let wind = |yaml, mesh| bind(yaml, mesh).unwrap().problem.law.gas_flow().unwrap().freestream.velocity();
    let root = 3f64.sqrt();
    assert!((wind("{mach: 2, aoa: 10}", &mesh) - Point::new(root / 4.0, root / 2.0, 0.25)).norm() < 1e-14);
    assert_eq!(wind("{mach: 2, angle_offsets: ignore}", &mesh), Point::x());
    assert_says(bind("{mach: 2, up: y}", &mesh), &["AOA_OFFSET", "z up"]);
    let plane = Mesh { angle_offsets: mesh.angle_offsets, ..duct() };
    assert!((wind("{mach: 2, aoa: 10}", &plane) - Point::new(root / 2.0, 0.5, 0.0)).norm() < 1e-14);
    assert_says(bind("{mach: 2, geometry: axisymmetric}", &plane), &["AOA_OFFSET", "along the axis"]);
}

#[test]
fn what_needs_a_plane_mesh_is_refused_on_a_solid_one() {
    for (line, cause) in [
        ("probes: {a: [0.5, 0.5]}", "\"a\" has 2 coordinates"),
        ("geometry: axisymmetric", "axisymmetric"),
        ("boundaries: {symmetry: axis}", "\"symmetry\" is an axis"),
    ] {
        assert_says(bind(&format!("mach: 2\n{line}"), &room()), &["line 2", cause, "the mesh is 3D"]);
    }
}

#[test]
fn what_needs_a_solid_mesh_is_refused_on_a_plane_one() {
    let given = |state: &str| format!("boundaries: {{inflow: {{type: prescribed, pressure: 1, {state}}}}}");
    for (line, cause) in [
        ("probes: {a: [0.5, 0.5, 0.5]}", "\"a\" has 3 coordinates"),
        ("sideslip: 3", "sideslip"),
        ("up: z", "`up` is z"),
        ("reference: {moment_center: [0, 0, 1]}", "centre has a z"),
        (&given("density: 1 + z, velocity: [1, 0]"), "\"inflow\" has a z"),
        (&given("density: 1, velocity: [1, 0, 0.1]"), "\"inflow\" has a z"),
        ("align: {goals: [cd, c_yaw]}", "c_yaw is a goal"),
        ("initial: {density: 1, velocity: [1, 0, x], pressure: 1}\ntime: {end: 1}", "`initial` has a z"),
    ] {
        let yaml = format!("mach: 2\n{line}");
        assert_says(bind(&yaml, &duct()), &["line 2", cause, "the mesh is 2D"]);
        bind(&yaml, &room()).unwrap();
    }
    let level = given("density: 1, velocity: [1, 0, 0]");
    bind(
        &format!("{{mach: 2, sideslip: 0, up: y, reference: {{moment_center: [1, 2, 0]}}, {level}}}"),
        &duct(),
    )
    .unwrap();
}

#[test]
fn the_default_degree_follows_the_dimension() {
    let degree = |yaml: &str, mesh: Mesh| bind(yaml, &mesh).unwrap().problem.order;
    assert_eq!([degree("mach: 2", duct()), degree("mach: 2", room())], [4, 3]);
    assert_eq!(degree("{mach: 2, order: 4}", room()), 4);
}

#[test]
fn probes_are_found_in_solids_and_snap_to_their_boundary() {
    let mesh = room();
    let probes = "{in: [0.3, 0.6, 0.2], corner: [1, 1, 1], near: [0.3, 0.1, -0.004]}";
    let bound = bind(&format!("{{mach: 2, probes: {probes}}}"), &mesh).unwrap();
    for (probe, expected) in bound.problem.probes.iter().zip([[0.3, 0.6, 0.2], [1.0; 3], [0.3, 0.1, 0.0]]) {
        assert!((mesh.cells[probe.cell].map(probe.at).0 - Point::from(expected)).norm() < 1e-12);
    }
    assert_eq!(bound.notes, ["moved the probe \"near\" onto the boundary, at (0.3, 0.1, 0)"]);
    assert_says(
        bind("{mach: 2, probes: {lost: [0.3, 0.1, -0.2]}}", &mesh),
        &["\"lost\"", "outside the domain"],
    );
}

#[test]
fn formulas_and_reservoirs_are_checked_over_whole_faces() {
    let outlet = "{mach: 2, boundaries: {outlet: {type: pressure-outlet, pressure_ratio: 0.75 - z}}}";
    assert_says(bind(outlet, &room()), &["is -", "positive"]);
    let tank = |up: &str| {
        format!("{{mach: 0.5, up: {up}, boundaries: {{Wall: {{type: total-inflow, angle: 60}}}}}}")
    };
    bind(&tank("z"), &room()).unwrap();
    assert_says(bind(&tank("y"), &room()), &["does not enter"]);
}
