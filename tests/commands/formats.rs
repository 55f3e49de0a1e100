//! Files that a release wrote, which every later one must open. Never regenerate them: add a folder.

use crate::fixtures::assert_series_is_complete;
use crate::support::{Finished, Workspace, number};
use hugoniot::internals::output::restart::Restart;
use std::path::Path;

const VERSION: &str = env!("CARGO_PKG_VERSION");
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

fn stored(folder: &str) -> Workspace {
    stored_in(1, folder)
}

/// The case and the mesh of a format's `nose`, with one of its folders as `results`.
fn stored_in(format: usize, folder: &str) -> Workspace {
    let (work, from) = (
        Workspace::new(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/formats/{format}/nose")),
    );
    for (name, copy) in [("case.yaml", "case.yaml"), ("nose.msh", "nose.msh"), (folder, "results")] {
        let original = shlex::try_quote(from.join(name).to_str().unwrap()).unwrap().into_owned();
        work.run_program("cp", &format!("-R {original} {copy}")).expect(0);
    }
    work
}

/// Resumes a round that has `done` iterations, and compares it with the drag that its writer went on to find.
fn resume(work: &Workspace, command: &str, round: &str, done: usize, cd: f64) -> Finished {
    let history = || work.table(&format!("results/{round}/history.csv"));
    let before = history();
    let run = work.run(command).expect(0).says(&format!("resuming after {done} iterations"));
    assert!(!run.stderr.contains("from the freestream") && !run.stderr.contains("error:"), "{}", run.stderr);
    let (after, summary) = (history(), work.summary(&format!("results/{round}")));
    assert!(before.len() == done && after.len() > done);
    for (before, after) in before.iter().zip(&after) {
        assert!(before.iter().all(|(column, value)| after[column] == *value), "{before:?} {after:?}");
    }
    assert!(summary["status"] == "converged" && summary["version"] == VERSION, "{summary}");
    assert!((number(&summary["forces"]["cd"]) / cd - 1.0).abs() < 0.03, "{summary}");
    assert!(!work.has(&format!("results/previous/{round}.1")));
    run
}

#[test]
fn a_checkpoint_of_format_1_resumes() {
    for command in ["solve case.yaml --rounds 0", "watch . --once"] {
        let work = stored("interrupted");
        assert_eq!(work.run("status --json").expect(0).last()["state"], "interrupted");
        resume(&work, command, "nose", 3, 1.319749);
        assert_series_is_complete(&work, "results/nose");
        assert!(work.run("status --json").last()["other_version"].is_null());
    }
}

#[test]
fn an_aligned_round_of_format_1_resumes_and_its_parent_is_marked() {
    let work = stored("interrupted-aligned");
    let run = resume(&work, "solve case.yaml --gmsh ./absent", "nose.aligned-1", 1, 1.185687);
    run.says("nose: converged earlier, with hugoniot 0.1.0").says("Result: nose.aligned-1");
    let report = work.read("results/nose/report.html");
    assert_eq!(report.matches("solved by hugoniot 0.1.0").count(), 1);
    // Round 0 is drawn from its restart file, which has no shares of the error to draw. Round 1 has those and its
    // metric, and its flow also opens the report.
    assert_eq!(report.matches("data:image/png").count(), 5);
}

#[test]
fn finished_results_of_another_version_are_marked_kept_whole_and_never_reused() {
    let (solve, sweep) = ("solve case.yaml --rounds 0", "sweep case.yaml --vary mach=3 --rounds 0");
    let cases = [
        ("finished", "results", solve),
        ("finished", "results", "watch . --once"),
        ("finished", "results", "watch . --once --auto --rounds 0"),
        ("sweep", "results/mach=3", sweep),
        // With no verdict these carry on, and find that they would settle on the old round.
        ("interrupted-aligned", "results", solve),
        ("interrupted-aligned", "results", "watch . --once --auto --rounds 0"),
    ];
    for (folder, results, command) in cases {
        let work = stored(folder);
        let status = || work.run("status results --json").expect(0).lines().remove(0);
        assert!(status()["state"] == "finished" && status()["other_version"] == "0.1.0", "{}", status());
        assert!(status()["detail"].as_str().unwrap().contains("solved by hugoniot 0.1.0"));
        let contents = |round: &str| -> Vec<String> {
            work.files(&format!("{results}/{round}")).iter().map(|file| work.read(file)).collect()
        };
        let before = contents("nose");

        assert_eq!(work.run(&format!("{command} --json")).expect(0).last()["version"], VERSION, "{command}");
        assert!(status()["state"] == "finished" && status()["other_version"].is_null());
        assert!(contents("previous/nose.1") == before, "{command}");
        let kept_verdict = work.has(&format!("{results}/previous/nose.verdict.1.json"));
        assert_eq!(kept_verdict, folder != "interrupted-aligned");
        assert_eq!(work.has("results/previous/sweep.1.csv"), folder == "sweep");
    }
}

#[test]
fn a_viscous_round_of_format_2_opens_and_resumes() {
    let work = stored_in(2, "interrupted-aligned");
    let restart = Restart::read(&work.path("results/nose")).unwrap();
    assert!(restart.mesh.cells.len() == 175 && (0..175).any(|cell| restart.mesh.is_wall_layer(cell)));
    let run = resume(&work, "solve case.yaml --gmsh ./absent --json", "nose.aligned-1", 1, 1.320246);
    assert!((number(&run.last()["boundaries"]["wall"]["heat"]) / 0.1021 - 1.0).abs() < 0.03);
}

#[test]
fn an_unsteady_run_of_format_2_carries_on() {
    let (work, from) =
        (Workspace::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/2/tube/."));
    work.run_program("cp", &format!("-R {} .", shlex::try_quote(from.to_str().unwrap()).unwrap())).expect(0);
    let before = work.read("results/tube/time.csv");
    let run = work.run("solve case.yaml --set time.end=0.2 --json").expect(0).says("from t = 0.1");
    assert!(work.read("results/tube/time.csv").starts_with(&before));
    // Sod's exact solution.
    assert!((number(&run.last()["probes"]["shocked"]["pressure"]) - 0.3031).abs() < 0.015);
}

#[test]
fn a_solid_round_of_format_2_opens() {
    let round = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/2/ramp/results/ramp");
    let (work, restart) = (Workspace::new(), Restart::read(&round).unwrap());
    work.write("ramp/summary.json", std::fs::read(round.join("summary.json")).unwrap());
    let summary = work.summary("ramp");
    assert!(restart.mesh.dimension() == 3 && summary["cells"] == restart.mesh.cells.len());
    assert_eq!(restart.solution.flow.viscosity.lambda1, number(&summary["lambda1"]));
}
