//! Exit code 4: results that miss the tolerance, and flows with no steady answer.

use crate::fixtures::*;
use crate::support::{Workspace, number};
use hugoniot::{Failure, Run};

/// A whole cylinder in a subsonic stream, whose circulation nothing sets.
const SMOOTH_BODY: &str = r#"SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1}; Circle(2) = {0, 0, 0, 8}; Curve Loop(1) = {2}; Curve Loop(2) = {1};
Plane Surface(1) = {1, 2}; Transfinite Curve{1, 2} = 17; Mesh.ElementOrder = 2;
Physical Curve("wall") = {1}; Physical Curve("farfield") = {2}; Physical Surface("fluid") = {1};
"#;

/// Gmsh fails on every aligned script, so the loop ends on round 0.
fn stuck() -> Workspace {
    let work = nose();
    fake_gmsh(&work, r#"exec echo "Error   : no luck""#);
    work
}

#[test]
fn a_missed_tolerance_exits_4_unless_the_users_rounds_ended_the_loop() {
    let work = stuck();
    for command in ["solve case.yaml", "watch . --auto --once", "sweep case.yaml --vary mach=3"] {
        let run = work.run(&format!("{command} --gmsh ./fake-gmsh --order 1")).expect(4);
        run.says("the tolerance is not met: round 1 did not help");
        work.run(&format!("{command} --gmsh ./fake-gmsh --order 1")).expect(4);
        let results = if command.starts_with("sweep") { "results/mach=3" } else { "results" };
        let failure = || work.json(&format!("{results}/nose.verdict.json"))["failure"].clone();
        assert_eq!(failure(), "tolerance");
        assert_eq!(work.summary(&format!("{results}/nose"))["status"], "converged");
        work.run(&format!("{command} --rounds 0 --order 1")).expect(0);
        assert!(failure().is_null());
    }
    work.run("watch . --once --order 1").expect(0);
}

#[test]
fn the_default_rounds_are_not_the_users() {
    let work = Workspace::new();
    // The default allows 12 rounds, and this mesh is the twelfth.
    work.write("nose.aligned-12.msh", &*NOSE_MESH);
    let watch = "watch . --auto --once --mach 3 --order 1";
    work.run(watch).expect(4).says("the rounds are spent").says("allow more with --rounds");
    work.run(&format!("{watch} --rounds 12")).expect(0);
}

#[test]
fn a_flow_with_no_answer_exits_4_whatever_its_rounds() {
    let work = Workspace::new();
    work.write("body.geo", SMOOTH_BODY).mesh("body.geo");
    for command in ["solve body.msh --rounds 0", "watch . --once"] {
        work.run(&format!("{command} --mach 0.3 --order 2")).expect(4).says("no sharp trailing edge");
    }
}

#[test]
fn a_sweep_and_its_slurm_tasks_exit_with_their_gravest_code() {
    let work = stuck();
    let sweep = |options: &str| work.run(&format!("sweep case.yaml --gmsh ./fake-gmsh --order 1 {options}"));
    sweep("--vary mach=3,0.3 --points 0").expect(4);
    // No point is missing, so nothing is submitted.
    sweep("--vary mach=3 --slurm").expect(4).says("First to fall short: mach=3/nose: round 1 did not help");
    sweep("--vary mach=3,0.3").expect(3);
    let row = &work.table("results/sweep.csv")[0];
    assert_eq!([&row["status"], &row["tolerance_met"]], ["converged", "false"]);
    assert!(row["error"].starts_with("round 1 did not help"), "{row:?}");
    sweep("--vary mach=3,-1").expect(1);
}

#[test]
fn the_librarys_error_holds_the_result() {
    let work = nose();
    let error = Run::new(work.path("case.yaml")).set("order", 1).gmsh("absent").solve().unwrap_err();
    assert!(error.kind() == Failure::Tolerance && error.fix().contains("apt install gmsh"), "{error}");
    assert_eq!(error.solved().unwrap().forces().cd, number(&work.summary("results/nose")["forces"]["cd"]));
}
