//! Stops a design that takes far longer than the first. A shorter step is quicker than waiting for it.

use crate::output::names;
use crate::output::summary::Summary;
use crate::run::{Event, Monitor};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A design may take so many times the Newton steps of its stage's first, and at least the second number.
const LIMIT: (usize, usize) = (3, 100);

pub struct Budget<'a> {
    outer: &'a dyn Monitor,
    limit: usize,
    steps: AtomicUsize,
}

impl<'a> Budget<'a> {
    /// `first` is a round of the stage's first design. That one has no limit.
    pub fn new(outer: &'a dyn Monitor, first: Option<(&Path, &str)>) -> Self {
        let limit = first.and_then(|(round, lineage)| {
            let rounds = names::round_directories(round.parent()?, lineage);
            let steps: usize =
                rounds.iter().filter_map(|own| Some(Summary::read(&own.1).ok()?.newton_steps)).sum();
            Some((LIMIT.0 * steps).max(LIMIT.1))
        });
        Budget { outer, limit: limit.unwrap_or(usize::MAX), steps: 0.into() }
    }

    pub fn is_spent(&self) -> bool {
        self.steps.load(Ordering::Relaxed) > self.limit
    }
}

impl Monitor for Budget<'_> {
    fn interrupted(&self) -> bool {
        self.is_spent() || self.outer.interrupted()
    }

    fn report(&self, event: Event) {
        self.steps.fetch_add(usize::from(matches!(event, Event::NewtonStep(_))), Ordering::Relaxed);
        self.outer.report(event);
    }
}
