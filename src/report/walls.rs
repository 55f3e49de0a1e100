//! The values on the walls: charts along them, and in 3D maps of them.

use super::chart::{Chart, Scale, Series, Style};
use super::html;
use super::raster::{self, Frame};
use crate::element::{Point, cross};
use crate::output::facets::Facets;
use crate::output::restart::Restart;
use crate::output::surface;
use crate::output::tables::{SurfaceRow, as_text};
use crate::output::view::{View, bounds};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

type WallValue = (&'static str, fn(&SurfaceRow) -> Option<f64>);

const PRESSURE: &str = "Pressure coefficient cp";
/// The maps show the first three.
const WALL_VALUES: [WallValue; 7] = [
    (PRESSURE, |row| Some(row.cp)),
    ("Skin friction cf", |row| row.cf),
    ("Heat flux ch", |row| row.ch),
    ("Heat flux, W/m²", |row| row.si_heat_flux),
    ("Conducted heat flux, W/m²", |row| row.si_conducted_heat_flux),
    ("Diffused heat flux, W/m²", |row| row.si_diffused_heat_flux),
    ("Temperature, K", |row| row.si_temperature),
];
/// A sharp edge's friction and heat have no bound, so values above this many times their mean are not drawn.
const TALLEST: f64 = 12.0;
/// A direction gets no map if it sees less than this share of what another sees.
const GLIMPSE: f64 = 0.02;
/// The most stations along the wind, in a chart of 3D walls.
const STATIONS: usize = 60;

/// One value, seen from several directions.
#[derive(Serialize, Deserialize)]
pub struct WallMaps {
    range: [f64; 2],
    /// Captions and images.
    maps: Vec<(String, String)>,
}

pub fn position(row: &SurfaceRow) -> Point {
    Point::new(row.x, row.y, row.z.unwrap_or_default())
}

/// Those that are not zero.
fn shown<'a>(values: &'a [WallValue], surface: &'a [SurfaceRow]) -> impl Iterator<Item = WallValue> {
    let is_shown =
        |(_, value): &WallValue| surface.iter().any(|row| value(row).is_some_and(|own| own != 0.0));
    values.iter().copied().filter(is_shown)
}

pub fn charts(surface: &[SurfaceRow]) -> String {
    let values = shown(&WALL_VALUES, surface);
    if surface.iter().any(|row| row.z.is_some()) {
        let note = html::element("p", "The two lines of a wall are its greatest and its least value.");
        return note + &html::row(values.map(|value| envelope(surface, value)));
    }
    let both = |value| {
        html::row([along(surface, value, "x", |row| row.x), along(surface, value, "arc length", |row| row.s)])
    };
    values.map(both).collect()
}

/// Each goal's along the walls, or in 3D its mean at each distance behind the nose. Sharp edges have no bound.
pub fn sensitivities(surface: &[SurfaceRow], columns: &[(String, Vec<f64>)]) -> String {
    let of_goal = |(goal, values): &(String, Vec<f64>)| {
        let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let limit = TALLEST * sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
        let mut points: Vec<(&SurfaceRow, f64)> =
            surface.iter().zip(values.iter().copied()).filter(|own| own.1.abs() <= limit).collect();
        let series = if surface.iter().any(|row| row.z.is_some()) {
            points.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
            let mean = |own: &[(&SurfaceRow, f64)]| {
                [own[own.len() / 2].0.x, own.iter().map(|point| point.1).sum::<f64>() / own.len() as f64, 0.0]
            };
            vec![Series::new("", Style::Line, points.chunks(points.len() / STATIONS + 1).map(mean))]
        } else {
            let line = |own: &[(&SurfaceRow, f64)]| {
                Series::new(
                    &own[0].0.boundary,
                    Style::Line,
                    own.iter().map(|(row, value)| [row.x, *value, 0.0]),
                )
            };
            points.chunk_by(|a, b| a.0.boundary == b.0.boundary && a.0.s <= b.0.s).map(line).collect()
        };
        let title = format!("Sensitivity of {goal} to a displacement into the flow");
        Chart { title: &title, x_name: "x", series, ..Chart::default() }.html()
    };
    if columns.is_empty() { String::new() } else { html::row(columns.iter().map(of_goal)) }
}

fn along(
    surface: &[SurfaceRow],
    (title, value): WallValue,
    x_name: &str,
    place: fn(&SurfaceRow) -> f64,
) -> String {
    // The arc length starts again on each stretch of wall.
    let stretches = surface.chunk_by(|a, b| a.boundary == b.boundary && a.s <= b.s);
    let line = |rows: &[SurfaceRow]| {
        let sizes = rows.windows(2).filter_map(|pair| Some(value(&pair[1])?.abs() * (pair[1].s - pair[0].s)));
        let limit = limit(title, sizes.sum::<f64>() / rows[rows.len() - 1].s);
        let points = rows.iter().filter_map(|row| Some([place(row), value(row)?, 0.0]));
        Series::new(&rows[0].boundary, Style::Line, points.filter(|point| point[1].abs() <= limit))
    };
    chart(surface, title, x_name, stretches.map(line).collect())
}

/// Each wall's greatest and least value at each distance behind the nose.
fn envelope(surface: &[SurfaceRow], (title, value): WallValue) -> String {
    let length = surface.iter().map(|row| row.s).fold(0.0, f64::max);
    // A station needs enough points to reach all the way round.
    let count = (surface.len().isqrt() / 2).clamp(2, STATIONS);
    let (mut walls, limit) = (IndexMap::new(), limit_over(surface, (title, value)));
    for row in surface {
        let Some(own) = value(row).filter(|own| own.abs() <= limit) else { continue };
        let (stations, point) = (walls.entry(&row.boundary).or_insert(vec![None; count]), [row.s, own, 0.0]);
        let station = ((row.s / length * count as f64) as usize).min(count - 1);
        let [least, most] = stations[station].get_or_insert([point; 2]);
        *least = if own < least[1] { point } else { *least };
        *most = if own > most[1] { point } else { *most };
    }
    let lines = walls.iter().flat_map(|(&name, stations)| {
        [0, 1].map(|end| Series::new(name, Style::Line, stations.iter().flatten().map(|ends| ends[end])))
    });
    chart(surface, title, "distance behind the nose", lines.collect())
}

fn limit(title: &str, mean: f64) -> f64 {
    if title == PRESSURE { f64::INFINITY } else { TALLEST * mean }
}

/// From the mean over the points that have some of the value.
fn limit_over(surface: &[SurfaceRow], (title, value): WallValue) -> f64 {
    let sizes = surface.iter().filter_map(value).map(f64::abs).filter(|&size| size > 0.0);
    limit(title, sizes.clone().sum::<f64>() / sizes.count().max(1) as f64)
}

fn chart(surface: &[SurfaceRow], title: &str, x_name: &str, series: Vec<Series>) -> String {
    // As airfoils are drawn: where suction matters, it points up.
    let largest = |sign: f64| surface.iter().map(|row| sign * row.cp).fold(0.0, f64::max);
    let is_inverted = title == PRESSURE && largest(-1.0) > 0.3 * largest(1.0);
    let y_scale = if is_inverted { Scale::Inverted } else { Scale::Linear };
    Chart { title, x_name, y_scale, series, ..Chart::default() }.html()
}

impl WallMaps {
    /// There are none in 2D.
    pub fn draw(solved: &Restart, surface: &[SurfaceRow]) -> Vec<Self> {
        let Some(triangles) = triangles(solved, surface) else { return Vec::new() };
        let [front, left, right, above, below] =
            View::around(&*solved.solution.law).map(|view| Sight::new(view, surface, &triangles));
        let mut sights = vec![front, if right.area > 1.05 * left.area { right } else { left }, above, below];
        let largest = sights.iter().map(|sight| sight.area).fold(0.0, f64::max);
        sights.retain(|sight| sight.area > GLIMPSE * largest);
        let maps = |(title, value): WallValue| {
            let limit = limit_over(surface, (title, value));
            let values: Vec<f64> = surface.iter().map(|row| value(row).unwrap_or_default()).collect();
            let range = raster::range(values.iter().copied().filter(|value| value.abs() <= limit))?;
            let map = |Sight { name, facets, .. }: &mut Sight| {
                facets.values.clone_from(&values);
                let [low, high] = bounds(facets.positions.iter().copied())?;
                Some((format!("{title}, {name}"), raster::png(facets, &Frame::new(low, high), range)?))
            };
            Some(WallMaps { range, maps: sights.iter_mut().filter_map(map).collect() })
        };
        shown(&WALL_VALUES[..3], surface).filter_map(maps).collect()
    }

    pub fn html(&self) -> String {
        let figure = |(caption, png): &(String, String)| {
            html::figure(caption, &(html::image(png) + &raster::scale(self.range)))
        };
        format!("<div class=\"maps\">{}</div>", html::row(self.maps.iter().map(figure)))
    }
}

/// The part of the walls that faces one way.
struct Sight {
    name: &'static str,
    /// Their z is towards the viewer.
    facets: Facets,
    area: f64,
}

impl Sight {
    fn new(view: View, surface: &[SurfaceRow], triangles: &[[usize; 3]]) -> Self {
        let seen = |point: Point| view.flat(point) + Point::z() * view.level(point);
        let positions: Vec<Point> = surface.iter().map(position).map(seen).collect();
        // From the flow, a face runs clockwise.
        let area = |&[a, b, c]: &[usize; 3]| cross(positions[c] - positions[a], positions[b] - positions[a]);
        let triangles: Vec<_> = triangles.iter().copied().filter(|corners| area(corners) > 0.0).collect();
        let area = triangles.iter().map(area).sum();
        Sight { name: view.name, facets: Facets { positions, triangles, ..Facets::default() }, area }
    }
}

/// Those between the rows, which are the nodes of each face in turn.
fn triangles(Restart { mesh, solution, .. }: &Restart, surface: &[SurfaceRow]) -> Option<Vec<[usize; 3]>> {
    surface.first()?.z?;
    let is_listed = |name: String| surface.iter().any(|row| row.boundary == name);
    let is_wall: Vec<bool> = mesh.groups.iter().map(|group| is_listed(as_text(&group.name))).collect();
    let (mut facets, mut count) = (Facets::default(), 0);
    for face in mesh.faces_where(|group| is_wall[group] && mesh.dimension() == 3) {
        let (shape, degree) = surface::patch(mesh, solution, face);
        facets.join_lattice(count, shape, degree);
        count += shape.size(degree);
    }
    (count == surface.len()).then_some(facets.triangles)
}
