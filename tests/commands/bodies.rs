//! A shape and the flight conditions, with no mesh.

use crate::support::{Workspace, gmsh, number};
use std::f64::consts::FRAC_PI_2;

/// Taylor and Maccoll's cp on a cone of 15° at Mach 3, which is also its cd.
const CONE_DRAG: f64 = 0.173_107_83;
pub const CONE: &str = "x,r\n0,0\n1,0.26794919243\n";
/// A double wedge with half angles of 5°.
pub const DIAMOND: &str = "diamond\n1 0\n0.5 0.043744332\n0 0\n0.5 -0.043744332\n1 0\n";

/// A rocket in millimetres, 500 long. Its fin reaches to z = 130, and `sweep` beyond its base.
const ROCKET: &str = r#"SetFactory("OpenCASCADE");
Cone(1) = {0, 0, 0, 150, 0, 0, 0, 50}; Cylinder(2) = {150, 0, 0, 350, 0, 0, 50};
Point(101) = {455, -4, 40}; Point(102) = {500, -4, 40}; Point(103) = {500 + sweep, -4, 130};
Point(104) = {470 + sweep, -4, 130};
Line(101) = {101, 102}; Line(102) = {102, 103}; Line(103) = {103, 104}; Line(104) = {104, 101};
Curve Loop(101) = {101:104}; Plane Surface(101) = {101};
If (solid) Extrude {0, 8, 0} {Surface{101};} EndIf
BooleanUnion {Volume{1}; Delete;} {Volume{2 : 2 + solid}; Delete;}
"#;

fn faceted_cone() -> String {
    let rim = |index: u32| {
        let (sin, cos) = (f64::from(index % 40) * std::f64::consts::TAU / 40.0).sin_cos();
        format!("1 {} {}", 0.26794919243 * cos, 0.26794919243 * sin)
    };
    // The side and the base are listed in opposite senses.
    let facet = |(index, apex): (u32, &str)| {
        let corners = [apex.into(), rim(index), rim(index + 1)].map(|own| format!("vertex {own}\n"));
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", corners.concat())
    };
    let facets: String = (0..40).flat_map(|index| [(index, "0 0 0"), (index, "1 0 0")]).map(facet).collect();
    format!("solid cone\n{facets}endsolid\n")
}

#[track_caller]
fn assert_is_the_cone(summary: &serde_json::Value, most: f64) {
    let error = (number(&summary["forces"]["cd"]) - CONE_DRAG).abs();
    assert!(error <= most && summary["tolerance_met"] == true, "{error} {summary}");
}

#[test]
fn a_cone_has_its_drag_as_a_table_as_cad_and_as_facets_with_either_gmsh() {
    let work = Workspace::new();
    let solid = "SetFactory(\"OpenCASCADE\"); Cone(1) = {0, 0, 0, 1000, 0, 0, 0, 267.94919243};\n";
    work.write("cone.csv", CONE).write("solid.geo", solid);
    work.run_program(&gmsh(), "solid.geo -0 -o cone.step").expect(0);
    work.write("cone.stl", faceted_cone());
    for file in ["cone.csv", "cone.step", "cone.stl"] {
        let shown = work.run(&format!("check {file} --mach 3")).expect(0).stdout;
        assert!(shown.contains("edges, x from 0 to 1, y from 0 to 0.2679"), "{shown}");
        let command = format!("solve {file} --mach 3 --set align.tolerance=1e-3 --json --out {file}.out");
        let summary = work.run(&command).expect(0).last();
        assert_is_the_cone(&summary, number(&summary["error_estimate"]["cd"]).min(1e-3));
        assert!(work.has(&format!("{file}.out/cone.domain.geo")));
    }
}

#[test]
fn facets_that_are_too_coarse_to_tell_a_nose_are_refused() {
    let work = Workspace::new();
    for (rings, code) in [(4, 1), (8, 0)] {
        let vertex = |(ring, ray): (u32, u32)| {
            let [(r, x), (z, y)] =
                [ring, ray].map(|own| (f64::from(own) * FRAC_PI_2 / f64::from(rings)).sin_cos());
            if ring > rings {
                "vertex 0 0 0\n".into()
            } else {
                format!("vertex {} {} {}\n", -2.0 * x, r * y, r * z)
            }
        };
        let pair = |(i, j)| [[(i, j), (i + 1, j), (i + 1, j + 1)], [(i, j), (i + 1, j + 1), (i, j + 1)]];
        let facet = |own: [_; 3]| {
            format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", own.map(&vertex).concat())
        };
        let places = (0..=rings).flat_map(|ring| (0..4 * rings).map(move |ray| (ring, ray)));
        work.write(
            "a.stl",
            format!("solid\n{}endsolid\n", places.flat_map(pair).map(facet).collect::<String>()),
        );
        let run = work.run("check a.stl --mach 5").expect(code);
        assert_eq!(run.stderr.contains("too coarse"), code == 1);
    }
}

#[test]
fn a_cone_of_facets_keeps_its_tip_at_incidence() {
    let work = Workspace::new();
    let shown =
        work.write("cone.stl", faceted_cone()).run("check cone.stl --mach 3 --aoa 2").expect(0).stdout;
    assert!(shown.contains("faces, x from 0 to 1, y from"), "{shown}");
}

#[test]
fn a_step_body_keeps_its_fins_and_has_the_cases_unit_with_either_gmsh() {
    let work = Workspace::new();
    let check = |body: &str, options: &str| {
        work.write("rocket.geo", format!("{body}\n{ROCKET}"));
        work.run_program(&gmsh(), "rocket.geo -0 -o rocket.step").expect(0);
        work.run(&format!("check rocket.step --mach 3 {options}"))
    };
    for (body, options, parts) in [
        ("sweep = 0; solid = 1;", "", [" to 0.5, y from 0 ", " to 0.13)", "faces, x = 0.5,"]),
        ("sweep = 0; solid = 1;", "--set length_unit=mm", [" to 500, y from 0 ", " to 130)", "x = 500,"]),
        ("sweep = 60; solid = 1;", "--sideslip 2", [" to 0.56, y from -0.0", " to 0.13)", "sting: sting"]),
    ] {
        let shown = check(body, options).expect(0).stdout;
        assert!(parts.iter().all(|part| shown.contains(part)), "{shown}");
    }
    assert!(work.read("results/rocket.domain.html").contains("<svg"));
    check("sweep = 0; solid = 0;", "").expect(1).says("rocket.step").says("the body is open at (");
}

#[test]
fn a_dropped_body_is_solved() {
    let work = Workspace::new();
    work.write("cone.csv", CONE).write("notes.csv", "time,mach\n0,2\n");
    let summary =
        work.run("watch . --once --auto --mach 3 --set align.tolerance=1e-3 --json").expect(0).last();
    assert_is_the_cone(&summary, 1e-3);
    assert!(!work.has("results/notes"));
    assert_eq!(work.run("watch . --once --auto --mach 3 --set align.tolerance=1e-3 --json").stdout, "");
}

#[test]
fn a_sweep_of_the_lift_trims_each_point_and_draws_the_polar() {
    let work = Workspace::new();
    work.write("diamond.dat", DIAMOND);
    let options = "--mach 2 --order 3 --set align.tolerance=1e-3";
    work.run(&format!("sweep diamond.dat {options} --vary trim.cl=0.08,0.16")).expect(0);
    // By shock-expansion theory.
    for (row, (cl, aoa)) in work.table("results/sweep.csv").iter().zip([(0.08, 1.9574), (0.16, 3.9081)]) {
        let value = |name: &str| row[name].parse::<f64>().unwrap();
        assert!((value("cl") - cl).abs() < 1e-3 && (value("trimmed_aoa") - aoa).abs() < 0.03, "{row:?}");
        assert!((0.4..0.5).contains(&value("center_of_pressure")), "{row:?}");
    }
    assert!(work.read("results/report.html").to_lowercase().contains("polar"));
}

#[test]
fn an_edited_domain_is_the_one_that_is_solved() {
    let work = Workspace::new();
    let solve = || work.run("solve cone.csv --mach 3 --order 1 --rounds 0 --json").expect(0).last();
    work.write("cone.csv", CONE);
    let (first, name) = (solve(), "results/cone.domain.geo");
    let edited = work.read(name) + "Mesh.MeshSizeMax = 0.04;\n";
    work.write(name, &edited);
    assert!(number(&solve()["cells"]) > 1.5 * number(&first["cells"]));
    assert_eq!(work.read(name), edited);
}

#[test]
fn a_bad_body_is_named_with_its_fault() {
    let sheet = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid";
    for (name, content, fault) in [
        ("a.stl", sheet, "the body is open at (0.5, 0, 0)"),
        ("a.stl", &sheet[..60], "cut short"),
        ("a.stl", "solid a\nendsolid a\n", "empty"),
        ("a.dat", "1 0\n0.5 0.1\n0.3 oops\n0 0\n", "line 3"),
        ("a.csv", "x,r\nn/a,0\n0.5,0.1\n1,0.2\n", "line 2"),
        ("a.csv", "x,r\n0,0\n1,-1\n", "negative radius"),
        ("a.step", "ISO-10303-21;\nHEADER;\n", "a.step"),
    ] {
        let work = Workspace::new();
        work.write(name, content).run(&format!("solve {name} --mach 2")).expect(1).says(name).says(fault);
        assert!(!work.has("results"));
    }
}
