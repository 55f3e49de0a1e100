//! The `time` and `initial` blocks of an unsteady case.

use super::tree::Value;
use super::values::Field;
use super::{Case, boundary};
use crate::Result;
use crate::mesh::Mesh;
use crate::physics::formula::Formula;
use crate::physics::law::{Key, Law};
use crate::problem::{Initial, Problem, Reference, Timing};
use std::path::Path;

const FRAMES: usize = 50;
const TOLERANCE: f64 = 1e-4;
const MOST_STEPS: f64 = 1e9;
const START_TIME: &str = "add `time: {end: ...}` for an unsteady run";

/// In the flow's units, or in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Duration {
    pub value: f64,
    pub is_seconds: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Given {
    pub end: Option<Duration>,
    pub frames: Option<usize>,
    pub tolerance: Option<f64>,
    pub step: Option<Duration>,
    pub initial: Option<Start>,
}

#[derive(Clone, Debug)]
pub enum Start {
    Steady,
    /// The formulas of each primitive variable that is given.
    State(Vec<(&'static Key, Vec<Formula>)>),
}

impl PartialEq for Start {
    fn eq(&self, other: &Self) -> bool {
        super::yaml::start(self) == super::yaml::start(other)
    }
}

/// What a stream leaves out is its own.
fn start(field: &Field, law: &dyn Law) -> Result<Option<Start>> {
    if !matches!(field.node.value, Value::Map(_)) {
        return field
            .choice(&[("steady", true), ("freestream", false)])
            .map(|steady| steady.then_some(Start::Steady));
    }
    let keys = law.kind().primitives;
    field.check_keys(&keys.iter().map(|key| key.name).collect::<Vec<_>>(), |_| None)?;
    let has_stream = law.gas_flow().is_some_and(|euler| euler.freestream.is_moving());
    let given = keys.iter().filter(|key| !has_stream || field.get(key.name).is_some());
    let values = given.filter_map(|key| boundary::value(field, key, keys, law).transpose());
    Ok(Some(Start::State(values.collect::<Result<_>>()?)))
}

impl Case {
    pub fn is_unsteady(&self) -> bool {
        self.time.end.is_some()
    }

    /// In the flow's units.
    pub fn end_time(&self) -> Option<f64> {
        Some(self.timing(&*self.law().ok()?).ok()??.end)
    }

    pub(super) fn read_time(&mut self, top: &Field, law: &dyn Law) -> Result<()> {
        self.time.initial = top.optional("initial", |field| start(field, law))?.flatten();
        if self.is_unsteady() {
            return self.timing(law).map(drop);
        }
        if self.time != Given::default() {
            let key = if self.time.initial.is_some() { "initial" } else { "time" };
            return Err(self.error_at(
                &[key],
                format!("`{key}` is given, but `time.end` is not"),
                START_TIME,
            ));
        }
        match self.boundaries.iter().find(|(_, condition)| condition.varies()) {
            Some((name, _)) => Err(self.error_at(
                &["boundaries", name],
                "a formula uses t, but the flow is steady",
                START_TIME,
            )),
            None => Ok(()),
        }
    }

    pub(super) fn timing(&self, law: &dyn Law) -> Result<Option<Timing>> {
        let scaled = |key: &str, Duration { value, is_seconds }| match law
            .gas_flow()
            .and_then(|euler| euler.freestream.units)
        {
            Some(units) if is_seconds => Ok(value * units.speed / self.metres),
            None if is_seconds => {
                let cause = format!("`time.{key}` is in seconds, but the flow is not given in SI");
                Err(self.error_at(
                    &["time", key],
                    cause,
                    "give the freestream's `pressure`, or write a plain number",
                ))
            }
            _ => Ok(value),
        };
        let Some(end) = self.time.end.map(|end| scaled("end", end)).transpose()? else { return Ok(None) };
        let step = self.time.step.map(|step| scaled("step", step)).transpose()?;
        let steps = step.map(|step| (end / step - 1e-9).ceil().max(1.0));
        if steps.is_some_and(|steps| steps > MOST_STEPS) {
            let cause = format!("`time.step` would take more than {MOST_STEPS:e} steps");
            return Err(self.error_at(&["time", "step"], cause, "lengthen it, or leave it out"));
        }
        // With a fixed step, frames that are not asked for fall on steps.
        let on_steps =
            (1..=FRAMES).rfind(|&frames| steps.is_none_or(|steps| (steps as usize).is_multiple_of(frames)));
        let mut primitives = law.gas_flow().map_or([0.0; _], |euler| euler.inflow().primitives).into_iter();
        let given = |key: &Key| match &self.time.initial {
            Some(Start::State(values)) => {
                values.iter().find(|(own, _)| own.name == key.name).map(|(_, own)| own.clone())
            }
            _ => None,
        };
        let formulas = law.kind().primitives.iter().flat_map(|key| {
            let default = primitives.by_ref().take(key.components).map(Formula::constant).collect();
            given(key).unwrap_or(default)
        });
        Ok(Some(Timing {
            end,
            frames: self.time.frames.or(on_steps).unwrap_or(1),
            tolerance: self.time.tolerance.unwrap_or(TOLERANCE),
            step,
            initial: match (&self.time.initial, self.exact) {
                (Some(Start::Steady), _) => Initial::Steady,
                (None, Some(_)) => Initial::Exact,
                _ => Initial::Given(formulas.collect()),
            },
        }))
    }

    /// The initial state must be finite at every node, and all but its velocity positive.
    pub(super) fn check_initial(&self, mesh: &Mesh, problem: &Problem) -> Result<()> {
        let keys =
            problem.law.kind().primitives.iter().flat_map(|key| std::iter::repeat_n(key, key.components));
        let points = (0..mesh.cells.len())
            .flat_map(|cell| mesh.cells[cell].nodes.iter().copied().chain([mesh.centre(cell)]));
        for point in points {
            let Some(values) = problem.initial_at(point) else { break };
            let is_bad =
                |(key, value): &(&Key, f64)| !(value.abs() < 1e30 && (*value > 0.0 || !key.is_positive));
            if let Some((key, value)) = keys.clone().zip(values).find(is_bad) {
                let cause = format!("the initial `{}` is {value} at {}", key.name, mesh.place(point));
                let fix = format!(
                    "make it finite{} everywhere",
                    if key.is_positive { " and positive" } else { "" }
                );
                return Err(self.error_at(&["initial", key.name], cause, fix));
            }
        }
        Ok(())
    }

    /// The steady case that an unsteady one starts from, if it does.
    pub fn steady(&self) -> Option<Case> {
        (self.time.initial == Some(Start::Steady)).then(|| Case { time: Given::default(), ..self.clone() })
    }

    /// A text that is the same for all cases that differ only in how long they run. Stored runs carry its digest,
    /// so it must not change from one release to the next.
    pub fn without_end(&self) -> String {
        let time = Given { end: None, frames: None, ..self.time.clone() };
        let Reference { length, area, moment_center, .. } = self.reference();
        let centre = self.moment_center.clone().unwrap_or_else(|| vec![moment_center.x, 0.0]);
        let homotopy =
            crate::viscosity::Settings { threshold: Some(self.homotopy.shock_threshold()), ..self.homotopy };
        Case {
            time,
            homotopy,
            turbulence: self.turbulence.filter(|_| self.is_turbulent()),
            length: Some(length),
            area: Some(area),
            moment_center: Some(centre),
            ..self.clone()
        }
        .to_yaml(Path::new("mesh"), None)
    }
}
