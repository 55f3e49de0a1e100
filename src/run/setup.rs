//! A case and a mesh as they were read, and the problem that they make together.

use super::drawing::Drawing;
use super::gmsh::GmshError;
use super::{Overrides, Session, fine, script};
use crate::body::Domain;
use crate::case::{self, Bound, Case};
use crate::mesh::{self, Mesh, Source};
use crate::output::fingerprint::{Fingerprint, digest};
use crate::output::names::{DOMAIN, RoundName};
use crate::output::{files, seal};
use crate::physics::Geometry;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

/// A case, or what is wrong with it: a watched mesh gets a summary either way.
#[derive(Clone)]
pub struct Setup {
    case: Result<Case>,
    /// What the first mesh is made of, unless it is given.
    pub drawing: Option<Drawing>,
    /// That around a body.
    pub domain: Option<Arc<Domain>>,
    pub case_digest: String,
    overrides_digest: String,
}

impl Setup {
    /// With no file, the overrides are the whole case.
    pub fn read(file: Option<&Path>, overrides: &Overrides) -> Setup {
        let (case, case_digest) = match file {
            Some(path) => {
                let bytes = files::read(path, case::MAX_FILE_BYTES);
                let case_digest = digest_of(&bytes);
                (bytes.and_then(|bytes| Case::parse(&bytes, path, overrides)), case_digest)
            }
            None => (Case::from_overrides(overrides), String::new()),
        };
        let mechanism = case.as_ref().ok().and_then(Case::mechanism);
        let case_digest = mechanism.map_or(case_digest.clone(), |text| digest(case_digest + text));
        // The mesh has a digest of its own, and no round depends on how many follow it.
        let relevant = overrides.iter().filter(|(key, _)| key != "mesh" && key != "align.rounds");
        let listed: String = relevant.map(|(key, value)| format!("{key}\0{value}\0")).collect();
        Setup { case, drawing: None, domain: None, case_digest, overrides_digest: digest(listed) }
    }

    /// The same for a case in a watched directory. Its mechanism must be beside it, so that it has no other file read.
    pub fn read_dropped(file: Option<&Path>, overrides: &Overrides) -> Setup {
        let distant = file.and_then(|path| {
            let name = Case::mechanism_file(&files::read(path, case::MAX_FILE_BYTES).ok()?, path)?;
            name.parent()
                .is_none_or(|folder| !["", "."].map(Path::new).contains(&folder))
                .then_some((path, name))
        });
        let Some((path, name)) = distant else { return Setup::read(file, overrides) };
        let error = Error::new(
            "`gas.mechanism` of a watched case must be beside it",
            "copy it there, and give only its name",
        );
        let case_digest = digest(name.as_os_str().as_encoded_bytes());
        Setup { case: Err(error.in_file(path)), case_digest, ..Setup::read(None, overrides) }
    }

    /// Around a body, the case takes the domain's defaults. A probe in space gets its place in a meridian plane.
    pub fn drawn(self, session: Session, drawing: Drawing) -> Result<Setup> {
        let (case, mut settings) = (self.case()?, Vec::new());
        let domain = drawing.domain(session, case)?;
        for (key, value) in domain.iter().flat_map(|domain| &domain.defaults).filter(|own| !case.gives(own.0))
        {
            settings.push((key.to_string(), value.clone()));
            for (name, at) in case.probes.iter().filter(|(_, at)| *key == "geometry" && at.len() == 3) {
                settings.push((format!("probes.{name}"), format!("{:?}", [at[0], at[1].hypot(at[2])])));
            }
        }
        Ok(Setup {
            case: Ok(case.with(&settings)?),
            drawing: Some(drawing),
            domain: domain.map(Arc::new),
            ..self
        })
    }

    /// The same, or else one that holds the error.
    pub fn drawn_or_failed(self, session: Session, drawing: Drawing) -> Setup {
        self.clone().drawn(session, drawing).unwrap_or_else(|error| Setup { case: Err(error), ..self })
    }

    /// The first mesh that Gmsh makes of the drawing.
    pub fn mesh(&self, session: Session, drawing: &Drawing, name: RoundName) -> Result<MeshFile> {
        let (started, Session { gmsh, monitor }) = (Instant::now(), session);
        let made = match &self.domain {
            Some(domain) if domain.is_faceted => {
                gmsh.mesh_text(&domain.script, &drawing.path, monitor).map(|own| (own, None))
            }
            Some(domain) => gmsh.mesh_with_boundary(&drawing.path, Some(&domain.script), monitor),
            None => gmsh.mesh_with_boundary(
                &drawing.path,
                drawing.text(session, self.case()?)?.as_deref(),
                monitor,
            ),
        };
        let (bytes, boundary) = made.map_err(GmshError::into_error)?;
        Ok(MeshFile::from_gmsh(name, &drawing.path, seal::MESH.apply(bytes, "first"), started)
            .with_boundary(boundary))
    }

    /// Saves a body's domain for the user to see, unless they have edited that file.
    pub fn save_domain(&self, results: &Path, name: &RoundName) -> Result<()> {
        self.domain.iter().try_for_each(|domain| {
            script::save(results, &name.file(results, DOMAIN), &domain.script).map(drop)
        })
    }

    pub fn case(&self) -> Result<&Case> {
        self.case.as_ref().map_err(Error::clone)
    }

    /// That of the steady flow which an unsteady case starts from, if it does.
    pub fn steady(&self) -> Option<Setup> {
        let case = self.case.as_ref().ok()?.steady()?;
        Some(Setup {
            case_digest: digest(case.without_end()),
            overrides_digest: String::new(),
            case: Ok(case),
            ..self.clone()
        })
    }

    /// The most aligned rounds that the case allows.
    pub fn rounds(&self) -> usize {
        self.case.as_ref().map_or(0, |case| case.align.rounds)
    }

    pub fn fingerprint(&self, mesh: &MeshFile) -> Fingerprint {
        let (case, overrides) = (self.case_digest.clone(), self.overrides_digest.clone());
        Fingerprint::new(digest_of(&mesh.content), case, overrides)
    }
}

/// A file that cannot be read counts as changed once it can.
fn digest_of(content: &Result<Vec<u8>>) -> String {
    content.as_ref().map_or_else(|error| digest(&error.cause), digest)
}

/// A valid mesh with the case bound to it.
pub struct Model {
    pub mesh: Arc<Mesh>,
    pub bound: Bound,
    /// What the reader did to the mesh.
    pub notes: Vec<String>,
    pub reading_seconds: f64,
}

/// The bytes of a mesh, held so that the file may change or vanish during the solve.
pub struct MeshFile {
    pub name: RoundName,
    pub path: PathBuf,
    pub gmsh_seconds: f64,
    /// Whether Gmsh has just made the bytes, from the script or the other format at `path`.
    pub is_from_gmsh: bool,
    /// A finer mesh of the boundary, if a script has made this one.
    pub boundary: Option<Vec<u8>>,
    content: Result<Vec<u8>>,
    /// What is read in its place, once its fill has been adapted.
    adapted: Option<Vec<u8>>,
    model: Option<Model>,
}

impl MeshFile {
    pub fn read(name: RoundName, path: &Path) -> Self {
        MeshFile::holding(name, path, files::read(path, mesh::MAX_FILE_BYTES))
    }

    /// One that could not be made.
    pub fn failed(name: RoundName, path: &Path, error: Error) -> Self {
        MeshFile::holding(name, path, Err(error))
    }

    fn holding(name: RoundName, path: &Path, content: Result<Vec<u8>>) -> Self {
        MeshFile {
            name,
            path: path.to_owned(),
            gmsh_seconds: 0.0,
            is_from_gmsh: false,
            boundary: None,
            content,
            adapted: None,
            model: None,
        }
    }

    /// A mesh from a run of Gmsh that began at `started`.
    pub fn from_gmsh(name: RoundName, path: &Path, bytes: Vec<u8>, started: Instant) -> Self {
        let gmsh_seconds = started.elapsed().as_secs_f64();
        MeshFile { gmsh_seconds, is_from_gmsh: true, ..MeshFile::holding(name, path, Ok(bytes)) }
    }

    pub fn with_boundary(self, boundary: Option<Vec<u8>>) -> Self {
        MeshFile { boundary, ..self }
    }

    /// The same mesh, as a round of another lineage.
    pub fn renamed(&self, name: RoundName) -> Self {
        MeshFile {
            name,
            path: self.path.clone(),
            content: self.content.clone(),
            boundary: self.boundary.clone(),
            adapted: None,
            model: None,
            ..*self
        }
    }

    pub fn bytes(&self) -> Result<&[u8]> {
        self.content.as_deref().map_err(Error::clone)
    }

    /// The label of a mesh that hugoniot made and nobody has changed.
    pub fn label(&self) -> Option<&str> {
        seal::MESH.label(self.content.as_ref().ok()?)
    }

    pub fn is_generated(&self) -> bool {
        self.label().is_some()
    }

    /// Adapts its fill, if it asks for that.
    pub fn adapt(&mut self, setup: &Setup, ancestry: &script::Ancestry) -> Result<()> {
        if self.model.is_none() {
            self.adapted = ancestry
                .adapted(self.bytes()?, setup.case()?, &|| false)
                .map_err(|cause| Error::new(cause, script::LARGER).in_file(&self.path))?;
        }
        Ok(())
    }

    /// Finds what would keep the mesh from being solved, and saves the solve from reading it again.
    pub fn validate(&mut self, setup: &Setup, first: Option<&Mesh>) -> Result<()> {
        self.model = Some(self.take_model(setup, first)?);
        Ok(())
    }

    /// `first` is the first mesh of the lineage, whose boundary groups and domain an aligned mesh must have.
    pub fn take_model(&mut self, setup: &Setup, first: Option<&Mesh>) -> Result<Model> {
        if let Some(model) = self.model.take() {
            return Ok(model);
        }
        let (case, started) = (setup.case()?, Instant::now());
        let bytes = self.adapted.as_deref().map_or_else(|| self.bytes(), Ok)?;
        let source = first.map(Source::First).or(self.boundary.as_deref().map(Source::Script));
        let mut loaded =
            mesh::from_bytes_like(bytes, &self.path, case.read_options(), source.unwrap_or(Source::File))?;
        if mesh::Fill::is_announced(bytes) {
            loaded.notes.push(
                "left the fill as Gmsh made it; adapting it takes the results of the round before, and in 3D tetrahedra".into(),
            );
        }
        if loaded.is_wedge && case.geometry != Geometry::Axisymmetric {
            let cause = "the mesh is a wedge, which stands for a body of revolution, but the case is planar";
            return Err(Error::new(cause, "set `geometry: axisymmetric`, or extrude a slab for planar flow")
                .in_file(&self.path));
        }
        loaded.notes.extend(case.put_on_axis(&mut loaded.mesh));
        if let Some(first) = first {
            check_groups(&loaded.mesh, first)
                .and_then(|()| check_domain(&loaded.mesh, first))
                .map_err(|error| error.in_file(&self.path))?;
        }
        if self.name.round > 0 && self.is_generated() {
            // The user has no say in such things as the orientation of our cells.
            loaded.notes.clear();
        }
        let bind = |mesh: &Mesh| case.bind(mesh).map_err(|error| error.in_file(&self.path));
        let mut bound = bind(&loaded.mesh)?;
        let (lengths, cells) = (bound.problem.viscous_lengths(&loaded.mesh), loaded.mesh.cells.len());
        if lengths.iter().any(Option::is_some) {
            let cause = "no layers of prisms fit on the no-slip walls, as at a point where sharp edges meet";
            let unfit = || {
                Error::new(cause, "round such points off, or mesh the boundary layers yourself")
                    .in_file(&self.path)
            };
            loaded.mesh = loaded.mesh.with_wall_layers(&lengths, &bound.problem.links).ok_or_else(unfit)?;
            bound = bind(&loaded.mesh)?;
        }
        if let added @ 1.. = loaded.mesh.cells.len() - cells {
            loaded.notes.push(format!(
                "split the cells along the no-slip walls into layers, which adds {added} cells"
            ));
        }
        loaded.notes.extend(
            fine::lower_degree(&loaded.mesh, case).filter(|_| self.name.round == 0).map(fine::advice),
        );
        loaded.notes.extend(
            setup.domain.iter().filter(|_| self.name.round == 0).flat_map(|domain| domain.notes.clone()),
        );
        let reading_seconds = started.elapsed().as_secs_f64();
        Ok(Model { mesh: Arc::new(loaded.mesh), bound, notes: loaded.notes, reading_seconds })
    }
}

fn check_groups(mesh: &Mesh, first: &Mesh) -> Result<()> {
    let names = |mesh: &Mesh| mesh.groups.iter().map(|group| group.name.clone()).collect::<BTreeSet<_>>();
    let (found, expected) = (names(mesh), names(first));
    if found == expected {
        return Ok(());
    }
    Err(Error::new(
        format!("its boundary groups are {found:?}, but the mesh that it is aligned from has {expected:?}"),
        "use the same group names, or give the mesh a name without `.aligned-N` to solve it on its own",
    ))
}

fn check_domain(mesh: &Mesh, first: &Mesh) -> Result<()> {
    let Some(departure) = mesh.departure_from(first) else { return Ok(()) };
    Err(Error::new(
        format!("it does not cover the domain of the mesh that it is aligned from: {departure}"),
        "mesh the same geometry, without Gmsh's Mesh.ScalingFactor and Mesh.SecondOrderLinear, or give the mesh a \
         name without `.aligned-N` to solve it on its own",
    ))
}
