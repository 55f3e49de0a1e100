//! No command moves, replaces or removes what hugoniot did not write.

use crate::fixtures::*;
use crate::support::Workspace;

const REFUSAL: &str = "hugoniot did not write what is there";

#[track_caller]
fn assert_kept(work: &Workspace, names: &[&str]) {
    names.iter().for_each(|name| assert_eq!(work.read(name), "mine", "{name}"));
}

#[test]
fn a_name_that_the_user_has_taken_is_refused_before_any_solve() {
    let (solve, watch) = ("solve nose.msh --mach 3", "watch . --once --mach 3");
    let sweep = "sweep nose.msh --vary mach=3";
    for (command, mine) in [
        (solve, "nose/notes.txt"),
        (solve, "nose/case.yaml"),
        (solve, "nose/summary.json"),
        (solve, "nose/draft.tmp"),
        (solve, "nose"),
        (solve, "nose.aligned-2/notes.txt"),
        (solve, "nose.verdict.json"),
        ("solve shape.geo --mach 3", "shape.msh"),
        (watch, "nose/notes.txt"),
        (watch, "nose.verdict.json"),
        (sweep, "report.html"),
        (sweep, "sweep.csv"),
        (sweep, "mach=3/nose/notes.txt"),
        (sweep, "mach=3/nose.verdict.json"),
    ] {
        let work = nose();
        work.write("shape.geo", NOSE).write(mine, "mine");
        work.run(&format!("{command} --out .")).expect(1).says(REFUSAL).says("--out");
        work.run("clean --yes").expect(0);
        assert_kept(&work, &[mine]);
        assert!(
            !work.files(".").iter().any(|name| name.ends_with(".vtu")) && !work.has("previous"),
            "{mine}"
        );
    }
}

#[test]
fn a_table_with_the_users_own_column_and_their_job_script_are_kept() {
    let (work, sweep) = (Workspace::new(), "sweep a.msh --order 1 --vary mach=2");
    work.write("a.msh", SQUARE).run(sweep).expect(0);
    work.run(sweep).expect(0);
    work.program("bin/scontrol", "echo MaxArraySize = 3");
    work.write("results/slurm/sweep.sh", "mine");
    let slurm = format!("-i PATH=bin '{}' {sweep},3 --slurm", crate::support::BINARY);
    work.run_program("env", &slurm).expect(1).says("sweep.sh").says(REFUSAL);
    assert_kept(&work, &["results/slurm/sweep.sh"]);

    let table = work.read("results/sweep.csv").replace('\n', ",notes\n");
    work.write("results/sweep.csv", &table).run(sweep).expect(1).says(REFUSAL);
    assert_eq!(work.read("results/sweep.csv"), table);
}

#[test]
fn the_users_files_stay_where_they_are_while_results_are_replaced_and_cleaned() {
    let mine = [
        "nose/notes.txt",
        "nose/plots/summary.json",
        "nose/iterations/best.vtu",
        "nose.aligned-1/cp.png",
        "previous/thesis.tex",
        "previous/nose.1/case.yaml",
        "previous/nose.1.msh",
        "previous/nose.1.geo",
        "previous/sweep.1.csv",
    ];
    for command in ["solve case.yaml", "watch . --auto --once"] {
        let work = nose();
        let run = |options: &str| work.run(&format!("{command} --out . {options}")).expect(0);
        run("");
        mine.iter().for_each(|name| _ = work.write(name, "mine"));
        work.run_program("cp", "-R nose previous/nose-as-published").expect(0);
        let copy = work.files("previous/nose-as-published");
        run("--mach 4 --rounds 0");
        assert_kept(&work, &mine);
        assert!(work.has("previous/nose.2/solution.vtu") && !work.has("nose.aligned-1/solution.vtu"));
        run("--mach 4");

        work.write("previous/nose.2/why.txt", "mine").run("clean --yes").expect(0);
        assert_kept(&work, &mine);
        let mut expected = [&mine[4..], &["previous/nose.2/why.txt"]].concat();
        expected.extend(copy.iter().map(String::as_str));
        expected.sort();
        assert_eq!(work.files("previous"), expected);
        work.run("clean").expect(0).says("nothing to remove");
    }
}
