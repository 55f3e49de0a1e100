//! Piecewise polynomials on a mesh.

use crate::element::stencil::Stencil;
use crate::element::{Point, Shape, lagrange, modal};
use crate::mesh::{Cell, Mesh};
use crate::physics::law::MAX_COMPONENTS;
use std::collections::HashMap;

/// Coefficients in the modal basis: cell by cell, then component by component.
#[derive(Clone, Debug, PartialEq)]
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
            mesh.cells.iter().map(|c| vec![0.0; c.shape.modes(degree) * components]),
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

    /// `None` unless the values are laid out for this mesh.
    pub fn from_values(mesh: &Mesh, degree: usize, components: usize, values: Vec<f64>) -> Option<Self> {
        let is_in_range =
            (1..=modal::MAX_DEGREE).contains(&degree) && (1..=MAX_COMPONENTS).contains(&components);
        let layout = is_in_range.then(|| Field::zeros(mesh, degree, components))?;
        (layout.values.len() == values.len()).then_some(Field { values, ..layout })
    }

    pub fn cell(&self, cell: usize) -> &[f64] {
        &self.values[self.offsets[cell]..self.offsets[cell + 1]]
    }

    pub fn cell_mut(&mut self, cell: usize) -> &mut [f64] {
        &mut self.values[self.offsets[cell]..self.offsets[cell + 1]]
    }

    /// self ← self + factor · other
    pub fn add(&mut self, factor: f64, other: &Field) {
        self.values.iter_mut().zip(&other.values).for_each(|(own, other)| *own += factor * other);
    }

    /// The mean over the reference cell.
    pub fn mean(&self, cell: usize) -> [f64; MAX_COMPONENTS] {
        let coefficients = self.cell(cell);
        std::array::from_fn(|a| {
            coefficients.get(a * coefficients.len() / self.components).copied().unwrap_or(0.0)
        })
    }

    pub fn cells_mut(&mut self) -> Vec<&mut [f64]> {
        let mut rest = self.values.as_mut_slice();
        self.offsets.windows(2).filter_map(|range| rest.split_off_mut(..range[1] - range[0])).collect()
    }

    /// The same field, truncated or padded to another degree.
    pub fn with_degree(&self, mesh: &Mesh, degree: usize) -> Field {
        let cells = mesh.cells.iter().enumerate().map(|(index, cell)| {
            resize_rows(self.cell(index), cell.shape.modes(self.degree), cell.shape.modes(degree))
        });
        Field::from_cells(degree, self.components, cells)
    }

    /// The components at a reference point; those beyond the last are zero.
    pub fn at(&self, cell: usize, shape: Shape, at: Point) -> [f64; MAX_COMPONENTS] {
        let (coefficients, size) = (self.cell(cell), shape.modes(self.degree));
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

/// The degree of the Lagrange cell that holds both a cell's shape and a field on it.
pub fn display_degree(cell: &Cell, degree: usize) -> usize {
    cell.order.max(degree)
}

/// Something tabulated at the Lagrange nodes that show each kind of cell in a mesh.
pub struct NodeStencils<T = Stencil>(HashMap<(Shape, usize), T>);

impl NodeStencils {
    /// The modal basis.
    pub fn new(mesh: &Mesh, degree: usize) -> Self {
        Self::with(mesh, degree, |cell, nodes| Stencil::modal(cell.shape, degree, nodes))
    }
}

impl<T> NodeStencils<T> {
    pub fn with(mesh: &Mesh, degree: usize, tabulate: impl Fn(&Cell, &[Point]) -> T) -> Self {
        let mut stencils = HashMap::new();
        for cell in &mesh.cells {
            let nodes = || lagrange::nodes(cell.shape, display_degree(cell, degree));
            stencils.entry((cell.shape, cell.order)).or_insert_with(|| tabulate(cell, &nodes()));
        }
        NodeStencils(stencils)
    }

    pub fn of(&self, cell: &Cell) -> &T {
        &self.0[&(cell.shape, cell.order)]
    }
}
