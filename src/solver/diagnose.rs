//! Finds converged flows that break what their boundary conditions assume.

use super::Problem;
use crate::Error;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::law::Law;
use crate::physics::{Condition, Flow};

/// A pressure this many times the freestream's, just inside a supersonic inflow, is a shock.
const SHOCKED_PRESSURE: f64 = 1.25;

/// The error for the worst face whose condition does not hold, if there is one.
pub fn broken_boundary(system: &System, problem: &Problem, unknowns: &Unknowns) -> Option<Error> {
    let (Law::Euler(gas, _), space) = (system.law, &system.space) else { return None };
    // The mean pressure and Mach number just inside a face.
    let inside = |face: usize| {
        let side = space.mesh.faces[face].left;
        let (count, states) = (space.points_of(side).len(), space.values(&unknowns.cells, side.cell));
        let on_face = &states[space.cells[side.cell].points.len() + side.edge * count..][..count];
        on_face.iter().fold((0.0, 0.0), |sum, state| match system.law.flow(state) {
            Flow::Euler { pressure, mach, .. } => {
                (sum.0 + pressure / count as f64, sum.1 + mach / count as f64)
            }
            Flow::Burgers { .. } => sum,
        })
    };
    let worst = |condition: Condition, excess: &dyn Fn((f64, f64)) -> f64| {
        let faces = space.mesh.boundary_faces().filter(|&(_, group)| problem.conditions[group] == condition);
        let (face, group, _) = faces
            .map(|(face, group)| (face, group, excess(inside(face))))
            .filter(|face| face.2 > 0.0)
            .max_by(|a, b| a.2.total_cmp(&b.2))?;
        let points = space.points_of(space.mesh.faces[face].left);
        let at = points[points.len() / 2].position;
        Some((
            format!("boundary {:?} at ({:.4}, {:.4})", space.mesh.groups[group].name, at.x, at.y),
            inside(face).1,
        ))
    };
    if let Some((place, _)) = worst(Condition::SupersonicInflow, &|(pressure, _)| {
        pressure - SHOCKED_PRESSURE * gas.freestream().pressure
    }) {
        let fix = "move that boundary away until the bow shock fits inside it; where a shock should leave the domain, use farfield";
        return Some(Error::new("a shock reaches the supersonic inflow", fix).at(place));
    }
    let (place, mach) = worst(Condition::SupersonicOutflow, &|(_, mach)| 1.0 - mach)?;
    let fix =
        "extend the domain until the flow leaves faster than sound, or use pressure-outlet or farfield there";
    Some(
        Error::new(format!("the flow is subsonic (Mach {mach:.2}) at the supersonic outflow"), fix).at(place),
    )
}
