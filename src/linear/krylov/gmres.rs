//! Saad and Schultz's restarted GMRES.

use crate::linear::{Effort, MOST_ITERATIONS, REDUCTION};
use faer::{ColMut, ColRef};

/// A stagnation point adds a few small eigenvalues, which a short cycle would lose each time before it had found them.
pub const RESTART: usize = 150;

fn dot(first: &[f64], second: &[f64]) -> f64 {
    ColRef::from_slice(first).transpose() * ColRef::from_slice(second)
}

fn add(target: &mut [f64], factor: f64, source: &[f64]) {
    faer::zip!(ColMut::from_slice_mut(target), ColRef::from_slice(source))
        .for_each(|faer::unzip!(sum, term)| *sum += factor * *term);
}

/// Overwrites a right-hand side with the solution. `apply` multiplies by the matrix.
pub fn solve(values: &mut [f64], apply: impl Fn(&[f64], &mut [f64])) -> Effort {
    let (right, size) = (values.to_vec(), dot(values, values).sqrt());
    let (mut residual, mut effort) =
        (right.clone(), Effort { iterations: 0, residual: if size == 0.0 { 0.0 } else { 1.0 } });
    values.fill(0.0);
    while effort.residual > REDUCTION {
        let before = effort.residual;
        let (steps, left) = cycle(residual, REDUCTION * size, &apply, values);
        effort = Effort { iterations: effort.iterations + steps, residual: left / size };
        // A cycle that gains little would be followed by one that gains less.
        if effort.residual <= REDUCTION
            || effort.iterations >= MOST_ITERATIONS
            || effort.residual > 0.9 * before
        {
            break;
        }
        residual = vec![0.0; right.len()];
        apply(values, &mut residual);
        residual.iter_mut().zip(&right).for_each(|(value, right)| *value = right - *value);
    }
    effort
}

/// Adds to the solution what minimizes the residual over one Krylov space. Gives its size, and the residual's length.
fn cycle(
    mut next: Vec<f64>,
    wanted: f64,
    apply: &impl Fn(&[f64], &mut [f64]),
    solution: &mut [f64],
) -> (usize, f64) {
    let mut length = dot(&next, &next).sqrt();
    // Rotations keep the Hessenberg matrix's columns triangular, and turn the right-hand side with them.
    let (mut basis, mut columns, mut rotations) =
        (Vec::<Vec<f64>>::new(), Vec::new(), Vec::<(f64, f64)>::new());
    let (mut right, mut left) = (Vec::new(), length);
    while basis.len() < RESTART && left.abs() > wanted {
        next.iter_mut().for_each(|value| *value /= length);
        basis.push(std::mem::replace(&mut next, vec![0.0; solution.len()]));
        apply(&basis[basis.len() - 1], &mut next);
        let project = |vector: &Vec<f64>| {
            let part = dot(&next, vector);
            add(&mut next, -part, vector);
            part
        };
        let mut column: Vec<f64> = basis.iter().map(project).collect();
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        length = dot(&next, &next).sqrt();
        let (last, hypotenuse) = (column[rotations.len()], column[rotations.len()].hypot(length));
        column[rotations.len()] = hypotenuse;
        rotations.push((last / hypotenuse, length / hypotenuse));
        right.push(left * last / hypotenuse);
        left *= -length / hypotenuse;
        columns.push(column);
    }
    for (j, column) in columns.iter().enumerate().rev() {
        let weight = right[j] / column[j];
        add(&mut right[..j], -weight, &column[..j]);
        add(solution, weight, &basis[j]);
    }
    (basis.len(), left.abs())
}
