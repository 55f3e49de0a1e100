//! A component of the force, or the moment, on a part of the boundary.

use crate::element::Point;

/// ∮ f·d over some faces, where f is the force of the flow per area and d is a rigid motion's velocity.
#[derive(Clone, Debug)]
pub struct Load {
    pub faces: Vec<usize>,
    translation: Point,
    /// About the origin.
    rotation: Point,
}

impl Load {
    pub fn along(faces: Vec<usize>, direction: Point) -> Self {
        Load { faces, translation: direction, rotation: Point::zeros() }
    }

    /// The moment about an axis through a point, times that vector's length.
    pub fn about(faces: Vec<usize>, centre: Point, axis: Point) -> Self {
        Load { faces, translation: centre.cross(&axis), rotation: axis }
    }

    /// Of some on the same faces, each with a factor.
    pub fn sum<'a>(terms: impl Iterator<Item = (f64, &'a Load)>) -> Self {
        terms.fold(Load::along(Vec::new(), Point::zeros()), |sum, (factor, own)| Load {
            faces: own.faces.clone(),
            translation: sum.translation + own.translation * factor,
            rotation: sum.rotation + own.rotation * factor,
        })
    }

    pub fn direction(&self, position: Point) -> Point {
        self.translation + self.rotation.cross(&position)
    }
}
