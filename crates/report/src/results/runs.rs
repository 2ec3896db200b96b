//! The frame of runs, `runs.csv`: a row for each repeat that has an attempt to show, or lacks its data.

use crate::frame::{Frame, Values};
use anyhow::Result;
use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use subtraj_harness::decide::{Caveat, Verdict};
use subtraj_harness::metric::{Metric, is_taken, stem};
use subtraj_harness::plan::{Case, Program, Task};
use subtraj_harness::record::{Provenance, Record, Status};
use subtraj_harness::store::{Attempt, Listed, Store};

pub struct Repeat<'a> {
    pub verdict: &'a Verdict<'a>,
    pub listed: &'a Listed,
    pub attempt: Option<&'a Attempt>,
    pub record: Cow<'a, Record>,
}

impl<'a> Repeat<'a> {
    pub fn of(verdict: &'a Verdict<'a>) -> Option<Self> {
        let without_data = || {
            let provenance = Provenance { limits: verdict.run.limits, ..Provenance::default() };
            let advice = verdict.data().absence.clone().unwrap_or_default();
            Some(Cow::Owned(Record::bare(verdict.status()?, advice, provenance)))
        };
        let record = verdict.record().or_else(without_data)?;
        Some(Self { verdict, listed: verdict.run, attempt: verdict.shown.ok(), record })
    }

    fn note(&self) -> String {
        let notes = self.verdict.caveats.iter().filter_map(|caveat| match caveat {
            Caveat::StaleData => Some("stale: data changed"),
            Caveat::StaleProgram => Some("stale: program changed"),
            Caveat::Kept => Some("earlier build"),
            Caveat::LowerLimit => Some("stale: stopped at a lower limit"),
            Caveat::UnfinishedRedo => Some("stale: unfinished redo"),
            Caveat::LaterFailure => Some("a later attempt failed"),
            Caveat::BusyMachine => Some("stale: the machine was busy"),
            Caveat::Unobserved => Some("not observed"),
            Caveat::OtherSystem => Some("another machine's system"),
            // It has a column of its own.
            Caveat::OtherMachine => None,
        });
        Vec::from_iter(notes).join("; ")
    }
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

pub fn frame(store: &Store, runs: &[Repeat], metrics: &[Metric]) -> Result<Frame> {
    let metric = |metric: Metric| {
        (metric.key(), Values::numbers(runs, |run| metric.of(&run.record, run.listed.case.task)))
    };
    let task = |run: &Repeat| {
        let task = run.listed.case.task;
        let trajectories = run.record.findings.map(|found| found.trajectories);
        let trajectories = trajectories.or(run.record.proof.map(|proof| proof.trajectories));
        trajectories.map_or(task, |count| task.with_default_c3(count))
    };
    let logs = HashSet::<_>::from_iter(store.files_in("logs")?);
    let log = |run: &Repeat| {
        let stem = run.attempt.map(Attempt::stem).filter(|stem| logs.contains(&store.log(stem)));
        stem.map(|stem| format!("store/logs/{stem}.log")).unwrap_or_default()
    };
    let checksum = |run: &Repeat| {
        run.verdict
            .data()
            .matches_catalogue
            .map_or("", |matches| if matches { "yes" } else { "no" })
    };
    let of_attempt = |text: fn(&Attempt) -> Option<&String>| {
        Values::text(runs, |run| run.attempt.and_then(text).cloned().unwrap_or_default())
    };
    let machine = |run: &Repeat| match run.record.status {
        Status::NoData => String::new(),
        _ => run.record.provenance.machine.to_string(),
    };
    let mut columns = name_columns(
        &runs.iter().map(|run| (&run.listed.case, &run.listed.program)).collect::<Vec<_>>(),
    );
    columns.push(("status", Values::text(runs, |run| run.record.status)));
    columns.extend(task_columns(&runs.iter().map(task).collect::<Vec<_>>()));
    columns.push(("repeat", Values::integers(runs, |run| Some(run.verdict.repeat.into()))));
    columns.push((
        "peak_rss_bytes",
        Values::integers(runs, |run| Some(run.record.usage.as_ref()?.peak_rss_bytes)),
    ));
    columns.extend(metrics.iter().copied().map(metric));
    columns.extend([
        ("detail", Values::text(runs, |run| run.record.detail.clone())),
        ("key", of_attempt(|attempt| Some(&attempt.key))),
        ("data_hash", Values::text(runs, |run| run.record.provenance.data_hash.clone())),
        ("build", Values::text(runs, |run| run.record.provenance.build.clone())),
        ("cpu", Values::text(runs, |run| run.record.provenance.machine.cpu.clone())),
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
        ("machine", Values::text(runs, machine)),
        ("finished", Values::text(runs, |run| run.record.provenance.finished.clone())),
        ("note", Values::text(runs, Repeat::note)),
        ("log", Values::text(runs, log)),
        ("run", Values::text(runs, |run| run.listed.program.on(&run.listed.case))),
        ("attempt", of_attempt(|attempt| Some(&attempt.id))),
        ("commit", of_attempt(|attempt| attempt.subject.as_ref()?.commit.as_ref())),
    ]);
    with_parameters(
        Frame::new(columns)?,
        &Vec::from_iter(runs.iter().map(|run| &run.listed.program)),
        metrics,
    )
}

/// Adds a column for each parameter of the commands among `programs`, which are those of its rows.
pub fn with_parameters(
    mut frame: Frame,
    programs: &[&Program],
    metrics: &[Metric],
) -> Result<Frame> {
    for name in
        BTreeSet::from_iter(programs.iter().flat_map(|program| program.setup.parameters.keys()))
    {
        let texts =
            Vec::from_iter(programs.iter().map(|program| program.setup.parameters.get(name)));
        // `3.10` must stay as it was written.
        let is_whole =
            |text: &&String| text.parse::<u64>().is_ok_and(|own| own.to_string() == **text);
        let is_number = |text: &&String| {
            text.parse::<f64>().is_ok_and(|own| own.is_finite() && own.to_string() == **text)
        };
        let values = if texts.iter().flatten().all(is_whole) {
            Values::integers(&texts, |text| text.as_ref()?.parse().ok())
        } else if texts.iter().flatten().all(is_number) {
            Values::numbers(&texts, |text| text.as_ref()?.parse().ok())
        } else {
            Values::text(&texts, |text| text.cloned().unwrap_or_default())
        };
        let is_free = !is_taken(name) && metrics.iter().all(|metric| stem(name) != metric.key());
        frame = frame
            .with(&if is_free { name.clone() } else { format!("parameter_{name}") }, values)?;
    }
    Ok(frame)
}
