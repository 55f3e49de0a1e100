//! Lists the files that the binary carries, for `src/assets.rs`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    #[cfg(feature = "petsc")]
    petsc();
    let mut files = Vec::new();
    for folder in ["cases", "gmsh_scripts", "paraview_plugins"] {
        collect(Path::new(folder), &mut files)?;
    }
    files.sort();
    let entry = |file: &PathBuf| {
        format!("({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n")
    };
    let list = format!("&[\n{}]", files.iter().map(entry).collect::<String>());
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("assets.rs"), list)
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    // Cargo watches a folder with all that is below it, so results there would force a build after each solve.
    if !paths.iter().any(|path| path.ends_with("results")) {
        println!("cargo::rerun-if-changed={}", folder.display());
    }
    for path in paths.into_iter().filter(|path| !is_by_product(path)) {
        if path.is_dir() {
            collect(&path, files)?;
        } else {
            println!("cargo::rerun-if-changed={}", path.display());
            files.push(path);
        }
    }
    Ok(())
}

/// What running the examples, Gmsh or Python in the checkout leaves behind.
fn is_by_product(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.ends_with(".msh") || name == "results" || name == "__pycache__"
}

/// Compiles the C that calls PETSc and MPI.
#[cfg(feature = "petsc")]
fn petsc() {
    let sources = ["src/ranks/mpi.c", "src/linear/petsc/matrix.c"];
    sources.iter().for_each(|source| println!("cargo::rerun-if-changed={source}"));
    let mut build = cc::Build::new();
    for package in ["PETSc", "mpi"] {
        match pkg_config::probe_library(package) {
            Ok(library) => _ = build.includes(library.include_paths),
            // Elsewhere than on Debian, PETSc's own package or the linker may bring MPI.
            Err(_) if package == "mpi" => {}
            Err(_) => {
                return println!(
                    "cargo::error=pkg-config cannot find PETSc: install it (Debian: petsc-dev), or add its \
                     lib/pkgconfig to PKG_CONFIG_PATH"
                );
            }
        }
    }
    build.files(sources).compile("hugoniot_petsc");
}
