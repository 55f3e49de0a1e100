//! The exact Jacobian of one cell's equations.
//!
//! Its pivots are the cell's modes, component by component, and its border the faces' blocks.

use super::system::System;
use super::unknowns::{Unknowns, flip, sign};
use crate::frontal::Assembly;
use crate::frontal::dense::{multiply, view, view_mut};
use crate::mesh::Side;
use crate::physics::law::{Jacobian, State, differentiate};
use num_dual::Dual64;

/// The terms that every cell has, compiled for the processor's vector instructions.
struct CellTerms<'a, 'b> {
    system: &'a System<'a>,
    cell: usize,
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
        self.system.edge_flux(self.cell, self.traces, self.matrix);
        self.system.linear_part(self.cell, self.matrix);
    }
}

impl System<'_> {
    /// Fills in the Jacobian, plus mass / Δt for a local pseudo-time step at this CFL number.
    pub fn cell_jacobian(&self, cell: usize, unknowns: &Unknowns, cfl: f64, mut matrix: Assembly) {
        let mesh = self.space.mesh;
        let (states, traces) = self.point_states(cell, &unknowns.around(mesh, cell));
        pulp::Arch::new().dispatch(CellTerms {
            system: self,
            cell,
            states: &states,
            traces: &traces,
            cfl,
            matrix: &mut matrix,
        });
        for (edge, &face) in mesh.cells[cell].faces.iter().enumerate() {
            if !self.rules[face].is_empty() {
                self.boundary_rows(face, edge, unknowns, &mut matrix);
            }
        }
    }

    /// −∫ ∇φᵢ·∂F/∂u φⱼ, and the terms without derivatives.
    #[inline(always)]
    fn inner_flux(&self, cell: usize, states: &[State], cfl: f64, matrix: &mut Assembly) {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, modes, inside) = (law.components(), tables.modes, states.len());
        let rows = components * modes;
        let rate = self.tau / (cfl * geometry.thickness());
        // For each unknown component, the factors of φⱼ at each point.
        let mut factors = vec![0.0; components * inside * rows];
        for (index, (point, state)) in geometry.points.iter().zip(states).enumerate() {
            let (xi, eta) = (point.coordinates[0] * point.volume, point.coordinates[1] * point.volume);
            let by_xi = differentiate(components, state, |u| law.flux(u, xi));
            let by_eta = differentiate(components, state, |u| law.flux(u, eta));
            let mut plain: Jacobian = [[0.0; 4]; 4];
            if self.space.axisymmetric {
                let viscosity = self.viscosity(cell)[index] / point.position.y;
                plain = differentiate(components, state, |u| {
                    law.hoop_terms(u, viscosity).map(|term| term * point.area)
                });
            }
            let test_xi = &tables.tests.col_as_slice(index)[..modes];
            let test_eta = &tables.tests.col_as_slice(inside + index)[..modes];
            let test = &tables.tests.col_as_slice(tables.tests.ncols() - inside + index)[..modes];
            for b in 0..components {
                plain[b][b] += rate * point.volume;
                for a in 0..components {
                    let part = &mut factors[(b * inside + index) * rows + a * modes..][..modes];
                    combine(part, [by_xi[b][a], by_eta[b][a], plain[b][a]], [test_xi, test_eta, test]);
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
    fn edge_flux(&self, cell: usize, traces: &[State], matrix: &mut Assembly) {
        let (tables, geometry, law) = (self.space.tables(cell), &self.space.cells[cell], &self.law);
        let (components, modes) = (law.components(), tables.modes);
        let (count, trace_modes) = tables.trace_values.shape();
        let rows = components * modes;
        let mut factors = vec![0.0; components * count * rows];
        for (edge, columns) in matrix.top.chunks_mut(rows * components * trace_modes).enumerate() {
            // Against its face, an edge meets the face's points in reverse.
            let reversed = flip(self.space.mesh, Side { cell, edge });
            for along in 0..count {
                let index = edge * count + if reversed { count - 1 - along } else { along };
                let normal = geometry.edge_points[index].normal * geometry.edge_points[index].weight;
                let jacobian = differentiate(components, &traces[index], |u| law.flux(u, normal));
                let test = &tables.tests.col_as_slice(2 * tables.points.len() + index)[..modes];
                for (b, by_unknown) in jacobian.iter().enumerate().take(components) {
                    for (a, derivative) in by_unknown.iter().enumerate().take(components) {
                        let part = &mut factors[(b * count + along) * rows + a * modes..][..modes];
                        combine(part, [*derivative], [test]);
                    }
                }
            }
            for (columns, factors) in columns.chunks_mut(rows * trace_modes).zip(factors.chunks(count * rows))
            {
                multiply(
                    view_mut(columns, rows, trace_modes),
                    view(factors, rows, count),
                    tables.trace_values.as_ref(),
                );
            }
        }
    }

    /// Adds the diffusion and stabilization matrix, once for each component.
    #[inline(always)]
    fn linear_part(&self, cell: usize, matrix: &mut Assembly) {
        let (tables, components, trace_modes) =
            (self.space.tables(cell), self.law.components(), self.space.degree + 1);
        let (modes, all) = (tables.modes, tables.all_modes);
        // For each edge mode, its row in the border for the first component, and its sign.
        let edges: Vec<(usize, f64)> = (0..all - modes)
            .map(|index| (index / trace_modes, index % trace_modes))
            .map(|(edge, mode)| {
                (
                    edge * components * trace_modes + mode,
                    sign(flip(self.space.mesh, Side { cell, edge }), mode),
                )
            })
            .collect();
        for (j, source) in self.diffusion[cell].matrix.chunks(all).enumerate() {
            let (first, stride, column_sign) = if j < modes {
                (j, modes, 1.0)
            } else {
                (matrix.pivots + edges[j - modes].0, trace_modes, edges[j - modes].1)
            };
            for a in 0..components {
                let (upper, lower) = matrix.column(first + a * stride);
                upper[a * modes..][..modes]
                    .iter_mut()
                    .zip(source)
                    .for_each(|(entry, value)| *entry += column_sign * value);
                for (&(row, row_sign), value) in edges.iter().zip(&source[modes..]) {
                    lower[row + a * trace_modes] = column_sign * row_sign * value;
                }
            }
        }
    }

    /// Turns the rows of −w on a boundary face into those of its rule, by the chain rule.
    fn boundary_rows(&self, face: usize, edge: usize, unknowns: &Unknowns, matrix: &mut Assembly) {
        let side = self.space.mesh.faces[face].left;
        let (components, block, law) = (self.law.components(), unknowns.block(), &self.law);
        let (basis, modes) = (&self.space.tables(side.cell).trace_values, self.space.degree + 1);
        let (mut by_moments, mut by_trace) = (vec![0.0; block * block], vec![0.0; block * block]);
        for (q, (point, rule)) in
            self.boundary_points(unknowns, face).iter().zip(&self.rules[face]).enumerate()
        {
            let (normal, fixed) =
                (self.space.points_of(side)[q].normal, |state: &State| state.map(Dual64::from));
            let trace = differentiate(components, &point.trace, |u| {
                rule.residual(law, self.tau, u, &fixed(&point.excess), normal)
            });
            let excess = differentiate(components, &point.excess, |w| {
                rule.residual(law, self.tau, &fixed(&point.trace), w, normal)
            });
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
        (0..size).for_each(|column| old.extend_from_slice(&matrix.column(column).1[edge * block..][..block]));
        let mut new = vec![0.0; block * size];
        multiply(view_mut(&mut new, block, size), view(&by_moments, block, block), view(&old, block, size));
        new[(matrix.pivots + edge * block) * block..]
            .iter_mut()
            .zip(by_trace)
            .for_each(|(entry, term)| *entry += term);
        for (column, rows) in new.chunks(block).enumerate() {
            matrix.column(column).1[edge * block..][..block].copy_from_slice(rows);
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
