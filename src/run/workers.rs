//! Thread pools, and the containment of panics.

use super::memory::{REMEDY, Shortage};
use crate::problem::memory::address_limit;
use crate::{Error, Result, ranks};
use std::panic::{self, AssertUnwindSafe};

/// The cores that this process may use, less the shares of other ranks.
pub fn available_threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    (cores / ranks::world().map_or(1, |world| world.on_cores)).max(1)
}

/// Runs `work` on a pool of its own, so that it neither waits for other work nor takes more threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    // As much stack as a main thread has: the work moves here from one.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    // The threads that did start have given their stacks back by now, so a limit is the only sign.
    let refused = |error| match address_limit() {
        Some(_) => Error::new(format!("cannot start {threads} threads: {Shortage}"), REMEDY),
        None => Error::new(format!("cannot start {threads} threads: {error}"), "lower --threads"),
    };
    pool.map_err(refused)?.install(work)
}

/// Turns a panic into an error, so that a fault in one job leaves the others running.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        internal_error(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message"))
    })
}

pub fn internal_error(message: &str) -> Error {
    Error::new(format!("internal error: {message}"), "report this as a bug, with the mesh and the case")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_a_worker_becomes_an_error_with_its_message() {
        let cell = 7;
        let caught =
            catch_panic(|| on_threads::<()>(2, || rayon::join(|| Ok(()), || panic!("cell {cell}")).0));
        assert_eq!(caught.unwrap_err().cause, "internal error: cell 7");
    }
}
