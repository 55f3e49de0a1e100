//! Which meshes count as being of the same domain.

use super::gmsh::saved;
use super::load;
use crate::mesh::{Mesh, curving};

/// A channel over an elliptic bump, with `count` nodes on each curve.
fn channel(count: usize, options: &str) -> Mesh {
    let script = format!(
        r#"Point(1) = {{0, 0, 0}}; Point(2) = {{-1, 0, 0}}; Point(3) = {{0, 0.5, 0}}; Point(4) = {{1, 0, 0}};
        Point(5) = {{3, 0, 0}}; Point(6) = {{3, 3, 0}}; Point(7) = {{-1, 3, 0}}; Point(8) = {{-3, 0, 0}};
        Ellipse(1) = {{2, 1, 2, 3}}; Ellipse(2) = {{3, 1, 4, 4}}; Line(3) = {{4, 5}}; Line(4) = {{5, 6}};
        Line(5) = {{6, 7}}; Line(6) = {{7, 8}}; Line(7) = {{8, 2}}; Curve Loop(1) = {{1:7}}; holes[] = {{}};
        far[] = {{3:7}}; Transfinite Curve{{1:7}} = {count}; Mesh.ElementOrder = 4; {options}
        Plane Surface(1) = {{1, holes[]}}; Physical Curve("wall") = {{1, 2}}; Physical Curve("far") = {{far[]}};
        Physical Surface(1) = {{1}};"#
    );
    load(&saved(&script, &["Mesh 2;".into()])[0]).unwrap().mesh
}

#[test]
fn any_order_and_spacing_covers_the_same_geometry() {
    let orders = [1, 2, 4].map(|order| format!("Mesh.ElementOrder = {order};"));
    let mut meshes: Vec<Mesh> =
        orders.iter().flat_map(|order| [3, 12].map(|count| channel(count, order))).collect();
    meshes.push(channel(6, &orders[0]));
    curving::curve_loops(&mut meshes[6], &Default::default());
    for (index, (mesh, first)) in meshes.iter().flat_map(|a| meshes.iter().map(move |b| (a, b))).enumerate() {
        assert_eq!(mesh.departure_from(first), None, "pair {index}");
    }
}

#[test]
fn a_scaled_faceted_or_holed_mesh_does_not() {
    let first = channel(6, "");
    let hole = "Point(11) = {1, 2, 0}; Point(12) = {1.1, 2, 0}; Point(13) = {1, 2.1, 0}; Line(11) = {11, 12};
        Line(12) = {12, 13}; Line(13) = {13, 11}; Curve Loop(2) = {11:13}; holes[] = {2}; far[] += {11:13};";
    for (options, cause) in [
        ("Mesh.ScalingFactor = 0.5;", "leaves"),
        ("Mesh.ScalingFactor = 1.01;", "its boundary"),
        ("Mesh.SecondOrderLinear = 1;", "\"wall\" is faceted"),
        (hole, "\"far\" leaves"),
    ] {
        let departure = channel(12, options).departure_from(&first);
        assert!(departure.as_ref().is_some_and(|text| text.contains(cause)), "{options}: {departure:?}");
    }
    assert!(first.departure_from(&channel(6, hole)).unwrap().contains("misses"));
}
