//! Runs the real programs in a temporary folder.
#![allow(dead_code)] // Each test crate uses its own part.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub type Row = BTreeMap<String, String>;

/// Three trips along one road, and one far away.
pub const LANES: &str = "0 0 0 0\n0 1 10 0\n0 2 20 0\n1 0 0 1\n1 1 10 1\n1 2 20 1\n2 0 0 2\n2 1 10 2\n2 2 20 2\n3 0 0 90\n";

pub struct Sandbox(tempfile::TempDir);

pub struct Reply {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Reply {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Reply {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn fails_with(self, cause: &str) -> Self {
        assert!(
            self.code != Some(0) && self.err.contains(cause),
            "expected {cause:?} in: {}",
            self.err
        );
        assert!(!self.err.contains("panicked"), "{}", self.err);
        self
    }

    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok().out).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("lanes.txt", LANES);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self, folder: &str) -> Vec<PathBuf> {
        let mut files: Vec<_> = self
            .path(folder)
            .read_dir()
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
            .collect();
        files.sort();
        files
    }

    /// Offline, and blind to the machine's own data sets. Arguments are split at spaces.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
            .env("SUBTRAJ_OFFLINE", "1")
            .env("SUBTRAJ_CACHE", self.path("cache"))
            .env_remove("SUBTRAJ_DATA")
            .env_remove("SUBTRAJ_ORIGINALS")
            .env_remove("SUBTRAJ_COMMIT")
            .env_remove("SUBTRAJ_BIN");
        command
    }

    pub fn subtraj(&self, arguments: &str) -> Reply {
        self.command(env!("CARGO_BIN_EXE_subtraj"), arguments).output().unwrap().into()
    }

    #[cfg(feature = "harness")]
    pub fn bench_command(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_subtraj-bench"), arguments)
    }

    #[cfg(feature = "harness")]
    pub fn bench(&self, arguments: &str) -> Reply {
        self.bench_command(arguments).output().unwrap().into()
    }

    /// Writes `e.yaml`: a clustering of the lanes, with `rest` added.
    pub fn experiment(&self, rest: &str) {
        self.write("e.yaml", format!("name: e\ntask: cluster\nc2: 0.01\ndatasets: [{{name: lanes, path: lanes.txt}}]\n{rest}\n"));
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// As `rows`, for a file of cases. A test over none would check nothing.
    pub fn cases(&self, name: &str) -> Vec<Row> {
        let cases = self.rows(name);
        assert!(!cases.is_empty(), "{name} has no cases");
        cases
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<String> {
        self.rows(name).iter().map(|row| row[column].clone()).collect()
    }
}

/// A program entry that runs `script` with the output as `$1` and the input as `$2`.
pub fn shell(name: &str, script: &str) -> String {
    serde_json::json!({"name": name, "command": ["sh", "-c", script, "sh", "{output}", "{input}"]})
        .to_string()
}

/// Shell code that writes this clustering.
pub fn answer(clusters: &str) -> String {
    format!("printf 'data\\nmethod\\n0\\n{clusters}' > \"$1\"")
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(90), "waited in vain");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// In the exchange format, for the lanes: one cluster, and three.
pub const ONE: &str = "lanes\nx\n0\n0 0 2\n0 0 2 1 0 2\n";
pub const THREE: &str = "lanes\nx\n0\n0 0 2\n0 0 2\n1 0 2\n1 0 2\n2 0 2\n2 0 2\n";

#[cfg(feature = "harness")]
impl Sandbox {
    /// With `one.out` and `three.out` for commands to copy.
    pub fn with_answers() -> Self {
        let sandbox = Self::new();
        sandbox.write("one.out", ONE);
        sandbox.write("three.out", THREE);
        sandbox
    }

    /// Runs `e.yaml`, and returns how many runs that made.
    #[track_caller]
    pub fn made(&self, flags: &str) -> usize {
        let reply = self.bench(&format!("run e.yaml {flags}")).ok();
        reply.out.split(' ').next().unwrap().parse().unwrap()
    }

    pub fn runs(&self, column: &str) -> Vec<String> {
        self.column("results/runs.csv", column)
    }

    pub fn write_script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        assert!(self.command("chmod", &format!("+x {name}")).status().unwrap().success());
    }

    /// Builds `name` from C, with the usual headers.
    pub fn compile(&self, name: &str, flags: &str, source: &str) {
        let headers =
            ["fcntl", "pthread", "signal", "unistd"].map(|name| format!("#include <{name}.h>\n"));
        self.write("source.c", headers.concat() + source);
        Reply::from(
            self.command("cc", &format!("-w source.c -o {name} {flags}")).output().unwrap(),
        )
        .ok();
    }

    /// Writes `mine`, a build of `subtraj` that differs for each `version`.
    pub fn rebuild(&self, version: u32) {
        self.write_script(
            "mine",
            &format!("exec {} \"$@\" # {version}", env!("CARGO_BIN_EXE_subtraj")),
        );
    }
}
