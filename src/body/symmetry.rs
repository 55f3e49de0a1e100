//! The symmetries of a faceted body, to within what its facets leave unknown.

use super::facets::{Facets, SHARP, sides};
use super::outline::Outline;
use crate::element::{Point, planar};
use crate::mesh::rising;
use crate::mesh::text::coordinates;
use crate::{Error, Result};
use nalgebra::Rotation3;
use std::collections::BTreeSet;

/// A turn that maps no regular pattern of fins onto itself, in radians.
const GOLDEN_ANGLE: f64 = 2.399_963;
/// The least and the most that an image may be off the body, over its width.
const SLACK: [f64; 2] = [1e-4, 1e-2];

/// A curve through the corners of facets that fold by more than this, in radians, is too much of a guess.
const COARSE: f64 = 0.4;

impl Facets {
    /// Refuses facets that leave the smooth parts of their `profile` unknown.
    pub fn check_fineness(&self, profile: &Outline) -> Result<()> {
        let flat = |at: usize| planar(self.points[at].x, self.points[at].yz().norm());
        let is_near = |a: Point, b: Point| (a - b).norm() < SLACK[0] * self.size();
        let is_smooth = |at: Point| {
            profile.parts[0].iter().any(|curve| curve[1..curve.len() - 1].iter().any(|&own| is_near(own, at)))
        };
        let is_coarse = |&&[from, to]: &&[usize; 2]| {
            self.fold([from, to]) > COARSE && is_near(flat(from), flat(to)) && is_smooth(flat(from))
        };
        self.edges.keys().find(is_coarse).map_or(Ok(()), |ends| {
            let place = coordinates(self.points[ends[0]].as_slice());
            let cause = format!("the facets are too coarse to tell the body's shape at {place}");
            Err(Error::new(cause, "export it with an angular tolerance of 15° or less, or as STEP"))
        })
    }

    /// Whether a map leaves the body as it is. A facet of width w that folds by θ is about wθ/8 off the true surface.
    fn is_kept_by(&self, map: impl Fn(Point) -> Point) -> bool {
        let sag = |(&ends, pair): (&[usize; 2], &Vec<usize>)| {
            let area = self.area(pair[0]).norm().max(self.area(pair[1]).norm());
            let width = 2.0 * area / (self.points[ends[1]] - self.points[ends[0]]).norm();
            Some(self.fold(ends)).filter(|&fold| fold < SHARP).map_or(0.0, |fold| width * fold / 8.0)
        };
        let [low, high] = self.bounds();
        let [least, most] = SLACK.map(|share| share * (high - low).yz().max());
        let slack = (3.0 * self.edges.iter().map(sag).fold(0.0, f64::max)).clamp(least, most);
        // Within one face of a CAD model a sharp edge is the mesher's, as at a tip.
        let is_rough = |&(&ends, pair): &(&[usize; 2], &Vec<usize>)| {
            self.faces[pair[0]] > 0 && self.faces[pair[0]] == self.faces[pair[1]] && self.fold(ends) > SHARP
        };
        let rough: Vec<[Point; 2]> =
            self.edges.iter().filter(is_rough).map(|(ends, _)| ends.map(|at| self.points[at])).collect();
        let is_unknown =
            |point: Point| rough.iter().any(|[from, to]| (point - from).norm() < 2.0 * (to - from).norm());
        let vertices: BTreeSet<usize> = self.triangles.iter().flatten().copied().collect();
        vertices
            .into_iter()
            .map(|at| self.points[at])
            .all(|point| self.is_near(map(point), slack) || is_unknown(point) || is_unknown(map(point)))
    }

    /// Whether the plane where a coordinate is zero is a mirror.
    pub fn is_mirrored(&self, axis: usize) -> bool {
        self.is_kept_by(|point| point - Point::ith(axis, 2.0 * point[axis]))
    }

    /// That of a body of revolution about the x axis. It passes through vertices, since only those are on the true surface.
    pub fn profile(&self) -> Option<Outline> {
        let turn = Rotation3::from_axis_angle(&Point::x_axis(), GOLDEN_ANGLE);
        self.is_kept_by(|point| turn * point).then_some(())?;
        let (flat, across) = (|point: Point| planar(point.x, point.yz().norm()), turn * Point::z());
        let is_cut = |ends: &[usize; 2]| {
            (self.points[ends[0]].dot(&across) > 0.0) != (self.points[ends[1]].dot(&across) > 0.0)
        };
        let cut = |ends: [usize; 2]| {
            let [from, to] = ends.map(|at| self.points[at]);
            from.lerp(&to, from.dot(&across) / (from - to).dot(&across))
        };
        // The edges that a plane through the axis cuts, in their order around the body.
        let all: Vec<[usize; 2]> = self.edges.keys().copied().filter(is_cut).collect();
        let (mut ring, mut triangle) = (vec![*all.first()?], self.edges[all.first()?][0]);
        while ring.len() < all.len() {
            let next = sides(self.triangles[triangle])
                .map(rising)
                .into_iter()
                .find(|ends| is_cut(ends) && Some(ends) != ring.last())?;
            // A hollow body has a second ring.
            (next != ring[0]).then_some(())?;
            triangle = *self.edges[&next].iter().find(|&&other| other != triangle)?;
            ring.push(next);
        }
        let is_above = |ends: [usize; 2]| cut(ends).dot(&(turn * Point::y())) > 0.0;
        let start = (0..ring.len())
            .find(|&at| is_above(ring[at]) && !is_above(ring[(at + ring.len() - 1) % ring.len()]))?;
        ring.rotate_left(start);
        let count = ring.iter().take_while(|&&ends| is_above(ends)).count();
        let on_axis = |pair: [usize; 2]| {
            let [from, to] = pair.map(|at| cut(ring[at % ring.len()]));
            let [a, b] = [from, to].map(|end| end.dot(&(turn * Point::y())));
            planar(from.lerp(&to, a / (a - b)).x, 0.0)
        };
        let ends = [on_axis([ring.len() - 1, 0]), on_axis([count - 1, count])];
        let section: Vec<Point> = [ends[0]]
            .into_iter()
            .chain(ring[..count].iter().map(|&own| flat(cut(own))))
            .chain([ends[1]])
            .collect();
        // How far along the section a vertex lies.
        let along = |point: Point| {
            let foot = |(index, pair): (usize, &[Point])| {
                let share = ((point - pair[0]).dot(&(pair[1] - pair[0]))
                    / (pair[1] - pair[0]).norm_squared())
                .clamp(0.0, 1.0);
                ((pair[0].lerp(&pair[1], share) - point).norm(), index as f64 + share)
            };
            section
                .windows(2)
                .enumerate()
                .map(foot)
                .fold((f64::INFINITY, 0.0), |best, own| if own.0 < best.0 { own } else { best })
                .1
        };
        let mut vertices: Vec<(f64, Point, bool, f64)> = Vec::new();
        for &own in &ring[..count] {
            let [from, to] = own.map(|at| flat(self.points[at]));
            let pair = &self.edges[&own];
            let is_ridge = self.fold(own) > SHARP || self.faces[pair[0]] != self.faces[pair[1]];
            let length = (self.points[own[1]] - self.points[own[0]]).norm();
            let is_rim = is_ridge && (to - from).norm() < SLACK[1] * length;
            vertices.extend(
                [from, to]
                    .map(|at| (along(at), at, is_rim || at.y < SLACK[0] * self.size(), (to - from).norm())),
            );
        }
        // The plane cuts the edges from a tip in the tip itself.
        let on_ends = [ring[ring.len() - 1], ring[count % ring.len()]].into_iter().flatten();
        let tips = on_ends.map(|at| flat(self.points[at])).filter(|at| at.y < SLACK[0] * self.size());
        vertices.extend(tips.map(|at| (along(at), at, true, 0.0)));
        vertices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let corners: Vec<Point> = vertices.iter().filter(|own| own.2).map(|own| own.1).collect();
        // Points that are much nearer than the facets are long would turn round-off into ripples.
        let mut points: Vec<Point> = Vec::new();
        for &(_, at, is_corner, length) in &vertices {
            let is_apart = |other: &Point| (other - at).norm() > (0.3 * length).max(SLACK[0] * self.size());
            let is_new = points.last().is_none_or(|last| (last - at).norm() > SLACK[0] * self.size());
            if is_new && (is_corner || corners.iter().chain(points.last()).all(is_apart)) {
                points.push(at);
            }
        }
        // A round end has no vertex on the axis, and is nearly a parabola.
        for _ in 0..2 {
            if let [.., before, last] = points[..]
                && last.y > SLACK[0] * self.size()
                && before.y > last.y
            {
                points.push(planar(
                    last.x + (last.x - before.x) * last.y.powi(2) / (before.y.powi(2) - last.y.powi(2)),
                    0.0,
                ));
            } else if let Some(last) = points.last_mut() {
                last.y *= f64::from(last.y > SLACK[0] * self.size());
            }
            points.reverse();
        }
        Outline::of_meridian(points, &corners).ok()
    }
}
