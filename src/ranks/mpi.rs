//! The calls into `mpi.c`.

use crate::{Error, Result};
use std::ffi::{CStr, c_char, c_int};

unsafe extern "C" {
    fn hugoniot_start(place: *mut [c_int; 4]) -> c_int;
    safe fn hugoniot_stop();
    safe fn hugoniot_abort();
    safe fn hugoniot_message() -> *const c_char;
    fn hugoniot_broadcast(bytes: *mut u8, count: c_int);
    fn hugoniot_counts(own: c_int, counts: *mut c_int);
    fn hugoniot_gather(own: *const f64, all: *mut f64, counts: *const c_int, starts: *const c_int);
    fn hugoniot_sum(values: *mut f64, count: c_int);
    fn hugoniot_divide(
        count: usize,
        starts: *const usize,
        neighbours: *const usize,
        parts: *mut usize,
    ) -> c_int;
}

fn failure() -> Error {
    // SAFETY: it is a static string that ends in a zero.
    let message = unsafe { CStr::from_ptr(hugoniot_message()) }.to_string_lossy();
    Error::new(
        format!("PETSc failed: {}", message.trim()),
        "check PETSC_OPTIONS, and that the memory is enough",
    )
}

/// Ends all ranks unless a call to PETSc has succeeded.
pub fn check(code: c_int) {
    if code != 0 {
        super::abort(&failure());
    }
}

/// The rank, the size, and how many ranks share the machine and the cores.
pub fn start() -> Result<[usize; 4]> {
    let mut place = [0; 4];
    // SAFETY: it writes four numbers.
    let code = unsafe { hugoniot_start(&mut place) };
    if code == 0 { Ok(place.map(|number| number as usize)) } else { Err(failure()) }
}

pub fn stop() {
    hugoniot_stop();
}

pub fn abort() {
    hugoniot_abort();
}

fn counted(count: usize) -> c_int {
    let fix = "use a coarser mesh or a lower degree";
    count.try_into().unwrap_or_else(|_| super::abort(&Error::new("a vector is too long for MPI", fix)))
}

pub fn broadcast(bytes: &mut [u8]) {
    // SAFETY: the count is that of the slice.
    unsafe { hugoniot_broadcast(bytes.as_mut_ptr(), counted(bytes.len())) }
}

pub fn gather(own: &[f64], size: usize) -> Vec<Vec<f64>> {
    let (mut counts, mut starts) = (vec![0; size], vec![0]);
    // SAFETY: it writes a count for each rank.
    unsafe { hugoniot_counts(counted(own.len()), counts.as_mut_ptr()) };
    (0..size).for_each(|rank| starts.push(counted(starts[rank] as usize + counts[rank] as usize)));
    let mut all = vec![0.0; starts[size] as usize];
    // SAFETY: this rank's count is that of `own`, and `all` has room for every rank's.
    unsafe { hugoniot_gather(own.as_ptr(), all.as_mut_ptr(), counts.as_ptr(), starts.as_ptr()) };
    starts.windows(2).map(|ends| all[ends[0] as usize..ends[1] as usize].to_vec()).collect()
}

pub fn sum(values: &mut [f64]) {
    // SAFETY: the count is that of the slice.
    unsafe { hugoniot_sum(values.as_mut_ptr(), counted(values.len())) }
}

/// A rank for each vertex of a graph, from PETSc's partitioner. The first rank decides for all.
pub fn divide(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut parts = vec![0; neighbours.len()];
    if let Some(super::World { rank: 0, size: 2.., .. }) = super::together() {
        let (mut starts, all) = (vec![0], neighbours.concat());
        neighbours.iter().enumerate().for_each(|(vertex, own)| starts.push(starts[vertex] + own.len()));
        // SAFETY: `starts` has one more entry than `parts`, and its last is the length of `all`.
        check(unsafe { hugoniot_divide(parts.len(), starts.as_ptr(), all.as_ptr(), parts.as_mut_ptr()) });
    }
    let bytes = super::broadcast(parts.into_iter().flat_map(usize::to_le_bytes).collect());
    bytes.as_chunks().0.iter().copied().map(usize::from_le_bytes).collect()
}
