//! Runs the binary in a temporary directory, and reads what it leaves there.

// Each test binary uses a part of this.
#![allow(dead_code)]

use serde_json::Value;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_hugoniot");

/// `HUGONIOT_GMSH`, else `gmsh` on the path, as for the binary itself.
pub fn gmsh() -> String {
    std::env::var("HUGONIOT_GMSH").unwrap_or_else(|_| "gmsh".to_owned())
}

/// Waits for something that must happen. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(what: &str, mut has_happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(240);
    while !has_happened() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// A directory that commands run in. Paths are relative to it.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Self {
        Workspace(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        let bytes = fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The summary in a round's directory.
    #[track_caller]
    pub fn summary(&self, directory: &str) -> Value {
        self.json(&format!("{directory}/summary.json"))
    }

    /// A CSV file's rows, each by column name.
    pub fn table(&self, name: &str) -> Vec<std::collections::HashMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().into_deserialize().map(Result::unwrap).collect()
    }

    /// Every file below a directory, sorted.
    pub fn files(&self, directory: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path(directory)).into_iter().flatten().map(Result::unwrap) {
            let name = format!("{directory}/{}", entry.file_name().to_string_lossy());
            files.extend(if entry.file_type().unwrap().is_dir() { self.files(&name) } else { vec![name] });
        }
        files.sort();
        files
    }

    /// Writes a shell script that can stand in for a program.
    pub fn program(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Runs `gmsh -2` as a user would.
    #[track_caller]
    pub fn mesh(&self, arguments: &str) {
        self.run_program(&gmsh(), &format!("-2 {arguments}")).expect(0);
    }

    /// `arguments` are split as a shell would split them.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        fs::create_dir_all(self.path(".tmp")).unwrap();
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.path(""))
            .env("TMPDIR", self.path(".tmp"));
        command
    }

    pub fn run(&self, arguments: &str) -> Finished {
        self.run_program(BINARY, arguments)
    }

    pub fn run_program(&self, program: &str, arguments: &str) -> Finished {
        let output =
            self.command(program, arguments).output().unwrap_or_else(|error| panic!("{program}: {error}"));
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Finished { code: output.status.code(), stdout, stderr }
    }

    pub fn start(&self, arguments: &str) -> Running {
        let logs = Workspace::new();
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| fs::File::create(logs.path(name)).unwrap());
        let child =
            self.command(BINARY, arguments).stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn();
        Running { child: child.unwrap(), logs }
    }
}

#[derive(Debug)]
pub struct Finished {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that a message holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{text:?} is not in:\n{}", self.stderr);
        self
    }

    /// The lines that `--json` printed.
    pub fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn last(&self) -> Value {
        self.lines().pop().expect("no summary was printed")
    }
}

/// A command in the background. It is killed when this is dropped.
pub struct Running {
    child: Child,
    logs: Workspace,
}

impl Running {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn messages(&self) -> String {
        self.logs.read("stderr")
    }

    #[track_caller]
    pub fn wait_for_message(&self, text: &str) {
        wait_until(&format!("it says {text:?}"), || self.messages().contains(text));
    }

    /// Waits until `--json` has printed this many lines, and gives the last of them.
    #[track_caller]
    pub fn wait_for_summary(&self, count: usize) -> Value {
        wait_until(&format!("there are {count} summaries"), || {
            self.logs.read("stdout").matches('\n').count() >= count
        });
        serde_json::from_str(self.logs.read("stdout").lines().nth(count - 1).unwrap()).unwrap()
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: kill takes no pointers, and the id is our child's, which has not been waited for.
        assert_eq!(unsafe { libc::kill(self.id() as i32, signal) }, 0);
    }

    pub fn stop(self, signal: i32) -> Finished {
        self.signal(signal);
        self.finish()
    }

    pub fn finish(mut self) -> Finished {
        wait_until("it exits", || self.child.try_wait().unwrap().is_some());
        Finished {
            code: self.child.wait().unwrap().code(),
            stdout: self.logs.read("stdout"),
            stderr: self.messages(),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.messages());
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
