//! The errors that a finer mesh removes. That of the discretization is −ψ·R at the next degree, and that of the
//! artificial viscosity is ψ times the viscous part of R.

use super::{Evaluation, Linearized, Terms, singular};
use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure;
use crate::mesh::Mesh;
use crate::physics::law::State;
use crate::problem::Problem;
use crate::problem::goals::Output;
use crate::solver::Part;
use crate::viscosity::sensor::RINGS;

/// The factors on the change with one more degree, and on that with no viscosity.
const SAFETY: [f64; 2] = [3.0, 1.3];
/// The second where the error is far from linear in ε, and falls as √ε: at a sharp tip, and in a first mesh's wide shocks.
const NONLINEAR_SAFETY: f64 = 2.0;
/// A turbulent wake is far thinner than its cells, whose own diffusion then spreads it as √h.
const WAKE_RATE: f64 = 0.5;
/// The weight of the sum with random signs.
const ROOT_SUM_SQUARE_WEIGHT: f64 = 0.7;
/// The weight of the sum of whole regions' terms without their signs.
const BY_REGION: f64 = 0.5;
/// The share of a cell's term that counts however well its neighbours cancel it.
const KEPT: f64 = 0.1;

/// What removing one source of error would change.
pub(super) struct Changes {
    field: Field,
    goals: Vec<Change>,
    safety: f64,
}

/// That of one goal.
struct Change {
    total: f64,
    /// How much each cell causes, less what its neighbours cancel.
    sizes: Vec<f64>,
    /// The fraction of each size that lies across a wall layer. Empty if none does.
    across: Vec<f64>,
    /// See [`by_region`]; 0 where the terms' signs are as good as random.
    regions: f64,
    /// The sum of the terms without their signs.
    gross: f64,
    /// For a probe, the largest total anywhere in its cell, up to that sum; else 0.
    nearby: f64,
}

/// The sum of the terms' sizes, once each has been shared out over a shock's width, where most of them cancel.
fn by_region(mesh: &Mesh, terms: &[f64]) -> f64 {
    let shared = (0..RINGS).fold(terms.to_vec(), |terms, _| {
        around(mesh, |cell| terms[cell] / mesh.cells[cell].vertices.len() as f64)
    });
    shared.iter().map(|term| term.abs()).sum()
}

/// For each cell, the sum over its vertices of a value's mean there.
fn around(mesh: &Mesh, value: impl Fn(usize) -> f64) -> Vec<f64> {
    let at_vertices = mesh.mean_at_vertices(value);
    mesh.cells.iter().map(|cell| cell.vertices.iter().map(|&vertex| at_vertices[vertex]).sum()).collect()
}

impl Change {
    fn new(mesh: &Mesh, total: f64, terms: Vec<f64>) -> Self {
        let (net, gross) = (around(mesh, |cell| terms[cell]), around(mesh, |cell| terms[cell].abs()));
        let size = |cell: usize| terms[cell].abs() * (net[cell] / gross[cell]).abs().max(KEPT);
        Change {
            total,
            sizes: (0..terms.len()).map(size).collect(),
            across: Vec::new(),
            regions: 0.0,
            gross: terms.iter().map(|term| term.abs()).sum(),
            nearby: 0.0,
        }
    }
}

/// The changes with one more degree and with no viscosity.
pub(super) fn changes(
    system: &System,
    problem: &Problem,
    Linearized { unknowns, adjoints, has_adjoint, evaluations, steps }: &Linearized,
    accepted: &Terms,
) -> [Changes; 2] {
    let (mesh, [inviscid, Evaluation { residual, locals, values }]) = (system.space.mesh, evaluations);

    // A goal also changes by itself, as the numerical flux does.
    let with_terms = |mut shares: Vec<f64>, before: &[(usize, f64)], after: &[(usize, f64)]| {
        before.iter().zip(after).for_each(|(&(cell, before), (_, after))| shares[cell] += after - before);
        shares
    };
    // The lower modes' terms are mostly fluxes that cancel between cells, so they count in the total alone.
    let highest = highest_modes(mesh, residual);
    let across = highest.highest_across(mesh, |cell| mesh.is_wall_layer(cell));
    // One more degree removes less of the error where that falls slowly.
    let slowness = |rate: f64| rate.powf(-1.5);
    let rates = singular::slowest_rates(mesh, &*system.law, &unknowns.cells);
    let mut weights = mesh.nearby_max(rates.into_iter().map(slowness).collect(), 1);
    for cell in (0..weights.len()).filter(|&cell| system.law.is_turbulent() && !mesh.is_wall_layer(cell)) {
        weights[cell] = weights[cell].max(slowness(WAKE_RATE));
    }
    let by_degree = |(goal, adjoint): (usize, &Unknowns)| {
        let own = with_terms(vec![0.0; mesh.cells.len()], &accepted[goal], &values[goal]).iter().sum::<f64>();
        let plain = adjoint.products(mesh, &highest);
        let terms: Vec<f64> = plain.iter().zip(&weights).map(|(term, weight)| -term * weight).collect();
        let total = own - adjoint.dot_with_traces(residual) + plain.iter().chain(&terms).sum::<f64>();
        let fraction =
            |(part, whole): (f64, &f64)| part.abs() / (part.abs() + (whole - part).abs() + f64::MIN_POSITIVE);
        let across = adjoint.products(mesh, &across).into_iter().zip(&plain).map(fraction).collect();
        Change { across, ..Change::new(mesh, total, terms) }
    };
    // A wide shock moves a force one way, and the viscosity in the flow behind it moves it back. In 3D so many
    // cells share those terms that random signs would leave nothing of them.
    // A tip and its waves each fall at their own rate, so their cancelling on one mesh says little either.
    let has_tip = singular::has_tip(mesh, problem, &*system.law, &unknowns.cells);
    let has_regions = has_tip || mesh.dimension() == 3;
    let is_first = mesh.dimension() == 2 && problem.previous_error == 0.0;
    let safety = match is_first {
        // Such a shock's viscosity also spreads a turbulent wake.
        true if system.law.is_turbulent() => NONLINEAR_SAFETY / WAKE_RATE,
        // In 3D only the shocks of tips and edges stay without layers.
        _ if mesh.dimension() == 3 && problem.previous_error > 0.0 && mesh.shock_layers.is_none() => {
            NONLINEAR_SAFETY
        }
        _ if has_tip || is_first => NONLINEAR_SAFETY,
        _ => SAFETY[1],
    };
    let by_viscosity = |(goal, adjoint): (usize, &Unknowns)| {
        let share = |cell: usize| {
            let viscous =
                locals[cell].iter().zip(&inviscid.locals[cell]).map(|(with, without)| with - without);
            viscous.zip(adjoint.around(mesh, cell)).map(|(term, weight)| term * weight).sum()
        };
        let terms =
            with_terms((0..mesh.cells.len()).map(share).collect(), &values[goal], &inviscid.values[goal]);
        let regions = if has_regions { by_region(mesh, &terms) } else { 0.0 };
        Change { regions, ..Change::new(mesh, terms.iter().sum(), terms) }
    };
    type ByAdjoint<'a> = &'a dyn Fn((usize, &Unknowns)) -> Change;
    let parts: [(_, ByAdjoint, _, _); 2] = [
        (&steps[0], &by_degree, [accepted, values], SAFETY[0]),
        (&steps[1], &by_viscosity, [values, &inviscid.values], safety),
    ];
    let mut changes = parts.map(|(change, by_adjoint, [before, after], safety)| {
        // Without an adjoint, the terms are where the change is felt and not where it is caused.
        let of_goal = |(goal, adjoint): (usize, &Unknowns)| match has_adjoint[goal] {
            true => by_adjoint((goal, adjoint)),
            false if problem.goals[goal].output == Output::Mean => mean_change(system, &change.cells),
            false => {
                let terms = with_terms(adjoint.products(mesh, change), &before[goal], &after[goal]);
                Change::new(mesh, terms.iter().sum(), terms)
            }
        };
        let goals = adjoints.iter().enumerate().map(of_goal).collect();
        Changes { goals, field: change.cells.clone(), safety }
    });
    // A wave from a change in the viscosity has crests, where a probe's own change is none and its error is largest.
    let Changes { goals, field, .. } = &mut changes[1];
    // In 3D the cells are too large to tell a crest by.
    for (goal, change) in problem.goals.iter().zip(goals).filter(|_| mesh.dimension() == 2) {
        if let Output::Level(probe) = goal.output {
            let cell = problem.probes[probe].cell;
            change.nearby = largest_change(system, [&unknowns.cells, field], cell).min(change.gross);
        }
    }
    changes
}

/// That of the law's level in a cell.
fn largest_change(system: &System, fields: [&Field; 2], cell: usize) -> f64 {
    let [states, changes] = fields.map(|field| system.space.values(field, cell));
    let at_point = |(state, change): (&State, &State)| {
        system.law.level_gradient(state).iter().zip(change).map(|(slope, change)| slope * change).sum::<f64>()
    };
    let inner = states.iter().zip(&changes).take(system.space.cells[cell].points.len());
    inner.map(at_point).fold(0.0, |largest, change| largest.max(change.abs()))
}

fn highest_modes(mesh: &Mesh, values: &Unknowns) -> Unknowns {
    let (mut highest, degree) = (values.clone(), values.cells.degree);
    highest.add(-1.0, &values.with_degree(mesh, degree - 1).with_degree(mesh, degree));
    highest
}

/// Each cell's part in the mean of a change's size over the domain.
fn mean_change(system: &System, change: &Field) -> Change {
    let sizes = measure::mean_terms(system, change, |state| state[0].abs());
    Change { total: sizes.iter().sum(), sizes, across: Vec::new(), regions: 0.0, gross: 0.0, nearby: 0.0 }
}

impl Changes {
    /// The cells' terms can cancel by luck, so it is at least what they would sum to with random signs.
    pub fn error(&self, goal: usize) -> f64 {
        let Change { total, sizes, regions, nearby, .. } = &self.goals[goal];
        let root_sum_square = sizes.iter().map(|size| size * size).sum::<f64>().sqrt();
        self.safety
            * total.hypot((ROOT_SUM_SQUARE_WEIGHT * root_sum_square).max(BY_REGION * regions)).max(*nearby)
    }

    pub fn total(&self, goal: usize) -> f64 {
        self.goals[goal].total
    }

    /// Each cell has its largest share of the error in any of these weighted goals.
    pub fn into_part(self, mesh: &Mesh, goals: &[(usize, f64)], degree: usize) -> Part {
        let mut shares = vec![(0.0, 0.0); self.goals[0].sizes.len()];
        for &(goal, weight) in goals {
            let Change { sizes, across, .. } = &self.goals[goal];
            let scale = weight * self.error(goal) / sizes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            for (cell, (share, size)) in shares.iter_mut().zip(sizes).enumerate() {
                if scale * size > share.0 {
                    *share = (scale * size, across.get(cell).copied().unwrap_or(0.0));
                }
            }
        }
        let (shares, across) = shares.into_iter().unzip();
        Part { shares, across, change: self.field.with_degree(mesh, degree) }
    }
}
