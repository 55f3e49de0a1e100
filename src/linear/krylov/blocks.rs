//! A sparse matrix of dense blocks, with a row of them per face.

use crate::linear::stored::{Ahead, NOTHING, Stored};
use crate::linear::{Element, Operator, Precision};
use rayon::prelude::*;

/// A thread takes at least so many rows.
pub const GRAIN: usize = 16;

/// Which faces share an element.
pub struct Graph {
    /// For each face: itself, the other faces of its first element, and then those of its second.
    /// It is empty for a face that no element has.
    pub rows: Vec<Vec<usize>>,
    /// Where in its row those of the second element start.
    pub seconds: Vec<usize>,
}

impl Graph {
    pub fn new(elements: &[Element], faces: usize) -> Self {
        let (mut rows, mut seconds) = (vec![Vec::new(); faces], vec![0; faces]);
        for element in elements {
            for &face in &element.faces {
                seconds[face] = rows[face].len().max(1);
                for &other in [face].iter().chain(&element.faces) {
                    if !rows[face].contains(&other) {
                        rows[face].push(other);
                    }
                }
            }
        }
        Graph { rows, seconds }
    }

    /// Where a column stands in a row.
    pub fn slot(&self, row: usize, column: usize) -> Option<usize> {
        self.rows[row].iter().position(|&other| other == column)
    }
}

pub struct Blocks<'a> {
    pub graph: &'a Graph,
    pub block: usize,
    /// Each row's blocks in the graph's order, column by column.
    pub rows: Vec<Stored>,
}

pub struct Block<'a> {
    pub column: usize,
    operator: Operator,
    stored: &'a Stored,
    first: usize,
    ahead: Ahead,
}

impl Block<'_> {
    /// target −= B x
    pub fn subtract(&self, target: &mut [f64], x: &[f64]) {
        match self.operator {
            Operator::Plain => self.stored.subtract_columns(target, self.first, x.len(), x, self.ahead),
            Operator::Transposed => self.stored.subtract_dots(target, self.first, x.len(), x, self.ahead),
        }
    }
}

impl<'a> Blocks<'a> {
    /// It takes no memory until it is cleared or set.
    pub fn new(graph: &'a Graph, block: usize, precision: Precision) -> Self {
        Blocks { graph, block, rows: graph.rows.iter().map(|_| Stored::new(precision)).collect() }
    }

    pub fn bytes(&self) -> usize {
        let sizes = self.rows.iter().zip(&self.graph.rows).map(|(row, columns)| row.width() * columns.len());
        sizes.sum::<usize>() * self.block * self.block
    }

    pub fn clear(&mut self) {
        let area = self.block * self.block;
        self.rows
            .par_iter_mut()
            .zip(&self.graph.rows)
            .for_each(|(row, columns)| row.zero(area * columns.len()));
    }

    /// Adds a matrix over the blocks of some faces.
    pub fn add(&mut self, faces: &[usize], matrix: &[f64]) {
        let (block, height) = (self.block, faces.len() * self.block);
        for (j, &column) in faces.iter().enumerate() {
            for (i, &row) in faces.iter().enumerate() {
                let first = self.graph.slot(row, column).unwrap_or(0) * block * block;
                let columns = matrix[j * block * height..].chunks(height).take(block);
                self.rows[row].add(first, columns.map(|column| &column[i * block..][..block]));
            }
        }
    }

    /// Some blocks of a row of the matrix, or of its transpose. `slots` gives those of any row, so that the last block
    /// can fetch the first of the row that follows.
    pub fn row<I: Iterator<Item = usize>>(
        &self,
        operator: Operator,
        [row, following]: [usize; 2],
        slots: impl Fn(usize) -> I,
    ) -> impl Iterator<Item = Block<'_>> {
        let area = self.block * self.block;
        let find = move |row: usize, slot: usize| {
            let column = self.graph.rows[row][slot];
            match operator {
                Operator::Plain => (column, &self.rows[row], slot * area),
                Operator::Transposed => {
                    (column, &self.rows[column], self.graph.slot(column, row).unwrap_or(0) * area)
                }
            }
        };
        let last = slots(following).next().map(|slot| find(following, slot));
        let mut blocks = slots(row).map(move |slot| find(row, slot)).peekable();
        std::iter::from_fn(move || {
            let (column, stored, first) = blocks.next()?;
            let next = blocks.peek().or(last.as_ref());
            let ahead = next.map_or(NOTHING, |&(_, stored, first)| stored.ahead(first..first + area));
            Some(Block { column, operator, stored, first, ahead })
        })
    }

    pub fn multiply(&self, operator: Operator, from: &[f64]) -> Vec<f64> {
        let (size, rows, mut to) = (self.block, &self.graph.rows, vec![0.0; from.len()]);
        to.par_chunks_mut(size).enumerate().with_min_len(GRAIN).for_each(|(row, target)| {
            for block in self.row(operator, [row, (row + 1) % rows.len()], |row| 0..rows[row].len()) {
                block.subtract(target, &from[block.column * size..][..size]);
            }
            target.iter_mut().for_each(|value| *value = -*value);
        });
        to
    }

    /// One over the length of each row of the diagonal blocks, and with those weights the square of each block.
    pub fn sizes(&self) -> (Vec<f64>, Vec<Vec<f64>>) {
        let block = self.block;
        let of_row = |row: &Stored| {
            let squares = |entries: &[f64]| {
                let mut sums = vec![0.0; block];
                entries.chunks(block).for_each(|column| {
                    sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * entry)
                });
                sums
            };
            let all: Vec<Vec<f64>> = row.widened(..).chunks(block * block).map(squares).collect();
            let own = all.first().cloned().unwrap_or(vec![1.0; block]);
            let strengths =
                all.iter().map(|sums| sums.iter().zip(&own).map(|(sum, own)| sum / own).sum()).collect();
            (own.iter().map(|square| square.sqrt().recip()).collect(), strengths)
        };
        let (weights, strengths): (Vec<Vec<f64>>, _) = self.rows.par_iter().map(of_row).unzip();
        (weights.concat(), strengths)
    }
}
