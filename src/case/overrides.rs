//! Applies `--set KEY=VALUE` to the tree of a case.

use super::boundary;
use super::tree::{self, Node, Place, Value};
use crate::Result;
use crate::mesh::text;
use indexmap::IndexMap;

pub fn apply(root: &mut Node, key: &str, value: &str) -> Result<()> {
    let typed: String =
        format!("{key}={value}").chars().filter(|letter| !letter.is_control()).take(200).collect();
    let place = Place::Option(format!("--set {typed}").into());
    let replacement = Node { value: tree::parse(value, &place)?.value, place: place.clone() };
    let keys = split(key.trim());
    let mut node = root;
    for (depth, &key) in keys.iter().enumerate() {
        match &node.value {
            Value::Null | Value::Blank => node.value = Value::Map(IndexMap::new()),
            // `exit: pressure-outlet` is short for `exit: {type: pressure-outlet}`.
            Value::Text(_) if depth == 2 && keys[0] == "boundaries" => {
                node.value = Value::Map(IndexMap::from([("type".to_owned(), node.clone())]));
            }
            _ => {}
        }
        let Value::Map(entries) = &mut node.value else {
            if depth == 0 {
                // The file itself is at fault, which the reader reports.
                return Ok(());
            }
            let parent = text::quoted(&keys[..depth].join("."));
            return Err(replacement.error(format!("{parent} has no keys inside it"), "set it as a whole"));
        };
        node = entries
            .entry(key.to_owned())
            .or_insert_with(|| Node { place: place.clone(), value: Value::Null });
    }
    *node = replacement;
    Ok(())
}

/// Splits at dots, except in the name of a probe or a boundary, which may hold some.
pub fn split(path: &str) -> Vec<&str> {
    match path.split_once('.') {
        Some(("probes", name)) => vec!["probes", name],
        Some(("boundaries", rest)) => match rest.rsplit_once('.') {
            Some((name, key)) if boundary::is_key(key) => vec!["boundaries", name, key],
            _ => vec!["boundaries", rest],
        },
        _ => path.splitn(3, '.').collect(),
    }
}
