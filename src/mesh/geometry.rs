//! The true boundary. A script's is known from a much finer mesh of that boundary alone; any other mesh is its own.

use super::build::Nodes;
use super::formats::kinds::CellKind;
use super::rival::Patch;
use super::skin::{CREASE, Edges, Skin};
use super::{Mesh, formats, rising};
use crate::element::{Point, Shape, lagrange};
use std::collections::{BTreeMap, HashMap};

/// A vertex lies on the geometry if it is within this share of its face's size.
const ON: f64 = 1e-2;
/// The most that a ridge bulges from an edge along it, over the edge's length.
const SAGITTA: f64 = 0.3;

/// What a patch of a script's boundary is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    /// An index into the first mesh's groups.
    pub group: usize,
    /// Gmsh's elementary curve or surface.
    pub entity: i64,
}

/// Names a node that patches share.
fn key(node: Point) -> [u64; 3] {
    node.map(f64::to_bits).into()
}

impl Mesh {
    /// Whether the rival is the true boundary.
    pub fn is_drawn(&self) -> bool {
        !self.drawn.is_empty()
    }

    /// Takes the true boundary from the `bytes` of its fine mesh, if this mesh lies on that. `entities` has one for each
    /// boundary face.
    pub(super) fn take_geometry(&mut self, bytes: &[u8], entities: &HashMap<usize, i64>) -> Option<()> {
        let faces = self.boundary_faces().map(|(face, group)| Some((*entities.get(&face)?, group)));
        let groups: HashMap<i64, usize> = faces.collect::<Option<_>>()?;
        let listed = listed_patches(bytes, self.dimension() - 1, self.dimension())?.into_iter();
        let label = |(entity, patch)| Some((patch, Label { group: *groups.get(&entity)?, entity }));
        let (mut patches, labels): (Vec<Patch>, Vec<Label>) = listed.filter_map(label).unzip();

        // Gmsh turns all elements of an entity one way, which may be inwards.
        let (skin, mut outwards) = (Skin::of(patches.iter().cloned().zip(labels.clone())), HashMap::new());
        for (face, _) in self.boundary_faces() {
            let nearest =
                |point: Point| skin.nearest_where(point, |label, _| label.entity == entities[&face]);
            let is_on = |point: Point| {
                nearest(point).is_some_and(|foot| (foot.position - point).norm() < ON * self.chord(face))
            };
            self.faces[face].vertices.iter().all(|&vertex| is_on(self.vertices[vertex])).then_some(())?;
            let (centre, normal) = self.face_centre(face);
            *outwards.entry(entities[&face]).or_insert(0.0) += nearest(centre)?.normal.dot(&normal);
        }
        for (patch, _) in patches.iter_mut().zip(&labels).filter(|(_, label)| outwards[&label.entity] < 0.0) {
            *patch = patch.reversed();
        }
        (self.dimension() == 3 || loops(&patches).is_some()).then_some(())?;
        (self.rival, self.drawn) = (patches.into(), labels.into());
        Some(())
    }

    /// The patches of the true boundary, if this is a first mesh.
    pub fn geometry(&self) -> Vec<(Patch, Label)> {
        match self.is_drawn() {
            true => self.rival.iter().cloned().zip(self.drawn.iter().copied()).collect(),
            false => self.own_patches(),
        }
    }

    /// One for each boundary face.
    pub fn own_patches(&self) -> Vec<(Patch, Label)> {
        self.boundary_faces().map(|(face, group)| (self.patch(face), Label { group, entity: 0 })).collect()
    }

    /// In the plane, the closed loops of the true boundary, each in order with the domain on its left.
    pub fn true_loops(&self) -> Vec<Vec<(Patch, usize)>> {
        let patch = |index: usize| (self.rival[index].clone(), self.drawn[index].group);
        match self.is_drawn().then(|| loops(&self.rival)).flatten() {
            Some(loops) => loops.into_iter().map(|own| own.into_iter().map(patch).collect()).collect(),
            None => self.own_loops(),
        }
    }

    pub fn own_loops(&self) -> Vec<Vec<(Patch, usize)>> {
        let patch = |face: usize| Some((self.patch(face), self.faces[face].group()?));
        self.boundary_loops().into_iter().map(|own| own.into_iter().filter_map(patch).collect()).collect()
    }

    /// The nodes of the curves along which a solid's true boundary is not smooth, or goes on to another surface.
    pub(super) fn ridges(&self) -> Vec<Vec<Point>> {
        if !self.is_drawn() {
            let nodes = |(ends, face): ([usize; 2], usize)| {
                let places = lagrange::nodes(Shape::Line, self.cells[self.faces[face].left.cell].order);
                places
                    .into_iter()
                    .map(|at| self.face_point(face, self.along_face(face, ends, at.x)).0)
                    .collect()
            };
            return self.creases().into_iter().map(nodes).collect();
        }
        let mut edges = BTreeMap::<_, Vec<(Vec<Point>, Point, i64)>>::new();
        for (patch, label) in self.rival.iter().zip(&*self.drawn).filter(|_| self.dimension() == 3) {
            for side in 0..patch.shape.sides() {
                let on_side = lagrange::side_nodes(patch.shape, patch.order, side).into_iter();
                let nodes: Vec<Point> = on_side.map(|node| patch.nodes[node]).collect();
                let normal = patch.point(patch.shape.side_point(side, Shape::Line.centre())).1;
                let ends = rising([nodes[0], nodes[patch.order]].map(key));
                edges.entry(ends).or_default().push((nodes, normal, label.entity));
            }
        }
        let is_smooth =
            |own: &[(_, Point, i64)]| matches!(own, [a, b] if a.2 == b.2 && a.1.angle(&b.1) < CREASE);
        edges.into_values().filter(|own| !is_smooth(own)).map(|mut own| own.swap_remove(0).0).collect()
    }

    /// The edges of a first mesh that lie along those ridges.
    pub fn edges_on_ridges(&self) -> Vec<[usize; 2]> {
        if !self.is_drawn() {
            return self.creases().into_iter().map(|(ends, _)| ends).collect();
        }
        let skin = Skin::of_geometry(self);
        let label = |face: usize| {
            let (centre, normal) = self.face_centre(face);
            skin.project(centre, self.faces[face].group()?, normal).map(|foot| foot.label)
        };
        let is_on_ridge = |&(ends, ref faces): &([usize; 2], Vec<usize>)| {
            let is_on = |vertex: usize| {
                let found = skin.nearest_on_ridge(self.vertices[vertex], None);
                found.is_some_and(|found| (found - self.vertices[vertex]).norm() < ON * self.distance(ends))
            };
            let [one, other] = faces[..] else { return true };
            // An edge may also lead from one ridge to another, as around a cone's tip.
            let [from, to] = ends.map(|vertex| self.vertices[vertex]);
            let follows = |foot: Point| (foot - from.lerp(&to, 0.5)).norm() < SAGITTA * self.distance(ends);
            ends.into_iter().all(is_on)
                && skin.nearest_on_ridge(from.lerp(&to, 0.5), Some(to - from)).is_some_and(follows)
                && (label(one) != label(other) || self.fold([one, other], ends).abs() > CREASE)
        };
        Edges::of_boundary(self).faces_at.into_iter().filter(is_on_ridge).map(|(ends, _)| ends).collect()
    }
}

/// The lines, of `rank` 1, or the faces that a file lists, each with its entity. In the plane they have no z.
pub fn listed_patches(bytes: &[u8], rank: usize, dimension: usize) -> Option<Vec<(i64, Patch)>> {
    let listing = &formats::parse(bytes).ok()?;
    let all = Nodes::new(listing).ok()?;
    let patch = |kind: CellKind, tags: &[i64]| {
        let CellKind { shape, order, complete } = kind;
        let mut nodes = vec![Point::zeros(); shape.size(order)];
        for (place, &tag) in kind.lattice_points().into_iter().zip(tags) {
            all.find(tag).filter(|_| complete)?;
            nodes[lagrange::index(shape, order, place)] = all.position(tag);
        }
        nodes.iter_mut().filter(|_| dimension == 2).for_each(|node| node.z = 0.0);
        Some(Patch { shape, order, nodes })
    };
    if rank == 2 {
        return listing.cells.iter().map(|own| Some((own.surface, patch(own.kind, &own.nodes)?))).collect();
    }
    let lines = listing.lines.iter().map(|own| {
        let kind = CellKind { shape: Shape::Line, order: own.inner.len() + 1, complete: true };
        Some((own.curve, patch(kind, &[&own.ends[..], &own.inner].concat())?))
    });
    lines.collect()
}

/// The indices of the curves in each loop. `None` unless just one starts where each ends.
fn loops(curves: &[Patch]) -> Option<Vec<Vec<usize>>> {
    let mut starts: HashMap<_, usize> = curves.iter().map(|curve| key(curve.nodes[0])).zip(0..).collect();
    (starts.len() == curves.len()).then_some(())?;
    let mut loops = Vec::new();
    for curve in curves {
        let (mut own, mut at) = (Vec::new(), key(curve.nodes[0]));
        while let Some(next) = starts.remove(&at) {
            own.push(next);
            at = key(*curves[next].nodes.last()?);
        }
        (at == key(curve.nodes[0])).then_some(())?;
        loops.extend((!own.is_empty()).then_some(own));
    }
    Some(loops)
}
