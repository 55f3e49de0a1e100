use super::*;
use crate::physics::law::NARROW;

const HYDROGEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/hydrogen-air.yml");

/// The state has some of every species, so that no ripple crosses a kink of the rates.
#[test]
fn the_derivatives_of_a_reacting_gas_match_finite_differences() {
    let air = "gas: {reacting: {N2: 0.6, O2: 0.1, NO: 0.1, N: 0.1, O: 0.1}}, \
               freestream: {temperature: 4600, vibrational_temperature: 4000, pressure: 1 kPa, velocity: 2 km/s}";
    let fuel = format!(
        "gas: {{mechanism: {HYDROGEN:?}, composition: {{H2: 30, O2: 1, H2O: 1, H: 50, O: 3, OH: 3, HO2: 1}}}}, \
         freestream: {{temperature: 1500, pressure: 100, velocity: 3 km/s}}"
    );
    let tank = "{type: total-inflow, total_pressure: 2 kPa, total_temperature: 5500}";
    let viscous = "equations: navier-stokes, length_unit: cm";
    let mesh = curved_mesh(Shape::Triangle, 3);
    for (gas, keys, types) in [
        (air, "geometry: axisymmetric", "axis; outflow; slip-wall; farfield"),
        (air, "aoa: 0", &format!("symmetry; {{type: pressure-outlet, pressure: 9 kPa}}; outflow; {tank}")),
        (air, viscous, "symmetry; outflow; {type: no-slip-wall, emissivity: 0.8, catalytic: true}; farfield"),
        (
            air,
            &format!("{viscous}, turbulence: spalart-allmaras"),
            "symmetry; outflow; {type: no-slip-wall, temperature: 3000}; farfield",
        ),
        (&fuel, viscous, "symmetry; outflow; {type: no-slip-wall, temperature: 1400}; farfield"),
    ] {
        let problem = problem(&mesh, &format!("{gas}, {keys}"), types);
        for form in [Diffused::Enthalpy, Diffused::Physical] {
            let Scales { law, guess, .. } = problem.law.scales(&[], form);
            assert!(law.components() > NARROW);
            let mut system = viscous_system(&mesh, &problem, law, 2);
            system.hold_ignition(&system.uniform(guess), 2);
            assert_derivatives_near(&system, &problem, guess, 0.001);
        }
    }
}
