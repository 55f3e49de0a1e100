//! The axis of a body of revolution.

use super::Case;
use super::mapping::{Assignment, body_size};
use crate::Result;
use crate::mesh::text::{self, quoted};
use crate::mesh::{Mesh, describe_groups};
use crate::physics::Geometry;
use crate::physics::boundaries::wall;

/// How far off y = 0 a node is still on it, in sizes of the mesh: the round-off of single precision.
pub const AXIS_ROUND_OFF: f64 = 1e-7;
/// How far off y = 0 a drawing may leave a point of the axis, in sizes of the body: 0.01 mm in 100.
const CAD_ROUNDING: f64 = 1e-4;

impl Case {
    /// Moves onto y = 0 the nodes that rounding has left beside it, and says so. [`Case::bind`] refuses what remains.
    pub fn put_on_axis(&self, mesh: &mut Mesh) -> Option<String> {
        if self.geometry != Geometry::Axisymmetric || mesh.dimension() == 3 {
            return None;
        }
        let assignments = self.assign(mesh, &*self.law().ok()?).ok()?;
        let reach = CAD_ROUNDING * body_size(mesh, &assignments).unwrap_or_else(|| mesh.extent());
        let is_axis = |group: usize| {
            [&wall::AXIS, &wall::SYMMETRY].iter().any(|kind| assignments[group].condition.is(kind))
        };
        let mut faces = mesh.faces_where(is_axis);
        faces.retain(|&face| mesh.face_nodes(face).iter().all(|node| node.y.abs() <= reach));
        let (moved, farthest) = mesh.with_axis(&faces, reach)?;
        (farthest > 0.5 * AXIS_ROUND_OFF * mesh.extent()).then(|| {
            *mesh = moved;
            format!("moved nodes onto the axis y = 0, by up to {}", text::significant(farthest, 2))
        })
    }

    pub(super) fn check_axis(&self, mesh: &Mesh, assignments: &[Assignment]) -> Result<()> {
        if self.geometry == Geometry::Planar {
            return self.check_planar(mesh, assignments);
        }
        let extents = describe_groups(mesh);
        let Some((low, high)) = (extents.iter().map(|extent| (extent.low, extent.high)))
            .reduce(|(low, high), next| (low.inf(&next.0), high.sup(&next.1)))
        else {
            return Ok(());
        };
        let slack = AXIS_ROUND_OFF * (high - low).norm();
        if low.y < -slack {
            return Err(self.error_at(
                &["geometry"],
                format!("the mesh reaches below the axis y = 0, down to y = {}", text::number(low.y)),
                "for axisymmetric flow, mesh only the half plane y >= 0, with the x axis as the axis",
            ));
        }
        for (Assignment { name, condition }, extent) in assignments.iter().zip(extents) {
            let (fault, fix) = match extent.high.y <= slack {
                false if condition.is(&wall::AXIS) => {
                    ("is an axis, but is not on y = 0", "move it there, or make it a slip-wall")
                }
                true if !condition.is_closed() => {
                    ("lies on the axis, where no flow can cross", "give it the type axis")
                }
                _ => continue,
            };
            let cause = format!("the boundary {} {fault}: it has {}", quoted(name), extent.ranges());
            return Err(self.error_at(&["boundaries", name], cause, fix));
        }
        Ok(())
    }

    /// An axis may mean a body of revolution or a mirror line, and their flows are far apart.
    fn check_planar(&self, mesh: &Mesh, assignments: &[Assignment]) -> Result<()> {
        let axis = assignments.iter().find(|assignment| assignment.condition.is(&wall::AXIS));
        let Some(Assignment { name, .. }) = axis.filter(|_| mesh.dimension() == 2 && !self.gives("geometry"))
        else {
            return Ok(());
        };
        Err(self.error_at(
            &["boundaries", name],
            format!("the boundary {} is an axis, but the case does not give its `geometry`", quoted(name)),
            "add `geometry: axisymmetric` for a body of revolution, or `geometry: planar` if that is a mirror line",
        ))
    }
}
