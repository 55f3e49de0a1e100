//! What a boundary type must tell the solver: the equations that close the trace û.
//!
//! The flux out of a cell is F(û)·n + w, where the excess w = τ(u − û) − (εq + G)·n.
//! A rule sets w to zero for what leaves the domain, and draws û to the data for what enters.

use super::exact::Exact;
use super::formula::Formula;
use super::law::{Inflow, Key, Law, State};
use super::laws::euler::Euler;
use super::laws::navier_stokes::NavierStokes;
use crate::element::Point;
use crate::scalar::Dual;

/// A type that a case can give a boundary.
#[derive(Debug)]
pub struct BoundaryType {
    /// The first is the one that is written.
    pub names: &'static [&'static str],
    pub help: &'static str,
    pub role: Role,
    /// The values that it takes; `None` for the law's primitive variables.
    pub keys: Option<&'static [Key]>,
    pub closure: Closure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// No flow crosses it, and it counts towards the forces.
    Wall,
    /// No flow crosses it, by symmetry.
    Mirror,
    /// No flow crosses it, and it is no part of the body.
    Support,
    Opening,
}

/// What gives the rule at a point.
#[derive(Debug)]
pub enum Closure {
    AnyLaw(fn(&Site) -> Rule),
    Gas(fn(Euler, &Site) -> Rule),
    Viscous(fn(NavierStokes, &Site) -> Rule),
    /// There is none: the flow goes on from another boundary.
    Periodic,
}

/// A boundary type with its values.
#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: &'static BoundaryType,
    /// A formula for each component of each key that has a value.
    pub values: Vec<(&'static Key, Vec<Formula>)>,
    pub exact: Option<&'static Exact>,
    /// The name of the boundary that a periodic one is paired with, if the case gives it.
    pub partner: Option<String>,
    /// `None` in steady flow.
    pub time: Option<f64>,
    /// The primitive variables that an unsteady flow starts with, if it has formulas for them. Waves then leave
    /// through an outflow or a far field with as little echo as can be.
    pub initial: Option<Vec<Formula>>,
}

/// A point of a boundary.
pub struct Site<'a> {
    pub condition: &'a Condition,
    pub law: &'a dyn Law,
    pub tau: f64,
    pub position: Point,
    /// The outward unit normal.
    pub normal: Point,
    /// A direction roughly along the boundary, which is the same all over a face.
    pub along: Point,
}

type Equations = dyn Fn(&State<Dual>, &State<Dual>) -> State<Dual> + Send + Sync;

/// A condition with its data evaluated at one point.
pub struct Rule {
    /// Of the trace and the excess flux; zero where they obey the rule.
    pub residual: Box<Equations>,
    pub inflow: Option<Inflow>,
}

impl Rule {
    /// The rule that the excess flux is this function of the trace.
    pub fn excess(
        inflow: Option<Inflow>,
        wanted: impl Fn(&State<Dual>) -> State<Dual> + Send + Sync + 'static,
    ) -> Self {
        let residual = move |trace: &State<Dual>, excess: &State<Dual>| {
            let wanted = wanted(trace);
            std::array::from_fn(|a| wanted[a] - excess[a])
        };
        Rule { residual: Box::new(residual), inflow }
    }
}

impl BoundaryType {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub fn suits(&self, law: &dyn Law) -> bool {
        match self.closure {
            Closure::Gas(_) => law.gas_flow().is_some(),
            Closure::Viscous(_) => law.viscous_flow().is_some(),
            Closure::AnyLaw(_) | Closure::Periodic => true,
        }
    }

    pub fn keys(&self, law: &dyn Law) -> &'static [Key] {
        self.keys.unwrap_or(law.kind().primitives)
    }
}

impl Condition {
    /// A type with the defaults of its keys.
    pub fn new(kind: &'static BoundaryType) -> Self {
        let default = |key: &'static Key| Some((key, vec![Formula::constant(key.if_absent.value()?)]));
        let values = kind.keys.into_iter().flatten().filter_map(default).collect();
        Condition { kind, values, exact: None, partner: None, time: None, initial: None }
    }

    pub fn at_time(&self, time: f64) -> Self {
        let at_time = |formulas: &[Formula]| formulas.iter().map(|formula| formula.at_time(time)).collect();
        let values = self.values.iter().map(|(key, formulas)| (*key, at_time(formulas))).collect();
        Condition { values, time: Some(time), ..self.clone() }
    }

    /// Whether its values depend on the time.
    pub fn varies(&self) -> bool {
        self.values.iter().flat_map(|(_, formulas)| formulas).any(Formula::varies)
            || (self.exact.is_some() && self.time.is_some())
    }

    pub fn is(&self, kind: &BoundaryType) -> bool {
        self.kind.names == kind.names
    }

    /// Those of a key, if it has a value.
    pub fn formulas(&self, name: &str) -> Option<&[Formula]> {
        self.values.iter().find(|(key, _)| key.name == name).map(|(_, formulas)| &formulas[..])
    }

    pub fn is_wall(&self) -> bool {
        self.kind.role == Role::Wall
    }

    /// Whether no flow crosses the boundary.
    pub fn is_closed(&self) -> bool {
        self.kind.role != Role::Opening
    }

    pub fn is_periodic(&self) -> bool {
        matches!(self.kind.closure, Closure::Periodic)
    }

    /// `None` for a periodic boundary, and for a type that does not suit the law.
    pub fn rule(&self, law: &dyn Law, tau: f64, [position, normal, along]: [Point; 3]) -> Option<Rule> {
        let site = Site { condition: self, law, tau, position, normal, along };
        match self.kind.closure {
            Closure::AnyLaw(rule) => Some(rule(&site)),
            Closure::Gas(rule) => Some(rule(law.gas_flow()?.clone(), &site)),
            Closure::Viscous(rule) => Some(rule(law.viscous_flow()?.clone(), &site)),
            Closure::Periodic => None,
        }
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        let values = |condition: &Condition| -> Vec<_> {
            condition.values.iter().map(|(key, formulas)| (key.name, formulas.clone())).collect()
        };
        self.is(other.kind)
            && values(self) == values(other)
            && (self.exact, &self.partner) == (other.exact, &other.partner)
    }
}

impl Site<'_> {
    /// The value of a key here, if it has one.
    pub fn value(&self, name: &str) -> Option<f64> {
        Some(self.condition.formulas(name)?[0].at(self.position))
    }

    /// The value of a key, or else that of its ratio to a `reference`.
    pub fn absolute(&self, name: &str, ratio: &str, reference: f64) -> f64 {
        self.value(name).unwrap_or_else(|| reference * self.value(ratio).unwrap_or(1.0))
    }

    /// The values of all keys here, in order.
    pub fn values(&self) -> State {
        state_at(self.condition.values.iter().flat_map(|(_, formulas)| formulas), self.position)
    }
}

/// The values of some formulas.
pub fn state_at<'a>(formulas: impl IntoIterator<Item = &'a Formula>, position: Point) -> State {
    let mut all = formulas.into_iter();
    std::array::from_fn(|_| all.next().map_or(0.0, |formula| formula.at(position)))
}
