//! The boundary types that a case can name. A new one is a file here and a line in [`BOUNDARY_TYPES`].

pub mod no_slip;
pub mod outlet;
pub mod reservoir;
pub mod supersonic;
pub mod upwind;
pub mod wall;

use super::boundary::{BoundaryType, Closure, Role};

pub static BOUNDARY_TYPES: &[&BoundaryType] = &[
    &wall::SLIP_WALL,
    &no_slip::NO_SLIP_WALL,
    &wall::SYMMETRY,
    &wall::STING,
    &wall::AXIS,
    &upwind::FARFIELD,
    &supersonic::INFLOW,
    &supersonic::OUTFLOW,
    &reservoir::TOTAL_INFLOW,
    &outlet::PRESSURE_OUTLET,
    &upwind::PRESCRIBED,
    &upwind::EXACT,
    &PERIODIC,
];

pub static PERIODIC: BoundaryType = BoundaryType {
    names: &["periodic"],
    help: "What leaves here enters through the partner, which is a translated or rotated copy.",
    role: Role::Opening,
    keys: Some(&[]),
    closure: Closure::Periodic,
};
