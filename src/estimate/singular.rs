//! Sharp edges, where errors fall slowly. In subsonic flow such an edge sets an airfoil's lift, and in supersonic flow
//! it starts a shock or a fan.

use crate::element::Shape;
use crate::hdg::field::Field;
use crate::mesh::Mesh;
use crate::mesh::corners::CORNER;
use crate::mesh::skin::{Edges, SHARP};
use crate::physics::Law;
use crate::problem::Problem;
use std::f64::consts::PI;

/// For each cell, the power of h with which its error falls at worst. Around an angle α the potential grows
/// as r^(π/α), and elsewhere nothing is slower than a shock.
pub fn slowest_rates(mesh: &Mesh, law: &(dyn Law + 'static), field: &Field) -> Vec<f64> {
    let mut at_vertices = vec![1.0; mesh.vertices.len()];
    let is_subsonic = |face: usize| {
        law.gas_state(&field.mean(mesh.faces[face].left.cell)).is_some_and(|gas| gas.mach < 1.0)
    };
    for faces in mesh.boundary_loops() {
        for (&face, &next) in faces.iter().zip(faces.iter().cycle().skip(1)) {
            let turn = mesh.turn(face, next);
            if turn < -CORNER && is_subsonic(face) && is_subsonic(next) {
                at_vertices[mesh.faces[face].vertices[1]] = PI / (PI - turn);
            }
        }
    }
    for (ends, faces) in
        (mesh.dimension() == 3).then(|| Edges::of_boundary(mesh).faces_at).into_iter().flatten()
    {
        let fold = faces
            .first_chunk()
            .filter(|pair| pair.iter().all(|&face| is_subsonic(face)))
            .map(|&pair| mesh.fold(pair, ends));
        for vertex in ends.into_iter().filter(|_| fold > Some(SHARP)) {
            at_vertices[vertex] = f64::min(at_vertices[vertex], PI / (PI + fold.unwrap_or(0.0)));
        }
    }
    mesh.cells
        .iter()
        .map(|cell| cell.vertices.iter().map(|&vertex| at_vertices[vertex]).fold(1.0, f64::min))
        .collect()
}

/// Whether waves start at a point of a 2D boundary: where supersonic flow meets a wall's corner or end, or a jet's lip.
pub fn has_tip(mesh: &Mesh, problem: &Problem, law: &(dyn Law + 'static), field: &Field) -> bool {
    let group = |face: usize| mesh.faces[face].group();
    let is_wall = |face: usize| group(face).is_some_and(|group| problem.conditions[group].is_wall());
    let gas = |face: usize| law.gas_state(&field.mean(mesh.faces[face].left.cell));
    let is_exit = |face: usize| {
        let normal = mesh.face_point(face, Shape::Line.centre()).1;
        !is_wall(face) && gas(face).is_some_and(|gas| gas.velocity.dot(&normal) > 0.5 * gas.velocity.norm())
    };
    let is_tip = |pair: [usize; 2]| {
        let is_corner = mesh.turn(pair[0], pair[1]).abs() > CORNER;
        let is_lip = !is_corner && group(pair[0]) != group(pair[1]);
        (is_lip || is_corner && pair.into_iter().any(is_wall))
            && pair.into_iter().any(|face| gas(face).is_some_and(|gas| gas.mach > 1.0))
            && !pair.into_iter().any(is_exit)
    };
    let loops = mesh.boundary_loops();
    loops.iter().any(|faces| faces.iter().zip(faces.iter().cycle().skip(1)).any(|(&a, &b)| is_tip([a, b])))
}
