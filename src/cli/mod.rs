//! Arguments, progress and messages. Nothing else prints.

mod allocator;
mod arguments;
mod clean;
mod console;
mod heartbeat;
mod inspect;
mod launched;
mod messages;
mod signals;

pub use allocator::Allocator;

use crate::output::summary::{Failure, Summary};
use crate::output::sweep_table::PointStatus;
use crate::run::{self, Conclusion, Event, Monitor, Opened, Session};
use crate::sweep::{Submission, Sweep, trajectory};
use crate::watch::{self, Watch};
use crate::{Error, Result, assets};
use arguments::{Arguments, Command, Export, InputOptions, SolveOptions, SweepOptions, WatchOptions};
use clap::CommandFactory;
use console::Console;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

const BAD_INPUT: u8 = 1;
const NO_SOLUTION: u8 = 3;
const SHORT_OF_TOLERANCE: u8 = 4;

/// Runs the command line.
pub fn main() -> ExitCode {
    run::memory::keep_between_rounds();
    allocator::catch_refused_stacks();
    let Arguments { command, json } = match launched::arguments() {
        ControlFlow::Continue(arguments) => arguments,
        ControlFlow::Break(code) => return code,
    };
    let console = Console::new(json, matches!(command, Command::Sweep(_) | Command::Optimize(_)));
    // A signal is how a daemon is meant to end.
    let is_daemon = matches!(&command, Command::Watch(options) if !options.once);
    let outcome = run::catch_panic(|| dispatch(command, &console)).flatten();
    if let Err(error) = &outcome {
        console.report(Event::Problem(error));
    }
    launched::finish();
    ExitCode::from(match (signals::received(), outcome) {
        (Some(signal), _) if !is_daemon => 128 + signal,
        (_, Err(_)) => BAD_INPUT,
        _ if console.lost_output() => BAD_INPUT,
        (_, Ok(_)) if is_daemon => 0,
        // The lowest code is the gravest.
        (_, Ok(failures)) => failures.into_iter().map(exit_code).min().unwrap_or(0),
    })
}

fn exit_code(failure: Failure) -> u8 {
    match failure {
        Failure::Input | Failure::Write => BAD_INPUT,
        Failure::Solve => NO_SOLUTION,
        Failure::Tolerance => SHORT_OF_TOLERANCE,
    }
}

/// The error ends the command; the failures are of work that it went through with.
fn dispatch(command: Command, console: &Console) -> Result<Vec<Failure>> {
    signals::listen();
    match command {
        Command::Solve(options) => return solve(&options, console),
        Command::Optimize(options) => return optimize(&options, console),
        Command::Watch(options) => return watch(options, console),
        Command::Sweep(options) => return sweep(&options, console),
        Command::Clean(options) => return clean::clean(&options, console),
        Command::Check(options) => inspect::check(&options, console)?,
        Command::Status { directory, out } => inspect::status(&directory, out.as_deref(), console)?,
        Command::Init { name: None, .. } => inspect::list_examples(console),
        Command::Init { name: Some(name), directory } => {
            let example = assets::example(&name)?;
            console.say(&messages::example_written(&example, &assets::write(&example, &directory)?));
        }
        Command::Export { what, directory } => {
            let bundle = match what {
                Export::Paraview => assets::folder(assets::PARAVIEW_PLUGINS),
                Export::Gmsh => assets::folder(assets::GMSH_SCRIPTS),
                Export::Schema => {
                    vec![("case.schema.json".into(), format!("{:#}\n", crate::case::schema()).into())]
                }
            };
            console.say(&messages::written(&assets::write(&bundle, &directory)?));
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hugoniot", &mut script);
            console.print(&String::from_utf8_lossy(&script));
        }
    }
    Ok(Vec::new())
}

fn solve(
    SolveOptions { input: options, start_from }: &SolveOptions,
    console: &Console,
) -> Result<Vec<Failure>> {
    let session = Session { gmsh: &options.common.gmsh(), monitor: console };
    start_from.iter().try_for_each(|round| Summary::read(round).map(drop))?;
    let (input, results) =
        (Opened { seed: start_from.clone(), ..options.input().open(session)? }, options.results());
    conclude(
        run::on_threads(options.common.threads(), || run::solve(session, &input, &results, None))?,
        console,
    )
}

fn optimize(options: &InputOptions, console: &Console) -> Result<Vec<Failure>> {
    let (session, input) = (Session { gmsh: &options.common.gmsh(), monitor: console }, options.input());
    let found = run::on_threads(options.common.threads(), || {
        crate::optimize::optimize(session, &input, &options.results())
    });
    conclude(found?, console)
}

fn conclude(conclusion: Conclusion, console: &Console) -> Result<Vec<Failure>> {
    console.report(Event::Concluded(&conclusion));
    console.end_json_with(&conclusion.round);
    Ok(conclusion.failure().into_iter().collect())
}

fn watch(options: WatchOptions, console: &Console) -> Result<Vec<Failure>> {
    let WatchOptions { directory, auto, once, poll, common } = options;
    let session = Session { gmsh: &common.gmsh(), monitor: console };
    let watch = Watch {
        directory,
        results: common.out.clone(),
        overrides: common.overrides(),
        auto,
        once,
        events: !poll,
    };
    run::on_threads(common.threads(), || watch::watch(session, watch))
}

fn sweep(options: &SweepOptions, console: &Console) -> Result<Vec<Failure>> {
    let common = &options.input.common;
    let session = Session { gmsh: &common.gmsh(), monitor: console };
    let mut axes = options.vary.clone();
    if let Some(path) = &options.trajectory {
        let (axis, unused) = trajectory::read(path, &common.overrides())?;
        unused
            .iter()
            .for_each(|heading| console.say(&format!("ignored the column {heading:?} of the trajectory")));
        axes.insert(0, axis);
    }
    let is_task = !options.points.is_empty();
    let sweep = Sweep::new(session, &options.input.input(), &axes, &options.input.results(), is_task)?;
    if is_task {
        return Ok(sweep.run_task(&options.points, common.threads())?.failures);
    }
    let mut tally = if options.slurm {
        let program =
            std::env::current_exe().map_err(|error| Error::io("find", Path::new("hugoniot"), &error))?;
        sweep.run_on_slurm(&Submission {
            command: options.repeated(program),
            sbatch_options: options.sbatch.clone(),
            cpus_per_task: common.threads,
            jobs: options.jobs,
            max_tasks: options.max_tasks,
            wait: !options.no_wait,
        })?
    } else {
        sweep.run_here(common.threads(), options.jobs)?
    };
    console.say(&messages::sweep_closing(&tally));
    if !options.no_wait && tally.table.rows.iter().any(|(_, row)| row.status == PointStatus::Pending) {
        tally.failures.push(Failure::Solve);
    }
    Ok(tally.failures)
}
