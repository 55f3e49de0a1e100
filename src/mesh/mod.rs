//! Curved cells, their faces and the boundary groups, in two or three dimensions.

mod axis;
pub mod blend;
mod build;
mod cell;
mod consistency;
pub mod corners;
mod cover;
pub mod curving;
pub mod displacement;
#[cfg(test)]
pub mod fixtures;
mod formats;
pub mod geometry;
mod groups;
pub mod jacobian;
pub mod locate;
pub mod motion;
mod orientation;
pub mod origin;
pub mod periodic;
mod reading;
mod rings;
pub mod rival;
pub mod skin;
pub mod stacks;
#[cfg(test)]
mod tests;
pub mod text;
pub mod wall_layers;

pub use build::{METRIC_LABEL, Plan};
pub use cell::Cell;
pub use formats::msh::write::Elements;
pub use formats::other;
pub use groups::{GroupExtent, describe_groups, geo_safe_name, group_tags};
pub use orientation::Orientation;
pub use reading::{
    Fill, Loaded, MAX_FILE_BYTES, ReadOptions, Source, from_bytes, from_bytes_like, has_sampled_curve,
    has_volumes, is_complete, is_native, lacks_solids, read, read_bytes,
};

use crate::element::{PerShape, Point, Shape};
use nalgebra::Isometry3;

/// The vertices of a face.
pub type Corners = tinyvec::ArrayVec<[usize; 4]>;

/// A valid, conforming mesh of cells whose maps have positive determinants.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The corners of the cells; each belongs to at least one.
    pub vertices: Vec<Point>,
    pub cells: Vec<Cell>,
    pub faces: Vec<Face>,
    /// The boundary groups. Each boundary face is in exactly one.
    pub groups: Vec<Group>,
    /// Where the file's groups overlap: an index into the groups, and another group of the file
    /// that holds all of its faces.
    pub aliases: Vec<(usize, Group)>,
    /// The rigid motions that the file's periodic data declares.
    pub motions: Vec<Isometry3<f64>>,
    /// What the file adds to the angles of attack and of sideslip, in degrees and with our signs.
    pub angle_offsets: [f64; 2],
    pub wall_layers: wall_layers::WallLayers,
    pub shock_layers: Option<stacks::ShockLayers>,
    /// Another shape that the boundary could have. Empty if its own is the one that was drawn.
    pub rival: std::sync::Arc<[rival::Patch]>,
    /// If the rival is the true boundary, a label for each of its patches.
    pub drawn: std::sync::Arc<[geometry::Label]>,
}

/// One side of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Side {
    pub cell: usize,
    pub index: usize,
}

/// A face has the vertices and the coordinates of its `left` side. In the plane, that cell lies on its left.
#[derive(Clone, Debug)]
pub struct Face {
    pub vertices: Corners,
    pub left: Side,
    pub right: Beyond,
}

/// What lies on the right of a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    Cell(Side),
    /// An index into the groups.
    Boundary(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// The name in the file, or else the tag as text.
    pub name: String,
    pub tag: i64,
}

impl Face {
    pub fn shape(&self) -> Shape {
        Shape::of_face(self.vertices.len())
    }

    /// Those of an edge in the plane.
    pub fn ends(&self) -> [usize; 2] {
        [self.vertices[0], self.vertices[1]]
    }

    /// The vertices of each of its edges.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let vertices = self.vertices;
        self.shape().edges().iter().map(move |ends| ends.map(|corner| vertices[corner]))
    }

    pub fn group(&self) -> Option<usize> {
        if let Beyond::Boundary(group) = self.right { Some(group) } else { None }
    }
}

/// An edge's two vertices in rising order, which names it whichever way it runs.
pub fn rising<T: Ord + Copy>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}

impl Mesh {
    pub fn dimension(&self) -> usize {
        self.cells[0].shape.dimension()
    }

    /// The unknowns of one component on a face.
    pub fn trace_modes(&self, degree: usize) -> usize {
        self.cells[0].shape.trace_modes(degree)
    }

    pub fn per_shape<T>(&self, make: impl Fn(Shape) -> T) -> PerShape<T> {
        PerShape::new(self.cells.iter().map(|cell| cell.shape), make)
    }

    /// As many as the mesh has dimensions.
    pub fn coordinates(&self, point: Point) -> Vec<f64> {
        point.as_slice()[..self.dimension()].to_vec()
    }

    /// A point for a message.
    pub fn place(&self, point: Point) -> String {
        text::coordinates(&self.coordinates(point))
    }

    /// The cell across a side.
    pub fn neighbour(&self, side: Side) -> Option<Side> {
        let face = &self.faces[self.cells[side.cell].faces[side.index]];
        match face.right {
            Beyond::Cell(right) => Some(if face.left == side { right } else { face.left }),
            Beyond::Boundary(_) => None,
        }
    }

    /// How a side lies on its face.
    pub fn orientation(&self, side: Side) -> Orientation {
        let cell = &self.cells[side.cell];
        let face = &self.faces[cell.faces[side.index]];
        Orientation::between(&face.vertices, &cell.side_vertices(side.index)).unwrap_or_default()
    }

    /// Each boundary face's index and group.
    pub fn boundary_faces(&self) -> impl Iterator<Item = (usize, usize)> {
        self.faces.iter().enumerate().filter_map(|(index, face)| Some((index, face.group()?)))
    }

    /// The boundary faces of the groups that pass `keep`.
    pub fn faces_where(&self, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        self.boundary_faces().filter(|&(_, group)| keep(group)).map(|(face, _)| face).collect()
    }

    /// The straight distance between two vertices.
    pub fn distance(&self, [from, to]: [usize; 2]) -> f64 {
        (self.vertices[to] - self.vertices[from]).norm()
    }

    /// That of a face's longest edge.
    pub fn chord(&self, face: usize) -> f64 {
        self.faces[face].edges().map(|ends| self.distance(ends)).fold(0.0, f64::max)
    }

    pub fn centre(&self, cell: usize) -> Point {
        self.cells[cell].map(self.cells[cell].shape.centre()).0
    }

    pub fn longest_edge(&self, cell: usize) -> f64 {
        self.cells[cell].edges().map(|ends| self.distance(ends)).fold(0.0, f64::max)
    }

    /// From half the mesh's diameter to all of it, however the mesh is turned.
    pub fn extent(&self) -> f64 {
        self.vertices.iter().map(|vertex| (vertex - self.vertices[0]).norm()).fold(0.0, f64::max)
    }

    /// The nodes of a face, in the order of its shape's lattice.
    pub fn face_nodes(&self, face: usize) -> Vec<Point> {
        let side = self.faces[face].left;
        self.cells[side.cell].side_nodes(side.index)
    }

    /// The position at some coordinates of a face, and the unit normal that points out of its left cell.
    pub fn face_point(&self, face: usize, at: Point) -> (Point, Point) {
        let side = self.faces[face].left;
        let (position, area) = self.cells[side.cell].on_side(side.index, at);
        (position, area.normalize())
    }

    /// The same in its middle.
    pub fn face_centre(&self, face: usize) -> (Point, Point) {
        self.face_point(face, self.faces[face].shape().centre())
    }

    /// For each cell its connected piece, from 0, and the number of pieces. Faces that `part` join no cells.
    pub fn pieces(&self, part: impl Fn(usize) -> bool) -> (Vec<usize>, usize) {
        let (mut piece_of, mut count) = (vec![usize::MAX; self.cells.len()], 0);
        for seed in 0..self.cells.len() {
            let (is_new, mut reached) = (piece_of[seed] == usize::MAX, vec![seed]);
            while let Some(cell) = reached.pop() {
                if piece_of[cell] == usize::MAX {
                    piece_of[cell] = count;
                    let open = self.cells[cell].faces.iter().enumerate().filter(|(_, face)| !part(**face));
                    reached.extend(
                        open.filter_map(|(index, _)| Some(self.neighbour(Side { cell, index })?.cell)),
                    );
                }
            }
            count += usize::from(is_new);
        }
        (piece_of, count)
    }
}
