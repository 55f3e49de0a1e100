//! The report of a lineage: the answer first, then how the rounds came to it.

use super::chart::{Chart, Scale, Series, Style};
use super::html::{self, Estimated, estimated, rough};
use super::round::RoundResults;
use crate::output::si::{self, Si};
use crate::output::summary::{Status, Summary};
use crate::output::tables::SurfaceRow;
use crate::output::verdict::Verdict;
use indexmap::IndexMap;

const FORCES: [&str; 3] = ["cl", "cd", "cm"];

type WallValue = (&'static str, fn(&SurfaceRow) -> Option<f64>);

const WALL_VALUES: [WallValue; 5] = [
    ("Pressure coefficient cp", |row| Some(row.cp)),
    ("Skin friction cf", |row| row.cf),
    ("Heat flux ch", |row| row.ch),
    ("Heat flux, W/m²", |row| row.si_heat_flux),
    ("Temperature, K", |row| row.si_temperature),
];
/// A sharp edge's friction and heat have no bound, so values above this many times their mean are not drawn.
const TALLEST: f64 = 12.0;

/// `rounds` is not empty.
pub fn page(rounds: &[RoundResults], verdict: Option<&Verdict>) -> String {
    let settled_on = verdict.and_then(|verdict| verdict.settled_on.clone());
    let settled = rounds.iter().find(|round| Some(round.name.to_string()) == settled_on);
    let latest = rounds.iter().rfind(|round| round.summary.is_converged());
    let lead = settled.or(latest).unwrap_or(&rounds[rounds.len() - 1]);
    let mut body = standing(lead, verdict);
    if lead.summary.is_converged() {
        let later = rounds.iter().filter(|round| round.name.round > lead.name.round);
        let failed = later.filter(|round| round.summary.status == Status::Failed);
        body.extend(failed.map(|round| standing(round, None)));
        body.extend(
            lead.summary.warnings.iter().map(|text| html::banner("short", &format!("Warning: {text}."))),
        );
        body += &html::row(values(&lead.summary));
        let caveat = "Each ± is an estimate, not a bound: allow up to twice as much.";
        body.extend(lead.summary.error_estimate.map(|_| html::element("p", caveat)));
        body += &boundary_tables(&lead.summary);
        body.extend(lead.summary.si.as_ref().map(in_si));
    }
    body.extend(lead.over_time.clone());
    if lead.summary.is_converged() && lead.over_time.is_none() {
        body += &html::element("h2", "Over the rounds");
        body += &rounds_table(rounds);
        body += &html::row(convergence(rounds));
    }
    if lead.summary.is_converged() && !lead.surface.is_empty() {
        body += &html::element("h2", &format!("The walls in round {}", lead.name.round));
        body.extend(lead.summary.bubbles().map(|text| html::element("p", &text)));
        for (title, value) in WALL_VALUES {
            if lead.surface.iter().any(|row| value(row).is_some_and(|value| value != 0.0)) {
                body += &html::row([
                    wall_chart(&lead.surface, (title, value), "x", |row| row.x),
                    wall_chart(&lead.surface, (title, value), "arc length", |row| row.s),
                ]);
            }
        }
    }
    body.extend(rounds.iter().map(RoundResults::section));
    html::page(&lead.name.lineage, &body)
}

fn standing(round: &RoundResults, verdict: Option<&Verdict>) -> String {
    let (number, summary) = (round.name.round, &round.summary);
    match summary.status {
        Status::Failed => html::banner("bad", &format!("Round {number} failed: {}.", summary.stop_reason)),
        Status::Interrupted => html::banner("short", &format!("Round {number} was interrupted.")),
        Status::Converged if let Some(time) = summary.time => {
            let (end, steps) = (html::significant(time.end, 6), time.steps);
            html::banner(
                "good",
                &format!(
                    "These values are at t = {end}, after {steps} steps. The mesh's own error is not estimated."
                ),
            )
        }
        Status::Converged => {
            let (kind, is) = if summary.tolerance_met { ("good", "is") } else { ("short", "is not") };
            let tolerance = html::significant(summary.tolerance.unwrap_or_default(), 3);
            let mut text =
                format!("These values are from round {number}. The tolerance of {tolerance} {is} met.");
            text.extend(summary.fingerprint.other_version().map(|by| format!(" They are hugoniot {by}'s.")));
            text.extend(verdict.map(|verdict| format!("\nWhy the loop ended: {}.", verdict.reason)));
            html::banner(kind, &text)
        }
    }
}

/// One of [`FORCES`] and its error. Where there is no wall, every force is exactly zero.
fn force(summary: &Summary, index: usize) -> Estimated {
    let forces = summary.forces.filter(|forces| summary.is_converged() && *forces != Default::default());
    (
        forces.map(|forces| [forces.cl, forces.cd, forces.cm][index]),
        summary.error_estimate.map(|errors| [errors.forces.cl, errors.forces.cd, errors.forces.cm][index]),
    )
}

fn values(summary: &Summary) -> Vec<String> {
    let forces = FORCES.iter().enumerate().filter_map(|(index, name)| {
        let (value, error) = force(summary, index);
        Some(html::value_card(name, value?, error))
    });
    let probes = summary.readings().map(|goal| html::value_card(&goal.title(), goal.value, goal.error));
    forces.chain(probes).collect()
}

fn in_si(si: &Si) -> String {
    let state = si::describe_state(si.freestream.iter().map(|(name, &value)| (name.as_str(), value)));
    html::element("h2", "In SI units")
        + &html::element("p", &format!("The flow is scaled by: {state}."))
        + &html::row(si.headlines().iter().map(|line| html::text_card(&line.title(), &line.text())))
}

/// A table for each kind of boundary: the walls and the openings have different values.
fn boundary_tables(summary: &Summary) -> String {
    let mut kinds: IndexMap<Vec<&str>, Vec<Vec<String>>> = IndexMap::new();
    for (name, values) in &summary.boundaries {
        let header = ["boundary"].into_iter().chain(values.keys().map(String::as_str));
        let row = [name.clone()].into_iter().chain(values.values().map(|&value| html::fixed(value)));
        kinds.entry(header.collect()).or_default().push(row.collect());
    }
    kinds.into_iter().map(|(header, rows)| html::table(&header, rows.into_iter())).collect()
}

fn rounds_table(rounds: &[RoundResults]) -> String {
    let header = ["round", "cells", "cl", "cd", "cm", "error estimate", "viscosity", "aligned", "seconds"];
    let cells = |RoundResults { name, summary, .. }: &RoundResults| {
        let mut cells =
            vec![name.round.to_string(), summary.cells.map(|n| n.to_string()).unwrap_or_default()];
        cells.extend((0..FORCES.len()).map(|index| force(summary, index)).map(estimated));
        cells.extend([
            match summary.status {
                Status::Converged => rough(summary.error_estimate.map(|errors| errors.overall)),
                Status::Failed => "failed".to_owned(),
                Status::Interrupted => "interrupted".to_owned(),
            },
            rough(summary.max_viscosity),
            format!("{} of {}", summary.aligned_shocks, summary.shocks),
            format!("{:.1}", summary.seconds),
        ]);
        cells
    };
    html::table(&header, rounds.iter().map(cells))
}

fn convergence(rounds: &[RoundResults]) -> [String; 3] {
    let chart = |title, y_scale, value: &dyn Fn(&Summary) -> Estimated| {
        let points = rounds.iter().filter_map(|round| {
            let (value, error) = value(&round.summary);
            Some([round.name.round as f64, value?, error.unwrap_or_default()])
        });
        let series = vec![Series::new("", Style::LineAndDots, points)];
        Chart { title, x_name: "round", x_scale: Scale::Count, y_scale, series }.html()
    };
    [
        chart("cl, with its error estimate", Scale::Linear, &|summary| force(summary, 0)),
        chart("cd, with its error estimate", Scale::Linear, &|summary| force(summary, 1)),
        chart("Overall error estimate", Scale::Logarithmic, &|summary| (Some(summary.overall_error()), None)),
    ]
}

fn wall_chart(
    surface: &[SurfaceRow],
    (title, value): WallValue,
    x_name: &str,
    place: fn(&SurfaceRow) -> f64,
) -> String {
    // The arc length starts again on each stretch of wall.
    let stretches = surface.chunk_by(|a, b| a.boundary == b.boundary && a.s <= b.s);
    let is_pressure = title == WALL_VALUES[0].0;
    let line = |rows: &[SurfaceRow]| {
        let sizes = rows.windows(2).filter_map(|pair| Some(value(&pair[1])?.abs() * (pair[1].s - pair[0].s)));
        let limit =
            if is_pressure { f64::INFINITY } else { TALLEST * sizes.sum::<f64>() / rows[rows.len() - 1].s };
        let points = rows.iter().filter_map(|row| Some([place(row), value(row)?, 0.0]));
        Series::new(&rows[0].boundary, Style::Line, points.filter(|point| point[1].abs() <= limit))
    };
    // As airfoils are drawn: where suction matters, it points up.
    let largest = |sign: f64| surface.iter().map(|row| sign * row.cp).fold(0.0, f64::max);
    Chart {
        title,
        x_name,
        y_scale: if is_pressure && largest(-1.0) > 0.3 * largest(1.0) {
            Scale::Inverted
        } else {
            Scale::Linear
        },
        series: stretches.map(line).collect(),
        ..Chart::default()
    }
    .html()
}
