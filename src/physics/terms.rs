//! Differentiates a law's formulas. Those of a gas that does not react have a dual number of just their length.

use super::law::{
    Diffusion, Formulas, Jacobian, Law, MAX_COMPONENTS, Medium, NARROW, State, Terms, differentiate,
};
use crate::element::Point;
use crate::scalar::{Dual, Duals, gradient};

/// A longer state is differentiated by so many unknowns at a time.
pub const STRIP: usize = 8;

fn is_wide<L: Formulas + Law>(law: &L) -> bool {
    L::MAY_REACT && law.gas_flow().is_some_and(|euler| euler.reacting.is_some())
}

impl<L: Formulas + Law> Terms for L {
    fn flux(&self, u: &State, n: Point) -> State {
        if self.dimension() == 2 { self.flux_of::<_, 2, _>(u, n) } else { self.flux_of::<_, 3, _>(u, n) }
    }

    fn flux_jacobians(&self, u: &State, normals: &[Point], jacobians: &mut [Jacobian]) {
        match self.dimension() {
            _ if is_wide(self) => wide_flux_slopes(self, u, normals, jacobians),
            2 if L::MAY_CARRY && self.components() > 4 => flux_slopes::<_, 2, 5>(self, u, normals, jacobians),
            3 if L::MAY_CARRY && self.components() > 5 => flux_slopes::<_, 3, 6>(self, u, normals, jacobians),
            2 => flux_slopes::<_, 2, 4>(self, u, normals, jacobians),
            _ => flux_slopes::<_, 3, 5>(self, u, normals, jacobians),
        }
    }

    fn diffusive_flux(&self, u: &State, gradient: &[State; 3], at: Medium) -> Diffusion {
        match self.dimension() {
            2 => self.diffusive_flux_of::<_, 2, _>(u, gradient, at),
            _ => self.diffusive_flux_of::<_, 3, _>(u, gradient, at),
        }
    }

    fn diffusive_jacobians(&self, u: &State, gradient: &[State; 3], at: Medium, all: &mut Vec<f64>) {
        match self.dimension() {
            2 if is_wide(self) => wide_diffusive_slopes::<_, 2>(self, u, gradient, at, all),
            3 if is_wide(self) => wide_diffusive_slopes::<_, 3>(self, u, gradient, at, all),
            2 if L::MAY_CARRY && self.components() > 4 => {
                diffusive_slopes::<_, 2, 15>(self, u, gradient, at, all)
            }
            3 if L::MAY_CARRY && self.components() > 5 => {
                diffusive_slopes::<_, 3, 24>(self, u, gradient, at, all)
            }
            2 => diffusive_slopes::<_, 2, 12>(self, u, gradient, at, all),
            _ => diffusive_slopes::<_, 3, 20>(self, u, gradient, at, all),
        }
    }

    fn hoop_terms(&self, u: &State, viscosity_over_radius: f64) -> State {
        self.hoop_terms_of(u, viscosity_over_radius)
    }

    fn add_hoop_jacobian(&self, u: &State, over_radius: f64, factor: f64, sum: &mut Jacobian) {
        match is_wide(self) {
            true => {
                add_slopes::<MAX_COMPONENTS>(self, u, factor, sum, |u| self.hoop_terms_of(u, over_radius))
            }
            false => add_slopes::<NARROW>(self, u, factor, sum, |u| self.hoop_terms_of(u, over_radius)),
        }
    }

    fn level(&self, u: &State) -> f64 {
        self.level_of(u)
    }

    fn level_gradient(&self, u: &State) -> State {
        differentiate(self.components(), u, |u| [self.level_of(u); _]).map(|column| column[0])
    }

    fn conserved(&self, u: &State) -> State {
        self.conserved_of(u)
    }

    fn add_conserved_jacobian(&self, u: &State, factor: f64, sum: &mut Jacobian) {
        match is_wide(self) {
            true => add_slopes::<MAX_COMPONENTS>(self, u, factor, sum, |u| self.conserved_of(u)),
            false => add_slopes::<NARROW>(self, u, factor, sum, |u| self.conserved_of(u)),
        }
    }
}

#[inline(always)]
fn add_slopes<const W: usize>(
    law: &impl Law,
    u: &State,
    factor: f64,
    sum: &mut Jacobian,
    function: impl Fn(&[Dual; W]) -> [Dual; W],
) {
    for (seed, column) in sum.iter_mut().enumerate().take(law.components()) {
        let values = function(&std::array::from_fn(|a| Dual::new(u[a], f64::from(a == seed))));
        column.iter_mut().zip(values).for_each(|(entry, value)| *entry += factor * value.eps);
    }
}

/// A state whose first `count` components are the variables from `first` on.
#[inline(always)]
fn variables<const N: usize>(u: &State, first: usize, count: usize) -> [Duals<N>; NARROW] {
    let variable =
        |a: usize| if a < count { Duals::from_re(u[a]).derivative(first + a) } else { Duals::from_re(0.0) };
    [variable(0), variable(1), variable(2), variable(3), variable(4), variable(5)]
}

/// A state whose `count` components are the unknowns from `first` on. Those of the strip from `start` on are variables.
pub fn in_strip(u: &State, [first, count]: [usize; 2], start: usize) -> State<Duals<STRIP>> {
    std::array::from_fn(|a| {
        match (first + a).checked_sub(start).filter(|&place| place < STRIP && a < count) {
            Some(place) => Duals::from_re(u[a]).derivative(place),
            None => Duals::from_re(u[a]),
        }
    })
}

/// Adds the derivatives of some values by the strip of unknowns from `start` on.
pub fn add_strip(values: &[Duals<STRIP>], start: usize, factor: f64, sum: &mut Jacobian) {
    for (a, value) in values.iter().enumerate() {
        sum[start..].iter_mut().zip(gradient(value)).for_each(|(column, slope)| column[a] += factor * slope);
    }
}

#[inline(always)]
fn flux_slopes<L: Formulas, const D: usize, const N: usize>(
    law: &L,
    u: &State,
    normals: &[Point],
    jacobians: &mut [Jacobian],
) {
    let u = variables::<N>(u, 0, N);
    for (&normal, jacobian) in normals.iter().zip(jacobians) {
        for (a, value) in law.flux_of::<_, D, _>(&u, normal).iter().enumerate().take(N) {
            jacobian.iter_mut().zip(gradient(value)).for_each(|(column, slope)| column[a] = slope);
        }
    }
}

#[inline(never)]
fn wide_flux_slopes<L: Formulas + Law>(law: &L, u: &State, normals: &[Point], jacobians: &mut [Jacobian]) {
    let count = law.components();
    jacobians.fill(Jacobian::default());
    for start in (0..count).step_by(STRIP) {
        let u = in_strip(u, [0, count], start);
        for (&n, jacobian) in normals.iter().zip(&mut *jacobians) {
            let flux = if law.dimension() == 2 {
                law.flux_of::<_, 2, _>(&u, n)
            } else {
                law.flux_of::<_, 3, _>(&u, n)
            };
            add_strip(&flux[..count], start, 1.0, jacobian);
        }
    }
}

/// N is D + 1 times the most components.
fn diffusive_slopes<L: Formulas + Law, const D: usize, const N: usize>(
    law: &L,
    u: &State,
    slopes: &[State; 3],
    at: Medium,
    all: &mut Vec<f64>,
) {
    let most = N / (D + 1);
    let along = |axis: usize| variables::<N>(&slopes[axis], axis * most, if axis < D { most } else { 0 });
    let parts =
        law.diffusive_flux_of::<_, D, _>(&variables(u, D * most, most), &[along(0), along(1), along(2)], at);
    match law.components() {
        count if count == most => {
            parts[..=D].iter().flat_map(|part| &part[..most]).for_each(|value| all.extend(gradient(value)))
        }
        count => {
            for value in parts[..=D].iter().flat_map(|part| &part[..count]) {
                gradient(value).chunks(most).for_each(|by| all.extend(&by[..count]));
            }
        }
    }
}

#[inline(never)]
fn wide_diffusive_slopes<L: Formulas + Law, const D: usize>(
    law: &L,
    u: &State,
    slopes: &[State; 3],
    at: Medium,
    all: &mut Vec<f64>,
) {
    let (count, before) = (law.components(), all.len());
    let size = (D + 1) * count;
    all.resize(before + size * size, 0.0);
    for start in (0..size).step_by(STRIP) {
        let along = |axis: usize| in_strip(&slopes[axis], [axis * count, count], start);
        let parts = law.diffusive_flux_of::<_, D, _>(
            &in_strip(u, [D * count, count], start),
            &[0, 1, 2].map(along),
            at,
        );
        for (row, value) in all[before..].chunks_mut(size).zip(parts.iter().flat_map(|part| &part[..count])) {
            row[start..].iter_mut().zip(gradient(value)).for_each(|(entry, slope)| *entry = slope);
        }
    }
}
