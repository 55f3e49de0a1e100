//! `summary.json`: what became of one mesh. It is written last, so it also marks a round as over.

use super::errors::{Covered, ErrorEstimate, LargestError};
use super::files;
use super::fingerprint::Fingerprint;
use super::names::SUMMARY;
use super::si::Si;
use super::time::Time;
pub use crate::error::Failure;
use crate::measure::{ErrorParts, Forces, Measures, Opening, Record, WallLoads};
use crate::mesh::Mesh;
use crate::mesh::text::{coordinates, listed};
use crate::physics::Law;
use crate::physics::laws::LAWS;
use crate::problem::Problem;
use crate::problem::whole_body::WholeBody;
use crate::{Error, Result};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::Path;

const FORMAT: u32 = 1;
/// They add up to the drag, so the first is the pressure ahead of the base.
pub const DRAG_PARTS: [&str; 3] = ["pressure", "friction", "base"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Converged,
    Failed,
    #[default]
    Interrupted,
}

/// A quantity at a probe or on a boundary, with its error estimate.
pub struct Reading<'a> {
    pub name: &'a str,
    pub quantity: &'a str,
    pub value: f64,
    pub error: Option<f64>,
}

impl Reading<'_> {
    pub fn title(&self) -> String {
        format!("{} at {}", self.quantity.replace('_', " "), self.name)
    }
}

/// `docs/outputs.md` describes each key. A value that is unknown or not finite is null, or left out of a map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub format: u32,
    pub status: Status,
    pub stop_reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_fix: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_place: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_position: Option<Box<[f64]>>,
    pub warnings: Vec<String>,
    pub mesh: String,
    pub mesh_path: String,
    pub round: usize,
    /// The point of a sweep whose flow this round started from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub started_from: Option<String>,
    pub cells: Option<usize>,
    pub order: Option<usize>,
    pub lambda1: Option<f64>,
    pub lambda2: Option<f64>,
    pub max_viscosity: Option<f64>,
    pub homotopy_iterations: usize,
    /// The iteration that the values and `solution.vtu` come from.
    pub iteration: Option<usize>,
    pub newton_steps: usize,
    pub linear_iterations: usize,
    pub seconds: f64,
    pub min_density: Option<f64>,
    pub min_pressure: Option<f64>,
    pub max_mach: Option<f64>,
    pub enthalpy_error: Option<f64>,
    pub aoa: Option<f64>,
    /// Whether a trim has found that angle.
    #[serde(rename = "trimmed")]
    pub is_trimmed: bool,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub parameters: IndexMap<String, f64>,
    /// The `length` and the `area` that the coefficients are on.
    pub reference: IndexMap<String, f64>,
    pub forces: Option<Forces>,
    /// The x at which the normal force acts, unless that is within its error of zero.
    pub center_of_pressure: Option<f64>,
    /// The body's `area` and `volume`, where there are gradients.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub geometry: IndexMap<String, f64>,
    /// Both by a goal's key, and then by what is varied.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub gradients: IndexMap<String, IndexMap<String, f64>>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub gradient_error_estimates: IndexMap<String, IndexMap<String, f64>>,
    /// With the mirror images, where planes of symmetry cut the body.
    pub whole_body: Option<Forces>,
    pub whole_body_error_estimate: Option<Forces>,
    pub extrapolated: Option<Forces>,
    pub error_estimate: Option<ErrorEstimate>,
    /// Both by a goal's key, such as `cd` or `nose.ch`.
    pub error_parts: IndexMap<String, ErrorParts>,
    pub goals: IndexMap<String, Covered>,
    pub largest_error: Option<LargestError>,
    /// Why inviscid flow has no steady or no unique answer here, if that is so.
    pub no_answer: Option<String>,
    /// Which boundary keeps a goal from its tolerance on any mesh, if one does.
    pub out_of_reach: Option<String>,
    /// Why an estimate that is within the tolerance does not meet it.
    pub unconfirmed: Option<String>,
    pub tolerance: Option<f64>,
    pub tolerance_met: bool,
    pub probes: IndexMap<String, IndexMap<String, Value>>,
    pub probe_error_estimates: IndexMap<String, f64>,
    /// By the name of a probe or a boundary, and then by `cf`, `ch` or `heat`.
    pub wall_error_estimates: IndexMap<String, IndexMap<String, f64>>,
    /// By the name of a probe in a reacting gas, and then by a temperature or a mole fraction.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub gas_error_estimates: IndexMap<String, IndexMap<String, f64>>,
    /// By the name of an opening, and then by `mass_flow`, `total_pressure` or `thrust`.
    pub boundary_error_estimates: IndexMap<String, IndexMap<String, f64>>,
    pub separation: Vec<[f64; 2]>,
    pub reattachment: Vec<[f64; 2]>,
    pub mass_flow: IndexMap<String, f64>,
    pub boundaries: IndexMap<String, IndexMap<String, f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si: Option<Si>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    pub shocks: usize,
    pub aligned_shocks: usize,
    pub slip_lines: usize,
    pub l2_error: Option<f64>,
    pub next_geo: Option<String>,
    /// Why the shocks that were found could not be given a script.
    pub alignment_error: Option<String>,
    pub phases: IndexMap<String, f64>,
    pub fingerprint: Fingerprint,
    pub version: String,
}

impl Summary {
    /// The summary of a round that has not got anywhere yet.
    pub fn new(directory: &Path, mesh: &Path, round: usize, fingerprint: Fingerprint) -> Self {
        Summary {
            format: FORMAT,
            mesh: mesh.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            mesh_path: files::relative(directory, mesh).to_string_lossy().into_owned(),
            round,
            fingerprint,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            ..Summary::default()
        }
    }

    pub fn read(directory: &Path) -> Result<Summary> {
        let path = directory.join(SUMMARY);
        let summary: Summary = files::read_json(&path)?;
        files::check_format(&path, summary.format, FORMAT).map(|()| summary)
    }

    pub fn write(&self, directory: &Path) -> Result<()> {
        files::write_json(&directory.join(SUMMARY), self)
    }

    pub fn is_converged(&self) -> bool {
        self.status == Status::Converged
    }

    /// Whether the tolerance is met. `None` for an unsteady run that is held to none.
    pub fn verdict(&self) -> Option<bool> {
        (self.time.is_none() || self.tolerance.is_some()).then_some(self.tolerance_met)
    }

    /// What an unsteady run knows of its mesh's error.
    pub fn describe_error_in_time(&self) -> String {
        let Some(estimate) = self.error_estimate else {
            return "The mesh's own error is not estimated.".into();
        };
        let mut text = format!("The mesh's mean relative error is estimated at {:.1e}.", estimate.overall);
        let is = if self.tolerance_met { "is" } else { "is not" };
        text.extend(self.tolerance.map(|tolerance| format!(" The tolerance of {tolerance:e} {is} met.")));
        text
    }

    /// Whether solving the same inputs again could only give the same result.
    pub fn is_final(&self) -> bool {
        self.status != Status::Interrupted && self.failure != Some(Failure::Write)
    }

    pub fn fail(&mut self, failure: Failure, error: &Error) {
        (self.status, self.failure, self.tolerance_met) = (Status::Failed, Some(failure), false);
        self.error = Some(error.to_string());
        (self.error_cause, self.error_fix) = (Some(error.cause.clone()), Some(error.fix.clone()));
        (self.error_place, self.error_position) = (error.place.clone(), error.position.clone());
        if self.stop_reason.is_empty() || failure != Failure::Solve {
            self.stop_reason = error.cause.lines().next().unwrap_or_default().to_owned();
        }
    }

    pub fn add_phase(&mut self, phase: &str, seconds: f64) {
        *self.phases.entry(phase.to_owned()).or_default() += seconds;
    }

    /// Takes the values of the iterate that a solve ended on.
    pub fn set_result(
        &mut self,
        mesh: &Mesh,
        problem: &Problem,
        law: &(dyn Law + 'static),
        record: &Record,
        measures: &Measures,
    ) {
        let finite_forces = |forces: Forces| all_finite(forces.values()).then_some(forces);
        let probe_names = || problem.probes.iter().map(|probe| probe.name.clone());
        self.iteration = Some(record.iteration);
        (self.lambda1, self.lambda2) = (Some(record.lambda1), Some(record.lambda2));
        (self.min_density, self.min_pressure) = (record.min_density, record.min_pressure);
        (self.max_mach, self.enthalpy_error) = (record.max_mach, record.enthalpy_error);
        (self.max_viscosity, self.l2_error) = (Some(record.max_viscosity), measures.l2_error);
        self.aoa =
            law.gas_flow().map(|euler| euler.freestream).filter(|own| own.is_moving()).map(|own| own.aoa);
        (self.is_trimmed, self.forces) = (problem.trim.is_some(), finite_forces(record.forces));
        self.whole_body =
            WholeBody::new(mesh, problem).zip(self.forces).map(|(whole, part)| whole.forces(part));
        let finite = probe_names().zip(&measures.probes).filter(|(_, state)| all_finite(law.values(state)));
        let field = |(name, values): (&str, Vec<f64>)| {
            (name.to_owned(), if let [only] = values[..] { only.into() } else { values.into() })
        };
        self.probes = finite.map(|(name, state)| (name, law.fields(state).map(field).collect())).collect();
        for (name, state) in probe_names().zip(&measures.probes) {
            let fractions: serde_json::Map<_, _> =
                law.mole_fractions(state).map(|(species, x)| (species.to_owned(), x.into())).collect();
            if let Some(fields) = self.probes.get_mut(&name).filter(|_| !fractions.is_empty()) {
                let vibrational = law.gas_flow().and_then(|euler| euler.vibrational_temperature(state));
                fields.extend(vibrational.map(|own| ("vibrational_temperature".into(), own.into())));
                fields.insert("mole_fractions".into(), fractions.into());
            }
        }
        for (name, values) in probe_names().zip(&measures.wall_probes) {
            if let Some((fields, values)) =
                self.probes.get_mut(&name).zip(values.filter(|&values| all_finite(values)))
            {
                let names = ["cp", "cf", "ch"].into_iter().chain(law.reacting_flow().map(|_| "ch_diffused"));
                fields.extend(names.map(String::from).zip(values.map(Value::from)));
            }
        }
        [self.separation, self.reattachment] = measures
            .reversals
            .each_ref()
            .map(|points| points.iter().map(|point| point.xy().into()).collect());
        self.boundaries = mesh
            .groups
            .iter()
            .enumerate()
            .filter_map(|(index, group)| Some((group.name.clone(), boundary(measures, index)?)))
            .collect();
        for (group, flow) in mesh.groups.iter().zip(&measures.mass_flow) {
            *self.mass_flow.entry(group.name.clone()).or_default() += flow;
        }
        self.mass_flow.retain(|_, flow| flow.is_finite());
        if let Some(estimate) = &measures.estimate {
            self.set_estimate(mesh, problem, estimate);
        }
        let reference = problem.reference;
        self.reference = [("length".into(), reference.length), ("area".into(), reference.area)].into();
        if let ((Some(forces), Some(errors)), Some(aoa)) = (self.leading_forces(), self.aoa) {
            let normal = forces.cl * aoa.to_radians().cos() + forces.cd * aoa.to_radians().sin();
            self.center_of_pressure = (normal.abs() > 3.0 * errors.cl.max(1e-6))
                .then(|| reference.moment_center.x - reference.length * forces.cm / normal);
        }
    }

    /// Each as its goal, what is varied, and its value and error. Those of goals that no tolerance covers are left out.
    pub fn leading_gradients(&self) -> impl Iterator<Item = (&str, &str, [f64; 2])> {
        self.gradients.iter().filter(|(goal, _)| self.goals.contains_key(*goal)).flat_map(
            move |(goal, slopes)| {
                let error = move |name: &str| Some(*self.gradient_error_estimates.get(goal)?.get(name)?);
                slopes.iter().filter_map(move |(name, &slope)| {
                    Some((goal.as_str(), name.as_str(), [slope, error(name)?]))
                })
            },
        )
    }

    /// The coefficients that users want first, which are the whole body's, and their errors.
    pub fn leading_forces(&self) -> (Option<Forces>, Option<Forces>) {
        match self.whole_body {
            Some(whole) => (Some(whole), self.whole_body_error_estimate),
            None => (self.forces, self.error_estimate.map(|estimate| estimate.forces)),
        }
    }

    /// Every goal but the forces: each probe's level and temperatures, the walls' friction and heat, and what crosses the openings.
    pub fn readings(&self) -> impl Iterator<Item = Reading<'_>> {
        let levels = self.probes.iter().filter_map(|(name, fields)| {
            let (quantity, value) =
                LAWS.iter().find_map(|law| Some((law.level, fields.get(law.level)?.as_f64()?)))?;
            Some(Reading { name, quantity, value, error: self.probe_error_estimates.get(name).copied() })
        });
        let walls = self
            .gas_error_estimates
            .iter()
            .chain(&self.wall_error_estimates)
            .chain(&self.boundary_error_estimates)
            .flat_map(move |(name, errors)| {
                errors.iter().filter_map(move |(quantity, &error)| {
                    let at_probe = self.probes.get(name).and_then(|fields| fields.get(quantity)?.as_f64());
                    let value = at_probe.or_else(|| self.boundaries.get(name)?.get(quantity).copied())?;
                    Some(Reading { name, quantity, value, error: Some(error) })
                })
            });
        levels.chain(walls)
    }

    /// For each wall, the [`DRAG_PARTS`] of its cd.
    pub fn drag_parts(&self) -> impl Iterator<Item = (&str, [f64; 3])> {
        self.boundaries.iter().filter_map(|(name, values)| {
            let [pressure, friction, base] =
                DRAG_PARTS.map(|part| values.get(&format!("cd_{part}")).copied());
            Some((name.as_str(), [pressure? - base?, friction?, base?]))
        })
    }

    /// Where the flow separates and reattaches, in words.
    pub fn bubbles(&self) -> impl Iterator<Item = String> {
        let kinds = [("separates", &self.separation), ("reattaches", &self.reattachment)];
        kinds.into_iter().filter(|(_, points)| !points.is_empty()).map(|(verb, points)| {
            format!("The flow {verb} at {}.", listed(points.iter().map(|point| coordinates(point)), 8))
        })
    }
}

/// `None` unless the group is a wall or an opening.
fn boundary(measures: &Measures, group: usize) -> Option<IndexMap<String, f64>> {
    let wall = measures.walls[group].map(|WallLoads { forces, cd_friction, cd_base, heat }| {
        forces
            .named()
            .chain([
                ("cd_pressure", forces.cd - cd_friction),
                ("cd_friction", cd_friction),
                ("cd_base", cd_base),
                ("heat", heat),
            ])
            .collect()
    });
    let opening = measures.openings[group].map(|Opening { thrust, total_pressure, mach }| {
        vec![
            ("mass_flow", measures.mass_flow[group]),
            ("thrust", thrust),
            ("total_pressure", total_pressure),
            ("mach", mach),
        ]
    });
    let finite = wall.or(opening)?.into_iter().filter(|(_, value)| value.is_finite());
    Some(finite.map(|(name, value)| (name.to_owned(), value)).collect())
}

fn all_finite(values: impl IntoIterator<Item = f64>) -> bool {
    values.into_iter().all(|value| value.is_finite())
}
