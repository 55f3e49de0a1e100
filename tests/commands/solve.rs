//! `solve` on one mesh: its files, its exit codes, and what it does with earlier results.

use crate::fixtures::*;
use crate::support::{BINARY, Workspace, number, wait_until};
use hugoniot::Failure;
use hugoniot::internals::output::restart::Restart;

#[test]
fn a_solve_writes_every_file_and_its_case_repeats_it() {
    let work = nose();
    let run =
        work.run("solve case.yaml --rounds 0 --json").expect(0).says("wall: slip-wall").says("is not met");
    let summary = work.summary("results/nose");
    assert_eq!(run.lines().len(), 1);
    assert_eq!(run.last()["directory"], work.path("results/nose").to_str().unwrap());
    assert_eq!(numbers(run.last()), numbers(summary.clone()));
    assert_eq!((&summary["status"], &summary["tolerance_met"]), (&"converged".into(), &false.into()));
    assert!((number(&summary["forces"]["cd"]) - 1.209169).abs() < 0.1);
    let flow = |group: &str| number(&summary["mass_flow"][group]);
    assert!((flow("inflow") + 9.4).abs() < 0.5 && (flow("inflow") + flow("outflow")).abs() < 1e-6);
    assert_series_is_complete(&work, "results/nose");

    let accepted = summary["iteration"].as_u64().unwrap() as usize;
    let row = &work.table("results/nose/history.csv")[accepted];
    assert_eq!((row["cd"].parse().unwrap(), &*row["accepted"]), (number(&summary["forces"]["cd"]), "1"));
    // Only the solution has the shares of the error, which come last.
    let (solution, iterate) =
        ("results/nose/solution.vtu", format!("results/nose/iterations/{accepted:04}.vtu"));
    assert!(work.read(solution).starts_with(work.read(&iterate).split_once("</CellData>").unwrap().0));
    let wall = work.table("results/nose/surface.csv");
    assert!(wall.len() > 20);
    for point in wall {
        let [x, y, nx, ny] = ["x", "y", "nx", "ny"].map(|column| point[column].parse::<f64>().unwrap());
        assert!(point["boundary"] == "wall" && (x - nx).hypot(y - ny) < 1e-2, "{point:?}");
    }

    let again = work.run("solve results/nose/case.yaml --out again --json").expect(0);
    assert_eq!(numbers(again.last()), numbers(summary));
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let work = nose();
    let [one, three] = [1, 3].map(|threads| {
        let last =
            work.run(&format!("solve case.yaml --threads {threads} --out {threads} --json")).expect(0).last();
        (numbers(last), work.read(&format!("{threads}/nose.aligned-1/solution.vtu")))
    });
    assert_eq!(one.0, three.0);
    assert!(one.1 == three.1);
}

#[test]
fn a_new_run_sets_the_old_results_aside_but_bad_input_touches_nothing() {
    let work = nose();
    work.run("solve case.yaml --rounds 0").expect(0);
    let (before, files) = (work.summary("results/nose"), work.files("results"));
    work.write("cut.msh", &NOSE_MESH[..5000]).write("bad.geo", "Line(1) = {1, 2");
    work.run("solve case.yaml --mach -3").expect(1).says("mach");
    work.run("solve case.yaml --set probes.far=[9,9]").expect(1).says("far");
    work.run("solve case.yaml --mesh cut.msh").expect(1).says("cut.msh");
    work.run("solve case.yaml --mesh absent.msh").expect(1).says("absent.msh");
    work.run("solve bad.geo --mach 3").expect(1).says("bad.geo: Gmsh failed");
    work.run("solve nose.msh").expect(1).says("mach");
    work.run("solve .").expect(1).says("not a regular file");
    work.run("solve case.yaml --threads 0").expect(2);
    work.run("solve case.yaml --set mach").expect(2);
    assert_eq!(work.files("results"), files);

    work.run("solve case.yaml --rounds 0 --mach 4").expect(0);
    assert_eq!(work.summary("results/previous/nose.1"), before);
    assert!(number(&work.summary("results/nose")["max_mach"]) > 3.9);
}

#[test]
fn a_flow_with_no_answer_exits_3_and_keeps_its_last_iterate() {
    let work = nose();
    let last = work.run("solve case.yaml --mach 0.3 --json").expect(3).says("last iterate").last();
    assert_eq!((&last["status"], &last["failure"]), (&"failed".into(), &"solve".into()));
    assert!(last["error"].as_str().unwrap().contains("fix:") && last["next_geo"].is_null());
    assert!(work.has("results/nose/solution.vtu"));
    assert!(!Restart::read(&work.path("results/nose")).unwrap().usable);
}

#[test]
fn an_interrupted_solve_resumes_to_the_same_result() {
    let work = nose();
    let command = format!("solve case.yaml --rounds 0 --json {SLOWLY}");
    let running = work.start(&command);
    wait_until("an iteration is saved", || work.has("results/nose/iterations.pvd"));
    assert_eq!(running.stop(libc::SIGINT).expect(130).last()["status"], "interrupted");
    assert_eq!(work.summary("results/nose")["status"], "interrupted");

    let resumed = work.run(&command).expect(0).says("resuming after").last();
    let straight = work.run(&format!("{command} --out straight")).expect(0).last();
    assert!((number(&resumed["forces"]["cd"]) - number(&straight["forces"]["cd"])).abs() < 1e-6);
    assert_series_is_complete(&work, "results/nose");
    assert!(!work.has("results/previous") && !work.has("results/nose/checkpoint.msgpack"));
}

#[test]
fn a_failed_write_is_named_and_leaves_earlier_results_whole() {
    let work = nose();
    work.run("solve case.yaml --rounds 0").expect(0);
    let before = work.read("results/nose/solution.vtu");
    work.program("cramped", &format!("ulimit -f 40\nexec '{BINARY}' \"$@\""));
    let cramped = work.run_program("sh", "cramped solve case.yaml --rounds 0 --mach 4");
    cramped.expect(1).says("0000.vtu: cannot write it").says("free some space");
    assert_eq!(work.summary("results/nose")["failure"], "write");
    assert!(work.read("results/previous/nose.1/solution.vtu") == before);
    assert_eq!(work.files("results/nose/iterations"), [""; 0]);
    work.run("solve case.yaml --rounds 0 --mach 4").expect(0);
    work.run("solve case.yaml --out nose.msh/results").expect(1).says("cannot create it");
}

#[test]
fn without_gmsh_a_mesh_is_still_solved() {
    let work = nose();
    let run = work.run("solve case.yaml --gmsh ./absent --json").expect(4).says("apt install gmsh");
    assert_eq!(run.last()["round"], 0);
    work.write("nose.geo", NOSE)
        .run("solve nose.geo --mach 3 --gmsh ./absent")
        .expect(1)
        .says("apt install gmsh");
    assert_eq!(
        work.run("solve case.yaml --json").expect(0).says("nose: converged earlier").last()["round"],
        1
    );
}

#[test]
fn a_gmsh_that_hangs_or_floods_is_stopped() {
    let work = Workspace::new();
    work.write("loop.geo", "For i In {1:1e9}\nWarning(\"again and again and again and again\");\nEndFor\n");
    work.run("check loop.geo --mach 3").expect(1).says("printed without end");
    fake_gmsh(&work, "sleep 600");
    work.run("check loop.geo --mach 3 --gmsh ./fake-gmsh --gmsh-timeout 1")
        .expect(1)
        .says("did not finish within 1 s");
    let running = work.start("check loop.geo --mach 3 --gmsh ./fake-gmsh");
    wait_until("Gmsh runs again", || work.read("calls").len() == 2);
    running.stop(libc::SIGTERM).expect(143);
    assert_eq!(work.files(".tmp"), [""; 0]);
}

#[test]
fn the_library_gives_what_the_command_gives() {
    let work = nose();
    let run = hugoniot::Run::new(work.path("case.yaml")).set("align.rounds", 0).results(work.path("library"));
    let solved = run.clone().threads(1).solve().unwrap();
    let summary = work.run("solve case.yaml --rounds 0 --json").expect(0).last();
    assert_eq!(solved.forces().cd, number(&summary["forces"]["cd"]));
    assert_eq!(solved.error_estimate().cd, number(&summary["error_estimate"]["cd"]));
    assert_eq!(solved.pressure("nose"), summary["probes"]["nose"]["pressure"].as_f64());
    assert_eq!(
        (solved.directory(), solved.round(), solved.tolerance_met()),
        (&*work.path("library/nose"), 0, false)
    );
    assert!(run.clone().set("gamma", 1).solve().unwrap_err().to_string().contains("gamma"));
}

#[test]
fn a_failed_solve_gives_its_kind_place_and_fix_as_fields() {
    // The name imitates the other parts of a message.
    let (work, group) = (nose(), "in at (9, 9)");
    work.write("nose.msh", NOSE_MESH.replace("\"inflow\"", &format!("\"{group}\"")));
    let case = format!("mesh: nose.msh\nmach: 1.5\norder: 1\nboundaries: {{'{group}': supersonic-inflow}}\n");
    let run = hugoniot::Run::new(work.write("case.yaml", case).path("case.yaml")).threads(1);
    let (error, summary) = (run.solve().unwrap_err(), work.summary("results/nose"));
    assert_eq!((error.kind(), error.cause()), (Failure::Solve, "a shock reaches the supersonic inflow"));
    assert!(error.fix().starts_with("move that boundary") && summary["error_fix"] == error.fix());
    assert!(error.place().unwrap().contains(group) && error.position().unwrap()[0] < 0.0);
    assert_eq!(summary["error_position"], serde_json::json!(error.position()));
    assert!(work.read("results/nose/report.html").contains("the place that the error names, at (-"));
    assert_eq!(run.results(work.path("nose.msh/results")).solve().unwrap_err().kind(), Failure::Write);
}

#[test]
fn a_log_gets_a_line_of_progress_while_nothing_else_is_said() {
    let work = nose();
    fake_gmsh(&work, "sleep 600");
    let commands =
        [("solve", "Gmsh is meshing"), ("sweep --vary mach=3,4 --out swept", "solving the points")];
    let start =
        |(command, activity)| (work.start(&format!("{command} case.yaml --gmsh ./fake-gmsh")), activity);
    for (running, activity) in commands.map(start) {
        wait_until("there is a line of progress", || running.messages().contains(&format!(" s: {activity}")));
        running.stop(libc::SIGINT).expect(130);
    }
}
