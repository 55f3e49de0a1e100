//! A mesh far from the origin is read as one at it.

use crate::element::{Point, Shape, planar};
use crate::mesh::locate::Locator;
use crate::mesh::{curving, fixtures};

const FAR: Point = Point::new(1e6, -2e6, 0.0);

#[test]
fn points_are_found_in_thin_cells_and_on_their_boundary() {
    let map = |at: Point| FAR + planar(at.x, 0.3 * at.x + 1e-5 * at.y);
    let mesh = fixtures::rectangle(4, 4, Shape::Quadrilateral, 3, map);
    let locator = Locator::new(&mesh);
    for (i, j) in (0..=21).flat_map(|i| (0..=12).map(move |j| (i, j))) {
        let point = map(planar(f64::from(i) / 21.0, f64::from(j) / 12.0));
        let found = locator.find(point, None).unwrap_or_else(|| panic!("{i} {j}"));
        assert!((mesh.cells[found.cell].map(found.at).0 - point).norm() < 1e-8);
    }
}

#[test]
fn straight_sides_and_solids_stay_straight() {
    let slanted = |at: Point| FAR + planar(at.x + 0.3 * at.y, at.y + 0.2 * at.x) * 1e-4;
    let mut mesh = fixtures::rectangle(20, 20, Shape::Triangle, 1, slanted);
    assert_eq!(curving::curve_loops(&mut mesh, &Default::default()), [""; 0]);
    let block = fixtures::block(2, Shape::Tetrahedron, 3, |at| FAR + fixtures::askew() * at);
    assert!(block.cells.iter().all(|cell| cell.is_straight()));
}

#[test]
fn only_a_far_mesh_has_an_origin_of_its_own() {
    let origin = |shift: Point| fixtures::rectangle(1, 1, Shape::Triangle, 1, |at| at + shift).origin();
    assert_eq!(
        [planar(50.0, -50.0), FAR, planar(1e6 + 2.0, 3.0)].map(origin),
        [Point::zeros(), FAR, planar(1e6, 0.0)]
    );
}
