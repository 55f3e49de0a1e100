//! The back pressure behind a supersonic stream, as a parameter. Raised slowly, it moves a shock up an intake's duct;
//! applied at once, it would push the shock out.

use crate::hdg::field::Field;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::physics::Condition;
use crate::physics::boundaries::outlet::{PRESSURE, PRESSURE_OUTLET, PRESSURE_RATIO};
use crate::problem::setup::Setup;

/// The highest back pressure over the pressure of a supersonic first guess; 1 if that is less than 2, or there is none.
pub fn ratio(setup: &Setup) -> f64 {
    let law = &setup.scales.law;
    let guess = law.gas_state(&setup.scales.guess).filter(|gas| gas.mach > 1.0);
    let Some((euler, gas)) = law.gas_flow().zip(guess) else { return 1.0 };
    let at_face = |face: usize| {
        let (condition, at) =
            (&setup.problem.conditions[setup.mesh.faces[face].group()?], setup.mesh.face_centre(face).0);
        let value = |name: &str| Some(condition.formulas(name)?[0].at(at));
        value(PRESSURE).or(Some(euler.ambient().pressure * value(PRESSURE_RATIO)?))
    };
    let ratio = outlets(setup).into_iter().filter_map(at_face).fold(0.0, f64::max) / gas.pressure;
    if ratio < 2.0 { 1.0 } else { ratio }
}

/// The share of the back pressure that a flow has at the outlets.
pub fn reached(setup: &Setup, field: &Field) -> f64 {
    let (law, ratio) = (&setup.scales.law, ratio(setup));
    let cells = outlets(setup).into_iter().map(|face| setup.mesh.faces[face].left.cell);
    let highest = cells.map(|cell| law.level(&field.mean(cell))).fold(0.0, f64::max);
    (highest / law.level(&setup.scales.guess)).min(ratio).max(1.0) / ratio
}

/// The conditions with a share of each back pressure.
pub fn conditions(setup: &Setup, share: f64) -> Vec<Condition> {
    let mut conditions = setup.problem.conditions.clone();
    let outlets = conditions.iter_mut().filter(|condition| condition.is(&PRESSURE_OUTLET));
    for formula in outlets.flat_map(|condition| &mut condition.values).flat_map(|(_, formulas)| formulas) {
        *formula = formula.clone().over(share.recip());
    }
    conditions
}

/// What leaves through the outlets. The back pressure cannot change it until the shock is out.
pub fn mass_flow(setup: &Setup, system: &System, unknowns: &Unknowns) -> f64 {
    system.integrals(unknowns, &outlets(setup), |_, flux| flux[0]).iter().sum()
}

fn outlets(setup: &Setup) -> Vec<usize> {
    setup.mesh.faces_where(|group| setup.problem.conditions[group].is(&PRESSURE_OUTLET))
}
