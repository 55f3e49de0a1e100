//! A solution, and the state of a homotopy, as arrays.

use super::arrays::Arrays;
use super::format1;
use crate::hdg::field::Field;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::Mesh;
use crate::metric::Metric;
use crate::physics::laws;
use crate::solver::continuation::StepControl;
use crate::solver::homotopy::{Homotopy, Regularized};
use crate::solver::schedule::Schedule;
use crate::solver::{Part, Solution};
use crate::viscosity::field::{Viscosity, node_count};
use nalgebra::Matrix3;

const PARTS: [&str; 2] = ["discretization", "viscous"];

pub fn put_solution(arrays: &mut Arrays, solution: &Solution) {
    let parameters = solution.law.parameters();
    arrays.put_texts("law", [solution.law.kind().name]);
    arrays.put_texts("parameters.name", parameters.keys());
    arrays.put("parameters.value", parameters.values().copied());
    put_flow(arrays, "", &solution.flow);
    arrays.put("shock_region", solution.shock_region.iter().copied().map(f64::from));
    arrays.put("smoothness", solution.smoothness.iter().copied());
    arrays.put("back_pressure", [solution.back_pressure]);
    arrays.put("boundary.shares", solution.boundary_errors.iter().copied());
    put_metrics(arrays, "best_shapes", &solution.best_shapes);
    put_metrics(arrays, "metric", &solution.metric);
    for (name, part) in PARTS.iter().zip(solution.errors.iter().flatten()) {
        arrays.put(&format!("{name}.change"), part.change.values.iter().copied());
        arrays.put(&format!("{name}.shares"), part.shares.iter().copied());
        arrays.put(&format!("{name}.across"), part.across.iter().copied());
    }
}

pub fn get_solution(arrays: &Arrays, mesh: &Mesh) -> Option<Solution> {
    let parameters = arrays
        .texts("parameters.name")
        .iter()
        .cloned()
        .zip(arrays.numbers("parameters.value").iter().copied());
    let law = (laws::named(&arrays.text("law")?)?.new)(&parameters.collect()).ok()?;
    let part = |name: &str| {
        let shares = arrays.exactly(&format!("{name}.shares"), mesh.cells.len())?;
        let across =
            arrays.exactly(&format!("{name}.across"), shares.len()).unwrap_or(vec![0.0; shares.len()]);
        Some(Part { change: field(arrays, mesh, &format!("{name}.change"))?, shares, across })
    };
    Some(Solution {
        flow: get_flow(arrays, "", mesh).filter(|flow| {
            flow.unknowns.cells.components == law.components() && law.dimension() == mesh.dimension()
        })?,
        law,
        errors: part(PARTS[0]).zip(part(PARTS[1])).map(Into::into),
        boundary_errors: arrays.exactly("boundary.shares", mesh.cells.len()).unwrap_or_default(),
        best_shapes: get_metrics(arrays, "best_shapes", mesh.cells.len()),
        metric: get_metrics(arrays, "metric", mesh.vertices.len()),
        shock_region: arrays
            .exactly("shock_region", mesh.cells.len())?
            .iter()
            .map(|&flag| flag != 0.0)
            .collect(),
        smoothness: arrays.exactly("smoothness", mesh.cells.len())?,
        back_pressure: get_back_pressure(arrays)?,
    })
}

fn put_metrics(arrays: &mut Arrays, name: &str, metrics: &[Metric]) {
    arrays.put(&format!("{name}.size"), metrics.iter().map(|metric| metric.size));
    arrays.put(
        &format!("{name}.stretch"),
        metrics.iter().flat_map(|metric| metric.stretch.as_slice()).copied(),
    );
}

fn get_metrics(arrays: &Arrays, name: &str, count: usize) -> Vec<Metric> {
    let stretches =
        arrays.numbers(&format!("{name}.stretch")).chunks_exact(9).map(Matrix3::from_column_slice);
    let pairs = arrays.numbers(&format!("{name}.size")).iter().zip(stretches);
    let metrics: Vec<Metric> = pairs.map(|(&size, stretch)| Metric { size, stretch }).collect();
    let is_valid = |metric: &Metric| metric.size > 0.0 && (metric.size + metric.stretch.sum()).is_finite();
    if metrics.len() == count && metrics.iter().all(is_valid) { metrics } else { Vec::new() }
}

pub fn get_back_pressure(arrays: &Arrays) -> Option<f64> {
    Some(arrays.number("back_pressure").unwrap_or(1.0)).filter(|&share| share > 0.0 && share <= 1.0)
}

pub fn put_homotopy(arrays: &mut Arrays, Homotopy { base, fallback, held, schedule }: &Homotopy) {
    put_flow(arrays, "", base);
    fallback.iter().for_each(|flow| put_flow(arrays, "fallback.", flow));
    arrays.put("held", held.iter().copied());
    arrays.put("schedule.lambda2", [schedule.lambda2]);
    arrays.put("schedule.zeta", [schedule.step.factor]);
    arrays.put("schedule.least_sigma", schedule.least_sigma);
    arrays.put_indices("schedule.first_iteration", [schedule.first_iteration]);
    arrays.put_indices("schedule.accepted", schedule.accepted);
    arrays.put_indices("schedule.failures", [schedule.step.failures]);
    arrays.put_texts("schedule.end", &schedule.end);
}

/// The homotopy has done so many `iterations`.
pub fn get_homotopy(arrays: &Arrays, mesh: &Mesh, iterations: usize) -> Option<Homotopy> {
    let schedule = Schedule {
        lambda2: arrays.number("schedule.lambda2")?,
        step: StepControl {
            factor: arrays.number("schedule.zeta")?,
            failures: arrays.index("schedule.failures").unwrap_or(0),
        },
        iteration: iterations,
        first_iteration: arrays.index("schedule.first_iteration")?.min(iterations),
        accepted: arrays.index("schedule.accepted").filter(|&index| index < iterations),
        least_sigma: arrays.number("schedule.least_sigma"),
        end: arrays.text("schedule.end"),
    };
    Some(Homotopy {
        base: get_flow(arrays, "", mesh)?,
        fallback: get_flow(arrays, "fallback.", mesh),
        held: arrays.exactly("held", node_count(mesh)).unwrap_or_default(),
        schedule,
    })
}

pub fn put_flow(arrays: &mut Arrays, prefix: &str, Regularized { unknowns, viscosity }: &Regularized) {
    arrays.put_indices("degree", [unknowns.cells.degree]);
    arrays.put_indices("components", [unknowns.cells.components]);
    arrays.put(&format!("{prefix}modes"), unknowns.cells.values.iter().copied());
    arrays.put(&format!("{prefix}traces"), unknowns.traces.iter().copied());
    put_viscosity(arrays, prefix, viscosity);
}

pub fn get_flow(arrays: &Arrays, prefix: &str, mesh: &Mesh) -> Option<Regularized> {
    let cells = field(arrays, mesh, &format!("{prefix}modes"))?;
    let traces = arrays.exactly(
        &format!("{prefix}traces"),
        mesh.faces.len() * cells.components * mesh.trace_modes(cells.degree),
    )?;
    let viscosity = get_viscosity(arrays, prefix, mesh).or_else(|| format1::viscosity(arrays, mesh))?;
    Some(Regularized {
        unknowns: Unknowns { trace_modes: mesh.trace_modes(cells.degree), cells, traces },
        viscosity,
    })
}

fn put_viscosity(arrays: &mut Arrays, prefix: &str, viscosity: &Viscosity) {
    arrays.put(&format!("{prefix}viscosity"), viscosity.values.iter().copied());
    arrays.put(&format!("{prefix}eta"), viscosity.eta.iter().copied());
    arrays.put(&format!("{prefix}lambda1"), [viscosity.lambda1]);
}

fn get_viscosity(arrays: &Arrays, prefix: &str, mesh: &Mesh) -> Option<Viscosity> {
    let nodal = |name: &str| arrays.exactly(&format!("{prefix}{name}"), node_count(mesh));
    Some(Viscosity {
        values: nodal("viscosity")?,
        eta: nodal("eta")?,
        lambda1: arrays.number(&format!("{prefix}lambda1"))?,
    })
}

pub fn field(arrays: &Arrays, mesh: &Mesh, name: &str) -> Option<Field> {
    Field::from_values(
        mesh,
        arrays.index("degree")?,
        arrays.index("components")?,
        arrays.numbers(name).to_vec(),
    )
}
