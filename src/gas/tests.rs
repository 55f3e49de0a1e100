use super::mixture::Recipe;
use super::table::Table;
use super::{Gas, RealGas, Thermo, atmosphere};
use crate::case::Case;
use crate::scalar::Dual;

/// In SI.
fn gas(name: &str) -> Gas {
    let case = format!("{{gas: {name}, mach: 0.1, freestream: {{pressure: 1 atm}}}}");
    let law = Case::parse(case.as_bytes(), "case.yaml".as_ref(), &[]).unwrap().law().unwrap();
    let table = law.gas_flow().unwrap().gas.real().unwrap().table.clone();
    Gas::Real(RealGas { table, density: 1.0, speed: 1.0 })
}

/// The values are those of the tables in NACA Report 1135.
#[test]
fn cold_air_matches_the_tables_of_compressible_flow() {
    for (air, limit) in [(Gas::Perfect(1.4), 5e-5), (gas("equilibrium-air"), 5e-4)] {
        let stream = air.with_pressure(1.2_f64, 5e4);
        let speed = 2.0 * air.sound_speed(stream);
        let total = air.isentrope(stream, 0.5 * speed * speed);
        assert!((stream.pressure / total.pressure - 0.1278).abs() < limit);
        assert!((stream.density / total.density - 0.2300).abs() < limit);
        assert!((air.temperature(stream) / air.temperature(total) - 0.5556).abs() < limit);
        assert!((speed / air.critical_speed(total) - 1.63299).abs() < limit);
    }
}

/// Cantera has NASA's older fits for carbon and hydrogen, which differ a little.
#[test]
fn each_gas_matches_cantera_over_its_range() {
    let mut table = csv::Reader::from_reader(&include_bytes!("../../tests/reference/hot_gas.csv")[..]);
    let rows: Vec<(String, [f64; 4])> = table.deserialize().map(Result::unwrap).collect();
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let (name, gas) = (&rows[0].0, gas(&rows[0].0));
        let cold = gas.at_temperature(1.0, 300.0).enthalpy;
        let error = |&(_, [density, rise, kelvin, pressure]): &(String, [f64; 4])| {
            let state = gas.with_enthalpy(density, density * (cold + rise));
            let back = gas.with_temperature(pressure, kelvin).density / density;
            let ratios = [state.pressure / pressure, gas.temperature(state) / kelvin, back];
            ratios.map(|ratio| (ratio - 1.0).abs()).into_iter().max_by(f64::total_cmp).unwrap()
        };
        let worst = rows.iter().map(error).max_by(f64::total_cmp).unwrap();
        println!("{name}: {worst:.1e}");
        assert!(worst < if name.ends_with("air") { 1e-4 } else { 1e-2 }, "{name}: {worst:e}");
    }
}

#[test]
fn derivatives_match_differences_and_are_continuous() {
    let (air, mut random) = (gas("equilibrium-air"), fastrand::Rng::with_seed(1));
    for _ in 0..300 {
        let (density, enthalpy) =
            (10f64.powf(-9.0 + 13.0 * random.f64()), 10f64.powf(4.5 + 4.0 * random.f64()));
        let slopes = [random.f64() - 0.5, random.f64() - 0.5];
        let values = |step: Dual| {
            let (density, enthalpy) =
                ((step * slopes[0] + 1.0) * density, (step * slopes[1] + 1.0) * enthalpy);
            let state = air.with_enthalpy(density, density * enthalpy);
            let [viscosity, conduction] = air.transport(density, enthalpy).unwrap();
            let expanded = air.isentrope(state, enthalpy * -0.2).pressure;
            let by_energy = air.with_energy(density, density * enthalpy).pressure;
            [
                state.pressure,
                air.temperature(state),
                air.sound_speed(state),
                viscosity,
                conduction,
                expanded,
                by_energy,
            ]
        };
        let [behind, here, ahead] = [-1e-6, 0.0, 1e-6].map(|step| values(Dual::new(step, 1.0)));
        for (index, Dual { re, eps, .. }) in here.into_iter().enumerate() {
            let difference = (ahead[index].re - behind[index].re) / 2e-6;
            assert!(re > 0.0 && (difference - eps).abs() < 1e-4 * re, "{index} at {density:e}, {enthalpy:e}");
            assert!(
                (ahead[index].eps - behind[index].eps).abs() < 0.02 * re,
                "{index} at {density:e}, {enthalpy:e}"
            );
        }
    }
}

/// dh = dp/ρ holds only if the entropy's table agrees with the pressure's.
#[test]
fn an_isentrope_of_reacting_gas_has_the_speed_of_sound() {
    for (name, kelvin) in [("equilibrium-air", 7000.0), ("{equilibrium: {H2: 2, O2: 1}}", 3500.0)] {
        let gas = gas(name);
        let from = gas.with_temperature(1e5, kelvin);
        let Thermo { density, pressure, .. } = gas.isentrope(from.cast(), Dual::new(0.0, 1.0));
        assert!((pressure.eps / from.density - 1.0).abs() < 1e-3, "{name}");
        assert!(((pressure.eps / density.eps).sqrt() / gas.sound_speed(from) - 1.0).abs() < 1e-4, "{name}");
    }
}

/// Cantera's `air.yaml` gives these μ and k for 79% N₂ and 21% O₂, from other data.
#[test]
fn the_transport_of_air_matches_cantera() {
    let air = gas("frozen-air");
    for (kelvin, viscosity, conductivity) in
        [(300.0, 1.863e-05, 0.0265), (1000.0, 4.285e-05, 0.0696), (2000.0, 6.717e-05, 0.1200)]
    {
        let enthalpy = air.at_temperature(1.0_f64, kelvin).enthalpy;
        let capacity = air.at_temperature(1.0, kelvin + 1.0).enthalpy - enthalpy;
        let [own, conduction] = air.transport(1.0, enthalpy).unwrap();
        assert!((own / viscosity - 1.0).abs() < 0.06, "{kelvin}: {own:e}");
        assert!(
            (conduction * capacity / conductivity - 1.0).abs() < 0.06,
            "{kelvin}: {}",
            conduction * capacity
        );
    }
}

#[test]
fn any_mixture_has_an_equilibrium_whose_fractions_sum_to_one() {
    let mixtures: [&[(&str, f64)]; 5] = [
        &[("CO2", 1.0)],
        &[("Ar", 1.0)],
        &[("C", 1.0)],
        &[("CH4", 1.0), ("O2", 2.0)],
        &[("N2O", 3.0), ("C2H2", 1.0), ("NH3", 0.5), ("Ar", 1e-8)],
    ];
    for moles in mixtures {
        let table = Table::of(&Recipe { is_frozen: false, moles: moles.to_vec() }).expect("an equilibrium");
        for enthalpy in [3e5, 5e6, 4e7] {
            assert!(
                (table.mole_fractions(0.1, enthalpy).iter().sum::<f64>() - 1.0).abs() < 1e-4,
                "{moles:?}"
            );
        }
    }
}

/// Table I of the U.S. Standard Atmosphere, 1976. At 86 km this is the molecular-scale temperature.
#[test]
fn the_atmosphere_matches_its_table() {
    for (kilometres, kelvin, pascals) in [
        (-5.0, 320.676, 1.7776e5),
        (0.0, 288.150, 1.01325e5),
        (5.0, 255.676, 5.4048e4),
        (15.0, 216.650, 1.2111e4),
        (30.0, 226.509, 1.1970e3),
        (40.0, 250.350, 2.8714e2),
        (50.0, 270.650, 7.9779e1),
        (60.0, 247.021, 2.1958e1),
        (70.0, 219.585, 5.2209),
        (80.0, 198.639, 1.0524),
        (86.0, 186.946, 3.7338e-1),
    ] {
        let [pressure, temperature] = atmosphere::at(1e3 * kilometres);
        assert!(
            (pressure / pascals - 1.0).abs() < 1e-4 && (temperature - kelvin).abs() < 1e-3,
            "{kilometres}"
        );
    }
}
