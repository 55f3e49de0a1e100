//! The CSV tables of one round: the history, the walls and the shocks.

use super::files;
use super::names::{HISTORY, SHOCKS, SURFACE};
use crate::Result;
use crate::adapt::Found;
use crate::element::Point;
use crate::measure::{Record, WallPoint};
use crate::mesh::Mesh;
use crate::physics::Law;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// A row of a table. The header is written even when there are no rows.
pub trait Row: Serialize + DeserializeOwned {
    const FILE: &str;
    const HEADER: &str;

    /// The columns that only some tables have, after those.
    fn more_columns(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

pub fn write<R: Row>(directory: &Path, rows: impl IntoIterator<Item = R>) -> Result<()> {
    write_with(directory, rows, &[])
}

/// The same with `more` columns, each with its name.
pub fn write_with<R: Row>(
    directory: &Path,
    rows: impl IntoIterator<Item = R>,
    more: &[(String, Vec<f64>)],
) -> Result<()> {
    files::write_with(&directory.join(R::FILE), |file| {
        let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(file);
        let mut rows = rows.into_iter().peekable();
        let own = rows.peek().map_or(Vec::new(), R::more_columns);
        table.write_record(
            R::HEADER.split(',').chain(own).chain(more.iter().map(|column| column.0.as_str())),
        )?;
        let last = |index: usize| more.iter().map(|column| column.1[index]).collect::<Vec<_>>();
        rows.enumerate().try_for_each(|(index, row)| table.serialize((row, last(index))))?;
        table.flush()
    })
}

pub fn read<R: Row>(directory: &Path) -> Result<Vec<R>> {
    let path = directory.join(R::FILE);
    let bytes = files::read(&path, files::TEXT_LIMIT)?;
    let rows = csv::Reader::from_reader(bytes.as_slice()).into_deserialize();
    rows.collect::<csv::Result<_>>().map_err(|error| files::damaged(&path, error))
}

/// Those of a file that hold numbers, each with its name.
pub fn columns(path: &Path) -> Option<Vec<(String, Vec<f64>)>> {
    let bytes = files::read(path, files::TEXT_LIMIT).ok()?;
    let mut table = csv::Reader::from_reader(&bytes[..]);
    let (header, rows) = (table.headers().ok()?.clone(), table.records().flatten().collect::<Vec<_>>());
    let column = |(place, name): (usize, &str)| {
        Some((name.to_owned(), rows.iter().map(|row| row.get(place)?.parse().ok()).collect::<Option<_>>()?))
    };
    Some(header.iter().enumerate().filter_map(column).collect())
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub fn as_text(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HistoryRow {
    pub iteration: usize,
    pub lambda1: f64,
    pub lambda2: f64,
    pub smoothness_ratio: f64,
    pub viscosity_norm: f64,
    pub enthalpy_error: Option<f64>,
    pub max_mach: Option<f64>,
    pub min_density: Option<f64>,
    pub min_pressure: Option<f64>,
    pub cl: f64,
    pub cd: f64,
    pub cm: f64,
    pub newton_steps: usize,
    pub residual: f64,
    pub seconds: f64,
    /// 1 or 0.
    pub accepted: u8,
    pub overshoot: Option<f64>,
    pub tightest: Option<String>,
    pub tightest_share: Option<f64>,
    pub tightest_x: Option<f64>,
    pub tightest_y: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tightest_z: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cy: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c_roll: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c_yaw: Option<f64>,
}

impl Row for HistoryRow {
    const FILE: &str = HISTORY;
    const HEADER: &str = "iteration,lambda1,lambda2,smoothness_ratio,viscosity_norm,enthalpy_error,max_mach,\
                          min_density,min_pressure,cl,cd,cm,newton_steps,residual,seconds,accepted,\
                          overshoot,tightest,tightest_share,tightest_x,tightest_y";

    fn more_columns(&self) -> Vec<&'static str> {
        self.cy.map_or(Vec::new(), |_| vec!["tightest_z", "cy", "c_roll", "c_yaw"])
    }
}

impl From<&Record> for HistoryRow {
    fn from(record: &Record) -> Self {
        let tightest = record.tightest.as_ref();
        HistoryRow {
            iteration: record.iteration,
            lambda1: record.lambda1,
            lambda2: record.lambda2,
            smoothness_ratio: record.smoothness_ratio,
            viscosity_norm: record.viscosity_norm,
            enthalpy_error: record.enthalpy_error,
            max_mach: record.max_mach,
            min_density: record.min_density,
            min_pressure: record.min_pressure,
            cl: record.forces.cl,
            cd: record.forces.cd,
            cm: record.forces.cm,
            newton_steps: record.newton_steps,
            residual: record.residual,
            seconds: record.seconds,
            accepted: record.rejected.is_none().into(),
            overshoot: Some(record.overshoot),
            tightest: tightest.map(|tightest| tightest.constraint.clone()),
            tightest_share: tightest.map(|tightest| tightest.share),
            tightest_x: tightest.map(|tightest| tightest.position[0]),
            tightest_y: tightest.map(|tightest| tightest.position[1]),
            tightest_z: record
                .forces
                .cy
                .map(|_| tightest.and_then(|tightest| tightest.position.get(2).copied()).unwrap_or(f64::NAN)),
            cy: record.forces.cy,
            c_roll: record.forces.c_roll,
            c_yaw: record.forces.c_yaw,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SurfaceRow {
    pub boundary: String,
    pub s: f64,
    pub x: f64,
    pub y: f64,
    pub nx: f64,
    pub ny: f64,
    pub cp: f64,
    pub pressure: f64,
    pub density: f64,
    pub mach: f64,
    /// Version 0.1 wrote none of these three.
    pub cf: Option<f64>,
    pub ch: Option<f64>,
    pub temperature: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_pressure: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_temperature: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_shear: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_heat_flux: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_plus: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_conducted_heat_flux: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub si_diffused_heat_flux: Option<f64>,
}

impl Row for SurfaceRow {
    const FILE: &str = SURFACE;
    const HEADER: &str = "boundary,s,x,y,nx,ny,cp,pressure,density,mach,cf,ch,temperature";

    fn more_columns(&self) -> Vec<&'static str> {
        let in_si = self.si_pressure.map(|_| ["si_pressure", "si_temperature", "si_shear", "si_heat_flux"]);
        let more = self.z.map(|_| ["z", "nz"]).into_iter().flatten().chain(in_si.into_iter().flatten());
        let parts = self.si_diffused_heat_flux.map(|_| ["si_conducted_heat_flux", "si_diffused_heat_flux"]);
        more.chain(self.y_plus.map(|_| "y_plus")).chain(parts.into_iter().flatten()).collect()
    }
}

impl SurfaceRow {
    pub fn new(mesh: &Mesh, law: &dyn Law, point: &WallPoint) -> Self {
        let freestream = law.gas_flow().map(|euler| euler.freestream);
        let &WallPoint { group, s, position, normal, cp, pressure, density, mach, .. } = point;
        let [cf, ch, temperature] = [point.cf, point.ch, point.temperature].map(Some);
        let boundary = as_text(&mesh.groups[group].name);
        let (x, y, nx, ny) = (position.x, position.y, normal.x, normal.y);
        let units = freestream.and_then(|freestream| freestream.units);
        let si_pressure = units.map(|units| pressure * units.pressure());
        let si_temperature = units.and(freestream).map(|freestream| point.temperature * freestream.kelvin);
        let si_shear = units.map(|units| 0.5 * point.cf * units.pressure());
        let si_heat_flux = units.map(|units| 0.5 * point.ch * units.heat_flux());
        let mixes = law.viscous_flow().is_some_and(|own| own.euler.reacting.is_some());
        let diffused = units.filter(|_| mixes).map(|units| 0.5 * point.ch_diffused * units.heat_flux());
        SurfaceRow {
            si_conducted_heat_flux: si_heat_flux.zip(diffused).map(|(whole, part)| whole - part),
            si_diffused_heat_flux: diffused,
            boundary,
            s,
            x,
            y,
            nx,
            ny,
            cp,
            pressure,
            density,
            mach,
            cf,
            ch,
            temperature,
            z: (mesh.dimension() == 3).then_some(position.z),
            nz: (mesh.dimension() == 3).then_some(normal.z),
            si_pressure,
            si_temperature,
            si_shear,
            si_heat_flux,
            y_plus: law.viscous_flow().map(|_| point.y_plus),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShockRow {
    /// Counts from 0.
    pub shock: usize,
    pub s: f64,
    pub x: f64,
    pub y: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
}

impl Row for ShockRow {
    const FILE: &str = SHOCKS;
    const HEADER: &str = "shock,s,x,y";

    fn more_columns(&self) -> Vec<&'static str> {
        self.z.map_or(Vec::new(), |_| vec!["z"])
    }
}

impl ShockRow {
    pub fn all(found: &Found) -> Vec<ShockRow> {
        let row = |shock: usize, s: f64, point: Point| ShockRow { shock, s, x: point.x, y: point.y, z: None };
        match found {
            Found::Curves(features) => {
                let shocks = features.iter().filter(|feature| feature.is_shock()).enumerate();
                shocks
                    .flat_map(|(shock, curve)| {
                        curve.points().into_iter().map(move |(s, point)| row(shock, s, point))
                    })
                    .collect()
            }
            Found::Sheets(shocks) => {
                let points = shocks
                    .sheets
                    .iter()
                    .enumerate()
                    .flat_map(|(shock, sheet)| sheet.points.iter().map(move |&point| (shock, point)));
                points.map(|(shock, point)| ShockRow { z: Some(point.z), ..row(shock, 0.0, point) }).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        assert_eq!(["=1+1", "-x", "@a", "-3", "wall"].map(as_text), ["'=1+1", "'-x", "'@a", "-3", "wall"]);
    }

    #[test]
    fn a_table_with_no_rows_keeps_its_header() {
        let folder = tempfile::tempdir().unwrap();
        write::<ShockRow>(folder.path(), []).unwrap();
        assert_eq!(std::fs::read_to_string(folder.path().join(SHOCKS)).unwrap(), "shock,s,x,y\n");
        let row = ShockRow { shock: 1, s: 0.1, x: -1e-300, y: 1.0 / 3.0, z: None };
        write(folder.path(), [row.clone()]).unwrap();
        assert_eq!(read::<ShockRow>(folder.path()).unwrap(), [row]);
    }
}
