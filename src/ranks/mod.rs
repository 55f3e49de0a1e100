//! The processes of an MPI job. Without the feature `petsc`, or without a launcher, there is one.
//!
//! While the ranks are [`Together`], all run the same code on the same mesh and vectors, and each must make the
//! same calls to this module in the same order, from one thread at a time. At other times each is alone, and
//! those calls do nothing.

pub mod launch;
#[cfg_attr(not(feature = "petsc"), path = "absent.rs")]
mod mpi;
mod partition;
mod wire;

#[cfg(feature = "petsc")]
pub use mpi::{check, divide};
pub use partition::Partition;
pub use wire::Wire;
pub(crate) use wire::wire;

use crate::Error;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// This process's place in the job.
#[derive(Clone, Copy)]
pub struct World {
    pub rank: usize,
    pub size: usize,
    /// The ranks that share its memory, and those that share its cores. Both include it.
    pub on_machine: usize,
    pub on_cores: usize,
    report: fn(&Error),
}

static WORLD: OnceLock<World> = OnceLock::new();
static IS_TOGETHER: AtomicBool = AtomicBool::new(false);

/// Joins the job. `report` shows an error that ends it.
pub fn start(report: fn(&Error)) -> crate::Result<World> {
    let [rank, size, on_machine, on_cores] = mpi::start()?;
    Ok(*WORLD.get_or_init(|| World { rank, size, on_machine, on_cores, report }))
}

/// Waits for all ranks to leave the job.
pub fn stop() {
    WORLD.get().into_iter().for_each(|_| mpi::stop());
}

/// `None` unless this process has joined a job.
pub fn world() -> Option<World> {
    WORLD.get().copied()
}

/// The same, while the ranks are together.
pub fn together() -> Option<World> {
    world().filter(|_| IS_TOGETHER.load(Ordering::Relaxed))
}

/// The ranks work as one for as long as this lives.
pub struct Together(());

impl Together {
    pub fn begin() -> Self {
        IS_TOGETHER.store(true, Ordering::Relaxed);
        Together(())
    }
}

impl Drop for Together {
    fn drop(&mut self) {
        IS_TOGETHER.store(false, Ordering::Relaxed);
    }
}

/// Ends all ranks.
pub fn abort(error: &Error) -> ! {
    static FIRST: OnceLock<()> = OnceLock::new();
    FIRST.get_or_init(|| {
        let Some(World { rank, report, .. }) = world() else { return };
        // Most errors happen on every rank. Then the first rank's message is the only one.
        std::thread::sleep(Duration::from_secs(if rank == 0 { 0 } else { 3 }));
        report(error);
        mpi::abort();
    });
    std::process::exit(1)
}

/// Gives every rank the bytes of the first. The others sleep while they wait.
pub fn broadcast(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut length = bytes.len().to_le_bytes();
    mpi::broadcast(&mut length);
    bytes.resize(usize::from_le_bytes(length), 0);
    bytes.chunks_mut(1 << 30).for_each(mpi::broadcast);
    bytes
}

/// The values of each rank.
pub fn gather(own: Vec<f64>) -> Vec<Vec<f64>> {
    together().map(|world| mpi::gather(&own, world.size)).unwrap_or_else(|| vec![own])
}

/// Adds up the ranks' values, place by place.
pub fn sum(values: &mut [f64]) {
    if together().is_some() {
        values.chunks_mut(1 << 27).for_each(mpi::sum);
    }
}

/// Whether something holds on any rank.
pub fn any(holds: bool) -> bool {
    let mut count = [f64::from(holds)];
    sum(&mut count);
    count[0] > 0.0
}

/// The least and the most of the ranks' counts.
pub fn extremes(count: u64) -> [u64; 2] {
    let all: Vec<u64> = gather(vec![count as f64]).concat().into_iter().map(|count| count as u64).collect();
    [all.iter().min(), all.iter().max()].map(|found| found.copied().unwrap_or(count))
}
