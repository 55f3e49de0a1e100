//! Solves the designs that an optimizer asks for, each from the nearest one before it.

use super::budget::Budget;
use super::objective::Objective;
use crate::case::Case;
use crate::case::design::Optimize;
use crate::mesh::text::{number, quoted};
use crate::output::designs::{DesignRow, DesignTable};
use crate::output::summary::{Failure, Summary};
use crate::run::{self, Conclusion, Event, Hushed, Input, Opened, Overrides, Session, SweepPoint};
use crate::{Error, Result};
use indexmap::IndexSet;
use nalgebra::DVector;
use std::path::{Path, PathBuf};

/// A size of the body may pass its limit by this share.
const SLACK: f64 = 2e-4;

/// A goal or the objective at one design. Its gradient is by the shares of the variables' ranges.
#[derive(Clone)]
pub struct Value {
    pub value: f64,
    pub gradient: DVector<f64>,
    /// How closely it was to be solved.
    pub tolerance: f64,
}

pub struct Design {
    /// Each variable's share of its range.
    pub at: DVector<f64>,
    pub looseness: f64,
    /// The objective, to be made least, and then each goal. Empty if the design has failed.
    pub values: Vec<Value>,
    pub round: PathBuf,
}

pub struct Designs<'a> {
    pub session: Session<'a>,
    pub input: Input,
    pub case: Case,
    pub task: Optimize,
    pub objective: Objective,
    /// Those of the objective, and then those that are only constrained.
    pub goals: IndexSet<String>,
    pub results: &'a Path,
    pub dimension: usize,
    pub all: Vec<Design>,
    pub table: DesignTable,
}

/// A goal's value and its error, by its key.
fn goal(summary: &Summary, key: &str) -> Option<[f64; 2]> {
    let force =
        summary.forces.into_iter().flat_map(|own| own.named()).find(|own| own.0 == key).map(|own| own.1);
    let reading =
        summary.readings().find(|own| own.name == key || format!("{}.{}", own.name, own.quantity) == key);
    let value = summary
        .goals
        .get(key)
        .map(|own| own.value)
        .or(force)
        .or(summary.geometry.get(key).copied())
        .or(reading.map(|own| own.value))?;
    Some([value, summary.error_parts.get(key).map_or(0.0, |parts| parts.total())])
}

impl Designs<'_> {
    pub fn variables(&self, at: &DVector<f64>) -> impl Iterator<Item = (&str, f64)> {
        let values: Vec<f64> =
            self.task.vary.values().zip(at).map(|([low, high], share)| low + (high - low) * share).collect();
        self.task.vary.keys().map(String::as_str).zip(values)
    }

    pub fn open(&self, at: &DVector<f64>, more: Overrides) -> Result<Opened> {
        let settings = self.variables(at).map(|(name, value)| self.case.setting(name, value));
        let overrides = self.input.overrides.iter().cloned().chain(settings).chain(more).collect();
        Input { path: self.input.path.clone(), overrides }
            .open(Session { monitor: &Hushed(self.session.monitor), ..self.session })
    }

    /// One that an earlier run has finished is read back.
    pub fn solve(session: Session, opened: &Opened, directory: &Path) -> Result<Conclusion> {
        let point = SweepPoint { fingerprint: Default::default(), neighbour: None };
        run::solve(session, opened, directory, Some(&point))
    }

    /// Each limit as the goal that it is on, a sign that makes its excess positive, and its value.
    pub fn limits(&self) -> Vec<(usize, f64, f64)> {
        let own = |(name, limits): (&String, &[Option<f64>; 2])| {
            let index = 1 + self.goals.get_index_of(name).unwrap_or(0);
            [-1.0, 1.0].into_iter().zip(*limits).filter_map(move |(sign, limit)| Some((index, sign, limit?)))
        };
        self.task.subject_to.iter().flat_map(own).collect()
    }

    /// The largest excess over a limit, in that goal's tolerances. Up to 1 a design is feasible.
    pub fn violation(&self, values: &[Value]) -> f64 {
        let excess = |(index, sign, limit): (usize, f64, f64)| {
            sign * (values[index].value - limit) / values[index].tolerance
        };
        self.limits().into_iter().map(excess).fold(0.0, f64::max)
    }

    /// The design at a place, with tolerances that are wider by a factor. The error ends the optimization.
    pub fn at(&mut self, at: &DVector<f64>, looseness: f64) -> Result<&Design> {
        if let Some(known) = self.all.iter().position(|own| own.at == *at && own.looseness == looseness) {
            return Ok(&self.all[known]);
        }
        // A stage begins afresh, since a mesh that was bent many times drifts off the shape.
        let solved = self.all.iter().rev().filter(|own| !own.values.is_empty() && own.looseness == looseness);
        let nearest = solved.min_by(|a, b| (&a.at - at).norm().total_cmp(&(&b.at - at).norm()));
        let names = serde_json::Value::from_iter(self.task.vary.keys().cloned()).to_string();
        let more =
            [self.case.loosened(looseness, self.dimension), vec![("gradients".into(), names)]].concat();
        let (folder, hushed) = (format!("design-{}", self.all.len()), Hushed(self.session.monitor));
        let first = self.all.iter().find(|own| own.looseness == looseness);
        let outcome = self.open(at, more).and_then(|opened| {
            let opened = Opened { seed: nearest.map(|own| own.round.clone()), is_trial: true, ..opened };
            let budget = Budget::new(&hushed, first.map(|own| (&*own.round, &*opened.name.lineage)));
            let conclusion = Designs::solve(
                Session { monitor: &budget, ..self.session },
                &opened,
                &self.results.join(&folder),
            );
            if budget.is_spent() {
                return Err(Error::new("it takes too many Newton steps", ""));
            }
            let conclusion = conclusion?;
            let summary = &conclusion.round.summary;
            conclusion
                .error()
                .or(conclusion
                    .shortfall()
                    .filter(|_| summary.no_answer.is_some() || summary.gradients.is_empty()))
                .map_or(Ok(()), Err)?;
            Ok((self.values(summary, at, nearest)?, conclusion.round))
        });
        if self.session.monitor.interrupted() {
            return Err(Error::new("interrupted", "run the same command to go on"));
        }
        let (values, round, error) = match outcome {
            Ok((values, round)) => (values, Some(round), String::new()),
            Err(error) if self.all.is_empty() || error.kind == Failure::Write => return Err(error),
            Err(error) => (Vec::new(), None, error.cause),
        };
        let status = if values.is_empty() {
            "failed"
        } else if self.violation(&values) <= 1.0 {
            "feasible"
        } else {
            "infeasible"
        };
        let goals: Vec<f64> = round
            .iter()
            .flat_map(|own| self.goals.iter().filter_map(|key| Some(goal(&own.summary, key)?[0])))
            .collect();
        let objective = round.as_ref().map(|_| self.objective.value(&goals));
        let shown = self
            .goals
            .iter()
            .zip(&goals)
            .map(|(key, &value)| format!(", {key} = {}", number(value)))
            .collect::<String>();
        self.session
            .monitor
            .report(Event::Note(format!("design {}: {status}{shown} {error}", self.all.len()).trim_end()));
        let row = [objective]
            .into_iter()
            .chain((0..self.goals.len()).map(|index| goals.get(index).copied()))
            .chain(self.variables(at).map(|own| Some(own.1)));
        let directory = round.as_ref().map_or(folder.clone(), |own| format!("{folder}/{}", own.name));
        self.table.rows.push(DesignRow { status, values: row.collect(), directory, error });
        self.table.write(self.results)?;
        Ok(self.all.push_mut(Design {
            at: at.clone(),
            looseness,
            values,
            round: round.map(|own| own.directory).unwrap_or_default(),
        }))
    }

    /// A new mesh moves a goal within its error, which a line search would take for a slope. So each is the trapezoidal
    /// rule's from the `nearest` design, as far as that error allows.
    fn values(&self, summary: &Summary, at: &DVector<f64>, nearest: Option<&Design>) -> Result<Vec<Value>> {
        let of_goal = |(index, key): (usize, &String)| {
            let unknown = || {
                let known: Vec<&str> = summary.gradients.keys().map(String::as_str).collect();
                Error::new(
                    format!("`optimize` names {}, which is no goal", quoted(key)),
                    format!("choose from {}", known.join(", ")),
                )
                .in_file(&self.input.path)
            };
            let ([value, error], slopes) =
                goal(summary, key).zip(summary.gradients.get(key)).ok_or_else(unknown)?;
            let slopes =
                self.task.vary.iter().map(|(name, [low, high])| Some(slopes.get(name)? * (high - low)));
            let gradient = DVector::from_vec(slopes.collect::<Option<_>>().ok_or_else(unknown)?);
            let smooth = nearest.map(|own| {
                own.values[index + 1].value
                    + 0.5 * (&own.values[index + 1].gradient + &gradient).dot(&(at - &own.at))
            });
            let tolerance =
                summary.goals.get(key).map_or(error.max(SLACK * value.abs()), |own| own.tolerance);
            Ok(Value {
                value: smooth.map_or(value, |own| own.clamp(value - error, value + error)),
                gradient,
                tolerance,
            })
        };
        let goals: Vec<Value> = self.goals.iter().enumerate().map(of_goal).collect::<Result<_>>()?;
        let (plain, sign): (Vec<f64>, _) =
            (goals.iter().map(|own| own.value).collect(), if self.task.is_maximized { -1.0 } else { 1.0 });
        let terms = || self.objective.slopes(&plain).into_iter().zip(&goals);
        let objective = Value {
            value: sign * self.objective.value(&plain),
            gradient: terms()
                .fold(DVector::zeros(at.len()), |sum, (slope, own)| sum + &own.gradient * (sign * slope)),
            tolerance: terms().map(|(slope, own)| slope.abs() * own.tolerance).sum(),
        };
        if !(objective.value + objective.gradient.sum()).is_finite() {
            return Err(
                Error::new("the objective is not finite", "change its formula").in_file(&self.input.path)
            );
        }
        Ok([vec![objective], goals].concat())
    }
}
