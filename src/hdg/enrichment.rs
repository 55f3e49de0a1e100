//! The Jacobian on the modes that a lower degree cannot correct: all those of the cells, and the faces' highest.
//!
//! With the lower degree as the coarse level it stands in for the whole Jacobian, at a ninth of the faces' nonzeros.

use super::linearization::Plan;
use super::system::System;
use super::unknowns::Unknowns;
use crate::linear::{Assembly, Effort, Operator, REDUCTION, Solver};
use std::sync::OnceLock;

pub struct Enrichment<'a> {
    solver: Box<dyn Solver + 'a>,
    /// The modes of one component on a face that stay as they are.
    lowest: usize,
}

impl<'a> Enrichment<'a> {
    /// It takes no memory until it is factored.
    pub fn new(plan: &'a Plan, system: &System) -> Self {
        let (mesh, degree) = (system.space.mesh, system.space.degree);
        let lowest = mesh.trace_modes(degree - 1);
        Enrichment { solver: plan.solver_above(lowest, mesh, degree, system.law.components()), lowest }
    }

    /// Also gives Jᵀψ for each of the `adjoints`, with the whole Jacobian. `None` as soon as it is `cancelled`.
    pub fn factor(
        &mut self,
        system: &System,
        unknowns: &Unknowns,
        adjoints: &[Unknowns],
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Unknowns>> {
        let (mesh, modes, lowest) = (system.space.mesh, unknowns.trace_modes, self.lowest);
        let products: Vec<OnceLock<Vec<Vec<f64>>>> = mesh.cells.iter().map(|_| OnceLock::new()).collect();
        let assemble = |cell: usize, mut part: Assembly| {
            let (faces, pivots) = (&mesh.cells[cell].faces, part.pivots);
            let border = faces.len() * unknowns.block();
            let [left, top, corner] = &mut [(pivots + border) * pivots, pivots * border, border * border]
                .map(|size| vec![0.0; size]);
            let mut whole = Assembly { left, top, corner, pivots, border };
            system.unfolded_jacobian(cell, unknowns, f64::INFINITY, &mut whole);
            let product = |adjoint| transposed_product(system, cell, &mut whole, adjoint);
            _ = products[cell].set(adjoints.iter().map(product).collect());
            system.periodicity.fold_matrix(faces, &mut whole);
            let kept: Vec<usize> = (0..border).filter(|row| row % modes >= lowest).collect();
            for (to, from) in (0..pivots).chain(kept.iter().map(|row| pivots + row)).enumerate() {
                let ((upper, lower), source) = (part.column(to), whole.column(from));
                upper.copy_from_slice(source.0);
                lower.iter_mut().zip(&kept).for_each(|(entry, &row)| *entry = source.1[row]);
            }
        };
        self.solver.factor(&assemble, cancelled).then_some(())?;
        let sum = |goal: usize| {
            let locals = system
                .space
                .each_cell(|cell| products[cell].get().map_or(Vec::new(), |own| own[goal].clone()));
            system.gather(&locals, unknowns)
        };
        Some((0..adjoints.len()).map(sum).collect())
    }

    /// Overwrites a right-hand side with the solution, whose faces have only their highest modes.
    pub fn solve(&mut self, operator: Operator, system: &System, values: &mut Unknowns) -> Effort {
        let (modes, lowest) = (values.trace_modes, self.lowest);
        let mut highest: Vec<f64> =
            values.traces.chunks(modes).flat_map(|own| &own[lowest..]).copied().collect();
        let effort = self.solver.solve(operator, REDUCTION, &mut values.cells.cells_mut(), &mut highest);
        for (own, solved) in values.traces.chunks_mut(modes).zip(highest.chunks(modes - lowest)) {
            own[..lowest].fill(0.0);
            own[lowest..].copy_from_slice(solved);
        }
        system.periodicity.unfold(&mut values.traces);
        effort
    }
}

/// One cell's part of Jᵀψ, laid out as [`Unknowns::around`].
fn transposed_product(system: &System, cell: usize, matrix: &mut Assembly, adjoint: &Unknowns) -> Vec<f64> {
    let (tables, faces) = (system.space.tables(cell), &system.space.mesh.cells[cell].faces);
    let (block, modes) = (adjoint.block(), adjoint.trace_modes);
    let traces: Vec<f64> =
        faces.iter().flat_map(|face| &adjoint.traces[face * block..][..block]).copied().collect();
    let dot = |a: &[f64], b: &[f64]| faer::ColRef::from_slice(a).transpose() * faer::ColRef::from_slice(b);
    let entry = |index: usize| {
        let (component, mode) = (index / tables.all_modes, index % tables.all_modes);
        let (upper, lower) = matrix.column(match mode.checked_sub(tables.modes) {
            None => component * tables.modes + mode,
            Some(mode) => matrix.pivots + mode / modes * block + component * modes + mode % modes,
        });
        dot(upper, adjoint.cells.cell(cell)) + dot(lower, &traces)
    };
    (0..adjoint.cells.components * tables.all_modes).map(entry).collect()
}
