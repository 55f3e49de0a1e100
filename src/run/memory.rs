//! When the command's allocator gives freed memory back to the system, and what to say when there is no more.

use crate::problem::memory::address_limit;
use libmimalloc_sys::{mi_collect, mi_option_set_default, mi_option_t};
use std::fmt;

/// `mi_option_purge_delay` and `mi_option_arena_reserve` in mimalloc.h.
const PURGE_DELAY: mi_option_t = 15;
const ARENA_RESERVE: mi_option_t = 23;

/// mimalloc reserves addresses 1 GiB at a time, and glibc 64 MiB per thread. Under a limit that could leave none for
/// the stacks. Call this before anything is allocated.
pub extern "C" fn reserve_sparingly() {
    if address_limit().is_some() {
        // SAFETY: they take no pointers, and there is no other thread yet.
        unsafe {
            mi_option_set_default(ARENA_RESERVE, 32 << 10); // in KiB
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// Each round takes the memory that the last one freed, and the system would have to clear it again.
/// Call this before any thread starts.
pub fn keep_between_rounds() {
    keep_for(60_000);
}

/// PETSc has another allocator, and cannot use what this one keeps. Call this before any thread starts.
pub fn leave_to_petsc() {
    keep_for(0);
}

fn keep_for(milliseconds: std::ffi::c_long) {
    // SAFETY: it takes no pointers, and no other thread reads the option yet.
    unsafe { mi_option_set_default(PURGE_DELAY, milliseconds) };
}

/// For a daemon that goes idle, or a solve that needs to know how much is free.
pub fn release() {
    // SAFETY: it frees only what the program has freed.
    unsafe { mi_collect(true) };
}

pub const REMEDY: &str =
    "allow it more memory, or use fewer --threads or --jobs, a lower --order or a coarser mesh";

/// Why the system refuses memory. Showing it allocates nothing.
pub struct Shortage;

impl fmt::Display for Shortage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("out of memory")?;
        address_limit().map_or(Ok(()), |bytes| {
            write!(formatter, ": `ulimit -v` or `prlimit --as` allows {} MB", bytes / 1_000_000)
        })
    }
}

/// The fix for a program that has crashed. It inherits the limit, and may not say so.
pub fn or_limit(fix: &str) -> String {
    match address_limit() {
        Some(_) => format!("allow it more memory, as it may be {Shortage}; or {fix}"),
        None => fix.to_owned(),
    }
}

/// Whether the system would refuse the stacks of a few more threads.
pub fn is_exhausted() -> bool {
    const BYTES: usize = 32 << 20;
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is new, and nothing uses it.
    unsafe {
        let block = libc::mmap(std::ptr::null_mut(), BYTES, access, kind, -1, 0);
        block == libc::MAP_FAILED || libc::munmap(block, BYTES) != 0
    }
}
