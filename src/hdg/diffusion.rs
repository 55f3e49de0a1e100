//! A law's own diffusive flux and source: ∫ q(φ)·G(u, q(u)) − φ S(u, q(u)), where q is the gradient with the jumps lifted into it.

use super::space::{Space, evaluate};
use super::system::System;
use crate::element::{Point, tangents};
use crate::linear::Assembly;
use crate::linear::dense::{add_product, multiply, view, view_mut};
use crate::physics::Condition;
use crate::physics::boundaries::{no_slip::NO_SLIP_WALL, supersonic::OUTFLOW};
use crate::physics::law::{Medium, NearestWall, State};
use std::collections::HashSet;

/// The length with which a boundary layer diffuses at an outflow, as a share of the last cell's depth.
const ANCHOR_DEPTH: f64 = 0.1;

/// For each cell on a supersonic outflow, the direction of the nearest no-slip wall that ends there, or else the
/// normal, and that length.
pub(super) fn exits(space: &Space, conditions: &[Condition]) -> Vec<Option<(Point, f64)>> {
    let (mesh, mut exits) = (space.mesh, vec![None; space.cells.len()]);
    let outflow = mesh.faces_where(|group| conditions[group].is(&OUTFLOW));
    let ends: HashSet<usize> = outflow.iter().flat_map(|&face| mesh.faces[face].vertices).collect();
    let mut walls = mesh.faces_where(|group| conditions[group].is(&NO_SLIP_WALL));
    walls.retain(|&face| mesh.faces[face].vertices.iter().any(|vertex| ends.contains(vertex)));
    for side in outflow.iter().map(|&face| mesh.faces[face].left) {
        let here = &space.points_of(side)[0];
        let on_walls = walls.iter().flat_map(|&face| space.points_of(mesh.faces[face].left));
        let [normal, position] = [here.normal, here.position];
        let nearest =
            on_walls.min_by(|a, b| (a.position - position).norm().total_cmp(&(b.position - position).norm()));
        let depths =
            space.cells[side.cell].points.iter().map(|point| (position - point.position).dot(&normal));
        let direction = nearest.map_or(normal, |point| along(point.normal, normal));
        exits[side.cell] = Some((direction, ANCHOR_DEPTH * depths.fold(0.0, f64::max)));
    }
    exits
}

/// The direction along a wall that leads most directly out through an exit.
fn along(wall: Point, exit: Point) -> Point {
    (exit - wall * wall.dot(&exit)).try_normalize(1e-6).unwrap_or(tangents(wall)[0])
}

impl System<'_> {
    /// Adds to terms that are laid out as `local` is.
    pub(super) fn add_diffusion(&self, cell: usize, local: &[f64], states: &[State], terms: &mut [f64]) {
        let (tables, components) = (self.space.tables(cell), self.law.components());
        let (modes, inside, points) = (tables.modes, states.len(), &self.space.cells[cell].points);
        // A column for each component of G's x part, then of its other parts, then of the source.
        let count = self.diffusive_parts();
        let mut fluxes = vec![0.0; count * components * inside];
        for (index, gradient) in self.lifted(cell, local).iter().enumerate() {
            let parts = self.law.diffusive_flux(&states[index], gradient, self.medium(cell, index));
            for (column, value) in parts[..count].iter().flat_map(|part| &part[..components]).enumerate() {
                fluxes[column * inside + index] = value * points[index].volume;
            }
        }
        let mut moments = vec![0.0; count * components * modes];
        multiply(
            view_mut(&mut moments, modes, count * components),
            tables.values.subrows(0, inside).transpose(),
            view(&fluxes, inside, count * components),
        );
        let (moments, source) = moments.split_at(tables.dimension * components * modes);
        for (axis, moments) in moments.chunks(components * modes).enumerate() {
            add_product(
                view_mut(terms, tables.all_modes, components),
                1.0,
                self.space.gradient(cell).subrows(axis * modes, modes).transpose(),
                view(moments, modes, components),
            );
        }
        for (terms, source) in terms.chunks_mut(tables.all_modes).zip(source.chunks(modes)) {
            terms.iter_mut().zip(source).for_each(|(term, source)| *term += source);
        }
    }

    #[inline(always)]
    pub(super) fn add_diffusion_jacobian(
        &self,
        cell: usize,
        local: &[f64],
        states: &[State],
        matrix: &mut Assembly,
    ) {
        let (tables, points) = (self.space.tables(cell), &self.space.cells[cell].points);
        let (inside, all, components) = (points.len(), tables.all_modes, self.law.components());
        let (dimension, basis) = (tables.dimension, self.slopes_and_values(cell));
        let (kinds, rows) = (dimension + 1, self.diffusive_parts() * inside);
        let mut derivatives = Vec::with_capacity(kinds * kinds * components * components * inside);
        for (index, q) in self.lifted(cell, local).iter().enumerate() {
            self.law.diffusive_jacobians(&states[index], q, self.medium(cell, index), &mut derivatives);
        }
        let (mut block, mut fluxes, mut factors) =
            (vec![0.0; all * all], vec![0.0; rows * all], vec![0.0; kinds * rows]);
        let mut moments = vec![0.0; self.diffusive_parts() * tables.modes * all];
        for (a, b) in (0..components).flat_map(|a| (0..components).map(move |b| (a, b))) {
            for (place, factors) in factors.chunks_mut(inside).enumerate() {
                let entry = ((place / kinds * components + a) * kinds + place % kinds) * components + b;
                for ((factor, point), by) in
                    factors.iter_mut().zip(points).zip(derivatives.chunks(derivatives.len() / inside))
                {
                    *factor = point.volume * by[entry];
                }
            }
            if factors.iter().all(|&factor| factor == 0.0) {
                continue;
            }
            for (part, factors) in factors.chunks(kinds * inside).enumerate() {
                // Most parts of a stress depend on one slope of each component.
                let terms: Vec<(usize, &[f64])> = (factors.chunks(inside).enumerate())
                    .filter(|(_, factors)| factors.iter().any(|&factor| factor != 0.0))
                    .collect();
                for (column, basis) in fluxes.chunks_mut(rows).zip(basis.chunks(kinds * inside)) {
                    let target = &mut column[part * inside..][..inside];
                    match terms.len() {
                        0 => target.fill(0.0),
                        1 => sum_products::<1>(target, &terms, basis),
                        2 => sum_products::<2>(target, &terms, basis),
                        3 => sum_products::<3>(target, &terms, basis),
                        _ => sum_products::<4>(target, &terms, basis),
                    }
                }
            }
            let mut target = view_mut(&mut block, all, all);
            if dimension == 2 {
                let tests = view(&basis, kinds * inside, all).subrows(0, rows);
                multiply(target, tests.transpose(), view(&fluxes, rows, all));
            } else {
                // A solid has five times as many points as modes, so taking moments first halves the work.
                let (tests, columns) =
                    (tables.tests.get(.., tables.tests.ncols() - inside..), self.diffusive_parts() * all);
                multiply(
                    view_mut(&mut moments, tables.modes, columns),
                    tests,
                    view(&fluxes, inside, columns),
                );
                let (moments, first) =
                    (view(&moments, self.diffusive_parts() * tables.modes, all), dimension * tables.modes);
                multiply(target.as_mut(), self.space.gradient(cell).transpose(), moments.subrows(0, first));
                if self.law.is_turbulent() {
                    let mut own = target.subrows_mut(0, tables.modes);
                    own += moments.subrows(first, tables.modes);
                }
            }
            self.add_blocks(cell, &block, [[a, b]].into_iter(), matrix);
        }
    }

    /// One for each axis, and one for the source if there is any.
    fn diffusive_parts(&self) -> usize {
        self.law.dimension() + usize::from(self.space.axisymmetric || self.law.is_turbulent())
    }

    fn medium(&self, cell: usize, index: usize) -> Medium {
        let position: Point = self.space.cells[cell].points[index].position;
        Medium {
            exit: self.exits[cell],
            seed: if self.is_start { self.viscosity(cell)[index] } else { 0.0 },
            wall: self.walls.get(cell).map_or(NearestWall::NONE, |own| own[index]),
            curvature: if self.space.axisymmetric { 1.0 / position.y } else { 0.0 },
            viscosity: if self.law.takes_viscosity() { self.viscosity(cell)[index] } else { 0.0 },
        }
    }

    /// The parts of q along each axis at the inner points.
    pub fn lifted(&self, cell: usize, local: &[f64]) -> Vec<[State; 3]> {
        let (tables, components) = (self.space.tables(cell), self.law.components());
        let (rows, inside) = (tables.dimension * tables.modes, tables.points.len());
        let (mut modes, mut parts) = (vec![0.0; rows * components], vec![[State::default(); 3]; inside]);
        multiply(
            view_mut(&mut modes, rows, components),
            self.space.gradient(cell),
            view(local, tables.all_modes, components),
        );
        for axis in 0..tables.dimension {
            let modes = view(&modes, rows, components).subrows(axis * tables.modes, tables.modes);
            let values = evaluate(tables.values.subrows(0, inside), modes);
            parts.iter_mut().zip(values).for_each(|(part, value)| part[axis] = value);
        }
        parts
    }

    /// A column for each mode of a cell and its faces: each part of q at the inner points, and then u.
    fn slopes_and_values(&self, cell: usize) -> Vec<f64> {
        let tables = self.space.tables(cell);
        let (inside, values) = (tables.points.len(), tables.values.subrows(0, tables.points.len()));
        let mut basis = vec![0.0; (tables.dimension + 1) * inside * tables.all_modes];
        let mut table = view_mut(&mut basis, (tables.dimension + 1) * inside, tables.all_modes);
        for axis in 0..tables.dimension {
            let gradient = self.space.gradient(cell).subrows(axis * tables.modes, tables.modes);
            multiply(table.as_mut().subrows_mut(axis * inside, inside), values, gradient);
        }
        table.submatrix_mut(tables.dimension * inside, 0, inside, tables.modes).copy_from(values);
        basis
    }
}

/// The sum of N products. Each is of some factors and the stretch of `basis` that they name, as long as the target.
#[inline(always)]
fn sum_products<const N: usize>(target: &mut [f64], terms: &[(usize, &[f64])], basis: &[f64]) {
    let length = target.len();
    let pairs: [[&[f64]; 2]; N] =
        std::array::from_fn(|k| [&terms[k].1[..length], &basis[terms[k].0 * length..][..length]]);
    for (i, entry) in target.iter_mut().enumerate() {
        *entry = pairs[1..].iter().fold(pairs[0][0][i] * pairs[0][1][i], |sum, [a, b]| sum + a[i] * b[i]);
    }
}
