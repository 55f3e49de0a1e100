//! The commands under kills, floods and a shortage of memory.

use crate::fixtures::*;
use crate::support::{BINARY, Workspace, number};
use hugoniot::internals::output::restart::{Restart, read_checkpoint};
use hugoniot::internals::output::seal;
use hugoniot::internals::{case::Case, mesh};
use std::fs;
use std::path::Path;
use std::time::Instant;

const COMMAND: &str = "watch . --auto --threads 1";
const ROUNDS: [&str; 2] = ["results/nose", "results/nose.aligned-1"];

fn is_whole(work: &Workspace, name: &str) -> bool {
    let (path, text) = (work.path(name), work.read(name));
    let (folder, bytes) = (path.parent().unwrap(), fs::read(&path).unwrap());
    match name.rsplit('.').next().unwrap() {
        "vtu" => text.ends_with("</VTKFile>\n"),
        "pvd" => {
            text.ends_with("</VTKFile>\n")
                && text
                    .split('"')
                    .filter(|word| word.ends_with(".vtu"))
                    .all(|file| folder.join(file).exists())
        }
        "json" => serde_json::from_str::<serde_json::Value>(&text).is_ok(),
        "csv" => text.ends_with('\n') && work.table(name).len() + 1 == text.lines().count(),
        "yaml" => Case::load(&path, &[]).is_ok(),
        "geo" => seal::SCRIPT.label(&bytes).is_some(),
        "msh" => read_mesh(&path).is_some(),
        _ if name.ends_with("restart.msgpack") => Restart::read(folder).is_ok(),
        _ if name.ends_with("checkpoint.msgpack") => {
            let mesh = work.path(format!("{}.msh", folder.file_name().unwrap().display()));
            read_checkpoint(folder, &read_mesh(&mesh).unwrap()).is_ok()
        }
        // Locks and hidden drafts are never read.
        _ => true,
    }
}

fn read_mesh(path: &Path) -> Option<mesh::Mesh> {
    mesh::read(path, mesh::ReadOptions { curve_walls: true }).ok().map(|loaded| loaded.mesh)
}

#[test]
fn fifty_kills_leave_whole_files_and_the_same_forces() {
    let (reference, started) = (nose(), Instant::now());
    reference.run(&format!("{COMMAND} --once")).expect(0);
    let (duration, mut random, mut resumptions) = (started.elapsed(), fastrand::Rng::with_seed(6), 0);
    for _ in 0..17 {
        let work = nose();
        for _ in 0..3 {
            let daemon = work.start(COMMAND);
            std::thread::sleep(duration.mul_f64(0.8 * random.f64()));
            resumptions += daemon.stop(libc::SIGKILL).stderr.matches("resuming after").count();
            for name in work.files(".").iter().filter(|name| !name.starts_with("./.tmp")) {
                assert!(is_whole(&work, name), "{name}");
            }
        }
        resumptions +=
            work.run(&format!("{COMMAND} --once")).expect(0).stderr.matches("resuming after").count();
        for round in ROUNDS {
            for force in ["cl", "cd", "cm"] {
                let [found, expected] =
                    [&work, &reference].map(|work| number(&work.summary(round)["forces"][force]));
                assert!((found - expected).abs() < 1e-6, "{round} {force}: {found} against {expected}");
            }
            assert_series_is_complete(&work, round);
        }
        assert!(
            !work
                .files("results")
                .iter()
                .any(|name| name.ends_with(".tmp") || name.contains("summary") && name.contains("previous"))
        );
    }
    assert!(resumptions > 0);
}

#[test]
#[cfg(target_os = "linux")]
fn five_hundred_meshes_leave_memory_and_open_files_flat() {
    let work = Workspace::new();
    let daemon = work.write("case.yaml", SQUARE_CASE).start("watch . --json --threads 2");
    let usage_after = |meshes: std::ops::Range<usize>| {
        meshes.clone().for_each(|mesh| _ = work.write(&format!("{mesh}.msh"), SQUARE));
        daemon.wait_for_summary(meshes.end);
        let count = |what: &str| fs::read_dir(format!("/proc/{}/{what}", daemon.id())).unwrap().count();
        let status = fs::read_to_string(format!("/proc/{}/status", daemon.id())).unwrap();
        let kilobytes = status.split_once("RssAnon:").unwrap().1.split_whitespace().next().unwrap();
        [kilobytes.parse::<usize>().unwrap(), count("fd"), count("task")]
    };
    let (early, late) = (usage_after(0..50), usage_after(50..550));
    assert!(
        late[0] < early[0] + 30_000 && late[1] < early[1] + 5 && late[2] < early[2] + 5,
        "{early:?} {late:?}"
    );
    assert!((0..550).all(|mesh| work.summary(&format!("results/{mesh}"))["status"] == "converged"));
}

/// The limits step through what the threads, the reading and the solve each take.
#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_and_the_run_resumes() {
    let solve = "solve case.yaml --order 1 --rounds 0 --threads 2 --json";
    let (work, expected) = (nose(), nose().run(solve).expect(0).last());
    let within = |megabytes: usize, arguments: &str| {
        work.run_program("prlimit", &format!("--core=0 --as={megabytes}000000 '{BINARY}' {arguments}"))
    };
    let least = (10..).step_by(2).find(|&megabytes| within(megabytes, "--version").code == Some(0)).unwrap();
    let runs = (least..least + 1000).step_by(3).map(|megabytes| (megabytes, within(megabytes, solve)));
    let short: Vec<_> = runs.take_while(|(_, run)| run.code != Some(0)).collect();
    assert!(!short.is_empty());
    for (megabytes, run) in short {
        let cause = format!("out of memory: `ulimit -v` or `prlimit --as` allows {megabytes} MB");
        assert!(!run.expect(1).says(&cause).says("fix: allow it more memory").stderr.contains("panicked"));
    }
    let found = number(&work.summary("results/nose")["forces"]["cd"]);
    assert!((found - number(&expected["forces"]["cd"])).abs() < 1e-6, "{found}");
    // The allocator's usual first GiB would only just fit.
    [1100, 1120, 1140].into_iter().for_each(|megabytes| _ = within(megabytes, solve).expect(0));

    work.write("nose.geo", NOSE).program("crash", "kill -ABRT $$");
    within(4000, "solve nose.geo --mach 3 --threads 1 --gmsh ./crash").expect(1).says("allows 4000 MB");
}
