//! The discrete equations R(u, ∇u) + α (M(u) − history) = 0, for a given artificial viscosity ε.
//!
//! In each cell, for all φ and with the excess flux w = τ(u − û) − (εq + G)·n:
//! R = −∫ ∇φ·(F(u) − εq − G) + ∮ φ (F(û)·n + w). On each inner face the two sides' w sum to zero.
//! The terms in τ and ε are linear and the same for each component, so they are one symmetric matrix per cell.

use super::coupling::Coupling;
use super::diffusion::exits;
use super::field::Field;
use super::periodic::Periodicity;
use super::space::{Space, evaluate};
use super::unknowns::Unknowns;
use super::wall_distance::nearest_walls;
use crate::element::Point;
use crate::linear::dense::{add_product, multiply, view, view_mut};
use crate::mesh::Beyond;
use crate::mesh::periodic::Link;
use crate::physics::Condition;
use crate::physics::boundary::Rule;
use crate::physics::law::{Law, NearestWall, State};
use rayon::prelude::*;
use std::sync::Arc;

pub struct System<'a> {
    pub space: Space<'a>,
    pub law: Arc<dyn Law>,
    /// The stabilization τ: about the fastest wave speed.
    pub tau: f64,
    /// For each face on the boundary, the rule at each of its points.
    pub(super) rules: Vec<Vec<Rule>>,
    /// Each cell's `Medium::exit`.
    pub(super) exits: Vec<Option<(Point, f64)>>,
    /// Those of each cell's inner points. Empty unless the flow is turbulent.
    pub(super) walls: Vec<Vec<NearestWall>>,
    pub(super) periodicity: Periodicity,
    pub(super) dissipation: Vec<Dissipation>,
    /// What couples the far field to the flow.
    pub couplings: Vec<Coupling>,
    /// `None` for steady flow.
    pub stage: Option<Stage>,
    /// In a start the artificial viscosity produces turbulence, so that there is some wherever there is shear, and no
    /// reaction is quicker than the cells can follow.
    pub is_start: bool,
    /// The share of its rates that a reacting gas has in each cell. See [`System::hold_ignition`].
    pub rates: Vec<f64>,
    /// For each cell, what makes the species' τ that of an upwind flux. Empty unless the gas can ignite.
    pub(super) upwinding: Vec<Vec<f64>>,
}

/// The time derivative in an implicit stage: d/dt ∫ φ U = `rate` · (∫ φ U(u) − `history`).
pub struct Stage {
    pub rate: f64,
    pub history: Field,
}

/// Empty for a cell of another rank.
#[derive(Default)]
pub(super) struct Dissipation {
    /// ε at the inner points.
    pub viscosity: Vec<f64>,
    /// ∫ ε q(φ)·q(u) + ∮ τ (φ − φ̂)(u − û). Its faces' rows give the moments of −w.
    pub matrix: Vec<f64>,
}

impl<'a> System<'a> {
    /// The system needs a viscosity before it is used.
    pub fn new(
        space: Space<'a>,
        law: Arc<dyn Law>,
        tau: f64,
        conditions: &[Condition],
        links: &[Link],
    ) -> Self {
        let (rules, periodicity) =
            (rules(&space, &*law, tau, conditions), Periodicity::new(links, &*law, &space));
        let exits = exits(&space, conditions);
        let turbulent = law.viscous_flow().filter(|law| law.turbulence.is_some());
        System {
            walls: turbulent
                .map_or(Vec::new(), |law| nearest_walls(&space, conditions, links, law.eddy_scale())),
            rates: vec![1.0; space.cells.len()],
            upwinding: Vec::new(),
            exits,
            rules,
            periodicity,
            space,
            law,
            tau,
            dissipation: Vec::new(),
            couplings: Vec::new(),
            stage: None,
            is_start: false,
        }
    }

    /// Takes conditions of the same types with other values.
    pub fn set_conditions(&mut self, conditions: &[Condition]) {
        self.rules = rules(&self.space, &*self.law, self.tau, conditions);
    }

    /// M(u) = ∫ φ U(u) in each cell. Its first mode is what the cell holds.
    pub fn content(&self, field: &Field) -> Field {
        let in_cell = |cell: usize| {
            let (tables, points) = (self.space.tables(cell), &self.space.cells[cell].points);
            let mut weighted = vec![0.0; field.components * points.len()];
            for (index, (point, state)) in points.iter().zip(self.space.values(field, cell)).enumerate() {
                let conserved = self.law.conserved(&state).into_iter().enumerate().take(field.components);
                conserved.for_each(|(a, value)| weighted[a * points.len() + index] = value * point.volume);
            }
            let mut content = vec![0.0; tables.modes * field.components];
            multiply(
                view_mut(&mut content, tables.modes, field.components),
                tables.values.subrows(0, points.len()).transpose(),
                view(&weighted, points.len(), field.components),
            );
            content
        };
        Field::from_cells(field.degree, field.components, self.space.each_cell(in_cell))
    }

    /// The same for a field that a limiter has changed, with what each cell held before that.
    pub fn content_like(&self, field: &Field, before: &Field) -> Field {
        let mut content = self.content(field);
        for (cell, own) in content.cells_mut().into_iter().enumerate() {
            own.iter_mut()
                .zip(before.cell(cell))
                .step_by(self.space.tables(cell).modes)
                .for_each(|(own, held)| *own = *held);
        }
        content
    }

    /// The unknowns of a field, with each trace the mean of its two sides.
    pub fn unknowns(&self, field: Field) -> Unknowns {
        let mut unknowns = Unknowns::from_field(&self.space, field);
        self.periodicity.unfold(&mut unknowns.traces);
        unknowns
    }

    /// The unknowns of a uniform flow.
    pub fn uniform(&self, state: State) -> Unknowns {
        let space = &self.space;
        self.unknowns(
            space.project(self.law.components(), |cell| vec![state; space.cells[cell].points.len()]),
        )
    }

    /// Sets ε at the inner points of each cell.
    pub fn set_viscosity(&mut self, viscosity: impl Fn(usize) -> Vec<f64> + Sync) {
        let mut earlier: Vec<Option<Dissipation>> =
            std::mem::take(&mut self.dissipation).into_iter().map(Some).collect();
        earlier.resize_with(self.space.cells.len(), || None);
        let updated = earlier.into_par_iter().enumerate().map(|(cell, earlier)| {
            if !self.space.partition.owns(cell) {
                return Dissipation::default();
            }
            let viscosity = viscosity(cell);
            earlier
                .filter(|earlier| earlier.viscosity == viscosity)
                .unwrap_or_else(|| self.cell_dissipation(cell, viscosity))
        });
        self.dissipation = updated.collect();
    }

    /// The states that the boundary lets in along a cell's sides.
    pub fn outside_states(&self, cell: usize) -> impl Iterator<Item = State> {
        let rules = self.space.mesh.cells[cell].faces.iter().flat_map(|&face| &self.rules[face]);
        rules.filter_map(|rule| Some(self.law.state(&rule.inflow?.primitives)))
    }

    /// ε at the inner points of a cell.
    pub fn viscosity(&self, cell: usize) -> &[f64] {
        &self.dissipation[cell].viscosity
    }

    /// The least time that a reaction takes at an inner point: about that in which gas crosses a shock of this viscosity.
    pub(super) fn delay(&self, cell: usize, index: usize) -> f64 {
        let spacing = match self.is_start {
            true => self.space.mesh.longest_edge(cell) / (self.space.degree + 1) as f64,
            false => 0.0,
        };
        (self.viscosity(cell)[index] / self.tau + spacing) / self.tau
    }

    /// ∮ τ (φ − φ̂)(u − û), with a τ for each point of the sides.
    pub(super) fn jump_matrix(&self, cell: usize, tau: impl Fn(usize) -> f64) -> Vec<f64> {
        let (tables, geometry) = (self.space.tables(cell), &self.space.cells[cell]);
        let (all, jumps) = (tables.all_modes, tables.jumps(&geometry.turns));
        let mut matrix = vec![0.0; all * all];
        let mut weighted = Vec::with_capacity(all * geometry.side_points.len());
        for (index, point) in geometry.side_points.iter().enumerate() {
            weighted.extend(jumps.row(index).iter().map(|jump| jump * tau(index) * point.weight));
        }
        multiply(
            view_mut(&mut matrix, all, all),
            view(&weighted, all, geometry.side_points.len()),
            jumps.as_ref(),
        );
        matrix
    }

    fn cell_dissipation(&self, cell: usize, viscosity: Vec<f64>) -> Dissipation {
        let (tables, geometry) = (self.space.tables(cell), &self.space.cells[cell]);
        let (modes, all, dimension) = (tables.modes, tables.all_modes, tables.dimension);
        let mut matrix = self.jump_matrix(cell, |_| self.tau);
        if !self.law.takes_viscosity() && viscosity.iter().any(|&value| value > 0.0) {
            let mass = geometry.mass(tables, |index, point| viscosity[index] * point.volume);
            let mut fluxes = vec![0.0; dimension * modes * all];
            // Read with the rows of one axis, the gradient's columns go through the axes in turn.
            multiply(
                view_mut(&mut fluxes, modes, dimension * all),
                view(&mass, modes, modes),
                view(&geometry.gradient, modes, dimension * all),
            );
            add_product(
                view_mut(&mut matrix, all, all),
                1.0,
                self.space.gradient(cell).transpose(),
                view(&fluxes, dimension * modes, all),
            );
        }
        Dissipation { viscosity, matrix }
    }

    /// u at the inner points and û at those of the sides.
    pub fn point_states(&self, cell: usize, local: &[f64]) -> (Vec<State>, Vec<State>) {
        let tables = self.space.tables(cell);
        let (turns, own) = (
            &self.space.cells[cell].turns,
            view(local, tables.all_modes, self.law.components()).subrows(0, tables.modes),
        );
        let mut traces = vec![State::default(); self.space.cells[cell].side_points.len()];
        for (a, column) in local.chunks(tables.all_modes).enumerate() {
            for ((side, &turn), modes) in
                tables.sides.iter().zip(turns).zip(column[tables.modes..].chunks(tables.trace_modes))
            {
                let (basis, traces) = (side.traces(turn), &mut traces[side.range.clone()]);
                for (mode, weight) in modes.iter().enumerate() {
                    traces
                        .iter_mut()
                        .zip(basis.col_as_slice(mode))
                        .for_each(|(trace, value)| trace[a] += weight * value);
                }
            }
        }
        (evaluate(tables.values.subrows(0, tables.points.len()), own), traces)
    }
}

fn rules(space: &Space, law: &dyn Law, tau: f64, conditions: &[Condition]) -> Vec<Vec<Rule>> {
    let rules = space.mesh.faces.iter().map(|face| match face.right {
        Beyond::Cell(_) => Vec::new(),
        Beyond::Boundary(group) => {
            let (points, [from, to]) =
                (space.points_of(face.left).iter(), face.ends().map(|end| space.mesh.vertices[end]));
            points
                .filter_map(|point| {
                    conditions[group].rule(law, tau, [point.position, point.normal, to - from])
                })
                .collect()
        }
    });
    rules.collect()
}
