//! Summaries of groups. polars' safe eager ones are deprecated, so this calls the kernels that its
//! lazy engine does. This is the report's only unsafe code.
#![allow(unsafe_code)]

use super::Frame;
use anyhow::Result;
use polars::prelude::*;

/// All but `First` and `Distinct` pass over empty values.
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
        let grouped = self.0.group_by_stable(keys)?;
        let (mut columns, groups) = (grouped.keys(), grouped.get_groups());
        for (name, summary, source) in wanted {
            let mut source = self.0.column(source)?.as_materialized_series().clone();
            if *summary == Summary::GeometricMean {
                source = source
                    .f64()?
                    .apply(|value| value.map(f64::ln).filter(|log| log.is_finite()))
                    .into_series();
            } else if *summary == Summary::Count {
                // polars' own kernel counts the whole column if it has no empty value.
                source = source.is_not_null().cast(&DataType::UInt64)?;
            }
            // SAFETY: the kernels need the groups' rows to be in bounds. The groups were made just
            // now from this frame, and `source` has the length of its columns.
            let mut result = unsafe {
                match summary {
                    Summary::First => source.agg_first(groups),
                    Summary::Distinct => source.agg_n_unique(groups),
                    Summary::Count | Summary::Sum => source.agg_sum(groups),
                    Summary::Min => source.agg_min(groups),
                    Summary::Median => source.agg_median(groups),
                    Summary::Max => source.agg_max(groups),
                    Summary::GeometricMean => source.agg_mean(groups),
                }
            };
            if *summary == Summary::GeometricMean {
                result = result.f64()?.apply_values(f64::exp).into_series();
            }
            columns.push(result.with_name(name.as_ref().into()).into_column());
        }
        Ok(Self(DataFrame::new_infer_height(columns)?))
    }
}

#[cfg(test)]
mod tests {
    use super::Summary::*;
    use crate::report::frame::{Frame, Values};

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
