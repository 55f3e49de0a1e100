//! A solution that can be evaluated and stored.

use super::Problem;
use crate::element::stencil::Stencil;
use crate::element::{Point, lagrange, left_of};
use crate::hdg::field::{Field, NodeStencils, display_degree};
use crate::mesh::{Beyond, Cell, Mesh};
use crate::physics::law::{Law, State};
use crate::physics::{Condition, Flow};
use crate::viscosity::field::Sampler;
use crate::viscosity::homotopy::Regularized;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    pub law: Law,
    pub flow: Regularized,
    /// Known for a converged result.
    pub corrections: Option<Corrections>,
    /// Per cell.
    pub shock_region: Vec<bool>,
    /// σ per cell.
    pub smoothness: Vec<f64>,
}

/// How the field would change with no viscosity, and with one more degree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Corrections {
    pub viscous: Field,
    pub discretization: Field,
    /// What each of the two adds to the overall error estimate, at most.
    pub viscous_error: f64,
    pub discretization_error: f64,
}

/// All the output fields at a point.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub position: Point,
    pub flow: Flow,
    pub viscosity: f64,
    pub eta: f64,
}

/// A point of a wall. The normal points out of the body, into the flow.
#[derive(Clone, Copy, Debug)]
pub struct WallPoint {
    /// An index into the mesh's groups.
    pub group: usize,
    /// The arc length from the start of this stretch of wall.
    pub s: f64,
    pub position: Point,
    pub normal: Point,
    pub cp: f64,
    pub pressure: f64,
    pub density: f64,
    pub mach: f64,
}

/// What evaluates the position, the field and the viscosity at fixed reference points.
type Stencils = (Stencil, Stencil, Sampler);

impl Solution {
    pub fn field(&self) -> &Field {
        &self.flow.unknowns.cells
    }

    /// The unknowns at a reference point of a cell.
    pub fn state(&self, mesh: &Mesh, cell: usize, at: Point) -> State {
        self.field().at(cell, mesh.cells[cell].shape, at)
    }

    /// The fields at a reference point of a cell.
    pub fn sample(&self, mesh: &Mesh, cell: usize, at: Point) -> Sample {
        self.samples(mesh, cell, &self.stencils(&mesh.cells[cell], &[at]))[0]
    }

    /// The degree of the Lagrange cell that holds a cell's shape and its solution.
    pub fn display_degree(&self, mesh: &Mesh, cell: usize) -> usize {
        display_degree(&mesh.cells[cell], self.field().degree)
    }

    /// For each cell, the fields at `lagrange::nodes(shape, display_degree)`.
    pub fn at_nodes(&self, mesh: &Mesh) -> Vec<Vec<Sample>> {
        let stencils =
            NodeStencils::with(mesh, self.field().degree, |cell, nodes| self.stencils(cell, nodes));
        mesh.cells
            .iter()
            .enumerate()
            .map(|(index, cell)| self.samples(mesh, index, stencils.of(cell)))
            .collect()
    }

    fn stencils(&self, cell: &Cell, points: &[Point]) -> Stencils {
        let field = Stencil::modal(cell.shape, self.field().degree, points);
        (Stencil::lagrange(cell.shape, cell.order, points), field, Sampler::new(cell.shape, points))
    }

    fn samples(&self, mesh: &Mesh, cell: usize, (shape, field, sampler): &Stencils) -> Vec<Sample> {
        let (nodes, viscosity) = (&mesh.cells[cell].nodes, &self.flow.viscosity);
        let (states, eta, values) = (
            field.apply_all(self.field().cell(cell)),
            viscosity.eta(mesh, cell, sampler),
            viscosity.values(mesh, cell, sampler),
        );
        let sample = |(index, weights): (usize, &[f64])| Sample {
            position: nodes
                .iter()
                .zip(weights)
                .fold(nodes[0], |sum, (node, weight)| sum + (node - nodes[0]) * *weight),
            flow: self.law.flow(&states[index]),
            viscosity: values[index],
            eta: eta[index],
        };
        shape.rows().enumerate().map(sample).collect()
    }

    /// Points in order along each slip wall.
    pub fn wall_points(&self, mesh: &Mesh, problem: &Problem) -> Vec<WallPoint> {
        let Law::Euler(gas, _) = self.law else { return Vec::new() };
        let (freestream, mut points) = (gas.freestream(), Vec::new());
        for mut faces in mesh.boundary_loops() {
            let beyond = |face: usize| mesh.faces[face].right;
            let first = (1..faces.len()).find(|&index| beyond(faces[index]) != beyond(faces[index - 1]));
            // A closed wall starts furthest downstream, which on an airfoil is the trailing edge.
            let downstream = |index: &usize| {
                freestream.velocity.dot(&mesh.vertices[mesh.faces[faces[*index]].vertices[0]])
            };
            let first =
                first.or_else(|| (0..faces.len()).max_by(|a, b| downstream(a).total_cmp(&downstream(b))));
            faces.rotate_left(first.unwrap_or(0));
            for stretch in faces.chunk_by(|&a, &b| beyond(a) == beyond(b)) {
                match beyond(stretch[0]) {
                    Beyond::Boundary(group) if problem.conditions[group] == Condition::SlipWall => {
                        points.extend(self.along_wall(mesh, group, stretch, freestream.pressure));
                    }
                    _ => {}
                }
            }
        }
        points
    }

    fn along_wall(&self, mesh: &Mesh, group: usize, faces: &[usize], ambient: f64) -> Vec<WallPoint> {
        let (steps, mut s, mut points) = (2 * self.field().degree, 0.0, Vec::new());
        for (index, &face) in faces.iter().enumerate() {
            let (side, nodes) = (mesh.faces[face].left, mesh.face_nodes(face));
            for step in usize::from(index > 0)..=steps {
                let t = step as f64 / steps as f64;
                let (position, tangent) = lagrange::curve(&nodes, t);
                if step > 0 {
                    s += lagrange::curve(&nodes, t - 0.5 / steps as f64).1.norm() / steps as f64;
                }
                let state = self.state(mesh, side.cell, mesh.cells[side.cell].shape.edge_point(side.edge, t));
                if let Flow::Euler { density, pressure, mach, .. } = self.law.flow(&state) {
                    let cp = 2.0 * (pressure - ambient);
                    points.push(WallPoint {
                        group,
                        s,
                        position,
                        normal: left_of(tangent.normalize()),
                        cp,
                        pressure,
                        density,
                        mach,
                    });
                }
            }
        }
        points
    }

    /// Whether a solution read from a file is laid out for this mesh.
    pub fn fits(&self, mesh: &Mesh) -> bool {
        let fits =
            |field: &Field| field.fits(mesh) && field.degree > 0 && field.components == self.law.components();
        self.flow.unknowns.fits(mesh)
            && self.flow.viscosity.fits(mesh)
            && self
                .corrections
                .iter()
                .flat_map(|both| [&both.viscous, &both.discretization])
                .chain([self.field()])
                .all(fits)
            && [self.shock_region.len(), self.smoothness.len()] == [mesh.cells.len(); 2]
    }
}
