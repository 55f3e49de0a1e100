//! The trace and the flux on the boundary, and the rows of the boundary's rules.

use super::space::{SidePoint, evaluate};
use super::system::System;
use super::unknowns::Unknowns;
use crate::element::Point;
use crate::linear::Assembly;
use crate::linear::dense::{multiply, view, view_mut};
use crate::mesh::Side;
use crate::physics::boundary::Rule;
use crate::physics::law::{State, differentiate};
use crate::scalar::Dual;
use std::f64::consts::TAU;

/// A quadrature point of a boundary face.
pub struct BoundaryPoint {
    pub position: Point,
    /// The outward unit normal.
    pub normal: Point,
    /// The quadrature weight, times the radius for axisymmetric flow.
    pub weight: f64,
    pub trace: State,
    pub excess: State,
    /// w here is the sum of its moments times the modes, times this.
    pub(super) per_moment: f64,
    /// The weight in the face's equations, which sums to 1 so that those on the axis do not vanish.
    share: f64,
}

impl System<'_> {
    /// ∮ value on each face, all the way round for axisymmetric flow. `value` gets the point and the flux out.
    pub fn integrals(
        &self,
        unknowns: &Unknowns,
        faces: &[usize],
        value: impl Fn(&BoundaryPoint, State) -> f64 + Sync,
    ) -> Vec<f64> {
        let term = |&face: &usize| {
            let points = self.boundary_points(unknowns, face).into_iter();
            points.map(|point| point.weight * value(&point, self.outflux(&point))).sum::<f64>() * self.turn()
        };
        self.space.each_on_boundary(faces, |&face| face, term)
    }

    /// The angle that an axisymmetric flow fills; else 1.
    pub fn turn(&self) -> f64 {
        if self.space.axisymmetric { TAU } else { 1.0 }
    }

    pub fn boundary_points(&self, unknowns: &Unknowns, face: usize) -> Vec<BoundaryPoint> {
        let side = self.space.mesh.faces[face].left;
        let local = unknowns.around(self.space.mesh, side.cell);
        let (states, traces) = self.point_states(side.cell, &local);
        self.points_from(side, &traces, &self.excess_terms(side.cell, &local, &states))
    }

    /// The numerical flux F(û)·n + w. It balances the flow exactly, and converges at about twice the order.
    pub fn outflux(&self, point: &BoundaryPoint) -> State {
        let flux = self.law.flux(&point.trace, point.normal);
        std::array::from_fn(|a| flux[a] + point.excess[a])
    }

    fn points_from(&self, side: Side, traces: &[State], excess_terms: &[f64]) -> Vec<BoundaryPoint> {
        let (tables, modes, points) =
            (self.space.tables(side.cell), self.space.trace_modes(), self.space.points_of(side));
        let moments = view(excess_terms, tables.all_modes, self.law.components())
            .subrows(tables.modes + side.index * modes, modes);
        let total: f64 = points.iter().map(|point| point.weight).sum();
        let point = |(index, sum): (usize, State)| {
            let in_cell = tables.sides[side.index].range.start + index;
            let per_moment = tables.sides[side.index].points[index].1 / points[index].weight;
            let excess = sum.map(|sum| -sum * per_moment);
            let SidePoint { position, normal, weight } = points[index];
            BoundaryPoint {
                position,
                normal,
                weight,
                trace: traces[in_cell],
                excess,
                per_moment,
                share: weight / total,
            }
        };
        evaluate(self.space.trace_values(side).as_ref(), moments).into_iter().enumerate().map(point).collect()
    }

    /// Replaces the moments of −w on a boundary face by those of its rule.
    pub(super) fn close_boundary(&self, face: usize, traces: &[State], residual: &mut [f64]) {
        let side = self.space.mesh.faces[face].left;
        let (tables, modes) = (self.space.tables(side.cell), self.space.trace_modes());
        let (points, basis) = (self.points_from(side, traces, residual), self.space.trace_values(side));
        let at_point = |(point, rule): (&BoundaryPoint, &Rule)| {
            (rule.residual)(&fixed(&point.trace), &fixed(&point.excess)).map(|part| part.re)
        };
        let at_points: Vec<State> = points.iter().zip(&self.rules[face]).map(at_point).collect();
        for (a, column) in residual.chunks_mut(tables.all_modes).enumerate() {
            for (mode, row) in column[tables.modes + side.index * modes..][..modes].iter_mut().enumerate() {
                *row = (0..points.len()).map(|q| points[q].share * basis[(q, mode)] * at_points[q][a]).sum();
            }
        }
    }

    /// Turns the rows of −w on a boundary face into those of its rule, by the chain rule.
    pub(super) fn boundary_rows(&self, face: usize, unknowns: &Unknowns, matrix: &mut Assembly) {
        let side = self.space.mesh.faces[face].left;
        let (components, block) = (self.law.components(), unknowns.block());
        let (basis, modes) = (self.space.trace_values(side), self.space.trace_modes());
        let (mut by_moments, mut by_trace) = (vec![0.0; block * block], vec![0.0; block * block]);
        for (q, (point, rule)) in
            self.boundary_points(unknowns, face).iter().zip(&self.rules[face]).enumerate()
        {
            let trace =
                differentiate(components, &point.trace, |u| (rule.residual)(u, &fixed(&point.excess)));
            let excess =
                differentiate(components, &point.excess, |w| (rule.residual)(&fixed(&point.trace), w));
            for (b, j) in (0..components).flat_map(|b| (0..modes).map(move |j| (b, j))) {
                for (a, i) in (0..components).flat_map(|a| (0..modes).map(move |i| (a, i))) {
                    let (entry, product) = (
                        (b * modes + j) * block + a * modes + i,
                        point.share * basis[(q, i)] * basis[(q, j)],
                    );
                    by_trace[entry] += product * trace[b][a];
                    by_moments[entry] -= product * excess[b][a] * point.per_moment;
                }
            }
        }
        let size = matrix.pivots + matrix.border;
        let mut old = Vec::with_capacity(block * size);
        (0..size).for_each(|column| {
            old.extend_from_slice(&matrix.column(column).1[side.index * block..][..block])
        });
        let mut new = vec![0.0; block * size];
        multiply(view_mut(&mut new, block, size), view(&by_moments, block, block), view(&old, block, size));
        new[(matrix.pivots + side.index * block) * block..]
            .iter_mut()
            .zip(by_trace)
            .for_each(|(entry, term)| *entry += term);
        for (column, rows) in new.chunks(block).enumerate() {
            matrix.column(column).1[side.index * block..][..block].copy_from_slice(rows);
        }
    }
}

fn fixed(state: &State) -> State<Dual> {
    state.map(Dual::from)
}
