//! When the command's allocator gives freed memory back to the system.

use libmimalloc_sys::{mi_collect, mi_option_set_default, mi_option_t};

/// `mi_option_purge_delay` in mimalloc.h.
const PURGE_DELAY: mi_option_t = 15;

/// Each round takes the memory that the last one freed, and the system would have to clear it again.
/// Call this before any thread starts.
pub fn keep_between_rounds() {
    keep_for(10_000);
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
