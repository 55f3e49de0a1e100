//! The triangles that bound the next mesh's volumes: on the first mesh's boundary, and on a shock that cuts it in two.

use super::bow::Surface;
use crate::element::{Point, marching};
use crate::mesh::{Mesh, rising};
use std::collections::{BTreeSet, HashMap, HashSet};

/// A crease that turns by more than this angle, in radians, has a corner. A surface that does has a tip.
const KINK: f64 = 0.5;
/// A cut stays this share of an edge away from its ends.
const MARGIN: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// Counter-clockwise, as seen from where the normal points.
    pub corners: [usize; 3],
    /// That of the true surface: out of the domain, or downstream.
    pub normal: Point,
    /// `None` on the shock.
    pub group: Option<usize>,
    pub is_upstream: bool,
}

#[derive(Debug, Default)]
pub struct Shell {
    pub points: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// The edges along which the boundary is not smooth, or changes its group.
    pub creases: BTreeSet<[usize; 2]>,
    /// The corners and tips.
    pub pinned: HashSet<usize>,
    /// The groups whose faces must stay as they are.
    pub kept: Vec<usize>,
}

/// A point that is the mean of some vertices.
type Key = Vec<usize>;

struct Cutter<'a> {
    mesh: &'a Mesh,
    shock: Option<&'a Surface>,
    shell: Shell,
    /// Each point, by the two between which it lies. A point that is no cut lies between itself and itself.
    points: HashMap<[Key; 2], usize>,
}

/// A corner of a piece of a cell.
#[derive(Clone)]
struct Corner {
    key: Key,
    at: Point,
    level: f64,
}

impl Shell {
    pub fn new(mesh: &Mesh, shock: Option<&Surface>, kept: Vec<usize>) -> Shell {
        let mut cutter =
            Cutter { mesh, shock, shell: Shell { kept, ..Shell::default() }, points: HashMap::new() };
        for (face, group) in mesh.boundary_faces() {
            let first = cutter.shell.triangles.len();
            cutter.add_face(face, group);
            let Shell { triangles, pinned, kept, .. } = &mut cutter.shell;
            pinned.extend(
                triangles[first..]
                    .iter()
                    .flat_map(|triangle| triangle.corners)
                    .filter(|_| kept.contains(&group)),
            );
        }
        cutter.mark_creases();
        if let Some(shock) = shock {
            (0..mesh.cells.len()).for_each(|cell| cutter.add_cut(cell, shock));
        }
        cutter.shell
    }
}

impl Cutter<'_> {
    fn level(&self, cell: usize, at: Point) -> f64 {
        self.shock.map_or(1.0, |shock| shock.level(self.mesh.cells[cell].map(at).0).0)
    }

    fn corner(&self, cell: usize, corners: &[usize]) -> Corner {
        let own = &self.mesh.cells[cell];
        let mut key: Key = corners.iter().map(|&corner| own.vertices[corner]).collect();
        key.sort_unstable();
        let at = corners.iter().map(|&corner| own.shape.corner(corner)).sum::<Point>() / corners.len() as f64;
        Corner { key, at, level: self.level(cell, at) }
    }

    /// The point where the shock cuts the line between two corners, or the corner itself if they are one.
    fn point(&mut self, cell: usize, mut ends: [&Corner; 2]) -> usize {
        ends.sort_by_key(|end| &end.key);
        let name = ends.map(|end| end.key.clone());
        if let Some(&known) = self.points.get(&name) {
            return known;
        }
        let ([from, to], mut low, mut high) = (ends, MARGIN, 1.0 - MARGIN);
        for _ in (0..30).filter(|_| from.key != to.key) {
            let middle = 0.5 * (low + high);
            if (self.level(cell, from.at.lerp(&to.at, middle)) < 0.0) == (from.level < 0.0) {
                low = middle
            } else {
                high = middle
            }
        }
        self.shell.points.push(self.mesh.cells[cell].map(from.at + (to.at - from.at) * low).0);
        *self.points.entry(name).or_insert(self.shell.points.len() - 1)
    }

    fn add_polygon(&mut self, ring: &[usize], like: Triangle) {
        let fan =
            (2..ring.len()).map(|last| Triangle { corners: [ring[0], ring[last - 1], ring[last]], ..like });
        self.shell.triangles.extend(fan);
    }

    fn add_face(&mut self, face: usize, group: usize) {
        let (side, normal) = (self.mesh.faces[face].left, self.mesh.face_centre(face).1);
        for piece in marching::triangles(self.mesh.cells[side.cell].shape, side.index) {
            let corners = piece.map(|corners| self.corner(side.cell, corners));
            for is_upstream in [false, true] {
                let (mut ring, is_in) = (Vec::new(), |corner: &Corner| (corner.level < 0.0) == is_upstream);
                for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    ring.extend(is_in(from).then(|| self.point(side.cell, [from, from])));
                    ring.extend((is_in(from) != is_in(to)).then(|| self.point(side.cell, [from, to])));
                }
                self.add_polygon(
                    &ring,
                    Triangle { corners: [0; 3], normal, group: Some(group), is_upstream },
                );
            }
        }
    }

    fn add_cut(&mut self, cell: usize, shock: &Surface) {
        for piece in marching::tetrahedra(self.mesh.cells[cell].shape) {
            let corners = piece.map(|corners| self.corner(cell, corners));
            let mut edges = marching::crossings(corners.each_ref().map(|corner| corner.level));
            let Some(&[below, above]) = edges.first() else { continue };
            // The reference cell tells which way round is downstream, however small the cut.
            let middle = |edge: usize| edges[edge].iter().map(|&end| corners[end].at).sum::<Point>();
            if (middle(1) - middle(0))
                .cross(&(middle(2) - middle(0)))
                .dot(&(corners[above].at - corners[below].at))
                < 0.0
            {
                edges.reverse();
            }
            let ring: Vec<usize> =
                edges.iter().map(|ends| self.point(cell, ends.map(|end| &corners[end]))).collect();
            let normal = shock.level(self.shell.points[ring[0]]).1;
            self.add_polygon(&ring, Triangle { corners: [0; 3], normal, group: None, is_upstream: false });
        }
    }

    fn mark_creases(&mut self) {
        let (mesh, find) =
            (self.mesh, |ends: [usize; 2]| self.points.get(&ends.map(|vertex| vec![vertex])).copied());
        let (mut tangents, mut normals) =
            (HashMap::<usize, Vec<Point>>::new(), HashMap::<usize, Vec<Point>>::new());
        for (ends, face) in mesh.creases() {
            let chain: Vec<usize> = [[ends[0]; 2], ends, [ends[1]; 2]].into_iter().filter_map(find).collect();
            self.shell.creases.extend(chain.array_windows().map(|&pair| rising(pair)));
            for [from, to] in [ends, [ends[1], ends[0]]] {
                let ahead = mesh.face_point(face, mesh.along_face(face, [from, to], 0.01)).0;
                tangents.entry(from).or_default().push(ahead - mesh.vertices[from]);
            }
        }
        for (face, _) in mesh.boundary_faces() {
            for vertex in mesh.faces[face].vertices {
                normals
                    .entry(vertex)
                    .or_default()
                    .push(mesh.face_point(face, mesh.along_face(face, [vertex; 2], 0.0)).1);
            }
        }
        let is_pinned =
            |(vertex, normals): &(usize, Vec<Point>)| match tangents.get(vertex).map(Vec::as_slice) {
                None => normals.iter().any(|normal| normal.angle(&normals[0]) > KINK),
                Some([one, other]) => one.angle(&-other) > KINK,
                Some(_) => true,
            };
        self.shell
            .pinned
            .extend(normals.into_iter().filter(is_pinned).filter_map(|(vertex, _)| find([vertex; 2])));
    }
}
