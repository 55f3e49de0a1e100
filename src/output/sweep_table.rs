//! `sweep.csv`: a row per point of a sweep.

use super::names::SWEEP_TABLE;
use super::tables::as_text;
use super::{files, own};
use crate::Result;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The columns after the varied keys.
const COLUMNS: [&str; 10] =
    ["status", "cl", "cd", "cm", "cl_error", "cd_error", "cm_error", "tolerance_met", "directory", "error"];
/// The last column. The tables of versions 0.1 and 0.2 lack it.
const WARNINGS: &str = "warnings";
/// Between the warnings in that column. They have semicolons of their own, and a row stays on one line.
const SEPARATOR: &str = " | ";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PointStatus {
    Converged,
    Failed,
    /// Not started, running or interrupted.
    #[default]
    Pending,
}

/// What became of a point, in the order of [`COLUMNS`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PointResult {
    pub status: PointStatus,
    pub cl: Option<f64>,
    pub cd: Option<f64>,
    pub cm: Option<f64>,
    pub cl_error: Option<f64>,
    pub cd_error: Option<f64>,
    pub cm_error: Option<f64>,
    pub tolerance_met: Option<bool>,
    /// Of the round that the point settled on, relative to the table.
    pub directory: String,
    pub error: String,
    /// The value and the error estimate of every other goal, by the name of its column. These follow.
    #[serde(skip)]
    pub goals: IndexMap<String, [Option<f64>; 2]>,
    /// Those of the round, each on one line, between [`SEPARATOR`]s.
    #[serde(skip)]
    pub warnings: String,
}

impl PointResult {
    pub fn join_warnings(warnings: impl Iterator<Item = String>) -> String {
        warnings.collect::<Vec<_>>().join(SEPARATOR)
    }

    pub fn each_warning(&self) -> impl Iterator<Item = &str> {
        self.warnings.split(SEPARATOR).filter(|warning| !warning.is_empty())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SweepTable {
    pub keys: Vec<String>,
    /// Each point's values of the keys, and its result.
    pub rows: Vec<(Vec<String>, PointResult)>,
}

impl SweepTable {
    /// The goals that any point has, besides the forces.
    pub fn goals(&self) -> IndexSet<&str> {
        self.rows.iter().flat_map(|(_, result)| result.goals.keys().map(String::as_str)).collect()
    }

    /// A line for each distinct warning, with the points that have it: `Warning at mach=3 and 2 more: ...`.
    pub fn warnings(&self, most: usize) -> Vec<String> {
        let mut found = IndexMap::<&str, Vec<&[String]>>::new();
        for (values, result) in &self.rows {
            result.each_warning().for_each(|warning| found.entry(warning).or_default().push(values));
        }
        let lines = found.iter().take(most).map(|(warning, points)| {
            let first: Vec<_> =
                self.keys.iter().zip(points[0]).map(|(key, value)| format!("{key}={value}")).collect();
            let others =
                if points.len() > 1 { format!(" and {} more", points.len() - 1) } else { String::new() };
            format!("Warning at {}{others}: {warning}", first.join(" "))
        });
        let rest =
            (found.len() > most).then(|| format!("{SWEEP_TABLE} has {} more warnings.", found.len() - most));
        lines.chain(rest).collect()
    }

    pub fn write(&self, directory: &Path) -> Result<()> {
        let path = directory.join(SWEEP_TABLE);
        own::claim(&path)?;
        files::write_with(&path, |file| {
            let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(file);
            let goals = self.goals();
            let last = goals.iter().flat_map(|goal| [as_text(goal), as_text(&format!("{goal}_error"))]);
            let last = last.chain([WARNINGS.to_owned()]);
            table.write_record(
                self.keys.iter().map(|key| as_text(key)).chain(COLUMNS.map(String::from)).chain(last),
            )?;
            for (values, result) in &self.rows {
                let values: Vec<String> = values.iter().map(|value| as_text(value)).collect();
                let (directory, error) = (as_text(&result.directory), as_text(&result.error));
                let last: Vec<_> =
                    goals.iter().map(|&goal| result.goals.get(goal).copied().unwrap_or_default()).collect();
                let warnings = as_text(&result.warnings);
                table.serialize((
                    values,
                    PointResult { directory, error, ..result.clone() },
                    last,
                    warnings,
                ))?;
            }
            table.flush()
        })
    }

    pub fn read(directory: &Path) -> Result<SweepTable> {
        let path = directory.join(SWEEP_TABLE);
        let bytes = files::read(&path, files::TEXT_LIMIT)?;
        Self::parse(&bytes).map_err(|error| files::damaged(&path, error))
    }

    fn parse(bytes: &[u8]) -> csv::Result<SweepTable> {
        let mut table = csv::Reader::from_reader(bytes);
        let header = table.headers()?.clone();
        let count = header.iter().position(|name| name == COLUMNS[0]).unwrap_or(0);
        let varied = |record: &csv::StringRecord| record.iter().take(count).map(String::from).collect();
        let end = header.len() - usize::from(header.iter().next_back() == Some(WARNINGS));
        let rows = table.records().map(|record| {
            let record = record?;
            let result = record.iter().skip(count).collect::<csv::StringRecord>().deserialize(None)?;
            let numbers = |place: usize| [place, place + 1].map(|place| record.get(place)?.parse().ok());
            let places = (count + COLUMNS.len()..end).step_by(2);
            let goals = places
                .map(|place| (header[place].to_owned(), numbers(place)))
                .filter(|goal| goal.1[0].is_some());
            let warnings = record.get(end).unwrap_or_default().to_owned();
            Ok((varied(&record), PointResult { goals: goals.collect(), warnings, ..result }))
        });
        Ok(SweepTable { keys: varied(&header), rows: rows.collect::<csv::Result<_>>()? })
    }
}

/// Whether a file starts with the header of a sweep's table, to which nobody has added a column.
pub fn has_header(head: &[u8]) -> bool {
    let header = csv::Reader::from_reader(head).headers().cloned().unwrap_or_default();
    let names: Vec<&str> = header.iter().skip_while(|&name| name != COLUMNS[0]).collect();
    let is_goal = |pair: &[&str]| matches!(pair, [goal, error] if *error == format!("{goal}_error"));
    let goals = names.strip_suffix(&[WARNINGS]).unwrap_or(&names).strip_prefix(&COLUMNS);
    goals.is_some_and(|goals| goals.chunks(2).all(is_goal))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_reads_back_as_it_was_written() {
        let folder = tempfile::tempdir().unwrap();
        let failed = PointResult {
            status: PointStatus::Failed,
            cd: Some(1.0 / 3.0),
            goals: [("nose.ch".to_owned(), [Some(0.02), None])].into(),
            error: "no \"answer\", here".to_owned(),
            warnings: "too hot; by far | a wake".to_owned(),
            ..PointResult::default()
        };
        let values = |aoa: &str| vec![aoa.to_owned(), "[1, 0]".to_owned()];
        let table = SweepTable {
            keys: vec!["aoa".to_owned(), "probes.nose".to_owned()],
            rows: vec![(values("-2"), failed), (values("2"), PointResult::default())],
        };
        table.write(folder.path()).unwrap();
        assert_eq!(SweepTable::read(folder.path()).unwrap(), table);
    }

    #[test]
    fn a_table_without_warnings_opens_whole() {
        let header = format!("mach,{},nose.ch,nose.ch_error", COLUMNS.join(","));
        let text = format!("{header}\n3,converged,0,1.2,0,0,0.1,0,true,mach=3/nose,,0.02,0.001\n");
        let row = &SweepTable::parse(text.as_bytes()).unwrap().rows[0].1;
        assert_eq!(
            (row.cd, row.goals["nose.ch"], &*row.warnings),
            (Some(1.2), [Some(0.02), Some(0.001)], "")
        );
        assert!(has_header(text.as_bytes()));
    }
}
