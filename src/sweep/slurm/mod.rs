//! Hands the missing points of a sweep to Slurm as one job array.

mod limit;
mod options;

use super::{Sweep, Tally, open_points};
use crate::output::{files, names, own};
use crate::ranks::launch::remove_variables;
use crate::run::{Event, store};
use crate::{Error, Result};
use options::{UserOptions, log_option};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The folder of the scripts, logs and records of jobs, in the results directory.
const FOLDER: &str = "slurm";
const FORMAT: u32 = 1;
/// Each question loads the controller, so they get rarer as the wait goes on.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A busy controller fails to answer now and then.
const MOST_SILENCES: usize = 5;

pub struct Submission {
    /// The command that repeats this sweep, to which a task adds its points and threads.
    pub command: Vec<OsString>,
    pub sbatch_options: Vec<OsString>,
    pub cpus_per_task: Option<usize>,
    /// The most tasks to run at once.
    pub jobs: Option<usize>,
    /// The most tasks to have in the queue.
    pub max_tasks: Option<usize>,
    pub wait: bool,
}

/// A submitted array, recorded so that a later run does not submit its points again.
#[derive(Serialize, Deserialize)]
struct Job {
    format: u32,
    id: String,
    cluster: Option<String>,
    /// The labels of each task's points.
    tasks: Vec<Vec<String>>,
}

impl Sweep<'_> {
    pub fn run_on_slurm(&self, submission: &Submission) -> Result<Tally> {
        let folder = self.results.join(FOLDER);
        files::make_directory(&folder)?;
        let lock = store::wait_for_lock(self.session.monitor, &self.results, FOLDER)?;
        // The queue comes first: a task that ends between the two looks then counts as done, not as lost.
        let Queue { points: queued, tasks } = Queue::read(&folder)?;
        let open = open_points(&self.begin()?);
        let mut missing: Vec<usize> =
            open.iter().copied().filter(|&i| !queued.contains(&self.points[i].label)).collect();
        if missing.len() < open.len() {
            self.note(&format!("{} of them are in Slurm's queue already", open.len() - missing.len()));
        }
        // Equal rows of a trajectory share a directory, so one task solves them.
        let mut labels = HashSet::new();
        missing.retain(|&index| labels.insert(&self.points[index].label));
        if !missing.is_empty() {
            self.submit(&folder, &missing, tasks, submission)?;
        }
        drop(lock);
        if submission.wait && !open.is_empty() {
            self.note("waiting for Slurm; Ctrl-C stops the wait and leaves the jobs running");
            self.wait(&folder, open)?;
        }
        self.finish_from_disk()
    }

    fn note(&self, text: &str) {
        self.session.monitor.report(Event::Note(text));
    }

    /// `queued` tasks of this sweep are in the queue already.
    fn submit(&self, folder: &Path, missing: &[usize], queued: usize, submission: &Submission) -> Result<()> {
        let room = submission.max_tasks.map_or(usize::MAX, |most| most.saturating_sub(queued));
        if room == 0 {
            return Err(Error::new(
                format!("--max-tasks leaves no room beside the {queued} tasks of this sweep in the queue"),
                "run the command again when one of them has ended, or raise --max-tasks",
            ));
        }
        let user = UserOptions::parse(&submission.sbatch_options);
        let count = missing.len().min(room).min(limit::array_limit(user.clusters));
        if count == 0 {
            return Err(Error::new(
                "this cluster has job arrays turned off",
                "run the sweep without --slurm, in a job",
            ));
        }
        let tasks: Vec<Vec<usize>> =
            (0..count).map(|task| missing[task..].iter().copied().step_by(count).collect()).collect();
        let here = std::env::current_dir().map_err(|error| Error::io("read", Path::new("."), &error))?;
        let script = folder.join("sweep.sh");
        own::claim(&script)?;
        let output = log_option(folder);
        let own_log = output.is_none().then_some(folder);
        files::write(&script, script_text(&here, &submission.command, &tasks, own_log)?)?;

        // Later options win, so the user's come after our defaults and before what must hold.
        let mut options: Vec<OsString> =
            ["--job-name=hugoniot", "--requeue", "--open-mode=append"].map(Into::into).into();
        options.push(output.as_deref().unwrap_or("--output=/dev/null").into());
        options.extend(submission.cpus_per_task.map(|cpus| format!("--cpus-per-task={cpus}").into()));
        options.extend(user.passed);
        let throttle = submission.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        options.extend([
            "--parsable".into(),
            format!("--array=0-{}{throttle}", count - 1).into(),
            script.into(),
        ]);
        let answer = ask("sbatch", options)?;
        let mut fields = answer.lines().last().unwrap_or_default().trim().split(';');
        let id = fields.next().filter(|id| id.parse::<u64>().is_ok()).ok_or_else(|| {
            Error::new(format!("sbatch gave no job number, but {answer:?}"), "check the options after `--`")
        })?;
        let labels = |task: &Vec<usize>| task.iter().map(|&index| self.points[index].label.clone()).collect();
        let (cluster, tasks) = (fields.next().map(String::from), tasks.iter().map(labels).collect());
        files::write_json(
            &folder.join(format!("{id}.json")),
            &Job { format: FORMAT, id: id.to_owned(), cluster, tasks },
        )?;
        self.note(&format!("submitted job {id} with {count} tasks; their logs go to {}", folder.display()));
        Ok(())
    }

    /// Returns when none of the `open` points is in the queue any more.
    fn wait(&self, folder: &Path, mut open: Vec<usize>) -> Result<()> {
        let (mut pause, mut silences, mut done) = (FIRST_PAUSE, 0, self.points.len() - open.len());
        while !open.is_empty() {
            let until = Instant::now() + pause;
            while Instant::now() < until {
                if self.session.monitor.interrupted() {
                    return Ok(());
                }
                std::thread::sleep(Duration::from_millis(100));
            }
            pause = pause.mul_f64(1.2).min(LONGEST_PAUSE);
            match Queue::read(folder) {
                Err(error) if silences == MOST_SILENCES => return Err(error),
                Err(_) => silences += 1,
                Ok(Queue { points: queued, .. }) => {
                    silences = 0;
                    for index in open.extract_if(.., |index| !queued.contains(&self.points[*index].label)) {
                        done += 1;
                        self.announce(index, &self.points[index].standing(&self.results), done);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The sweep's tasks that are pending, running or suspended.
#[derive(Default)]
struct Queue {
    tasks: usize,
    /// The labels of their points.
    points: HashSet<String>,
}

impl Queue {
    /// A job that has left the queue loses its record.
    fn read(folder: &Path) -> Result<Queue> {
        let entries = folder.read_dir().map_err(|error| Error::io("read", folder, &error))?.flatten();
        let records: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|path| names::has_extension(path, &["json"])).collect();
        let mut queue = Queue::default();
        for path in records {
            let Ok(job) = files::read_json::<Job>(&path) else { continue };
            files::check_format(&path, job.format, FORMAT)?;
            // Asking for the job by number is an error once Slurm has forgotten it.
            let options = ["--me", "--all", "--noheader", "--array", "--format=%F %K"].map(String::from);
            let listing = ask(
                "squeue",
                options.into_iter().chain(job.cluster.map(|name| format!("--clusters={name}"))),
            )?;
            let rows = listing
                .lines()
                .filter_map(|line| line.trim().split_once(' '))
                .filter(|(id, _)| *id == job.id);
            let live: Vec<usize> = rows.filter_map(|(_, task)| task.parse().ok()).collect();
            if live.is_empty() {
                files::remove(&path)?;
            }
            queue.tasks += live.len();
            queue.points.extend(live.iter().filter_map(|&task| job.tasks.get(task)).flatten().cloned());
        }
        Ok(queue)
    }
}

/// With `own_log`, each task opens its log in that folder itself.
fn script_text(
    directory: &Path,
    command: &[OsString],
    tasks: &[Vec<usize>],
    own_log: Option<&Path>,
) -> Result<Vec<u8>> {
    let quote = |words: Vec<&OsStr>| {
        let quoted = shlex::bytes::try_join(words.iter().map(|word| word.as_bytes()));
        quoted
            .map_err(|error| Error::new(format!("an argument cannot go into a script: {error}"), "change it"))
    };
    let choices = tasks.iter().enumerate().map(|(task, points)| {
        format!("  {task}) points={} ;;\n", points.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
    });
    let log = own_log.map(|folder| quote(vec![folder.as_os_str()])).transpose()?.map(|folder| {
        [b"exec >>", &folder[..], b"/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n"].concat()
    });
    let parts: [&[u8]; 9] = [
        b"#!/bin/sh\n",
        &log.unwrap_or_default(),
        b"case \"$SLURM_ARRAY_TASK_ID\" in\n",
        &choices.collect::<String>().into_bytes(),
        b"esac\ncd ",
        &quote(vec![directory.as_os_str()])?,
        b" || exit 1\nexec ",
        &quote(command.iter().map(OsString::as_os_str).collect())?,
        // Without task affinity a process sees every core of its node, whatever it was allotted.
        b" --points \"$points\" --threads \"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"\n",
    ];
    Ok(parts.concat())
}

/// Runs one of Slurm's commands, and gives what it printed.
fn ask(program: &str, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String> {
    let mut command = Command::new(program);
    // These hold a user's default filters, which could hide our tasks.
    remove_variables(&mut command, &["SQUEUE_"]);
    // Inside another job, sbatch would hand that job's place and CPUs on to the array's tasks.
    let inherited = ["OMPI_COMM_WORLD_", "PMI_", "PMIX_", "SLURM_STEP", "SLURM_PTY_", "SLURM_CPUS_PER_TASK"];
    remove_variables(&mut command, &inherited);
    let output = command.args(arguments).stdin(Stdio::null()).output().map_err(|error| {
        Error::new(format!("cannot run {program}: {error}"), "use --slurm on a machine that can submit jobs")
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        // Such as QOSMaxSubmitJobPerUserLimit and AssocMaxSubmitJobLimit.
        let fix = if complaint.contains("MaxSubmitJob") || complaint.contains("SubmitJobsLimit") {
            "give --max-tasks the number of jobs that you may still submit"
        } else {
            "check the options after `--` and that Slurm is up, then run the command again"
        };
        return Err(Error::new(format!("{program} failed: {}", complaint.trim()), fix));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_passes_awkward_arguments_as_they_are() {
        let awkward = "it's \"$(echo run)\" `x`;\n*";
        let command = ["printf", "%s|", awkward].map(OsString::from);
        let script = script_text(Path::new("/"), &command, &[vec![0, 2], vec![1, 3]], None).unwrap();
        let mut shell = Command::new("sh");
        shell
            .arg("-c")
            .arg(OsStr::from_bytes(&script))
            .envs([("SLURM_ARRAY_TASK_ID", "1"), ("SLURM_CPUS_PER_TASK", "3")]);
        let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        assert_eq!(printed, format!("{awkward}|--points|1,3|--threads|3|"));
    }
}
