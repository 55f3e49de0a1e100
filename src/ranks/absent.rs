//! What stands for `mpi.rs` without the feature. It never starts, so nothing calls the rest.

use crate::{Error, Result};

pub fn start() -> Result<[usize; 4]> {
    Err(Error::new(
        "this build has no MPI, so each rank would solve the whole case",
        "start it without mpirun, or as one task of srun; or install it with `--features petsc`",
    ))
}

pub fn stop() {}

pub fn abort() {}

pub fn broadcast(_: &mut [u8]) {}

pub fn gather(own: &[f64], _: usize) -> Vec<Vec<f64>> {
    vec![own.to_vec()]
}

pub fn sum(_: &mut [f64]) {}
