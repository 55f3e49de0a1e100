//! The band of layers along a shock: how wide it is, where it stops, and how it is divided.

use super::clearance::{Clearance, Landing};
use super::outline::{Outline, Spot};
use super::plane::{bezier_through, distance_to_segment, quarters};
use super::ratios::{GRADING, NOTABLE, SAMPLES, THINNEST, TURN};
use super::spline::{interpolate, running_sum};
use super::track::{Track, outwards};
use crate::element::{Point, left_of};

/// On each side, this many layers have the least thickness. The rest double, or grow faster if they
/// run out: a strong shock's toe must die out in them without ripples.
pub const CORE_LAYERS: usize = 2;
const LAYERS: std::ops::RangeInclusive<usize> = 3..=7;
/// On each side, a band takes this share of its clearance, of its radius of curvature and of its cells' length.
const ROOM: f64 = 0.38;
/// A cell's length, over that at which a quartic would miss the shock by one core layer.
const LENGTH_TO_FOLLOW: f64 = 0.5;
/// The triangles between a band and a junction are this many core layers wide.
pub const JUNCTION: f64 = 3.0;
/// A cell is at most this many times as long as its clearance.
const SLENDER: f64 = 8.0;
const MOST_CELLS: f64 = 400.0;

#[derive(Clone, Debug)]
pub struct Band {
    /// The index of its shock.
    pub shock: usize,
    /// The parameters of its ends on that shock.
    pub parameters: [f64; 2],
    /// On each side of the shock.
    pub layers: usize,
    pub stations: Vec<Station>,
    /// The three inner Bézier control points of the shock between each two stations.
    pub controls: Vec<[Point; 3]>,
    /// Where the band ends on the boundary.
    pub feet: [Option<Foot>; 2],
}

/// The layers' nodes lie at centre + d · direction, for d from −half_width to half_width.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub centre: Point,
    /// To the left of the shock; its part along the normal is 1.
    pub direction: Point,
    pub thickness: f64,
    pub half_width: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Foot {
    pub group: usize,
    /// The band's right and left edges on the outline.
    pub edges: [Spot; 2],
    /// A curved boundary adds these, times d² and d³, to the station's nodes.
    pub bend: [Point; 2],
}

/// The length that a cell may have at a point, in a direction.
type Lengths<'a> = &'a dyn Fn(Point, Point) -> f64;

/// The room and the sizes along a shock, at points as dense as they vary.
struct Survey {
    parameters: Vec<f64>,
    thickness: Vec<f64>,
    half_width: Vec<f64>,
    length: Vec<f64>,
}

/// The bands along one shock: none where it has no room, and several if it passes an obstacle.
/// `room` scales the band's width.
pub fn bands(tracks: &[Track], shock: usize, outline: &Outline, sizes: Lengths, room: f64) -> Vec<Band> {
    let (track, mut clearance) = (&tracks[shock], Clearance::new(tracks, shock, outline));
    let (survey, layers, has_room) = loop {
        let survey = Survey::new(track, &clearance, sizes, room);
        let (layers, has_room) = survey.layers(clearance.landings.iter().all(Option::is_some));
        // A band that another shock keeps from landing must keep clear of that boundary instead.
        let is_cut_short = |end: usize| !has_room[end * (has_room.len() - 1)];
        match (0..2).find(|&end| clearance.landings[end].is_some() && is_cut_short(end)) {
            Some(end) => clearance.landings[end] = None,
            None => break (survey, layers, has_room),
        }
    };
    let indices: Vec<usize> = (0..has_room.len()).collect();
    let runs = indices.split(|&index| !has_room[index]).filter(|run| run.len() > 1);
    let band = |run: &[usize]| {
        let reaches = [run[0] == 0, run[run.len() - 1] == has_room.len() - 1];
        let landings = [0, 1].map(|end| clearance.landings[end].filter(|_| reaches[end]));
        let parameters = survey.stations(run, landings.map(|landing| landing.is_none()))?;
        Some(Band::new(track, shock, layers, &survey, &parameters, landings, outline))
    };
    runs.filter_map(band).collect()
}

impl Survey {
    fn new(track: &Track, clearance: &Clearance, sizes: Lengths, room: f64) -> Self {
        let mut survey = Survey {
            parameters: Vec::new(),
            thickness: Vec::new(),
            half_width: Vec::new(),
            length: Vec::new(),
        };
        let [(mut u, _), (last, _)] = track.ends;
        let span = last - u;
        loop {
            let (position, core) = (track.curve.at(u).0, track.thickness(u));
            let free = clearance.at(position);
            let longest = sizes(position, track.curve.at(u).1).min(0.5 * span);
            let longest = longest.min(if room < 1.0 { NOTABLE } else { SLENDER } * free).max(core);
            let radius =
                longest / (track.curve.at(u + 0.5 * longest).1 - track.curve.at(u - 0.5 * longest).1).norm();
            // A quartic misses a curve by about length⁵ / (radius · scale³).
            let following = (core.max(THINNEST * span) * radius * radius.min(0.5 * span).powi(3)).powf(0.2);
            // The chord of a curved cell must stay clear of what is beside it.
            let longest = longest.min((free * radius).sqrt().max(NOTABLE * free).max(core));
            let length = longest.min((LENGTH_TO_FOLLOW * following).min(TURN * radius).max(JUNCTION * core));
            let [narrowest, widest] =
                [LAYERS.start(), LAYERS.end()].map(|&layers| core * 2f64.powi(layers as i32));
            // Two shocks that meet may have been traced as one. A cell around that kink can fold.
            let turn = track.curve.at(u + 0.5 * length).1.angle(&track.curve.at(u - 0.5 * length).1);
            let room = if room < 1.0 && turn > 2.0 * TURN { 0.0 } else { room };
            survey.parameters.push(u);
            survey.thickness.push(core);
            survey.length.push(length);
            survey
                .half_width
                .push(room * (ROOM * free.min(radius)).min((ROOM * length).clamp(narrowest, 2.0 * widest)));
            if u >= last {
                return survey;
            }
            u = last.min(u + (length / SAMPLES as f64).max(span * 1e-9));
        }
    }

    /// The layers on each side, and whether each point has room for them. A shock that runs from boundary
    /// to boundary keeps one whole band even in a thin shock layer: a gap would kink it.
    fn layers(&self, lands_twice: bool) -> (usize, Vec<bool>) {
        let ratios = self.half_width.iter().zip(&self.thickness).map(|(width, thickness)| width / thickness);
        let widest = ratios.clone().fold(0.0, f64::max) / CORE_LAYERS as f64;
        let growing = widest.log2().ceil().max(0.0) as usize;
        let layers = (CORE_LAYERS + growing).clamp(*LAYERS.start(), *LAYERS.end());
        // Squeezed layers are better than triangles, whose viscosity would kink the shock.
        let needed = if layers > *LAYERS.start() { 1.0 } else { 0.5 };
        let is_whole = lands_twice && ratios.clone().all(|ratio| ratio >= ROOM * needed);
        (layers, ratios.map(|ratio| is_whole || ratio >= needed).collect())
    }

    /// The parameters of the stations along a run of points. Cells shorten towards an end in the flow,
    /// to meet the small triangles around it.
    fn stations(&self, run: &[usize], in_flow: [bool; 2]) -> Option<Vec<f64>> {
        let (ends, mut parameters, mut lengths) = ([run[0], run[run.len() - 1]], Vec::new(), Vec::new());
        for pair in run.windows(2) {
            // The points may be too sparse for the short cells at an end.
            let (mut u, next) = (self.parameters[pair[0]], self.parameters[pair[1]]);
            while u < next {
                let near_end = |end: usize| {
                    JUNCTION * self.half_width[ends[end]] + GRADING * (u - self.parameters[ends[end]]).abs()
                };
                let length =
                    (0..2).filter(|&end| in_flow[end]).map(near_end).fold(self.length[pair[0]], f64::min);
                parameters.push(u);
                lengths.push(length);
                u += length / SAMPLES as f64;
            }
        }
        parameters.push(self.parameters[ends[1]]);
        let cells = running_sum(
            parameters.windows(2).zip(lengths).map(|(pair, length)| (pair[1] - pair[0]) / length),
        );
        let total = cells[cells.len() - 1];
        let count = total.ceil().clamp(2.0, MOST_CELLS);
        (total > 1.0).then(|| {
            (0..=count as usize)
                .map(|index| interpolate(&cells, &parameters, total * (index as f64 / count)))
                .collect()
        })
    }
}

impl Band {
    fn new(
        track: &Track,
        shock: usize,
        layers: usize,
        survey: &Survey,
        parameters: &[f64],
        landings: [Option<Landing>; 2],
        outline: &Outline,
    ) -> Self {
        let station = |&u: &f64| {
            let ((centre, tangent), value) =
                (track.curve.at(u), |values: &[f64]| interpolate(&survey.parameters, values, u));
            Station {
                centre,
                direction: left_of(tangent),
                thickness: value(&survey.thickness),
                half_width: value(&survey.half_width),
            }
        };
        let controls = parameters.windows(2).map(|pair| inner_controls(track, pair[0], pair[1]));
        let mut band = Band {
            shock,
            parameters: [parameters[0], parameters[parameters.len() - 1]],
            layers,
            stations: parameters.iter().map(station).collect(),
            controls: controls.collect(),
            feet: [None; 2],
        };
        band.feet = [0, 1].map(|end| landings[end].map(|landing| band.land(end, landing, outline)));
        band.shorten_first_cell(track, parameters[0], parameters[1]);
        band
    }

    /// Gmsh orients a layer from the mean of its first cell's corners, and searches for seconds if the
    /// cell is so curved that this point lies outside it. So split off a cell that is short enough.
    fn shorten_first_cell(&mut self, track: &Track, from: f64, to: f64) {
        let (first, second) = (self.stations[0], self.stations[1]);
        let core = first.thickness.min(first.half_width / self.layers as f64);
        let bulge = |share: f64| {
            let [start, middle, end] =
                [0.0, 0.5, 1.0].map(|t| track.curve.at(from + t * share * (to - from)).0);
            distance_to_segment(middle, start, end)
        };
        let bent = self.feet[0].map_or(0.0, |foot| foot.bend[0].norm() * first.half_width.powi(2));
        let mut shares = (0..10)
            .map(|halvings| 0.5f64.powi(halvings))
            .take_while(|share| share * (to - from) > 2.0 * bent);
        let Some(share) = shares.find(|&share| bulge(share) < 0.5 * ROOM * core).filter(|&share| share < 1.0)
        else {
            return;
        };
        let (u, between) = (from + share * (to - from), |a: f64, b: f64| a + share * (b - a));
        let station = Station {
            centre: track.curve.at(u).0,
            direction: first.direction.lerp(&second.direction, share),
            thickness: between(first.thickness, second.thickness),
            half_width: between(first.half_width, second.half_width),
        };
        self.stations.insert(1, station);
        self.controls.splice(..1, [inner_controls(track, from, u), inner_controls(track, u, to)]);
    }

    /// Lays an end's station along the boundary.
    fn land(&mut self, end: usize, landing: Landing, outline: &Outline) -> Foot {
        let (index, side) = (self.end_index(end), &outline.sides[landing.spot.side]);
        let neighbour = self.stations[(index as f64 - outwards(end)) as usize].centre;
        let station = &mut self.stations[index];
        // The skew of the last cell must leave its shorter edge a good part of its length.
        let cotangent = (1.0 - landing.sine.powi(2)).max(0.0).sqrt() / landing.sine;
        station.half_width = station.half_width.min(0.5 * (station.centre - neighbour).norm() / cotangent);
        let (centre, slope) = side.at(landing.spot.at);
        let along = slope.normalize() * outwards(end);
        (station.centre, station.direction) = (centre, along / landing.sine);
        let width = station.half_width;
        let edges = [-width, width]
            .map(|d| Spot { at: side.advance(landing.spot.at, along, d / landing.sine), ..landing.spot });
        let [right, left] =
            edges.map(|edge| left_of(along) * (side.at(edge.at).0 - centre).dot(&left_of(along)));
        let bend = if side.is_straight() {
            [Point::zeros(); 2]
        } else {
            [(left + right) / (2.0 * width.powi(2)), (left - right) / (2.0 * width.powi(3))]
        };
        Foot { group: side.group, edges, bend }
    }

    /// Its stations' centres, and a point beyond each end that lands: no cell is past such an end.
    pub fn reach(&self) -> Vec<Point> {
        let mut centres: Vec<Point> = self.stations.iter().map(|station| station.centre).collect();
        for foot in self.feet.iter().rev() {
            if let (Some(_), &[.., before, last]) = (foot, &centres[..]) {
                centres.push(last + (last - before));
            }
            centres.reverse();
        }
        centres
    }

    pub fn end_index(&self, end: usize) -> usize {
        end * (self.stations.len() - 1)
    }

    /// Points along the band's right (−1) or left (1) edge, from its start.
    pub fn edge(&self, side: f64) -> Vec<Point> {
        let offset = |index: usize| {
            let (Station { direction, half_width, .. }, d) =
                (self.stations[index], side * self.stations[index].half_width);
            let foot = (0..2).find(|&end| self.end_index(end) == index).and_then(|end| self.feet[end]);
            direction * d
                + foot.map_or(Point::zeros(), |foot| (foot.bend[0] + foot.bend[1] * d) * half_width.powi(2))
        };
        let mut points = vec![self.stations[0].centre + offset(0)];
        for (index, [a, b, c]) in self.controls.iter().enumerate() {
            let (from, to) = (self.stations[index].centre, self.stations[index + 1].centre);
            points.push(
                (from + to + (a + c) * 4.0 + b * 6.0) / 16.0 + (offset(index) + offset(index + 1)) / 2.0,
            );
            points.push(to + offset(index + 1));
        }
        points
    }
}

fn inner_controls(track: &Track, from: f64, to: f64) -> [Point; 3] {
    let [_, a, b, c, _] = bezier_through(quarters(from, to).map(|u| track.curve.at(u).0));
    [a, b, c]
}
