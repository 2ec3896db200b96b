//! From the frame of runs to the summary: a row for each program and case, with the recorded
//! figures and the committed ones joined in.

use super::aggregation;
use super::pooling::of_one_build;
use super::row::{RecordedFigure, Row, Sample, Source, Subject};
use super::runs::{PARAMETERS, Repeat, name_columns, task_columns};
use crate::frame::{Frame, Summary, Values};
use anyhow::Result;
use std::collections::{HashMap, HashSet};
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::Caveat;
use subtraj_harness::experiment::{Description, Recorded};
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::Case;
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
    metrics: &[Metric],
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
        subject.is_stale |= run.attempt.is_some() && run.verdict.is_due();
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
    aggregation::summarise(all, &subjects.all, metrics)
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

    let figures: Vec<(&Snapshot, &Recorded)> = experiments
        .iter()
        .flat_map(|snapshot| snapshot.recorded.iter().map(|one| (*snapshot, one)))
        .collect();
    let number = |of: fn(&Recorded) -> Option<f64>| Values::numbers(&figures, |pair| of(pair.1));
    let text = |of: fn(&Recorded) -> String| Values::text(&figures, |pair| of(pair.1));
    let all = Frame::new([
        ("figure", positions(&Vec::from_iter(0..figures.len()))),
        ("experiment", Values::text(&figures, |pair| pair.0.experiment.clone())),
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
        (Metric::Memory.key(), number(|one| one.peak_mib.filter(|&mib| mib > 0.0))),
        (Metric::Score.key(), number(|one| one.score)),
        (Metric::Clusters.key(), number(|one| one.clusters)),
    ])?;
    let joined = cases.join(&all, &keys)?;
    let mut places = Vec::new();
    for (beside, figure) in joined.indices("beside")?.into_iter().zip(joined.indices("figure")?) {
        let (snapshot, figure) = figures[figure];
        let Subject { case, is_evidence, .. } = subjects.all[beside].clone();
        let program = figure.program();
        let label = &figure.label;
        let file = snapshot.presentation.sources.iter().find(|file| file.label == *label).cloned();
        let unnamed =
            || Description { label: label.clone(), source: label.clone(), ..Default::default() };
        let record = RecordedFigure { figure: figure.clone(), file: file.unwrap_or_else(unnamed) };
        places.push(subjects.all.len());
        let source = Source::Recorded(Box::new(record));
        subjects.all.push(Subject::new(case, program, source, is_evidence));
    }
    joined.with("subject", positions(&places))
}
