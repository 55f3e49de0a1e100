//! The commands and their options. The comments on them are the help text.

use crate::run::{self, Gmsh, Input, Overrides};
use crate::sweep::Axis;
use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Parser)]
#[command(name = "hugoniot", version, about, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print only JSON Lines on standard output: one summary per finished mesh
    #[arg(long, global = true)]
    pub json: bool,
}

const AFTER_HELP: &str = "To start:  hugoniot init cylinder-m3 && hugoniot solve cylinder-m3.yaml
Exit codes: 0 done, 1 bad input or a failed write, 2 bad usage, 3 no acceptable solution,
            4 the tolerance is not met or the flow has no steady answer";

#[derive(Subcommand)]
pub enum Command {
    /// Solve, align the mesh to the shocks, and solve again until the tolerance is met
    Solve(SolveOptions),
    /// Vary parameters, as the case's `optimize` block says, to find the best design
    Optimize(InputOptions),
    /// Solve each mesh dropped into a directory, and write the next .geo beside it
    Watch(WatchOptions),
    /// Read a case and its mesh, and print the cells and the boundary mapping; draw a body in its domain
    Check(InputOptions),
    /// Write a built-in example's files, or list the examples
    Init {
        /// Such as cylinder-m3
        name: Option<String>,
        #[arg(value_name = "DIR", default_value = ".")]
        directory: PathBuf,
    },
    /// Show what is waiting, running, finished and failed
    Status {
        /// A watched or results directory
        #[arg(value_name = "DIR", default_value = ".")]
        directory: PathBuf,
        /// The results directory, if `watch` was given one
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Solve every combination of some case keys, and write sweep.csv
    Sweep(SweepOptions),
    /// List the results in previous/ and the iterations of finished rounds, and with --yes remove them
    Clean(CleanOptions),
    /// Write out the ParaView plugins, the Gmsh scripts or the case file's JSON Schema
    Export {
        what: Export,
        #[arg(value_name = "DIR")]
        directory: PathBuf,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Export {
    Paraview,
    Gmsh,
    Schema,
}

#[derive(Args)]
pub struct CleanOptions {
    /// A results directory, or the one that has results/ in it
    #[arg(value_name = "DIR", default_value = ".")]
    pub directory: PathBuf,
    /// Remove what is listed
    #[arg(long)]
    pub yes: bool,
    /// Only one of the two kinds
    #[arg(long, value_name = "KIND")]
    pub only: Option<Part>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Part {
    Previous,
    Iterations,
}

#[derive(Args)]
pub struct InputOptions {
    /// A case file, or with --mach a .msh, .su2, .cgns or .geo file, or a body's .step, .iges, .brep, .stl, .dat or .csv
    #[arg(value_name = "INPUT")]
    pub path: PathBuf,
    /// Use this .msh, .su2, .cgns or .geo file in place of the case's
    #[arg(long, value_name = "FILE")]
    pub mesh: Option<String>,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct SolveOptions {
    #[command(flatten)]
    pub input: InputOptions,
    /// Begin on the mesh and the flow of a finished round of a similar design
    #[arg(long, value_name = "ROUND_DIR")]
    pub start_from: Option<PathBuf>,
}

#[derive(Args)]
pub struct WatchOptions {
    #[arg(value_name = "DIR")]
    pub directory: PathBuf,
    /// Also run Gmsh on each new script, until the tolerance is met
    #[arg(long)]
    pub auto: bool,
    /// Handle what is there, then exit
    #[arg(long)]
    pub once: bool,
    /// Find changes by scanning alone, without file system events
    #[arg(long)]
    pub poll: bool,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Args)]
pub struct SweepOptions {
    #[command(flatten)]
    pub input: InputOptions,
    /// A case key and its values, as a list or as FIRST:LAST:STEP; repeatable
    #[arg(long, value_name = "KEY=A,B,C", required_unless_present = "trajectory")]
    pub vary: Vec<Axis>,
    /// A CSV table of flight conditions, such as altitudes and speeds: a point per row
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
    /// The most points to solve at once [default: one per thread, or Slurm's choice]
    #[arg(long, value_name = "N", value_parser = count())]
    pub jobs: Option<usize>,
    /// Submit the points as one Slurm job array, and wait for it
    #[arg(long)]
    pub slurm: bool,
    /// Return once the array is submitted; its tasks keep the table up to date
    #[arg(long, requires = "slurm")]
    pub no_wait: bool,
    /// The most array tasks to have in the queue, for a limit such as MaxSubmitJobs
    #[arg(long, value_name = "N", requires = "slurm", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub max_tasks: Option<usize>,
    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm")]
    pub sbatch: Vec<OsString>,
    /// The points of one task of a job array
    #[arg(long, hide = true, value_delimiter = ',', conflicts_with = "slurm")]
    pub points: Vec<usize>,
}

#[derive(Args)]
pub struct CommonOptions {
    /// Override a case key: dotted path, YAML value; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// The freestream's Mach number
    #[arg(long, allow_negative_numbers = true)]
    mach: Option<String>,
    /// The angle of attack
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    aoa: Option<String>,
    /// The angle of sideslip, in 3D
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    sideslip: Option<String>,
    /// The polynomial degree, 1 to 6
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<String>,
    /// The most aligned rounds; 0 solves only the mesh given
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    rounds: Option<String>,
    /// The results directory [default: results/ beside INPUT, or inside DIR]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = count())]
    pub threads: Option<usize>,
    /// The Gmsh program [default: $HUGONIOT_GMSH, then gmsh beside this program, then on the path]
    #[arg(long, value_name = "PATH")]
    gmsh: Option<PathBuf>,
    /// Stop a run of Gmsh that takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = Gmsh::DEFAULT_TIMEOUT_SECONDS)]
    gmsh_timeout: u64,
}

fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=4096)
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(key, _)| !key.trim().is_empty());
    let (key, value) = parts.ok_or("expected KEY=VALUE, such as align.tolerance=1e-5")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

impl CommonOptions {
    /// The short forms come last, so they win.
    pub fn overrides(&self) -> Overrides {
        let short = [
            ("mach", &self.mach),
            ("aoa", &self.aoa),
            ("sideslip", &self.sideslip),
            ("order", &self.order),
            ("align.rounds", &self.rounds),
        ];
        let given = short.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.clone()?)));
        self.set.iter().cloned().chain(given).collect()
    }

    pub fn gmsh(&self) -> Gmsh {
        Gmsh::new(self.gmsh.clone(), self.gmsh_timeout)
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(run::available_threads)
    }
}

impl InputOptions {
    pub fn input(&self) -> Input {
        let mut overrides = self.common.overrides();
        // A JSON string is YAML too, and keeps a name such as `#1.msh` from being read as anything else.
        overrides.extend(
            self.mesh.as_deref().map(|mesh| ("mesh".to_owned(), serde_json::Value::from(mesh).to_string())),
        );
        Input { path: self.path.clone(), overrides }
    }

    pub fn results(&self) -> PathBuf {
        self.common.out.clone().unwrap_or_else(|| self.input().default_results())
    }
}

impl SweepOptions {
    /// The command line of the same sweep, for a task that starts in the same directory.
    pub fn repeated(&self, program: PathBuf) -> Vec<OsString> {
        let option = |name: &str, value: &dyn AsRef<std::ffi::OsStr>| {
            let mut word = OsString::from(format!("--{name}="));
            word.push(value);
            word
        };
        let (input, gmsh) = (self.input.input(), self.input.common.gmsh());
        let mut words = vec![program.into(), "sweep".into(), Path::new(".").join(input.path).into()];
        words.extend(input.overrides.iter().map(|(key, value)| option("set", &format!("{key}={value}"))));
        words.extend(self.vary.iter().map(|axis| option("vary", &axis.text)));
        words.extend(self.trajectory.iter().map(|path| option("trajectory", path)));
        words.extend([option("out", &self.input.results()), option("gmsh", &gmsh.program)]);
        words.push(option("gmsh-timeout", &gmsh.timeout.as_secs().to_string()));
        words
    }
}
