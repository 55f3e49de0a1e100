//! Boundaries that no mass crosses: each is a rule for the velocity, for the heat and for what the gas carries.

use crate::physics::boundary::{BoundaryType, Closure, Role, Rule, Site};
use crate::physics::law::{Law, State};
use crate::physics::laws::euler::Euler;
use crate::scalar::Dual;

const SLIP: Closure = Closure::Gas(slip_wall);

pub static SLIP_WALL: BoundaryType = BoundaryType {
    names: &["slip-wall"],
    help: "A solid wall; it counts towards the forces.",
    role: Role::Wall,
    keys: Some(&[]),
    closure: SLIP,
};

pub static SYMMETRY: BoundaryType = BoundaryType {
    names: &["symmetry"],
    help: "A mirror line or plane.",
    role: Role::Mirror,
    keys: Some(&[]),
    closure: SLIP,
};

pub static STING: BoundaryType = BoundaryType {
    names: &["sting"],
    help: "A slip wall that does not count towards the forces.",
    role: Role::Support,
    keys: Some(&[]),
    closure: SLIP,
};

pub static AXIS: BoundaryType = BoundaryType {
    names: &["axis"],
    help: "The axis y = 0 of an axisymmetric flow. Nodes that are off by up to 1e-4 of the body's size are put on it.",
    role: Role::Mirror,
    keys: Some(&[]),
    closure: SLIP,
};

/// The rules are functions of the trace and the excess flux. That for the velocity has an equation per dimension.
pub(super) fn wall(
    euler: Euler,
    velocity: impl Fn(&Euler, [&State<Dual>; 2], usize) -> Dual + Send + Sync + 'static,
    heat: impl Fn(&Euler, [&State<Dual>; 2]) -> Dual + Send + Sync + 'static,
    carried: impl Fn(&Euler, [&State<Dual>; 2], usize) -> Dual + Send + Sync + 'static,
) -> Rule {
    let residual = move |trace: &State<Dual>, excess: &State<Dual>| {
        let mut rules = euler.compose(
            -excess[0],
            |axis| velocity(&euler, [trace, excess], axis),
            heat(&euler, [trace, excess]),
        );
        (euler.last() + 1..euler.components())
            .for_each(|place| rules[place] = carried(&euler, [trace, excess], place));
        rules
    };
    Rule { residual: Box::new(residual), inflow: None }
}

/// v̂·n = 0, no shear and no heat.
fn slip_wall(euler: Euler, site: &Site) -> Rule {
    let (n, tau) = (site.normal, site.tau);
    let along = (site.along - n * n.dot(&site.along)).normalize();
    let axes = [n, along, n.cross(&along)];
    wall(
        euler,
        move |euler, [trace, excess], axis| match axis {
            0 => euler.mass_flux(trace, n) * tau,
            _ => -euler.mass_flux(excess, axes[axis]),
        },
        |euler, [_, excess]| -excess[euler.last()],
        |_, [_, excess], place| -excess[place],
    )
}
