//! The only use of polars: the operations of which every table, chart and verdict is made.
//!
//! They are all eager, because polars' `lazy` feature would double the build.

mod aggregate;
mod join;
mod parquet;

pub use aggregate::Summary;

use anyhow::{Context, Result};
use polars::prelude::*;
use std::path::Path;
use subtraj_formats::{csv_text, file};
use subtraj_harness::metric::is_taken;

/// A column's values.
pub enum Values {
    Text(Vec<String>),
    Numbers(Vec<Option<f64>>),
    Integers(Vec<Option<u64>>),
}

impl Values {
    pub fn text<T, S: ToString>(items: &[T], of: impl Fn(&T) -> S) -> Self {
        Self::Text(items.iter().map(|item| of(item).to_string()).collect())
    }

    pub fn numbers<T>(items: &[T], of: impl Fn(&T) -> Option<f64>) -> Self {
        Self::Numbers(items.iter().map(of).collect())
    }

    pub fn integers<T>(items: &[T], of: impl Fn(&T) -> Option<u64>) -> Self {
        Self::Integers(items.iter().map(of).collect())
    }

    fn named(self, name: &str) -> Column {
        match self {
            Self::Text(texts) => Column::new(name.into(), texts),
            Self::Numbers(numbers) => Column::new(name.into(), numbers),
            Self::Integers(integers) => Column::new(name.into(), integers),
        }
    }
}

#[derive(Clone)]
pub struct Frame(DataFrame);

impl Frame {
    pub fn new<S: AsRef<str>>(columns: impl IntoIterator<Item = (S, Values)>) -> Result<Self> {
        let columns = columns.into_iter().map(|(name, values)| values.named(name.as_ref()));
        Ok(Self(DataFrame::new_infer_height(columns.collect())?))
    }

    /// Reads a CSV file as a frame with the columns of `model`. Those that it lacks are empty.
    pub fn read_like(path: &Path, model: &Self) -> Result<Self> {
        let read = || -> Result<Self> {
            let as_text = CsvReadOptions::default().with_infer_schema_length(Some(0));
            let frame =
                as_text.into_reader_with_file_handle(std::io::Cursor::new(std::fs::read(path)?));
            Self(frame.finish()?).shaped_like(model)
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    fn shaped_like(&self, model: &Self) -> Result<Self> {
        let column = |wanted: &Column| match self.0.column(wanted.name()) {
            // A command's parameter may have been a word in one run, and be a number in another.
            Ok(own) if !is_taken(wanted.name()) => own.cast(wanted.dtype()),
            Ok(own) => own.strict_cast(wanted.dtype()),
            Err(_) => Ok(Column::full_null(wanted.name().clone(), self.height(), wanted.dtype())),
        };
        let columns = model.0.columns().iter().map(column).collect::<PolarsResult<_>>()?;
        Ok(Self(DataFrame::new(self.height(), columns)?))
    }

    pub fn height(&self) -> usize {
        self.0.height()
    }

    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.0.column(name)?.cast(&DataType::Float64)?.f64()?.iter().collect())
    }

    /// Of a column that holds positions in a list.
    pub fn indices(&self, name: &str) -> Result<Vec<usize>> {
        Ok(self.numbers(name)?.into_iter().flatten().map(|index| index as usize).collect())
    }

    pub fn texts(&self, name: &str) -> Result<Vec<String>> {
        Ok(self
            .0
            .column(name)?
            .str()?
            .iter()
            .map(|text| text.unwrap_or_default().to_owned())
            .collect())
    }

    pub fn is_text(&self, name: &str) -> bool {
        self.0.column(name).is_ok_and(|column| column.dtype().is_string())
    }

    /// Adds or replaces a column.
    pub fn with(mut self, name: &str, values: Values) -> Result<Self> {
        self.0.with_column(values.named(name))?;
        Ok(self)
    }

    pub fn with_ratio(mut self, name: &str, above: &str, below: &str) -> Result<Self> {
        let ratio = (self.0.column(above)? / self.0.column(below)?)?;
        let ratio = ratio.f64()?.apply(|ratio| ratio.filter(|ratio| ratio.is_finite()));
        self.0.with_column(ratio.with_name(name.into()).into_column())?;
        Ok(self)
    }

    pub fn select<S: AsRef<str>>(&self, names: impl IntoIterator<Item = S>) -> Result<Self> {
        Ok(Self(self.0.select(names)?))
    }

    pub fn take(&self, rows: impl IntoIterator<Item = usize>) -> Result<Self> {
        let rows = IdxCa::from_vec("".into(), rows.into_iter().map(|row| row as IdxSize).collect());
        Ok(Self(self.0.take(&rows)?))
    }

    pub fn keep(&self, is_kept: impl IntoIterator<Item = bool>) -> Result<Self> {
        self.take(
            is_kept.into_iter().enumerate().filter_map(|(row, is_kept)| is_kept.then_some(row)),
        )
    }

    /// The rows in which the column `name` holds `text`.
    pub fn having(&self, name: &str, text: &str) -> Result<Self> {
        Ok(Self(self.0.filter(&self.0.column(name)?.str()?.equal(text))?))
    }

    /// The rows in which the column `name` holds anything.
    pub fn with_any(&self, name: &str) -> Result<Self> {
        Ok(Self(self.0.filter(&self.0.column(name)?.is_not_null())?))
    }

    /// Appends the rows of `other`, in this frame's columns.
    pub fn stack(&self, other: &Self) -> Result<Self> {
        let mut both = self.0.vstack(&other.shaped_like(self)?.0)?;
        both.rechunk_mut();
        Ok(Self(both))
    }

    /// The rows of each group that agrees in `keys`, in order of first appearance.
    pub fn groups(&self, keys: &[&str]) -> Result<Vec<Vec<usize>>> {
        let rows = |group| match group {
            GroupsIndicator::Idx((_, rows)) => rows.iter().map(|&row| row as usize).collect(),
            GroupsIndicator::Slice([first, count]) => {
                (first as usize..(first + count) as usize).collect()
            }
        };
        Ok(self.0.group_by_stable(keys)?.get_groups().iter().map(rows).collect())
    }

    /// Writes `stem` as .csv and .parquet, and returns their paths.
    pub fn save(&self, stem: &Path) -> Result<[std::path::PathBuf; 2]> {
        let harmless = |column: &Column| match column.str() {
            Ok(texts) => texts.apply_values(csv_text).into_column(),
            Err(_) => column.clone(),
        };
        let mut for_sheets =
            DataFrame::new(self.height(), self.0.columns().iter().map(harmless).collect())?;
        let mut csv = Vec::new();
        CsvWriter::new(&mut csv).finish(&mut for_sheets)?;
        let paths = ["csv", "parquet"].map(|extension| stem.with_extension(extension));
        file::replace(&paths[0], csv)?;
        file::replace(&paths[1], parquet::encode(&self.0)?)?;
        Ok(paths)
    }
}
