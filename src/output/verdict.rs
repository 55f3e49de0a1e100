//! `NAME.verdict.json`: the round that a lineage settled on. It exists only while the loop is over.

use super::fingerprint::{Fingerprint, first_release};
use super::summary::Failure;
use super::{files, own};
use crate::Result;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub format: u32,
    /// The directory of the best round, or of the first if that failed. `None` if no solve could start.
    pub settled_on: Option<String>,
    /// Why the loop ended.
    pub reason: String,
    pub failure: Option<Failure>,
    /// False if the same inputs may get further another time, as when Gmsh was missing.
    pub conclusive: bool,
    /// In a sweep, the inputs of the point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub point: Option<Fingerprint>,
    #[serde(default = "first_release")]
    pub version: String,
}

impl Verdict {
    pub fn path(results: &Path, lineage: &str) -> PathBuf {
        results.join(format!("{lineage}.verdict.json"))
    }

    pub fn read(results: &Path, lineage: &str) -> Result<Verdict> {
        let path = Self::path(results, lineage);
        let verdict: Verdict = files::read_json(&path)?;
        files::check_format(&path, verdict.format, FORMAT).map(|()| verdict)
    }

    pub fn write(&self, results: &Path, lineage: &str) -> Result<()> {
        let path = Self::path(results, lineage);
        own::claim(&path).and_then(|()| files::write_json(&path, self))
    }
}
