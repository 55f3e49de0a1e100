//! A curved cell, and its map from the reference cell.

use super::origin::round_off;
use super::{Corners, blend};
use crate::element::{Point, Shape, lagrange};
use nalgebra::Matrix3;

#[derive(Clone, Debug)]
pub struct Cell {
    pub shape: Shape,
    /// The degree of the map from the reference cell.
    pub order: usize,
    /// The images of `lagrange::nodes(shape, order)`.
    pub nodes: Vec<Point>,
    /// One vertex per corner.
    pub vertices: Vec<usize>,
    /// One face per side.
    pub faces: Vec<usize>,
}

impl Cell {
    /// The position of a reference point, and the Jacobian ∂x/∂ξ there. In the plane, z is the third ξ.
    pub fn map(&self, at: Point) -> (Point, Matrix3<f64>) {
        let (offset, jacobian) = self.map_from_first(at);
        (self.nodes[0] + offset, jacobian)
    }

    /// The same with the offset from the first node, which keeps the digits of a thin cell far from the origin.
    pub fn map_from_first(&self, at: Point) -> (Point, Matrix3<f64>) {
        let origin = self.nodes[0];
        let (mut offset, mut jacobian) = (Point::zeros(), Matrix3::zeros());
        if self.shape.dimension() == 3 {
            lagrange::for_each(self.shape, self.order, at, |node, value, gradient| {
                let node = self.nodes[node] - origin;
                offset += node * value;
                jacobian += node * gradient.transpose();
            });
        } else {
            lagrange::for_each(self.shape, self.order, at, |node, value, gradient| {
                let node = self.nodes[node] - origin;
                offset += node * value;
                let mut in_plane = jacobian.fixed_view_mut::<2, 2>(0, 0);
                in_plane += node.xy() * gradient.xy().transpose();
            });
            jacobian.m33 = 1.0;
        }
        (offset, jacobian)
    }

    /// The position at some coordinates of a side, and the outward normal times the area per unit of those.
    pub fn on_side(&self, side: usize, at: Point) -> (Point, Point) {
        let (position, jacobian) = self.map(self.shape.side_point(side, at));
        let [first, second] = self.shape.side_axes(side).map(|axis| jacobian * axis);
        (position, first.cross(&second))
    }

    /// The root of the sum of squares of its extents along the reference axes, and its least extent.
    pub fn extents(&self) -> [f64; 2] {
        let (jacobian, dimension) = (self.map(self.shape.centre()).1, self.shape.dimension());
        let inverse = jacobian.try_inverse().unwrap_or_default();
        [jacobian.columns(0, dimension).norm(), inverse.rows(0, dimension).norm().recip()]
    }

    /// Its area or volume, roughly.
    pub fn volume(&self) -> f64 {
        self.map(self.shape.centre()).1.determinant() * self.shape.measure()
    }

    /// In the order of the side's own lattice.
    pub fn side_nodes(&self, side: usize) -> Vec<Point> {
        lagrange::side_nodes(self.shape, self.order, side).iter().map(|&node| self.nodes[node]).collect()
    }

    pub fn side_vertices(&self, side: usize) -> Corners {
        self.shape.side(side).iter().map(|&corner| self.vertices[corner]).collect()
    }

    /// The vertices of each edge.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        self.shape.edges().iter().map(|ends| ends.map(|corner| self.vertices[corner]))
    }

    /// The positions of its corners.
    pub fn corners(&self) -> Vec<Point> {
        let node = |corner: usize| lagrange::index_at(self.shape, self.order, self.shape.corner(corner));
        (0..self.shape.corners().len()).map(|corner| self.nodes[node(corner)]).collect()
    }

    /// The cell of some order with the same corners and straight edges.
    pub fn straight(&self, order: usize) -> Cell {
        let corners = self.corners();
        let nodes = lagrange::nodes(self.shape, order)
            .into_iter()
            .map(|at| blend::straight(self.shape, &corners, at));
        Cell {
            order,
            nodes: nodes.collect(),
            vertices: self.vertices.clone(),
            faces: self.faces.clone(),
            ..*self
        }
    }

    /// Whether no node is farther from its straight place than round-off.
    pub fn is_straight(&self) -> bool {
        let slack = 1e-10 * self.extents()[1] + round_off(self.nodes[0]);
        self.straight(self.order)
            .nodes
            .iter()
            .zip(&self.nodes)
            .all(|(plain, node)| (plain - node).norm() <= slack)
    }
}
