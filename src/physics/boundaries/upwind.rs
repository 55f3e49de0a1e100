//! Boundaries with a known state outside, of which only the waves that enter are taken.

use crate::element::Point;
use crate::physics::boundary::{BoundaryType, Closure, Role, Rule, Site};
use crate::physics::law::{Inflow, Law, Source, State, differentiate};
use crate::physics::laws::euler::Euler;
use crate::scalar::Dual;
use nalgebra::{DMatrix, RowDVector};

/// It acts on the components of a state.
type Matrix = DMatrix<f64>;

pub static FARFIELD: BoundaryType = BoundaryType {
    names: &["farfield"],
    help: "The freestream, for inflow and outflow at any speed.",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::Gas(far_field),
};

pub static PRESCRIBED: BoundaryType = BoundaryType {
    names: &["prescribed"],
    help: "A given state outside.",
    role: Role::Opening,
    keys: None,
    closure: Closure::AnyLaw(|site| {
        upwind(site, Inflow { primitives: site.values(), source: Source::Stream })
    }),
};

pub static EXACT: BoundaryType = BoundaryType {
    names: &["exact"],
    help: "The state of the `exact` solution.",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::AnyLaw(|site| {
        let primitives = site
            .condition
            .exact
            .map_or([f64::NAN; _], |exact| exact.at_time(site.position, site.condition.time));
        upwind(site, Inflow { primitives, source: Source::Stream })
    }),
};

fn upwind(site: &Site, inflow: Inflow) -> Rule {
    held(site, inflow, upwind_excess(site, inflow))
}

fn far_field(euler: Euler, site: &Site) -> Rule {
    if site.condition.initial.is_some() {
        return upwind(site, euler.inflow());
    }
    let matrix = far_field_matrix(site.law, &euler, site.normal);
    held(site, euler.inflow(), linear_excess(matrix, euler.state(&euler.inflow().primitives)))
}

/// The waves of slow gas outside say little of a trace that is far hotter or faster. So where sound enters at the
/// trace clearly faster than that, the difference in speed draws the trace to the outside, as Lax and Friedrichs do.
fn held(
    site: &Site,
    inflow: Inflow,
    excess: impl Fn(&State<Dual>) -> State<Dual> + Send + Sync + 'static,
) -> Rule {
    let (outside, n) = (site.law.state(&inflow.primitives), site.normal);
    let Some(euler) = site.law.gas_flow().filter(|euler| euler.gas_state(&outside).mach < 1.0).cloned()
    else {
        return Rule::excess(Some(inflow), excess);
    };
    let (middle, spread) = euler.acoustic_speeds(&outside, n);
    let usual = 1.5 * spread - middle;
    Rule::excess(Some(inflow), move |trace| {
        let (middle, spread) = euler.acoustic_speeds(trace, n);
        let pull = Some(spread - middle - usual).filter(|speed| speed.re > 0.0).unwrap_or(Dual::from(0.0));
        let linear = excess(trace);
        std::array::from_fn(|a| linear[a] + (trace[a] - outside[a]) * pull)
    })
}

/// w = −A⁻(û − outside), which makes the flux the upwind one.
pub fn upwind_excess(site: &Site, inflow: Inflow) -> impl Fn(&State<Dual>) -> State<Dual> + use<> {
    let outside = site.law.state(&inflow.primitives);
    linear_excess(entering_part(site.law, &outside, site.normal), outside)
}

fn linear_excess(matrix: Matrix, outside: State) -> impl Fn(&State<Dual>) -> State<Dual> {
    move |trace| {
        let mut excess = [Dual::from(0.0); _];
        for (b, column) in matrix.column_iter().enumerate() {
            excess.iter_mut().zip(column).for_each(|(sum, &entry)| *sum -= (trace[b] - outside[b]) * entry);
        }
        excess
    }
}

/// A⁻, and more where a steady stream enters below Mach 1. The sound that leaves there would change its total
/// pressure, which the stream would carry to the body. So as much sound is sent back as undoes that.
pub fn far_field_matrix(law: &dyn Law, euler: &Euler, normal: Point) -> Matrix {
    let outside = euler.state(&euler.inflow().primitives);
    let (entering, waves) = (entering_part(law, &outside, normal), waves(law, &outside, normal));
    let [(speed, inward), (flow, _), (_, outward)] = &waves[..] else { return entering };
    if *flow >= 0.0 || !euler.freestream.is_subsonic() {
        return entering;
    }
    // δp₀ ∝ δp + ρv·δv at a constant entropy.
    let slopes = differentiate(law.components(), &outside, |u| {
        [euler.thermo(u).pressure + euler.momentum_square(u) / (u[0] * u[0]) * 0.5; _]
    });
    let total = RowDVector::from_fn(law.components(), |_, b| slopes[b][0]);
    let sound = inward.column(0);
    entering + sound * (&total * outward) * (speed / (&total * sound)[0])
}

/// The part of A = ∂(F·n)/∂u that enters: A⁻ = Σ min(λᵢ, 0) Pᵢ.
fn entering_part(law: &dyn Law, state: &State, normal: Point) -> Matrix {
    waves(law, state, normal).into_iter().map(|(speed, projector)| projector * speed.min(0.0)).sum()
}

/// Each λᵢ, with Pᵢ = ∏ (A − λⱼ)/(λᵢ − λⱼ) over j ≠ i (Sylvester).
fn waves(law: &dyn Law, state: &State, normal: Point) -> Vec<(f64, Matrix)> {
    let (size, jacobian) = (law.components(), law.flux_jacobian(state, normal));
    let (matrix, unit) = (Matrix::from_fn(size, size, |a, b| jacobian[b][a]), Matrix::identity(size, size));
    let speeds = law.wave_speeds(state, normal);
    let projector = |i: usize| {
        let others = (0..speeds.len()).filter(|&j| j != i);
        others.fold(unit.clone(), |product, j| {
            product * (&matrix - &unit * speeds[j]) / (speeds[i] - speeds[j])
        })
    };
    (0..speeds.len()).map(|i| (speeds[i], projector(i))).collect()
}
