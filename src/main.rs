//! The `hugoniot` command.

use hugoniot::internals::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Rust's runtime allocates before `main`.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = hugoniot::internals::reserve_sparingly;

fn main() -> std::process::ExitCode {
    hugoniot::internals::main()
}
