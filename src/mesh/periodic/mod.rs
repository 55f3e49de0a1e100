//! Pairs the faces of periodic boundaries.

mod chains;
mod sheets;

use super::motion::{ROUND_OFF, moved};
use super::{Corners, Mesh, Orientation, text};
use crate::element::lagrange;
use crate::{Error, Result};
use nalgebra::Isometry3;

/// Two boundary faces that are one face of the periodic domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub faces: [usize; 2],
    /// Takes the first face onto the second, which runs the opposite way. A translation's angle is
    /// exactly zero.
    pub motion: Isometry3<f64>,
}

/// Links every face of these periodic groups, each given with its declared partner. The faces of one side
/// are at the same end of their links, and have the same motion.
pub fn links(mesh: &Mesh, groups: &[(usize, Option<usize>)]) -> Result<Vec<Link>> {
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let links =
        if mesh.dimension() == 2 { chains::links(mesh, groups) } else { sheets::links(mesh, groups) }?;
    let round_off = ROUND_OFF * mesh.extent();
    links.iter().try_for_each(|link| link.check_shape(mesh, round_off))?;
    Ok(links)
}

impl Link {
    /// For each corner of the second face, the vertex of the first that lands on it.
    pub fn sources(&self, mesh: &Mesh) -> Corners {
        let source = |image: usize| {
            let miss =
                |&vertex: &usize| (moved(&self.motion, mesh.vertices[vertex]) - mesh.vertices[image]).norm();
            mesh.faces[self.faces[0]].vertices.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))
        };
        mesh.faces[self.faces[1]].vertices.into_iter().filter_map(source).collect()
    }

    /// How the second face lies on the first.
    pub fn orientation(&self, mesh: &Mesh) -> Orientation {
        Orientation::between(&mesh.faces[self.faces[0]].vertices, &self.sources(mesh)).unwrap_or_default()
    }

    fn check_shape(&self, mesh: &Mesh, round_off: f64) -> Result<()> {
        let ([from, to], turn) = (self.faces, self.orientation(mesh));
        let (shape, size) = (mesh.faces[from].shape(), mesh.chord(from));
        let gap = |at| {
            moved(&self.motion, mesh.face_point(from, turn.place(shape, at)).0) - mesh.face_point(to, at).0
        };
        let allowed = (2.0 * round_off.min(0.01 * size)).max(1e-3 * size);
        if lagrange::nodes(shape, 4).into_iter().all(|at| gap(at).norm() <= allowed) {
            return Ok(());
        }
        let [name, other] = self.faces.map(|face| name(mesh, face));
        let cause = format!("the periodic boundary {name} is curved differently from its image in {other}");
        let fix = format!("{}; for a straight-sided mesh, set `curve_walls: false`", copy_nodes(mesh));
        Err(Error::new(cause, fix).at(mesh.name_face(from)))
    }
}

/// That of a face's group.
fn name(mesh: &Mesh, face: usize) -> String {
    mesh.faces[face].group().map_or(String::new(), |group| text::quoted(&mesh.groups[group].name))
}

fn copy_nodes(mesh: &Mesh) -> String {
    let kind = if mesh.dimension() == 2 { "Curve" } else { "Surface" };
    format!(
        "give both sides the same nodes: in Gmsh, as in `Periodic {kind}{{3}} = {{1}} Translate{{0, 1, 0}};`"
    )
}

/// Whether two groups may be paired, each with its declared partner.
fn may_pair([a, b]: [(usize, Option<usize>); 2]) -> bool {
    [a.1, b.1] == [None; 2] || a.1 == Some(b.0) || b.1 == Some(a.0)
}

fn unmatched(mesh: &Mesh, face: usize, partner: Option<usize>) -> Error {
    let others = match partner {
        Some(partner) => format!("its partner {}", text::quoted(&mesh.groups[partner].name)),
        None => "another periodic side".into(),
    };
    let cause = format!(
        "no translation or rotation takes the nodes of the periodic boundary {} onto those of {others}",
        name(mesh, face)
    );
    Error::new(cause, format!("make both sides `periodic`, and {}", copy_nodes(mesh)))
        .at(mesh.name_face(face))
}

fn ambiguous(mesh: &Mesh, face: usize, images: [usize; 2]) -> Error {
    let [one, other] = images.map(|image| {
        format!("{} at {}", name(mesh, image), mesh.place(mesh.vertices[mesh.faces[image].vertices[1]]))
    });
    Error::new(
        format!("the periodic boundary {} matches both {one} and {other}", name(mesh, face)),
        "give each side a group of its own, and write `{type: periodic, partner: NAME}`",
    )
    .at(mesh.name_face(face))
}
