//! A program's repeats on a case, as one side of a comparison.

use crate::attempts::Attempts;
use crate::decide::{Caveat, Verdict, decide};
use crate::experiment::value::Amount;
use crate::record::{Record, Status};
use crate::store::{Listed, Snapshot};
use crate::task::Task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use subtraj_engine::work::Work;
use subtraj_formats::ReadOptions;

/// By the name of the case.
pub type Outcomes<'a> = BTreeMap<String, Outcome<'a>>;

pub struct Outcome<'a> {
    /// A published run does not tell its plan.
    pub run: Option<&'a Listed>,
    pub data: Data<'a>,
    /// Those that have an attempt, or were asked for, in order.
    pub repeats: Vec<Repeat>,
}

pub struct Data<'a> {
    pub hash: Option<String>,
    pub read: Option<&'a ReadOptions>,
    pub is_the_catalogues: bool,
}

#[derive(Default)]
pub struct Repeat {
    pub number: u32,
    /// The ids of its attempt and of its job, if it has an attempt.
    pub attempt: Option<String>,
    pub key: Option<String>,
    pub status: Option<Status>,
    pub detail: String,
    /// If it finished: its score, or negated what it found or proved. Lower is better.
    pub cost: Option<f64>,
    /// If it finished.
    pub spent: Option<Spent>,
    pub work: Option<Work>,
    /// If it finished: its command's own.
    pub metrics: BTreeMap<String, f64>,
    pub caveats: Vec<Caveat>,
    pub machine: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spent {
    pub cpu_s: f64,
    pub wall_s: f64,
    pub peak_mib: f64,
}

pub fn outcomes<'a>(snapshots: &'a [Snapshot], attempts: &Attempts<'a>) -> Outcomes<'a> {
    let verdicts = snapshots.iter().flat_map(|snapshot| decide(snapshot, attempts));
    let verdicts = verdicts.filter(|verdict| verdict.shown.is_ok() || verdict.is_selected());
    of_verdicts(&Vec::from_iter(verdicts))
}

pub fn of_verdicts<'a, 'b>(verdicts: impl IntoIterator<Item = &'b Verdict<'a>>) -> Outcomes<'a>
where
    'a: 'b,
{
    let mut outcomes = Outcomes::new();
    for verdict in verdicts {
        let used = verdict.data();
        let outcome = || Outcome {
            run: Some(verdict.run),
            data: Data {
                hash: used.hash.clone(),
                read: Some(&used.read),
                is_the_catalogues: used.matches_catalogue == Some(true),
            },
            repeats: Vec::new(),
        };
        let name = verdict.run.program.on(&verdict.run.case);
        outcomes.entry(name).or_insert_with(outcome).repeats.push(Repeat::of(verdict));
    }
    outcomes
}

fn cost_of(record: &Record, task: Task) -> Option<f64> {
    match (record.proof, task) {
        (Some(proof), _) => Some(-proof.lower_bound),
        (_, Task::Cluster { .. }) => record.findings?.score(task),
        (_, Task::Longest { .. }) => Some(-(record.findings?.metrics.longest_centre as f64)),
        (_, Task::Largest { .. }) => Some(-(record.findings?.metrics.members as f64)),
    }
}

impl Repeat {
    fn of(verdict: &Verdict) -> Self {
        let attempt = verdict.shown.ok();
        let record = verdict.record();
        let finished = record.as_deref().filter(|record| record.status == Status::Ok);
        let detail = record.as_ref().map(|record| &record.detail);
        Self {
            number: verdict.repeat,
            attempt: attempt.map(|attempt| attempt.id.clone()),
            key: attempt.map(|attempt| attempt.key.clone()),
            status: verdict.status(),
            detail: detail.or(verdict.data().absence.as_ref()).cloned().unwrap_or_default(),
            cost: finished.and_then(|record| cost_of(record, verdict.run.case.task)),
            spent: finished.and_then(|record| record.usage.as_ref()).map(|usage| Spent {
                cpu_s: usage.cpu_s,
                wall_s: usage.wall_s,
                peak_mib: usage.peak_rss_bytes as f64 / f64::from(1 << 20),
            }),
            work: finished.and_then(|record| record.work),
            metrics: finished.map(|record| record.metrics.clone()).unwrap_or_default(),
            caveats: verdict.caveats.clone(),
            machine: attempt.map(|attempt| attempt.record.provenance.machine.to_string()),
        }
    }
}

impl Outcome<'_> {
    /// The worst.
    pub fn status(&self) -> Option<Status> {
        self.repeats.iter().filter_map(|repeat| repeat.status).max()
    }

    /// A packed and an unpacked copy of the catalogue's file hash differently.
    pub fn has_data_of(&self, other: &Self) -> bool {
        let own = &self.data;
        let others = &other.data;
        own.read.zip(others.read).is_none_or(|(own, others)| own == others)
            && (own.hash == others.hash || own.is_the_catalogues && others.is_the_catalogues)
    }

    /// Of the finished repeats, lowest first.
    pub fn costs(&self) -> Vec<f64> {
        let mut costs = Vec::from_iter(self.repeats.iter().filter_map(|repeat| repeat.cost));
        costs.sort_by(f64::total_cmp);
        costs
    }

    pub fn repeat(&self, number: u32) -> Option<&Repeat> {
        let place = self.repeats.binary_search_by_key(&number, |repeat| repeat.number);
        Some(&self.repeats[place.ok()?])
    }

    /// Each of its repeats with that of `new`, where both sides have it.
    pub fn pairs<'a>(&'a self, new: &'a Self) -> impl Iterator<Item = (&'a Repeat, &'a Repeat)> {
        self.repeats.iter().filter_map(|old| Some((old, new.repeat(old.number)?)))
    }
}

/// A figure of the old and the new side of each pair that finished on both.
pub fn figures<'a>(
    pairs: impl Iterator<Item = (&'a Repeat, &'a Repeat)>,
    figure: fn(Spent) -> f64,
) -> Vec<(f64, f64)> {
    pairs.filter_map(|(old, new)| old.spent.map(figure).zip(new.spent.map(figure))).collect()
}

/// As [`worse_figure`], for the costs of [`Outcome::costs`].
pub fn worse_result(old: &[f64], new: &[f64], threshold: Amount) -> Option<String> {
    let (what, sign) = if *old.first()? < 0.0 { ("result", -1.0) } else { ("score", 1.0) };
    let [old, new] = [old, new].map(|costs| Vec::from_iter(costs.iter().map(|cost| sign * cost)));
    worse_figure(what, sign, &old, &new, threshold)
}

/// Says so if the worst, the median or the mean of some values got worse by more than `threshold`.
/// Their `sign` is 1 if lower is better, and -1 if higher is.
pub fn worse_figure(
    what: &str,
    sign: f64,
    old: &[f64],
    new: &[f64],
    threshold: Amount,
) -> Option<String> {
    let summaries = |values: &[f64]| {
        let mut costs = Vec::from_iter(values.iter().map(|value| sign * value));
        costs.sort_by(f64::total_cmp);
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        Some([*costs.last()?, costs[costs.len() / 2], mean])
    };
    // The mean of equal costs can be off in its last digits.
    let is_worse = |old: f64, new: f64| new - old > threshold.0.max(1e-14) * old.abs();
    let repeats_differ =
        [old, new].iter().any(|values| values.iter().any(|value| *value != values[0]));
    let names = [if repeats_differ { "worst " } else { "" }, "median ", "mean "];
    let mut all = names.into_iter().zip(summaries(old)?).zip(summaries(new)?);
    let ((which, old), new) = all.find(|&((_, old), new)| is_worse(old, new))?;
    Some(format!("the {which}{what} went from {} to {}", sign * old, sign * new))
}
