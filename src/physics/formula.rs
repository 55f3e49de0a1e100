//! Boundary values that are numbers or formulas in x and y.

use crate::element::Point;

#[derive(Clone, Debug, PartialEq)]
pub struct Formula(f64);

impl Formula {
    pub fn constant(value: f64) -> Self {
        Formula(value)
    }

    pub fn at(&self, _point: Point) -> f64 {
        self.0
    }
}
