//! What stands for `mpi.rs` without the feature. Nothing calls it: each process is alone.

pub fn start() -> crate::Result<[usize; 4]> {
    Ok([0, 1, 1, 1])
}

pub fn stop() {}

pub fn abort() {}

pub fn broadcast(_: &mut [u8]) {}

pub fn gather(own: &[f64], _: usize) -> Vec<Vec<f64>> {
    vec![own.to_vec()]
}

pub fn sum(_: &mut [f64]) {}
