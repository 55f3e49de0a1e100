//! The same in three dimensions: a fitted surface for a detached shock, and sizes for all the rest.

mod bow;
mod profile;
mod remesh;
mod requests;
mod sheets;
pub mod shell;
#[cfg(test)]
mod tests;

pub use sheets::Sheet;

use super::Aim;
use super::sizes::Sizes;
use crate::element::Point;
use crate::mesh::skin::Skin;
use crate::mesh::stacks::ASPECTS;
use crate::mesh::wall_layers::FINENESS;
use crate::mesh::{Group, Mesh};
use crate::problem::Problem;
use crate::solver::Solution;
use bow::{Bow, Surface};
use requests::Evidence;
use shell::Shell;

/// A curved surface turns by at most this angle, in radians, along one face.
const TURN: f64 = 0.4;
/// About as many cells as a first mesh needs.
const COARSE: f64 = 3000.0;

/// The shocks of a solution.
#[derive(Debug)]
pub struct Shocks {
    bow: Option<Bow>,
    /// The bow shock comes first.
    pub sheets: Vec<Sheet>,
}

/// The next mesh.
pub struct Layout {
    pub round: usize,
    pub groups: Vec<Group>,
    /// The point that the script measures from.
    pub origin: Point,
    pub shell: Shell,
    pub sizes: Sizes,
    /// That of the layers along the bow shock, if there is one.
    pub aspect: Option<f64>,
    pub fineness: f64,
}

impl Shocks {
    pub fn find(mesh: &Mesh, problem: &Problem, solution: &Solution) -> Self {
        let bow = Bow::find(mesh, problem, solution);
        let is_apart = |cell: usize| {
            bow.as_ref()
                .is_none_or(|bow| bow.surface.level(mesh.centre(cell)).0 > 2.0 * mesh.longest_edge(cell))
        };
        let sheets = bow
            .iter()
            .map(|bow| Sheet::of_bow(mesh, bow))
            .chain(Sheet::all(mesh, solution, is_apart))
            .collect();
        Shocks { bow, sheets }
    }
}

/// Lays out the next mesh inside the boundary of `first`. The last of the cautious attempts has no layers along a shock.
pub fn plan(
    first: &Mesh,
    mesh: &Mesh,
    problem: &Problem,
    solution: &Solution,
    shocks: &Shocks,
    aim: Aim,
) -> Result<Layout, String> {
    let parts = solution.errors.as_ref().ok_or("the solution has no shares of its error")?;
    let bow = shocks.bow.as_ref().filter(|_| aim.caution < super::MAX_CAUTION);
    let wanted = Evidence { first, mesh, aim, solution, parts, bow }.wanted(aim.share(), aim.reach());
    let surface = bow.and_then(|bow| bow.settled(1.0 - wanted.thinning.max(1.0).recip()));
    // The errors of a lower degree would ask for far too many cells.
    let coarsening = if solution.field().degree < aim.degree { excess(mesh) } else { 1.0 };
    let asked = wanted.sizes.iter().map(|&(position, size)| (position, coarsening * size));
    let layout = within(first, &periodic_groups(first, mesh, problem), surface.as_ref(), asked)?;
    Ok(Layout {
        round: aim.round,
        aspect: surface
            .as_ref()
            .map(|_| wanted.aspect(&layout.sizes).clamp(*ASPECTS.start(), *ASPECTS.end())),
        fineness: wanted.fineness.clamp(*FINENESS.start(), *FINENESS.end()),
        ..layout
    })
}

/// Lays out a coarse mesh of the same domain, graded as this one is.
pub fn coarsened(mesh: &Mesh, problem: &Problem) -> Result<Layout, String> {
    let asked = (0..mesh.cells.len()).map(|cell| (mesh.centre(cell), excess(mesh) * mesh.span(cell)));
    within(mesh, &periodic_groups(mesh, mesh, problem), None, asked)
}

/// How many times smaller a mesh's cells are than those of a coarse one; at least 1.
fn excess(mesh: &Mesh) -> f64 {
    (mesh.cells.len() as f64 / COARSE).cbrt().max(1.0)
}

/// Those of the `first` mesh. Their faces stay as they are, so that they still match.
fn periodic_groups(first: &Mesh, mesh: &Mesh, problem: &Problem) -> Vec<usize> {
    let periodic =
        mesh.groups.iter().zip(&problem.conditions).filter(|(_, condition)| condition.is_periodic());
    periodic.filter_map(|(own, _)| first.groups.iter().position(|group| group.name == own.name)).collect()
}

fn within(
    first: &Mesh,
    kept: &[usize],
    shock: Option<&Surface>,
    asked: impl Iterator<Item = (Point, f64)>,
) -> Result<Layout, String> {
    if first.pieces(|_| false).1 > 1 {
        return Err("the domain is in several pieces".into());
    }
    let shell = Shell::new(first, shock, kept.to_vec());
    let edges = (0..first.cells.len()).map(|cell| first.longest_edge(cell));
    let mut sizes = Sizes::new(edges.fold(0.15 * first.extent(), f64::max));
    let of_shock = shock.into_iter().flat_map(|shock| {
        let corners = shell
            .triangles
            .iter()
            .filter(|triangle| triangle.group.is_none())
            .map(|triangle| shell.points[triangle.corners[0]]);
        corners.map(|point| (point, 0.5 * TURN / shock.curvature(point, 1e-3 * first.extent())))
    });
    sizes.require(asked.chain(of_boundary(first, kept)).chain(of_shock).collect());
    let shell = remesh::remesh(shell, &Skin::new(first), shock, &sizes);
    Ok(Layout {
        round: 1,
        groups: first.groups.clone(),
        origin: first.origin(),
        shell,
        sizes,
        aspect: None,
        fineness: 1.0,
    })
}

/// The sizes that the boundary's shape needs. Where the first mesh's own faces turn more, those will do.
fn of_boundary(first: &Mesh, kept: &[usize]) -> impl Iterator<Item = (Point, f64)> {
    let normal = |face: usize, at: Point| first.face_point(face, at).1;
    first.boundary_faces().map(move |(face, group)| {
        let turn = |ends: [usize; 2]| {
            let [from, to] = [0.0, 1.0].map(|t| normal(face, first.along_face(face, ends, t)));
            first.distance(ends) * (TURN / from.angle(&to)).max(1.0)
        };
        let needed = first.faces[face].edges().map(turn).fold(f64::INFINITY, f64::min);
        (first.face_centre(face).0, if kept.contains(&group) { first.chord(face) } else { needed })
    })
}
