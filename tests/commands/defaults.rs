//! What a case gets where it says nothing.

use crate::fixtures::*;
use crate::support::{Workspace, number};

/// Joukowski's section of chord 100, in a circle of ten chords whose halves are named as a duct's ends.
const AIRFOIL: &str = r#"n = 60; chord = 2 + 1.2 + 1 / 1.2;
For i In {0 : n - 1}
  u = 1.1 * Cos(2 * Pi * i / n) - 0.1; v = 1.1 * Sin(2 * Pi * i / n); r = u^2 + v^2;
  Point(10 + i) = {(u * (1 + 1 / r) + chord - 2) / chord, v * (1 - 1 / r) / chord, 0, (i % (n / 2) == 0) ? 0.02 : 0.1};
EndFor
Spline(1) = {10 : 10 + n / 2}; Spline(2) = {10 + n / 2 : 9 + n, 10};
Point(1) = {0, 0, 0}; Point(2) = {0, 10, 0, 5}; Point(3) = {0, -10, 0, 5};
Circle(3) = {2, 1, 3}; Circle(4) = {3, 1, 2};
Curve Loop(1) = {3, 4}; Curve Loop(2) = {1, 2}; Plane Surface(1) = {1, 2};
Physical Curve("airfoil") = {1, 2}; Physical Curve("inlet") = {3}; Physical Curve("outlet") = {4};
Physical Surface("fluid") = {1}; Mesh.ElementOrder = 3; Mesh.ScalingFactor = 100;
"#;

/// A cone of 15°, whose tip a drawing has left off the axis.
const CONE: &str = r#"h = 0.15;
Point(1) = {0, 2e-6, 0, h}; Point(2) = {1, Tan(Pi / 12), 0, h}; Point(3) = {1, 0.8, 0, h};
Point(4) = {-0.2, 0.2, 0, h}; Point(5) = {-0.2, -1e-6, 0, h};
For i In {1 : 5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1 : 5}; Plane Surface(1) = {1}; Physical Surface("fluid") = {1};
Physical Curve("wall") = {1}; Physical Curve("outflow") = {2}; Physical Curve("inflow") = {3, 4};
Physical Curve("axis") = {5};
"#;

/// Potential flow has cl = 8π (a/c) sin α, over √(1 − M²), and next to no moment about the quarter chord.
#[test]
fn an_airfoil_keeps_its_lift_between_an_inlet_and_an_outlet_and_its_moment_at_any_size() {
    let work = Workspace::new();
    work.write("wing.geo", AIRFOIL).mesh("wing.geo");
    work.write("case.yaml", "{mesh: wing.msh, mach: 0.2, aoa: 2, order: 5, reference: {length: 100}}");
    let forces = &work.run("solve case.yaml --rounds 0 --json").expect(0).last()["forces"];
    let lift =
        8.0 * std::f64::consts::PI * 1.1 / (3.2 + 1.0 / 1.2) * 2f64.to_radians().sin() / 0.96f64.sqrt();
    assert!((number(&forces["cl"]) / lift - 1.0).abs() < 0.02, "{forces}, not {lift}");
    assert!(number(&forces["cm"]).abs() < 0.003, "{forces}");
    let typed = work.run("check case.yaml --set boundaries.outlet=pressure-outlet --json").expect(0).last();
    assert_eq!(typed["boundaries"]["outlet"], "pressure-outlet");
}

/// Taylor and Maccoll's flow has a pressure of 0.16592 on this cone.
#[test]
fn a_cone_is_never_solved_as_a_wedge_and_its_tip_is_put_on_the_axis() {
    let work = Workspace::new();
    work.write("cone.geo", CONE);
    work.write("case.yaml", "{mesh: cone.geo, mach: 3, order: 2, probes: {side: [0.8, 0.21436]}}");
    work.run("solve case.yaml").expect(1).says("add `geometry: axisymmetric`");
    let run = work.run("solve case.yaml --set geometry=axisymmetric --rounds 1 --json").expect(0);
    let last = run.says("onto the axis").last();
    assert!(
        last["round"] == 1 && (number(&last["probes"]["side"]["pressure"]) - 0.16592).abs() < 2e-3,
        "{last}"
    );
}

/// The pressure on a cylinder's shoulder changes by about 3% per degree.
#[test]
fn an_su2_meshs_offset_holds_in_every_round_and_in_each_resolved_case() {
    let work = nose();
    work.write("nose.geo", NOSE.replace("Order = 3", "Order = 1").replace("h = 0.48", "h = 0.25"));
    work.mesh("nose.geo -o plain.su2");
    work.write("turned.su2", work.read("plain.su2") + "AOA_OFFSET= 3\n");
    work.write("case.yaml", NOSE_CASE.replace("nose: [-1, 0]", "shoulder: [-0.6, 0.8]"));
    let pressure = |summary: serde_json::Value| number(&summary["probes"]["shoulder"]["pressure"]);
    let solve = |arguments: &str| pressure(work.run(&format!("solve {arguments} --json")).expect(0).last());
    let whole = solve("case.yaml --mesh plain.su2 --aoa 5");
    assert!((solve("case.yaml --mesh turned.su2 --aoa 2") - whole).abs() < 1e-9);
    for round in ["turned", "turned.aligned-1"] {
        let again = solve(&format!("results/{round}/case.yaml --rounds 0 --out again-{round}"));
        let stored = pressure(work.summary(&format!("results/{round}")));
        assert!((again / stored - 1.0).abs() < 0.02, "{round}: {again}, {stored}");
    }
}
