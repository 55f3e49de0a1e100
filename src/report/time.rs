//! An unsteady run in the report: its forces and probes over time, and some of its frames.

use super::chart::{Chart, Series, Style};
use super::html::{self, significant};
use super::pictures::crop;
use super::raster::{self, Frame};
use crate::Result;
use crate::element::Point;
use crate::measure::Forces;
use crate::mesh::Mesh;
use crate::output::facets::Facets;
use crate::output::time::{self, Time};
use crate::output::view::{View, bounds};
use crate::output::{files, series};
use crate::solver::Solution;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// About how many frames a run draws, and the most that a page shows.
pub const STILLS: usize = 6;
/// The most points on a line.
const POINTS: usize = 1500;
/// The picture shows this many sizes of the walls behind them, for their wake.
const WAKE: f64 = 8.0;

/// One frame, drawn while its flow is at hand.
#[derive(Serialize, Deserialize)]
struct Still {
    caption: String,
    range: [f64; 2],
    png_base64: String,
    /// In 3D, the top view.
    next: Option<Box<Still>>,
}

fn still_path(directory: &Path, frame: usize) -> PathBuf {
    directory.join(series::frame_file(frame)).with_file_name(format!(".{frame:04}.json"))
}

pub fn draw_frame(
    directory: &Path,
    (frame, time): (usize, f64),
    mesh: &Mesh,
    walls: &[usize],
    solution: &Solution,
) -> Result<()> {
    // The Mach number would hide a wave in gas at rest.
    let is_still = solution.law.gas_flow().is_some_and(|euler| !euler.freestream.is_moving());
    let (field, quantity) = if is_still { ("density", "Density") } else { solution.law.kind().shown };
    let walls: Vec<Point> = walls.iter().flat_map(|&face| mesh.face_nodes(face)).collect();
    let draw = |view: &View| {
        let facets = Facets::new(mesh, solution, view, 1, field).flattened(view);
        let body = bounds(walls.iter().map(|&point| view.flat(point))).map(|[low, high]| {
            let size = (high - low).max();
            [low - Point::y() * size, high + Point::y() * size]
        });
        let domain = bounds(facets.positions.iter().copied())?;
        let [low, high] = crop(domain, body);
        let reach = body.map_or(0.0, |[from, to]| WAKE * (to.x - from.x));
        let frame = Frame::new(low, domain[1].inf(&(high + Point::x() * reach)));
        let range = raster::range(facets.values.iter().copied())?;
        Some(Still {
            caption: format!("{quantity} at t = {}{}", significant(time, 5), view.label()),
            range,
            png_base64: raster::png(&facets, &frame, range)?,
            next: None,
        })
    };
    let views = View::cuts(mesh, &*solution.law, &walls);
    let still =
        views.iter().filter_map(draw).reduce(|first, next| Still { next: Some(Box::new(next)), ..first });
    still.map_or(Ok(()), |still| files::write_json(&still_path(directory, frame), &still))
}

pub fn section(directory: &Path, time: &Time) -> String {
    let mut text = html::element("h2", "Over time");
    text.extend(time.describe_cycle().map(|cycle| html::element("p", &cycle)));
    text += &html::row(charts(directory, time.steps));
    let drawn: Vec<_> =
        (0..time.frames).map(|frame| still_path(directory, frame)).filter(|path| path.is_file()).collect();
    let chosen = drawn.iter().rev().step_by(drawn.len().div_ceil(2 * STILLS).max(1)).rev();
    let stills: Vec<Still> = chosen.filter_map(|path| files::read_json(path).ok()).collect();
    // The two views of a frame have a row to themselves.
    let per_row = if stills.iter().any(|still| still.next.is_some()) { 1 } else { usize::MAX };
    text.extend(stills.chunks(per_row).map(|stills| html::row(stills.iter().map(figures))));
    text
}

fn figures(Still { caption, range, png_base64, next }: &Still) -> String {
    html::figure(caption, &(html::image(png_base64) + &raster::scale(*range)))
        + &next.as_deref().map(figures).unwrap_or_default()
}

/// The forces that are not zero, each probe's level, and the step.
fn charts(directory: &Path, steps: usize) -> Vec<String> {
    let (mut rows, mut count) = (Vec::<Vec<f64>>::new(), 0_usize);
    let header = time::read(directory, |row| {
        rows.extend(count.is_multiple_of(steps / POINTS + 1).then(|| row.to_vec()));
        count += 1;
    });
    // The first steps of an impulsive start would dwarf the rest of a force.
    let settled = rows.last().map_or(0.0, |last| 0.02 * last[0]);
    let chart = |title: &str, is_shown: &dyn Fn(&str) -> bool, from: f64| {
        let columns = header.iter().enumerate().filter(|(_, name)| is_shown(name));
        let used = columns.filter(|&(column, _)| rows.iter().any(|row| row[column] != 0.0));
        let line = |(column, name): (usize, &String)| {
            let points = rows.iter().filter(|row| row[0] >= from).map(|row| [row[0], row[column], 0.0]);
            Series::new(if name == title { "" } else { name }, Style::Line, points)
        };
        Chart { title, x_name: "t", series: used.map(line).collect(), ..Chart::default() }.html()
    };
    let forces = Forces::NAMES.map(|force| chart(force, &|name| name == force, settled));
    let probes = chart("The probes", &|name| name.ends_with(".pressure") || name.ends_with(".u"), 0.0);
    forces.into_iter().chain([probes, chart("step", &|name| name == "step", f64::MIN_POSITIVE)]).collect()
}
