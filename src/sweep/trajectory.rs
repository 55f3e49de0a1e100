//! `--trajectory FILE`: a table of flight conditions, as a spreadsheet saves it.

use super::axis::{Axis, MAX_POINTS};
use crate::mesh::text::{self, quoted, significant};
use crate::output::files;
use crate::units::{Dimension, Unit};
use crate::{Error, Result};
use indexmap::IndexSet;
use std::path::Path;

/// The case key of each column, and the headings that stand for it.
const COLUMNS: [(&str, Option<Dimension>, &[&str]); 8] = [
    ("freestream.altitude", Some(Dimension::Length), &["altitude", "alt", "height", "h"]),
    ("freestream.velocity", Some(Dimension::Speed), &["velocity", "speed", "airspeed", "v", "u"]),
    ("freestream.temperature", Some(Dimension::Temperature), &["temperature"]),
    ("freestream.pressure", Some(Dimension::Pressure), &["pressure"]),
    ("freestream.density", Some(Dimension::Density), &["density", "rho"]),
    ("mach", None, &["mach", "mach number"]),
    ("aoa", None, &["aoa", "alpha", "angle of attack"]),
    ("sideslip", None, &["sideslip", "sideslip angle", "angle of sideslip"]),
];
const EXAMPLE: &str = "start with a row of headings, such as `altitude (km),velocity (m/s)`";

struct Column {
    place: usize,
    key: &'static str,
    dimension: Option<Dimension>,
    unit: Option<&'static Unit>,
}

/// Its rows, and the headings of the columns that were not used.
pub fn read(path: &Path) -> Result<(Axis, Vec<String>)> {
    let text = text::decode(&text::narrow(&files::read(path, files::TEXT_LIMIT)?)).replace('\u{feff}', "");
    parse(&text).map_err(|error| error.in_file(path))
}

pub fn parse(text: &str) -> Result<(Axis, Vec<String>)> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let is_used = |line: &&str| {
        !line.starts_with('#') && !line.starts_with("sep=") && line.contains(char::is_alphanumeric)
    };
    let lines: Vec<(&str, usize)> = text.lines().zip(1..).filter(|(line, _)| is_used(line)).collect();
    // Titles may stand above the headings, and units in a row below them.
    let is_header = |&(line, _): &(&str, usize)| {
        let headings = cells(line, separator_of(line));
        headings.iter().any(|heading| matches!(Column::new(0, heading), Ok(Some(_))))
    };
    let titles = lines.iter().position(is_header).unwrap_or(0);
    let mut lines = lines.into_iter().skip(titles).peekable();
    let (first, number) = lines.next().ok_or_else(|| Error::new("the trajectory is empty", EXAMPLE))?;
    let (separator, mut headings) = (separator_of(first), cells(first, separator_of(first)));
    let is_unit = |cell: &String| Unit::named(cell.trim_matches(['(', ')', '[', ']'])).is_some();
    if let Some((units, _)) = lines.next_if(|(line, _)| cells(line, separator).iter().any(is_unit)) {
        headings
            .iter_mut()
            .zip(cells(units, separator))
            .for_each(|(heading, unit)| *heading += &format!(" {unit}"));
    }
    let (columns, unused) = columns(&headings).map_err(|error| error.at(format!("line {number}")))?;
    let mut rows = IndexSet::new();
    for (line, number) in lines {
        let cells = cells(line, separator);
        let row = if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            Err(Error::new(
                "the row has more values than there are headings",
                "write a decimal point, not a comma",
            ))
        } else {
            let value =
                |column: &Column| column.value(cells.get(column.place).map_or("", String::as_str), separator);
            columns.iter().map(value).collect::<Result<Vec<_>>>()
        };
        rows.insert(row.map_err(|error| error.at(format!("line {number}")))?);
    }
    if !(1..=MAX_POINTS).contains(&rows.len()) {
        let fix = format!("give 1 to {MAX_POINTS} rows under the headings");
        return Err(Error::new(format!("the trajectory has {} points", rows.len()), fix));
    }
    let keys = columns.iter().map(|column| column.key.to_owned()).collect();
    Ok((Axis { keys, rows: rows.into_iter().collect(), text: String::new() }, unused))
}

fn separator_of(line: &str) -> u8 {
    [b'\t', b';'].into_iter().find(|&symbol| line.contains(char::from(symbol))).unwrap_or(b',')
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(separator).from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    record.iter().map(|cell| cell.trim().to_owned()).collect()
}

/// Those that are read, and the headings of the rest. An altitude gives the state, and a speed the Mach number.
fn columns(headings: &[String]) -> Result<(Vec<Column>, Vec<String>)> {
    let mut found: Vec<Column> = Vec::new();
    for (place, heading) in headings.iter().enumerate() {
        let Some(column) = Column::new(place, heading)? else { continue };
        if found.iter().any(|other| other.key == column.key) {
            return Err(Error::new(
                format!("two columns give `{}`", column.key),
                "rename or remove one of them",
            ));
        }
        found.push(column);
    }
    let has = |name: &str| found.iter().any(|column| column.key.ends_with(name));
    let implied = [
        ("mach", has("velocity")),
        ("temperature", has("altitude")),
        ("pressure", has("altitude")),
        ("density", has("altitude") || has("pressure")),
    ];
    found
        .retain(|column| !implied.iter().any(|&(name, is_implied)| is_implied && column.key.ends_with(name)));
    if found.is_empty() {
        return Err(Error::new("no column has a known heading", EXAMPLE));
    }
    let unused =
        headings.iter().enumerate().filter(|(place, _)| found.iter().all(|column| column.place != *place));
    let unused = unused.map(|(_, heading)| heading.clone()).filter(|heading| !heading.is_empty()).collect();
    Ok((found, unused))
}

impl Column {
    /// From `altitude`, `Altitude (km)`, `altitude [ft]`, `altitude_km` or `speed_m_s`.
    fn new(place: usize, heading: &str) -> Result<Option<Self>> {
        let plain = heading.replace(['(', ')', '[', ']', '_', ','], " ");
        let words: Vec<&str> = plain.trim_start_matches("freestream.").split_whitespace().collect();
        let known = (1..=words.len().min(3)).rev().find_map(|count| {
            let name = words[..count].join(" ").to_lowercase();
            COLUMNS
                .iter()
                .find(|column| column.2.contains(&name.as_str()))
                .map(|column| (column, &words[count..]))
        });
        let Some((&(key, dimension, _), rest)) = known else { return Ok(None) };
        let written = rest.join("/").replace("mps", "m/s");
        let unit = Unit::named(&written).filter(|unit| Some(unit.dimension) == dimension);
        let is_degrees = matches!(key, "aoa" | "sideslip")
            && ["deg", "degrees", "°"].contains(&written.to_lowercase().as_str());
        if unit.is_none() && !is_degrees && !["", "-"].contains(&written.as_str()) {
            let fix = dimension
                .map_or("remove it; angles are in degrees".into(), |own| format!("use {}", own.units()));
            return Err(Error::new(
                format!("the heading {} has a wrong or unknown unit", quoted(heading)),
                fix,
            ));
        }
        Ok(Some(Column { place, key, dimension, unit }))
    }

    /// In SI. A cell may carry a unit of its own.
    fn value(&self, cell: &str, separator: u8) -> Result<String> {
        let own = Unit::split(cell).filter(|(_, unit)| Some(unit.dimension) == self.dimension);
        let (digits, unit) = own.map_or((cell, self.unit), |(digits, unit)| (digits, Some(unit)));
        let digits = digits.replace([' ', '\u{a0}', '\u{202f}'], "").replace('−', "-");
        // Between commas a quoted comma groups thousands, and between semicolons it is a decimal comma.
        let is_grouped =
            digits.split('.').next().unwrap_or_default().split(',').skip(1).all(|group| group.len() == 3);
        let digits = match separator {
            b',' if is_grouped && !digits.starts_with('0') => digits.replace(',', ""),
            _ => digits.replace(',', "."),
        };
        let value = digits.parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| {
            let cause = format!("`{}` is {}, which is not a number of its kind", self.key, quoted(cell));
            Error::new(cause, "write a number such as 30.5, and put its unit in the heading")
        })?;
        Ok(significant(unit.map_or(value, |unit| unit.to_si(value)), 12))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spreadsheets_dialect_gives_the_same_points() {
        for text in [
            "altitude,velocity\n30500,2500\n40000,3000.5\n",
            "sep=;\r\nTime (s);Altitude (km);Speed [km/s];Mach\r\n0;30,5;2,5;8\r\n1;40;3,0005;9\r\n;;;\r\n",
            "Altitude of flight 3\nh;V\n[km];m/s\n30,5;2500\n40;3000,5\n",
            "# entry\ralt_km\tspeed_m_s\r30.5\t2500\r30.5\t2500\r40\t3 000.5",
            "\"Altitude, m\",V,\n\"30,500\",2.5 km/s,\n4.00E+04,\"3,000.5\",\n",
        ] {
            let (axis, _) = parse(text).unwrap();
            assert_eq!(axis.keys, ["freestream.altitude", "freestream.velocity"], "{text}");
            assert_eq!(axis.rows, [["30500", "2500"], ["40000", "3000.5"]], "{text}");
        }
    }

    #[test]
    fn both_angles_may_be_in_degrees() {
        let (axis, _) = parse("alpha (deg),Sideslip (deg)\n1,-2").unwrap();
        assert_eq!([axis.keys, axis.rows.concat()], [["aoa", "sideslip"], ["1", "-2"]]);
    }

    #[test]
    fn faults_are_named_and_placed() {
        for (text, fault) in [
            ("", "is empty"),
            ("30,2500", "no column"),
            ("altitude,velocity", "0 points"),
            ("altitude (bar),velocity\n1,2", "unknown unit"),
            ("altitude,velocity\n\n30,5,2500", "line 3"),
            ("altitude,velocity\n30 K,2500", "not a number"),
            ("altitude,velocity\n30", "`freestream.velocity` is \"\""),
            ("speed,velocity\n1,2", "two columns"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.contains(fault), "{text}: {error}");
        }
    }
}
