//! The pressure, the shear and the heat along the walls.

use crate::element::{Point, Shape, lagrange, left_of, planar, quadrature, tangents};
use crate::hdg::field::display_degree;
use crate::hdg::gauge::Gauge;
use crate::hdg::system::System;
use crate::hdg::unknowns::Unknowns;
use crate::measure;
use crate::mesh::corners::CORNER;
use crate::mesh::{Beyond, Mesh};
use crate::physics::boundaries::no_slip::{self, NO_SLIP_WALL};
use crate::physics::law::State;
use crate::physics::laws::euler::{Euler, GasState};
use crate::problem::Problem;
use crate::problem::goals::Transfer;
use nalgebra::{DMatrix, DVector};
use std::collections::HashMap;

/// A wall is a base if it faces within 45° of downstream. No real flow stays attached to that.
pub const BASE: f64 = 0.7;
/// The shear has changed sign once it passes this share of its mean size on the other side.
const REVERSAL: f64 = 0.002;
/// Within this share of its ends a wall may have a stagnation point, a singularity or an outflow's ripples.
const END: f64 = 0.003;

/// A point of a wall. The normal points out of the body, into the flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WallPoint {
    /// An index into the mesh's groups.
    pub group: usize,
    pub face: usize,
    /// The arc length from the start of this stretch of wall. In 3D, the distance behind the nose, along the wind.
    pub s: f64,
    pub position: Point,
    pub normal: Point,
    pub cp: f64,
    pub pressure: f64,
    pub density: f64,
    pub mach: f64,
    pub cf: f64,
    pub ch: f64,
    /// The part of that which species bring to a catalytic wall.
    pub ch_diffused: f64,
    /// The shear as a vector, on the scale of cf.
    pub friction: Point,
    /// Over the freestream's.
    pub temperature: f64,
    /// The thickness of the first cell in units of ν/u_τ; 0 where the gas slips.
    pub y_plus: f64,
}

crate::ranks::wire!(WallPoint: group, face, s, position, normal, cp, pressure, density, mach, cf, ch,
    ch_diffused, friction, temperature, y_plus);

/// The walls of a gas's flow.
#[derive(Clone, Copy)]
pub struct Walls<'a> {
    system: &'a System<'a>,
    problem: &'a Problem,
    euler: &'a Euler,
}

impl<'a> Walls<'a> {
    pub fn new(system: &'a System<'a>, problem: &'a Problem) -> Option<Self> {
        Some(Walls { system, problem, euler: system.law.gas_flow()? })
    }

    /// What measures a transfer at a place on a face.
    pub fn at(&self, transfer: Transfer, face: usize, place: Point) -> Gauge {
        let shares = self.near_axis(transfer, face, place.x).unwrap_or_else(|| vec![(place, 1.0)]);
        let scaled = |(place, share): (Point, f64)| {
            (place, self.factors(transfer, face, place).map(|factor| factor * share))
        };
        Gauge { face, points: shares.into_iter().map(scaled).collect() }
    }

    /// What measures the ch that species carry to a catalytic wall with this state: 2 Σ hⱼwⱼ.
    pub fn diffused(&self, face: usize, place: Point, state: &State) -> Option<Gauge> {
        let group = self.system.space.mesh.faces[face].group();
        let is_catalytic = group.is_some_and(|group| no_slip::is_catalytic(&self.problem.conditions[group]));
        let reacting = self.euler.reacting.as_ref().filter(|_| is_catalytic)?;
        let [active, stored] =
            [true, false].map(|part| reacting.chemistry.held_by(self.euler.kelvin(state), part));
        let mut factors = State::default();
        for (factor, (active, stored)) in
            factors[reacting.first(self.euler)..].iter_mut().zip(active.iter().zip(stored))
        {
            *factor = 2.0 * (active + stored) / reacting.energy_unit();
        }
        let shares = self.near_axis(Transfer::Heat, face, place.x).unwrap_or_else(|| vec![(place, 1.0)]);
        let points = shares.into_iter().map(|(place, share)| (place, factors.map(|factor| factor * share)));
        Some(Gauge { face, points: points.collect() })
    }

    /// The equations give the axis no weight, so w is noisy there. On the face at a round nose the heat is fitted as
    /// an even polynomial and the shear as an odd one. This gives the places and weights of that fit's value.
    fn near_axis(&self, transfer: Transfer, face: usize, place: f64) -> Option<Vec<(Point, f64)>> {
        let space = Some(&self.system.space).filter(|space| space.axisymmetric)?;
        let nodes = space.mesh.face_nodes(face);
        let nose = [0.0, 1.0].into_iter().find(|&end| {
            let (position, tangent) = lagrange::curve(&nodes, end);
            position.y < CORNER * tangent.y.abs() && tangent.x.abs() < CORNER * tangent.norm()
        })?;
        let powers = || (usize::from(transfer != Transfer::Heat)..=space.degree).step_by(2);
        let basis = |place: f64| {
            DVector::from_iterator(
                powers().count(),
                powers().map(|power| (place - nose).abs().powi(power as i32)),
            )
        };
        let points: Vec<_> = (quadrature::on_line(space.degree + 1).into_iter())
            .map(|(at, weight)| (at, basis(at) * weight * (at - nose).abs()))
            .collect();
        let mass: DMatrix<f64> = points.iter().map(|(at, weighted)| weighted * basis(*at).transpose()).sum();
        let kernel = mass.cholesky()?.solve(&basis(place));
        Some(points.iter().map(|(at, weighted)| (planar(*at, 0.0), weighted.dot(&kernel))).collect())
    }

    /// What measures its integral over a group, as a coefficient like cd.
    pub fn over(&self, transfer: Transfer, group: usize) -> Vec<Gauge> {
        let (space, scale) = (&self.system.space, measure::per_area(self.system, self.problem));
        let on_face = |face: usize| {
            let side = space.mesh.faces[face].left;
            let weighted = space.tables(side.cell).sides[side.index]
                .points
                .iter()
                .zip(space.points_of(side))
                .map(|(&(place, _), point)| {
                    (place, self.factors(transfer, face, place).map(|factor| factor * point.weight * scale))
                });
            Gauge { face, points: weighted.collect() }
        };
        space.mesh.faces_where(|other| other == group).into_iter().map(on_face).collect()
    }

    pub fn read(&self, gauges: &[Gauge], unknowns: &Unknowns) -> f64 {
        self.system.readings(gauges, unknowns).into_iter().fold(0.0, |sum, reading| sum + reading)
    }

    /// The drag of the pressure on a group's base: its faces that look downstream.
    pub fn base_drag(&self, group: usize, unknowns: &Unknowns) -> f64 {
        let (mesh, wind) = (self.system.space.mesh, self.euler.freestream.velocity());
        let mut faces = mesh.faces_where(|other| other == group);
        faces.retain(|&face| -mesh.face_centre(face).1.dot(&wind) > BASE);
        let mut shear = self.over(Transfer::FrictionDrag, group);
        shear.retain(|gauge| faces.binary_search(&gauge.face).is_ok());
        let drag = measure::coefficients(self.system, self.problem, &faces).swap_remove(1);
        self.system.force(&drag, unknowns) - self.read(&shear, unknowns)
    }

    /// The integral of a transfer's size over a group, as a coefficient, and its mean.
    pub fn gross(&self, transfer: Transfer, group: usize, unknowns: &Unknowns) -> [f64; 2] {
        let (mut sum, mut area) = (0.0, 0.0);
        let gauges = self.over(transfer, group);
        for (gauge, reading) in gauges.iter().zip(self.system.readings(&gauges, unknowns)) {
            sum += reading.abs();
            let size = |(place, factors): &(Point, State)| {
                let plain = self.factors(transfer, gauge.face, *place);
                (0..plain.len()).find(|&a| plain[a] != 0.0).map_or(0.0, |a| factors[a] / plain[a])
            };
            area += gauge.points.iter().map(size).sum::<f64>();
        }
        [sum, sum / area.max(f64::MIN_POSITIVE)]
    }

    /// The factors on w. They are zero where the wall's rule lets nothing through.
    fn factors(&self, transfer: Transfer, face: usize, place: Point) -> State {
        let mesh = self.system.space.mesh;
        let Beyond::Boundary(group) = mesh.faces[face].right else { return [0.0; _] };
        let (condition, wind) = (&self.problem.conditions[group], self.euler.freestream.velocity());
        let (position, normal) = mesh.face_point(face, place);
        let along = wind - normal * wind.dot(&normal);
        let shear = |direction: Point| self.euler.compose(0.0, |axis| 2.0 * direction[axis], 0.0);
        match transfer {
            Transfer::Friction if condition.is(&NO_SLIP_WALL) => {
                shear(along.try_normalize(1e-9).unwrap_or(tangents(normal)[0]))
            }
            Transfer::FrictionDrag if condition.is(&NO_SLIP_WALL) => shear(along),
            Transfer::Heat if no_slip::takes_heat(condition) => {
                let velocity = no_slip::sliding(condition, position, normal);
                self.euler.compose(0.0, |axis| -2.0 * velocity[axis], 2.0)
            }
            _ => [0.0; _],
        }
    }

    /// The points at some places on a face.
    fn points_on(
        &self,
        unknowns: &Unknowns,
        (face, group): (usize, usize),
        places: &[Point],
    ) -> Vec<WallPoint> {
        let (mesh, euler) = (self.system.space.mesh, self.euler);
        let (side, sticks) = (mesh.faces[face].left, self.problem.conditions[group].is(&NO_SLIP_WALL));
        let point = |(&place, excess): (&Point, State)| {
            let (shape, (position, outward)) = (mesh.cells[side.cell].shape, mesh.face_point(face, place));
            let state = unknowns.cells.at(side.cell, shape, shape.side_point(side.index, place));
            let GasState { density, pressure, mach, .. } = euler.gas_state(&state);
            let [cf, ch] =
                [Transfer::Friction, Transfer::Heat].map(|transfer| match self.at(transfer, face, place) {
                    Gauge { points, .. } if points.len() == 1 => {
                        points[0].1.iter().zip(excess).fold(0.0, |sum, (factor, w)| sum + factor * w)
                    }
                    fitted => self.system.read(&fitted, unknowns),
                });
            let (cp, temperature, force) =
                (euler.pressure_coefficient(pressure), euler.temperature(&state), euler.momentum(&excess));
            let friction =
                if sticks { (force - outward * outward.dot(&force)) * 2.0 } else { Point::zeros() };
            let across = mesh.cells[side.cell]
                .map(shape.side_point(side.index, place))
                .1
                .try_inverse()
                .unwrap_or_default()
                * outward;
            let viscosity =
                self.system.law.viscous_flow().map_or(f64::INFINITY, |law| law.kinematic_viscosity(&state));
            WallPoint {
                y_plus: (0.5 * friction.norm() / density).sqrt() / (viscosity * across.amax()),
                group,
                face,
                s: 0.0,
                position,
                normal: -outward,
                cp,
                pressure,
                density,
                mach,
                cf,
                ch,
                ch_diffused: self
                    .diffused(face, place, &state)
                    .map_or(0.0, |own| self.system.read(&own, unknowns)),
                friction,
                temperature,
            }
        };
        places.iter().zip(self.system.excess_along(unknowns, face, places)).map(point).collect()
    }

    /// In 3D, the Lagrange nodes of each face of the walls.
    pub fn patches(&self, unknowns: &Unknowns) -> Vec<Vec<WallPoint>> {
        let (mesh, wind) = (self.system.space.mesh, self.euler.freestream.velocity());
        let patch = |&(face, group): &(usize, usize)| {
            let degree = display_degree(&mesh.cells[mesh.faces[face].left.cell], self.system.space.degree);
            self.points_on(unknowns, (face, group), &lagrange::nodes(mesh.faces[face].shape(), degree))
        };
        let walls = mesh.boundary_faces().filter(|&(_, group)| self.problem.conditions[group].is_wall());
        let mut patches =
            self.system.space.each_on_boundary(&walls.collect::<Vec<_>>(), |wall| wall.0, patch);
        let nose =
            patches.iter().flatten().map(|point| point.position.dot(&wind)).fold(f64::INFINITY, f64::min);
        patches.iter_mut().flatten().for_each(|point| point.s = point.position.dot(&wind) - nose);
        patches
    }

    /// In the plane, the points of each stretch of wall, in order.
    pub fn stretches(&self, unknowns: &Unknowns) -> Vec<Vec<WallPoint>> {
        let stretches = stretches(self.system.space.mesh, self.euler.freestream.velocity());
        let walls = stretches.into_iter().filter(|(group, _)| self.problem.conditions[*group].is_wall());
        walls.map(|(group, faces)| self.along(unknowns, group, &faces)).collect()
    }

    fn along(&self, unknowns: &Unknowns, group: usize, faces: &[usize]) -> Vec<WallPoint> {
        let (mesh, steps) = (self.system.space.mesh, 2 * self.system.space.degree);
        let places = lagrange::nodes(Shape::Line, steps);
        let (mut s, mut points) = (0.0, Vec::new());
        let on_face = |&face: &usize| self.points_on(unknowns, (face, group), &places);
        for (index, own) in
            self.system.space.each_on_boundary(faces, |&face| face, on_face).into_iter().enumerate()
        {
            let nodes = mesh.face_nodes(faces[index]);
            for (step, point) in own.into_iter().enumerate().skip(usize::from(index > 0)) {
                if step > 0 {
                    s += lagrange::curve(&nodes, (step as f64 - 0.5) / steps as f64).1.norm() / steps as f64;
                }
                points.push(WallPoint { s, ..point });
            }
        }
        points
    }

    /// Where the flow separates from a stretch of wall, and where it attaches again further downstream. The shear has
    /// turned only once it has the new sign all along a face: a bubble within one is not resolved.
    pub fn reversals(&self, stretch: &[WallPoint]) -> [Vec<Point>; 2] {
        let wind = self.euler.freestream.velocity();
        let forwards = |point: &WallPoint| point.cf * downstream(-left_of(point.normal).dot(&wind));
        let integral: f64 = stretch.windows(2).map(|pair| pair[0].cf.abs() * (pair[1].s - pair[0].s)).sum();
        let length = stretch[stretch.len() - 1].s;
        let noise = REVERSAL * integral / length;
        let (mut found, mut sense, mut crossing) = ([Vec::new(), Vec::new()], 0.0, stretch[0].position);
        let mut senses = HashMap::<usize, [f64; 2]>::new();
        for point in stretch {
            let [least, most] = senses.entry(point.face).or_insert([f64::INFINITY, f64::NEG_INFINITY]);
            (*least, *most) = (least.min(forwards(point)), most.max(forwards(point)));
        }
        for pair in
            stretch.windows(2).filter(|pair| pair[0].s > END * length && pair[1].s < (1.0 - END) * length)
        {
            let [before, after] = [forwards(&pair[0]), forwards(&pair[1])];
            if before * after < 0.0 {
                crossing = pair[0].position.lerp(&pair[1].position, before / (before - after));
            }
            let [least, most] = senses[&pair[1].face];
            if least * most > 0.0
                && after.abs() > noise
                && std::mem::replace(&mut sense, after.signum()) * after < 0.0
            {
                found[usize::from(after > 0.0)].push(crossing);
            }
        }
        let [separations, attachments] = &mut found;
        attachments.retain(|point| separations.iter().any(|other| (point - other).dot(&wind) > 0.0));
        found
    }
}

/// Whether a wall that runs so much along the wind runs downstream (1) or upstream (−1).
fn downstream(along: f64) -> f64 {
    if along < -1e-9 { -1.0 } else { 1.0 }
}

/// The runs of faces in one group, each with that group.
pub fn stretches(mesh: &Mesh, wind: Point) -> Vec<(usize, Vec<usize>)> {
    let (beyond, mut stretches) = (|face: usize| mesh.faces[face].right, Vec::new());
    for mut faces in mesh.boundary_loops() {
        let first = (1..faces.len()).find(|&index| beyond(faces[index]) != beyond(faces[index - 1]));
        // A closed wall starts furthest downstream, which on an airfoil is the trailing edge.
        let place = |index: &usize| wind.dot(&mesh.vertices[mesh.faces[faces[*index]].vertices[0]]);
        let first = first.or_else(|| (0..faces.len()).max_by(|a, b| place(a).total_cmp(&place(b))));
        faces.rotate_left(first.unwrap_or(0));
        for stretch in faces.chunk_by(|&a, &b| beyond(a) == beyond(b)) {
            if let Beyond::Boundary(group) = beyond(stretch[0]) {
                stretches.push((group, stretch.to_vec()));
            }
        }
    }
    stretches
}
