//! The tangents of a spline whose curvature is continuous, and linear along each edge.
//!
//! An edge of arc length s that leaves its chord at the angle a and rejoins it at b has the curvature
//! (4a − 2b)/s at its start and (4b − 2a)/s at its end. So circles are exact at any spacing, and other
//! curves are met to fourth order.

use super::corners::FLAT;
use super::polygon::Polygon;
use std::f64::consts::FRAC_PI_2;

/// Each sweep at least halves the error.
const SWEEPS: usize = 50;
/// An end tangent that is this close to a straight neighbour's direction or normal takes it, in
/// fractions of its angle to the chord.
const SNAP: f64 = 0.35;
/// No tangent leaves its chord at a larger angle, in radians.
const MAX_ANGLE: f64 = 0.8;

/// The angles [a, b] of each edge, positive where the boundary turns left and zero where it is straight.
pub fn end_angles(polygon: &Polygon, breaks: &[bool]) -> Vec<[f64; 2]> {
    let count = polygon.count();
    let mut spline = Spline { polygon, angles: vec![[0.0; 2]; count] };
    if !breaks.contains(&true) {
        (0..SWEEPS).for_each(|_| (0..count).for_each(|vertex| spline.match_curvatures(vertex, true)));
    }
    for first in (0..count).filter(|&vertex| breaks[vertex] && !breaks[polygon.after(vertex)]) {
        let inner = (first + 1..).map(|vertex| vertex % count).take_while(|&vertex| !breaks[vertex]);
        let edges: Vec<usize> = std::iter::once(first).chain(inner).collect();
        spline.fit_piece(&edges, breaks);
    }
    spline.angles
}

/// Rougher angles for the edges that those `angles` bend: each tangent is that of the circle through three nodes.
pub fn by_circles(polygon: &Polygon, breaks: &[bool], angles: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let leaving = |vertex: usize| {
        let (sin, cos) = polygon.turns[vertex].sin_cos();
        sin.atan2(polygon.lengths[polygon.before(vertex)] / polygon.lengths[vertex] + cos)
    };
    let of_edge = |edge: usize| {
        let end = polygon.after(edge);
        let pair = [leaving(edge), polygon.turns[end] - leaving(end)]
            .map(|angle| angle.clamp(-MAX_ANGLE, MAX_ANGLE));
        match (angles[edge] == [0.0; 2], breaks[edge], breaks[end]) {
            (true, ..) => [0.0; 2],
            (_, true, _) => [pair[1]; 2],
            (.., true) => [pair[0]; 2],
            _ => pair,
        }
    };
    (0..polygon.count()).map(of_edge).collect()
}

struct Spline<'a> {
    polygon: &'a Polygon,
    angles: Vec<[f64; 2]>,
}

impl Spline<'_> {
    /// Fits the two or more edges between two breaks.
    fn fit_piece(&mut self, edges: &[usize], breaks: &[bool]) {
        let (first, last) = (edges[0], edges[edges.len() - 1]);
        self.relax(edges, [None; 2]);
        let polygon = self.polygon;
        let (end, beyond) = (polygon.after(last), polygon.after(polygon.after(last)));
        // An edge between two breaks is straight.
        let snapped = [
            snap(self.angles[first][0], polygon.turns[first]).filter(|_| breaks[polygon.before(first)]),
            snap(self.angles[last][1], polygon.turns[end]).filter(|_| breaks[beyond]),
        ];
        // Any three points lie on a circle, so two edges need both neighbours to confirm that they are one.
        if edges.len() == 2 && snapped.contains(&None) {
            edges.iter().for_each(|&edge| self.angles[edge] = [0.0; 2]);
        } else if snapped != [None; 2] {
            self.relax(edges, snapped);
        }
    }

    /// Gauss–Seidel sweeps. An end whose angle is not `fixed` continues its neighbour's change of curvature.
    fn relax(&mut self, edges: &[usize], fixed: [Option<f64>; 2]) {
        let count = edges.len();
        let ends = [(edges[0], edges[1]), (edges[count - 1], edges[count - 2])];
        for _ in 0..SWEEPS {
            for (end, (edge, inner)) in ends.into_iter().enumerate() {
                // a − b = −κ′s²/6; longer edges take no more than their neighbour, which is safer.
                let share = (self.arc(edge) / self.arc(inner)).powi(2).min(1.0) * f64::from(count > 2);
                let skew = share * (self.angles[inner][end] - self.angles[inner][1 - end]);
                let free = (self.angles[edge][1 - end] + skew).clamp(-MAX_ANGLE, MAX_ANGLE);
                self.angles[edge][end] = fixed[end].unwrap_or(free);
            }
            for (place, &vertex) in edges.iter().enumerate().skip(1) {
                self.match_curvatures(vertex, place > 1 && place + 1 < count);
            }
        }
    }

    /// Splits a vertex's turn between its edges so that their curvatures agree there. It is `inner` if
    /// its neighbours are on the same curve.
    fn match_curvatures(&mut self, vertex: usize, inner: bool) {
        let (before, turn) = (self.polygon.before(vertex), self.polygon.turns[vertex]);
        let (behind, ahead) = (self.arc(before), self.arc(vertex));
        let mut leaving = ((turn - 0.5 * self.angles[before][0]) * ahead
            + 0.5 * self.angles[vertex][1] * behind)
            / (behind + ahead);
        // Where the nodes are convex, the tangent stays between the chords.
        let same_sense = |other: usize| self.polygon.turns[other] * turn.signum() > FLAT;
        if inner && self.polygon.neighbours(vertex).into_iter().all(same_sense) {
            leaving = leaving.clamp(turn.min(0.0), turn.max(0.0));
        }
        self.angles[vertex][0] = leaving.clamp(-MAX_ANGLE, MAX_ANGLE);
        self.angles[before][1] = (turn - leaving).clamp(-MAX_ANGLE, MAX_ANGLE);
    }

    /// The length of the circular arc with the edge's mean angle.
    fn arc(&self, edge: usize) -> f64 {
        let half_turn = (0.5 * (self.angles[edge][0] + self.angles[edge][1])).abs().max(1e-9);
        self.polygon.lengths[edge] * half_turn / half_turn.sin()
    }
}

/// The end angle that continues a straight neighbour, or meets it at a right angle as a round nose meets
/// its line of symmetry, if the `estimate` is close to that.
fn snap(estimate: f64, turn: f64) -> Option<f64> {
    let mut candidates = [turn, turn - FRAC_PI_2, turn + FRAC_PI_2].into_iter();
    candidates.find(|angle| (angle - estimate).abs() < SNAP * estimate.abs())
}
