//! Looks for an experiment's data and programs, and takes those that are absent as last seen.

use crate::attempts::Attempts;
use crate::data::Source;
use crate::digest;
use crate::identity::{Build, Change, Finder, Launch, Pinned, Present, Setting};
use crate::plan::command::has_placeholder;
use crate::plan::{Data, Run, Runner};
use crate::store::{Before, DataUsed, Ledger, Listed, Snapshot};
use anyhow::{Context, Result, ensure};
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct Experiment {
    pub snapshot: Snapshot,
    /// The files of the stored snapshots that it continues.
    pub continues: Vec<PathBuf>,
    /// Whether its file was read today.
    pub is_in_reach: bool,
    /// What has become of its file, and which of the selected data and programs are missing.
    pub notes: Vec<String>,
    pub missing: BTreeSet<String>,
    /// The names of the commands that have attempts, but cannot be found today.
    pub commands_away: BTreeSet<String>,
    /// By place in the snapshot, each data set as it was when it was hashed.
    pub pinned: HashMap<usize, Pinned>,
    /// By the hash of a command's build that no longer holds, what has changed.
    pub changes: HashMap<String, Rc<[Change]>>,
    /// The same for every build, by the folder that it was made in too.
    pub(super) checked: HashMap<(String, PathBuf), Rc<[Change]>>,
    pub(super) present: Present,
    finder: RefCell<Finder>,
    subtraj: OnceCell<Rc<Launch>>,
    trajectories: RefCell<HashMap<usize, Option<usize>>>,
}

impl Experiment {
    pub(super) fn new(attempts: &Attempts, snapshot: Snapshot, is_in_reach: bool) -> Self {
        let writes = attempts.writes(&snapshot);
        let setting = snapshot.setting.clone().unwrap_or_else(|| Setting::now([]));
        let home = snapshot.folder().map(Path::to_owned).unwrap_or_default();
        Self {
            snapshot,
            continues: Vec::new(),
            is_in_reach,
            notes: Vec::new(),
            missing: BTreeSet::new(),
            commands_away: BTreeSet::new(),
            pinned: HashMap::new(),
            changes: HashMap::new(),
            checked: HashMap::new(),
            finder: RefCell::new(Finder::new(setting.search_path.clone(), home.clone())),
            present: Present::new(setting, home, writes),
            subtraj: OnceCell::new(),
            trajectories: RefCell::default(),
        }
    }

    pub(super) fn without_file(attempts: &Attempts, last: &Snapshot) -> Self {
        let mut today = Self::new(attempts, last.clone(), false);
        for data in &mut today.snapshot.datasets {
            let hash = data.path.as_ref().and_then(|path| digest::of_path(path).ok());
            data.hash = hash.or(data.hash.take());
        }
        today.snapshot.outdated.clear();
        today.snapshot.of_other_system.clear();
        for (run, old) in std::mem::take(&mut today.snapshot.runs).into_iter().zip(&last.runs) {
            today.add(attempts, run, Some(last), Some(old), true);
        }
        today.remember_outdated(last);
        // Results from another machine are not expected to have their programs here.
        today.missing.clear();
        today
    }

    pub(super) fn add_data(
        &mut self,
        ledger: &Ledger,
        run: &Run,
        old: Option<&DataUsed>,
        is_selected: bool,
        makes_runs: bool,
    ) -> Result<()> {
        let Data { source, description, read, stands_in_for } = &*run.data;
        let name = &run.case.dataset;
        let old = old.filter(|old| old.description.as_ref().is_none_or(|own| own == description));
        let mut data = DataUsed {
            description: Some(description.clone()),
            absence: source.advice_if_missing(),
            read: read.clone(),
            credit: source.credit().to_owned(),
            ..old.cloned().unwrap_or_default()
        };
        let inputs = ledger.store.folder("inputs");
        let mut path =
            if makes_runs && is_selected { source.provide(&inputs)? } else { source.find(&inputs) };
        // `SUBTRAJ_DATA` may be set in the shell that runs, and not in the one that reports.
        if let (None, Source::Published(_)) = (&path, source) {
            path = data.path.clone().filter(|path| path.exists());
        }
        if let Some(path) = path {
            match Pinned::of(&path) {
                Ok(pinned) => {
                    let hash = pinned.hash.clone();
                    self.pinned.insert(self.snapshot.datasets.len(), pinned);
                    // The checksum is of the unpacked file, and so too slow to take each time.
                    if data.hash.as_ref() != Some(&hash) || data.matches_catalogue != Some(true) {
                        data.matches_catalogue = (makes_runs || old.is_some())
                            .then(|| source.matches_catalogue(&path))
                            .flatten();
                    }
                    (data.path, data.hash, data.absence) = (Some(path), Some(hash), None);
                }
                Err(error) if makes_runs && is_selected => return Err(error),
                Err(error) => data.absence = Some(format!("{error:#}")),
            }
        }
        let absent = data.absence.iter().map(|advice| format!("missing data set {name}: {advice}"));
        let replaced = stands_in_for.iter().map(|absent| {
            format!(
                "missing data set {}, so {name} takes its place: {}",
                absent.name,
                absent.how_to_get()
            )
        });
        self.missing.extend(absent.chain(replaced).filter(|_| is_selected));
        self.snapshot.datasets.push(data);
        Ok(())
    }

    /// Adds `run`, which was `old` in the `last` snapshot. If it `shows_stale`, it also tells what
    /// its data and build were then.
    pub(super) fn add(
        &mut self,
        attempts: &Attempts,
        mut run: Listed,
        last: Option<&Snapshot>,
        old: Option<&Listed>,
        shows_stale: bool,
    ) {
        let then = last.zip(old);
        let old_build = then.and_then(|(last, old)| Some(&last.builds[old.builds.first()?]));
        let build = if run.program.builtin().is_none() {
            self.check_command(attempts, &run, last);
            None
        } else {
            self.launch(&run, 0).map(|launch| launch.build()).unwrap_or_else(|error| {
                self.note_missing(&run, format!("{error:#}"));
                old_build.cloned()
            })
        };
        run.builds = Vec::from_iter(build.iter().map(|build| build.hash.clone()));
        let old_data = then.and_then(|(last, old)| last.datasets[old.data].hash.as_ref());
        if let Some((data, old)) = old_data.zip(old).filter(|_| shows_stale)
            && (old.builds != run.builds
                || self.snapshot.datasets[run.data].hash.as_ref() != Some(data))
        {
            run.before = Some(Before { data: data.clone(), build: old.builds.first().cloned() });
        }
        if let Some(build) = build {
            self.snapshot.builds.entry(build.hash.clone()).or_insert(build);
        }
        self.snapshot.runs.push(run);
    }

    /// Once all runs are added, so that an attempt that counted at the `last` run shows as stale.
    pub(super) fn remember_outdated(&mut self, last: &Snapshot) {
        let has_changed = last.outdated != self.snapshot.outdated;
        self.snapshot.outdated_before = has_changed.then(|| last.outdated.clone());
    }

    /// What has changed since the build of an attempt of `run`, as far as that is known.
    pub fn changes_since_build(&self, run: &Listed, build: &Build) -> Vec<Change> {
        let Some(today) = run.builds.first() else {
            return self.changes.get(&build.hash).map(|all| all.to_vec()).unwrap_or_default();
        };
        let names = self.snapshot.builds[today].code.keys().filter(|_| *today != build.hash);
        names.cloned().map(Change::File).collect()
    }

    pub(super) fn note_missing(&mut self, run: &Listed, cause: String) {
        let note =
            || format!("{} in experiment {}: {cause}", run.program.name(), run.case.experiment);
        self.missing.extend(run.omission.is_none().then(note));
    }

    /// How many the data set in this place has, if it can be read.
    pub fn trajectory_count(&self, place: usize) -> Option<usize> {
        let data = &self.snapshot.datasets[place];
        let count = || {
            Some(
                subtraj_formats::read(data.path.as_ref()?, &data.read, &Default::default())
                    .ok()?
                    .data()
                    .trajectory_count(),
            )
        };
        *self.trajectories.borrow_mut().entry(place).or_insert_with(count)
    }

    /// Finds the program for one repeat of `run`.
    pub fn launch(&self, run: &Listed, repeat: u32) -> Result<Rc<Launch>> {
        let Runner::Command(command) = &run.program.runner else {
            if let Some(known) = self.subtraj.get() {
                return Ok(known.clone());
            }
            let path = self.snapshot.subtraj.clone().context("no subtraj has been run here")?;
            let launch = self.finder.borrow().subtraj(path)?;
            return Ok(self.subtraj.get_or_init(|| Rc::new(launch)).clone());
        };
        ensure!(self.snapshot.folder().is_some(), "its folder is not known");
        // Only as part of a longer word is the number of trajectories worth reading the data for.
        let names_c3 =
            run.program.texts().any(|text| has_placeholder(text, "c3") && text != "{c3}");
        let count = names_c3.then(|| self.trajectory_count(run.data)).flatten();
        let values = run.placeholder_values(repeat, count);
        Ok(Rc::new(self.finder.borrow_mut().command(command, &run.program.setup, &values)?))
    }
}
