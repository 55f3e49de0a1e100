//! The examples, Gmsh scripts and ParaView plugins that the binary carries.

use crate::case::Case;
use crate::output::files;
use crate::{Error, Result};
use include_dir::{Dir, include_dir};
use std::path::{Path, PathBuf};

static CASES: Dir = include_dir!("$CARGO_MANIFEST_DIR/cases");
pub static GMSH_SCRIPTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/gmsh_scripts");
pub static PARAVIEW_PLUGINS: Dir = include_dir!("$CARGO_MANIFEST_DIR/paraview_plugins");

/// Files by their relative paths.
pub type Bundle = Vec<(PathBuf, Vec<u8>)>;

/// Each example's name, and the comment that its geometry or its case opens with.
pub fn examples() -> Vec<(String, String)> {
    let cases =
        CASES.files().filter(|file| file.path().extension().is_some_and(|extension| extension == "yaml"));
    let described = cases.map(|file| {
        let name = file.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let comment = example(&name).unwrap_or_default().into_iter().find_map(|(_, bytes)| {
            let line = String::from_utf8_lossy(&bytes).lines().next()?.to_owned();
            line.starts_with(['#', '/']).then(|| line.trim_start_matches(['#', '/', ' ']).to_owned())
        });
        (name, comment.unwrap_or_default())
    });
    described.collect()
}

/// An example's case file, then its geometry with everything that it includes.
pub fn example(name: &str) -> Result<Bundle> {
    let unknown = || Error::new(format!("there is no example named {name:?}"), "`hugoniot init` lists them");
    let file =
        CASES.get_file(format!("{}.yaml", name.strip_suffix(".yaml").unwrap_or(name))).ok_or_else(unknown)?;
    let mut bundle = vec![(file.path().to_owned(), file.contents().to_vec())];
    if let Some(geometry) =
        Case::parse(file.contents(), file.path(), &[])?.mesh.and_then(|mesh| CASES.get_file(mesh))
    {
        let bytes =
            geometry.contents_utf8().map_or_else(|| geometry.contents().to_vec(), |text| inline(text).into());
        bundle.push((geometry.path().to_owned(), bytes));
    }
    Ok(bundle)
}

/// Replaces each line `Include "NAME.geo";` with that script from `gmsh_scripts/`.
fn inline(script: &str) -> String {
    let included = |line: &str| {
        let path = line.trim().strip_prefix("Include")?.trim_start().strip_prefix('"')?.split('"').next()?;
        GMSH_SCRIPTS.get_file(path.trim_start_matches("../gmsh_scripts/"))?.contents_utf8()
    };
    script.lines().map(|line| included(line).map_or_else(|| format!("{line}\n"), inline)).collect()
}

/// Everything in an embedded folder, but for what tools have left there.
pub fn folder(folder: &Dir) -> Bundle {
    let is_wanted = |path: &Path| {
        path.file_name().is_some_and(|name| !matches!(name.as_encoded_bytes(), [b'.', ..] | b"__pycache__"))
    };
    let own = folder
        .files()
        .filter(|file| is_wanted(file.path()))
        .map(|file| (file.path().to_owned(), file.contents().to_vec()));
    own.chain(folder.dirs().filter(|inner| is_wanted(inner.path())).flat_map(self::folder)).collect()
}

/// Writes all the files, or none if one of them would replace a different file. Gives their paths.
pub fn write(bundle: &Bundle, directory: &Path) -> Result<Vec<PathBuf>> {
    let paths: Vec<PathBuf> = bundle.iter().map(|(path, _)| directory.join(path)).collect();
    for (path, (_, bytes)) in paths.iter().zip(bundle) {
        if files::is_taken(path) && files::read(path, files::TEXT_LIMIT).as_ref() != Ok(bytes) {
            let fix = "move it away, or choose another directory";
            return Err(Error::new("it exists with other content, so nothing was written", fix).in_file(path));
        }
    }
    for (path, (_, bytes)) in paths.iter().zip(bundle).filter(|(path, _)| !files::is_taken(path)) {
        files::make_chosen_directory(files::folder_of(path))?;
        files::write(path, bytes)?;
    }
    Ok(paths)
}
