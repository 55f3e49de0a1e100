//! Solid meshes, and what their tests share.

mod curving;
mod faults;
mod files;
mod periodic;
mod stacks;

use super::area as volume;
use super::gmsh::saved;
use crate::element::{Point, Shape, lagrange};
use crate::mesh::fixtures::{shuffled_block, warped};
use crate::mesh::locate::Locator;
use crate::mesh::{Beyond, Loaded, Mesh, ReadOptions, from_bytes, jacobian};

/// The cells are valid, and leave no gaps.
#[track_caller]
fn assert_sound(mesh: &Mesh) {
    assert!(mesh.is_consistent());
    assert!(mesh.cells.iter().all(|cell| jacobian::Range::of(cell).least > 0.0));
    for (index, face) in mesh.faces.iter().enumerate() {
        let Beyond::Cell(right) = face.right else { continue };
        let at = Point::new(0.2, 0.35, 0.0);
        let near = mesh.face_point(index, mesh.orientation(right).place(face.shape(), at)).0;
        let gap = (mesh.cells[right.cell].on_side(right.index, at).0 - near).norm();
        assert!(gap < 1e-9, "a gap of {gap:e} at {near:?}");
    }
}

/// Points all over a group's faces.
fn points_on(mesh: &Mesh, name: &str) -> Vec<Point> {
    let faces = mesh.faces_where(|group| mesh.groups[group].name == name);
    assert!(!faces.is_empty(), "{name}");
    let places =
        |face: usize| lagrange::nodes(mesh.faces[face].shape(), 4).into_iter().map(move |at| (face, at));
    faces.into_iter().flat_map(places).map(|(face, at)| mesh.face_point(face, at).0).collect()
}

/// The box from −2 to 2 around Volume 1 of a script, with faces of some size on that. Its groups are "far" and
/// "wall". It is curved as read from MSH, which has elementary tags, and from SU2, which has none.
fn around(body: &str, size: f64) -> [Loaded; 2] {
    let script = format!(
        r#"SetFactory("OpenCASCADE"); {body} Box(9) = {{-2, -2, -2, 4, 4, 4}};
        BooleanDifference(10) = {{ Volume{{9}}; Delete; }}{{ Volume{{1}}; Delete; }};
        wall[] = Surface In BoundingBox{{-1.9, -1.9, -1.9, 1.9, 1.9, 1.9}}; far[] = Surface{{:}}; far[] -= wall[];
        Physical Surface("far") = far[]; Physical Surface("wall") = wall[]; Physical Volume("gas") = {{10}};
        MeshSize{{Point{{:}}}} = 2; MeshSize{{PointsOf{{Surface{{wall[]}};}}}} = {size};
        Field[1] = MathEval; Field[1].F = "{size} + 2 * Max(0, Sqrt(x * x + y * y + z * z) - 1.3)"; Background Field = 1;
        Mesh 3;"#
    );
    let files = saved(&script, &[String::new(), "// SU2".into()]);
    [0, 1].map(|index| {
        let loaded =
            from_bytes(&files[index], "test.msh".as_ref(), ReadOptions { curve_walls: true }).unwrap();
        assert_sound(&loaded.mesh);
        loaded
    })
}

/// The default algorithm leaves a long edge at a pole.
const SPHERE: &str = "Sphere(1) = {0, 0, 0, 1}; Mesh.Algorithm = 1;";

#[test]
fn points_are_found_in_curved_solids() {
    let mut random = fastrand::Rng::with_seed(4);
    for mesh in Shape::SOLID.map(|shape| shuffled_block(2, shape, 3, warped)) {
        assert_sound(&mesh);
        let (locator, mut hint) = (Locator::new(&mesh), None);
        let inside = (0..100).map(|_| warped(Point::from_fn(|_, _| 0.01 + 0.98 * random.f64())));
        for point in inside.chain(mesh.vertices.iter().copied()) {
            hint = locator.find(point, hint);
            let found = hint.unwrap_or_else(|| panic!("{:?}: {point:?}", mesh.cells[0].shape));
            assert!((mesh.cells[found.cell].map(found.at).0 - point).norm() < 1e-7);
        }
        assert!(locator.find(Point::new(0.5, 0.5, -0.01), hint).is_none());
        assert!((volume(&mesh) - volume(&shuffled_block(2, Shape::Hexahedron, 5, warped))).abs() < 1e-3);
    }
}
