//! The curve through the points of a table, with its corners.

use super::bend::Bend;
use super::polygon::Polygon;
use super::{corners, spline};
use crate::element::Point;
use crate::mesh::rival::Patch;

/// A plain corner turns by more than this angle, in radians, and by this many times what its neighbours do together.
const PLAIN: [f64; 2] = [0.05, 8.0];
/// Fewer points than this are those of a polygon.
const FEW: usize = 9;

/// Which vertices are corners, besides the listed ones.
pub enum Corners<'a> {
    /// Only those that no rounding of a smooth curve's points could make.
    Plain(&'a [usize]),
    /// Those that a mesh with these nodes would have.
    Likely(&'a [usize]),
}

/// The edges of a closed loop, each with whether a smooth curve starts at it.
pub fn loop_through(points: &[Point], corners: Corners) -> Vec<(Patch, bool)> {
    let polygon = Polygon::new(points);
    let is_plain = |vertex: usize| {
        let around: f64 = polygon.neighbours(vertex).iter().map(|&other| polygon.turns[other].abs()).sum();
        points.len() < FEW || polygon.turns[vertex].abs() > PLAIN[0].max(PLAIN[1] * around)
    };
    let (mut breaks, listed): (Vec<bool>, _) = match corners {
        Corners::Plain(listed) => ((0..points.len()).map(is_plain).collect(), listed),
        Corners::Likely(listed) => (corners::breaks(&polygon), listed),
    };
    listed.iter().for_each(|&vertex| breaks[vertex] = true);
    let edge = |(index, angles): (usize, [f64; 2])| {
        let (start, end) = (points[index], points[polygon.after(index)]);
        let mut patch = Bend::new(end - start, angles).patch(start, end);
        (patch.nodes[0], patch.nodes[patch.order]) = (start, end);
        (patch, breaks[index])
    };
    spline::end_angles(&polygon, &breaks).into_iter().enumerate().map(edge).collect()
}
