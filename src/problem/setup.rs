//! Turns a problem into discrete equations, with scales taken from its boundary data.

use super::{Initial, Problem, Timing, interference, memory};
use crate::element::{Point, tangents};
use crate::hdg::coupling::Coupling;
use crate::hdg::linearization::Plan;
use crate::hdg::space::Space;
use crate::hdg::system::System;
use crate::mesh::Mesh;
use crate::physics::Condition;
use crate::physics::law::{Diffused, Inflow, Scales, Source};
use crate::{Error, Result, ranks};

/// The times at which the boundaries of an unsteady run are sampled for its scales.
const SAMPLES: usize = 32;

/// A problem on its mesh.
pub struct Setup<'a> {
    pub mesh: &'a Mesh,
    pub problem: &'a Problem,
    pub scales: Scales,
    pub plan: Plan,
}

impl<'a> Setup<'a> {
    pub fn new(mesh: &'a Mesh, problem: &'a Problem) -> Self {
        let scales = match &problem.timing {
            None => {
                problem.law.scales(&inflows(mesh, problem, &problem.conditions), problem.homotopy.viscosity)
            }
            Some(timing) => scales_in_time(mesh, problem, timing),
        };
        let stream = problem.law.gas_flow().map(|euler| euler.freestream).filter(|stream| stream.is_moving());
        Setup {
            mesh,
            problem,
            scales,
            plan: Plan::new(
                mesh,
                &problem.links,
                stream.map_or(1.0, |stream| stream.mach),
                problem.law.is_diffusive(),
            ),
        }
    }

    /// The error is a solve that is too large for the memory.
    pub fn checked(mesh: &'a Mesh, problem: &'a Problem) -> Result<Self> {
        let setup = Setup::new(mesh, problem);
        #[cfg(feature = "petsc")]
        {
            // A steady flow's error estimate is of the next degree.
            let degree = problem.order + usize::from(problem.timing.is_none());
            setup.plan.check_indices(setup.scales.law.components() * mesh.trace_modes(degree))?;
        }
        setup.check_memory(problem.order, memory::available_memory()).map(|()| setup)
    }

    pub fn system(&self, degree: usize) -> System<'a> {
        let (Problem { conditions, links, .. }, law) = (self.problem, &self.scales.law);
        let space = Space::among(self.plan.partition(), self.mesh, degree, self.problem.geometry);
        let mut system = System::new(space, law.clone(), self.scales.tau, conditions, links);
        // A flow that starts from formulas has no circulation far away, whatever its lift becomes.
        if self.problem.farfield_vortex
            && self.problem.timing.as_ref().is_none_or(|timing| timing.initial == Initial::Steady)
        {
            // Sound that leaves an unsteady flow would pass for interference.
            let stream =
                self.problem.timing.is_none().then(|| interference::adaptive_stream(&system, self.problem));
            system.couplings.extend(
                Coupling::vortex(&system.space, &**law, conditions).into_iter().chain(stream.flatten()),
            );
        }
        system
    }

    /// An ε/h that resolves any shock to be expected.
    pub fn safe_ratio(&self, degree: usize) -> f64 {
        0.7 * self.scales.speed / degree as f64
    }

    /// About how many bytes a solve at this degree takes, on the rank that needs most. A steady one needs the next
    /// degree for its error estimate.
    pub fn bytes(&self, degree: usize) -> u64 {
        let (mesh, components, partition) = (self.mesh, self.scales.law.components(), self.plan.partition());
        let system = |degree: usize| -> usize {
            let cell = |(index, cell): (usize, &crate::mesh::Cell)| {
                let (modes, dimension) = (cell.shape.modes(degree), mesh.dimension());
                let all = modes + cell.shape.sides() * cell.shape.trace_modes(degree);
                // The gradient and dissipation matrices, and the geometry with some twenty vectors of unknowns.
                let matrices = if partition.owns(index) { all * (all + dimension * modes) } else { 0 };
                8 * (matrices + 30 * components * all)
            };
            mesh.cells.iter().enumerate().map(cell).sum()
        };
        let solver = |lowest, degree| self.plan.solver_above(lowest, mesh, degree, components).bytes();
        let rest = match self.problem.timing {
            Some(_) => solver(0, degree),
            None if self.plan.is_iterative() => {
                system(degree + 1) + solver(0, degree).max(solver(mesh.trace_modes(degree), degree + 1))
            }
            None => system(degree + 1) + solver(0, degree + 1),
        };
        ranks::extremes((system(degree) + rest) as u64)[1]
    }

    /// Refuses a solve that needs more than the `available` bytes.
    pub fn check_memory(&self, degree: usize, available: u64) -> Result<()> {
        let needed = self.bytes(degree);
        if needed <= available {
            return Ok(());
        }
        let gigabytes = |bytes: u64| bytes as f64 / 1e9;
        let fix = match (1..degree).rev().find(|&lower| self.bytes(lower) <= available) {
            Some(lower) => format!("lower the degree with --order {lower}, or use a coarser mesh"),
            None => "use a coarser mesh: it would not fit at a lower degree either".into(),
        };
        let (cells, needed, available) = (self.mesh.cells.len(), gigabytes(needed), gigabytes(available));
        let (each, fix) = match ranks::together() {
            Some(_) => (" on each rank", format!("use more machines, or {fix}")),
            None => ("", fix),
        };
        Err(Error::new(
            format!(
                "{cells} cells at degree {degree} need about {needed:.1} GB of memory{each}, and {available:.1} GB are available"
            ),
            fix,
        ))
    }
}

fn inflows(mesh: &Mesh, problem: &Problem, conditions: &[Condition]) -> Vec<Inflow> {
    let inflows = mesh.boundary_faces().flat_map(|(face, group)| {
        [0.1, 0.37, 0.63, 0.9].map(|t| {
            let (position, normal) =
                mesh.face_point(face, mesh.faces[face].shape().clamp(Point::new(t, 0.5 * (1.0 - t), 0.0)));
            conditions[group].rule(&*problem.law, 1.0, [position, normal, tangents(normal)[0]])?.inflow
        })
    });
    inflows.flatten().collect()
}

/// They cover the initial state and the boundaries at all times. Gas at rest may come to move as a reservoir's does.
fn scales_in_time(mesh: &Mesh, problem: &Problem, timing: &Timing) -> Scales {
    let gas_flow = problem.law.gas_flow();
    let samples = if problem.conditions.iter().any(Condition::varies) { SAMPLES } else { 0 };
    let at_sample = |sample: usize| {
        let time = timing.end * (sample as f64 / SAMPLES as f64).powi(2);
        inflows(mesh, problem, &problem.conditions.iter().map(|own| own.at_time(time)).collect::<Vec<_>>())
    };
    let mut all: Vec<Inflow> = (0..=samples).flat_map(at_sample).collect();
    for primitives in (0..mesh.cells.len()).filter_map(|cell| problem.initial_at(mesh.centre(cell))) {
        let has_stream = gas_flow.is_some_and(|euler| euler.freestream.is_moving());
        let sources =
            if has_stream { &[Source::Freestream][..] } else { &[Source::Stream, Source::Reservoir] };
        all.extend(sources.iter().map(|&source| Inflow { primitives, source }));
    }
    // With ρE as the unknown, a boundary lets the true waves out. A table is quicker with ρH, and a steady start has it.
    let prefers_energy =
        timing.initial != Initial::Steady && gas_flow.is_some_and(|euler| euler.gas.real().is_none());
    let diffused = match problem.homotopy.viscosity {
        Diffused::Enthalpy if prefers_energy => Diffused::Energy,
        chosen => chosen,
    };
    let scales = problem.law.scales(&all, diffused);
    let primitives = scales.law.primitives(&scales.guess);
    let law = scales.law.in_time().unwrap_or(scales.law);
    Scales { guess: law.state(&primitives), law, ..scales }
}
