//! Ctrl-C and SIGTERM ask a run to stop. It does so within a Newton step, and can be resumed.

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::{Duration, Instant};

/// A second signal this long after the first ends the process at once. Sooner, it is an echo: some
/// tools signal both a process and its group.
const ECHO: Duration = Duration::from_secs(1);

static RECEIVED: AtomicU8 = AtomicU8::new(0);

pub fn received() -> Option<u8> {
    Some(RECEIVED.load(Ordering::Relaxed)).filter(|&signal| signal != 0)
}

/// Without handlers the signals end the process outright, which loses nothing but the summary.
pub fn listen() {
    // With SIGXFSZ caught, a write past `ulimit -f` fails like any other.
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    std::thread::spawn(move || {
        let mut first = None;
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            RECEIVED.store(signal as u8, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
}
