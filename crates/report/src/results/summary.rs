//! From the frame of runs to the summary: a row for each program and case, with the recorded
//! figures and the committed ones joined in.

use super::pooling::of_one_build;
use super::row::{Row, Sample, Source, Spread, Subject};
use super::runs::{PARAMETERS, Repeat, name_columns, task_columns};
use crate::frame::{Frame, Summary, Values};
use anyhow::Result;
use std::collections::{BTreeSet, HashMap, HashSet};
use strum::VariantArray;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::Caveat;
use subtraj_harness::experiment::{Overlap, Recorded};
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::{Builtin, Case, Program, Runner};
use subtraj_harness::record::{Limits, Status};
use subtraj_harness::selection::Omission;
use subtraj_harness::store::{Listed, Snapshot};

/// The subjects, each of which the column `subject` names by its position.
#[derive(Default)]
struct Subjects {
    all: Vec<Subject>,
    places: HashMap<String, usize>,
}

impl Subjects {
    fn place(&mut self, listed: &Listed, source: Source) -> usize {
        let case = Case { seed: None, ..listed.case.clone() };
        *self.places.entry(listed.program.on(&case)).or_insert_with(|| {
            self.all.push(Subject::new(case, listed.program.clone(), source, listed.is_evidence));
            self.all.len() - 1
        })
    }
}

fn positions(places: &[usize]) -> Values {
    Values::integers(places, |&place| Some(place as u64))
}

/// `frame` is that of `runs`, and `published` that of the published run.
pub fn of<'a>(
    experiments: &[&Snapshot],
    attempts: &Attempts<'a>,
    runs: &[Repeat<'a>],
    frame: &Frame,
    published: Option<&Frame>,
) -> Result<(Frame, Vec<Row>)> {
    let all_listed = || experiments.iter().flat_map(|experiment| &experiment.runs);
    // Subjects are numbered in the experiments' order, whoever has their figures.
    let mut subjects = Subjects::default();
    all_listed().for_each(|listed| _ = subjects.place(listed, Source::Committed));
    let places =
        Vec::from_iter(runs.iter().map(|run| subjects.place(run.listed, Source::Measured)));
    let is_pooled = of_one_build(attempts, runs, &places);
    for ((run, &place), &is_pooled) in runs.iter().zip(&places).zip(&is_pooled) {
        let subject = &mut subjects.all[place];
        subject.source = Source::Measured;
        if !is_pooled {
            subject.of_other_builds += 1;
            continue;
        }
        let is_early = |caveat: &Caveat| matches!(caveat, Caveat::BusyMachine | Caveat::LowerLimit);
        subject.was_stopped_early |= run.verdict.caveats.iter().any(is_early);
        if subject.sample.as_ref().is_none_or(|first| first.record.status < run.record.status) {
            let stem = run.attempt.map(|attempt| attempt.stem().to_owned()).unwrap_or_default();
            let data = run.verdict.data().clone();
            let record = run.record.clone().into_owned();
            subject.sample = Some(Sample { stem, data, record });
        }
    }
    let mut all = frame.clone().with("subject", positions(&places))?.keep(is_pooled)?;

    if let Some(published) = published {
        let made: HashSet<usize> = places.into_iter().collect();
        let left_out = all_listed().filter(|listed| listed.omission == Some(Omission::Profile));
        let left_out = left_out.map(|listed| {
            (subjects.place(listed, Source::Committed), listed.program.on(&listed.case))
        });
        let (places, names): (Vec<_>, Vec<_>) =
            left_out.filter(|(place, _)| !made.contains(place)).unzip();
        let wanted = Frame::new([("subject", positions(&places)), ("run", Values::Text(names))])?;
        all = all.stack(&wanted.join(published, &["run"])?)?;
    }
    let shown: Vec<usize> = all.aggregate::<&str>(&["subject"], &[])?.indices("subject")?;
    all = all.stack(&recorded(experiments, &mut subjects, &shown)?)?;
    summarise(&all, subjects.all)
}

/// The recorded figures that have the data set and the parameters of one of the `shown` subjects.
fn recorded(experiments: &[&Snapshot], subjects: &mut Subjects, shown: &[usize]) -> Result<Frame> {
    let shown_cases: Vec<_> = shown
        .iter()
        .map(|&place| (&subjects.all[place].case, &subjects.all[place].program))
        .collect();
    let tasks: Vec<_> = shown_cases.iter().map(|pair| pair.0.task).collect();
    let columns = name_columns(&shown_cases).into_iter().chain(task_columns(&tasks));
    let keys = [&["experiment", "dataset", "objective"][..], &PARAMETERS].concat();
    let cases = Frame::new(columns)?
        .with("beside", positions(shown))?
        .aggregate(&keys, &[("beside", Summary::First, "beside")])?;

    let figures: Vec<(&String, &Recorded)> = experiments
        .iter()
        .flat_map(|snapshot| snapshot.recorded.iter().map(|one| (&snapshot.experiment, one)))
        .collect();
    let number = |of: fn(&Recorded) -> Option<f64>| Values::numbers(&figures, |pair| of(pair.1));
    let text = |of: fn(&Recorded) -> String| Values::text(&figures, |pair| of(pair.1));
    let all = Frame::new([
        ("figure", positions(&Vec::from_iter(0..figures.len()))),
        ("experiment", Values::text(&figures, |pair| pair.0.clone())),
        ("dataset", text(|one| one.dataset.clone())),
        (
            "objective",
            text(|one| one.objective.map(|objective| objective.to_string()).unwrap_or_default()),
        ),
        ("c1", number(|one| one.objective.map(|_| 1.0))),
        ("c2", number(|one| one.c2)),
        ("c3", number(|one| one.c3)),
        ("delta", number(|one| one.delta)),
        ("size", number(|one| one.size.map(f64::from))),
        ("length", number(|_| None)),
        ("status", text(|one| one.status.to_string())),
        (
            "machine",
            text(|one| format!("recorded on {}", one.machine.as_ref().unwrap_or(&one.label))),
        ),
        (Metric::Time.key(), number(|one| one.seconds)),
        (Metric::Memory.key(), number(|one| one.peak_mib)),
        (Metric::Score.key(), number(|one| one.score)),
        (Metric::Clusters.key(), number(|one| one.clusters)),
    ])?;
    let joined = cases.join(&all, &keys)?;
    let mut places = Vec::new();
    for (beside, figure) in joined.indices("beside")?.into_iter().zip(joined.indices("figure")?) {
        let figure = figures[figure].1;
        let Subject { case, is_evidence, .. } = subjects.all[beside].clone();
        let builtin = Builtin::plain(figure.algorithm, figure.parameter);
        let program = Program {
            label: builtin.label(None, Some(&figure.label)),
            runner: Runner::Recorded(builtin),
            overlap: Overlap::Allowed,
            setup: Default::default(),
        };
        places.push(subjects.all.len());
        let source = Source::Recorded(figure.label.clone());
        subjects.all.push(Subject::new(case, program, source, is_evidence));
    }
    joined.with("subject", positions(&places))
}

/// Each case's rows stand together, the recorded ones last.
fn summarise(all: &Frame, subjects: Vec<Subject>) -> Result<(Frame, Vec<Row>)> {
    let severity = |status: &String| status.parse::<Status>().ok().map(|status| status as u64);
    let all = all.clone().with("severity", Values::integers(&all.texts("status")?, severity))?;
    let mut wanted: Vec<(String, Summary, &str)> = [
        ("severity", Summary::Max, "severity"),
        ("runs", Summary::Count, "severity"),
        ("trajectories", Summary::Median, "trajectories"),
        ("vertices", Summary::Median, "vertices"),
        ("time_limit_s", Summary::Min, "time_limit_s"),
        ("memory_limit_bytes", Summary::Min, "memory_limit_bytes"),
        ("machine", Summary::First, "machine"),
        ("machines", Summary::Distinct, "machine"),
        ("matches_catalogue", Summary::First, "matches_catalogue"),
    ]
    .map(|(name, summary, source)| (name.to_owned(), summary, source))
    .into();
    wanted.extend(spread_columns());
    let notes = all.texts("note")?;
    let all_notes = |runs: &Vec<usize>| {
        let each = runs.iter().flat_map(|&run| notes[run].split("; "));
        Vec::from_iter(BTreeSet::from_iter(each.filter(|note| !note.is_empty()))).join("; ")
    };
    let notes = Values::text(&all.groups(&["subject"])?, all_notes);
    let frame = all.aggregate(&["subject"], &wanted)?.with("note", notes)?;
    let places = frame.indices("subject")?;
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_key(|&row| places[row]);
    let frame = frame
        .with("case", Values::text(&places, |&place| subjects[place].case.to_string()))?
        .take(order)?;
    let frame = frame.take(frame.groups(&["case"])?.concat())?;
    let mut rows = rows(&frame, &subjects)?;
    let seeded = all.with_any("seed")?.aggregate(&["subject", "seed"], &spread_columns())?;
    let row_of: HashMap<usize, usize> = frame.indices("subject")?.into_iter().zip(0..).collect();
    for (place, of_seed) in seeded.indices("subject")?.into_iter().zip(spreads(&seeded)?) {
        rows[row_of[&place]].seeds.push(of_seed);
    }
    let wanted = [vec![("runs".to_owned(), Summary::Count, "severity")], spread_columns()].concat();
    let finished = all.having("status", "ok")?.aggregate(&["subject"], &wanted)?;
    let figures = finished.indices("runs")?.into_iter().zip(spreads(&finished)?);
    for (place, (count, values)) in finished.indices("subject")?.into_iter().zip(figures) {
        let row = &mut rows[row_of[&place]];
        row.finished = count;
        row.finished_values = values;
    }
    Ok((described(frame, &rows)?, rows))
}

fn spread_columns() -> Vec<(String, Summary, &'static str)> {
    let summaries = [("", Summary::Median), ("_min", Summary::Min), ("_max", Summary::Max)];
    let keys = Metric::VARIANTS.iter().map(|metric| metric.key());
    keys.flat_map(|key| summaries.map(|(suffix, summary)| (format!("{key}{suffix}"), summary, key)))
        .collect()
}

/// For each row of a frame with the [`spread_columns`], by metric.
fn spreads(frame: &Frame) -> Result<Vec<Vec<Option<Spread>>>> {
    let columns = spread_columns().into_iter().map(|column| frame.numbers(&column.0));
    let columns = columns.collect::<Result<Vec<_>>>()?;
    let spread = |row: usize, of: &[Vec<Option<f64>>]| {
        Some(Spread { median: of[0][row]?, low: of[1][row]?, high: of[2][row]? })
    };
    Ok((0..frame.height())
        .map(|row| columns.chunks(3).map(|of| spread(row, of)).collect())
        .collect())
}

fn rows(frame: &Frame, subjects: &[Subject]) -> Result<Vec<Row>> {
    let spreads = spreads(frame)?;
    let severity = frame.indices("severity")?;
    let runs = frame.indices("runs")?;
    let machines = frame.indices("machines")?;
    let trajectories = frame.numbers("trajectories")?;
    let vertices = frame.numbers("vertices")?;
    let seconds = frame.numbers("time_limit_s")?;
    let bytes = frame.numbers("memory_limit_bytes")?;
    let machine = frame.texts("machine")?;
    let notes = frame.texts("note")?;
    anyhow::ensure!(severity.len() == frame.height(), "a published run has an unknown status");
    let row = |(index, place): (usize, usize)| {
        let subject: Subject = subjects[place].clone();
        Row {
            index,
            status: Status::VARIANTS[severity[index]],
            runs: runs[index],
            finished: 0,
            finished_values: vec![None; spreads[index].len()],
            values: spreads[index].clone(),
            seeds: Vec::new(),
            trajectories: trajectories[index],
            vertices: vertices[index],
            limits: seconds[index]
                .zip(bytes[index])
                .map(|(seconds, bytes)| Limits { seconds, bytes: bytes as u64 }),
            machine: match subject.source {
                Source::Committed => format!("the published run's {}", machine[index]),
                _ if machines[index] > 1 => {
                    format!("several machines, for {}", subject.program.label)
                }
                _ => machine[index].clone(),
            },
            staleness: notes[index].clone(),
            subject,
        }
    };
    Ok(frame.indices("subject")?.into_iter().enumerate().map(row).collect())
}

/// Adds what the rows are of, and makes their figures those of the runs that finished.
fn described(mut frame: Frame, rows: &[Row]) -> Result<Frame> {
    let source = |row: &Row| match row.source {
        Source::Measured => "measured",
        Source::Committed => "committed",
        Source::Recorded(_) => "recorded",
    };
    let mut columns =
        name_columns(&rows.iter().map(|row| (&row.case, &row.program)).collect::<Vec<_>>());
    columns.extend(task_columns(&rows.iter().map(|row| row.case.task).collect::<Vec<_>>()));
    columns.extend([
        ("row", Values::integers(rows, |row| Some(row.index as u64))),
        ("runs", Values::integers(rows, |row| Some(row.runs as u64))),
        ("finished_runs", Values::integers(rows, |row| Some(row.finished as u64))),
        ("problem", Values::text(rows, |row| row.case.problem())),
        ("status", Values::text(rows, |row| row.status)),
        ("source", Values::text(rows, source)),
        ("machine", Values::text(rows, |row| row.machine.clone())),
        ("note", Values::text(rows, |row| row.notes().join(", "))),
    ]);
    for (name, values) in columns {
        frame = frame.with(name, values)?;
    }
    for &metric in Metric::VARIANTS {
        let part =
            |of: fn(Spread) -> f64| Values::numbers(rows, |row| row.of_finished(metric).map(of));
        let parts = [
            ("", part(|one| one.median)),
            ("_min", part(|one| one.low)),
            ("_max", part(|one| one.high)),
        ];
        for (suffix, values) in parts {
            frame = frame.with(&format!("{}{suffix}", metric.key()), values)?;
        }
    }
    Ok(frame)
}

/// The columns of `summary.csv`.
pub fn columns() -> Vec<String> {
    let names = ["experiment", "dataset", "program", "algorithm", "status", "objective"]
        .into_iter()
        .chain(PARAMETERS);
    let names = names
        .chain(Metric::VARIANTS.iter().map(|metric| metric.key()))
        .chain(["runs", "source", "note"]);
    let ranges = [Metric::Score, Metric::Time, Metric::Wall, Metric::Memory];
    let ranges = ranges
        .into_iter()
        .flat_map(|metric| ["min", "max"].map(|end| format!("{}_{end}", metric.key())));
    names.map(str::to_owned).chain(ranges).chain(["finished_runs".to_owned()]).collect()
}
