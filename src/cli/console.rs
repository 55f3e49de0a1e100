//! The terminal: messages and a progress line on standard error, results on standard output.

use super::heartbeat::Heartbeat;
use super::{messages, signals};
use crate::output::summary::Summary;
use crate::run::{Event, Monitor, Round};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub struct Console {
    pub json: bool,
    /// Rounds run side by side, so they get no lines of their own.
    is_sweep: bool,
    lost_output: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    spinner: Option<ProgressBar>,
    /// It stands in for a spinner that is hidden.
    heartbeat: Option<Heartbeat>,
    newton_steps: usize,
    /// The one whose boundaries were listed last; they are the same for all its rounds.
    lineage: Option<String>,
    last_json: Option<PathBuf>,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    #[serde(flatten)]
    summary: &'a Summary,
    directory: std::borrow::Cow<'a, str>,
}

impl Console {
    pub fn new(json: bool, is_sweep: bool) -> Self {
        Console { json, is_sweep, lost_output: AtomicBool::new(false), state: Mutex::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes a message. A daemon outlives its terminal, so a failure to do so is ignored.
    pub fn say(&self, text: &str) {
        let line = printable(text) + "\n";
        let _ = self.above_spinner(|| io::stderr().write_all(line.as_bytes()));
    }

    /// Writes a result.
    pub fn print(&self, text: &str) {
        let line = printable(text) + "\n";
        let written = self.above_spinner(|| io::stdout().write_all(line.as_bytes()));
        // A reader such as `head` may leave when it has enough.
        if let Some(error) = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
            && !self.lost_output.swap(true, Ordering::Relaxed)
        {
            self.say(&format!("error: cannot write to standard output: {error}"));
        }
    }

    pub fn print_json(&self, value: &impl Serialize) {
        self.print(&serde_json::to_string(value).unwrap_or_default());
    }

    pub fn lost_output(&self) -> bool {
        self.lost_output.load(Ordering::Relaxed)
    }

    /// Repeats a round's line unless it is the last already.
    pub fn end_json_with(&self, round: &Round) {
        if self.state().last_json.as_ref() != Some(&round.directory) {
            self.print_round(round);
        }
    }

    fn print_round(&self, round: &Round) {
        if self.json {
            self.print_json(&JsonLine {
                summary: &round.summary,
                directory: round.directory.to_string_lossy(),
            });
            self.state().last_json = Some(round.directory.clone());
        }
    }

    fn above_spinner<T>(&self, write: impl FnOnce() -> T) -> T {
        let state = self.state();
        state.heartbeat.iter().for_each(Heartbeat::postpone);
        match &state.spinner {
            Some(spinner) => spinner.suspend(write),
            None => write(),
        }
    }

    /// Shows what is going on.
    fn spin(&self, activity: String) {
        let State { spinner, heartbeat, .. } = &mut *self.state();
        let spinner = spinner.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let spinner = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
            if spinner.is_hidden() {
                *heartbeat = Heartbeat::start(spinner.clone());
            } else {
                spinner.enable_steady_tick(Duration::from_millis(120));
            }
            spinner
        });
        spinner.set_message(printable(&activity));
    }

    /// Turns the spinner into a bar, with the time left.
    fn show_time(&self, time: f64, end: f64) {
        const PARTS: f64 = 1e6;
        self.spin(format!("t = {time:.4e}"));
        let Some(bar) = &self.state().spinner else { return };
        bar.set_position((PARTS * time / end) as u64);
        if bar.length().is_none() {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}  {eta} left");
            bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            bar.set_length(PARTS as u64);
            bar.reset_eta();
        }
    }

    fn rest(&self) {
        let mut state = self.state();
        state.heartbeat = None;
        if let Some(spinner) = state.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

impl Monitor for Console {
    fn report(&self, event: Event) {
        if !matches!(
            event,
            Event::NewtonStep(_)
                | Event::Iteration(_)
                | Event::Note(_)
                | Event::Busy(_)
                | Event::TimeStep { .. }
                | Event::Frame { .. }
        ) {
            self.rest();
        }
        match event {
            Event::Note(text) => self.say(text),
            Event::Busy(activity) => self.spin(activity.to_owned()),
            Event::Problem(error) => self.say(&format!("error: {error}")),
            Event::Meshing(script) => self.spin(format!("Gmsh is meshing {}", messages::shown(script))),
            Event::Solving { name, model, origin } => {
                let is_new =
                    self.state().lineage.replace(name.lineage.clone()).as_ref() != Some(&name.lineage);
                self.say(&messages::opening(name, model, origin, is_new || name.round == 0));
                self.state().newton_steps = 0;
                self.spin("starting".to_owned());
            }
            Event::NewtonStep(change) => {
                self.state().newton_steps += 1;
                let step = self.state().newton_steps;
                self.spin(format!("Newton step {step}, change {change:.1e}"));
            }
            Event::Iteration(record) => self.say(&messages::iteration(record)),
            Event::TimeStep { time, end } => self.show_time(time, end),
            Event::Frame { frame, time, steps, record } => {
                self.say(&messages::frame(frame, time, steps, record))
            }
            Event::Finished(round) => {
                if !self.is_sweep {
                    self.say(&messages::finished(round));
                }
                self.print_round(round);
            }
            Event::Concluded(conclusion) => self.say(&messages::closing(conclusion)),
            Event::Point { label, result, done, total } => {
                self.say(&format!("[{done}/{total}] {label}: {}", messages::point(result)));
            }
        }
    }

    fn interrupted(&self) -> bool {
        signals::received().is_some()
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.rest();
    }
}

/// Keeps the names in a mesh from sending escape sequences to the terminal.
fn printable(text: &str) -> String {
    text.replace(|symbol: char| symbol.is_control() && !matches!(symbol, '\n' | '\t'), "\u{fffd}")
}
