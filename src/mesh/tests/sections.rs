//! Slabs, wedges and meshes in other planes, and SU2's curved elements.

use super::faults::assert_refused;
use super::gmsh::{every_format, saved};
use super::{area, edited, groups, load};
use crate::element::{lagrange, planar};
use crate::mesh::{Loaded, blend, describe_groups, is_complete};
use std::f64::consts::PI;

/// A quarter of a unit disc on the x axis.
const DISC: &str = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
    Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
    Transfinite Curve{1:3} = 3;";
/// A trapezoid of area 1.5 on the x axis.
const TRAPEZOID: &str =
    "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 2, 0}; Point(4) = {0, 1, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4};
    Plane Surface(1) = {1}; Transfinite Curve{1:4} = 3; Transfinite Surface{1};";
const SLAB: &str = r#"e[] = Extrude {0, 0, 0.1} { Surface{1}; Layers{1}; Recombine; };
    Physical Surface("axis") = {e[2]}; Physical Surface("wall") = {e[{3 : #e[] - 1}]};
    Physical Volume("gas") = {e[1]};"#;
const WEDGE: &str = r#"Rotate {{1, 0, 0}, {0, 0, 0}, -Pi / 72} { Surface{1}; }
    e[] = Extrude {{1, 0, 0}, {0, 0, 0}, Pi / 36} { Surface{1}; Layers{1}; Recombine; };
    Physical Surface("wall") = {e[{2 : #e[] - 1}]}; Physical Surface("front") = {1}; Physical Surface("back") = {e[0]};
    Physical Volume("gas") = {e[1]};"#;

#[track_caller]
fn trapezoid(file: &[u8], note: &str) -> Loaded {
    let loaded = load(file).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(groups(&loaded.mesh), "axis:2 wall:6");
    assert!((area(&loaded.mesh) - 1.5).abs() < 1e-7, "{}", area(&loaded.mesh));
    assert!(loaded.notes[0].contains(note), "{:?}", loaded.notes);
    for cell in &loaded.mesh.cells {
        let corners: Vec<_> = cell.vertices.iter().map(|&vertex| loaded.mesh.vertices[vertex]).collect();
        for (node, at) in cell.nodes.iter().zip(lagrange::nodes(cell.shape, cell.order)) {
            assert!((node - blend::straight(cell.shape, &corners, at)).norm() < 1e-3);
        }
    }
    loaded
}

#[test]
fn slabs_and_wedges_give_their_section_in_every_format() {
    let formats = [every_format(), vec!["// SU2".into()]].concat();
    for (extrusion, note) in [(SLAB, "slab"), (WEDGE, "wedge of 5°")] {
        for cells in ["", "Recombine Surface{1};"] {
            for file in saved(&format!("{TRAPEZOID}{cells}{extrusion} Mesh 3;"), &formats) {
                let loaded = trapezoid(&file, note);
                assert_eq!(loaded.is_wedge, extrusion == WEDGE);
                let axis = loaded.mesh.groups.iter().position(|group| group.name == "axis").unwrap();
                assert_eq!(describe_groups(&loaded.mesh)[axis].high, planar(1.0, 0.0));
                let cut = file.trim_ascii_end().len() - 1;
                assert!(is_complete(&file) && !is_complete(&file[..cut]));
            }
        }
    }
}

#[test]
fn solids_of_every_order_give_their_faces() {
    for extrusion in [SLAB, WEDGE] {
        for (cells, order, incomplete) in [
            ("", 2, 1),
            ("", 3, 1),
            ("", 4, 0),
            ("Recombine Surface{1};", 3, 1),
            ("Recombine Surface{1};", 5, 0),
        ] {
            let step = format!("Mesh 3; Mesh.SecondOrderIncomplete = {incomplete}; SetOrder {order};");
            let file = &saved(&format!("{TRAPEZOID}{cells}{extrusion}"), &[step])[0];
            assert_eq!(trapezoid(file, "one cell thick").mesh.cells[0].order, order);
        }
        let curved = load(&saved(&format!("{DISC}{extrusion} Mesh 3;"), &["SetOrder 4;".into()])[0]).unwrap();
        assert!((area(&curved.mesh) - PI / 4.0).abs() < 1e-6);
    }
}

#[test]
fn any_plane_will_do() {
    let names = r#"Physical Curve("axis") = {1}; Physical Curve("wall") = {2:4}; Physical Surface(1) = {1};"#;
    for (turn, normal, note) in [
        ("{1, 0, 0}, {0, 0, 0}, Pi / 2", "0, 0.1, 0", "x as x and z as y"),
        ("{1, 1, 1}, {0, 0, 0}, 2 * Pi / 3", "0.1, 0, 0", "y as x and z as y"),
        ("{1, 0, 0}, {0, 0, 0}, Atan2(3, 4)", "0, -0.3, 0.4", "x as x and the direction (0, 0.8, 0.6) as y"),
    ] {
        for rest in [names, &SLAB.replace("0, 0, 0.1", normal)] {
            let script = format!("{TRAPEZOID} Rotate {{{turn}}} {{ Surface{{1}}; }} {rest}");
            let mesh = trapezoid(&saved(&script, &["Mesh 3;".into()])[0], note).mesh;
            assert!(mesh.vertices.iter().any(|vertex| (vertex - planar(1.0, 2.0)).norm() < 1e-9));
        }
    }
    let about_z = edited(WEDGE, &[("{1, 0, 0}, {0, 0, 0}", "{0, 0, 1}, {3, 0, 0}")]);
    let moved = "Rotate {{0, 1, 0}, {0, 0, 0}, -Pi / 2} { Surface{1}; } Translate {3, 0, 0} { Surface{1}; }";
    trapezoid(
        &saved(&format!("{TRAPEZOID}{moved}{about_z}"), &["Mesh 3;".into()])[0],
        "z as x and the radius",
    );
}

#[test]
fn what_is_not_one_layer_is_read_as_solid() {
    let file = |old: &str, new: &str, more: &str| {
        let script = format!("{TRAPEZOID}{}{more}", edited(SLAB, &[(old, new)]));
        saved(&script, &["Mesh 3;".into()]).remove(0)
    };
    for (old, new) in [("Layers{1}", "Layers{2}"), ("Recombine;", ""), ("0, 0, 0.1", "0.02, 0, 0.1")] {
        let mesh = load(file(old, new, "Physical Surface(\"ends\") = {1, e[0]};")).unwrap().mesh;
        assert!(mesh.dimension() == 3 && (area(&mesh) - 0.15).abs() < 1e-9, "{new}");
        assert_refused(file(old, new, ""), &["no group holds 16 boundary faces"]);
    }
    assert_refused(file("Physical Volume(\"gas\") = {e[1]};", "", ""), &["Physical Volume"]);
}

/// A lattice of 4 × 4 points, in `layers` copies, under the parabola y = 1 + x (1 − x). Its area is 7/6.
fn cubic_su2(layers: usize, cells: &str, sides: &str) -> String {
    let points = (0..16 * layers).map(|node| {
        let [x, y, z] = [node % 4, node / 4 % 4, node / 16].map(|step| step as f64 / 3.0);
        format!("{x} {} {z}\n", y * (1.0 + x * (1.0 - x)))
    });
    format!(
        "NDIME= {}\nNELEM= {}\n{cells}\nNPOIN= {}\n{}NMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 4\n{sides}\n",
        if layers == 1 { 2 } else { 3 },
        cells.lines().count(),
        16 * layers,
        points.collect::<String>()
    )
}

#[test]
fn su2_lists_curved_elements_row_by_row() {
    let stacked = |number: i64, rows: &[&[usize]], layers: usize| {
        let line = |row: &&[usize]| {
            let nodes =
                (0..layers).flat_map(|layer| row.iter().map(move |node| format!(" {}", node + 16 * layer)));
            format!("{number}{}", nodes.collect::<String>())
        };
        rows.iter().map(line).collect::<Vec<_>>().join("\n")
    };
    let square: Vec<usize> = (0..16).collect();
    let halves: [&[usize]; 2] = [&[0, 1, 2, 3, 4, 5, 6, 8, 9, 12], &[15, 14, 13, 12, 11, 10, 9, 7, 6, 3]];
    let sides: [&[usize]; 4] = [&[0, 1, 2, 3], &[3, 7, 11, 15], &[15, 14, 13, 12], &[12, 8, 4, 0]];
    for (number, cells, layers) in
        [(209, &[&square[..]][..], 1), (40205, &halves, 1), (212, &[&square[..]], 4), (213, &halves, 4)]
    {
        let sides = stacked(if layers == 1 { 203 } else { 209 }, &sides, layers);
        let mesh = load(cubic_su2(layers, &stacked(number, cells, layers), &sides)).unwrap().mesh;
        assert!(groups(&mesh) == "wall:4" && (area(&mesh) - 7.0 / 6.0).abs() < 1e-12, "{number}");
        let (inside, _) = mesh.cells[0].map(planar(0.2, 0.5));
        assert!((inside - planar(0.2, 0.5 * 1.16)).norm() < 1e-12, "{number}: {inside}");
    }
}
