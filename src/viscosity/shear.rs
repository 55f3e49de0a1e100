//! The viscosity of a slip line in steady inviscid flow.
//!
//! A slip line has no compression for the sensor. Where its jump is large beside its speed, ripples reverse the flow on
//! the slow side, and nothing sets the entropy on the closed streamlines. So it gets ε ∝ h²ω, as in Smagorinsky's model.

use super::sensor::SMOOTH_DROP;
use crate::element::Point;
use crate::hdg::system::System;
use crate::physics::law::State;

/// The factor on h Δv/k.
const SHEAR: f64 = 0.1;
/// The share of its speed by which a flow may vary across a cell without viscosity.
const MILD: f64 = 0.1;

/// ε = SHEAR h ∛(h/l) (hω − MILD v)/k from a cell's means, where h and l are its extents across the flow and along it.
/// Ripples have no mean vorticity, and a long cell gives the diffusion more time.
pub fn viscosity(system: &System, cell: usize, states: &[State], gradients: &[State<Point>]) -> f64 {
    let Some(euler) = system.law.gas_flow().filter(|_| !system.law.is_diffusive()) else { return 0.0 };
    let (shape, points) = (system.space.mesh.cells[cell].shape, &system.space.cells[cell].points);
    let area: f64 = points.iter().map(|point| point.area).sum();
    let (mut velocity, mut vorticity, mut square) = (Point::zeros(), Point::zeros(), 0.0);
    for ((point, u), gradient) in points.iter().zip(states).zip(gradients) {
        let (own, share) = (euler.momentum(u) / u[0], point.area / area);
        let curl = |axis: usize| (gradient[1 + axis] - gradient[0] * own[axis]).cross(&Point::ith(axis, 1.0));
        let spin = (0..shape.dimension()).map(curl).sum::<Point>() / u[0];
        velocity += own * share;
        vorticity += spin * share;
        square += spin.norm_squared() * share;
    }
    // A bow shock leaves a vorticity that is large but smooth, so in a supersonic stream it must vary too.
    let deviation = (square - vorticity.norm_squared()).abs().sqrt();
    let sheet =
        if euler.freestream.mach > 1.0 { vorticity.norm().min(2.0 * deviation) } else { vorticity.norm() };
    let extent = |direction: Point| {
        let slopes = points[points.len() / 2].coordinates.map(|coordinate| coordinate.dot(&direction));
        direction.norm() / shape.regular_square(slopes.into()).sqrt()
    };
    let along = extent(velocity);
    // In a layer that the flow crosses, the vorticity lies across its thickness.
    let across = extent(vorticity.cross(&velocity)).min(along);
    let jump = across * sheet - MILD * velocity.norm() - SMOOTH_DROP * system.tau;
    if jump > 0.0 {
        let width = across * (across / along).cbrt();
        SHEAR * width * jump.min(2.0 * system.tau) / system.space.degree as f64
    } else {
        0.0
    }
}
