//! What a process does first if mpirun or srun has started it.

use super::arguments::{Arguments, Command};
use super::console::Console;
use super::{BAD_INPUT, signals};
use crate::ranks::launch::Launch;
use crate::run::{self, Event, Monitor};
use crate::{Error, Result, ranks};
use clap::Parser;
use std::ops::ControlFlow;
use std::panic;
use std::process::ExitCode;

/// The first rank goes on with the command. The others end here, once it has no more work for them.
///
/// They end without a failure, or the launcher might kill the first before it has said what is wrong.
pub fn arguments() -> ControlFlow<ExitCode, Arguments> {
    let Some(launch) = Launch::find() else { return ControlFlow::Continue(Arguments::parse()) };
    let arguments = if launch.rank == 0 { Ok(Arguments::parse()) } else { Arguments::try_parse() };
    let Ok(arguments) = arguments else { return ControlFlow::Break(ExitCode::SUCCESS) };
    match (join(launch, &arguments.command), &arguments.command) {
        (Ok(()), _) if launch.rank == 0 => return ControlFlow::Continue(arguments),
        (Err(error), _) if launch.rank == 0 => {
            report(&error);
            ranks::stop();
            return ControlFlow::Break(BAD_INPUT.into());
        }
        (Ok(()), Command::Solve(options)) => {
            // A scheduler signals all ranks, and the first needs the others to stop in order.
            signals::listen();
            run::on_threads(options.common.threads(), || {
                run::team::follow();
                Ok(())
            })
            .unwrap_or_else(|error| ranks::abort(&error));
        }
        _ => {}
    }
    ranks::stop();
    ControlFlow::Break(ExitCode::SUCCESS)
}

/// The first rank's last act.
pub fn finish() {
    run::team::dismiss();
    ranks::stop();
}

fn join(launch: Launch, command: &Command) -> Result<()> {
    let (is_solve, is_built) = (matches!(command, Command::Solve(_)), cfg!(feature = "petsc"));
    if launch.size == 1 && !(is_solve && is_built && launch.has_mpi) {
        return Ok(());
    }
    if !is_solve {
        let fix = "start it without mpirun or srun; `sweep --slurm` spreads a sweep over a cluster";
        return Err(Error::new("only `solve` runs on several ranks", fix));
    }
    if is_built && !launch.has_mpi {
        let fix = "add --mpi=pmix to srun, or use mpirun";
        return Err(Error::new("srun has started several tasks without MPI", fix));
    }
    run::memory::leave_to_petsc();
    if ranks::start(report)?.size != launch.size {
        let fix = "use the mpirun of the MPI that PETSc was built with, or the --mpi of srun that suits it";
        return Err(Error::new("the ranks cannot find each other", fix));
    }
    // In a solve the other ranks would wait for ever for one that has panicked.
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match ranks::together() {
        Some(_) => ranks::abort(&run::internal_error(&panic.to_string())),
        None => usual(panic),
    }));
    Ok(())
}

fn report(error: &Error) {
    Console::new(false, false).report(Event::Problem(error));
}
