//! Files that the real Gmsh writes.

use super::{area, groups, load};
use crate::element::lagrange;
use crate::mesh::{Mesh, blend, geo_safe_name};
use std::process::Command;

/// A trapezoid of area 2.5, in triangles on the left and quadrilaterals on the right. The two surfaces
/// have opposite orientations.
pub const STRAIGHT: &str = r#"
    Point(1) = {0, 0, 0, 0.6}; Point(2) = {1, 0, 0, 0.6}; Point(3) = {2, 0, 0, 0.6};
    Point(4) = {2, 1.5, 0, 0.6}; Point(5) = {1, 1.25, 0, 0.6}; Point(6) = {0, 1, 0, 0.6};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6};
    Line(6) = {6, 1}; Line(7) = {2, 5};
    Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
    Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
    Transfinite Curve{1:7} = 3; Transfinite Surface{1, 2}; Recombine Surface{2};
"#;
const GROUPS: &str = r#"
    Physical Curve("wall", 1) = {1, -2}; Physical Curve("far", 2) = {3:6}; Physical Surface("fluid", 1) = {1, 2};
"#;

/// Runs `script`, then each of the `steps`, saving after each. Returns the files.
pub fn saved(script: &str, steps: &[String]) -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let name = |index: usize| format!("{index}.{}", if steps[index].contains("SU2") { "su2" } else { "msh" });
    let saves = steps.iter().enumerate().map(|(index, step)| format!("{step}\nSave \"{}\";\n", name(index)));
    std::fs::write(folder.path().join("test.geo"), script.to_owned() + &saves.collect::<String>()).unwrap();
    let program = std::env::var_os("HUGONIOT_GMSH").unwrap_or("gmsh".into());
    let output = Command::new(program).arg(folder.path().join("test.geo")).args(["-v", "2", "-"]).output();
    let output = output.expect("Gmsh is on PATH or in HUGONIOT_GMSH");
    assert!(output.status.success(), "{output:?}");
    (0..steps.len()).map(|index| std::fs::read(folder.path().join(name(index))).unwrap()).collect()
}

/// Gmsh cannot write 4.0 in binary.
pub fn every_format() -> Vec<String> {
    let formats = [("2.2", 0), ("2.2", 1), ("4.0", 0), ("4.1", 0), ("4.1", 1)];
    formats
        .map(|(version, binary)| format!("Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};"))
        .into()
}

#[track_caller]
fn assert_is_trapezoid(mesh: &Mesh, names: &str) {
    assert_eq!((mesh.cells.len(), groups(mesh).as_str()), (12, names));
    assert!((area(mesh) - 2.5).abs() < 1e-9);
}

#[test]
fn all_formats_and_ways_of_saving_give_one_mesh() {
    for setting in [
        "",
        "Mesh.SaveParametric = 1;",
        "PartitionMesh 3;",
        "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;",
        "Physical Surface(\"again\") = {1}; Physical Curve(\"cut\") = {7}; Physical Point(\"tip\") = {1};",
    ] {
        for file in saved(&format!("{STRAIGHT}{GROUPS} Mesh 2; SetOrder 2; {setting}"), &every_format()) {
            let loaded = load(file).unwrap_or_else(|error| panic!("{setting}: {error}"));
            assert_is_trapezoid(&loaded.mesh, "far:8 wall:4");
        }
    }
    let su2 = saved(&format!("{STRAIGHT}{GROUPS} Mesh 2;"), &["// SU2".into()]);
    assert_is_trapezoid(&load(&su2[0]).unwrap().mesh, "far:8 wall:4");
}

#[test]
fn elementary_tags_stand_in_where_gmsh_saves_no_physical_ones() {
    let elementary = "1:2 2:2 3:2 4:2 5:2 6:2";
    for file in saved(&format!("{STRAIGHT} Mesh 2;"), &every_format()) {
        assert_is_trapezoid(&load(file).unwrap().mesh, elementary);
    }
    let files = saved(&format!("{STRAIGHT}{GROUPS} Mesh 2; Mesh.SaveAll = 1;"), &every_format());
    for (index, file) in files.iter().enumerate() {
        assert_is_trapezoid(&load(file).unwrap().mesh, if index < 2 { elementary } else { "far:8 wall:4" });
    }
}

#[test]
fn nodes_of_every_order_land_on_their_lattice_points() {
    let kinds: Vec<(usize, usize)> = (1..=10).flat_map(|order| [(order, 0), (order, 1)]).collect();
    let step = |(order, incomplete): &(usize, usize)| {
        format!("Mesh.SecondOrderIncomplete = {incomplete}; Mesh.ElementOrder = {order}; Mesh 1; Mesh 2;")
    };
    let files = saved(&format!("{STRAIGHT}{GROUPS}"), &kinds.iter().map(step).collect::<Vec<_>>());
    for (file, (order, incomplete)) in files.iter().zip(kinds) {
        for cell in load(file).unwrap().mesh.cells {
            assert_eq!(cell.order, order);
            let corners: Vec<_> = (0..cell.shape.sides()).map(|edge| cell.side_nodes(edge)[0]).collect();
            for (node, at) in cell.nodes.iter().zip(lagrange::nodes(cell.shape, order)) {
                let error = (node - blend::straight(cell.shape, &corners, at)).norm();
                assert!(error < 1e-6, "order {order}, incomplete {incomplete}: {error}");
            }
        }
    }
}

#[test]
fn incomplete_curved_cells_fill_the_same_domain() {
    let script = STRAIGHT.replace("Line(3) = {3, 4};", "Point(7) = {0, 0.75, 0}; Circle(3) = {3, 7, 4};");
    let script = script.replace("Line(6) = {6, 1};", "Point(8) = {-2, 0.5, 0}; Circle(6) = {6, 8, 1};");
    let segment =
        |half: f64, distance: f64| half.atan2(distance) * half.hypot(distance).powi(2) - half * distance;
    let steps = ["Mesh.SecondOrderIncomplete = 1; SetOrder 5;".to_owned()];
    let mesh = load(&saved(&format!("{script}{GROUPS} Mesh 2;"), &steps)[0]).unwrap().mesh;
    assert!((area(&mesh) - (2.5 + segment(0.75, 2.0) - segment(0.5, 2.0))).abs() < 1e-7);
}

#[test]
fn gmsh_keeps_every_safe_name() {
    let long = "é".repeat(100);
    let names =
        ["a\"; SystemCall \"x", "a\\", "100%s", "a\nb", "a\tb", " a", "壁 // /*", "$EndPhysicalNames", &long];
    let safe = names.map(geo_safe_name);
    assert_eq!((safe[1].as_str(), safe[2].as_str(), safe[6].as_str()), (names[1], names[2], names[6]));
    let groups: String = safe.iter().map(|name| format!("Physical Curve(\"{name}\") = {{1:6}};\n")).collect();
    for file in saved(&format!("{STRAIGHT}{groups} Physical Surface(1) = {{1, 2}}; Mesh 2;"), &every_format())
    {
        let mesh = load(file).unwrap().mesh;
        assert_eq!(mesh.group_names().map(|(_, group)| group.name.clone()).collect::<Vec<_>>(), safe);
    }
}

#[test]
fn slips_in_a_script_are_named() {
    let surface = "Physical Surface(1) = {1, 2};";
    for (rest, cause) in [
        ("Physical Curve(1) = {1:6}; Mesh 2;".to_owned(), "no 2D cells"),
        (format!("{surface} Mesh 2;"), "no boundary groups"),
        (
            format!("{surface} Physical Curve(1) = {{1:5}}; Mesh 2;"),
            "2 boundary edges, with x = 0, y from 0 to 1",
        ),
        (
            "Geometry.AutoCoherence = 0; Point(9) = {2, 0, 0}; Point(10) = {3, 0, 0}; Line(9) = {9, 10}; \
             Line(10) = {10, 4}; Line(11) = {4, 9}; Curve Loop(3) = {9:11}; Plane Surface(3) = {3}; Mesh 2;"
                .into(),
            "duplicate",
        ),
    ] {
        for file in saved(&format!("{STRAIGHT}{rest}"), &every_format()) {
            let error = load(file).unwrap_err();
            assert!(error.cause.contains(cause), "{error}");
        }
    }
}
