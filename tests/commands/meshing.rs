//! What is asked of Gmsh: extrusions, conversions, and meshes that no saved option changes.

use crate::fixtures::{NOSE, SQUARE, fake_gmsh, nose};
use crate::support::{BINARY, Workspace, gmsh, number};

const BOX: &str = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4};
Plane Surface(1) = {1}; Transfinite Curve{1:4} = 3; Transfinite Surface{1};\n";

/// Options that a user may have saved, each of which changes a mesh.
const OPTIONS: &str = "Mesh.ScalingFactor = 0.5; Mesh.SecondOrderLinear = 1; Mesh.SecondOrderIncomplete = 1;
Mesh.MeshSizeFactor = 0.7; Mesh.MeshSizeMin = 0.4; Mesh.Algorithm = 5; Mesh.RecombineAll = 1; Mesh.Smoothing = 5;
Mesh.SubdivisionAlgorithm = 1; Mesh.SaveAll = 1; Mesh.MinimumCurvePoints = 30; Mesh.NbPartitions = 2;\n";

#[test]
fn scripts_of_slabs_and_wedges_are_solved_with_either_gmsh() {
    let work = Workspace::new();
    let groups = "{ Surface{1}; Layers{1}; Recombine; };
        Physical Surface(\"farfield\") = {e[{2 : #e[] - 1}]}; Physical Volume(1) = {e[1]};\n";
    work.write("slab.geo", format!("{BOX}e[] = Extrude {{0, 0, 0.1}} {groups}"));
    work.write("wedge.geo", format!("{BOX}e[] = Extrude {{{{1, 0, 0}}, {{0, 0, 0}}, 0.1}} {groups}"));
    assert_eq!(work.run("solve slab.geo --mach 2 --order 1 --json").expect(0).last()["cells"], 8);
    let wedge = "solve wedge.geo --mach 2 --order 1";
    work.run(wedge).expect(1).says("geometry: axisymmetric");
    work.run(&format!("{wedge} --set geometry=axisymmetric")).expect(0).says("is a wedge");
}

#[test]
fn a_script_of_prisms_in_layers_is_solved_with_either_gmsh() {
    let work = Workspace::new();
    let groups =
        "Physical Surface(\"farfield\") = {1, e[0], e[{2 : #e[] - 1}]}; Physical Volume(1) = {e[1]};\n";
    work.write(
        "block.geo",
        format!("{BOX}e[] = Extrude {{0, 0, 1}} {{ Surface{{1}}; Layers{{3}}; Recombine; }};\n{groups}"),
    );
    assert_eq!(work.run("solve block.geo --mach 2 --order 1 --json").expect(0).last()["cells"], 24);
}

#[test]
fn other_formats_are_converted_or_named_with_either_gmsh() {
    let work = Workspace::new();
    work.write(
        "box.geo",
        format!("{BOX}Physical Curve(\"farfield\") = {{1:4}}; Physical Surface(2) = {{1}};\n"),
    );
    let numbered = "--set 'boundaries={1: farfield, 2: farfield, 3: farfield, 4: farfield}'";
    let info = work.run_program(&gmsh(), "-info");
    let has = |library: &str| (info.stdout.clone() + &info.stderr).contains(&format!(" {library} "));
    for (extension, options, is_built_in) in
        [("unv", "", true), ("bdf", numbered, true), ("mesh", numbered, true), ("med", "", has("Med"))]
    {
        let check = format!("check box.{extension} --mach 2 {options} --json");
        if is_built_in {
            work.mesh(&format!("box.geo -o box.{extension}"));
            assert_eq!(work.run(&check).expect(0).last()["cells"], 8, "{extension}");
        } else {
            work.write(&format!("box.{extension}"), "").run(&check).expect(1).says("was built without");
        }
    }
    work.run("solve box.unv --mach 2 --order 1").expect(0);
    assert!(work.has("results/box.msh"));
    work.run("sweep box.unv --order 1 --vary mach=2,3 --out swept").expect(0);
    work.write("box.inp", "*Heading\n").run("check box.inp --mach 2").expect(1).says("no reader for Abaqus");
    // The content decides first.
    work.write("case.yaml", "{mesh: square.mesh, mach: 2}").write("square.mesh", SQUARE);
    work.run("check case.yaml --gmsh absent").expect(0);
}

#[test]
fn no_mesh_file_runs_as_a_script_with_either_gmsh() {
    let work = Workspace::new();
    let script = format!("Printf(\"ran\") > \"{}\";\n", work.path("ran").display());
    for extension in ["cgns", "Cgns", "med", "rmed", "unv", "Unv", "bdf", "nas", "vtk", "mesh", "inp", "msh"]
    {
        work.write(&format!("a.{extension}"), &script).write(&format!("a.{extension}.opt"), &script);
        work.run(&format!("check a.{extension} --mach 2 --gmsh-timeout 20")).expect(1);
        assert!(!work.has("ran"), "{extension}");
    }
    work.write("case.yaml", "{mesh: a.geo, mach: 2}").write("a.geo", &script);
    work.run("watch . --auto --once");
    assert!(!work.has("ran"));
    work.run("check a.geo --mach 2");
    assert!(work.has("ran"));
}

#[test]
fn saved_options_change_no_mesh_with_either_gmsh() {
    let work = nose();
    work.write("nose.geo", NOSE).write("home/.gmshrc", OPTIONS).write("bare/.gmshrc", "");
    let under = |home: &str, command: String| {
        work.run_program("env", &format!("GMSH_HOME={home} {command}")).expect(0)
    };
    let [plain, changed] = ["bare", "home"].map(|home| {
        under(home, format!("'{BINARY}' solve case.yaml --mesh nose.geo --rounds 0 --out {home}"));
        under(home, format!("'{}' -2 {home}/nose.aligned-1.geo", gmsh()));
        under(home, format!("'{}' -2 nose.geo -o {home}/own.msh", gmsh()));
        ["nose.msh", "nose.aligned-1.msh", "own.msh"].map(|name| work.read(&format!("{home}/{name}")))
    });
    assert!(plain[..2] == changed[..2] && plain[2] != changed[2]);
}

#[test]
fn a_mesh_from_the_script_is_adapted_as_its_edits_say_with_either_gmsh() {
    let cells = |edit: &dyn Fn(String) -> String| {
        let work = nose();
        work.run("watch . --once").expect(0);
        work.write("nose.aligned-1.geo", edit(work.read("nose.aligned-1.geo"))).mesh("nose.aligned-1.geo");
        number(&work.run("watch . --once --json").expect(0).last()["cells"])
    };
    let without_metric = |script: String| {
        script.lines().filter(|line| !line.contains("metric times")).collect::<Vec<_>>().join("\n")
    };
    let (plain, adapted) = (cells(&without_metric), cells(&|script| script));
    let finer = cells(&|script| script.replace("size = {1,", "size = {0.5,"));
    let refined = cells(&|script| script + "Mesh.MeshSizeMax = 0.1;\n");
    assert!(
        plain != adapted && finer > 1.5 * adapted && refined > 2.0 * adapted,
        "{plain} {adapted} {finer} {refined}"
    );

    // The mesh that `solve` keeps needs no metric, and Gmsh reads it.
    let work = nose();
    let solved = work.run("solve case.yaml --json").expect(0).last();
    assert!((number(&solved["cells"]) / adapted - 1.0).abs() < 0.1);
    work.write("copy.geo", "Merge \"results/nose.aligned-1.msh\";\n").mesh("copy.geo");
    let again = work.run("solve case.yaml --mesh copy.msh --rounds 0 --out again --json").expect(0).last();
    assert_eq!(again["cells"], solved["cells"]);
}

#[test]
fn an_aligned_mesh_of_another_domain_is_refused() {
    let work = nose();
    work.run("solve case.yaml --rounds 0").expect(0);
    let script = work.read("results/nose.aligned-1.geo");
    for option in ["Mesh.ScalingFactor = 0.5;", "Mesh.SecondOrderLinear = 1;"] {
        work.write("results/nose.aligned-1.geo", format!("{script}{option}\n"));
        work.run("solve case.yaml").expect(1).says("does not cover the domain");
    }
}

#[test]
fn a_gmsh_that_cannot_run_is_not_the_last_word() {
    let work = nose();
    let sweep = "sweep case.yaml --vary mach=3 --gmsh ./fake-gmsh --json";
    fake_gmsh(&work, "echo \"ModuleNotFoundError: No module named 'gmsh'\" >&2; exit 1");
    let run = work.write("nose.geo", NOSE).run("check nose.geo --mach 3 --gmsh ./fake-gmsh");
    run.expect(1).says("cannot run: ModuleNotFoundError").says("install any library that it names");
    work.run(sweep).expect(1);
    assert_eq!(work.table("results/sweep.csv")[0]["status"], "failed");
    let verdict = work.files("results").into_iter().find(|name| name.ends_with("nose.verdict.json")).unwrap();
    assert_eq!(work.json(&verdict)["conclusive"], false);
    fake_gmsh(&work, "");
    work.run(sweep).expect(0);
    assert_eq!(work.json(&verdict)["settled_on"], "nose.aligned-1");
}

#[test]
fn a_body_or_a_workbook_in_place_of_a_mesh_is_named_for_what_it_is() {
    let facet = [&[0.0f32, 0.6, 0.8].map(f32::to_le_bytes).concat()[..], &[0; 38]].concat();
    let binary_stl = [&[b' '; 80][..], &4u32.to_le_bytes(), &facet.repeat(4)].concat();
    let files: [(&str, &[u8], &str, &str); 4] = [
        ("STEP", include_bytes!("../../cases/step-body.step"), "is a STEP file", "body"),
        ("stl", b"solid nose\n facet normal 0 0 1\n  outer loop\n", "is an STL file", "body"),
        ("stl", &binary_stl, "is an STL file", "body"),
        ("xlsx", b"PK\x03\x04\x14\0\x06\0\x08\0xl/workbook.xml", "is a workbook", "--trajectory"),
    ];
    for (extension, content, what, fix) in files {
        let (work, name) = (Workspace::new(), format!("a.{extension}"));
        let is_named = |command: &str| _ = work.run(command).expect(1).says(what).says(fix);
        work.write(&name, content).write("case.yaml", format!("{{mesh: {name}, mach: 2, order: 1}}"));
        for command in ["solve", "check", "sweep --vary aoa=0,1"] {
            is_named(&format!("{command} case.yaml"));
        }
        if extension == "xlsx" {
            ["solve a.xlsx --mach 2", "watch . --once"].into_iter().for_each(is_named);
            work.write("square.msh", SQUARE).run("watch . --once").expect(0).says("ignored").says(what);
        }
        // Under another name, the content tells.
        std::fs::remove_file(work.path(name)).unwrap();
        work.write("b.txt", content).write("b.msh", content);
        ["check b.txt --mach 2", "check case.yaml --mesh b.txt", "watch . --once"]
            .into_iter()
            .for_each(is_named);
    }
}

#[test]
fn a_mesh_far_from_the_origin_adapts_as_one_at_it_with_either_gmsh() {
    let near = nose();
    let far = Workspace::new();
    let (head, rest) = crate::fixtures::NOSE_MESH.split_once("$Nodes").unwrap();
    let (nodes, tail) = rest.split_once("$EndNodes").unwrap();
    let moved = |line: &str| match line
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect::<Vec<f64>>()[..]
    {
        [x, y, z] => format!("{} {} {z}\n", x + 1e6, y - 2e6),
        _ => format!("{line}\n"),
    };
    far.write(
        "nose.msh",
        format!("{head}$Nodes{}$EndNodes{tail}", nodes.lines().map(moved).collect::<String>()),
    );
    let case = near.read("case.yaml").replace("[-1, 0]", "[999999, -2000000]");
    far.write("case.yaml", case.replace("length: 2", "length: 2, moment_center: [1000000.5, -2000000]"));
    near.write(
        "case.yaml",
        near.read("case.yaml").replace("length: 2", "length: 2, moment_center: [0.5, 0]"),
    );
    let [here, there] = [&near, &far].map(|work| work.run("solve case.yaml --json").expect(0).last());
    assert!(far.has("results/nose.aligned-1/summary.json"));
    // Round-off breaks ties in the fill, so its cells differ, and cd by a part of its estimate of 1e-2.
    for (key, tolerance) in [("/cells", 0.1), ("/forces/cd", 3e-3), ("/error_estimate/cd", 0.2)] {
        let [here, there] = [&here, &there].map(|summary| number(summary.pointer(key).unwrap()));
        assert!((there / here - 1.0).abs() < tolerance, "{key}: {there} for {here}");
    }
    // The view lies over the next script, and the results lie where the mesh is.
    let [here, there] = [&near, &far].map(|work| work.read("results/nose/view.pos"));
    let first_x =
        |view: &str| view.split_once("ST(").unwrap().1.split(',').next().unwrap().parse::<f64>().unwrap();
    assert!((first_x(&here) - first_x(&there)).abs() < 1e-6);
    let [here, there] = [&near, &far].map(|work| {
        let rows = work.table("results/nose.aligned-1/shocks.csv");
        rows.iter().map(|row| row["x"].parse().unwrap()).fold(f64::INFINITY, f64::min)
    });
    assert!((there - 1e6 - here).abs() < 5e-3, "{there} for {here}");
    let shown = far.run("check case.yaml").expect(0).stdout;
    assert!(shown.contains("x from 999999 to 1000000, y from -2000001 to -1999999"), "{shown}");
}
