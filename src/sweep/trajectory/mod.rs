//! `--trajectory FILE`: a table of flight conditions, as a spreadsheet or a flight simulator saves it.

mod columns;
mod numbers;
mod table;
#[cfg(test)]
mod tests;

use super::axis::Axis;
use crate::mesh::text;
use crate::output::files;
use crate::output::names::has_extension;
use crate::{Error, Result};
use numbers::DecimalMark;
use std::path::Path;
use table::{Row, Table};

const EXAMPLE: &str = "start with a row of headings, such as `altitude (km),velocity (m/s)`";

/// Its rows, and the headings of the columns that were not used. Those of the keys in `overrides` are not.
pub fn read(path: &Path, overrides: &[(String, String)]) -> Result<(Axis, Vec<String>)> {
    let bytes = files::read(path, files::TEXT_LIMIT)?;
    if let Some((kind, fix)) = other_kind(path, &bytes) {
        return Err(Error::new(format!("the file is {kind}, not a table of text"), fix).in_file(path));
    }
    let fixed: Vec<&str> = overrides.iter().map(|(key, _)| key.as_str()).collect();
    parse(&text::decode(&text::narrow(&bytes)), &fixed).map_err(|error| error.in_file(path))
}

pub fn parse(text: &str, fixed: &[&str]) -> Result<(Axis, Vec<String>)> {
    let table = Table::read(text)?;
    let (columns, unused) = columns::choose(&table.headings, fixed).map_err(on_line(table.heading_line))?;
    let mark = DecimalMark::of(&table);
    let point = |row: &Row| {
        let values = columns.iter().map(|column| numbers::value(column, row.cell(column.place), mark));
        values.collect::<Result<_>>().map_err(on_line(row.line))
    };
    let rows = table.rows.iter().map(point).collect::<Result<_>>()?;
    let keys = columns.iter().map(|column| column.quantity.key.to_owned()).collect();
    Ok((Axis { keys, rows, text: String::new() }, unused))
}

/// What a file that is no table is instead, and the fix.
fn other_kind(path: &Path, bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    const BODY: &str =
        "give --trajectory a CSV table of flight conditions; a body's shape belongs in the mesh";
    let is = |extensions, starts: &[&[u8]]| {
        has_extension(path, extensions)
            || starts.iter().any(|start| bytes.trim_ascii_start().starts_with(start))
    };
    if is(&["ork"], &[]) {
        Some(("an OpenRocket design", "in OpenRocket, export a simulation's data as CSV"))
    } else if is(&[], &[b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]) {
        Some(("a workbook", "save its sheet as CSV"))
    } else if is(&["step", "stp"], &[b"ISO-10303-21"]) {
        Some(("a STEP file", BODY))
    } else {
        is(&["stl"], &[]).then_some(("an STL file", BODY))
    }
}

fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format!("line {line}"))
}
