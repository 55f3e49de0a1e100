//! What a case must have, and must not have, for the dimension of its mesh.

use super::Case;
use super::time::Start;
use crate::Result;
use crate::measure::Forces;
use crate::mesh::text::quoted;
use crate::physics::Geometry;
use crate::physics::boundaries::wall::AXIS;
use crate::physics::formula::Formula;
use crate::physics::law::Key;

/// The default `align.tolerance` and `align.wall_tolerance` in 3D, which a workstation can meet.
const TOLERANCES: [f64; 2] = [3e-3, 0.05];

impl Case {
    /// With the defaults that depend on it.
    pub fn in_dimension(&self, dimension: usize) -> Case {
        let mut case = self.clone();
        let values = [
            ("align.tolerance", &mut case.align.tolerance),
            ("align.wall_tolerance", &mut case.align.wall_tolerance),
        ];
        for ((key, value), default) in values.into_iter().zip(TOLERANCES) {
            *value = if dimension == 3 && !self.gives(key) { default } else { *value };
        }
        case
    }

    pub(super) fn check_dimension(&self, dimension: usize) -> Result<()> {
        let refuse = |keys: &[&str], fault: &str, fix: &str| {
            Err(self.error_at(keys, format!("{fault}, but the mesh is {dimension}D"), fix))
        };
        if let Some((name, point)) = self.probes.iter().find(|(_, point)| point.len() != dimension) {
            let fault = format!("the probe {} has {} coordinates", quoted(name), point.len());
            return refuse(
                &["probes", name],
                &fault,
                if dimension == 3 { "write [x, y, z]" } else { "write [x, y], with no decimal comma" },
            );
        }
        if dimension == 3 {
            let axis = self.boundaries.iter().find(|(_, condition)| condition.is(&AXIS));
            return match axis {
                _ if self.geometry == Geometry::Axisymmetric => refuse(
                    &["geometry"],
                    "the flow is axisymmetric",
                    "remove this key, or mesh the half plane y >= 0",
                ),
                Some((name, _)) => refuse(
                    &["boundaries", name],
                    &format!("{} is an axis", quoted(name)),
                    "make it a symmetry",
                ),
                None => Ok(()),
            };
        }
        let fix = "remove it, or use a mesh that is more than one cell thick";
        let leaves_plane = |values: &[(&Key, Vec<Formula>)]| {
            values.iter().any(|(_, formulas)| {
                formulas.iter().any(Formula::uses_z)
                    || formulas.get(2).is_some_and(|z| *z != Formula::constant(0.0))
            })
        };
        let boundary = self.boundaries.iter().find(|(_, condition)| leaves_plane(&condition.values));
        let lateral = self
            .align
            .goals
            .iter()
            .flat_map(|goals| goals.keys())
            .find(|goal| Forces::NAMES[3..].contains(&goal.as_str()) && !self.probes.contains_key(*goal));
        match (boundary, lateral, &self.time.initial) {
            _ if self.sideslip.is_some_and(|angle| angle != 0.0) => {
                refuse(&["sideslip"], "there is a sideslip", fix)
            }
            _ if self.up == Some(2) => refuse(&["up"], "`up` is z", fix),
            _ if self.reference().moment_center.z != 0.0 => {
                refuse(&["reference", "moment_center"], "the moment's centre has a z", fix)
            }
            (Some((name, _)), ..) => {
                refuse(&["boundaries", name], &format!("a value of {} has a z", quoted(name)), fix)
            }
            (_, Some(goal), _) => refuse(&["align", "goals"], &format!("{goal} is a goal"), fix),
            (.., Some(Start::State(values))) if leaves_plane(values) => {
                refuse(&["initial"], "a value of `initial` has a z", fix)
            }
            _ => Ok(()),
        }
    }
}
