//! A solution as flat triangles with one value at each corner, for pictures.

use crate::element::{Point, Shape, lagrange};
use crate::mesh::Mesh;
use crate::solver::Solution;

pub struct Facets {
    /// The title of the values.
    pub quantity: &'static str,
    pub positions: Vec<Point>,
    pub values: Vec<f64>,
    /// The cell of each position.
    pub cells: Vec<usize>,
    /// Indices into the positions.
    pub triangles: Vec<[usize; 3]>,
}

impl Facets {
    /// Joins every `stride`-th node of each cell, or all of them where that would lose its curvature.
    pub fn new(mesh: &Mesh, solution: &Solution, stride: usize) -> Self {
        Facets::of(mesh, solution, stride, solution.law.kind().shown)
    }

    /// The same for another of the law's fields, with its title.
    pub fn of(
        mesh: &Mesh,
        solution: &Solution,
        stride: usize,
        (field, quantity): (&str, &'static str),
    ) -> Self {
        if mesh.dimension() == 3 {
            return Facets { quantity, positions: vec![], values: vec![], cells: vec![], triangles: vec![] };
        }
        let (mut samples, mut cells, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (cell, nodes)) in mesh.cells.iter().zip(solution.at_nodes(mesh)).enumerate() {
            let (shape, degree) = (cell.shape, solution.display_degree(mesh, index));
            let stride = if degree > stride && degree.is_multiple_of(stride) { stride } else { 1 };
            let (first, steps) = (samples.len(), degree / stride);
            let kept = lagrange::lattice(shape, steps).map(|node| node.map(|part| part * stride));
            samples.extend(kept.map(|node| nodes[lagrange::index(shape, degree, node)]));
            cells.resize(samples.len(), index);
            let node = |i, j| first + lagrange::index(shape, steps, [i, j, 0]);
            for [i, j, _] in lagrange::lattice(shape, steps - 1) {
                triangles.push([node(i, j), node(i + 1, j), node(i, j + 1)]);
                if shape == Shape::Quadrilateral || i + j + 1 < steps {
                    triangles.push([node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
                }
            }
        }
        let law = &solution.law;
        let place = law.kind().place_of(field);
        let (positions, values) =
            samples.iter().map(|sample| (sample.position, law.values(&sample.state)[place])).unzip();
        Facets { quantity, positions, values, cells, triangles }
    }
}
