//! Sharp edges in subsonic flow, which the whole flow feels: such an edge sets an airfoil's lift.

use crate::hdg::field::Field;
use crate::mesh::Mesh;
use crate::mesh::corners::CORNER;
use crate::mesh::skin::{Edges, SHARP};
use crate::physics::Law;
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
