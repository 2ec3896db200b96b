//! A metric over the builds in a store, as tables and a chart.

mod series;

use super::chart::history::{self as chart, Dot, Timeline};
use super::table::{self, Cell, Column, Table, columns, markdown};
use anyhow::{Result, ensure};
use series::{Level, Mark, Samples, levels};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use subtraj_harness::attempts::{Attempts, Known};
use subtraj_harness::experiment::filter::Condition;
use subtraj_harness::metric::Metric;
use subtraj_harness::record::Status;
use subtraj_harness::store::{Ledger, Listed, Moment};
use subtraj_harness::today;
use subtraj_routes::map::save_picture;

const NOTE: &str = "A figure is the geometric mean over the cases of their medians, and ratios are over the runs that \
    both builds finished. A step differs from the build before. A drift differs from the last marked build, by \
    changes that were too small to tell one by one.";

pub struct Request<'a> {
    pub metric: Metric,
    pub conditions: &'a [Condition],
    /// The smallest change of a cost that is marked, as a share.
    pub least_step: f64,
}

/// What one series is of. Costs are compared only within a machine.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Subject {
    experiment: String,
    program: String,
    machine: String,
    /// `None` for all cases together.
    case: Option<String>,
}

struct Build<'a> {
    first: Known<'a>,
    samples: Samples,
}

/// Each subject's builds, by when they were first run.
type Histories<'a> = BTreeMap<Subject, BTreeMap<Moment, Build<'a>>>;

fn gather<'a>(
    ledger: &Ledger,
    attempts: &Attempts<'a>,
    request: &Request,
) -> Result<Histories<'a>> {
    let mut histories = Histories::new();
    let metric = request.metric;
    let is_wanted =
        |run: &&Listed| request.conditions.iter().all(|one| one.matches(&run.case, &run.program));
    for today::Experiment { snapshot, .. } in today::of_store(ledger, attempts, Vec::new())? {
        let mut found = Vec::new();
        for run in snapshot.runs.iter().filter(is_wanted) {
            let data = &snapshot.datasets[run.data];
            let arguments = run.program.arguments(run.case.task, &data.read);
            // An entry that has gained a key such as `watch` is still the same program.
            let is_of_run = |(attempt, subject): &Known| {
                let made = &attempt.record.provenance;
                Some(&made.data_hash) == data.hash.as_ref()
                    && snapshot.has_been_in(subject.folder.as_deref())
                    && (subject.call == run.call || made.arguments == arguments)
            };
            let all = (0..run.repeats).flat_map(|repeat| attempts.related(&snapshot, run, repeat));
            let all = all.filter(is_of_run);
            found.extend(
                all.filter(|known| known.0.record.status == Status::Ok).map(|known| (run, known)),
            );
        }
        found.sort_by(|a, b| a.1.0.order().cmp(&b.1.0.order()));
        // A command can have a hash for each case or repeat. Those first run together are one build.
        let mut first_runs = HashMap::new();
        for (run, known @ (attempt, subject)) in found {
            let Some(value) = metric.of(&attempt.record, run.case.task) else { continue };
            let first =
                *first_runs.entry((&run.program.label, &subject.build.hash)).or_insert(known);
            let machine = if metric.is_cost() {
                attempt.record.provenance.machine.to_string()
            } else {
                String::new()
            };
            let all = Subject {
                experiment: snapshot.experiment.clone(),
                program: run.program.label.clone(),
                machine,
                case: None,
            };
            for of in [Subject { case: Some(run.case.to_string()), ..all.clone() }, all] {
                let build = histories.entry(of).or_default().entry(first.0.asked);
                let build = build.or_insert(Build { first, samples: Samples::new() });
                build.samples.insert((run.case.to_string(), subject.repeat), value);
            }
        }
    }
    Ok(histories)
}

impl Build<'_> {
    fn hash(&self) -> String {
        self.first.1.build.hash.chars().take(8).collect()
    }

    fn cells(&self, subject: &Subject, level: &Level, metric: Metric) -> Vec<Cell> {
        let mark = level.mark.map_or("", |mark| if mark == Mark::Step { "step" } else { "drift" });
        vec![
            Cell::text(subject.case.as_ref().unwrap_or(&subject.experiment)),
            Cell::text(&subject.program),
            Cell::text(self.first.1.commit.clone().unwrap_or_default()),
            Cell::text(self.hash()),
            Cell::text(&self.first.0.record.provenance.finished),
            Cell::number(level.cases as f64, 3),
            Cell::number(self.samples.len() as f64, 3),
            Cell::number(level.value, metric.digits()),
            Cell::number(level.against_previous, 4),
            Cell::number(level.against_first, 4),
            Cell::text(mark),
            Cell::text(&subject.machine),
        ]
    }
}

fn empty_table(name: String, first: Column, metric: Metric) -> Table {
    let names = [
        ("program", "Program"),
        ("commit", "Commit"),
        ("build", "Build"),
        ("first_run", "First run"),
        ("cases", "Cases"),
        ("runs", "Runs"),
        (metric.key(), metric.heading()),
        ("against_previous", "Against previous"),
        ("against_first", "Against first"),
        ("change", "Change"),
        ("machine", "Machine"),
    ];
    let title = format!("{} over the builds", metric.heading());
    let columns = [first].into_iter().chain(columns(&names)).collect();
    Table { name, title, columns, sections: Vec::new(), notes: vec![NOTE.to_owned()] }
}

/// Writes the tables into `output` and the chart into `plots`. Returns the main table as Markdown,
/// and the chart's path.
pub fn write(
    ledger: &Ledger,
    request: &Request,
    output: &Path,
    plots: &Path,
) -> Result<(String, PathBuf)> {
    let metric = request.metric;
    let name = format!("history-{}", request.metric);
    let histories = gather(ledger, &Attempts::of(ledger), request)?;
    ensure!(
        !histories.is_empty(),
        "no finished attempt has a figure for {}; check --metric and --filter",
        metric
    );
    let mut together = empty_table(name.clone(), Column::new("experiment", "Experiment"), metric);
    let mut by_case = empty_table(format!("{name}-by-case"), Column::new("case", "Case"), metric);
    let mut lines = Vec::new();
    for (subject, builds) in &histories {
        let levels = levels(
            &Vec::from_iter(builds.values().map(|build| &build.samples)),
            metric,
            request.least_step,
        );
        let rows =
            builds.values().zip(&levels).map(|(build, level)| build.cells(subject, level, metric));
        if subject.case.is_some() { &mut by_case } else { &mut together }
            .sections
            .push(rows.collect());
        // Each dot follows from the last by their ratio, so that fewer cases do not look like a step.
        let mut last: Option<f64> = None;
        let dot = |(build, level): (&Build, &Level)| Dot {
            name: build.first.1.commit.clone().unwrap_or(build.hash()),
            value: *last.insert(
                last.zip(level.against_previous).map_or(level.value, |(last, ratio)| last * ratio),
            ),
            is_marked: level.mark.is_some(),
        };
        let title = format!("{}: {}", subject.experiment, subject.program);
        let subtitle = subject.machine.clone();
        lines.extend(subject.case.is_none().then(|| Timeline {
            title,
            subtitle,
            dots: builds.values().zip(&levels).map(dot).collect(),
        }));
    }
    for one in [&together, &by_case] {
        table::save(one, &output.join("history").join(&one.name))?;
    }
    let scene = chart::draw(&together.title, &lines, metric);
    let path = plots.join(name);
    ["svg", "png"]
        .iter()
        .try_for_each(|extension| save_picture(&scene, &path.with_extension(extension)))?;
    Ok((markdown::table(&together), path.with_extension("svg")))
}
