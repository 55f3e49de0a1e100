//! The angles that an SU2 mesh adds to those of a case.

use super::Case;
use crate::Result;
use crate::mesh::{Mesh, text};
use crate::physics::Geometry;

impl Case {
    /// The same flow with the mesh's offsets in its own angles, if there are any to add.
    pub(super) fn with_offsets(&self, mesh: &Mesh) -> Result<Option<Case>> {
        let [pitch, yaw] = mesh.angle_offsets;
        // SU2 has no sideslip in the plane.
        let yaw = if mesh.dimension() == 3 { yaw } else { 0.0 };
        let Some(aoa) = self.aoa.filter(|_| self.adds_offsets != Some(false) && [pitch, yaw] != [0.0; 2])
        else {
            return Ok(None);
        };
        let refuse = |key: &str, fault: &str| {
            let cause = format!("the mesh's AOA_OFFSET or AOS_OFFSET turns the wind, but {fault}");
            Err(self.error_at(
                &[key],
                cause,
                "add `angle_offsets: ignore`, and give the whole angles in the case",
            ))
        };
        if self.geometry == Geometry::Axisymmetric {
            return refuse("geometry", "axisymmetric flow runs along the axis");
        }
        if mesh.dimension() == 3 && self.up == Some(1) {
            return refuse("up", "with z up, and not y");
        }
        let aoa = (aoa + pitch) % 360.0;
        let sideslip =
            if yaw == 0.0 { self.sideslip } else { Some((self.sideslip.unwrap_or(0.0) + yaw) % 360.0) };
        let mut case = Case { aoa: Some(aoa), sideslip, adds_offsets: Some(false), ..self.clone() };
        case.flight.parameters.insert("aoa".to_owned(), aoa);
        let lateral =
            sideslip.map_or(String::new(), |angle| format!(" and the sideslip {}°", text::number(angle)));
        case.source.notes.push(format!(
            "with the SU2 mesh's offsets, the angle of attack is {}°{lateral}",
            text::number(aoa)
        ));
        Ok(Some(case))
    }
}
