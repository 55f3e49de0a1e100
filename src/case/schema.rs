//! The JSON Schema of a case.

use super::boundary::{PARTNER, TYPE};
use super::keys::KEYS;
use super::slot::Slot;
use super::{Case, gas};
use crate::physics::boundaries::{BOUNDARY_TYPES, no_slip::CATALYTIC, upwind::PRESCRIBED};
use crate::physics::boundary::BoundaryType;
use crate::physics::laws::LAWS;
use crate::physics::{Condition, law};
use serde_json::{Value, json};

fn mapping() -> Value {
    json!({"type": "object", "additionalProperties": false, "properties": {}})
}

fn vector(items: Value) -> Value {
    json!({"type": "array", "items": items, "minItems": 2, "maxItems": 3})
}

pub fn schema() -> Value {
    let mut top = mapping();
    (top["$schema"], top["title"]) =
        (json!("http://json-schema.org/draft-07/schema#"), json!("A Hugoniot case"));
    for key in KEYS {
        let (block, name) = key.parts();
        let parent = if block.is_empty() { &mut top } else { &mut top["properties"][block] };
        if parent.is_null() {
            *parent = mapping();
        }
        let allowed = [allowed((key.slot)(&mut Case::default())), json!({"type": "null"})];
        parent["properties"][name] = json!({"description": key.help, "anyOf": allowed});
    }
    top
}

fn allowed(slot: Slot) -> Value {
    let point = vector(json!({"type": "number"}));
    match slot {
        Slot::Whole(_, range) | Slot::Count(_, range) => {
            json!({"type": "integer", "minimum": range.start(), "maximum": range.end()})
        }
        Slot::Number(_, range) | Slot::Optional(_, range) => {
            json!({"type": "number", "minimum": range.low, "maximum": range.high.min(1e30)})
        }
        Slot::Quantity(_, _, range) | Slot::Length(_, _, range) | Slot::Duration(_, range) => {
            json!({"type": ["number", "string"], "minimum": range.low, "maximum": range.high})
        }
        Slot::Start(_) => json!({"anyOf": [{"enum": ["steady", "freestream"]}, with_values(&PRESCRIBED)]}),
        Slot::Gas(_) => {
            let (mut mixture, amount) = (mapping(), json!({"type": "number", "minimum": 0}));
            let [all, park] = [gas::species_names(), crate::kinetics::PARK_SPECIES.map(|own| own.0).into()]
                .map(|names| json!({"enum": names}));
            for (kind, names) in gas::KINDS.into_iter().zip([&all, &all, &park, &json!({})]) {
                mixture["properties"][kind] =
                    json!({"type": "object", "propertyNames": names, "additionalProperties": amount});
            }
            mixture["properties"][gas::MECHANISM] = json!({"type": ["string", "object"]});
            mixture["properties"][gas::RATE_FACTOR] =
                json!({"type": "number", "minimum": 1e-12, "maximum": 1e12});
            json!({"anyOf": [{"enum": gas::named_gases().map(|(name, _)| name)}, mixture]})
        }
        Slot::Transport(_) => {
            let mut power = mapping();
            power["properties"]["power"] = json!({"type": "number", "minimum": 0, "maximum": 2});
            json!({"anyOf": [{"enum": ["sutherland", "constant"]}, power]})
        }
        Slot::Block(block) => block.schema(),
        Slot::Flag(_) => json!({"type": "boolean"}),
        Slot::Choice { names, .. } => json!({"enum": names}),
        Slot::Path(_) => json!({"type": "string"}),
        Slot::Point(_) => point,
        Slot::Goals(_, range) => json!({
            "type": ["array", "string", "object"],
            "items": {"type": "string"},
            "minItems": 1,
            "additionalProperties": {"type": ["number", "null"], "minimum": range.low},
            "minProperties": 1,
        }),
        Slot::Points(_) => json!({"type": "object", "additionalProperties": point}),
        Slot::Boundaries(_) => {
            let names: Vec<_> = BOUNDARY_TYPES.iter().flat_map(|kind| kind.names).collect();
            let forms =
                [json!({"enum": names})].into_iter().chain(BOUNDARY_TYPES.iter().map(|kind| boundary(kind)));
            json!({"type": "object", "additionalProperties": {"anyOf": forms.collect::<Vec<_>>()}})
        }
    }
}

/// The name and the number of components of each value that a type takes under any law.
pub(super) fn values_of(kind: &'static BoundaryType) -> Vec<(&'static str, usize)> {
    let keys: Vec<&law::Key> =
        kind.keys.map_or(LAWS.iter().flat_map(|law| law.primitives).collect(), Vec::from_iter);
    let partner = Condition::new(kind).is_periodic().then_some((PARTNER, 1));
    keys.iter().map(|key| (key.name, key.components)).chain(partner).collect()
}

fn boundary(kind: &'static BoundaryType) -> Value {
    let mut form = with_values(kind);
    (form["description"], form["required"]) = (json!(kind.help), json!([TYPE]));
    form["properties"][TYPE] = json!({"enum": kind.names});
    form
}

fn with_values(kind: &'static BoundaryType) -> Value {
    let (mut form, formula) = (mapping(), json!({"type": ["number", "string"]}));
    for (name, components) in values_of(kind) {
        form["properties"][name] = match components {
            _ if name == CATALYTIC => json!({"type": "boolean"}),
            1 => formula.clone(),
            _ => vector(formula.clone()),
        };
    }
    form
}
