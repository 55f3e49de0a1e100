//! A round's gradients: by numbers of the case and by parameters of the geometry, each with its error.

use super::drawing::size_of;
use super::{Event, Model, Monitor, Session, Setup};
use crate::case::design::parameter;
use crate::case::{Bound, Case};
use crate::estimate::tangent::{Derivatives, STEP, Tangent};
use crate::measure::size;
use crate::mesh::displacement::Displacements;
use crate::mesh::text::quoted;
use crate::output::summary::Summary;
use crate::problem::goals::Output;
use crate::problem::{self, Problem};
use crate::solver::homotopy::Regularized;
use crate::{Error, Result};
use indexmap::IndexMap;

/// The share of a derivative that its last pass may change, in a result and in a rough one.
const PRECISION: [f64; 2] = [5e-4, 2e-2];

/// A goal's error goes at most as about this power of a parameter.
const POWER: f64 = 3.0;
/// The rounds go on until each derivative is known to this share, or about as well as its goal's tolerance implies.
const WANTED: f64 = 0.01;

/// How the boundary follows each parameter among the case's gradients, in their order, with the size of its value.
pub struct Shapes {
    displacements: Displacements,
    sizes: Vec<f64>,
}

impl Shapes {
    /// `None` if the case has no such gradient.
    pub fn new(session: Session, setup: &Setup, dimension: usize) -> Result<Option<Shapes>> {
        let case = setup.case()?;
        let names: Vec<&str> = case.gradients.iter().filter_map(|name| parameter(name)).collect();
        let Some(first) = names.first() else { return Ok(None) };
        let drawing = setup.drawing.as_ref().ok_or_else(|| {
            let cause = format!("{} is no key of the case, and a mesh has no parameters", quoted(first));
            Error::new(
                cause,
                "correct that name, or solve the .geo script or the body that has this parameter",
            )
        })?;
        let values = drawing.parameters(case)?;
        let directions: Vec<_> = names.iter().map(|&name| IndexMap::from([(name.to_owned(), 1.0)])).collect();
        let displacements = drawing.displacements(session, case, &values, &directions, dimension)?;
        Ok(Some(Shapes { displacements, sizes: names.iter().map(|&name| size_of(values[name])).collect() }))
    }
}

/// Another case on a model's mesh, to be solved as that is.
pub fn bound_like(case: &Case, model: &Model) -> Result<Bound> {
    let (bound, &Problem { order, previous_error, is_rough, .. }) =
        (case.bind(&model.mesh)?, &model.bound.problem);
    Ok(Bound { problem: Problem { order, previous_error, is_rough, ..bound.problem }, ..bound })
}

/// That by which a step in a number of the case is measured. An angle, which may be near zero, is in degrees.
fn size_of_number(case: &Case, key: &str) -> Result<f64> {
    let value = case.number(key)?;
    Ok(if value == 0.0 || ["aoa", "sideslip"].contains(&key) { 10.0 } else { value.abs() })
}

pub fn by_number(
    tangent: &mut Tangent,
    case: &Case,
    model: &Model,
    key: &str,
    precision: f64,
) -> Result<Derivatives> {
    let (value, step) = (case.number(key)?, STEP * size_of_number(case, key)?);
    let problem = bound_like(&case.with(&[case.setting(key, value + step)])?, model)?.problem;
    Ok(tangent.derivatives(&model.mesh, &problem, step, precision))
}

/// What a round's gradients are made from.
pub struct Round<'a> {
    pub monitor: &'a dyn Monitor,
    pub case: &'a Case,
    pub model: &'a Model,
    pub shapes: Option<&'a Shapes>,
    pub before: Option<&'a Summary>,
    /// In a trial design, and in a round that is far from its tolerance.
    pub is_rough: bool,
}

impl Round<'_> {
    /// False if it was interrupted.
    pub fn add_gradients(&self, flow: &Regularized, summary: &mut Summary) -> Result<bool> {
        let Round { monitor, case, model, .. } = *self;
        let (mesh, problem, precision) =
            (&*model.mesh, &model.bound.problem, PRECISION[usize::from(self.is_rough)]);
        monitor.report(Event::Busy("finding the gradients"));
        let setup = problem::setup::Setup::new(mesh, problem);
        let Some(mut tangent) = Tangent::new(&setup, flow, &|| monitor.interrupted()) else {
            return Ok(false);
        };
        if self.is_rough {
            tangent.followings = tangent.followings.min(1);
        }
        summary.geometry = size::NAMES
            .map(String::from)
            .into_iter()
            .zip(tangent.values[problem.goals.len()..].iter().copied())
            .collect();
        let by_angle =
            problem.trim.map(|_| by_number(&mut tangent, case, model, "aoa", precision)).transpose()?;
        let (motion, mut fields) = (self.shapes.map(|own| (own.displacements.on(mesh), &own.sizes)), 0..);
        let mut sizes = IndexMap::new();
        for name in &case.gradients {
            let (mut found, size) = match motion
                .as_ref()
                .filter(|_| parameter(name).is_some())
                .and_then(|own| Some((own, fields.next()?)))
            {
                Some(((motion, sizes), field)) => {
                    let moved = motion.moved(mesh, field, STEP * sizes[field]);
                    (tangent.derivatives(&moved, problem, STEP * sizes[field], precision), sizes[field])
                }
                None => (by_number(&mut tangent, case, model, name, precision)?, size_of_number(case, name)?),
            };
            if let Some((by_angle, trim)) = by_angle.as_ref().zip(problem.trim) {
                let turn = -found.values[trim.goal] / by_angle.values[trim.goal];
                found
                    .values
                    .iter_mut()
                    .zip(&by_angle.values)
                    .for_each(|(value, slope)| *value += turn * slope);
                summary
                    .gradients
                    .entry("aoa".into())
                    .or_default()
                    .extend(turn.is_finite().then(|| (name.clone(), turn)));
            }
            self.record(name, size, &found, &tangent.values, summary);
            sizes.insert(name.as_str(), size);
            if monitor.interrupted() {
                return Ok(false);
            }
        }
        if let Some(doubt) = doubt(summary, &sizes).filter(|_| summary.tolerance_met && !self.is_rough) {
            (summary.tolerance_met, summary.unconfirmed) = (false, Some(doubt));
        }
        Ok(true)
    }

    fn record(&self, name: &str, size: f64, found: &Derivatives, values: &[f64], summary: &mut Summary) {
        let goals = self
            .model
            .bound
            .problem
            .goals
            .iter()
            .map(|goal| (goal.output != Output::Mean).then(|| goal.key()));
        for (index, key) in goals.chain(size::NAMES.map(|name| Some(name.to_owned()))).enumerate() {
            let (Some(key), slope) = (key, found.values[index]) else { continue };
            let error_in = |round: &Summary| round.error_parts.get(&key).map(|parts| parts.total());
            // A goal's error changes with a parameter as the goal does, or as a power of that parameter.
            let own = error_in(summary).unwrap_or(0.0);
            let inherited =
                ((2.0 * own / values[index].abs()).min(1.0) * slope.abs()).max(POWER * own / size);
            let change = self.before.and_then(|round| {
                let gain = error_in(round).map_or(1.0, |before| (2.0 * own / before).min(1.0));
                Some(gain * (slope - round.gradients.get(&key)?.get(name)?).abs())
            });
            let error = change.unwrap_or(0.0)
                + inherited
                + found.response[index].abs()
                + found.unsettled[index].abs();
            if (slope + error).is_finite() {
                summary.gradients.entry(key.clone()).or_default().insert(name.to_owned(), slope);
                summary.gradient_error_estimates.entry(key).or_default().insert(name.to_owned(), error);
            }
        }
    }
}

/// Names a derivative that is too uncertain. A shape's are held to their largest, since some are near zero by chance.
fn doubt(summary: &Summary, sizes: &IndexMap<&str, f64>) -> Option<String> {
    summary.leading_gradients().find_map(|(goal, name, [slope, error])| {
        let of_shape =
            summary.gradients[goal].iter().filter(|own| parameter(own.0).and(parameter(name)).is_some());
        let change = |name: &str, slope: f64| slope.abs() * sizes[name];
        let largest = of_shape.map(|own| change(own.0, *own.1)).fold(change(name, slope), f64::max);
        (change(name, error) > (WANTED * largest).max(POWER * summary.goals[goal].tolerance / 2.0)).then(
            || format!("the derivative of {goal} by {name} is uncertain by {error:.1e}, which is over 1%"),
        )
    })
}
