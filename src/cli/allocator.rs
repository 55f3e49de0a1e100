//! The command's allocator. Where the system refuses memory, as under `ulimit -v`, Rust would abort.

use crate::run::memory;
use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::panic;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Allocator;

// SAFETY: each call goes to mimalloc as it is.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// A thread's stacks do not come from the allocator, and Rust panics without them.
pub fn catch_refused_stacks() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(
        move |panic| if memory::is_exhausted() { out_of_memory() } else { usual(panic) },
    ));
}

/// It allocates nothing. Files are written whole, so the run resumes as it does after a kill.
#[cold]
fn out_of_memory() -> ! {
    static IS_REPORTED: AtomicBool = AtomicBool::new(false);
    while IS_REPORTED.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let mut buffer = [0; 512];
    let mut text = std::io::Cursor::new(&mut buffer[..]);
    // SAFETY: isatty takes no pointers.
    let below_spinner = if unsafe { libc::isatty(libc::STDERR_FILENO) } == 1 { "\n" } else { "" };
    let _ = writeln!(text, "{below_spinner}error: {}\n  fix: {}", memory::Shortage, memory::REMEDY);
    let length = text.position() as usize;
    // SAFETY: the length is within the buffer. Another thread may hold the lock of Rust's own stream.
    unsafe {
        libc::write(libc::STDERR_FILENO, buffer.as_ptr().cast(), length);
        libc::_exit(super::BAD_INPUT.into())
    }
}
