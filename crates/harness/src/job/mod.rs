//! A run with all that is needed to carry it out, here or on a cluster's node.

mod judge;
mod trial;

use super::digest;
use super::identity::{Build, Launch, Pinned, Setting, hash_of_variable};
use super::measure::Leash;
use super::record::{Record, Status};
use super::store::{Attempt, DataUsed, Listed, Moment, Store, Subject, write_versioned};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;
use subtraj_formats::file;
use subtraj_formats::{Input, read};
use trial::Trial;

const WORK_FILE: &str = "work.json";
const METRICS_FILE: &str = "metrics.json";

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub key: String,
    pub asked: Moment,
    pub subject: Subject,
    pub run: Listed,
    pub data: DataUsed,
    pub pinned_data: Option<Pinned>,
    pub experiment_file: Option<PathBuf>,
    pub setting: Setting,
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
        /// This many data sets stay in memory.
        const KEPT: usize = 8;
        let identity = data.identity();
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, input)) = kept.iter().find(|(own, _)| *own == identity) {
            return Ok(input.clone());
        }
        let input = Arc::new(read(
            data.path.as_ref().context("the data is missing")?,
            &data.read,
            &Default::default(),
        )?);
        kept.insert(0, (identity, input.clone()));
        kept.truncate(KEPT);
        Ok(input)
    }
}

impl Job {
    /// Runs, checks and stores. `None` if the run was interrupted, and so says nothing.
    pub fn carry_out(&self, inputs: &Inputs, leash: &Leash) -> Result<Option<Attempt>> {
        self.check_as_planned()?;
        let input = inputs.get(&self.data)?;
        let scratch = tempfile::Builder::new()
            .prefix("subtraj-")
            .tempdir()
            .context("cannot make a temporary folder")?;
        let Some(trial) = self.trial(&input, &scratch.path().canonicalize()?, leash)? else {
            return Ok(None);
        };
        self.check_as_planned()?;

        let mut subject = self.subject.clone();
        if let Some((dependencies, wrote)) = self.dependencies(&trial) {
            subject.build = Build { hash: digest::of_value(&dependencies), ..Build::default() };
            subject.wrote = wrote;
            self.store.add_dependencies(&subject.build.hash, &dependencies)?;
        }
        let Trial { order, measured, remark, .. } = trial;
        let mut record = self.judge(&measured, &order, &input, &subject.build)?;
        let details = [record.detail].into_iter().filter(|own| !own.is_empty()).chain(remark);
        record.detail = Vec::from_iter(details).join("; ");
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
        let key = self.key.clone();
        let subject = Some(subject);
        let attempt = Attempt { id, key, asked: self.asked, subject, record, is_unmigrated: false };
        write_versioned(&self.store.record(&attempt.id), &attempt)?;
        Ok(Some(attempt))
    }

    /// Someone else's program, which gets the data as `id t x y`.
    fn is_foreign(&self) -> bool {
        self.run.program.builtin().is_none()
    }

    fn arguments(&self) -> Vec<String> {
        let mut arguments = self.run.program.arguments(self.run.case.task, &self.data.read);
        arguments.extend((self.counts_work && !self.is_foreign()).then(|| "--work={work}".into()));
        arguments
    }

    fn check_as_planned(&self) -> Result<()> {
        self.launch.pinned.iter().chain(&self.pinned_data).try_for_each(Pinned::check)?;
        for name in &self.run.program.setup.inherit {
            ensure!(
                hash_of_variable(name).as_ref() == self.setting.inherited.get(name),
                "{name} has another value here than where the runs were planned; does Slurm export it?"
            );
        }
        Ok(())
    }

    /// A line on how `attempt` at this job ended.
    pub fn describe(&self, attempt: &Attempt) -> String {
        let Record { status, detail, usage, .. } = &attempt.record;
        let title = &self.subject.title;
        let (seconds, bytes) =
            usage.as_ref().map_or((0.0, 0), |own| (own.wall_s, own.peak_rss_bytes));
        let line = format!("{status} {seconds:.2} s {} MiB: {title}", bytes >> 20);
        if detail.is_empty() {
            return line;
        }
        let may_lack_variable =
            self.is_foreign() && matches!(status, Status::Crashed | Status::Invalid);
        let hint = match may_lack_variable {
            true => "; if it needs one of your variables, name that under `inherit`",
            false => "",
        };
        format!("{line}: {detail}{hint}; log in {}", self.store.log(&attempt.id).display())
    }
}
