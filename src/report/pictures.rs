//! A round's field and mesh. They are drawn once, and kept in its directory for later reports.

use super::html::{self, significant};
use super::raster::{self, COLOURS, Frame};
use crate::element::{Point, planar};
use crate::mesh::Mesh;
use crate::output::facets::Facets;
use crate::output::files;
use crate::output::names::PICTURES;
use crate::output::restart::Restart;
use crate::output::summary::Summary;
use crate::output::tables::{self, ShockRow, SurfaceRow};
use base64::prelude::{BASE64_STANDARD, Engine};
use html_escape::encode_quoted_attribute as escape;
use serde::{Deserialize, Serialize};
use std::fmt::Write;
use std::path::Path;

/// Paths have whole coordinates, with this many to a pixel, so that thin layers survive zooming in.
const UNITS: f64 = 20.0;
/// A domain this many times larger than its walls is cropped to them.
const CROP_RATIO: f64 = 8.0;
/// The picture of the error spans this many powers of ten.
const DECADES: f64 = 4.0;

#[derive(Serialize, Deserialize)]
pub struct Pictures {
    quantity: String,
    range: [f64; 2],
    corners: [Point; 2],
    png_base64: String,
    /// The logarithm of each cell's share of the error estimate, and its range.
    error: Option<(String, [f64; 2])>,
    mesh_path: String,
    shock_path: String,
    /// Where a failed solve went wrong, and how that place was chosen.
    trouble: Option<(Point, String)>,
}

impl Pictures {
    /// `None` if the round has no solution to show.
    pub fn of_round(directory: &Path, summary: &Summary) -> Option<Self> {
        summary.iteration?;
        let cache = directory.join(PICTURES);
        files::read_json(&cache).ok().or_else(|| {
            let pictures = Self::draw(directory, summary)?;
            // Without the cache the next report only takes longer.
            let _ = files::write_json(&cache, &pictures);
            Some(pictures)
        })
    }

    fn draw(directory: &Path, summary: &Summary) -> Option<Self> {
        let solved = Restart::read(directory).ok()?;
        let mut facets = Facets::new(&solved.mesh, &solved.solution, 1);
        let trouble = summary.failure.and_then(|_| trouble(summary.error_position.as_deref(), &solved));
        let walls = tables::read::<SurfaceRow>(directory).unwrap_or_default();
        let subject = walls.iter().map(|row| planar(row.x, row.y));
        let domain = bounds(facets.positions.iter().copied())?;
        let corners = crop(domain, bounds(subject.chain(trouble.iter().map(|(place, _)| *place))));
        let frame = Frame::new(corners[0], corners[1]);
        let values = facets.values.iter().copied().filter(|value| value.is_finite());
        let range = [values.clone().reduce(f64::min)?, values.reduce(f64::max)?];
        let mut shock_path = String::new();
        for shock in
            tables::read::<ShockRow>(directory).unwrap_or_default().chunk_by(|a, b| a.shock == b.shock)
        {
            trace(&mut shock_path, &frame, shock.iter().map(|row| planar(row.x, row.y)));
        }
        let png_base64 = BASE64_STANDARD.encode(raster::png(&facets, &frame, range).ok()?);
        let error = solved.solution.error_shares().and_then(|shares| {
            let most = shares.iter().copied().reduce(f64::max).filter(|&most| most > 0.0)?.log10();
            facets.values =
                facets.cells.iter().map(|&cell| shares[cell].log10().max(most - DECADES)).collect();
            let range = [most - DECADES, most];
            Some((BASE64_STANDARD.encode(raster::png(&facets, &frame, range).ok()?), range))
        });
        Some(Pictures {
            error,
            quantity: facets.quantity.to_owned(),
            range,
            corners,
            png_base64,
            mesh_path: mesh_path(&solved.mesh, &frame, corners),
            shock_path,
            trouble,
        })
    }

    pub fn html(&self) -> String {
        let [low, high] = self.corners;
        let frame = Frame::new(low, high);
        let [width, height] = frame.size.map(|pixels| pixels as f64 * UNITS);
        let (mut ring, mut note) = (String::new(), String::new());
        if let Some((place, meaning)) = &self.trouble {
            let centre = frame.pixel(*place) * UNITS;
            let pen = pen("#f0f", 3.0);
            ring = format!("<circle cx=\"{}\" cy=\"{}\" r=\"{}\" {pen}/>", centre.x, centre.y, 16.0 * UNITS);
            note = html::element("p", &format!("The ring marks {meaning}, at {}.", coordinates(*place)));
        }
        let view = format!("viewBox=\"0 0 {width} {height}\" preserveAspectRatio=\"xMinYMin\"");
        let svg = |content: String| format!("<svg {view}>{content}{ring}</svg>");
        let path =
            |path: &str, colour, width| format!("<path d=\"{}\" {}/>", escape(path), pen(colour, width));
        let shaded = |caption: &str, png: &str, range: [f64; 2]| {
            let image = format!(
                "<image width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{}\"/>",
                escape(png)
            );
            html::figure(caption, &(svg(image) + &scale(range)))
        };
        let mesh = svg(path(&self.mesh_path, "#345", 0.5) + &path(&self.shock_path, "#e22", 1.0));
        let extent = html::element("p", &format!("From {} to {}.", coordinates(low), coordinates(high)));
        let caption = if self.shock_path.is_empty() { "Mesh" } else { "Mesh, with the shocks found in red" };
        let error = self.error.iter().map(|(png, range)| {
            shaded("Each cell's share of the error estimate", png, range.map(|log| 10f64.powf(log)))
        });
        let figures =
            [shaded(&self.quantity, &self.png_base64, self.range), html::figure(caption, &(mesh + &extent))];
        html::row(figures.into_iter().chain(error)) + &note
    }
}

pub fn scale(range: [f64; 2]) -> String {
    let stops =
        (0..9).map(|stop| format!("#{:x}", COLOURS.eval_rational(stop, 9))).collect::<Vec<_>>().join(",");
    let [least, most] = range.map(|value| significant(value, 4));
    format!(
        "<p>{least} <span class=\"scale\" style=\"background:linear-gradient(90deg,{stops})\"></span> {most}</p>"
    )
}

fn pen(colour: &str, width: f64) -> String {
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" vector-effect=\"non-scaling-stroke\"")
}

fn coordinates(point: Point) -> String {
    format!("({}, {})", significant(point.x, 4), significant(point.y, 4))
}

/// The error's position, or else that of the lowest pressure.
fn trouble(position: Option<&[f64]>, solved: &Restart) -> Option<(Point, String)> {
    let named = position.and_then(<[f64]>::first_chunk).map(|&[x, y]| planar(x, y));
    let samples = solved.solution.at_nodes(&solved.mesh).into_iter().flatten();
    let pressures = samples
        .filter_map(|sample| Some((solved.solution.law.gas_state(&sample.state)?.pressure, sample.position)));
    let lowest = pressures.min_by(|a, b| a.0.total_cmp(&b.0));
    let named = named.map(|place| (place, "the place that the error names".to_owned()));
    named.or(lowest.map(|(_, place)| (place, "the lowest pressure".to_owned())))
}

pub fn bounds(points: impl Iterator<Item = Point>) -> Option<[Point; 2]> {
    points.map(|point| [point; 2]).reduce(|[low, high], [point, _]| [low.inf(&point), high.sup(&point)])
}

pub fn crop([low, high]: [Point; 2], subject: Option<[Point; 2]>) -> [Point; 2] {
    let Some([from, to]) = subject else { return [low, high] };
    let size = (to - from).max();
    if size == 0.0 || (high - low).max() < CROP_RATIO * size {
        return [low, high];
    }
    let margin = planar(0.5, 0.8) * size;
    [low.sup(&(from - margin)), high.inf(&(to + margin))]
}

fn mesh_path(mesh: &Mesh, frame: &Frame, [low, high]: [Point; 2]) -> String {
    let mut path = String::new();
    for nodes in (0..mesh.faces.len()).map(|face| mesh.face_nodes(face)) {
        let (start, end) = (nodes[0], nodes[nodes.len() - 1]);
        if !bounds(nodes.iter().copied()).is_some_and(|[from, to]| from <= high && to >= low) {
            continue;
        }
        let on_chord = |node: usize| start.lerp(&end, node as f64 / (nodes.len() - 1) as f64);
        let stray = |node: usize| (frame.pixel(nodes[node]) - frame.pixel(on_chord(node))).norm();
        let is_straight = (0..nodes.len()).all(|node| stray(node) * UNITS < 1.0);
        let stride = if is_straight { nodes.len() - 1 } else { 1 };
        trace(&mut path, frame, nodes.iter().copied().step_by(stride));
    }
    path
}

/// Adds a polyline to an SVG path.
fn trace(path: &mut String, frame: &Frame, points: impl Iterator<Item = Point>) {
    for (index, point) in points.enumerate() {
        let (at, command) = (frame.pixel(point) * UNITS, if index == 0 { 'M' } else { ' ' });
        let _ = write!(path, "{command}{} {}", at.x.round() as i32, at.y.round() as i32);
    }
}
