//! Every program against a reference, over all cases of an experiment.

use super::Table;
use crate::frame::{Summary, Values};
use crate::ranking;
use crate::results::{Experiment, Results, Row};
use anyhow::Result;
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::matching;
use subtraj_harness::record::Status;

const NOTE: &str = "Ratios are geometric means of the program's figure over the reference's, on the cases that \
    both finished. A win is a result, or a CPU time, that is better and clear of the other's range on each seed; \
    a single run has no range, and must take under half the time. To \
    finish where the other does not is a win too, unless a busy machine or a lower limit stopped that. An empty result never wins, and costs count only \
    within one machine.";

/// Two single runs of one program do not differ by this much.
const SURE_FACTOR: f64 = 2.0;

/// Whether `row` is clearly better than `other` in `metric`.
fn beats(row: &Row, other: &Row, metric: Metric) -> bool {
    let is_comparable = !metric.is_cost() || row.machine == other.machine;
    match (ranking::standing(row, metric), ranking::standing(other, metric)) {
        (Some(own), Some(theirs)) => {
            let seeds = [row, other].map(|row| ranking::standings(row, metric));
            let has_ranges = row.runs.min(other.runs) > seeds[0].len();
            let is_beyond_noise =
                has_ranges || !metric.is_cost() || SURE_FACTOR * own.median < theirs.median;
            is_comparable && is_beyond_noise && ranking::is_clearly_lower(&seeds[0], &seeds[1])
        }
        (Some(_), None) if other.was_stopped_early => false,
        (Some(own), None) if metric.is_cost() => {
            is_comparable
                && other.status == Status::Timeout
                && other.so_far(metric).is_some_and(|theirs| own.high < theirs.low)
        }
        (Some(own), None) => other.spread(metric).is_none_or(|empty| own.high < empty.low),
        (None, _) => false,
    }
}

pub fn summary(results: &Results, experiment: &Experiment) -> Result<Option<Table>> {
    let mut rows = results.rows_of(experiment);
    rows.retain(|row| !row.is_recorded() && row.status != Status::NoData);
    let pattern = experiment.snapshot.presentation.reference.as_ref();
    let reference = pattern
        .and_then(|pattern| matching::reference(pattern, rows.iter().map(|row| &row.program)).ok());
    let Some(reference) = reference else { return Ok(None) };
    let result = Metric::result_of(rows[0].case.task);
    let all = results.frame_of(&rows, &["case", "program", result.key(), "cpu_s", "peak_mib"])?;
    let mut pairs = all.join(&all.having("program", reference)?, &["case"])?;
    let both: Vec<_> = results
        .rows_in(&pairs, "row")?
        .into_iter()
        .zip(results.rows_in(&pairs, "row_other")?)
        .collect();
    let count = |is_so: &dyn Fn(&Row, &Row) -> bool| {
        Values::integers(&both, |&(own, theirs)| Some(is_so(own, theirs).into()))
    };
    let counts = [
        ("solved", count(&|own, _| own.status == Status::Ok)),
        ("wins", count(&|own, theirs| beats(own, theirs, result))),
        ("losses", count(&|own, theirs| beats(theirs, own, result))),
        ("time_wins", count(&|own, theirs| beats(own, theirs, Metric::Time))),
        ("time_losses", count(&|own, theirs| beats(theirs, own, Metric::Time))),
    ];
    let mut wanted = vec![("cases", Summary::Count, "row")];
    for (name, values) in counts {
        pairs = pairs.with(name, values)?;
        wanted.push((name, Summary::Sum, name));
    }
    for (name, metric) in
        [("result_ratio", result), ("time_ratio", Metric::Time), ("memory_ratio", Metric::Memory)]
    {
        let comparable = |&(own, theirs): &(&Row, &Row)| {
            let is_fair = own.machine == theirs.machine && !own.is_empty() && !theirs.is_empty();
            own.get(metric).and(theirs.get(metric)).filter(|_| is_fair || !metric.is_cost())
        };
        pairs = pairs.with("reference", Values::numbers(&both, comparable))?.with_ratio(
            name,
            metric.key(),
            "reference",
        )?;
        wanted.push((name, Summary::GeometricMean, name));
    }
    let table = Table::of_frame(
        &pairs.aggregate(&["program"], &wanted)?,
        &[
            ("program", "Program"),
            ("cases", "Cases"),
            ("solved", "Solved"),
            ("result_ratio", if result == Metric::Score { "Score ratio" } else { "Result ratio" }),
            ("wins", "Wins"),
            ("losses", "Losses"),
            ("time_ratio", "Time ratio"),
            ("time_wins", "Faster"),
            ("time_losses", "Slower"),
            ("memory_ratio", "Memory ratio"),
        ],
        &[],
    )?;
    let name = &experiment.snapshot.experiment;
    Ok(Some(Table {
        name: format!("{name}-summary"),
        title: format!("{name}: each program against {reference}"),
        notes: vec![NOTE.to_owned()],
        ..table
    }))
}
