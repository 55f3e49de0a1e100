//! The `hugoniot` command.

use hugoniot::internals::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    hugoniot::internals::main()
}
