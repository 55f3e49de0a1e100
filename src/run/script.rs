//! The script of the next mesh: planning it, and saving it without harming the user's edits.

use super::{catch_panic, store};
use crate::adapt::{self, Aim, Found};
use crate::mesh::Mesh;
use crate::output::restart::Restart;
use crate::output::{files, geo, own, seal};
use crate::problem::Problem;
use std::path::Path;

/// The script's text, or why there can be none.
pub fn plan(
    first: &Mesh,
    parent: &Restart,
    problem: &Problem,
    found: &Found,
    aim: Aim,
) -> Result<String, String> {
    let Restart { mesh, solution, .. } = parent;
    let text = || match found {
        Found::Curves(features) => {
            adapt::plan(first, mesh, problem, solution, features, aim).map(|plan| geo::script(&plan))
        }
        Found::Sheets(shocks) => adapt::solid::plan(first, mesh, problem, solution, shocks, aim)
            .map(|plan| geo::solid::script(&plan)),
    };
    catch_panic(text).map_err(|error| error.cause)?
}

/// That of a coarse mesh of the same domain.
pub fn coarsened(mesh: &Mesh, problem: &Problem) -> Option<String> {
    let text = || match mesh.dimension() {
        2 => adapt::coarsened(mesh, problem).map(|plan| geo::script(&plan)),
        _ => adapt::solid::coarsened(mesh, problem).map(|plan| geo::solid::script(&plan)),
    };
    catch_panic(text).ok()?.ok()
}

/// Whether something other than an unchanged script of ours is at `path`.
pub fn is_edited(path: &Path) -> bool {
    files::is_taken(path) && !own::is_ours(path)
}

/// Saves a script where there is no edited one, and says whether it did.
pub fn save(results: &Path, path: &Path, text: &str) -> crate::Result<bool> {
    if is_edited(path) {
        return Ok(false);
    }
    store::place(results, path, &seal::SCRIPT.apply(text.into(), "")).map(|()| true)
}
