//! Sweeps on this machine.

use crate::fixtures::*;
use crate::support::{Workspace, number, wait_until};

#[test]
fn a_sweep_has_a_row_per_point_and_does_only_what_is_missing() {
    let work = nose();
    let sweep = |mach: &str| {
        work.run(&format!("sweep case.yaml --rounds 0 --json --vary mach={mach} --vary aoa=-1:0"))
    };
    assert_eq!(sweep("0.3,3").expect(3).says("2 converged").lines().len(), 4);
    let table = work.table("results/sweep.csv");
    let rows: Vec<String> =
        table.iter().map(|row| format!("{} {} {}", row["mach"], row["aoa"], row["status"])).collect();
    assert_eq!(rows, ["0.3 -1 failed", "0.3 0 failed", "3 -1 converged", "3 0 converged"]);
    assert!(table[0]["cd"].is_empty() && table[0]["error"].contains("fix:"));
    let summary = work.summary(&format!("results/{}", table[2]["directory"]));
    assert_eq!(table[2]["cl"].parse(), Ok(number(&summary["forces"]["cl"])));
    assert_eq!(table[2]["cd_error"].parse(), Ok(number(&summary["error_estimate"]["cd"])));
    assert!(work.run("status results").expect(0).stdout.ends_with("2 finished, 2 failed\n"));

    assert_eq!(sweep("0.3,3").expect(3).stdout, "");
    assert_eq!(sweep("3,4").expect(0).lines().len(), 2);
    assert_eq!(work.table("results/sweep.csv")[..2], table[2..]);
    assert!(!work.has("results/previous"));
    assert_eq!(sweep("4").expect(0).stdout, "");
    assert_eq!(work.table("results/previous/sweep.1.csv").len(), 4);
    work.write("case.yaml", format!("{NOSE_CASE}gamma: 1.45\n"));
    assert_eq!(sweep("4").expect(0).lines().len(), 2);
}

#[test]
fn points_are_aligned_and_the_table_is_the_same_on_any_number_of_threads() {
    let work = nose();
    for threads in [1, 3] {
        let sweep = format!("sweep case.yaml --vary mach=3:3.4:0.2 --threads {threads}");
        work.run(&format!("{sweep} --out {threads}")).expect(0);
        work.run(&format!("{sweep} --jobs 1 --out turns{threads}")).expect(0);
    }
    assert_eq!(work.read("1/sweep.csv"), work.read("3/sweep.csv"));
    assert_eq!(work.read("turns1/sweep.csv"), work.read("turns3/sweep.csv"));
    assert_eq!(work.table("1/sweep.csv")[1]["directory"], "mach=3.2/nose.aligned-1");
    for (in_turn, apart) in work.table("turns1/sweep.csv").iter().zip(work.table("3/sweep.csv")) {
        let [cd, other, error] =
            [&in_turn["cd"], &apart["cd"], &apart["cd_error"]].map(|text| text.parse::<f64>().unwrap());
        assert!((cd - other).abs() < 0.2 * error, "{cd} and {other} ± {error}");
    }
}

#[test]
fn a_point_starts_from_its_neighbour_and_gets_the_answer_of_a_lone_solve() {
    let work = nose();
    work.run("sweep case.yaml --rounds 0 --vary mach=3,3.2 --jobs 1").expect(0);
    let [first, second] = ["3", "3.2"].map(|mach| work.summary(&format!("results/mach={mach}/nose")));
    assert_eq!((first.get("started_from"), second["started_from"].as_str()), (None, Some("mach=3")));
    let lone = work.run("solve case.yaml --rounds 0 --mach 3.2 --out lone --json").expect(0).last();
    let change = (number(&second["forces"]["cd"]) - number(&lone["forces"]["cd"])).abs();
    assert!(change < 5e-3 * number(&lone["error_estimate"]["cd"]), "{change}");
    assert!(number(&second["newton_steps"]) < number(&lone["newton_steps"]));
}

#[test]
fn an_interrupted_sweep_carries_on() {
    let work = nose();
    fake_gmsh(&work, "[ $call != 2 ] || sleep 600");
    let command = "sweep case.yaml --vary mach=3,4 --threads 1 --gmsh ./fake-gmsh --json";
    let running = work.start(command);
    wait_until("the second point is meshing", || work.has("calls") && work.read("calls").len() == 2);
    running.stop(libc::SIGINT).expect(130).says("1 pending");
    assert_eq!(work.table("results/sweep.csv")[1]["status"], "pending");
    work.run(command).expect(0).says("1 of 2 points to solve").says("2 converged");
    assert!(!work.has("results/mach=4/previous"));
}

#[test]
fn a_bad_value_fails_its_point_and_a_bad_key_fails_the_sweep() {
    let work = nose();
    work.run("sweep case.yaml --vary mahc=3,4").expect(1).says("mach");
    work.run("sweep case.yaml --vary mach=3 --vary mach=4").expect(1).says("varied twice");
    work.run("sweep case.yaml --vary mach=4:3:1").expect(2);
    assert!(!work.has("results"));
    work.run("sweep case.yaml --rounds 0 --vary 'probes.nose==1+1,[9, 9],[-1, 0]'")
        .expect(1)
        .says("1 converged");
    let table = work.table("results/sweep.csv");
    assert_eq!((&*table[0]["probes.nose"], &*table[1]["status"]), ("'=1+1", "failed"));
}

#[test]
fn warnings_reach_the_table_the_console_and_the_report() {
    let work = Workspace::new();
    // The square's top is an outflow, which lies along the stream unless that has an angle.
    let names = SQUARE.replace("1\n1 1 \"farfield\"", "2\n1 1 \"farfield\"\n1 3 \"<i>\"");
    work.write("a.msh", names.replace("3 1 2 1 1 3 4", "3 1 2 3 3 3 4"));
    work.write("case.yaml", "mesh: a.msh\nmach: 2\norder: 1\nboundaries: {<i>: supersonic-outflow}\n");
    let sweep = || work.run("sweep case.yaml --vary mach=2,3 --vary aoa=0,60").expect(0);
    let closing = "Warning at mach=2 aoa=0 and 1 more: the outflow";
    sweep().says("\n  Warning: the outflow").says(closing);
    for row in work.table("results/sweep.csv") {
        let warnings = &work.summary(&format!("results/{}", row["directory"]))["warnings"];
        assert_eq!(row["warnings"], warnings[0].as_str().unwrap_or_default());
        assert_eq!(row["warnings"].contains("lies along the stream"), row["aoa"] == "0");
    }
    let report = work.read("results/report.html");
    assert!(report.contains(closing) && report.matches("lies along").count() == 3 && !report.contains("<i>"));
    sweep().says("0 of 4 points to solve").says(closing);
    assert!(!work.has("results/previous"));
}
