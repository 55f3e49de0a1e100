//! The body's area and volume.

use crate::hdg::system::System;
use crate::problem::Problem;
use std::f64::consts::TAU;

pub const NAMES: [&str; 2] = ["area", "volume"];

/// In the plane both are the area that the walls enclose. Else the area is the wetted one. The divergence theorem takes
/// no x, so a body may be open along the stream.
pub fn sizes(system: &System, problem: &Problem) -> [f64; 2] {
    let (space, mut sums) = (&system.space, [0.0; 2]);
    for point in super::walls(system, problem)
        .into_iter()
        .flat_map(|face| space.points_of(space.mesh.faces[face].left))
    {
        sums[0] += point.weight;
        sums[1] -= point.weight * point.position.yz().dot(&point.normal.yz());
    }
    let [wetted, moment] =
        sums.map(|sum| sum * problem.whole_body.as_ref().map_or(1.0, |whole| whole.count()));
    match space.mesh.dimension() {
        2 if space.axisymmetric => [TAU * wetted, 0.5 * TAU * moment],
        2 => [moment; 2],
        _ => [wetted, 0.5 * moment],
    }
}
