//! Our default engine against the same algorithm run exhaustively, or as recorded elsewhere.

use super::results::Row;
use super::table::{Cell, Table, columns};
use super::{geometric_mean, grouped};
use crate::harness::experiment::{Method, Metric};
use crate::harness::plan::{Runner, Task};

struct Pair<'a> {
    ours: &'a Row<'a>,
    other: &'a Row<'a>,
}

impl Pair<'_> {
    /// Ours over the other's.
    fn ratio(&self, metric: Metric) -> Option<f64> {
        Some(self.ours.get(metric)? / self.other.get(metric)?).filter(|ratio| ratio.is_finite())
    }

    fn speedup(&self) -> Option<f64> {
        self.ratio(Metric::Time).map(f64::recip)
    }

    /// The name of the pairs that are averaged together.
    fn family(&self) -> [String; 3] {
        let method = self.ours.program.method();
        let (work, ours) = match (self.ours.case.task, method) {
            (Task::Cluster { .. }, Some(Method::ScL | Method::ScM)) => {
                ("clustering".to_owned(), "SC-ℓ and SC-m")
            }
            (Task::Cluster { objective, .. }, _) => {
                (format!("k-{objective}"), &*self.ours.program.label)
            }
            _ => ("single cluster".to_owned(), &*self.ours.program.label),
        };
        let label = &self.other.program.label;
        [
            work,
            ours.to_owned(),
            label
                .split_once('(')
                .map_or(&**label, |parts| parts.1)
                .trim_end_matches(')')
                .to_owned(),
        ]
    }
}

fn is_counterpart(ours: &Row, other: &Row) -> bool {
    let (Runner::Builtin(own), Some(theirs)) = (&ours.program.runner, other.program.builtin())
    else {
        return false;
    };
    let is_same = own.method == theirs.method && own.parameter == theirs.parameter;
    // Refinement has no original, and is held against the PSC that it starts from.
    let refines = own.method == Method::PscRefined && theirs.method == Method::Psc;
    !own.exhaustive && (other.is_recorded() && (is_same || refines) || theirs.exhaustive && is_same)
}

/// Case by case, and as geometric means over the cases that both finished. None if nothing pairs.
pub fn tables(experiment: &str, rows: &[&Row]) -> Vec<Table> {
    let mut pairs = Vec::new();
    for rows in grouped(rows.iter().copied(), |row| row.case.to_string()) {
        for &ours in &rows {
            pairs.extend(
                rows.iter()
                    .filter(|other| is_counterpart(ours, other))
                    .map(|other| Pair { ours, other }),
            );
        }
    }
    pairs.retain(|pair| pair.speedup().is_some());
    if pairs.is_empty() {
        return Vec::new();
    }
    let families = grouped(pairs, Pair::family);
    let case = |pair: &Pair| {
        let name = pair.ours.case.to_string();
        let names =
            [&name[experiment.len() + 1..], &pair.ours.program.label, &pair.other.program.label]
                .map(Cell::text);
        let both = |metric| [pair.ours.get(metric), pair.other.get(metric)];
        let figures = both(Metric::Time)
            .into_iter()
            .chain([pair.speedup(), pair.ratio(Metric::Score)])
            .chain(both(Metric::Memory));
        names.into_iter().chain(figures.map(Cell::number)).collect()
    };
    let mean = |pairs: &Vec<Pair>| {
        let scores = || pairs.iter().filter_map(|pair| pair.ratio(Metric::Score));
        let figures = [
            Some(pairs.len() as f64),
            geometric_mean(pairs.iter().filter_map(Pair::speedup)),
            geometric_mean(scores()),
            scores().reduce(f64::max),
        ];
        pairs[0].family().map(Cell::text).into_iter().chain(figures.map(Cell::number)).collect()
    };
    let means = Table {
        name: format!("{experiment}-speedup"),
        title: format!("{experiment}: speed-up in CPU time, and score ratio (geometric means)"),
        columns: columns([
            ("work", "Work"),
            ("program", "Program"),
            ("against", "Against"),
            ("cases", "Cases"),
            ("speedup", "Speed-up (×)"),
            ("score_ratio", "Score ratio"),
            ("worst_score_ratio", "Worst score ratio"),
        ]),
        sections: vec![families.iter().map(mean).collect()],
    };
    let cases = Table {
        name: format!("{experiment}-speedup-by-case"),
        title: format!("{experiment}: speed-up and score ratio, case by case"),
        columns: columns([
            ("case", "Case"),
            ("program", "Program"),
            ("against", "Against"),
            ("cpu_s", "CPU time (s)"),
            ("other_cpu_s", "Theirs (s)"),
            ("speedup", "Speed-up (×)"),
            ("score_ratio", "Score ratio"),
            ("peak_mib", "Peak memory (MiB)"),
            ("other_peak_mib", "Theirs (MiB)"),
        ]),
        sections: families.iter().map(|pairs| pairs.iter().map(case).collect()).collect(),
    };
    vec![means, cases]
}
