//! Gives each boundary group of a mesh its condition.

use super::{Case, boundary, values, yaml};
use crate::element::Point;
use crate::mesh::text::{self, quoted};
use crate::mesh::{Group, Mesh, describe_groups, geo_safe_name};
use crate::physics::boundaries::{outlet::PRESSURE_OUTLET, upwind::FARFIELD};
use crate::physics::{Condition, Law};
use crate::{Error, Result};
use std::collections::{HashMap, HashSet};

/// A condition and the name that brought it: a key of the case, or a well-known name.
#[derive(Clone)]
pub struct Assignment<'a> {
    pub name: &'a str,
    pub condition: Condition,
}

/// The longest side of the box around the walls, if there are any.
pub fn body_size(mesh: &Mesh, assignments: &[Assignment]) -> Option<f64> {
    let walls = describe_groups(mesh).into_iter().zip(assignments).filter(|(_, own)| own.condition.is_wall());
    let boxes = walls.map(|(extent, _)| [extent.low, extent.high]);
    let around = |[low, high]: [Point; 2], [from, to]: [Point; 2]| [low.inf(&from), high.sup(&to)];
    boxes.reduce(around).map(|[low, high]| (high - low).max())
}

impl Case {
    /// One assignment per group.
    pub(super) fn assign<'a>(&'a self, mesh: &'a Mesh, law: &dyn Law) -> Result<Vec<Assignment<'a>>> {
        let names: Vec<(usize, &Group)> = mesh.group_names().collect();
        let mut claims: Vec<Vec<Assignment>> = vec![Vec::new(); mesh.groups.len()];
        let mut in_case = vec![false; names.len()];
        let index = NameIndex::new(&names);
        for (key, condition) in &self.boundaries {
            for &found in index.find(key).ok_or_else(|| self.unknown_name(key, mesh))? {
                in_case[found] = true;
                claims[names[found].0].push(Assignment { name: key, condition: condition.clone() });
            }
        }
        for (&(group, Group { name, .. }), _) in names.iter().zip(in_case).filter(|(_, in_case)| !in_case) {
            claims[group]
                .extend(boundary::implied(name, law).map(|condition| Assignment { name, condition }));
        }
        for (group, claims) in claims.iter().enumerate() {
            if let Some(other) = claims.iter().find(|claim| claim.condition != claims[0].condition) {
                return Err(self.disagreement(mesh, group, [&claims[0], other]));
            }
        }
        if claims.iter().any(Vec::is_empty) {
            return Err(self.untyped(mesh, law, &claims));
        }
        let mut assignments: Vec<_> = claims.into_iter().map(|mut claims| claims.swap_remove(0)).collect();
        self.open_outlets(mesh, &mut assignments);
        Ok(assignments)
    }

    /// Around a body in the open, what is only named an outlet is part of the far field. A uniform pressure there
    /// would hold back the body's circulation.
    fn open_outlets(&self, mesh: &Mesh, assignments: &mut [Assignment]) {
        let is_far = |own: &Assignment| own.condition.is(&FARFIELD);
        let is_named =
            |own: &Assignment| own.condition.is(&PRESSURE_OUTLET) && !self.boundaries.contains_key(own.name);
        let vertices = |keep: &dyn Fn(&Assignment) -> bool| -> HashSet<usize> {
            let faces = mesh.faces_where(|group| keep(&assignments[group]));
            faces.into_iter().flat_map(|face| mesh.faces[face].vertices).collect()
        };
        let body = vertices(&|own| own.condition.is_wall());
        let is_open = !body.is_empty()
            && assignments.iter().any(is_far)
            && assignments.iter().all(|own| own.condition.is_wall() || is_far(own) || is_named(own))
            && body.is_disjoint(&vertices(&|own| !own.condition.is_wall()));
        for outlet in assignments.iter_mut().filter(|own| is_open && is_named(own)) {
            outlet.condition = Condition::new(&FARFIELD);
        }
    }

    /// The group that a name or a tag stands for.
    pub(super) fn group_named(&self, key: &str, mesh: &Mesh) -> Result<usize> {
        let names: Vec<(usize, &Group)> = mesh.group_names().collect();
        NameIndex::new(&names)
            .find(key)
            .map(|found| names[found[0]].0)
            .ok_or_else(|| self.unknown_name(key, mesh))
    }

    fn unknown_name(&self, key: &str, mesh: &Mesh) -> Error {
        let describe = |(_, group): (usize, &Group)| format!("{} (tag {})", quoted(&group.name), group.tag);
        let all = text::listed(mesh.group_names().map(describe), 20);
        let nearest = values::nearest(key, mesh.group_names().map(|(_, group)| group.name.as_str()));
        let guess =
            nearest.map_or(String::new(), |(name, _)| format!("the nearest name is {}; ", quoted(name)));
        let cause = format!("the mesh has no boundary named or tagged {}", quoted(key));
        self.error_at(&["boundaries", key], cause, format!("{guess}the mesh has {all}"))
    }

    fn disagreement(&self, mesh: &Mesh, group: usize, claims: [&Assignment; 2]) -> Error {
        let extent = describe_groups(mesh)[group];
        let [first, second] =
            claims.map(|claim| format!("{} is {}", quoted(claim.name), yaml::condition(&claim.condition)));
        let cause = format!(
            "two groups disagree on {} with {}: {first}, but {second}",
            text::counted(extent.faces, &format!("shared {}", mesh.words().face)),
            extent.ranges()
        );
        let fix =
            "give both the same type under `boundaries`, or put each curve or surface in one physical group";
        self.error_at(&["boundaries", claims[0].name], cause, fix)
    }

    /// Lists every group with its extent, as a block to paste.
    fn untyped(&self, mesh: &Mesh, law: &dyn Law, claims: &[Vec<Assignment>]) -> Error {
        let missing: Vec<&Group> = mesh
            .groups
            .iter()
            .zip(claims)
            .filter(|(_, claims)| claims.is_empty())
            .map(|(group, _)| group)
            .collect();
        let cause = format!(
            "no type is given for the {} {}",
            if missing.len() == 1 { "boundary" } else { "boundaries" },
            text::listed(missing.iter().map(|group| quoted(&group.name)), 8)
        );
        let mut fix = format!(
            "paste this into the case file, or use --set boundaries.NAME=TYPE, with each TYPE one of {}\n\nboundaries:",
            boundary::type_names(law)
        );
        for ((group, extent), claims) in mesh.groups.iter().zip(describe_groups(mesh)).zip(claims) {
            let kind = claims.first().map_or("TYPE".to_owned(), |claim| yaml::condition(&claim.condition));
            let entry = format!("{}: {kind}", yaml::key(&group.name));
            fix += &format!(
                "\n  {entry:<28} # {}, {}",
                text::counted(extent.faces, mesh.words().face),
                extent.ranges()
            );
        }
        self.error_at(&[], cause, fix)
    }
}

/// Places in the list of a mesh's names, by name and by tag.
#[derive(Default)]
struct NameIndex<'a> {
    by_name: HashMap<&'a str, Vec<usize>>,
    by_tag: HashMap<i64, Vec<usize>>,
}

impl<'a> NameIndex<'a> {
    fn new(names: &[(usize, &'a Group)]) -> Self {
        let mut index = NameIndex::default();
        for (place, (_, group)) in names.iter().enumerate() {
            index.by_name.entry(&group.name).or_default().push(place);
            index.by_tag.entry(group.tag).or_default().push(place);
        }
        index
    }

    /// A name wins over a tag. Gmsh does not keep the sign of a tag.
    fn find(&self, key: &str) -> Option<&Vec<usize>> {
        let named = self.by_name.get(key).or_else(|| self.by_name.get(geo_safe_name(key).as_str()));
        named.or_else(|| {
            let tag: i64 = key.trim().parse().ok()?;
            self.by_tag.get(&tag).or_else(|| self.by_tag.get(&tag.wrapping_neg()))
        })
    }
}
