//! The back pressure behind a supersonic stream, as a parameter. Raised slowly, it moves a shock up an intake's duct;
//! applied at once, it would push the shock out.

use super::newton::Newton;
use super::opening::on_faces;
use super::setup::Setup;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::mesh::text::{quoted, significant};
use crate::physics::Condition;
use crate::physics::boundaries::outlet::{PRESSURE, PRESSURE_OUTLET, PRESSURE_RATIO};

/// Gas spills if a small relative change of the back pressure changes the mass flow by this share as much.
const SPILLING: f64 = 0.1;
const NUDGE: f64 = 1e-4;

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
    on_faces(system, unknowns, &outlets(setup), |_, flux| flux[0]).iter().sum()
}

/// The warning for a flow whose mass flow falls as the back pressure rises, by the equations' tangent.
pub fn spillage(
    setup: &Setup,
    system: &mut System,
    newton: &mut Newton,
    unknowns: &Unknowns,
) -> Option<String> {
    (ratio(setup) > 1.0).then_some(())?;
    newton.factor(system, unknowns, f64::INFINITY).ok()?;
    let [nudged, given] = [1.0 - NUDGE, 1.0].map(|share| {
        system.set_conditions(&conditions(setup, share));
        let mut moved = newton.correction(system, unknowns);
        moved.add(1.0, unknowns);
        mass_flow(setup, system, &moved)
    });
    ((nudged / given - 1.0).abs() > SPILLING * NUDGE).then(|| {
        format!(
            "the intake is unstarted: the back pressure at {} has pushed the shock out, and gas spills",
            name(setup)
        )
    })
}

/// Why a flow is for only a `share` of the back pressure.
pub fn unstart(setup: &Setup, share: f64) -> String {
    format!(
        "the intake unstarts at the back pressure of {}, and no steady flow was found there; these results are for {}% of \
         that pressure, which is near the most that it takes",
        name(setup),
        significant(100.0 * share, 3)
    )
}

fn name(setup: &Setup) -> String {
    let groups = setup.mesh.groups.iter().zip(&setup.problem.conditions);
    let outlets = groups.filter(|(_, condition)| condition.is(&PRESSURE_OUTLET));
    outlets.map(|(group, _)| quoted(&group.name)).collect::<Vec<_>>().join(" and ")
}

fn outlets(setup: &Setup) -> Vec<usize> {
    setup.mesh.faces_where(|group| setup.problem.conditions[group].is(&PRESSURE_OUTLET))
}
