//! The coarse level: PᵀAP on the vertices, solved directly.
//!
//! An incomplete factorization passes a sound wave on by a few cells in each iteration. This takes it all the way.

use super::blocks::GRAIN;
use super::vertices::{LINEAR, Vertices};
use crate::linear::front::Front;
use crate::linear::frontal::Factors;
use crate::linear::stored::{NOTHING, Stored};
use crate::linear::{Assembly, Element, Operator, Precision, Solver};
use rayon::prelude::*;

/// A share of the diagonal that is added. Hexahedra of degree 1 cannot tell a chequerboard from zero.
const SHIFT: f64 = 1e-7;
/// The factors of n vertices have about this many times n^(4/3) blocks.
const FILL: f64 = 30.0;

/// A column of P, or of the identity, on one element: its rows and their entries.
type Column = Vec<(usize, f64)>;

pub struct Coarse<'a> {
    elements: &'a [Element],
    vertices: &'a Vertices,
    components: usize,
    modes: usize,
    precision: Precision,
    /// Each face's rows of AP and of AᵀP.
    products: Vec<[Stored; 2]>,
    /// Each element's part of PᵀAP, until it is factored.
    matrices: Vec<Vec<f64>>,
    factors: Option<Factors<'a>>,
}

impl<'a> Coarse<'a> {
    pub fn new(
        elements: &'a [Element],
        vertices: &'a Vertices,
        [components, modes]: [usize; 2],
        precision: Precision,
    ) -> Self {
        let products = vertices.around.iter().map(|_| [precision; 2].map(Stored::new)).collect();
        Coarse {
            elements,
            vertices,
            components,
            modes,
            precision,
            products,
            matrices: Vec::new(),
            factors: None,
        }
    }

    pub fn bytes(&self) -> usize {
        let products = 2 * self.modes * self.vertices.around.iter().map(Vec::len).sum::<usize>();
        let factors = (FILL * (self.vertices.count as f64).powf(4.0 / 3.0)) as usize;
        let matrices: usize = self.vertices.elements.iter().map(|element| element.faces.len().pow(2)).sum();
        self.components.pow(2) * (self.precision.width() * (products + factors) + 8 * matrices)
    }

    pub fn clear(&mut self) {
        let area = self.components.pow(2) * self.modes;
        for (products, around) in self.products.iter_mut().zip(&self.vertices.around) {
            products.iter_mut().for_each(|product| product.zero(area * around.len()));
        }
        self.matrices.resize(self.elements.len(), Vec::new());
    }

    /// Takes an element's matrix over its faces. Those on the boundary are eliminated from its part of PᵀAP.
    pub fn add(&mut self, element: usize, matrix: &[f64]) {
        let (faces, block) = (&self.elements[element].faces, self.components * self.modes);
        let outer = (0..faces.len()).filter(|&side| self.vertices.hats[faces[side]].is_empty());
        let mut columns: Vec<Column> =
            outer.flat_map(|side| side * block..(side + 1) * block).map(|row| vec![(row, 1.0)]).collect();
        let (pivots, height) = (columns.len(), faces.len() * block);
        columns.extend(self.prolongation(element));
        let combine = |column: &Column| {
            let mut sums = vec![0.0; height];
            for &(index, weight) in column {
                sums.iter_mut()
                    .zip(&matrix[index * height..])
                    .for_each(|(sum, entry)| *sum += weight * entry);
            }
            sums
        };
        let plain: Vec<Vec<f64>> = columns.iter().map(combine).collect();
        let transposed =
            |column: &Column| matrix.chunks(height).map(|entries| dot(column, entries)).collect();
        let transposed: Vec<Vec<f64>> = columns[pivots..].iter().map(transposed).collect();
        self.add_products(element, [&plain[pivots..], &transposed]);
        let mut front = Front::new(pivots, columns.len() - pivots, pivots, self.precision);
        self.matrices[element] = front.factor(|mut target| {
            for (index, product) in plain.iter().enumerate() {
                let (upper, lower) = target.column(index);
                upper
                    .iter_mut()
                    .chain(lower)
                    .zip(&columns)
                    .for_each(|(entry, test)| *entry = dot(test, product));
            }
        });
    }

    /// The columns of P on an element, vertex by vertex.
    fn prolongation(&self, element: usize) -> impl Iterator<Item = Column> {
        let column = move |vertex: usize, component: usize| {
            let on_side = |(side, &face): (usize, &usize)| {
                let hat = self.vertices.hats[face].iter().find(|hat| hat.vertex == vertex)?;
                Some(((side * self.components + component) * self.modes..).zip(hat.modes))
            };
            self.elements[element].faces.iter().enumerate().filter_map(on_side).flatten().collect()
        };
        let own = self.vertices.elements[element].faces.iter();
        own.flat_map(move |&vertex| (0..self.components).map(move |component| column(vertex, component)))
    }

    fn add_products(&mut self, element: usize, products: [&[Vec<f64>]; 2]) {
        let (own, block) = (&self.vertices.elements[element].faces, self.components * self.modes);
        for (side, &face) in self.elements[element].faces.iter().enumerate() {
            for (stored, product) in self.products[face].iter_mut().zip(products) {
                for (vertex, columns) in own.iter().zip(product.chunks(self.components)) {
                    let slot = self.vertices.around[face].iter().position(|other| other == vertex);
                    let parts = columns.iter().map(|column| &column[side * block..][..block]);
                    stored.add(slot.unwrap_or(0) * self.components * block, parts);
                }
            }
        }
    }

    pub fn prepare(&mut self) {
        let (tree, matrices) = (self.vertices.tree(self.elements), std::mem::take(&mut self.matrices));
        let assemble = |element: usize, target: Assembly| {
            target.corner.copy_from_slice(&matrices[element]);
            target.corner.iter_mut().step_by(target.border + 1).for_each(|entry| *entry *= 1.0 + SHIFT);
        };
        let factors =
            self.factors.get_or_insert_with(|| Factors::new(tree, &|_| 0, self.components, self.precision));
        factors.factor(&assemble, &|| false);
    }

    /// Gives the step x = P (PᵀAP)⁻¹ Pᵀ r, and leaves r − Ax.
    pub fn correct(&mut self, operator: Operator, residual: &mut [f64]) -> Vec<f64> {
        let Coarse { vertices, components, modes, .. } = *self;
        let (mut values, block) = (vec![0.0; vertices.count * components], components * modes);
        for (hats, residual) in vertices.hats.iter().zip(residual.chunks(block)) {
            for hat in hats {
                for (sum, part) in values[hat.vertex * components..].iter_mut().zip(residual.chunks(modes)) {
                    *sum += (0..LINEAR).map(|mode| hat.modes[mode] * part[mode]).sum::<f64>();
                }
            }
        }
        if let Some(factors) = &mut self.factors {
            let mut interiors: Vec<&mut [f64]> = self.elements.iter().map(|_| &mut [][..]).collect();
            factors.solve(operator, 0.0, &mut interiors, &mut values);
        }
        let (mut step, at) =
            (vec![0.0; residual.len()], |vertex: usize| &values[vertex * components..][..components]);
        let faces = step.par_chunks_mut(block).zip(residual.par_chunks_mut(block)).enumerate();
        faces.with_min_len(GRAIN).for_each(|(face, (step, residual))| {
            for hat in &vertices.hats[face] {
                for (part, value) in step.chunks_mut(modes).zip(at(hat.vertex)) {
                    (0..LINEAR).for_each(|mode| part[mode] += hat.modes[mode] * value);
                }
            }
            let near: Vec<f64> =
                vertices.around[face].iter().flat_map(|&vertex| at(vertex)).copied().collect();
            let product = &self.products[face][usize::from(operator == Operator::Transposed)];
            product.subtract_columns(residual, 0, block, &near, NOTHING);
        });
        step
    }
}

fn dot(column: &Column, values: &[f64]) -> f64 {
    column.iter().map(|&(row, weight)| weight * values[row]).sum()
}
