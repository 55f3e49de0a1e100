//! Smooths the sensor: η − λ₂² ∇·(ℓ² ∇η) = s, by continuous elements, with ∂η/∂n = 0.
//!
//! ℓ is a tensor, a fixed fraction of each cell's own extent in each direction, and every cell weighs the
//! same. So the equation is solved on the reference cells, and spreads η over as many thin layers as
//! large triangles.

use super::field::{cell_nodes, degree, inner_stencils, node_count};
use crate::element::{Shape, lagrange, quadrature};
use crate::hdg::system::System;
use crate::mesh::Mesh;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Llt;
use faer::sparse::{SparseColMat, Triplet};
use faer::{MatMut, Side};

/// ℓ, in cell widths.
const LENGTH: f64 = 0.35;

pub struct Helmholtz {
    pub lambda2: f64,
    factors: Llt<usize, f64>,
}

impl Helmholtz {
    pub fn new(mesh: &Mesh, lambda2: f64) -> Option<Self> {
        Some(Helmholtz { lambda2, factors: matrix(mesh, LENGTH * lambda2)?.sp_cholesky(Side::Lower).ok()? })
    }

    /// η at the nodes, for a source given at each cell's inner points.
    pub fn solve(&self, system: &System, source: &[Vec<f64>]) -> Vec<f64> {
        let (mesh, stencils) = (system.space.mesh, inner_stencils(system));
        let mut eta = vec![0.0; node_count(mesh)];
        for (cell, source) in
            source.iter().enumerate().filter(|(_, source)| source.iter().any(|&value| value > 0.0))
        {
            let (nodes, stencil) = (cell_nodes(mesh, cell), &stencils[mesh.cells[cell].shape]);
            for ((row, value), (_, weight)) in
                stencil.rows().zip(source).zip(&system.space.tables(cell).points)
            {
                nodes.iter().zip(row).for_each(|(&node, test)| eta[node] += weight * value * test);
            }
        }
        self.factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut eta, node_count(mesh), 1));
        eta
    }
}

fn matrix(mesh: &Mesh, length: f64) -> Option<SparseColMat<usize, f64>> {
    let (count, elements) = (node_count(mesh), mesh.per_shape(|shape| element_matrix(shape, length)));
    let mut entries = Vec::new();
    for (index, cell) in mesh.cells.iter().enumerate() {
        let nodes = cell_nodes(mesh, index);
        for (row, values) in nodes.iter().zip(elements[cell.shape].chunks(nodes.len())) {
            let lower = nodes.iter().zip(values).filter(|(column, _)| *column <= row);
            entries.extend(lower.map(|(&column, &value)| Triplet::new(*row, column, value)));
        }
        if cell.shape == Shape::Triangle {
            let unused = count - mesh.cells.len() + index;
            entries.push(Triplet::new(unused, unused, 1.0));
        }
    }
    SparseColMat::try_new_from_triplets(count, count, &entries).ok()
}

fn element_matrix(shape: Shape, length: f64) -> Vec<f64> {
    let size = shape.size(degree(shape));
    let mut matrix = vec![0.0; size * size];
    for (at, weight) in quadrature::on_cell(shape, 3) {
        let mut basis = Vec::new();
        lagrange::for_each(shape, degree(shape), at, |_, value, gradient| basis.push((value, gradient)));
        for (index, entry) in matrix.iter_mut().enumerate() {
            let ((a, da), (b, db)) = (basis[index / size], basis[index % size]);
            *entry += weight * (a * b + length * length * shape.regular_product(da, db));
        }
    }
    matrix
}
