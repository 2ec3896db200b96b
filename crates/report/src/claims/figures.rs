//! What one body of evidence knows of a program's figure, and how surely.

use super::amount::{Amount, Range};
use super::trust::{Reimplemented, Trust};
use crate::results::{Row, Source};
use std::collections::BTreeSet;
use subtraj_harness::claims::{ClaimsFile, Evidence, Exclusion, Take};
use subtraj_harness::metric::Metric;
use subtraj_harness::record::Status;

/// A time that was taken once may be off by this share, so a ratio of two by about a third.
pub const NOISE: f64 = 0.15;

/// An amount, with where it comes from.
#[derive(Clone)]
pub struct Figure {
    /// The program's label; for a quotient, that of the dividend.
    pub program: String,
    pub amount: Amount,
    pub source: String,
    /// What widens its range.
    pub doubts: Vec<String>,
    pub rests_on: BTreeSet<Reimplemented>,
}

impl Figure {
    pub fn over(&self, other: &Self) -> Self {
        Self {
            amount: self.amount.over(&other.amount),
            doubts: [&self.doubts[..], &other.doubts].concat(),
            rests_on: &self.rests_on | &other.rests_on,
            ..self.clone()
        }
    }
}

/// The matches of a selection that count as one: a single row, or those that a `take` joins.
#[derive(Clone)]
pub struct Party<'a> {
    pub rows: Vec<&'a Row>,
    pub take: Option<Take>,
    /// Whether another case has more matches. The lowest or the highest may then be one that is missing.
    pub is_partial: bool,
}

#[derive(Clone, Copy)]
pub struct Witness<'a> {
    pub file: &'a ClaimsFile,
    pub evidence: &'a Evidence,
    pub trust: &'a Trust,
}

pub fn source(row: &Row) -> String {
    match &row.source {
        Source::Measured => format!("runs of {}", row.case.experiment),
        Source::Committed => format!("published runs of {}", row.case.experiment),
        Source::Recorded(record) => record.file.source.clone(),
    }
}

impl Witness<'_> {
    /// Fails with the reason why the row has no figure that counts.
    fn of_row(self, row: &Row, metric: Metric) -> Result<Figure, String> {
        let label = &row.program.label;
        let is_excluded = |one: &&Exclusion| {
            let mut names = one.metric.iter().flat_map(|axis| &axis.0);
            one.filter.matches(&row.case, &row.program)
                && (one.metric.is_none()
                    || names.any(|name| name.0.eq_ignore_ascii_case(&metric.to_string())))
        };
        if let Some(exclusion) = self.file.leave_out.iter().find(is_excluded) {
            return Err(format!("{label}: {}", exclusion.because));
        } else if row.status == Status::NoData {
            return Err("the data set was missing".to_owned());
        } else if row.is_stale {
            return Err(format!("{label}: {}", row.staleness));
        }
        let was_stopped = matches!(row.status, Status::Timeout | Status::OutOfMemory);
        let mut doubts = Vec::new();
        let mut doubt = |cause: &str| doubts.push(format!("{label} {cause}"));
        let mut amount = match (own_amount(row, metric), row.status) {
            (Some(amount), Status::Ok) => amount,
            (Some(amount), _) if was_stopped && metric.is_cost() => {
                doubt(&format!("was stopped ({}), so this is a lower bound", row.status));
                amount.map_ranges(|range| Range { high: f64::INFINITY, ..range })
            }
            (_, status) if status == Status::Ok || row.is_recorded() => {
                return Err(format!("{label} has no {metric}"));
            }
            (_, status) => {
                doubt(&format!("did not finish ({status})"));
                Amount::unknown()
            }
        };
        let mut share = 0.0;
        if amount.value.is_some() && metric.seconds().is_some() && row.runs <= amount.ranges.len() {
            share += NOISE;
            doubt("was timed once");
        } else if row.status == Status::Ok && amount.ranges.iter().any(|own| own.low < own.high) {
            doubt("varies between repeats");
        }
        let stand_in = Reimplemented::of(row).filter(|_| self.evidence.stand_ins);
        if let Some(error) = stand_in.map(|own| self.trust.error(own)).filter(|&error| error > 0.0)
        {
            share += error;
            doubt("may differ from the original");
        }
        let rounding = match &row.source {
            Source::Recorded(record) => record.rounding(metric) / 2.0,
            _ => 0.0,
        };
        if rounding > 0.0 {
            doubt("is rounded");
        }
        if share + rounding > 0.0 {
            amount = amount.map_ranges(|Range { low, high }| Range {
                low: (low - rounding).max(0.0) / (1.0 + share),
                high: (high + rounding) * (1.0 + share),
            });
        }
        let rests_on = stand_in.into_iter().collect();
        Ok(Figure { program: label.clone(), amount, source: source(row), doubts, rests_on })
    }

    /// As `of_row`. Of several it is the lowest or the highest.
    pub fn of_party(self, party: &Party, metric: Metric) -> Result<Figure, String> {
        let (figures, faults): (Vec<_>, Vec<_>) =
            party.rows.iter().map(|row| self.of_row(row, metric)).partition(Result::is_ok);
        let take = party.take.unwrap_or(Take::Lowest);
        let join = |one: Figure, other: Figure| {
            let amount = one.amount.extreme(&other.amount, take);
            let rests_on = &one.rests_on | &other.rests_on;
            let is_unknown = |figure: &Figure| figure.amount.range().high.is_infinite();
            let (mut shown, hidden) =
                if amount.value == one.amount.value { (one, other) } else { (other, one) };
            if is_unknown(&hidden) {
                shown.doubts.extend(hidden.doubts);
            }
            Figure { amount, rests_on, ..shown }
        };
        let Some(mut figure) = figures.into_iter().flatten().reduce(join) else {
            return faults.into_iter().next().expect("a party has a row");
        };
        if party.is_partial || !faults.is_empty() {
            figure.amount = figure.amount.extreme(&Amount::unknown(), take);
            figure
                .doubts
                .push("some of the programs to choose from have no figure here".to_owned());
        }
        Ok(figure)
    }
}

/// The median, and the range of the repeats on each seed.
fn own_amount(row: &Row, metric: Metric) -> Option<Amount> {
    if let Source::Recorded(record) = &row.source
        && metric == Metric::Memory
    {
        // The frame leaves out a memory that was rounded to 0.
        return record.figure.peak_mib.map(Amount::exactly);
    }
    let all = row.so_far(metric)?;
    let seeds = row.by_seed(metric).into_iter().collect::<Option<Vec<_>>>().unwrap_or(vec![all]);
    let ranges = seeds.iter().map(|own| Range { low: own.low, high: own.high }).collect();
    Some(Amount { value: Some(all.median), ranges })
}
