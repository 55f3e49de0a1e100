//! The one error type that reaches users.

use std::fmt;
use std::path::{Path, PathBuf};

/// Bad input or a failed write: the file, the place, the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) file: Option<PathBuf>,
    pub(crate) place: Option<String>,
    pub(crate) cause: String,
    pub(crate) fix: String,
}

/// A value, or the [`Error`] that prevented it.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Error { file: None, place: None, cause: cause.into(), fix: fix.into() }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Names the place, such as "line 12" or "cell 7 at (0.5, 1)", unless one is named already.
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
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
        Error::new(format!("cannot {action} it: {error}"), fix).in_file(file)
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
