//! The first meshes of a sweep's points.
//!
//! Only Gmsh knows which files a script reads, so a point depends on the mesh that comes out. Each script is
//! meshed once and the mesh is kept, so that all points and all Slurm tasks solve the same one.

use crate::Result;
use crate::output::files;
use crate::output::fingerprint::digest;
use crate::run::{BOUNDARY, Opened, Session};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// In the results directory.
const FOLDER: &str = ".meshes";

pub struct Meshes<'a> {
    pub session: Session<'a>,
    folder: PathBuf,
    /// A task of a job array takes what the command that submitted it has kept.
    is_task: bool,
    /// By the digest of source and recipe: the mesh's digest, and its file if Gmsh made it.
    known: HashMap<String, Result<(String, Option<PathBuf>)>>,
}

impl<'a> Meshes<'a> {
    pub fn new(session: Session<'a>, results: &Path, is_task: bool) -> Self {
        Meshes { session, folder: results.join(FOLDER), is_task, known: HashMap::new() }
    }

    /// Gives a point its mesh, and returns the digest of that.
    pub fn supply(&mut self, point: &mut Opened) -> Result<String> {
        let source = std::path::absolute(&point.source).unwrap_or_else(|_| point.source.clone());
        let key = digest([source.as_os_str().as_encoded_bytes(), point.recipe().as_bytes()].concat());
        if !self.known.contains_key(&key) {
            self.known.insert(key.clone(), self.make(point, &key));
        }
        let (digest, made) = self.known[&key].clone()?;
        point.made = made;
        Ok(digest)
    }

    fn make(&self, point: &Opened, key: &str) -> Result<(String, Option<PathBuf>)> {
        let kept = self.folder.join(format!("{key}.msh"));
        if self.is_task && files::is_taken(&kept) {
            return Ok((digest(files::read(&kept, crate::mesh::MAX_FILE_BYTES)?), Some(kept)));
        }
        let mesh = point.first_mesh(self.session)?;
        let bytes = mesh.bytes()?;
        let boundary = (kept.with_extension(BOUNDARY), mesh.boundary.as_deref().unwrap_or_default());
        for (path, bytes) in [boundary, (kept.clone(), bytes)] {
            if mesh.is_from_gmsh && !files::holds(&path, bytes) {
                files::make_chosen_directory(files::folder_of(&self.folder))?;
                files::make_directory(&self.folder)?;
                files::write(&path, bytes)?;
            }
        }
        Ok((digest(bytes), mesh.is_from_gmsh.then_some(kept)))
    }
}
