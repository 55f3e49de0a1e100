//! The reference triangle and quadrilateral: bases, nodes and quadrature.

pub mod lagrange;
pub mod modal;
pub mod quadrature;
pub mod stencil;

use serde::{Deserialize, Serialize};

/// A position or a vector in the plane.
pub type Point = nalgebra::Vector2<f64>;

/// The z component of a × b.
pub fn cross(a: Point, b: Point) -> f64 {
    a.x * b.y - a.y * b.x
}

/// `a` turned a quarter turn counter-clockwise.
pub fn left_of(a: Point) -> Point {
    Point::new(-a.y, a.x)
}

/// The triangle (0,0), (1,0), (0,1) or the square [0,1]². Edge `e` runs from corner `e` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Shape {
    Triangle,
    Quadrilateral,
}

impl Shape {
    pub const ALL: [Shape; 2] = [Shape::Triangle, Shape::Quadrilateral];

    /// The number of corners, and of edges.
    pub fn sides(self) -> usize {
        match self {
            Shape::Triangle => 3,
            Shape::Quadrilateral => 4,
        }
    }

    /// The number of basis functions, and of Lagrange nodes, at a degree.
    pub fn size(self, degree: usize) -> usize {
        match self {
            Shape::Triangle => (degree + 1) * (degree + 2) / 2,
            Shape::Quadrilateral => (degree + 1) * (degree + 1),
        }
    }

    /// Corners count counter-clockwise, and wrap around.
    pub fn corner(self, index: usize) -> Point {
        match (self, index % self.sides()) {
            (_, 0) => Point::new(0.0, 0.0),
            (_, 1) => Point::new(1.0, 0.0),
            (Shape::Quadrilateral, 2) => Point::new(1.0, 1.0),
            _ => Point::new(0.0, 1.0),
        }
    }

    pub fn centre(self) -> Point {
        match self {
            Shape::Triangle => Point::repeat(1.0 / 3.0),
            Shape::Quadrilateral => Point::repeat(0.5),
        }
    }

    /// The point a fraction `t` along an edge.
    pub fn edge_point(self, edge: usize, t: f64) -> Point {
        self.corner(edge) + t * self.edge_vector(edge)
    }

    pub fn edge_vector(self, edge: usize) -> Point {
        self.corner(edge + 1) - self.corner(edge)
    }

    /// The edge that `at` lies farthest beyond, and how far; the distance is negative inside.
    pub fn farthest_edge(self, at: Point) -> (usize, f64) {
        (0..self.sides())
            .map(|edge| (edge, cross(at - self.corner(edge), self.edge_vector(edge))))
            .fold((0, f64::NEG_INFINITY), |worst, next| if next.1 > worst.1 { next } else { worst })
    }

    /// A point of the shape that is close to `at`.
    pub fn clamp(self, at: Point) -> Point {
        let inside = at.map(|value| value.clamp(0.0, 1.0));
        match self {
            Shape::Triangle if inside.sum() > 1.0 => inside / inside.sum(),
            _ => inside,
        }
    }
}
