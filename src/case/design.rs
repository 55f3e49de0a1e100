//! The keys that describe and change a design: `body`, `parameters`, `trim`, `gradients` and `optimize`.

use super::keys::KEYS;
use super::slot::{Block, Slot};
use super::tree::Value;
use super::values::{Field, choose_among};
use super::{Case, yaml};
use crate::body::Flight;
use crate::mesh::text::quoted;
use crate::units::Unit;
use crate::{Error, Result};
use indexmap::IndexMap;
use serde_json::json;
use std::path::PathBuf;

const MOST_VARIABLES: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// As written: relative to the case file's folder.
    File(PathBuf),
    Naca(String),
}

/// A coefficient and its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Trim(pub &'static str, pub f64);

#[derive(Clone, Debug, PartialEq)]
pub struct Optimize {
    /// A goal, or a formula of goals.
    pub objective: String,
    pub is_maximized: bool,
    /// Each with its least and its greatest value.
    pub vary: IndexMap<String, [f64; 2]>,
    pub subject_to: IndexMap<String, [Option<f64>; 2]>,
}

impl Block for Option<Shape> {
    fn read(&mut self, field: &Field) -> Result<()> {
        if let Value::Map(_) = field.node.value {
            field.check_keys(&["naca"], |_| None)?;
        }
        *self = Some(match field.get("naca") {
            Some(digits) => Shape::Naca(digits.text("the airfoil's digits")?.into()),
            None => Shape::File(field.text("a file name")?.into()),
        });
        Ok(())
    }

    fn schema(&self) -> serde_json::Value {
        let naca = json!({"type": "object", "additionalProperties": false, "properties": {"naca": {"type": ["string", "integer"]}}});
        json!({"anyOf": [{"type": "string"}, naca]})
    }
}

impl Block for IndexMap<String, f64> {
    fn read(&mut self, field: &Field) -> Result<()> {
        for (name, _) in field.entries()? {
            self.extend(field.optional(name, Field::number)?.map(|value| (name.to_owned(), value)));
        }
        Ok(())
    }

    fn schema(&self) -> serde_json::Value {
        json!({"type": "object", "additionalProperties": {"type": ["number", "null"]}})
    }
}

impl Block for Option<Trim> {
    fn read(&mut self, field: &Field) -> Result<()> {
        field.check_keys(&["cl", "cm"], |_| None)?;
        match ["cl", "cm"].map(|name| Some((name, field.get(name)?))) {
            [Some((_, first)), Some((_, second))] => return Err(first.contradicts(&second)),
            [Some((name, own)), None] | [None, Some((name, own))] => *self = Some(Trim(name, own.number()?)),
            [None, None] => {}
        }
        Ok(())
    }

    fn yaml(&self) -> Option<String> {
        self.as_ref().map(|Trim(name, value)| format!("{{{name}: {value:?}}}"))
    }

    fn schema(&self) -> serde_json::Value {
        let number = json!({"type": ["number", "null"]});
        json!({"type": "object", "additionalProperties": false, "properties": {"cl": number, "cm": number}})
    }
}

impl Block for Vec<String> {
    fn read(&mut self, field: &Field) -> Result<()> {
        if !matches!(&field.node.value, Value::List(items) if items.is_empty()) {
            *self = field
                .names_with(|own| Err(own.error("has a value", "list the names alone, as in [aoa, mach]")))?
                .into_keys()
                .collect();
        }
        check_count(field, self.len())
    }

    fn yaml(&self) -> Option<String> {
        (!self.is_empty()).then(|| {
            format!("[{}]", self.iter().map(|name| yaml::scalar(name)).collect::<Vec<_>>().join(", "))
        })
    }

    fn schema(&self) -> serde_json::Value {
        json!({"type": ["array", "string"], "items": {"type": "string"}})
    }
}

fn check_count(field: &Field, count: usize) -> Result<()> {
    let fault = || field.error(format!("has more than {MOST_VARIABLES} names"), "list fewer");
    (count <= MOST_VARIABLES).then_some(()).ok_or_else(fault)
}

impl Block for Option<Optimize> {
    fn read(&mut self, field: &Field) -> Result<()> {
        field.check_keys(&["minimize", "maximize", "vary", "subject_to"], |_| None)?;
        let (objective, is_maximized) = match [field.get("minimize"), field.get("maximize")] {
            [Some(first), Some(second)] => return Err(first.contradicts(&second)),
            [Some(own), None] => (own, false),
            [None, Some(own)] => (own, true),
            [None, None] => {
                return Err(field
                    .error("has nothing to `minimize` or `maximize`", "add a goal, as in `minimize: cd`"));
            }
        };
        let entries = |key: &str| field.optional(key, Field::entries).map(Option::unwrap_or_default);
        let range = |(name, own): (&str, Field)| match own.point()?[..] {
            [low, high] if low < high => Ok((name.to_owned(), [low, high])),
            _ => Err(own.error("is no range", "write [least, greatest]")),
        };
        let limits = |(name, own): (&str, Field)| {
            own.check_keys(&["min", "max"], |_| None)?;
            match [own.optional("min", Field::number)?, own.optional("max", Field::number)?] {
                [None, None] => Err(own.error("has no limit", "give it a `min` or a `max`")),
                [Some(low), Some(high)] if low > high => {
                    Err(own.error("has a `min` above its `max`", "exchange them"))
                }
                limits => Ok((name.to_owned(), limits)),
            }
        };
        let vary: IndexMap<_, _> = entries("vary")?.into_iter().map(range).collect::<Result<_>>()?;
        if vary.is_empty() {
            return Err(field.error(
                "has nothing to `vary`",
                "add a parameter with its bounds, as in `vary: {ridge: [0.3, 0.85]}`",
            ));
        }
        check_count(field, vary.len())?;
        let subject_to = entries("subject_to")?.into_iter().map(limits).collect::<Result<_>>()?;
        *self = Some(Optimize {
            objective: objective.text("a goal or a formula")?.into(),
            is_maximized,
            vary,
            subject_to,
        });
        Ok(())
    }

    fn schema(&self) -> serde_json::Value {
        let (text, number) = (json!({"type": "string"}), json!({"type": "number"}));
        let each = |value| json!({"type": "object", "additionalProperties": value});
        let limits = json!({"type": "object", "additionalProperties": false, "properties": {"min": number, "max": number}});
        let range = json!({"type": "array", "items": number, "minItems": 2, "maxItems": 2});
        let properties =
            json!({"minimize": text, "maximize": text, "vary": each(range), "subject_to": each(limits)});
        json!({"type": "object", "additionalProperties": false, "properties": properties})
    }
}

/// The parameter of the geometry that a name stands for, unless it is a key of the case.
pub fn parameter(name: &str) -> Option<&str> {
    let is_key = name.contains('.') || KEYS.iter().any(|key| key.path == name);
    name.strip_prefix("parameters.").or((!is_key).then_some(name))
}

impl Case {
    pub(super) fn check_design(&self, top: &Field) -> Result<()> {
        if let Some((body, mesh)) = top.get("body").zip(top.get("mesh")) {
            return Err(body.contradicts(&mesh));
        }
        for field in ["trim", "gradients", "optimize"].into_iter().filter_map(|key| top.get(key)) {
            if self.is_unsteady() {
                return Err(field.error("needs steady flow", "remove it, or remove `time`"));
            }
        }
        if let Some(body) = top.get("body").filter(|_| self.flight_mach().is_none()) {
            return Err(body.error("needs a freestream", "add `mach`, or give --mach"));
        }
        if let Some(trim) = top.get("trim").filter(|_| self.trim.is_some()) {
            if self.flight_mach().is_none() || self.geometry == crate::physics::Geometry::Axisymmetric {
                return Err(trim.error(
                    "needs a freestream that can turn",
                    "remove it, or solve the flow in the plane or in 3D",
                ));
            }
            if self.variables().any(|name| name == "aoa") {
                return Err(trim.error("sets `aoa`, which cannot then be varied", "remove one of the two"));
            }
        }
        self.variables()
            .filter(|name| parameter(name).is_none())
            .try_for_each(|name| self.number(name).map(drop))
    }

    fn flight_mach(&self) -> Option<f64> {
        let law = self.law().ok()?;
        Some(law.gas_flow()?.freestream).filter(|stream| stream.is_moving()).map(|stream| stream.mach)
    }

    /// What the case has derivatives by, or optimizes.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.gradients.iter().chain(self.optimize.iter().flat_map(|own| own.vary.keys())).map(String::as_str)
    }

    pub fn body_flight(&self, room: f64) -> Flight {
        let angle = |key: &str, value: Option<f64>, is_free: bool| {
            let value = value.unwrap_or(0.0);
            (value != 0.0 || is_free || self.variables().any(|name| name == key)).then_some(value)
        };
        Flight {
            mach: self.flight_mach().unwrap_or(0.0),
            angles: [angle("aoa", self.aoa, self.trim.is_some()), angle("sideslip", self.sideslip, false)],
            up: self.up.unwrap_or(2),
            is_viscous: self.law().is_ok_and(|law| law.is_diffusive()),
            is_solid: self.variables().any(|name| parameter(name).is_some()),
            room,
        }
    }

    /// The same case with more overrides.
    pub fn with(&self, overrides: &[(String, String)]) -> Result<Case> {
        Case::from_tree(self.source.root.clone(), overrides)
    }

    fn written(&self, key: &str) -> Option<&str> {
        let node = super::overrides::split(key)
            .into_iter()
            .try_fold(&self.source.root, |node, name| node.get(name))?;
        if let Value::Text(text) = &node.value { Some(text.trim()) } else { None }
    }

    /// The value of a key that the flow depends on smoothly. It is in SI if it was written with a unit.
    pub fn number(&self, key: &str) -> Result<f64> {
        let (mut case, is_setting) =
            (self.clone(), key.starts_with("align.") || key.starts_with("homotopy."));
        let value =
            match KEYS.iter().find(|own| own.path == key && !is_setting).map(|own| (own.slot)(&mut case)) {
                Some(Slot::Optional(value, _) | Slot::Quantity(value, ..) | Slot::Length(value, ..)) => {
                    value.or((key == "sideslip").then_some(0.0))
                }
                None if key.starts_with("boundaries.") => {
                    self.written(key).and_then(|text| match Unit::split(text) {
                        Some((digits, unit)) => Some(unit.to_si(digits.trim().parse().ok()?)),
                        None => text.parse().ok(),
                    })
                }
                _ => None,
            };
        value.ok_or_else(|| {
            let fix = "name a number that the case gives, such as mach, aoa or boundaries.wall.temperature";
            self.error_at(
                &["gradients"],
                format!("{} is no number of this case that the flow depends on", quoted(key)),
                fix,
            )
        })
    }

    /// The override that gives a key or a parameter this value.
    pub fn setting(&self, name: &str, value: f64) -> (String, String) {
        let unit = self.written(name).filter(|_| name.starts_with("boundaries.")).and_then(|text| {
            let (digits, unit) = Unit::split(text)?;
            Some(format!("{:?}{}", value / unit.factor - unit.offset, &text[digits.len()..]))
        });
        (
            parameter(name).map_or(name.to_owned(), |own| format!("parameters.{own}")),
            unit.unwrap_or(format!("{value:?}")),
        )
    }

    /// The overrides that make every tolerance so many times wider.
    pub fn loosened(&self, factor: f64, dimension: usize) -> Vec<(String, String)> {
        let align = self.in_dimension(dimension).align;
        let goals = align
            .goals
            .iter()
            .flatten()
            .filter_map(|(name, own)| Some((format!("align.goals.{name}"), (*own)? * factor)));
        let shared = [
            ("align.tolerance", align.tolerance * factor),
            ("align.wall_tolerance", (align.wall_tolerance * factor).min(0.5)),
        ];
        shared
            .map(|(key, value)| (key.to_owned(), value))
            .into_iter()
            .chain(goals)
            .map(|(key, value)| (key, format!("{value:?}")))
            .collect()
    }

    pub fn unknown_parameter(&self, name: &str, known: &[&str]) -> Error {
        let fix = match known {
            [] => "it has none; give it one, as in `DefineConstant[radius = 1];`".to_owned(),
            _ => choose_among(name, known),
        };
        self.error_at(&["parameters", name], format!("the script has no constant {}", quoted(name)), fix)
    }
}
