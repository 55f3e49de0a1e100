//! `sweep.csv`: a row per point of a sweep.

use super::files;
use super::names::SWEEP_TABLE;
use super::tables::as_text;
use crate::Result;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The columns after the varied keys.
const COLUMNS: [&str; 10] =
    ["status", "cl", "cd", "cm", "cl_error", "cd_error", "cm_error", "tolerance_met", "directory", "error"];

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
}

#[derive(Clone, Debug, PartialEq)]
pub struct SweepTable {
    pub keys: Vec<String>,
    /// Each point's values of the keys, and its result.
    pub rows: Vec<(Vec<String>, PointResult)>,
}

impl SweepTable {
    pub fn write(&self, directory: &Path) -> Result<()> {
        files::write_with(&directory.join(SWEEP_TABLE), |file| {
            let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(file);
            table.write_record(self.keys.iter().map(|key| as_text(key)).chain(COLUMNS.map(String::from)))?;
            for (values, result) in &self.rows {
                let values: Vec<String> = values.iter().map(|value| as_text(value)).collect();
                let (directory, error) = (as_text(&result.directory), as_text(&result.error));
                table.serialize((values, PointResult { directory, error, ..result.clone() }))?;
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
        let count = header.len().saturating_sub(COLUMNS.len());
        let varied = |record: &csv::StringRecord| record.iter().take(count).map(String::from).collect();
        let rows = table.records().map(|record| {
            let record = record?;
            Ok((varied(&record), record.iter().skip(count).collect::<csv::StringRecord>().deserialize(None)?))
        });
        Ok(SweepTable { keys: varied(&header), rows: rows.collect::<csv::Result<_>>()? })
    }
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
            error: "no \"answer\", here".to_owned(),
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
}
