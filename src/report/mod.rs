//! The HTML reports.

use crate::Result;
use std::path::Path;

/// Rewrites the report of a lineage, after each of its rounds.
pub fn refresh_lineage(_results: &Path, _lineage: &str) -> Result<()> {
    Ok(())
}

/// Rewrites the report of the sweep whose table is in `directory`.
pub fn refresh_sweep(_directory: &Path) -> Result<()> {
    Ok(())
}
