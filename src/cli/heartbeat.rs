//! A line of progress every few seconds, for a log or a pipe, which cannot show a spinner.

use indicatif::ProgressBar;
use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// The longest silence.
const PERIOD: Duration = Duration::from_secs(8);

/// It ends when it is dropped.
pub struct Heartbeat(Sender<()>);

impl Heartbeat {
    /// Repeats the spinner's message. `None` if no thread can be had for that.
    pub fn start(spinner: ProgressBar) -> Option<Self> {
        let (sender, receiver) = mpsc::channel();
        let beat = move || {
            loop {
                match receiver.recv_timeout(PERIOD) {
                    Ok(()) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => {
                        let line =
                            format!("  after {} s: {}\n", spinner.elapsed().as_secs(), spinner.message());
                        let _ = io::stderr().write_all(line.as_bytes());
                    }
                }
            }
        };
        std::thread::Builder::new().spawn(beat).ok().map(|_| Heartbeat(sender))
    }

    /// Another line has been written.
    pub fn postpone(&self) {
        let _ = self.0.send(());
    }
}
