//! Sleeps until the directory may have changed.

use crate::run::Monitor;
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

/// How often a sleep looks for an interruption.
const PATROL: Duration = Duration::from_millis(250);
/// A copy raises a stream of events; one scan serves all that come within this time.
const GATHER: Duration = Duration::from_millis(20);

pub struct Waker {
    hints: Receiver<()>,
    /// Keeps the channel open where there is no watcher.
    _sender: SyncSender<()>,
    _watcher: Option<RecommendedWatcher>,
}

impl Waker {
    /// Events are only hints, so a system that cannot give them is no error.
    pub fn new(directory: &Path, use_events: bool) -> Self {
        let (sender, hints) = mpsc::sync_channel(1);
        let hint = sender.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            // Our own reading raises events too.
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = hint.try_send(());
            }
        };
        let start = || {
            let mut watcher = notify::recommended_watcher(on_event).ok()?;
            watcher.watch(directory, RecursiveMode::NonRecursive).ok().map(|()| watcher)
        };
        Waker { hints, _sender: sender, _watcher: use_events.then(start).flatten() }
    }

    pub fn wait_until(&self, deadline: Instant, monitor: &dyn Monitor) {
        while let Some(left) =
            deadline.checked_duration_since(Instant::now()).filter(|_| !monitor.interrupted())
        {
            if self.hints.recv_timeout(left.min(PATROL)).is_ok() {
                std::thread::sleep(GATHER);
                let _ = self.hints.try_recv();
                return;
            }
        }
    }
}
