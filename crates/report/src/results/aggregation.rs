//! Reduces the runs of each program and case to one row of the summary frame, and reads those rows.

use super::row::{Figures, Row, Source, Spread, Subject};
use super::runs::{name_columns, task_columns};
use crate::frame::{Frame, Summary, Values};
use anyhow::{Result, ensure};
use std::collections::{BTreeSet, HashMap};
use strum::VariantArray;
use subtraj_harness::metric::Metric;
use subtraj_harness::record::{Limits, Status};

/// A metric's own column is over the runs that finished. With this ending it is over all runs.
const SO_FAR: &str = "_so_far";
const SPREAD: [(&str, Summary); 3] =
    [("", Summary::Median), ("_min", Summary::Min), ("_max", Summary::Max)];

/// The column `subject` of `runs` leads to `subjects`. Each case's rows stand together, the recorded ones last.
pub fn summarise(
    mut runs: Frame,
    subjects: &[Subject],
    metrics: &[Metric],
) -> Result<(Frame, Vec<Row>)> {
    let severity = |status: &String| status.parse::<Status>().ok().map(|status| status as u64);
    let statuses = runs.texts("status")?;
    let is_finished =
        Vec::from_iter(statuses.iter().map(|status| severity(status) == Some(Status::Ok as u64)));
    runs = runs.with("severity", Values::integers(&statuses, severity))?;
    runs =
        runs.with("finished_runs", Values::integers(&is_finished, |&is_so| Some(is_so.into())))?;
    let mut sources = Vec::new();
    for key in metrics.iter().map(|metric| metric.key()) {
        let all = runs.numbers(key)?;
        let finished =
            all.iter().zip(&is_finished).map(|(value, &is_so)| value.filter(|_| is_so)).collect();
        runs = runs
            .with(key, Values::Numbers(finished))?
            .with(&format!("{key}{SO_FAR}"), Values::Numbers(all))?;
        sources.extend([key.to_owned(), format!("{key}{SO_FAR}")]);
    }
    let spreads = Vec::from_iter(sources.iter().flat_map(|source| {
        SPREAD.map(|(ending, summary)| (format!("{source}{ending}"), summary, source.as_str()))
    }));
    let others = [
        ("severity", Summary::Max, "severity"),
        ("runs", Summary::Count, "severity"),
        ("finished_runs", Summary::Sum, "finished_runs"),
        ("trajectories", Summary::Median, "trajectories"),
        ("vertices", Summary::Median, "vertices"),
        ("time_limit_s", Summary::Min, "time_limit_s"),
        ("memory_limit_bytes", Summary::Min, "memory_limit_bytes"),
        ("machine", Summary::First, "machine"),
        ("machines", Summary::Distinct, "machine"),
        ("matches_catalogue", Summary::First, "matches_catalogue"),
    ];
    let others = others.map(|(name, summary, source)| (name.to_owned(), summary, source));
    let notes = runs.texts("note")?;
    let all_notes = |own: &Vec<usize>| {
        let each = own.iter().flat_map(|&run| notes[run].split("; "));
        Vec::from_iter(BTreeSet::from_iter(each.filter(|note| !note.is_empty()))).join("; ")
    };
    let notes = Values::text(&runs.groups(&["subject"])?, all_notes);
    let frame =
        runs.aggregate(&["subject"], &[&others[..], &spreads].concat())?.with("note", notes)?;
    let frame = described(in_order(frame, subjects)?, subjects)?;
    let by_seed = runs.with_any("seed")?.aggregate(&["subject", "seed"], &spreads)?;
    let rows = rows(&frame, &by_seed, subjects, metrics)?;
    Ok((frame, rows))
}

fn in_order(frame: Frame, subjects: &[Subject]) -> Result<Frame> {
    let places = frame.indices("subject")?;
    let mut order = Vec::from_iter(0..places.len());
    order.sort_by_key(|&row| places[row]);
    let frame = frame
        .with("case", Values::text(&places, |&place| subjects[place].case.to_string()))?
        .take(order)?;
    frame.take(frame.groups(&["case"])?.concat())
}

/// Adds the columns that say what each row is of.
fn described(mut frame: Frame, subjects: &[Subject]) -> Result<Frame> {
    let own = Vec::from_iter(frame.indices("subject")?.into_iter().map(|place| &subjects[place]));
    let rows = Vec::from_iter(0..own.len());
    let severity = frame.indices("severity")?;
    ensure!(severity.len() == frame.height(), "a published run has an unknown status");
    let machines = frame.indices("machines")?;
    let first_machine = frame.texts("machine")?;
    let machine = |&row: &usize| match own[row].source {
        Source::Committed => format!("the published run's {}", first_machine[row]),
        _ if machines[row] > 1 => format!("several machines, for {}", own[row].program.label),
        _ => first_machine[row].clone(),
    };
    let source = |subject: &&Subject| match subject.source {
        Source::Measured => "measured",
        Source::Committed => "committed",
        Source::Recorded(_) => "recorded",
    };
    let whole =
        |name| anyhow::Ok(Values::integers(&frame.indices(name)?, |&count| Some(count as u64)));
    let mut columns =
        name_columns(&Vec::from_iter(own.iter().map(|one| (&one.case, &one.program))));
    columns.extend(task_columns(&Vec::from_iter(own.iter().map(|one| one.case.task))));
    columns.extend([
        ("row", Values::integers(&rows, |&row| Some(row as u64))),
        ("runs", whole("runs")?),
        ("finished_runs", whole("finished_runs")?),
        ("problem", Values::text(&own, |one| one.case.problem())),
        ("status", Values::text(&severity, |&worst| Status::VARIANTS[worst])),
        ("source", Values::text(&own, source)),
        ("machine", Values::text(&rows, machine)),
    ]);
    for (name, values) in columns {
        frame = frame.with(name, values)?;
    }
    Ok(frame)
}

/// Those of each row, from the metrics' columns with this `ending`.
fn figures(frame: &Frame, metrics: &[Metric], ending: &str) -> Result<Vec<Figures>> {
    let mut all = vec![Figures(Vec::new()); frame.height()];
    for key in metrics.iter().map(|metric| metric.key()) {
        let [medians, lows, highs] =
            SPREAD.map(|(own, _)| frame.numbers(&format!("{key}{ending}{own}")));
        for (figures, ((median, low), high)) in
            all.iter_mut().zip(medians?.into_iter().zip(lows?).zip(highs?))
        {
            let spread = || Some(Spread { median: median?, low: low?, high: high? });
            figures.0.extend(spread().map(|spread| (key, spread)));
        }
    }
    Ok(all)
}

fn rows(
    frame: &Frame,
    by_seed: &Frame,
    subjects: &[Subject],
    metrics: &[Metric],
) -> Result<Vec<Row>> {
    let mut seeds = HashMap::<usize, Vec<Figures>>::new();
    for (place, own) in by_seed.indices("subject")?.into_iter().zip(figures(by_seed, metrics, "")?)
    {
        seeds.entry(place).or_default().push(own);
    }
    let places = frame.indices("subject")?;
    let severity = frame.indices("severity")?;
    let runs = frame.indices("runs")?;
    let finished = frame.indices("finished_runs")?;
    let trajectories = frame.numbers("trajectories")?;
    let vertices = frame.numbers("vertices")?;
    let seconds = frame.numbers("time_limit_s")?;
    let bytes = frame.numbers("memory_limit_bytes")?;
    let machines = frame.texts("machine")?;
    let notes = frame.texts("note")?;
    let row = |(index, (finished_values, values)): (usize, _)| Row {
        index,
        subject: subjects[places[index]].clone(),
        status: Status::VARIANTS[severity[index]],
        runs: runs[index],
        finished: finished[index],
        finished_values,
        values,
        seeds: seeds.remove(&places[index]).unwrap_or_default(),
        trajectories: trajectories[index],
        vertices: vertices[index],
        limits: seconds[index]
            .zip(bytes[index])
            .map(|(seconds, bytes)| Limits { seconds, bytes: bytes as u64 }),
        machine: machines[index].clone(),
        staleness: notes[index].clone(),
    };
    let both = figures(frame, metrics, "")?.into_iter().zip(figures(frame, metrics, SO_FAR)?);
    Ok(both.enumerate().map(row).collect())
}
