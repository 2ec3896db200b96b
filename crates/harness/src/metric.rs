//! What each metric is called, and how it is taken from a record and shown.

use crate::experiment::value::Word;
use crate::plan::Task;
use crate::plan::command::is_word;
use crate::record::{Record, Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const MEBIBYTE: f64 = 1024.0 * 1024.0;

/// The columns of runs and summaries that are no metrics, so that none of a command's may be called so.
const OTHER_COLUMNS: &str = "experiment dataset program algorithm status objective c1 c2 c3 delta size \
    length repeat peak_rss_bytes detail key data_hash build cpu seed trajectories vertices matches_catalogue \
    time_limit_s memory_limit_bytes machine machines finished note log run attempt commit runs finished_runs \
    source subject severity case problem row best";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Better {
    Lower,
    Higher,
    Neither,
}

/// What an experiment says of a metric that its commands measure themselves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Declaration {
    /// By default lower for a time, and otherwise neither.
    pub better: Option<Word<Better>>,
    /// With s, ms, us or ns it is a time: noisy, and compared only within one machine.
    pub unit: Option<String>,
}

/// By name.
pub type Declared = BTreeMap<String, Declaration>;

impl Declaration {
    /// The seconds in its unit, if it is a time.
    pub fn seconds(&self) -> Option<f64> {
        let units = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("µs", 1e-6), ("ns", 1e-9)];
        Some(units.iter().find(|unit| Some(unit.0) == self.unit.as_deref())?.1)
    }

    pub fn better(&self) -> Better {
        let usual = if self.seconds().is_some() { Better::Lower } else { Better::Neither };
        self.better.map_or(usual, |word| word.0)
    }
}

/// A declared metric.
#[derive(Debug, PartialEq)]
pub struct Own {
    name: String,
    heading: String,
    declaration: Declaration,
}

/// The name of a column, without the endings that a summary gives to a metric's range.
pub fn stem(name: &str) -> &str {
    ["_min", "_max", "_so_far"].iter().fold(name, |name, end| name.trim_end_matches(end))
}

/// Whether `name` is that of a column that every report has.
pub fn is_taken(name: &str) -> bool {
    OTHER_COLUMNS.split(' ').any(|column| column == name)
        || Metric::BUILT_IN.iter().any(|metric| metric.key() == stem(name))
}

/// Refuses a name for an own metric that is no word, or could be mistaken for another column.
pub fn check_name(name: &str) -> Result<(), String> {
    let is_built_in = Metric::named(name, &Declared::new()).is_ok();
    if !is_word(name) || stem(name) != name {
        Err(format!(
            "a metric cannot be called {name:?}; expected a word that does not end in _min or _max"
        ))
    } else if is_built_in || is_taken(name) {
        Err(format!("reports already have a {name}; choose another name"))
    } else {
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Metric {
    Score,
    /// CPU seconds.
    Time,
    /// Elapsed seconds.
    Wall,
    Memory,
    Clusters,
    MaxFrechet,
    MeanFrechet,
    MaxSize,
    MeanSize,
    Uncovered,
    Overlap,
    /// Vertices of the longest centre.
    Length,
    /// Vertices of the mean member.
    MemberLength,
    /// The highest that any run of lower-bound has proved for the case.
    LowerBound,
    /// Per cent by which the score lies above that.
    Gap,
    Own(&'static Own),
}

impl std::fmt::Display for Metric {
    /// Its name in experiment files.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if let Self::Own(own) = self { &own.name } else { self.into() })
    }
}

impl Metric {
    pub const BUILT_IN: [Self; 15] = {
        use Metric::*;
        [
            Score,
            Time,
            Wall,
            Memory,
            Clusters,
            MaxFrechet,
            MeanFrechet,
            MaxSize,
            MeanSize,
            Uncovered,
            Overlap,
            Length,
            MemberLength,
            LowerBound,
            Gap,
        ]
    };

    /// A built-in metric in either case, or one of those `declared`.
    pub fn named(name: &str, declared: &Declared) -> Result<Self, String> {
        if let Some(declaration) = declared.get(name) {
            return Ok(Self::own(name, declaration));
        }
        let is_it = |metric: &Self| metric.to_string().eq_ignore_ascii_case(name.trim());
        Self::BUILT_IN.into_iter().find(is_it).ok_or_else(|| {
            let names = Self::BUILT_IN.iter().map(Self::to_string).chain(declared.keys().cloned());
            format!("unknown metric `{name}`; expected one of {}", Vec::from_iter(names).join(", "))
        })
    }

    /// The few bytes of its declaration stay until the process ends, so that it is as cheap to pass
    /// around as a built-in one.
    pub fn own(name: &str, declaration: &Declaration) -> Self {
        let unit = declaration.unit.as_ref().map(|unit| format!(" ({unit})")).unwrap_or_default();
        let own = Own {
            name: name.to_owned(),
            heading: format!("{name}{unit}"),
            declaration: declaration.clone(),
        };
        Self::Own(Box::leak(Box::new(own)))
    }

    pub fn all_of(declared: &Declared) -> impl Iterator<Item = Self> {
        declared.iter().map(|(name, declaration)| Self::own(name, declaration))
    }

    pub fn heading(self) -> &'static str {
        match self {
            Self::Score => "Score",
            Self::Time => "CPU time (s)",
            Self::Wall => "Elapsed time (s)",
            Self::Memory => "Peak memory (MiB)",
            Self::Clusters => "Clusters",
            Self::MaxFrechet => "Max Fréchet",
            Self::MeanFrechet => "Mean Fréchet",
            Self::MaxSize => "Max size",
            Self::MeanSize => "Mean size",
            Self::Uncovered => "Uncovered (%)",
            Self::Overlap => "Overlap (vertices)",
            Self::Length => "Centre (vertices)",
            Self::MemberLength => "Mean member (vertices)",
            Self::LowerBound => "Lower bound",
            Self::Gap => "Gap to bound (%)",
            Self::Own(own) => &own.heading,
        }
    }

    /// Its column in CSV and Parquet.
    pub fn key(self) -> &'static str {
        match self {
            Self::Score => "score",
            Self::Time => "cpu_s",
            Self::Wall => "wall_s",
            Self::Memory => "peak_mib",
            Self::Clusters => "clusters",
            Self::MaxFrechet => "max_frechet",
            Self::MeanFrechet => "mean_frechet",
            Self::MaxSize => "max_size",
            Self::MeanSize => "mean_size",
            Self::Uncovered => "uncovered_percent",
            Self::Overlap => "overlap",
            Self::Length => "longest_centre",
            Self::MemberLength => "mean_member_length",
            Self::LowerBound => "lower_bound",
            Self::Gap => "gap_percent",
            Self::Own(own) => &own.name,
        }
    }

    /// What a task asks to be as good as possible.
    pub fn result_of(task: Task) -> Self {
        match task {
            Task::Cluster { .. } => Self::Score,
            Task::Longest { .. } => Self::Length,
            Task::Largest { .. } => Self::MaxSize,
        }
    }

    /// The seconds in its unit, if it is a time.
    pub fn seconds(self) -> Option<f64> {
        match self {
            Self::Time | Self::Wall => Some(1.0),
            Self::Own(own) => own.declaration.seconds(),
            _ => None,
        }
    }

    /// Time and memory depend on the machine. They also span orders of magnitude, and get a logarithmic axis.
    pub fn is_cost(self) -> bool {
        self == Self::Memory || self.seconds().is_some()
    }

    pub fn better(self) -> Better {
        match self {
            Self::Score | Self::Time | Self::Wall | Self::Memory | Self::Uncovered => Better::Lower,
            Self::Length => Better::Higher,
            Self::Own(own) => own.declaration.better(),
            _ => Better::Neither,
        }
    }

    /// Of a run that did not finish, only what it had cost by then.
    pub fn of(self, record: &Record, task: Task) -> Option<f64> {
        let usage = record.usage.as_ref();
        let findings = record.findings.filter(|_| record.status == Status::Ok);
        Some(match self {
            Self::Score => findings?.score(task)?,
            Self::Time => usage?.cpu_s,
            Self::Wall => usage?.wall_s,
            Self::Memory => usage?.peak_rss_bytes as f64 / MEBIBYTE,
            Self::Clusters => findings?.metrics.clusters as f64,
            Self::MaxFrechet => findings?.metrics.max_frechet,
            Self::MeanFrechet => findings?.metrics.mean_frechet,
            Self::MaxSize => findings?.metrics.max_size as f64,
            Self::MeanSize => findings?.metrics.mean_size,
            Self::Uncovered => 100.0 * findings?.metrics.uncovered_share,
            Self::Overlap => findings?.metrics.overlap as f64,
            Self::Length => findings?.metrics.longest_centre as f64,
            Self::LowerBound => record.proof.filter(|_| record.status == Status::Ok)?.lower_bound,
            Self::Own(own) => *findings.and(record.metrics.get(&own.name))?,
            // It takes another run, which the report joins in.
            Self::Gap => return None,
            Self::MemberLength => {
                let vertices = findings?.vertices;
                let metrics = findings?.metrics;
                let in_members = vertices - metrics.uncovered + metrics.overlap;
                (metrics.members > 0).then(|| in_members as f64 / metrics.members as f64)?
            }
        })
    }

    pub fn digits(self) -> i32 {
        if matches!(self, Self::Score | Self::LowerBound) { 5 } else { 3 }
    }
}
