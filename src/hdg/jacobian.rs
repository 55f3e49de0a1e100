//! The exact Jacobian of one cell's equations.
//!
//! Its pivots are the cell's modes, component by component, and its border the faces' blocks.

use super::system::System;
use super::unknowns::Unknowns;
use crate::linear::Assembly;
use crate::linear::dense::{multiply, view, view_mut};
use crate::mesh::Side;
use crate::physics::law::{Jacobian, State};

/// In pseudo-time a face adds this much of τ/CFL to its own equations. Its cell has about a quarter for each face.
const TRACE_INERTIA: f64 = 0.1;

/// The terms that every cell has, compiled for the processor's vector instructions.
struct CellTerms<'a, 'b> {
    system: &'a System<'a>,
    cell: usize,
    local: &'a [f64],
    states: &'a [State],
    traces: &'a [State],
    cfl: f64,
    matrix: &'a mut Assembly<'b>,
}

impl pulp::WithSimd for CellTerms<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.system.inner_flux(self.cell, self.states, self.cfl, self.matrix);
        self.system.side_flux(self.cell, self.traces, self.matrix);
        let own = (0..self.system.law.components()).map(|a| [a, a]);
        self.system.add_blocks(self.cell, &self.system.dissipation[self.cell].matrix, own, self.matrix);
        if let Some((matrix, species)) = self.system.upwinded(self.cell) {
            self.system.add_blocks(self.cell, matrix, species.map(|a| [a, a]), self.matrix);
        }
        if self.system.law.is_diffusive() {
            self.system.add_diffusion_jacobian(self.cell, self.local, self.states, self.matrix);
        }
    }
}

impl System<'_> {
    /// Fills in the Jacobian, plus mass / Δt for a local pseudo-time step at this CFL number.
    pub fn cell_jacobian(&self, cell: usize, unknowns: &Unknowns, cfl: f64, mut matrix: Assembly) {
        self.unfolded_jacobian(cell, unknowns, cfl, &mut matrix);
        self.periodicity.fold_matrix(&self.space.mesh.cells[cell].faces, &mut matrix);
    }

    /// The same with each periodic face in its own coordinates.
    pub(super) fn unfolded_jacobian(
        &self,
        cell: usize,
        unknowns: &Unknowns,
        cfl: f64,
        matrix: &mut Assembly,
    ) {
        self.flux_jacobian(cell, unknowns, cfl, matrix);
        for &face in self.space.mesh.cells[cell].faces.iter().filter(|&&face| !self.rules[face].is_empty()) {
            self.boundary_rows(face, unknowns, matrix);
        }
    }

    /// The same before the boundary's rules: the rows of every face are those of the moments of −w.
    pub(super) fn flux_jacobian(&self, cell: usize, unknowns: &Unknowns, cfl: f64, matrix: &mut Assembly) {
        let local = unknowns.around(self.space.mesh, cell);
        let (states, traces) = self.point_states(cell, &local);
        pulp::Arch::new().dispatch(CellTerms {
            system: self,
            cell,
            local: &local,
            states: &states,
            traces: &traces,
            cfl,
            matrix,
        });
        if cfl.is_finite() {
            self.add_trace_inertia(cell, cfl, matrix);
        }
    }

    /// In pseudo-time the traces have some mass too. Without it no step would be short enough to tame them.
    fn add_trace_inertia(&self, cell: usize, cfl: f64, matrix: &mut Assembly) {
        let block = self.law.components() * self.space.trace_modes();
        for index in 0..self.space.tables(cell).sides.len() {
            let area: f64 = self.space.points_of(Side { cell, index }).iter().map(|point| point.weight).sum();
            for row in index * block..(index + 1) * block {
                matrix.column(matrix.pivots + row).1[row] += TRACE_INERTIA * self.tau * area / cfl;
            }
        }
    }

    /// −∫ ∇φᵢ·∂F/∂u φⱼ, and the terms without derivatives.
    #[inline(always)]
    fn inner_flux(&self, cell: usize, states: &[State], cfl: f64, matrix: &mut Assembly) {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, modes, inside) = (law.components(), tables.modes, states.len());
        let (rows, reacting) = (components * modes, law.reacting_flow());
        let rate = self.tau / (cfl * self.space.thickness(cell));
        // For each unknown component, the factors of φⱼ at each point.
        let mut factors = vec![0.0; components * inside * rows];
        let (mut by_axis, mut plain) = ([Jacobian::default(); 3], Jacobian::default());
        for (index, (point, state)) in geometry.points.iter().zip(states).enumerate() {
            let normals = point.coordinates.map(|coordinate| coordinate * point.volume);
            law.flux_jacobians(state, &normals[..tables.dimension], &mut by_axis[..tables.dimension]);
            plain[..components].fill(State::default());
            if self.space.axisymmetric {
                law.add_hoop_jacobian(
                    state,
                    self.viscosity(cell)[index] / point.position.y,
                    point.area,
                    &mut plain,
                );
            }
            if let Some(stage) = &self.stage {
                law.add_conserved_jacobian(state, stage.rate * point.volume, &mut plain);
            }
            if let Some((euler, reacting)) = reacting {
                reacting.add_source_jacobian(
                    euler,
                    state,
                    self.delay(cell, index),
                    -self.rates[cell] * point.volume,
                    &mut plain,
                );
            }
            let slopes = [0, 1, 2].map(|axis| &tables.tests.col_as_slice(axis * inside + index)[..modes]);
            let test = &tables.tests.col_as_slice(tables.tests.ncols() - inside + index)[..modes];
            for b in 0..components {
                plain[b][b] += rate * point.volume;
                for a in 0..components {
                    let part = &mut factors[(b * inside + index) * rows + a * modes..][..modes];
                    let [xi, eta, zeta] = [by_axis[0][b][a], by_axis[1][b][a], by_axis[2][b][a]];
                    if tables.dimension == 2 {
                        combine(part, [xi, eta, plain[b][a]], [slopes[0], slopes[1], test]);
                    } else {
                        combine(part, [xi, eta, zeta, plain[b][a]], [slopes[0], slopes[1], slopes[2], test]);
                    }
                }
            }
        }
        let size = matrix.pivots + matrix.border;
        for (b, factors) in factors.chunks(inside * rows).enumerate() {
            let columns = view_mut(matrix.left, size, rows).submatrix_mut(0, b * modes, rows, modes);
            multiply(columns, view(factors, rows, inside), tables.values.subrows(0, inside));
        }
    }

    /// ∮ φᵢ ∂(F(û)·n)/∂û μⱼ
    #[inline(always)]
    fn side_flux(&self, cell: usize, traces: &[State], matrix: &mut Assembly) {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, modes) = (law.components(), tables.modes);
        let (trace_modes, rows, mut factors) = (tables.trace_modes, components * modes, Vec::new());
        let mut jacobian = [Jacobian::default()];
        for (side, columns) in matrix.top.chunks_mut(rows * components * trace_modes).enumerate() {
            let (range, basis) =
                (tables.sides[side].range.clone(), self.space.trace_values(Side { cell, index: side }));
            let count = range.len();
            factors.resize(components * count * rows, 0.0);
            for (along, index) in range.enumerate() {
                let normal = geometry.side_points[index].normal * geometry.side_points[index].weight;
                law.flux_jacobians(&traces[index], &[normal], &mut jacobian);
                let test =
                    &tables.tests.col_as_slice(tables.dimension * tables.points.len() + index)[..modes];
                for (b, by_unknown) in jacobian[0].iter().enumerate().take(components) {
                    for (a, derivative) in by_unknown.iter().enumerate().take(components) {
                        let part = &mut factors[(b * count + along) * rows + a * modes..][..modes];
                        combine(part, [*derivative], [test]);
                    }
                }
            }
            for (columns, factors) in columns.chunks_mut(rows * trace_modes).zip(factors.chunks(count * rows))
            {
                multiply(view_mut(columns, rows, trace_modes), view(factors, rows, count), basis.as_ref());
            }
        }
    }

    /// Adds a matrix over the modes of a cell and its faces, at each of these equations and unknowns.
    #[inline(always)]
    pub(super) fn add_blocks(
        &self,
        cell: usize,
        block: &[f64],
        places: impl Iterator<Item = [usize; 2]> + Clone,
        matrix: &mut Assembly,
    ) {
        let (tables, components) = (self.space.tables(cell), self.law.components());
        let (modes, trace_modes, all) = (tables.modes, tables.trace_modes, tables.all_modes);
        // For each mode of a face, its row in the border for the first component.
        let rows: Vec<usize> = (0..all - modes)
            .map(|index| index / trace_modes * components * trace_modes + index % trace_modes)
            .collect();
        for (j, source) in block.chunks(all).enumerate() {
            let (first, stride) =
                if j < modes { (j, modes) } else { (matrix.pivots + rows[j - modes], trace_modes) };
            for [a, b] in places.clone() {
                let (upper, lower) = matrix.column(first + b * stride);
                upper[a * modes..][..modes].iter_mut().zip(source).for_each(|(entry, value)| *entry += value);
                rows.iter()
                    .zip(&source[modes..])
                    .for_each(|(row, value)| lower[row + a * trace_modes] += value);
            }
        }
    }
}

/// target = Σ weights[k] · sources[k], in whole vectors of which the last overlaps the one before.
#[inline(always)]
fn combine<const TERMS: usize>(target: &mut [f64], weights: [f64; TERMS], sources: [&[f64]; TERMS]) {
    #[inline(always)]
    fn in_strips<const TERMS: usize, const WIDTH: usize>(
        target: &mut [f64],
        weights: [f64; TERMS],
        sources: [&[f64]; TERMS],
    ) {
        let mut next = 0;
        while next < target.len() {
            let (first, mut sums) = (next.min(target.len() - WIDTH), [0.0; WIDTH]);
            for (weight, source) in weights.into_iter().zip(sources) {
                sums.iter_mut()
                    .zip(&source[first..first + WIDTH])
                    .for_each(|(sum, value)| *sum += weight * value);
            }
            target[first..first + WIDTH].copy_from_slice(&sums);
            next += WIDTH;
        }
    }
    if target.len() >= 8 {
        in_strips::<TERMS, 8>(target, weights, sources)
    } else {
        in_strips::<TERMS, 1>(target, weights, sources)
    }
}
