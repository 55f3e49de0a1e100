//! The reference cells: shapes, bases, nodes and quadrature.

pub mod lagrange;
pub mod marching;
pub mod modal;
pub mod quadrature;
mod shape;
pub mod stencil;
mod tetrahedron_rules;

pub use shape::{PerShape, Shape};

/// A position or a vector. In two dimensions its z is 0.
pub type Point = nalgebra::Vector3<f64>;

pub const fn planar(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

/// The z component of a × b.
pub fn cross(a: Point, b: Point) -> f64 {
    a.x * b.y - a.y * b.x
}

/// `a` turned a quarter turn counter-clockwise, about z.
pub fn left_of(a: Point) -> Point {
    planar(-a.y, a.x)
}

/// Two unit vectors that make a right-handed frame with a unit `normal`.
pub fn tangents(normal: Point) -> [Point; 2] {
    let first =
        if normal.z == 0.0 { left_of(normal) } else { Point::ith(normal.iamin(), 1.0).cross(&normal) };
    [first.normalize(), normal.cross(&first.normalize())]
}
