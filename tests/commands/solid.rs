//! Flow in three dimensions through the loop of rounds.

use crate::fixtures::fake_gmsh;
use crate::support::{BINARY, Workspace, gmsh, number};

/// A quarter of the front of a sphere.
const SPHERE: &str = r#"
SetFactory("OpenCASCADE");
Box(1) = {-1.7, 0, 0, 1.7, 2.4, 2.4};
Sphere(2) = {0, 0, 0, 1};
Rotate{{0, 1, 0}, {0, 0, 0}, Pi / 2}{Volume{2};}
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
wall[] = Surface In BoundingBox{-1.1, -0.1, -0.1, 0.1, 1.1, 1.1};
out[] = Surface In BoundingBox{-0.1, -1, -1, 0.1, 3, 3};
mirror[] = Surface In BoundingBox{-2, -0.1, -1, 1, 0.1, 3};
mirror[] += Surface In BoundingBox{-2, -1, -0.1, 1, 3, 0.1};
far[] = Surface{:};
far[] -= {wall[], out[], mirror[]};
Physical Surface("wall") = wall[];
Physical Surface("outflow") = out[];
Physical Surface("symmetry") = mirror[];
Physical Surface("farfield") = far[];
Physical Volume("fluid") = {3};
MeshSize{Point{:}} = 0.6;
MeshSize{PointsOf{Surface{wall[]};}} = 0.25;
"#;
const CASE: &str =
    "mach: 5\norder: 2\nreference: {area: 0.785398163397}\nalign: {tolerance: 0.02, goals: [cd]}\n";

/// The drag and the standoff are those of `tests/reference/bodies.csv`.
#[test]
fn a_watched_sphere_gets_layers_along_its_shock_with_either_gmsh() {
    let work = Workspace::new();
    work.write("shape/sphere.geo", SPHERE).write("case.yaml", CASE);
    work.run_program(&gmsh(), "-3 shape/sphere.geo -o sphere.msh").expect(0);
    let last = work.run("watch . --auto --once --rounds 3 --json").expect(0).says("prisms").last();
    assert!(last["tolerance_met"] == true && last["aligned_shocks"] == 1, "{last}");
    assert!(
        (number(&last["forces"]["cd"]) - 0.871796).abs() < 1.5 * number(&last["error_estimate"]["cd"]),
        "{last}"
    );
    assert!((number(&last["forces"]["cl"]) - number(&last["forces"]["cy"])).abs() < 5e-3, "{last}");
    let round = format!("results/sphere.aligned-{}", last["round"]);
    let rows = work.table(&format!("{round}/shocks.csv"));
    let nose = rows.iter().map(|row| row["x"].parse::<f64>().unwrap()).fold(0.0, f64::min);
    assert!((nose + 1.157883).abs() < 0.03, "{nose}");
    assert!(["shocks.vtu", "surface.vtu"].iter().all(|file| work.has(&format!("{round}/{file}"))));
}

#[test]
fn a_watched_solid_asks_for_its_next_mesh_in_3d() {
    let work = Workspace::new();
    work.write("shape/sphere.geo", SPHERE).write("case.yaml", "mach: 5\norder: 1\n");
    work.run_program(&gmsh(), "-3 shape/sphere.geo -o sphere.msh").expect(0);
    work.run("watch . --once").expect(0).says("gmsh -3 sphere.aligned-1.geo");
}

/// A fine mesh starts from the flow on a coarse one, which Gmsh makes.
#[test]
fn a_mesh_too_large_for_the_memory_is_refused_before_any_solve() {
    let work = Workspace::new();
    work.write("sphere.geo", SPHERE);
    work.run_program(&gmsh(), "-3 sphere.geo -clscale 0.5 -o sphere.msh").expect(0);
    fake_gmsh(&work, "exit 1");
    work.program("cramped", &format!("ulimit -v 8000000\nexec '{BINARY}' \"$@\""));
    let arguments = "solve sphere.msh --mach 5 --order 6 --threads 2 --gmsh ./fake-gmsh";
    work.run_program("./cramped", arguments)
        .expect(1)
        .says("GB of memory")
        .says("lower the degree with --order");
    assert!(!work.has("calls"));
}
