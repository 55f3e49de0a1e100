//! The one error type that reaches users.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::Path;

/// The kind of an [`Error`], and of a failed round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Failure {
    /// The mesh or the case is wrong.
    Input,
    /// There is no acceptable solution.
    Solve,
    /// A file could not be written, so the same inputs may succeed later.
    Write,
    /// The results are written, but they miss the tolerance, or the flow has no steady answer.
    Tolerance,
}

/// What went wrong: the kind, the file, the place, the cause and the fix.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub(crate) kind: Failure,
    pub(crate) file: Option<Box<Path>>,
    pub(crate) place: Option<String>,
    pub(crate) position: Option<Box<[f64]>>,
    pub(crate) cause: String,
    pub(crate) fix: String,
    pub(crate) solved: Option<Box<crate::Solved>>,
}

// A position is never NaN.
impl Eq for Error {}

/// A value, or the [`Error`] that prevented it.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        let (cause, fix) = (cause.into(), fix.into());
        Error { kind: Failure::Input, file: None, place: None, position: None, cause, fix, solved: None }
    }

    /// Whether the input, the solve or a write failed, or the tolerance was missed.
    pub fn kind(&self) -> Failure {
        self.kind
    }

    /// The file or the results directory that the error is about.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Where in the file or in the flow, in words.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// The coordinates of the place where a solve went wrong.
    pub fn position(&self) -> Option<&[f64]> {
        self.position.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to do about it.
    pub fn fix(&self) -> &str {
        &self.fix
    }

    /// The result that fell short, where the kind is [`Failure::Tolerance`].
    pub fn solved(&self) -> Option<&crate::Solved> {
        self.solved.as_deref()
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the place, such as "line 12" or "cell 7 at (0.5, 1)", unless one is named already.
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
    }

    /// As [`Error::at`], for a place in the flow: `what` is such as `boundary "inflow"`.
    pub(crate) fn at_point(mut self, what: impl fmt::Display, position: &[f64]) -> Self {
        if self.place.is_none() && position.iter().all(|coordinate| coordinate.is_finite()) {
            self.position = Some(position.into());
        }
        let coordinates: Vec<String> = position.iter().map(|coordinate| format!("{coordinate:.4}")).collect();
        self.at(format!("{what} at ({})", coordinates.join(", ")))
    }

    /// A failure to `action` ("read", "write", ...) a file.
    pub(crate) fn io(action: &str, file: &Path, error: &std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        let fix = match error.kind() {
            NotFound => "check the path",
            StorageFull | QuotaExceeded | FileTooLarge => {
                "free some space, or choose another directory with --out"
            }
            PermissionDenied | ReadOnlyFilesystem => "check the permissions, or use another directory",
            _ => "check the path and the disk",
        };
        let is_write = matches!(action, "write" | "create" | "move" | "remove");
        let kind = if is_write { Failure::Write } else { Failure::Input };
        Error { kind, ..Error::new(format!("cannot {action} it: {error}"), fix).in_file(file) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(formatter, "{}: ", file.display())?;
        }
        if let Some(place) = &self.place {
            write!(formatter, "{place}: ")?;
        }
        write!(formatter, "{}\n  fix: {}", self.cause, self.fix)
    }
}

impl std::error::Error for Error {}
