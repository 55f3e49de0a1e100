//! Solves a case from Rust: `cargo run --release --example solve_case -- cases/cylinder-m3.yaml`

use hugoniot::Run;
use std::process::ExitCode;

fn main() -> ExitCode {
    let case = std::env::args_os().nth(1).unwrap_or_else(|| "cases/cylinder-m3.yaml".into());
    match Run::new(case).set("align.tolerance", 1e-3).results("results").solve() {
        Ok(solved) => {
            println!("cd = {:.5} ± {:.0e}", solved.forces().cd, solved.error_estimate().cd);
            println!("{}; the results are in {}", solved.reason(), solved.directory().display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
