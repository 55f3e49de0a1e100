//! Keeps a steady chain reaction in its place.
//!
//! Ahead of a flame, radicals grow as exp(kt) from next to nothing, so the least ripple from downstream would light the gas early.
//! The species therefore get an upwind flux. The reactions are slowed where a cell cannot follow that growth, and where a flame
//! would run upstream on the artificial viscosity. Like that viscosity, the slowing counts as an error and vanishes on a fine mesh.

use super::field::Field;
use super::system::System;
use super::unknowns::Unknowns;
use crate::mesh::Mesh;
use crate::physics::Law;
use std::ops::Range;

/// The most kt across a cell, per degree. At about 1.6 the growth of a polynomial of degree 4 has a pole.
const MOST_GROWTH: f64 = 1.2;
/// k stays below v²/ε over this. A flame runs at 2√(kε).
const FLASHBACK: f64 = 6.0;
/// A gas counts as unlit while this share of its fuel is left everywhere. That is in doubt while kε/v² is above the second.
const UNLIT: [f64; 2] = [0.5, 0.005];
/// The share of the speed of sound that gas is taken to move at besides, and that of τ which a face along the flow keeps.
const LEAST_SPEED: f64 = 0.3;
const LEAST_TAU: f64 = 0.03;

/// k in a cell, kt across it over the most that a degree can follow, and v². `None` unless the gas can ignite.
pub fn growth(
    mesh: &Mesh,
    law: &(dyn Law + 'static),
    field: &Field,
    cell: usize,
    degree: usize,
) -> Option<[f64; 3]> {
    let (euler, reacting) = law.reacting_flow().filter(|own| own.1.chemistry.can_ignite())?;
    let (own, mean) = (&mesh.cells[cell], field.mean(cell));
    let (velocity, sound) = (euler.momentum(&mean) / mean[0], LEAST_SPEED * euler.sound_speed(&mean));
    let across = own.map(own.shape.centre()).1.try_inverse()? * velocity;
    let frequency = (own.shape.regular_square(across) + (sound / mesh.longest_edge(cell)).powi(2)).sqrt();
    let corners = (0..own.vertices.len()).map(|corner| field.at(cell, own.shape, own.shape.corner(corner)));
    let unburnt =
        corners.map(|u| reacting.chemistry.unburnt(&reacting.makeup(euler, &u))).fold(0.0, f64::max);
    // Once half of the fuel is gone, the radicals have stopped growing.
    let rate = reacting.branching(euler, &mean) * (2.0 * unburnt - 1.0).clamp(0.0, 1.0);
    Some([rate, rate / (frequency * MOST_GROWTH * degree as f64), velocity.norm_squared() + sound * sound])
}

impl System<'_> {
    /// Whether the flow is steady, and its gas can ignite.
    pub fn can_ignite(&self) -> bool {
        self.stage.is_none() && self.law.reacting_flow().is_some_and(|own| own.1.chemistry.can_ignite())
    }

    /// Sets the rates and the upwinding for a flow that is solved at this degree.
    pub fn hold_ignition(&mut self, unknowns: &Unknowns, degree: usize) {
        let Some(euler) = self.law.gas_flow().filter(|_| self.can_ignite()) else { return };
        let (space, mesh) = (&self.space, self.space.mesh);
        let share = |cell: usize| {
            let viscosity = self.viscosity(cell).iter().copied().fold(0.0, f64::max);
            let excess = |[rate, across, square]: [f64; 3]| across.max(FLASHBACK * rate * viscosity / square);
            growth(mesh, &*self.law, &unknowns.cells, cell, degree).map_or(1.0, excess).max(1.0).recip()
        };
        let upwinding = |cell: usize| {
            let traces = self.point_states(cell, &unknowns.around(mesh, cell)).1;
            let (sides, mut lack) =
                (space.tables(cell).sides.iter().zip(&mesh.cells[cell].faces), vec![0.0; traces.len()]);
            for index in sides
                .filter(|(_, face)| self.rules[**face].is_empty())
                .flat_map(|(side, _)| side.range.clone())
            {
                let speed = euler.mass_flux(&traces[index], space.cells[cell].side_points[index].normal)
                    / traces[index][0];
                lack[index] = speed.hypot(LEAST_TAU * self.tau).min(self.tau) - self.tau;
            }
            self.jump_matrix(cell, |index| lack[index])
        };
        (self.rates, self.upwinding) = (space.each_cell(share), space.each_cell(upwinding));
    }

    /// Whether the viscosity, which delays the radicals and spreads them, may be all that keeps the gas unlit. They are then
    /// too few for an adjoint to tell.
    pub fn may_be_quenched(&self, field: &Field) -> bool {
        let Some((euler, reacting)) = self.law.reacting_flow().filter(|_| self.can_ignite()) else {
            return false;
        };
        let mut cells = 0..self.rates.len();
        let is_unlit =
            |cell: usize| reacting.chemistry.unburnt(&reacting.makeup(euler, &field.mean(cell))) > UNLIT[0];
        let is_held = |cell: usize| {
            growth(self.space.mesh, &*self.law, field, cell, field.degree).is_some_and(|[rate, _, square]| {
                self.viscosity(cell).iter().any(|viscosity| rate * viscosity > UNLIT[1] * square)
            })
        };
        cells.clone().all(is_unlit) && cells.any(is_held)
    }

    /// Whether no cell but those and the wall layers is slowed.
    pub fn is_ignition_free(&self, is_excused: impl Fn(usize) -> bool) -> bool {
        (0..self.rates.len())
            .all(|cell| self.rates[cell] == 1.0 || is_excused(cell) || self.space.mesh.is_wall_layer(cell))
    }

    /// A cell's addition to the stabilization, and the unknowns that get it.
    pub(super) fn upwinded(&self, cell: usize) -> Option<(&[f64], Range<usize>)> {
        let (matrix, (euler, reacting)) = (self.upwinding.get(cell)?, self.law.reacting_flow()?);
        Some((matrix, reacting.first(euler)..self.law.components()))
    }
}
