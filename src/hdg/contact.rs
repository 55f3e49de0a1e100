//! The points where the boundary's rules hold, for asking an adjoint what other data there would change.

use super::space::SidePoint;
use super::system::System;
use super::unknowns::Unknowns;
use crate::element::Point;
use crate::physics::law::State;
use crate::scalar::Dual;

/// A quadrature point of a boundary face. Every rank has them all.
pub struct Contact {
    pub face: usize,
    pub group: usize,
    pub cell: usize,
    /// Reference coordinates in that cell, and on the face.
    pub at: Point,
    pub place: Point,
    pub position: Point,
    /// The outward unit normal.
    pub normal: Point,
    /// The quadrature weight, times the radius for axisymmetric flow.
    pub weight: f64,
    /// The cell's own state here.
    pub inside: State,
    pub trace: State,
    /// Its weight in the face's equations.
    pub share: f64,
    /// Its number on its face.
    index: usize,
}

impl System<'_> {
    /// Those of all faces that have a rule, face by face.
    pub fn contacts(&self, unknowns: &Unknowns) -> Vec<Contact> {
        let (mesh, mut contacts) = (self.space.mesh, Vec::new());
        for (face, group) in mesh.boundary_faces().filter(|&(face, _)| !self.rules[face].is_empty()) {
            let side = mesh.faces[face].left;
            let (cell, tables, points) =
                (side.cell, self.space.tables(side.cell), self.space.points_of(side));
            let (table, total) =
                (&tables.sides[side.index], points.iter().map(|point| point.weight).sum::<f64>());
            let (inside, traces) = (
                self.space.values(&unknowns.cells, cell),
                self.point_states(cell, &unknowns.around(mesh, cell)).1,
            );
            for (index, &SidePoint { position, normal, weight }) in points.iter().enumerate() {
                contacts.push(Contact {
                    face,
                    group,
                    cell,
                    at: mesh.cells[cell].shape.side_point(side.index, table.points[index].0),
                    place: table.points[index].0,
                    position,
                    normal,
                    weight,
                    inside: inside[tables.points.len() + table.range.start + index],
                    trace: traces[table.range.start + index],
                    index,
                    share: weight / total,
                });
            }
        }
        contacts
    }

    /// How far the rule at a point would be from holding, if the trace changed by this much.
    pub fn defect(&self, contact: &Contact, change: &State) -> State {
        let moved = std::array::from_fn(|a| Dual::new(contact.trace[a], change[a]));
        (self.rules[contact.face][contact.index].residual)(&moved, &[Dual::from(0.0); _]).map(|part| part.eps)
    }

    /// Adds some values at a point, times a factor and each of the face's modes there, to the face's rows.
    pub fn add_moments(&self, contact: &Contact, factor: f64, values: &State, sum: &mut Unknowns) {
        let (basis, modes, block) =
            (self.space.trace_values(self.space.mesh.faces[contact.face].left), sum.trace_modes, sum.block());
        for (row, entry) in sum.traces[contact.face * block..][..block].iter_mut().enumerate() {
            *entry += factor * basis[(contact.index, row % modes)] * values[row / modes];
        }
    }

    /// What a defect of the rule at a point does to the adjoint's goal, but for its sign.
    pub fn effect(&self, contact: &Contact, defect: &State, adjoint: &Unknowns) -> f64 {
        let (basis, modes) =
            (self.space.trace_values(self.space.mesh.faces[contact.face].left), adjoint.trace_modes);
        let rows = adjoint.traces[contact.face * adjoint.block()..][..adjoint.block()].iter().enumerate();
        contact.share
            * rows
                .map(|(row, weight)| weight * basis[(contact.index, row % modes)] * defect[row / modes])
                .sum::<f64>()
    }
}
