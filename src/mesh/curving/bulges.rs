//! Bends the edges of a solid mesh, and keeps its cells valid.

use super::surface::FLAT;
use crate::element::{Point, Shape, lagrange};
use crate::mesh::{Cell, Corners, Mesh, blend, jacobian, rising};
use nalgebra::Matrix3;
use std::collections::{BTreeMap, BTreeSet};

/// The order of a bent cell.
pub const ORDER: usize = 3;
/// A cell that keeps less than the first share of its evenness passes the bend on. Below the second, its inner edges give way.
const STRAINED: f64 = 0.4;
const SPOILED: f64 = 0.1;
/// They try that so many times before the boundary is eased.
const TRIES: usize = 4;
/// The step of that search, over a chord.
const STEP: f64 = 0.03;

/// Those of the boundary's faces at each of its edges.
type Normals = BTreeMap<[usize; 2], Vec<Point>>;

/// Offsets from a straight-sided mesh.
#[derive(Default)]
pub struct Bulges {
    /// By an edge's vertices in rising order: at its two inner nodes.
    pub edges: BTreeMap<[usize; 2], [Point; 2]>,
    /// By a triangle's vertices in rising order: at its middle, beyond what its edges give.
    pub middles: BTreeMap<Corners, Point>,
}

pub fn sorted(mut corners: Corners) -> Corners {
    corners.sort_unstable();
    corners
}

impl Bulges {
    /// At the inner nodes from one vertex to another.
    fn along(&self, ends: [usize; 2]) -> Option<[Point; 2]> {
        let &[near, far] = self.edges.get(&rising(ends))?;
        Some(if ends[0] < ends[1] { [near, far] } else { [far, near] })
    }

    /// The offset at some coordinates of the face with these vertices.
    pub fn on_face(&self, vertices: Corners, at: Point) -> Point {
        let offset = |edge: usize, t: f64| {
            let [near, far] =
                self.along([vertices[edge], vertices[(edge + 1) % vertices.len()]]).unwrap_or_default();
            lagrange::curve(&[Point::zeros(), near, far, Point::zeros()], t).0
        };
        blend::offset_at(Shape::of_face(vertices.len()), at, offset)
    }

    /// A cell with its edges bent.
    fn bent(&self, plain: &Cell) -> Cell {
        let (mut cell, shape) = (plain.straight(ORDER), plain.shape);
        for (corners, ends) in shape.edges().iter().zip(plain.edges()) {
            for (step, offset) in self.along(ends).into_iter().flatten().enumerate() {
                let at = shape
                    .corner(corners[0])
                    .lerp(&shape.corner(corners[1]), (step + 1) as f64 / ORDER as f64);
                cell.nodes[lagrange::index_at(shape, ORDER, at)] += offset;
            }
        }
        blend::complete(&mut cell);
        for side in 0..shape.sides() {
            if let Some(offset) = self.middles.get(&sorted(plain.side_vertices(side))) {
                cell.nodes
                    [lagrange::index_at(shape, ORDER, shape.side_point(side, Shape::Triangle.centre()))] +=
                    offset;
            }
        }
        cell
    }

    /// A cell's Jacobian at each of its nodes, over the cube root of the plain one's determinant, and its slopes by the
    /// offsets of an edge. It is linear in those.
    fn jacobians(&mut self, plain: &Cell, ends: [usize; 2]) -> Vec<(Matrix3<f64>, [Point; 2])> {
        let before = self.edges.get(&ends).copied();
        let cells = [None, Some(0), Some(1)].map(|node| {
            self.edges.insert(ends, [0, 1].map(|own| Point::x() * f64::from(node == Some(own))));
            self.bent(plain)
        });
        match before {
            Some(offsets) => self.edges.insert(ends, offsets),
            None => self.edges.remove(&ends),
        };
        let at_node = |at: Point| {
            let [own, near, far] =
                cells.each_ref().map(|cell| cell.map(at).1 / plain.map(at).1.determinant().cbrt());
            (own, [near, far].map(|other| (other - own).row(0).transpose()))
        };
        lagrange::nodes(plain.shape, ORDER).into_iter().map(at_node).collect()
    }

    /// Bends the cells. `skin` holds the boundary's edges. Gives those of them that could only be bent in part.
    pub fn apply(mut self, mesh: &mut Mesh, skin: &BTreeSet<[usize; 2]>) -> BTreeSet<[usize; 2]> {
        let mut cells_at = vec![Vec::new(); mesh.vertices.len()];
        for (index, cell) in mesh.cells.iter().enumerate() {
            cell.vertices.iter().for_each(|&vertex| cells_at[vertex].push(index));
        }
        let cells_on = |[from, to]: [usize; 2]| -> Vec<usize> {
            cells_at[from].iter().copied().filter(|cell| cells_at[to].contains(cell)).collect()
        };
        let mut normals = Normals::new();
        for (face, _) in mesh.boundary_faces() {
            let normal = mesh.face_centre(face).1;
            mesh.faces[face].edges().for_each(|ends| normals.entry(rising(ends)).or_default().push(normal));
        }
        let mut pending: BTreeSet<usize> = self.edges.keys().flat_map(|&ends| cells_on(ends)).collect();
        let (mut bent, mut easings) = (BTreeMap::new(), BTreeMap::<[usize; 2], usize>::new());
        let mut tries = vec![0; mesh.cells.len()];
        while let Some(index) = pending.pop_first() {
            let plain = &mesh.cells[index];
            let cell = self.bent(plain);
            let kept = match jacobian::Range::of(&cell) {
                range if range.is_clockwise() => -1.0,
                range => range.evenness() / jacobian::Range::of(plain).evenness().max(1e-6),
            };
            let mut changed =
                if kept < STRAINED { self.pass_on(plain, &mesh.vertices, &normals) } else { Vec::new() };
            if changed.is_empty() && kept < SPOILED && tries[index] < TRIES {
                tries[index] += 1;
                let inner = plain
                    .edges()
                    .map(rising)
                    .filter(|ends| !normals.contains_key(ends) && !skin.contains(ends));
                let around =
                    |ends| cells_on(ends).into_iter().map(|cell| &mesh.cells[cell]).collect::<Vec<_>>();
                changed = inner.filter(|&ends| self.give_way(ends, plain, &around(ends))).collect();
            }
            if changed.is_empty() && kept < SPOILED {
                changed = self.ease(plain, &mut easings);
            }
            pending.extend(changed.into_iter().flat_map(cells_on));
            bent.insert(index, cell);
        }
        bent.into_iter().for_each(|(index, cell)| mesh.cells[index] = cell);
        easings.into_keys().filter(|ends| skin.contains(ends)).collect()
    }

    /// Gives a bent edge's offsets to the inner edges that run alongside it in a thin cell. Gives those edges.
    fn pass_on(&mut self, cell: &Cell, vertices: &[Point], normals: &Normals) -> Vec<[usize; 2]> {
        let chord = |ends: [usize; 2]| vertices[ends[1]] - vertices[ends[0]];
        let mut changed = Vec::new();
        for ends in cell.edges().map(rising) {
            let alongside = |other: [usize; 2]| {
                let other = if chord(other).dot(&chord(ends)) < 0.0 { [other[1], other[0]] } else { other };
                let apart = chord([ends[0], other[0]]).norm() + chord([ends[1], other[1]]).norm();
                self.along(other).filter(|_| apart < 0.6 * chord(ends).norm())
            };
            // An edge in a flat boundary may bend within that.
            let normals = normals.get(&ends).map_or(&[][..], Vec::as_slice);
            let is_flat =
                |normal: &Point| cell.shape != Shape::Tetrahedron && normal.cross(&normals[0]).norm() < FLAT;
            let is_free = !self.edges.contains_key(&ends) && normals.iter().all(is_flat);
            if let Some(offsets) = cell.edges().find_map(alongside).filter(|_| is_free) {
                let normal = normals.first().copied().unwrap_or_default();
                self.edges.insert(ends, offsets.map(|offset| offset - normal * normal.dot(&offset)));
                changed.push(ends);
            }
        }
        changed
    }

    /// Moves an edge's nodes along the chords of a `cell`, for as long as the worst of the cells `around` it gains.
    /// Says whether they have moved.
    fn give_way(&mut self, ends: [usize; 2], cell: &Cell, around: &[&Cell]) -> bool {
        let (before, corners) = (self.edges.get(&ends).copied(), cell.corners());
        let nodes: Vec<_> = around.iter().flat_map(|cell| self.jacobians(cell, ends)).collect();
        // The least share of their determinants that the cells keep at their nodes. One below the bound settles it.
        let worst = |[near, far]: [Point; 2], bound: f64| {
            let kept = nodes.iter().map(|(own, slopes)| {
                (own + near * slopes[0].transpose() + far * slopes[1].transpose()).determinant()
            });
            kept.into_iter().try_fold(f64::INFINITY, |least, kept| (kept > bound).then_some(least.min(kept)))
        };
        let start = before.unwrap_or_default();
        let mut best = (start, worst(start, f64::NEG_INFINITY).unwrap_or(f64::INFINITY));
        for &[from, to] in cell.shape.edges() {
            for (node, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
                while best.1 < STRAINED {
                    let mut trial = best.0;
                    trial[node] += (corners[to] - corners[from]) * (sign * STEP);
                    let Some(kept) = worst(trial, best.1 + STEP * SPOILED) else { break };
                    best = (trial, kept);
                }
            }
        }
        self.edges.extend((best.0 != start).then_some((ends, best.0)));
        best.0 != start
    }

    /// Takes a part off each bend of a cell, and at last all of it. Gives the edges that have changed.
    fn ease(&mut self, cell: &Cell, easings: &mut BTreeMap<[usize; 2], usize>) -> Vec<[usize; 2]> {
        (0..cell.shape.sides()).for_each(|side| _ = self.middles.remove(&sorted(cell.side_vertices(side))));
        let ease = |ends: &[usize; 2]| {
            let Some(offsets) = self.edges.get_mut(ends).filter(|offsets| **offsets != [Point::zeros(); 2])
            else {
                return false;
            };
            let count = easings.entry(*ends).or_default();
            *count += 1;
            *offsets = offsets.map(|offset| offset * if *count < 8 { 0.75 } else { 0.0 });
            true
        };
        cell.edges().map(rising).filter(ease).collect()
    }
}
