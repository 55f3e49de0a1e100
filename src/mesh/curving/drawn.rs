//! What a file's elementary curves say of its straight edges.
//!
//! Gmsh gives a curve that bends more than one edge, so an edge that is a whole curve was drawn straight.

use super::corners::FLAT;
use super::polygon::Polygon;
use crate::mesh::Mesh;
use std::collections::HashMap;

/// A shape may be given by this many points or more. Fewer lines in a row are meant to be flat.
const SAMPLED: usize = 12;
/// A coarse nose turns by more than the first at the nodes beside it, and by less than the second, in radians.
const BENT: f64 = 0.1;
const SHARP_EDGE: f64 = 0.75 * std::f64::consts::PI;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Drawn {
    /// One of a few lines in a row.
    Flat,
    /// Its nodes may be the corners of a polygon, or points of a curve.
    Doubtful,
    /// Part of a curve, or of a line.
    Smooth,
}

/// For each edge of a loop of `faces`. `curves` has the elementary curve of each face that the file gives one.
pub fn drawn(faces: &[usize], curves: &HashMap<usize, i64>, breaks: &[bool]) -> Vec<Drawn> {
    let mut sizes = HashMap::<i64, usize>::new();
    curves.values().for_each(|&curve| *sizes.entry(curve).or_default() += 1);
    let size = |edge: usize| curves.get(&faces[edge]).filter(|&&curve| curve != 0).map(|curve| sizes[curve]);
    let (count, mut drawn) = (faces.len(), vec![Drawn::Smooth; faces.len()]);
    let parts = |edge: usize| {
        breaks[edge] || size(edge).map(|n| n > 1) != size((edge + count - 1) % count).map(|n| n > 1)
    };
    let first = (0..count).find(|&edge| parts(edge)).unwrap_or(0);
    let edges: Vec<usize> = (0..count).map(|step| (first + step) % count).collect();
    for run in edges.chunk_by(|_, &next| !parts(next)) {
        let kind = match (size(run[0]), run.len() < SAMPLED) {
            (Some(1), true) => Drawn::Flat,
            (Some(1), false) | (None, true) => Drawn::Doubtful,
            _ => Drawn::Smooth,
        };
        run.iter().for_each(|&edge| drawn[edge] = kind);
    }
    drawn
}

/// The `breaks`, without the corners that may be a round nose with too few nodes: those that the file does not put
/// between two curves, where the boundary bends the same way on both sides.
pub fn sure_breaks(
    faces: &[usize],
    curves: &HashMap<usize, i64>,
    polygon: &Polygon,
    breaks: &[bool],
) -> Vec<bool> {
    let may_be_round = |vertex: usize| {
        let (before, turn) = (polygon.before(vertex), polygon.turns[vertex]);
        curves.get(&faces[before]) == curves.get(&faces[vertex])
            && turn.abs() < SHARP_EDGE
            && [before, polygon.after(vertex)]
                .iter()
                .all(|&other| polygon.turns[other] * turn.signum() > BENT)
    };
    (0..faces.len()).map(|vertex| breaks[vertex] && !may_be_round(vertex)).collect()
}

/// Whether many short lines in a row stand for a curve, as they do in a script made from an airfoil's table.
pub fn has_sampled_curve(mesh: &Mesh, curves: &HashMap<usize, i64>) -> bool {
    mesh.boundary_loops().iter().any(|faces| {
        let polygon = Polygon::of_loop(mesh, faces);
        let drawn = drawn(faces, curves, &super::corners::breaks(&polygon));
        drawn.into_iter().zip(polygon.turns).any(|(kind, turn)| kind == Drawn::Doubtful && turn.abs() > FLAT)
    })
}
