//! Curves the boundaries of a straight-sided mesh through their nodes, or onto the true ones.
//!
//! In the plane, each boundary loop is cut at its corners and straight runs, a spline gives the tangents in between,
//! and the cells along it bend to follow. No vertex moves.

mod bend;
pub(super) mod bulges;
mod corners;
mod drawn;
mod polygon;
pub(super) mod solid;
mod spline;
mod surface;
pub mod through_points;
mod twins;

pub use drawn::has_sampled_curve;

use super::skin::Skin;
use super::{Beyond, Mesh, text};
use crate::element::Point;
use bend::Bend;
use drawn::Drawn;
use polygon::Polygon;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Curves a plane mesh and gives it a rival shape. `curves` has the elementary curve of each face that the file gives
/// one. Returns notes on what was done.
pub fn curve_loops(mesh: &mut Mesh, curves: &HashMap<usize, i64>) -> Vec<String> {
    let mut angles_of = BTreeMap::new();
    let (mut order, mut corners, mut rival) = (Vec::new(), Vec::new(), Vec::new());
    for faces in mesh.boundary_loops() {
        let polygon = Polygon::of_loop(mesh, &faces);
        let mut breaks = corners::breaks(&polygon);
        let drawn = drawn::drawn(&faces, curves, &breaks);
        for edge in (0..faces.len()).filter(|&edge| drawn[edge] == Drawn::Flat) {
            (breaks[edge], breaks[polygon.after(edge)]) = (true, true);
        }
        let sure = drawn::sure_breaks(&faces, curves, &polygon, &breaks);
        // Gmsh's curves are smooth, so only a file without them is more likely to mean those corners.
        let has_curves = faces.iter().all(|face| curves.get(face).is_some_and(|&curve| curve != 0));
        let [likely, other] = if has_curves { [&sure, &breaks] } else { [&breaks, &sure] };
        let angles = spline::end_angles(&polygon, likely);
        let rough = spline::by_circles(&polygon, other, &spline::end_angles(&polygon, other));
        for (index, &face) in faces.iter().enumerate() {
            let (before, [start, end]) =
                (polygon.before(index), mesh.faces[face].ends().map(|at| mesh.vertices[at]));
            let other = if drawn[index] == Drawn::Doubtful { [0.0; 2] } else { rough[index] };
            rival.push(Bend::new(end - start, other).patch(start, end));
            angles_of.insert(face, angles[index]);
            let kink = polygon.turns[index] - angles[before][1] - angles[index][0];
            if kink.abs() > 1f64.to_radians() {
                corners.push(start);
            }
        }
        order.extend(faces);
    }
    let models = twins::equalize(mesh, &mut angles_of);
    order.retain(|face| angles_of[face].iter().any(|angle| angle.abs() > corners::FLAT));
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
    mesh.rival = rival.into();
    notes.extend(apply(mesh, &bends, &models));
    notes
}

/// Curves a plane mesh onto the boundary that its script draws.
pub fn onto_loops(mesh: &mut Mesh) -> Option<String> {
    let skin = Skin::of_geometry(mesh);
    let bend = |(face, group): (usize, usize)| {
        let bend = Bend::from_offsets(|t| {
            let (point, normal) = mesh.face_point(face, Point::x() * t);
            skin.project(point, group, normal).map_or(Point::zeros(), |foot| foot.position - point)
        });
        bend.is_over(corners::FLAT * mesh.chord(face) / 4.0).then_some((face, bend))
    };
    let bends: Vec<_> = mesh.boundary_faces().filter_map(bend).collect();
    let mut is_bent: BTreeMap<_, _> = mesh.boundary_faces().map(|(face, _)| (face, [0.0; 2])).collect();
    is_bent.extend(bends.iter().map(|&(face, _)| (face, [1.0; 2])));
    let models = twins::equalize(mesh, &mut is_bent);
    apply(mesh, &bends, &models)
}

/// Gives a note on the faces that could only be bent in part.
fn apply(mesh: &mut Mesh, bends: &[(usize, Bend)], models: &BTreeMap<usize, usize>) -> Option<String> {
    let eased = bend::apply(mesh, bends, models);
    Some(format!(
        "curved {} only in part, to keep the cells valid; the first starts at {}",
        text::counted(eased.len(), "edge"),
        text::position(mesh.vertices[mesh.faces[*eased.first()?].vertices[0]])
    ))
}
