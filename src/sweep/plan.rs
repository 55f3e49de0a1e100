//! The points of a sweep, and what is known of each from its directory.

use super::axis::{Axis, MAX_POINTS};
use super::meshes::Meshes;
use crate::measure::Forces;
use crate::output::fingerprint::{Fingerprint, digest};
use crate::output::si::{Si, WHOLE_BODY};
use crate::output::summary::{DRAG_PARTS, Failure, Summary};
use crate::output::sweep_table::{PointResult, PointStatus};
use crate::output::time::Time;
use crate::output::verdict::Verdict;
use crate::run::{Input, Opened};
use crate::{Error, Result};
use std::path::Path;

pub struct Point {
    /// One per key.
    pub values: Vec<String>,
    /// Such as `mach=3_aoa=0`. It is the name of the point's results directory.
    pub label: String,
    pub input: Result<(Opened, Fingerprint)>,
}

/// What has become of a point.
#[derive(Clone, Default)]
pub struct Standing {
    pub result: PointResult,
    pub failure: Option<Failure>,
    /// Whether running it could change anything.
    pub is_open: bool,
    /// The other version that finished it. It is solved again, so that a table never mixes versions.
    pub solved_by: Option<String>,
}

/// Every combination, with the last axis running fastest. A case that no point can use is an error.
pub fn points(input: &Input, axes: &[Axis], mut meshes: Meshes) -> Result<Vec<Point>> {
    let keys: Vec<&String> = axes.iter().flat_map(|axis| &axis.keys).collect();
    if let Some((_, key)) = keys.iter().enumerate().find(|(place, key)| keys[..*place].contains(key)) {
        return Err(Error::new(format!("{key} is varied twice"), "put all its values in one --vary"));
    }
    let count = axes.iter().try_fold(1_usize, |count, axis| count.checked_mul(axis.rows.len()));
    let too_many = || Error::new(format!("the sweep has more than {MAX_POINTS} points"), "vary fewer values");
    let count = count.filter(|&count| count <= MAX_POINTS).ok_or_else(too_many)?;
    let points: Vec<Point> = (0..count).map(|index| point(input, axes, index, &mut meshes)).collect();
    match &points[0].input {
        Err(error) if points.iter().all(|point| point.input.is_err()) => Err(error.clone()),
        _ => Ok(points),
    }
}

/// The points a few steps from one along any axis, nearest first.
pub fn neighbours(lengths: &[usize], index: usize) -> impl Iterator<Item = usize> {
    const MOST_STEPS: usize = 8;
    let along = move |steps: usize, axis: usize| {
        let stride: usize = lengths[axis + 1..].iter().product();
        let place = index / stride % lengths[axis];
        let before = (place >= steps).then(|| index - steps * stride);
        before.into_iter().chain((place + steps < lengths[axis]).then(|| index + steps * stride))
    };
    (1..=MOST_STEPS).flat_map(move |steps| (0..lengths.len()).rev().flat_map(move |axis| along(steps, axis)))
}

fn point(input: &Input, axes: &[Axis], mut index: usize, meshes: &mut Meshes) -> Point {
    let mut settings = Vec::new();
    for axis in axes.iter().rev() {
        settings.splice(..0, axis.keys.iter().cloned().zip(axis.rows[index % axis.rows.len()].clone()));
        index /= axis.rows.len();
    }
    let overrides = [&input.overrides[..], &settings].concat();
    let listed = digest(overrides.iter().map(|(key, value)| format!("{key}\0{value}\0")).collect::<String>());
    let input = Input { path: input.path.clone(), overrides }.open(meshes.session).and_then(|mut opened| {
        let mesh = meshes.supply(&mut opened)?;
        let fingerprint = Fingerprint::new(mesh, opened.setup.case_digest.clone(), listed);
        Ok((opened, fingerprint))
    });
    Point { label: label(&settings), values: settings.into_iter().map(|(_, value)| value).collect(), input }
}

/// Where a setting does not fit in a file name, a digest keeps the labels apart.
fn label(settings: &[(String, String)]) -> String {
    const LONGEST: usize = 100;
    let full = settings.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join("_");
    let is_plain = |symbol: char| symbol.is_ascii_alphanumeric() || "=_.+-".contains(symbol);
    let plain: String =
        full.trim_start_matches('.').chars().filter(|&symbol| is_plain(symbol)).take(LONGEST).collect();
    if plain == full { plain } else { format!("{plain}_{}", &digest(&full)[..8]) }
}

impl Point {
    pub fn standing(&self, results: &Path) -> Standing {
        let (opened, fingerprint) = match &self.input {
            Ok(input) => input,
            Err(error) => {
                return Standing { is_open: false, ..self.failed(Failure::Input, &error.to_string()) };
            }
        };
        let directory = results.join(&self.label);
        let verdict = Verdict::read(&directory, &opened.name.lineage).ok();
        let pending = PointResult { directory: self.label.clone(), ..PointResult::default() };
        let pending = Standing { result: pending, is_open: true, ..Standing::default() };
        let is_ours =
            |verdict: &Verdict| verdict.point.as_ref().is_some_and(|p| p.has_inputs_of(fingerprint));
        let Some(verdict) = verdict.filter(is_ours) else { return pending };
        if verdict.version != fingerprint.version {
            return Standing { solved_by: verdict.conclusive.then_some(verdict.version), ..pending };
        }
        let Some(round) = &verdict.settled_on else { return self.failed(Failure::Input, &verdict.reason) };
        let Ok(summary) = Summary::read(&directory.join(round)) else { return pending };
        let forces = summary.forces.filter(|_| summary.is_converged());
        let errors = summary.error_estimate.map(|errors| errors.forces);
        let lateral = forces.into_iter().flat_map(Forces::named).enumerate().skip(Forces::names(2).len());
        let lateral = lateral.map(|(place, (name, value))| {
            (name.to_owned(), [Some(value), errors.and_then(|errors| errors.values().nth(place))])
        });
        let whole = forces.and(summary.whole_body).into_iter().flat_map(Forces::named).enumerate();
        let whole = whole.map(|(place, (name, value))| {
            let error = summary.whole_body_error_estimate.and_then(|errors| errors.values().nth(place));
            (format!("{WHOLE_BODY}.{name}"), [Some(value), error])
        });
        let readings = (summary.readings().filter(|_| summary.is_converged()))
            .map(|goal| (format!("{}.{}", goal.name, goal.quantity), [Some(goal.value), goal.error]));
        let in_si = summary.si.iter().filter(|_| summary.is_converged()).flat_map(Si::headlines);
        let drag = summary.drag_parts().filter(|_| summary.is_converged()).flat_map(|(name, parts)| {
            DRAG_PARTS
                .into_iter()
                .zip(parts)
                .map(move |(part, value)| (format!("{name}.drag.{part}"), [Some(value), None]))
        });
        let result = PointResult {
            status: if summary.is_converged() && verdict.conclusive {
                PointStatus::Converged
            } else {
                PointStatus::Failed
            },
            cl: forces.map(|forces| forces.cl),
            cd: forces.map(|forces| forces.cd),
            cm: forces.map(|forces| forces.cm),
            cl_error: summary.error_estimate.map(|error| error.forces.cl),
            cd_error: summary.error_estimate.map(|error| error.forces.cd),
            cm_error: summary.error_estimate.map(|error| error.forces.cm),
            tolerance_met: summary.verdict(),
            directory: format!("{}/{round}", self.label),
            error: if verdict.failure.is_none() && verdict.conclusive {
                String::new()
            } else {
                one_line(&verdict.reason)
            },
            goals: lateral
                .chain(whole)
                .chain(readings)
                .chain(
                    summary
                        .time
                        .iter()
                        .flat_map(Time::columns)
                        .map(|(name, value)| (name.to_owned(), [Some(value), None])),
                )
                .chain(in_si.map(|line| (line.column(), [Some(line.value), line.error])))
                .chain(drag)
                .chain(
                    summary
                        .aoa
                        .filter(|_| summary.is_trimmed)
                        .map(|aoa| ("trimmed_aoa".to_owned(), [Some(aoa), None])),
                )
                .chain(summary.center_of_pressure.map(|x| ("center_of_pressure".to_owned(), [Some(x), None])))
                .chain(
                    summary
                        .leading_gradients()
                        .map(|(goal, name, own)| (format!("gradients.{goal}.{name}"), own.map(Some))),
                )
                .collect(),
            warnings: PointResult::join_warnings(summary.warnings.iter().map(|warning| one_line(warning))),
        };
        let failure = if verdict.conclusive { verdict.failure } else { Some(Failure::Input) };
        Standing { result, failure, is_open: !verdict.conclusive, solved_by: None }
    }

    /// A point that did not get as far as a result. Trying it again costs little.
    pub fn failed(&self, failure: Failure, error: &str) -> Standing {
        let result =
            PointResult { status: PointStatus::Failed, error: one_line(error), ..PointResult::default() };
        Standing { result, failure: Some(failure), is_open: true, solved_by: None }
    }
}

fn one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_differ_along_one_axis_and_never_wrap_round() {
        assert_eq!(neighbours(&[2, 3], 3).collect::<Vec<_>>(), [4, 0, 5]);
        assert_eq!(neighbours(&[1], 0).count(), 0);
    }

    #[test]
    fn labels_are_single_distinct_file_names() {
        let of = |value: &str| label(&[("mach".into(), "3".into()), ("mesh".into(), value.into())]);
        assert_eq!(of("a.msh"), "mach=3_mesh=a.msh");
        assert!(!of("../a.msh").contains('/'));
        assert_ne!(of("a/b.msh"), of("ab/.msh"));
    }
}
