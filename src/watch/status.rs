//! What is waiting, running, finished and failed in a watched or results directory.

use super::scan::{self, Seen, Time};
use crate::Result;
use crate::output::files;
use crate::output::fingerprint::Fingerprint;
use crate::output::names::{self, FINGERPRINT, RoundName};
use crate::output::summary::{Status, Summary};
use crate::output::sweep_table::{PointStatus, SweepTable};
use crate::output::tables::{self, HistoryRow};
use crate::run::{MeshFile, Setup, store};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Waiting,
    Running,
    Interrupted,
    Finished,
    Failed,
    /// A watched mesh of a round that `solve` did not reach when it took the lineage over.
    Replaced,
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub name: String,
    pub state: State,
    pub detail: String,
    /// The version that gave a result, unless it is this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_version: Option<String>,
}

impl Entry {
    /// `directory` has the results, if there are any.
    fn new(name: String, state: State, mut detail: String, directory: &Path) -> Self {
        let is_over = matches!(state, State::Finished | State::Failed);
        let summary = is_over.then(|| Summary::read(directory).ok()).flatten();
        let other_version = summary.and_then(|summary| summary.fingerprint.other_version().map(String::from));
        detail.extend(other_version.as_ref().map(|version| format!(" (solved by hugoniot {version})")));
        Entry { name, state, detail, other_version }
    }
}

/// Reads only, so it may run beside any daemon.
pub fn survey(directory: &Path, results: Option<&Path>) -> Result<Vec<Entry>> {
    let families = scan::scan(directory)?;
    let is_results = store::is_results(directory) && !directory.join(names::RESULTS).exists();
    let usual = if is_results { directory.to_owned() } else { directory.join(names::RESULTS) };
    let results = results.unwrap_or(&usual);
    let rounds = names::all_rounds(results).into_iter();
    let mut states: BTreeMap<_, _> = rounds.map(|name| (name.clone(), round_state(results, &name))).collect();
    let by_solve = if directory.canonicalize().ok() == results.canonicalize().ok() {
        BTreeMap::new()
    } else {
        last_solves(results)
    };
    for (lineage, family) in families.iter().filter(|_| !is_results) {
        let setup = Setup::read_dropped(family.case.as_ref().map(|case| case.path.as_path()), &Vec::new());
        for (&round, seen) in &family.meshes {
            let name = RoundName { lineage: lineage.clone(), round };
            let is_same = |solved: Fingerprint| {
                // The daemon's overrides are unknown here.
                let now = setup.fingerprint(&MeshFile::read(name.clone(), &seen.path));
                // Only Gmsh could tell a body's mesh.
                let is_older = || {
                    Seen::new(name.directory(results).join(FINGERPRINT))
                        .is_some_and(|own| seen.changed() <= own.changed())
                };
                (now.mesh == solved.mesh || scan::is_body(&seen.path) && is_older())
                    && (family.case.is_none() || now.case == solved.case)
            };
            let is_replaced = || {
                let changed = family.case.iter().fold(seen.changed(), |last, case| last.max(case.changed()));
                by_solve.get(lineage).is_some_and(|&solved| changed < solved)
            };
            let reason = match files::read_json(&name.directory(results).join(FINGERPRINT)).map(is_same) {
                Ok(true) => continue,
                _ if is_replaced() => {
                    states.entry(name).or_insert((State::Replaced, "`solve` has run since".to_owned()));
                    continue;
                }
                Ok(false) => "the mesh or its case has changed",
                Err(_) if family.case.is_none() => "it has no case file",
                Err(_) => "not solved yet",
            };
            states.insert(name, (State::Waiting, reason.to_owned()));
        }
    }
    let entries = states
        .into_iter()
        .map(|(name, (state, detail))| Entry::new(name.to_string(), state, detail, &name.directory(results)));
    Ok(entries.chain(sweep_entries(results)).collect())
}

/// When `solve` last wrote a script or a mesh of each lineage. `watch` keeps its own beside the dropped mesh.
fn last_solves(results: &Path) -> BTreeMap<String, Time> {
    let paths = results.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let made = paths.filter(|path| names::has_extension(path, &["geo", "msh"])).filter_map(Seen::new);
    let mut times = BTreeMap::new();
    for file in made {
        let last: &mut Time = times.entry(RoundName::of_file(&file.path).lineage).or_default();
        *last = file.changed().max(*last);
    }
    times
}

fn round_state(results: &Path, name: &RoundName) -> (State, String) {
    let directory = name.directory(results);
    let Ok(summary) = Summary::read(&directory) else {
        let done = tables::read::<HistoryRow>(&directory).map_or(0, |rows| rows.len());
        let state =
            if store::is_locked(results, &name.lineage) { State::Running } else { State::Interrupted };
        return (state, format!("{done} iterations done"));
    };
    match summary.status {
        Status::Interrupted => {
            (State::Interrupted, format!("{} iterations done", summary.homotopy_iterations))
        }
        Status::Failed => (State::Failed, first_line(&summary.error.unwrap_or_default())),
        Status::Converged => {
            let forces = summary.leading_forces().0.unwrap_or_default();
            (State::Finished, describe(forces.cl, forces.cd, summary.verdict()))
        }
    }
}

fn sweep_entries(results: &Path) -> Vec<Entry> {
    let Ok(SweepTable { keys, rows }) = SweepTable::read(results) else { return Vec::new() };
    let entries = rows.into_iter().map(|(values, row)| {
        let is_running = || {
            let point = results.join(&row.directory);
            names::all_rounds(&point).iter().any(|name| store::is_locked(&point, &name.lineage))
        };
        let (state, detail) = match (row.status, row.cl.zip(row.cd)) {
            (PointStatus::Pending, _) if is_running() => (State::Running, String::new()),
            (PointStatus::Pending, _) => (State::Waiting, String::new()),
            (PointStatus::Converged, Some((cl, cd))) => {
                (State::Finished, describe(cl, cd, row.tolerance_met))
            }
            _ => (State::Failed, first_line(&row.error)),
        };
        let settings: Vec<String> =
            keys.iter().zip(values).map(|(key, value)| format!("{key}={value}")).collect();
        Entry::new(settings.join(" "), state, detail, &results.join(&row.directory))
    });
    entries.collect()
}

/// An unsteady run has no tolerance to meet.
fn describe(cl: f64, cd: f64, tolerance_met: Option<bool>) -> String {
    let standing = tolerance_met
        .map_or("at the end time", |met| if met { "tolerance met" } else { "tolerance not met" });
    format!("cl {cl:.6}, cd {cd:.6}, {standing}")
}

fn first_line(text: &str) -> String {
    text.lines().next().unwrap_or_default().to_owned()
}
