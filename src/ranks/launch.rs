//! What mpirun or srun tells a process before MPI starts.

use std::process::{self, Command};
use std::{env, fs};

/// A process that a launcher has started.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Launch {
    pub rank: usize,
    pub size: usize,
    /// Whether MPI can join the ranks. srun arranges that only with `--mpi`.
    pub has_mpi: bool,
}

impl Launch {
    pub fn find() -> Option<Launch> {
        let has_terminal = || fs::File::open("/dev/tty").is_ok();
        Launch::from_variables(|name| env::var(name).ok()?.parse().ok(), process::id() as usize, has_terminal)
    }

    /// A batch script has Slurm's number of tasks too, but is one process. Only srun makes a step.
    ///
    /// A command in the shell of `srun --pty` inherits that task's variables, and no other task runs it. An srun in
    /// that shell passes on `SLURM_PTY_PORT`, but its tasks have no terminal.
    fn from_variables(
        number: impl Fn(&str) -> Option<usize>,
        process: usize,
        has_terminal: impl Fn() -> bool,
    ) -> Option<Launch> {
        let launch = |rank, size, has_mpi| Some(Launch { rank: number(rank)?, size: number(size)?, has_mpi });
        let by_pmi = launch("PMI_RANK", "PMI_SIZE", true);
        let by_srun =
            by_pmi.or(launch("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", number("PMIX_RANK").is_some()));
        let is_typed = |launch: &Launch| {
            number("SLURM_PTY_PORT").is_some()
                && number("SLURM_TASK_PID") != Some(process)
                && (!launch.has_mpi || has_terminal())
        };
        launch("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true)
            // MPICH's mpiexec sets this, and srun does not.
            .or(number("MPI_LOCALNRANKS").and(by_pmi))
            .or(by_srun.filter(|launch| !is_typed(launch)))
    }
}

/// Keeps a program that is built with MPI, as Debian's Gmsh is, from taking this task's place in the job.
pub fn hide_from(command: &mut Command) {
    if ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_STEP_NODELIST"]
        .iter()
        .any(|name| env::var_os(name).is_some())
    {
        remove_variables(command, &["OMPI_", "PMI_", "PMIX_", "SLURM_"]);
    }
}

/// Withholds the variables whose names have one of these starts.
pub fn remove_variables(command: &mut Command, starts: &[&str]) {
    for (name, _) in env::vars_os() {
        if starts.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROCESS: usize = 900;

    fn launch(variables: &[&[(&str, usize)]], has_terminal: bool) -> Option<(usize, usize, bool)> {
        let number = |name: &str| Some(variables.concat().iter().rfind(|variable| variable.0 == name)?.1);
        let launch = Launch::from_variables(number, PROCESS, || has_terminal)?;
        Some((launch.rank, launch.size, launch.has_mpi))
    }

    #[test]
    fn a_batch_script_is_no_launch_and_mpirun_counts_before_the_step_of_its_daemons() {
        let (batch, step) = (&[("SLURM_PROCID", 1), ("SLURM_NTASKS", 8)], &[("SLURM_STEP_NUM_TASKS", 2)]);
        assert_eq!(launch(&[batch], false), None);
        assert_eq!(launch(&[batch, step], false), Some((1, 2, false)));
        assert_eq!(launch(&[batch, step, &[("PMIX_RANK", 1)]], false), Some((1, 2, true)));
        let mpirun = &[("OMPI_COMM_WORLD_RANK", 5), ("OMPI_COMM_WORLD_SIZE", 8)];
        assert_eq!(launch(&[batch, step, mpirun], false), Some((5, 8, true)));
    }

    #[test]
    fn a_command_in_sruns_shell_is_no_launch_but_a_launcher_in_that_shell_makes_one() {
        let shell = &[
            ("SLURM_PROCID", 0),
            ("SLURM_STEP_NUM_TASKS", 4),
            ("SLURM_PTY_PORT", 40000),
            ("SLURM_TASK_PID", PROCESS - 1),
        ];
        let (pmix, pmi2) = (&[("PMIX_RANK", 0)], &[("PMI_RANK", 0), ("PMI_SIZE", 4)]);
        for mpi in [&[][..], pmix, pmi2] {
            assert_eq!(launch(&[shell, mpi], true), None);
            let task = launch(&[shell, mpi, &[("SLURM_TASK_PID", PROCESS)]], true);
            assert_eq!(task, Some((0, 4, !mpi.is_empty())));
        }
        // A script that a second srun has started.
        assert_eq!(launch(&[shell, pmix], false), Some((0, 4, true)));
        let mpiexec = &[("PMI_RANK", 1), ("PMI_SIZE", 2), ("MPI_LOCALNRANKS", 2)];
        assert_eq!(launch(&[shell, pmi2, mpiexec], true), Some((1, 2, true)));
    }
}
