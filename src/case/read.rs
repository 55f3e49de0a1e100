//! From the tree of a case to its values, and the checks between keys.

use super::keys::{self, KEYS, Key};
use super::slot::{Range, Slot};
use super::time::Duration;
use super::tree::{Node, Place};
use super::values::Field;
use super::{Case, FORMAT, Source, boundary, gas};
use crate::gas::mixture::Recipe;
use crate::physics::freestream::{SIDESLIP, UP};
use crate::physics::law::{DIMENSION, Diffused, Law, Parameters};
use crate::physics::laws::navier_stokes::{self, NAVIER_STOKES};
use crate::physics::{Geometry, laws};
use crate::units::Dimension;
use crate::{Error, Result};
use indexmap::IndexMap;
use std::path::Path;
use std::sync::Arc;

const OWN: &str = "the gas has its own";

pub fn case(root: Node) -> Result<Case> {
    let top = Field { key: String::new(), node: &root };
    // A newer format may have other keys, so it is named first.
    top.optional("format", check_format)?;
    top.check_keys(&keys::names_in(""), hint_for_stray_key)?;
    let folder = if let Place::File(path) = &root.place { path.parent() } else { None };
    let (mut case, folder) = (Case::default(), folder.unwrap_or(Path::new("")));
    for key in KEYS {
        if let Some(field) = find(&top, key)? {
            fill((key.slot)(&mut case), &field, folder)?;
        }
    }
    case = settle(case, &top)?;
    if let Some(reason) = case.needs_hot_air() {
        case = settle(Case { gas: Some(gas::Model::Tabulated(Recipe::air(false))), ..case }, &top)
            .map_err(|error| Error { cause: format!("{reason}; but {}", error.cause), ..error })?;
        case.source.notes.push(reason);
    }
    let law = case.law().map_err(|error| root.place.locate(error))?;
    check_geometry(&case, &*law, &top)?;
    check_form(&case, &*law, &top)?;
    let conditions = |block: &Field| named(block, |field| boundary::condition(field, &*law, case.exact));
    case.boundaries = top.optional("boundaries", conditions)?.unwrap_or_default();
    top.get("align").and_then(|align| align.get("goals")).map_or(Ok(()), |field| case.check_goals(&field))?;
    case.read_time(&top, &*law)?;
    case.check_design(&top)?;
    Ok(case)
}

/// Works out the equations and the freestream.
fn settle(mut case: Case, top: &Field) -> Result<Case> {
    case.source = Source { notes: settle_law(&mut case, top)?, root: top.node.clone() };
    if case.aoa.is_some() {
        case.flight = case.fly(top)?;
    }
    Ok(case)
}

fn find<'a>(top: &Field<'a>, key: &Key) -> Result<Option<Field<'a>>> {
    let (block, name) = key.parts();
    if block.is_empty() {
        return Ok(top.get(name));
    }
    let Some(field) = top.get(block) else { return Ok(None) };
    field.check_keys(&keys::names_in(block), |_| None)?;
    Ok(field.get(name))
}

fn fill(slot: Slot, field: &Field, folder: &Path) -> Result<()> {
    let check = |value: f64, range: Range| field.check(value, |value| range.holds(value), range.words);
    let within = |field: &Field, range: Range| field.number_that(|value| range.holds(value), range.words);
    match slot {
        Slot::Whole(value, range) => *value = field.whole(range)?,
        Slot::Number(value, range) => *value = within(field, range)?,
        Slot::Optional(value, range) => *value = Some(within(field, range)?),
        Slot::Quantity(value, dimension, range) => *value = Some(check(field.quantity(dimension)?.0, range)?),
        Slot::Length(value, metres, range) => {
            let (length, has_unit) = field.quantity(Dimension::Length)?;
            *value = Some(check(if has_unit { length / metres } else { length }, range)?);
        }
        Slot::Count(value, range) => *value = Some(field.whole(range)?),
        Slot::Duration(duration, range) => {
            let (value, is_seconds) = field.quantity(Dimension::Time)?;
            *duration = Some(Duration { value: check(value, range)?, is_seconds });
        }
        Slot::Gas(value) => *value = gas::model(field, folder)?,
        Slot::Transport(value) => *value = Some(gas::transport(field)?),
        Slot::Flag(value) => *value = field.flag()?,
        Slot::Choice { names, choose, .. } => {
            choose(field.choice(&names.into_iter().zip(0..).collect::<Vec<_>>())?)
        }
        Slot::Path(value) => match field.text("a file name")? {
            "" => return Err(field.error("is empty", "name a mesh or a .geo file")),
            path => *value = Some(path.into()),
        },
        Slot::Point(value) => *value = Some(field.point()?),
        Slot::Goals(goals, range) => *goals = Some(field.names_with(|own| within(own, range))?),
        Slot::Points(values) => *values = named(field, Field::point)?,
        Slot::Block(block) => block.read(field)?,
        // They depend on the law, so they are read once that is known.
        Slot::Boundaries(_) | Slot::Start(_) => {}
    }
    Ok(())
}

fn check_format(field: &Field) -> Result<()> {
    if field.number()? > FORMAT as f64 {
        let complaint = format!("is newer than {FORMAT}, the newest that this version of hugoniot reads");
        return Err(field.error(complaint, "update hugoniot"));
    }
    field.whole(1..=FORMAT).map(drop)
}

/// Knows keys that belong one level down, and other programs' words for ours.
fn hint_for_stray_key(key: &str) -> Option<String> {
    let key = key.to_lowercase();
    let inner = key.rsplit('.').next().unwrap_or_default();
    if let Some((block, _)) =
        KEYS.iter().map(Key::parts).find(|&(block, name)| !block.is_empty() && name == inner)
    {
        return Some(format!("it belongs under `{block}`, as in `{block}: {{{inner}: ...}}`"));
    }
    let meant = match key.as_str() {
        "alpha" | "angle" | "angle_of_attack" | "incidence" => "aoa",
        "beta" | "yaw" | "aos" => "sideslip",
        "m" | "ma" | "minf" | "m_inf" => "mach",
        "degree" | "p" | "k" => "order",
        "re" | "reynolds_number" => "reynolds",
        "pr" | "prandtl_number" => "prandtl",
        "mu" | "dynamic_viscosity" => "viscosity",
        "turbulence_model" | "model" | "rans" | "kind_turb_model" => "turbulence",
        "grid" => "mesh",
        "speed" => return Some("write `freestream: {velocity: ...}`".to_owned()),
        "unit" | "units" => "length_unit",
        "bc" | "bcs" | "boundary_conditions" => "boundaries",
        _ => return None,
    };
    Some(format!("did you mean `{meant}`?"))
}

/// Takes the equations from `reynolds`, `viscosity` or an exact solution, and drops the parameters that they do not use. Gives the notes.
fn settle_law(case: &mut Case, top: &Field) -> Result<Vec<String>> {
    let is_viscous = case.reynolds.or(case.viscosity).is_some() || case.is_turbulent();
    if is_viscous && top.get("equations").is_none() {
        case.equations = NAVIER_STOKES.name;
    }
    if let Some((exact, field)) = case.exact.zip(top.get("exact")) {
        if top.get("equations").is_some() && case.equations != exact.law.name {
            return Err(
                field.error("solves other equations", format!("{} goes with {}", exact.name, exact.law.name))
            );
        }
        case.equations = exact.law.name;
    }
    let (used, reason) = match (case.exact, laws::named(case.equations)) {
        (None, Some(law)) => (law.parameters, format!("`equations: {}` does not take it", law.name)),
        _ => (&[][..], "the exact solution fixes its own".to_owned()),
    };
    let (mut notes, is_real) = (Vec::new(), case.gas.is_some());
    let has_two =
        case.gas.as_ref().and_then(gas::Model::blend).is_some_and(|blend| blend.mechanism.is_none());
    for key in KEYS {
        let name = key.path.split('.').next().unwrap_or_default();
        let is_given = find(top, key)?.is_some();
        let reason = match name {
            _ if !laws::LAWS.iter().any(|law| law.parameters.contains(&name)) => continue,
            _ if !used.contains(&name) => &reason,
            _ if key.path == "freestream.vibrational_temperature" && !has_two => {
                "the gas has one temperature"
            }
            "gamma" | "molar_mass" | "viscosity" if is_real => OWN,
            "prandtl" | "transport" if is_real && !is_given => OWN,
            _ => continue,
        };
        match (key.slot)(case) {
            Slot::Optional(value, _) | Slot::Quantity(value, ..) => *value = None,
            Slot::Transport(value) => *value = None,
            Slot::Gas(value) => *value = None,
            _ => {}
        }
        notes.extend(is_given.then(|| format!("ignored `{}`: {reason}", key.path)));
    }
    notes.extend(case.settle_turbulence(top)?);
    Ok(notes)
}

impl Case {
    /// In the plane. Its gas and its units are the same in space.
    pub fn law(&self) -> Result<Arc<dyn Law>> {
        self.law_in(2)
    }

    pub(super) fn law_in(&self, dimension: usize) -> Result<Arc<dyn Law>> {
        let solid =
            [(DIMENSION, 3.0), (SIDESLIP, self.sideslip.unwrap_or(0.0)), (UP, self.up.unwrap_or(2) as f64)];
        let fixed = self.exact.iter().flat_map(|exact| exact.parameters).copied();
        let transport = self.transport.map(navier_stokes::transport_parameter);
        let own = fixed
            .chain(transport)
            .chain(self.model_parameters())
            .chain([("reference.length", self.reference().length)]);
        let own = own
            .chain(solid.into_iter().filter(|_| dimension == 3))
            .chain(self.prandtl.map(|value| ("prandtl", value)))
            .map(|(name, value)| (name.to_owned(), value));
        let parameters: Parameters = self.flight.parameters.clone().into_iter().chain(own).collect();
        (laws::named(self.equations).unwrap_or(laws::LAWS[0]).new)(&parameters)
    }
}

fn check_form(case: &Case, law: &dyn Law, top: &Field) -> Result<()> {
    let field = top.get("homotopy").and_then(|homotopy| homotopy.get("viscosity"));
    match field.filter(|_| case.homotopy.viscosity == Diffused::Physical && law.viscous_flow().is_none()) {
        Some(field) => {
            Err(field.error("is `physical`, which needs viscous flow", "add `reynolds`, or remove this key"))
        }
        None => Ok(()),
    }
}

fn check_geometry(case: &Case, law: &dyn Law, top: &Field) -> Result<()> {
    let Some(field) = top.get("geometry").filter(|_| case.geometry == Geometry::Axisymmetric) else {
        return Ok(());
    };
    let Some(euler) = law.gas_flow().filter(|_| case.exact.is_none()) else {
        return Err(field.error(
            "must be planar for equations without a gas and for the exact solutions",
            "remove this key",
        ));
    };
    match top.get("aoa").filter(|_| euler.freestream.aoa != 0.0) {
        Some(aoa) => Err(aoa.error(
            format!("is {}, but axisymmetric flow runs along the axis", euler.freestream.aoa),
            "set `aoa: 0`; a body of revolution at an angle has a 3D flow",
        )),
        None => Ok(()),
    }
}

/// A block whose keys are the user's own names. A null value removes its name.
fn named<'a, T>(block: &Field<'a>, read: impl Fn(&Field<'a>) -> Result<T>) -> Result<IndexMap<String, T>> {
    let given = block.entries()?.into_iter().filter(|(name, _)| block.get(name).is_some());
    given.map(|(name, field)| Ok((name.to_owned(), read(&field)?))).collect()
}
