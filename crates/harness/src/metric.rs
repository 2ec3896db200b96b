//! What each metric is called, and how it is taken from a record and shown.

use crate::plan::Task;
use crate::record::{Record, Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const MEBIBYTE: f64 = 1024.0 * 1024.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Better {
    Lower,
    Higher,
    Neither,
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Serialize,
    Deserialize,
    JsonSchema,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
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
}

impl Metric {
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

    /// Costs span orders of magnitude, and get a logarithmic axis.
    pub fn is_cost(self) -> bool {
        matches!(self, Self::Time | Self::Wall | Self::Memory)
    }

    pub fn better(self) -> Better {
        match self {
            Self::Score | Self::Time | Self::Wall | Self::Memory | Self::Uncovered => Better::Lower,
            Self::Length => Better::Higher,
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
