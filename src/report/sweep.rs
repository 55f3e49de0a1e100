//! The report of a sweep: the goals against each varied key, and the table.

use super::chart::{Chart, Scale, Series, Style};
use super::html::{self, Estimated, estimated};
use crate::output::si::WHOLE_BODY;
use crate::output::sweep_table::{PointResult, PointStatus, SweepTable};
use indexmap::{IndexMap, IndexSet};

/// More lines or rows than these are of no use on a page; `sweep.csv` has them all.
const MOST_LINES: usize = 20;
const MOST_ROWS: usize = 2000;

/// The whole body's forces, those of the part in the mesh, and then the table's other goals.
fn titles(table: &SweepTable) -> Vec<&str> {
    let (whole, others): (Vec<_>, _) =
        table.goals().into_iter().partition(|goal| goal.starts_with(WHOLE_BODY));
    [whole, vec!["cl", "cd", "cm"], others].concat()
}

fn goal(point: &PointResult, title: &str) -> Estimated {
    match title {
        "cl" => (point.cl, point.cl_error),
        "cd" => (point.cd, point.cd_error),
        "cm" => (point.cm, point.cm_error),
        _ => point.goals.get(title).copied().unwrap_or_default().into(),
    }
}

pub fn page(table: &SweepTable) -> String {
    let points = || table.rows.iter().map(|(_, point)| point);
    let count = |status| points().filter(|point| point.status == status).count();
    let [converged, failed, pending] =
        [PointStatus::Converged, PointStatus::Failed, PointStatus::Pending].map(count);
    let met = points().filter(|point| point.tolerance_met == Some(true)).count();
    let kind = match failed {
        0 if pending == 0 && points().all(|point| point.tolerance_met != Some(false)) => "good",
        0 => "short",
        _ => "bad",
    };
    let tally =
        format!("Converged: {converged}, within the tolerance: {met}, failed: {failed}, pending: {pending}.");
    let mut body = html::banner(kind, &tally);
    body.extend(table.warnings(MOST_LINES).iter().map(|warning| html::banner("short", warning)));
    body.extend((0..table.keys.len()).map(|key| against(table, key)));
    body += &html::element("h2", "The points");
    if table.rows.len() > MOST_ROWS {
        body += &html::element("p", &format!("These are the first {MOST_ROWS}; sweep.csv has them all."));
    }
    body += &points_table(table);
    html::page(&format!("Sweep over {}", table.keys.join(", ")), &body)
}

/// The goals against one key, with a line for each combination of the others.
fn against(table: &SweepTable, key: usize) -> String {
    let values: IndexSet<&str> = table.rows.iter().map(|(values, _)| values[key].as_str()).collect();
    if values.len() < 2 {
        return String::new();
    }
    let mut text = html::element("h2", &format!("Against {}", table.keys[key]));
    let numbers: Option<Vec<f64>> = values.iter().map(|value| value.parse().ok()).collect();
    let x_scale = if numbers.is_some() { Scale::Linear } else { Scale::Count };
    let places = numbers.unwrap_or_else(|| {
        let numbered: Vec<_> =
            values.iter().enumerate().map(|(n, value)| format!("{n} is {value}")).collect();
        text += &html::element("p", &format!("On the axis, {}.", numbered.join("; ")));
        (0..values.len()).map(|index| index as f64).collect()
    });
    let place: IndexMap<&str, f64> = values.into_iter().zip(places).collect();
    // Along a trajectory the other keys go with this one, and make no lines of their own.
    let pairs = |other: usize| {
        table.rows.iter().map(|(values, _)| (&values[key], &values[other])).collect::<IndexSet<_>>()
    };
    let is_free: Vec<bool> = (0..table.keys.len()).map(|other| pairs(other).len() > place.len()).collect();
    let mut lines: IndexMap<String, Vec<(f64, &PointResult)>> = IndexMap::new();
    for (values, point) in table.rows.iter().filter(|(_, point)| point.status == PointStatus::Converged) {
        let others = table.keys.iter().zip(values).enumerate().filter(|(index, _)| is_free[*index]);
        let name: Vec<_> = others.map(|(_, (key, value))| format!("{key} = {value}")).collect();
        lines.entry(name.join(", ")).or_default().push((place[values[key].as_str()], point));
    }
    if lines.len() > MOST_LINES {
        text += &html::element("p", &format!("These are the first {MOST_LINES} of {} lines.", lines.len()));
        lines.truncate(MOST_LINES);
    }
    lines.values_mut().for_each(|line| line.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let parts: Vec<&str> = table.goals().into_iter().filter(|title| title.contains(".drag.")).collect();
    let of_part = |(name, line): (&String, &Vec<(f64, &PointResult)>), part: &str| {
        let points = line.iter().filter_map(|&(x, point)| Some([x, goal(point, part).0?, 0.0]));
        Series::new(format!("{} {name}", part.replace(".drag.", ": ")).trim_end(), Style::LineAndDots, points)
    };
    let by_part = lines.iter().flat_map(|line| parts.iter().map(move |part| of_part(line, part)));
    let by_part: Vec<Series> = by_part.filter(|own| own.points.iter().any(|point| point[1] != 0.0)).collect();
    let by_part = (by_part.len() > lines.len()).then(|| {
        Chart { title: "cd by part", x_name: &table.keys[key], x_scale, series: by_part, ..Chart::default() }
            .html()
    });
    let polar = lines.iter().map(|(name, line)| {
        let leading = |point: &PointResult, title: &str| {
            goal(point, &format!("{WHOLE_BODY}.{title}")).0.or(goal(point, title).0)
        };
        Series::new(
            name,
            Style::LineAndDots,
            line.iter().filter_map(|(_, point)| Some([leading(point, "cd")?, leading(point, "cl")?, 0.0])),
        )
    });
    let polar = ["aoa", "trim.cl"].contains(&table.keys[key].as_str()).then(|| {
        Chart { title: "The polar: cl", x_name: "cd", series: polar.collect(), ..Chart::default() }.html()
    });
    let charts = titles(table).into_iter().filter(|title| !parts.contains(title)).map(|title| {
        let drawn = |&(x, point): &(f64, &PointResult)| {
            let (value, error) = goal(point, title);
            Some([x, value?, error.unwrap_or_default()])
        };
        let series = lines
            .iter()
            .map(|(name, line)| Series::new(name, Style::LineAndDots, line.iter().filter_map(drawn)));
        Chart { title, x_name: &table.keys[key], x_scale, series: series.collect(), ..Chart::default() }
            .html()
    });
    text + &html::row(polar.into_iter().chain(charts).chain(by_part))
}

fn points_table(table: &SweepTable) -> String {
    let titles = titles(table);
    let columns = titles.iter().copied().chain(["status", "directory", "error", "warnings"]);
    let header: Vec<&str> = table.keys.iter().map(String::as_str).chain(columns).collect();
    let cells = |(values, point): &(Vec<String>, PointResult)| {
        let status = match (point.status, point.tolerance_met) {
            (PointStatus::Converged, Some(true) | None) => "converged",
            (PointStatus::Converged, _) => "converged, short of the tolerance",
            (PointStatus::Failed, _) => "failed",
            (PointStatus::Pending, _) => "pending",
        };
        let goals: Vec<String> = titles.iter().map(|title| estimated(goal(point, title))).collect();
        let texts = [status, &point.directory, &point.error, &point.warnings].map(String::from);
        [values, &goals[..], &texts].concat()
    };
    html::table(&header, table.rows.iter().take(MOST_ROWS).map(cells))
}
