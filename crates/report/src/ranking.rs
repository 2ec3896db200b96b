//! Which of a case's rows is best, where that is clear.

use super::results::{Row, Spread};
use subtraj_harness::metric::Better;
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::Task;

/// The row's figure, turned so that lower is better. An empty result has none.
pub fn standing(row: &Row, metric: Metric) -> Option<Spread> {
    turned(row.spread(metric)?, row, metric)
}

fn turned(spread: Spread, row: &Row, metric: Metric) -> Option<Spread> {
    match metric.better() {
        _ if row.is_empty() => None,
        Better::Lower => Some(spread),
        Better::Neither if metric != Metric::result_of(row.case.task) => None,
        _ => Some(Spread { median: -spread.median, low: -spread.high, high: -spread.low }),
    }
}

/// Its standing on each seed's data. A range over different data would hide every difference.
pub fn standings(row: &Row, metric: Metric) -> Vec<Spread> {
    row.by_seed(metric).into_iter().filter_map(|spread| turned(spread?, row, metric)).collect()
}

/// Whether `own` lies wholly below `other` on some seed, and is the same on all the rest.
pub fn is_clearly_lower(own: &[Spread], other: &[Spread]) -> bool {
    let is_no_worse = |(own, other): (&Spread, &Spread)| own == other || own.high < other.low;
    own.len() == other.len() && own != other && own.iter().zip(other).all(is_no_worse)
}

/// The positions, in `Row::index`, of the rows that are best in `metric` and clear of all others'
/// spread. `rows` are those of one case; recorded ones take no part.
pub fn best(rows: &[&Row], metric: Metric) -> Vec<usize> {
    let mut rivals: Vec<&Row> = rows.iter().copied().filter(|row| !row.is_recorded()).collect();
    rivals.retain(|row| standing(row, metric).is_some());
    if metric.is_cost() && rivals.iter().any(|row| row.machine != rivals[0].machine) {
        return Vec::new();
    }
    if metric.is_cost() && !matches!(rows[0].case.task, Task::Cluster { .. }) {
        // A search has one right answer, and to be quick with a worse one is no win.
        let result = |row: &Row| row.get(Metric::result_of(row.case.task)).unwrap_or(0.0);
        let right = rivals.iter().map(|row| result(row)).fold(0.0, f64::max);
        rivals.retain(|row| result(row) == right);
    }
    let standings = Vec::from_iter(rivals.iter().map(|row| standings(row, metric)));
    clearly_lowest(&standings).into_iter().map(|place| rivals[place].index).collect()
}

/// Several only if they are equal in every respect.
fn clearly_lowest(all: &[Vec<Spread>]) -> Vec<usize> {
    let is_clear =
        |own: &Vec<Spread>| all.iter().all(|other| other == own || is_clearly_lower(own, other));
    (0..all.len()).filter(|&place| is_clear(&all[place])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_must_be_clear_of_every_other_range() {
        let lowest = |ranges: &[[f64; 2]]| {
            let spread =
                |&[low, high]: &[f64; 2]| vec![Spread { median: low.midpoint(high), low, high }];
            clearly_lowest(&ranges.iter().map(spread).collect::<Vec<_>>())
        };
        assert_eq!(lowest(&[[3.0, 4.0], [1.0, 2.0]]), [1]);
        assert_eq!(lowest(&[[1.9, 4.0], [1.0, 2.0]]), [0; 0]);
        assert_eq!(lowest(&[[1.0, 1.0], [2.0, 2.0], [1.0, 1.0]]), [0, 2]);
    }
}
