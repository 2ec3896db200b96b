//! Every program against a reference, over all cases of an experiment.

use super::cells::{Cell, Number, Table, columns};
use crate::results::{Experiment, Results, Row};
use crate::{ranking, statistics, whose};
use anyhow::Result;
use statrs::statistics::Statistics;
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::matching;
use subtraj_harness::record::Status;

const RATIOS: &str = "Ratios are geometric means of the program's figure over the reference's, on the cases that \
    both finished, with their 95% intervals. Costs count only within one machine.";
const WINS: &str = "A win is a result, or a CPU time, that is better and clear of the other's range on each seed; a \
    single run has no range, and must take under half the time. To finish where the other does not is a win too, \
    unless a busy machine or a lower limit stopped that. An empty result never wins.";
const TESTS: &str = "p is from Wilcoxon's signed-rank test on the logarithms of the ratios, two-sided, and is corrected \
    for the number of programs by Holm's method. It takes the cases to be independent, which those of one data set are not quite.";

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

/// One program's rows, each with the reference's on the same case.
struct Pairs<'a>(Vec<(&'a Row, &'a Row)>);

impl Pairs<'_> {
    fn label(&self) -> &str {
        &self.0[0].0.program.label
    }

    fn count(&self, is_so: impl Fn(&Row, &Row) -> bool) -> Cell {
        Cell::number(self.0.iter().filter(|(own, theirs)| is_so(own, theirs)).count() as f64, 3)
    }

    /// One for each case in which both have a positive figure.
    fn ratios(&self, metric: Metric) -> Vec<f64> {
        let ratio = |&(own, theirs): &(&Row, &Row)| {
            let is_fair = own.machine == theirs.machine && !own.is_empty() && !theirs.is_empty();
            let [own, theirs] =
                [own, theirs].map(|row| row.get(metric).filter(|&value| value > 0.0));
            Some(own? / theirs?).filter(|_| is_fair || !metric.is_cost())
        };
        self.0.iter().filter_map(ratio).collect()
    }
}

fn mean_with_interval(ratios: &[f64]) -> Cell {
    let value = (!ratios.is_empty()).then(|| ratios.geometric_mean());
    Cell::Number(Number { value, range: statistics::interval(ratios), digits: 3, is_best: false })
}

/// The summary and the tests, if the experiment has a reference.
pub fn tables(results: &Results, experiment: &Experiment) -> Result<Vec<Table>> {
    let mut rows = results.rows_of(experiment);
    rows.retain(|row| !row.is_recorded() && row.status != Status::NoData);
    let presentation = &experiment.snapshot.presentation;
    let pattern = presentation.reference.as_ref();
    let reference = pattern
        .and_then(|pattern| matching::reference(pattern, rows.iter().map(|row| &row.program)).ok());
    let Some(reference) = reference else { return Ok(Vec::new()) };
    let all = results.frame_of(&rows, &["case", "program"])?;
    let joined = all.join(&all.having("program", reference)?, &["case"])?;
    let own = results.rows_in(&joined, "row")?;
    let theirs = results.rows_in(&joined, "row_other")?;
    let pairs_of =
        |group: Vec<usize>| Pairs(group.iter().map(|&pair| (own[pair], theirs[pair])).collect());
    let programs = Vec::from_iter(joined.groups(&["program"])?.into_iter().map(pairs_of));

    let result = Metric::result_of(rows[0].case.task);
    let metrics = [result, Metric::Time, Metric::Memory]
        .into_iter()
        .chain(Metric::all_of(&presentation.metrics));
    let others = Vec::from_iter(programs.iter().filter(|pairs| pairs.label() != reference));
    let name = &experiment.snapshot.experiment;
    let named = |table: Table, ending: &str, title: &str, note: &str| Table {
        name: format!("{name}-{ending}"),
        title: format!("{name}: {title} against {reference}"),
        notes: [format!("The reference is {reference}. {RATIOS} {note}")]
            .into_iter()
            .chain(whose::note(rows.iter().copied()))
            .collect(),
        ..table
    };
    let tests = Some(named(tests(&others, metrics), "tests", "paired tests", TESTS))
        .filter(|table| table.sections.iter().any(|rows| !rows.is_empty()));
    Ok([named(summary(&programs, result), "summary", "each program", WINS)]
        .into_iter()
        .chain(tests)
        .collect())
}

fn summary(programs: &[Pairs], result: Metric) -> Table {
    let row = |pairs: &Pairs| {
        vec![
            Cell::text(pairs.label()),
            pairs.count(|_, _| true),
            pairs.count(|own, _| own.status == Status::Ok),
            mean_with_interval(&pairs.ratios(result)),
            pairs.count(|own, theirs| beats(own, theirs, result)),
            pairs.count(|own, theirs| beats(theirs, own, result)),
            mean_with_interval(&pairs.ratios(Metric::Time)),
            pairs.count(|own, theirs| beats(own, theirs, Metric::Time)),
            pairs.count(|own, theirs| beats(theirs, own, Metric::Time)),
            mean_with_interval(&pairs.ratios(Metric::Memory)),
        ]
    };
    let columns = columns(&[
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
    ]);
    Table { columns, sections: vec![programs.iter().map(row).collect()], ..Table::default() }
}

/// With a section for each metric.
fn tests(programs: &[&Pairs], metrics: impl Iterator<Item = Metric>) -> Table {
    let section = |metric: Metric| {
        let mut all =
            Vec::from_iter(programs.iter().map(|pairs| (pairs.label(), pairs.ratios(metric))));
        all.retain(|(_, ratios)| !ratios.is_empty());
        let p_values =
            Vec::from_iter(all.iter().map(|(_, ratios)| statistics::signed_rank_test(ratios)));
        let corrected = statistics::corrected(&p_values);
        let row = |(place, (label, ratios)): (usize, &(&str, Vec<f64>))| {
            vec![
                Cell::text(metric),
                Cell::text(label),
                Cell::number(ratios.len() as f64, 3),
                mean_with_interval(ratios),
                Cell::number(p_values[place], 2),
                Cell::number(corrected[place], 2),
            ]
        };
        Vec::from_iter(all.iter().enumerate().map(row))
    };
    let columns = columns(&[
        ("metric", "Metric"),
        ("program", "Program"),
        ("cases", "Cases"),
        ("ratio", "Ratio"),
        ("p", "p"),
        ("p_corrected", "Corrected p"),
    ]);
    Table {
        columns,
        sections: metrics.map(section).filter(|rows| !rows.is_empty()).collect(),
        ..Table::default()
    }
}
