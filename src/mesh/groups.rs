//! Where boundary groups lie, and how their names pass through a Gmsh script.

use super::{Group, Mesh, text};
use crate::element::Point;
use sha2::{Digest, Sha256};

/// A group's number of faces and its bounding box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroupExtent {
    pub faces: usize,
    pub low: Point,
    pub high: Point,
    dimension: usize,
}

impl GroupExtent {
    pub(super) fn of(mesh: &Mesh, faces: Vec<usize>) -> Self {
        let nothing = (Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY));
        let nodes = faces.iter().flat_map(|&face| mesh.face_nodes(face));
        let (low, high) = nodes.fold(nothing, |(low, high), node| (low.inf(&node), high.sup(&node)));
        GroupExtent { faces: faces.len(), low, high, dimension: mesh.dimension() }
    }

    /// "x from 0 to 1, y = 2", without the noise of round-off.
    pub fn ranges(&self) -> String {
        let noise = 1e-10 * (self.high - self.low).norm();
        let show = |value: f64| text::coordinate(if value.abs() < noise { 0.0 } else { value });
        let range = |axis: usize| match (show(self.low[axis]), show(self.high[axis])) {
            (low, high) if low == high => format!("= {low}"),
            (low, high) => format!("from {low} to {high}"),
        };
        text::listed((0..self.dimension).map(|axis| format!("{} {}", ["x", "y", "z"][axis], range(axis))), 3)
    }
}

/// One extent per group.
pub fn describe_groups(mesh: &Mesh) -> Vec<GroupExtent> {
    mesh.faces_by_group().into_iter().map(|faces| GroupExtent::of(mesh, faces)).collect()
}

/// Gmsh cuts longer names when it saves a mesh.
const MAX_NAME_BYTES: usize = 128;

/// A name that Gmsh reads from between double quotes and saves unchanged. A name that has to change
/// ends in a digest of the original, so different names stay different.
pub fn geo_safe_name(name: &str) -> String {
    let is_safe = |letter: char| !letter.is_control() && letter != '"';
    if name.chars().all(is_safe) && (1..=MAX_NAME_BYTES).contains(&name.len()) && name == name.trim() {
        return name.to_owned();
    }
    let mut safe: String =
        name.trim().chars().map(|letter| if is_safe(letter) { letter } else { '_' }).collect();
    safe.truncate(safe.floor_char_boundary(MAX_NAME_BYTES - 9));
    let digest = Sha256::digest(name);
    format!("{safe}-{:08x}", u32::from_be_bytes([digest[0], digest[1], digest[2], digest[3]]))
}

/// A tag for each group, and the tags that are left. Gmsh takes only positive ones, each once.
pub fn group_tags(groups: &[Group]) -> (Vec<i64>, impl Iterator<Item = i64>) {
    let mut spare = (1..).filter(|&tag| groups.iter().all(|group| group.tag != tag));
    let tag = |(index, group): (usize, &Group)| {
        let is_usable =
            (1..1 << 30).contains(&group.tag) && groups[..index].iter().all(|other| other.tag != group.tag);
        if is_usable { group.tag } else { spare.next().unwrap_or_default() }
    };
    (groups.iter().enumerate().map(tag).collect(), spare)
}

impl Mesh {
    /// The boundary faces of each group.
    pub fn faces_by_group(&self) -> Vec<Vec<usize>> {
        let mut faces = vec![Vec::new(); self.groups.len()];
        self.boundary_faces().for_each(|(face, group)| faces[group].push(face));
        faces
    }

    /// Each group's index with each name and tag that it goes by: its own first, then its aliases.
    pub fn group_names(&self) -> impl Iterator<Item = (usize, &Group)> + Clone {
        self.groups.iter().enumerate().chain(self.aliases.iter().map(|(index, alias)| (*index, alias)))
    }

    /// Gives an aligned mesh's groups the names, tags and aliases that they have in the `first` mesh.
    pub fn adopt_names(&mut self, first: &Mesh) {
        let written: Vec<String> = first.groups.iter().map(|group| geo_safe_name(&group.name)).collect();
        for (index, group) in self.groups.iter_mut().enumerate() {
            let Some(source) = written.iter().position(|name| *name == group.name) else { continue };
            *group = first.groups[source].clone();
            for (_, alias) in first.aliases.iter().filter(|(owner, _)| *owner == source) {
                if !self.aliases.contains(&(index, alias.clone())) {
                    self.aliases.push((index, alias.clone()));
                }
            }
        }
    }
}
