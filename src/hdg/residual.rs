//! The residual of the discrete equations.

use super::system::System;
use super::unknowns::Unknowns;
use crate::linear::dense::{add_product, multiply, view, view_mut};
use crate::physics::law::State;

impl System<'_> {
    pub fn residual(&self, unknowns: &Unknowns) -> Unknowns {
        self.assemble(&self.cell_residuals(unknowns), unknowns)
    }

    /// Each cell's terms, laid out as [`Unknowns::around`].
    pub fn cell_residuals(&self, unknowns: &Unknowns) -> Vec<Vec<f64>> {
        self.space.each_cell(|cell| self.cell_residual(cell, unknowns))
    }

    /// The residual, from the cells' terms.
    pub fn assemble(&self, locals: &[Vec<f64>], unknowns: &Unknowns) -> Unknowns {
        let mut residual = self.gather(locals, unknowns);
        self.stage.iter().for_each(|stage| residual.cells.add(-stage.rate, &stage.history));
        for coupling in &self.couplings {
            residual.add(coupling.amplitude.value(self, unknowns), &coupling.response);
        }
        residual
    }

    /// The sum of the cells' terms, laid out as the `unknowns` are.
    pub(super) fn gather(&self, locals: &[Vec<f64>], unknowns: &Unknowns) -> Unknowns {
        let (mesh, components, modes) = (self.space.mesh, self.law.components(), unknowns.trace_modes);
        let mut cells = unknowns.cells.clone();
        let mut traces = vec![0.0; unknowns.traces.len()];
        for (cell, (own, local)) in cells.cells_mut().into_iter().zip(locals).enumerate() {
            let tables = self.space.tables(cell);
            for (component, (own, local)) in
                own.chunks_mut(tables.modes).zip(local.chunks(tables.all_modes)).enumerate()
            {
                own.copy_from_slice(&local[..tables.modes]);
                for (face, part) in mesh.cells[cell].faces.iter().zip(local[tables.modes..].chunks(modes)) {
                    let sums = traces[(face * components + component) * modes..].iter_mut();
                    sums.zip(part).for_each(|(sum, value)| *sum += value);
                }
            }
        }
        self.periodicity.fold(&mut traces);
        Unknowns { cells, traces, trace_modes: modes }
    }

    fn cell_residual(&self, cell: usize, unknowns: &Unknowns) -> Vec<f64> {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, all) = (law.components(), tables.all_modes);
        let (inside, around) = (geometry.points.len(), geometry.side_points.len());
        let local = unknowns.around(self.space.mesh, cell);
        let (states, traces) = self.point_states(cell, &local);
        let sources = self.sources(cell, &states);
        let dimension = tables.dimension;
        let rows = dimension * inside + around + sources.len();
        let mut terms = vec![0.0; rows * components];
        let mut put = |row: usize, term: State| (0..components).for_each(|a| terms[a * rows + row] = term[a]);
        for (index, (point, state)) in geometry.points.iter().zip(&states).enumerate() {
            for axis in 0..dimension {
                put(axis * inside + index, law.flux(state, point.coordinates[axis] * point.volume));
            }
        }
        for (index, (point, trace)) in geometry.side_points.iter().zip(&traces).enumerate() {
            put(dimension * inside + index, law.flux(trace, point.normal * point.weight));
        }
        sources
            .into_iter()
            .enumerate()
            .for_each(|(index, source)| put(dimension * inside + around + index, source));
        let mut residual = self.excess_terms(cell, &local, &states);
        let own_rows = view_mut(&mut residual, all, components).subrows_mut(0, tables.modes);
        add_product(own_rows, 1.0, tables.tests.subcols(0, rows), view(&terms, rows, components));
        for &face in &self.space.mesh.cells[cell].faces {
            if !self.rules[face].is_empty() {
                self.close_boundary(face, &traces, &mut residual);
            }
        }
        residual
    }

    /// The terms that make up the excess flux and its part inside the cell. Their faces' rows are the moments of −w.
    pub(super) fn excess_terms(&self, cell: usize, local: &[f64], states: &[State]) -> Vec<f64> {
        let (all, components) = (self.space.tables(cell).all_modes, self.law.components());
        let mut terms = vec![0.0; local.len()];
        multiply(
            view_mut(&mut terms, all, components),
            view(&self.dissipation[cell].matrix, all, all),
            view(local, all, components),
        );
        if let Some((matrix, species)) = self.upwinded(cell) {
            let (target, own) = (&mut terms[species.start * all..], &local[species.start * all..]);
            add_product(
                view_mut(target, all, species.len()),
                1.0,
                view(matrix, all, all),
                view(own, all, species.len()),
            );
        }
        if self.law.is_diffusive() {
            self.add_diffusion(cell, local, states, &mut terms);
        }
        terms
    }

    /// What multiplies φ at the inner points: the hoop terms, the reactions and the time derivative. Empty if there are none.
    fn sources(&self, cell: usize, states: &[State]) -> Vec<State> {
        let (reacting, components) = (self.law.reacting_flow(), self.law.components());
        if !self.space.axisymmetric && self.stage.is_none() && reacting.is_none() {
            return Vec::new();
        }
        let points = &self.space.cells[cell].points;
        let mut sources = vec![[0.0; _]; points.len()];
        if self.space.axisymmetric {
            for (index, (source, point)) in sources.iter_mut().zip(points).enumerate() {
                let hoop =
                    self.law.hoop_terms(&states[index], self.viscosity(cell)[index] / point.position.y);
                *source = hoop.map(|term| term * point.area);
            }
        }
        if let Some((euler, reacting)) = reacting {
            for (index, (source, point)) in sources.iter_mut().zip(points).enumerate() {
                let made = reacting.sources(euler, &states[index], self.delay(cell, index));
                (0..components).for_each(|a| source[a] -= self.rates[cell] * made[a] * point.volume);
            }
        }
        if let Some(stage) = &self.stage {
            for (index, (source, point)) in sources.iter_mut().zip(points).enumerate() {
                let now = self.law.conserved(&states[index]);
                (0..components).for_each(|a| source[a] += stage.rate * now[a] * point.volume);
            }
        }
        sources
    }
}
