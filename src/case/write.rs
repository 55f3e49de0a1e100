//! Writes a case with every default filled in.

use super::keys::{KEYS, Key};
use super::{Bound, Case, boundary, yaml};
use crate::mesh::Mesh;
use crate::physics::Condition;
use indexmap::IndexMap;
use std::path::Path;

impl Case {
    /// YAML that parses back to this case on `mesh_path`. Once `bound`, it names each group's type.
    pub fn to_yaml(&self, mesh_path: &Path, bound: Option<(&Mesh, &Bound)>) -> String {
        // An aligned mesh has no offsets of its own.
        if let Some(Ok(Some(turned))) = bound.map(|(mesh, _)| self.with_offsets(mesh)) {
            return turned.to_yaml(mesh_path, bound);
        }
        let boundaries = bound.map_or_else(|| self.boundaries.clone(), typed_names);
        let order = bound.map_or(self.order, |(_, bound)| bound.problem.order);
        let mut case = Case {
            mesh: Some(mesh_path.to_owned()),
            boundaries,
            order,
            ..self.in_dimension(bound.map_or(2, |(mesh, _)| mesh.dimension()))
        };
        // The mesh has no parameters.
        case.gradients.retain(|name| bound.is_none() || super::design::parameter(name).is_none());
        let (mut text, mut open) = (String::new(), "");
        let applies = |key: &&Key| match key.path.split('.').next() {
            _ if key.path == "reference.whole_body" => self.is_whole_body,
            _ if key.path == "reference.span" => self.span.is_some(),
            _ if key.path == "freestream.turbulence_ratio" => self.turbulence_ratio.is_some(),
            _ if key.path == "freestream.vibrational_temperature" => {
                self.freestream.vibrational_temperature.is_some()
            }
            _ if key.path == "align.tolerance" => !self.is_unsteady() || self.gives(key.path),
            Some("gas" | "freestream") => self.aoa.is_some(),
            Some("time") => self.time != Default::default(),
            _ => true,
        };
        for key in KEYS.iter().filter(applies) {
            let ((block, name), value) = (key.parts(), yaml::value((key.slot)(&mut case)));
            if std::mem::replace(&mut open, block) != block && !block.is_empty() {
                text += &format!("{block}:\n");
            }
            let line = match block {
                "" => value.map(|value| format!("{name}: {value}\n")),
                _ => Some(format!("  {name}: {}\n", value.as_deref().unwrap_or("null"))),
            };
            text.extend(line);
        }
        text.replace(": \n", ":\n")
    }
}

fn typed_names((mesh, bound): (&Mesh, &Bound)) -> IndexMap<String, Condition> {
    let (conditions, law) = (&bound.problem.conditions, &*bound.problem.law);
    // An alias needs a line only where its name would imply another type.
    let misleading = mesh.aliases.iter().filter(|(group, alias)| {
        boundary::implied(&alias.name, law).is_some_and(|implied| implied != conditions[*group])
    });
    let names = mesh.groups.iter().enumerate().chain(misleading.map(|(group, alias)| (*group, alias)));
    names.map(|(index, group)| (group.name.clone(), conditions[index].clone())).collect()
}
