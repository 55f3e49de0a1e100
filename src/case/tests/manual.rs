//! Holds the manual's tables and the JSON Schema to the keys. `HUGONIOT_BLESS=1` rewrites them.

use crate::case::keys::{KEYS, Key};
use crate::case::schema::{schema, values_of};
use crate::case::slot::Slot;
use crate::case::{Case, yaml};
use crate::physics::boundaries::BOUNDARY_TYPES;
use crate::physics::boundary::BoundaryType;
use std::path::Path;

fn code<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn key_row(key: &Key) -> String {
    let default = yaml::value((key.slot)(&mut Case::default())).filter(|text| text != "{}");
    let values = match (key.slot)(&mut Case::default()) {
        Slot::Start(_) => {
            code(["freestream", "steady", "{density: ..., velocity: [..., ...], pressure: ...}"])
        }
        Slot::Duration(_, range) => range.words.to_owned(),
        Slot::Whole(_, range) | Slot::Count(_, range) => format!("{} to {}", range.start(), range.end()),
        Slot::Gas(_) => code([
            "perfect",
            "frozen-air",
            "equilibrium-air",
            "{equilibrium: {CO2: 0.96, N2: 0.04}}",
            "{frozen: {...}}",
            "reacting-air",
            "{reacting: {...}}",
            "{mechanism: FILE, composition: {...}}",
        ]),
        Slot::Number(_, range)
        | Slot::Optional(_, range)
        | Slot::Quantity(.., range)
        | Slot::Length(.., range) => range.words.to_owned(),
        Slot::Transport(_) => code(["sutherland", "constant", "{power: 0.76}"]),
        Slot::Flag(_) => code(["true", "false"]),
        Slot::Choice { names, .. } => code(names),
        Slot::Block(_)
        | Slot::Path(_)
        | Slot::Goals(..)
        | Slot::Point(_)
        | Slot::Points(_)
        | Slot::Boundaries(_) => String::new(),
    };
    format!("| `{}` | {} | {values} | {} |\n", key.path, code(default.as_deref()), key.help)
}

fn type_row(kind: &&'static BoundaryType) -> String {
    let values = code(values_of(kind).into_iter().map(|(name, _)| name).collect::<indexmap::IndexSet<_>>());
    format!("| {} | {values} | {} |\n", code(kind.names.iter().copied()), kind.help)
}

/// The page with other rows in the table that has this header.
fn with_rows(page: &str, header: &str, rows: String) -> String {
    let (before, table) = page.split_once(header).expect(header);
    let rule = "| --- ".repeat(header.matches('|').count() - 1);
    format!("{before}{header}\n{rule}|\n{rows}\n{}", table.split_once("\n\n").expect(header).1)
}

#[test]
fn the_schema_and_the_manual_follow_the_keys() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let read = |name: &str| std::fs::read_to_string(docs.join(name)).unwrap_or_default();
    let page = with_rows(
        &read("case-file.md"),
        "| key | default | values | meaning |",
        KEYS.iter().map(key_row).collect(),
    );
    let page = with_rows(&page, "| type | values | use |", BOUNDARY_TYPES.iter().map(type_row).collect());
    for (name, text) in [("case-file.md", page), ("case.schema.json", format!("{:#}\n", schema()))] {
        if std::env::var_os("HUGONIOT_BLESS").is_some() {
            std::fs::write(docs.join(name), &text).unwrap();
        }
        assert!(read(name) == text, "docs/{name} is out of date: run this test with HUGONIOT_BLESS=1");
    }
}
