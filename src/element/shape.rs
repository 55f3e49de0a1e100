//! The shapes of cells and faces, as tables. Corners, edges and sides are in Gmsh's order.

use super::Point;

/// Each lies in the unit cube, with a corner at the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

struct Table {
    corners: &'static [[usize; 3]],
    edges: &'static [[usize; 2]],
    /// The corners of each, counter-clockwise as seen from outside.
    sides: &'static [&'static [usize]],
}

const TABLES: [Table; 7] = [
    Table { corners: &[[0, 0, 0], [1, 0, 0]], edges: &[[0, 1]], sides: &[&[0], &[1]] },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0]],
        edges: &[[0, 1], [1, 2], [2, 0]],
        sides: &[&[0, 1], &[1, 2], &[2, 0]],
    },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0]],
        sides: &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
    },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
        edges: &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
        sides: &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[3, 1, 2]],
    },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]],
        edges: &[[0, 1], [0, 3], [0, 4], [1, 2], [1, 4], [2, 3], [2, 4], [3, 4]],
        sides: &[&[0, 1, 4], &[3, 0, 4], &[1, 2, 4], &[2, 3, 4], &[0, 3, 2, 1]],
    },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
        edges: &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
        sides: &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[0, 3, 5, 2], &[1, 2, 5, 4]],
    },
    Table {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
        edges: &[
            [0, 1],
            [0, 3],
            [0, 4],
            [1, 2],
            [1, 5],
            [2, 3],
            [2, 6],
            [3, 7],
            [4, 5],
            [4, 7],
            [5, 6],
            [6, 7],
        ],
        sides: &[&[0, 3, 2, 1], &[0, 1, 5, 4], &[0, 4, 7, 3], &[1, 2, 6, 5], &[2, 3, 7, 6], &[4, 5, 6, 7]],
    },
];

impl Shape {
    pub const PLANE: [Shape; 2] = [Shape::Triangle, Shape::Quadrilateral];
    pub const SOLID: [Shape; 4] = [Shape::Tetrahedron, Shape::Pyramid, Shape::Prism, Shape::Hexahedron];

    /// Those that a cell can have.
    pub fn all() -> impl Iterator<Item = Shape> + Clone {
        Shape::PLANE.into_iter().chain(Shape::SOLID)
    }

    /// That of a face with so many corners.
    pub fn of_face(corners: usize) -> Shape {
        match corners {
            ..=2 => Shape::Line,
            3 => Shape::Triangle,
            _ => Shape::Quadrilateral,
        }
    }

    pub fn dimension(self) -> usize {
        match self {
            Shape::Line => 1,
            Shape::Triangle | Shape::Quadrilateral => 2,
            Shape::Tetrahedron | Shape::Pyramid | Shape::Prism | Shape::Hexahedron => 3,
        }
    }

    pub fn corners(self) -> &'static [[usize; 3]] {
        TABLES[self as usize].corners
    }

    pub fn edges(self) -> &'static [[usize; 2]] {
        TABLES[self as usize].edges
    }

    /// How many there are: edges in the plane, and faces in space.
    pub fn sides(self) -> usize {
        TABLES[self as usize].sides.len()
    }

    /// The corners of one.
    pub fn side(self, side: usize) -> &'static [usize] {
        TABLES[self as usize].sides[side]
    }

    pub fn side_shape(self, side: usize) -> Shape {
        Shape::of_face(self.side(side).len())
    }

    /// The number of Lagrange nodes at a degree.
    pub fn size(self, degree: usize) -> usize {
        let n = degree + 1;
        match self {
            Shape::Line => n,
            Shape::Triangle => n * (n + 1) / 2,
            Shape::Quadrilateral => n * n,
            Shape::Tetrahedron => n * (n + 1) * (n + 2) / 6,
            Shape::Pyramid => n * (n + 1) * (2 * n + 1) / 6,
            Shape::Prism => n * n * (n + 1) / 2,
            Shape::Hexahedron => n * n * n,
        }
    }

    /// The number of basis functions at a degree. Every solid has those of that total degree.
    pub fn modes(self, degree: usize) -> usize {
        if self.dimension() == 3 { Shape::Tetrahedron.size(degree) } else { self.size(degree) }
    }

    /// The same on each side.
    pub fn trace_modes(self, degree: usize) -> usize {
        if self.dimension() == 3 { Shape::Triangle.size(degree) } else { degree + 1 }
    }

    /// The length, area or volume.
    pub fn measure(self) -> f64 {
        match self {
            Shape::Line | Shape::Quadrilateral | Shape::Hexahedron => 1.0,
            Shape::Triangle | Shape::Prism => 0.5,
            Shape::Pyramid => 1.0 / 3.0,
            Shape::Tetrahedron => 1.0 / 6.0,
        }
    }

    /// The index wraps around.
    pub fn corner(self, index: usize) -> Point {
        self.corners()[index % self.corners().len()].map(|part| part as f64).into()
    }

    pub fn centre(self) -> Point {
        (0..self.corners().len()).map(|corner| self.corner(corner)).sum::<Point>()
            / self.corners().len() as f64
    }

    /// The directions of a side's own two coordinates, whose cross product points out. An edge's second is z.
    pub fn side_axes(self, side: usize) -> [Point; 2] {
        let corners = self.side(side);
        let towards = |corner: usize| self.corner(corners[corner]) - self.corner(corners[0]);
        [towards(1), if corners.len() > 2 { towards(corners.len() - 1) } else { Point::z() }]
    }

    /// The point of a side that has these coordinates in the side's own shape.
    pub fn side_point(self, side: usize, at: Point) -> Point {
        let [first, second] = self.side_axes(side);
        self.corner(self.side(side)[0]) + first * at.x + second * at.y
    }

    /// The point a fraction `t` along a side of a plane shape.
    pub fn edge_point(self, edge: usize, t: f64) -> Point {
        self.side_point(edge, Point::x() * t)
    }

    /// The side that `at` lies farthest beyond, and how far; the distance is negative inside.
    pub fn farthest_side(self, at: Point) -> (usize, f64) {
        let beyond = |side: usize| {
            let [first, second] = self.side_axes(side);
            (side, (at - self.corner(self.side(side)[0])).dot(&first.cross(&second)))
        };
        (0..self.sides())
            .map(beyond)
            .fold((0, f64::NEG_INFINITY), |worst, next| if next.1 > worst.1 { next } else { worst })
    }

    /// A point of the shape that is close to `at`.
    pub fn clamp(self, at: Point) -> Point {
        let [x, y, z] = at.map(|value| value.clamp(0.0, 1.0)).into();
        match self {
            Shape::Line => Point::new(x, 0.0, 0.0),
            Shape::Triangle => Point::new(x, y, 0.0) / (x + y).max(1.0),
            Shape::Quadrilateral => Point::new(x, y, 0.0),
            Shape::Tetrahedron => Point::new(x, y, z) / (x + y + z).max(1.0),
            Shape::Pyramid => Point::new(x.min(1.0 - z), y.min(1.0 - z), z),
            Shape::Prism => Point::new(x / (x + y).max(1.0), y / (x + y).max(1.0), z),
            Shape::Hexahedron => Point::new(x, y, z),
        }
    }

    /// The product of two reference gradients, as they are on the regular cell whose edges have length 1.
    pub fn regular_product(self, a: Point, b: Point) -> f64 {
        let mixed = |i: usize, j: usize| a[i] * b[j] + a[j] * b[i];
        match self {
            Shape::Triangle | Shape::Prism => {
                (4.0 * (a.x * b.x + a.y * b.y) - 2.0 * mixed(0, 1)) / 3.0 + a.z * b.z
            }
            Shape::Tetrahedron => 1.5 * a.dot(&b) - 0.5 * (mixed(0, 1) + mixed(1, 2) + mixed(0, 2)),
            Shape::Line | Shape::Quadrilateral | Shape::Pyramid | Shape::Hexahedron => a.dot(&b),
        }
    }

    /// The square of a reference vector's length on that cell.
    pub fn regular_square(self, v: Point) -> f64 {
        v.norm_squared()
            + match self {
                Shape::Triangle | Shape::Prism => v.x * v.y,
                Shape::Tetrahedron => v.x * v.y + v.z * (v.x + v.y),
                Shape::Line | Shape::Quadrilateral | Shape::Pyramid | Shape::Hexahedron => 0.0,
            }
    }
}

/// A value for each of some shapes.
pub struct PerShape<T>([Option<T>; 7]);

impl<T> PerShape<T> {
    pub fn new(shapes: impl IntoIterator<Item = Shape>, make: impl Fn(Shape) -> T) -> Self {
        let mut values = [const { None }; 7];
        shapes.into_iter().for_each(|shape| _ = values[shape as usize].get_or_insert_with(|| make(shape)));
        PerShape(values)
    }
}

impl<T> std::ops::Index<Shape> for PerShape<T> {
    type Output = T;

    fn index(&self, shape: Shape) -> &T {
        self.0[shape as usize].as_ref().expect("it was made for this shape")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_face_outwards_and_edges_are_of_unit_length() {
        for shape in Shape::all() {
            assert!(shape.farthest_side(shape.centre()).1 < -0.1, "{shape:?}");
            for side in 0..shape.sides() {
                let outside =
                    shape.side_point(side, shape.side_shape(side).centre()) * 1.1 - shape.centre() * 0.1;
                assert_eq!(shape.farthest_side(outside).0, side, "{shape:?}");
            }
            for &[from, to] in shape.edges().iter().filter(|_| shape != Shape::Pyramid) {
                assert_eq!(shape.regular_square(shape.corner(to) - shape.corner(from)), 1.0, "{shape:?}");
            }
        }
    }
}
