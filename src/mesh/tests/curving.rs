//! Straight-sided meshes of known shapes, once curved.

use super::area;
use crate::element::{Point, Shape, lagrange, planar};
use crate::mesh::curving::curve_loops;
use crate::mesh::rival::Rival;
use crate::mesh::{Beyond, Mesh, build, fixtures, jacobian};
use std::f64::consts::{PI, TAU};

/// Curves the mesh, and checks that it stays valid and conforming.
fn curved(mut mesh: Mesh) -> (Mesh, Vec<String>) {
    let notes = curve_loops(&mut mesh, &Default::default());
    assert!(mesh.is_consistent());
    for cell in &mesh.cells {
        let range = jacobian::Range::of(cell);
        assert!(range.least > 0.0, "{range:?}");
    }
    for (index, face) in mesh.faces.iter().enumerate() {
        if let Beyond::Cell(right) = face.right {
            let (here, across) = (mesh.face_nodes(index), mesh.cells[right.cell].side_nodes(right.index));
            let gap = lagrange::curve(&here, 0.3).0 - lagrange::curve(&across, 0.7).0;
            assert!(gap.norm() < 1e-13 * here[0].norm().max(1.0));
        }
    }
    (mesh, notes)
}

/// The largest `error` along the bottom.
fn worst(mesh: &Mesh, error: impl Fn(Point) -> f64) -> f64 {
    let faces = mesh.faces_by_group().swap_remove(0).into_iter().map(|face| mesh.face_nodes(face));
    let points =
        faces.flat_map(|nodes| (0..=10).map(move |step| lagrange::curve(&nodes, 0.1 * step as f64).0));
    points.map(|point| error(point).abs()).fold(0.0, f64::max)
}

fn polar(radius: f64, angle: f64) -> Point {
    radius * planar(angle.cos(), angle.sin())
}

/// The closed ring between `wall(t)` and `growth` times it, for t from 0 to 1.
fn ring(edges: usize, growth: f64, wall: impl Fn(f64) -> Point) -> Mesh {
    let mut listing =
        fixtures::listing(edges, 1, Shape::Quadrilateral, 1, |at| wall(at.x) * growth.powf(at.y));
    let row = edges as i64 + 1;
    let close = |tag: &mut i64| *tag -= if *tag % row == 0 { row - 1 } else { 0 };
    listing.lines.retain(|line| line.curve % 2 == 1);
    listing.lines.iter_mut().flat_map(|line| &mut line.ends).for_each(close);
    listing.cells.iter_mut().flat_map(|cell| &mut cell.nodes).for_each(close);
    build::mesh(listing).unwrap().mesh
}

/// A channel whose floor has this height, from x = 0 to 1.
fn channel(edges: usize, floor: impl Fn(f64) -> f64) -> Mesh {
    fixtures::rectangle(edges, 2, Shape::Triangle, 1, |at| planar(at.x, at.y + (1.0 - at.y) * floor(at.x)))
}

#[test]
fn coarse_circles_are_recovered_at_any_spacing() {
    for (edges, uneven, tolerance) in [(8, 0.0, 5e-5), (16, 0.0, 1e-6), (16, 0.4, 1e-5)] {
        let (mesh, notes) = curved(ring(edges, 3.0, |t| polar(1.0, TAU * t + uneven * (TAU * t).sin())));
        assert!(worst(&mesh, |point| point.norm() - 1.0) < tolerance, "{edges}");
        assert!((area(&mesh) / (8.0 * PI) - 1.0).abs() < tolerance);
        assert!(notes.len() == 1 && notes[0].contains("no corners"), "{notes:?}");
    }
}

/// It turns by 80° at each end, and by 32° at the nodes beside.
#[test]
fn a_coarse_round_nose_is_no_corner() {
    let (mesh, notes) = curved(ring(12, 3.0, |t| polar(1.0, TAU * t).component_mul(&planar(1.0, 0.32))));
    assert!(notes[0].contains("no corners"), "{notes:?}");
    // So few nodes leave the shape open, and the rival shows that.
    let (rival, middle) = (Rival::new(&mesh).unwrap(), Shape::Line.centre());
    let gap = |face| (rival.image_of(&mesh, face).point(middle).0 - mesh.face_point(face, middle).0).norm();
    assert!(mesh.boundary_faces().any(|(face, _)| gap(face) > 1e-3));
}

#[test]
fn an_open_curve_converges_at_fourth_order() {
    let floor = |x: f64| 0.1 * (5.0 * x).sin();
    let errors =
        [16, 32].map(|edges| worst(&curved(channel(edges, floor)).0, |point| point.y - floor(point.x)));
    assert!(errors[1] < 3e-6 && errors[0] / errors[1] > 12.0, "{errors:?}");
}

#[test]
fn polygons_stay_as_they_are() {
    let ramp = |x: f64| (x - 0.5).max(0.0) * 10f64.to_radians().tan();
    let chamfer = |x: f64| (x - 0.4).clamp(0.0, 0.1) * 0.5;
    let diamond = |t: f64| polar(1.0, TAU * t).component_mul(&planar(1.0, 0.17));
    let meshes = [2, 4, 10].map(|edges| channel(edges, ramp)).into_iter().chain([
        channel(10, chamfer),
        channel(8, |x| 0.01 * ramp(x)),
        ring(4, 3.0, diamond),
        ring(4, 3.0, |t| polar(1.0, TAU * t)),
        ring(6, 3.0, |t| polar(1.0, TAU * t)),
    ]);
    for (index, mesh) in meshes.enumerate() {
        let (mesh, notes) = curved(mesh);
        assert!(notes.is_empty() && mesh.cells.iter().all(|cell| cell.order == 1), "{index}: {notes:?}");
    }
}

#[test]
fn corners_between_curves_and_straight_runs_are_kept() {
    let bump = |x: f64| ((0.25 - (x - 0.5).powi(2)).max(0.0).sqrt() - 0.1875f64.sqrt()).max(0.0);
    let (mesh, notes) = curved(channel(16, bump));
    assert!(worst(&mesh, |point| point.y - bump(point.x)) < 1e-7);
    assert_eq!(worst(&mesh, |point| if (point.x - 0.5).abs() > 0.26 { point.y } else { 0.0 }), 0.0);
    assert!(notes[0].contains("curved 8 straight edges of \"bottom\"") && notes[0].contains("(0.25, 0)"));

    let kinked = |x: f64| 0.2 * x * x + 0.2 * (x - 0.5).max(0.0);
    assert!(worst(&curved(channel(12, kinked)).0, |point| point.y - kinked(point.x)) < 1e-6);
}

#[test]
fn a_line_of_one_long_edge_stays_straight_beside_its_tangent_arc() {
    // A unit nose over 60 degrees in six edges, then a cone in one.
    let wall = |t: f64| {
        let angle = PI - (7.0 * t).min(6.0) * PI / 18.0;
        polar(1.0, angle) + (7.0 * t - 6.0).max(0.0) * polar(2.0, angle - PI / 2.0)
    };
    let (mesh, _) = curved(fixtures::rectangle(7, 1, Shape::Triangle, 1, |at| wall(at.x) * (1.0 + at.y)));
    let normal = polar(1.0, 2.0 * PI / 3.0);
    assert!(
        worst(&mesh, |point| if point.x < -0.5 { point.norm() } else { point.dot(&normal) } - 1.0) < 1e-7
    );
}

#[test]
fn a_round_nose_meets_its_line_of_symmetry_at_a_right_angle() {
    let ellipse = |at: Point| polar(1.0 + at.y, 0.5 * PI * at.x).component_mul(&planar(-1.6, 1.0));
    let (mesh, _) = curved(fixtures::rectangle(6, 2, Shape::Quadrilateral, 1, ellipse));
    let nose = mesh.face_nodes(mesh.faces_by_group()[0][0]);
    let slope = lagrange::curve(&nose, if nose[0].y == 0.0 { 0.0 } else { 1.0 }).1;
    assert!((slope.x / slope.y).abs() < 1e-12);
    assert!(worst(&mesh, |point| (point.x / 1.6).hypot(point.y) - 1.0) < 3e-4);
}

#[test]
fn thin_layers_follow_the_wall_in_full() {
    for shape in Shape::PLANE {
        for outwards in [1.0, -0.5] {
            let layers = |at: Point| {
                polar(1.0 + outwards * 1e-5 * (1e5f64.powf(at.y) - 1.0), at.x + 0.3 * at.x * at.x)
            };
            let (mesh, notes) = curved(fixtures::rectangle(8, 16, shape, 1, layers));
            assert!(
                worst(&mesh, |point| point.norm() - 1.0) < 1e-7 && notes.len() == 1,
                "{shape:?} {notes:?}"
            );
            assert!(mesh.cells.iter().any(|cell| cell.order == 1));
        }
    }
}

#[test]
fn a_bend_that_would_fold_a_cell_is_eased() {
    // One layer between a curved floor and a flat roof that nearly touches it.
    let floor = |x: f64| -(x - 0.5) * (x - 0.5);
    let gap = |at: Point| planar(at.x, (1.0 - at.y) * floor(at.x) - at.y * 0.005);
    let (_, notes) = curved(fixtures::rectangle(5, 1, Shape::Quadrilateral, 1, gap));
    assert!(notes[1].contains("1 edge only in part"), "{notes:?}");
}

#[test]
fn curving_commutes_with_scaling_and_rotation() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..20 {
        let (lobes, edges, depth) = (random.usize(1..4) as f64, random.usize(7..40), 0.4 * random.f64());
        let wall = |t: f64| polar(1.0 + depth * (0.5 * lobes * TAU * t).sin().abs(), TAU * t);
        let turn = nalgebra::Rotation3::new(Point::z() * TAU * random.f64()).matrix()
            * 1e3f64.powi(random.i32(-1..=1));
        let (plain, _) = curved(ring(edges, 1.5, wall));
        let (moved, _) = curved(ring(edges, 1.5, |t| turn * wall(t)));
        let nodes = |mesh: Mesh| mesh.cells.into_iter().flat_map(|cell| cell.nodes);
        assert!(
            nodes(plain)
                .zip(nodes(moved))
                .all(|(plain, moved)| (turn * plain - moved).norm() < 1e-11 * turn.columns(0, 2).norm())
        );
    }
}
