//! The numbers that a `.geo` script sets, and the same script with others.

use crate::case::Case;
use crate::mesh::text;
use crate::output::files;
use crate::{Error, Result};
use indexmap::IndexMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

const MOST_INCLUDED: usize = 100;

pub struct Script {
    path: PathBuf,
    text: String,
    constants: IndexMap<String, Constant>,
}

struct Constant {
    /// `None` unless it is a plain number.
    value: Option<f64>,
    /// Where that stands, if it is assigned. A `DefineConstant` yields to a value that is set before it.
    place: Option<Range<usize>>,
}

/// The names, numbers, strings and signs of a script, without its comments.
fn tokens(text: &str) -> Vec<(Range<usize>, &str)> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let through = |skipped: usize, end: &str| {
            rest[skipped..].find(end).map_or(rest.len(), |found| skipped + found + end.len())
        };
        let is_number = first.is_ascii_digit() || first == '.';
        let goes_on = |(index, symbol): (usize, char)| {
            symbol.is_ascii_alphanumeric()
                || "_.".contains(symbol)
                || is_number && "+-".contains(symbol) && rest[..index].ends_with(['e', 'E'])
        };
        let length = match first {
            _ if rest.starts_with("//") => through(2, "\n"),
            _ if rest.starts_with("/*") => through(2, "*/"),
            '"' => through(1, "\""),
            _ => rest.char_indices().take_while(|&own| goes_on(own)).count().max(first.len_utf8()),
        };
        if !(first.is_whitespace() || first == '/' && length > 1) {
            tokens.push((at..at + length, &rest[..length]));
        }
        at += length;
    }
    tokens
}

/// The file that a string names, if there is one.
fn named(script: &Path, token: &str) -> Option<PathBuf> {
    let name = token.strip_prefix('"')?.strip_suffix('"')?;
    Some(files::folder_of(script).join(name)).filter(|path| path.is_file())
}

/// A file's absolute path as a string of a script.
pub fn literal(path: &Path) -> Result<String> {
    let absolute = std::path::absolute(path).map_err(|error| Error::io("read", path, &error))?;
    let text = absolute
        .to_str()
        .filter(|text| !text.contains(|symbol: char| symbol.is_control() || "\"\\".contains(symbol)));
    let odd = || {
        Error::new(
            "its path has a quote, a backslash or a control character, which Gmsh cannot read",
            "rename it",
        )
        .in_file(path)
    };
    Ok(format!("\"{}\"", text.ok_or_else(odd)?))
}

fn read(path: &Path) -> Result<String> {
    Ok(text::decode(&text::narrow(&files::read(path, files::TEXT_LIMIT)?)).into_owned())
}

impl Script {
    pub fn read(path: &Path) -> Result<Self> {
        let mut script = Script { path: path.to_owned(), text: read(path)?, constants: IndexMap::new() };
        let (mut pending, mut next) = (script.scan(path, &script.text.clone(), true), 0);
        while let Some(included) = pending.get(next).filter(|_| next < MOST_INCLUDED).cloned() {
            pending.extend(script.scan(&included, &read(&included)?, false));
            next += 1;
        }
        Ok(script)
    }

    /// Gives the scripts that it includes.
    fn scan(&mut self, path: &Path, text: &str, is_own: bool) -> Vec<PathBuf> {
        let (tokens, mut included, mut brackets) = (tokens(text), Vec::new(), Vec::new());
        let word = |index: usize| tokens.get(index).map_or("", |token| token.1);
        for (index, &(_, token)) in tokens.iter().enumerate() {
            let before = word(index.wrapping_sub(1));
            match token {
                "[" | "{" | "(" => brackets.push(before),
                "]" | "}" | ")" => _ = brackets.pop(),
                "Include" => included.extend(named(path, word(index + 1))),
                _ if word(index + 1) != "="
                    || token.contains('.')
                    || !token.starts_with(char::is_alphabetic) => {}
                _ => {
                    let opening = match [word(index + 2), word(index + 3)] {
                        ["{", _] if !brackets.is_empty() => 1,
                        ["DefineNumber", "["] => 2,
                        _ => 0,
                    };
                    let first = index + 2 + opening;
                    let last = first + usize::from(word(first) == "-");
                    let value = (first..=last).map(word).collect::<String>().parse().ok();
                    let value = value.filter(|_| [",", ";", "}", "]"].contains(&word(last + 1)));
                    let place = match brackets[..] {
                        ["DefineConstant"] if !word(first).starts_with('"') => None,
                        [] if is_own && value.is_some() => Some(tokens[first].0.start..tokens[last].0.end),
                        _ => continue,
                    };
                    self.constants.entry(token.to_owned()).or_insert(Constant { value, place });
                }
            }
        }
        included
    }

    /// Those that the case gives, and the script's own where they are plain numbers.
    pub fn values(&self, case: &Case) -> IndexMap<String, f64> {
        let value = |(name, own): (&String, &Constant)| {
            Some((name.clone(), case.parameters.get(name).copied().or(own.value)?))
        };
        self.constants.iter().filter_map(value).collect()
    }

    pub fn check(&self, case: &Case, name: &str) -> Result<()> {
        let known = || self.constants.keys().map(String::as_str).collect::<Vec<_>>();
        self.constants.contains_key(name).then_some(()).ok_or_else(|| case.unknown_parameter(name, &known()))
    }

    /// A copy with the case's parameters, which finds its files from any folder. Its lines keep their numbers.
    pub fn with(&self, case: &Case) -> Result<String> {
        let mut edits = Vec::new();
        for (name, value) in &case.parameters {
            self.check(case, name)?;
            edits.push(match self.constants[name].place.clone() {
                Some(place) => (place, format!("{value:?}")),
                None => (0..0, format!("{name} = {value:?}; ")),
            });
        }
        for (place, token) in tokens(&self.text) {
            edits.extend(
                named(&self.path, token).map(|path| literal(&path)).transpose()?.map(|own| (place, own)),
            );
        }
        edits.sort_by_key(|(place, _)| std::cmp::Reverse(place.end));
        let mut text = self.text.clone();
        edits.into_iter().for_each(|(place, own)| text.replace_range(place, &own));
        Ok(text + "\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn assigned_and_defined_constants_take_the_cases_values() {
        let folder = tempfile::tempdir().unwrap();
        let own =
            "// hidden = 1;\nradius = -2.5e-1; area = radius^2; Mesh.Algorithm = 6;\nInclude \"part.geo\";";
        std::fs::write(folder.path().join("own.geo"), own).unwrap();
        let part =
            "inner = 3; DefineConstant[half = {10, Min 1, Name \"a = 2\"}, size = half / 2, file = \"x\"];";
        std::fs::write(folder.path().join("part.geo"), part).unwrap();
        let script = Script::read(&folder.path().join("own.geo")).unwrap();
        let case = |parameters: &str| {
            Case::parse(format!("mach: 2\nparameters: {parameters}").as_bytes(), Path::new("c"), &[]).unwrap()
        };
        assert_eq!(
            Vec::from_iter(script.values(&case("{}"))),
            [("radius".into(), -0.25), ("half".into(), 10.0)]
        );
        let text = script.with(&case("{radius: 4, half: 12}")).unwrap();
        assert!(text.starts_with("half = 12.0; // hidden = 1;\nradius = 4.0; area"), "{text}");
        assert!(text.contains(&format!("Include \"{}/part.geo\"", folder.path().display())));
        assert!(script.with(&case("{hidden: 1}")).unwrap_err().fix.contains("radius, half, size"));
    }
}
