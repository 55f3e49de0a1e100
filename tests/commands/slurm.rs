//! Sweeps through a real Slurm, which `scripts/test-slurm` starts with two CPUs and `MaxArraySize=3`.

use crate::fixtures::*;
use crate::support::wait_until;

#[test]
#[ignore = "needs the cluster that scripts/test-slurm starts"]
fn slurm_gives_the_local_table_despite_a_cancelled_and_a_requeued_task() {
    let work = nose();
    let sweep = "sweep case.yaml --vary mach=3:3.3:0.1";
    let slurm = format!("{sweep} --out 'on 100% slurm' --gmsh ./fake-gmsh --slurm");
    let ask = |program: &str, arguments: &str| work.run_program(program, arguments).expect(0).stdout;
    wait_until("the node is up", || {
        work.run_program("sinfo", "--noheader --format=%T").stdout.trim() == "idle"
    });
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
