use super::{assert_says, parse};
use crate::Result;
use crate::case::Bound;
use crate::element::{Shape, planar};
use crate::mesh::{Group, Mesh, fixtures, geo_safe_name};
use std::path::Path;

/// The unit square, raised by `lift`, with these names for its bottom, right, top and left.
fn square(names: [&str; 4], lift: f64) -> Mesh {
    let mut mesh = fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| at + planar(0.0, lift));
    mesh.groups.iter_mut().zip(names).for_each(|(group, name)| group.name = name.into());
    mesh
}

pub fn duct() -> Mesh {
    square(["Wall", "OUTLET", "far", "inflow"], 0.0)
}

/// Also checks that the written case repeats the problem.
pub fn bind(yaml: &str, mesh: &Mesh) -> Result<Bound> {
    let case = parse(yaml).unwrap();
    let bound = case.bind(mesh)?;
    let written = case.to_yaml(Path::new("a.msh"), Some((mesh, &bound)));
    assert_eq!(
        format!("{:?}", parse(written).unwrap().bind(mesh).unwrap().problem),
        format!("{:?}", bound.problem)
    );
    Ok(bound)
}

#[test]
fn well_known_names_follow_the_mach_number_and_yield_to_the_case() {
    let mapping = |yaml| bind(yaml, &duct()).unwrap().mapping.join(" ");
    assert_eq!(mapping("mach: 2"), "slip-wall supersonic-outflow farfield supersonic-inflow");
    assert_eq!(mapping("mach: 1"), "slip-wall pressure-outlet farfield farfield");
    assert_eq!(
        mapping("{mach: 2, boundaries: {Wall: symmetry, 3: outflow}}"),
        "symmetry supersonic-outflow supersonic-outflow supersonic-inflow"
    );
}

#[test]
fn untyped_groups_come_with_a_block_that_works_once_filled_in() {
    let mesh = square(["wall", "a: b", "top", "inlet"], 0.0);
    let error = bind("mach: 2", &mesh).unwrap_err();
    assert!(
        error.cause.ends_with("\"a: b\", \"top\"") && error.fix.contains("2 edges, x from 0 to 1, y = 1")
    );
    let block = error.fix.split_once("\n\n").unwrap().1.replace("TYPE", "farfield");
    let mapping = bind(&format!("mach: 2\n{block}"), &mesh).unwrap().mapping;
    assert_eq!(mapping, ["slip-wall", "farfield", "farfield", "supersonic-inflow"]);
}

#[test]
fn a_name_that_the_mesh_lacks_gets_the_nearest() {
    let outcome = bind("mach: 2\nboundaries:\n  inflw: farfield", &duct());
    assert_says(outcome, &["line 3", "\"inflw\"", "nearest name is \"inflow\""]);
}

#[test]
fn a_key_finds_the_name_that_went_through_gmsh() {
    let mesh = square([&geo_safe_name("a\"b"), "far", "body", "inlet"], 0.0);
    assert_eq!(bind("{mach: 2, boundaries: {'a\"b': symmetry}}", &mesh).unwrap().mapping[0], "symmetry");
}

#[test]
fn overlapping_groups_must_agree() {
    let mut mesh = square(["nose", "outlet", "far", "inlet"], 0.0);
    mesh.aliases.push((0, Group { name: "wall".into(), tag: 9 }));
    assert_eq!(bind("mach: 2", &mesh).unwrap().mapping[0], "slip-wall");
    assert_eq!(bind("{mach: 2, boundaries: {nose: slip-wall}}", &mesh).unwrap().mapping[0], "slip-wall");
    assert_eq!(bind("{mach: 2, boundaries: {9: symmetry}}", &mesh).unwrap().mapping[0], "symmetry");
    let outcome = bind("{mach: 2, boundaries: {nose: farfield}}", &mesh);
    assert_says(
        outcome,
        &["disagree on 2 shared edges", "y = 0", "\"nose\" is farfield", "\"wall\" is slip-wall"],
    );
}

#[test]
fn the_axis_is_y_equal_to_zero_up_to_round_off() {
    let round = |names, lift| bind("mach: 2\ngeometry: axisymmetric", &square(names, lift));
    let names = ["axis", "outlet", "wall", "inlet"];
    assert_eq!(round(names, -1e-15).unwrap().mapping[0], "axis");
    assert_says(round(names, -1e-3), &["line 2", "below the axis", "-0.001"]);
    assert_says(round(names, 1e-3), &["\"axis\"", "not on y = 0"]);
    assert_says(round(["far", "outlet", "wall", "inlet"], 0.0), &["\"far\"", "lies on the axis"]);
}

#[test]
fn rounding_beside_the_axis_is_removed_and_a_real_gap_is_not() {
    let case = parse("mach: 2\ngeometry: axisymmetric").unwrap();
    for (bottom, lift, is_moved) in
        [("axis", 1e-6, true), ("symmetry", -5e-5, true), ("axis", 1e-3, false), ("body", 1e-6, false)]
    {
        let mut mesh =
            fixtures::rectangle(2, 2, Shape::Triangle, 3, |at| at + planar(0.0, lift * at.x * at.x));
        mesh.groups
            .iter_mut()
            .zip([bottom, "outlet", "wall", "inlet"])
            .for_each(|(group, name)| group.name = name.into());
        assert_eq!(case.put_on_axis(&mut mesh).is_some(), is_moved, "{bottom} {lift}");
        let extent = crate::mesh::describe_groups(&mesh)[0];
        assert_eq!([extent.low.y, extent.high.y], [0.0, if is_moved { 0.0 } else { lift }]);
        assert_eq!(case.bind(&mesh).is_ok(), lift < 1e-3);
    }
}

#[test]
fn an_axis_needs_the_geometry_said() {
    let mesh = square(["Axis", "outlet", "wall", "inlet"], 0.0);
    assert_says(bind("mach: 2", &mesh), &["\"Axis\" is an axis", "geometry: axisymmetric"]);
    assert_says(bind("mach: 2\nboundaries: {Wall: axis}", &duct()), &["line 2", "is an axis"]);
    assert!(bind("{mach: 2, geometry: planar}", &mesh).is_ok());
    assert!(bind("{mach: 2, boundaries: {Axis: symmetry}}", &mesh).is_ok());
}

#[test]
fn a_reynolds_number_needs_its_length_on_a_body_far_from_unit_size() {
    for (size, is_refused) in [(0.1, true), (0.5, false), (2.0, false), (100.0, true)] {
        let mut mesh = fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| at * size);
        mesh.groups = duct().groups;
        let outcome = bind("mach: 2\nreynolds: 1000", &mesh);
        assert_eq!(outcome.is_err(), is_refused, "{size}");
        if is_refused {
            assert_says(outcome, &["line 2", &format!("reference: {{length: {size}")]);
        }
        assert!(bind("{mach: 2, reynolds: 1000, reference: {length: 1}}", &mesh).is_ok());
    }
}

#[test]
fn formulas_must_be_physical_on_their_own_boundary() {
    let outlet = |ratio: &str| {
        bind(
            &format!("mach: 2\nboundaries:\n  2:\n    type: pressure-outlet\n    pressure_ratio: {ratio}"),
            &duct(),
        )
    };
    assert!(outlet("x - 0.5").is_ok());
    assert_says(outlet("y - 0.25"), &["line 5", "is -0.25 at (1, 0)", "positive"]);
    assert_says(outlet("1 / y"), &["is inf at (1, 0)"]);
    assert_says(outlet("sqrt(-x)"), &["is NaN"]);
}

#[test]
fn probes_just_outside_snap_and_those_far_outside_are_refused() {
    let mesh = duct();
    let bound = bind("{mach: 2, probes: {in: [0.3, 0.6], on: [1, 1], near: [0.3, -0.004]}}", &mesh).unwrap();
    for (probe, [x, y]) in bound.problem.probes.iter().zip([[0.3, 0.6], [1.0, 1.0], [0.3, 0.0]]) {
        assert!((mesh.cells[probe.cell].map(probe.at).0 - planar(x, y)).norm() < 1e-12);
    }
    assert_eq!(bound.notes, ["moved the probe \"near\" onto the boundary, at (0.3, 0)"]);
    for place in ["[0.3, -0.05]", "[1e30, -1e30]"] {
        let outcome = bind(&format!("mach: 2\nprobes:\n  lost: {place}"), &mesh);
        assert_says(outcome, &["line 3", "\"lost\"", "outside the domain"]);
    }
    assert_says(
        bind("mach: 2\nprobes:\n  a: [0,5, 1]", &mesh),
        &["line 3", "3 coordinates", "decimal comma"],
    );
}

#[test]
fn a_gas_that_is_not_used_is_noted() {
    let bound = bind("{exact: ringleb, mach: 2, boundaries: {Wall: exact}}", &duct()).unwrap();
    assert!(bound.notes[0].starts_with("ignored `mach`"));
}

#[test]
fn periodic_groups_are_linked_to_their_partners() {
    let case =
        |low: &str, more: &str| format!("{{mach: 2, boundaries: {{Wall: {low}, far: periodic}}, {more}}}");
    assert_eq!(bind(&case("periodic", ""), &duct()).unwrap().problem.links.len(), 2);
    assert_eq!(bind(&case("{type: periodic, partner: 3}", ""), &duct()).unwrap().problem.links.len(), 2);
    assert_says(
        bind(&case("{type: periodic, partner: inflow}", ""), &duct()),
        &["\"inflow\", is not periodic"],
    );
    assert_says(bind(&case("{type: periodic, partner: fat}", ""), &duct()), &["nearest name is \"far\""]);
    let raised = square(["Wall", "outlet", "far", "inflow"], 1.0);
    assert_says(bind(&case("periodic", "geometry: axisymmetric"), &raised), &["different radii"]);
}

#[test]
fn a_reservoir_must_blow_into_the_domain() {
    let tank = |angle: f64| {
        bind(&format!("mach: 0.5\nboundaries:\n  inflow: {{type: total-inflow, angle: {angle}}}"), &duct())
    };
    assert!(tank(-80.0).is_ok());
    assert_says(tank(120.0), &["line 3", "120°", "does not enter", "normal there is at", "0°"]);
}
