//! `optimize.csv`: a row per design.

use super::names::DESIGN_TABLE;
use super::tables::as_text;
use super::{files, own};
use crate::Result;
use std::path::Path;

pub struct DesignTable {
    /// The objective, the goals that it and the constraints need, and last what is `varied`.
    pub columns: Vec<String>,
    pub varied: usize,
    pub rows: Vec<DesignRow>,
}

pub struct DesignRow {
    /// `feasible`, `infeasible` or `failed`.
    pub status: &'static str,
    pub values: Vec<Option<f64>>,
    /// Of the round that it settled on, relative to the table.
    pub directory: String,
    pub error: String,
}

impl DesignTable {
    pub fn write(&self, directory: &Path) -> Result<()> {
        let path = directory.join(DESIGN_TABLE);
        own::claim(&path)?;
        files::write_with(&path, |file| {
            let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(file);
            let columns: Vec<String> = self.columns.iter().map(|name| as_text(name)).collect();
            table.serialize(("design", "status", columns, "directory", "error"))?;
            for (design, row) in self.rows.iter().enumerate() {
                table.serialize((
                    design,
                    row.status,
                    &row.values,
                    as_text(&row.directory),
                    as_text(&row.error),
                ))?;
            }
            table.flush()
        })
    }
}
