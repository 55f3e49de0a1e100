//! Broyden's method, which improves the corrections of an old factorization.

use crate::hdg::unknowns::Unknowns;

/// The steps that have been taken on one factorization, each with its square.
#[derive(Default)]
pub struct Broyden(Vec<(f64, Unknowns)>);

impl Broyden {
    pub fn record(&mut self, step: Unknowns) {
        self.0.push((step.dot(&step), step));
    }

    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// Turns a correction into Broyden's step, and gives its length over that of the last one.
    pub fn improve(&self, next: &mut Unknowns) -> f64 {
        let Some((last_square, last)) = self.0.last() else { return 0.0 };
        for pair in self.0.windows(2) {
            next.add(next.dot(&pair[0].1) / pair[0].0, &pair[1].1);
        }
        let contraction = (next.dot(next) / last_square).sqrt();
        next.scale(1.0 / (1.0 - next.dot(last) / last_square));
        contraction
    }
}
