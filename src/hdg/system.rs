//! The discrete equations for a given viscosity, and their residual.
//!
//! In each cell, for all φ and with the excess flux w = τ(u − û) − εq·n:
//! −∫ ∇φ·(F(u) − εq) + ∮ φ (F(û)·n + w) = 0. On each inner face the two sides' w sum to zero.
//! All but F is linear and the same for each component, so it is one symmetric matrix per cell.

use super::space::{Space, evaluate};
use super::unknowns::{Unknowns, flip, sign};
use super::vortex::Vortex;
use crate::element::Point;
use crate::frontal::dense::{add_product, multiply, view, view_mut};
use crate::mesh::{Beyond, Side};
use crate::physics::Condition;
use crate::physics::boundary::Rule;
use crate::physics::law::{Law, State};
use rayon::prelude::*;

pub struct System<'a> {
    pub space: Space<'a>,
    pub law: Law,
    /// The stabilization τ: about the fastest wave speed.
    pub tau: f64,
    /// For each face on the boundary, the rule at each of its points.
    pub(super) rules: Vec<Vec<Rule>>,
    pub(super) diffusion: Vec<Diffusion>,
    /// What couples the far field to the lift, if anything does.
    pub vortex: Option<Vortex>,
}

pub(super) struct Diffusion {
    /// ε at the inner points.
    pub viscosity: Vec<f64>,
    /// ∫ ε q(φ)·q(u) + ∮ τ (φ − φ̂)(u − û). Its edge rows give the moments of −w.
    pub matrix: Vec<f64>,
}

/// A quadrature point of a boundary face.
pub struct BoundaryPoint {
    pub trace: State,
    pub excess: State,
    /// w here is the sum of its moments times the modes, times this.
    pub(super) per_moment: f64,
    /// The weight in the face's equations, which sums to 1 so that those on the axis do not vanish.
    pub(super) share: f64,
}

impl<'a> System<'a> {
    /// The system needs a viscosity before it is used.
    pub fn new(space: Space<'a>, law: Law, tau: f64, conditions: &[Condition]) -> Self {
        let rules = space.mesh.faces.iter().map(|face| match face.right {
            Beyond::Cell(_) => Vec::new(),
            Beyond::Boundary(group) => {
                let points = space.points_of(face.left).iter();
                points
                    .map(|point| Rule::new(&conditions[group], &law, point.position, point.normal))
                    .collect()
            }
        });
        System { rules: rules.collect(), space, law, tau, diffusion: Vec::new(), vortex: None }
    }

    /// Sets ε at the inner points of each cell.
    pub fn set_viscosity(&mut self, viscosity: impl Fn(usize) -> Vec<f64> + Sync) {
        let mut earlier: Vec<Option<Diffusion>> =
            std::mem::take(&mut self.diffusion).into_iter().map(Some).collect();
        earlier.resize_with(self.space.cells.len(), || None);
        let updated = earlier.into_par_iter().enumerate().map(|(cell, earlier)| {
            let viscosity = viscosity(cell);
            earlier
                .filter(|earlier| earlier.viscosity == viscosity)
                .unwrap_or_else(|| self.cell_diffusion(cell, viscosity))
        });
        self.diffusion = updated.collect();
    }

    /// The vertices at sharp corners of the walls, where the flow is singular.
    pub fn wall_corners(&self) -> Vec<usize> {
        self.space.mesh.corners(|face| matches!(self.rules[face].first(), Some(Rule::Wall)))
    }

    /// The states that the boundary gives along a cell's edges.
    pub fn outside_states(&self, cell: usize) -> impl Iterator<Item = &State> {
        self.space.mesh.cells[cell].faces.iter().flat_map(|&face| &self.rules[face]).filter_map(|rule| {
            match rule {
                Rule::Inflow(outside) | Rule::Open { outside, .. } => Some(outside),
                _ => None,
            }
        })
    }

    /// ε at the inner points of a cell.
    pub fn viscosity(&self, cell: usize) -> &[f64] {
        &self.diffusion[cell].viscosity
    }

    fn cell_diffusion(&self, cell: usize, viscosity: Vec<f64>) -> Diffusion {
        let (tables, geometry) = (self.space.tables(cell), &self.space.cells[cell]);
        let (modes, all) = (tables.modes, tables.all_modes);
        let mut matrix = vec![0.0; all * all];
        let mut weighted = Vec::with_capacity(all * geometry.edge_points.len());
        for (index, point) in geometry.edge_points.iter().enumerate() {
            weighted.extend(tables.jumps.row(index).iter().map(|jump| jump * self.tau * point.weight));
        }
        multiply(
            view_mut(&mut matrix, all, all),
            view(&weighted, all, geometry.edge_points.len()),
            tables.jumps.as_ref(),
        );
        if viscosity.iter().any(|&value| value > 0.0) {
            let mass = geometry.mass(tables, |index, point| viscosity[index] * point.volume);
            let mut fluxes = vec![0.0; 2 * modes * all];
            // Read with half the rows, the gradient's columns alternate between x and y.
            multiply(
                view_mut(&mut fluxes, modes, 2 * all),
                view(&mass, modes, modes),
                view(&geometry.gradient, modes, 2 * all),
            );
            add_product(
                view_mut(&mut matrix, all, all),
                1.0,
                self.space.gradient(cell).transpose(),
                view(&fluxes, 2 * modes, all),
            );
        }
        Diffusion { viscosity, matrix }
    }

    pub fn residual(&self, unknowns: &Unknowns) -> Unknowns {
        let mesh = self.space.mesh;
        let (components, modes) = (self.law.components(), self.space.degree + 1);
        let locals: Vec<Vec<f64>> =
            (0..mesh.cells.len()).into_par_iter().map(|cell| self.cell_residual(cell, unknowns)).collect();
        let mut cells = unknowns.cells.clone();
        let mut traces = vec![0.0; unknowns.traces.len()];
        for (cell, (own, local)) in cells.cells_mut().into_iter().zip(&locals).enumerate() {
            let tables = self.space.tables(cell);
            for (component, (own, local)) in
                own.chunks_mut(tables.modes).zip(local.chunks(tables.all_modes)).enumerate()
            {
                own.copy_from_slice(&local[..tables.modes]);
                for (edge, part) in local[tables.modes..].chunks(modes).enumerate() {
                    let (face, flip) = (mesh.cells[cell].faces[edge], flip(mesh, Side { cell, edge }));
                    let sums = traces[(face * components + component) * modes..].iter_mut();
                    sums.zip(part)
                        .enumerate()
                        .for_each(|(mode, (sum, value))| *sum += value * sign(flip, mode));
                }
            }
        }
        let mut residual = Unknowns { cells, traces };
        if let Some(vortex) = &self.vortex {
            residual.add(vortex.circulation(self, unknowns), &vortex.response);
        }
        residual
    }

    /// A cell's terms, laid out as [`Unknowns::around`].
    fn cell_residual(&self, cell: usize, unknowns: &Unknowns) -> Vec<f64> {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, all) = (law.components(), tables.all_modes);
        let (inside, around) = (geometry.points.len(), geometry.edge_points.len());
        let local = unknowns.around(self.space.mesh, cell);
        let (states, traces) = self.point_states(cell, &local);
        let rows = 2 * inside + around + if self.space.axisymmetric { inside } else { 0 };
        let mut terms = vec![0.0; rows * 4];
        let mut put = |row: usize, term: State| (0..4).for_each(|a| terms[a * rows + row] = term[a]);
        for (index, (point, state)) in geometry.points.iter().zip(&states).enumerate() {
            put(index, law.flux(state, point.coordinates[0] * point.volume));
            put(inside + index, law.flux(state, point.coordinates[1] * point.volume));
            if self.space.axisymmetric {
                let hoop = law.hoop_terms(state, self.viscosity(cell)[index] / point.position.y);
                put(2 * inside + around + index, hoop.map(|term| term * point.area));
            }
        }
        for (index, (point, trace)) in geometry.edge_points.iter().zip(&traces).enumerate() {
            put(2 * inside + index, law.flux(trace, point.normal * point.weight));
        }
        let mut residual = self.linear_terms(cell, &local);
        let own_rows = view_mut(&mut residual, all, components).subrows_mut(0, tables.modes);
        add_product(own_rows, 1.0, tables.tests.subcols(0, rows), view(&terms, rows, components));
        for (edge, &face) in self.space.mesh.cells[cell].faces.iter().enumerate() {
            if !self.rules[face].is_empty() {
                self.close_boundary(face, edge, &traces, &mut residual);
            }
        }
        residual
    }

    /// Replaces the moments of −w on a boundary edge by those of its rule.
    fn close_boundary(&self, face: usize, edge: usize, traces: &[State], residual: &mut [f64]) {
        let side = self.space.mesh.faces[face].left;
        let (tables, modes) = (self.space.tables(side.cell), self.space.degree + 1);
        let points = self.points_from(side, traces, residual);
        let at_points: Vec<State> = (points.iter().zip(&self.rules[face]).zip(self.space.points_of(side)))
            .map(|((point, rule), at)| {
                rule.residual(&self.law, self.tau, &point.trace, &point.excess, at.normal)
            })
            .collect();
        for (a, column) in residual.chunks_mut(tables.all_modes).enumerate() {
            for (mode, row) in column[tables.modes + edge * modes..][..modes].iter_mut().enumerate() {
                *row = (0..points.len())
                    .map(|q| points[q].share * tables.trace_values[(q, mode)] * at_points[q][a])
                    .sum();
            }
        }
    }

    /// The trace and the excess flux at the points of a boundary face.
    pub fn boundary_points(&self, unknowns: &Unknowns, face: usize) -> Vec<BoundaryPoint> {
        let side = self.space.mesh.faces[face].left;
        let local = unknowns.around(self.space.mesh, side.cell);
        self.points_from(side, &self.point_states(side.cell, &local).1, &self.linear_terms(side.cell, &local))
    }

    /// Each point of a wall's face, and its share of the force ∮ (p − p∞) n. The pressure is the numerical
    /// flux of momentum, so the force balances the flow exactly and converges at about twice the order.
    pub fn pushes(&self, unknowns: &Unknowns, face: usize) -> impl Iterator<Item = (Point, Point)> {
        let ambient = if let Law::Euler(gas, _) = self.law { gas.freestream().pressure } else { 0.0 };
        let points = self.space.points_of(self.space.mesh.faces[face].left);
        points.iter().zip(self.boundary_points(unknowns, face)).map(move |(point, state)| {
            let flux = self.law.flux(&state.trace, point.normal);
            let momentum = Point::new(flux[1] + state.excess[1], flux[2] + state.excess[2]);
            (point.position, (momentum - point.normal * ambient) * point.weight)
        })
    }

    fn points_from(&self, side: Side, traces: &[State], linear_terms: &[f64]) -> Vec<BoundaryPoint> {
        let (tables, modes, points) =
            (self.space.tables(side.cell), self.space.degree + 1, self.space.points_of(side));
        let moments = view(linear_terms, tables.all_modes, self.law.components())
            .subrows(tables.modes + side.edge * modes, modes);
        let total: f64 = points.iter().map(|point| point.weight).sum();
        let point = |(index, sum): (usize, State)| {
            let in_cell = side.edge * points.len() + index;
            let per_moment = tables.edge_points[in_cell].2 / points[index].weight;
            let excess = sum.map(|sum| -sum * per_moment);
            BoundaryPoint { trace: traces[in_cell], excess, per_moment, share: points[index].weight / total }
        };
        evaluate(tables.trace_values.as_ref(), moments).into_iter().enumerate().map(point).collect()
    }

    fn linear_terms(&self, cell: usize, local: &[f64]) -> Vec<f64> {
        let (all, components) = (self.space.tables(cell).all_modes, self.law.components());
        let mut terms = vec![0.0; local.len()];
        multiply(
            view_mut(&mut terms, all, components),
            view(&self.diffusion[cell].matrix, all, all),
            view(local, all, components),
        );
        terms
    }

    /// u at the inner points and û at the edge points.
    pub(super) fn point_states(&self, cell: usize, local: &[f64]) -> (Vec<State>, Vec<State>) {
        let tables = self.space.tables(cell);
        let (own, edges) = view(local, tables.all_modes, self.law.components()).split_at_row(tables.modes);
        let mut traces = evaluate(tables.jumps.get(.., tables.modes..), edges);
        traces.iter_mut().flatten().for_each(|value| *value = -*value);
        (evaluate(tables.values.subrows(0, tables.points.len()), own), traces)
    }
}
