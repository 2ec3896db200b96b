//! Summaries of groups. polars forms the groups. Its own summaries of them are either deprecated or
//! part of its lazy engine, which nearly doubles its build, so each group is reduced here.

use super::Frame;
use anyhow::{Result, bail};
use polars::prelude::*;
use statrs::statistics::{Data, Median, Statistics};
use std::collections::BTreeSet;

/// All but `First` pass over empty values.
#[derive(Clone, Copy, PartialEq)]
pub enum Summary {
    First,
    Count,
    Distinct,
    Sum,
    Min,
    Median,
    Max,
    /// Of the positive values.
    GeometricMean,
}

impl Frame {
    /// A row for each group that agrees in `keys`, in order of first appearance. Each of `wanted`
    /// is a new column's name, and how it comes from which column.
    pub fn aggregate<S: AsRef<str>>(
        &self,
        keys: &[&str],
        wanted: &[(S, Summary, &str)],
    ) -> Result<Self> {
        let groups = self.groups(keys)?;
        let firsts = self.take(groups.iter().map(|rows| rows[0]))?;
        let mut columns = firsts.select(keys)?.0.into_columns();
        for (name, summary, source) in wanted {
            let column = match summary {
                Summary::First => firsts.0.column(source)?.clone(),
                _ => summary.of_groups(self.0.column(source)?, &groups)?,
            };
            columns.push(column.with_name(name.as_ref().into()));
        }
        Ok(Self(DataFrame::new_infer_height(columns)?))
    }
}

impl Summary {
    fn of_groups(self, column: &Column, groups: &[Vec<usize>]) -> Result<Column> {
        let name = column.name().clone();
        if let Ok(texts) = column.str() {
            let texts: Vec<Option<&str>> = texts.iter().collect();
            let groups = groups.iter().map(|rows| rows.iter().filter_map(|&row| texts[row]));
            let counts = |counts: Vec<usize>| Vec::from_iter(counts.into_iter().map(|n| n as u64));
            return Ok(match self {
                Self::Min => Column::new(name, Vec::from_iter(groups.map(Iterator::min))),
                Self::Max => Column::new(name, Vec::from_iter(groups.map(Iterator::max))),
                Self::Count => Column::new(name, counts(groups.map(Iterator::count).collect())),
                Self::Distinct => {
                    let distinct = groups.map(|texts| texts.collect::<BTreeSet<_>>().len());
                    Column::new(name, counts(distinct.collect()))
                }
                _ => bail!("the column {name} holds text, which has no sum or mean"),
            });
        }
        let numbers: Vec<Option<f64>> = column.cast(&DataType::Float64)?.f64()?.iter().collect();
        let of_group =
            |rows: &Vec<usize>| self.of(rows.iter().filter_map(|&row| numbers[row]).collect());
        Ok(Column::new(name, Vec::from_iter(groups.iter().map(of_group))))
    }

    fn of(self, mut values: Vec<f64>) -> Option<f64> {
        match self {
            Self::First => values.first().copied(),
            Self::Count => Some(values.len() as f64),
            Self::Distinct => {
                Some(BTreeSet::from_iter(values.iter().map(|value| value.to_bits())).len() as f64)
            }
            Self::Sum => Some(values.iter().fold(0.0, |sum, value| sum + value)),
            Self::Min => values.into_iter().reduce(f64::min),
            Self::Max => values.into_iter().reduce(f64::max),
            Self::Median => (!values.is_empty()).then(|| Data::new(values).median()),
            Self::GeometricMean => {
                values.retain(|value| value.ln().is_finite());
                (!values.is_empty()).then(|| values.geometric_mean())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Summary::*;
    use crate::frame::{Frame, Values};

    #[test]
    fn each_summary_is_of_its_own_group() {
        let keys = Values::text(&["b", "a", "b", "b", "a"], |&key| key);
        let values = Values::Numbers(vec![Some(2.0), None, Some(32.0), Some(8.0), Some(1.0)]);
        let frame = Frame::new([("key", keys), ("value", values)]).unwrap();
        for (summary, source, expected) in [
            (Count, "key", [3.0, 2.0]),
            (Count, "value", [3.0, 1.0]),
            (Distinct, "key", [1.0, 1.0]),
            (Sum, "value", [42.0, 1.0]),
            (Min, "value", [2.0, 1.0]),
            (Median, "value", [8.0, 1.0]),
            (Max, "value", [32.0, 1.0]),
            (GeometricMean, "value", [8.0, 1.0]),
        ] {
            let found = frame
                .aggregate(&["key"], &[("result", summary, source)])
                .unwrap()
                .numbers("result")
                .unwrap();
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(own, wanted)| (own.unwrap() - wanted).abs() < 1e-12),
                "{found:?}"
            );
        }
    }
}
