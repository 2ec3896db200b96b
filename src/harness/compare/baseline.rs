//! The committed baseline: figures that are the same on every machine.

use super::{Thresholds, outcomes, worse_result};
use crate::format::file;
use crate::harness::record::Status;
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
    /// The score; for a search, what it found, negated.
    cost: Option<f64>,
    work: Option<Work>,
}

impl Baseline {
    /// Of the runs in `results`, and a line for each of them that failed.
    pub fn measured(results: &Path) -> Result<(Self, Vec<String>)> {
        let (mut cases, mut failures) = (BTreeMap::new(), Vec::new());
        for (name, outcome) in outcomes(results)? {
            let failed = outcome.records.iter().find(|record| record.status != Status::Ok);
            failures.extend(
                failed.map(|record| format!("{name}: {} ({})", record.status, record.detail)),
            );
            cases.insert(name, Figures { cost: outcome.cost(), work: outcome.records[0].work });
        }
        Ok((Self { version: VERSION, cases }, failures))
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
            new.cases.get(name).is_some_and(|new| !new.worse_in(old, thresholds).is_empty())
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
    fn worse_in(&self, new: &Self, thresholds: &Thresholds) -> Vec<String> {
        let mut faults = Vec::from_iter(worse_result(self.cost, new.cost, thresholds.score));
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
