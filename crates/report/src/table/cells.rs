//! A table, before it takes the form of a file.

use crate::frame::{Frame, Values};
use crate::notation::rounded;
use crate::results::Row;
use anyhow::Result;
use subtraj_harness::metric::Metric;

#[derive(Default)]
pub struct Table {
    pub name: String,
    pub title: String,
    pub columns: Vec<Column>,
    /// Rows that belong together.
    pub sections: Vec<Vec<Vec<Cell>>>,
    /// Sentences to go below it.
    pub notes: Vec<String>,
}

pub struct Column {
    /// In CSV and Parquet.
    pub key: String,
    pub heading: String,
}

impl Column {
    pub fn new(key: &str, heading: &str) -> Self {
        Self { key: key.to_owned(), heading: heading.to_owned() }
    }
}

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number(Number),
}

#[derive(Clone, Copy)]
pub struct Number {
    pub value: Option<f64>,
    /// The lowest and the highest, if there were several runs.
    pub range: Option<[f64; 2]>,
    pub digits: i32,
    pub is_best: bool,
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(value: impl Into<Option<f64>>, digits: i32) -> Self {
        Self::Number(Number { value: value.into(), range: None, digits, is_best: false })
    }

    pub fn as_number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn is_best(&self) -> bool {
        self.as_number().is_some_and(|number| number.is_best)
    }

    /// The median of the runs that finished.
    pub fn of_row(row: &Row, metric: Metric, is_best: bool) -> Self {
        let spread = row.of_finished(metric);
        let range = spread.map(|spread| [spread.low, spread.high]);
        Self::Number(Number {
            value: spread.map(|spread| spread.median),
            range,
            digits: metric.digits(),
            is_best,
        })
    }

    /// Without its range.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => {
                number.value.map_or("–".to_owned(), |value| rounded(value, number.digits))
            }
        }
    }

    fn has_range(&self) -> bool {
        self.as_number().and_then(|number| number.range).is_some_and(|[low, high]| low < high)
    }

    /// What follows [`Self::shown`]: the range, if the runs differ in the digits that are shown.
    pub fn range(&self) -> String {
        let Some(Number { range: Some(ends), digits, .. }) = self.as_number() else {
            return String::new();
        };
        let [low, high] = ends.map(|end| rounded(end, digits));
        if low.parse::<f64>() == high.parse() {
            String::new()
        } else {
            format!(" ({low}–{high})")
        }
    }
}

pub fn columns(names: &[(&str, &str)]) -> Vec<Column> {
    names.iter().map(|&(key, heading)| Column::new(key, heading)).collect()
}

impl Table {
    /// Shows the columns of `frame` that `names` gives headings, with a section for each group
    /// that agrees in `section_keys`.
    pub fn of_frame(frame: &Frame, names: &[(&str, &str)], section_keys: &[&str]) -> Result<Self> {
        let cells = |&(key, _): &(&str, &str)| -> Result<Vec<Cell>> {
            let digits = if key.ends_with("score") { 7 } else { 3 };
            Ok(match frame.is_text(key) {
                true => frame.texts(key)?.into_iter().map(Cell::Text).collect(),
                false => frame
                    .numbers(key)?
                    .into_iter()
                    .map(|value| Cell::number(value, digits))
                    .collect(),
            })
        };
        let cells = names.iter().map(cells).collect::<Result<Vec<_>>>()?;
        let groups = if section_keys.is_empty() {
            vec![(0..frame.height()).collect()]
        } else {
            frame.groups(section_keys)?
        };
        let row = |&row: &usize| cells.iter().map(|column| column[row].clone()).collect();
        let sections = groups.iter().map(|rows| rows.iter().map(row).collect()).collect();
        Ok(Self { columns: columns(names), sections, ..Self::default() })
    }

    pub fn rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.sections.iter().flatten()
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows().next().is_some_and(|row| row[column].as_number().is_some())
    }

    /// A row's best values are named in a column of their own, and ranges have two each.
    pub fn frame(&self) -> Result<Frame> {
        let rows: Vec<_> = self.rows().collect();
        let mut columns = Vec::new();
        let mut ranges = Vec::new();
        for (index, Column { key, .. }) in self.columns.iter().enumerate() {
            let values = match self.is_numeric(index) {
                true => Values::numbers(&rows, |row| row[index].as_number()?.value),
                false => Values::text(&rows, |row| row[index].shown()),
            };
            columns.push((key.to_string(), values));
            if rows.iter().any(|row| row[index].has_range()) {
                let end = |end: usize| {
                    Values::numbers(&rows, |row| Some(row[index].as_number()?.range?[end]))
                };
                ranges.extend([(format!("{key}_min"), end(0)), (format!("{key}_max"), end(1))]);
            }
        }
        let has_status = self.columns.iter().any(|column| column.key == "status");
        let best = |row: &&Vec<Cell>| {
            let best = row.iter().zip(&self.columns).filter(|(cell, _)| cell.is_best());
            best.map(|(_, column)| &*column.key).collect::<Vec<_>>().join(if has_status {
                " "
            } else {
                "; "
            })
        };
        if has_status || rows.iter().copied().flatten().any(Cell::is_best) {
            columns.push(("best".to_owned(), Values::text(&rows, best)));
        }
        Frame::new(columns.into_iter().chain(ranges))
    }
}
