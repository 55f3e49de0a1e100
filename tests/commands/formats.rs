//! Files that a release wrote, which every later one must open. Never regenerate them: add a folder.

use crate::support::{Workspace, number};
use hugoniot::internals::output::restart::Restart;
use std::path::Path;

const FILES: [&str; 4] =
    ["ramp.msh", "results/ramp/case.yaml", "results/ramp/summary.json", "results/ramp/restart.msgpack"];

#[test]
fn the_files_of_format_1_open() {
    let (work, stored) = (Workspace::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1"));
    for file in FILES {
        work.write(file, std::fs::read(stored.join(file)).unwrap());
    }
    let summary = work.summary("results/ramp");
    let restart = Restart::read(&work.path("results/ramp")).unwrap();
    assert_eq!(summary["cells"], restart.mesh.cells.len());
    assert_eq!(restart.solution.flow.viscosity.lambda1, number(&summary["lambda1"]));

    work.run("status results --json").expect(0);
    let again = work.run("solve results/ramp/case.yaml --out again --json").expect(0).last();
    assert!((number(&again["forces"]["cd"]) / number(&summary["forces"]["cd"]) - 1.0).abs() < 0.05);
}
