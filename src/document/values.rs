//! Reads numbers, names and mappings from the tree, with errors that say what was meant.

use super::tree::{Node, Value};
use crate::mesh::text::{self, quoted};
use crate::units::{Dimension, Unit};
use crate::{Error, Result};
use indexmap::IndexMap;
use std::ops::RangeInclusive;

/// No number in a case is larger, so that squares and products stay finite.
const MAX_MAGNITUDE: f64 = 1e30;

/// A node with its dotted key.
#[derive(Clone)]
pub struct Field<'a> {
    pub key: String,
    pub node: &'a Node,
}

impl<'a> Field<'a> {
    /// The value under a key; null counts as absent.
    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.node.get(key).filter(|node| !matches!(node.value, Value::Null)).map(|node| self.child(key, node))
    }

    /// Reads the value under a key, if there is one.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&Field<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// "`key` `complaint`"
    pub fn error(&self, complaint: impl AsRef<str>, fix: impl Into<String>) -> Error {
        let subject = if self.key.is_empty() { "the case".to_owned() } else { format!("`{}`", self.key) };
        self.node.error(format!("{subject} {}", complaint.as_ref()), fix)
    }

    pub fn entries(&self) -> Result<Vec<(&'a str, Field<'a>)>> {
        let entries = match &self.node.value {
            Value::Null | Value::Blank => return Ok(Vec::new()),
            Value::Map(entries) => entries,
            _ => {
                return Err(self.mismatch("keys with values", USE_COLON));
            }
        };
        let field = |(key, node): (&'a String, &'a Node)| {
            // Between braces, `length: 1,5` reads as `length: 1` and a key `5`.
            let is_fraction =
                key.starts_with(|letter: char| letter.is_ascii_digit()) && key.parse::<f64>().is_ok();
            if is_fraction && matches!(node.value, Value::Blank) && self.key != "boundaries" {
                return Err(node.error(format!("there is a decimal comma before {}", quoted(key)), USE_POINT));
            }
            if key.contains([':', '=']) && matches!(node.value, Value::Blank) {
                return Err(node.error(format!("{} has no value", quoted(key)), USE_COLON));
            }
            Ok((key.as_str(), self.child(key, node)))
        };
        entries.iter().map(field).collect()
    }

    /// Checks that this is a mapping with only `known` keys. `hint` may know a better fix for a stray one.
    pub fn check_keys(&self, known: &[&str], hint: impl Fn(&str) -> Option<String>) -> Result<()> {
        let Some((key, field)) = self.entries()?.into_iter().find(|(key, _)| !known.contains(key)) else {
            return Ok(());
        };
        let fix = hint(key).unwrap_or_else(|| choose_among(key, known));
        let within = if self.key.is_empty() { String::new() } else { format!(" in `{}`", self.key) };
        Err(field.node.error(format!("unknown key {}{within}", quoted(key)), fix))
    }

    pub fn text(&self, expected: &str) -> Result<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.mismatch(expected, format!("write {expected} after the colon and a space"))),
        }
    }

    pub fn contradicts(&self, other: &Field) -> Error {
        self.error(format!("contradicts `{}`", other.key), "keep one of the two")
    }

    /// A number that may carry a unit of this dimension, in SI. Also says whether it does carry one.
    pub fn quantity(&self, dimension: Dimension) -> Result<(f64, bool)> {
        let written = self.text("a number")?.trim();
        let Some((digits, unit)) = Unit::split(written) else {
            if written.starts_with(|first: char| first.is_ascii_digit())
                && written.ends_with(char::is_alphabetic)
            {
                return Err(self
                    .error(format!("is {}, whose unit is unknown", quoted(written)), use_units(dimension)));
            }
            return Ok((self.number()?, false));
        };
        self.check_dimension(Some(unit.dimension), Some(dimension))?;
        Ok((unit.to_si(self.number_from(digits)?), true))
    }

    pub fn check_dimension(&self, found: Option<Dimension>, wanted: Option<Dimension>) -> Result<()> {
        match (found, wanted) {
            (Some(found), None) => {
                Err(self.error(format!("is a {found}, but has no unit"), "write a plain number"))
            }
            (Some(found), Some(wanted)) if found != wanted => {
                Err(self.error(format!("is a {found}, but must be a {wanted}"), use_units(wanted)))
            }
            _ => Ok(()),
        }
    }

    pub fn number(&self) -> Result<f64> {
        self.number_from(self.text("a number")?.trim())
    }

    fn number_from(&self, written: &str) -> Result<f64> {
        let plain = written.replace('−', "-");
        let complain = |fault: &str, fix: &str| self.error(format!("is {}, {fault}", quoted(written)), fix);
        // YAML spells them .nan and .inf.
        let special = plain.replacen('.', "", 1).parse().ok().filter(|value: &f64| !value.is_finite());
        match plain.parse().ok().or(special) {
            Some(value) if value.is_nan() => {
                Err(complain("which is NaN, not a number", "give a finite number"))
            }
            Some(value) if value.abs() <= MAX_MAGNITUDE => Ok(value),
            Some(_) => Err(complain("which is infinite or too large", "give a number within ±1e30")),
            None if plain.replacen(',', ".", 1).parse::<f64>().is_ok() => {
                Err(complain("which has a decimal comma", USE_POINT))
            }
            None => Err(complain(
                "which is not a number",
                "write a plain number without units, as in 0.8 or 1e-4",
            )),
        }
    }

    /// A number that `is_allowed`, which `range` puts in words.
    pub fn number_that(&self, is_allowed: impl Fn(f64) -> bool, range: &str) -> Result<f64> {
        self.check(self.number()?, is_allowed, range)
    }

    pub fn check(&self, value: f64, is_allowed: impl Fn(f64) -> bool, range: &str) -> Result<f64> {
        if is_allowed(value) {
            return Ok(value);
        }
        Err(self.error(format!("is {value:?}, but must be {range}"), format!("give a value that is {range}")))
    }

    pub fn whole(&self, range: RangeInclusive<usize>) -> Result<usize> {
        let words = format!("a whole number from {} to {}", range.start(), range.end());
        let is_allowed =
            |value: f64| value >= 0.0 && value.fract() == 0.0 && range.contains(&(value as usize));
        Ok(self.number_that(is_allowed, &words)? as usize)
    }

    pub fn flag(&self) -> Result<bool> {
        self.choice(&[
            ("true", true),
            ("false", false),
            ("yes", true),
            ("no", false),
            ("on", true),
            ("off", false),
        ])
    }

    /// One of these names, in any letter case and with `_` or a space for `-`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let written = self.text("a name")?;
        let wanted = written.trim().to_lowercase().replace(['_', ' '], "-");
        choices.iter().find(|choice| choice.0 == wanted).map(|choice| choice.1).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            self.error(format!("cannot be {}", quoted(written)), choose_among(written, &names))
        })
    }

    /// Two or three components.
    pub fn vector<T>(&self, read: impl Fn(&Field<'a>) -> Result<T>) -> Result<Vec<T>> {
        let item = |node| read(&Field { key: self.key.clone(), node });
        match &self.node.value {
            Value::List(items) if (2..=3).contains(&items.len()) => items.iter().map(item).collect(),
            Value::List(items) => Err(self.error(
                format!("has {}, not 2 or 3", text::counted(items.len(), "value")),
                "write [x, y] or [x, y, z], with no decimal comma; quote a formula that holds a comma",
            )),
            _ => Err(self.mismatch("two or three values", "write [x, y] or [x, y, z], with the brackets")),
        }
    }

    /// One name, a list of them, or a mapping that gives each a number or null.
    pub fn names_with(
        &self,
        read: impl Fn(&Field<'a>) -> Result<f64>,
    ) -> Result<IndexMap<String, Option<f64>>> {
        let bare = |node| Ok((Field { key: self.key.clone(), node }.text("a name")?.to_owned(), None));
        let names: Result<IndexMap<_, _>> = match &self.node.value {
            Value::List(items) => items.iter().map(bare).collect(),
            Value::Map(_) => (self.entries()?.into_iter())
                .map(|(name, _)| Ok((name.to_owned(), self.optional(name, &read)?)))
                .collect(),
            _ => [bare(self.node)].into_iter().collect(),
        };
        Some(names?)
            .filter(|names| !names.is_empty())
            .ok_or_else(|| self.error("is empty", "give at least one name, or remove the key"))
    }

    pub fn point(&self) -> Result<Vec<f64>> {
        self.vector(Field::number)
    }

    /// Those of a list.
    pub fn items(&self) -> Result<Vec<Field<'a>>> {
        match &self.node.value {
            Value::List(items) => {
                Ok(items.iter().map(|node| Field { key: self.key.clone(), node }).collect())
            }
            _ => Err(self.mismatch("a list", "write [a, b], or a line that starts with a dash for each")),
        }
    }

    pub fn required(&self, key: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.error(format!("lacks `{key}`"), "add it"))
    }

    fn child(&self, key: &str, node: &'a Node) -> Field<'a> {
        let key: String = key.chars().take(80).flat_map(char::escape_debug).collect();
        Field { key: if self.key.is_empty() { key } else { format!("{}.{key}", self.key) }, node }
    }

    fn mismatch(&self, expected: &str, fix: impl Into<String>) -> Error {
        let found = match &self.node.value {
            Value::Null | Value::Blank | Value::Merge => "nothing".to_owned(),
            Value::Text(text) => quoted(text),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "keys of its own".to_owned(),
        };
        self.error(format!("needs {expected}, but has {found}"), fix)
    }
}

const USE_COLON: &str = "write `key: value`, with a space after the colon";
const USE_POINT: &str = "write a decimal point, as in 0.8";

fn use_units(dimension: Dimension) -> String {
    format!("use one of {}", dimension.units())
}

/// The candidate that is most like what was `written`, and how alike they are, from 0 to 1.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let fold = |text: &str| -> String { text.chars().take(80).flat_map(char::to_lowercase).collect() };
    let written = fold(written);
    let likeness = |candidate: String| {
        let contained = written.len().min(candidate.len()) >= 3
            && (written.contains(&candidate) || candidate.contains(&written));
        let typed = strsim::normalized_damerau_levenshtein(&written, &candidate);
        if contained { 0.5 + 0.5 * typed } else { typed }
    };
    let scored = candidates.into_iter().map(|candidate| (candidate, likeness(fold(candidate))));
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

pub fn choose_among(written: &str, names: &[&str]) -> String {
    let all = names.join(", ");
    match nearest(written, names.iter().copied()) {
        Some((name, likeness)) if likeness >= 0.5 => format!("did you mean `{name}`? The choices are {all}"),
        _ => format!("choose from {all}"),
    }
}
