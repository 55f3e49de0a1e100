//! Values as YAML text, whatever their names hold.

use super::gas::named_gases;
use super::slot::Slot;
use super::time::{Duration, Start};
pub use super::tree::scalar;
use crate::gas::transport::Transport;
use crate::physics::Condition;
use crate::physics::formula::Formula;
use crate::physics::law::{Key, Measure};
use indexmap::IndexMap;

/// What follows a key's colon; `None` if it has no value.
pub fn value(slot: Slot) -> Option<String> {
    Some(match slot {
        Slot::Whole(value, _) => value.to_string(),
        Slot::Number(value, _) => format!("{value:?}"),
        Slot::Optional(value, _) | Slot::Quantity(value, ..) | Slot::Length(value, ..) => {
            format!("{:?}", (*value)?)
        }
        Slot::Count(value, _) => (*value)?.to_string(),
        Slot::Duration(duration, _) => {
            let Duration { value, is_seconds } = (*duration)?;
            format!("{value:?}{}", if is_seconds { " s" } else { "" })
        }
        Slot::Start(initial) => start(initial.as_ref()?),
        Slot::Gas(gas) => match named_gases().into_iter().find(|(_, named)| named == gas) {
            Some((name, _)) => name.to_owned(),
            None => gas.as_ref()?.yaml(),
        },
        Slot::Transport(law) => match (*law)? {
            Transport::Sutherland => "sutherland".to_owned(),
            Transport::Power(0.0) => "constant".to_owned(),
            Transport::Power(exponent) => format!("{{power: {exponent:?}}}"),
        },
        Slot::Block(block) => block.yaml()?,
        Slot::Flag(value) => value.to_string(),
        Slot::Choice { names, chosen, .. } => names[chosen?].to_owned(),
        Slot::Path(path) => scalar(&path.as_ref()?.to_string_lossy()),
        Slot::Point(at) => point(at.as_ref()?),
        Slot::Goals(given, _) => goals(given.as_ref()?),
        Slot::Points(points) => block(points.iter().map(|(name, at)| (name, point(at)))),
        Slot::Boundaries(conditions) => block(conditions.iter().map(|(name, kind)| (name, condition(kind)))),
    })
}

fn goals(goals: &IndexMap<String, Option<f64>>) -> String {
    if goals.values().all(Option::is_none) {
        return format!("[{}]", goals.keys().map(|name| scalar(name)).collect::<Vec<_>>().join(", "));
    }
    let tolerance = |own: &Option<f64>| own.map_or("null".to_owned(), |own| format!("{own:?}"));
    block(goals.iter().map(|(name, own)| (name, tolerance(own)))).replace('\n', "\n  ")
}

/// `, key: value` for each.
fn formulas(values: &[(&'static Key, Vec<Formula>)]) -> impl Iterator<Item = String> {
    let formula = |formula: &Formula| scalar(&formula.to_string());
    values.iter().map(move |(key, formulas)| match &formulas[..] {
        [only] if key.measure == Measure::Flag => {
            format!(", {}: {}", key.name, *only == Formula::constant(1.0))
        }
        [only] => format!(", {}: {}", key.name, formula(only)),
        [x, y, z] if *z == Formula::constant(0.0) => {
            format!(", {}: [{}, {}]", key.name, formula(x), formula(y))
        }
        parts => format!(", {}: [{}]", key.name, parts.iter().map(formula).collect::<Vec<_>>().join(", ")),
    })
}

pub fn start(start: &Start) -> String {
    match start {
        Start::Steady => "steady".to_owned(),
        Start::State(values) => {
            format!("{{{}}}", formulas(values).collect::<String>().trim_start_matches(", "))
        }
    }
}

pub fn condition(condition: &Condition) -> String {
    let values = formulas(&condition.values);
    let partner = condition.partner.iter().map(|name| format!(", partner: {}", scalar(name)));
    let (name, values) = (condition.kind.name(), values.chain(partner).collect::<String>());
    if values.is_empty() { name.to_owned() } else { format!("{{type: {name}{values}}}") }
}

/// A key of a block, ready for its colon.
pub fn key(name: &str) -> String {
    let key = scalar(name);
    // YAML allows a key of more than 1,024 characters only in its explicit form.
    if key.len() > 1000 { format!("? {key}\n  ") } else { key }
}

fn block<'a>(entries: impl Iterator<Item = (&'a String, String)>) -> String {
    let lines: String = entries.map(|(name, value)| format!("\n  {}: {value}", key(name))).collect();
    if lines.is_empty() { "{}".to_owned() } else { lines }
}

fn point(coordinates: &[f64]) -> String {
    format!("{coordinates:?}")
}
