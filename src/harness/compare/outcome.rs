//! A program's repeats on a case, as one side of a comparison.

use crate::harness::decide::{Attempts, Verdict, decide};
use crate::harness::experiment::value::Amount;
use crate::harness::record::{Record, Status, Usage};
use crate::harness::store::{Listed, Snapshot};
use crate::harness::task::Task;
use std::collections::BTreeMap;

pub struct Outcome<'a> {
    pub run: &'a Listed,
    /// Those that have an attempt, or were asked for.
    pub repeats: Vec<Verdict<'a>>,
}

/// By the name of the case.
pub fn outcomes<'a>(
    snapshots: &'a [Snapshot],
    attempts: &Attempts<'a>,
) -> BTreeMap<String, Outcome<'a>> {
    let mut outcomes = BTreeMap::new();
    let verdicts = snapshots.iter().flat_map(|snapshot| decide(snapshot, attempts));
    for verdict in verdicts.filter(|verdict| verdict.shown.is_ok() || verdict.is_selected()) {
        let (run, repeats) = (verdict.run, Vec::new());
        outcomes
            .entry(run.program.on(&run.case))
            .or_insert(Outcome { run, repeats })
            .repeats
            .push(verdict);
    }
    outcomes
}

impl Outcome<'_> {
    /// The worst.
    pub fn status(&self) -> Option<Status> {
        self.repeats.iter().filter_map(Verdict::status).max()
    }

    pub fn data(&self) -> String {
        self.repeats[0].data().identity()
    }

    /// Of each finished repeat, lowest first: its score, or negated what it found or proved.
    pub fn costs(&self) -> Vec<f64> {
        let task = self.run.case.task;
        let cost = |record: &Record| match (record.proof, task) {
            _ if record.status != Status::Ok => None,
            (Some(proof), _) => Some(-proof.lower_bound),
            (_, Task::Cluster { .. }) => record.findings?.score(task),
            (_, Task::Longest { .. }) => Some(-(record.findings?.metrics.longest_centre as f64)),
            (_, Task::Largest { .. }) => Some(-(record.findings?.metrics.members as f64)),
        };
        let mut costs: Vec<f64> =
            self.repeats.iter().filter_map(|one| cost(&*one.record()?)).collect();
        costs.sort_by(f64::total_cmp);
        costs
    }

    /// A figure of each repeat that both sides finished, with that of `new`.
    pub fn paired(&self, new: &Self, figure: fn(&Usage) -> f64) -> Vec<(f64, f64)> {
        let of = |one: &Verdict| {
            one.record().filter(|record| record.status == Status::Ok)?.usage.as_ref().map(figure)
        };
        let twin =
            |old: &Verdict| new.repeats.binary_search_by_key(&old.repeat, |new| new.repeat).ok();
        self.repeats.iter().filter_map(|old| of(old).zip(of(&new.repeats[twin(old)?]))).collect()
    }
}

/// Says so if the worst, the median or the mean of sorted costs got worse by more than `threshold`.
pub fn worse_result(old: &[f64], new: &[f64], threshold: Amount) -> Option<String> {
    let summaries = |costs: &[f64]| {
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        Some([*costs.last()?, costs[costs.len() / 2], mean])
    };
    // The mean of equal costs can be off in its last digits.
    let is_worse = |old: f64, new: f64| new - old > threshold.0.max(1e-14) * old.abs();
    let mut all = ["", "median ", "mean "].into_iter().zip(summaries(old)?).zip(summaries(new)?);
    let ((which, old), new) = all.find(|&((_, old), new)| is_worse(old, new))?;
    let what = if old < 0.0 { "result" } else { "score" };
    Some(format!("the {which}{what} went from {} to {}", old.abs(), new.abs()))
}
