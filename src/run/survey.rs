//! Reads a body's file. Gmsh turns CAD and scripts into facets, and coarsens those of an STL file.

use super::Session;
use super::constants::{Script, literal};
use super::gmsh::GmshError;
use crate::body::{self, Body, Facets, Outline, Solid, table};
use crate::case::Case;
use crate::element::{Point, planar};
use crate::mesh::geometry::listed_patches;
use crate::output::files;
use crate::output::fingerprint::digest;
use crate::output::names::has_extension;
use crate::{Error, Result, mesh};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// The points of a sweep mostly share their body, so the last one is kept, with the digest of what it was made from.
static LAST: Mutex<Option<(String, Arc<Body>)>> = Mutex::new(None);

const FORGET: &str = "\nDelete Physicals;\nMesh.ElementOrder = 1; Mesh.SaveAll = 1; Mesh.RecombineAll = 0;\n";
const SEW: &str = "Geometry.OCCSewFaces = 1; Geometry.OCCMakeSolids = 1;\n";
const UNITE: &str = "parts[] = Volume{:};\nIf (#parts[] > 1)\n  \
                     BooleanUnion{Volume{parts[0]}; Delete;}{Volume{parts[{1 : #parts[] - 1}]}; Delete;}\nEndIf\n";
/// Gmsh may fold or never finish a cone that is one face, so it is cut in quarters. Loose sheets must stay, to be refused.
const QUARTER: &str = "loose[] = Surface{:}; loose[] -= Abs(Boundary{Volume{:};});
If (#loose[] == 0)
  BoundingBox; far = 2 * General.BoundingBoxSize;
  For turn In {1 : 2}
    knife = news; Rectangle(knife) = {General.MinX - far, -far, 0, 2 * far, 2 * far};
    Rotate {{1, 0, 0}, {0, 0, 0}, 0.4 + turn * Pi / 2} {Surface{knife};}
    BooleanFragments{Volume{:}; Delete;}{Surface{knife}; Delete;}
    Recursive Delete {Surface{:};}
  EndFor
  inner[] = Surface{:}; inner[] -= Abs(CombinedBoundary{Volume{:};});
  Delete {Volume{:};} Delete {Surface{inner[]};}
EndIf
";

pub fn read(session: Session, path: &Path, case: &Case, is_blunt: bool) -> Result<Arc<Body>> {
    let is_table = has_extension(path, &body::TABLES) || has_extension(path, &["txt"]);
    let bytes = files::read(path, if is_table { table::MAX_BYTES } else { mesh::MAX_FILE_BYTES })?;
    if is_table {
        let outline = table::read(&bytes, has_extension(path, &["csv"]), is_blunt);
        return Ok(Arc::new(Body::Drawn(outline.map_err(|error| error.in_file(path))?)));
    }
    let volumes = if has_extension(path, &["geo"]) {
        Script::read(path)?.with(case)? + "Delete Physicals;\n"
    } else if has_extension(path, &body::CAD) {
        // Older Gmsh reads IGES only in millimetres.
        let unit = match has_extension(path, &["iges", "igs"]) {
            true => format!("Geometry.OCCScaling = {:e};", 1e-3 / case.metres),
            false if has_extension(path, &["brep"]) => String::new(),
            false => {
                format!("Geometry.OCCTargetUnit = \"{}\";", case.unit().replace("in", "inch").to_uppercase())
            }
        };
        format!(
            "SetFactory(\"OpenCASCADE\"); {unit}\nshapes[] = ShapeFromFile({}); // {}\n",
            literal(path)?,
            digest(&bytes)
        )
    } else if has_extension(path, &["stl"]) {
        digest(&bytes)
    } else {
        let fix = "give a .step, .iges, .brep, .stl, .dat, .csv or .geo file, or name a mesh with `mesh`";
        return Err(Error::new("its extension is not that of a body's file", fix).in_file(path));
    };
    // Only Gmsh knows what else a script reads.
    let last = LAST.lock().unwrap_or_else(PoisonError::into_inner).clone();
    if let Some((_, body)) = last.filter(|last| last.0 == volumes && !has_extension(path, &["geo"])) {
        return Ok(body);
    }
    let surveyor = Surveyor { session, path };
    let body =
        if has_extension(path, &["stl"]) { surveyor.of_stl(&bytes) } else { surveyor.of_script(&volumes) };
    let body = body.and_then(|body| surveyor.check_sheets(&bytes).map(|()| body));
    let body = Arc::new(body.map_err(|error| error.in_file(path))?);
    *LAST.lock().unwrap_or_else(PoisonError::into_inner) = Some((volumes, body.clone()));
    Ok(body)
}

struct Surveyor<'a> {
    session: Session<'a>,
    path: &'a Path,
}

impl Surveyor<'_> {
    /// The bytes of a script's mesh, with so many cells to a full turn and to the diagonal of its box.
    fn mesh(&self, script: &str, dimension: usize, [turn, diagonal]: [usize; 2]) -> Result<Vec<u8>> {
        let script = format!(
            "{script}{FORGET}BoundingBox;\nMesh.MeshSizeFromPoints = 0; Mesh.MeshSizeFromCurvature = {turn};\n\
             Mesh.MeshSizeMax = General.BoundingBoxSize / {diagonal}; Mesh.MeshSizeMin = Mesh.MeshSizeMax / {};\nMesh 1;\n{}",
            if dimension == 1 { 100 } else { 10 },
            // A cone's curvature has no bound, so the surfaces take their sizes from their curves.
            if dimension == 1 { "" } else { "Mesh.MeshSizeFromCurvature = 0;\nMesh 2;\n" }
        );
        self.session
            .gmsh
            .survey(&script, None, self.path, self.session.monitor)
            .map_err(GmshError::into_error)
    }

    fn of_script(&self, volumes: &str) -> Result<Body> {
        let curves = self.mesh(volumes, 1, [200, 200])?;
        let lines = listed_patches(&curves, 1, 3).unwrap_or_default();
        let [low, high] = body::bounds(lines.iter().flat_map(|line| line.1.nodes.clone()));
        let extent = high - low;
        // A sphere has no curve but its seam.
        let is_flat = |&axis: &usize| extent[axis] <= 1e-6 * extent.max();
        if let Some(axis) = [2, 1].into_iter().find(is_flat).filter(|_| !mesh::has_volumes(&curves)) {
            let flat = |point: Point| planar(point.x, point[3 - axis]);
            let lines: Vec<_> =
                lines.iter().map(|(curve, own)| (*curve, [flat(own.nodes[0]), flat(own.nodes[1])])).collect();
            return Outline::of_lines(&lines).map(Body::Drawn);
        }
        let volumes = match mesh::has_volumes(&curves) {
            true => volumes.to_owned(),
            false => format!("Geometry.Tolerance = {:.1e};\n{SEW}{volumes}", 1e-4 * extent.max()),
        };
        let mut solid =
            Solid::new(facets(&self.mesh(&format!("{volumes}{UNITE}{QUARTER}"), 2, [48, 30])?)?);
        solid.source = Ok(volumes);
        Ok(Body::Solid(Box::new(solid)))
    }

    /// Reading a CAD file's solids leaves out the sheets beside them. Only `Merge` shows those, and it is safe on a copy.
    fn check_sheets(&self, bytes: &[u8]) -> Result<()> {
        let Some(extension) = body::CAD.into_iter().find(|own| has_extension(self.path, &[own])) else {
            return Ok(());
        };
        let name = format!("shape.{extension}");
        let script = format!(
            "SetFactory(\"OpenCASCADE\");\nMerge \"{name}\";\nsolids[] = Volume{{:}};\n\
             loose[] = Surface{{:}}; loose[] -= Abs(Boundary{{Volume{{:}};}});\n\
             If (#solids[] > 0 && #loose[] > 0)\n  at[] = BoundingBox Surface{{loose[0]}};\n  \
             Error(\"the body is open at (%g, %g, %g), where it has a surface without thickness\", \
             (at[0] + at[3]) / 2, (at[1] + at[4]) / 2, (at[2] + at[5]) / 2);\nEndIf\n"
        );
        let found = self.session.gmsh.survey(&script, Some((&name, bytes)), self.path, self.session.monitor);
        found.map(drop).map_err(GmshError::into_error)
    }

    fn of_stl(&self, bytes: &[u8]) -> Result<Body> {
        let fine = body::read_stl(bytes)?;
        let mut solid = Solid::new(fine.clone());
        if let Some(profile) = &solid.profile {
            fine.check_fineness(profile)?;
        } else {
            let script = format!(
                "Merge \"facets.msh\";\nClassifySurfaces{{{sharp}, 1, 1, {sharp}}};\nCreateGeometry;{FORGET}\
                 Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeMax = {:e};\nMesh 1;\nMesh 2;\n",
                solid.cell_size(),
                sharp = body::SHARP
            );
            let beside = as_msh(&fine);
            let bytes = self.session.gmsh.survey(
                &script,
                Some(("facets.msh", beside.as_bytes())),
                self.path,
                self.session.monitor,
            );
            solid.source = Err(facets(&bytes.map_err(GmshError::into_error)?)?.with_tips_of(&fine)?);
        }
        Ok(Body::Solid(Box::new(solid)))
    }
}

fn facets(bytes: &[u8]) -> Result<Facets> {
    let patches = listed_patches(bytes, 2, 3).unwrap_or_default();
    let corners = patches.iter().filter_map(|(face, own)| Some((*face, *own.nodes.first_chunk()?)));
    Facets::new(&corners.collect::<Vec<_>>())
}

fn as_msh(facets: &Facets) -> String {
    let mut listed = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", facets.points.len());
    listed.extend(
        (1..)
            .zip(&facets.points)
            .map(|(tag, at): (usize, _)| format!("{tag} {:?} {:?} {:?}\n", at.x, at.y, at.z)),
    );
    listed += &format!("$EndNodes\n$Elements\n{}\n", facets.triangles.len());
    listed.extend(
        (1..)
            .zip(&facets.triangles)
            .map(|(tag, [a, b, c]): (usize, _)| format!("{tag} 2 2 1 1 {} {} {}\n", a + 1, b + 1, c + 1)),
    );
    listed + "$EndElements\n"
}
