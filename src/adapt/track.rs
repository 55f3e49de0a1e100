//! Fits a curve to each chain of cuts, and extends it to the boundary or the shock where it ends.

use super::cut::{Cut, Kind};
use super::outline::{Outline, Spot};
use super::plane::crossing;
use super::ratios::{NOTABLE, PROFILE, SAMPLES, STRAY};
use super::spline::{Spline, Target, interpolate, moving_mean, running_sum};
use crate::element::{Point, cross, left_of};

/// The cuts stop up to this many widths short of a shock's end, and more where it ends at a shallow angle.
const REACH: f64 = 14.0;
/// The most that the logarithm of the thickness changes from cut to cut.
const TAPER: f64 = 0.1;
/// A corner bends a feature up to this many times as far away as its nearest cut.
const BLUNTED: f64 = 4.0;

#[derive(Clone, Debug)]
pub struct Track {
    pub curve: Spline,
    /// The parameter and the logarithm of the width at each cut, smoothed.
    parameters: Vec<f64>,
    log_widths: Vec<f64>,
    log_thickness: Vec<f64>,
    /// Its first and its last cut.
    tips: [Cut; 2],
    /// The parameters of the two ends, and what lies there.
    pub ends: [(f64, End); 2],
    pub polyline: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// The shock fades out.
    Free,
    Boundary(Spot),
    /// A corner or another shock.
    Junction,
}

/// With `attach`, a feature that points at a corner starts there, as it does without viscosity.
/// Chains that cannot be fitted give `None`.
pub fn tracks(chains: &[Vec<Cut>], outline: &Outline, attach: bool) -> Vec<Option<Track>> {
    let mut tracks: Vec<Option<Track>> =
        chains.iter().map(|cuts| Track::new(cuts, outline, attach)).collect();
    let unjoined = tracks.clone();
    for (index, track) in
        tracks.iter_mut().enumerate().filter_map(|(index, track)| Some((index, track.as_mut()?)))
    {
        let others: Vec<Vec<Point>> = (unjoined.iter().enumerate().filter(|(other, _)| *other != index))
            .filter_map(|(_, other)| {
                other.as_ref().map(|other| other.sample([0, 1].map(|end| other.farthest(end))))
            })
            .collect();
        for end in 0..2 {
            let (from, to) = (track.last_cut(end), track.farthest(end));
            let ray = [from, to].map(|u| track.curve.at(u).0);
            let hits = others
                .iter()
                .flat_map(|line| line.windows(2))
                .filter_map(|pair| crossing(ray, [pair[0], pair[1]]));
            if let Some(fraction) = hits.map(|(fraction, _)| fraction).min_by(f64::total_cmp) {
                track.ends[end] = (from + fraction * (to - from), End::Junction);
            }
        }
        track.polyline = track.sample(track.ends.map(|(u, _)| u));
    }
    tracks
}

impl Track {
    fn new(cuts: &[Cut], outline: &Outline, attach: bool) -> Option<Track> {
        let mut cuts = cuts.to_vec();
        for _ in 0..2 {
            cuts.reverse();
            cuts.extend(around_nose(&cuts, outline).unwrap_or_default());
        }
        let (cuts, mut track) = (&cuts[..], Track::through(&cuts)?);
        let corners = [0, 1].map(|end| track.corner_ahead(end, outline));
        if attach && corners.iter().any(Option::is_some) {
            track = Track::through(&track.attached(cuts, corners)?)?;
        }
        for (end, corner) in corners.into_iter().enumerate() {
            let (position, tangent) = track.curve.at(track.last_cut(end));
            track.ends[end] = match corner {
                Some(corner) => (track.last_cut(end) + (corner - position).dot(&tangent), End::Junction),
                None => track.exit(end, outline).unwrap_or(track.ends[end]),
            };
        }
        (track.ends[0].0 < track.ends[1].0).then_some(track)
    }

    /// The cuts, with a straight stretch to each corner. The viscosity blunts a corner, which bends the nearest cuts.
    /// Its waves run all along the feature, so the half by a corner gets no thicker layers than the rest.
    fn attached(&self, cuts: &[Cut], corners: [Option<Point>; 2]) -> Option<Vec<Cut>> {
        let mut thicknesses: Vec<f64> = cuts.iter().map(|cut| cut.thickness).collect();
        let median = *thicknesses.select_nth_unstable_by(cuts.len() / 2, f64::total_cmp).1;
        let mut cuts = cuts.to_vec();
        for (tip, corner) in self.tips.iter().zip(corners) {
            if let Some(corner) = corner {
                let bent = (BLUNTED * (tip.position - corner).norm()).min(self.curve.length() / BLUNTED);
                cuts.retain(|cut| (cut.position - corner).norm() >= bent);
                cuts = [bridge(corner, *cuts.first()?), cuts].concat();
                let half = cuts.len() / 2;
                cuts[..half].iter_mut().for_each(|cut| cut.thickness = cut.thickness.min(median));
            }
            cuts.reverse();
        }
        Some(cuts)
    }

    fn through(cuts: &[Cut]) -> Option<Track> {
        let target = |cut: &Cut| Target {
            position: cut.position,
            tolerance: cut.width.max(cut.thickness),
            scale: cut.cell_length.max(cut.width),
        };
        let (curve, parameters) = Spline::fit(&cuts.iter().map(target).collect::<Vec<_>>())?;
        let logs = |value: fn(&Cut) -> f64| cuts.iter().map(|cut| value(cut).ln()).collect::<Vec<_>>();
        // The viscosity follows the thickness, and a sudden change in it would kink the shock.
        let thickness = moving_mean(&logs(|cut| cut.thickness));
        let tapered = |here: usize| {
            thickness
                .iter()
                .enumerate()
                .map(|(there, log)| log + TAPER * here.abs_diff(there) as f64)
                .fold(f64::INFINITY, f64::min)
        };
        Some(Track {
            ends: [(0.0, End::Free), (curve.length(), End::Free)],
            curve,
            parameters,
            log_widths: moving_mean(&logs(|cut| cut.width)),
            log_thickness: (0..cuts.len()).map(tapered).collect(),
            tips: [cuts[0], cuts[cuts.len() - 1]],
            polyline: Vec::new(),
        })
    }

    fn width(&self, u: f64) -> f64 {
        interpolate(&self.parameters, &self.log_widths, u).exp()
    }

    /// That of the core layers.
    pub fn thickness(&self, u: f64) -> f64 {
        interpolate(&self.parameters, &self.log_thickness, u).exp()
    }

    /// The distance to a point that lies beside a cut.
    pub fn distance_near(&self, cut: usize, point: Point) -> f64 {
        let (start, tangent) = self.curve.at(self.parameters[cut]);
        let (foot, tangent) = self.curve.at(self.parameters[cut] + (point - start).dot(&tangent));
        cross(tangent, point - foot).abs()
    }

    fn last_cut(&self, end: usize) -> f64 {
        self.curve.length() * end as f64
    }

    /// The parameter up to which an end may be extended.
    fn farthest(&self, end: usize) -> f64 {
        let (u, kind) = self.ends[end];
        if kind == End::Free { u + outwards(end) * self.reach(end) } else { u }
    }

    fn runs_downstream(&self, end: usize) -> bool {
        self.tips[end].flow.dot(&self.curve.at(self.last_cut(end)).1) * outwards(end) > 0.5
    }

    /// Shocks that merge at a shallow angle blur together long before they meet.
    fn reach(&self, end: usize) -> f64 {
        let beyond = if self.runs_downstream(end) { self.tips[end].beyond } else { 0.0 };
        (REACH * self.width(self.last_cut(end)))
            .max(NOTABLE * self.tips[end].cell_length.max(beyond))
            .min(2.0 * self.curve.length())
    }

    /// The corner, jutting into the flow or facing it, that an end or its half of the curve points at. Waves start
    /// at corners, so an end that runs downstream has none.
    fn corner_ahead(&self, end: usize, outline: &Outline) -> Option<Point> {
        let ((position, tangent), width) =
            (self.curve.at(self.last_cut(end)), self.width(self.last_cut(end)));
        if self.runs_downstream(end) {
            return None;
        }
        // No cut can be made in the wide shock by a tip, and nothing else would ever refine that.
        let reach =
            self.reach(end).max(NOTABLE * self.tips[end].beyond).max(2.0 * STRAY * self.curve.length());
        let chord = (position - self.curve.at(0.5 * self.curve.length()).0).normalize();
        let offsets = outline.corners().filter(|(_, side)| !side.is_blunt).flat_map(|(corner, _)| {
            [tangent * outwards(end), chord].map(|direction| {
                (corner, (corner - position).dot(&direction), cross(direction, corner - position).abs())
            })
        });
        let ahead = offsets.filter(|&(_, along, across)| {
            let is_in_line = along < reach && across < PROFILE * width + STRAY * along;
            // At this distance the blunted corner may turn the end away.
            let is_close = along < STRAY * STRAY * self.curve.length() && across < 0.5 * along;
            along > STRAY * width && (is_in_line || is_close)
        });
        ahead.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(corner, ..)| corner)
    }

    /// Where an end leaves the domain.
    fn exit(&self, end: usize, outline: &Outline) -> Option<(f64, End)> {
        let last = self.last_cut(end);
        // The outline's polyline can cut inside the last cuts, so look from well before them.
        let stretch = 2.0 * STRAY * self.curve.length();
        let stops =
            [last - outwards(end) * stretch, last, last + outwards(end) * stretch.max(self.reach(end))];
        let (mut u, mut spot) = stops.windows(2).find_map(|pair| {
            let (fraction, spot) = outline.exit([pair[0], pair[1]].map(|u| self.curve.at(u).0))?;
            Some((pair[0] + fraction * (pair[1] - pair[0]), spot))
        })?;
        for _ in 0..8 {
            let ((position, tangent), (on_side, slope)) =
                (self.curve.at(u), outline.sides[spot.side].at(spot.at));
            u += cross(on_side - position, slope) / cross(tangent, slope);
            spot.at += cross(on_side - position, tangent) / cross(tangent, slope);
        }
        ((u - last) * outwards(end) < self.reach(end).max(STRAY * stretch))
            .then_some((u, End::Boundary(spot)))
    }

    fn sample(&self, [from, to]: [f64; 2]) -> Vec<Point> {
        let inner = self.parameters.iter().copied().filter(|&u| from < u && u < to);
        [from].into_iter().chain(inner).chain([to]).map(|u| self.curve.at(u).0).collect()
    }

    /// `count` evenly spaced points from end to end, each with its arc length.
    pub fn points(&self, count: usize) -> Vec<(f64, Point)> {
        let [(from, _), (to, _)] = self.ends;
        let points: Vec<Point> = (0..count)
            .map(|index| self.curve.at(from + (to - from) * index as f64 / (count - 1) as f64).0)
            .collect();
        running_sum(points.windows(2).map(|pair| (pair[1] - pair[0]).norm()))
            .into_iter()
            .zip(points)
            .collect()
    }
}

/// Cuts on the line from a corner towards a cut, and looser midway. Without them a spline swings across the gap.
fn bridge(corner: Point, cut: Cut) -> Vec<Cut> {
    let gap = (cut.position - corner).norm();
    let count = (gap / cut.cell_length).ceil().clamp(1.0, REACH);
    let at = |share: f64| Cut {
        position: corner.lerp(&cut.position, share),
        width: cut.width + STRAY * gap * share * (1.0 - share),
        ..cut
    };
    (0..count as usize).map(|index| at(index as f64 / count)).collect()
}

/// Cuts that carry a bow shock on to a blunt nose, if it was lost where it came too near the wall. They keep its
/// distance from that wall.
fn around_nose(cuts: &[Cut], outline: &Outline) -> Option<Vec<Cut>> {
    let (first, last) = (cuts.first()?, *cuts.last().filter(|cut| cut.kind == Kind::Shock)?);
    let distance = |index: &usize| outline.sides[*index].distance(last.position);
    let index = (0..outline.sides.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let (wall, standoff) = (&outline.sides[index], distance(&index));
    let samples = (wall.end() as usize * SAMPLES).max(REACH as usize * SAMPLES);
    let mut points: Vec<Point> = (0..samples)
        .map(|sample| wall.at(wall.end() * (sample as f64 + 0.5) / samples as f64))
        .map(|(position, slope)| position + left_of(slope.normalize()) * standoff)
        .collect();
    let chord = last.position - first.position;
    let is_forwards = (wall.at(wall.end()).0 - wall.at(0.0).0).dot(&chord) > 0.0;
    let before = outline.sides.iter().find(|side| side.next == index)?;
    if !is_forwards {
        points.reverse();
    }
    let gap = |point: &Point| (point - last.position).norm();
    let nearest = (0..samples).min_by(|&a, &b| gap(&points[a]).total_cmp(&gap(&points[b])))?;
    let is_lost = standoff < PROFILE * last.width.max(last.cell_width)
        && (standoff..chord.norm()).contains(&gap(&points[samples - 1]));
    let is_blunt = if is_forwards { wall.is_blunt } else { before.is_blunt };
    let step = ((samples - nearest) / SAMPLES).max(1);
    let ahead = points[nearest..].iter().rev().step_by(step).take(SAMPLES).rev();
    (is_lost && is_blunt).then(|| ahead.map(|&position| Cut { position, ..last }).collect())
}

/// The sense of the parameter that leads out of a curve at its start or its end.
pub fn outwards(end: usize) -> f64 {
    2.0 * end as f64 - 1.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::{Shape, planar};
    use crate::mesh::fixtures;

    #[test]
    fn a_curve_keeps_to_its_line_across_the_gap_to_a_corner() {
        let cut = |index: usize| {
            let x = 0.3 + 0.007 * index as f64;
            Cut {
                kind: Kind::Shock,
                position: planar(x, 0.05 * x + 2e-3 * (40.0 * x).sin()),
                normal: planar(0.0, -1.0),
                width: 1e-3,
                flow: Point::zeros(),
                shifts: [0.0; 2],
                cell_length: 0.03,
                cell_width: 1e-3,
                in_layer: true,
                beyond: 0.0,
                thickness: 1e-3,
            }
        };
        let cuts: Vec<Cut> = bridge(Point::zeros(), cut(0)).into_iter().chain((0..100).map(cut)).collect();
        let points = Track::through(&cuts).unwrap().points(200);
        assert!(points.iter().all(|(_, point)| (point.y - 0.05 * point.x).abs() < 5e-3));
    }

    #[test]
    fn a_shock_is_tied_to_a_corner_only_at_its_upstream_end() {
        let mesh = fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| at);
        let start = |flow: Point| {
            let cut = |index: usize| Cut {
                kind: Kind::Shock,
                position: planar(0.1, 0.11) + planar(0.01, 0.01) * index as f64,
                normal: planar(1.0, -1.0).normalize(),
                flow,
                width: 0.01,
                shifts: [0.0; 2],
                cell_length: 0.2,
                cell_width: 0.01,
                in_layer: true,
                beyond: 0.0,
                thickness: 0.01,
            };
            let track =
                Track::new(&(0..60).map(cut).collect::<Vec<_>>(), &Outline::new(&mesh), true).unwrap();
            track.ends[0].1
        };
        assert_eq!(start(Point::x()), End::Junction);
        assert!(matches!(start(-Point::x()), End::Boundary(_)));
    }

    /// The floor is a wall and the left side a mirror, so the origin is a blunt nose.
    #[test]
    fn a_bow_shock_that_was_lost_near_the_wall_keeps_its_standoff() {
        let cut = |index: usize| Cut {
            kind: Kind::Shock,
            position: planar(0.3 + 0.02 * index as f64, 0.05 + 0.004 * index as f64),
            normal: planar(0.0, -1.0),
            width: 0.025,
            flow: Point::zeros(),
            shifts: [0.0; 2],
            cell_length: 0.05,
            cell_width: 0.05,
            in_layer: false,
            beyond: 0.0,
            thickness: 0.01,
        };
        let (cuts, mesh) =
            ((0..30).map(cut).collect::<Vec<_>>(), fixtures::rectangle(2, 2, Shape::Triangle, 1, |at| at));
        let start = |is_closed: bool| {
            let track = Track::new(&cuts, &Outline::new(&mesh).with_walls(|_| is_closed), true).unwrap();
            track.curve.at(track.ends[0].0).0
        };
        assert!((start(true) - planar(0.0, 0.05)).norm() < 0.02, "{}", start(true));
        assert!(start(false).norm() < 0.02, "{}", start(false));
    }
}
