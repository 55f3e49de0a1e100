//! Files that hold more, or less, than a first look suggests.

use super::faults::assert_refused;
use super::gmsh::{every_format, saved};
use super::{STRIP, STRIP_SU2, edited, groups, load};
use crate::mesh::is_complete;

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/misread/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

const SQUARE: &str = "farfield:2 inflow:2 outflow:2 wall:2";

#[test]
fn an_offset_of_the_angle_of_attack_is_read_wherever_it_stands() {
    for text in [fixture("aoa-offset.su2"), format!("{STRIP_SU2}FFD_NBOX= 0\nAOA_OFFSET=2.5\n")] {
        assert_eq!(load(text).unwrap().mesh.angle_offsets, [2.5, 0.0]);
    }
    assert_eq!(load(format!("{STRIP_SU2}AOS_OFFSET= 3\n")).unwrap().mesh.angle_offsets, [0.0, -3.0]);
    assert_refused(format!("{STRIP_SU2}AOA_OFFSET= 1e9\n"), &["±360"]);
}

#[test]
fn a_second_zone_or_a_halo_is_refused() {
    assert_refused(fixture("izone-only.su2"), &["line 39", "several zones"]);
    assert_refused(STRIP_SU2.repeat(2), &["several zones"]);
    assert!(load(format!("NZONE= 1\nIZONE= 1\n{STRIP_SU2}")).is_ok());
    assert_refused(fixture("su2-periodic-halo.su2"), &["line 17", "SEND_RECEIVE", "from before"]);
}

#[test]
fn comments_do_not_decide_the_format() {
    assert_eq!(groups(&load(fixture("comments.msh")).unwrap().mesh), SQUARE);
    let long = format!("$Comments\n{}", "NDIME= 2\n".repeat(10_000));
    assert!(!is_complete(long.as_bytes()));
    assert!(load(format!("{long}$EndComments\n{STRIP}")).is_ok());
    assert!(load(format!("$Notes\nNDIME= 2\n$EndNotes\n{STRIP}")).is_ok());
}

#[test]
fn names_need_no_dimension() {
    assert_eq!(groups(&load(fixture("msh20-names.msh")).unwrap().mesh), SQUARE);
    let numbered = edited(STRIP, &[("1 1 \"wall\"", "1 \"2 walls\""), ("1 2 \"far\"", "2 far")]);
    assert_eq!(groups(&load(numbered).unwrap().mesh), "2 walls:2 far:4");
}

#[test]
fn partitions_join_into_the_original_groups() {
    let loaded = load(fixture("partition-names.msh")).unwrap();
    assert_eq!(groups(&loaded.mesh), "inflow:6 outflow:2 wall:5");
    assert!(loaded.mesh.aliases.iter().all(|(_, alias)| alias.name == "all"));
}

#[test]
fn a_group_of_what_does_not_exist_is_named() {
    let script = fixture("dangling-surface.geo") + "Mesh 2;";
    for file in saved(&script, &every_format()) {
        assert_refused(file, &["\"gas\" names a surface that does not exist"]);
    }
    for file in saved(&edited(&script, &[("{10}", "{1}"), ("{5}", "{50}")]), &every_format()) {
        assert_refused(file, &["nothing is in \"inlet\""]);
    }
}
