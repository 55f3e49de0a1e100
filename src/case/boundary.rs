//! Reads a boundary's type and values, and knows the group names that imply a type.

use super::tree::Value;
use super::values::Field;
use crate::Result;
use crate::physics::boundaries::{BOUNDARY_TYPES, no_slip, outlet, reservoir, supersonic, upwind, wall};
use crate::physics::boundary::BoundaryType;
use crate::physics::formula::Formula;
use crate::physics::freestream::no_mach_number;
use crate::physics::law::{IfAbsent, Key, Measure};
use crate::physics::laws::LAWS;
use crate::physics::{Condition, Exact, Law};
use crate::units::Dimension;

pub const TYPE: &str = "type";
pub const PARTNER: &str = "partner";
/// Keys that say the same thing. The first replaces the default of the second.
const RIVALS: [[&str; 2]; 4] = [
    [reservoir::TOTAL_PRESSURE, reservoir::RATIOS[0]],
    [reservoir::TOTAL_TEMPERATURE, reservoir::RATIOS[1]],
    [outlet::PRESSURE, outlet::PRESSURE_RATIO],
    [no_slip::EMISSIVITY, no_slip::TEMPERATURE],
];

impl Field<'_> {
    pub fn formula(&self) -> Result<Formula> {
        let written = self.text("a number or a formula")?;
        if ["nan", "inf"].contains(&written.trim_start_matches(['+', '-', '.']).to_lowercase().as_str()) {
            return self.number().map(Formula::constant);
        }
        Formula::parse(written).map_err(|error| self.error(format!("is wrong: {}", error.cause), error.fix))
    }
}

/// The entries of a case's `boundaries` that have a type, before the law is known.
pub fn of_type<'a>(top: &Field<'a>, kind: &BoundaryType) -> impl Iterator<Item = Field<'a>> + use<'a> {
    let entries = top.get("boundaries").and_then(|block| block.entries().ok()).unwrap_or_default();
    let name = kind.name();
    let has_type =
        move |field: &Field| field.get(TYPE).as_ref().unwrap_or(field).choice(&[(name, ())]).is_ok();
    entries.into_iter().map(|(_, field)| field).filter(has_type)
}

/// The types that a law takes, for messages.
pub fn type_names(law: &dyn Law) -> String {
    let suited = BOUNDARY_TYPES.iter().filter(|kind| kind.suits(law));
    suited.flat_map(|kind| kind.names).copied().collect::<Vec<_>>().join(", ")
}

/// Whether any type takes this key.
pub fn is_key(name: &str) -> bool {
    let own = BOUNDARY_TYPES.iter().filter_map(|kind| kind.keys);
    [TYPE, PARTNER].contains(&name)
        || own.chain(LAWS.iter().map(|law| law.primitives)).flatten().any(|key| key.name == name)
}

/// Reads `slip-wall` or `{type: ..., ...}`.
pub fn condition(field: &Field, law: &dyn Law, exact: Option<&'static Exact>) -> Result<Condition> {
    let is_mapping = matches!(field.node.value, Value::Map(_));
    let named = if is_mapping { field.get(TYPE) } else { Some(field.clone()) };
    let named = named
        .ok_or_else(|| field.error("has no `type`", format!("add one: choose from {}", type_names(law))))?;
    let mut condition = Condition::new(boundary_type(&named, law)?);
    let keys = condition.kind.keys(law);
    if is_mapping {
        let names = keys.iter().map(|key| key.name).chain(condition.is_periodic().then_some(PARTNER));
        field.check_keys(&[TYPE].into_iter().chain(names).collect::<Vec<_>>(), |_| None)?;
    }
    condition.values = values(field, keys, law)?;
    for [first, second] in RIVALS {
        match (field.get(first), field.get(second)) {
            (Some(first), Some(second)) => return Err(first.contradicts(&second)),
            (Some(_), None) => condition.values.retain(|(key, _)| key.name != second),
            _ => {}
        }
    }
    if needs_stream(condition.kind, law) {
        return Err(
            named.error("takes the freestream, but the case gives no Mach number", no_mach_number().fix)
        );
    }
    condition.partner = field.optional(PARTNER, |field| field.text("a boundary's name"))?.map(String::from);
    if condition.is(&upwind::EXACT) {
        let fix = "add `exact: ringleb` or `exact: burgers-hump` to the case";
        condition.exact = Some(exact.ok_or_else(|| named.error("needs an exact solution", fix))?);
    }
    let slow = law.gas_flow().map(|euler| euler.freestream.mach).filter(|&mach| mach < 1.0);
    if let Some(mach) = slow.filter(|_| condition.is(&supersonic::INFLOW)) {
        let complaint = format!("is a supersonic inflow, but the Mach number is {mach}");
        return Err(named.error(complaint, "use farfield or total-inflow"));
    }
    Ok(condition)
}

fn boundary_type(named: &Field, law: &dyn Law) -> Result<&'static BoundaryType> {
    let choices = BOUNDARY_TYPES.iter().flat_map(|&kind| kind.names.iter().map(move |&name| (name, kind)));
    let viscous = if law.gas_flow().is_some() {
        "add `reynolds` or `equations: navier-stokes` for viscous flow, or "
    } else {
        ""
    };
    Some(named.choice(&choices.collect::<Vec<_>>())?).filter(|kind| kind.suits(law)).ok_or_else(|| {
        named.error(
            format!("is not a type for `equations: {}`", law.kind().name),
            format!("{viscous}choose from {}", type_names(law)),
        )
    })
}

fn needs_stream(kind: &BoundaryType, law: &dyn Law) -> bool {
    [&upwind::FARFIELD, &supersonic::INFLOW].iter().any(|other| other.names == kind.names)
        && law.gas_flow().is_some_and(|euler| !euler.freestream.is_moving())
}

/// Those of the `keys` that have a value in a block.
fn values(field: &Field, keys: &'static [Key], law: &dyn Law) -> Result<Vec<(&'static Key, Vec<Formula>)>> {
    keys.iter().filter_map(|key| value(field, key, keys, law).transpose()).collect()
}

/// A formula whose values are in the flow's units, or in kelvin.
fn scaled(field: &Field, measure: Measure, law: &dyn Law) -> Result<Formula> {
    let formula =
        if measure == Measure::Flag { Formula::constant(field.flag()?.into()) } else { field.formula()? };
    let (dimension, is_si) = match measure {
        Measure::Plain | Measure::Flag => (None, false),
        Measure::Emissivity => (None, true),
        Measure::Si(dimension) => (Some(dimension), dimension != Dimension::Temperature),
        Measure::Scaled(dimension) => (Some(dimension), formula.dimension.is_some()),
    };
    field.check_dimension(formula.dimension, dimension)?;
    if !is_si {
        return Ok(formula);
    }
    let units = law.gas_flow().and_then(|euler| euler.freestream.units).ok_or_else(|| {
        let fix = "add `pressure`, `density` or `altitude` under `freestream`; a nozzle needs only its \
                   `total_pressure` if it has no `mach`";
        field.error("needs SI units, but the freestream is not given in them", fix)
    })?;
    Ok(formula.over(match dimension {
        Some(Dimension::Pressure) => units.pressure(),
        Some(Dimension::Density) => units.density,
        Some(Dimension::Speed) => units.speed,
        Some(Dimension::Length | Dimension::Temperature | Dimension::Time) | None => 1.0,
    }))
}

/// One of `all` the keys of a type.
pub fn value(
    field: &Field,
    key: &'static Key,
    all: &[Key],
    law: &dyn Law,
) -> Result<Option<(&'static Key, Vec<Formula>)>> {
    let formulas = match (field.get(key.name), key.if_absent) {
        (Some(given), _) if key.components > 1 => {
            let mut parts = given.vector(|part| scaled(part, key.measure, law))?;
            parts.resize(key.components, Formula::constant(0.0));
            parts
        }
        (Some(given), _) => vec![scaled(&given, key.measure, law)?],
        (None, IfAbsent::Take(value)) => vec![Formula::constant(value)],
        (None, IfAbsent::Omit) => return Ok(None),
        (None, IfAbsent::Refuse(_)) => {
            let example = |key: &Key| {
                if let IfAbsent::Refuse(text) = key.if_absent {
                    Some(format!("{}: {text}", key.name))
                } else {
                    None
                }
            };
            let examples = all.iter().filter_map(example).collect::<Vec<_>>().join(", ");
            return Err(field
                .error(format!("lacks `{}`", key.name), format!("give the whole state, as in {examples}")));
        }
    };
    Ok(Some((key, formulas)))
}

/// The condition that a well-known group name implies.
pub fn implied(name: &str, law: &dyn Law) -> Option<Condition> {
    let is_supersonic = law.gas_flow().is_none_or(|euler| euler.freestream.mach > 1.0);
    // A nozzle with nothing outside it leaves into a vacuum.
    let is_vacuum = law.gas_flow().is_some_and(|euler| euler.freestream.datum != euler.ambient().pressure);
    let kind = match name.to_lowercase().as_str() {
        "wall" | "airfoil" | "body" | "base" if law.viscous_flow().is_some() => &no_slip::NO_SLIP_WALL,
        "wall" | "airfoil" | "body" | "base" => &wall::SLIP_WALL,
        "inflow" | "inlet" if is_supersonic => &supersonic::INFLOW,
        "far" | "farfield" | "freestream" | "inflow" | "inlet" => &upwind::FARFIELD,
        "outflow" | "outlet" if is_supersonic || is_vacuum => &supersonic::OUTFLOW,
        "outflow" | "outlet" => &outlet::PRESSURE_OUTLET,
        "symmetry" => &wall::SYMMETRY,
        "sting" => &wall::STING,
        "axis" => &wall::AXIS,
        _ => return None,
    };
    (kind.suits(law) && !needs_stream(kind, law)).then(|| Condition::new(kind))
}
