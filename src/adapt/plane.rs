//! Segments and polygons.

use crate::element::{Point, cross};

pub fn distance_to_segment(point: Point, start: Point, end: Point) -> f64 {
    let along = end - start;
    let t = ((point - start).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (point - start - along * t).norm()
}

pub fn distance_to_polyline(point: Point, line: &[Point]) -> f64 {
    line.windows(2).map(|pair| distance_to_segment(point, pair[0], pair[1])).fold(f64::INFINITY, f64::min)
}

/// The fractions along two segments at which they cross.
pub fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<(f64, f64)> {
    let denominator = cross(b - a, d - c);
    let (s, t) = (cross(c - a, d - c) / denominator, cross(c - a, b - a) / denominator);
    // The slack closes the gap between two segments that share an end.
    [s, t].iter().all(|fraction| (-1e-9..=1.0 + 1e-9).contains(fraction)).then_some((s, t))
}

/// A closed polygon's edges.
pub fn edges(polygon: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    (0..polygon.len()).map(move |index| [polygon[index], polygon[(index + 1) % polygon.len()]])
}

/// Positive for a counter-clockwise polygon.
pub fn signed_area(polygon: &[Point]) -> f64 {
    edges(polygon).map(|[a, b]| 0.5 * cross(a - polygon[0], b - polygon[0])).sum()
}

pub fn encloses(polygon: &[Point], point: Point) -> bool {
    let passes_right = |[a, b]: &[Point; 2]| {
        (a.y > point.y) != (b.y > point.y) && (cross(b - a, point - a) > 0.0) == (b.y > a.y)
    };
    edges(polygon).filter(passes_right).count() % 2 == 1
}

/// A point where two edges of these polygons cross, other than at a corner that they share.
pub fn first_crossing(polygons: &[Vec<Point>]) -> Option<Point> {
    let mut all: Vec<[Point; 2]> = polygons.iter().flat_map(|polygon| edges(polygon)).collect();
    all.sort_by(|a, b| a[0].x.min(a[1].x).total_cmp(&b[0].x.min(b[1].x)));
    all.iter().enumerate().find_map(|(index, edge)| {
        let overlapping = all[index + 1..]
            .iter()
            .take_while(|other| other[0].x.min(other[1].x) <= edge[0].x.max(edge[1].x));
        let mut apart = overlapping
            .filter(|other| !other.iter().any(|end| edge.contains(end)) && !are_parallel(edge, other));
        apart.find_map(|other| crossing(*edge, *other)).map(|(t, _)| edge[0].lerp(&edge[1], t))
    })
}

fn are_parallel([a, b]: &[Point; 2], [c, d]: &[Point; 2]) -> bool {
    cross(b - a, d - c).abs() < 1e-7 * (b - a).norm() * (d - c).norm()
}

/// Five evenly spaced values.
pub fn quarters(from: f64, to: f64) -> [f64; 5] {
    std::array::from_fn(|index| from + (to - from) * index as f64 / 4.0)
}

/// The control points of the quartic Bézier curve through five evenly spaced points.
pub fn bezier_through([a, b, c, d, e]: [Point; 5]) -> [Point; 5] {
    let near = |a: Point, b: Point, c: Point, d: Point, e: Point| {
        a + ((b - a) * 48.0 - (c - a) * 36.0 + (d - a) * 16.0 - (e - a) * 3.0) / 12.0
    };
    let middle = a + ((c - a) * 120.0 - (b - a + d - a) * 64.0 + (e - a) * 13.0) / 18.0;
    [a, near(a, b, c, d, e), middle, near(e, d, c, b, a), e]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::planar;

    #[test]
    fn the_bezier_curve_passes_through_its_points() {
        let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t: f64| planar(t.exp(), (3.0 * t).sin()));
        let controls = bezier_through(points);
        for (index, point) in points.iter().enumerate() {
            let t = index as f64 / 4.0;
            let term = |k: usize| {
                controls[k] * [1.0, 4.0, 6.0, 4.0, 1.0][k] * t.powi(k as i32) * (1.0 - t).powi(4 - k as i32)
            };
            assert!(((0..5).map(term).sum::<Point>() - point).norm() < 1e-14);
        }
    }
}
