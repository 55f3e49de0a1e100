//! Static condensation: each element's own unknowns are eliminated, and an iterative method solves for the faces.

use super::front::Front;
use super::{Assembly, Effort, Element, Operator, Precision, Solver};
use crate::ranks::{self, Partition};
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
    fn solve(&mut self, operator: Operator, reduction: f64, values: &mut [f64]) -> Effort;

    fn bytes(&self) -> usize;
}

pub struct Condensed<'a> {
    elements: &'a [Element],
    block: usize,
    partition: Partition,
    /// Those of this rank's elements, each with its element.
    fronts: Vec<(usize, Front)>,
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
        let fronts = elements.iter().enumerate().map(front).enumerate().collect();
        Condensed { elements, block, partition: Partition::default(), fronts, faces }
    }

    /// Leaves each rank its own elements. The faces' solver must add up the ranks' matrices.
    pub fn among(mut self, partition: &Partition) -> Self {
        self.fronts.retain(|(element, _)| partition.owns(*element));
        Condensed { partition: partition.clone(), ..self }
    }
}

impl Solver for Condensed<'_> {
    fn factor(
        &mut self,
        assemble: &(dyn Fn(usize, Assembly) + Sync),
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        self.faces.clear();
        let is_cancelled = self.fronts.chunks_mut(BATCH).any(|fronts| {
            let condense = |(element, front): &mut (usize, Front)| {
                (*element, front.factor(|matrix| assemble(*element, matrix)))
            };
            let matrices: Vec<(usize, Vec<f64>)> = fronts.par_iter_mut().map(condense).collect();
            matrices.iter().for_each(|(element, matrix)| self.faces.add(*element, matrix));
            cancelled()
        });
        if ranks::any(is_cancelled) {
            return false;
        }
        self.faces.prepare();
        true
    }

    fn solve(
        &mut self,
        operator: Operator,
        reduction: f64,
        interiors: &mut [&mut [f64]],
        faces: &mut [f64],
    ) -> Effort {
        let (block, elements) = (self.block, self.elements);
        let reduce = |(element, front): &(usize, Front)| {
            let mut values = [interiors[*element], &vec![0.0; front.border()][..]].concat();
            front.forward(operator, &mut values);
            values
        };
        let reduced: Vec<Vec<f64>> = self.fronts.par_iter().map(reduce).collect();
        // The faces' own right-hand side counts once.
        if ranks::together().is_some_and(|world| world.rank > 0) {
            faces.fill(0.0);
        }
        for ((element, front), values) in self.fronts.iter().zip(&reduced) {
            for (face, part) in elements[*element].faces.iter().zip(values[front.pivots()..].chunks(block)) {
                faces[face * block..].iter_mut().zip(part).for_each(|(sum, term)| *sum += term);
            }
        }
        ranks::sum(faces);
        let effort = self.faces.solve(operator, reduction, faces);
        let restore = |((element, front), mut values): (&(usize, Front), Vec<f64>)| {
            for (face, part) in
                elements[*element].faces.iter().zip(values[front.pivots()..].chunks_mut(block))
            {
                part.copy_from_slice(&faces[face * block..][..block]);
            }
            front.backward(operator, &mut values);
            values.truncate(front.pivots());
            values
        };
        let solved = self.fronts.par_iter().zip(reduced).map(restore).collect();
        for (own, values) in interiors.iter_mut().zip(self.partition.merge(solved, 0..elements.len())) {
            own.copy_from_slice(&values);
        }
        effort
    }

    fn bytes(&self) -> usize {
        self.fronts.iter().map(|(_, front)| front.bytes()).sum::<usize>() + self.faces.bytes()
    }
}
