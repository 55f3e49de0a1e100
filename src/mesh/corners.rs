//! The corners of a boundary, and in the plane its loops.

use super::Mesh;
use super::rival::Patch;
use crate::element::{Point, cross, lagrange};
use std::collections::BTreeMap;

/// Two faces that meet at more than this angle, in radians, make a corner.
pub const CORNER: f64 = 0.03;
/// A crease that turns by more than this angle has a corner. A surface that does has a tip.
const KINK: f64 = 0.5;

/// The angle by which a boundary turns left from one curve to the next.
pub fn turn(curve: &[Point], next: &[Point]) -> f64 {
    let (leaving, entering) = (lagrange::curve(curve, 1.0).1, lagrange::curve(next, 0.0).1);
    cross(leaving, entering).atan2(leaving.dot(&entering))
}

/// Whether there is a corner between two curves, each with its group.
pub fn is_corner((curve, group): &(Patch, usize), (next, next_group): &(Patch, usize)) -> bool {
    group != next_group || turn(&curve.nodes, &next.nodes).abs() >= CORNER
}

/// The curves of a loop, from 0, that end in a corner.
fn corners_of(curves: &[(Patch, usize)]) -> impl Iterator<Item = usize> {
    (0..curves.len()).filter(|&index| is_corner(&curves[index], &curves[(index + 1) % curves.len()]))
}

impl Mesh {
    pub fn turn(&self, face: usize, next: usize) -> f64 {
        turn(&self.face_nodes(face), &self.face_nodes(next))
    }

    /// Those of the true boundary, if this is a first mesh.
    pub fn true_corners(&self) -> Vec<Point> {
        if self.dimension() == 3 {
            return self.solid_corners().into_iter().map(|vertex| self.vertices[vertex]).collect();
        }
        let loops = self.true_loops();
        let ends = loops.iter().flat_map(|own| corners_of(own).filter_map(|index| own[index].0.nodes.last()));
        ends.copied().collect()
    }

    /// The vertices at which the boundary has a corner or a tip, or at which its groups meet in a point.
    pub fn corners(&self) -> Vec<usize> {
        if self.dimension() == 3 {
            return self.solid_corners();
        }
        let (faces, curves) = (self.boundary_loops(), self.own_loops());
        let ending =
            faces.iter().zip(&curves).flat_map(|(faces, own)| corners_of(own).map(|index| faces[index]));
        ending.map(|face| self.faces[face].vertices[1]).collect()
    }

    fn solid_corners(&self) -> Vec<usize> {
        let (mut tangents, mut normals) =
            (BTreeMap::<usize, Vec<Point>>::new(), BTreeMap::<usize, Vec<Point>>::new());
        // Coarse faces on a tight curve fold too.
        let ridges = self.edges_on_ridges();
        for (ends, face) in self.creases().into_iter().filter(|(ends, _)| ridges.binary_search(ends).is_ok())
        {
            for [from, to] in [ends, [ends[1], ends[0]]] {
                let ahead = self.face_point(face, self.along_face(face, [from, to], 0.01)).0;
                tangents.entry(from).or_default().push(ahead - self.vertices[from]);
            }
        }
        for (face, _) in self.boundary_faces() {
            for vertex in self.faces[face].vertices {
                let normal = self.face_point(face, self.along_face(face, [vertex; 2], 0.0)).1;
                normals.entry(vertex).or_default().push(normal);
            }
        }
        let is_corner =
            |(vertex, normals): &(usize, Vec<Point>)| match tangents.get(vertex).map(Vec::as_slice) {
                None => normals.iter().any(|normal| normal.angle(&normals[0]) > KINK),
                Some([one, other]) => one.angle(&-other) > KINK,
                Some(_) => true,
            };
        normals.into_iter().filter(is_corner).map(|(vertex, _)| vertex).collect()
    }

    /// The closed loops of boundary faces, each in order with the domain on its left. A solid mesh has none.
    pub fn boundary_loops(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.faces.len()];
        let mut loops = Vec::new();
        for (mut face, _) in self.boundary_faces().filter(|_| self.dimension() == 2) {
            let mut faces = Vec::new();
            while !std::mem::replace(&mut seen[face], true) {
                faces.push(face);
                face = self.next_boundary_face(face);
            }
            if !faces.is_empty() {
                loops.push(faces);
            }
        }
        loops
    }

    /// Turns around the face's last vertex, through the cells, until the boundary goes on.
    fn next_boundary_face(&self, face: usize) -> usize {
        let mut side = self.faces[face].left;
        loop {
            side.index = (side.index + 1) % self.cells[side.cell].shape.sides();
            match self.neighbour(side) {
                Some(across) => side = across,
                None => return self.cells[side.cell].faces[side.index],
            }
        }
    }
}
