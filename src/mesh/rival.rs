//! Another shape that the boundary could have. The difference between the two measures what the mesh leaves unknown.

use super::Mesh;
use super::locate::{bounding_box, nearest_on_patch};
use super::skin::{Boxes, nearest_in};
use crate::element::{Point, Shape, lagrange};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::sync::Arc;

/// A curved face on its own, with its nodes in the order of its shape's lattice.
#[derive(Clone, Debug)]
pub struct Patch {
    pub shape: Shape,
    pub order: usize,
    pub nodes: Vec<Point>,
}

impl Patch {
    /// The outward unit normal.
    fn normal(&self, at: Point) -> Point {
        let mut axes = [Point::zeros(), if self.shape == Shape::Line { Point::z() } else { Point::zeros() }];
        lagrange::for_each(self.shape, self.order, at, |node, _, gradient| {
            for axis in 0..self.shape.dimension() {
                axes[axis] += (self.nodes[node] - self.nodes[0]) * gradient[axis];
            }
        });
        axes[0].cross(&axes[1]).normalize()
    }
}

impl Mesh {
    pub fn patch(&self, face: usize) -> Patch {
        let order = self.cells[self.faces[face].left.cell].order;
        Patch { shape: self.faces[face].shape(), order, nodes: self.face_nodes(face) }
    }

    /// The rival of a mesh that is made from this one: this one's rival, or else its own boundary.
    pub fn rival_of_copy(&self) -> Arc<[Patch]> {
        match self.rival.is_empty() {
            true => self.boundary_faces().map(|(face, _)| self.patch(face)).collect(),
            false => self.rival.clone(),
        }
    }
}

/// Projects points onto a mesh's rival.
pub struct Rival<'a>(Boxes<&'a Patch>);

impl<'a> Rival<'a> {
    /// `None` if the mesh's shape is not in doubt.
    pub fn new(mesh: &'a Mesh) -> Option<Self> {
        let boxes = mesh.rival.iter().map(|patch| GeomWithData::new(bounding_box(&patch.nodes), patch));
        (!mesh.rival.is_empty()).then(|| Rival(RTree::bulk_load(boxes.collect())))
    }

    /// The nearest point that faces the way of the outward `normal`, and its own normal.
    pub fn nearest(&self, point: Point, normal: Point) -> Option<(Point, Point)> {
        let found = nearest_in(&self.0, point, |patch| {
            let (at, position) = nearest_on_patch(patch.shape, patch.order, &patch.nodes, point);
            Some((patch.normal(at), position)).filter(|(own, _)| own.dot(&normal) > 0.5)
        });
        found.map(|(normal, position)| (position, normal))
    }
}
