//! A pitot intake at Mach 2.5, whose normal shock stands at the lip at a back pressure of 7.4.

use crate::support::{Workspace, number};

const PITOT: &str = r#"h = 0.25;
Point(1) = {-3, 0, 0, 2 * h}; Point(2) = {0, 0, 0, h}; Point(3) = {5, 0, 0, h}; Point(4) = {5, 1.1, 0, h};
Point(5) = {0, 1, 0, h / 2}; Point(6) = {2, 1.3, 0, h}; Point(7) = {2, 5, 0, 3 * h}; Point(8) = {-3, 5, 0, 3 * h};
For i In {1:7}
  Line(i) = {i, i + 1};
EndFor
Line(8) = {8, 1}; Curve Loop(1) = {1:8}; Plane Surface(1) = {1}; Physical Surface("fluid") = {1};
Physical Curve("symmetry") = {1, 2}; Physical Curve("exit") = {3}; Physical Curve("wall") = {4, 5};
Physical Curve("outflow") = {6}; Physical Curve("farfield") = {7, 8};
"#;

fn pitot(back_pressure: f64) -> Workspace {
    let (work, exit) =
        (Workspace::new(), format!("{{type: pressure-outlet, pressure_ratio: {back_pressure}}}"));
    let case = format!("mesh: pitot.geo\nmach: 2.5\norder: 3\nboundaries: {{exit: {exit}}}\n");
    work.write("pitot.geo", PITOT).write("case.yaml", case);
    work
}

/// One-dimensional flow from the pitot pressure of 8.526 passes 0.718 of what the lip could catch.
#[test]
fn an_intake_that_spills_gives_its_steady_flow_and_a_warning() {
    let run = pitot(8.0).run("solve case.yaml --rounds 0 --json").expect(0).says("the intake is unstarted");
    let mass = number(&run.last()["mass_flow"]["exit"]);
    assert!((mass - 0.718).abs() < 0.05, "{mass}");
}

#[test]
fn a_back_pressure_above_the_pitot_pressure_exits_4_even_where_the_user_ends_the_rounds() {
    let run = pitot(11.0).run("solve case.yaml --rounds 0 --json").expect(4).says("the intake unstarts");
    assert_eq!(run.last()["tolerance_met"], false);
    assert!((number(&run.last()["mass_flow"]["exit"]) - 1.0).abs() < 0.05);
}
