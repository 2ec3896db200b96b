//! Tables, before they take the form of a file.

mod latex;
pub mod markdown;

use super::frame::{self, Values};
use super::metric::{Better, rounded};
use super::results::{Results, Row};
use super::{grouped, speedup};
use crate::format::file;
use crate::harness::experiment::{self, Metric};
use crate::harness::plan::Task;
use anyhow::Result;
use std::path::Path;

pub struct Table {
    pub name: String,
    pub title: String,
    pub columns: Vec<Column>,
    /// Rows that belong together.
    pub sections: Vec<Vec<Vec<Cell>>>,
}

pub struct Column {
    /// In CSV and Parquet.
    pub key: &'static str,
    pub heading: &'static str,
}

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number { value: Option<f64>, digits: i32, is_best: bool },
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(value: impl Into<Option<f64>>) -> Self {
        Self::Number { value: value.into(), digits: 3, is_best: false }
    }

    pub fn value(&self) -> Option<f64> {
        if let Self::Number { value, .. } = self { *value } else { None }
    }

    pub fn is_best(&self) -> bool {
        matches!(self, Self::Number { is_best: true, .. })
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number { value, digits, .. } => {
                value.map_or("–".to_owned(), |value| rounded(value, *digits))
            }
        }
    }
}

pub fn columns<const N: usize>(names: [(&'static str, &'static str); N]) -> Vec<Column> {
    names.map(|(key, heading)| Column { key, heading }).into()
}

impl Table {
    pub fn rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.sections.iter().flatten()
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows().next().is_some_and(|row| matches!(row[column], Cell::Number { .. }))
    }

    /// Writes `stem` as .csv, .parquet, .md and .tex. The first two name a row's best values in a
    /// column of their own.
    pub fn save(&self, stem: &Path) -> Result<()> {
        let values = |index: usize| match self.is_numeric(index) {
            true => Values::Numbers(self.rows().map(|row| row[index].value()).collect()),
            false => Values::Text(self.rows().map(|row| row[index].shown()).collect()),
        };
        let mut columns: Vec<_> = self
            .columns
            .iter()
            .enumerate()
            .map(|(index, column)| (column.key, values(index)))
            .collect();
        let best = |row: &Vec<Cell>| {
            let best = row.iter().zip(&self.columns).filter(|(cell, _)| cell.is_best());
            best.map(|(_, column)| column.key).collect::<Vec<_>>().join(" ")
        };
        if self.rows().flatten().any(Cell::is_best) {
            columns.push(("best", Values::Text(self.rows().map(best).collect())));
        }
        frame::save(&columns, stem)?;
        file::replace(
            &stem.with_extension("md"),
            format!("# {}\n\n{}", markdown::text(&self.title), markdown::table(self)),
        )?;
        Ok(file::replace(&stem.with_extension("tex"), latex::table(self))?)
    }
}

/// The data sets, each experiment's declared tables, and its comparisons.
pub fn all(results: &Results, rows: &[Row]) -> Vec<Table> {
    let mut tables = vec![datasets(rows)];
    for manifest in &results.manifests {
        let own = || rows.iter().filter(|row| row.case.experiment == manifest.experiment);
        for declared in
            manifest.presentation.tables.as_deref().unwrap_or(&[experiment::Table::default()])
        {
            let selected = own().filter(|row| declared.filter.matches(row.case, &row.program));
            tables.extend(
                grouped(selected, |row| &row.case.dataset)
                    .iter()
                    .map(|rows| of_dataset(declared, rows)),
            );
        }
        tables.extend(speedup::tables(&manifest.experiment, &own().collect::<Vec<_>>()));
    }
    tables
}

fn datasets(rows: &[Row]) -> Table {
    let row = |rows: Vec<&Row>| {
        let findings = rows.iter().find_map(|row| row.first?.record.findings);
        let counts = [
            findings.map(|found| found.trajectories as f64),
            findings.map(|found| found.vertices as f64),
        ];
        [Cell::text(&rows[0].case.dataset)].into_iter().chain(counts.map(Cell::number)).collect()
    };
    Table {
        name: "datasets".to_owned(),
        title: "Data sets".to_owned(),
        columns: columns([
            ("dataset", "Data set"),
            ("trajectories", "Trajectories"),
            ("vertices", "Vertices"),
        ]),
        sections: vec![grouped(rows, |row| &row.case.dataset).into_iter().map(row).collect()],
    }
}

/// A parameter as the paper writes it.
pub fn symbol(parameter: &'static str) -> &'static str {
    match parameter {
        "delta" => "Δ",
        "size" => "m",
        "length" => "ℓ",
        "objective" => "Objective",
        other => other,
    }
}

fn of_dataset(declared: &experiment::Table, rows: &[&Row]) -> Table {
    use Metric::*;
    let case = rows[0].case;
    let metrics = match (&declared.columns, case.task) {
        (Some(columns), _) => columns.0.iter().map(|column| column.0).collect(),
        (None, Task::Cluster { .. }) => vec![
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
        ],
        (None, _) => vec![Time, Memory, Length, MaxSize],
    };
    // Parameters that all rows share go in the title.
    let is_shared = |parameter: &(&str, String)| {
        rows.iter().all(|row| row.case.task.parameters().contains(parameter))
    };
    let (shared, varying): (Vec<_>, Vec<_>) =
        case.task.parameters().into_iter().partition(is_shared);
    let shared: String = shared
        .iter()
        .map(|(name, value)| format!(", {} = {value}", symbol(name).replace('O', "o")))
        .collect();

    let section = |rows: Vec<&&Row>| {
        let best = |metric: Metric| {
            let values =
                rows.iter().filter(|row| !row.is_recorded()).filter_map(|row| row.get(metric));
            match metric.better() {
                Better::Lower => values.reduce(f64::min),
                Better::Higher => values.reduce(f64::max),
                Better::Neither => None,
            }
        };
        let best: Vec<_> = metrics.iter().map(|&metric| best(metric)).collect();
        let cells = |row: &&&Row| {
            let parameters = row.case.task.parameters();
            let parameter =
                |name| parameters.iter().find(|own| own.0 == name).map_or("", |own| &own.1);
            let names = varying.iter().map(|entry| Cell::text(parameter(entry.0)));
            let figures = metrics.iter().zip(&best).map(|(&metric, &best)| {
                let value = row.get(metric);
                Cell::Number {
                    value,
                    digits: metric.digits(),
                    is_best: value.is_some() && value == best && !row.is_recorded(),
                }
            });
            names
                .chain([Cell::text(&row.program.label), Cell::text(row.status)])
                .chain(figures)
                .collect()
        };
        rows.iter().map(cells).collect()
    };
    let mut all_columns: Vec<_> =
        varying.iter().map(|&(key, _)| Column { key, heading: symbol(key) }).collect();
    all_columns.extend(columns([("program", "Program"), ("status", "Status")]));
    all_columns.extend(
        metrics.iter().map(|metric| Column { key: metric.key(), heading: metric.heading() }),
    );
    Table {
        name: format!("{}-{}", declared.name.as_ref().unwrap_or(&case.experiment), case.dataset),
        title: format!(
            "{} on {}{shared}",
            declared.title.as_ref().unwrap_or(&case.experiment),
            case.dataset
        ),
        columns: all_columns,
        sections: grouped(rows, |row| row.case.to_string()).into_iter().map(section).collect(),
    }
}
