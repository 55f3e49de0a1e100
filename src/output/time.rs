//! `time.csv`, which gains a row with each step, and the summary's `time` block.

use super::files;
use super::names::TIME_TABLE;
use super::tables::as_text;
use crate::measure::Forces;
use crate::physics::Law;
use crate::problem::Problem;
use crate::simulation::unsteady::Tick;
use crate::simulation::unsteady::cycle::{self, Sample};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The fewest columns: the time, the step, the coefficients and the viscosity. The probes follow, and then the totals.
const COLUMNS: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Time {
    /// The time that was reached.
    pub end: f64,
    pub steps: usize,
    /// With the one at t = 0.
    pub frames: usize,
    /// These are over the last whole periods, if the flow is periodic.
    pub periods: Option<usize>,
    pub period: Option<f64>,
    pub strouhal: Option<f64>,
    pub mean: Option<Forces>,
    pub amplitude: Option<Forces>,
    /// The unit of time, if the flow is known in SI.
    pub seconds_per_unit: Option<f64>,
}

impl Time {
    /// Adds what the table in a directory shows of a period.
    pub fn with_cycle(self, directory: &Path, problem: &Problem) -> Self {
        let mut samples: Vec<Sample> = Vec::new();
        let count = Forces::names(problem.law.dimension()).len();
        read(directory, |row| samples.extend(row.get(2..2 + count).map(|forces| (row[0], forces.to_vec()))));
        let Some(found) = cycle::find(&samples) else { return self };
        let has_stream = problem.law.gas_flow().is_some_and(|euler| euler.freestream.is_moving());
        Time {
            periods: Some(found.periods),
            period: Some(found.period),
            strouhal: has_stream.then_some(problem.reference.length / found.period),
            mean: Some(found.mean),
            amplitude: Some(found.amplitude),
            ..self
        }
    }

    /// What a sweep's table takes of a period.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let columns = [
            ("time.strouhal", self.strouhal),
            ("time.mean.cl", self.mean.map(|mean| mean.cl)),
            ("time.mean.cd", self.mean.map(|mean| mean.cd)),
            ("time.amplitude.cl", self.amplitude.map(|amplitude| amplitude.cl)),
            ("time.amplitude.cd", self.amplitude.map(|amplitude| amplitude.cd)),
        ];
        columns.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }

    /// What it says of a period, in words.
    pub fn describe_cycle(&self) -> Option<String> {
        let (periods, period, mean, amplitude) = (self.periods?, self.period?, self.mean?, self.amplitude?);
        let strouhal =
            self.strouhal.map(|number| format!(", a Strouhal number of {number:.4}")).unwrap_or_default();
        Some(format!(
            "The last {periods} periods have a length of {period:.4}{strouhal}; cl is {:.4} with an amplitude of {:.4}, \
             and cd is {:.4} with {:.4}.",
            mean.cl, amplitude.cl, mean.cd, amplitude.cd
        ))
    }
}

pub struct TimeTable {
    path: PathBuf,
    writer: csv::Writer<File>,
    law: Arc<dyn Law>,
}

impl TimeTable {
    /// Cuts the table back to so many bytes. With none it starts anew.
    pub fn open(directory: &Path, problem: &Problem, law: Arc<dyn Law>, bytes: u64) -> Result<Self> {
        let path = directory.join(TIME_TABLE);
        // A link must not let the rows reach another file.
        let kept = (bytes > 0).then(|| files::read(&path, u64::MAX >> 1)).transpose()?.unwrap_or_default();
        files::write(
            &path,
            kept.get(..bytes as usize).ok_or_else(|| files::damaged(&path, "it has lost rows"))?,
        )?;
        let file = File::options().append(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(&path);
        let writer = csv::Writer::from_writer(file.map_err(|error| Error::io("write", &path, &error))?);
        let mut table = TimeTable { path, writer, law };
        if bytes == 0 {
            table.write(table.header(problem))?;
        }
        Ok(table)
    }

    fn header(&self, problem: &Problem) -> Vec<String> {
        let fields = self.law.kind().fields.iter().flat_map(|&(name, components)| match components {
            1 => vec![name.to_owned()],
            _ => {
                ["x", "y", "z"][..self.law.dimension()].iter().map(|axis| format!("{name}_{axis}")).collect()
            }
        });
        let probes = problem
            .probes
            .iter()
            .flat_map(|probe| fields.clone().map(|field| as_text(&format!("{}.{field}", probe.name))));
        let totals = self.law.conserved_names().map(|name| format!("total_{name}"));
        let forces = Forces::names(self.law.dimension()).iter().copied();
        ["time", "step"]
            .into_iter()
            .chain(forces)
            .chain(["max_viscosity"])
            .map(String::from)
            .chain(probes)
            .chain(totals)
            .collect()
    }

    pub fn append(&mut self, tick: &Tick) -> Result<()> {
        let probes =
            tick.probes.iter().flat_map(|state| self.law.fields(state).flat_map(|(_, values)| values));
        let totals = tick.totals.into_iter().take(self.law.components());
        let values = [tick.time, tick.step]
            .into_iter()
            .chain(tick.forces.values())
            .chain([tick.max_viscosity])
            .chain(probes)
            .chain(totals);
        self.write(values.map(|value| format!("{value:?}")).collect())
    }

    /// Each row reaches the file whole, for those who read it during the run.
    fn write(&mut self, row: Vec<String>) -> Result<()> {
        let written =
            self.writer.write_record(row).map_err(std::io::Error::from).and_then(|()| self.writer.flush());
        written.map_err(|error| Error::io("write", &self.path, &error))
    }

    pub fn bytes(&mut self) -> Result<u64> {
        self.writer.get_ref().seek(SeekFrom::End(0)).map_err(|error| Error::io("write", &self.path, &error))
    }
}

/// Visits each whole row of a directory's table, and gives its header.
pub fn read(directory: &Path, mut visit: impl FnMut(&[f64])) -> Vec<String> {
    let file = File::options()
        .read(true)
        .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK)
        .open(directory.join(TIME_TABLE));
    let Ok(mut table) = file.map(csv::Reader::from_reader) else { return Vec::new() };
    let header = table.headers().map(|names| names.iter().map(String::from).collect()).unwrap_or_default();
    table
        .deserialize::<Vec<f64>>()
        .map_while(|row| row.ok())
        .filter(|row| row.len() >= COLUMNS)
        .for_each(|row| visit(&row));
    header
}
