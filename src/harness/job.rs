//! A run with all that is needed to carry it out, here or on a cluster's node.

use super::experiment::Overlap;
use super::measure::{self, Ending, Leash, Order};
use super::plan::Task;
use super::record::{Limits, Machine, Provenance, Record, Status};
use super::store::{DataUsed, Store};
use super::verify;
use crate::format::{file, numbered_text};
use crate::{Input, read};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

/// What runtimes print when an allocation fails.
const ALLOCATION_FAILURES: [&str; 5] =
    ["memory allocation", "bad_alloc", "MemoryError", "Cannot allocate memory", "out of memory"];

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub key: String,
    /// For messages.
    pub title: String,
    pub store: Store,
    pub task: Task,
    pub data: DataUsed,
    pub executable: Executable,
    /// With placeholders.
    pub arguments: Vec<String>,
    /// Someone else's program, which gets the data as `id t x y`.
    pub is_foreign: bool,
    pub folder: PathBuf,
    pub overlap: Overlap,
    pub threads: u32,
    pub limits: Limits,
    /// The data and the program as they were when the key was made.
    pub stamps: Vec<Stamp>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Executable {
    pub path: PathBuf,
    pub build: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    path: PathBuf,
    size_and_time: Option<(u64, SystemTime)>,
}

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let size_and_time =
            path.metadata().and_then(|file| Ok((file.len(), file.modified()?))).ok();
        Self { path: path.to_owned(), size_and_time }
    }
}

/// The data sets read last. Runs come grouped by data set, so a few are enough.
#[derive(Default)]
pub struct Inputs(Mutex<Vec<(String, Arc<Input>)>>);

impl Inputs {
    pub fn get(&self, data: &DataUsed) -> Result<Arc<Input>> {
        const KEPT: usize = 8;
        let identity = data.identity();
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, input)) = kept.iter().find(|(own, _)| *own == identity) {
            return Ok(input.clone());
        }
        let input = Arc::new(read(data.path.as_ref().context("the data is missing")?, &data.read)?);
        kept.insert(0, (identity, input.clone()));
        kept.truncate(KEPT);
        Ok(input)
    }
}

impl Job {
    pub fn record(&self, status: Status, detail: String) -> Record {
        let provenance = Provenance {
            arguments: self.arguments.clone(),
            data_hash: self.data.hash.clone(),
            build: self.executable.build.clone(),
            harness: format!("subtraj {}", env!("CARGO_PKG_VERSION")),
            machine: Machine::this().clone(),
            limits: self.limits,
            finished: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        Record { status, detail, usage: None, findings: None, work: None, provenance }
    }

    /// Runs, checks and stores. `None` if the run was interrupted, and so says nothing.
    pub fn carry_out(&self, inputs: &Inputs, leash: &Leash) -> Result<Option<Record>> {
        self.check_stamps()?;
        let input = inputs.get(&self.data)?;
        let scratch = tempfile::Builder::new()
            .prefix("subtraj-")
            .tempdir()
            .context("cannot make a temporary folder")?;
        let (output, work) = (scratch.path().join("output.txt"), scratch.path().join("work.json"));
        let mut values = self.task.with_default_c3(input.data().trajectory_count()).parameters();
        let files = [("input", &self.input_file(&input)?), ("output", &output), ("work", &work)];
        values.extend(files.map(|(name, path)| (name, path.to_string_lossy().into())));
        let fill = |argument: &String| {
            values.iter().fold(argument.clone(), |text, (name, value)| {
                text.replace(&format!("{{{name}}}"), value)
            })
        };
        let order = Order {
            executable: self.executable.path.clone(),
            arguments: self.arguments.iter().map(fill).collect(),
            folder: self.folder.clone(),
            scratch: scratch.path().to_owned(),
            output: output.clone(),
            limits: self.limits,
        };
        let Some(measured) = measure::run(&order, leash)? else { return Ok(None) };
        self.check_stamps()?;

        let mut findings = None;
        let says = |phrase: &str| measured.log.contains(phrase);
        let (status, detail) = match measured.ending {
            Ending::OverTime => {
                (Status::Timeout, format!("over the limit of {} s", self.limits.seconds))
            }
            Ending::OverMemory => {
                (Status::OutOfMemory, format!("over the limit of {} MiB", self.limits.bytes >> 20))
            }
            Ending::OverOutput => (Status::Invalid, "the output file grew without end".to_owned()),
            Ending::Failed(_) if ALLOCATION_FAILURES.into_iter().any(says) => {
                (Status::OutOfMemory, "an allocation failed".to_owned())
            }
            Ending::Failed(how) => {
                // That is no fault of the program, and must not be stored as one.
                ensure!(
                    !says("No space left on device"),
                    "{} found the disk full at {}",
                    self.title,
                    scratch.path().display()
                );
                (Status::Crashed, how)
            }
            Ending::Succeeded => {
                let (found, fault) = verify::check(&output, &input, self.task, self.overlap);
                findings = found;
                fault.map_or((Status::Ok, String::new()), |fault| (Status::Invalid, fault))
            }
        };
        if findings.is_some() {
            file::replace(&self.store.output(&self.key), std::fs::read(&output)?)?;
        }
        if status != Status::Ok {
            let command = format!("{} {:?}", order.executable.display(), order.arguments);
            file::replace(
                &self.store.log(&self.key),
                format!("{}\n{command}\n{status}: {detail}\n\n{}", self.title, measured.log),
            )?;
        }
        let work = std::fs::read(work).ok().and_then(|json| serde_json::from_slice(&json).ok());
        let record =
            Record { usage: Some(measured.usage), findings, work, ..self.record(status, detail) };
        self.store.save(&self.key, &record)?;
        Ok(Some(record))
    }

    fn check_stamps(&self) -> Result<()> {
        let changed = self.stamps.iter().find(|&stamp| Stamp::of(&stamp.path) != *stamp);
        changed.map_or(Ok(()), |stamp| {
            anyhow::bail!(
                "{} has changed since the runs were planned; run again",
                stamp.path.display()
            )
        })
    }

    fn input_file(&self, input: &Input) -> Result<PathBuf> {
        if !self.is_foreign {
            return self.data.path.clone().context("the data is missing");
        }
        let name = self.data.identity();
        let path = self.store.folder("inputs").join(format!("{name}.txt"));
        if !path.exists() {
            file::replace(&path, numbered_text(input))?;
        }
        Ok(path)
    }
}
