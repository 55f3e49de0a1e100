//! Runs a program within limits on its time and its output.

use super::Monitor;
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// A program that prints more bytes than this is taken to be looping.
const LOG_LIMIT: u64 = 4 << 20;
/// How often the wait looks for an interruption. The program's exit ends the wait at once.
const PATROL: Duration = Duration::from_millis(100);

pub enum Exit {
    Ended { status: Option<ExitStatus>, log: String },
    TimedOut,
    Flooded,
    Interrupted,
}

/// Fails only if the program cannot be started.
pub fn run(mut command: Command, timeout: Duration, monitor: &dyn Monitor) -> io::Result<Exit> {
    crate::ranks::launch::hide_from(&mut command);
    let (pipe, sink) = io::pipe()?;
    // A group of its own lets one signal end a wrapper script and what it started.
    let mut child =
        command.stdin(Stdio::null()).stdout(sink.try_clone()?).stderr(sink).process_group(0).spawn()?;
    // The command holds the pipe open.
    drop(command);
    let (group, started) = (child.id() as libc::pid_t, Instant::now());
    // SAFETY: killpg takes no pointers, and the group is the one made above.
    let kill = move || _ = unsafe { libc::killpg(group, libc::SIGKILL) };
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let flooded =
            pipe.take(LOG_LIMIT).read_to_end(&mut bytes).is_ok_and(|count| count as u64 == LOG_LIMIT);
        if flooded {
            kill();
        }
        let (status, log) = (child.wait().ok(), String::from_utf8_lossy(&bytes).into_owned());
        let _ = sender.send(if flooded { Exit::Flooded } else { Exit::Ended { status, log } });
    });
    loop {
        let exit = match receiver.recv_timeout(PATROL) {
            // A scheduler signals the whole job, so the program may have died of the same interruption.
            Ok(_) if monitor.interrupted() => return Ok(Exit::Interrupted),
            Ok(exit) => return Ok(exit),
            Err(_) if monitor.interrupted() => Exit::Interrupted,
            Err(RecvTimeoutError::Timeout) if started.elapsed() < timeout => continue,
            Err(_) => Exit::TimedOut,
        };
        kill();
        return Ok(exit);
    }
}
