//! The stable way to solve a case from Rust.

use crate::measure::Forces;
use crate::output::summary::Summary;
use crate::run::{self, Event, Gmsh, Input, Monitor, Session};
use crate::{Error, Result};
use std::path::{Path, PathBuf};

/// A solve to be run: what `hugoniot solve` does, without its messages.
#[derive(Clone, Debug)]
#[must_use]
pub struct Run {
    input: Input,
    results: Option<PathBuf>,
    threads: Option<usize>,
    gmsh: Option<PathBuf>,
}

impl Run {
    /// `input` is a case file, or a mesh or `.geo` script that [`Run::set`] gives a Mach number.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Run {
            input: Input { path: input.into(), overrides: Vec::new() },
            results: None,
            threads: None,
            gmsh: None,
        }
    }

    /// Overrides a key of the case, such as `align.tolerance`, with a value in YAML.
    pub fn set(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.input.overrides.push((key.to_owned(), value.to_string()));
        self
    }

    /// Where the results go; by default, `results/` beside the input.
    pub fn results(mut self, directory: impl Into<PathBuf>) -> Self {
        self.results = Some(directory.into());
        self
    }

    /// The number of threads, which does not affect the results. By default, or if 0, one per core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads).filter(|&threads| threads > 0);
        self
    }

    /// The Gmsh program; by default `HUGONIOT_GMSH`, then `gmsh` beside this program, then on the path.
    pub fn gmsh(mut self, program: impl Into<PathBuf>) -> Self {
        self.gmsh = Some(program.into());
        self
    }

    /// Solves, aligns and solves again, writes the results, and gives the best round.
    ///
    /// # Errors
    /// Bad input, a failed write, or no acceptable solution. Also a flow with no steady answer, and a
    /// missed tolerance unless the case's own `align.rounds` ended the loop: [`Error::solved`] has that result.
    pub fn solve(&self) -> Result<Solved> {
        let gmsh = Gmsh::new(self.gmsh.clone(), Gmsh::DEFAULT_TIMEOUT_SECONDS);
        let session = Session { gmsh: &gmsh, monitor: &Silent };
        let (input, results) =
            (self.input.open(session)?, self.results.clone().unwrap_or_else(|| self.input.default_results()));
        let threads = self.threads.unwrap_or_else(run::available_threads);
        let conclusion = run::on_threads(threads, || run::solve(session, &input, &results, None))?;
        if let Some(error) = conclusion.error() {
            return Err(error);
        }
        let (reason, shortfall) = (conclusion.reason(), conclusion.shortfall());
        let solved =
            Solved { directory: conclusion.round.directory, summary: conclusion.round.summary, reason };
        match shortfall {
            Some(error) => Err(Error { solved: Some(Box::new(solved)), ..error }),
            None => Ok(solved),
        }
    }
}

struct Silent;

impl Monitor for Silent {
    fn report(&self, _: Event) {}

    fn interrupted(&self) -> bool {
        false
    }
}

/// The coefficients of the forces and the moments, or their absolute errors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficients {
    /// Lift, in wind axes.
    pub cl: f64,
    /// Drag, in wind axes.
    pub cd: f64,
    /// The pitching moment, positive nose-up.
    pub cm: f64,
    /// The side force, positive to the right. It is 0 in the plane, as the next two are.
    pub cy: f64,
    /// The rolling moment, positive with the right wing down.
    pub c_roll: f64,
    /// The yawing moment, positive with the nose to the right.
    pub c_yaw: f64,
}

impl Coefficients {
    fn new(forces: Option<Forces>, unknown: f64) -> Self {
        let Forces { cl, cd, cm, cy, c_roll, c_yaw } = forces.unwrap_or(Forces::new([unknown; 6]));
        let [cy, c_roll, c_yaw] = [cy, c_roll, c_yaw].map(Option::unwrap_or_default);
        Coefficients { cl, cd, cm, cy, c_roll, c_yaw }
    }
}

/// The converged round that a [`Run`] settled on.
#[derive(Clone, Debug, PartialEq)]
pub struct Solved {
    directory: PathBuf,
    summary: Summary,
    reason: String,
}

impl Solved {
    /// The absolute path of the round's results, where `summary.json` has every other value.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// 0 for the mesh given, and N for the Nth aligned mesh.
    pub fn round(&self) -> usize {
        self.summary.round
    }

    /// The forces on the walls; zero where there are none.
    pub fn forces(&self) -> Coefficients {
        Coefficients::new(self.summary.forces, f64::NAN)
    }

    /// The same with the mirror images, where planes of symmetry cut the body.
    pub fn whole_body(&self) -> Coefficients {
        Coefficients::new(self.summary.leading_forces().0, f64::NAN)
    }

    /// The estimated errors of the forces; infinite if they could not be estimated.
    pub fn error_estimate(&self) -> Coefficients {
        Coefficients::new(self.summary.error_estimate.map(|error| error.forces), f64::INFINITY)
    }

    /// Whether the estimate of every goal is within its tolerance, and a second mesh or degree agrees.
    pub fn tolerance_met(&self) -> bool {
        self.summary.tolerance_met
    }

    /// The pressure at a probe of the case. `None` for any other name, and for Burgers' equation.
    pub fn pressure(&self, probe: &str) -> Option<f64> {
        self.summary.probes.get(probe)?.get("pressure")?.as_f64()
    }

    /// What may make the result differ from the real flow, in words for people.
    pub fn warnings(&self) -> &[String] {
        &self.summary.warnings
    }

    /// Why no further round was made, in words for people.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}
