//! The tables that an experiment declares: one for each data set, with a row a program and case.

use super::cells::{Cell, Column, Table, columns};
use crate::notation::symbol;
use crate::ranking;
use crate::results::{Experiment, Results, Row};
use crate::whose;
use anyhow::Result;
use subtraj_harness::experiment::{self, Presentation};
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::Task;

const GAP_NOTE: &str = "The gap is to a certified lower bound, where there is one. That does not bind programs whose \
    members may overlap, such as Envelope and Map-construct.";

pub fn tables(results: &Results, experiment: &Experiment) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for declared in experiment
        .snapshot
        .presentation
        .tables
        .as_deref()
        .unwrap_or(&[experiment::Table::default()])
    {
        let mut rows = results.rows_of(experiment);
        rows.retain(|row| declared.filter.matches(&row.case, &row.program));
        let presentation = &experiment.snapshot.presentation;
        if let Some(names) = &declared.metric {
            for metric in presentation.metrics_in(names).into_iter().filter(|_| !rows.is_empty()) {
                tables.push(super::overview::table(results, declared, &rows, metric)?);
            }
            continue;
        }
        for rows in results.grouped(&rows, &["dataset"])? {
            tables.push(of_dataset(presentation, declared, &results.grouped(&rows, &["case"])?));
        }
    }
    Ok(tables)
}

fn usual_metrics(task: Task) -> Vec<Metric> {
    use Metric::*;
    match task {
        Task::Cluster { .. } => vec![
            Time,
            Memory,
            Score,
            Clusters,
            MaxFrechet,
            MeanFrechet,
            MaxSize,
            MeanSize,
            Uncovered,
            Overlap,
            MemberLength,
        ],
        _ => vec![Time, Memory, Length, MaxSize],
    }
}

fn of_dataset(
    presentation: &Presentation,
    declared: &experiment::Table,
    cases: &[Vec<&Row>],
) -> Table {
    let case = &cases[0][0].case;
    let all = || cases.iter().flatten();
    let usual = || {
        usual_metrics(case.task).into_iter().chain(Metric::all_of(&presentation.metrics)).collect()
    };
    let mut metrics =
        declared.columns.as_ref().map_or_else(usual, |names| presentation.metrics_in(names));
    let has_gaps = all().any(|row| row.get(Metric::Gap).is_some());
    if declared.columns.is_none() && has_gaps {
        metrics.push(Metric::Gap);
    }
    // Parameters that all rows share go in the title.
    let is_shared = |parameter: &(&str, String)| {
        cases.iter().all(|rows| rows[0].case.task.parameters().contains(parameter))
    };
    let (shared, varying): (Vec<_>, Vec<_>) =
        case.task.parameters().into_iter().partition(is_shared);
    let has_repeats = all().any(|row| row.runs > 1);
    let has_notes = all().any(|row| !row.notes().is_empty());

    let section = |rows: &Vec<&Row>| {
        let best: Vec<_> = metrics.iter().map(|&metric| ranking::best(rows, metric)).collect();
        let parameters = rows[0].case.task.parameters();
        let parameter =
            |name| Cell::text(parameters.iter().find(|own| own.0 == name).map_or("", |own| &own.1));
        let cells = |row: &&Row| {
            let mut cells: Vec<Cell> = varying.iter().map(|entry| parameter(entry.0)).collect();
            cells.extend([Cell::text(&row.program.label), Cell::text(row.status)]);
            cells.extend(
                metrics
                    .iter()
                    .zip(&best)
                    .map(|(&metric, best)| Cell::of_row(row, metric, best.contains(&row.index))),
            );
            cells.extend(has_repeats.then(|| Cell::number(row.runs as f64, 3)));
            cells.extend(has_notes.then(|| Cell::text(row.notes().join(", "))));
            cells
        };
        rows.iter().map(cells).collect()
    };
    let mut all_columns: Vec<_> =
        varying.iter().map(|&(key, _)| Column::new(key, symbol(key))).collect();
    all_columns.extend(columns(&[("program", "Program"), ("status", "Status")]));
    all_columns.extend(metrics.iter().map(|metric| Column::new(metric.key(), metric.heading())));
    all_columns.extend(has_repeats.then_some(Column::new("runs", "Runs")));
    all_columns.extend(has_notes.then_some(Column::new("note", "Note")));
    let shared: String =
        shared.iter().map(|(name, value)| format!(", {} = {value}", symbol(name))).collect();
    let note = "Figures are medians, with the range where runs differ. Bold is best, clear of all other ranges.";
    Table {
        name: format!("{}-{}", declared.name.as_ref().unwrap_or(&case.experiment), case.dataset),
        title: format!(
            "{} on {}{shared}",
            declared.title.as_ref().unwrap_or(&case.experiment),
            case.dataset
        ),
        columns: all_columns,
        sections: cases.iter().map(section).collect(),
        notes: [(has_repeats, note), (has_gaps && metrics.contains(&Metric::Gap), GAP_NOTE)]
            .iter()
            .filter(|note| note.0)
            .map(|note| note.1.to_owned())
            .chain(whose::note(all().copied()))
            .collect(),
    }
}
