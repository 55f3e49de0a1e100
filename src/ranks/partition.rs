//! Which rank owns each of some things, and work that each rank does for its own.

use super::Wire;
use rayon::prelude::*;
use std::sync::Arc;

/// By default this rank owns everything, and nothing passes between ranks.
#[derive(Clone, Default)]
pub struct Partition {
    owners: Option<Arc<[usize]>>,
    rank: usize,
}

impl Partition {
    pub fn new(owners: Vec<usize>) -> Self {
        super::together()
            .map_or_else(Self::default, |world| Partition { owners: Some(owners.into()), rank: world.rank })
    }

    pub fn owner(&self, thing: usize) -> usize {
        self.owners.as_ref().map_or(self.rank, |owners| owners[thing])
    }

    pub fn owns(&self, thing: usize) -> bool {
        self.owner(thing) == self.rank
    }

    /// Gives every rank the results of all tasks, in order. Each is done by the rank that owns its `thing`.
    pub fn map<T: Wire>(
        &self,
        tasks: usize,
        thing: impl Fn(usize) -> usize,
        work: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        let own: Vec<usize> = (0..tasks).filter(|&task| self.owns(thing(task))).collect();
        self.merge(own.into_par_iter().map(work).collect(), (0..tasks).map(thing))
    }

    /// A value for each of some things, from each rank's values for those of them that it owns.
    pub fn merge<T: Wire>(&self, own: Vec<T>, things: impl Iterator<Item = usize>) -> Vec<T> {
        let Some(owners) = &self.owners else { return own };
        let mut numbers = Vec::new();
        own.into_iter().for_each(|value| value.put(&mut numbers));
        let all = super::gather(numbers);
        let mut all: Vec<_> = all.iter().map(|numbers| numbers.iter()).collect();
        things.map(|thing| T::take(&mut all[owners[thing]])).collect()
    }
}
