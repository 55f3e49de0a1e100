//! Linear measures of the excess flux w on the boundary. On a wall, w is the shear and the heat.

use super::system::System;
use super::unknowns::Unknowns;
use crate::element::{Point, modal};
use crate::linear::dense::{invert, multiply, view, view_mut};
use crate::physics::law::State;

/// Σ d·w over some points of one face, each with its place on the face and its factors d.
#[derive(Clone, Debug)]
pub struct Gauge {
    pub face: usize,
    pub points: Vec<(Point, State)>,
}

impl System<'_> {
    /// w at some places on a boundary face.
    pub fn excess_along(&self, unknowns: &Unknowns, face: usize, places: &[Point]) -> Vec<State> {
        let side = self.space.mesh.faces[face].left;
        let (tables, modes) = (self.space.tables(side.cell), self.space.trace_modes());
        let local = unknowns.around(self.space.mesh, side.cell);
        let terms = self.excess_terms(side.cell, &local, &self.point_states(side.cell, &local).0);
        let moments = view(&terms, tables.all_modes, self.law.components())
            .subrows(tables.modes + side.index * modes, modes);
        super::space::evaluate(view(&self.per_moment(face, places), modes, places.len()).transpose(), moments)
    }

    pub fn readings(&self, gauges: &[Gauge], unknowns: &Unknowns) -> Vec<f64> {
        self.space.each_on_boundary(gauges, |gauge| gauge.face, |gauge| self.read(gauge, unknowns))
    }

    /// For a gauge on a face of this rank.
    pub fn read(&self, Gauge { face, points }: &Gauge, unknowns: &Unknowns) -> f64 {
        let places: Vec<Point> = points.iter().map(|point| point.0).collect();
        let pairs = self.excess_along(unknowns, *face, &places).into_iter().zip(points);
        pairs
            .map(|(excess, (_, factors))| (0..excess.len()).map(|a| excess[a] * factors[a]).sum::<f64>())
            .sum()
    }

    /// The derivative of the sum of some gauges by (u, û).
    pub fn gauge_gradient(&self, gauges: &[Gauge], unknowns: &Unknowns) -> Unknowns {
        let (mesh, modes, block) = (self.space.mesh, self.space.trace_modes(), unknowns.block());
        let mut gradient = Unknowns::zeros(mesh, self.space.degree, self.law.components());
        for Gauge { face, points } in gauges.iter().filter(|gauge| self.space.owns_face(gauge.face)) {
            let side = mesh.faces[*face].left;
            let mut by_moment = vec![0.0; mesh.cells[side.cell].faces.len() * block];
            for (place, factors) in points {
                let weights = self.per_moment(*face, &[*place]);
                for (index, entry) in by_moment[side.index * block..][..block].iter_mut().enumerate() {
                    *entry += factors[index / modes] * weights[index % modes];
                }
            }
            self.add_moment_gradients(side.cell, unknowns, &by_moment, &mut gradient);
        }
        self.finish_gradient(gradient)
    }

    /// For each place, what takes the moments of −w to w there: −M⁻¹μ. The face's mass matrix M holds the
    /// radius, so w is regular on the axis.
    fn per_moment(&self, face: usize, places: &[Point]) -> Vec<f64> {
        let (side, modes) = (self.space.mesh.faces[face].left, self.space.trace_modes());
        let (basis, points) = (self.space.trace_values(side), self.space.points_of(side));
        let entry = |index: usize| {
            let term = |q: usize| points[q].weight * basis[(q, index / modes)] * basis[(q, index % modes)];
            (0..points.len()).map(term).sum()
        };
        let mut mass: Vec<f64> = (0..modes * modes).map(entry).collect();
        invert(&mut mass, modes, modes);
        let shape = self.space.mesh.faces[face].shape();
        let at_place =
            |&place: &Point| modal::on_face(shape, self.space.degree, place).into_iter().map(|mode| -mode);
        let values: Vec<f64> = places.iter().flat_map(at_place).collect();
        let mut weights = vec![0.0; values.len()];
        multiply(
            view_mut(&mut weights, modes, places.len()),
            view(&mass, modes, modes),
            view(&values, modes, places.len()),
        );
        weights
    }
}
