//! Experiment files, as they are written. The doc comments here become the JSON Schema.

mod presentation;
mod recorded;
pub mod value;

pub use presentation::{Column, Figure, FigureKind, Metric, Presentation, Table};
pub use recorded::{Recorded, RecordedFile};

use super::filter::Filter;
use crate::synth::Recipe;
use crate::{Objective, ReadOptions};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use value::{Amount, Axis, Count, Memory, Short, Time, Version, Word};

/// A matrix of runs: data sets × parameters × programs × repeats. A list of values is an axis.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "subtraj experiment")]
pub struct Experiment {
    /// The format of this file.
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    /// Names its rows, tables and figures.
    pub name: String,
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
    /// Tables and charts show the median.
    pub repeats: Option<Count>,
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
    pub generate: Option<Recipe>,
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
    /// 1 by default.
    pub threads: Option<Axis<Count>>,
    /// Needed for a command.
    pub name: Option<String>,
    /// An argument list, never a shell line. It runs in the experiment file's folder.
    pub command: Option<Vec<String>>,
    pub overlap: Option<Word<Overlap>>,
}

impl value::Abbreviated for ProgramEntry {
    const KEY: &str = "algorithm";
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    ScL,
    ScM,
    Psc,
    PscRefined,
    Envelope,
    MapConstruct,
    MapConstructRtree,
    Movetk,
}

impl Method {
    pub fn is_competitor(self) -> bool {
        !matches!(self, Self::ScL | Self::ScM | Self::Psc | Self::PscRefined)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::ScL => "SC-ℓ",
            Self::ScM => "SC-m",
            Self::Psc => "PSC",
            Self::PscRefined => "PSC-refined",
            Self::Envelope => "Envelope",
            Self::MapConstruct => "Map-construct",
            Self::MapConstructRtree => "Map-construct-rtree",
            Self::Movetk => "MoveTK",
        }
    }
}

/// Whether members may overlap, and a centre lie outside its cluster.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Overlap {
    Forbidden,
    Allowed,
}

/// For each run; 10 minutes and 4 GiB by default.
#[derive(Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LimitsEntry {
    pub time: Option<Time>,
    pub memory: Option<Memory>,
}

impl LimitsEntry {
    pub fn or(self, other: Self) -> Self {
        Self { time: self.time.or(other.time), memory: self.memory.or(other.memory) }
    }
}

pub fn json_schema() -> String {
    format!("{:#}", schemars::schema_for!(Experiment).as_value())
}
