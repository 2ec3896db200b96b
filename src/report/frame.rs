//! The only use of polars: aggregation, and writing CSV and Parquet.

use super::results::{Entry, Repeat, Results, Row};
use crate::format::{csv_text, file};
use crate::harness::experiment::Metric;
use crate::harness::plan::{Case, Program};
use crate::harness::record::Status;
use anyhow::Result;
use clap::ValueEnum;
use polars::prelude::*;
use std::path::{Path, PathBuf};

/// A column's values.
pub enum Values {
    Text(Vec<String>),
    Numbers(Vec<Option<f64>>),
    Integers(Vec<Option<u64>>),
}

fn frame(columns: &[(&str, Values)], text: fn(&str) -> String) -> Result<DataFrame> {
    let column = |(name, values): &(&str, Values)| match values {
        Values::Text(texts) => {
            Column::new((*name).into(), texts.iter().map(|t| text(t)).collect::<Vec<_>>())
        }
        Values::Numbers(numbers) => Column::new((*name).into(), numbers),
        Values::Integers(integers) => Column::new((*name).into(), integers),
    };
    Ok(DataFrame::new_infer_height(columns.iter().map(column).collect())?)
}

/// Writes `stem` as .csv and .parquet.
pub fn save(columns: &[(&str, Values)], stem: &Path) -> Result<()> {
    let (mut csv, mut parquet) = (Vec::new(), Vec::new());
    CsvWriter::new(&mut csv).finish(&mut frame(columns, |text| csv_text(text).into())?)?;
    ParquetWriter::new(&mut parquet)
        .with_compression(ParquetCompression::Snappy)
        .finish(&mut frame(columns, str::to_owned)?)?;
    file::replace(&stem.with_extension("csv"), csv)?;
    Ok(file::replace(&stem.with_extension("parquet"), parquet)?)
}

fn runs(results: &Results) -> Vec<(usize, &Entry, &Repeat)> {
    let entries = results.entries.iter().enumerate();
    entries
        .flat_map(|(index, entry)| entry.repeats.iter().map(move |repeat| (index, entry, repeat)))
        .collect()
}

fn metric_columns(runs: &[(usize, &Entry, &Repeat)]) -> Vec<(&'static str, Values)> {
    let values = |metric: Metric| {
        runs.iter().map(|(_, entry, repeat)| metric.of(&repeat.record, entry.case.task)).collect()
    };
    Metric::value_variants()
        .iter()
        .map(|&metric| (metric.key(), Values::Numbers(values(metric))))
        .collect()
}

/// For each entry, each metric's median over the repeats.
pub fn medians(results: &Results) -> Result<Vec<Vec<Option<f64>>>> {
    let runs = runs(results);
    let mut columns = metric_columns(&runs);
    columns.push(("entry", Values::Integers(runs.iter().map(|run| Some(run.0 as u64)).collect())));
    let keys = || Metric::value_variants().iter().map(|metric| metric.key());
    #[expect(
        deprecated,
        reason = "its replacement needs polars' `lazy` feature, which doubles the build"
    )]
    let medians =
        frame(&columns, str::to_owned)?.group_by_stable(["entry"])?.select(keys()).median()?;
    let mut rows = vec![Vec::new(); results.entries.len()];
    for key in keys() {
        let column = medians.column(&format!("{key}_median"))?.f64()?;
        rows.iter_mut().zip(column.iter()).for_each(|(row, value)| row.push(value));
    }
    Ok(rows)
}

/// The columns that say what was run, and how it ended.
fn identity_columns(rows: &[(&Case, &Program, Status)]) -> Vec<(&'static str, Values)> {
    let text =
        |of: fn(&(&Case, &Program, Status)) -> String| Values::Text(rows.iter().map(of).collect());
    let parameters: Vec<_> = rows.iter().map(|row| row.0.task.parameters()).collect();
    let parameter = |name| {
        parameters
            .iter()
            .map(move |all| all.iter().find(|entry| entry.0 == name).map(|entry| &entry.1))
    };
    let mut columns = vec![
        ("experiment", text(|row| row.0.experiment.clone())),
        ("dataset", text(|row| row.0.dataset.clone())),
        ("program", text(|row| row.1.label.clone())),
        (
            "algorithm",
            text(|row| row.1.method().as_ref().map(crate::cli::value_name).unwrap_or_default()),
        ),
        ("status", text(|row| row.2.to_string())),
        (
            "objective",
            Values::Text(
                parameter("objective").map(|value| value.cloned().unwrap_or_default()).collect(),
            ),
        ),
    ];
    let numbers =
        |name| (name, Values::Numbers(parameter(name).map(|value| value?.parse().ok()).collect()));
    columns.extend(["c1", "c2", "c3", "delta", "size", "length"].map(numbers));
    columns
}

pub fn write_runs(results: &Results, folder: &Path) -> Result<PathBuf> {
    let runs = runs(results);
    let with_c3 = |(_, entry, repeat): &(usize, &Entry, &Repeat)| {
        let task = repeat
            .record
            .findings
            .map_or(entry.case.task, |found| entry.case.task.with_default_c3(found.trajectories));
        Case { task, ..entry.case.clone() }
    };
    let cases: Vec<Case> = runs.iter().map(with_c3).collect();
    let identities: Vec<_> = cases
        .iter()
        .zip(&runs)
        .map(|(case, run)| (case, &run.1.program, run.2.record.status))
        .collect();
    let integers = |of: fn(&Repeat) -> Option<u64>| {
        Values::Integers(runs.iter().map(|run| of(run.2)).collect())
    };
    let text = |of: fn(&Repeat) -> String| Values::Text(runs.iter().map(|run| of(run.2)).collect());
    let mut columns = identity_columns(&identities);
    columns.push(("repeat", integers(|repeat| Some(repeat.index as u64))));
    columns.push((
        "peak_rss_bytes",
        integers(|repeat| Some(repeat.record.usage.as_ref()?.peak_rss_bytes)),
    ));
    columns.extend(metric_columns(&runs));
    columns.extend([
        ("detail", text(|repeat| repeat.record.detail.clone())),
        ("key", text(|repeat| repeat.key.clone())),
        ("data_hash", text(|repeat| repeat.record.provenance.data_hash.clone())),
        ("build", text(|repeat| repeat.record.provenance.build.clone())),
        ("cpu", text(|repeat| repeat.record.provenance.machine.cpu.clone())),
    ]);
    save(&columns, &folder.join("runs"))?;
    Ok(folder.join("runs.csv"))
}

pub fn write_summary(rows: &[Row], folder: &Path) -> Result<()> {
    let mut columns = identity_columns(
        &rows.iter().map(|row| (row.case, &row.program, row.status)).collect::<Vec<_>>(),
    );
    let values = |metric| Values::Numbers(rows.iter().map(|row| row.get(metric)).collect());
    columns.extend(Metric::value_variants().iter().map(|&metric| (metric.key(), values(metric))));
    save(&columns, &folder.join("summary"))
}
