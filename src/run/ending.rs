//! Why a loop of rounds ended, and what it settled on.

use super::Round;
use crate::Error;
use crate::output::summary::{Failure, Status, Summary};
use std::fmt;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    ToleranceMet,
    /// An unsteady run is at its end.
    TimeReached,
    RoundsSpent(usize),
    NoShocks,
    Stalled,
    /// The flow has no steady or no unique answer, for this reason.
    NoAnswer(String),
    CannotAlign(String),
    /// Even the most cautious mesh of this round could not be made or solved, for this reason.
    NoBetter(usize, String),
    NoGmsh(Box<Error>),
    /// Making the next mesh is up to the user.
    AwaitingMesh,
    /// The user's own script or mesh cannot be used.
    BadOwnFile(Box<Error>),
    Failed(usize),
    Interrupted,
}

impl Ending {
    /// What keeps any round from following this one.
    pub fn dead_end(round: &Summary) -> Option<Ending> {
        match (round.status, &round.alignment_error) {
            (Status::Interrupted, _) => Some(Ending::Interrupted),
            (Status::Failed, _) => Some(Ending::Failed(round.round)),
            (Status::Converged, _) if round.time.is_some() && round.verdict() != Some(false) => {
                Some(Ending::TimeReached)
            }
            (Status::Converged, Some(reason)) => Some(Ending::CannotAlign(reason.clone())),
            (Status::Converged, None) => round.next_geo.is_none().then_some(Ending::NoShocks),
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::ToleranceMet => write!(formatter, "the tolerance is met"),
            Ending::TimeReached => write!(formatter, "the end time is reached"),
            Ending::RoundsSpent(0) => write!(formatter, "no aligned round was asked for"),
            Ending::RoundsSpent(last) => {
                write!(formatter, "the rounds are spent: round {last} was the last allowed")
            }
            Ending::NoShocks => write!(
                formatter,
                "the tolerance is met and no shock was found, so there is nothing to align to"
            ),
            Ending::NoAnswer(reason) => write!(formatter, "{reason}"),
            Ending::Stalled => write!(formatter, "the last three rounds gained nothing"),
            Ending::CannotAlign(reason) => write!(formatter, "the next mesh cannot be laid out: {reason}"),
            Ending::NoBetter(round, reason) => {
                write!(formatter, "round {round} did not help, even with the most cautious layers: {reason}")
            }
            Ending::NoGmsh(error) => write!(formatter, "the next mesh cannot be made: {error}"),
            Ending::AwaitingMesh => write!(formatter, "the next mesh is yours to make"),
            Ending::BadOwnFile(error) => write!(formatter, "{error}"),
            Ending::Failed(round) => write!(formatter, "round {round} failed"),
            Ending::Interrupted => write!(formatter, "interrupted; the same command resumes"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Conclusion {
    /// The best round; the last if none converged, or if the loop was interrupted.
    pub round: Round,
    pub ending: Ending,
    /// The script that the user could mesh next.
    pub next_script: Option<PathBuf>,
    /// Whether the user chose to stop here, with `rounds` or by making the meshes.
    pub(super) is_chosen: bool,
}

impl Conclusion {
    pub fn failure(&self) -> Option<Failure> {
        match self.ending {
            Ending::BadOwnFile(_) => Some(Failure::Input),
            _ => self.round.summary.failure.or_else(|| self.shortfall().map(|error| error.kind)),
        }
    }

    /// Whether the open boundaries keep a goal from its tolerance, or the flow from having an answer.
    pub(super) fn needs_room(&self) -> bool {
        let summary = &self.round.summary;
        let is_near = summary
            .covered()
            .any(|(_, goal, parts)| parts.far_field > goal.tolerance.max(parts.geometry + parts.base));
        let is_broken = summary.failure == Some(Failure::Solve) && summary.error_position.is_some();
        is_broken || is_near && matches!(self.ending, Ending::NoAnswer(_) | Ending::Stalled)
    }

    /// Why a result is not the answer that was asked for.
    pub fn shortfall(&self) -> Option<Error> {
        let summary = &self.round.summary;
        if !summary.is_converged() || summary.verdict().is_none() {
            return None;
        }
        let no_answer = |reason: &str| {
            Error::new(reason, "do not rely on these values; change the case as that cause suggests")
        };
        let missed = |fix: &str| Error::new(format!("the tolerance is not met: {}", self.reason()), fix);
        let error = match &self.ending {
            Ending::Interrupted | Ending::BadOwnFile(_) => return None,
            Ending::NoAnswer(reason) => no_answer(reason),
            _ if summary.tolerance_met => return None,
            _ if let Some(reason) = &summary.no_answer => no_answer(reason),
            _ if self.is_chosen => return None,
            Ending::NoGmsh(error) => {
                Error::new(format!("the tolerance is not met: {}", error.cause), &error.fix)
            }
            Ending::RoundsSpent(_) => missed("allow more with --rounds, or raise `align.tolerance`"),
            Ending::AwaitingMesh => missed("mesh your edited script, or delete it"),
            _ => missed("raise `align.tolerance`, or mend the first mesh where the error is largest"),
        };
        Some(Error { kind: Failure::Tolerance, ..error.in_file(&self.round.directory) })
    }

    /// What kept the loop from giving a result.
    pub fn error(&self) -> Option<Error> {
        if let Ending::BadOwnFile(error) = &self.ending {
            return Some(Error::clone(error));
        }
        let summary = self.round.summary.clone();
        Some(Error {
            kind: summary.failure?,
            file: Some(self.round.directory.as_path().into()),
            place: summary.error_place,
            position: summary.error_position,
            // Version 0.1 stored the message only as a whole.
            cause: summary.error_cause.unwrap_or(summary.stop_reason),
            fix: summary.error_fix.unwrap_or_else(|| "see `error` in its summary.json".to_owned()),
            solved: None,
        })
    }

    /// The error of a failed round, else why the loop ended.
    pub fn reason(&self) -> String {
        let summary = &self.round.summary;
        let is_held_up =
            matches!(self.ending, Ending::RoundsSpent(_) | Ending::Stalled | Ending::NoBetter(..));
        let largest = summary.largest_error.as_ref().filter(|_| is_held_up && !summary.tolerance_met);
        let reason =
            largest.map_or_else(|| self.ending.to_string(), |largest| format!("{}; {largest}", self.ending));
        summary.error.clone().unwrap_or(reason)
    }
}
