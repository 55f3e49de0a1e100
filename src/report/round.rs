//! One round's results, and its section of the report.

use super::chart::{Chart, Scale, Series, Style};
use super::html::{self, fixed, rough};
use super::pictures::Pictures;
use crate::measure::Forces;
use crate::output::names::{RoundName, STAGNATION};
use crate::output::summary::Summary;
use crate::output::tables::{self, HistoryRow, SurfaceRow};
use std::path::Path;

pub struct RoundResults {
    pub name: RoundName,
    pub summary: Summary,
    pub surface: Vec<SurfaceRow>,
    pub sensitivities: Vec<(String, Vec<f64>)>,
    /// The columns of `stagnation.csv`.
    pub stagnation: Vec<(String, Vec<f64>)>,
    /// What an unsteady run has to show.
    pub over_time: Option<String>,
    history: Vec<HistoryRow>,
    pub pictures: Option<Pictures>,
}

impl RoundResults {
    /// `None` for a round that is not over. One that ended early lacks the other files.
    pub fn read(name: RoundName, directory: &Path) -> Option<Self> {
        let summary = Summary::read(directory).ok()?;
        Some(RoundResults {
            name,
            surface: tables::read(directory).unwrap_or_default(),
            sensitivities: crate::output::surface::read_sensitivities(directory).unwrap_or_default(),
            stagnation: tables::columns(&directory.join(STAGNATION)).unwrap_or_default(),
            over_time: summary.time.as_ref().map(|time| super::time::section(directory, time)),
            history: tables::read(directory).unwrap_or_default(),
            pictures: Pictures::of_round(directory, &summary),
            summary,
        })
    }

    pub fn section(&self) -> String {
        let summary = &self.summary;
        let mut text = html::element("h2", &format!("Round {}: {}", self.name.round, summary.mesh));
        let other = |version| html::banner("short", &format!("This round was solved by hugoniot {version}."));
        text.extend(summary.fingerprint.other_version().map(other));
        text.extend(summary.error.as_ref().map(|error| html::banner("bad", error)));
        let unaligned =
            |reason| html::banner("short", &format!("The next mesh cannot be laid out: {reason}"));
        text.extend(summary.alignment_error.as_ref().map(unaligned));
        text.extend(self.pictures.as_ref().map(Pictures::html));
        if !self.history.is_empty() {
            let mut reason = format!("Why the homotopy stopped: {}.", summary.stop_reason);
            reason.extend(summary.iteration.map(|number| format!(" The pictures show iteration {number}.")));
            text += &html::element("p", &reason);
            text += &html::row([
                self.history_chart("Viscosity parameter λ₁", Scale::Logarithmic, |row| Some(row.lambda1)),
                self.history_chart("Smoothness ratio", Scale::Linear, |row| Some(row.smoothness_ratio)),
                self.history_chart("Least pressure", Scale::Linear, |row| row.min_pressure),
            ]);
            text += &format!("<details><summary>The iterations</summary>{}</details>", self.history_table());
        }
        text
    }

    fn history_chart(&self, title: &str, y_scale: Scale, value: fn(&HistoryRow) -> Option<f64>) -> String {
        let points = |accepted: u8| {
            let rows = self.history.iter().filter(move |row| row.accepted == accepted);
            rows.filter_map(move |row| Some([row.iteration as f64, value(row)?, 0.0]))
        };
        let series = vec![
            Series::new("accepted", Style::LineAndDots, points(1)),
            Series::new("rejected", Style::Crosses, points(0)),
        ];
        Chart { title, x_name: "iteration", x_scale: Scale::Count, y_scale, series }.html()
    }

    fn history_table(&self) -> String {
        let forces = |row: &HistoryRow| match row.cy {
            Some(_) => [row.cl, row.cd, row.cm]
                .into_iter()
                .chain([row.cy, row.c_roll, row.c_yaw].into_iter().flatten())
                .collect(),
            None => vec![row.cl, row.cd],
        };
        let names = &Forces::NAMES[..self.history.first().map_or(0, |row| forces(row).len())];
        let header =
            [&["iteration", "λ₁", "λ₂", "enthalpy error"], names, &["Newton steps", "residual", ""]].concat();
        let cells = |row: &HistoryRow| {
            let mut cells = vec![
                row.iteration.to_string(),
                rough(Some(row.lambda1)),
                format!("{:.2}", row.lambda2),
                rough(row.enthalpy_error),
            ];
            cells.extend(forces(row).into_iter().map(fixed));
            cells.extend([
                row.newton_steps.to_string(),
                rough(Some(row.residual)),
                (if row.accepted == 1 { "accepted" } else { "rejected" }).to_owned(),
            ]);
            cells
        };
        html::table(&header, self.history.iter().map(cells))
    }
}
