//! Piecewise polynomials on a mesh.

use crate::element::{Point, Shape, modal};
use crate::mesh::Mesh;
use serde::{Deserialize, Serialize};

/// The most components that a field has.
pub const MAX_COMPONENTS: usize = 4;

/// Coefficients in the modal basis: cell by cell, then component by component.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub degree: usize,
    pub components: usize,
    offsets: Vec<usize>,
    pub values: Vec<f64>,
}

impl Field {
    pub fn zeros(mesh: &Mesh, degree: usize, components: usize) -> Self {
        Self::from_cells(
            degree,
            components,
            mesh.cells.iter().map(|c| vec![0.0; c.shape.size(degree) * components]),
        )
    }

    pub fn from_cells(degree: usize, components: usize, cells: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let (mut offsets, mut values) = (vec![0], Vec::new());
        for cell in cells {
            values.extend(cell);
            offsets.push(values.len());
        }
        Field { degree, components, offsets, values }
    }

    /// Whether a field read from a file is laid out for this mesh.
    pub fn fits(&self, mesh: &Mesh) -> bool {
        self.degree <= modal::MAX_DEGREE && (1..=MAX_COMPONENTS).contains(&self.components) && {
            let expected = Field::zeros(mesh, self.degree, self.components);
            expected.offsets == self.offsets && expected.values.len() == self.values.len()
        }
    }

    pub fn cell(&self, cell: usize) -> &[f64] {
        &self.values[self.offsets[cell]..self.offsets[cell + 1]]
    }

    pub fn cells_mut(&mut self) -> Vec<&mut [f64]> {
        let mut rest = self.values.as_mut_slice();
        self.offsets.windows(2).filter_map(|range| rest.split_off_mut(..range[1] - range[0])).collect()
    }

    /// The same field, truncated or padded to another degree.
    pub fn with_degree(&self, mesh: &Mesh, degree: usize) -> Field {
        let cells = mesh.cells.iter().enumerate().map(|(index, cell)| {
            resize_rows(self.cell(index), cell.shape.size(self.degree), cell.shape.size(degree))
        });
        Field::from_cells(degree, self.components, cells)
    }

    /// The components at a reference point; those beyond the last are zero.
    pub fn at(&self, cell: usize, shape: Shape, at: Point) -> [f64; MAX_COMPONENTS] {
        let (coefficients, size) = (self.cell(cell), shape.size(self.degree));
        let mut sum = [0.0; MAX_COMPONENTS];
        modal::for_each(shape, self.degree, at, |mode, value, _| {
            for component in 0..self.components {
                sum[component] += value * coefficients[component * size + mode];
            }
        });
        sum
    }
}

/// Cuts or pads each row of `from` values to `to` values.
pub fn resize_rows(values: &[f64], from: usize, to: usize) -> Vec<f64> {
    values.chunks(from).flat_map(|row| row.iter().copied().chain(std::iter::repeat(0.0)).take(to)).collect()
}
