//! The unknowns of the method: u in the cells and its trace û on the faces.

use super::field::{Field, resize_rows};
use super::space::Space;
use crate::element::Shape;
use crate::mesh::{Beyond, Mesh, Side};

#[derive(Clone, Debug, PartialEq)]
pub struct Unknowns {
    pub cells: Field,
    /// The modes in each face's own coordinates: face by face, then component by component.
    pub traces: Vec<f64>,
    /// Those of one component on one face.
    pub trace_modes: usize,
}

impl Unknowns {
    pub fn zeros(mesh: &Mesh, degree: usize, components: usize) -> Self {
        let traces = vec![0.0; mesh.faces.len() * components * mesh.trace_modes(degree)];
        Unknowns {
            cells: Field::zeros(mesh, degree, components),
            traces,
            trace_modes: mesh.trace_modes(degree),
        }
    }

    /// The field, with each trace the mean of its two sides.
    pub(super) fn from_field(space: &Space, cells: Field) -> Self {
        let mesh = space.mesh;
        let mut unknowns = Unknowns::zeros(mesh, cells.degree, cells.components);
        let (modes, block) = (unknowns.trace_modes, unknowns.block());
        for (cell, faces) in mesh.cells.iter().map(|cell| &cell.faces).enumerate() {
            let (tables, values) = (space.tables(cell), space.values(&cells, cell));
            for (index, (side, &face)) in tables.sides.iter().zip(faces).enumerate() {
                let share = if mesh.faces[face].group().is_none() { 0.5 } else { 1.0 };
                let (basis, values) = (
                    space.trace_values(Side { cell, index }),
                    &values[tables.points.len()..][side.range.clone()],
                );
                for (place, trace) in unknowns.traces[face * block..][..block].iter_mut().enumerate() {
                    let term =
                        |q: usize| side.points[q].1 * basis[(q, place % modes)] * values[q][place / modes];
                    *trace += share * (0..values.len()).map(term).sum::<f64>();
                }
            }
        }
        Unknowns { cells, ..unknowns }
    }

    /// The unknowns of one face.
    pub fn block(&self) -> usize {
        self.cells.components * self.trace_modes
    }

    pub fn with_degree(&self, mesh: &Mesh, degree: usize) -> Self {
        let traces = resize_rows(&self.traces, self.trace_modes, mesh.trace_modes(degree));
        Unknowns {
            cells: self.cells.with_degree(mesh, degree),
            traces,
            trace_modes: mesh.trace_modes(degree),
        }
    }

    /// Only the modes of the highest degree across the layers that pass `keep`. In the plane that is along η in
    /// a quadrilateral and its two sides, and in space it is the last mode.
    pub fn highest_across(&self, mesh: &Mesh, keep: impl Fn(usize) -> bool) -> Self {
        let (degree, block) = (self.cells.degree, self.block());
        let mut kept = Unknowns::zeros(mesh, degree, self.cells.components);
        for (index, cell) in mesh.cells.iter().enumerate() {
            if cell.shape.dimension() == 3 && keep(index) {
                let (modes, pairs) = (
                    cell.shape.modes(degree),
                    kept.cells.cell_mut(index).iter_mut().zip(self.cells.cell(index)),
                );
                pairs.skip(modes - 1).step_by(modes).for_each(|(kept, value)| *kept = *value);
            }
            if cell.shape != Shape::Quadrilateral || !keep(index) {
                continue;
            }
            let pairs = kept.cells.cell_mut(index).iter_mut().zip(self.cells.cell(index)).enumerate();
            let highest = pairs.filter(|(mode, _)| mode % cell.shape.size(degree) >= degree * (degree + 1));
            highest.for_each(|(_, (kept, value))| *kept = *value);
            for face in [cell.faces[1], cell.faces[3]] {
                (face * block + degree..(face + 1) * block)
                    .step_by(degree + 1)
                    .for_each(|at| kept.traces[at] = self.traces[at]);
            }
        }
        kept
    }

    /// A column per component: the cell's modes, then those of each of its faces.
    pub fn around(&self, mesh: &Mesh, cell: usize) -> Vec<f64> {
        let (faces, components, modes) = (&mesh.cells[cell].faces, self.cells.components, self.trace_modes);
        let own = self.cells.cell(cell);
        let mut local = Vec::with_capacity(own.len() + faces.len() * self.block());
        for (component, own) in own.chunks(own.len() / components).enumerate() {
            local.extend_from_slice(own);
            for face in faces {
                local.extend_from_slice(&self.traces[(face * components + component) * modes..][..modes]);
            }
        }
        local
    }

    /// self += factor · other
    pub fn add(&mut self, factor: f64, other: &Unknowns) {
        for (own, other) in [(&mut self.cells.values, &other.cells.values), (&mut self.traces, &other.traces)]
        {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += factor * other);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.cells.values.iter_mut().for_each(|value| *value *= factor);
        self.traces.iter_mut().for_each(|value| *value *= factor);
    }

    /// The inner product of the cells' modes, in which every cell counts the same.
    pub fn dot(&self, other: &Unknowns) -> f64 {
        faer::ColRef::from_slice(&self.cells.values).transpose()
            * faer::ColRef::from_slice(&other.cells.values)
    }

    /// Each cell's part in [`Unknowns::dot_with_traces`]: its own modes, and its share of its faces'.
    pub fn products(&self, mesh: &Mesh, other: &Unknowns) -> Vec<f64> {
        let dot = |first: &[f64], second: &[f64]| first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>();
        let mut products: Vec<f64> =
            (0..mesh.cells.len()).map(|cell| dot(self.cells.cell(cell), other.cells.cell(cell))).collect();
        for ((face, own), other) in
            mesh.faces.iter().zip(self.traces.chunks(self.block())).zip(other.traces.chunks(self.block()))
        {
            let beyond = if let Beyond::Cell(side) = face.right { side } else { face.left };
            [face.left, beyond].iter().for_each(|side| products[side.cell] += 0.5 * dot(own, other));
        }
        products
    }

    /// The inner product of all the values, which applies a derivative to a step.
    pub fn dot_with_traces(&self, other: &Unknowns) -> f64 {
        self.dot(other)
            + faer::ColRef::from_slice(&self.traces).transpose() * faer::ColRef::from_slice(&other.traces)
    }
}
