//! The examples, Gmsh scripts and ParaView plugins that the binary carries.

use crate::case::Case;
use crate::case::design::Shape;
use crate::output::{files, names};
use crate::{Error, Result};
use std::path::{Path, PathBuf};

/// Each file by its path in the checkout.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

const CASES: &str = "cases";
pub const GMSH_SCRIPTS: &str = "gmsh_scripts";
pub const PARAVIEW_PLUGINS: &str = "paraview_plugins";

/// Files by their relative paths.
pub type Bundle = Vec<(PathBuf, Vec<u8>)>;

pub fn folder(name: &str) -> Bundle {
    let inside = |(path, bytes): &(&str, &[u8])| {
        Some((Path::new(path).strip_prefix(name).ok()?.to_owned(), bytes.to_vec()))
    };
    FILES.iter().filter_map(inside).collect()
}

fn text(folder: &str, name: impl AsRef<Path>) -> Option<&'static str> {
    let path = Path::new(folder).join(name);
    FILES.iter().find(|(known, _)| path == Path::new(known)).and_then(|(_, bytes)| str::from_utf8(bytes).ok())
}

/// Each example's name, and the comment that its case opens with.
pub fn examples() -> Vec<(String, String)> {
    let cases = folder(CASES).into_iter().filter(|(path, _)| names::has_extension(path, &["yaml"]));
    let described = cases.map(|(path, _)| {
        let comment = text(CASES, &path).and_then(|case| case.lines().next()?.strip_prefix("# "));
        (path.with_extension("").to_string_lossy().into_owned(), comment.unwrap_or_default().to_owned())
    });
    described.collect()
}

/// An example's case file, then its body's file or its geometry with everything that this includes, and its mechanism.
pub fn example(name: &str) -> Result<Bundle> {
    let unknown = || Error::new(format!("there is no example named {name:?}"), "`hugoniot init` lists them");
    let path = PathBuf::from(format!("{}.yaml", name.strip_suffix(".yaml").unwrap_or(name)));
    let case = text(CASES, &path).ok_or_else(unknown)?;
    // Its mechanism is not on the disk yet.
    let mechanism = Case::mechanism_file(case.as_bytes(), &path);
    let parsed = Case::parse(
        case.as_bytes(),
        &path,
        &Vec::from_iter(mechanism.iter().map(|_| ("gas".into(), "perfect".into()))),
    )?;
    let mechanism = mechanism.and_then(|file| Some((text(CASES, &file)?.to_owned(), file)));
    let body = parsed.body.and_then(|body| if let Shape::File(file) = body { Some(file) } else { None });
    let geometry = parsed.mesh.or(body).and_then(|file| Some((inline(text(CASES, &file)?), file)));
    Ok(std::iter::once((path, case.into()))
        .chain(geometry.into_iter().chain(mechanism).map(|(text, file)| (file, text.into())))
        .collect())
}

/// Replaces each line `Include "NAME.geo";` with that script from `gmsh_scripts/`.
fn inline(script: &str) -> String {
    let included = |line: &str| {
        let path = line.trim().strip_prefix("Include")?.trim_start().strip_prefix('"')?.split('"').next()?;
        text(GMSH_SCRIPTS, path.trim_start_matches("../gmsh_scripts/"))
    };
    script.lines().map(|line| included(line).map_or_else(|| format!("{line}\n"), inline)).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_example_has_a_description_of_its_own() {
        let descriptions: std::collections::HashSet<String> =
            examples().into_iter().map(|entry| entry.1).collect();
        assert!(descriptions.len() == examples().len() && !descriptions.contains(""));
    }

    #[test]
    fn an_included_script_takes_the_place_of_its_line() {
        let is_plain = |bytes: &[u8]| !String::from_utf8_lossy(bytes).contains("Include");
        let (path, bytes) = folder(GMSH_SCRIPTS).into_iter().find(|(_, bytes)| is_plain(bytes)).unwrap();
        let script = format!(
            "a = 1;\nInclude \"../gmsh_scripts/{}\"; // note\nInclude \"mine.geo\";\n",
            path.display()
        );
        assert_eq!(
            inline(&script).into_bytes(),
            [b"a = 1;\n", &bytes[..], b"Include \"mine.geo\";\n"].concat()
        );
    }
}
