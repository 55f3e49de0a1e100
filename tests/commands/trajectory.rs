//! Sweeps along tables of flight conditions. `src/sweep/trajectory/tests.rs` has the ways to write one.

use crate::fixtures::*;
use crate::support::{Workspace, number};

const SWEEP: &str = "sweep square.msh --order 1 --rounds 0 --trajectory";

fn column(work: &Workspace, name: &str) -> Vec<String> {
    work.table("results/sweep.csv").iter().map(|row| row[name].clone()).collect()
}

#[test]
fn each_row_of_openrockets_export_is_a_point() {
    let work = Workspace::new();
    work.write("square.msh", SQUARE).write(
        "flight.csv",
        "# Simulation 1 (Up to date)\n#\n\
         # Time (s),Altitude (m),Total velocity (m/s),Angle of attack (°),Mach number (\u{200b})\n\
         # Event LAUNCH occurred at t=0 seconds\n0,0,0,NaN,0\n4,3000,660,0.5,2\n4,3000,660,0.5,2\n5,3600,810,NaN,2.5\n",
    );
    work.run(&format!("{SWEEP} flight.csv")).expect(1).says("Total velocity");
    assert_eq!(column(&work, "status"), ["failed", "converged", "converged", "failed"]);
    let errors = column(&work, "error");
    assert!(errors[0].contains("`mach`") && errors[3].contains("`aoa`"), "{errors:?}");
    assert!(!work.has("results/previous"));

    work.run(&format!("{SWEEP} flight.csv --aoa 0")).expect(1).says("Angle of attack");
    assert_eq!(column(&work, "status"), ["failed", "converged", "converged", "converged"]);
    assert_eq!(column(&work, "mach"), ["0", "2", "2", "2.5"]);
}

/// The dynamic pressure is ½ · 0.00098 · 2000² Pa.
#[test]
fn a_table_of_another_atmosphere_keeps_its_density_and_temperature() {
    let work = Workspace::new();
    work.write("square.msh", SQUARE).write(
        "mars.csv",
        "altitude (km),velocity (m/s),density (kg/m3),temperature (K)\n30,2000,0.00098,183\n",
    );
    work.run(&format!("{SWEEP} mars.csv --set 'gas={{frozen: {{CO2: 0.96, N2: 0.04}}}}'")).expect(0);
    let state = &work.summary(&format!("results/{}", column(&work, "directory")[0]))["si"]["freestream"];
    assert!((number(&state["dynamic_pressure"]) - 1960.0).abs() < 0.01, "{state}");
    assert!((number(&state["temperature"]) - 183.0).abs() < 1e-3, "{state}");
}

#[test]
fn a_file_that_is_no_table_is_named_for_what_it_is() {
    let work = Workspace::new();
    work.write("square.msh", SQUARE);
    for (name, bytes, kind) in [
        ("flight.xlsx", &b"PK\x03\x04\x14\0\0\0xl/workbook.xml"[..], "a workbook"),
        ("renamed.csv", b"PK\x03\x04\x14\0\0\0xl/workbook.xml", "a workbook"),
        ("flight.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "a workbook"),
        ("body.STEP", b"ISO-10303-21;\nHEADER;\n", "a STEP file"),
        ("body.stl", b"solid body\nfacet normal 0 0 1\n", "an STL file"),
        ("rocket.ork", b"PK\x03\x04\x14\0\0\0rocket.ork", "an OpenRocket design"),
    ] {
        work.write(name, bytes).run(&format!("{SWEEP} {name}")).expect(1).says(name).says(kind);
    }
    assert!(!work.has("results"));
}
