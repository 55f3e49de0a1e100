//! Puts bands, sizes and regions together into the next mesh.

use super::band::{Band, JUNCTION, bands};
use super::outline::Outline;
use super::ratios::{NOTABLE, STRAY, TURN};
use super::regions::Regions;
use super::sizes::Sizes;
use super::track::{End, Track};
use crate::element::Point;
use crate::mesh::Group;
use crate::metric::MetricField;
use nalgebra::Isometry3;

/// The layers, boundaries and sizes of the next mesh.
#[derive(Clone, Debug)]
pub struct Layout {
    pub round: usize,
    /// How many meshes for this round were of no use.
    pub caution: usize,
    pub groups: Vec<Group>,
    /// The point that the script measures from.
    pub origin: Point,
    pub bands: Vec<Band>,
    pub regions: Regions,
    pub sizes: Sizes,
    /// That of the wall layers, in viscous flow.
    pub fineness: Option<f64>,
    /// Pairs of pieces of the boundary, with the motion from the first to the second.
    pub periodic: Vec<([usize; 2], Isometry3<f64>)>,
}

impl Layout {
    /// Bands that collide are narrowed, and all are with more `caution`.
    pub fn new(
        round: usize,
        caution: usize,
        groups: &[Group],
        outline: &Outline,
        tracks: &[Track],
        largest: f64,
        field: &MetricField,
    ) -> Result<Layout, String> {
        let mut sizes = Sizes::new(largest);
        sizes.require(curvature_sizes(outline).collect());
        let room = NOTABLE.powi(-(caution as i32));
        let mut rooms = vec![room; tracks.len()];
        let length = |point: Point, tangent: Point| size_along(&sizes, field, point, tangent);
        let along = |shock: usize, room: f64| bands(tracks, shock, outline, &length, room);
        let mut by_shock: Vec<Vec<Band>> = (0..tracks.len()).map(|shock| along(shock, room)).collect();
        let (bands, regions) = loop {
            let bands = by_shock.concat();
            let collision = match Regions::new(outline, &bands) {
                Ok(regions) => break (bands, regions),
                Err(point) if bands.is_empty() => {
                    return Err(format!(
                        "the boundary crosses itself near {}",
                        crate::mesh::text::position(point)
                    ));
                }
                Err(point) => point,
            };
            let distance = |band: &&Band| {
                band.stations
                    .iter()
                    .map(|station| (station.centre - collision).norm())
                    .fold(f64::INFINITY, f64::min)
            };
            let shock =
                bands.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(0, |band| band.shock);
            rooms[shock] *= 0.5;
            by_shock[shock] =
                if rooms[shock] > 0.5 * STRAY { along(shock, rooms[shock]) } else { Vec::new() };
        };
        let mut requests: Vec<(Point, f64)> = bands.iter().flat_map(beside_band).collect();
        for (shock, track) in tracks.iter().enumerate() {
            requests.extend(beyond_bands(track, &by_shock[shock], outline));
        }
        sizes.require(requests);
        sizes.require(across_periodic_sides(outline, &sizes, field));
        let piece = |side: usize| regions.pieces.iter().position(|piece| piece.side == side).unwrap_or(0);
        let periodic = outline.periodic.iter().map(|(sides, motion)| (sides.map(piece), *motion)).collect();
        Ok(Layout {
            round,
            caution,
            groups: groups.to_vec(),
            origin: Point::zeros(),
            bands,
            regions,
            sizes,
            fineness: None,
            periodic,
        })
    }
}

/// The length of an edge at a point and in a direction, by the finer of the two fields.
fn size_along(sizes: &Sizes, field: &MetricField, point: Point, tangent: Point) -> f64 {
    sizes.at(point).min(field.at(point, None).0.size_along(tangent))
}

/// Two periodic sides share their nodes, so each gets the finer of their sizes.
fn across_periodic_sides(outline: &Outline, sizes: &Sizes, field: &MetricField) -> Vec<(Point, f64)> {
    let mut requests = Vec::new();
    for ([first, _], motion) in &outline.periodic {
        let (side, mut at) = (&outline.sides[*first], 0.0);
        while at < side.end() {
            let (position, slope) = side.at(at);
            let points = [position, (motion * nalgebra::Point3::from(position)).coords];
            let along = |point: Point, tangent: Point| size_along(sizes, field, point, tangent);
            let size = along(points[0], slope).min(along(points[1], motion.rotation * slope));
            requests.extend(points.map(|point| (point, size)));
            at += 0.5 * size / slope.norm();
        }
    }
    requests
}

/// Triangles as long as the layers' cells, and smaller at an end in the flow.
fn beside_band(band: &Band) -> impl Iterator<Item = (Point, f64)> {
    let cells = band
        .stations
        .windows(2)
        .map(|pair| (pair[0].centre.lerp(&pair[1].centre, 0.5), (pair[1].centre - pair[0].centre).norm()));
    let ends = (0..2).filter(|&end| band.feet[end].is_none()).map(|end| band.stations[band.end_index(end)]);
    cells.chain(
        ends.map(|station| (station.centre, (JUNCTION * station.thickness).max(0.5 * station.half_width))),
    )
}

/// Small triangles wherever a shock has no band. They grow with the distance from a band or a junction,
/// which bounds their number where a shock has no room for a long way.
fn beyond_bands(track: &Track, bands: &[Band], outline: &Outline) -> Vec<(Point, f64)> {
    let [(first, _), (last, _)] = track.ends;
    let mut stops = vec![first];
    stops.extend(bands.iter().flat_map(|band| band.parameters));
    stops.push(last);
    let mut requests = Vec::new();
    for gap in stops.chunks(2) {
        // A wide shock in a thin gap over a wall is pushed off it, and displaces all that follows.
        let (middle, mut u) = (track.curve.at(0.5 * (gap[0] + gap[1])).0, gap[0]);
        let is_over_wall = outline.sides.iter().any(|side| side.distance(middle) < STRAY * (gap[1] - gap[0]));
        let share = if is_over_wall { 0.5 } else { 1.0 };
        while u < gap[1] {
            let size = share * (JUNCTION * track.thickness(u)).max(STRAY * (u - gap[0]).min(gap[1] - u));
            requests.push((track.curve.at(u).0, size));
            u += size;
        }
    }
    let junctions = track.ends.iter().filter(|(_, end)| *end == End::Junction);
    requests.extend(junctions.map(|&(u, _)| (track.curve.at(u).0, JUNCTION * track.thickness(u))));
    requests
}

/// Those along which the boundary turns by [`TURN`].
fn curvature_sizes(outline: &Outline) -> impl Iterator<Item = (Point, f64)> {
    outline.sides.iter().flat_map(|side| side.polyline.windows(3)).map(|points| {
        let (before, after) = (points[1] - points[0], points[2] - points[1]);
        (points[1], TURN * 0.5 * (before.norm() + after.norm()) / before.angle(&after))
    })
}
