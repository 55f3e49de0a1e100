//! What a supersonic inflow does to a shock that touches it: it turns gas back, by the viscous flux through it.
//!
//! If only the shock's viscous tail reaches the inflow, that leak vanishes as the shock thins. If the true shock stands
//! beyond the inflow, the leak stays.

use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::boundaries::supersonic::INFLOW;
use crate::physics::boundary::Role;
use crate::problem::Problem;
use crate::viscosity::sensor::RINGS;
use std::collections::HashSet;

/// A shock touches a face that turns back this share of the freestream's mass flux.
const TOUCHING: f64 = 0.12;

#[derive(Clone, Copy, Debug)]
pub struct Leak {
    pub face: usize,
    pub group: usize,
    /// Of the freestream's mass flux.
    pub share: f64,
}

/// Those of all faces of supersonic inflows, in the faces' order.
pub fn leaks(system: &System, problem: &Problem, unknowns: &Unknowns) -> Vec<Leak> {
    let faces = system.space.mesh.boundary_faces();
    let faces: Vec<_> = faces.filter(|&(_, group)| problem.conditions[group].is(&INFLOW)).collect();
    let share = |&(face, _): &(usize, usize)| {
        let points = system.boundary_points(unknowns, face);
        points.iter().map(|point| point.excess[0].abs()).sum::<f64>() / points.len() as f64
    };
    let shares = system.space.each_on_boundary(&faces, |own| own.0, share);
    faces.iter().zip(shares).map(|(&(face, group), share)| Leak { face, group, share }).collect()
}

/// The largest leak where a shock touches the inflow, unless it starts there: at a wall's tip, or at another stream.
pub fn touching_shock(system: &System, problem: &Problem, unknowns: &Unknowns) -> Option<Leak> {
    let (mesh, conditions) = (system.space.mesh, &problem.conditions);
    let vertices = |faces: Vec<usize>| -> HashSet<usize> {
        faces.into_iter().flat_map(|face| mesh.faces[face].vertices).collect()
    };
    let junctions =
        vertices(mesh.faces_where(|group| {
            !conditions[group].is(&INFLOW) && conditions[group].kind.role != Role::Mirror
        }));
    let mut tips = vertices(mesh.faces_where(|group| conditions[group].is_wall()));
    let is_at = |places: &HashSet<usize>, leak: &Leak| {
        mesh.faces[leak.face].vertices.iter().any(|vertex| places.contains(vertex))
    };
    let mut rest = leaks(system, problem, unknowns);
    rest.retain(|leak| leak.share > TOUCHING || mesh.is_wall_layer(mesh.faces[leak.face].left.cell));
    // A tip's shock may be wider than many faces, and start above a boundary layer.
    while let Some(index) = rest.iter().position(|leak| is_at(&tips, leak)) {
        tips.extend(mesh.faces[rest.swap_remove(index).face].vertices);
    }
    rest.into_iter()
        .filter(|leak| leak.share > TOUCHING && !is_at(&junctions, leak))
        .max_by(|a, b| a.share.total_cmp(&b.share))
}

impl Leak {
    /// Whether the inflow cuts the shock's steep part, and not its tail. In a shock that compresses the gas r times,
    /// the viscous flux of mass peaks at about (r − 1)²/4r. This asks for half of that.
    pub fn holds_the_shock(&self, system: &System, unknowns: &Unknowns) -> bool {
        let mesh = system.space.mesh;
        let densities = (0..mesh.cells.len()).map(|cell| unknowns.cells.mean(cell)[0]).collect();
        let ratio = mesh.nearby_max(densities, RINGS)[mesh.faces[self.face].left.cell];
        self.share > (ratio - 1.0).powi(2) / (8.0 * ratio)
    }
}
