//! The boundary types: their names, their keys, and the group names that imply them.

use super::tree::Value;
use super::values::Field;
use crate::Result;
use crate::physics::formula::Formula;
use crate::physics::{Condition, Equations, Exact, Prescribed};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    SlipWall,
    Symmetry,
    Axis,
    Farfield,
    SupersonicInflow,
    SupersonicOutflow,
    TotalInflow,
    PressureOutlet,
    Prescribed,
    Exact,
}

const TYPES: [(&str, Type); 11] = [
    ("slip-wall", Type::SlipWall),
    ("symmetry", Type::Symmetry),
    ("axis", Type::Axis),
    ("farfield", Type::Farfield),
    ("supersonic-inflow", Type::SupersonicInflow),
    ("supersonic-outflow", Type::SupersonicOutflow),
    ("outflow", Type::SupersonicOutflow),
    ("total-inflow", Type::TotalInflow),
    ("pressure-outlet", Type::PressureOutlet),
    ("prescribed", Type::Prescribed),
    ("exact", Type::Exact),
];

/// The types that these equations take, for messages.
pub fn type_names(equations: Equations) -> String {
    let names: Vec<&str> =
        TYPES.iter().filter(|(_, kind)| kind.suits(equations)).map(|known| known.0).collect();
    names.join(", ")
}

impl Type {
    fn suits(self, equations: Equations) -> bool {
        equations != Equations::Burgers
            || matches!(self, Type::SupersonicOutflow | Type::Prescribed | Type::Exact)
    }

    fn keys(self, is_burgers: bool) -> &'static [&'static str] {
        match self {
            Type::TotalInflow => &["type", "total_pressure_ratio", "total_temperature_ratio"],
            Type::PressureOutlet => &["type", "pressure_ratio"],
            Type::Prescribed if is_burgers => &["type", "u"],
            Type::Prescribed => &["type", "density", "velocity", "pressure"],
            _ => &["type"],
        }
    }
}

/// Whether any type takes this key.
pub fn is_key(key: &str) -> bool {
    TYPES.iter().any(|(_, kind)| [false, true].iter().any(|&is_burgers| kind.keys(is_burgers).contains(&key)))
}

/// Reads `slip-wall` or `{type: ..., ...}`.
pub fn condition(field: &Field, equations: Equations, exact: Option<Exact>) -> Result<Condition> {
    let is_burgers = equations == Equations::Burgers;
    let choices = || format!("choose from {}", type_names(equations));
    let is_mapping = matches!(field.node.value, Value::Map(_));
    let named = if is_mapping { field.get("type") } else { Some(field.clone()) };
    let named = named.ok_or_else(|| field.error("has no `type`", format!("add one: {}", choices())))?;
    let kind = named.choice(&TYPES)?;
    if !kind.suits(equations) {
        return Err(named.error("is not a type for Burgers' equation", choices()));
    }
    let keys = kind.keys(is_burgers);
    if is_mapping {
        field.check_keys(keys, |_| None)?;
    }
    let ratio = |key: &str| Ok(field.optional(key, Field::formula)?.unwrap_or(Formula::constant(1.0)));
    let required = |key: &str| {
        let example = if is_burgers { "u: 1" } else { "density: 1, velocity: [1, 0], pressure: 0.18" };
        let fix = format!("give the whole state, as in {{type: prescribed, {example}}}");
        field.get(key).ok_or_else(|| field.error(format!("lacks `{key}`"), fix))
    };
    Ok(match kind {
        Type::SlipWall => Condition::SlipWall,
        Type::Symmetry => Condition::Symmetry,
        Type::Axis => Condition::Axis,
        Type::Farfield => Condition::Farfield,
        Type::SupersonicInflow => match equations {
            Equations::Euler(gas) if gas.mach < 1.0 => {
                let complaint = format!("is a supersonic inflow, but the Mach number is {}", gas.mach);
                return Err(named.error(complaint, "use farfield or total-inflow"));
            }
            _ => Condition::SupersonicInflow,
        },
        Type::SupersonicOutflow => Condition::SupersonicOutflow,
        Type::TotalInflow => Condition::TotalInflow {
            total_pressure_ratio: ratio("total_pressure_ratio")?,
            total_temperature_ratio: ratio("total_temperature_ratio")?,
        },
        Type::PressureOutlet => Condition::PressureOutlet { pressure_ratio: ratio("pressure_ratio")? },
        Type::Prescribed if is_burgers => {
            Condition::Prescribed(Prescribed::Burgers { u: required("u")?.formula()? })
        }
        Type::Prescribed => Condition::Prescribed(Prescribed::Euler {
            density: required("density")?.formula()?,
            velocity: required("velocity")?.pair(Field::formula)?,
            pressure: required("pressure")?.formula()?,
        }),
        Type::Exact => Condition::Exact(exact.ok_or_else(|| {
            named
                .error("needs an exact solution", "add `exact: ringleb` or `exact: burgers-hump` to the case")
        })?),
    })
}

/// The condition that a well-known group name implies.
pub fn implied(name: &str, equations: Equations) -> Option<Condition> {
    let name = name.to_lowercase();
    let Equations::Euler(gas) = equations else {
        return matches!(name.as_str(), "outflow" | "outlet").then_some(Condition::SupersonicOutflow);
    };
    Some(match name.as_str() {
        "wall" | "airfoil" | "body" => Condition::SlipWall,
        "inflow" | "inlet" if gas.mach > 1.0 => Condition::SupersonicInflow,
        "far" | "farfield" | "freestream" | "inflow" | "inlet" => Condition::Farfield,
        "outflow" | "outlet" if gas.mach > 1.0 => Condition::SupersonicOutflow,
        "outflow" | "outlet" => Condition::PressureOutlet { pressure_ratio: Formula::constant(1.0) },
        "symmetry" => Condition::Symmetry,
        "axis" => Condition::Axis,
        _ => return None,
    })
}

pub fn type_name(condition: &Condition) -> &'static str {
    let kind = match condition {
        Condition::SlipWall => Type::SlipWall,
        Condition::Symmetry => Type::Symmetry,
        Condition::Axis => Type::Axis,
        Condition::Farfield => Type::Farfield,
        Condition::SupersonicInflow => Type::SupersonicInflow,
        Condition::SupersonicOutflow => Type::SupersonicOutflow,
        Condition::TotalInflow { .. } => Type::TotalInflow,
        Condition::PressureOutlet { .. } => Type::PressureOutlet,
        Condition::Prescribed(_) => Type::Prescribed,
        Condition::Exact(_) => Type::Exact,
    };
    super::write::name_in(&TYPES, kind)
}

/// A condition's keys besides `type`, each with its one or two formulas.
pub fn values(condition: &Condition) -> Vec<(&'static str, &[Formula])> {
    use std::slice::from_ref;
    match condition {
        Condition::TotalInflow { total_pressure_ratio, total_temperature_ratio } => vec![
            ("total_pressure_ratio", from_ref(total_pressure_ratio)),
            ("total_temperature_ratio", from_ref(total_temperature_ratio)),
        ],
        Condition::PressureOutlet { pressure_ratio } => vec![("pressure_ratio", from_ref(pressure_ratio))],
        Condition::Prescribed(Prescribed::Euler { density, velocity, pressure }) => {
            vec![("density", from_ref(density)), ("velocity", velocity), ("pressure", from_ref(pressure))]
        }
        Condition::Prescribed(Prescribed::Burgers { u }) => vec![("u", from_ref(u))],
        _ => Vec::new(),
    }
}
