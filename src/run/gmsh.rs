//! The Gmsh process.

use super::{Event, Monitor};
use crate::Error;
use crate::output::files;
use std::io::{self, BufRead, BufReader, ErrorKind, PipeReader, Read};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// A script that prints more bytes than this is taken to be looping.
const LOG_LIMIT: u64 = 4 << 20;
/// How often a wait for Gmsh looks for an interruption. Gmsh's exit ends the wait at once.
const PATROL: Duration = Duration::from_millis(100);

#[derive(Clone, Debug)]
pub struct Gmsh {
    pub program: PathBuf,
    pub timeout: Duration,
}

#[derive(Debug)]
pub enum GmshError {
    /// The program could not be started.
    Missing(Error),
    Failed(Error),
    Interrupted,
}

impl From<Error> for GmshError {
    fn from(error: Error) -> Self {
        GmshError::Failed(error)
    }
}

impl GmshError {
    pub fn into_error(self) -> Error {
        match self {
            GmshError::Missing(error) | GmshError::Failed(error) => error,
            GmshError::Interrupted => {
                Error::new("interrupted while Gmsh was running", "run the command again")
            }
        }
    }
}

impl Gmsh {
    pub const DEFAULT_TIMEOUT_SECONDS: u64 = 300;

    /// The program given, else `HUGONIOT_GMSH`, else `gmsh` on the path.
    pub fn new(program: Option<PathBuf>, timeout_seconds: u64) -> Self {
        let from_environment = || std::env::var_os("HUGONIOT_GMSH").filter(|path| !path.is_empty());
        let program = program.or_else(|| from_environment().map(PathBuf::from));
        Gmsh {
            program: program.unwrap_or_else(|| "gmsh".into()),
            timeout: Duration::from_secs(timeout_seconds),
        }
    }

    /// Meshes a script that the user vouches for, and gives the bytes of the mesh.
    pub fn mesh_file(&self, script: &Path, monitor: &dyn Monitor) -> Result<Vec<u8>, GmshError> {
        let absolute = std::path::absolute(script).map_err(|error| Error::io("read", script, &error))?;
        self.mesh(&absolute, script, scratch()?.path(), monitor)
    }

    /// Meshes `text`, which is saved as `shown`. Gmsh reads a private copy, so nobody can change the
    /// script on the way or put an options file beside it.
    pub fn mesh_text(&self, text: &str, shown: &Path, monitor: &dyn Monitor) -> Result<Vec<u8>, GmshError> {
        let scratch = scratch()?;
        let copy = scratch.path().join("aligned.geo");
        files::write(&copy, text)?;
        self.mesh(&copy, shown, scratch.path(), monitor)
    }

    fn mesh(
        &self,
        script: &Path,
        shown: &Path,
        scratch: &Path,
        monitor: &dyn Monitor,
    ) -> Result<Vec<u8>, GmshError> {
        monitor.report(Event::Meshing(shown));
        let output = scratch.join("mesh.msh");
        let (child, log) =
            self.spawn(script, &output).map_err(|error| GmshError::Missing(self.missing(&error)))?;
        let failed = |cause: String, fix: &str| GmshError::Failed(Error::new(cause, fix).in_file(shown));
        let inspect = "open the script in Gmsh to see what is wrong";
        match self.wait(child, log, monitor) {
            Exit::Interrupted => Err(GmshError::Interrupted),
            Exit::TimedOut => Err(failed(
                format!("Gmsh did not finish within {} s", self.timeout.as_secs()),
                "ask for fewer cells, or raise --gmsh-timeout",
            )),
            Exit::Flooded => Err(failed("Gmsh printed without end, and was stopped".into(), inspect)),
            // Gmsh can exit with 0 after an error, so its log counts too.
            Exit::Ended { error: Some(line), .. } => Err(failed(format!("Gmsh failed: {line}"), inspect)),
            Exit::Ended { status: Some(status), last, .. } if !status.success() => {
                Err(failed(format!("Gmsh failed ({status}) {last}").trim_end().to_owned(), inspect))
            }
            Exit::Ended { .. } if !output.exists() => Err(failed("Gmsh wrote no mesh".into(), inspect)),
            Exit::Ended { .. } => Ok(files::read(&output, crate::mesh::MAX_FILE_BYTES)?),
        }
    }

    fn spawn(&self, script: &Path, output: &Path) -> io::Result<(Child, PipeReader)> {
        let (log, sink) = io::pipe()?;
        let mut command = Command::new(&self.program);
        command.arg(script).args(["-2", "-v", "2", "-format", "msh41", "-bin", "-o"]).arg(output);
        // A group of its own lets one signal end a wrapper script and what it started.
        command.stdin(Stdio::null()).stdout(sink.try_clone()?).stderr(sink).process_group(0);
        Ok((command.spawn()?, log))
    }

    fn wait(&self, mut child: Child, log: PipeReader, monitor: &dyn Monitor) -> Exit {
        let (group, started) = (child.id() as libc::pid_t, Instant::now());
        // SAFETY: killpg takes no pointers, and the group is the one that `spawn` made.
        let kill = move || _ = unsafe { libc::killpg(group, libc::SIGKILL) };
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut log = BufReader::new(log.take(LOG_LIMIT));
            let (error, last) = first_error_and_last_line(&mut log);
            let flooded = log.get_ref().limit() == 0;
            if flooded {
                kill();
            }
            let status = child.wait().ok();
            let _ = sender.send(if flooded { Exit::Flooded } else { Exit::Ended { status, error, last } });
        });
        loop {
            let exit = match receiver.recv_timeout(PATROL) {
                // A scheduler signals the whole job, so Gmsh may have died of the same interruption.
                Ok(_) if monitor.interrupted() => return Exit::Interrupted,
                Ok(exit) => return exit,
                Err(_) if monitor.interrupted() => Exit::Interrupted,
                Err(RecvTimeoutError::Timeout) if started.elapsed() < self.timeout => continue,
                Err(_) => Exit::TimedOut,
            };
            kill();
            return exit;
        }
    }

    fn missing(&self, error: &io::Error) -> Error {
        let program = self.program.display();
        let cause = match error.kind() {
            ErrorKind::NotFound => format!("Gmsh was not found as `{program}`"),
            _ => format!("Gmsh could not be started as `{program}`: {error}"),
        };
        let fix = "install it with `apt install gmsh` or `pip install gmsh`, or give its path with --gmsh or \
                   HUGONIOT_GMSH";
        Error::new(cause, fix)
    }
}

enum Exit {
    Ended { status: Option<ExitStatus>, error: Option<String>, last: String },
    TimedOut,
    Flooded,
    Interrupted,
}

fn first_error_and_last_line(log: impl BufRead) -> (Option<String>, String) {
    let (mut error, mut last) = (None, String::new());
    for line in log.split(b'\n').map_while(Result::ok) {
        last = String::from_utf8_lossy(&line).trim().chars().take(400).collect();
        if let (None, Some(text)) = (&error, last.strip_prefix("Error")) {
            error = Some(text.trim_start_matches([' ', ':']).to_owned());
        }
    }
    (error, last)
}

fn scratch() -> Result<tempfile::TempDir, Error> {
    tempfile::Builder::new().prefix("hugoniot-").tempdir().map_err(|error| {
        let cause = format!("cannot make a temporary directory for Gmsh: {error}");
        Error::new(cause, "set TMPDIR to a writable directory with free space")
    })
}
