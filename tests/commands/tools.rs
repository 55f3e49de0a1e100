//! `init`, `check`, `status`, `export` and `completions`.

use crate::fixtures::*;
use crate::support::Workspace;
use std::path::Path;

#[test]
fn every_example_checks_away_from_the_checkout_with_either_gmsh() {
    let work = Workspace::new();
    let examples = work.run("init --json").expect(0).lines();
    assert!(examples.iter().any(|example| example["name"] == "cylinder-m3"));
    for name in examples.iter().map(|example| example["name"].as_str().unwrap()) {
        work.run(&format!("init {name} all/{name}")).expect(0);
        assert_eq!(
            work.files(&format!("all/{name}")).len(),
            2 - usize::from(name == "airfoil") + usize::from(name == "ignition")
        );
        let checked = work.run(&format!("check all/{name}/{name}.yaml --json")).expect(0).last();
        assert!(checked["cells"].as_u64().unwrap() > 0);
    }
}

#[test]
fn init_overwrites_nothing() {
    let work = Workspace::new();
    work.run("init absent").expect(1).says("no example named");
    work.write("cylinder.geo", "mine").run("init cylinder-m3").expect(1).says("cylinder.geo");
    assert!(work.read("cylinder.geo") == "mine" && !work.has("cylinder-m3.yaml"));
    work.run("init cylinder-m3 both").expect(0);
    work.run("init cylinder-m7 both").expect(0);
}

#[test]
fn init_says_how_to_mesh_in_the_examples_dimension() {
    let work = Workspace::new();
    work.run("init wedge").expect(0).says("gmsh -2 wedge.geo");
    work.run("init wing").expect(0).says("gmsh -3 wing.geo");
    assert!(!work.run("init nose").expect(0).says("hugoniot optimize nose.yaml").stderr.contains("gmsh"));
}

#[test]
fn check_prints_the_cells_and_the_mapping() {
    let work = Workspace::new();
    let printed = work.write("square.msh", SQUARE).run("check square.msh --mach 2").expect(0).stdout;
    assert!(
        printed.contains("2 cells (2 triangles") && printed.contains("farfield: farfield (4 edges"),
        "{printed}"
    );
    assert!(!work.has("results"));
}

fn states(work: &Workspace, directory: &str) -> Vec<String> {
    let lines = work.run(&format!("status {directory} --json")).expect(0).lines();
    lines.iter().map(|line| format!("{} {}", line["name"], line["state"]).replace('"', "")).collect()
}

#[test]
fn a_mesh_that_solve_has_replaced_is_not_waiting() {
    let work = nose();
    work.write("nose.aligned-1.msh", &*NOSE_MESH).write("nose.aligned-2.msh", &*NOSE_MESH);
    work.run("watch . --once").expect(0);
    work.run("solve case.yaml").expect(0);
    assert_eq!(states(&work, "."), ["nose finished", "nose.aligned-1 finished", "nose.aligned-2 replaced"]);
    work.write("nose.aligned-1.msh", SQUARE);
    assert_eq!(states(&work, ".")[1], "nose.aligned-1 waiting");
}

#[test]
fn status_tells_waiting_finished_and_failed_apart() {
    let work = Workspace::new();
    work.write("case.yaml", SQUARE_CASE).write("good.msh", SQUARE).write("changed.msh", SQUARE);
    work.write("bad.msh", SQUARE.replace("farfield", "left")).run("watch . --once").expect(1);
    work.write("new.msh", SQUARE).write("changed.yaml", "mach: 3\n");
    let states = |directory| states(&work, directory);
    assert_eq!(states("."), ["bad failed", "changed waiting", "good finished", "new waiting"]);
    assert_eq!(states("results"), ["bad failed", "changed finished", "good finished"]);
    work.run("status absent").expect(1).says("absent");
}

#[test]
fn export_writes_the_folders_of_the_checkout() {
    let work = Workspace::new();
    for (what, folder) in [("gmsh", "gmsh_scripts"), ("paraview", "paraview_plugins")] {
        work.run(&format!("export {what} {folder}")).expect(0);
        assert!(!work.files(folder).is_empty());
        for name in work.files(folder) {
            let original = std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(&name)).unwrap();
            assert!(std::fs::read(work.path(&name)).unwrap() == original, "{name}");
        }
    }
    work.run("export schema .").expect(0);
    assert_eq!(work.read("case.schema.json"), include_str!("../../docs/case.schema.json"));
}

#[test]
fn bash_completes_a_command() {
    let work = Workspace::new();
    let script = work.run("completions bash").expect(0).stdout;
    work.write(
        "try",
        script + "COMP_WORDS=(hugoniot sw) COMP_CWORD=1\n_hugoniot hugoniot sw hugoniot\necho $COMPREPLY\n",
    );
    assert_eq!(work.run_program("bash", "try").expect(0).stdout, "sweep\n");
}
