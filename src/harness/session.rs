//! From plans to the jobs that are still to be done: finds data and programs, and makes the keys.

use super::digest;
use super::experiment::filter::Condition;
use super::identity::{Build, Builds, Stamp};
use super::job::{Inputs, Job};
use super::plan::{Plan, Run, Runner};
use super::record::{Limits, Status};
use super::selection::Selection;
use super::store::{DataUsed, Listed, Manifest, Origin, Store};
use crate::ReadOptions;
use anyhow::{Context, Result};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Which stored runs are made again.
#[derive(Clone, Copy, PartialEq)]
pub enum Redo {
    /// Those that were stopped under lower limits.
    Stopped,
    Failed,
    All,
}

pub struct Session {
    pub store: Store,
    /// The `subtraj` to measure, if not the one beside this program.
    pub subtraj: Option<PathBuf>,
    pub counts_work: bool,
    pub redo: Redo,
    /// The runs for which an earlier build's record will do.
    pub keep: Vec<Condition>,
}

#[derive(Default)]
pub struct Agenda {
    /// The selected runs with data, each key once, repeats interleaved.
    pub jobs: Vec<Job>,
    /// Each missing data set, and how to get it.
    pub missing: BTreeMap<String, String>,
    pub runs_without_data: usize,
    /// Runs of an earlier build that stand in for today's.
    pub kept: usize,
}

impl Session {
    pub fn new(results: &Path, subtraj: Option<PathBuf>) -> Result<Self> {
        let store = Store::at(results)?;
        Ok(Self { store, subtraj, counts_work: false, redo: Redo::Stopped, keep: Vec::new() })
    }

    /// Stores each plan's manifest, and the records of runs without data.
    pub fn prepare(&self, plans: &[Plan], selection: &Selection) -> Result<Agenda> {
        let stored: Vec<Manifest> = self.store.read_all("experiments")?;
        let mut planner = Planner {
            session: self,
            selection,
            builds: Builds::new(&self.store),
            programs: HashMap::new(),
            data: HashMap::new(),
            seen: HashSet::new(),
            agenda: Agenda::default(),
        };
        let (mut manifests, mut renamed) = (Vec::new(), Vec::new());
        for plan in plans {
            let file_of = |manifest: &Manifest| manifest.origin.as_ref()?.find(&self.store);
            let is_of_file = |manifest: &&Manifest| {
                file_of(manifest)
                    .is_some_and(|file| plan.file.canonicalize().is_ok_and(|own| own == file))
            };
            let (same_file, same_name) = (
                stored.iter().find(is_of_file),
                stored.iter().find(|old| old.experiment == plan.name),
            );
            if let Some(other) = same_name.filter(|old| !is_of_file(old)).and_then(file_of) {
                eprintln!(
                    "warning: {} replaces the experiment {} of {} in the report",
                    plan.file.display(),
                    plan.name,
                    other.display()
                );
            }
            let is_dropped = |old: &&Manifest| plans.iter().all(|plan| plan.name != old.experiment);
            renamed.extend(same_file.filter(is_dropped).map(|old| (&old.experiment, &plan.name)));
            manifests.push(planner.manifest(plan, same_name.or(same_file))?);
        }
        manifests.iter().try_for_each(|manifest| self.store.save_manifest(manifest))?;
        for (old, new) in renamed {
            eprintln!("note: the experiment {old} is now called {new}");
            self.store.forget(old)?;
        }
        planner.agenda.jobs.sort_by_key(|job| job.repeat);
        Ok(planner.agenda)
    }

    /// Those of `jobs` that have no record that stands. Fails if the data of one cannot be read.
    pub fn pending(&self, jobs: &[Job], inputs: &Inputs) -> Result<Vec<Job>> {
        let (mut pending, mut readable) = (Vec::new(), HashSet::new());
        for job in jobs {
            if self.stands(&job.key, job.limits)? {
                continue;
            }
            if readable.insert(job.data.identity()) {
                for warning in inputs.get(&job.data)?.warnings() {
                    eprintln!("warning: {}: {warning}", job.title);
                }
            }
            pending.push(job.clone());
        }
        Ok(pending)
    }

    fn stands(&self, key: &str, limits: Limits) -> Result<bool> {
        Ok(self.store.record(key)?.is_some_and(|record| match self.redo {
            Redo::Stopped => record.stands_under(limits),
            Redo::Failed => record.under(limits).status == Status::Ok,
            Redo::All => false,
        }))
    }

    /// Its key is still without the repeat.
    fn job(&self, run: &Run, data: &Located, build: &Build, limits: Limits) -> Job {
        let (task, setup, used) = (run.case.task, &run.program.setup, &data.used);
        let (arguments, is_foreign) = match &run.program.runner {
            Runner::Command(command) => (command[1..].to_vec(), true),
            Runner::Builtin(builtin) | Runner::Recorded(builtin) => {
                let mut arguments = builtin.arguments(task);
                arguments.extend(read_flags(&used.read));
                arguments.extend(self.counts_work.then(|| "--work={work}".to_owned()));
                (arguments, false)
            }
        };
        // Our own arguments spell out all of the task that matters.
        let deciding = is_foreign.then_some((task, &setup.env, setup.warmup));
        let key = (&arguments, deciding, &used.hash, &used.read, &build.hash, run.program.overlap);
        Job {
            key: digest::of_value(&key),
            repeat: 0,
            title: run.program.on(&run.case),
            store: self.store.clone(),
            task,
            data: used.clone(),
            data_stamp: data.stamp.clone(),
            build: build.clone(),
            arguments,
            is_foreign,
            is_bound: run.program.kind() == super::plan::Kind::Bound,
            env: setup.env.clone(),
            warmup: setup.warmup,
            overlap: run.program.overlap,
            threads: run.program.builtin().map_or(1, |builtin| builtin.threads),
            limits,
        }
    }
}

#[derive(Clone)]
struct Located {
    used: DataUsed,
    stamp: Option<Stamp>,
}

/// One call of `prepare`, which looks at each data set and program once.
struct Planner<'a> {
    session: &'a Session,
    selection: &'a Selection,
    builds: Builds<'a>,
    programs: HashMap<String, Build>,
    data: HashMap<String, Located>,
    /// The keys on the agenda.
    seen: HashSet<String>,
    agenda: Agenda,
}

impl Planner<'_> {
    fn manifest(&mut self, plan: &Plan, before: Option<&Manifest>) -> Result<Manifest> {
        let store = &self.session.store;
        let mut manifest = Manifest {
            experiment: plan.name.clone(),
            origin: Some(Origin {
                file: store.portable(&plan.file),
                home: store.home().to_owned(),
                hash: plan.hash.clone(),
                synthetic: plan.synthetic,
            }),
            presentation: plan.presentation.clone(),
            recorded: plan.recorded.clone(),
            datasets: BTreeMap::new(),
            builds: BTreeMap::new(),
            runs: Vec::new(),
        };
        let earlier = before.map(Manifest::by_name).unwrap_or_default();
        for run in &plan.runs {
            let mut listed =
                Listed { omission: self.selection.omission(plan, run), ..Listed::of(run) };
            let is_selected = listed.omission.is_none();
            let found = self.locate(run).and_then(|data| Ok((data, self.build(plan, run)?)));
            // What is left out need not be installed.
            let Some((data, build)) =
                found.map(Some).or_else(|error| if is_selected { Err(error) } else { Ok(None) })?
            else {
                manifest.runs.push(listed);
                continue;
            };
            let old = earlier.get(&(listed.name(), data.used.identity())).copied();
            listed.repeats = self.selection.profile.repeats(run);
            listed.imposed =
                old.filter(|_| !is_selected).map_or(self.selection.imposed(run), |old| old.imposed);
            let limits = listed.imposed.or(plan.limits).or_default();
            listed.limits =
                Some(limits).filter(|_| is_selected || old.is_some_and(|old| old.limits.is_some()));
            listed.build = Some(build.hash.clone());
            let job = self.session.job(run, &data, &build, limits);
            for repeat in 0..run.repeats {
                let job = Job { key: digest::of_value(&(&job.key, repeat)), repeat, ..job.clone() };
                self.list(run, job, old, &mut listed)?;
            }
            manifest.datasets.entry(run.case.data_name()).or_insert(data.used);
            manifest.builds.entry(build.hash.clone()).or_insert(build);
            manifest.runs.push(listed);
        }
        Ok(manifest)
    }

    /// Adds one repeat to `listed`, and to the agenda if it is wanted.
    fn list(
        &mut self,
        run: &Run,
        job: Job,
        old: Option<&Listed>,
        listed: &mut Listed,
    ) -> Result<()> {
        let (store, repeat) = (&self.session.store, job.repeat as usize);
        let is_wanted = listed.omission.is_none() && job.repeat < listed.repeats;
        let is_stored = |key: &&String| store.record_path(key).exists();
        let old_key = old.and_then(|old| old.keys.get(repeat));
        let old_earlier = old.and_then(|old| old.earlier.get(&repeat));
        let earlier = old_key.filter(is_stored).or(old_earlier.filter(is_stored));
        if let Some(earlier) = earlier.filter(|_| !is_stored(&&job.key)) {
            listed.earlier.insert(repeat, earlier.clone());
            let is_asked =
                self.session.keep.iter().any(|keep| keep.matches(&run.case, &run.program));
            let was_kept = old_key == old_earlier;
            if is_asked && self.session.stands(earlier, job.limits)? || was_kept && !is_wanted {
                self.agenda.kept += usize::from(is_wanted && self.seen.insert(job.key));
                listed.keys.push(earlier.clone());
                return Ok(());
            }
        }
        listed.keys.push(job.key.clone());
        if is_wanted && job.data.path.is_none() {
            let advice = run.data.source.advice_if_missing().unwrap_or_default();
            store.save(&job.key, &job.record(Status::NoData, advice.clone()))?;
            self.agenda.missing.insert(run.case.dataset.clone(), advice);
            self.agenda.runs_without_data += 1;
        } else if is_wanted && self.seen.insert(job.key.clone()) {
            self.agenda.jobs.push(job);
        }
        Ok(())
    }

    fn locate(&mut self, run: &Run) -> Result<Located> {
        let (source, name) = (&run.data.source, run.data.description() + &run.case.dataset);
        if let Some(known) = self.data.get(&name) {
            return Ok(known.clone());
        }
        let path = source.provide(&self.session.store.folder("inputs"))?;
        let stamp = path.as_deref().map(Stamp::of);
        let (hash, matches_catalogue) = match &path {
            Some(path) => (digest::of_path(path)?, source.matches_catalogue(path)),
            None => (format!("missing {}", run.case.dataset), None),
        };
        let (read, credit) = (run.data.read.clone(), source.credit().to_owned());
        let used = DataUsed { path, hash, read, credit, matches_catalogue };
        Ok(self.data.entry(name).or_insert(Located { used, stamp }).clone())
    }

    fn build(&mut self, plan: &Plan, run: &Run) -> Result<Build> {
        let (program, folder) = (&run.program, &plan.folder);
        let name = digest::of_value(&(&program.runner, &program.setup, folder.to_string_lossy()));
        if let Some(known) = self.programs.get(&name) {
            return Ok(known.clone());
        }
        let build = match &program.runner {
            Runner::Command(command) => self.builds.of_command(command, &program.setup, folder),
            _ => self.builds.of_subtraj(self.session.subtraj.as_deref(), folder),
        };
        let build =
            build.with_context(|| format!("{} in experiment {}", program.label, plan.name))?;
        for file in &build.own_files {
            eprintln!(
                "note: {} writes {}, so edits to that file call for no new runs",
                program.label,
                file.display()
            );
        }
        Ok(self.programs.entry(name).or_insert(build).clone())
    }
}

/// The options' keys are the flags' names.
fn read_flags(options: &ReadOptions) -> Vec<String> {
    let serde_json::Value::Object(options) = serde_json::json!(options) else { return Vec::new() };
    let given = options.into_iter().filter(|(_, value)| !value.is_null());
    given
        .map(|(name, value)| match value {
            serde_json::Value::Bool(_) => format!("--{name}"),
            serde_json::Value::String(text) => format!("--{name}={text}"),
            number => format!("--{name}={number}"),
        })
        .collect()
}
