//! Regression checks: of one results folder against another, and of a build against a `baseline`.

pub mod baseline;
mod interval;

pub use interval::Ratio;

use super::experiment::value::{Amount, Version};
use super::plan::Task;
use super::record::{Findings, Machine, Record, Status, Usage};
use super::store::Store;
use super::yaml::Document;
use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// How much worse a figure may get, as shares of the old one.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Thresholds {
    version: Option<Version>,
    /// CPU time over all cases, and of any one.
    time: Amount,
    case_time: Amount,
    /// Elapsed time of any one case, which also shows waiting and lost parallelism.
    elapsed: Amount,
    memory: Amount,
    score: Amount,
    /// Differences up to these are ignored.
    time_floor_seconds: Amount,
    elapsed_floor_seconds: Amount,
    memory_floor_mib: Amount,
    confidence: Amount,
    /// For the baseline: steps, and bytes allocated.
    work: Amount,
    allocation: Amount,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            version: None,
            time: Amount(0.08),
            case_time: Amount(0.12),
            elapsed: Amount(0.25),
            elapsed_floor_seconds: Amount(0.02),
            memory: Amount(0.1),
            score: Amount(1e-9),
            time_floor_seconds: Amount(0.002),
            memory_floor_mib: Amount(1.0),
            confidence: Amount(0.99),
            work: Amount(0.02),
            allocation: Amount(0.05),
        }
    }
}

impl Thresholds {
    pub fn load(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::default()) };
        let thresholds: Self = Document::open(path)?.parse()?;
        ensure!(
            (0.5..1.0).contains(&thresholds.confidence.0),
            "{}: expected a confidence from 0.5 to below 1",
            path.display()
        );
        Ok(thresholds)
    }
}

/// A program's runs on a case.
struct Outcome {
    task: Task,
    read: crate::ReadOptions,
    records: Vec<Record>,
}

/// By the name of the case.
fn outcomes(results: &Path) -> Result<BTreeMap<String, Outcome>> {
    let store = Store::at(results)?;
    let mut outcomes = BTreeMap::new();
    let manifests = store.manifests()?;
    for (manifest, run) in
        manifests.iter().flat_map(|one| one.runs.iter().map(move |run| (one, run)))
    {
        let records = run.keys.iter().filter_map(|key| run.record(&store, key).transpose());
        let records = records.collect::<Result<Vec<_>>>()?;
        if !records.is_empty() {
            let read = manifest.data_of(run).map(|data| data.read.clone()).unwrap_or_default();
            outcomes
                .insert(run.program.on(&run.case), Outcome { task: run.case.task, read, records });
        }
    }
    Ok(outcomes)
}

impl Outcome {
    fn status(&self) -> Status {
        self.records.iter().map(|record| record.status).max().unwrap_or(Status::NoData)
    }

    /// The worst of the repeats. For a search, the length or size that it found, negated.
    fn cost(&self) -> Option<f64> {
        let cost = |findings: Findings| match self.task {
            Task::Cluster { .. } => findings.score(self.task),
            Task::Longest { .. } => Some(-(findings.metrics.longest_centre as f64)),
            Task::Largest { .. } => Some(-(findings.metrics.members as f64)),
        };
        self.records.iter().filter_map(|record| cost(record.findings?)).reduce(f64::max)
    }

    fn has_data_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|side| &side.records[0].provenance.data_hash);
        own == others && self.read == other.read
    }

    /// A figure of each repeat, with that of the same repeat of `new`.
    fn paired(&self, new: &Self, figure: fn(&Usage) -> f64) -> Vec<(f64, f64)> {
        let [old, new] = [self, new]
            .map(|side| side.records.iter().flat_map(|record| &record.usage).map(figure));
        old.zip(new).collect()
    }
}

/// Says so if the result got worse by more than `threshold`.
fn worse_result(old: Option<f64>, new: Option<f64>, threshold: Amount) -> Option<String> {
    let (old, new) = old.zip(new).filter(|(old, new)| new - old > threshold.0 * old.abs())?;
    Some(format!(
        "{} went from {} to {}",
        if old < 0.0 { "the result" } else { "the score" },
        old.abs(),
        new.abs()
    ))
}

#[derive(Serialize)]
pub struct Comparison {
    pub version: u32,
    pub confidence: f64,
    /// Over all cases that both sides finished.
    pub time: Option<Ratio>,
    pub cases: Vec<Compared>,
    pub regressions: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Compared {
    pub name: String,
    pub old_status: Option<Status>,
    pub new_status: Option<Status>,
    pub time: Option<Ratio>,
    pub elapsed: Option<Ratio>,
    pub memory: Option<Ratio>,
    /// New over old.
    pub score: Option<f64>,
}

impl Compared {
    /// Fills in the ratios of a case that both sides finished, and returns what got worse.
    fn measure(
        &mut self,
        old: &Outcome,
        new: &Outcome,
        limits: &Thresholds,
        confidence: f64,
    ) -> Vec<String> {
        let ratio = |figure| Ratio::of(&old.paired(new, figure), confidence);
        self.time = ratio(|usage| usage.cpu_s);
        self.elapsed = ratio(|usage| usage.wall_s);
        self.memory = ratio(|usage| usage.peak_rss_bytes as f64 / f64::from(1 << 20));
        self.score =
            old.cost().zip(new.cost()).map(|(old, new)| if old == new { 1.0 } else { new / old });
        let tests = [
            ("CPU time", self.time, limits.case_time, limits.time_floor_seconds),
            ("elapsed time", self.elapsed, limits.elapsed, limits.elapsed_floor_seconds),
            ("peak memory", self.memory, limits.memory, limits.memory_floor_mib),
        ];
        let grown = tests.into_iter().filter_map(|(what, ratio, threshold, floor)| {
            Some(format!(
                "{what} is {}",
                ratio.filter(|ratio| ratio.exceeds(threshold.0, floor.0))?
            ))
        });
        grown.chain(worse_result(old.cost(), new.cost(), limits.score)).collect()
    }
}

/// Fails if there is neither a regression nor a case that could have shown one.
pub fn compare(old: &Path, new: &Path, thresholds: &Thresholds) -> Result<Comparison> {
    let (old, new) = (outcomes(old)?, outcomes(new)?);
    let confidence = thresholds.confidence.0;
    // With many cases, one would pass its own test by chance.
    let case_confidence = 1.0 - (1.0 - confidence) / old.len().max(1) as f64;
    let (mut cases, mut regressions, mut all_times) = (Vec::new(), Vec::new(), Vec::new());
    let mut warnings = Vec::new();
    for name in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let (old, new) = (old.get(name), new.get(name));
        let (old_status, new_status) = (old.map(Outcome::status), new.map(Outcome::status));
        let name = name.clone();
        let mut case = Compared {
            name,
            old_status,
            new_status,
            time: None,
            elapsed: None,
            memory: None,
            score: None,
        };
        let mut faults = Vec::new();
        let mut not_compared =
            |why: String| warnings.push(format!("{}: not compared, as {why}", case.name));
        match (old, new, old_status, new_status) {
            (_, None, ..) => faults.push("the case has vanished".to_owned()),
            (Some(old), Some(new), Some(Status::Ok), Some(Status::Ok)) if !old.has_data_of(new) => {
                not_compared("the two sides read different data".to_owned());
            }
            (Some(old), Some(new), Some(Status::Ok), Some(Status::Ok)) => {
                faults = case.measure(old, new, thresholds, case_confidence);
                all_times.extend(old.paired(new, |usage| usage.cpu_s));
            }
            (.., Some(Status::Ok), Some(status))
            | (.., None, Some(status @ (Status::Crashed | Status::Invalid))) => {
                faults.push(format!("a new failure, {status}"));
            }
            (.., Some(status), _) => not_compared(format!("the old side is {status}")),
            (.., None, _) => not_compared("the old side lacks it".to_owned()),
        }
        regressions.extend(faults.into_iter().map(|fault| format!("{}: {fault}", case.name)));
        cases.push(case);
    }
    ensure!(
        !all_times.is_empty() || !regressions.is_empty(),
        "nothing was compared: no case finished on both sides with the same data{}",
        warnings.iter().take(10).map(|warning| format!("\n  {warning}")).collect::<String>()
    );
    let time = Ratio::of(&all_times, confidence);
    let slower =
        time.filter(|ratio| ratio.exceeds(thresholds.time.0, thresholds.time_floor_seconds.0));
    regressions.extend(slower.map(|ratio| format!("all cases together: CPU time is {ratio}")));

    let machines = |side: &BTreeMap<String, Outcome>| {
        let records = side.values().flat_map(|outcome| &outcome.records);
        records
            .map(|record| Machine::to_string(&record.provenance.machine))
            .collect::<BTreeSet<_>>()
    };
    if machines(&old) != machines(&new) {
        warnings.push(format!(
            "the machines differ, so times and memory may too: {:?} against {:?}",
            machines(&old),
            machines(&new)
        ));
    }
    if cases.iter().filter_map(|case| case.time).any(|ratio| ratio.pairs < 5) {
        warnings.push(
            "some cases have fewer than 5 repeats, so only large changes in them can show"
                .to_owned(),
        );
    }
    Ok(Comparison { version: 1, confidence, time, cases, regressions, warnings })
}
