//! Reads the gas of a case, and its law of viscosity.

use super::tree::{self, Place, Value, scalar};
use super::values::{Field, choose_among};
use crate::gas::mixture::Recipe;
use crate::gas::species::{SPECIES, Species};
use crate::gas::transport::Transport;
use crate::kinetics::{self, Blend, Chemistry, Mechanism};
use crate::{Error, Result, mesh};
use std::path::Path;
use std::sync::Arc;

const TRANSPORT_LAWS: &str = "write `sutherland`, `constant`, or a power law such as `{power: 0.76}`";
const MIXTURES: &str = "write `{equilibrium: {CO2: 0.96, N2: 0.04}}`, or `frozen` or `reacting` in its place, by mole; \
                        or `{mechanism: FILE, composition: {...}}`";
pub const KINDS: [&str; 4] = ["equilibrium", "frozen", "reacting", "composition"];
pub const MECHANISM: &str = "mechanism";
pub const RATE_FACTOR: &str = "rate_factor";
/// The least share of a species in a mixture.
const RAREST: f64 = 1e-9;

/// Any gas but a perfect one.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    Tabulated(Recipe),
    Reacting(Blend),
}

pub fn named_gases() -> [(&'static str, Option<Model>); 4] {
    [
        ("perfect", None),
        ("frozen-air", Some(Model::Tabulated(Recipe::air(true)))),
        ("equilibrium-air", Some(Model::Tabulated(Recipe::air(false)))),
        ("reacting-air", Some(Model::Reacting(Blend::air()))),
    ]
}

/// Those that a frozen mixture or an equilibrium can name.
pub fn species_names() -> Vec<&'static str> {
    SPECIES.iter().filter(|species| !species.is_charged()).map(|species| species.name.as_str()).collect()
}

/// `folder` is that of the case.
pub fn model(field: &Field, folder: &Path) -> Result<Option<Model>> {
    if !matches!(field.node.value, Value::Map(_)) {
        let gases = named_gases();
        return field.choice(&gases.each_ref().map(|(name, model)| (*name, model))).cloned();
    }
    field.check_keys(&[&KINDS[..], &[MECHANISM, RATE_FACTOR]].concat(), |_| Some(MIXTURES.to_owned()))?;
    let given: Vec<_> = KINDS.into_iter().filter_map(|kind| Some((kind, field.get(kind)?))).collect();
    let [(kind, mixture)] = &given[..] else {
        return Err(
            field.error("needs one of `equilibrium`, `frozen`, `reacting` and `composition`", MIXTURES)
        );
    };
    if (*kind == KINDS[3]) != field.get(MECHANISM).is_some() {
        return Err(field.error("needs `mechanism` and `composition` together", MIXTURES));
    }
    let rate_factor = field.optional(RATE_FACTOR, |own| match KINDS[..2].contains(kind) {
        true => Err(own.error("needs a gas that reacts at finite rates", "remove it")),
        false => own.number_that(|value| (1e-12..=1e12).contains(&value), "from 1e-12 to 1e12"),
    })?;
    if KINDS[..2].contains(kind) {
        let find = |name: &str| Some(Species::named(name).filter(|own| !own.is_charged())?.name.as_str());
        let moles = moles(mixture, "is no known neutral species", &species_names(), find)?;
        return Ok(Some(Model::Tabulated(Recipe { is_frozen: *kind == KINDS[1], moles })));
    }
    let mechanism = field.optional(MECHANISM, |own| mechanism(own, folder))?.map(Arc::new);
    let whole = mechanism.as_deref().unwrap_or(kinetics::park());
    let names: Vec<&str> = whole.species.iter().map(|own| own.name.as_str()).collect();
    let complaint =
        if mechanism.is_some() { "is no species of the mechanism" } else { "has no built-in reactions" };
    let moles = moles(mixture, complaint, &names, |name| Some(names[whole.index_of(name)?]))?;
    let moles = moles.into_iter().map(|(name, moles)| (name.to_owned(), moles)).collect();
    let blend = Blend { mechanism, moles, rate_factor: rate_factor.unwrap_or(1.0) };
    Chemistry::new(blend.clone()).map_err(|error| field.node.place.locate(error))?;
    Ok(Some(Model::Reacting(blend)))
}

fn moles<'a>(
    mixture: &Field,
    complaint: &str,
    names: &[&str],
    find: impl Fn(&str) -> Option<&'a str>,
) -> Result<Vec<(&'a str, f64)>> {
    let mut moles = Vec::new();
    for (name, amount) in mixture.entries()? {
        let species = find(name.trim()).ok_or_else(|| amount.error(complaint, choose_among(name, names)))?;
        if moles.iter().any(|(known, _)| *known == species) {
            return Err(amount.error("is named twice", "keep one of them"));
        }
        moles.push((species, amount.number_that(|value| value >= 0.0, "zero or positive")?));
    }
    let total: f64 = moles.iter().map(|(_, moles)| moles).sum();
    moles.retain(|(_, moles)| *moles > (RAREST * total).max(1e-30));
    if moles.is_empty() { Err(mixture.error("has no species", MIXTURES)) } else { Ok(moles) }
}

/// A file, or what it holds.
fn mechanism(field: &Field, folder: &Path) -> Result<Mechanism> {
    if let Value::Map(_) = field.node.value {
        return Mechanism::read(field.node);
    }
    let name = Path::new(field.text("a file name")?);
    // On the command line a path means what the shell's completion makes of it.
    let path = if matches!(field.node.place, Place::Option(_)) && name.exists() {
        name.into()
    } else {
        folder.join(name)
    };
    if !path.is_file() {
        let complaint = format!("is {}, which is no file", mesh::text::quoted(&path.to_string_lossy()));
        return Err(field.error(complaint, "name a file in Cantera's YAML format, relative to the case"));
    }
    if !path
        .extension()
        .is_some_and(|own| ["yaml", "yml"].iter().any(|known| own.eq_ignore_ascii_case(known)))
    {
        let fix = "convert it with Cantera's ck2yaml, cti2yaml or ctml2yaml, and end its name with .yaml";
        return Err(Error::new("this is not a mechanism in Cantera's YAML format", fix).in_file(&path));
    }
    Mechanism::read(&tree::parse_file(&mesh::read_bytes(&path, kinetics::MAX_FILE_BYTES)?, &path)?)
}

impl Model {
    pub fn blend(&self) -> Option<&Blend> {
        if let Model::Reacting(blend) = self { Some(blend) } else { None }
    }

    /// It holds its mechanism, so that it needs no other file.
    pub fn yaml(&self) -> String {
        let listed = |moles: Vec<(&str, f64)>| {
            moles
                .iter()
                .map(|(name, moles)| format!("{}: {moles:?}", scalar(name)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self {
            Model::Tabulated(recipe) => {
                format!("{{{}: {{{}}}}}", recipe.kind(), listed(recipe.moles.clone()))
            }
            Model::Reacting(Blend { mechanism, moles, rate_factor }) => format!(
                "{{{}: {{{}}}, {RATE_FACTOR}: {rate_factor:?}{}}}",
                KINDS[2 + usize::from(mechanism.is_some())],
                listed(moles.iter().map(|(name, moles)| (name.as_str(), *moles)).collect()),
                mechanism.as_ref().map_or(String::new(), |own| format!(", {MECHANISM}: {}", own.source)),
            ),
        }
    }
}

pub fn transport(field: &Field) -> Result<Transport> {
    if !matches!(field.node.value, Value::Map(_)) {
        let named =
            field.choice(&[("sutherland", Transport::Sutherland), ("constant", Transport::Power(0.0))]);
        return named.map_err(|_| field.error("is no law of viscosity", TRANSPORT_LAWS));
    }
    field.check_keys(&["power"], |_| Some(TRANSPORT_LAWS.to_owned()))?;
    let exponent = field.get("power").ok_or_else(|| field.error("lacks `power`", TRANSPORT_LAWS))?;
    exponent.number_that(|value| (0.0..=2.0).contains(&value), "from 0 to 2").map(Transport::Power)
}
