//! A solution, or in 3D a slice of it, as flat triangles with one value at each corner, for pictures.

use super::slice::Slice;
use super::view::View;
use crate::element::{Point, Shape, lagrange};
use crate::mesh::Mesh;
use crate::solver::{Sample, Solution};

#[derive(Default)]
pub struct Facets {
    pub positions: Vec<Point>,
    pub values: Vec<f64>,
    /// The cell of each position.
    pub cells: Vec<usize>,
    /// Indices into the positions.
    pub triangles: Vec<[usize; 3]>,
    /// The points along each face of the mesh.
    pub lines: Vec<Vec<Point>>,
}

impl Facets {
    /// One of the law's fields. A `stride` of 2 takes about every second node.
    pub fn new(mesh: &Mesh, solution: &Solution, view: &View, stride: usize, field: &str) -> Self {
        let mut facets = Facets::default();
        let samples = match mesh.dimension() {
            2 => facets.fill_plane(mesh, solution, stride),
            _ => facets.fill_slice(mesh, solution, Slice::new(mesh, view, 2 / stride)),
        };
        let (law, place) = (&solution.law, solution.law.kind().place_of(field));
        (facets.positions, facets.values) =
            samples.iter().map(|sample| (sample.position, law.values(&sample.state)[place])).unzip();
        facets
    }

    /// In the coordinates of a picture.
    pub fn flattened(mut self, view: &View) -> Self {
        let points = self.positions.iter_mut().chain(self.lines.iter_mut().flatten());
        points.for_each(|point| *point = view.flat(*point));
        self
    }

    /// Joins every `stride`-th node of each cell, or all of them where that would lose its curvature.
    fn fill_plane(&mut self, mesh: &Mesh, solution: &Solution, stride: usize) -> Vec<Sample> {
        let mut samples = Vec::new();
        for (index, (cell, nodes)) in mesh.cells.iter().zip(solution.at_nodes(mesh)).enumerate() {
            let (shape, degree) = (cell.shape, solution.display_degree(mesh, index));
            let stride = if degree > stride && degree.is_multiple_of(stride) { stride } else { 1 };
            self.join_lattice(samples.len(), shape, degree / stride);
            let kept = lagrange::lattice(shape, degree / stride).map(|node| node.map(|part| part * stride));
            samples.extend(kept.map(|node| nodes[lagrange::index(shape, degree, node)]));
            self.cells.resize(samples.len(), index);
        }
        self.lines = (0..mesh.faces.len()).map(|face| mesh.face_nodes(face)).collect();
        samples
    }

    fn fill_slice(&mut self, mesh: &Mesh, solution: &Solution, slice: Slice) -> Vec<Sample> {
        let samples: Vec<_> =
            slice.places.iter().map(|&(cell, at)| solution.sample(mesh, cell, at)).collect();
        let line = |places: &Vec<usize>| places.iter().map(|&place| samples[place].position).collect();
        self.lines = slice.lines.iter().map(line).collect();
        self.cells = slice.places.iter().map(|&(cell, _)| cell).collect();
        self.triangles = slice.triangles;
        samples
    }

    /// Adds the triangles of a plane shape whose lattice starts at the position `first`.
    pub fn join_lattice(&mut self, first: usize, shape: Shape, steps: usize) {
        let node = |i, j| first + lagrange::index(shape, steps, [i, j, 0]);
        for [i, j, _] in lagrange::lattice(shape, steps - 1) {
            self.triangles.push([node(i, j), node(i + 1, j), node(i, j + 1)]);
            if shape == Shape::Quadrilateral || i + j + 1 < steps {
                self.triangles.push([node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
            }
        }
    }
}
