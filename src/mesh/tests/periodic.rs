//! The pairing of periodic sides.

use super::gmsh::{every_format, saved};
use super::load;
use crate::element::{Point, Shape, lagrange, planar};
use crate::mesh::motion::moved;
use crate::mesh::periodic::{Link, links};
use crate::mesh::{Mesh, curving, fixtures};
use nalgebra::Isometry3;

/// The links of these groups, checked, and their distinct motions.
#[track_caller]
fn motions(mesh: &Mesh, groups: &[(usize, Option<usize>)]) -> Vec<Isometry3<f64>> {
    let links = links(mesh, groups).unwrap_or_else(|error| panic!("{error}"));
    let mut linked: Vec<usize> = links.iter().flat_map(|link| link.faces).collect();
    linked.sort_unstable();
    let periodic = mesh.boundary_faces().filter(|(_, group)| groups.iter().any(|entry| entry.0 == *group));
    assert_eq!(linked, periodic.map(|(face, _)| face).collect::<Vec<_>>());
    let mut motions = Vec::new();
    for Link { faces, motion } in links {
        let [from, to] = faces.map(|face| mesh.face_nodes(face));
        for t in [0.0, 0.3, 1.0] {
            let gap = moved(&motion, lagrange::curve(&from, t).0) - lagrange::curve(&to, 1.0 - t).0;
            assert!(gap.norm() < 1e-7, "{gap}");
        }
        if !motions.contains(&motion) {
            motions.push(motion);
        }
    }
    motions
}

fn meshed(script: &str) -> Mesh {
    load(&saved(script, &["Mesh 2;".into()])[0]).unwrap().mesh
}

/// A polygon with two edges on each side.
fn polygon(corners: &[[i32; 2]], groups: &str) -> Mesh {
    let count = corners.len();
    let points = corners.iter().zip(1..).map(|([x, y], tag)| format!("Point({tag}) = {{{x}, {y}, 0}};"));
    meshed(&format!(
        "{}\nFor i In {{1:{count}}}\nLine(i) = {{i, i % {count} + 1}};\nEndFor\nCurve Loop(1) = {{1:{count}}};
         Plane Surface(1) = {{1}}; Transfinite Curve{{:}} = 3; Physical Surface(1) = {{1}}; {groups}",
        points.collect::<String>()
    ))
}

#[test]
fn a_square_is_paired_by_translations_unless_partners_say_otherwise() {
    let mesh = fixtures::rectangle(3, 3, Shape::Triangle, 2, |at| at);
    let found = motions(&mesh, &[(0, None), (1, None), (2, None), (3, None)]);
    assert_eq!(found.iter().map(|motion| motion.rotation.angle()).collect::<Vec<_>>(), [0.0; 2]);
    let found = motions(&mesh, &[(0, None), (1, None), (2, None), (3, Some(0))]);
    assert!(found.iter().all(|motion| ((motion.rotation * Point::x()).y.abs() - 1.0).abs() < 1e-12));
    let whole = polygon(&[[0, 0], [1, 0], [1, 1], [0, 1]], "Physical Curve(1) = {1:4};");
    assert_eq!(motions(&whole, &[(0, None)]).len(), 2);
}

#[test]
fn separate_stretches_share_the_motion_that_pairs_them_all() {
    let corners = [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [2, 1], [1, 1], [0, 1]];
    let mesh = polygon(&corners, "Physical Curve(1) = {1, 3, 5, 7}; Physical Curve(2) = {2:8:2};");
    assert_eq!(motions(&mesh, &[(0, None)]).len(), 1);
}

#[test]
fn the_sides_of_a_sector_may_meet_in_one_group() {
    let mesh = polygon(&[[0, 0], [5, 0], [4, 3]], "Physical Curve(1) = {1, 3}; Physical Curve(2) = {2};");
    assert!(((motions(&mesh, &[(0, None)])[0].rotation * Point::x()).x - 0.8).abs() < 1e-12);
}

#[test]
fn sides_that_do_not_match_or_match_twice_are_refused() {
    let skewed = fixtures::rectangle(4, 2, Shape::Triangle, 1, |at| planar(at.x.powf(1.0 + at.y), at.y));
    let square = fixtures::rectangle(4, 4, Shape::Triangle, 1, |at| at);
    for (mesh, groups) in [(&skewed, &[(0, None), (2, None)][..]), (&square, &[(0, None)])] {
        let error = links(mesh, groups).unwrap_err().to_string();
        assert!(
            error.contains("edge from (0, 0) to (0.25, 0)") && error.contains("Periodic Curve"),
            "{error}"
        );
    }
    let corners = [[0, 0], [1, 0], [3, 0], [3, 1], [2, 1], [1, 1], [0, 1]];
    let groups = "Physical Curve(1) = {1}; Physical Curve(2) = {4}; Physical Curve(3) = {6};
                  Physical Curve(4) = {2, 3, 5, 7};";
    let mut mesh = polygon(&corners, groups);
    let error = links(&mesh, &[(0, None), (1, None), (2, None)]).unwrap_err();
    assert!(error.fix.contains("{type: periodic, partner: NAME}"), "{error}");
    // The file's own motion settles the choice, which leaves the third side over.
    mesh.motions.push(Isometry3::translation(0.0, 1.0, 0.0));
    assert!(links(&mesh, &[(0, None), (1, None), (2, None)]).unwrap_err().cause.contains("\"2\" onto"));
}

#[test]
fn every_format_gives_the_declared_motion() {
    let script =
        "Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {1.6, 1.2, 0}; Point(4) = {0.8, 0.6, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {4, 1};
        Curve Loop(1) = {1, 2, -3, 4}; Plane Surface(1) = {1}; Transfinite Curve{1} = 4 Using Progression 2;";
    for map in ["Rotate{{0, 0, 1}, {0, 0, 0}, Atan2(3, 4)}", ""] {
        let script = format!("{script} Periodic Curve{{3}} = {{1}} {map}; Mesh 2; SetOrder 2;");
        for file in saved(&script, &every_format()) {
            let mesh = load(file).unwrap().mesh;
            assert_eq!(motions(&mesh, &[(0, None), (2, None)]), mesh.motions);
            assert!(((mesh.motions[0].rotation * Point::x()).y - 0.6).abs() < 1e-9);
        }
    }
}

#[test]
fn curving_keeps_periodic_sides_congruent() {
    // The sides leave the inlet nearly at a right angle, to which only one of them would be snapped.
    let mut mesh = fixtures::rectangle(6, 2, Shape::Quadrilateral, 1, |at| {
        let lean = 0.1 * (1.0 - (2.0 * at.y - 1.0).abs());
        planar(at.x + lean * (1.0 - at.x), at.y + 0.2 * at.x + 0.6 * at.x * at.x)
    });
    curving::curve_loops(&mut mesh, &Default::default());
    assert!(mesh.faces_by_group()[0].iter().all(|&face| mesh.face_nodes(face).len() > 2));
    assert_eq!(motions(&mesh, &[(0, None), (2, None)]).len(), 1);
}
