//! The report of an optimization: the first and the best shape, and the history.

use super::chart::{Chart, Scale, Series, Style};
use super::{html, sketch};
use crate::output::designs::DesignTable;
use crate::output::restart::Restart;
use crate::output::summary::Summary;
use crate::output::tables::{self, SurfaceRow};
use std::path::Path;

/// `rounds` are the directories of the first and the best design.
pub fn page(objective: &str, table: &DesignTable, rounds: [&Path; 2], verdict: (&str, &str)) -> String {
    let mut body = html::banner(verdict.0, verdict.1);
    let named = || ["first", "best"].into_iter().zip(rounds);
    let walls = |(name, round): (&str, &Path)| {
        let (mesh, summary) = (Restart::read(round).ok()?.mesh, Summary::read(round).ok()?);
        let is_wall = |group: usize| {
            summary.boundaries.get(&mesh.groups[group].name).is_some_and(|own| own.contains_key("cd"))
        };
        Some((name.to_owned(), sketch::edges(&mesh, &mesh.faces_where(is_wall), mesh.dimension() - 1, false)))
    };
    let shapes: Vec<sketch::Layer> = named().filter_map(walls).collect();
    let pressures = named().flat_map(|(name, round)| {
        let rows: Vec<SurfaceRow> = tables::read(round).unwrap_or_default();
        let stretches =
            rows.chunk_by(|a, b| a.boundary == b.boundary && a.s <= b.s).filter(|own| own[0].z.is_none());
        stretches
            .map(|own| Series::new(name, Style::Line, own.iter().map(|row| [row.x, row.cp, 0.0])))
            .collect::<Vec<_>>()
    });
    body += &html::row([
        sketch::drawing("The walls", &shapes, shapes.iter().flat_map(|own| own.1.concat())),
        Chart {
            title: "Pressure coefficient cp",
            x_name: "x",
            y_scale: Scale::Inverted,
            series: pressures.collect(),
            ..Chart::default()
        }
        .html(),
    ]);
    let line = |column: usize| {
        let points = table
            .rows
            .iter()
            .enumerate()
            .filter_map(|(design, row)| Some([design as f64, row.values[column]?, 0.0]));
        Series::new(&table.columns[column], Style::LineAndDots, points)
    };
    let chart = |title: &str, series| {
        Chart { title, x_name: "design", x_scale: Scale::Count, series, ..Chart::default() }.html()
    };
    let first_varied = table.columns.len() - table.varied;
    let goals = (0..first_varied).map(|column| {
        chart(if column == 0 { objective } else { &table.columns[column] }, vec![line(column)])
    });
    body += &html::element("h2", "Over the designs");
    body += &html::row(
        goals.chain([chart("What is varied", (first_varied..table.columns.len()).map(line).collect())]),
    );
    let header: Vec<&str> =
        ["design", "status"].into_iter().chain(table.columns.iter().map(String::as_str)).collect();
    let rows = table.rows.iter().enumerate().map(|(design, row)| {
        let values =
            row.values.iter().map(|value| value.map(|own| html::significant(own, 6)).unwrap_or_default());
        [design.to_string(), row.status.to_owned()].into_iter().chain(values).collect()
    });
    html::page(&format!("Optimization of {objective}"), &(body + &html::table(&header, rows)))
}
