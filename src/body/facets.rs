//! A closed surface of triangles, and what it tells of a body.

use super::bounds;
use crate::element::{Point, Shape};
use crate::mesh::locate::{bounding_box, nearest_on_patch};
use crate::mesh::rising;
use crate::mesh::text::coordinates;
use crate::{Error, Result};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Corners that are nearer than this share of the body's size are one.
const GAP: f64 = 1e-5;
/// Facets that meet at more than this angle, in radians, make a sharp edge.
pub const SHARP: f64 = 0.6;
/// The facets' angles at a tip sum to less than this, as on a cone of 45°.
const TIP: f64 = 4.5;
/// The lines along which the frontal area is summed.
const LINES: usize = 2000;

#[derive(Clone, Debug)]
pub struct Facets {
    pub points: Vec<Point>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<[usize; 3]>,
    /// The face of the CAD model that each is part of.
    pub faces: Vec<i64>,
    /// The triangles at each edge: two, unless parts touch there.
    pub edges: BTreeMap<[usize; 2], Vec<usize>>,
    bounds: [Point; 2],
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
}

pub fn sides([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Facets {
    /// Joins the corners of triangles, each with its face, and turns them outwards. The error says where they are open.
    pub fn new(listed: &[(i64, [Point; 3])]) -> Result<Self> {
        let [low, high] = bounds(listed.iter().flat_map(|own| own.1));
        let (size, mut points, mut known) =
            ((high - low).max(), Vec::new(), RTree::<GeomWithData<[f64; 3], usize>>::new());
        let empty = || Error::new("the body is empty", "export a solid with a closed surface");
        let is_finite =
            listed.iter().flat_map(|own| own.1).all(|point| point.iter().all(|value| value.abs() < 1e12));
        (size > 1e-9 && is_finite).then_some(()).ok_or_else(empty)?;
        let mut number = |point: Point| {
            let near =
                known.locate_within_distance(point.into(), (GAP * size).powi(2)).next().map(|own| own.data);
            near.unwrap_or_else(|| {
                known.insert(GeomWithData::new(point.into(), points.len()));
                points.push(point);
                points.len() - 1
            })
        };
        let numbered = listed.iter().map(|&(face, corners)| (face, corners.map(&mut number)));
        let numbered: Vec<_> = numbered.filter(|(_, [a, b, c])| a != b && b != c && c != a).collect();
        // Two on the same corners enclose nothing, as at a coarse tip or where parts touch.
        let (mut counts, key) = (HashMap::<_, usize>::new(), |corners: [usize; 3]| BTreeSet::from(corners));
        numbered.iter().for_each(|own| *counts.entry(key(own.1)).or_default() += 1);
        let (faces, triangles): (Vec<i64>, Vec<[usize; 3]>) =
            numbered.into_iter().filter(|own| counts[&key(own.1)] == 1).unzip();
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for (index, &triangle) in triangles.iter().enumerate() {
            sides(triangle).into_iter().for_each(|ends| edges.entry(rising(ends)).or_default().push(index));
        }
        if let Some((ends, own)) = edges.iter().find(|(_, own)| own.len() % 2 == 1) {
            let place = coordinates(points[ends[0]].lerp(&points[ends[1]], 0.5).as_slice());
            return Err(match own.len() {
                1 => Error::new(
                    format!("the body is open at {place}"),
                    "close the hole, or give the sheet a thickness",
                ),
                _ => Error::new(
                    format!("several parts of the body share an edge at {place}"),
                    "unite them into one solid",
                ),
            });
        }
        let boxes = triangles
            .iter()
            .enumerate()
            .map(|(index, own)| GeomWithData::new(bounding_box(&own.map(|at| points[at])), index));
        let boxes = RTree::bulk_load(boxes.collect());
        let mut facets = Facets { points, triangles, faces, edges, bounds: [low, high], boxes };
        (facets.orient() > (GAP * size).powi(2) * size).then_some(facets).ok_or_else(empty)
    }

    /// Gives the volume.
    fn orient(&mut self) -> f64 {
        let (mut is_seen, mut volume) = (vec![false; self.triangles.len()], 0.0);
        for seed in 0..is_seen.len() {
            let (mut piece, mut next) =
                (Vec::from_iter((!std::mem::replace(&mut is_seen[seed], true)).then_some(seed)), 0);
            while let Some(&index) = piece.get(next) {
                for ends in sides(self.triangles[index])
                    .into_iter()
                    .filter(|&ends| self.edges[&rising(ends)].len() == 2)
                {
                    for &other in self.edges[&rising(ends)]
                        .iter()
                        .filter(|&&other| !std::mem::replace(&mut is_seen[other], true))
                    {
                        if sides(self.triangles[other]).contains(&ends) {
                            self.triangles[other].swap(0, 1);
                        }
                        piece.push(other);
                    }
                }
                next += 1;
            }
            let own: f64 = piece
                .iter()
                .map(|&index| self.area(index).dot(&(self.corners(index)[0] - self.points[0])) / 3.0)
                .sum();
            piece.iter().filter(|_| own < 0.0).for_each(|&index| self.triangles[index].swap(0, 1));
            volume += own.abs();
        }
        volume
    }

    /// With a vertex on each tip of the `fine` facets, which a mesher of surfaces cuts off.
    pub fn with_tips_of(&self, fine: &Facets) -> Result<Self> {
        let (mut angles, mut points) = (vec![0.0; fine.points.len()], self.points.clone());
        for &[a, b, c] in &fine.triangles {
            for [at, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
                angles[at] +=
                    (fine.points[from] - fine.points[at]).angle(&(fine.points[to] - fine.points[at]));
            }
        }
        for (tip, _) in fine.points.iter().zip(angles).filter(|own| own.1 > 0.0 && own.1 < TIP) {
            let nearest = points.iter_mut().min_by(|a, b| (**a - tip).norm().total_cmp(&(**b - tip).norm()));
            nearest.into_iter().for_each(|point| *point = *tip);
        }
        let corners = self.triangles.iter().map(|own| own.map(|at| points[at]));
        Facets::new(&self.faces.iter().copied().zip(corners).collect::<Vec<_>>())
    }

    /// Refuses a surface that passes through itself.
    pub fn uncrossed(self) -> Result<Self> {
        for &ends in self.edges.keys() {
            let [from, to] = ends.map(|at| self.points[at]);
            let near =
                self.boxes.locate_in_envelope_intersecting(rstar::AABB::from_corners(from.into(), to.into()));
            for other in near
                .map(|own| own.data)
                .filter(|&other| !ends.iter().any(|end| self.triangles[other].contains(end)))
            {
                let (corners, normal) = (self.corners(other), self.area(other).normalize());
                let [below, above] = [from, to].map(|end| (end - corners[0]).dot(&normal));
                let (hit, slack) = (from.lerp(&to, below / (below - above)), GAP * self.size());
                let is_inside = (0..3).all(|side| {
                    (corners[(side + 1) % 3] - corners[side]).cross(&(hit - corners[side])).dot(&normal) > 0.0
                });
                if below.min(above) < -slack && below.max(above) > slack && is_inside {
                    let cause =
                        format!("the body's surface crosses itself at {}", coordinates(hit.as_slice()));
                    return Err(Error::new(cause, "unite its parts into one solid, or export it as STEP"));
                }
            }
        }
        Ok(self)
    }

    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|at| self.points[at])
    }

    /// Outwards.
    pub fn area(&self, triangle: usize) -> Point {
        let [a, b, c] = self.corners(triangle);
        0.5 * (b - a).cross(&(c - a))
    }

    pub fn bounds(&self) -> [Point; 2] {
        self.bounds
    }

    pub fn size(&self) -> f64 {
        let [low, high] = self.bounds();
        (high - low).max()
    }

    /// The angle between the triangles at an edge.
    pub fn fold(&self, ends: [usize; 2]) -> f64 {
        let pair = &self.edges[&rising(ends)];
        self.area(pair[0]).angle(&self.area(pair[1]))
    }

    pub fn is_near(&self, point: Point, distance: f64) -> bool {
        self.boxes.locate_within_distance(point.into(), distance * distance).any(|own| {
            (nearest_on_patch(Shape::Triangle, 1, &self.corners(own.data), point).1 - point).norm() < distance
        })
    }

    /// The triangles that lie flat and face along an axis, in the plane where they have the most area.
    pub fn flat(&self, outward: Point) -> Vec<usize> {
        let level = |index: usize| self.corners(index)[0].dot(&outward);
        let mut flat: Vec<usize> =
            (0..self.triangles.len()).filter(|&index| self.area(index).angle(&outward) < 1e-3).collect();
        flat.sort_by(|&a, &b| level(a).total_cmp(&level(b)));
        let planes = flat.chunk_by(|&a, &b| level(b) - level(a) < 10.0 * GAP * self.size());
        let area = |plane: &&[usize]| plane.iter().map(|&index| self.area(index).norm()).sum::<f64>();
        planes.max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or_default().to_vec()
    }

    /// That of its shadow along x.
    pub fn frontal_area(&self) -> f64 {
        let [low, high] = self.bounds();
        let (spacing, mut spans) = ((high.y - low.y) / LINES as f64, vec![Vec::new(); LINES]);
        for corners in (0..self.triangles.len())
            .filter(|&index| self.area(index).x < 0.0)
            .map(|index| self.corners(index))
        {
            let [from, to] = bounds(corners).map(|end| ((end.y - low.y) / spacing + 0.5) as usize);
            for (line, spans) in spans.iter_mut().enumerate().take(to).skip(from) {
                let y = low.y + (line as f64 + 0.5) * spacing;
                let cuts = sides([0, 1, 2])
                    .map(|ends| ends.map(|at| corners[at]))
                    .into_iter()
                    .filter(|[a, b]| (a.y < y) != (b.y < y));
                spans.push(bounds(cuts.map(|[a, b]| a.lerp(&b, (y - a.y) / (b.y - a.y)))).map(|end| end.z));
            }
        }
        let covered = |mut spans: Vec<[f64; 2]>| {
            spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let add = |(sum, reach): (f64, f64), [from, to]: [f64; 2]| {
                (sum + (to - from.max(reach)).max(0.0), reach.max(to))
            };
            spans.into_iter().fold((0.0, low.z), add).0
        };
        spacing * spans.into_iter().map(covered).sum::<f64>()
    }
}
