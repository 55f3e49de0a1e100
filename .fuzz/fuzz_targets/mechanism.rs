//! Any text gives an error or a mechanism, which parses back from its own source and makes a gas or an error.
#![no_main]

use hugoniot::internals::kinetics::{Blend, Chemistry, Mechanism};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(mechanism) = Mechanism::parse(text) else { return };
    assert_eq!(Mechanism::parse(&mechanism.source).unwrap().species.len(), mechanism.species.len());
    let moles = mechanism.species.iter().take(3).map(|own| (own.name.clone(), 1.0)).collect();
    if let Ok(gas) = Chemistry::new(Blend { mechanism: Some(mechanism.into()), moles, rate_factor: 1.0 }) {
        gas.mole_fractions(&gas.recombined());
        gas.branching(1e5, 1e6);
        gas.relaxation(1e5, 1e6);
    }
});
