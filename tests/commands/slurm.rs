//! Sweeps through a real Slurm, which `scripts/test-slurm` starts with two CPUs and `MaxArraySize=3`.

use crate::fixtures::*;
use crate::support::{BINARY, Workspace, wait_until};

fn wait_for_the_node(work: &Workspace) {
    wait_until("the node is up", || {
        work.run_program("sinfo", "--noheader --format=%T").stdout.trim() == "idle"
    });
}

/// Several clusters need an accounting database, so scripts stand in for Slurm here.
#[test]
fn an_array_fits_the_chosen_clusters_and_the_users_cap() {
    let work = Workspace::new();
    work.write("square.msh", SQUARE);
    work.program(
        "bin/scontrol",
        "case $1 in *=big) n=5 ;; *=small) n=2 ;; show) n=3 ;; esac; echo MaxArraySize = $n",
    );
    work.program("bin/sacctmgr", "printf 'big\\nsmall\\n'");
    work.program("bin/squeue", "printf '7 0\\n7 1\\n'");
    work.program(
        "bin/sbatch",
        "case $* in *--qos*) echo QOSMaxSubmitJobPerUserLimit >&2; exit 1 ;; esac; echo 7",
    );
    let sweep = |environment: &str, options: &str| {
        let command = "sweep square.msh --vary mach=2:9 --slurm --no-wait";
        work.run_program(
            "env",
            &format!("-i PATH=bin:/usr/bin:/bin {environment} '{BINARY}' {command} {options}"),
        )
    };
    let cases = [
        ("", "", 3),
        ("SBATCH_CLUSTERS=small", "-- -M big", 5),
        ("SBATCH_CLUSTERS=big", "", 5),
        ("", "-- --clusters=big,small", 2),
        ("", "-- --clusters all", 2),
        ("", "--max-tasks 4 -- -Mbig", 4),
    ];
    for (index, (environment, options, tasks)) in cases.into_iter().enumerate() {
        sweep(environment, &format!("--out {index} {options}"))
            .expect(0)
            .says(&format!("with {tasks} tasks"));
    }
    sweep("", "--out 0 --max-tasks 2").expect(1).says("no room beside the 2 tasks");
    sweep("", "--out 0 --max-tasks 3").expect(0).says("with 1 tasks");
    sweep("", "-- --qos=tight").expect(1).says("give --max-tasks");
}

/// What srun gives the tasks of a step.
#[cfg(not(feature = "petsc"))]
fn task(rank: usize) -> String {
    format!(
        "SLURM_PROCID={rank} SLURM_STEP_NUM_TASKS=4 SLURM_STEP_NODELIST=n1 SLURM_CPUS_PER_TASK=8 PMIX_RANK={rank}"
    )
}

#[test]
#[cfg(not(feature = "petsc"))]
fn each_task_of_a_job_solves_its_own_case_and_gmsh_is_no_task() {
    let work = Workspace::new();
    work.write("nose.geo", NOSE);
    fake_gmsh(&work, "env >gmsh.env");
    for (rank, mach) in [(0, 3.0), (3, 4.0)] {
        let solve =
            format!("solve nose.geo --mach {mach} --order 1 --rounds 0 --out {rank} --gmsh ./fake-gmsh");
        let run = work.run_program("env", &format!("{} '{BINARY}' {solve}", task(rank))).expect(0);
        assert_eq!(run.stderr.contains("each of the 4 tasks solves its own case"), rank == 0);
        assert!(work.read(&format!("{rank}/nose/case.yaml")).contains(&format!("mach: {mach}")));
        assert_eq!(work.summary(&format!("{rank}/nose"))["status"], "converged");
        assert!(
            !work
                .read("gmsh.env")
                .lines()
                .any(|line| line.starts_with("SLURM_") || line.starts_with("PMIX_"))
        );
    }
    work.run_program("env", &format!("{} '{BINARY}' solve absent.yaml", task(2)))
        .expect(1)
        .says("absent.yaml");
}

#[test]
#[cfg(not(feature = "petsc"))]
fn an_array_that_a_task_submits_inherits_nothing_of_it_and_solves_equal_rows_once() {
    let work = Workspace::new();
    work.write("square.msh", SQUARE).write("flight.csv", "mach\n2\n3\n2\n");
    work.program("bin/scontrol", "echo MaxArraySize = 9");
    work.program("bin/sbatch", "env >sbatch.env; echo 7");
    let sweep = "sweep square.msh --trajectory flight.csv --slurm --no-wait";
    work.run_program(
        "env",
        &format!("-i PATH=bin:/usr/bin:/bin SLURM_CONF=mine {} '{BINARY}' {sweep}", task(0)),
    )
    .expect(0)
    .says("with 2 tasks");
    let passed = work.read("sbatch.env");
    assert!(passed.contains("SLURM_CONF=mine"), "{passed}");
    assert!(!["SLURM_STEP", "PMIX", "SLURM_CPUS"].iter().any(|name| passed.contains(name)), "{passed}");
}

#[test]
#[ignore = "needs the cluster that scripts/test-slurm starts"]
fn slurm_runs_a_capped_quiet_array_in_a_path_with_a_backslash() {
    let (work, out) = (Workspace::new(), r"back\slash %j");
    wait_for_the_node(work.write("square.msh", SQUARE));
    let sweep =
        format!("sweep square.msh --order 1 --vary mach=2:4 --out '{out}' --slurm --max-tasks 2 -- --quiet");
    let run = work.run(&sweep).expect(0).says("with 2 tasks").says("3 converged");
    let job = run.stderr.split_once("submitted job ").unwrap().1.split(' ').next().unwrap();
    assert!(work.read(&format!("{out}/slurm/{job}_1.log")).contains("mach=3"));
}

#[test]
#[ignore = "needs the cluster that scripts/test-slurm starts"]
fn slurm_gives_the_local_table_despite_a_cancelled_and_a_requeued_task() {
    let work = nose();
    let sweep = "sweep case.yaml --vary mach=3:3.3:0.1";
    let slurm = format!("{sweep} --out 'on 100% slurm' --gmsh ./fake-gmsh --slurm");
    let ask = |program: &str, arguments: &str| work.run_program(program, arguments).expect(0).stdout;
    wait_for_the_node(&work);
    work.run(&format!("{slurm} -- --partition=absent")).expect(1).says("sbatch failed");

    // Each task stops in its first run of Gmsh until the gate opens.
    fake_gmsh(&work, "touch at-gate-$SLURM_ARRAY_TASK_ID; until [ -e open ]; do sleep 0.1; done");
    work.run(&format!("{slurm} --no-wait -- --job-name=mine")).expect(0).says("with 3 tasks");
    let again = work.run(&format!("{slurm} --no-wait")).expect(0).says("4 of them are in Slurm's queue");
    assert!(!again.stderr.contains("submitted"));
    let job = ask("squeue", "--noheader --name=mine --format=%F").lines().next().unwrap().to_owned();
    wait_until("two tasks are running", || work.has("at-gate-0") && work.has("at-gate-1"));
    ask("scancel", &format!("{job}_0"));
    ask("scontrol", &format!("requeue {job}_1"));
    let state =
        |task: usize| ask("squeue", &format!("--noheader --states=all --format=%T --jobs={job}_{task}"));
    wait_until("both have stopped", || state(0).trim() == "CANCELLED" && state(1).trim() == "PENDING");
    // Slurm holds a requeued task back for two minutes, and kills one that starts in the same second.
    std::thread::sleep(std::time::Duration::from_secs(3));
    ask("scontrol", &format!("update JobId={job}_1 StartTime=now"));
    work.write("open", "");
    wait_until("the queue is empty", || ask("squeue", "--noheader").is_empty());
    let table = || work.table("on 100% slurm/sweep.csv");
    let statuses: Vec<String> = table().iter().map(|row| row["status"].clone()).collect();
    assert_eq!(statuses, ["pending", "converged", "converged", "pending"]);
    assert!(work.has(&format!("on 100% slurm/slurm/{job}_1.log")));

    work.run(&slurm).expect(0).says("with 2 tasks").says("4 converged");
    work.run(sweep).expect(0);
    assert_eq!(table(), work.table("results/sweep.csv"));
}
