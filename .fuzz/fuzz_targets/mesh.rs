//! Any bytes give an error or a consistent mesh, to which a case can be bound without a panic.
#![no_main]

use hugoniot::internals::case::Case;
use hugoniot::internals::mesh::{self, ReadOptions};
use std::path::Path;
use std::sync::LazyLock;

static CASE: LazyLock<Case> = LazyLock::new(|| {
    Case::parse(b"{mach: 2, probes: {near: [1.01, 0.1]}}", Path::new("case.yaml"), &[]).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_complete = mesh::is_complete(bytes);
    let Ok(loaded) = mesh::from_bytes(bytes, Path::new("fuzz.msh"), ReadOptions { curve_walls: true }) else {
        return;
    };
    assert!(is_complete && loaded.mesh.is_consistent());
    for group in &loaded.mesh.groups {
        let safe = mesh::geo_safe_name(&group.name);
        assert!(!safe.contains(['"', '\n']) && mesh::geo_safe_name(&safe) == safe);
    }
    let _ = CASE.bind(&loaded.mesh);
});
