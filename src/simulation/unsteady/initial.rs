//! The flow at t = 0.

use crate::element::Point;
use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::physics::law::State;
use crate::problem::Problem;
use crate::solver::Solution;
use crate::solver::homotopy::Regularized;
use crate::viscosity::field::Viscosity;
use crate::viscosity::limiter::Limiter;
use std::f64::consts::{PI, SQRT_2};

/// Data are discontinuous in a cell if their projection misses them by this share of their range there.
const JUMP: f64 = 0.1;
/// A range below this share of the values is none.
const LEVEL: f64 = 1e-3;
/// The points that a jump is averaged over.
const SAMPLES: usize = 200;

/// The projection of the data. Where they jump they are blurred first, which a plane front survives on any cells.
pub fn from_data(system: &System, problem: &Problem, limiter: &Limiter) -> Regularized {
    let (space, mesh, law) = (&system.space, system.space.mesh, &system.law);
    let at =
        |position: Point| problem.initial_at(position).map_or([0.0; _], |primitives| law.state(&primitives));
    let data =
        |cell: usize| space.cells[cell].points.iter().map(|point| at(point.position)).collect::<Vec<_>>();
    let plain = space.project(law.components(), data);
    let jumps =
        (0..mesh.cells.len()).map(|cell| f64::from(has_jump(&data(cell), &space.values(&plain, cell))));
    let near_jump = mesh.nearby_max(jumps.collect(), 2);
    let sizes = mesh.mean_at_vertices(|cell| mesh.longest_edge(cell));
    let is_physical = |state: &State| {
        state.iter().sum::<f64>().is_finite()
            && law.gas_state(state).is_none_or(|gas| gas.density > 0.0 && gas.pressure > 0.0)
    };
    let mut field = space.project(law.components(), |cell| {
        if near_jump[cell] == 0.0 {
            return data(cell);
        }
        let vertices = &mesh.cells[cell].vertices;
        let width = vertices.iter().map(|&vertex| sizes[vertex]).sum::<f64>()
            / (vertices.len() * (space.degree + 1)) as f64;
        // A formula need not hold outside the domain.
        let blurred = |centre: Point| {
            mean(scatter(mesh.dimension()).map(|offset| at(centre + offset * width)).filter(is_physical))
        };
        space.cells[cell].points.iter().map(|point| blurred(point.position)).collect()
    });
    // Ripples may take no more than half of the least pressure that the data have nearby.
    let lowest = |cell: usize| data(cell).iter().map(|state| -law.level(state)).fold(f64::MIN, f64::max);
    let lowest = mesh.nearby_max((0..mesh.cells.len()).map(lowest).collect(), 1);
    limiter.limit(space, &mut field, |cell, state| {
        law.gas_state(state).is_none_or(|gas| gas.density > 0.0 && gas.pressure > -0.5 * lowest[cell])
    });
    Regularized { unknowns: system.unknowns(field), viscosity: Viscosity::zero(mesh) }
}

fn has_jump(given: &[State], projected: &[State]) -> bool {
    (0..given[0].len()).any(|a| {
        let (low, high) = given
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), state| (low.min(state[a]), high.max(state[a])));
        let allowed = JUMP * (high - low) + LEVEL * (low.abs() + high.abs());
        // A tail that dies out within the cell is no jump.
        let is_felt = high - low > LEVEL * given[0].iter().map(|part| part.abs()).fold(0.0, f64::max);
        is_felt
            && given.iter().zip(projected).any(|(given, projected)| (given[a] - projected[a]).abs() > allowed)
    })
}

/// Opposite pairs of points on a sunflower's spiral, as dense as a normal distribution of unit deviation.
fn scatter(dimension: usize) -> impl Iterator<Item = Point> {
    (0..SAMPLES / 2).flat_map(move |index| {
        let radius = (-2.0 * ((2 * index + 1) as f64 / SAMPLES as f64).ln()).sqrt();
        let (sin, cos) = (index as f64 * PI * (5f64.sqrt() - 1.0) / 2.0).sin_cos();
        // Box and Muller's transform of two more even sequences gives z.
        let [size, phase] = [SQRT_2, 3f64.sqrt()].map(|step| ((index as f64 + 0.5) * step).fract());
        let z = if dimension == 3 { (-2.0 * size.ln()).sqrt() * (PI * phase).cos() } else { 0.0 };
        [1.0, -1.0].map(|sense| Point::new(cos * radius, sin * radius, z) * sense)
    })
}

fn mean(states: impl Iterator<Item = State>) -> State {
    let (sum, count) = states.fold(([0.0; _], 0.0), |(sum, count): (State, f64), state| {
        (std::array::from_fn(|a| sum[a] + state[a]), count + 1.0)
    });
    sum.map(|sum| sum / count)
}

/// A solution on the same mesh. One of uniform enthalpy gets its last unknown, ρH = Hρ.
pub fn from_steady(system: &System, solution: &Solution) -> Regularized {
    let (steady, mesh) = (&solution.flow.unknowns, system.space.mesh);
    let mut flow = solution.flow.clone();
    if steady.cells.components < system.law.components() {
        let mean = system.law.state(&solution.law.primitives(&steady.cells.mean(0)));
        let extended = |values: &[f64]| {
            let density = values[..values.len() / steady.cells.components].iter();
            values
                .iter()
                .copied()
                .chain(density.map(|mode| mode * mean[steady.cells.components] / mean[0]))
                .collect::<Vec<f64>>()
        };
        let cells = (0..mesh.cells.len()).map(|cell| extended(steady.cells.cell(cell)));
        flow.unknowns.cells = Field::from_cells(steady.cells.degree, system.law.components(), cells);
        flow.unknowns.traces = steady.traces.chunks(steady.block()).flat_map(extended).collect();
    }
    flow
}
