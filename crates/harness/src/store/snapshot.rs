//! An experiment's plan as it was seen at one time, with its data and programs. It says what is
//! wanted, and never which attempts count.

use super::attempt::{Moment, Subject};
use crate::digest::{self, is_default};
use crate::experiment::{LimitsEntry, Presentation, Recorded};
use crate::identity::{Build, ByName, Setting};
use crate::plan::command::LIMITS;
use crate::plan::{Case, Program, Synthetic};
use crate::record::Limits;
use crate::selection::Omission;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use subtraj_formats::ReadOptions;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub experiment: String,
    pub taken: Moment,
    /// Unknown for version 1.
    pub origin: Option<Origin>,
    /// Where `run` found it, and how it looked for other programs. Earlier versions may not tell.
    pub subtraj: Option<PathBuf>,
    pub setting: Option<Setting>,
    /// Every place where the experiment's folder is known to have been.
    pub folders: BTreeSet<PathBuf>,
    /// Other files with an experiment of this name, whose place in the report it has taken.
    #[serde(default, skip_serializing_if = "is_default")]
    pub displaced: BTreeSet<PathBuf>,
    pub presentation: Presentation,
    pub recorded: Vec<Recorded>,
    pub datasets: Vec<DataUsed>,
    /// Of `subtraj`, by hash.
    pub builds: BTreeMap<String, Build>,
    /// The builds of commands whose dependencies no longer held.
    #[serde(default, skip_serializing_if = "is_default")]
    pub outdated: Outdated,
    /// The same at the last `run`, if it differs.
    #[serde(skip)]
    pub outdated_before: Option<Outdated>,
    /// The builds from other machines that differed only in the files of the system.
    #[serde(default, skip_serializing_if = "is_default")]
    pub of_other_system: BTreeSet<String>,
    pub runs: Vec<Listed>,
}

/// By the hash of a build, the moment of its latest attempt. One that is made after that has found
/// the files as they were again.
pub type Outdated = BTreeMap<String, Moment>;

/// The experiment's file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub file: PathBuf,
    /// The same as seen from the results folder, for when the two move together.
    pub from_results: PathBuf,
    pub hash: String,
    pub synthetic: Synthetic,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct DataUsed {
    /// See `Data::description`. Unknown before version 3.
    pub description: Option<String>,
    /// Where it was last seen, and with what content.
    pub path: Option<PathBuf>,
    pub hash: Option<String>,
    /// If it is not there now, how to get it.
    pub absence: Option<String>,
    pub read: ReadOptions,
    pub credit: String,
    /// Whether it has the checksum of the catalogue's file, if there is one.
    pub matches_catalogue: Option<bool>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub case: Case,
    pub program: Program,
    pub call: String,
    /// Its place in `Snapshot::datasets`.
    pub data: usize,
    /// The hash of its build of `subtraj`, if that was ever seen. Before version 4 of the store, a
    /// command had one too, or one for each repeat.
    pub builds: Vec<String>,
    /// How many the file names, and how many of those the profile wants.
    pub repeats: u32,
    pub wanted: u32,
    pub is_evidence: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub omission: Option<Omission>,
    pub limits: Limits,
    pub request: Request,
    /// Its data and build at the last `run`, if either has changed since.
    #[serde(skip)]
    pub before: Option<Before>,
}

#[derive(Clone, PartialEq)]
pub struct Before {
    pub data: String,
    pub build: Option<String>,
}

/// What the last command that selected a run asked for. Commands that leave it out change nothing.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    /// When that last changed; 0 if the run was never selected.
    pub at: Moment,
    /// By flags and the profile.
    #[serde(skip_serializing_if = "is_default")]
    pub imposed: LimitsEntry,
    /// An attempt of another build will do, and best one of the build with this hash.
    #[serde(skip_serializing_if = "is_default")]
    pub keep: Option<String>,
    /// Attempts from before this are to be made again. It is dropped once they have been.
    #[serde(skip_serializing_if = "is_default")]
    pub redo: Option<Moment>,
}

/// The same for one program on one problem, in any version of the experiment and under any name.
pub fn run_name(case: &Case, program: &Program) -> String {
    format!("{} {} {:?}", program.label, case.problem(), case.seed)
}

impl Listed {
    /// All but those of files. Without the number of `trajectories`, c3 is there only if given.
    pub fn placeholder_values(&self, repeat: u32, trajectories: Option<usize>) -> ByName {
        let task = self.case.task;
        let Limits { seconds, bytes } = self.limits;
        let mut values =
            trajectories.map_or(task, |count| task.with_default_c3(count)).parameters();
        values.push(("repeat", repeat.to_string()));
        values.extend(LIMITS.into_iter().zip([seconds.to_string(), (bytes >> 20).to_string()]));
        values.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

impl DataUsed {
    /// The same for data that reads the same, wherever its file lies.
    pub fn identity(&self) -> String {
        digest::of_value(&(&self.hash, &self.read))
    }
}

impl Snapshot {
    /// That of its file.
    pub fn folder(&self) -> Option<&Path> {
        self.origin.as_ref()?.file.parent()
    }

    /// Whether an attempt that was made in `folder` can be one of this experiment's.
    pub fn has_been_in(&self, folder: Option<&Path>) -> bool {
        folder.is_none_or(|folder| self.folders.contains(folder))
    }

    /// What an attempt at this repeat of one of its runs would be of.
    pub fn subject(&self, run: &Listed, repeat: u32) -> Subject {
        let build = run.builds.first().map(|hash| self.builds[hash].clone());
        Subject {
            experiment: self.experiment.clone(),
            plan: self.origin.as_ref().map(|origin| origin.hash.clone()).unwrap_or_default(),
            title: run.program.on(&run.case),
            program: run.program.name().to_owned(),
            call: run.call.clone(),
            repeat,
            folder: self.folder().filter(|_| run.program.builtin().is_none()).map(Path::to_owned),
            build: build.unwrap_or_default(),
            commit: None,
            wrote: BTreeMap::new(),
        }
    }

    pub fn by_name(&self) -> HashMap<String, &Listed> {
        self.runs.iter().map(|run| (run_name(&run.case, &run.program), run)).collect()
    }

    /// Fills this one's gaps from an `older` one of the same experiment, which a merge has brought.
    pub fn joined(mut self, older: &Self) -> Self {
        let theirs = older.by_name();
        for run in &mut self.runs {
            let Some(other) = theirs.get(&run_name(&run.case, &run.program)) else { continue };
            let data = &mut self.datasets[run.data];
            let their_data = &older.datasets[other.data];
            if data.hash.is_none() && data.read == their_data.read {
                data.clone_from(their_data);
            }
            if other.request.at > run.request.at {
                run.request = other.request.clone();
                (run.limits, run.omission) = (other.limits, other.omission);
                run.wanted = other.wanted.min(run.repeats);
            }
            if run.builds.is_empty() {
                run.builds.clone_from(&other.builds);
            } else if run.builds != other.builds && run.request.keep.is_none() {
                run.request.keep = other.builds.first().cloned();
            }
        }
        self.builds.extend(older.builds.clone());
        self.displaced.extend(older.displaced.clone());
        self.folders.extend(older.folders.clone());
        for (build, &until) in &older.outdated {
            let known = self.outdated.entry(build.clone()).or_default();
            *known = until.max(*known);
        }
        self
    }
}
