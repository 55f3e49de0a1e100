//! Joins a case to a mesh, and checks what needs both.

use super::mapping::Assignment;
use super::{Case, boundary};
use crate::Result;
use crate::element::{Point, lagrange};
use crate::mesh::locate::Locator;
use crate::mesh::text::{self, quoted};
use crate::mesh::{Beyond, Mesh, describe_groups};
use crate::physics::{Condition, Geometry};
use crate::solver::{Probe, Problem};

/// How far off y = 0 the axis may be, in sizes of the mesh: the round-off of single precision.
const AXIS_ROUND_OFF: f64 = 1e-7;
/// How far outside a boundary a probe still snaps to it, in lengths of that boundary. A measure in
/// cells would accept a probe on one mesh and refuse it on the next.
const SNAP_DISTANCE: f64 = 0.01;

/// A case on one mesh.
#[derive(Clone, Debug)]
pub struct Bound {
    pub problem: Problem,
    /// The name of each group's type.
    pub mapping: Vec<String>,
    /// What was ignored or moved.
    pub notes: Vec<String>,
}

impl Case {
    pub fn bind(&self, mesh: &Mesh) -> Result<Bound> {
        let assignments = self.assign(mesh)?;
        if self.geometry == Geometry::Axisymmetric {
            self.check_axis(mesh, &assignments)?;
        }
        for (assignment, faces) in assignments.iter().zip(mesh.faces_by_group()) {
            self.check_values(mesh, assignment, &faces)?;
        }
        let mut notes = self.source.notes.clone();
        let problem = Problem {
            equations: self.equations,
            geometry: self.geometry,
            order: self.order,
            conditions: assignments.into_iter().map(|assignment| assignment.condition).collect(),
            farfield_vortex: self.farfield_vortex,
            exact: self.exact,
            reference: self.reference,
            probes: self.locate_probes(mesh, &mut notes)?,
            homotopy: self.homotopy,
        };
        let mapping =
            problem.conditions.iter().map(|condition| boundary::type_name(condition).to_owned()).collect();
        Ok(Bound { problem, mapping, notes })
    }

    fn check_axis(&self, mesh: &Mesh, assignments: &[Assignment]) -> Result<()> {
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
            let (fault, fix) = match (condition, extent.high.y <= slack) {
                (Condition::Axis, false) => {
                    ("is an axis, but is not on y = 0", "move it there, or make it a slip-wall")
                }
                (open, true) if !open.is_closed() => {
                    ("lies on the axis, where no flow can cross", "give it the type axis")
                }
                _ => continue,
            };
            let cause = format!("the boundary {} {fault}: it has {}", quoted(name), extent.ranges());
            return Err(self.error_at(&["boundaries", name], cause, fix));
        }
        Ok(())
    }

    /// Formulas must be finite along their boundary, and all but velocities positive.
    fn check_values(&self, mesh: &Mesh, assignment: &Assignment, faces: &[usize]) -> Result<()> {
        const SAMPLES: usize = 12;
        for (key, formulas) in boundary::values(&assignment.condition) {
            let signed = ["velocity", "u"].contains(&key);
            for nodes in faces.iter().map(|&face| mesh.face_nodes(face)) {
                let between =
                    (1..SAMPLES).map(|step| lagrange::curve(&nodes, step as f64 / SAMPLES as f64).0);
                for point in nodes.iter().copied().chain(between) {
                    let mut values = formulas.iter().map(|formula| formula.at(point));
                    let Some(bad) = values.find(|&value| !(value.is_finite() && (signed || value > 0.0)))
                    else {
                        continue;
                    };
                    let (name, place) = (assignment.name, text::position(point));
                    return Err(self.error_at(
                        &["boundaries", name, key],
                        format!(
                            "`{key}` of the boundary {} is {} at {place}",
                            quoted(name),
                            text::number(bad)
                        ),
                        format!(
                            "make it finite{} all along the boundary",
                            if signed { "" } else { " and positive" }
                        ),
                    ));
                }
            }
        }
        Ok(())
    }

    fn locate_probes(&self, mesh: &Mesh, notes: &mut Vec<String>) -> Result<Vec<Probe>> {
        if self.probes.is_empty() {
            return Ok(Vec::new());
        }
        let locator = Locator::new(mesh);
        let length = |faces: &Vec<usize>| faces.iter().map(|&face| mesh.chord(face)).sum::<f64>();
        let reaches: Vec<f64> =
            mesh.faces_by_group().iter().map(|faces| SNAP_DISTANCE * length(faces)).collect();
        let locate = |(name, &point): (&String, &Point)| {
            let (location, outside) = locator.nearest(point, None);
            let cell = &mesh.cells[location.cell];
            let found = cell.map(location.at).0;
            let reach = cell.faces.iter().fold(0.0, |reach: f64, &face| match mesh.faces[face].right {
                Beyond::Boundary(group) => reach.max(reaches[group]),
                Beyond::Cell(_) => reach,
            });
            let distance = if outside == 0.0 { 0.0 } else { (found - point).norm() };
            if distance > reach || distance.is_nan() {
                return Err(self.error_at(
                    &["probes", name],
                    format!("the probe {} at {} is outside the domain", quoted(name), text::position(point)),
                    format!(
                        "move it into the flow; the nearest point of the mesh is {}",
                        text::position(found)
                    ),
                ));
            }
            if distance > 1e-4 * reach {
                notes.push(format!(
                    "moved the probe {} onto the boundary, at {}",
                    quoted(name),
                    text::position(found)
                ));
            }
            Ok(Probe { name: name.clone(), cell: location.cell, at: location.at })
        };
        self.probes.iter().map(locate).collect()
    }
}
