//! What a process does first if mpirun or srun has started it.

use super::arguments::{Arguments, Command};
use super::console::Console;
use super::{BAD_INPUT, signals};
use crate::ranks::launch::Launch;
use crate::ranks::{Together, World};
use crate::run::{self, Event, Monitor};
use crate::{Error, Result, ranks};
use clap::Parser;
use std::ops::ControlFlow;
use std::panic;
use std::process::ExitCode;

const OWN_CASES: &str = "to give each task a case of its own, use the build without the feature `petsc`";

/// A process on its own goes on with the command, and so does the first of several ranks. The others end here.
pub fn arguments() -> ControlFlow<ExitCode, Arguments> {
    let parsed = Arguments::try_parse();
    let is_solve = matches!(parsed, Ok(Arguments { command: Command::Solve(_), .. }));
    match Launch::find() {
        Some(launch) if cfg!(feature = "petsc") && (launch.size > 1 || is_solve && launch.has_mpi) => {
            return as_rank(launch, parsed);
        }
        Some(Launch { rank: 0, size: size @ 2.., .. }) if is_solve => Console::new(false, false).say(&format!(
            "each of the {size} tasks solves its own case; to share one among them, install with `--features petsc`"
        )),
        _ => {}
    }
    ControlFlow::Continue(parsed.unwrap_or_else(|usage| usage.exit()))
}

/// The first rank's last act.
pub fn finish() {
    run::team::dismiss();
    ranks::stop();
}

/// No rank leaves the job before the first has said what is wrong, or the launcher might kill it too soon.
fn as_rank(launch: Launch, parsed: clap::error::Result<Arguments>) -> ControlFlow<ExitCode, Arguments> {
    let command = parsed.as_ref().ok().map(|arguments| &arguments.command);
    let joined = join(launch).and_then(|()| check_agreement(command));
    let is_first = ranks::world().is_none_or(|world| world.rank == 0);
    let code = match (joined, parsed) {
        (Ok(()), Ok(arguments)) if is_first => return ControlFlow::Continue(arguments),
        (Ok(()), Ok(Arguments { command, .. })) => {
            if let Command::Solve(options) = command {
                follow(options.input.common.threads());
            }
            0
        }
        (Ok(()), Err(usage)) => {
            _ = is_first.then(|| usage.print());
            usage.exit_code() as u8
        }
        (Err(error), _) => {
            is_first.then(|| report(&error));
            BAD_INPUT
        }
    };
    ranks::stop();
    ControlFlow::Break(code.into())
}

fn join(launch: Launch) -> Result<()> {
    if !launch.has_mpi {
        let fix = format!("add --mpi=pmix to srun, or use mpirun; {OWN_CASES}");
        return Err(Error::new("srun has started several tasks without MPI", fix));
    }
    run::memory::leave_to_petsc();
    let World { size, .. } = ranks::start(report)?;
    if size != launch.size {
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

/// The ranks solve the first one's case, so any other would be left out.
fn check_agreement(command: Option<&Command>) -> Result<()> {
    let _together = Together::begin();
    let compare = |what: &str, own: Option<Vec<u8>>| {
        let first = ranks::broadcast(own.clone().unwrap_or_default());
        let differs = ranks::gather(vec![own.is_some_and(|own| own != first).into()]).concat();
        differs.iter().position(|&differs| differs > 0.0).map_or(Ok(()), |rank| {
            let fix = format!("start all with the same command, in the same directory; {OWN_CASES}");
            Err(Error::new(format!("ranks 0 and {rank} have different {what}, but must solve one case"), fix))
        })
    };
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.into_encoded_bytes()).collect();
    compare("arguments", Some(words.join(&0)))?;
    match command {
        // Only the first rank needs to see the file.
        Some(Command::Solve(options)) => {
            let file = options.input.path.canonicalize().ok();
            compare("input files", file.map(|file| file.into_os_string().into_encoded_bytes()))
        }
        Some(_) => {
            let fix = "start it without mpirun or srun; `sweep --slurm` spreads a sweep over a cluster";
            Err(Error::new("only `solve` runs on several ranks", fix))
        }
        None => Ok(()),
    }
}

fn follow(threads: usize) {
    // A scheduler signals all ranks, and the first needs the others to stop in order.
    signals::listen();
    run::on_threads(threads, || {
        run::team::follow();
        Ok(())
    })
    .unwrap_or_else(|error| ranks::abort(&error));
}

fn report(error: &Error) {
    Console::new(false, false).report(Event::Problem(error));
}
