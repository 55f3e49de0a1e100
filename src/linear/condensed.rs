//! Static condensation: each element's own unknowns are eliminated, and an iterative method solves for the faces.

use super::front::Front;
use super::{Assembly, Effort, Element, Operator, Precision, Solver};
use rayon::prelude::*;

/// So many elements are condensed at a time, and then added in order, which keeps the sums the same on any threads.
const BATCH: usize = 64;

/// What solves the equations of the faces.
pub trait FaceSolver: Send {
    /// Forgets the matrix.
    fn clear(&mut self);

    /// Adds an element's matrix over the blocks of its faces, column by column.
    fn add(&mut self, element: usize, matrix: &[f64]);

    /// Readies the sum for solving.
    fn prepare(&mut self);

    /// Overwrites a right-hand side with the solution.
    fn solve(&mut self, operator: Operator, values: &mut [f64]) -> Effort;

    fn bytes(&self) -> usize;
}

pub struct Condensed<'a> {
    elements: &'a [Element],
    block: usize,
    fronts: Vec<Front>,
    faces: Box<dyn FaceSolver + 'a>,
}

impl<'a> Condensed<'a> {
    /// `interior` gives each element's own unknowns, and `block` those of a face.
    pub fn new(
        elements: &'a [Element],
        interior: &impl Fn(usize) -> usize,
        block: usize,
        precision: Precision,
        faces: Box<dyn FaceSolver + 'a>,
    ) -> Self {
        let front = |(index, element): (usize, &Element)| {
            Front::new(interior(index), element.faces.len() * block, interior(index), precision)
        };
        Condensed { elements, block, fronts: elements.iter().enumerate().map(front).collect(), faces }
    }
}

impl Solver for Condensed<'_> {
    fn factor(
        &mut self,
        assemble: &(dyn Fn(usize, Assembly) + Sync),
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        self.faces.clear();
        for (batch, fronts) in self.fronts.chunks_mut(BATCH).enumerate() {
            if cancelled() {
                return false;
            }
            let condense = |(place, front): (usize, &mut Front)| {
                front.factor(|matrix| assemble(batch * BATCH + place, matrix))
            };
            let matrices: Vec<Vec<f64>> = fronts.par_iter_mut().enumerate().map(condense).collect();
            matrices
                .iter()
                .enumerate()
                .for_each(|(place, matrix)| self.faces.add(batch * BATCH + place, matrix));
        }
        self.faces.prepare();
        true
    }

    fn solve(&mut self, operator: Operator, interiors: &mut [&mut [f64]], faces: &mut [f64]) -> Effort {
        let (block, elements) = (self.block, self.elements);
        let reduce = |(front, own): (&Front, &mut &mut [f64])| {
            let mut values = [own, &vec![0.0; front.border()][..]].concat();
            front.forward(operator, &mut values);
            values
        };
        let reduced: Vec<Vec<f64>> = self.fronts.par_iter().zip(&mut *interiors).map(reduce).collect();
        for ((element, front), values) in elements.iter().zip(&self.fronts).zip(&reduced) {
            for (face, part) in element.faces.iter().zip(values[front.pivots()..].chunks(block)) {
                faces[face * block..].iter_mut().zip(part).for_each(|(sum, term)| *sum += term);
            }
        }
        let effort = self.faces.solve(operator, faces);
        (&self.fronts, elements, reduced, interiors).into_par_iter().for_each(
            |(front, element, mut values, own)| {
                for (face, part) in element.faces.iter().zip(values[own.len()..].chunks_mut(block)) {
                    part.copy_from_slice(&faces[face * block..][..block]);
                }
                front.backward(operator, &mut values);
                own.copy_from_slice(&values[..own.len()]);
            },
        );
        effort
    }

    fn bytes(&self) -> usize {
        self.fronts.iter().map(Front::bytes).sum::<usize>() + self.faces.bytes()
    }
}
