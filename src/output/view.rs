//! The directions from which pictures look at a flow, and the planes at which they cut it.

use crate::element::{Point, planar};
use crate::mesh::Mesh;
use crate::mesh::origin::round_off;
use crate::mesh::text::short_coordinate;
use crate::physics::Law;

/// A cut lies this share of the domain off its point, so that it misses a symmetry plane and the faces in it.
const NUDGE: f64 = 1e-7;

#[derive(Clone, Copy)]
pub struct View {
    /// Empty for a flow in the plane.
    pub name: &'static str,
    /// The directions of the picture's right and top.
    axes: [Point; 2],
    /// How far the plane of the picture lies towards the viewer.
    depth: f64,
    nudge: f64,
}

impl View {
    fn new(name: &'static str, right: Point, top: Point) -> Self {
        View { name, axes: [right, top], depth: 0.0, nudge: 0.0 }
    }

    /// From the front, the left, the right, above and below.
    pub fn around(law: &dyn Law) -> [View; 5] {
        let [aft, right, up] =
            law.gas_flow().map_or([Point::x(), Point::y(), Point::z()], |euler| euler.freestream.body_axes());
        [
            View::new("from the front", -right, up),
            View::new("from the left", aft, up),
            View::new("from the right", -aft, up),
            View::new("from above", aft, right),
            View::new("from below", aft, -right),
        ]
    }

    /// The plane of a 2D flow. In 3D, a side view and a top view through the middle of the most upstream of some
    /// points, or else of the domain.
    pub fn cuts(mesh: &Mesh, law: &dyn Law, points: &[Point]) -> Vec<View> {
        let Some([low, high]) = bounds(mesh.vertices.iter().copied()).filter(|_| mesh.dimension() == 3)
        else {
            return vec![View::new("", Point::x(), Point::y())];
        };
        let (middle, nudge) = ((low + high) / 2.0, NUDGE * (high - low).max());
        let wind = law.gas_flow().map_or(Point::x(), |euler| euler.freestream.wind_axes()[0]);
        let least = points.iter().map(|point| point.dot(&wind)).fold(f64::INFINITY, f64::min);
        let foremost = points
            .iter()
            .copied()
            .filter(|point| point.dot(&wind) <= least + 1e-3 * nudge + round_off(middle));
        let nose = bounds(foremost).map_or(middle, |[from, to]| ((from + to) / 2.0).sup(&low).inf(&high));
        let [_, side, _, top, _] = View::around(law);
        let through = |name, view: View| {
            let towards = view.towards();
            View {
                name,
                depth: nose.dot(&towards),
                nudge: nudge.copysign((middle - nose).dot(&towards)),
                ..view
            }
        };
        vec![through("side view", side), through("top view", top)]
    }

    fn towards(&self) -> Point {
        self.axes[0].cross(&self.axes[1])
    }

    /// How far a point lies in front of the cut.
    pub fn level(&self, point: Point) -> f64 {
        point.dot(&self.towards()) - self.depth - self.nudge
    }

    /// Where a point is in the picture.
    pub fn flat(&self, point: Point) -> Point {
        planar(point.dot(&self.axes[0]), point.dot(&self.axes[1]))
    }

    /// The point of the plane that is at a place in the picture.
    pub fn in_space(&self, place: Point) -> Point {
        self.axes[0] * place.x + self.axes[1] * place.y + self.towards() * self.depth
    }

    /// What follows a caption, such as ", side view at y = 0".
    pub fn label(&self) -> String {
        let axis = self.towards().iamax();
        let place =
            if self.depth.abs() < self.nudge.abs() { 0.0 } else { self.in_space(Point::zeros())[axis] };
        match self.name {
            "" => String::new(),
            name => format!(", {name} at {} = {}", ["x", "y", "z"][axis], short_coordinate(place)),
        }
    }
}

pub fn bounds(points: impl Iterator<Item = Point>) -> Option<[Point; 2]> {
    points.map(|point| [point; 2]).reduce(|[low, high], [point, _]| [low.inf(&point), high.sup(&point)])
}
