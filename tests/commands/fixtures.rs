//! Small flows that solve in a moment.

use crate::support::{Workspace, gmsh};
use serde_json::Value;
use std::sync::LazyLock;

/// The flow ahead of a unit cylinder, in about 200 triangles.
pub const NOSE: &str = r#"h = 0.48;
Point(1) = {0, 0, 0, h}; Point(2) = {0, 1, 0, h}; Point(3) = {-1, 0, 0, h}; Point(4) = {0, -1, 0, h};
Point(5) = {0, 4.7, 0, h}; Point(6) = {-2.4, 0, 0, h}; Point(7) = {0, -4.7, 0, h};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Ellipse(3) = {5, 1, 5, 6}; Ellipse(4) = {6, 1, 5, 7};
Line(5) = {2, 5}; Line(6) = {7, 4}; Curve Loop(1) = {5, 3, 4, 6, -2, -1}; Plane Surface(1) = {1};
Physical Curve("wall") = {1, 2}; Physical Curve("inflow") = {3, 4}; Physical Curve("outflow") = {5, 6};
Physical Surface("fluid") = {1}; Mesh.ElementOrder = 3;
"#;

/// Its tolerance is out of reach, so the rounds always run out first. Below Mach 1 it has no answer.
pub const NOSE_CASE: &str =
    "mesh: nose.msh\nmach: 3\norder: 2\nreference: {length: 2}\nprobes: {nose: [-1, 0]}
boundaries: {outflow: supersonic-outflow}
align: {rounds: 1, tolerance: 1.0e-6}\n";

/// Options that draw a solve out, so that a test can act after its first iteration and before its end.
pub const SLOWLY: &str = "--order 5 --threads 1";

pub static NOSE_MESH: LazyLock<String> = LazyLock::new(|| {
    let work = Workspace::new();
    work.write("nose.geo", NOSE).mesh("nose.geo");
    work.read("nose.msh")
});

/// A unit square of two triangles, through which the freestream passes unchanged.
pub const SQUARE: &str =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"farfield\"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n$Elements\n6
1 1 2 1 1 1 2\n2 1 2 1 1 2 3\n3 1 2 1 1 3 4\n4 1 2 1 1 4 1\n5 2 2 2 1 1 2 3\n6 2 2 2 1 1 3 4\n$EndElements\n";

pub const SQUARE_CASE: &str = "mach: 2\norder: 1\n";

/// A directory with `nose.msh` and `case.yaml`.
pub fn nose() -> Workspace {
    let work = Workspace::new();
    work.write("nose.msh", &*NOSE_MESH).write("case.yaml", NOSE_CASE);
    work
}

/// Writes `./fake-gmsh`, which runs `prelude` and then the real Gmsh. `$call` counts its runs from 1.
pub fn fake_gmsh(work: &Workspace, prelude: &str) {
    let real = shlex::try_quote(&gmsh()).unwrap().into_owned();
    work.program("fake-gmsh", &format!("echo >>calls\ncall=$(wc -l <calls)\n{prelude}\nexec {real} \"$@\""));
}

/// A summary without what differs between two runs of the same solve.
pub fn numbers(mut summary: Value) -> Value {
    for key in ["seconds", "phases", "directory", "fingerprint", "mesh_path", "next_geo"] {
        summary.as_object_mut().unwrap().remove(key);
    }
    summary
}

/// Asserts that the series, its files and the history each have every iteration once.
#[track_caller]
pub fn assert_series_is_complete(work: &Workspace, directory: &str) {
    let count = work.summary(directory)["homotopy_iterations"].as_u64().unwrap();
    let expected: Vec<String> =
        (0..count).map(|step| format!("{directory}/iterations/{step:04}.vtu")).collect();
    let series = work.read(&format!("{directory}/iterations.pvd"));
    let listed = series
        .split("file=\"")
        .skip(1)
        .map(|rest| format!("{directory}/{}", rest.split('"').next().unwrap()));
    assert_eq!(listed.collect::<Vec<_>>(), expected);
    assert_eq!(work.files(&format!("{directory}/iterations")), expected);
    let history = work.table(&format!("{directory}/history.csv"));
    assert!(history.iter().map(|row| row["iteration"].parse::<u64>().unwrap()).eq(0..count));
}
