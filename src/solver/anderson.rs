//! Anderson's acceleration of a fixed point x = g(x): it mixes the last few steps so that their misfits cancel.

use nalgebra::{DMatrix, DVector};

/// The share of its misfit that a plain step takes. A sharp shock asks for more viscosity and a smeared one for less,
/// so whole steps would alternate.
const RELAXATION: f64 = 0.7;
const DEPTH: usize = 4;

/// The earlier plain steps' ends, each with its scaled misfit.
#[derive(Default)]
pub struct Anderson(Vec<[DVector<f64>; 2]>);

impl Anderson {
    /// The next x. Each misfit g − x counts over its `scale`.
    pub fn next(&mut self, x: &[f64], g: &[f64], scale: &[f64]) -> Vec<f64> {
        let [x, g, scale] = [x, g, scale].map(DVector::from_column_slice);
        let (plain, misfit) = (x.lerp(&g, RELAXATION), (g - x).component_div(&scale));
        let mut next = plain.clone();
        let changes =
            DMatrix::from_fn(misfit.len(), self.0.len(), |row, step| misfit[row] - self.0[step][1][row]);
        if let Some(normal) = changes.tr_mul(&changes).cholesky() {
            let weights = normal.solve(&changes.tr_mul(&misfit));
            self.0
                .iter()
                .zip(&weights)
                .for_each(|([earlier, _], &weight)| next -= weight * (&plain - earlier));
        }
        self.0.insert(0, [plain, misfit]);
        self.0.truncate(DEPTH);
        next.data.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_map_that_plain_steps_would_leave_is_solved_in_as_many_steps_as_it_has_modes() {
        let (mut anderson, mut x) = (Anderson::default(), vec![0.0; 3]);
        for _ in 0..4 {
            x = anderson.next(&x, &[4.0 - 3.0 * x[0], 0.1 + 0.9 * x[1], 1.0], &[1.0, 0.5, 2.0]);
        }
        assert!(x.iter().all(|x| (x - 1.0).abs() < 1e-8), "{x:?}");
    }
}
