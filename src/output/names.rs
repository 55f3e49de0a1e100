//! What rounds, and the files of their results, are called.

use std::fmt;
use std::path::{Path, PathBuf};

pub const RESULTS: &str = "results";
pub const PREVIOUS: &str = "previous";
pub const SUMMARY: &str = "summary.json";
pub const CASE: &str = "case.yaml";
pub const SOLUTION: &str = "solution.vtu";
pub const SERIES: &str = "iterations.pvd";
pub const ITERATIONS: &str = "iterations";
pub const HISTORY: &str = "history.csv";
pub const SURFACE: &str = "surface.csv";
pub const SHOCKS: &str = "shocks.csv";
pub const STAGNATION: &str = "stagnation.csv";
pub const SURFACE_GRID: &str = "surface.vtu";
pub const SHOCK_GRID: &str = "shocks.vtu";
pub const GMSH_VIEW: &str = "view.pos";
pub const REPORT: &str = "report.html";
/// What the report has drawn of a round.
pub const PICTURES: &str = ".pictures.json";
pub const RESTART: &str = "restart.msgpack";
pub const CHECKPOINT: &str = "checkpoint.msgpack";
/// Where the next script goes when the user has edited the one under its usual name.
pub const UNEDITED_SCRIPT: &str = "unedited.geo";
/// Written first, so that an unfinished directory can be matched to its inputs.
pub const FINGERPRINT: &str = ".fingerprint.json";
pub const TIME_SERIES: &str = "time.pvd";
pub const TIME_TABLE: &str = "time.csv";
pub const FRAMES: &str = "time";
/// The state that an unsteady run goes on from.
pub const LAST_FRAME: &str = "time.msgpack";
/// The extension of the script of a body's domain.
pub const DOMAIN: &str = "domain.geo";
/// The best design of an optimization, as a script and as a table of points.
pub const DESIGN: [&str; 2] = ["design.geo", "design.csv"];
pub const DESIGN_TABLE: &str = "optimize.csv";
pub const DESIGN_REPORT: &str = "optimize.html";
pub const SWEEP_TABLE: &str = "sweep.csv";
/// A folder that stored results may have in a round's directory, with the files of another round.
pub const BEST_ATTEMPT: &str = ".best-attempt";
/// Marks a directory that a round has left, and that still has files of the user's.
pub const VACATED: &str = ".vacated";

/// Every file that any release writes straight into a round's directory. All others are the user's.
pub const ROUND_FILES: &[&str] = &[
    SUMMARY,
    CASE,
    SOLUTION,
    SERIES,
    HISTORY,
    SURFACE,
    SHOCKS,
    STAGNATION,
    SURFACE_GRID,
    SHOCK_GRID,
    GMSH_VIEW,
    REPORT,
    PICTURES,
    RESTART,
    CHECKPOINT,
    UNEDITED_SCRIPT,
    FINGERPRINT,
    TIME_SERIES,
    TIME_TABLE,
    LAST_FRAME,
    DESIGN[0],
    DESIGN[1],
    ".script.geo",
    ".next.geo",
    ".mesh.msh",
    ".attempts-spent.json",
    VACATED,
];

const ALIGNED: &str = ".aligned-";

/// `nose` is round 0 of the lineage `nose`, and `nose.aligned-2` is its round 2.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RoundName {
    pub lineage: String,
    pub round: usize,
}

impl RoundName {
    pub fn parse(name: &str) -> Self {
        let aligned = name.rsplit_once(ALIGNED).and_then(|(lineage, digits)| {
            let round =
                digits.parse::<u16>().ok().filter(|round| *round > 0 && round.to_string() == digits)?;
            (!lineage.is_empty()).then(|| RoundName { lineage: lineage.to_owned(), round: round.into() })
        });
        aligned.unwrap_or_else(|| RoundName { lineage: name.to_owned(), round: 0 })
    }

    /// The name of a file, less its extension.
    pub fn of_file(path: &Path) -> Self {
        Self::parse(&path.file_stem().unwrap_or_default().to_string_lossy())
    }

    pub fn with_round(&self, round: usize) -> Self {
        RoundName { lineage: self.lineage.clone(), round }
    }

    pub fn directory(&self, results: &Path) -> PathBuf {
        results.join(self.to_string())
    }

    pub fn file(&self, folder: &Path, extension: &str) -> PathBuf {
        folder.join(format!("{self}.{extension}"))
    }
}

impl fmt::Display for RoundName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.round {
            0 => formatter.write_str(&self.lineage),
            round => write!(formatter, "{}{ALIGNED}{round}", self.lineage),
        }
    }
}

/// Every round that has a directory in `results`, finished or not, by lineage and then by round.
pub fn all_rounds(results: &Path) -> Vec<RoundName> {
    rounds_where(results, |_| true)
}

/// The rounds of one lineage in order, each with its directory. An unfinished one has no summary.
pub fn round_directories(results: &Path, lineage: &str) -> Vec<(RoundName, PathBuf)> {
    let rounds = rounds_where(results, |name| name.lineage == lineage);
    rounds.into_iter().map(|name| (name.clone(), name.directory(results))).collect()
}

fn rounds_where(results: &Path, wanted: impl Fn(&RoundName) -> bool) -> Vec<RoundName> {
    let entries = results.read_dir().into_iter().flatten().flatten();
    let names = entries.map(|entry| RoundName::parse(&entry.file_name().to_string_lossy()));
    let mut rounds: Vec<_> =
        names.filter(|name| wanted(name) && name.directory(results).join(FINGERPRINT).exists()).collect();
    rounds.sort();
    rounds
}

/// Whether a file has one of these extensions, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_survives_parsing() {
        let rounds = [
            ("nose", 0),
            ("v1.2.aligned-12", 12),
            ("a.aligned-1.aligned-2", 2),
            ("nose.aligned-0", 0),
            ("nose.aligned-01", 0),
            ("nose.aligned-+1", 0),
            ("nose.aligned-18446744073709551615", 0),
        ];
        for (text, round) in rounds {
            let name = RoundName::parse(text);
            assert_eq!((name.round, name.to_string().as_str()), (round, text));
        }
    }
}
