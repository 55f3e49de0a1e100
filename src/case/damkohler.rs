//! Whether a frozen gas or an equilibrium suits a flight, by the Damköhler number behind its strongest shock.

use super::Case;
use super::gas::Model;
use crate::kinetics::{Blend, Chemistry, Makeup, park};
use crate::mesh::Mesh;
use crate::mesh::text::significant;
use crate::problem::{Problem, domain};

/// Below the first number a gas is as good as frozen, and above the second as good as in equilibrium.
const LIMITS: [f64; 2] = [0.1, 100.0];
/// Reactions that change the temperature by less than this share do not matter.
const NOTABLE: f64 = 0.05;
/// The sine of a hypersonic shock's angle over that of its wall's, which is (γ + 1)/2.
const STEEPER: f64 = 1.2;
/// The share of ρU² that a strong shock turns into pressure, 2/(γ + 1).
const PRESSED: f64 = 0.85;

impl Case {
    /// The time that the stream takes to pass half the body, over that in which reactions do all but 1/e of their work.
    /// `None` if they do little, or if Park has no rates for the gas.
    fn damkohler(&self, moles: &[(&str, f64)], mesh: &Mesh, problem: &Problem) -> Option<f64> {
        let stream = Some(problem.law.gas_flow()?.freestream).filter(|own| own.mach > 1.0)?;
        let (units, total) = (stream.units?, moles.iter().map(|own| own.1).sum::<f64>());
        let known = || moles.iter().filter(|own| park().index_of(own.0).is_some());
        (known().map(|own| own.1).sum::<f64>() > (1.0 - NOTABLE) * total).then_some(())?;
        let walls = mesh.faces_where(|group| problem.conditions[group].is_wall());
        let sine =
            walls.iter().map(|&face| mesh.face_centre(face).1.dot(&stream.velocity())).fold(0.0, f64::max);
        let square = (units.speed * (STEEPER * sine).min(1.0)).powi(2);
        let blend = Blend { moles: known().map(|own| (own.0.to_owned(), own.1)).collect(), ..Blend::air() };
        let gas = Chemistry::with_temperatures(blend, false).ok()?;
        let pressure = stream.thermo.pressure * units.pressure() + PRESSED * units.density * square;
        let history =
            gas.relaxation(pressure, gas.enthalpy(stream.kelvin, &Makeup::default()) + 0.5 * square);
        let [first, last] = [history.first()?[1], history.last()?[1]];
        let &[time, _] =
            history.iter().find(|own| (own[1] - last).abs() < (first - last).abs() / std::f64::consts::E)?;
        let [length, _] = domain::body_size(mesh, &problem.conditions, self.geometry)?;
        ((first - last).abs() > NOTABLE * first).then_some(0.5 * length * self.metres / units.speed / time)
    }

    pub(super) fn poor_gas_model(&self, mesh: &Mesh, problem: &Problem) -> Option<String> {
        let Some(Model::Tabulated(recipe)) = &self.gas else { return None };
        let number = self.damkohler(&recipe.moles, mesh, problem)?;
        let (is_poor, fault) = match recipe.is_frozen {
            true => (number > LIMITS[0], "has the time to react"),
            false => (number < LIMITS[1], "lacks the time to reach equilibrium"),
        };
        let better = match self.is_air() {
            _ if number > LIMITS[1] => "an equilibrium",
            true => "`gas: reacting-air`",
            false => "`gas: {reacting: {...}}`",
        };
        is_poor.then(|| {
            let number = significant(number, 2);
            format!("the Damköhler number behind the shock is {number}, so the real gas {fault}, which the error estimate does not cover; try {better}")
        })
    }
}
