//! Spreads the refinement of one round over the mesh, so that it buys the most accuracy for its cells.
//!
//! Refining a part x times leaves the error e/xʳ, and takes n·xᵈ cells in the open flow but only n·ln x more
//! towards a point, a line or a shock. The fewest cells for a given error have x^(r + d) = Λre/(n·max(d, 1)), with d = 0 for those.

use super::ratios::NOTABLE;
use crate::element::Shape;
use crate::hdg::field::Field;
use crate::mesh::Mesh;
use crate::solver::Part;

/// The least and the most that one round refines the wall layers.
const FINENESS_LIMITS: [f64; 2] = [0.9, 1.5];
/// The smoothness above which a cell's ripples show in a picture.
pub const VISIBLE: f64 = 1e-4;
/// The error's order rises by one for each such factor between a cell's lowest and highest modes.
pub const DECAY: f64 = 3.5;

/// A part of the mesh that is refined as one.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// e
    pub error: f64,
    /// r
    pub rate: f64,
    /// n
    pub cells: f64,
    /// d
    pub dimension: i32,
    /// The least and the most x.
    pub limits: [f64; 2],
}

impl Demand {
    /// x, at the price Λ of the error in cells.
    pub fn refinement(&self, price: f64) -> f64 {
        let dimension = f64::from(self.dimension);
        let best = (price * self.rate * self.error / (self.cells * dimension.max(1.0)))
            .powf(1.0 / (self.rate + dimension));
        best.min(self.limits[1]).max(self.limits[0])
    }

    fn error_left(&self, price: f64) -> f64 {
        self.error / self.refinement(price).powf(self.rate)
    }

    fn cells_added(&self, price: f64) -> f64 {
        let refinement = self.refinement(price);
        self.cells * if self.dimension == 0 { refinement.ln() } else { refinement.powi(self.dimension) - 1.0 }
    }
}

/// All the wall layers are thinned as one. Their number grows in proportion, at half the cost of a square.
pub fn across_wall_layers(mesh: &Mesh, discretization: &Part, degree: usize) -> Option<Demand> {
    let layers = || (0..mesh.cells.len()).filter(|&cell| mesh.is_wall_layer(cell));
    layers().next().map(|_| Demand {
        error: layers().map(|cell| discretization.shares[cell] * discretization.across[cell]).sum(),
        rate: degree as f64 + 1.0,
        cells: 0.5 * layers().count() as f64,
        dimension: 2,
        limits: FINENESS_LIMITS,
    })
}

/// The error falls as h^(k + 1) where the modes decay fast, and as h where they do not.
pub fn decay_rate(field: &Field, shape: Shape, cell: usize) -> f64 {
    let size = |degree: usize| {
        let modes = field
            .cell(cell)
            .chunks(shape.modes(field.degree))
            .flat_map(|modes| &modes[shape.modes(degree - 1)..shape.modes(degree)]);
        modes.map(|mode| mode * mode).sum::<f64>().sqrt()
    };
    let decay = (size(1) / size(field.degree)).log(DECAY);
    if field.degree == 1 || decay.is_nan() { 2.0 } else { decay.clamp(1.0, field.degree as f64 + 1.0) }
}

/// The price at which the error falls to `share` of itself, unless that adds more than `most_cells`,
/// or one round cannot get it much lower than it is then.
pub fn price(demands: &[Demand], share: f64, most_cells: f64) -> f64 {
    let wanted = (share * total(demands)).max(NOTABLE * left(demands, 1e30 / total(demands)));
    highest_price(demands, |price| left(demands, price) > wanted && added(demands, price) < most_cells)
}

/// The same with two rounds in view. Where rounds are dear, this one should refine what the next would find wanting.
pub fn two_round_price(demands: &[Demand], share: f64, most_cells: f64) -> f64 {
    let twice: Vec<Demand> = demands
        .iter()
        .map(|demand| Demand { limits: [demand.limits[0], demand.limits[1].powi(2)], ..*demand })
        .collect();
    price(&twice, share, f64::INFINITY)
        .min(highest_price(demands, |price| added(demands, price) < most_cells))
}

pub fn total(demands: &[Demand]) -> f64 {
    demands.iter().map(|demand| demand.error).sum::<f64>().max(f64::MIN_POSITIVE.sqrt())
}

fn left(demands: &[Demand], price: f64) -> f64 {
    demands.iter().map(|demand| demand.error_left(price)).sum()
}

fn added(demands: &[Demand], price: f64) -> f64 {
    demands.iter().map(|demand| demand.cells_added(price)).sum()
}

fn highest_price(demands: &[Demand], is_worth: impl Fn(f64) -> bool) -> f64 {
    let total = total(demands);
    let (mut low, mut high) = (1.0 / total, 1e12 / total);
    for _ in 0..20 {
        let middle = low.sqrt() * high.sqrt();
        if is_worth(middle) { low = middle } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_falls_as_asked_and_the_worst_parts_pay() {
        let demand = |error| Demand { error, rate: 2.0, cells: 1.0, dimension: 2, limits: [0.5, 10.0] };
        let demands = [demand(16.0), demand(1.0), demand(1e-9)];
        let found = price(&demands, 0.25, 1e9);
        assert!((demands.iter().map(|demand| demand.error_left(found)).sum::<f64>() - 4.25).abs() < 1e-3);
        let [worst, middling, least] = demands.map(|demand| demand.refinement(found));
        assert!((worst / middling - 2.0).abs() < 1e-12 && least == 0.5);
        let thrifty = price(&demands, 0.25, 1.0);
        assert!((demands.iter().map(|demand| demand.cells_added(thrifty)).sum::<f64>() - 1.0).abs() < 1e-3);
    }
}
