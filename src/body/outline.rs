//! A body that is drawn in the plane: sections such as airfoils, or the profile of a body of revolution.

use super::bounds;
use crate::element::{Point, cross, planar};
use crate::mesh::curving::through_points::{self, Corners};
use crate::mesh::rival::Patch;
use crate::mesh::text::{position, quoted};
use crate::{Error, Result};
use indexmap::IndexMap;
use std::collections::HashMap;
use std::f64::consts::PI;

/// The widest trailing edge that inviscid flow closes, and that is a trailing edge at all, in chords.
const WIDEST_GAPS: [f64; 2] = [0.05, 0.5];
/// Points that are nearer than this share of the body's size are one.
const SAME: f64 = 1e-6;
/// A curve is drawn through points that are at most this angle, and this share of the size, apart.
const STEP: [f64; 2] = [0.03, 0.01];
/// The most shape parameters on a side.
const MOST_BUMPS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Airfoil,
    Sections,
    Profile,
}

#[derive(Clone, Debug)]
pub struct Outline {
    pub kind: Kind,
    /// Each is a chain of smooth curves through points, and a straight one has two. A section's is closed, and runs
    /// counter-clockwise. A profile's runs from the nose, on the axis, to its tail or to the rim of its base.
    pub parts: Vec<Vec<Vec<Point>>>,
    pub notes: Vec<String>,
}

impl Outline {
    /// The points run from the trailing edge around the nose and back. An open edge is closed unless it `is_blunt`.
    pub fn of_airfoil(mut points: Vec<Point>, is_blunt: bool) -> Result<Self> {
        let size = distinct(&mut points, 3)?;
        if signed_area(&points) < 0.0 {
            points.reverse();
        }
        let (last, mut notes) = (points.len() - 1, Vec::new());
        let (tail, gap) = (points[0].lerp(&points[last], 0.5), points[0] - points[last]);
        let nose = (0..=last)
            .max_by(|&a, &b| (points[a] - tail).norm().total_cmp(&(points[b] - tail).norm()))
            .unwrap_or(0);
        let (chord, ends) = (tail - points[nose], [points[0], points[last]].map(position));
        if gap.norm() > WIDEST_GAPS[1] * chord.norm() || chord.x < chord.y.abs() {
            let cause = format!(
                "the airfoil is open: its ends {} and {} do not meet at a trailing edge on the right",
                ends[0], ends[1]
            );
            return Err(Error::new(cause, "list the points from there, around the nose and back"));
        }
        if !is_blunt && gap.norm() > WIDEST_GAPS[0] * chord.norm() {
            let cause = format!(
                "the trailing edge from {} to {} is a blunt base, whose wake inviscid flow does not have",
                ends[0], ends[1]
            );
            return Err(Error::new(cause, "give the case a Reynolds number, or close the edge"));
        }
        let is_open = gap.norm() > 10.0 * SAME * size;
        if !is_blunt || !is_open {
            // Shearing each side leaves no kink.
            let front = points[nose];
            for (index, end) in [(0..nose, points[0]), (nose..last + 1, points[last])] {
                let share = |point: &Point| (point - front).dot(&chord) / (end - front).dot(&chord);
                points[index].iter_mut().for_each(|point| *point += (tail - end) * share(point));
            }
            points.pop();
            let percent = 100.0 * gap.norm() / chord.norm();
            notes.extend(
                is_open.then(|| format!("closed a trailing edge that was {percent:.2}% of the chord thick")),
            );
        }
        let ends = if points.len() > last { vec![0, last] } else { vec![0] };
        let parts = vec![curves(&through_points::loop_through(&points, Corners::Plain(&ends)), size)];
        Outline { kind: Kind::Airfoil, parts, notes }.checked()
    }

    /// The points are x and r, from either end. A flat face or a base need not be listed.
    pub fn of_profile(points: Vec<Point>) -> Result<Self> {
        Self::of_meridian(points, &[])
    }

    /// The same with some `corners` that are known.
    pub(super) fn of_meridian(mut points: Vec<Point>, corners: &[Point]) -> Result<Self> {
        let size = distinct(&mut points, 2)?;
        if let Some(&below) = points.iter().find(|point| point.y < -SAME * size) {
            let cause = format!("the profile has a negative radius at {}", position(below));
            return Err(Error::new(
                cause,
                "list only one side of the axis; an airfoil needs the headings x and y",
            ));
        }
        points.iter_mut().filter(|point| point.y < 10.0 * SAME * size).for_each(|point| point.y = 0.0);
        if points[0].x > points[points.len() - 1].x {
            points.reverse();
        }
        let [first, last] = [points[0], points[points.len() - 1]].map(|end| planar(end.x, 0.0));
        let mut points = [&[first], &points[..], &[last]].concat();
        points.dedup();
        if let Some(&pinch) = points[1..points.len() - 1]
            .iter()
            .find(|point| point.y == 0.0)
            .or((points.len() < 3).then_some(&first))
        {
            let cause = format!("the profile has no thickness at {}", position(pinch));
            return Err(Error::new(cause, "give it a radius above 0 everywhere between its ends"));
        }
        let known: Vec<usize> = (0..points.len())
            .filter(|&at| {
                points[at].y == 0.0 || corners.iter().any(|corner| (corner - points[at]).norm() < SAME * size)
            })
            .collect();
        let mut edges = through_points::loop_through(&points, Corners::Likely(&known));
        edges.pop();
        // The base is drawn anew.
        while edges.len() > 1
            && edges
                .pop_if(|edge| edge.0.nodes.iter().all(|node| (node.x - last.x).abs() < SAME * size))
                .is_some()
        {}
        Outline { kind: Kind::Profile, parts: vec![curves(&edges, size)], notes: Vec::new() }.checked()
    }

    /// From the short `lines` of a drawing in the plane, each with the number of its curve.
    pub fn of_lines(lines: &[(i64, [Point; 2])]) -> Result<Self> {
        let [low, high] = bounds(lines.iter().flat_map(|line| line.1));
        let (size, mut drawn) = ((high - low).max(), IndexMap::<i64, Vec<Point>>::new());
        lines.iter().for_each(|&(curve, [from, to])| drawn.entry(curve).or_insert(vec![from]).push(to));
        let (mut left, mut parts): (Vec<Vec<Point>>, _) = (drawn.into_values().collect(), Vec::new());
        while let Some(mut points) = left.pop() {
            let (mut joints, start) = (vec![0], points[0]);
            while let Some(end) = points.pop_if(|end| (*end - start).norm() > 100.0 * SAME * size) {
                let gap = |(curve, is_reversed): (usize, bool)| {
                    (left[curve][if is_reversed { left[curve].len() - 1 } else { 0 }] - end).norm()
                };
                let ways = (0..left.len()).flat_map(|curve| [(curve, false), (curve, true)]);
                let next = ways
                    .min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
                    .filter(|&way| gap(way) < 100.0 * SAME * size);
                let open = || {
                    Error::new(format!("the outline is open at {}", position(end)), "join its curves there")
                };
                let (curve, is_reversed) = next.ok_or_else(open)?;
                let mut next = left.swap_remove(curve);
                if is_reversed {
                    next.reverse();
                }
                joints.push(points.len());
                points.extend(next);
            }
            points.pop();
            distinct(&mut points.clone(), 3)?;
            if signed_area(&points) < 0.0 {
                points[1..].reverse();
                joints.iter_mut().for_each(|joint| *joint = (points.len() - *joint) % points.len());
            }
            parts.push(curves(&through_points::loop_through(&points, Corners::Plain(&joints)), size));
        }
        Outline { kind: Kind::Sections, parts, notes: Vec::new() }.checked()
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.parts.iter().flatten().flatten().copied()
    }

    /// Refuses one that crosses itself.
    fn checked(self) -> Result<Self> {
        let edges: Vec<&[Point]> = self.parts.iter().flatten().flat_map(|curve| curve.windows(2)).collect();
        // Round-off must not make two parts of one straight line cross.
        let straddles = |a: &[Point], b: &[Point]| {
            let [from, to] = [b[0], b[1]].map(|end| cross(a[1] - a[0], end - a[0]));
            from * to < 0.0 && from.abs().min(to.abs()) > 1e-8 * (a[1] - a[0]).norm_squared()
        };
        let crosses = |index: &usize| {
            edges[..*index]
                .iter()
                .any(|other| straddles(edges[*index], other) && straddles(other, edges[*index]))
        };
        match (0..edges.len()).find(crosses) {
            Some(index) => Err(Error::new(
                format!("the outline crosses itself near {}", position(edges[index][0])),
                "check the order and the values of the points there",
            )),
            None => Ok(self),
        }
    }

    /// What the names of its shape parameters start with.
    pub fn sides(&self) -> &'static [&'static str] {
        match self.kind {
            Kind::Airfoil => &["upper", "lower"],
            Kind::Profile => &["radius"],
            Kind::Sections => &[],
        }
    }

    /// With the bumps of these parameters. The ith of n on a side is Kulfan's √ξ (1 − ξ) Bᵢ(ξ), scaled to a height of
    /// 1 in chords, or in a profile's largest radii. A side has as many as its highest number says.
    pub fn shaped(&self, parameters: &IndexMap<String, f64>) -> Result<Outline> {
        let mut sides = HashMap::<&str, Vec<f64>>::new();
        for (name, &value) in parameters {
            let numbered =
                |side: &&'static str| Some((*side, name.strip_prefix(side)?.parse::<usize>().ok()?));
            let found = self
                .sides()
                .iter()
                .find_map(numbered)
                .filter(|(_, number)| (1..=MOST_BUMPS).contains(number));
            let own: Vec<String> =
                self.sides().iter().map(|side| format!("{side}1 to {side}{MOST_BUMPS}")).collect();
            let fix = if own.is_empty() {
                "it has none; remove it".into()
            } else {
                format!("choose from {}", own.join(" and "))
            };
            let (side, number) = found
                .ok_or_else(|| Error::new(format!("the body has no parameter {}", quoted(name)), fix))?;
            let heights = sides.entry(side).or_default();
            heights.resize(heights.len().max(number), 0.0);
            heights[number - 1] = value;
        }
        if sides.is_empty() {
            return Ok(self.clone());
        }
        let ([low, high], mut shaped) = (bounds(self.points()), self.clone());
        let (length, mut side) = (high.x - low.x, 0);
        let scale = if self.kind == Kind::Profile { high.y } else { length };
        for curve in &mut shaped.parts[0] {
            if let [from, to] = curve[..] {
                let count = ((to - from).x.abs() / (STEP[1] * length)).ceil().max(1.0) as usize;
                *curve = (0..=count).map(|step| from.lerp(&to, step as f64 / count as f64)).collect();
            }
            for point in curve {
                let along = ((point.x - low.x) / length).clamp(0.0, 1.0);
                side = side.max(usize::from(along == 0.0 && self.kind == Kind::Airfoil));
                let heights = sides.get(self.sides()[side]).map_or(&[][..], Vec::as_slice);
                let bump = |(index, height): (usize, &f64)| {
                    let [a, b] = [index as f64 + 0.5, (heights.len() - index) as f64];
                    height * (along * (a + b) / a).powf(a) * ((1.0 - along) * (a + b) / b).powf(b)
                };
                point.y += scale * heights.iter().enumerate().map(bump).sum::<f64>();
            }
        }
        let points: Vec<Point> = shaped.points().collect();
        let is_inside_out = match self.kind {
            Kind::Profile => points.iter().any(|point| point.y < 0.0),
            _ => signed_area(&points) <= 0.0,
        };
        if is_inside_out {
            return Err(Error::new(
                "with these parameters one side crosses the other",
                "give them smaller values",
            ));
        }
        shaped.checked()
    }

    /// That of a profile.
    pub fn frontal_area(&self) -> f64 {
        PI * bounds(self.points())[1].y.powi(2)
    }

    /// Its points as a table that reads back, if it is an airfoil or a profile.
    pub fn table(&self) -> Option<String> {
        let mut points: Vec<Point> = self.points().collect();
        points.dedup();
        // A table leaves a blunt edge open.
        let is_blunt =
            self.parts[0].last().is_some_and(|edge| edge.len() == 2 && (edge[1] - edge[0]).iamax() == 1);
        points.pop_if(|_| is_blunt && self.kind == Kind::Airfoil);
        let heading =
            [(Kind::Airfoil, "x,y"), (Kind::Profile, "x,r")].into_iter().find(|own| own.0 == self.kind)?.1;
        Some(
            points
                .iter()
                .fold(format!("{heading}\n"), |text, point| text + &format!("{:?},{:?}\n", point.x, point.y)),
        )
    }
}

/// Drops each point that repeats the one before, and gives the size of the rest.
fn distinct(points: &mut Vec<Point>, least: usize) -> Result<f64> {
    let [low, high] = bounds(points.iter().copied());
    let size = (high - low).max();
    points.dedup_by(|point, before| (*point - *before).norm() <= SAME * size);
    if points.len() < least || size < 1e-9 {
        return Err(Error::new(
            "the body is empty: it has too few distinct points",
            format!("give at least {least}"),
        ));
    }
    Ok(size)
}

fn signed_area(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| 0.5 * cross(pair[0] - points[0], pair[1] - points[0])).sum()
}

/// Joins edges, each with whether a curve starts at it, into curves through points.
fn curves(edges: &[(Patch, bool)], size: f64) -> Vec<Vec<Point>> {
    let mut curves: Vec<Vec<Point>> = Vec::new();
    for run in edges.chunk_by(|_, next| !next.1) {
        let normals = |edge: &Patch| [0.0, 0.5, 1.0].map(|t| edge.point(Point::x() * t).1);
        let first = normals(&run[0].0)[0];
        let (start, end) = (run[0].0.nodes[0], run[run.len() - 1].0.nodes[run[0].0.order]);
        if run.iter().flat_map(|edge| normals(&edge.0)).all(|normal| normal.angle(&first) < 10.0 * SAME) {
            let goes_on = |last: &mut Vec<Point>| {
                last.len() == 2 && (last[1] - last[0]).angle(&(end - start)) < 10.0 * SAME
            };
            let start = curves.pop_if(goes_on).map_or(start, |last| last[0]);
            curves.push(vec![start, end]);
            continue;
        }
        let inner = |(edge, _): &(Patch, bool)| {
            let ([a, b, c], chord) = (normals(edge), (edge.nodes[edge.order] - edge.nodes[0]).norm());
            let count = ((a.angle(&b) + b.angle(&c)) / STEP[0]).max(chord / (STEP[1] * size)).ceil().max(1.0)
                as usize;
            (0..count).map(|step| edge.point(Point::x() * (step as f64 / count as f64)).0).collect::<Vec<_>>()
        };
        curves.push(run.iter().flat_map(inner).chain([end]).collect());
    }
    curves
}
