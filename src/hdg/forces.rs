//! The value and the derivative of a load. The force is the numerical flux of momentum, less p∞n.

use super::boundary::BoundaryPoint;
use super::load::Load;
use super::system::System;
use super::unknowns::Unknowns;
use crate::linear::Assembly;
use crate::physics::law::State;
use crate::ranks;

impl System<'_> {
    pub fn force(&self, load: &Load, unknowns: &Unknowns) -> f64 {
        self.forces(load, unknowns).into_iter().fold(0.0, |sum, force| sum + force)
    }

    /// That on each of the load's faces.
    pub fn forces(&self, load: &Load, unknowns: &Unknowns) -> Vec<f64> {
        self.space.each_on_boundary(&load.faces, |&face| face, |&face| self.force_on(face, load, unknowns))
    }

    /// Zero for a law without momentum.
    fn force_on(&self, face: usize, load: &Load, unknowns: &Unknowns) -> f64 {
        let Some(euler) = self.law.gas_flow() else { return 0.0 };
        self.boundary_points(unknowns, face).into_iter().fold(0.0, |sum, point| {
            let flux = self.outflux(&point);
            let force = euler.momentum(&flux) - point.normal * euler.freestream.datum;
            sum + point.weight * force.dot(&load.direction(point.position))
        })
    }

    /// ∂force/∂(u, û)
    pub fn force_gradient(&self, load: &Load, unknowns: &Unknowns) -> Unknowns {
        let Some(euler) = self.law.gas_flow() else {
            return Unknowns::zeros(self.space.mesh, self.space.degree, self.law.components());
        };
        self.flux_gradient(&load.faces, unknowns, |point| {
            let direction = load.direction(point.position);
            [euler.compose(0.0, |axis| direction[axis], 0.0), [0.0; _]]
        })
    }

    /// The derivative of ∮ g over some faces, given at each point that of g by the flux out, and by the trace beside that.
    pub fn flux_gradient(
        &self,
        faces: &[usize],
        unknowns: &Unknowns,
        slopes: impl Fn(&BoundaryPoint) -> [State; 2],
    ) -> Unknowns {
        let (mesh, modes) = (self.space.mesh, unknowns.trace_modes);
        let mut gradient = Unknowns::zeros(mesh, self.space.degree, self.law.components());
        for &face in faces.iter().filter(|&&face| self.space.owns_face(face)) {
            let (side, block) = (mesh.faces[face].left, unknowns.block());
            let basis = self.space.trace_values(side);
            let mut by_moment = vec![0.0; mesh.cells[side.cell].faces.len() * block];
            for (q, point) in self.boundary_points(unknowns, face).iter().enumerate() {
                let ([by_flux, by_trace], jacobian) =
                    (slopes(point), self.law.flux_jacobian(&point.trace, point.normal));
                for index in 0..block {
                    let (a, test) = (index / modes, point.weight * basis[(q, index % modes)]);
                    let through_flux: f64 =
                        by_flux.iter().zip(jacobian[a]).map(|(slope, entry)| slope * entry).sum();
                    gradient.traces[face * block + index] += test * (through_flux + by_trace[a]);
                    by_moment[side.index * block + index] -= test * point.per_moment * by_flux[a];
                }
            }
            self.add_moment_gradients(side.cell, unknowns, &by_moment, &mut gradient);
        }
        self.finish_gradient(gradient)
    }

    /// Adds up the ranks' parts of a gradient, and those of periodic faces.
    pub(super) fn finish_gradient(&self, mut gradient: Unknowns) -> Unknowns {
        ranks::sum(&mut gradient.cells.values);
        ranks::sum(&mut gradient.traces);
        self.periodicity.fold(&mut gradient.traces);
        gradient
    }

    /// Adds the derivatives of a cell's moments of −w, with these weights.
    pub(super) fn add_moment_gradients(
        &self,
        cell: usize,
        unknowns: &Unknowns,
        weights: &[f64],
        gradient: &mut Unknowns,
    ) {
        let (pivots, border, block) = (unknowns.cells.cell(cell).len(), weights.len(), unknowns.block());
        let mut storage = vec![0.0; (pivots + border).pow(2)];
        let (left, rest) = storage.split_at_mut((pivots + border) * pivots);
        let (top, corner) = rest.split_at_mut(pivots * border);
        let mut matrix = Assembly { left, top, corner, pivots, border };
        self.flux_jacobian(cell, unknowns, f64::INFINITY, &mut matrix);
        for column in 0..pivots + border {
            let sum: f64 =
                matrix.column(column).1.iter().zip(weights).map(|(entry, weight)| entry * weight).sum();
            match column.checked_sub(pivots) {
                None => gradient.cells.cell_mut(cell)[column] += sum,
                Some(at) => {
                    gradient.traces[self.space.mesh.cells[cell].faces[at / block] * block + at % block] += sum
                }
            }
        }
    }
}
