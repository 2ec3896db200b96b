//! Experiment files, as they are written. The doc comments here become the JSON Schema.

pub mod filter;
mod generate;
mod presentation;
mod recorded;
pub mod value;

pub use generate::{Generated, RecipeEntry};
pub use presentation::{Figure, FigureKind, Presentation, Scale, Table};
pub use recorded::{Description, Recorded, RecordedFile};
pub use subtraj_engine::request::Method;

use super::record::Limits;
use filter::Filter;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;
use subtraj_engine::Objective;
use subtraj_formats::ReadOptions;
use value::{Amount, Axis, Count, Memory, Pattern, Short, Text, Time, Version, Word};

pub const CATALOGUE_FILE: &str = "datasets.yaml";
pub const PROFILES_FILE: &str = "profiles.yaml";

/// A matrix of runs: data sets × parameters × programs × repeats. A list of values is an axis.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "subtraj experiment", extend("patternProperties" = {"^x-": true}))]
pub struct Experiment {
    /// The format of this file.
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    /// Names its rows, tables and figures.
    pub name: String,
    /// An environment variable that names a folder. Without it the experiment is left out, and
    /// with it its name is a placeholder for that folder in commands.
    pub needs: Option<String>,
    pub task: Word<TaskKind>,
    /// Names from the catalogue, or your own files.
    pub datasets: Vec<Short<DataEntry>>,
    /// May be left out if every data set has its own.
    pub programs: Option<Vec<Short<ProgramEntry>>>,
    /// For cluster; means by default.
    pub objective: Option<Axis<Word<Objective>>>,
    /// For cluster; 1 by default.
    pub c1: Option<Axis<Amount>>,
    /// For cluster.
    pub c2: Option<Axis<Amount>>,
    /// For cluster; the number of trajectories by default.
    pub c3: Option<Axis<Amount>>,
    /// For find.
    pub delta: Option<Axis<Amount>>,
    /// For find: the longest centre with this many members.
    pub size: Option<Axis<Count>>,
    /// For find, in place of size: the most members of a centre this long.
    pub length: Option<Axis<Count>>,
    #[serde(default)]
    pub limits: LimitsEntry,
    /// Tables and charts show the median and the range.
    pub repeats: Option<Count>,
    /// The program that a summary over all cases holds the others against.
    pub reference: Option<Pattern>,
    /// The figures that its commands write to the file {metrics}, by name.
    #[serde(default)]
    pub metrics: crate::metric::Declared,
    /// With false, its runs are no evidence for any claim.
    pub claims: Option<bool>,
    /// The runs that `reproduce` makes, and reports on, before all others.
    pub first: Option<Filter>,
    /// Figures measured elsewhere, to show beside the runs.
    #[serde(default)]
    pub recorded: Vec<RecordedFile>,
    /// By default, one each for the result, time and memory.
    pub figures: Option<Vec<Figure>>,
    /// By default, one for each data set.
    pub tables: Option<Vec<Table>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TaskKind {
    Cluster,
    Find,
}

/// A data set, and whatever differs for it from the experiment's own values.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct DataEntry {
    /// Several only if they are from the catalogue.
    pub name: Axis<String>,
    /// A file or folder, relative to the experiment file.
    pub path: Option<PathBuf>,
    /// A recipe, in place of a path.
    pub generate: Option<RecipeEntry>,
    /// For each name, the set from the catalogue that takes its place if it is missing.
    pub otherwise: Option<Axis<String>>,
    pub repeats: Option<Count>,
    pub claims: Option<bool>,
    /// As the flags of `subtraj` of the same names.
    #[serde(default)]
    pub read: ReadOptions,
    pub objective: Option<Axis<Word<Objective>>>,
    pub c1: Option<Axis<Amount>>,
    pub c2: Option<Axis<Amount>>,
    pub c3: Option<Axis<Amount>>,
    pub delta: Option<Axis<Amount>>,
    pub size: Option<Axis<Count>>,
    pub length: Option<Axis<Count>>,
    pub programs: Option<Vec<Short<ProgramEntry>>>,
}

impl value::Abbreviated for DataEntry {
    const KEY: &str = "name";
}

/// One of our algorithms, or anyone's command.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct ProgramEntry {
    pub algorithm: Option<Word<Method>>,
    /// For sc-l under cluster.
    pub length: Option<Axis<Count>>,
    /// For sc-m under cluster.
    pub size: Option<Axis<Count>>,
    pub exhaustive: Option<Axis<bool>>,
    /// For sc-l, sc-m and psc: exactly what the authors' program computes.
    pub as_published: Option<Axis<bool>>,
    /// For psc-refined: how long it searches, as a multiple of the default.
    pub effort: Option<Axis<Amount>>,
    /// 1 by default.
    pub threads: Option<Axis<Count>>,
    /// Needed for a command.
    pub name: Option<String>,
    /// An argument list, never a shell line.
    pub command: Option<Vec<String>>,
    /// For a command: its own axes. Each name is a placeholder in `command`, `env` and `cwd`.
    pub parameters: Option<BTreeMap<String, Axis<Text>>>,
    /// For a command: variables to set.
    pub env: Option<BTreeMap<String, Text>>,
    /// For a command: variables that it gets from the harness's environment, besides the usual few.
    pub inherit: Option<Axis<String>>,
    /// For a command: the folder to run in, relative to the experiment file's, which is the default.
    pub cwd: Option<String>,
    /// For a command: files or folders whose change calls for new runs although it does not open them.
    pub watch: Option<Axis<String>>,
    /// For a command: files or folders whose change calls for no new run. `*` is a wildcard.
    pub ignore: Option<Axis<String>>,
    /// For a command: with false it is not watched, and all in its folder counts as its input.
    pub observe: Option<bool>,
    /// For a command: how often it is run, unmeasured, before each measured run.
    pub warmup: Option<u32>,
    /// For a command that keeps its best so far: it gets SIGTERM this long before its time limit.
    pub grace: Option<Time>,
    /// For a command: the algorithm whose original program it is. For sc-l it needs the parameter
    /// `edges`, and for sc-m `members`.
    pub original: Option<Word<Method>>,
    pub overlap: Option<Word<Overlap>>,
}

impl value::Abbreviated for ProgramEntry {
    const KEY: &str = "algorithm";
}

/// Whether members may overlap, and a centre lie outside its cluster.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Overlap {
    Forbidden,
    Allowed,
}

/// For each run.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LimitsEntry {
    pub time: Option<Time>,
    pub memory: Option<Memory>,
}

impl LimitsEntry {
    pub fn or(self, other: Self) -> Self {
        Self { time: self.time.or(other.time), memory: self.memory.or(other.memory) }
    }

    pub fn or_default(self) -> Limits {
        Limits {
            seconds: self.time.map_or(600.0, |time| time.0),
            bytes: self.memory.map_or(4 << 30, |memory| memory.0),
        }
    }
}

pub fn json_schema() -> String {
    format!("{:#}", schemars::schema_for!(Experiment).as_value())
}
