//! The frame of runs, `runs.csv`: a row for each repeat that the store has a record of.

use crate::harness::current::Current;
use crate::harness::experiment::Metric;
use crate::harness::plan::{Case, Program, Task};
use crate::harness::record::{Record, Status};
use crate::harness::store::{Listed, Store};
use crate::report::frame::{Frame, Values};
use anyhow::Result;
use clap::ValueEnum;

pub struct Run<'a> {
    pub experiment: &'a Current,
    pub listed: &'a Listed,
    pub repeat: usize,
    pub key: &'a str,
    pub record: Record,
}

/// Why a run is not of today's program and data.
#[derive(Clone, Copy, PartialEq)]
pub enum Staleness {
    /// `run --keep` or `merge` took it up.
    EarlierBuild,
    ProgramChanged,
    DataChanged,
}

impl Staleness {
    pub fn note(self) -> &'static str {
        match self {
            Self::EarlierBuild => "earlier build",
            Self::ProgramChanged => "stale: program changed",
            Self::DataChanged => "stale: data changed",
        }
    }
}

impl Run<'_> {
    pub fn staleness(&self) -> Option<Staleness> {
        let (made, changed) = (&self.record.provenance, &self.experiment.changed);
        if self.record.status == Status::NoData {
            None
        } else if changed.contains_key(&made.data_hash) {
            Some(Staleness::DataChanged)
        } else if self.listed.build.as_ref().is_some_and(|build| *build != made.build) {
            Some(Staleness::EarlierBuild)
        } else {
            changed.contains_key(&made.build).then_some(Staleness::ProgramChanged)
        }
    }
}

pub fn load<'a>(store: &Store, experiments: &'a [Current]) -> Result<Vec<Run<'a>>> {
    let mut runs = Vec::new();
    for experiment in experiments {
        for listed in &experiment.manifest.runs {
            for (repeat, key) in listed.keys.iter().enumerate() {
                let run = |record| Run { experiment, listed, repeat, key, record };
                runs.extend(listed.record(store, key)?.map(run));
            }
        }
    }
    Ok(runs)
}

pub const PARAMETERS: [&str; 6] = ["c1", "c2", "c3", "delta", "size", "length"];

/// The objective and the [`PARAMETERS`].
pub fn task_columns(tasks: &[Task]) -> Vec<(&'static str, Values)> {
    let all: Vec<_> = tasks.iter().map(|task| task.parameters()).collect();
    let value = |own: &Vec<(&str, String)>, name| {
        own.iter().find(|pair| pair.0 == name).map(|pair| pair.1.clone())
    };
    let mut columns =
        vec![("objective", Values::text(&all, |own| value(own, "objective").unwrap_or_default()))];
    columns.extend(
        PARAMETERS.map(|name| (name, Values::numbers(&all, |own| value(own, name)?.parse().ok()))),
    );
    columns
}

/// The columns that say what was run.
pub fn name_columns(named: &[(&Case, &Program)]) -> Vec<(&'static str, Values)> {
    let algorithm =
        |program: &Program| program.method().map(|method| method.to_string()).unwrap_or_default();
    vec![
        ("experiment", Values::text(named, |(case, _)| case.experiment.clone())),
        ("dataset", Values::text(named, |(case, _)| case.dataset.clone())),
        ("program", Values::text(named, |(_, program)| program.label.clone())),
        ("algorithm", Values::text(named, |(_, program)| algorithm(program))),
    ]
}

/// Scripts may count on the order of the columns, so new ones go last.
pub fn frame(store: &Store, runs: &[Run]) -> Result<Frame> {
    let metric = |metric: Metric| {
        (metric.key(), Values::numbers(runs, |run| metric.of(&run.record, run.listed.case.task)))
    };
    let task = |run: &Run| {
        let task = run.listed.case.task;
        let trajectories = run.record.findings.map(|found| found.trajectories);
        let trajectories = trajectories.or(run.record.proof.map(|proof| proof.trajectories));
        trajectories.map_or(task, |count| task.with_default_c3(count))
    };
    let log = |run: &Run| match store.log(run.key).exists() {
        true => format!("store/logs/{}.log", run.key),
        false => String::new(),
    };
    let checksum = |run: &Run| {
        let matches =
            run.experiment.manifest.data_of(run.listed).and_then(|data| data.matches_catalogue);
        matches.map_or("", |matches| if matches { "yes" } else { "no" })
    };
    let mut columns = name_columns(
        &runs.iter().map(|run| (&run.listed.case, &run.listed.program)).collect::<Vec<_>>(),
    );
    columns.push(("status", Values::text(runs, |run| run.record.status)));
    columns.extend(task_columns(&runs.iter().map(task).collect::<Vec<_>>()));
    columns.push(("repeat", Values::integers(runs, |run| Some(run.repeat as u64))));
    columns.push((
        "peak_rss_bytes",
        Values::integers(runs, |run| Some(run.record.usage.as_ref()?.peak_rss_bytes)),
    ));
    let (first_metrics, later_metrics) =
        Metric::value_variants().split_at(Metric::MemberLength as usize);
    columns.extend(first_metrics.iter().copied().map(metric));
    columns.extend([
        ("detail", Values::text(runs, |run| run.record.detail.clone())),
        ("key", Values::text(runs, |run| run.key.to_owned())),
        ("data_hash", Values::text(runs, |run| run.record.provenance.data_hash.clone())),
        ("build", Values::text(runs, |run| run.record.provenance.build.clone())),
        ("cpu", Values::text(runs, |run| run.record.provenance.machine.cpu.clone())),
    ]);
    columns.extend(later_metrics.iter().copied().map(metric));
    columns.extend([
        ("seed", Values::integers(runs, |run| run.listed.case.seed)),
        (
            "trajectories",
            Values::integers(runs, |run| Some(run.record.findings?.trajectories as u64)),
        ),
        ("vertices", Values::integers(runs, |run| Some(run.record.findings?.vertices as u64))),
        ("matches_catalogue", Values::text(runs, checksum)),
        ("time_limit_s", Values::numbers(runs, |run| Some(run.record.provenance.limits.seconds))),
        (
            "memory_limit_bytes",
            Values::integers(runs, |run| Some(run.record.provenance.limits.bytes)),
        ),
        ("machine", Values::text(runs, |run| run.record.provenance.machine.to_string())),
        ("finished", Values::text(runs, |run| run.record.provenance.finished.clone())),
        ("note", Values::text(runs, |run| run.staleness().map_or("", Staleness::note))),
        ("log", Values::text(runs, log)),
        ("run", Values::text(runs, |run| run.listed.program.on(&run.listed.case))),
    ]);
    Frame::new(columns)
}
