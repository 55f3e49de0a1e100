//! Rebuilds the crate when a folder that it embeds changes.

fn main() {
    for folder in ["cases", "gmsh_scripts", "paraview_plugins"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
