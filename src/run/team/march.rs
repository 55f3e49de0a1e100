//! Time steps on several ranks. The first orders each call, so it may leave off at any point.

use super::{Order, Shared, Silent, intact, pass};
use crate::case::Case;
use crate::measure::Measures;
use crate::mesh::Mesh;
use crate::output::restart::parcel::Parcel;
use crate::problem::Problem;
use crate::problem::setup::Setup;
use crate::ranks;
use crate::simulation::Iterate;
use crate::simulation::unsteady::{self, Moment, Stop, Tick};
use crate::solver::Solution;
use crate::solver::newton::Monitor;

/// An [`unsteady::March`] that the other ranks follow.
pub struct March<'a>(unsteady::March<'a>);

impl<'a> March<'a> {
    /// Runs `work` with the setup that all ranks have, or the error if their memory is too small for it.
    pub fn with_setup<T>(
        case: &Case,
        mesh: &Mesh,
        problem: &Problem,
        work: impl FnOnce(crate::Result<&Setup>) -> T,
    ) -> T {
        let shared = Shared::offer(Order::March, case, mesh, problem);
        let (mesh, problem) =
            shared.as_ref().map_or((mesh, problem), |shared| (&shared.mesh, &shared.problem));
        let result = work(Setup::checked(mesh, problem).as_ref().map_err(Clone::clone));
        Order::End.give();
        result
    }

    pub fn new(
        setup: &'a Setup<'a>,
        monitor: &'a dyn Monitor,
        moment: Option<Moment>,
        steady: Option<&Solution>,
    ) -> Self {
        Order::Begin.give();
        March(match ranks::together() {
            Some(_) => begin(setup, monitor, Parcel::of_march(moment.as_ref(), steady)),
            None => {
                unsteady::March::new(setup, intact(setup.problem.timing.as_ref()), monitor, moment, steady)
            }
        })
    }

    pub fn now(&self) -> &Moment {
        &self.0.now
    }

    pub fn newton_steps(&self) -> usize {
        self.0.newton_steps()
    }

    pub fn tick(&self, step: f64) -> Tick {
        Order::Tick(step).give();
        self.0.tick(step)
    }

    pub fn advance(&mut self, until: f64, observe: &mut dyn FnMut(Tick) -> bool) -> Result<(), Stop> {
        Order::Advance(until).give();
        self.0.advance(until, observe)
    }

    pub fn iterate(&self) -> Iterate {
        Order::Iterate.give();
        self.0.iterate()
    }

    pub fn measures(&self) -> (Measures, Vec<String>) {
        Order::Measures.give();
        self.0.measures()
    }
}

impl Drop for March<'_> {
    /// The ranks free PETSc's objects together.
    fn drop(&mut self) {
        Order::End.give();
    }
}

fn begin<'a>(setup: &'a Setup<'a>, monitor: &'a dyn Monitor, start: Parcel) -> unsteady::March<'a> {
    let (start, timing) = (pass(start), intact(setup.problem.timing.as_ref()));
    unsteady::March::new(
        setup,
        timing,
        monitor,
        start.moment(setup.mesh),
        start.solution(setup.mesh).as_ref(),
    )
}

pub(super) fn follow(shared: &Shared) {
    let setup = Setup::checked(&shared.mesh, &shared.problem);
    while let (Order::Begin, Ok(setup)) = (Order::receive(), &setup) {
        let mut march = begin(setup, &Silent, Parcel::default());
        loop {
            match Order::receive() {
                Order::Tick(step) => _ = march.tick(step),
                Order::Advance(until) => _ = march.advance(until, &mut |_| true),
                Order::Iterate => _ = march.iterate(),
                Order::Measures => _ = march.measures(),
                _ => break,
            }
        }
    }
}

impl Monitor for Silent {
    fn interrupted(&self) -> bool {
        false
    }

    fn step(&self, _: f64) {}
}
