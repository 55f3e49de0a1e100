//! Boundaries that all waves cross one way.

use super::outlet::acoustic_wave;
use super::upwind::upwind_excess;
use crate::element::Point;
use crate::physics::boundary::{BoundaryType, Closure, Role, Rule, Site, state_at};
use crate::physics::law::{Inflow, Law, Source, State};
use crate::physics::laws::euler::Euler;
use crate::scalar::Dual;
use num_dual::DualNum;

pub static INFLOW: BoundaryType = BoundaryType {
    names: &["supersonic-inflow"],
    help: "The freestream, from Mach 1 up.",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::Gas(inflow),
};

pub static OUTFLOW: BoundaryType = BoundaryType {
    names: &["supersonic-outflow", "outflow"],
    help: "Nothing is imposed on supersonic flow. A subsonic patch chokes, and a stretch along the stream has the \
           freestream outside it; both get a warning. In [unsteady flow](unsteady.md#boundaries) the initial state is outside.",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::AnyLaw(outflow),
};

/// û is the freestream.
fn inflow(euler: Euler, site: &Site) -> Rule {
    let (outside, tau) = (euler.state(&euler.inflow().primitives), site.tau);
    let residual =
        move |trace: &State<Dual>, _: &State<Dual>| std::array::from_fn(|a| (trace[a] - outside[a]) * tau);
    Rule { residual: Box::new(residual), inflow: Some(euler.inflow()) }
}

/// Whether a supersonic freestream runs along a boundary, within about 12°, or enters through it.
pub fn is_alongside(euler: &Euler, normal: Point) -> bool {
    euler.freestream.mach > 1.0 && euler.freestream.velocity().dot(&normal) < 0.2
}

/// Waves enter only where the flow is too slow to keep them out, and as much as it is.
fn outflow(site: &Site) -> Rule {
    let Some(euler) = site.law.gas_flow().cloned() else {
        return Rule::excess(None, |_| [Dual::from(0.0); _]);
    };
    let (n, tau) = (site.normal, site.tau);
    let initial = site.condition.initial.as_ref().map(|formulas| state_at(formulas, site.position));
    let initial = initial.map(|primitives| Inflow { primitives, source: Source::Stream });
    let outside = is_alongside(&euler, n).then(|| euler.inflow()).or(initial);
    let from_outside = outside.map(|outside| upwind_excess(site, outside));
    // A boundary layer leaves as it is.
    let is_viscous = site.law.viscous_flow().is_some();
    Rule::excess(None, move |trace| {
        let sound = euler.sound_speed(trace);
        let shortfall = |momentum: Dual| {
            Some(-momentum / (trace[0] * sound) + 1.0).filter(|gap| gap.re > 0.0).unwrap_or(Dual::from(0.0))
        };
        match &from_outside {
            Some(excess) => excess(trace).map(|part| part * shortfall(euler.mass_flux(trace, n))),
            None if is_viscous => [Dual::from(0.0); _],
            None => {
                let speed = (euler.momentum_square(trace) + 1e-12).sqrt();
                acoustic_wave(&euler, trace, n)
                    .map(|part| part * trace[0] * sound * sound * shortfall(speed) * tau)
            }
        }
    })
}
