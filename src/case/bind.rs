//! Joins a case to a mesh, and checks what needs both.

use super::Case;
use super::axis::AXIS_ROUND_OFF;
use super::flight::Flight;
use super::mapping::{Assignment, body_size};
use crate::Result;
use crate::element::{Point, lagrange};
use crate::mesh::locate::Locator;
use crate::mesh::periodic::{self, Link};
use crate::mesh::text::{self, quoted};
use crate::mesh::{Beyond, Mesh, Side, motion};
use crate::physics::boundaries::reservoir;
use crate::physics::formula::Formula;
use crate::physics::law::Measure;
use crate::physics::{Condition, Geometry};
use crate::problem::goals::Output;
use crate::problem::whole_body::WholeBody;
use crate::problem::{Initial, Probe, Problem, Trim};
use crate::units::Dimension;

/// The sizes of a body on which a Reynolds number needs no length. The ends are not round, so that round-off does
/// not accept a body on one mesh and refuse it on the next.
const UNIT_SIZE: std::ops::RangeInclusive<f64> = 0.222..=4.49;
/// How far outside a boundary a probe still snaps to it, in lengths of that boundary. A measure in
/// cells would accept a probe on one mesh and refuse it on the next.
const SNAP_DISTANCE: f64 = 0.01;
/// How near a wall a probe is on it, in lengths of the walls.
const ON_WALL: f64 = 1e-4;
/// The sine of the least angle at which gas may enter.
const GRAZING: f64 = 0.01;

/// A case on one mesh.
#[derive(Clone, Debug)]
pub struct Bound {
    pub problem: Problem,
    /// The name of each group's type.
    pub mapping: Vec<String>,
    /// What was ignored or moved.
    pub notes: Vec<String>,
    pub flight: Flight,
    /// The mesh's unit of length.
    pub metres: f64,
}

impl Case {
    pub fn bind(&self, mesh: &Mesh) -> Result<Bound> {
        if let Some(turned) = self.with_offsets(mesh)? {
            return turned.bind(mesh);
        }
        self.in_dimension(mesh.dimension()).bind_as_it_is(mesh)
    }

    fn bind_as_it_is(&self, mesh: &Mesh) -> Result<Bound> {
        self.check_dimension(mesh.dimension())?;
        let law = self.law_in(mesh.dimension())?;
        let assignments = self.assign(mesh, &*law)?;
        self.check_axis(mesh, &assignments)?;
        self.check_reynolds(mesh, &assignments)?;
        for (assignment, faces) in assignments.iter().zip(mesh.faces_by_group()) {
            self.check_values(mesh, assignment, &faces)?;
            self.check_angle(
                mesh,
                assignment,
                &faces,
                law.gas_flow().map_or(1, |euler| euler.freestream.up),
            )?;
        }
        let mut notes = self.source.notes.clone();
        let walls = mesh.faces_where(|group| assignments[group].condition.is_wall());
        let probes = self.locate_probes(mesh, &walls, &mut notes)?;
        let goals = self.goals(mesh, &*law, &assignments, &probes)?;
        let timing = self.timing(&*law)?;
        let in_time =
            |Assignment { condition, .. }: Assignment| match timing.as_ref().map(|timing| &timing.initial) {
                None => condition,
                Some(Initial::Given(formulas)) => {
                    Condition { initial: Some(formulas.clone()), ..condition.at_time(0.0) }
                }
                Some(Initial::Exact | Initial::Steady) => condition.at_time(0.0),
            };
        let trim = self.trim.as_ref().and_then(|trim| {
            Some(Trim { goal: goals.iter().position(|goal| goal.name == trim.0)?, target: trim.1 })
        });
        let mut problem = Problem {
            law,
            whole_body: None,
            trim,
            has_gradients: !self.gradients.is_empty(),
            goals,
            previous_error: 0.0,
            is_rough: false,
            tolerance: self.align.tolerance,
            links: self.link(mesh, &assignments)?,
            geometry: self.geometry,
            order: self.order_on(mesh),
            conditions: assignments.into_iter().map(in_time).collect(),
            farfield_vortex: self.farfield_vortex,
            exact: self.exact,
            reference: self.reference(),
            probes,
            homotopy: self.homotopy,
            timing,
        };
        problem.whole_body = WholeBody::new(mesh, &problem).filter(|_| self.is_whole_body);
        for goal in &mut problem.goals {
            if matches!((goal.output, &problem.whole_body), (Output::Force(index), Some(whole)) if whole.cancels(index))
            {
                goal.tolerance = goal.tolerance.filter(|_| self.align.goals.is_some());
            }
        }
        self.check_initial(mesh, &problem)?;
        self.check_turbulence(mesh, &problem)?;
        let mapping = problem.conditions.iter().map(|condition| condition.kind.name().to_owned()).collect();
        let warning = self.flight.warning.clone().or_else(|| self.poor_gas_model(mesh, &problem));
        Ok(Bound {
            problem,
            mapping,
            notes,
            flight: Flight { warning, ..self.flight.clone() },
            metres: self.metres,
        })
    }

    fn link(&self, mesh: &Mesh, assignments: &[Assignment]) -> Result<Vec<Link>> {
        let mut groups = Vec::new();
        for (group, Assignment { name, condition }) in assignments.iter().enumerate() {
            let partner = condition.partner.as_ref().map(|key| self.group_named(key, mesh)).transpose()?;
            if let Some(other) = partner.filter(|&other| !assignments[other].condition.is_periodic()) {
                let cause = format!(
                    "the partner of {}, {}, is not periodic",
                    quoted(name),
                    quoted(assignments[other].name)
                );
                return Err(self.error_at(&["boundaries", name], cause, "give both the type periodic"));
            }
            groups.extend(condition.is_periodic().then_some((group, partner)));
        }
        let links = periodic::links(mesh, &groups)?;
        let is_axial = |link: &Link| {
            motion::is_translation(&link.motion)
                && link.motion.translation.y.abs() <= AXIS_ROUND_OFF * mesh.extent()
        };
        if self.geometry == Geometry::Axisymmetric && !links.iter().all(is_axial) {
            let cause =
                "the periodic boundaries lie at different radii, which axisymmetric flow does not allow";
            return Err(self.error_at(&["geometry"], cause, "make one a copy of the other, moved along x"));
        }
        Ok(links)
    }

    /// A reservoir's gas must enter the domain.
    fn check_angle(
        &self,
        mesh: &Mesh,
        Assignment { name, condition }: &Assignment,
        faces: &[usize],
        up: usize,
    ) -> Result<()> {
        let Some((key, angle)) = condition.values.iter().find(|(key, _)| key.name == reservoir::ANGLE) else {
            return Ok(());
        };
        for (position, outward) in faces.iter().map(|&face| mesh.face_centre(face)) {
            let (angle, inward) = (angle[0].at(position), -outward);
            if reservoir::direction(Some(angle), up, outward).dot(&inward) < GRAZING {
                let (shown, place) = (text::number(angle), mesh.place(position));
                let cause = format!(
                    "at an angle of {shown}°, gas does not enter through {} at {place}",
                    quoted(name)
                );
                let fix = format!(
                    "give degrees from the x axis; the normal there is at {:.0}°",
                    inward[up].atan2(inward.x).to_degrees()
                );
                return Err(self.error_at(&["boundaries", name, key.name], cause, fix));
            }
        }
        Ok(())
    }

    fn check_reynolds(&self, mesh: &Mesh, assignments: &[Assignment]) -> Result<()> {
        let size = body_size(mesh, assignments).filter(|size| !UNIT_SIZE.contains(size));
        let Some(size) = size.filter(|_| self.reynolds.is_some() && !self.names_length()) else {
            return Ok(());
        };
        let size = text::significant(size, 4);
        Err(self.error_at(
            &["reynolds"],
            format!("the case does not say which length `reynolds` is on, and the walls span {size}, far from the default of 1"),
            format!("give that length in the mesh's unit, as in `reference: {{length: {size}}}`"),
        ))
    }

    /// Formulas must be finite along their boundary, and all but velocities positive.
    fn check_values(&self, mesh: &Mesh, assignment: &Assignment, faces: &[usize]) -> Result<()> {
        const SAMPLES: usize = 12;
        for (key, formulas) in &assignment.condition.values {
            let (key, signed, measure) = (key.name, !key.is_positive, key.measure);
            let most = if measure == Measure::Emissivity { 1.0 } else { f64::MAX };
            let end = self.end_time().filter(|_| formulas.iter().any(Formula::varies));
            let times = (0..=end.map_or(0, |_| 4 * SAMPLES))
                .map(|step| end.unwrap_or(0.0) * step as f64 / (4 * SAMPLES) as f64);
            let instants: Vec<Vec<Formula>> =
                times.map(|time| formulas.iter().map(|own| own.at_time(time)).collect()).collect();
            for &face in faces.iter() {
                let between =
                    lagrange::nodes(mesh.faces[face].shape(), SAMPLES / (mesh.dimension() - 1).pow(2));
                let between = between.into_iter().map(|at| mesh.face_point(face, at).0);
                let points: Vec<Point> = mesh.face_nodes(face).into_iter().chain(between).collect();
                for (&point, formulas) in
                    points.iter().flat_map(|point| instants.iter().map(move |own| (point, own)))
                {
                    if measure == Measure::Si(Dimension::Temperature) {
                        self.check_kelvin(
                            &["boundaries", assignment.name, key],
                            "the boundary",
                            formulas[0].at(point),
                        )?;
                    }
                    let mut values = formulas.iter().map(|formula| formula.at(point));
                    let Some(bad) = values.find(|&value| !(value.abs() <= most && (signed || value > 0.0)))
                    else {
                        continue;
                    };
                    let (name, place) = (assignment.name, mesh.place(point));
                    return Err(self.error_at(
                        &["boundaries", name, key],
                        format!(
                            "`{key}` of the boundary {} is {} at {place}",
                            quoted(name),
                            text::number(bad)
                        ),
                        format!(
                            "make it finite{} all along the boundary{}",
                            if signed {
                                ""
                            } else if most == 1.0 {
                                ", positive and at most 1"
                            } else {
                                " and positive"
                            },
                            end.map_or("", |_| ", at all times")
                        ),
                    ));
                }
            }
        }
        Ok(())
    }

    fn locate_probes(&self, mesh: &Mesh, walls: &[usize], notes: &mut Vec<String>) -> Result<Vec<Probe>> {
        if self.probes.is_empty() {
            return Ok(Vec::new());
        }
        let locator = Locator::new(mesh);
        // That of a surface is about the root of its area.
        let length = |faces: &[usize]| {
            let power = mesh.dimension() as f64 - 1.0;
            faces.iter().map(|&face| mesh.chord(face).powf(power)).sum::<f64>().powf(power.recip())
        };
        let wall_length = length(walls);
        let reaches: Vec<f64> =
            mesh.faces_by_group().iter().map(|faces| SNAP_DISTANCE * length(faces)).collect();
        let locate = |(name, coordinates): (&String, &Vec<f64>)| {
            let point = super::point(coordinates);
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
                    format!("the probe {} at {} is outside the domain", quoted(name), mesh.place(point)),
                    format!("move it into the flow; the nearest point of the mesh is {}", mesh.place(found)),
                ));
            }
            if distance > 1e-4 * reach {
                notes.push(format!(
                    "moved the probe {} onto the boundary, at {}",
                    quoted(name),
                    mesh.place(found)
                ));
            }
            let places = walls.iter().map(|&face| (face, mesh.nearest_on_face(face, found)));
            let places = places.map(|(face, (place, near))| (face, (place, (near - found).norm())));
            let nearest = places.min_by(|a, b| a.1.1.total_cmp(&b.1.1));
            let on_wall = nearest.filter(|(_, (_, distance))| *distance < ON_WALL * wall_length);
            let on_wall = on_wall.map(|(face, (place, _))| (face, place));
            // One that is on a wall to a few digits must not read the flow inside a thin boundary layer.
            let (cell, at) = match on_wall.filter(|_| mesh.is_wall_layer(location.cell)) {
                Some((face, place)) => {
                    let Side { cell, index: edge } = mesh.faces[face].left;
                    (cell, mesh.cells[cell].shape.side_point(edge, place))
                }
                None => (location.cell, location.at),
            };
            Ok(Probe { name: name.clone(), cell, at, on_wall })
        };
        self.probes.iter().map(locate).collect()
    }
}
