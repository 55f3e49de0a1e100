//! Meshes far from the origin: how exact their points are, and the nearer origin that our scripts give Gmsh.

use super::Mesh;
use super::formats::listing::Listing;
use crate::element::Point;

/// A group of cells with this name and three numbers says that the nodes are measured from that point.
pub const ORIGIN_LABEL: &str = "Hugoniot: measured from ";
/// A mesh is far from the origin beyond this many times its extent.
const FAR: f64 = 100.0;

/// How far a point may be from where it is meant to be, once a file has held it in 16 digits.
pub fn round_off(point: Point) -> f64 {
    8.0 * f64::EPSILON * point.amax()
}

/// The least cell that keeps its shape there.
pub fn least_size(point: Point) -> f64 {
    100.0 * round_off(point)
}

impl Mesh {
    /// A round point near a mesh that is far away, and else zero. Gmsh differentiates its curves by steps of 1e-8,
    /// so it cannot mesh them in such a mesh's own coordinates.
    pub fn origin(&self) -> Point {
        let first = (self.vertices[0], self.vertices[0]);
        let (low, high) = self.vertices.iter().fold(first, |(low, high), at| (low.inf(at), high.sup(at)));
        let (middle, extent) = ((low + high) / 2.0, (high - low).max());
        let step = 10f64.powf((4.0 * extent).log10().ceil());
        middle.map(|part| if part.abs() > FAR * extent { (part / step).round() * step } else { 0.0 })
    }
}

impl Listing {
    /// Puts the nodes of a mesh from such a script where they belong.
    pub(super) fn restore_origin(&mut self) {
        let origin = self.surface_names.values().chain(self.volume_names.values()).find_map(|name| {
            let numbers = name.strip_prefix(ORIGIN_LABEL)?.split(", ").map(|number| number.parse().ok());
            <[f64; 3]>::try_from(numbers.collect::<Option<Vec<_>>>()?).ok()
        });
        if let Some(origin) = origin {
            self.nodes
                .iter_mut()
                .for_each(|(_, node)| *node = (Point::from(*node) + Point::from(origin)).into());
        }
    }
}
