//! Any bytes give an error, or a body around which a domain can be drawn.
#![no_main]

use hugoniot::internals::body::{self, Body, Flight, Solid};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let flight =
        Flight { mach: 2.0, angles: [None; 2], up: 2, is_viscous: false, is_solid: false, room: 1.0 };
    let bodies = [
        body::table::read(bytes, false, false).map(Body::Drawn),
        body::table::read(bytes, true, true).map(Body::Drawn),
        body::read_stl(bytes).map(|facets| Body::Solid(Box::new(Solid::new(facets)))),
    ];
    for domain in bodies.iter().flatten().flat_map(|body| body.domain(&flight, &Default::default())) {
        assert!(!domain.script.contains("NaN"));
    }
});
