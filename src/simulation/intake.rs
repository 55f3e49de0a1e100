//! Tells the user of an intake that spills or unstarts.

use crate::hdg::system::System;
use crate::mesh::text::{quoted, significant};
use crate::physics::boundaries::outlet::PRESSURE_OUTLET;
use crate::problem::setup::Setup;
use crate::solver::back_pressure::{conditions, mass_flow, ratio};
use crate::solver::homotopy::Regularized;
use crate::solver::newton::Newton;

/// Gas spills if a small relative change of the back pressure changes the mass flow by this share as much.
const SPILLING: f64 = 0.1;
const NUDGE: f64 = 1e-4;

/// The warning for a flow whose mass flow falls as the back pressure rises, by the equations' tangent.
pub fn spillage(
    setup: &Setup,
    system: &mut System,
    newton: &mut Newton,
    Regularized { unknowns, viscosity }: &Regularized,
) -> Option<String> {
    (ratio(setup) > 1.0).then_some(())?;
    viscosity.apply(system);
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
