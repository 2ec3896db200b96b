//! An experiment as it was last run: its runs, and which records are theirs.

use super::Store;
use crate::ReadOptions;
use crate::harness::digest;
use crate::harness::experiment::{LimitsEntry, Presentation, Recorded};
use crate::harness::identity::Build;
use crate::harness::plan::{Case, Program, Run, Synthetic};
use crate::harness::record::{Limits, Record};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub experiment: String,
    /// Unknown for version 1, and for a manifest from another machine.
    pub origin: Option<Origin>,
    pub presentation: Presentation,
    pub recorded: Vec<Recorded>,
    /// By `Case::data_name`.
    pub datasets: BTreeMap<String, DataUsed>,
    /// By hash.
    #[serde(default)]
    pub builds: BTreeMap<String, Build>,
    pub runs: Vec<Listed>,
}

/// The experiment's file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Origin {
    /// As `Store::portable` gives it, from the results folder `home`.
    pub file: PathBuf,
    pub home: PathBuf,
    pub hash: String,
    pub synthetic: Synthetic,
}

impl Origin {
    /// The results folder may have moved with the file, or without it.
    pub fn find(&self, store: &Store) -> Option<PathBuf> {
        [store.home(), &self.home]
            .into_iter()
            .find_map(|home| home.join(&self.file).canonicalize().ok())
    }

    /// Only where the results have not moved does a missing file mean that it was deleted.
    pub fn is_deleted(&self, store: &Store) -> bool {
        self.find(store).is_none() && store.home() == self.home
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct DataUsed {
    /// `None` if the data was missing.
    pub path: Option<PathBuf>,
    pub hash: String,
    pub read: ReadOptions,
    pub credit: String,
    /// Whether it has the checksum of the catalogue's file, if there is one.
    pub matches_catalogue: Option<bool>,
}

impl DataUsed {
    /// The same for data that reads the same, wherever its file lies.
    pub fn identity(&self) -> String {
        digest::of_value(&(&self.hash, &self.read))
    }
}

/// Why a planned run was not asked for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Omission {
    Profile,
    Filter,
    /// It comes after the main figures.
    Later,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Listed {
    pub case: Case,
    pub program: Program,
    /// One for each repeat; none if it was left out before its data or program was looked for.
    pub keys: Vec<String>,
    /// How many of the repeats are wanted.
    pub repeats: u32,
    pub is_evidence: bool,
    pub omission: Option<Omission>,
    /// Today's limits, and those of them that a flag or a profile imposed. Unknown for version 1.
    pub limits: Option<Limits>,
    #[serde(default)]
    pub imposed: LimitsEntry,
    /// The hash of today's program, and what its data is read from and how. Unknown for version 1.
    pub build: Option<String>,
    pub data: Option<String>,
    /// By repeat, the last finished run that an earlier build made.
    #[serde(default)]
    pub earlier: BTreeMap<usize, String>,
}

impl Listed {
    /// Without keys.
    pub fn of(run: &Run) -> Self {
        Self {
            case: run.case.clone(),
            program: run.program.clone(),
            keys: Vec::new(),
            repeats: run.repeats,
            is_evidence: run.is_evidence,
            omission: None,
            limits: None,
            imposed: LimitsEntry::default(),
            build: None,
            data: Some(run.data.description()),
            earlier: BTreeMap::new(),
        }
    }

    /// The same for one program on one problem, in any version of the experiment.
    pub fn name(&self) -> String {
        let Self { case, program, .. } = self;
        let setup = (&program.setup.env, &program.setup.cwd, program.setup.warmup);
        digest::of_value(&(
            case.problem(),
            case.seed,
            &program.label,
            &program.runner,
            program.overlap,
            setup,
        ))
    }

    /// The record of a repeat, as it counts under today's limits.
    pub fn record(&self, store: &Store, key: &str) -> Result<Option<Record>> {
        Ok(store.record(key)?.map(|record| match self.limits {
            Some(limits) => record.under(limits),
            None => record,
        }))
    }
}

impl Manifest {
    pub fn data_of(&self, listed: &Listed) -> Option<&DataUsed> {
        self.datasets.get(&listed.case.data_name())
    }

    /// Its runs, by their name and the identity of their data.
    pub fn by_name(&self) -> BTreeMap<(String, String), &Listed> {
        let named =
            |listed| Some(((Listed::name(listed), self.data_of(listed)?.identity()), listed));
        self.runs.iter().filter_map(named).collect()
    }
}
