//! Any bytes give an error or a consistent mesh, to which a case can be bound, and whose sides can be
//! paired, without a panic.
#![no_main]

use hugoniot::internals::case::Case;
use hugoniot::internals::mesh::{self, ReadOptions};
use std::path::Path;
use std::sync::LazyLock;

/// For a plane mesh, and for a solid one.
static CASES: LazyLock<[Case; 2]> = LazyLock::new(|| {
    ["{mach: 2, probes: {near: [1.01, 0.1]}}", "{mach: 2, probes: {near: [1.01, 0.1, 0.5]}}"]
        .map(|yaml| Case::parse(yaml.as_bytes(), Path::new("case.yaml"), &[]).unwrap())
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
    assert_eq!(loaded.mesh.departure_from(&loaded.mesh), None);
    let all: Vec<_> = (0..loaded.mesh.groups.len()).map(|group| (group, None)).collect();
    for groups in [&all[..], &all[all.len() / 2..]] {
        for link in mesh::periodic::links(&loaded.mesh, groups).unwrap_or_default() {
            assert_ne!(link.faces[0], link.faces[1]);
        }
    }
    let _ = CASES[loaded.mesh.dimension() - 2].bind(&loaded.mesh);
});
