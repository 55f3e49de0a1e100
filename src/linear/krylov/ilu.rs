//! The incomplete factorization A ≈ LU in blocks, with no fill. U has a unit diagonal, and L's is kept inverted.

use super::blocks::{Blocks, GRAIN, Graph};
use crate::linear::dense::{add_product, invert, multiply, view, view_mut};
use crate::linear::{Operator, Precision};
use rayon::prelude::*;

pub struct Ilu<'a> {
    factors: Blocks<'a>,
    /// Each row's place in the order of elimination.
    ranks: Vec<usize>,
    /// Rows that depend only on those of earlier levels, and so can be worked on together.
    levels: Vec<Vec<usize>>,
}

impl<'a> Ilu<'a> {
    /// The iteration makes up for single precision here, whatever the matrix needs.
    pub fn new(graph: &'a Graph, block: usize) -> Self {
        Ilu { factors: Blocks::new(graph, block, Precision::Single), ranks: Vec::new(), levels: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.factors.bytes()
    }

    pub fn factor(&mut self, matrix: &Blocks, order: &[usize]) {
        let rows = &matrix.graph.rows;
        (self.ranks, self.levels) = (vec![usize::MAX; rows.len()], Vec::new());
        let mut depths = vec![0; rows.len()];
        for (rank, &row) in order.iter().enumerate() {
            let level = rows[row].iter().map(|&other| depths[other]).max().unwrap_or(0);
            self.levels.resize(self.levels.len().max(level + 1), Vec::new());
            self.levels[level].push(row);
            (self.ranks[row], depths[row]) = (rank, level + 1);
        }
        for level in 0..self.levels.len() {
            for batch in self.levels[level].chunks(4 * GRAIN) {
                let done: Vec<Vec<f64>> =
                    batch.par_iter().map(|&row| self.eliminate(row, matrix.rows[row].widened(..))).collect();
                batch.iter().zip(done).for_each(|(&row, entries)| self.factors.rows[row].set(&entries));
            }
        }
    }

    /// A row of the factors, from that of the matrix.
    fn eliminate(&self, row: usize, mut entries: Vec<f64>) -> Vec<f64> {
        let (graph, block) = (self.factors.graph, self.factors.block);
        let (area, columns) = (block * block, &graph.rows[row]);
        let (mut lower, upper): (Vec<usize>, Vec<usize>) =
            (1..columns.len()).partition(|&slot| self.ranks[columns[slot]] < self.ranks[row]);
        lower.sort_by_key(|&slot| self.ranks[columns[slot]]);
        for slot in lower {
            let (pivot, left) = (columns[slot], entries[slot * area..][..area].to_vec());
            let later = graph.rows[pivot]
                .iter()
                .enumerate()
                .filter(|(_, other)| self.ranks[**other] > self.ranks[pivot]);
            for (from, to) in later.filter_map(|(from, &other)| Some((from, graph.slot(row, other)?))) {
                let right = self.factors.rows[pivot].widened(from * area..(from + 1) * area);
                add_product(
                    view_mut(&mut entries[to * area..], block, block),
                    -1.0,
                    view(&left, block, block),
                    view(&right, block, block),
                );
            }
        }
        invert(&mut entries, block, block);
        let (inverse, rest) = entries.split_at_mut(area);
        for slot in upper {
            let right = rest[(slot - 1) * area..][..area].to_vec();
            multiply(
                view_mut(&mut rest[(slot - 1) * area..], block, block),
                view(inverse, block, block),
                view(&right, block, block),
            );
        }
        entries
    }

    pub fn solve(&self, operator: Operator, values: &mut [f64]) {
        let (block, mut done) = (self.factors.block, Vec::new());
        let passes = self
            .levels
            .iter()
            .map(|level| (level, true))
            .chain(self.levels.iter().rev().map(|level| (level, false)));
        for (level, is_forward) in passes {
            done.resize(level.len() * block, 0.0);
            // The diagonal comes last, in one of the two passes.
            let slots = |row: usize| {
                let columns = &self.factors.graph.rows[row];
                let divides = is_forward == (operator == Operator::Plain) && !columns.is_empty();
                (1..columns.len())
                    .filter(move |&slot| (self.ranks[columns[slot]] < self.ranks[row]) == is_forward)
                    .chain(divides.then_some(0))
            };
            let substitute = |(index, target): (usize, &mut [f64])| {
                let rows @ [row, _] = [level[index], level[(index + 1) % level.len()]];
                target.copy_from_slice(&values[row * block..][..block]);
                for factor in self.factors.row(operator, rows, slots) {
                    if factor.column == row {
                        let negated: Vec<f64> =
                            target.iter_mut().map(|value| -std::mem::take(value)).collect();
                        factor.subtract(target, &negated);
                    } else {
                        factor.subtract(target, &values[factor.column * block..][..block]);
                    }
                }
            };
            done.par_chunks_mut(block).enumerate().with_min_len(GRAIN).for_each(substitute);
            done.chunks(block)
                .zip(level)
                .for_each(|(part, row)| values[row * block..][..block].copy_from_slice(part));
        }
    }
}
