//! Saad and Schultz's restarted GMRES.

use crate::linear::stored::{NOTHING, Stored};
use crate::linear::{Effort, MOST_ITERATIONS, Precision};
use rayon::prelude::*;

/// A stagnation point adds a few small eigenvalues, which a short cycle would lose each time before it had found them.
pub const RESTART: usize = 150;
/// So much of a vector stays in the cache while the basis passes. Sums go piece by piece, the same on any threads.
const PIECE: usize = 2048;

fn length(vector: &[f64]) -> f64 {
    let column = faer::ColRef::from_slice(vector);
    (column.transpose() * column).sqrt()
}

/// Orthonormal vectors. Reading them takes as long as reading the matrix, so they are kept in its precision.
struct Basis(Vec<Stored>);

impl Basis {
    /// A vector's part along each.
    fn parts(&self, vector: &[f64]) -> Vec<f64> {
        let in_piece = |(index, piece): (usize, &[f64])| {
            let mut negated = vec![0.0; self.0.len()];
            for (own, part) in self.0.iter().zip(negated.chunks_mut(1)) {
                own.subtract_dots(part, index * PIECE, 0, piece, NOTHING);
            }
            negated
        };
        let pieces: Vec<Vec<f64>> = vector.par_chunks(PIECE).enumerate().map(in_piece).collect();
        (0..self.0.len()).map(|own| -pieces.iter().map(|piece| piece[own]).sum::<f64>()).collect()
    }

    fn subtract(&self, parts: &[f64], target: &mut [f64]) {
        target.par_chunks_mut(PIECE).enumerate().for_each(|(index, piece)| {
            for (own, &part) in self.0.iter().zip(parts) {
                own.subtract_columns(piece, index * PIECE, 0, &[part], NOTHING);
            }
        });
    }
}

/// Overwrites a right-hand side with the solution. `apply` multiplies by the matrix.
pub fn solve(
    values: &mut [f64],
    reduction: f64,
    precision: Precision,
    mut apply: impl FnMut(Vec<f64>) -> Vec<f64>,
) -> Effort {
    let (right, size) = (values.to_vec(), length(values));
    let (mut residual, mut effort) =
        (right.clone(), Effort { iterations: 0, residual: if size == 0.0 { 0.0 } else { 1.0 } });
    values.fill(0.0);
    while effort.residual > reduction {
        let before = effort.residual;
        let (steps, left) = cycle(residual, reduction * size, precision, &mut apply, values);
        effort = Effort { iterations: effort.iterations + steps, residual: left / size };
        // A cycle that gains little would be followed by one that gains less.
        if effort.residual <= reduction
            || effort.iterations >= MOST_ITERATIONS
            || effort.residual > 0.9 * before
        {
            break;
        }
        residual = apply(values.to_vec());
        residual.iter_mut().zip(&right).for_each(|(value, right)| *value = right - *value);
    }
    effort
}

/// Adds to the solution what minimizes the residual over one Krylov space. Gives its size, and the residual's length.
fn cycle(
    mut next: Vec<f64>,
    wanted: f64,
    precision: Precision,
    apply: &mut impl FnMut(Vec<f64>) -> Vec<f64>,
    solution: &mut [f64],
) -> (usize, f64) {
    let mut size = length(&next);
    // Rotations keep the Hessenberg matrix's columns triangular, and turn the right-hand side with them.
    let (mut basis, mut columns, mut rotations) = (Basis(Vec::new()), Vec::new(), Vec::<(f64, f64)>::new());
    let (mut right, mut left) = (Vec::new(), size);
    while columns.len() < RESTART && left.abs() > wanted {
        next.iter_mut().for_each(|value| *value *= size.recip());
        let last = basis.0.push_mut(Stored::new(precision));
        last.set(&next);
        next = apply(last.widened(..));
        let mut column = basis.parts(&next);
        basis.subtract(&column, &mut next);
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        size = length(&next);
        let (last, hypotenuse) = (column[rotations.len()], column[rotations.len()].hypot(size));
        column[rotations.len()] = hypotenuse;
        rotations.push((last / hypotenuse, size / hypotenuse));
        right.push(-left * last / hypotenuse);
        left *= -size / hypotenuse;
        columns.push(column);
    }
    for (j, column) in columns.iter().enumerate().rev() {
        right[j] /= column[j];
        (0..j).for_each(|i| right[i] -= right[j] * column[i]);
    }
    basis.subtract(&right, solution);
    (columns.len(), left.abs())
}
