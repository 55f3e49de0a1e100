//! The wording of what a run says.

use crate::assets::Bundle;
use crate::element::Shape;
use crate::measure::{Forces, Record};
use crate::mesh::text::significant;
use crate::mesh::{self, Mesh};
use crate::output::names::{REPORT, RoundName, SERIES, SOLUTION, TIME_SERIES};
use crate::output::si::{self, Si};
use crate::output::summary::{DRAG_PARTS, Status, Summary};
use crate::output::sweep_table::{PointResult, PointStatus};
use crate::problem::setup::Setup;
use crate::run::{Conclusion, Ending, Model, Origin, Round};
use crate::sweep::Tally;
use std::path::{Path, PathBuf};

/// A path as short as the working directory allows, quoted so that it can be pasted into a shell.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let text = path.strip_prefix(&here).or(path.strip_prefix(".")).unwrap_or(path).to_string_lossy();
    let text = if text.is_empty() || text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    shlex::try_quote(&text).map_or(text.clone(), String::from)
}

pub fn cells(mesh: &Mesh) -> String {
    let names = [
        ["triangle", "triangles"],
        ["quadrilateral", "quadrilaterals"],
        ["tetrahedron", "tetrahedra"],
        ["pyramid", "pyramids"],
        ["prism", "prisms"],
        ["hexahedron", "hexahedra"],
    ];
    let counts = Shape::all().zip(names).filter(|(shape, _)| shape.dimension() == mesh.dimension());
    let counts =
        counts.map(|(shape, name)| (mesh.cells.iter().filter(|cell| cell.shape == shape).count(), name));
    let shown = counts
        .filter(|(count, _)| *count > 0 || mesh.dimension() == 2)
        .map(|(count, name)| format!("{count} {}", name[usize::from(count != 1)]));
    format!("{} cells ({})", mesh.cells.len(), shown.collect::<Vec<_>>().join(", "))
}

/// A line per boundary group, with its type and its extent.
pub fn boundaries(model: &Model) -> impl Iterator<Item = String> {
    let groups = model.mesh.groups.iter().zip(&model.bound.mapping).zip(mesh::describe_groups(&model.mesh));
    groups.map(|((group, kind), extent)| {
        format!(
            "  {}: {kind} ({} {}s, {})",
            group.name,
            extent.faces,
            model.mesh.words().face,
            extent.ranges()
        )
    })
}

/// The state that scales the flow, if it is a gas's.
pub fn flight(model: &Model) -> Option<String> {
    let state = &model.bound.flight.state;
    let subject = if state.contains_key("mach") { "freestream" } else { "gas at rest" };
    let values = si::describe_state(state.iter().map(|(&name, &value)| (name, value)));
    (!state.is_empty()).then(|| format!("  {subject}: {values}"))
}

pub fn opening(name: &RoundName, model: &Model, origin: Origin, with_mapping: bool) -> String {
    let start = match origin {
        Origin::Time(time) => format!("from t = {}", significant(time, 6)),
        Origin::Freestream => "from the freestream".to_owned(),
        Origin::CoarseMesh => "from the flow on a coarse mesh".to_owned(),
        Origin::Neighbour => "from the flow of a neighbouring point".to_owned(),
        Origin::Design => "from the mesh and the flow of a similar design".to_owned(),
        Origin::Round(round) => format!("from the solution of {}", name.with_round(round)),
        Origin::Checkpoint(done) => format!("resuming after {done} iterations"),
    };
    let problem = &model.bound.problem;
    let mut lines = vec![format!("\n{name}: {} at degree {}, {start}", cells(&model.mesh), problem.order)];
    if model.mesh.dimension() == 3 {
        let bytes = Setup::new(&model.mesh, problem).bytes(problem.order);
        lines.push(format!("  it needs about {:.1} GB of memory", bytes as f64 / 1e9));
    }
    if with_mapping {
        lines.extend(flight(model));
        lines.extend(boundaries(model).chain(model.bound.notes.iter().map(|note| format!("  {note}"))));
    }
    lines.extend(model.notes.iter().map(|note| format!("  {note}")));
    let flow = if problem.law.gas_flow().is_none() { "" } else { "  max Mach          cl          cd" };
    lines.push(match origin {
        Origin::Time(_) => format!("  frame         time     steps  viscosity{flow}"),
        _ => format!("  iteration   lambda1  lambda2  smoothness  Newton  seconds{flow}"),
    });
    lines.join("\n")
}

fn flow(Record { max_mach, forces, .. }: &Record) -> String {
    let columns = |mach| format!("  {mach:8.4}  {:10.6}  {:10.6}", unsigned_zero(forces.cl, 6), forces.cd);
    max_mach.map(columns).unwrap_or_default()
}

pub fn frame(frame: usize, time: f64, steps: usize, record: &Record) -> String {
    format!(
        "  {frame:5}  {:>11}  {steps:8}  {:9.2e}{}",
        significant(time, 6),
        record.max_viscosity,
        flow(record)
    )
}

pub fn iteration(record: &Record) -> String {
    let Record { iteration, lambda1, lambda2, smoothness_ratio, newton_steps, seconds, .. } = record;
    let rejection = record.rejected.as_ref().map(|reason| format!("  rejected: {reason}"));
    format!(
        "  {iteration:9}  {lambda1:8.2e}  {lambda2:7.2}  {smoothness_ratio:10.2}  {newton_steps:6}  {seconds:7.2}{}{}",
        flow(record),
        rejection.unwrap_or_default()
    )
}

pub fn finished(round: &Round) -> String {
    let (name, summary) = (&round.name, &round.summary);
    let when = match summary.fingerprint.other_version() {
        Some(version) => format!("earlier, with hugoniot {version}"),
        None if round.reused => "earlier".to_owned(),
        None => format!("in {:.1} s", summary.seconds),
    };
    let time =
        summary.time.map(|time| format!("t = {}, after {} steps", significant(time.end, 6), time.steps));
    match summary.status {
        Status::Interrupted if let Some(time) = time => format!("{name}: interrupted at {time}"),
        Status::Converged if let Some(time) = time => {
            let estimate =
                summary.error_estimate.map(|own| format!("\n  error estimate {:.1e}", own.overall));
            format!("{name}: ran {when} to {time}{}", estimate.unwrap_or_default())
        }
        Status::Interrupted => {
            format!("{name}: interrupted after {} iterations", summary.homotopy_iterations)
        }
        Status::Failed => format!("error: {name} failed: {}", summary.error.as_deref().unwrap_or_default()),
        Status::Converged => format!(
            "{name}: converged {when}; {}\n  error estimate {:.1e}; shocks: {} found, {} aligned",
            summary.stop_reason,
            summary.overall_error(),
            summary.shocks,
            summary.aligned_shocks
        ),
    }
}

/// Why it stopped, the forces, and what to open next.
pub fn closing(conclusion: &Conclusion) -> String {
    let Conclusion { round, ending, next_script, .. } = conclusion;
    let (summary, open) = (&round.summary, |file: &str| shown(&round.directory.join(file)));
    let state = if *ending == Ending::AwaitingMesh { "Round done" } else { "Stopped" };
    let mut lines = vec![format!("\n{state}: {ending}")];
    if summary.is_converged() && *ending != Ending::Interrupted {
        lines.extend(result(round));
        lines.extend(values(summary));
        lines.extend(summary.warnings.iter().map(|warning| format!("Warning: {warning}")));
        lines.push(format!("View it:    paraview {}", open(SOLUTION)));
        lines.push(match summary.time {
            Some(_) => format!("Frames:     paraview {}", open(TIME_SERIES)),
            None => format!("Iterations: paraview {}", open(SERIES)),
        });
        lines.push(format!(
            "Report:     {}",
            shown(&round.directory.with_file_name(&round.name.lineage).join(REPORT))
        ));
    } else if summary.iteration.is_some() && summary.status == Status::Failed {
        lines.push(format!(
            "There is no acceptable solution. See the last iterate: paraview {}",
            open(SOLUTION)
        ));
    }
    if let Some(script) =
        next_script.as_ref().filter(|_| matches!(ending, Ending::AwaitingMesh | Ending::NoGmsh(_)))
    {
        let dimension = if summary.forces.is_some_and(|forces| forces.cy.is_some()) { 3 } else { 2 };
        lines.push(format!("Next mesh:  gmsh -{dimension} {}", shown(script)));
    }
    lines.extend(conclusion.shortfall().map(|error| format!("error: {error}")));
    lines.join("\n")
}

/// Which round the values are from, and how far to trust them.
fn result(Round { name, summary, .. }: &Round) -> Vec<String> {
    if let Some(time) = summary.time {
        let end = format!(
            "Result: {name} at t = {}. {}",
            significant(time.end, 6),
            summary.describe_error_in_time()
        );
        return [end].into_iter().chain(time.describe_cycle()).collect();
    }
    let (met, tolerance) =
        (if summary.tolerance_met { "is met" } else { "is not met" }, summary.tolerance.unwrap_or_default());
    let error = summary.overall_error();
    let but = summary.unconfirmed.as_ref().map(|reason| format!(", but {reason}")).unwrap_or_default();
    let verdict = format!(
        "Result: {name}. The tolerance of {tolerance:e} {met}, with an error estimate of {error:.1e}{but}."
    );
    let is_held_up = !summary.tolerance_met && but.is_empty() && summary.out_of_reach.is_none();
    let largest = summary.largest_error.as_ref().filter(|_| is_held_up);
    [verdict].into_iter().chain(largest.map(|largest| format!("{largest}."))).collect()
}

fn coefficients(forces: Option<Forces>, errors: Option<Forces>) -> Vec<String> {
    // Where there is no wall, every force is exactly zero.
    let named = forces.filter(|forces| !forces.is_zero()).into_iter().flat_map(Forces::named);
    let errors = errors.into_iter().flat_map(Forces::values).map(Some).chain(std::iter::repeat(None));
    named
        .zip(errors)
        .map(|((name, value), error)| format!("  {name} = {}", estimated(value, error)))
        .collect()
}

fn values(summary: &Summary) -> Vec<String> {
    let mut lines = Vec::new();
    if summary.whole_body.is_some() {
        lines.push("The whole body, with its mirror images:".to_owned());
        lines.extend(coefficients(summary.whole_body, summary.whole_body_error_estimate));
        lines.push("The part in the mesh, on which the tolerance is held:".to_owned());
    }
    lines.extend(coefficients(summary.forces, summary.error_estimate.map(|own| own.forces)));
    lines.extend(drag_table(summary));
    lines.extend(summary.aoa.filter(|_| summary.is_trimmed).map(|aoa| format!("  aoa = {aoa:.4}°")));
    lines.extend(
        summary
            .leading_gradients()
            .map(|(goal, name, [slope, error])| format!("  d {goal} / d {name} = {slope:.5e} ± {error:.1e}")),
    );
    lines.extend(
        summary.readings().map(|goal| format!("  {} = {}", goal.title(), estimated(goal.value, goal.error))),
    );
    lines.extend(
        summary.si.iter().flat_map(Si::headlines).map(|line| format!("  {} = {}", line.title(), line.text())),
    );
    lines.extend(summary.bubbles().map(|text| format!("  {text}")));
    lines.extend(summary.l2_error.map(|error| format!("  L2 error = {error:.3e}")));
    lines
}

/// Empty where cd is one wall's pressure alone.
fn drag_table(summary: &Summary) -> Vec<String> {
    let walls: Vec<_> = summary.drag_parts().collect();
    if matches!(walls[..], [] | [(_, [_, 0.0, 0.0])]) {
        return Vec::new();
    }
    let width = walls.iter().map(|(name, _)| name.chars().count()).fold(5, usize::max);
    let row = |name: &str, cells: [String; 3]| {
        format!("  {name:width$}{}", cells.map(|cell| format!("{cell:>12}")).concat())
    };
    let rows = walls.iter().map(|(name, parts)| row(name, parts.map(|part| estimated(part, None))));
    [row("cd of", DRAG_PARTS.map(String::from))].into_iter().chain(rows).collect()
}

fn estimated(value: f64, error: Option<f64>) -> String {
    format!(
        "{:.7}{}",
        unsigned_zero(value, 7),
        error.map(|error| format!(" ± {error:.1e}")).unwrap_or_default()
    )
}

/// Keeps round-off from being printed as -0.000.
fn unsigned_zero(value: f64, decimals: i32) -> f64 {
    if value.abs() < 0.5 * 0.1_f64.powi(decimals) { 0.0 } else { value }
}

pub fn point(result: &PointResult) -> String {
    match (result.status, result.cl.zip(result.cd)) {
        (PointStatus::Pending, _) => "its task ended before it did".to_owned(),
        (PointStatus::Converged, Some((cl, cd))) => {
            let short = if result.tolerance_met != Some(false) { "" } else { "; the tolerance is not met" };
            let whole = |name: &str| match result.goals.get(&format!("{}.{name}", si::WHOLE_BODY)) {
                Some(&[Some(value), error]) => Some(estimated(value, error)),
                _ => None,
            };
            let forces = match whole("cl").zip(whole("cd")) {
                Some((cl, cd)) => format!("cl = {cl}, cd = {cd} for the whole body"),
                None => format!(
                    "cl = {}, cd = {}",
                    estimated(cl, result.cl_error),
                    estimated(cd, result.cd_error)
                ),
            };
            let reason = if result.error.is_empty() { String::new() } else { format!(": {}", result.error) };
            let warnings: String =
                result.each_warning().map(|warning| format!("\n  Warning: {warning}")).collect();
            format!("{forces}{short}{reason}{warnings}")
        }
        _ => format!("failed: {}", result.error),
    }
}

pub fn sweep_closing(tally: &Tally) -> String {
    const MOST_WARNINGS: usize = 5;
    let rows = || tally.table.rows.iter().map(|(_, row)| row);
    let count = |status| rows().filter(|row| row.status == status).count();
    let [converged, failed, pending] =
        [PointStatus::Converged, PointStatus::Failed, PointStatus::Pending].map(count);
    let met = rows().filter(|row| row.tolerance_met == Some(true)).count();
    let mut lines = vec![format!(
        "{converged} converged ({met} within the tolerance), {failed} failed, {pending} pending"
    )];
    lines.extend(
        rows()
            .find(|row| row.status == PointStatus::Failed)
            .map(|row| format!("First failure: {}", row.error)),
    );
    let short = rows().find(|row| row.status == PointStatus::Converged && !row.error.is_empty());
    lines.extend(short.map(|row| format!("First to fall short: {}: {}", row.directory, row.error)));
    lines.extend(tally.table.warnings(MOST_WARNINGS));
    lines.extend((pending > 0).then(|| "The same command does what is missing.".to_owned()));
    lines.push(format!("Table: {}", shown(&tally.path)));
    lines.join("\n")
}

pub fn written(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| format!("wrote {}", shown(path))).collect::<Vec<_>>().join("\n")
}

/// `paths` are where the case, its geometry and what that reads have gone.
pub fn example_written(example: &Bundle, paths: &[PathBuf]) -> String {
    let mut text = written(paths);
    let ([case, ..], [(_, keys), ..]) = (paths, &example[..]) else { return text };
    let has = |bytes: &[u8], words: &str| String::from_utf8_lossy(bytes).contains(words);
    let command = if has(keys, "\noptimize:") { "optimize" } else { "solve" };
    text += &format!("\nSolve it:    hugoniot {command} {}", shown(case));
    if let ([_, geometry], [_, (_, script)], false) = (paths, &example[..], has(keys, "\nbody:")) {
        let dimension = if has(script, "Physical Volume") { 3 } else { 2 };
        let (folder, mesh) =
            (shown(crate::output::files::folder_of(case)), shown(&case.with_extension("msh")));
        text += &format!(
            "\nOr watch it: gmsh -{dimension} {} -o {mesh} && hugoniot watch {folder}",
            shown(geometry)
        );
    }
    text
}
