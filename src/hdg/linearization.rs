//! The Jacobian of the whole system, factored: it solves for corrections and for adjoints.

use super::system::System;
use super::unknowns::Unknowns;
use crate::element::{PerShape, Shape, lagrange, modal, quadrature};
use crate::linear::condensed::Condensed;
use crate::linear::frontal::{Factors, Tree};
use crate::linear::krylov::{Graph, Hat, Krylov, Vertices};
#[cfg(feature = "petsc")]
use crate::linear::petsc::{Layout, Petsc};
use crate::linear::{Effort, Element, Operator, Precision, REDUCTION, Solver};
use crate::mesh::periodic::Link;
use crate::mesh::{Cell, Mesh};
use crate::ranks::Partition;

/// Newton's method corrects the rounding of single-precision factors along with everything else, but not in
/// layers thinner than this, where moving a shock by its width barely changes the equations. In 3D, which is second,
/// the solves are rougher anyway.
const SINGLE_PRECISION_ASPECT: [f64; 2] = [1000.0, 5000.0];
/// Below the first of these Mach numbers, the changes in pressure are lost beside the pressure. Above the second, the
/// state ahead of a shock fades beside that behind it, so the layers must be thicker in proportion.
const SINGLE_PRECISION_MACH: [f64; 2] = [0.2, 3.0];

/// The share of its residual that an iteration may leave of an adjoint, in inviscid and in viscous flow. That of a
/// wall's heat has large terms that cancel on one face. At 1% it has not yet reached the shock.
const ADJOINT_REDUCTION: [f64; 2] = [1e-3, 1e-4];
/// A solve that leaves more than this share of its residual has failed.
const STALLED: f64 = 0.3;
/// The factors of a solid mesh outgrow its cells, so only one with fewer than this is solved directly.
const FEW_SOLIDS: usize = 200;

/// How the linear systems on a mesh are solved.
pub struct Plan {
    method: Method,
    pub precision: Precision,
}

enum Method {
    Direct(Tree),
    Iterative(Vec<Element>, Graph, Option<Box<Vertices>>),
    /// On the ranks of a job, and whether directly.
    #[cfg(feature = "petsc")]
    Shared(Box<Layout>, bool),
}

impl Plan {
    pub fn new(mesh: &Mesh, links: &[Link], mach: f64, is_viscous: bool) -> Self {
        let mut unknown: Vec<usize> = (0..mesh.faces.len()).collect();
        links.iter().for_each(|link| unknown[link.faces[1]] = link.faces[0]);
        let element = |cell: &Cell| Element {
            faces: cell.faces.iter().map(|&face| unknown[face]).collect(),
            centre: cell.map(cell.shape.centre()).0,
        };
        let most_aspect =
            SINGLE_PRECISION_ASPECT[mesh.dimension() - 2] * (SINGLE_PRECISION_MACH[1] / mach).min(1.0);
        // A wall's layers hold no shock, and in 3D the memory is better spent on the error estimate.
        let is_thin = |cell: usize| {
            matches!(mesh.cells[cell].extents(), [most, least] if most > most_aspect * least)
                && (mesh.dimension() == 2 || !mesh.is_wall_layer(cell))
        };
        let elements: Vec<Element> = mesh.cells.iter().map(element).collect();
        Plan {
            method: match mesh.dimension() == 2 || elements.len() < FEW_SOLIDS {
                #[cfg(feature = "petsc")]
                is_direct if crate::ranks::together().is_some() => {
                    Method::Shared(Box::new(Layout::new(elements, mesh.faces.len())), is_direct)
                }
                true => Method::Direct(Tree::new(&elements)),
                false => {
                    let graph = Graph::new(&elements, mesh.faces.len());
                    // In an inviscid supersonic stream the factorization already follows the flow. A coarse level saves
                    // little time there, and Newton's method fails more often behind a sharp bow shock.
                    let vertices = (mach <= 1.0 || is_viscous)
                        .then(|| Box::new(Vertices::new(&elements, mesh.faces.len(), hats(mesh))));
                    Method::Iterative(elements, graph, vertices)
                }
            },
            precision: if mach < SINGLE_PRECISION_MACH[0] || (0..mesh.cells.len()).any(is_thin) {
                Precision::Double
            } else {
                Precision::Single
            },
        }
    }

    pub fn is_iterative(&self) -> bool {
        match self.method {
            Method::Direct(_) => false,
            Method::Iterative(..) => true,
            #[cfg(feature = "petsc")]
            Method::Shared(_, is_direct) => !is_direct,
        }
    }

    /// Which rank has each cell.
    pub fn partition(&self) -> Partition {
        match &self.method {
            #[cfg(feature = "petsc")]
            Method::Shared(layout, _) => layout.element_owners.clone(),
            _ => Partition::default(),
        }
    }

    /// Refuses a matrix that PETSc cannot index. A face has `block` unknowns.
    #[cfg(feature = "petsc")]
    pub fn check_indices(&self, block: usize) -> crate::Result<()> {
        let Method::Shared(layout, is_direct) = &self.method else { return Ok(()) };
        Petsc::new(layout, block, *is_direct).check_indices()
    }

    /// It takes no memory until it is used.
    pub fn solver(&self, mesh: &Mesh, degree: usize, components: usize) -> Box<dyn Solver + '_> {
        self.solver_above(0, mesh, degree, components)
    }

    /// The same for the faces' modes that follow the `lowest` ones.
    pub fn solver_above(
        &self,
        lowest: usize,
        mesh: &Mesh,
        degree: usize,
        components: usize,
    ) -> Box<dyn Solver + '_> {
        let interior = |cell: usize| components * mesh.cells[cell].shape.modes(degree);
        let modes = mesh.trace_modes(degree) - lowest;
        let (block, precision) = (components * modes, self.precision);
        match &self.method {
            Method::Direct(tree) => Box::new(Factors::new(tree, &interior, block, precision)),
            Method::Iterative(elements, graph, vertices) => {
                let vertices = vertices.as_deref().filter(|_| lowest == 0);
                let faces = Box::new(Krylov::new(elements, graph, vertices, [components, modes], precision));
                Box::new(Condensed::new(elements, &interior, block, precision, faces))
            }
            #[cfg(feature = "petsc")]
            Method::Shared(layout, is_direct) => {
                let faces = Box::new(Petsc::new(layout, block, *is_direct));
                let whole = Condensed::new(&layout.elements, &interior, block, precision, faces);
                Box::new(whole.among(&layout.element_owners))
            }
        }
    }
}

/// For each face, the linear modes of the functions that are 1 at one of its vertices and 0 at the others.
fn hats(mesh: &Mesh) -> impl Fn(usize) -> Vec<Hat> {
    let by_corner = PerShape::new([Shape::Triangle, Shape::Quadrilateral], |shape| {
        let mut by_node = vec![[0.0; 3]; shape.size(1)];
        for (at, weight) in quadrature::on_cell(shape, 2) {
            lagrange::for_each(shape, 1, at, |node, value, _| {
                let pairs = by_node[node].iter_mut().zip(modal::on_face(shape, 1, at));
                pairs.for_each(|(sum, mode)| *sum += weight / shape.measure() * value * mode);
            });
        }
        shape.corners().iter().map(|&corner| by_node[lagrange::index(shape, 1, corner)]).collect::<Vec<_>>()
    });
    move |face: usize| {
        let corners = mesh.faces[face].vertices.iter().zip(&by_corner[mesh.faces[face].shape()]);
        corners.map(|(&vertex, &modes)| Hat { vertex, modes }).collect()
    }
}

/// J = A + Σ bcᵀ, with a term of rank one for each of the far field's couplings.
pub struct Linearization<'a> {
    solver: Box<dyn Solver + 'a>,
    /// Each c, and z/(1 + c·z) for z = A⁻¹b, where A has the terms before it.
    couplings: Vec<(Unknowns, Unknowns)>,
    /// The iterations of all solves so far, and the share of its residual that the last one left.
    pub effort: Effort,
}

impl<'a> Linearization<'a> {
    pub fn new(plan: &'a Plan, system: &System) -> Self {
        let solver = plan.solver(system.space.mesh, system.space.degree, system.law.components());
        Linearization { solver, couplings: Vec::new(), effort: Effort::default() }
    }

    /// An infinite `cfl` adds no pseudo-time term. Returns false as soon as `cancelled` does.
    pub fn factor(
        &mut self,
        system: &System,
        unknowns: &Unknowns,
        cfl: f64,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        let done =
            self.solver.factor(&|cell, matrix| system.cell_jacobian(cell, unknowns, cfl, matrix), cancelled);
        self.couplings.clear();
        for coupling in system.couplings.iter().filter(|_| done) {
            let (gradient, mut reply) =
                (coupling.amplitude.gradient(system, unknowns), coupling.response.clone());
            self.solve(system, &mut reply);
            reply.scale(1.0 / (1.0 + gradient.dot_with_traces(&reply)));
            self.couplings.push((gradient, reply));
        }
        done
    }

    /// r ← J⁻¹r. By Sherman and Morrison that is x − z (c·x)/(1 + c·z), for x = A⁻¹r.
    pub fn solve(&mut self, system: &System, values: &mut Unknowns) {
        self.solve_to(REDUCTION, system, values);
    }

    /// The same, where an iteration may leave this share of the residual.
    pub fn solve_to(&mut self, reduction: f64, system: &System, values: &mut Unknowns) {
        self.apply(Operator::Plain, reduction, system, values);
        for (gradient, reply) in &self.couplings {
            values.add(-gradient.dot_with_traces(values), reply);
        }
    }

    /// g ← J⁻ᵀg = A⁻ᵀ(g − c (z·g)/(1 + c·z)). Says whether it has converged.
    pub fn solve_transposed(&mut self, system: &System, values: &mut Unknowns) -> bool {
        for (gradient, reply) in self.couplings.iter().rev() {
            values.add(-reply.dot_with_traces(values), gradient);
        }
        let reduction = ADJOINT_REDUCTION[usize::from(system.law.is_diffusive())];
        self.apply(Operator::Transposed, reduction, system, values);
        // The residual that ends an iteration and the true one differ by round-off.
        self.effort.residual <= 2.0 * reduction
    }

    fn apply(&mut self, operator: Operator, reduction: f64, system: &System, values: &mut Unknowns) {
        let effort =
            self.solver.solve(operator, reduction, &mut values.cells.cells_mut(), &mut values.traces);
        self.effort = Effort { iterations: self.effort.iterations + effort.iterations, ..effort };
        // What an iteration gives when it stalls is short, and would pass for convergence.
        if effort.residual > STALLED {
            values.scale(f64::NAN);
        }
        system.periodicity.unfold(&mut values.traces);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::planar;
    use crate::mesh::fixtures;

    #[test]
    fn slow_and_hypersonic_flows_keep_their_factors_in_double_precision() {
        let mesh = fixtures::rectangle(1, 1, Shape::Quadrilateral, 1, |at| planar(at.x, at.y / 400.0));
        let precisions = [0.1, 3.0, 24.0].map(|mach| Plan::new(&mesh, &[], mach, false).precision);
        assert_eq!(precisions, [Precision::Double, Precision::Single, Precision::Double]);
    }
}
