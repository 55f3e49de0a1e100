//! Planes in space, and the x and y that are solved in them.

use super::nodes::Nodes;
use crate::element::{Point, planar};
use crate::mesh::formats::listing::Listing;
use crate::mesh::motion::ROUND_OFF;
use crate::mesh::text;
use crate::{Error, Result};

/// Two directions that are to be solved as x and y.
pub struct Axes([Point; 2]);

impl Axes {
    /// The two coordinate axes that lie closest to the plane, in their order, made orthonormal in it.
    pub fn across(normal: Point) -> Self {
        let normal = snapped(normal);
        let [first, second] = [[1, 2], [0, 2], [0, 1]][normal.iamax()].map(|axis| Point::ith(axis, 1.0));
        let x = (first - normal * normal.dot(&first)).normalize();
        let y = normal.cross(&x);
        Axes([x, y * y.dot(&second).signum()])
    }

    pub fn place(&self, position: Point) -> Point {
        planar(self.0[0].dot(&position), self.0[1].dot(&position))
    }

    /// "x as x and z as y"
    pub fn describe(&self) -> String {
        format!("{} as x and {} as y", direction_name(self.0[0]), direction_name(self.0[1]))
    }
}

/// The unit vector whose largest component is positive. Round-off does not tilt a coordinate axis.
pub fn snapped(direction: Point) -> Point {
    let direction = direction / direction[direction.iamax()];
    direction.map(|part| if part.abs() < 10.0 * ROUND_OFF { 0.0 } else { part }).normalize()
}

pub fn direction_name(direction: Point) -> String {
    match direction.iter().position(|&part| part == 1.0) {
        Some(axis) => ["x", "y", "z"][axis].into(),
        None => {
            format!("the direction ({})", text::listed(direction.iter().map(|&part| text::number(part)), 3))
        }
    }
}

/// The normal of a triangle or a quadrilateral, as long as twice its area.
pub fn area_vector(corners: &[Point]) -> Point {
    (corners[2] - corners[0]).cross(&(corners[corners.len() - 1] - corners[1]))
}

/// How far the points spread along a direction.
pub fn spread(points: impl Iterator<Item = Point>, direction: Point) -> f64 {
    let heights = points.map(|point| point.dot(&direction));
    let (low, high) =
        heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at), high.max(at)));
    high - low
}

/// The diagonal of the points' bounding box.
pub fn size(points: impl Iterator<Item = Point> + Clone) -> f64 {
    Point::from_fn(|axis, _| spread(points.clone(), Point::ith(axis, 1.0))).norm()
}

/// Turns a 2D mesh that was drawn in any plane into the x-y plane.
pub fn flatten(listing: &mut Listing, nodes: &mut Nodes) -> Result<()> {
    let points = listing.cells.iter().flat_map(|cell| &cell.nodes).map(|&tag| nodes.position(tag));
    let size = size(points.clone());
    if spread(points.clone(), Point::z()) <= 1e-6 * size {
        nodes.flatten(|_, position| position);
        return Ok(());
    }
    // Cells may face either way.
    let normal = listing.cells.iter().fold(Point::zeros(), |sum, cell| {
        let area = area_vector(&cell.corners().iter().map(|&tag| nodes.position(tag)).collect::<Vec<_>>());
        sum + area * area.dot(&sum).signum()
    });
    let normal = normal.try_normalize(0.0).filter(|&normal| spread(points, normal) <= ROUND_OFF * size);
    let Some(normal) = normal else {
        return Err(Error::new(
            "the cells do not lie in one plane: they are a surface in 3D",
            "draw the domain in a plane; for a flow in 3D, a slab or a wedge, add a `Physical Volume` and mesh with `gmsh -3`",
        ));
    };
    let axes = Axes::across(normal);
    listing.notes.push(format!("the mesh is not in a plane z = constant: took {}", axes.describe()));
    nodes.flatten(|_, position| axes.place(position));
    Ok(())
}
