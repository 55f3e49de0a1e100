//! What Gmsh is asked to do, and what is made of its answers.

use super::foreign::Format;
use super::memory::or_limit;
use super::process::{self, Exit};
use super::{Event, Monitor};
use crate::Error;
use crate::mesh;
use crate::output::files;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Any Gmsh that works at all meshes this.
const TRIAL: &str = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};\n";
/// Merged after a user's script, these mesh its boundary more finely, in the plane and in space.
const BOUNDARY: [&str; 2] = ["Mesh 1; RefineMesh; RefineMesh;", "Mesh 2; RefineMesh;"];
const STRAIGHT: &str = "Mesh.ElementOrder = 1;\n";
const PLAIN: &str = "Mesh.SecondOrderLinear = 0; Mesh.SecondOrderIncomplete = 0; \
                     Mesh.HighOrderOptimize = 0; Mesh.SaveAll = 1; Mesh.NbPartitions = 0;";
const INSPECT: &str = "open it in Gmsh to see what is wrong";

#[derive(Clone, Debug)]
pub struct Gmsh {
    pub program: PathBuf,
    pub timeout: Duration,
}

#[derive(Debug)]
pub enum GmshError {
    /// The program is not there, or cannot run at all.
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

    /// The program given, else `HUGONIOT_GMSH`, else a `gmsh` beside this program, else one on the path.
    pub fn new(program: Option<PathBuf>, timeout_seconds: u64) -> Self {
        let from_environment = || std::env::var_os("HUGONIOT_GMSH").filter(|path| !path.is_empty());
        let beside =
            || Some(std::env::current_exe().ok()?.with_file_name("gmsh")).filter(|path| path.is_file());
        let program = program.or_else(|| from_environment().map(PathBuf::from)).or_else(beside);
        Gmsh {
            program: program.unwrap_or_else(|| "gmsh".into()),
            timeout: Duration::from_secs(timeout_seconds),
        }
    }

    /// Meshes a script that the user vouches for, and gives the bytes of the mesh.
    pub fn mesh_file(&self, script: &Path, monitor: &dyn Monitor) -> Result<Vec<u8>, GmshError> {
        Ok(Job::new(self, script, monitor)?.curved()?.0)
    }

    /// The same, and a much finer mesh of its boundary if Gmsh can make one.
    /// With a `text`, that takes the script's place.
    pub fn mesh_with_boundary(
        &self,
        script: &Path,
        text: Option<&str>,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<u8>, Option<Vec<u8>>), GmshError> {
        let job = Job { text, ..Job::new(self, script, monitor)? };
        let (mesh, is_solid) = job.curved()?;
        match job.boundary(is_solid) {
            Err(GmshError::Interrupted) => Err(GmshError::Interrupted),
            boundary => Ok((mesh, boundary.ok())),
        }
    }

    /// That of the boundary alone.
    pub fn boundary(
        &self,
        script: &Path,
        text: Option<&str>,
        dimension: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<u8>, GmshError> {
        Job { text, ..Job::new(self, script, monitor)? }.boundary(dimension == 3)
    }

    /// The mesh that a script of ours makes by itself. It may read a file `beside` it, given by its name and its bytes.
    pub fn survey(
        &self,
        text: &str,
        beside: Option<(&str, &[u8])>,
        shown: &Path,
        monitor: &dyn Monitor,
    ) -> Result<Vec<u8>, GmshError> {
        let job = Job::new(self, shown, monitor)?;
        beside.map(|(name, bytes)| job.private_copy(name, bytes)).transpose()?;
        job.mesh(&job.private_copy("body.geo", text.as_bytes())?, &["-save"])
    }

    /// Meshes `text`, which is saved as `shown`.
    pub fn mesh_text(&self, text: &str, shown: &Path, monitor: &dyn Monitor) -> Result<Vec<u8>, GmshError> {
        let job = Job::new(self, shown, monitor)?;
        job.mesh(&job.private_copy("aligned.geo", text.as_bytes())?, &["-3"])
    }

    /// Converts the `bytes` of the file `shown` to MSH. Gmsh picks a reader by the extension, and runs a file
    /// for which it has none as a script. So it gets only an extension that it is known to have a reader for.
    pub(super) fn convert(
        &self,
        bytes: &[u8],
        format: Format,
        shown: &Path,
        monitor: &dyn Monitor,
    ) -> Result<Vec<u8>, GmshError> {
        let job = Job::new(self, shown, monitor)?;
        if let Some(library) = format.library
            && !job.is_built_with(library)?
        {
            return Err(job.failed(
                format!("`{}` was built without {}, so it cannot convert this file", self.program.display(), format.name),
                "install a Gmsh that has it with `pip install gmsh`, and give its path with --gmsh or HUGONIOT_GMSH",
            ));
        }
        // Other meshers need no group for the cells, without which Gmsh would drop them.
        job.mesh(&job.private_copy(&format!("input.{}", format.extension), bytes)?, &["-save", "-save_all"])
    }
}

/// The runs of Gmsh for one file.
struct Job<'a> {
    gmsh: &'a Gmsh,
    shown: &'a Path,
    /// What is meshed in its place.
    text: Option<&'a str>,
    monitor: &'a dyn Monitor,
    scratch: tempfile::TempDir,
}

/// What a run of Gmsh printed, and its exit status if that is a failure.
struct Log {
    text: String,
    failure: Option<String>,
}

impl<'a> Job<'a> {
    fn new(gmsh: &'a Gmsh, shown: &'a Path, monitor: &'a dyn Monitor) -> Result<Self, GmshError> {
        monitor.report(Event::Meshing(shown));
        let scratch = tempfile::Builder::new().prefix("hugoniot-").tempdir().map_err(|error| {
            let cause = format!("cannot make a temporary directory for Gmsh: {error}");
            GmshError::Missing(Error::new(cause, "set TMPDIR to a writable directory with free space"))
        })?;
        Ok(Job { gmsh, shown, text: None, monitor, scratch })
    }

    fn script(&self) -> Result<PathBuf, GmshError> {
        match self.text {
            Some(text) => self.private_copy("script.geo", text.as_bytes()),
            None => {
                Ok(std::path::absolute(self.shown).map_err(|error| Error::io("read", self.shown, &error))?)
            }
        }
    }

    fn boundary(&self, is_solid: bool) -> Result<Vec<u8>, GmshError> {
        let finer = format!("{STRAIGHT}{PLAIN} {} SetOrder 4;\n", BOUNDARY[usize::from(is_solid)]);
        let finer = self.private_copy("boundary.geo", finer.as_bytes())?;
        self.mesh(&self.script()?, &[&finer.to_string_lossy(), "-save"])
    }

    /// The script's mesh, and whether it is solid. Its cells are curved, to the script's own order if it has one, unless they are then invalid.
    fn curved(&self) -> Result<(Vec<u8>, bool), GmshError> {
        let script = self.script()?;
        let curved = self.mesh(&script, &["-2", "-order", "4"])?;
        let is_solid = mesh::lacks_solids(&curved);
        let curved = if is_solid { self.curved_solid(&script)? } else { curved };
        let (dimension, straight) =
            (if is_solid { "-3" } else { "-2" }, self.private_copy("straight.geo", STRAIGHT.as_bytes())?);
        let mesh = match mesh::has_sampled_curve(&curved) {
            Some(false) => curved,
            Some(true) => self.mesh(&script, &[dimension])?,
            None => self.mesh(&script, &[&straight.to_string_lossy(), dimension])?,
        };
        Ok((mesh, is_solid))
    }

    /// Nobody can change this copy on the way, or put an options file beside it.
    fn private_copy(&self, name: &str, bytes: &[u8]) -> Result<PathBuf, GmshError> {
        let copy = self.scratch.path().join(name);
        files::write(&copy, bytes).map_err(GmshError::Missing)?;
        Ok(copy)
    }

    fn mesh(&self, input: &Path, action: &[&str]) -> Result<Vec<u8>, GmshError> {
        let (log, output) = self.save(input, action)?;
        // Gmsh can exit with 0 after an error, so its log counts too.
        if let Some(line) = log.first_error() {
            return Err(self.failed(format!("Gmsh failed: {line}"), INSPECT));
        }
        let cause = match (&log.failure, output) {
            (None, Some(output)) => return Ok(files::read(&output, mesh::MAX_FILE_BYTES)?),
            (None, None) => "Gmsh wrote no mesh".into(),
            (Some(status), _) => format!("Gmsh failed ({status}) {}", log.last_line()),
        };
        self.check_runs()?;
        Err(self.failed(cause.trim_end().into(), &or_limit(INSPECT)))
    }

    /// Of order 3, or of order 2 if this Gmsh has no such cells, as newer ones have no prisms.
    fn curved_solid(&self, input: &Path) -> Result<Vec<u8>, GmshError> {
        match self.mesh(input, &["-3", "-order", "3"]) {
            Err(GmshError::Failed(error)) if error.cause.contains("not implemented") => {
                self.mesh(input, &["-3", "-order", "2"])
            }
            result => result,
        }
    }

    /// The log, and the mesh's file if there is one.
    fn save(&self, input: &Path, action: &[&str]) -> Result<(Log, Option<PathBuf>), GmshError> {
        let output = self.scratch.path().join("mesh.msh");
        files::remove(&output)?;
        let options = action.iter().chain(&["-v", "2", "-format", "msh41", "-bin", "-o"]).map(OsStr::new);
        let log = self.run([input.as_os_str()].into_iter().chain(options).chain([output.as_os_str()]))?;
        Ok((log, output.exists().then_some(output)))
    }

    /// Tells a Gmsh that fails on everything from one that fails on this input.
    fn check_runs(&self) -> Result<(), GmshError> {
        let (log, output) = self.save(&self.private_copy("trial.geo", TRIAL.as_bytes())?, &["-1"])?;
        if log.failure.is_none() && output.is_some() {
            return Ok(());
        }
        let said = [Some(log.last_line()), log.failure].into_iter().flatten().find(|text| !text.is_empty());
        Err(GmshError::Missing(Error::new(
            format!(
                "Gmsh starts as `{}`, but cannot run: {}",
                self.gmsh.program.display(),
                said.as_deref().unwrap_or("it writes no mesh")
            ),
            or_limit(
                "install any library that it names, or give the path of a Gmsh that works with --gmsh or HUGONIOT_GMSH",
            ),
        )))
    }

    fn is_built_with(&self, library: &str) -> Result<bool, GmshError> {
        let log = self.run([OsStr::new("-info")])?;
        match log.text.lines().find_map(|line| line.strip_prefix("Build options")) {
            Some(options) => Ok(options.split([' ', '[']).any(|option| option == library)),
            None => self.check_runs().map(|()| false),
        }
    }

    fn run<'b>(&self, arguments: impl IntoIterator<Item = &'b OsStr>) -> Result<Log, GmshError> {
        let Gmsh { program, timeout } = self.gmsh;
        let mut command = Command::new(program);
        // With a home of its own, Gmsh reads neither ~/.gmshrc nor ~/.gmsh-options.
        command.args(arguments).env("GMSH_HOME", self.scratch.path());
        command.envs(own_python_first(program).map(|path| ("PATH", path)));
        match process::run(command, *timeout, self.monitor) {
            Ok(Exit::Ended { status, log }) => {
                let failure = status.filter(|status| !status.success()).map(|status| status.to_string());
                Ok(Log { text: log, failure })
            }
            Ok(Exit::Interrupted) => Err(GmshError::Interrupted),
            Ok(Exit::TimedOut) => Err(self.failed(
                format!("Gmsh did not finish within {} s", timeout.as_secs()),
                "ask for fewer cells, or raise --gmsh-timeout",
            )),
            Ok(Exit::Flooded) => {
                Err(self.failed("Gmsh printed without end, and was stopped".into(), INSPECT))
            }
            Err(error) => Err(GmshError::Missing(Error::new(
                match error.kind() {
                    ErrorKind::NotFound => format!("Gmsh was not found as `{}`", program.display()),
                    _ => format!("Gmsh could not be started as `{}`: {error}", program.display()),
                },
                "install it with `apt install gmsh` or `pip install gmsh`, or give its path with --gmsh or \
                 HUGONIOT_GMSH",
            ))),
        }
    }

    fn failed(&self, cause: String, fix: &str) -> GmshError {
        GmshError::Failed(Error::new(cause, fix).in_file(self.shown))
    }
}

impl Log {
    /// The padding tells Gmsh's own errors from those of a launcher.
    fn first_error(&self) -> Option<String> {
        self.text.lines().find_map(|line| line.trim_start().strip_prefix("Error   :")).map(shortened)
    }

    fn last_line(&self) -> String {
        shortened(self.text.trim_end().lines().next_back().unwrap_or_default())
    }
}

/// The PATH for a Gmsh in a Python environment. Its launcher takes the first Python there, and needs its own.
fn own_python_first(program: &Path) -> Option<OsString> {
    let folder =
        std::path::absolute(program.parent()?).ok().filter(|folder| folder.join("python").exists())?;
    let rest = std::env::var_os("PATH").unwrap_or_default();
    std::env::join_paths([folder].into_iter().chain(std::env::split_paths(&rest))).ok()
}

fn shortened(line: &str) -> String {
    line.trim().chars().take(400).collect()
}
