//! A summary's results in SI units. Those of planar flow are per metre of span.

use super::summary::Summary;
use crate::case::Bound;
use crate::gas::atmosphere::GRAVITY;
use crate::measure::Forces;
use crate::mesh::text::significant;
use crate::physics::Geometry;
use crate::physics::boundaries::reservoir::TOTAL_INFLOW;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Stands for a place in the headlines of the whole body.
pub const WHOLE_BODY: &str = "whole_body";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Si {
    /// Or the reservoir, if there is no stream.
    pub freestream: IndexMap<String, f64>,
    pub per_span: bool,
    pub forces: IndexMap<String, f64>,
    pub force_error_estimates: IndexMap<String, f64>,
    /// With the mirror images, where planes of symmetry cut the body.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub whole_body: IndexMap<String, f64>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub whole_body_error_estimates: IndexMap<String, f64>,
    pub boundaries: IndexMap<String, IndexMap<String, f64>>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub boundary_error_estimates: IndexMap<String, IndexMap<String, f64>>,
    pub probes: IndexMap<String, IndexMap<String, Value>>,
}

/// One of the results that users look for first.
pub struct Headline<'a> {
    /// The boundary or the probe.
    pub place: Option<&'a str>,
    pub quantity: &'a str,
    pub value: f64,
    pub error: Option<f64>,
    pub unit: &'static str,
}

impl Headline<'_> {
    pub fn title(&self) -> String {
        let place = match self.place {
            Some(WHOLE_BODY) => " of the whole body".to_owned(),
            place => place.map(|place| format!(" at {place}")).unwrap_or_default(),
        };
        self.quantity.replace('_', " ") + &place
    }

    pub fn column(&self) -> String {
        ["si"].into_iter().chain(self.place).chain([self.quantity]).collect::<Vec<_>>().join(".")
    }

    pub fn text(&self) -> String {
        let error = self.error.map(|error| format!(" ± {}", significant(error, 2))).unwrap_or_default();
        format!("{}{error} {}", significant(self.value, 6), self.unit)
    }
}

pub fn unit(quantity: &str, per_span: bool) -> &'static str {
    let [whole, planar] = match quantity {
        "lift" | "drag" | "side_force" | "thrust" => ["N", "N/m"],
        "moment" | "rolling_moment" | "yawing_moment" => ["N m", "N m/m"],
        "heat" => ["W", "W/m"],
        "mass_flow" => ["kg/s", "kg/(s m)"],
        "specific_impulse" => ["s"; 2],
        "heat_flux" | "diffused_heat_flux" => ["W/m²"; 2],
        "altitude" => ["m"; 2],
        "density" => ["kg/m³"; 2],
        "velocity" | "sound_speed" => ["m/s"; 2],
        _ if quantity.ends_with("temperature") => ["K"; 2],
        _ if quantity.ends_with("pressure") || quantity == "shear" => ["Pa"; 2],
        _ => [""; 2],
    };
    if per_span { planar } else { whole }
}

/// Such as "Mach 3, temperature 250 K".
pub fn describe_state<'a>(state: impl Iterator<Item = (&'a str, f64)>) -> String {
    let part = |(name, value): (&str, f64)| {
        let title = name.replace('_', " ").replace("mach", "Mach").replace("reynolds", "Reynolds");
        format!("{title} {} {}", significant(value, 5), unit(name, false)).trim_end().to_owned()
    };
    state.map(part).collect::<Vec<_>>().join(", ")
}

impl Si {
    /// `None` unless the flow's units are known.
    pub fn new(summary: &Summary, bound: &Bound) -> Option<Si> {
        let (problem, metres) = (&bound.problem, bound.metres);
        let freestream = problem.law.gas_flow()?.freestream;
        let (units, reference, per_span) = (
            freestream.units?,
            problem.reference,
            problem.geometry == Geometry::Planar && problem.law.dimension() == 2,
        );
        let area = if per_span { metres } else { metres * metres };
        let force = 0.5 * units.pressure() * area * if per_span { reference.length } else { reference.area };
        let moment = force * reference.length * metres;
        let of_forces = [
            ("cl", "lift", force),
            ("cd", "drag", force),
            ("cm", "moment", moment),
            ("cy", "side_force", force),
            ("c_roll", "rolling_moment", moment),
            ("c_yaw", "yawing_moment", moment),
        ];
        let forces = |own: Forces| {
            of_forces
                .iter()
                .zip(own.values())
                .map(|(&(_, name, factor), value)| (name.to_owned(), factor * value))
                .collect()
        };
        let of_boundary = [
            ("heat", "heat", force * units.speed),
            ("mass_flow", "mass_flow", units.density * units.speed * area),
            ("thrust", "thrust", units.pressure() * area),
            ("total_pressure", "total_pressure", units.pressure()),
        ];
        let is_nozzle = problem.conditions.iter().any(|condition| condition.is(&TOTAL_INFLOW));
        let converted = |scaled: &IndexMap<String, f64>| -> IndexMap<String, f64> {
            let convert =
                |(from, to, factor): (&str, &str, f64)| Some((to.to_owned(), scaled.get(from)? * factor));
            of_forces.into_iter().chain(of_boundary).filter_map(convert).collect()
        };
        let boundary = |scaled: &IndexMap<String, f64>| {
            let mut values = converted(scaled);
            let exit =
                values.get("thrust").zip(values.get("mass_flow").filter(|&&flow| is_nozzle && flow > 0.0));
            let impulse =
                exit.map(|(thrust, flow)| ("specific_impulse".to_owned(), thrust / (flow * GRAVITY)));
            values.extend(impulse);
            values
        };
        let of_probe = [
            ("pressure", "pressure", units.pressure()),
            ("temperature", "temperature", freestream.kelvin),
            ("vibrational_temperature", "vibrational_temperature", freestream.kelvin),
            ("density", "density", units.density),
            ("velocity", "velocity", units.speed),
            ("ch", "heat_flux", 0.5 * units.heat_flux()),
            ("ch_diffused", "diffused_heat_flux", 0.5 * units.heat_flux()),
            ("cf", "shear", 0.5 * units.pressure()),
        ];
        let probe = |scaled: &IndexMap<String, Value>| {
            let convert = |(from, to, factor): (&str, &str, f64)| {
                Some((to.to_owned(), times(scaled.get(from)?, factor)))
            };
            of_probe.into_iter().filter_map(convert).collect()
        };
        Some(Si {
            freestream: bound.flight.state.iter().map(|(&name, &value)| (name.to_owned(), value)).collect(),
            per_span,
            forces: summary.forces.map(forces).unwrap_or_default(),
            force_error_estimates: summary.error_estimate.map(|own| forces(own.forces)).unwrap_or_default(),
            whole_body: summary.whole_body.map(forces).unwrap_or_default(),
            whole_body_error_estimates: summary.whole_body_error_estimate.map(forces).unwrap_or_default(),
            boundary_error_estimates: (summary.boundary_error_estimates.iter())
                .map(|(name, own)| (name.clone(), converted(own)))
                .collect(),
            boundaries: summary.boundaries.iter().map(|(name, own)| (name.clone(), boundary(own))).collect(),
            probes: summary.probes.iter().map(|(name, own)| (name.clone(), probe(own))).collect(),
        })
    }

    /// The forces, each wall's heat, each nozzle's exit, each opening's goals, and the probes. Exact zeros are left out.
    pub fn headlines(&self) -> Vec<Headline<'_>> {
        let mut lines = Vec::new();
        let mut add = |place, quantity, value: f64, error| {
            let unit = unit(quantity, self.per_span);
            lines.extend((value != 0.0).then_some(Headline { place, quantity, value, error, unit }));
        };
        for (name, &value) in &self.whole_body {
            add(Some(WHOLE_BODY), name.as_str(), value, self.whole_body_error_estimates.get(name).copied());
        }
        for (name, &value) in &self.forces {
            add(None, name.as_str(), value, self.force_error_estimates.get(name).copied());
        }
        for (place, values) in &self.boundaries {
            let error = |name: &str| self.boundary_error_estimates.get(place)?.get(name).copied();
            let is_shown = |name: &str| {
                name == "heat" || values.contains_key("specific_impulse") || error(name).is_some()
            };
            for (name, &value) in values.iter().filter(|(name, _)| is_shown(name)) {
                add(Some(place.as_str()), name, value, error(name));
            }
        }
        for (place, values) in &self.probes {
            for name in [
                "pressure",
                "temperature",
                "vibrational_temperature",
                "heat_flux",
                "diffused_heat_flux",
                "shear",
            ] {
                add(Some(place), name, values.get(name).and_then(Value::as_f64).unwrap_or(0.0), None);
            }
        }
        lines
    }
}

fn times(value: &Value, factor: f64) -> Value {
    match value {
        Value::Array(parts) => parts.iter().map(|part| times(part, factor)).collect(),
        number => number.as_f64().map(|number| number * factor).into(),
    }
}
