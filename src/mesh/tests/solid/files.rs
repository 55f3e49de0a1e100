//! Solids as the real Gmsh writes them.

use super::{assert_sound, volume};
use crate::element::{Shape, lagrange};
use crate::mesh::tests::gmsh::{STRAIGHT, every_format, saved};
use crate::mesh::tests::{groups, load};
use crate::mesh::{Mesh, blend, is_complete};

/// Over the trapezoid, two layers of prisms and hexahedra, and then tetrahedra and pyramids. Its volume is 5.
fn mixed() -> String {
    format!(
        r#"{STRAIGHT} e[] = Extrude {{0, 0, 1}} {{ Surface{{1, 2}}; Layers{{2}}; Recombine; }};
        Extrude {{0, 0, 1}} {{ Surface{{e[0], e[6]}}; }} MeshSize{{Point{{:}}}} = 2;
        far[] = Abs(CombinedBoundary{{Volume{{:}};}}); far[] -= {{1, 2}};
        Physical Surface("wall") = {{1, 2}}; Physical Surface("far") = far[]; Physical Volume("gas") = Volume{{:}};"#
    )
}

#[track_caller]
fn assert_is_mixed(mesh: &Mesh) {
    assert_sound(mesh);
    assert!(Shape::SOLID.iter().all(|&shape| mesh.cells.iter().any(|cell| cell.shape == shape)));
    assert!((volume(mesh) - 5.0).abs() < 1e-7 && groups(mesh).ends_with(" wall:12"), "{}", groups(mesh));
}

#[test]
fn every_format_gives_the_same_solids() {
    let formats = [every_format(), vec!["// SU2".into()]].concat();
    let meshes = saved(&format!("{} Mesh 3;", mixed()), &formats).into_iter().map(|file| {
        assert!(is_complete(&file) && !is_complete(&file[..file.len() * 9 / 10]));
        let loaded = load(file).unwrap();
        assert_is_mixed(&loaded.mesh);
        (loaded.mesh.cells.len(), groups(&loaded.mesh), loaded.notes)
    });
    let meshes: Vec<_> = meshes.collect();
    assert!(meshes.iter().all(|mesh| (mesh.0, &mesh.1) == (meshes[0].0, &meshes[0].1)), "{meshes:?}");
    assert!(meshes.iter().all(|mesh| mesh.2.is_empty()), "{meshes:?}");
}

/// A node that is read into another's place is off by a step of the lattice.
#[test]
fn nodes_of_each_order_land_on_their_lattice_points() {
    let kinds = (1..=6).flat_map(|order| [(order, 0, "4.1"), (order, 1, "2.2")]);
    for (order, incomplete, version) in kinds.chain([(3, 0, "2.2"), (3, 1, "4.1")]) {
        let step = format!(
            "Mesh 3; Mesh.SecondOrderIncomplete = {incomplete}; SetOrder {order}; Mesh.MshFileVersion = {version};"
        );
        let listing = crate::mesh::formats::parse(&saved(&mixed(), std::slice::from_ref(&step))[0]).unwrap();
        let mesh = crate::mesh::build::mesh(listing).unwrap_or_else(|error| panic!("{step} {error}")).mesh;
        assert!(Shape::SOLID.iter().all(|&shape| mesh.cells.iter().any(|cell| cell.shape == shape)));
        for cell in &mesh.cells {
            assert_eq!(cell.order, order);
            let corners: Vec<_> = cell.vertices.iter().map(|&vertex| mesh.vertices[vertex]).collect();
            for (node, at) in cell.nodes.iter().zip(lagrange::nodes(cell.shape, order)) {
                let error = (node - blend::straight(cell.shape, &corners, at)).norm();
                assert!(error < 1e-6, "{step} {:?} at {at:?}: {error}", cell.shape);
            }
        }
    }
}

#[test]
fn a_curved_ball_has_its_volume_complete_or_not() {
    let ball = r#"SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; MeshSize{:} = 0.6; Mesh 3;"#;
    for (incomplete, within) in [(0, 1e-4), (1, 3e-3)] {
        let step = format!("Mesh.SecondOrderIncomplete = {incomplete}; SetOrder 4;");
        let mesh = load(&saved(ball, &[step])[0]).unwrap().mesh;
        assert_sound(&mesh);
        let error = volume(&mesh) * 0.75 / std::f64::consts::PI - 1.0;
        assert!(error.abs() < within, "{error:e}");
    }
}

#[test]
fn elementary_surfaces_stand_in_for_groups() {
    let script = format!("{STRAIGHT} Extrude {{0, 0, 1}} {{ Surface{{1}}; }} Mesh 3;");
    for file in saved(&script, &every_format()) {
        let loaded = load(file).unwrap();
        assert_eq!((loaded.mesh.dimension(), loaded.mesh.groups.len()), (3, 6));
        assert!((volume(&loaded.mesh) - 1.125).abs() < 1e-9);
        assert!(loaded.notes.iter().any(|note| note.contains("no physical surfaces")), "{:?}", loaded.notes);
    }
}

/// The rows run along x, and then follow y and z. The side x + y + z = 1 bulges, which adds a tenth.
#[test]
fn su2_lists_a_curved_tetrahedron_row_by_row() {
    let points = "0 0 0\n0.5 0 0\n1 0 0\n0 0.5 0\n0.55 0.55 0\n0 1 0\n0 0 0.5\n0.5 0 0.5\n0 0.5 0.5\n0 0 1";
    let sides = "105 0 1 2 3 4 5\n105 0 1 2 6 7 9\n105 0 3 5 6 8 9\n105 2 4 5 7 8 9";
    let file = format!(
        "NDIME= 3\nNELEM= 1\n110 0 1 2 3 4 5 6 7 8 9\nNPOIN= 10\n{points}\n\
         NMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 4\n{sides}\n"
    );
    let mesh = load(file).unwrap().mesh;
    assert!(groups(&mesh) == "wall:4" && (volume(&mesh) - 1.1 / 6.0).abs() < 1e-12, "{}", volume(&mesh));
}
