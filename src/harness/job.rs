//! A run with all that is needed to carry it out, here or on a cluster's node.

use super::experiment::Overlap;
use super::identity::{Build, Stamp};
use super::measure::{self, Ending, Leash, Measured, Order};
use super::plan::Task;
use super::plan::command::fill;
use super::record::{Limits, Machine, Provenance, Record, Status};
use super::store::{DataUsed, Store};
use super::verify;
use crate::format::{file, numbered_text};
use crate::{Input, read};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

const WORK_FILE: &str = "work.json";

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub key: String,
    /// From 0.
    pub repeat: u32,
    /// For messages.
    pub title: String,
    pub store: Store,
    pub task: Task,
    pub data: DataUsed,
    /// The data as it was when the key was made.
    pub data_stamp: Option<Stamp>,
    pub build: Build,
    /// With placeholders.
    pub arguments: Vec<String>,
    /// Someone else's program, which gets the data as `id t x y`.
    pub is_foreign: bool,
    /// Its output is a certificate, and no clustering.
    #[serde(default)]
    pub is_bound: bool,
    pub env: BTreeMap<String, String>,
    pub warmup: u32,
    pub overlap: Overlap,
    pub threads: u32,
    pub limits: Limits,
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
            build: self.build.hash.clone(),
            harness: format!("subtraj {}", env!("CARGO_PKG_VERSION")),
            machine: Machine::this().clone(),
            limits: self.limits,
            finished: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        Record { status, detail, usage: None, findings: None, proof: None, work: None, provenance }
    }

    /// Runs, checks and stores. `None` if the run was interrupted, and so says nothing.
    pub fn carry_out(&self, inputs: &Inputs, leash: &Leash) -> Result<Option<Record>> {
        self.check_stamps()?;
        let input = inputs.get(&self.data)?;
        let scratch = tempfile::Builder::new()
            .prefix("subtraj-")
            .tempdir()
            .context("cannot make a temporary folder")?;
        let mut order = self.order(&input, scratch.path())?;
        let undecided: Vec<_> =
            self.build.undecided.iter().map(|file| Stamp::of(&file.path)).collect();
        for _ in 0..self.warmup {
            let Some(measured) = measure::run(&order, leash)? else { return Ok(None) };
            // The measured run finds the folder as the first one did.
            std::fs::remove_dir_all(scratch.path())?;
            std::fs::create_dir(scratch.path())?;
            order = self.order(&input, scratch.path())?;
            if !matches!(measured.ending, Ending::Succeeded) {
                break;
            }
        }
        let Some(measured) = measure::run(&order, leash)? else { return Ok(None) };
        self.check_stamps()?;
        self.build
            .undecided
            .iter()
            .zip(&undecided)
            .try_for_each(|(file, before)| file.observe(before))?;

        let record = self.judge(&measured, &order, &input)?;
        if record.findings.is_some() || record.proof.is_some() {
            file::replace(&self.store.output(&self.key), std::fs::read(&order.output)?)?;
        }
        let log = self.store.log(&self.key);
        if record.status != Status::Ok || self.is_foreign {
            let command = format!("{} {:?}", order.executable.display(), order.arguments);
            let ending = [record.status.to_string(), record.detail.clone()].join(" ");
            file::replace(
                &log,
                format!("{}\n{command}\n{}\n\n{}", self.title, ending.trim(), measured.log),
            )?;
        } else if log.exists() {
            std::fs::remove_file(log)?;
        }
        self.store.save(&self.key, &record)?;
        Ok(Some(record))
    }

    fn order(&self, input: &Input, scratch: &Path) -> Result<Order> {
        let mut data = self.data.path.clone().context("the data is missing")?;
        if self.is_foreign {
            // A copy for each run, since a program may write to it.
            data = scratch.join("input.txt");
            file::replace(&data, numbered_text(input))?;
        }
        let output = scratch.join("output.txt");
        let mut values = self.task.with_default_c3(input.data().trajectory_count()).parameters();
        let files = [("input", &data), ("output", &output), ("work", &scratch.join(WORK_FILE))];
        values.extend(files.map(|(name, path)| (name, path.to_string_lossy().into())));
        values.push(("repeat", self.repeat.to_string()));
        let values = values.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        Ok(Order {
            executable: self.build.executable.clone(),
            arguments: self.arguments.iter().map(|text| fill(text, &values)).collect(),
            env: self.env.iter().map(|(name, text)| (name.clone(), fill(text, &values))).collect(),
            folder: self.build.folder.clone(),
            scratch: scratch.to_owned(),
            output,
            limits: self.limits,
        })
    }

    fn judge(&self, measured: &Measured, order: &Order, input: &Input) -> Result<Record> {
        let (mut findings, mut proof, last_words) = (None, None, last_words(&measured.log));
        let (status, detail) = match &measured.ending {
            Ending::OverTime => self.limits.over_time(),
            Ending::OverMemory => self.limits.over_memory(),
            Ending::OverOutput => (Status::Invalid, "the output file grew without end".to_owned()),
            Ending::Failed(_) if tells_of_failed_allocation(&last_words) => {
                (Status::OutOfMemory, "an allocation failed".to_owned())
            }
            Ending::Failed(how) => {
                // That is no fault of the program, and must not be stored as one.
                let is_full = last_words.contains("no space left on device");
                ensure!(
                    !is_full,
                    "{} found the disk full at {}",
                    self.title,
                    order.scratch.display()
                );
                (Status::Crashed, how.clone())
            }
            Ending::Succeeded if self.is_bound => {
                let found = verify::proof(&order.output, input.data(), self.task);
                proof = found.as_ref().ok().copied();
                found.map_or_else(|fault| (Status::Invalid, fault), |_| (Status::Ok, String::new()))
            }
            Ending::Succeeded => {
                let (found, fault) = verify::check(&order.output, input, self.task, self.overlap);
                findings = found;
                fault.map_or((Status::Ok, String::new()), |fault| (Status::Invalid, fault))
            }
        };
        let work = std::fs::read(order.scratch.join(WORK_FILE)).ok();
        let work = work.and_then(|json| serde_json::from_slice(&json).ok());
        Ok(Record {
            usage: Some(measured.usage.clone()),
            findings,
            proof,
            work,
            ..self.record(status, detail)
        })
    }

    fn check_stamps(&self) -> Result<()> {
        match self.build.stamps.iter().chain(&self.data_stamp).find(|stamp| !stamp.is_current()) {
            Some(stamp) => {
                bail!("{} has changed since the runs were planned; run again", stamp.path.display())
            }
            None => Ok(()),
        }
    }
}

/// The last line that a program printed, in lower case, but for stack traces and their hints.
fn last_words(log: &str) -> String {
    let is_trailer = |line: &str| {
        line.is_empty()
            || ["at ", "note: ", "Aborted", "... "].iter().any(|start| line.starts_with(start))
    };
    log.lines().map(str::trim).rfind(|line| !is_trailer(line)).unwrap_or_default().to_lowercase()
}

/// Whether `line` is what a runtime prints when an allocation fails, and not just a mention.
fn tells_of_failed_allocation(line: &str) -> bool {
    let endings = [
        "bad_alloc",
        "cannot allocate memory",
        ": out of memory",
        "heap out of memory",
        "memory exhausted",
    ];
    let error = |word: &str| word.trim_end_matches(':').ends_with("memoryerror");
    endings.iter().any(|ending| line.ends_with(ending))
        || line == "out of memory"
        || line.split(' ').next().is_some_and(error)
        || line.contains("java.lang.outofmemoryerror")
        || line.contains("memory allocation") && line.contains(" failed")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_runtimes_last_words_tell_of_a_failed_allocation() {
        let tells = |log| super::tells_of_failed_allocation(&super::last_words(log));
        let failures = [
            "memory allocation of 800 bytes failed\nnote: run with `RUST_BACKTRACE=1`\n",
            "terminate called after throwing\n  what():  std::bad_alloc\n",
            "Traceback (most recent call last):\n  File \"s.py\"\nMemoryError\n",
            "numpy.core._exceptions._ArrayMemoryError: Unable to allocate 8 GiB",
            "Exception in thread \"main\" java.lang.OutOfMemoryError: Java heap space\n\tat Main.main\n",
        ];
        assert_eq!(failures.map(tells), [true; 5]);
        let mentions = [
            "memory allocation strategy: pool",
            "caught std::bad_alloc\nbad option",
            "usage: solver [--spill], to use the disk when out of memory",
            "NameError: name 'MemoryErrors' is not defined",
        ];
        assert_eq!(mentions.map(tells), [false; 4]);
    }
}
