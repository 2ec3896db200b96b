//! The committed baseline: figures that are the same on every machine.

use super::outcome::{outcomes, worse_result};
use super::thresholds::Thresholds;
use crate::format::file;
use crate::harness::decide::Attempts;
use crate::harness::record::Status;
use crate::harness::store::{Ledger, Listed};
use crate::harness::today;
use crate::work::Work;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    cases: BTreeMap<String, Figures>,
}

#[derive(Serialize, Deserialize)]
struct Figures {
    /// The worst of `costs`.
    cost: Option<f64>,
    work: Option<Work>,
    /// See `Outcome::costs` and `DataUsed::identity`. Older baselines lack both.
    #[serde(default)]
    costs: Vec<f64>,
    data: Option<String>,
    #[serde(skip)]
    run: Option<Listed>,
}

impl Baseline {
    /// Of the runs in `ledger`, and a line for each of them that failed.
    pub fn measured(ledger: &Ledger) -> (Self, Vec<String>) {
        let (mut cases, mut failures, plans) =
            (BTreeMap::new(), Vec::new(), today::as_last_run(ledger));
        for (name, outcome) in outcomes(&plans, &Attempts::new(&ledger.attempts)) {
            if let Some(failed) =
                outcome.repeats.iter().find(|one| one.status() != Some(Status::Ok))
            {
                let detail = failed
                    .record()
                    .map(|record| record.detail.clone())
                    .or(failed.data().absence.clone());
                let status =
                    failed.status().map_or("not run".to_owned(), |status| status.to_string());
                failures.push(format!("{name}: {status} ({})", detail.unwrap_or_default()));
            }
            let (costs, work) =
                (outcome.costs(), outcome.repeats[0].record().and_then(|record| record.work));
            let (data, run) = (Some(outcome.data()), Some(outcome.run.clone()));
            cases.insert(name, Figures { cost: costs.last().copied(), work, costs, data, run });
        }
        (Self { version: VERSION, cases }, failures)
    }

    /// Whether it is from before baselines held the data, every repeat and lower bounds.
    pub fn is_partial(&self) -> bool {
        self.cases.values().any(|figures| figures.data.is_none())
    }

    pub fn load(path: &Path) -> Result<Self> {
        let text =
            crate::format::text::load(path).map_err(|problem| problem.in_file(path))?.content;
        let baseline: Self = serde_json::from_str(&text)
            .with_context(|| format!("{} is not a baseline", path.display()))?;
        ensure!(
            baseline.version <= VERSION,
            "{} was written by a later release of subtraj; upgrade to read it",
            path.display()
        );
        Ok(baseline)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        Ok(file::replace(path, serde_json::to_string_pretty(self)? + "\n")?)
    }

    pub fn case_count(&self) -> usize {
        self.cases.len()
    }

    /// The cases that `new` does better in by more than the thresholds. Until the baseline is
    /// renewed, they can get that much worse again unnoticed.
    pub fn improvements(&self, new: &Self, thresholds: &Thresholds) -> Vec<String> {
        let improved = self.cases.iter().filter(|&(name, old)| {
            let new = new.cases.get(name).filter(|new| old.has_data_of(new));
            new.is_some_and(|new| !new.worse_in(old, thresholds).is_empty())
        });
        improved.map(|(name, _)| name.clone()).collect()
    }

    /// What is worse in `new`, each with its case.
    pub fn regressions(&self, new: &Self, thresholds: &Thresholds) -> Vec<String> {
        let unknown = new.cases.keys().filter(|name| !self.cases.contains_key(*name));
        let mut found: Vec<_> =
            unknown.map(|name| format!("{name}: not in the baseline")).collect();
        for (name, old) in &self.cases {
            let Some(new) = new.cases.get(name) else {
                found.push(format!("{name}: the case has vanished"));
                continue;
            };
            found.extend(
                old.worse_in(new, thresholds).iter().map(|fault| format!("{name}: {fault}")),
            );
        }
        found
    }
}

impl Figures {
    fn has_data_of(&self, other: &Self) -> bool {
        self.data.as_ref().zip(other.data.as_ref()).is_none_or(|(own, others)| own == others)
    }

    fn worse_in(&self, new: &Self, thresholds: &Thresholds) -> Vec<String> {
        if !self.has_data_of(new) {
            return vec!["not compared, as it reads other data than the baseline did".to_owned()];
        }
        let run = self.run.as_ref().or(new.run.as_ref());
        let thresholds = run.map_or(thresholds.clone(), |run| thresholds.of(run));
        let has_all = self.data.is_some() && new.data.is_some();
        let costs =
            |side: &Self| if has_all { side.costs.clone() } else { Vec::from_iter(side.cost) };
        let mut faults = Vec::from_iter(worse_result(&costs(self), &costs(new), thresholds.score));
        match (self.work, new.work) {
            (Some(old), Some(new)) => {
                let mut count = |what: &str, of: fn(Work) -> u64, threshold: f64| {
                    if of(new) as f64 > of(old) as f64 * (1.0 + threshold) {
                        faults.push(format!("{what} went from {} to {}", of(old), of(new)));
                    }
                };
                count("steps", |work| work.steps, thresholds.work.0);
                count("bytes allocated", |work| work.allocated_bytes, thresholds.allocation.0);
                count("bytes live at once", |work| work.peak_heap_bytes, thresholds.allocation.0);
            }
            (Some(_), None) => faults.push("its work is no longer counted".to_owned()),
            (None, _) => {}
        }
        faults
    }
}
