//! A round's field and mesh. They are drawn once, and kept in its directory for later reports.

use super::html;
use super::raster::{self, Frame};
use super::walls::{self, WallMaps};
use crate::element::{Point, cross, planar};
use crate::mesh::text::short_coordinate;
use crate::metric::Metric;
use crate::output::facets::Facets;
use crate::output::files;
use crate::output::names::PICTURES;
use crate::output::restart::Restart;
use crate::output::summary::Summary;
use crate::output::tables::{self, ShockRow, SurfaceRow};
use crate::output::view::{View, bounds};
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
    sections: Vec<Section>,
    pub walls: Vec<WallMaps>,
    /// Where a failed solve went wrong, and how that place was chosen.
    trouble: Option<String>,
}

/// The plane of a 2D flow, or a slice of a 3D one.
#[derive(Serialize, Deserialize)]
struct Section {
    /// What follows the mesh's caption.
    label: String,
    corners: [Point; 2],
    extent: String,
    /// The field, each cell's share of the error estimate, and the metric: a caption, an image and the range of its colours.
    images: Vec<(String, String, [f64; 2])>,
    mesh_path: String,
    shock_path: String,
    ring: Option<Point>,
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
        let Restart { mesh, solution, .. } = &solved;
        let trouble = summary.failure.and_then(|_| trouble(summary.error_position.as_deref(), &solved));
        let ring = trouble.map(|(place, _)| place);
        let surface = tables::read::<SurfaceRow>(directory).unwrap_or_default();
        let walls: Vec<Point> = surface.iter().map(walls::position).collect();
        let views = View::cuts(mesh, &*solution.law, if ring.is_some() { ring.as_slice() } else { &walls });
        let (field, quantity) = solution.law.kind().shown;
        let cut = |view: &View| Facets::new(mesh, solution, view, 1, field).flattened(view);
        let cuts: Vec<Facets> = views.iter().map(cut).collect();
        let range = raster::range(cuts.iter().flat_map(|facets| facets.values.iter().copied()))?;
        let (shares, shocks) = (solution.error_shares(), tables::read(directory).unwrap_or_default());
        let stretches: Option<Vec<f64>> = solution
            .cell_metrics(mesh)
            .filter(|_| !solution.metric.is_empty())
            .map(|all| all.iter().map(Metric::extremes).map(|[least, most]| most / least).collect());
        let section = |(view, mut facets): (&View, Facets)| {
            let subject = bounds(walls.iter().chain(&ring).map(|&point| view.flat(point)));
            let corners = crop(bounds(facets.positions.iter().copied())?, subject);
            let frame = Frame::new(corners[0], corners[1]);
            let mut images =
                vec![(quantity.to_owned() + &view.label(), raster::png(&facets, &frame, range)?, range)];
            images.extend(shares.as_ref().and_then(|shares| error_image(&mut facets, &frame, shares)));
            images.extend(stretches.as_ref().and_then(|own| metric_image(&mut facets, &frame, own)));
            let [from, to] = corners.map(|corner| coordinates(&mesh.coordinates(view.in_space(corner))));
            Some(Section {
                label: view.label(),
                corners,
                extent: format!("From {from} to {to}."),
                images,
                mesh_path: mesh_path(&facets.lines, &frame, corners),
                shock_path: shock_path(&shocks, &frame),
                ring: ring.map(|place| view.flat(place)),
            })
        };
        Some(Pictures {
            sections: views.iter().zip(cuts).filter_map(section).collect(),
            walls: WallMaps::draw(&solved, &surface),
            trouble: trouble.map(|(place, meaning)| {
                format!("The ring marks {meaning}, at {}.", coordinates(&mesh.coordinates(place)))
            }),
        })
    }

    /// The field alone.
    pub fn flow(&self) -> String {
        html::row(self.sections.iter().filter_map(|section| section.figures().into_iter().next()))
    }

    pub fn html(&self) -> String {
        let note = self.trouble.iter().map(|note| html::element("p", note));
        self.sections.iter().map(|section| html::row(section.figures())).chain(note).collect()
    }
}

impl Section {
    fn figures(&self) -> Vec<String> {
        let [low, high] = self.corners;
        let frame = Frame::new(low, high);
        let [width, height] = frame.size.map(|pixels| pixels as f64 * UNITS);
        let ring = self.ring.map_or(String::new(), |place| {
            let (centre, pen) = (frame.pixel(place) * UNITS, pen("#f0f", 3.0));
            format!("<circle cx=\"{}\" cy=\"{}\" r=\"{}\" {pen}/>", centre.x, centre.y, 16.0 * UNITS)
        });
        let view = format!("viewBox=\"0 0 {width} {height}\" preserveAspectRatio=\"xMinYMin\"");
        let svg = |content: String| format!("<svg {view}>{content}{ring}</svg>");
        let path =
            |path: &str, colour, width| format!("<path d=\"{}\" {}/>", escape(path), pen(colour, width));
        let shaded = |(caption, png, range): &(String, String, [f64; 2])| {
            let image = format!(
                "<image width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{}\"/>",
                escape(png)
            );
            html::figure(caption, &(svg(image) + &raster::scale(*range)))
        };
        let mesh = svg(path(&self.mesh_path, "#345", 0.5) + &path(&self.shock_path, "#e22", 1.0));
        let caption = if self.shock_path.is_empty() { "Mesh" } else { "Mesh, with the shocks found in red" };
        let mesh =
            html::figure(&format!("{caption}{}", self.label), &(mesh + &html::element("p", &self.extent)));
        let mut images = self.images.iter().map(shaded);
        images.next().into_iter().chain([mesh]).chain(images).collect()
    }
}

/// Its colours follow the logarithm.
fn error_image(facets: &mut Facets, frame: &Frame, shares: &[f64]) -> Option<(String, String, [f64; 2])> {
    let most = shares.iter().copied().reduce(f64::max).filter(|&most| most > 0.0)?.log10();
    let range = [most - DECADES, most];
    facets.values = facets.cells.iter().map(|&cell| shares[cell].log10().max(range[0])).collect();
    let caption = "Each cell's share of the error estimate".to_owned();
    Some((caption, raster::png(facets, frame, range)?, range.map(|log| 10f64.powf(log))))
}

fn metric_image(facets: &mut Facets, frame: &Frame, stretches: &[f64]) -> Option<(String, String, [f64; 2])> {
    let most = stretches.iter().copied().fold(2.0, f64::max);
    facets.values = facets.cells.iter().map(|&cell| stretches[cell].ln()).collect();
    Some((
        "The aspect ratio of the next mesh's metric".to_owned(),
        raster::png(facets, frame, [0.0, most.ln()])?,
        [1.0, most],
    ))
}

fn pen(colour: &str, width: f64) -> String {
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" vector-effect=\"non-scaling-stroke\"")
}

fn coordinates(point: &[f64]) -> String {
    let size = point.iter().fold(0.0, |size: f64, part| size.max(part.abs()));
    let tidy = |&part: &f64| short_coordinate(if part.abs() > 1e-12 * size { part } else { 0.0 });
    format!("({})", point.iter().map(tidy).collect::<Vec<_>>().join(", "))
}

/// The error's position, or else that of the lowest pressure.
fn trouble(position: Option<&[f64]>, solved: &Restart) -> Option<(Point, &'static str)> {
    let named = position.map(|parts| Point::from_fn(|axis, _| parts.get(axis).copied().unwrap_or_default()));
    let samples = solved.solution.at_nodes(&solved.mesh).into_iter().flatten();
    let pressures = samples
        .filter_map(|sample| Some((solved.solution.law.gas_state(&sample.state)?.pressure, sample.position)));
    let lowest = pressures.min_by(|a, b| a.0.total_cmp(&b.0));
    let named = named.map(|place| (place, "the place that the error names"));
    named.or(lowest.map(|(_, place)| (place, "the lowest pressure")))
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

/// In 3D the rows are not in order, and make no lines.
fn shock_path(shocks: &[ShockRow], frame: &Frame) -> String {
    let mut path = String::new();
    for shock in shocks.chunk_by(|a, b| a.shock == b.shock).filter(|shock| shock[0].z.is_none()) {
        trace(&mut path, frame, shock.iter().map(|row| planar(row.x, row.y)));
    }
    path
}

fn mesh_path(lines: &[Vec<Point>], frame: &Frame, [low, high]: [Point; 2]) -> String {
    let mut path = String::new();
    for nodes in lines {
        let (start, end) = (frame.pixel(nodes[0]), frame.pixel(nodes[nodes.len() - 1]));
        if !bounds(nodes.iter().copied()).is_some_and(|[from, to]| from <= high && to >= low) {
            continue;
        }
        let stray = |node: &Point| cross(frame.pixel(*node) - start, end - start).abs();
        let is_straight = nodes.iter().all(|node| stray(node) * UNITS < (end - start).norm());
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
