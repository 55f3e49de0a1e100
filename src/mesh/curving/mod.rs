//! Curves the boundaries of a straight-sided mesh through their nodes.
//!
//! In the plane, each boundary loop is cut at its corners and straight runs, a spline gives the tangents in between,
//! and the cells along it bend to follow. No vertex moves.

mod bend;
pub(super) mod bulges;
mod corners;
mod polygon;
pub(super) mod solid;
mod spline;
mod surface;
mod twins;

use super::{Beyond, Mesh, text};
use bend::Bend;
use polygon::Polygon;
use std::collections::{BTreeMap, BTreeSet};

/// An edge whose end angles differ by more than this, in radians, has too few nodes to tell its curve's shape.
const UNCERTAIN: f64 = 0.15;

/// Curves a plane mesh, and returns notes on what was done.
pub fn curve_loops(mesh: &mut Mesh) -> Vec<String> {
    let mut angles_of = BTreeMap::new();
    let mut order = Vec::new();
    let mut corners = Vec::new();
    for faces in mesh.boundary_loops() {
        let points: Vec<_> = faces.iter().map(|&face| mesh.vertices[mesh.faces[face].vertices[0]]).collect();
        let polygon = Polygon::new(&points);
        let angles = spline::end_angles(&polygon, &corners::breaks(&polygon));
        for (index, &face) in faces.iter().enumerate() {
            let before = polygon.before(index);
            angles_of.insert(face, angles[index]);
            let kink = polygon.turns[index] - angles[before][1] - angles[index][0];
            if kink.abs() > 1f64.to_radians() {
                corners.push(points[index]);
            }
        }
        order.extend(faces);
    }
    let models = twins::equalize(mesh, &mut angles_of);
    order.retain(|face| angles_of[face].iter().any(|angle| angle.abs() > corners::FLAT));
    let skew = |face: &usize| (angles_of[face][0] - angles_of[face][1]).abs();
    let roughest = order.iter().copied().max_by(|a, b| skew(a).total_cmp(&skew(b)));
    let bend = |face: usize| {
        let [start, end] = mesh.faces[face].ends().map(|vertex| mesh.vertices[vertex]);
        (face, Bend::new(end - start, angles_of[&face]))
    };
    let bends: Vec<_> = order.into_iter().map(bend).collect();
    if bends.is_empty() {
        return Vec::new();
    }
    let groups: BTreeSet<usize> = (bends.iter())
        .filter_map(|&(face, _)| match mesh.faces[face].right {
            Beyond::Boundary(group) => Some(group),
            Beyond::Cell(_) => None,
        })
        .collect();
    let kept = match corners.len() {
        0 => "found no corners".to_owned(),
        count => {
            let places = text::listed(corners.into_iter().map(text::position), 6);
            format!("kept {} at {places}", text::counted(count, "corner"))
        }
    };
    let mut notes = vec![format!(
        "curved {} of {} through their nodes and {kept}; `curve_walls: false` turns this off",
        text::counted(bends.len(), "straight edge"),
        text::listed(groups.into_iter().map(|group| text::quoted(&mesh.groups[group].name)), 8),
    )];
    if let Some(face) = roughest.filter(|face| skew(face) > UNCERTAIN) {
        notes.push(format!(
            "the nodes are too far apart to tell the shape near {}, which the error estimate does not cover; \
             refine the mesh there, or mesh it with `Mesh.ElementOrder = 4`",
            text::position(mesh.vertices[mesh.faces[face].vertices[0]])
        ));
    }
    let eased = bend::apply(mesh, &bends, &models);
    if let Some(&face) = eased.first() {
        notes.push(format!(
            "curved {} only in part, to keep the cells valid; the first starts at {}",
            text::counted(eased.len(), "edge"),
            text::position(mesh.vertices[mesh.faces[face].vertices[0]])
        ));
    }
    notes
}
