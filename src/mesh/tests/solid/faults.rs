//! Solids that are repaired, and those that are refused.

use super::{assert_sound, volume};
use crate::element::{Point, Shape};
use crate::mesh::build::{self, Built};
use crate::mesh::fixtures::{block_listing, symmetries};
use crate::mesh::formats::kinds::CellKind;
use crate::mesh::formats::listing::{ListedCell, Listing};

fn cube(shape: Shape) -> Listing {
    block_listing(2, shape, 1, false, |at| at)
}

#[track_caller]
fn repaired(listing: Listing) -> Built {
    let built = build::mesh(listing).unwrap_or_else(|error| panic!("{error}"));
    assert_sound(&built.mesh);
    assert!((volume(&built.mesh) - 1.0).abs() < 1e-12);
    built
}

#[track_caller]
fn assert_refused(listing: Listing, parts: &[&str]) {
    let message = build::mesh(listing).err().map(|error| error.to_string()).unwrap_or_default();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?}");
}

#[test]
fn left_handed_solids_are_renumbered() {
    for (shape, order) in Shape::SOLID.into_iter().flat_map(|shape| [(shape, 1), (shape, 3)]) {
        let notes = repaired(block_listing(2, shape, order, true, |at| at)).notes;
        assert!(notes.len() == 1 && notes[0].contains("left-handed"), "{notes:?}");
        assert!(repaired(block_listing(2, shape, order, false, |at| at.yxz())).notes.is_empty());
    }
}

#[test]
fn a_hexahedron_that_repeats_nodes_is_the_simpler_solid() {
    for (shape, repeats) in [
        (Shape::Prism, [0, 1, 2, 2, 3, 4, 5, 5]),
        (Shape::Pyramid, [0, 1, 2, 3, 4, 4, 4, 4]),
        (Shape::Tetrahedron, [0, 1, 2, 2, 3, 3, 3, 3]),
    ] {
        for way in symmetries(Shape::Hexahedron) {
            let mut listing = cube(shape);
            for solid in &mut listing.solids {
                solid.nodes = way.iter().map(|&corner| solid.nodes[repeats[corner]]).collect();
                solid.kind = CellKind::straight(Shape::Hexahedron);
            }
            // Such meshers write a triangle as a quadrilateral too.
            for face in listing.cells.iter_mut().filter(|face| face.nodes.len() == 3) {
                face.nodes.insert(way[0] % 3, face.nodes[way[0] % 3]);
                face.kind = CellKind::straight(Shape::Quadrilateral);
            }
            assert!(repaired(listing).mesh.cells.iter().all(|cell| cell.shape == shape), "{shape:?} {way:?}");
        }
    }
}

#[test]
fn no_way_of_repeating_nodes_panics() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(5), 0);
    for shape in Shape::SOLID.into_iter().cycle().take(2000) {
        let mut listing = block_listing(1, shape, 1, false, |at| at);
        let nodes = &mut listing.solids[0].nodes;
        for _ in 0..random.usize(1..8) {
            let [to, from] = [(); 2].map(|()| random.usize(..nodes.len()));
            nodes[to] = nodes[from];
        }
        match build::mesh(listing) {
            Ok(built) => assert!(built.mesh.is_consistent()),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 1500, "{refused}");
}

#[test]
fn inverted_flat_and_overlapping_solids_are_named() {
    let moved = |shape: Shape, order: usize, from: [f64; 3], to: [f64; 3]| {
        block_listing(2, shape, order, false, |at| if at == Point::from(from) { to.into() } else { at })
    };
    assert_refused(
        moved(Shape::Hexahedron, 1, [0.5; 3], [0.1; 3]),
        &["cell 1 at (0.2, 0.2, 0.2)", "inverted"],
    );
    assert_refused(moved(Shape::Tetrahedron, 1, [0.5; 3], [0.5, 0.5, 0.0]), &["collapsed"]);
    assert_refused(moved(Shape::Tetrahedron, 1, [0.5; 3], [0.45, 0.4, -0.2]), &["overlap"]);
    assert_refused(moved(Shape::Pyramid, 1, [0.25; 3], [0.25, 0.25, -0.1]), &["cell 1 at", "overlap"]);
    for shape in Shape::SOLID {
        assert_refused(moved(shape, 2, [0.25, 0.0, 0.0], [0.25, 0.3, 0.3]), &["inverted"]);
    }
    let mut twice = cube(Shape::Hexahedron);
    twice.solids.extend(cube(Shape::Prism).solids.into_iter().take(2));
    assert_refused(twice, &["overlap", "meshed twice", "volumes"]);
}

#[test]
fn a_solid_that_is_listed_twice_counts_once() {
    let mut listing = cube(Shape::Pyramid);
    listing.solids.extend(cube(Shape::Pyramid).solids);
    assert_eq!(repaired(listing).mesh.cells.len(), 48);
}

#[test]
fn every_boundary_face_needs_a_group() {
    let mut listing = cube(Shape::Prism);
    listing.cells.retain(|face| face.surface != 6);
    assert_refused(
        listing,
        &["face at (", "no group holds 8 boundary faces", "z = 1", "\"top\"", "Physical Surface"],
    );
    assert_refused(
        Listing { cells: vec![], ..cube(Shape::Prism) },
        &["no boundary groups", "32 boundary faces"],
    );
    // Two triangles do not close a quadrilateral.
    let mut listing = cube(Shape::Hexahedron);
    listing.solids.splice(..1, cube(Shape::Prism).solids.into_iter().take(2));
    assert_refused(listing, &["no group holds 5 boundary faces"]);
}

#[test]
fn duplicate_nodes_and_unlike_faces_are_refused() {
    let split = |order: usize, place: Point, offset: f64| {
        let mut listing = block_listing(2, Shape::Hexahedron, order, false, |at| at);
        let tag = listing.nodes.iter().find(|node| Point::from(node.1) == place).unwrap().0;
        listing.nodes.push((9000, (place + Point::x() * offset).into()));
        let ListedCell { nodes, .. } = &mut listing.solids[0];
        nodes.iter_mut().filter(|node| **node == tag).for_each(|node| *node = 9000);
        listing
    };
    assert_refused(
        split(1, Point::repeat(0.5), 1e-10),
        &["at (0.5, 0.5, 0.5)", "duplicate nodes", "volumes"],
    );
    assert_refused(split(2, Point::new(0.5, 0.25, 0.25), 0.02), &["shared face"]);
}
