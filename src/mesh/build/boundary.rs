//! Puts each boundary face in one group.

use super::Draft;
use crate::mesh::formats::listing::Listing;
use crate::mesh::stacks::SHOCK_LABEL;
use crate::mesh::text::Words;
use crate::mesh::{Beyond, Group, GroupExtent, text};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The most groups that a mesh may have.
const MAX_GROUPS: usize = 10_000;

/// The tags that the file gives to boundary faces.
pub(super) struct Labels {
    pub of_face: BTreeMap<usize, BTreeSet<i64>>,
    /// Whether they are physical groups, rather than elementary curves.
    pub physical: bool,
}

/// An element that may mark a boundary face: its corners, its groups and its elementary entity.
type Mark<'a> = (&'a [i64], &'a [i64], &'a i64);

fn marks(listing: &Listing) -> Vec<Mark<'_>> {
    match listing.solids.is_empty() {
        true => listing.lines.iter().map(|line| (&line.ends[..], &*line.groups, &line.curve)).collect(),
        false => listing.cells.iter().map(|face| (face.corners(), &*face.groups, &face.surface)).collect(),
    }
}

impl Draft {
    pub(super) fn label_boundary(&mut self, listing: &Listing) -> Labels {
        let (mut on_boundary, mut elsewhere) = (Vec::new(), BTreeSet::new());
        let is_named = |tag: &&i64| listing.names.get(tag).is_some_and(|name| !name.starts_with(SHOCK_LABEL));
        for (corners, groups, entity) in marks(listing) {
            match self.face(corners).filter(|&face| self.mesh.faces[face].group().is_some()) {
                Some(face) => on_boundary.push((face, groups, entity)),
                None => elsewhere.extend(groups.iter().filter(is_named)),
            }
        }
        if !elsewhere.is_empty() {
            let names = text::listed(elsewhere.iter().map(|tag| text::quoted(&listing.names[tag])), 8);
            self.notes.push(format!(
                "ignored the {}s of {names} that are not on the boundary of the domain",
                self.mesh.words().face
            ));
        }
        let physical = on_boundary.iter().any(|(_, groups, _)| !groups.is_empty());
        let mut of_face = BTreeMap::<usize, BTreeSet<i64>>::new();
        for (face, groups, entity) in on_boundary {
            for &tag in if physical { groups } else { std::slice::from_ref(entity) } {
                of_face.entry(face).or_default().insert(tag);
            }
        }
        Labels { of_face, physical }
    }

    /// Faces that have the same tags form a group.
    pub(super) fn form_groups(&mut self, labels: &Labels, listing: &Listing) -> Result<()> {
        self.check_all_labelled(labels, listing)?;
        let Words { face, entity, .. } = self.mesh.words();
        if !labels.physical {
            self.notes.push(if listing.names.is_empty() {
                format!("the mesh has no physical {entity}s, so elementary tags name its boundaries")
            } else {
                format!("no {face} carries a physical name (MSH 2 drops them under Mesh.SaveAll), so elementary tags name \
                 the boundaries")
            });
        }
        let mut faces_with = BTreeMap::<&BTreeSet<i64>, Vec<usize>>::new();
        let mut size_of = BTreeMap::<i64, usize>::new();
        for (&face, tags) in &labels.of_face {
            faces_with.entry(tags).or_default().push(face);
            tags.iter().for_each(|&tag| *size_of.entry(tag).or_default() += 1);
        }
        if faces_with.len().max(size_of.len()) > MAX_GROUPS {
            let cause = format!("the mesh has more boundary groups than the limit of {MAX_GROUPS}");
            return Err(Error::new(cause, format!("gather the {entity}s into a few physical groups")));
        }
        let name_of = |tag: i64| listing.names.get(&tag).filter(|_| labels.physical);
        let mut sets: Vec<_> = faces_with.into_iter().collect();
        // A group keeps its own name for the faces that it shares with no other.
        sets.sort_by_key(|(tags, _)| tags.len());
        let mut identities = Identities::default();
        for (index, (tags, faces)) in sets.into_iter().enumerate() {
            let mut members: Vec<Group> = tags
                .iter()
                .map(|&tag| Group { name: name_of(tag).cloned().unwrap_or_else(|| tag.to_string()), tag })
                .collect();
            members.sort_by_key(|member| (name_of(member.tag).is_none(), size_of[&member.tag]));
            let group = identities.claim(&members, &size_of);
            self.mesh
                .aliases
                .extend(members.into_iter().filter(|member| *member != group).map(|also| (index, also)));
            self.mesh.groups.push(group);
            faces.into_iter().for_each(|face| self.mesh.faces[face].right = Beyond::Boundary(index));
        }
        Ok(())
    }

    fn check_all_labelled(&self, labels: &Labels, listing: &Listing) -> Result<()> {
        let faces = self.mesh.boundary_faces().map(|(face, _)| face);
        let bare: Vec<usize> = faces.filter(|face| !labels.of_face.contains_key(face)).collect();
        let Some(&first) = bare.first() else { return Ok(()) };
        let Words { face, entity, group, region } = self.mesh.words();
        let edges = text::counted(bare.len(), &format!("boundary {face}"));
        let used: HashSet<&i64> = marks(listing).into_iter().flat_map(|mark| mark.1).collect();
        let empty = listing.names.iter().filter(|(tag, name)| {
            !used.contains(tag)
                && (!listing.solids.is_empty() || listing.surface_names.get(tag) != Some(name))
        });
        let dangling = match text::listed(empty.map(|(_, name)| text::quoted(name)), 5) {
            names if names.is_empty() => names,
            names => format!("; nothing is in {names}, which may name {entity}s that do not exist"),
        };
        if labels.of_face.is_empty() {
            return Err(Error::new(
                format!("the mesh has no boundary groups: no elements mark its {edges}{dangling}"),
                format!(
                    "name each boundary in the .geo file, as in `{group}(\"wall\") = {{1, 2}};`, and mesh again; \
                 from another mesher, export the boundary {face}s as tagged elements"
                ),
            ));
        }
        Err(Error::new(
            format!("no group holds {edges}, with {}{dangling}", GroupExtent::of(&self.mesh, bare).ranges()),
            format!("add their {entity}s to a `{group}`; if they lie inside the domain, make the {region}s on both \
             sides share their nodes, and save all {region}s and partitions in one file"),
        )
        .at(self.mesh.name_face(first)))
    }
}

/// The names and tags given out so far; no two groups share either.
#[derive(Default)]
struct Identities {
    names: HashSet<String>,
    tags: HashSet<i64>,
    last_made: i64,
}

impl Identities {
    /// The first member that is still free, or else a made-up group with a tag that is not `in_file`.
    fn claim(&mut self, members: &[Group], in_file: &BTreeMap<i64, usize>) -> Group {
        let free = members
            .iter()
            .find(|member| !self.names.contains(&member.name) && !self.tags.contains(&member.tag));
        let mut group = free.unwrap_or(&members[0]).clone();
        while self.names.contains(&group.name) || self.tags.contains(&group.tag) {
            self.last_made += 1;
            if !in_file.contains_key(&self.last_made) {
                group =
                    Group { name: format!("{} ({})", members[0].name, self.last_made), tag: self.last_made };
            }
        }
        self.names.insert(group.name.clone());
        self.tags.insert(group.tag);
        group
    }
}
