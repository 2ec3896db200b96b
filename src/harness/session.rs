//! From plans to the jobs that are still to be done: finds data and programs, and makes the keys.

use super::digest;
use super::experiment::LimitsEntry;
use super::filter::Condition;
use super::job::{Executable, Inputs, Job, Stamp};
use super::plan::{Plan, Run, Runner, Task};
use super::profile::Profile;
use super::record::{Limits, Status};
use super::store::{DataUsed, Listed, Manifest, Store};
use crate::ReadOptions;
use anyhow::{Context, Result, ensure};
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

const DEFAULT_LIMITS: Limits = Limits { seconds: 600.0, bytes: 4 << 30 };

/// Which runs to make, and under which limits.
#[derive(Clone, Default)]
pub struct Selection {
    pub profile: Profile,
    pub conditions: Vec<Condition>,
    /// These go before the profile's, which go before the experiment's.
    pub limits: LimitsEntry,
    /// Only the runs that experiments want first.
    pub first_only: bool,
}

impl Selection {
    pub fn runs<'a>(&'a self, plans: &'a [Plan]) -> impl Iterator<Item = (&'a Plan, &'a Run)> {
        let all = plans.iter().flat_map(|plan| plan.runs.iter().map(move |run| (plan, run)));
        all.filter(|(plan, run)| self.includes(plan, run))
    }

    fn includes(&self, plan: &Plan, run: &Run) -> bool {
        let is_first =
            || plan.first.as_ref().is_some_and(|first| first.matches(&run.case, &run.program));
        !self.profile.skips(run)
            && self.conditions.iter().all(|condition| condition.matches(&run.case, &run.program))
            && (!self.first_only || is_first())
    }

    pub fn limits(&self, plan: &Plan, run: &Run) -> Limits {
        let LimitsEntry { time, memory } = self.limits.or(self.profile.limits(run)).or(plan.limits);
        Limits {
            seconds: time.map_or(DEFAULT_LIMITS.seconds, |time| time.0),
            bytes: memory.map_or(DEFAULT_LIMITS.bytes, |memory| memory.0),
        }
    }
}

pub struct Session {
    pub store: Store,
    /// The `subtraj` to measure, if not the one beside this program.
    pub subtraj: Option<PathBuf>,
    pub counts_work: bool,
    pub retries_failures: bool,
}

#[derive(Default)]
pub struct Agenda {
    /// The selected runs with data, each key once, repeats interleaved.
    pub jobs: Vec<Job>,
    /// Each missing data set, and how to get it.
    pub missing: BTreeMap<String, String>,
    pub runs_without_data: usize,
}

/// An executable with the files that it is given, which are part of its build.
#[derive(Clone)]
struct Build {
    executable: Executable,
    stamps: Vec<Stamp>,
}

impl Session {
    pub fn new(results: &Path, subtraj: Option<PathBuf>) -> Result<Self> {
        Ok(Self {
            store: Store::at(results)?,
            subtraj,
            counts_work: false,
            retries_failures: false,
        })
    }

    /// Stores each plan's manifest, and the records of runs without data.
    pub fn prepare(&self, plans: &[Plan], selection: &Selection) -> Result<Agenda> {
        let (mut agenda, mut seen, mut numbered) = (Agenda::default(), HashSet::new(), Vec::new());
        let mut manifests = Vec::new();
        for plan in plans {
            let (mut datasets, mut builds, mut runs) =
                (BTreeMap::new(), HashMap::new(), Vec::new());
            let mut found = HashMap::new();
            for run in &plan.runs {
                let identity = std::sync::Arc::as_ptr(&run.data);
                if let Entry::Vacant(slot) = found.entry(identity) {
                    slot.insert(self.locate(run)?);
                }
                let (data, advice) = &found[&identity];
                datasets.entry(run.case.dataset.clone()).or_insert_with(|| data.clone());
                let command = if let Runner::Command(command) = &run.program.runner {
                    &command[..]
                } else {
                    &[]
                };
                if !builds.contains_key(command) {
                    let build = self.build(command, &plan.folder);
                    builds.insert(
                        command,
                        build.with_context(|| {
                            format!("{} in experiment {}", run.program.label, plan.name)
                        })?,
                    );
                }
                let job = self.job(plan, run, data, &builds[command], selection.limits(plan, run));
                let keys: Vec<_> =
                    (0..plan.repeats).map(|repeat| digest::of_value(&(&job.key, repeat))).collect();
                for (repeat, key) in
                    keys.iter().enumerate().filter(|_| selection.includes(plan, run))
                {
                    let job = Job { key: key.clone(), ..job.clone() };
                    if let Some(advice) = advice {
                        agenda.missing.insert(run.case.dataset.clone(), advice.clone());
                        agenda.runs_without_data += 1;
                        self.store.save(key, &job.record(Status::NoData, advice.clone()))?;
                    } else if seen.insert(key.clone()) {
                        numbered.push((repeat, job));
                    }
                }
                runs.push(Listed { case: run.case.clone(), program: run.program.clone(), keys });
            }
            let (presentation, recorded) = (plan.presentation.clone(), plan.recorded.clone());
            manifests.push(Manifest {
                experiment: plan.name.clone(),
                presentation,
                recorded,
                datasets,
                runs,
            });
        }
        manifests.iter().try_for_each(|manifest| self.store.save_manifest(manifest))?;
        numbered.sort_by_key(|&(repeat, _)| repeat);
        agenda.jobs = numbered.into_iter().map(|(_, job)| job).collect();
        Ok(agenda)
    }

    /// Those of `jobs` that have no record that stands. Fails if the data of one cannot be read.
    pub fn pending(&self, jobs: &[Job], inputs: &Inputs) -> Result<Vec<Job>> {
        let (mut pending, mut readable) = (Vec::new(), HashSet::new());
        for job in jobs {
            let record = self
                .store
                .record(&job.key)?
                .filter(|record| record.status == Status::Ok || !self.retries_failures);
            if !record.is_some_and(|record| record.stands_under(job.limits)) {
                if readable.insert(digest::of_value(&job.data)) {
                    inputs
                        .get(&job.data)?
                        .warnings()
                        .iter()
                        .for_each(|warning| eprintln!("warning: {}: {warning}", job.title));
                }
                pending.push(job.clone());
            }
        }
        Ok(pending)
    }

    /// The data, and if it is missing, how to get it.
    fn locate(&self, run: &Run) -> Result<(DataUsed, Option<String>)> {
        let provided = run.data.source.provide(&self.store.folder("inputs"))?;
        let hash = match &provided {
            Ok(path) => digest::of_path(path)?,
            Err(_) => format!("missing {}", run.case.dataset),
        };
        let (read, credit) = (run.data.read.clone(), run.data.source.credit().to_owned());
        Ok((DataUsed { path: provided.clone().ok(), hash, read, credit }, provided.err()))
    }

    /// Of a command, or of `subtraj` if it is empty.
    fn build(&self, command: &[String], folder: &Path) -> Result<Build> {
        let path = match (command.first(), &self.subtraj) {
            (Some(name), _) => find_executable(Path::new(name), folder)?,
            (None, Some(path)) => find_executable(path, Path::new("."))?,
            (None, None) => {
                find_executable(&std::env::current_exe()?.with_file_name("subtraj"), folder)
                    .or_else(|_| find_executable(Path::new("subtraj"), folder))
                    .context("build it too, or name it with --subtraj")?
            }
        };
        // A script is code; a file that the program keeps its own notes in is not.
        let script = command
            .iter()
            .skip(1)
            .find(|argument| !argument.starts_with('-'))
            .map(|argument| folder.join(argument));
        let files: Vec<PathBuf> =
            [path.clone()].into_iter().chain(script.filter(|file| is_code(file))).collect();
        let build = digest::of_value(
            &files.iter().map(|file| digest::of_path(file)).collect::<Result<Vec<_>>>()?,
        );
        Ok(Build {
            executable: Executable { path, build },
            stamps: files.iter().map(|file| Stamp::of(file)).collect(),
        })
    }

    /// Its key is still without the repeat.
    fn job(&self, plan: &Plan, run: &Run, data: &DataUsed, build: &Build, limits: Limits) -> Job {
        let task = run.case.task;
        let (arguments, deciding): (Vec<String>, Option<Task>) = match &run.program.runner {
            Runner::Command(command) => (command[1..].to_vec(), Some(task)),
            Runner::Builtin(builtin) | Runner::Recorded(builtin) => {
                let counting = self.counts_work.then(|| "--work={work}".to_owned());
                (
                    builtin
                        .arguments(task)
                        .into_iter()
                        .chain(read_flags(&data.read))
                        .chain(counting)
                        .collect(),
                    None,
                )
            }
        };
        Job {
            key: digest::of_value(&(
                &arguments,
                deciding,
                &data.hash,
                &data.read,
                &build.executable.build,
                run.program.overlap,
            )),
            title: run.program.on(&run.case),
            store: self.store.clone(),
            task,
            data: data.clone(),
            executable: build.executable.clone(),
            arguments,
            is_foreign: deciding.is_some(),
            folder: plan.folder.clone(),
            overlap: run.program.overlap,
            threads: run.program.builtin().map_or(1, |builtin| builtin.threads),
            limits,
            stamps: build
                .stamps
                .iter()
                .cloned()
                .chain(data.path.as_deref().map(Stamp::of))
                .collect(),
        }
    }
}

/// The options' keys are the flags' names.
fn read_flags(options: &ReadOptions) -> Vec<String> {
    let serde_json::Value::Object(options) = serde_json::json!(options) else { return Vec::new() };
    let given = options.into_iter().filter(|(_, value)| !value.is_null());
    given
        .map(|(name, value)| {
            format!("--{name}={}", value.as_str().map_or(value.to_string(), str::to_owned))
        })
        .collect()
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

fn is_code(path: &Path) -> bool {
    const SCRIPTS: [&str; 9] = ["py", "sh", "bash", "jar", "js", "pl", "rb", "jl", "R"];
    is_executable(path)
        || path.is_file()
            && path.extension().is_some_and(|end| SCRIPTS.iter().any(|script| end == *script))
}

/// As a shell in `folder` would find it.
fn find_executable(name: &Path, folder: &Path) -> Result<PathBuf> {
    if name.components().count() > 1 {
        let path = std::path::absolute(folder.join(name))?;
        ensure!(is_executable(&path), "{} is missing, or is not executable", path.display());
        return Ok(path);
    }
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&search_path)
        .map(|folder| folder.join(name))
        .find(|path| is_executable(path));
    let found = found.with_context(|| {
        format!(
            "there is no executable {0} on the PATH; for a file here, write ./{0}",
            name.display()
        )
    })?;
    Ok(std::path::absolute(found)?)
}
