//! From a file to a valid mesh.

use super::build::{self, Built, METRIC_LABEL, Plan};
use super::{Mesh, curving, formats, text};
use crate::element::Shape;
use crate::{Error, Result};
use std::io::Read;
use std::path::Path;

pub const MAX_FILE_BYTES: u64 = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    /// Whether to curve the boundaries of a straight-sided mesh through their nodes.
    pub curve_walls: bool,
}

#[derive(Clone, Debug)]
pub struct Loaded {
    pub mesh: Mesh,
    /// What was repaired, ignored or curved.
    pub notes: Vec<String>,
    /// Whether this is the section of a wedge, which stands for a body of revolution.
    pub is_wedge: bool,
}

/// A mesh from one of our scripts, whose simplices are still to be adapted to a metric.
pub struct Fill {
    pub mesh: Mesh,
    pub plan: Option<Plan>,
    /// A factor on the metric's sizes.
    pub scale: f64,
}

impl Fill {
    pub fn is_announced(bytes: &[u8]) -> bool {
        bytes.windows(METRIC_LABEL.len()).any(|text| text == METRIC_LABEL.as_bytes())
    }

    /// `None` for any other mesh, and for one that is not of the `first` mesh's domain. The usual reading names its fault.
    pub fn read(bytes: &[u8], first: &Mesh) -> Option<Fill> {
        Fill::is_announced(bytes).then_some(())?;
        let Built { mut mesh, plan, scale, .. } = formats::parse(bytes).and_then(build::mesh).ok()?;
        mesh.adopt_names(first);
        // Only in the plane can other cells stay beside the simplices.
        (mesh.dimension() == 2 || mesh.cells.iter().all(|cell| cell.shape == Shape::Tetrahedron))
            .then_some(())?;
        let is_known = |group: &_| first.groups.contains(group);
        (mesh.groups.len() == first.groups.len() && mesh.groups.iter().all(is_known)).then_some(())?;
        mesh.departure_from(first).is_none().then_some(Fill {
            mesh,
            plan,
            scale: scale.filter(|&own| own > 0.0)?,
        })
    }
}

pub fn read(path: &Path, options: ReadOptions) -> Result<Loaded> {
    from_bytes(&read_bytes(path, MAX_FILE_BYTES)?, path, options)
}

/// A file's content. One of more than `limit` bytes is refused unread, and a pipe is read no further.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |error| Error::io("read", path, &error);
    let file = std::fs::File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    check_size(size, limit, path)?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len() as u64, limit, path)?;
    Ok(bytes)
}

/// The format is told from the content; `path` names the file in errors.
pub fn from_bytes(bytes: &[u8], path: &Path, options: ReadOptions) -> Result<Loaded> {
    from_bytes_like(bytes, path, options, Source::File)
}

/// What is known of a mesh's true boundary.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    File,
    /// These are the bytes of a finer mesh of its script's boundary.
    Script(&'a [u8]),
    /// It descends from this first mesh, whose names, angles and boundary it takes.
    First(&'a Mesh),
}

pub fn from_bytes_like(bytes: &[u8], path: &Path, options: ReadOptions, source: Source) -> Result<Loaded> {
    check_size(bytes.len() as u64, MAX_FILE_BYTES, path)?;
    let Built { mut mesh, mut notes, is_wedge, surfaces, plan, .. } =
        formats::parse(&text::narrow(bytes)).and_then(build::mesh).map_err(|error| error.in_file(path))?;
    let is_straight = mesh.cells.iter().all(|cell| cell.order == 1);
    match source {
        Source::First(first) => {
            mesh.adopt_names(first);
            mesh.angle_offsets = first.angle_offsets;
        }
        Source::Script(boundary)
            if (options.curve_walls || !is_straight) && !curving::has_sampled_curve(&mesh, &surfaces) =>
        {
            mesh.take_geometry(boundary, &surfaces);
        }
        _ => {}
    }
    match (source, &plan, mesh.dimension()) {
        _ if !is_straight => {}
        (Source::First(first), Some(plan), 3) if first.dimension() == 3 => {
            notes.extend(curving::solid::onto(&mut mesh, first, &plan.creases))
        }
        _ if !options.curve_walls => {}
        (.., 2) if mesh.is_drawn() => notes.extend(curving::onto_loops(&mut mesh)),
        (.., 2) => notes.extend(curving::curve_loops(&mut mesh, &surfaces)),
        _ if mesh.is_drawn() => {
            let straight = mesh.clone();
            notes.extend(curving::solid::onto(
                &mut mesh,
                &straight,
                &straight.edges_on_ridges().into_iter().collect(),
            ))
        }
        _ => notes.extend(curving::solid::through_vertices(&mut mesh, &surfaces)),
    }
    if let Source::First(first) = source {
        (mesh.rival, mesh.drawn) = (first.rival_of_copy(), first.drawn.clone());
    }
    // Most solids of a curved mesh are straight, and are quicker to work with as such.
    for cell in mesh
        .cells
        .iter_mut()
        .filter(|cell| cell.shape.dimension() == 3 && cell.order > 1 && cell.is_straight())
    {
        *cell = cell.straight(1);
    }
    if let Some((faces, aspect)) = plan.and_then(|plan| plan.shock) {
        let cause = "there is no room for layers along its shock surface, or that does not divide the domain";
        let fix = "make the cells there smaller, or remove the surface's physical group";
        mesh = mesh.with_shock_layers(&faces, aspect).ok_or_else(|| Error::new(cause, fix).in_file(path))?;
    }
    Ok(Loaded { mesh, notes, is_wedge })
}

/// Whether a run of short lines stands for a curve. `None` unless the mesh is valid.
pub fn has_sampled_curve(bytes: &[u8]) -> Option<bool> {
    let built = formats::parse(bytes).and_then(build::mesh).ok()?;
    Some(curving::has_sampled_curve(&built.mesh, &built.surfaces))
}

/// False for a file that is empty or cut short, which more bytes could turn into a mesh.
pub fn is_complete(bytes: &[u8]) -> bool {
    bytes.len() as u64 > MAX_FILE_BYTES || formats::is_complete(&text::narrow(bytes))
}

/// Whether the bytes announce a format that [`from_bytes`] reads.
pub fn is_native(bytes: &[u8]) -> bool {
    formats::is_native(&text::narrow(bytes))
}

/// Whether this is only the skin of a geometry with volumes, as `gmsh -2` makes it of one.
pub fn lacks_solids(bytes: &[u8]) -> bool {
    formats::parse(bytes).is_ok_and(|listing| {
        listing.has_volumes && listing.solids.is_empty() && build::mesh(listing).is_err()
    })
}

pub fn has_volumes(bytes: &[u8]) -> bool {
    formats::parse(bytes).is_ok_and(|listing| listing.has_volumes)
}

fn check_size(size: u64, limit: u64, path: &Path) -> Result<()> {
    if size <= limit {
        return Ok(());
    }
    let cause = format!("the file is larger than the limit of {} MiB", limit >> 20);
    Err(Error::new(cause, "check that it is the right file; a mesh this large needs fewer cells")
        .in_file(path))
}
