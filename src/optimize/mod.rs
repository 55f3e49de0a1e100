//! `hugoniot optimize`: Kraft's SLSQP over the designs, loosely and then to the tolerance.

mod budget;
mod designs;
mod objective;

use crate::case::design::parameter;
use crate::mesh::text::{number, quoted};
use crate::output::designs::DesignTable;
use crate::output::names::{DESIGN, DESIGN_REPORT, DESIGN_TABLE};
use crate::output::{files, own};
use crate::run::{Conclusion, Ending, Event, Input, Opened, Session, constants, store};
use crate::{Error, Result, report};
use designs::{Design, Designs};
use nalgebra::DVector;
use objective::Objective;
use std::cell::RefCell;
use std::path::Path;

/// The factors on the tolerances, stage by stage.
const LOOSENESS: [f64; 2] = [5.0, 1.0];
/// A stage's first step moves no variable by more than this share of its range.
const FIRST_STEP: f64 = 0.1;
/// A design that is further than this from every solved one is not tried, since a wild shape is dear to solve.
const LONGEST_STEP: f64 = 0.25;
/// A stage ends once a step gains less than this share of the objective's tolerance, once so many designs together have
/// gained less than all of it, or after so many in all.
const LEAST_GAIN: f64 = 0.02;
const PATIENCE: usize = 6;
const MOST_DESIGNS: usize = 60;

/// Gives the best design, solved afresh.
pub fn optimize(session: Session, input: &Input, results: &Path) -> Result<Conclusion> {
    let opened = input.open(session)?;
    let results = &files::make_chosen_directory(results)?;
    let _lock = store::wait_for_lock(session.monitor, results, DESIGN_TABLE)?;
    [DESIGN_TABLE, DESIGN_REPORT].iter().try_for_each(|name| own::claim(&results.join(name)))?;
    let (mut designs, mut best) = begin(session, input, &opened, results)?;
    [DESIGN_TABLE, DESIGN_REPORT]
        .iter()
        .try_for_each(|name| store::set_aside(results, &results.join(name)))?;
    let mut is_feasible = true;
    for looseness in LOOSENESS {
        descend(&mut designs, &best, looseness)?;
        if let Some(found) = best_of(&designs, looseness).map(|index| &designs.all[index]) {
            (best, is_feasible) = (found.at.clone(), designs.violation(&found.values) <= 1.0);
        }
    }
    let values: Vec<String> =
        designs.variables(&best).map(|(name, value)| format!("{name} = {}", number(value))).collect();
    let found = format!("The best of {} designs has {}.", designs.all.len(), values.join(", "));
    session.monitor.report(Event::Note(&format!("\n{found} Solving it afresh.")));
    let opened = designs.open(&best, Vec::new())?;
    let mut conclusion = Designs::solve(session, &opened, results)?;
    if conclusion.ending == Ending::Interrupted {
        return Ok(conclusion);
    }
    save_geometry(session, &opened, &conclusion.round.directory)?;
    if !is_feasible {
        conclusion.ending =
            Ending::NoAnswer("no design was found that keeps the limits of `subject_to`".into());
    }
    let fault =
        conclusion.error().or(conclusion.shortfall()).map(|error| format!("{found} But {}.", error.cause));
    let verdict = fault.as_deref().map_or(("good", found.as_str()), |text| ("short", text));
    let rounds = [&*designs.all[0].round, &conclusion.round.directory];
    files::write(
        &results.join(DESIGN_REPORT),
        report::optimize::page(&designs.task.objective, &designs.table, rounds, verdict),
    )?;
    let [report, geometry] = [results.join(DESIGN_REPORT), conclusion.round.directory.join(DESIGN[0])];
    let drawn =
        if geometry.exists() { format!("\nGeometry:    {}", geometry.display()) } else { String::new() };
    session.monitor.report(Event::Note(&format!("\nThe designs: {}{drawn}", report.display())));
    Ok(conclusion)
}

/// Also gives the case's own design.
fn begin<'a>(
    session: Session<'a>,
    input: &Input,
    opened: &Opened,
    results: &'a Path,
) -> Result<(Designs<'a>, DVector<f64>)> {
    let (case, in_case) = (opened.setup.case()?.clone(), |error: Error| error.in_file(&input.path));
    let fix = "add a block such as `optimize: {minimize: cd, vary: {ridge: [0.3, 0.85]}}`";
    let task = case.optimize.clone().ok_or_else(|| in_case(Error::new("the case has no `optimize`", fix)))?;
    let objective = Objective::parse(&task.objective).map_err(in_case)?;
    let parameters =
        opened.setup.drawing.as_ref().map(|own| own.parameters(&case)).transpose()?.unwrap_or_default();
    let share = |(name, &[low, high]): (&String, &[f64; 2])| {
        let unknown = || {
            in_case(Error::new(
                format!("{} is no key of the case, and a mesh has no parameters", quoted(name)),
                "name a script or a body",
            ))
        };
        let value = parameter(name)
            .map_or_else(|| case.number(name), |own| parameters.get(own).copied().ok_or_else(unknown))?;
        Ok(((value - low) / (high - low)).clamp(0.0, 1.0))
    };
    let start = DVector::from_vec(task.vary.iter().map(share).collect::<Result<_>>()?);
    // The coefficients of all designs are on the first one's reference.
    let defaults = opened.setup.domain.iter().flat_map(|own| &own.defaults);
    let mut input = input.clone();
    for (key, _) in defaults.filter(|own| ["reference.area", "reference.length"].contains(&own.0)) {
        input.overrides.push(case.setting(key, case.number(key)?));
    }
    let goals: indexmap::IndexSet<String> =
        objective.goals.iter().chain(task.subject_to.keys()).cloned().collect();
    let columns =
        ["objective".to_owned()].into_iter().chain(goals.iter().chain(task.vary.keys()).cloned()).collect();
    let table = DesignTable { columns, varied: task.vary.len(), rows: Vec::new() };
    let dimension = opened.first_mesh(session)?.take_model(&opened.setup, None)?.mesh.dimension();
    Ok((
        Designs { session, input, case, task, objective, goals, results, dimension, all: Vec::new(), table },
        start,
    ))
}

/// Of one stage: the feasible design with the least objective, or else the one that is nearest to being feasible.
fn best_of(designs: &Designs, looseness: f64) -> Option<usize> {
    let rank = |own: &Design| (designs.violation(&own.values).max(1.0), own.values[0].value);
    let solved = designs
        .all
        .iter()
        .enumerate()
        .filter(|(_, own)| own.looseness == looseness && !own.values.is_empty());
    solved
        .min_by(|a, b| rank(a.1).partial_cmp(&rank(b.1)).unwrap_or(std::cmp::Ordering::Equal))
        .map(|own| own.0)
}

/// The first design of the stage that is within its tolerance of the `best`.
fn first_as_good(designs: &Designs, best: usize) -> usize {
    let Design { looseness, values, .. } = &designs.all[best];
    let is_as_good = |own: &Design| {
        own.looseness == *looseness
            && own.values.first().is_some_and(|own| own.value <= values[0].value + values[0].tolerance)
            && designs.violation(&own.values) <= 1.0
    };
    designs.all.iter().position(is_as_good).unwrap_or(best)
}

fn descend(designs: &mut Designs, start: &DVector<f64>, looseness: f64) -> Result<()> {
    let first = designs.at(start, looseness)?.values.clone();
    let Some(objective) = first.first() else {
        let note =
            "The best design so far has failed at the case's own tolerance, so it is not improved further.";
        designs.session.monitor.report(Event::Note(note));
        return Ok(());
    };
    // SLSQP starts from a curvature of 1. A later stage takes what the way to its start has shown.
    let origin = &designs.all[0];
    let (way, largest) = (start - &origin.at, objective.gradient.amax().max(objective.tolerance));
    let curvature = (&objective.gradient - &origin.values[0].gradient).dot(&way) / way.norm_squared();
    let first_step = (largest / curvature.max(0.0)).min(FIRST_STEP);
    let (limits, before) = (designs.limits(), designs.all.len());
    let state = RefCell::new((designs, Ok(true)));
    // The function sign · (goal − limit), scaled so that its first gradient has no part above `size`.
    let function = |index: usize, sign: f64, limit: f64, size: f64| {
        let (state, first) = (&state, &first[index]);
        let scale = sign * size / first.gradient.amax().max(first.tolerance);
        move |at: &[f64], gradient: Option<&mut [f64]>, _: &mut ()| {
            let (designs, goes_on) = &mut *state.borrow_mut();
            let at = DVector::from_column_slice(at).map(|share| share.clamp(0.0, 1.0));
            let is_near = |own: &Design| !own.values.is_empty() && (&own.at - &at).amax() <= LONGEST_STEP;
            let found = match *goes_on == Ok(true) && at.sum().is_finite() && designs.all.iter().any(is_near)
            {
                true => designs.at(&at, looseness).map(|own| own.values.get(index).cloned()),
                false => Ok(None),
            };
            let own = found.unwrap_or_else(|error| {
                *goes_on = Err(error);
                None
            });
            let best = best_of(designs, looseness);
            // A start that is not feasible is far from the best for some time.
            let is_feasible = best.is_some_and(|best| designs.violation(&designs.all[best].values) <= 1.0);
            let patience = PATIENCE + if is_feasible { 0 } else { at.len() / 2 };
            let since = best.map_or(0, |best| first_as_good(designs, best)).max(before);
            if designs.all.len() > (since + patience).min(before + MOST_DESIGNS) && goes_on.is_ok() {
                *goes_on = Ok(false);
            }
            let slopes = &own.as_ref().unwrap_or(first).gradient;
            gradient.into_iter().flatten().zip(slopes).for_each(|(entry, slope)| *entry = scale * slope);
            // A design that fails looks worse than the first, so the line search shortens the step.
            own.map_or(scale * (first.value - limit) + f64::from(index == 0) * size, |own| {
                scale * (own.value - limit)
            })
        }
    };
    let constraints: Vec<_> =
        limits.into_iter().map(|(index, sign, limit)| function(index, sign, limit, 1.0)).collect();
    let gain = LEAST_GAIN * objective.tolerance * first_step / largest;
    let stop = slsqp::StopTols { ftol_abs: gain, ..Default::default() };
    let bounds = vec![(0.0, 1.0); start.len()];
    // However it ends, the best design so far stands.
    _ = slsqp::minimize(
        function(0, 1.0, objective.value, first_step),
        start.as_slice(),
        &bounds,
        &constraints,
        (),
        4 * MOST_DESIGNS,
        Some(stop),
    );
    state.into_inner().1.map(drop)
}

/// The script with its values, and an airfoil's or a profile's points.
fn save_geometry(session: Session, opened: &Opened, directory: &Path) -> Result<()> {
    let (Some(drawing), case) = (&opened.setup.drawing, opened.setup.case()?) else { return Ok(()) };
    let is_script = crate::output::names::has_extension(&drawing.path, &["geo"]);
    let script = if is_script {
        Some(constants::Script::read(&drawing.path)?.with(case)?)
    } else {
        drawing.text(session, case)?
    };
    let body = drawing.body(session, case)?.filter(|_| !is_script);
    let table =
        body.as_ref().and_then(|own| own.outline()?.shaped(&drawing.parameters(case).ok()?).ok()?.table());
    let texts = DESIGN.into_iter().zip([script, table]).filter_map(|(name, text)| Some((name, text?)));
    texts.into_iter().try_for_each(|(name, text)| files::write(&directory.join(name), text))
}
