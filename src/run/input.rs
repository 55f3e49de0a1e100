//! The INPUT of a command: a case file, or a mesh or script with overrides.

use super::drawing::Drawing;
use super::gmsh::GmshError;
use super::{MeshFile, Session, Setup, foreign, script, store};
use crate::body;
use crate::case::design::Shape;
use crate::output::names::{self, RoundName};
use crate::output::{files, seal};
use crate::{Error, Result, mesh};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The extension of the mesh of a script's boundary, beside the mesh that was `made` of it.
pub const BOUNDARY: &str = "boundary.msh";

/// The factor by which a domain that is too small grows, up to twice.
const ROOMIER: f64 = 3.0;

/// Dotted case keys with their values in YAML. A later one wins.
pub type Overrides = Vec<(String, String)>;

#[derive(Clone, Debug)]
pub struct Input {
    pub path: PathBuf,
    pub overrides: Overrides,
}

/// An input whose case is valid.
#[derive(Clone)]
pub struct Opened {
    pub setup: Setup,
    /// The mesh, or the script that makes it.
    pub source: PathBuf,
    pub name: RoundName,
    /// Where the mesh is that Gmsh has made of the source already, if it has.
    pub made: Option<PathBuf>,
    /// A round of a similar design, whose mesh and flow the first round takes.
    pub seed: Option<PathBuf>,
    /// Whether rounds that are far from the tolerance need no gradients.
    pub is_trial: bool,
}

impl Input {
    pub fn default_results(&self) -> PathBuf {
        files::folder_of(&self.path).join(names::RESULTS)
    }

    /// The results take the name of the case file, so that cases can share a mesh. They take the mesh's
    /// where the case is just `case.yaml` or the command line names the mesh.
    pub fn open(&self, session: Session) -> Result<Opened> {
        let is_body = names::has_extension(&self.path, &[&body::CAD[..], &body::TABLES, &["stl"]].concat());
        let is_case = !is_body
            && !names::has_extension(&self.path, &["msh", "su2", "cgns", "geo"])
            && foreign::format_of(&self.path)?.is_none();
        let given = |key: &str| {
            self.overrides.iter().any(|own| own.0 == key || own.0.starts_with(&format!("{key}.")))
        };
        // A mesh or a body on the command line takes the place of both.
        let dropped =
            [("mesh", "body"), ("body", "mesh")].into_iter().filter(|(key, _)| is_case && given(key));
        let named = is_body
            .then(|| ("body".to_owned(), serde_json::Value::from(self.path.to_string_lossy()).to_string()));
        let overrides = dropped
            .map(|(_, other)| (other.to_owned(), "null".to_owned()))
            .chain(named)
            .chain(self.overrides.clone());
        let setup = Setup::read(is_case.then_some(&self.path), &overrides.collect());
        let case = setup
            .case()
            .map_err(|error| foreign::mistaken_for_case(&self.path).unwrap_or(error).in_file(&self.path))?;
        let is_overridden = given("mesh") || given("body") && matches!(case.body, Some(Shape::File(_)));
        let file = if let Some(Shape::File(path)) = &case.body { Some(path) } else { case.mesh.as_ref() };
        let source = match file {
            // On the command line a path means what the shell's completion makes of it.
            Some(file) if !is_case || is_overridden && file.exists() => file.clone(),
            Some(file) => self.path.parent().unwrap_or(Path::new("")).join(file),
            None if is_case && case.body.is_none() => {
                let fix = "add a line such as `mesh: nose.msh` or `body: wing.step`, or give --mesh";
                return Err(Error::new("it names no mesh", fix).in_file(&self.path));
            }
            None => self.path.clone(),
        };
        let named_by_case =
            is_case && !is_overridden && self.path.file_stem().is_some_and(|stem| stem != "case");
        let namesake = if named_by_case { &self.path } else { &source };
        let name = RoundName::of_file(namesake);
        store::check_name(&name.lineage).map_err(|error| error.in_file(namesake))?;
        let setup = match case.body.clone() {
            Some(shape) => setup.drawn(session, Drawing::of_body(&source, shape))?,
            None if names::has_extension(&source, &["geo"]) => {
                setup.drawn(session, Drawing::of_script(&source))?
            }
            None if case.parameters.is_empty() => setup,
            None => {
                let cause = "the case has `parameters`, but this is a mesh and no script";
                return Err(
                    Error::new(cause, "name the .geo script as `mesh`, or remove them").in_file(&source)
                );
            }
        };
        Ok(Opened { setup, source, name, made: None, seed: None, is_trial: false })
    }
}

impl Opened {
    /// Reads the mesh, or has Gmsh make or convert it. Nothing is written beside the input.
    pub fn first_mesh(&self, session: Session) -> Result<MeshFile> {
        if let Some(made) = &self.made {
            let bytes = files::read(made, mesh::MAX_FILE_BYTES)?;
            let file = MeshFile::from_gmsh(self.name.clone(), &self.source, bytes, Instant::now());
            return Ok(
                file.with_boundary(files::read(&made.with_extension(BOUNDARY), mesh::MAX_FILE_BYTES).ok())
            );
        }
        if let Some(drawing) = self.setup.drawing.as_ref().filter(|_| self.setup.domain.is_some()) {
            return self.setup.mesh(session, drawing, self.name.clone());
        }
        let file = MeshFile::read(self.name.clone(), &self.source);
        // A body's file may well be larger than a mesh's limit.
        let content = file.bytes().map_err(|error| {
            mesh::other::by_extension(&self.source).filter(|_| self.source.is_file()).unwrap_or(error)
        })?;
        if let Some(drawing) = &self.setup.drawing {
            return self.setup.mesh(session, drawing, file.name);
        }
        let format = if mesh::is_native(content) { None } else { foreign::format_of(&self.source)? };
        let (Some(format), started) = (format, Instant::now()) else { return Ok(file) };
        let bytes = session
            .gmsh
            .convert(content, format, &self.source, session.monitor)
            .map_err(GmshError::into_error)?;
        Ok(MeshFile::from_gmsh(file.name, &self.source, seal::MESH.apply(bytes, "first"), started))
    }

    /// What tells its first mesh from others of the same source.
    pub fn recipe(&self) -> String {
        match (&self.setup.domain, self.setup.case()) {
            (Some(domain), _) => domain.script.clone(),
            (None, Ok(case)) if !case.parameters.is_empty() => format!("{:?}", case.parameters),
            _ => String::new(),
        }
    }

    /// With the user's own version of a body's domain, if the results have one.
    pub(super) fn edited(&self, results: &Path) -> Option<Opened> {
        let source = Some(self.name.file(results, names::DOMAIN))
            .filter(|path| self.setup.domain.is_some() && script::is_edited(path))?;
        let mut opened = Opened { source, ..self.clone() };
        (opened.setup.domain, opened.setup.drawing) = (None, Some(Drawing::of_script(&opened.source)));
        Some(opened)
    }

    /// With the open boundaries of a body's domain further out, unless they are far already.
    pub(super) fn roomier(&self, session: Session) -> Option<Opened> {
        let mut drawing = self
            .setup
            .drawing
            .clone()
            .filter(|own| self.setup.domain.is_some() && own.room < ROOMIER * ROOMIER)?;
        drawing.room *= ROOMIER;
        Some(Opened {
            setup: self.setup.clone().drawn(session, drawing).ok()?,
            made: None,
            seed: None,
            ..self.clone()
        })
    }
}
