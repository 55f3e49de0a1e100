//! Any text gives an error or a formula, which parses back from its own text.
#![no_main]

use hugoniot::internals::element::planar;
use hugoniot::internals::physics::formula::Formula;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(formula) = Formula::parse(text) else { return };
    let point = planar(0.3, -2.0);
    let (first, second) = (formula.at(point), Formula::parse(&formula.to_string()).unwrap().at(point));
    assert!(first == second || (first.is_nan() && second.is_nan()));
});
