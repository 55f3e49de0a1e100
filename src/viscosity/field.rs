//! The artificial viscosity ε: a continuous field that is quadratic in a plane cell and linear in a solid, and cut off at zero.
//!
//! Its nodes are the vertices, and in the plane then the middles of the faces and the centres of the cells.

use crate::element::stencil::Stencil;
use crate::element::{PerShape, Point, Shape};
use crate::hdg::system::System;
use crate::mesh::Mesh;

#[derive(Clone, Debug, PartialEq)]
pub struct Viscosity {
    /// ε at the nodes.
    pub values: Vec<f64>,
    /// The sensor η̄ that shaped it.
    pub eta: Vec<f64>,
    /// Its typical value in the shocks.
    pub lambda1: f64,
}

pub fn degree(shape: Shape) -> usize {
    if shape.dimension() == 2 { 2 } else { 1 }
}

pub fn node_count(mesh: &Mesh) -> usize {
    mesh.vertices.len() + if mesh.dimension() == 2 { mesh.faces.len() + mesh.cells.len() } else { 0 }
}

/// The places of a cell's nodes. A triangle does not use its centre.
pub fn cell_nodes(mesh: &Mesh, index: usize) -> Vec<usize> {
    let cell = &mesh.cells[index];
    // In the order of the lattice: corners, faces as 10 and up, and the centre.
    let places: &[usize] = match cell.shape {
        Shape::Triangle => &[0, 10, 1, 12, 11, 2],
        Shape::Quadrilateral => &[0, 10, 1, 13, usize::MAX, 11, 3, 12, 2],
        Shape::Pyramid | Shape::Hexahedron => &[0, 1, 3, 2, 4, 5, 7, 6][..cell.vertices.len()],
        Shape::Line | Shape::Tetrahedron | Shape::Prism => return cell.vertices.clone(),
    };
    let node = |&place: &usize| match place {
        ..10 => cell.vertices[place],
        usize::MAX => mesh.vertices.len() + mesh.faces.len() + index,
        _ => mesh.vertices.len() + cell.faces[place - 10],
    };
    places.iter().map(node).collect()
}

/// Where the nodes are.
pub fn positions(mesh: &Mesh) -> Vec<Point> {
    let middles = (0..mesh.faces.len()).map(|face| mesh.face_centre(face).0);
    let all = mesh
        .vertices
        .iter()
        .copied()
        .chain(middles)
        .chain((0..mesh.cells.len()).map(|cell| mesh.centre(cell)));
    all.take(node_count(mesh)).collect()
}

/// What evaluates the field at some reference points.
pub fn stencil(shape: Shape, points: &[Point]) -> Stencil {
    Stencil::lagrange(shape, degree(shape), points)
}

/// The nodes of the field that is linear between these values at the vertices.
pub fn linear(mesh: &Mesh, at_vertices: &[f64]) -> Vec<f64> {
    let mean =
        |ends: &[usize]| ends.iter().map(|&vertex| at_vertices[vertex]).sum::<f64>() / ends.len() as f64;
    let (faces, cells) = (
        mesh.faces.iter().map(|face| mean(&face.vertices)),
        mesh.cells.iter().map(|cell| mean(&cell.vertices)),
    );
    at_vertices.iter().copied().chain(faces).chain(cells).take(node_count(mesh)).collect()
}

/// The largest of each cell's nodes.
pub fn peaks(mesh: &Mesh, nodal: &[f64]) -> Vec<f64> {
    (0..mesh.cells.len())
        .map(|cell| cell_nodes(mesh, cell).iter().map(|&node| nodal[node]).fold(0.0, f64::max))
        .collect()
}

/// A field in a cell, at the points of a [`stencil`].
pub fn sample(mesh: &Mesh, nodal: &[f64], cell: usize, stencil: &Stencil) -> Vec<f64> {
    let own: Vec<f64> = cell_nodes(mesh, cell).iter().map(|&node| nodal[node]).collect();
    stencil.apply(&own).map(|value| value.max(0.0)).collect()
}

/// For each shape, the stencil at a system's inner points.
pub fn inner_stencils(system: &System) -> PerShape<Stencil> {
    system.space.mesh.per_shape(|shape| stencil(shape, &system.space.inner_points(shape)))
}

impl Viscosity {
    /// One that no sensor has shaped.
    pub fn new(values: Vec<f64>) -> Self {
        Viscosity {
            lambda1: values.iter().copied().fold(0.0, f64::max),
            eta: vec![0.0; values.len()],
            values,
        }
    }

    pub fn zero(mesh: &Mesh) -> Self {
        Viscosity::new(vec![0.0; node_count(mesh)])
    }

    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let values = self.values.iter().map(|value| value * factor).collect();
        Viscosity { values, eta: self.eta.clone(), lambda1: self.lambda1 * factor }
    }

    /// Raises each node to at least its value in another field.
    pub fn raise_to(&mut self, least: &[f64]) {
        self.values.iter_mut().zip(least).for_each(|(value, &least)| *value = value.max(least));
    }

    /// Gives a system this viscosity.
    pub fn apply(&self, system: &mut System) {
        let (mesh, stencils) = (system.space.mesh, inner_stencils(system));
        system.set_viscosity(|cell| sample(mesh, &self.values, cell, &stencils[mesh.cells[cell].shape]));
    }
}
