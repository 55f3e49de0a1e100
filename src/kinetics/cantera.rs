//! Reads the first phase of a file in Cantera's YAML format. Whatever would change its rates and is not read is refused.

use super::equation::Reader;
use super::reaction::Reaction;
use super::units::Units;
use super::{Mechanism, Species};
use crate::Result;
use crate::document::tree::{self, Node, Place, Value};
use crate::document::values::{Field, choose_among};
use crate::gas::species::{Polynomials, STANDARD_PRESSURE};
use crate::mesh::text::quoted;

const REMARKS: [&str; 7] =
    ["description", "generator", "input-files", "cantera-version", "git-commit", "date", "note"];
const SKIPS: &str = "skip-undeclared-third-bodies";
/// In g/mol.
pub const ELEMENTS: [(&str, f64); 14] = [
    ("N", 14.007),
    ("O", 15.999),
    ("C", 12.011),
    ("H", 1.008),
    ("Ar", 39.95),
    ("He", 4.002_602),
    ("D", 2.014_102),
    ("F", 18.998_403),
    ("Ne", 20.1797),
    ("Si", 28.085),
    ("S", 32.06),
    ("Cl", 35.45),
    ("Kr", 83.798),
    ("Xe", 131.293),
];

impl Mechanism {
    pub fn parse(text: &str) -> Result<Mechanism> {
        Mechanism::read(&tree::parse(text, &Place::Nowhere)?)
    }

    pub fn read(root: &Node) -> Result<Mechanism> {
        let top = Field { key: "mechanism".into(), node: root };
        top.check_keys(&[&["units", "phases", "species", "reactions"][..], &REMARKS].concat(), |_| None)?;
        let (units, phases) = (Units::read(top.get("units"))?, top.required("phases")?);
        let phase =
            phases.items()?.into_iter().next().ok_or_else(|| phases.error("is empty", "add a phase"))?;
        let known = [
            "name",
            "thermo",
            "elements",
            "species",
            "kinetics",
            "reactions",
            "transport",
            "state",
            "note",
            SKIPS,
        ];
        phase.check_keys(&known, |_| None)?;
        phase.required("thermo")?.choice(&[("ideal-gas", ())])?;
        let species = chosen(&phase, &top.required("species")?)?;
        let species: Vec<Species> =
            species.iter().map(|entry| read_species(entry, &units)).collect::<Result<_>>()?;
        let reacts = phase
            .optional("kinetics", |own| own.choice(&[("gas", true), ("bulk", true), ("none", false)]))?;
        let choices = [("all", Some(false)), ("declared-species", Some(true)), ("none", None)];
        let is_lenient = phase.optional("reactions", |own| own.choice(&choices))?.unwrap_or(Some(false));
        let reactions = match top.get("reactions").zip(is_lenient) {
            Some((list, _)) if reacts.is_none() => {
                return Err(list.error(
                    "would not be used, as the phase has no `kinetics`",
                    "add `kinetics: gas` to the phase",
                ));
            }
            Some((list, is_lenient)) if reacts == Some(true) => {
                let skips = [is_lenient, phase.optional(SKIPS, Field::flag)?.unwrap_or(is_lenient)];
                read_reactions(&list, &Reader { species: &species, units: &units, skips })?
            }
            _ => Vec::new(),
        };
        Ok(Mechanism { species, reactions, source: root.inline() })
    }
}

/// The entries of the phase's species, in its order.
fn chosen<'a>(phase: &Field, list: &Field<'a>) -> Result<Vec<Field<'a>>> {
    let (entries, mut names) = (list.items()?, Vec::new());
    for entry in &entries {
        let name = entry.required("name")?.text("a name")?;
        if names.contains(&name) {
            return Err(entry.error(format!("has {} twice", quoted(name)), "keep one of them"));
        }
        names.push(name);
    }
    let wanted = match phase.get("species") {
        Some(field) if matches!(field.node.value, Value::List(_)) => field.items()?,
        all => {
            all.map(|field| field.choice(&[("all", ())])).transpose()?;
            entries.iter().filter_map(|entry| entry.get("name")).collect()
        }
    };
    let mut places = indexmap::IndexSet::new();
    for field in wanted {
        let name = field.text("the name of a species of this file")?;
        let unknown = || {
            field.error(
                format!("has {}, which the file does not define", quoted(name)),
                "add it under `species`",
            )
        };
        places.insert(names.iter().position(|own| *own == name).ok_or_else(unknown)?);
    }
    match places.is_empty() {
        true => Err(phase.error("has no species", "list them under `species`")),
        false => Ok(places.into_iter().map(|place| entries[place].clone()).collect()),
    }
}

fn read_species(entry: &Field, units: &Units) -> Result<Species> {
    // An ideal gas has no use for the last two.
    let known =
        ["name", "composition", "thermo", "transport", "note", "equation-of-state", "critical-parameters"];
    entry.check_keys(&known, |_| None)?;
    let name = entry.required("name")?.text("a name")?;
    if name.len() > 40
        || name == "M"
        || !name.chars().all(|own| own.is_alphanumeric() || "()[]*+-_,.#".contains(own))
    {
        return Err(entry.error(
            format!("cannot be named {}", quoted(name)),
            "use up to 40 letters, digits and ()[]*+-_,.#",
        ));
    }
    let (composition, mut atoms) = (entry.required("composition")?, vec![0.0; ELEMENTS.len()]);
    for (element, count) in composition.entries()? {
        let unknown = || match element {
            "E" => count.error(
                format!("makes {} charged", quoted(name)),
                "remove the ions, the electron and their reactions",
            ),
            _ => count.error("is no known element", choose_among(element, &ELEMENTS.map(|own| own.0))),
        };
        let place =
            ELEMENTS.iter().position(|own| own.0.eq_ignore_ascii_case(element)).ok_or_else(unknown)?;
        atoms[place] += count.number_that(|own| (0.0..=1e3).contains(&own), "from 0 to 1000")?;
    }
    let grams = composition.check(
        atoms.iter().zip(ELEMENTS).map(|(count, own)| count * own.1).sum(),
        |own| own >= 1.0,
        "at least 1 g/mol",
    )?;
    let potential = |field: &Field| {
        let [diameter, depth] = ["diameter", "well-depth"]
            .map(|key| field.required(key)?.number_that(|own| (0.1..1e5).contains(&own), "from 0.1 to 1e5"));
        Ok([1e-10 * diameter?, depth?])
    };
    Ok(Species {
        name: name.to_owned(),
        molar_mass: 1e-3 * grams,
        atoms,
        heat: polynomials(&entry.required("thermo")?, units)?,
        potential: entry.optional("transport", potential)?,
    })
}

fn polynomials(thermo: &Field, units: &Units) -> Result<Polynomials> {
    let terms = thermo.required("model")?.choice(&[("nasa7", 7), ("nasa9", 9)])?;
    thermo.check_keys(&["model", "temperature-ranges", "data", "reference-pressure", "note"], |_| None)?;
    let numbers = |field: &Field| field.items()?.iter().map(Field::number).collect::<Result<Vec<f64>>>();
    let (ranges, data) = (thermo.required("temperature-ranges")?, thermo.required("data")?);
    let (ends, rows) = (numbers(&ranges)?, data.items()?);
    if rows.is_empty() || ends.len() != rows.len() + 1 || ends[0] < 1.0 || !ends.is_sorted_by(|a, b| a < b) {
        return Err(
            ranges.error("does not fit `data`", "give rising temperatures, one more than there are rows")
        );
    }
    let pressure = thermo.optional("reference-pressure", |own| units.pressure(own))?.unwrap_or(101_325.0);
    let range = |(row, ends): (&Field, &[f64])| {
        let (given, mut range) = (numbers(row)?, [0.0; 11]);
        if given.len() != terms {
            return Err(row.error(format!("has a row of {} numbers", given.len()), format!("give {terms}")));
        }
        range[..2].copy_from_slice(ends);
        range[11 - terms..].copy_from_slice(&given);
        range[10] += (pressure / STANDARD_PRESSURE).ln();
        let capacity = |kelvin: f64| Polynomials(vec![range]).caloric(kelvin, kelvin.ln()).capacity;
        match [ends[0], 0.5 * (ends[0] + ends[1]), ends[1]]
            .map(capacity)
            .iter()
            .all(|own| (1.5..1e4).contains(own))
        {
            true => Ok(range),
            false => {
                Err(row
                    .error("gives a heat capacity that no gas has", "check the coefficients and their order"))
            }
        }
    };
    Ok(Polynomials(rows.iter().zip(ends.windows(2)).map(range).collect::<Result<_>>()?))
}

fn read_reactions(list: &Field, reader: &Reader) -> Result<Vec<Reaction>> {
    let mut all: Vec<(Reaction, bool)> = Vec::new();
    for entry in list.items()? {
        let Some(reaction) = reader.reaction(&entry)? else { continue };
        let is_marked = entry.optional("duplicate", Field::flag)?.unwrap_or(false);
        if all.iter().any(|(other, marked)| !(is_marked && *marked) && reaction.repeats(other)) {
            let complaint = format!("has {} twice", quoted(entry.required("equation")?.text("an equation")?));
            return Err(entry.error(complaint, "remove one, or give both `duplicate: true`"));
        }
        all.push((reaction, is_marked));
    }
    Ok(all.into_iter().map(|own| own.0).collect())
}
