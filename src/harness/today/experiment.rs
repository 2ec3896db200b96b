//! Looks for an experiment's data and programs, and takes those that are absent as last seen.

use crate::harness::data::Source;
use crate::harness::decide::Attempts;
use crate::harness::digest;
use crate::harness::identity::{Finder, Launch, Setting, Stamp};
use crate::harness::plan::command::has_placeholder;
use crate::harness::plan::{Data, Run, Runner};
use crate::harness::store::{Before, DataUsed, Ledger, Listed, Snapshot};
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
    /// By place in the snapshot, each data set as it was when it was hashed.
    pub stamps: HashMap<usize, Stamp>,
    finder: RefCell<Finder>,
    subtraj: OnceCell<Rc<Launch>>,
    trajectories: RefCell<HashMap<usize, Option<usize>>>,
}

impl Experiment {
    pub(super) fn new(snapshot: Snapshot, is_in_reach: bool) -> Self {
        let setting = snapshot.setting.clone().unwrap_or_else(Setting::now);
        let folder = snapshot.folder().map(Path::to_owned).unwrap_or_default();
        let finder = RefCell::new(Finder::new(setting, folder));
        let (continues, notes, missing, stamps, subtraj, trajectories) = Default::default();
        Self {
            snapshot,
            continues,
            is_in_reach,
            notes,
            missing,
            stamps,
            finder,
            subtraj,
            trajectories,
        }
    }

    pub(super) fn without_file(attempts: &Attempts, last: &Snapshot) -> Self {
        let mut today = Self::new(last.clone(), false);
        for data in &mut today.snapshot.datasets {
            let hash = data.path.as_ref().and_then(|path| digest::of_path(path).ok());
            data.hash = hash.or(data.hash.take());
        }
        let runs = std::mem::take(&mut today.snapshot.runs).into_iter().zip(&last.runs);
        runs.for_each(|(run, old)| today.add(attempts, run, Some((last, old)), true));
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
        let (Data { source, description, read, stands_in_for }, name) =
            (&*run.data, &run.case.dataset);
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
            self.stamps.insert(self.snapshot.datasets.len(), Stamp::of(&path));
            match digest::of_path(&path) {
                Ok(hash) => {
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

    /// Adds `run` with its builds. If it `shows_stale`, it also tells what they were `last`.
    pub(super) fn add(
        &mut self,
        attempts: &Attempts,
        mut run: Listed,
        last: Option<(&Snapshot, &Listed)>,
        shows_stale: bool,
    ) {
        let old_builds = || {
            last.into_iter()
                .flat_map(|(last, old)| old.builds.iter().map(|hash| &last.builds[hash]))
        };
        let varies = run.program.texts().any(|text| has_placeholder(text, "repeat"));
        let found = (0..if varies { run.repeats } else { 1 }).map(|repeat| {
            let launch = self.launch(attempts, &run, repeat)?;
            for script in &launch.missing {
                // An argument such as `out.js` may be an output, unless it was there before.
                let was_code =
                    old_builds().any(|old| old.code.keys().any(|name| script.ends_with(name)));
                ensure!(!was_code, "{} is missing", script.display());
                self.note_missing(&run, format!("{} is missing", script.display()));
            }
            Ok(launch.build.clone())
        });
        let mut builds = found.collect::<Result<Vec<_>>>().unwrap_or_else(|error| {
            self.note_missing(&run, format!("{error:#}"));
            old_builds().cloned().collect()
        });
        if builds.iter().all(|build| build.hash == builds[0].hash) {
            builds.truncate(1);
        }
        for (old, new) in old_builds().flat_map(|old| builds.iter().map(move |new| (old, new))) {
            let is_same = old.hash != new.hash && old.is_older_form_of(new);
            self.snapshot.older_forms.extend(is_same.then(|| (old.hash.clone(), new.hash.clone())));
        }
        run.builds = builds.iter().map(|build| build.hash.clone()).collect();
        let old_data = last
            .filter(|_| shows_stale)
            .and_then(|(last, old)| Some((last.datasets[old.data].hash.as_ref()?, old)));
        if let Some((data, old)) = old_data
            && (old.builds != run.builds
                || self.snapshot.datasets[run.data].hash.as_ref() != Some(data))
        {
            run.before = Some(Before { data: data.clone(), builds: old.builds.clone() });
            builds.extend(old_builds().cloned());
        }
        for build in builds {
            self.snapshot.builds.entry(build.hash.clone()).or_insert(build);
        }
        self.snapshot.runs.push(run);
    }

    fn note_missing(&mut self, run: &Listed, cause: String) {
        let note =
            || format!("{} in experiment {}: {cause}", run.program.name(), run.case.experiment);
        self.missing.extend(run.omission.is_none().then(note));
    }

    /// How many the data set in this place has, if it can be read.
    pub fn trajectory_count(&self, place: usize) -> Option<usize> {
        let data = &self.snapshot.datasets[place];
        let count =
            || Some(crate::read(data.path.as_ref()?, &data.read).ok()?.data().trajectory_count());
        *self.trajectories.borrow_mut().entry(place).or_insert_with(count)
    }

    /// Finds the program for one repeat of `run`.
    pub fn launch(&self, attempts: &Attempts, run: &Listed, repeat: u32) -> Result<Rc<Launch>> {
        let Runner::Command(command) = &run.program.runner else {
            if let Some(known) = self.subtraj.get() {
                return Ok(known.clone());
            }
            let path = self.snapshot.subtraj.clone().context("no subtraj has been run here")?;
            let launch = self.finder.borrow_mut().subtraj(path)?;
            return Ok(self.subtraj.get_or_init(|| Rc::new(launch)).clone());
        };
        ensure!(self.snapshot.folder().is_some(), "its folder is not known");
        // Only as part of a longer word is the number of trajectories worth reading the data for.
        let names_c3 =
            run.program.texts().any(|text| has_placeholder(text, "c3") && text != "{c3}");
        let count = names_c3.then(|| self.trajectory_count(run.data)).flatten();
        let values = run.placeholder_values(repeat, count);
        let own = attempts.own_files(&self.snapshot, run);
        Ok(Rc::new(self.finder.borrow_mut().command(command, &run.program.setup, &values, &own)?))
    }
}
