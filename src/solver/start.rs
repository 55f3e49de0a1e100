//! The flow that a homotopy starts from, by continuation in the Reynolds number, the back pressure and the degree.

use super::continuation::{LONGEST_STEP, descend};
use super::homotopy::{MOST_STEPS, ROUGHLY, Regularized};
use super::newton::{Failure, Monitor, Newton, Pace, Work};
use super::step::changes;
use super::tracking::Tracker;
use super::{Solution, back_pressure};
use crate::hdg::system::System;
use crate::mesh::Mesh;
use crate::mesh::locate::{Location, Locator};
use crate::physics::boundaries::supersonic::INFLOW;
use crate::problem::setup::Setup;
use crate::viscosity::field::{self, Viscosity};
use crate::viscosity::regularizer::Regularizer;
use crate::viscosity::sensor::{Reading, SMOOTHING};
use rayon::prelude::*;
use std::sync::Arc;

/// The steps in which a shock may cross the mesh.
const CROSSING_STEPS: usize = 100;
/// The share of the first viscosity that a start leaves in inviscid flow, where degree 1 would separate without any.
const FADED: f64 = LONGEST_STEP * LONGEST_STEP * LONGEST_STEP;
/// An intake has unstarted once it passes less than this share of the mass that it did.
const STARTED: f64 = 0.99;
/// A flow that cannot take its whole back pressure is solved for this share of the most that it took.
const MARGIN: f64 = 0.97;
/// A step that changes no cell by more than this has left the flow as it was.
const UNCHANGED: f64 = 0.1;
/// In a new mesh's wall layers the turbulence starts from at least this many times the freestream's. Newton's method
/// removes an excess at once, but makes up for a lack one cell at a time.
const LEAST_TURBULENCE: f64 = 3.0;

/// The flow that a start has reached, at the problem's degree.
pub struct Started {
    pub flow: Regularized,
    /// The share of the back pressure that it is for. That is less than 1 if more would unstart an intake.
    pub back_pressure: f64,
    pub result: Result<(), Failure>,
    pub work: Work,
}

/// Takes a uniform flow to a steady one.
pub fn from_uniform_flow(setup: &Setup, monitor: &dyn Monitor) -> Started {
    let (mut share, mut work) = (1.0, Work::default());
    loop {
        let system = system(setup, first_degree(setup));
        let flow = Regularized {
            unknowns: system.uniform(setup.scales.guess),
            viscosity: Viscosity::zero(setup.mesh),
        };
        let mut path = Path::new(setup, monitor, system, flow, back_pressure::ratio(setup).recip());
        (path.first, path.at.viscosity, path.newton.work) = (everywhere(setup).values, share, work);
        path.flow.viscosity = Viscosity::new(path.background(path.at));
        path.system.set_conditions(&back_pressure::conditions(setup, path.at.pressure));
        let pace = Pace { cfl: 1.0, tolerance: ROUGHLY, steps: CROSSING_STEPS };
        let result = path.tracker.solve(&mut path.system, &mut path.newton, &mut path.flow, pace, SMOOTHING);
        if result == Err(Failure::Interrupted) || share <= FADED || !path.is_choked() {
            let result = result.and_then(|()| path.follow());
            return path.end(result);
        }
        (share, work) = (share * LONGEST_STEP, path.newton.work);
    }
}

/// Takes the flow of a neighbouring case to this one, or a uniform flow if that does not get there.
pub fn from_neighbour(setup: &Setup, monitor: &dyn Monitor, source: &Mesh, solution: &Solution) -> Started {
    // A lower degree, another stream or more back pressure could unstart an intake, and no later step would start it.
    let is_intake = back_pressure::ratio(setup) > 1.0;
    let system = system(setup, if is_intake { setup.problem.order } else { first_degree(setup) });
    let flow = project(&system, source, solution);
    let pressure = back_pressure::reached(setup, &flow.unknowns.cells);
    if is_intake && (*solution.law != *setup.scales.law || pressure == 1.0) {
        return from_uniform_flow(setup, monitor);
    }
    let mut path = Path::new(setup, monitor, system, flow, pressure);
    if !is_intake {
        (path.first, path.at.viscosity) = (everywhere(setup).values, FADED);
    }
    let result = path.step(path.at, 1.0, MOST_STEPS).and_then(|flow| {
        path.flow = flow;
        path.follow()
    });
    let is_there = result.is_ok() && path.at.pressure == 1.0;
    let tried = path.end(result);
    if is_there || result == Err(Failure::Interrupted) {
        return tried;
    }
    let mut started = from_uniform_flow(setup, monitor);
    started.work.add(tried.work);
    started
}

/// Carries a solution over from another mesh, and goes on raising the back pressure if that was short of it.
pub fn from_solution(
    setup: &Setup,
    monitor: &dyn Monitor,
    on: &System,
    source: &Mesh,
    solution: &Solution,
) -> Started {
    let flow = project(on, source, solution);
    if solution.back_pressure == 1.0 {
        return Started { flow, back_pressure: 1.0, result: Ok(()), work: Work::default() };
    }
    let mut path =
        Path::new(setup, monitor, system(setup, setup.problem.order), flow, solution.back_pressure);
    let result = path.settle(LONGEST_STEP, CROSSING_STEPS).and_then(|()| path.raise_back_pressure());
    path.end(result)
}

/// A flow on its way, in three parameters: the viscosity that is everywhere, the back pressure and the degree.
struct Path<'a> {
    setup: &'a Setup<'a>,
    monitor: &'a dyn Monitor,
    system: System<'a>,
    newton: Newton<'a>,
    tracker: Tracker<'a>,
    flow: Regularized,
    /// At the nodes, the first viscosity and the gas's own.
    first: Vec<f64>,
    own: Vec<f64>,
    at: Parameters,
}

#[derive(Clone, Copy)]
struct Parameters {
    /// The share that is left of the first viscosity and the gas's own together, so one over the Reynolds number.
    viscosity: f64,
    /// The share of the back pressure.
    pressure: f64,
}

impl<'a> Path<'a> {
    fn new(
        setup: &'a Setup<'a>,
        monitor: &'a dyn Monitor,
        system: System<'a>,
        flow: Regularized,
        pressure: f64,
    ) -> Self {
        let none = Viscosity::zero(setup.mesh).values;
        Path {
            setup,
            monitor,
            newton: Newton::new(&setup.plan, &system, monitor),
            system,
            tracker: Tracker::new(Regularizer::new(&setup.problem.homotopy, setup.safe_ratio(1))),
            flow,
            first: none.clone(),
            own: none,
            at: Parameters { viscosity: 1.0, pressure },
        }
    }

    /// Whether the friction of so much viscosity has pushed a shock out through most of a supersonic inflow. It would stay there.
    fn is_choked(&self) -> bool {
        let (mesh, law) = (self.setup.mesh, &self.system.law);
        let faces = mesh.faces_where(|group| self.setup.problem.conditions[group].is(&INFLOW));
        let gas = |&face: &usize| law.gas_state(&self.flow.unknowns.cells.mean(mesh.faces[face].left.cell));
        law.is_diffusive()
            && 2 * faces.iter().filter_map(gas).filter(|gas| gas.mach < 1.0).count() > faces.len()
    }

    fn end(mut self, result: Result<(), Failure>) -> Started {
        self.flow.unknowns = self.flow.unknowns.with_degree(self.setup.mesh, self.setup.problem.order);
        Started { flow: self.flow, back_pressure: self.at.pressure, result, work: self.newton.work }
    }

    /// Each parameter goes as far as it can at the lowest degree, and on from there at the next.
    fn follow(&mut self) -> Result<(), Failure> {
        let (mesh, order) = (self.setup.mesh, self.setup.problem.order);
        let mut least = FADED;
        if let Some(law) = self.system.law.viscous_flow() {
            let own =
                mesh.mean_at_vertices(|cell| law.kinematic_viscosity(&self.flow.unknowns.cells.mean(cell)));
            self.own = field::linear(mesh, &own);
            let shares = self.first.iter().zip(&self.own).map(|(first, own)| own / (first + own));
            least = shares.fold(1.0, f64::min).max(f64::EPSILON);
        }
        loop {
            self.lower_viscosity(least)?;
            self.raise_back_pressure()?;
            if self.at.pressure < 1.0 && self.system.space.degree == first_degree(self.setup) {
                self.unstart(least)?;
            }
            let degree = if self.system.space.degree == 1 { 2 } else { order };
            if self.system.space.degree == order || (degree == order && self.at.pressure == 1.0) {
                return Ok(());
            }
            self.raise_degree(degree)?;
        }
    }

    fn lower_viscosity(&mut self, least: f64) -> Result<(), Failure> {
        descend(self.at.viscosity, least, |viscosity| {
            let to = Parameters { viscosity, ..self.at };
            let next = self.step(to, viscosity / self.at.viscosity, MOST_STEPS)?;
            let mut change = std::mem::replace(&mut self.flow, next).unknowns;
            change.add(-1.0, &self.flow.unknowns);
            self.at = to;
            Ok(changes(&self.system, &self.flow.unknowns, &change).any(|size| size > UNCHANGED))
        })
    }

    /// A step that unstarts an intake counts as failed.
    fn raise_back_pressure(&mut self) -> Result<(), Failure> {
        if self.at.pressure == 1.0 {
            return Ok(());
        }
        let (captured, degree) = (self.mass_flow(), self.system.space.degree);
        // At higher degrees the shock is already near its place.
        let steps = if degree == first_degree(self.setup) { CROSSING_STEPS } else { MOST_STEPS };
        descend(self.at.pressure.recip(), 1.0, |lacking| {
            let to = Parameters { pressure: lacking.recip(), ..self.at };
            let next = self.step(to, LONGEST_STEP, steps)?;
            if back_pressure::mass_flow(self.setup, &self.system, &next.unknowns) < STARTED * captured {
                return Err(Failure::Diverged);
            }
            (self.flow, self.at) = (next, to);
            Ok(true)
        })?;
        // At the very limit, the homotopy's first change of the viscosity could push the shock out.
        if self.at.pressure < 1.0 && degree == self.setup.problem.order {
            self.at.pressure *= MARGIN;
            self.settle(1.0, steps)?;
        }
        Ok(())
    }

    /// Lets the whole back pressure push the shock out, and keeps that flow if some of the gas still goes through.
    fn unstart(&mut self, least: f64) -> Result<(), Failure> {
        let (started, to) = ((self.flow.clone(), self.at), Parameters { viscosity: 1.0, pressure: 1.0 });
        match self.step(to, 1.0, CROSSING_STEPS) {
            Ok(flow) => (self.flow, self.at) = (flow, to),
            Err(Failure::Diverged) => return Ok(()),
            Err(Failure::Interrupted) => return Err(Failure::Interrupted),
        }
        self.lower_viscosity(least)?;
        if self.at.viscosity > least || self.mass_flow() <= 0.0 {
            (self.flow, self.at) = started;
        }
        Ok(())
    }

    fn mass_flow(&mut self) -> f64 {
        self.system.set_conditions(&back_pressure::conditions(self.setup, self.at.pressure));
        self.flow.viscosity.apply(&mut self.system);
        back_pressure::mass_flow(self.setup, &self.system, &self.flow.unknowns)
    }

    fn raise_degree(&mut self, degree: usize) -> Result<(), Failure> {
        let kept = self.system.space.degree as f64 / degree as f64;
        self.system = system(self.setup, degree);
        let work = self.newton.work;
        self.newton = Newton::new(&self.setup.plan, &self.system, self.monitor);
        self.newton.work = work;
        self.flow.unknowns = self.flow.unknowns.with_degree(self.setup.mesh, degree);
        self.settle(kept, MOST_STEPS)
    }

    /// Solves at the same parameters. If that fails, the flow stays a guess for what follows.
    fn settle(&mut self, kept: f64, steps: usize) -> Result<(), Failure> {
        match self.step(self.at, kept, steps) {
            Ok(flow) => self.flow = flow,
            Err(Failure::Diverged) => {}
            Err(Failure::Interrupted) => return Err(Failure::Interrupted),
        }
        Ok(())
    }

    /// The flow at other parameters. It starts with a share that is `kept` of the viscosity that shocks have had.
    fn step(&mut self, to: Parameters, kept: f64, steps: usize) -> Result<Regularized, Failure> {
        let mut next = Regularized {
            unknowns: self.flow.unknowns.clone(),
            viscosity: Viscosity::new(self.background(to)),
        };
        let local = self
            .flow
            .viscosity
            .values
            .iter()
            .zip(self.background(self.at))
            .map(|(all, even)| kept * (all - even));
        next.viscosity.raise_to(&local.collect::<Vec<_>>());
        let reading = Reading::new(&self.system, &next.unknowns);
        next.viscosity
            .raise_to(&self.tracker.regularizer.sensor.local(&self.system, &reading, SMOOTHING).values);
        self.system.set_conditions(&back_pressure::conditions(self.setup, to.pressure));
        self.tracker.held.clear();
        self.tracker.solve(
            &mut self.system,
            &mut self.newton,
            &mut next,
            Pace::newton(ROUGHLY, steps),
            SMOOTHING,
        )?;
        Ok(next)
    }

    fn background(&self, at: Parameters) -> Vec<f64> {
        self.first
            .iter()
            .zip(&self.own)
            .map(|(first, own)| (at.viscosity * (first + own) - own).max(0.0))
            .collect()
    }
}

/// Linear polynomials cannot hold a boundary layer's profile.
fn first_degree(setup: &Setup) -> usize {
    setup.problem.order.min(1 + usize::from(setup.problem.law.is_diffusive()))
}

fn system<'a>(setup: &Setup<'a>, degree: usize) -> System<'a> {
    let mut system = setup.system(degree);
    system.is_start = true;
    // A bulk viscosity alone would not spread the shear along the walls.
    if let Some(mut law) = system.law.viscous_flow().cloned() {
        law.is_physical_form = false;
        system.law = Arc::new(law);
    }
    system
}

/// The longest edges set the size, so that a shock can pass through thin layers on its way. Towards a no-slip wall
/// it falls with the layers' thickness, as an eddy viscosity does: more would choke a channel.
fn everywhere(setup: &Setup) -> Viscosity {
    let (mesh, ratio) = (setup.mesh, LONGEST_STEP * setup.safe_ratio(1));
    let size = |cell: usize| match mesh.is_wall_layer(cell) {
        true => mesh.span(cell).min(2.0 * mesh.layer_thickness(cell)),
        false => mesh.longest_edge(cell),
    };
    let sizes = field::linear(mesh, &mesh.mean_at_vertices(|cell| size(cell).ln()));
    Viscosity::new(sizes.iter().map(|log| ratio * log.exp()).collect())
}

/// A solution and its viscosity on another mesh.
fn project(system: &System, source: &Mesh, solution: &Solution) -> Regularized {
    let (mesh, locator, is_same_law) =
        (system.space.mesh, Locator::new(source), *solution.law == *system.law);
    let field = system.space.project(system.law.components(), |cell| {
        let mut hint = None;
        let least = if mesh.is_wall_layer(cell) { LEAST_TURBULENCE } else { 1.0 };
        let states = system.space.cells[cell].points.iter().map(|point| {
            let Location { cell, at } = *hint.insert(locator.nearest(point.position, hint).0);
            let state = solution.state(source, cell, at);
            let state = if is_same_law { state } else { system.law.state(&solution.law.primitives(&state)) };
            system.law.gas_flow().map_or(state, |euler| euler.carrying_at_least(state, least))
        });
        states.collect()
    });
    let nodes = field::positions(mesh);
    let values = nodes.par_iter().map(|&node| {
        let Location { cell, at } = locator.nearest(node, None).0;
        field::sample(
            source,
            &solution.flow.viscosity.values,
            cell,
            &field::stencil(source.cells[cell].shape, &[at]),
        )[0]
    });
    Regularized { unknowns: system.unknowns(field), viscosity: Viscosity::new(values.collect()) }
}
