//! A run with all that is needed to carry it out, here or on a cluster's node.

use super::digest;
use super::identity::{Build, Launch, Stamp, fingerprint};
use super::measure::{self, Ending, Leash, Measured, Order, last_words};
use super::plan::Kind;
use super::plan::command::fill;
use super::record::{Machine, Provenance, Record, Status};
use super::store::{Attempt, DataUsed, Listed, Moment, Store, Subject, Write, write_versioned};
use super::verify;
use crate::format::{file, numbered_text};
use crate::{Input, read};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

const WORK_FILE: &str = "work.json";

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub key: String,
    pub asked: Moment,
    pub subject: Subject,
    pub run: Listed,
    pub data: DataUsed,
    /// The data as it was when it was hashed.
    pub data_stamp: Option<Stamp>,
    pub launch: Launch,
    pub store: Store,
    /// Whether `subtraj` is to count its steps and allocations.
    pub counts_work: bool,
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
    /// Runs, checks and stores. `None` if the run was interrupted, and so says nothing.
    pub fn carry_out(&self, inputs: &Inputs, leash: &Leash) -> Result<Option<Attempt>> {
        self.check_stamps()?;
        let input = inputs.get(&self.data)?;
        let scratch = tempfile::Builder::new()
            .prefix("subtraj-")
            .tempdir()
            .context("cannot make a temporary folder")?;
        let before: Vec<_> = self.launch.others.values().map(|path| Stamp::of(path)).collect();
        let mut subject = Subject { build: self.build_now()?, ..self.subject.clone() };
        let (warmups, mut remark) = (self.run.program.setup.warmup, None);
        for number in 1..=warmups {
            let order = self.order(&input, scratch.path())?;
            let Some(measured) = measure::run(&order, leash)? else { return Ok(None) };
            // The measured run finds the folder as the first one did.
            std::fs::remove_dir_all(scratch.path())?;
            std::fs::create_dir(scratch.path())?;
            if !matches!(measured.ending, Ending::Succeeded) {
                remark = Some(format!("warm-up {number} of {warmups} failed, and was the last"));
                break;
            }
        }
        let order = self.order(&input, scratch.path())?;
        let Some(measured) = measure::run(&order, leash)? else { return Ok(None) };
        self.check_stamps()?;
        for (name, before) in self.launch.others.keys().zip(before) {
            let after = Stamp::of(&before.path);
            if after != before && before.path.is_file() {
                let write = before.state.map_or(Write::Created, |_| Write::Changed(after.state));
                subject.wrote.insert(name.clone(), write);
            }
        }

        let mut record = self.judge(&measured, &order, &input, &subject.build)?;
        record.detail = [record.detail.clone()]
            .into_iter()
            .filter(|own| !own.is_empty())
            .chain(remark)
            .collect::<Vec<_>>()
            .join("; ");
        let unique = digest::of_value(&(SystemTime::now(), scratch.path(), std::process::id()));
        let id = format!("{}-{}", self.key, &unique[..12]);
        if record.has_output() {
            file::replace(&self.store.output(&id), std::fs::read(&order.output)?)?;
        }
        if record.status != Status::Ok || self.is_foreign() {
            let command = format!("{} {:?}", order.executable.display(), order.arguments);
            let ending = format!("{} {}", record.status, record.detail);
            let log =
                format!("{}\n{command}\n{}\n\n{}", subject.title, ending.trim(), measured.log);
            file::replace(&self.store.log(&id), log)?;
        }
        let (key, subject) = (self.key.clone(), Some(subject));
        let attempt = Attempt { id, key, asked: self.asked, subject, record, is_unmigrated: false };
        write_versioned(&self.store.record(&attempt.id), &attempt)?;
        Ok(Some(attempt))
    }

    /// Someone else's program, which gets the data as `id t x y`.
    fn is_foreign(&self) -> bool {
        self.run.program.builtin().is_none()
    }

    /// A command's other files may have been edited while the job waited.
    fn build_now(&self) -> Result<Build> {
        let Build { code, variables, .. } = self.launch.build.clone();
        let present = self.launch.others.iter().filter(|(_, path)| path.is_file());
        let named = present.map(|(name, path)| Ok((name.clone(), fingerprint(path)?)));
        Ok(match self.is_foreign() {
            true => Build::of_command(code, named.collect::<Result<_>>()?, variables),
            false => self.launch.build.clone(),
        })
    }

    fn arguments(&self) -> Vec<String> {
        let mut arguments = self.run.program.arguments(self.run.case.task, &self.data.read);
        arguments.extend((self.counts_work && !self.is_foreign()).then(|| "--work={work}".into()));
        arguments
    }

    fn order(&self, input: &Input, scratch: &Path) -> Result<Order> {
        let mut data = self.data.path.clone().context("the data is missing")?;
        if self.is_foreign() {
            // A copy for each run, since a program may write to it.
            data = scratch.join("input.txt");
            file::replace(&data, numbered_text(input))?;
        }
        let (output, setup) = (scratch.join("output.txt"), &self.run.program.setup);
        let mut values =
            self.run.placeholder_values(self.subject.repeat, Some(input.data().trajectory_count()));
        let files = [("input", &data), ("output", &output), ("work", &scratch.join(WORK_FILE))];
        values.extend(files.map(|(name, path)| (name.to_owned(), path.to_string_lossy().into())));
        Ok(Order {
            executable: self.launch.executable.clone(),
            arguments: self.arguments().iter().map(|text| fill(text, &values)).collect(),
            env: setup.env.iter().map(|(name, text)| (name.clone(), fill(text, &values))).collect(),
            folder: self.launch.folder.clone(),
            scratch: scratch.to_owned(),
            output,
            limits: self.run.limits,
            grace: setup.grace,
        })
    }

    fn judge(
        &self,
        measured: &Measured,
        order: &Order,
        input: &Input,
        build: &Build,
    ) -> Result<Record> {
        let (Listed { case, program, limits, .. }, last_words) =
            (&self.run, last_words::of(&measured.log));
        let provenance = Provenance {
            arguments: self.arguments(),
            data_hash: self.data.hash.clone().unwrap_or_default(),
            build: build.hash.clone(),
            harness: format!("subtraj {}", env!("CARGO_PKG_VERSION")),
            machine: Machine::this().clone(),
            limits: *limits,
            finished: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        let mut record = Record::bare(Status::Ok, String::new(), provenance);
        let mut fault_of_output = || {
            if program.kind() == Kind::Bound {
                let proof = verify::proof(&order.output, input.data(), case.task);
                return proof.map(|proof| record.proof = Some(proof)).err();
            }
            let (findings, fault) = verify::check(&order.output, input, case.task, program);
            record.findings = findings;
            fault
        };
        let ending = match &measured.ending {
            Ending::OverTime if fault_of_output().is_some() => limits.over_time(),
            Ending::OverTime
                if order.grace.is_some() && measured.usage.wall_s <= limits.seconds =>
            {
                (Status::Ok, String::new())
            }
            Ending::OverTime => {
                let score = record.findings.and_then(|found| found.score(case.task));
                let what = score.map_or(String::new(), |score| format!(" of score {score}"));
                let (status, detail) = limits.over_time();
                (
                    status,
                    format!(
                        "{detail}, leaving a valid result{what}; with `grace` that would count"
                    ),
                )
            }
            Ending::OverMemory => limits.over_memory(),
            Ending::OverOutput => (Status::Invalid, "the output file grew without end".to_owned()),
            Ending::Failed(_) if last_words::tell_of_failed_allocation(&last_words) => {
                (Status::OutOfMemory, "an allocation failed".to_owned())
            }
            Ending::Failed(how) => (Status::Crashed, how.clone()),
            Ending::Succeeded => fault_of_output()
                .map_or((Status::Ok, String::new()), |fault| (Status::Invalid, fault)),
        };
        (record.status, record.detail) = ending;
        // That is no fault of the program, and must not be stored as one.
        let is_full = matches!(record.status, Status::Crashed | Status::Invalid)
            && last_words::tell_of_full_disk(&last_words);
        ensure!(!is_full, "{} found a disk or a quota full: {last_words}", self.subject.title);
        let work = std::fs::read(order.scratch.join(WORK_FILE)).ok();
        let work = work.and_then(|json| serde_json::from_slice(&json).ok());
        Ok(Record { usage: Some(measured.usage.clone()), work, ..record })
    }

    fn check_stamps(&self) -> Result<()> {
        match self.launch.stamps.iter().chain(&self.data_stamp).find(|stamp| !stamp.is_current()) {
            Some(stamp) => {
                bail!("{} has changed since the runs were planned; run again", stamp.path.display())
            }
            None => Ok(()),
        }
    }

    /// A line on how `attempt` at this job ended.
    pub fn describe(&self, attempt: &Attempt) -> String {
        let (Record { status, detail, usage, .. }, title) = (&attempt.record, &self.subject.title);
        let (seconds, bytes) =
            usage.as_ref().map_or((0.0, 0), |own| (own.wall_s, own.peak_rss_bytes));
        let line = format!("{status} {seconds:.2} s {} MiB: {title}", bytes >> 20);
        match detail.is_empty() {
            true => line,
            false => format!("{line}: {detail}; log in {}", self.store.log(&attempt.id).display()),
        }
    }
}
