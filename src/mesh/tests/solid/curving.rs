//! Straight-sided solids of known shapes, once curved.

use super::{SPHERE, around, assert_sound, points_on};
use crate::element::{Point, Shape};
use crate::mesh::build::{self, Built};
use crate::mesh::curving::solid::through_vertices;
use crate::mesh::fixtures::{askew, block_listing, shuffled_block};
use crate::mesh::{Loaded, Mesh};
use std::collections::HashMap;

fn farthest(mesh: &Mesh, group: &str, distance: impl Fn(Point) -> f64) -> f64 {
    points_on(mesh, group).into_iter().map(|at| distance(at).abs()).max_by(f64::total_cmp).unwrap()
}

/// The wall must be `within` that of the body's surface, with and without elementary tags, and the box stay plane.
#[track_caller]
fn assert_curved(body: &str, size: f64, within: [f64; 2], distance: impl Fn(Point) -> f64) {
    let errors = around(body, size).map(|Loaded { mesh, .. }| {
        assert!(farthest(&mesh, "far", |at| at.amax() - 2.0) < 1e-12);
        let error = farthest(&mesh, "wall", &distance);
        let flat = Mesh { cells: mesh.cells.iter().map(|cell| cell.straight(1)).collect(), ..mesh };
        println!("{body} {error:.1e}, from {:.1e}", farthest(&flat, "wall", &distance));
        error
    });
    assert!(errors[0] < within[0] && errors[1] < within[1], "{errors:?}");
}

#[test]
fn a_sphere_is_recovered() {
    assert_curved(SPHERE, 0.4, [1e-3; 2], |at| at.norm() - 1.0);
}

#[test]
fn a_cylinder_keeps_its_rims_and_its_flat_ends() {
    let distance = |at: Point| (at.yz().norm() - 0.8).max(at.x.abs() - 0.7);
    assert_curved("Cylinder(1) = {-0.7, 0, 0, 1.4, 0, 0, 0.8};", 0.3, [1e-4; 2], distance);
}

#[test]
fn a_cone_keeps_its_tip() {
    let distance = |at: Point| ((at.yz().norm() - 0.5 * (at.x + 1.0)) / 1.25f64.sqrt()).max(at.x - 0.6);
    let cone = "Cone(1) = {-1, 0, 0, 1.6, 0, 0, 0, 0.8};";
    // Only a few faces meet at the tip.
    assert_curved(cone, 0.25, [1.2e-2; 2], distance);
    assert_curved(cone, 0.25, [1e-3; 2], |at| if at.x > -0.3 { distance(at) } else { 0.0 });
}

/// Without tags, the jump in curvature is smoothed over.
#[test]
fn a_round_nose_runs_into_its_cylinder() {
    let body = "Sphere(2) = {0, 0, 0, 0.8, -Pi / 2, 0}; Cylinder(3) = {0, 0, 0, 0, 0, 1, 0.8};
                BooleanUnion(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };";
    assert_curved(body, 0.3, [3e-4, 5e-3], |at| (at.xy().norm().hypot(at.z.min(0.0)) - 0.8).max(at.z - 1.0));
}

/// Its ridges turn by only 23°.
#[test]
fn a_body_of_planes_stays_as_it_is() {
    for Loaded { mesh, notes, .. } in around(super::stacks::WING, 0.3) {
        assert!(notes.iter().all(|note| !note.contains("curved")), "{notes:?}");
        assert!(mesh.cells.iter().all(|cell| cell.order == 1));
    }
}

/// A part of a sphere's shell, between four planes through its centre. Its first cells are 10⁴ times as wide as thick.
#[test]
fn thin_layers_bend_with_their_wall() {
    let shell = |at: Point| {
        let height = 2e-6 * ((13.0 * at.z).exp() - 1.0);
        askew() * Point::new(at.x - 0.5, at.y - 0.5, 1.0).normalize() * (1.0 + height)
    };
    for shape in [Shape::Prism, Shape::Hexahedron] {
        let mut mesh = shuffled_block(5, shape, 1, shell);
        let notes = through_vertices(&mut mesh, &HashMap::new());
        assert_sound(&mesh);
        let error = farthest(&mesh, "bottom", |at| at.norm() - 1.0);
        let side = farthest(&mesh, "left", |at| at.dot(&(askew() * Point::new(1.0, 0.0, 0.5))));
        assert!(notes.len() == 1 && error < 1e-4 && side < 1e-9, "{shape:?}: {error:e}, {side:e}, {notes:?}");
    }
}

/// A cylinder all but touches a plane.
#[test]
fn a_bend_is_not_passed_on_to_a_plane() {
    let gap = |at: Point| Point::new(at.x, at.y, -(1.0 - at.z) * (0.004 + 0.8 * (at.x - 0.5).powi(2)));
    for shape in [Shape::Tetrahedron, Shape::Prism, Shape::Hexahedron] {
        let mut mesh = shuffled_block(3, shape, 1, gap);
        assert!(!through_vertices(&mut mesh, &HashMap::new()).is_empty());
        assert_sound(&mesh);
        assert!(farthest(&mesh, "top", |at| at.z) < 1e-12, "{shape:?}");
    }
}

/// Whatever can be curved of a rough block, its cells stay valid and its flat bottom flat.
#[test]
fn any_block_stays_sound() {
    let (mut random, mut curved) = (fastrand::Rng::with_seed(8), 0);
    for shape in Shape::SOLID.into_iter().cycle().take(40) {
        let (waves, squeeze) = (Point::from_fn(|_, _| 4.0 * random.f64()), 0.1f64.powf(3.0 * random.f64()));
        let listing = block_listing(3, shape, 1, true, |at| {
            let ripple = 0.1 * waves.dot(&at).sin();
            Point::new(
                at.x + ripple * at.x,
                at.y * squeeze + 0.2 * (waves.x * at.x + waves.z * at.z).sin(),
                at.z,
            )
        });
        let Ok(Built { mut mesh, .. }) = build::mesh(listing) else { continue };
        curved += usize::from(!through_vertices(&mut mesh, &HashMap::new()).is_empty());
        assert_sound(&mesh);
        assert!(farthest(&mesh, "bottom", |at| at.z) < 1e-9, "{shape:?}, {waves:?}, {squeeze}");
    }
    assert!(curved > 15, "{curved}");
}
