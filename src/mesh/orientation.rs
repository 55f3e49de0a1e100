//! The ways in which two lists of the same corners can differ.

use crate::element::{Point, Shape};

/// Corner i of the other list is corner `first` ± i of the face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orientation {
    first: usize,
    pub is_reversed: bool,
}

impl Orientation {
    /// `None` unless both lists go round the same face.
    pub fn between(face: &[usize], other: &[usize]) -> Option<Self> {
        let first =
            face.iter().position(|vertex| *vertex == other[0]).filter(|_| face.len() == other.len())?;
        let is_reversed =
            if face.len() == 2 { first == 1 } else { face[(first + 1) % face.len()] != other[1] };
        let found = Orientation { first, is_reversed };
        (0..face.len()).all(|corner| face[found.corner(corner, face.len())] == other[corner]).then_some(found)
    }

    pub fn from_index(index: usize) -> Self {
        Orientation { first: index / 2, is_reversed: index % 2 == 1 }
    }

    pub fn index(self) -> usize {
        2 * self.first + usize::from(self.is_reversed)
    }

    fn corner(self, corner: usize, count: usize) -> usize {
        (self.first + if self.is_reversed { count - corner } else { corner }) % count
    }

    /// The face's coordinates of a point that has these in the other list's order.
    pub fn place(self, shape: Shape, at: Point) -> Point {
        let count = shape.corners().len();
        let [origin, first, last] = [0, 1, count - 1].map(|corner| shape.corner(self.corner(corner, count)));
        origin + (first - origin) * at.x + (last - origin) * at.y
    }
}
