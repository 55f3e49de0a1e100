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

/// Compiles the C that calls PETSc and MPI, as PETSc's own `Makefile.user` would.
#[cfg(feature = "petsc")]
fn petsc() {
    let sources = ["src/ranks/mpi.c", "src/linear/petsc/matrix.c"];
    sources.iter().for_each(|source| println!("cargo::rerun-if-changed={source}"));
    let Ok(petsc) = pkg_config::probe_library("PETSc") else {
        return println!(
            "cargo::error=pkg-config cannot find PETSc: install it (Debian: petsc-dev), or add its \
             lib/pkgconfig to PKG_CONFIG_PATH"
        );
    };
    let variable = |name| pkg_config::get_variable("PETSc", name).unwrap_or_default();
    let compiler = variable("ccompiler");
    let mut words = compiler.split_whitespace();
    let (program, flags) = (words.next().unwrap_or("cc"), words.collect::<Vec<_>>());
    let Ok(shown) = std::process::Command::new(program).args(&flags).arg("-show").output() else {
        return println!(
            "cargo::error=PETSc was built with `{program}`, which cannot be run: load the module of its MPI, or \
             add it to PATH"
        );
    };

    // rustc links without the MPI's wrapper, so it needs what that would add. For a plain compiler PETSc lists it.
    let shown = String::from_utf8_lossy(if shown.status.success() { &shown.stdout } else { &[] });
    let given = |flag| shown.split_whitespace().filter_map(move |word| word.strip_prefix(flag));
    let mut folders = petsc.link_paths;
    folders.extend(given("-L").map(|folder| folder.trim_matches('"').into()));
    let mut libraries: Vec<String> = given("-l").map(String::from).collect();
    if libraries.is_empty()
        && let Ok(all) = pkg_config::Config::new().statik(true).cargo_metadata(false).probe("PETSc")
    {
        folders.extend(all.link_paths);
        libraries.extend(all.libs.into_iter().filter(|name| name.starts_with("mpi")));
    }
    libraries.iter().for_each(|name| println!("cargo::rustc-link-lib={name}"));
    let run_path = variable("ldflag_rpath");
    for folder in folders {
        println!("cargo::rustc-link-search=native={}", folder.display());
        if !run_path.is_empty() {
            println!("cargo::rustc-link-arg={run_path}{}", folder.display());
        }
    }
    let mut build = cc::Build::new();
    build
        .compiler(program)
        .flags(flags)
        .includes(petsc.include_paths)
        .files(sources)
        .compile("hugoniot_petsc");
}
