//! The pairing of a solid mesh's periodic sides.

use crate::element::{Point, Shape};
use crate::mesh::curving::solid::through_vertices;
use crate::mesh::fixtures::{askew, shuffled_block};
use crate::mesh::motion::{is_translation, moved};
use crate::mesh::periodic::{Link, links};
use crate::mesh::tests::gmsh::{every_format, saved};
use crate::mesh::tests::load;
use crate::mesh::{Beyond, Mesh};

/// The links of these groups, checked.
#[track_caller]
pub fn linked(mesh: &Mesh, groups: &[usize]) -> Vec<Link> {
    let unpaired: Vec<_> = groups.iter().map(|&group| (group, None)).collect();
    let links = links(mesh, &unpaired).unwrap_or_else(|error| panic!("{error}"));
    let mut faces: Vec<usize> = links.iter().flat_map(|link| link.faces).collect();
    faces.sort_unstable();
    assert_eq!(faces, mesh.faces_where(|group| groups.contains(&group)));
    for link in &links {
        let (at, shape) = (Point::new(0.2, 0.35, 0.0), mesh.faces[link.faces[0]].shape());
        let (from, out) = mesh.face_point(link.faces[0], link.orientation(mesh).place(shape, at));
        let (to, back) = mesh.face_point(link.faces[1], at);
        let gap = (moved(&link.motion, from) - to).norm();
        assert!(gap < 1e-7 && (link.motion.rotation * out + back).norm() < 1e-5, "{gap:e}");
    }
    links
}

#[test]
fn a_box_repeats_by_translations_even_in_one_group() {
    for shape in Shape::SOLID {
        let mut mesh = shuffled_block(2, shape, 1, |at| askew() * at);
        assert!(linked(&mesh, &[0, 1, 2, 3, 4, 5]).iter().all(|link| is_translation(&link.motion)));
        mesh.faces_where(|_| true).into_iter().for_each(|face| mesh.faces[face].right = Beyond::Boundary(0));
        assert!(linked(&mesh, &[0]).iter().all(|link| is_translation(&link.motion)));
    }
}

/// A passage between blades, twisted about its axis or not.
fn passage(at: Point, pitch: f64, twist: f64) -> Point {
    let (sin, cos) = (pitch * at.x + twist * at.z * at.z).sin_cos();
    Point::new(sin * (1.0 + at.y), cos * (1.0 + at.y), at.z * (1.0 + 0.2 * at.y))
}

#[test]
fn a_sector_repeats_by_its_rotation() {
    use std::f64::consts::PI;
    for (pitch, twist) in [(0.7, 0.0), (0.7, 0.3), (PI / 2.0, 0.0), (PI, 0.0), (PI, 0.3)] {
        for turn in [nalgebra::Rotation3::identity(), askew()] {
            let mesh = shuffled_block(3, Shape::Prism, 2, |at| turn * passage(at, pitch, twist) + Point::x());
            assert!(
                linked(&mesh, &[0, 1]).iter().all(|link| (link.motion.rotation.angle() - pitch).abs() < 1e-7)
            );
        }
    }
}

/// Its two sides are rectangles in one plane, which a screw about the radius matches too.
#[test]
fn half_a_ring_repeats_about_its_own_axis() {
    let half = |at: Point| passage(at, std::f64::consts::PI, 0.0).xy().push(at.z);
    for turn in [nalgebra::Rotation3::identity(), askew()] {
        let mesh = shuffled_block(3, Shape::Hexahedron, 2, |at| turn * half(at));
        let axis = turn * Point::z();
        assert!(linked(&mesh, &[0, 1]).iter().all(|link| (moved(&link.motion, axis) - axis).norm() < 1e-7));
    }
}

#[test]
fn curved_sides_are_curved_alike() {
    for shape in Shape::SOLID {
        let mut mesh = shuffled_block(4, shape, 1, |at| passage(at, 0.7, 0.3));
        assert!(!through_vertices(&mut mesh, &Default::default()).is_empty());
        let (at, shape) = (Point::new(0.2, 0.35, 0.0), |link: &Link| mesh.faces[link.faces[0]].shape());
        let gap = |link: Link| {
            let from = mesh.face_point(link.faces[0], link.orientation(&mesh).place(shape(&link), at)).0;
            (moved(&link.motion, from) - mesh.face_point(link.faces[1], at).0).norm()
        };
        let widest = links(&mesh, &[(0, None), (1, None)]).unwrap().into_iter().map(gap).fold(0.0, f64::max);
        assert!(widest < 1e-5, "{widest:e}");
    }
}

#[test]
fn sides_that_differ_are_named() {
    let error = |order: usize, place: Point| {
        let mesh =
            shuffled_block(2, Shape::Hexahedron, order, |at| at + Point::x() * 0.02 * f64::from(at == place));
        links(&mesh, &[(0, None), (1, None)]).unwrap_err()
    };
    let moved = error(1, Point::new(1.0, 0.5, 0.5));
    assert!(moved.cause.contains("no translation or rotation") && moved.fix.contains("Periodic Surface"));
    assert!(error(2, Point::new(1.0, 0.25, 0.25)).cause.contains("curved differently"));
}

#[test]
fn every_format_gives_the_declared_motion() {
    let script = r#"SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1, Pi / 3}; MeshSize{:} = 0.5;
        Periodic Surface{5} = {4} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 3}; Mesh 3; SetOrder 2;"#;
    for file in saved(script, &every_format()) {
        let mesh = load(file).unwrap().mesh;
        let [motion] = mesh.motions[..] else { panic!("{:?}", mesh.motions) };
        assert!((motion.rotation.angle().to_degrees() - 60.0).abs() < 1e-7);
        assert!(linked(&mesh, &[3, 4]).iter().all(|link| [motion, motion.inverse()].contains(&link.motion)));
    }
}
