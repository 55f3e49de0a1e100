//! How a run reports what it is doing, and learns that it should stop.

use super::{Conclusion, Model, Round};
use crate::Error;
use crate::measure::Record;
use crate::output::names::RoundName;
use crate::output::sweep_table::PointResult;
use std::path::Path;

/// Where a solve starts from.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Origin {
    Freestream,
    /// The flow on a coarse mesh of the same domain.
    CoarseMesh,
    /// Another point of a sweep.
    Neighbour,
    /// A similar design, on its own mesh.
    Design,
    Round(usize),
    /// A checkpoint, after this many iterations.
    Checkpoint(usize),
    /// An unsteady run, from this time.
    Time(f64),
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    Note(&'a str),
    /// Work goes on that has no event of its own.
    Busy(&'a str),
    /// Something went wrong, and the run goes on.
    Problem(&'a Error),
    Meshing(&'a Path),
    Solving {
        name: &'a RoundName,
        model: &'a Model,
        origin: Origin,
    },
    /// With the relative size of its update.
    NewtonStep(f64),
    Iteration(&'a Record),
    /// An unsteady run has reached this time.
    TimeStep {
        time: f64,
        end: f64,
    },
    Frame {
        frame: usize,
        time: f64,
        steps: usize,
        record: &'a Record,
    },
    /// A round has its summary.
    Finished(&'a Round),
    Concluded(&'a Conclusion),
    /// A point of a sweep is over, and `done` of `total` now are.
    Point {
        label: &'a str,
        result: &'a PointResult,
        done: usize,
        total: usize,
    },
}

pub trait Monitor: Sync {
    fn report(&self, event: Event);
    /// Asked very often, from any thread.
    fn interrupted(&self) -> bool;
}

/// Passes on only what makes sense among many solves.
pub struct Hushed<'a>(pub &'a dyn Monitor);

impl Monitor for Hushed<'_> {
    fn report(&self, event: Event) {
        match event {
            Event::Finished(_) | Event::Problem(_) => self.0.report(event),
            Event::Meshing(_) | Event::Solving { .. } | Event::NewtonStep(_) | Event::TimeStep { .. } => {
                self.0.report(Event::Busy("solving the points"))
            }
            _ => {}
        }
    }

    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}
