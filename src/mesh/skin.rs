//! The boundary of a solid mesh: its edges and its creases. The nearest points on any boundary.

use super::geometry::Label;
use super::locate::{bounding_box, nearest_on_curve, nearest_on_patch};
use super::rival::Patch;
use super::{Mesh, rising};
use crate::element::{Point, lagrange};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::collections::{BTreeMap, HashSet};

/// Flat faces that meet at more than this angle, in radians, stand for no smooth surface.
pub const SHARP: f64 = 0.9;
/// Curved faces that meet at more than this angle make a crease.
pub(super) const CREASE: f64 = 0.15;

pub(super) type Boxes<T> = RTree<GeomWithData<Rectangle<[f64; 3]>, T>>;

/// Which of some faces meet at each of their edges.
pub struct Edges<'a> {
    mesh: &'a Mesh,
    pub faces_at: BTreeMap<[usize; 2], Vec<usize>>,
}

impl<'a> Edges<'a> {
    pub fn new(mesh: &'a Mesh, faces: &[usize]) -> Self {
        let mut faces_at = BTreeMap::<_, Vec<_>>::new();
        for &face in faces {
            mesh.faces[face].edges().for_each(|ends| faces_at.entry(rising(ends)).or_default().push(face));
        }
        Edges { mesh, faces_at }
    }

    pub fn of_boundary(mesh: &'a Mesh) -> Self {
        Edges::new(mesh, &mesh.faces_where(|_| true))
    }

    /// Each face that shares an edge with this one, and that edge.
    pub fn around(&self, face: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
        self.mesh.faces[face].edges().map(rising).flat_map(move |ends| {
            self.faces_at[&ends].iter().filter(move |&&other| other != face).map(move |&other| (other, ends))
        })
    }

    /// The faces that are reached from each of the `seeds` in turn, by steps that `join` two faces.
    pub fn patches(&self, seeds: &[usize], join: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        let (mut seen, mut patches) = (HashSet::new(), Vec::new());
        for &seed in seeds {
            let (mut patch, mut next) = (Vec::from_iter(seen.insert(seed).then_some(seed)), 0);
            while let Some(&face) = patch.get(next) {
                let others = self.around(face).map(|(other, _)| other);
                patch.extend(
                    others.filter(|&other| !seen.contains(&other) && join(face, other) && seen.insert(other)),
                );
                next += 1;
            }
            patches.extend((!patch.is_empty()).then_some(patch));
        }
        patches
    }
}

impl Mesh {
    /// A face's coordinates of the point a fraction `t` of the way from one of its vertices to another.
    pub fn along_face(&self, face: usize, ends: [usize; 2], t: f64) -> Point {
        let face = &self.faces[face];
        let corner =
            |vertex| face.shape().corner(face.vertices.iter().position(|&own| own == vertex).unwrap_or(0));
        corner(ends[0]).lerp(&corner(ends[1]), t)
    }

    /// The angle at which two boundary faces meet in the middle of their edge: positive around a ridge of the
    /// body, and negative in a groove.
    pub fn fold(&self, faces: [usize; 2], ends: [usize; 2]) -> f64 {
        let [(middle, one), (_, other)] =
            faces.map(|face| self.face_point(face, self.along_face(face, ends, 0.5)));
        let inside = self
            .face_point(
                faces[1],
                self.along_face(faces[1], ends, 0.5).lerp(&self.faces[faces[1]].shape().centre(), 0.01),
            )
            .0;
        one.angle(&other).copysign((inside - middle).dot(&one))
    }

    /// The edges at which the boundary changes its group or is not smooth, each with a face that has it.
    pub fn creases(&self) -> Vec<([usize; 2], usize)> {
        if self.dimension() == 2 {
            return Vec::new();
        }
        let is_flat = |face: usize| self.cells[self.faces[face].left.cell].order == 1;
        let is_crease = |ends: [usize; 2], faces: &[usize]| match *faces {
            [one, other] if self.faces[one].right == self.faces[other].right => {
                let least = if is_flat(one) && is_flat(other) { super::corners::CORNER } else { CREASE };
                self.fold([one, other], ends).abs() > least
            }
            _ => true,
        };
        let edges = Edges::of_boundary(self).faces_at.into_iter();
        edges.filter(|(ends, faces)| is_crease(*ends, faces)).map(|(ends, faces)| (ends, faces[0])).collect()
    }
}

/// Projects points onto curved patches.
pub struct Skin {
    pub patches: Vec<(Patch, Label)>,
    /// The index of each, and the normal in its middle.
    boxes: Boxes<(usize, Point)>,
    ridges: Boxes<Vec<Point>>,
}

/// A point of a skin.
pub struct Foot {
    pub position: Point,
    /// Outwards.
    pub normal: Point,
    pub patch: usize,
    /// Its coordinates on that.
    pub at: Point,
    pub label: Label,
}

impl Skin {
    pub fn of(patches: impl IntoIterator<Item = (Patch, Label)>) -> Self {
        let patches: Vec<_> = patches.into_iter().collect();
        let boxes = patches.iter().enumerate().map(|(index, (patch, _))| {
            GeomWithData::new(bounding_box(&patch.nodes), (index, patch.point(patch.shape.centre()).1))
        });
        Skin { boxes: RTree::bulk_load(boxes.collect()), patches, ridges: RTree::new() }
    }

    /// The true boundary of a first mesh, with its ridges.
    pub fn of_geometry(first: &Mesh) -> Self {
        let ridges = first.ridges().into_iter().map(|nodes| GeomWithData::new(bounding_box(&nodes), nodes));
        Skin { ridges: RTree::bulk_load(ridges.collect()), ..Skin::of(first.geometry()) }
    }

    /// The nearest point of a group. Only patches that look the way of the outward `normal` count, which tells apart the
    /// two sides of a thin body.
    pub fn project(&self, point: Point, group: usize, normal: Point) -> Option<Foot> {
        self.nearest_where(point, |label, own| label.group == group && own.dot(&normal) > 0.3 * normal.norm())
    }

    /// The nearest point of the patches whose label and normal pass `keep`.
    pub fn nearest_where(&self, point: Point, keep: impl Fn(Label, Point) -> bool) -> Option<Foot> {
        let ((patch, at), position) = nearest_in(&self.boxes, point, |&(index, normal)| {
            let (Patch { shape, order, nodes }, label) = &self.patches[index];
            let found = keep(*label, normal).then(|| nearest_on_patch(*shape, *order, nodes, point));
            found.map(|(at, position)| ((index, at), position))
        })?;
        let (own, label) = &self.patches[patch];
        Some(Foot { position, normal: own.point(at).1, patch, at, label: *label })
    }

    pub fn dimension(&self) -> usize {
        self.patches[0].0.shape.dimension() + 1
    }

    /// The nearest point on a ridge that runs roughly along a `direction`, if there is one.
    pub fn nearest_on_ridge(&self, point: Point, direction: Option<Point>) -> Option<Point> {
        let found = nearest_in(&self.ridges, point, |nodes| {
            let (position, tangent) = lagrange::curve(nodes, nearest_on_curve(nodes, point).0);
            let is_along = |direction: Point| tangent.normalize().dot(&direction.normalize()).abs() > 0.7;
            direction.is_none_or(is_along).then_some(((), position))
        });
        found.map(|found| found.1)
    }
}

/// The nearest of the points that `project` finds in the boxes.
pub(super) fn nearest_in<T, U>(
    boxes: &Boxes<T>,
    point: Point,
    project: impl Fn(&T) -> Option<(U, Point)>,
) -> Option<(U, Point)> {
    let (mut best, mut least) = (None, f64::INFINITY);
    for (candidate, square) in boxes.nearest_neighbor_iter_with_distance_2(point.into()) {
        if square >= least {
            break;
        }
        if let Some(found) = project(&candidate.data).filter(|found| (found.1 - point).norm_squared() < least)
        {
            least = (found.1 - point).norm_squared();
            best = Some(found);
        }
    }
    best
}
