//! Where a key's value is kept in a case, and what it may be.

use super::gas::Model;
use super::time::{Duration, Start};
use super::values::Field;
use crate::Result;
use crate::gas::transport::Transport;
use crate::physics::Condition;
use crate::units::Dimension;
use indexmap::IndexMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub enum Slot<'a> {
    Whole(&'a mut usize, RangeInclusive<usize>),
    Number(&'a mut f64, Range),
    Optional(&'a mut Option<f64>, Range),
    /// In SI.
    Quantity(&'a mut Option<f64>, Dimension, Range),
    /// In the mesh's unit, which is so many metres.
    Length(&'a mut Option<f64>, f64, Range),
    Count(&'a mut Option<usize>, RangeInclusive<usize>),
    Duration(&'a mut Option<Duration>, Range),
    Start(&'a mut Option<Start>),
    Gas(&'a mut Option<Model>),
    Transport(&'a mut Option<Transport>),
    Flag(&'a mut bool),
    Choice {
        names: Vec<&'static str>,
        chosen: Option<usize>,
        choose: Box<dyn FnOnce(usize) + 'a>,
    },
    Path(&'a mut Option<PathBuf>),
    Point(&'a mut Option<Vec<f64>>),
    /// Each may have a tolerance.
    Goals(&'a mut Option<IndexMap<String, Option<f64>>>, Range),
    /// By the user's own names.
    Points(&'a mut IndexMap<String, Vec<f64>>),
    Boundaries(&'a mut IndexMap<String, Condition>),
    Block(&'a mut dyn Block),
}

/// A value that has a form of its own.
pub trait Block {
    fn read(&mut self, field: &Field) -> Result<()>;

    /// `None` if it has no value, or none for a round's own mesh.
    fn yaml(&self) -> Option<String> {
        None
    }

    fn schema(&self) -> serde_json::Value;
}

/// Both ends are allowed.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    pub words: &'static str,
}

impl Range {
    pub fn holds(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl<'a> Slot<'a> {
    pub fn choice<T: Copy + PartialEq>(
        value: &'a mut T,
        choices: impl IntoIterator<Item = (&'static str, T)>,
    ) -> Self {
        let (names, values): (Vec<_>, Vec<T>) = choices.into_iter().unzip();
        let chosen = values.iter().position(|choice| choice == value);
        Slot::Choice { names, chosen, choose: Box::new(move |index| *value = values[index]) }
    }
}
