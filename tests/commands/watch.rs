//! The daemon.

use crate::fixtures::*;
use crate::support::{Workspace, number, wait_until};
use std::fs;
use std::os::unix::fs::symlink;

#[test]
fn drop_solve_mesh_the_script_and_solve_again_with_either_gmsh() {
    let work = Workspace::new();
    let daemon = work.write("case.yaml", NOSE_CASE).start("watch . --json");
    daemon.wait_for_message("watching");
    work.write("nose.geo", NOSE).mesh("nose.geo");
    let first = daemon.wait_for_summary(1);
    assert_eq!(
        (&first["status"], &first["next_geo"]),
        (&"converged".into(), &"../../nose.aligned-1.geo".into())
    );
    daemon.wait_for_message("gmsh -2 nose.aligned-1.geo");

    work.mesh("nose.aligned-1.geo");
    let second = daemon.wait_for_summary(2);
    assert_eq!((&second["status"], &second["mesh"]), (&"converged".into(), &"nose.aligned-1.msh".into()));
    assert!(number(&second["max_viscosity"]) < number(&first["max_viscosity"]));
    assert!(work.has("nose.aligned-2.geo") && work.has("results/nose.aligned-1/solution.vtu"));
    daemon.stop(libc::SIGINT).expect(0).says("from the solution of nose");
}

#[test]
fn half_written_files_are_waited_for_and_broken_ones_fail_alone() {
    let work = Workspace::new();
    work.write("slow.msh", &SQUARE[..150]).write("case.yaml", SQUARE_CASE);
    let daemon = work.start("watch . --json --poll");
    daemon.wait_for_message("waiting for the rest of");
    assert!(!work.has("results/slow"));
    work.write("slow.msh", SQUARE);
    assert_eq!(daemon.wait_for_summary(1)["status"], "converged");

    work.write("broken.msh", SQUARE.replace("3 1 1 0", "3 1 x 0"));
    let broken = daemon.wait_for_summary(2);
    assert!(
        broken["status"] == "failed" && broken["error"].as_str().unwrap().contains("broken.msh: line"),
        "{broken}"
    );
    work.write("typo.yaml", "mach: 2\nordr: 1\n").write("typo.msh", SQUARE);
    assert!(daemon.wait_for_summary(3)["error"].as_str().unwrap().contains("ordr"));

    for ignored in [".hidden.msh", "#saved.msh", "backup.msh~", "copy.msh.part"] {
        work.write(ignored, SQUARE);
    }
    fs::rename(work.path("copy.msh.part"), work.path("copy.MSH")).unwrap();
    assert_eq!(daemon.wait_for_summary(4)["mesh"], "copy.MSH");
    assert_eq!(daemon.stop(libc::SIGTERM).expect(0).lines().len(), 4);

    let run = work
        .write("cut.msh", &SQUARE[..150])
        .run("watch . --once --json")
        .expect(1)
        .says("broken failed before");
    assert!(run.lines().len() == 1 && run.last()["mesh"] == "cut.msh" && run.last()["status"] == "failed");
}

#[test]
fn only_a_change_to_the_mesh_or_its_case_solves_again() {
    let work = Workspace::new();
    let daemon = work.write("a.msh", SQUARE).start("watch . --json");
    daemon.wait_for_message("waiting for its case");
    work.write("case.yaml", SQUARE_CASE);
    let mach = |count: usize| number(&daemon.wait_for_summary(count)["max_mach"]).round();
    assert_eq!(mach(1), 2.0);
    work.write("a.yaml", "mach: 5\norder: 1\n");
    assert_eq!(mach(2), 5.0);
    assert!(work.has("results/previous/a.1/solution.vtu"));
    work.write("a.msh", SQUARE).write("case.yaml", "mach: 4\norder: 1\n").write("b.msh", SQUARE);
    assert_eq!(mach(3), 4.0);
    assert_eq!(daemon.stop(libc::SIGTERM).lines().len(), 3);
    assert_eq!(work.run("watch . --once --json").expect(0).stdout, "");
    work.run("watch . --once").expect(0).says("is up to date");
}

#[test]
fn auto_makes_its_meshes_again_for_a_new_case_and_otherwise_nothing() {
    let work = nose();
    fake_gmsh(&work, "");
    let solved = |options: &str| {
        let run = work.run(&format!("watch . --auto --once --json --gmsh ./fake-gmsh {options}")).expect(0);
        run.lines().iter().map(|line| line["round"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(solved("--rounds 0"), [0]);
    assert_eq!(solved(""), [1]);
    assert_eq!(solved(""), [0; 0]);
    assert!(work.read("calls").len() == 1 && !work.has("results/previous"));

    work.write("case.yaml", NOSE_CASE.replace("mach: 3", "mach: 4"));
    assert_eq!(solved(""), [0, 1]);
    assert!(
        work.has("results/previous/nose.aligned-1.1.msh")
            && work.has("results/previous/nose.aligned-1.1/solution.vtu")
    );
    // The user's own mesh is solved even beyond the last round.
    work.write("nose.aligned-2.msh", &*NOSE_MESH);
    assert_eq!(solved(""), [2]);
}

#[test]
fn a_signal_leaves_an_interrupted_summary_and_a_replaced_mesh_restarts_the_solve() {
    let (work, command) = (nose(), format!("watch . --json {SLOWLY}"));
    let daemon = work.start(&command);
    wait_until("an iteration is saved", || work.has("results/nose/iterations.pvd"));
    daemon.signal(libc::SIGSTOP);
    assert_eq!(work.run("status . --json").expect(0).last()["state"], "running");
    daemon.signal(libc::SIGTERM);
    daemon.stop(libc::SIGCONT).expect(0);
    assert_eq!(work.summary("results/nose")["status"], "interrupted");
    assert_eq!(work.run("status . --json").last()["state"], "interrupted");

    let daemon = work.start(&command);
    daemon.wait_for_message("resuming after");
    work.write("nose.msh", NOSE_MESH.replace("\"fluid\"", "\"air\""));
    assert_eq!(daemon.wait_for_summary(1)["status"], "interrupted");
    daemon.wait_for_message("from the freestream");
    fs::remove_file(work.path("nose.msh")).unwrap();
    assert_eq!(daemon.wait_for_summary(2)["status"], "converged");
    assert_series_is_complete(&work, "results/nose");
}

#[test]
fn two_daemons_share_the_work() {
    let work = Workspace::new();
    work.write("case.yaml", NOSE_CASE);
    for mesh in 0..6 {
        work.write(&format!("{mesh}.msh"), &*NOSE_MESH);
    }
    let daemons = [(); 2].map(|()| work.start("watch . --once --json --threads 1"));
    let mut solved: Vec<_> =
        daemons.into_iter().flat_map(|daemon| daemon.finish().expect(0).lines()).collect();
    solved.sort_by_key(|summary| summary["mesh"].to_string());
    assert!(
        solved
            .iter()
            .map(|summary| summary["mesh"].as_str().unwrap())
            .eq((0..6).map(|mesh| format!("{mesh}.msh")))
    );
    assert!(!work.has("results/previous"));
}

#[test]
fn no_dropped_script_is_run() {
    let work = nose();
    let command = format!("SystemCall \"touch '{}'\";\n", work.path("ran").display());
    work.write("other.geo", &command).write("case.yaml", NOSE_CASE.replace("nose.msh", "other.geo"));
    work.write("nose.aligned-1.geo.opt", &command).run("watch . --auto --once --rounds 0").expect(0);
    // Even a script with a valid seal is planned again, not read.
    let sealed = hugoniot::internals::output::seal::SCRIPT.apply(command.clone().into_bytes(), "");
    work.write("nose.aligned-1.geo", sealed).run("watch . --auto --once").expect(0);
    let edited = command + &work.read("nose.aligned-2.geo");
    work.write("nose.aligned-2.geo", &edited).run("watch . --auto --once --rounds 2").expect(4);
    assert!(work.has("nose.aligned-1.msh") && !work.has("nose.aligned-2.msh") && !work.has("ran"));
    assert!(work.read("nose.aligned-2.geo") == edited);
}

#[test]
fn no_link_leads_a_write_outside() {
    let links = [
        "results",
        "results/.locks",
        "results/.locks/nose",
        "results/previous",
        "results/nose",
        "nose.aligned-1.geo",
    ];
    for link in links {
        let (work, outside) = (nose(), Workspace::new());
        work.run("watch . --once --mach 4 --order 1").expect(0);
        let target = if link.ends_with("geo") || link.ends_with("locks/nose") { "new" } else { "" };
        let _ = fs::remove_dir_all(work.path(link));
        let _ = fs::remove_file(work.path(link));
        symlink(outside.path(target), work.path(link)).unwrap();
        let is_refused = link != "nose.aligned-1.geo";
        work.run("watch . --once").expect(is_refused.into());
        assert_eq!(fs::read_dir(outside.path("")).unwrap().count(), 0, "{link}");
        assert!(work.path(link).is_symlink(), "{link}");
    }
}
