//! What mpirun or srun tells a process before MPI starts.

use std::env;
use std::process::Command;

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
        Launch::from_variables(|name| env::var(name).ok()?.parse().ok())
    }

    /// A batch script has Slurm's number of tasks too, but is one process. Only srun makes a step.
    fn from_variables(number: impl Fn(&str) -> Option<usize>) -> Option<Launch> {
        let launch = |rank, size, has_mpi| Some(Launch { rank: number(rank)?, size: number(size)?, has_mpi });
        launch("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true)
            .or_else(|| launch("PMI_RANK", "PMI_SIZE", true))
            .or_else(|| launch("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", number("PMIX_RANK").is_some()))
    }
}

/// Keeps a program that is built with MPI from taking this rank's place in the job.
pub fn hide_from(command: &mut Command) {
    let names = env::vars_os().map(|(name, _)| name).filter(|_| super::world().is_some());
    for name in names {
        if ["OMPI_", "PMI_", "PMIX_", "SLURM_"].iter().any(|start| name.to_string_lossy().starts_with(start))
        {
            command.env_remove(name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn launch(variables: &[(&str, usize)]) -> Option<(usize, usize, bool)> {
        let number = |name: &str| Some(variables.iter().find(|variable| variable.0 == name)?.1);
        Launch::from_variables(number).map(|launch| (launch.rank, launch.size, launch.has_mpi))
    }

    #[test]
    fn a_batch_script_is_no_launch_and_mpirun_counts_before_the_step_of_its_daemons() {
        let batch = [("SLURM_PROCID", 1), ("SLURM_NTASKS", 8)];
        assert_eq!(launch(&batch), None);
        let step = [&batch[..], &[("SLURM_STEP_NUM_TASKS", 2)]].concat();
        assert_eq!(launch(&step), Some((1, 2, false)));
        assert_eq!(launch(&[&step[..], &[("PMIX_RANK", 1)]].concat()), Some((1, 2, true)));
        let mpirun = [("OMPI_COMM_WORLD_RANK", 5), ("OMPI_COMM_WORLD_SIZE", 8)];
        assert_eq!(launch(&[&step[..], &mpirun].concat()), Some((5, 8, true)));
    }
}
