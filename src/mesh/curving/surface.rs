//! A smooth surface through the vertices of flat faces.
//!
//! A quadric through each vertex and its neighbours gives the normal there, so spheres, cylinders and cones are met
//! exactly. Each edge is then the cubic that leaves its ends along the surfaces on both its sides.

use super::bulges::Bulges;
use crate::element::{Point, tangents};
use crate::mesh::Mesh;
use crate::mesh::skin::{Edges, SHARP};
use nalgebra::{SMatrix, SVector};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::f64::consts::SQRT_2;

/// A smaller angle, in radians, is the round-off of a plane.
pub const FLAT: f64 = 1e-5;
/// Surfaces that meet at less than this angle are tangent.
const TANGENT: f64 = 0.17;
/// The vertices that a quadric is fitted to, at least, and those of a rougher fit.
pub const NEIGHBOURS: [usize; 2] = [14, 28];
/// One end of an edge turns at most this many times as much as the other. So the edges at a tip stay straight.
const UNEVEN: f64 = 3.0;

pub struct Surface<'a> {
    mesh: &'a Mesh,
    pub edges: Edges<'a>,
    /// By face: its own normal, and what tells its patch from others.
    normals: HashMap<usize, Point>,
    patches: HashMap<usize, (i64, usize)>,
}

impl<'a> Surface<'a> {
    /// Faces with different `labels` are on different surfaces.
    pub fn new(mesh: &'a Mesh, faces: &[usize], label: impl Fn(usize) -> i64) -> Self {
        let normals: HashMap<usize, Point> =
            faces.iter().map(|&face| (face, mesh.face_centre(face).1)).collect();
        let (edges, mut patches) = (Edges::new(mesh, faces), HashMap::new());
        let is_level =
            |a: usize, b: usize| label(a) == label(b) && normals[&a].cross(&normals[&b]).norm() < FLAT;
        let mut count_at = HashMap::<usize, usize>::new();
        faces
            .iter()
            .flat_map(|&face| mesh.faces[face].vertices)
            .for_each(|vertex| *count_at.entry(vertex).or_default() += 1);
        for (number, level) in edges.patches(faces, is_level).into_iter().enumerate() {
            // Level faces that surround a vertex are a plane, where a strip of them may be part of a cylinder.
            let mut counts = HashMap::<usize, usize>::new();
            level
                .iter()
                .flat_map(|&face| mesh.faces[face].vertices)
                .for_each(|vertex| *counts.entry(vertex).or_default() += 1);
            let is_plane = counts.iter().any(|(vertex, &count)| count > 2 && count == count_at[vertex]);
            patches.extend(
                level.iter().map(|&face| (face, (label(face), if is_plane { number + 1 } else { 0 }))),
            );
        }
        Surface { mesh, edges, normals, patches }
    }

    /// The faces of a shock may look either way.
    fn is_smooth(&self, face: usize, other: usize) -> bool {
        let cosine = self.normals[&face].dot(&self.normals[&other]);
        let cosine = if self.mesh.faces[face].group().is_none() { cosine.abs() } else { cosine };
        self.patches[&face] == self.patches[&other] && cosine > SHARP.cos()
    }

    /// Those of the edges that pass `keep`, from quadrics through so many `neighbours`.
    pub fn bulges(&self, neighbours: usize, keep: impl Fn(&[usize]) -> bool) -> Bulges {
        let (mut bulges, mut known) = (Bulges::default(), HashMap::new());
        for (&ends, faces) in self.edges.faces_at.iter().filter(|(_, faces)| keep(faces)) {
            let chord = self.mesh.vertices[ends[1]] - self.mesh.vertices[ends[0]];
            let turns = ends.map(|vertex| {
                let normals: Vec<Point> =
                    faces.iter().map(|&face| self.normal([face, vertex], neighbours, &mut known)).collect();
                tangent(&normals, chord.normalize()) - chord.normalize()
            });
            let most = (UNEVEN * turns[0].norm().min(turns[1].norm())).min(SHARP);
            if most > FLAT {
                let turns = turns.map(|turn| turn.cap_magnitude(most));
                // Handles of this length give a circle's arc.
                let length = chord.norm() / (1.0 - turns[0].norm() * turns[1].norm() / 4.0);
                let [near, far] = turns.map(|turn| (turn + chord.normalize()).normalize() * length - chord);
                bulges.edges.insert(ends, [(near * 4.0 - far * 2.0) / 27.0, (near * 2.0 - far * 4.0) / 27.0]);
            }
        }
        bulges
    }

    /// That of a face's surface at one of its vertices. `known` keeps them by face and vertex.
    fn normal(
        &self,
        [face, vertex]: [usize; 2],
        neighbours: usize,
        known: &mut HashMap<[usize; 2], Point>,
    ) -> Point {
        if let Some(&normal) = known.get(&[face, vertex]) {
            return normal;
        }
        let has_vertex = |other: usize| self.mesh.faces[other].vertices.contains(&vertex);
        let fan = self.edges.patches(&[face], |a, b| has_vertex(b) && self.is_smooth(a, b)).concat();
        let own = self.normals[&face];
        let mean = fan
            .iter()
            .map(|other| self.normals[other] * self.normals[other].dot(&own).signum())
            .sum::<Point>()
            .normalize();
        let (mut reached, mut nearby): (HashSet<usize>, BTreeSet<usize>) =
            (fan.iter().copied().collect(), BTreeSet::new());
        let mut front = fan.clone();
        for _ in 0..6 {
            nearby.extend(front.iter().flat_map(|&face| self.mesh.faces[face].vertices));
            if nearby.len() > neighbours {
                break;
            }
            let steps = front.iter().flat_map(|&from| self.edges.around(from).map(move |(to, _)| (from, to)));
            front = steps
                .filter(|&(from, to)| self.is_smooth(from, to) && reached.insert(to))
                .map(|step| step.1)
                .collect();
        }
        nearby.remove(&vertex);
        let offsets: Vec<Point> =
            nearby.iter().map(|&other| self.mesh.vertices[other] - self.mesh.vertices[vertex]).collect();
        let normal = fitted(&offsets, mean).filter(|normal| normal.angle(&mean) < SHARP).unwrap_or(mean);
        known.extend(fan.into_iter().map(|face| ([face, vertex], normal)));
        normal
    }
}

/// The normal at the origin of the quadric z = ax + by + (x, y, z)ᵀQ(x, y, z), where z is along the `guess`.
fn fitted(offsets: &[Point], guess: Point) -> Option<Point> {
    let ([first, second], scale) =
        (tangents(guess), offsets.iter().map(Point::norm).sum::<f64>() / offsets.len() as f64);
    // The terms in z are left out unless the points call for them. With √2, the tangents' choice does not matter.
    let mut matrix =
        SMatrix::<f64, 8, 8>::from_diagonal(&[1e-10, 1e-10, 1e-8, 1e-8, 1e-8, 1e-6, 1e-6, 1e-6].into());
    let mut right = SVector::<f64, 8>::zeros();
    for offset in offsets {
        let [x, y, z] = [first, second, guess].map(|axis| axis.dot(offset) / scale);
        let (terms, weight) = (
            SVector::from([x, y, x * x, SQRT_2 * x * y, y * y, x * z, y * z, z * z]),
            (x * x + y * y + z * z + 0.1).powi(-2),
        );
        matrix += terms * terms.transpose() * weight;
        right += terms * (z * weight);
    }
    let solved = matrix.cholesky()?.solve(&right);
    Some((guess - first * solved[0] - second * solved[1]).normalize())
}

/// The unit vector that is closest to a chord and lies in the surfaces with these normals.
fn tangent(normals: &[Point], chord: Point) -> Point {
    let crossings = normals.iter().flat_map(|one| normals.iter().map(|other| one.cross(other)));
    let along =
        match crossings.max_by(|a, b| a.norm().total_cmp(&b.norm())).filter(|line| line.norm() > TANGENT) {
            Some(line) => line * line.dot(&chord),
            None => {
                let mean = normals
                    .iter()
                    .map(|normal| normal * normal.dot(&normals[0]).signum())
                    .sum::<Point>()
                    .normalize();
                chord - mean * mean.dot(&chord)
            }
        };
    along.try_normalize(0.0).unwrap_or(chord)
}
