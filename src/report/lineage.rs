//! The report of a lineage: the answer first, then how the rounds came to it.

use super::chart::{Chart, Scale, Series, Style};
use super::html::{self, Estimated, estimated, rough};
use super::pictures::Pictures;
use super::round::RoundResults;
use super::walls::{self, WallMaps};
use crate::measure::{ErrorParts, Forces};
use crate::output::si::{self, Si};
use crate::output::summary::{DRAG_PARTS, Status, Summary};
use crate::output::verdict::Verdict;
use indexmap::IndexMap;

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
        body.extend(lead.pictures.as_ref().map(Pictures::flow));
        body += &html::row(values(&lead.summary));
        let mirrored = "The coefficients are the whole body's, with its mirror images. The tables have the part in the mesh.";
        body.extend(lead.summary.whole_body.map(|_| html::element("p", mirrored)));
        body.extend(error_table(&lead.summary));
        body.extend(drag_table(&lead.summary));
        body.extend(gradient_table(&lead.summary));
        body += &boundary_tables(&lead.summary);
        body.extend(lead.summary.si.as_ref().map(in_si));
        body.extend(super::stagnation::section(&lead.stagnation, !lead.surface.is_empty()));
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
        body.extend(lead.pictures.iter().flat_map(|pictures| &pictures.walls).map(WallMaps::html));
        body += &walls::charts(&lead.surface);
        body += &walls::sensitivities(&lead.surface, &lead.sensitivities);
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
            let (kind, error) = (
                if summary.verdict() == Some(false) { "short" } else { "good" },
                summary.describe_error_in_time(),
            );
            html::banner(
                kind,
                &format!("These values are from round {number}, at t = {end} after {steps} steps. {error}"),
            )
        }
        Status::Converged => {
            let (kind, is) = if summary.tolerance_met { ("good", "is") } else { ("short", "is not") };
            let tolerance = html::significant(summary.tolerance.unwrap_or_default(), 3);
            let mut text =
                format!("These values are from round {number}. The tolerance of {tolerance} {is} met.");
            text.extend(
                summary.unconfirmed.iter().map(|reason| format!(" The estimate is within it, but {reason}.")),
            );
            text.extend(summary.fingerprint.other_version().map(|by| format!(" They are hugoniot {by}'s.")));
            text.extend(verdict.map(|verdict| format!("\nWhy the loop ended: {}.", verdict.reason)));
            html::banner(kind, &text)
        }
    }
}

/// One of [`Forces::NAMES`] and its error. Where there is no wall, every force is exactly zero.
fn force(summary: &Summary, index: usize) -> Estimated {
    let forces = summary.forces.filter(|forces| summary.is_converged() && !forces.is_zero());
    (
        forces.and_then(|forces| forces.values().nth(index)),
        summary.error_estimate.and_then(|errors| errors.forces.values().nth(index)),
    )
}

fn values(summary: &Summary) -> Vec<String> {
    let (forces, errors) = summary.leading_forces();
    let forces = forces.filter(|forces| !forces.is_zero()).into_iter().flat_map(Forces::named).enumerate();
    let forces = forces.map(|(index, (name, value))| {
        html::value_card(name, value, errors.and_then(|errors| errors.values().nth(index)))
    });
    let probes = summary.readings().map(|goal| html::value_card(&goal.title(), goal.value, goal.error));
    let angle =
        summary.aoa.filter(|_| summary.is_trimmed).map(|aoa| html::text_card("aoa", &format!("{aoa:.4}°")));
    forces.chain(angle).chain(probes).collect()
}

/// Each goal's error beside its tolerance, and where that error comes from.
fn error_table(summary: &Summary) -> Option<String> {
    let header = [
        "goal",
        "tolerance",
        "error estimate",
        "discretization",
        "viscosity",
        "far field",
        "geometry",
        "base",
    ];
    let rows = summary.covered().map(|(key, goal, parts)| {
        let ErrorParts { discretization, viscosity, far_field, geometry, base } = parts;
        let sizes = [goal.tolerance, goal.error, discretization, viscosity, far_field, geometry, base];
        [key.to_owned()]
            .into_iter()
            .chain(sizes.map(|size| rough(Some(size).filter(|&size| size > 0.0))))
            .collect()
    });
    (!summary.goals.is_empty()).then(|| html::table(&header, rows))
}

fn gradient_table(summary: &Summary) -> Option<String> {
    let row = |(goal, name, [slope, error]): (&str, &str, [f64; 2])| {
        vec![goal.to_owned(), name.to_owned(), html::significant(slope, 6), rough(Some(error))]
    };
    let header = ["derivative of", "by", "value", "error estimate"];
    (!summary.gradients.is_empty()).then(|| html::table(&header, summary.leading_gradients().map(row)))
}

fn drag_table(summary: &Summary) -> Option<String> {
    let row = |(name, parts): (&str, [f64; 3])| {
        [name.to_owned()]
            .into_iter()
            .chain(parts.into_iter().chain([parts.iter().sum()]).map(html::fixed))
            .collect()
    };
    let header = [&["drag of"], &DRAG_PARTS[..], &["cd"]].concat();
    summary.drag_parts().next().map(|_| html::table(&header, summary.drag_parts().map(row)))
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
    let is_solid = rounds.iter().any(|round| round.summary.forces.is_some_and(|forces| forces.cy.is_some()));
    let forces = Forces::names(2 + usize::from(is_solid));
    let header =
        [&["round", "cells"], forces, &["error estimate", "viscosity", "aligned", "seconds"]].concat();
    let cells = |RoundResults { name, summary, .. }: &RoundResults| {
        let mut cells =
            vec![name.round.to_string(), summary.cells.map(|n| n.to_string()).unwrap_or_default()];
        cells.extend((0..forces.len()).map(|index| force(summary, index)).map(estimated));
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
