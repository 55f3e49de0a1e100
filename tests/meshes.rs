//! `hugoniot check` on other projects' meshes, from the folder that HUGONIOT_PUBLIC_MESHES names.

use std::path::PathBuf;
use std::process::{Command, Output};

fn check_public(name: &str, settings: &str) -> Output {
    let folder = std::env::var_os("HUGONIOT_PUBLIC_MESHES").expect("HUGONIOT_PUBLIC_MESHES names the folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_hugoniot"));
    command.arg("check").arg(PathBuf::from(folder).join(name)).args(["--mach", "2", "--json"]);
    command.args(settings.split_whitespace().flat_map(|setting| ["--set", setting])).output().unwrap()
}

#[test]
#[ignore = "needs HUGONIOT_PUBLIC_MESHES"]
fn check_maps_the_boundaries_of_public_meshes() {
    let body = "boundaries.2=slip-wall boundaries.4=farfield";
    let channel = "boundaries.1=farfield boundaries.2=outflow boundaries.3=slip-wall";
    let square = format!("{channel} boundaries.4=farfield");
    let bump = "boundaries.top=symmetry boundaries.bottom=slip-wall";
    let cone = "geometry=axisymmetric boundaries.SYMAXIS=axis boundaries.IN=farfield boundaries.OUT=outflow";
    for (name, settings, wall) in [
        ("fluidity_channel_bin22.msh", channel, "3"),
        ("fvens_cylinder_mixed1.msh", body, "2"),
        ("fvens_naca0012_tri1.msh", body, "2"),
        ("hopr_cone70_tri1.msh", cone, "WALL"),
        ("nektar_naca_tri3.msh", "", "airfoil"),
        ("nektar_square_tri8.msh", &square, "3"),
        ("quail_bump_msh40.msh", bump, "bottom"),
        ("quail_bump_quad2.msh", bump, "bottom"),
        ("quail_bump_tri2.msh", bump, "bottom"),
        ("su2_naca0012_inv.su2", "", "airfoil"),
        ("su2_wedge_inv.su2", "boundaries.upper=symmetry boundaries.lower=slip-wall", "lower"),
    ] {
        let output = check_public(name, settings);
        assert!(output.status.success(), "{output:?}");
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let boundaries = report["boundaries"].as_object().unwrap();
        let walls: Vec<_> = boundaries.keys().filter(|&group| boundaries[group] == "slip-wall").collect();
        assert_eq!(walls, [wall], "{name}");
    }
}

#[test]
#[ignore = "needs HUGONIOT_PUBLIC_MESHES"]
fn check_says_what_to_do_for_public_meshes_without_groups() {
    let output = check_public("skfem_cylinder_bin41.msh", "");
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("no boundary groups") && message.contains("Physical Curve"), "{message}");
}
