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
            let mut faults = Vec::from_iter(worse_result(old.cost, new.cost, thresholds.score));
            match (old.work, new.work) {
                (Some(old), Some(new)) => {
                    let counts = [
                        ("steps", old.steps, new.steps, thresholds.work),
                        (
                            "bytes allocated",
                            old.allocated_bytes,
                            new.allocated_bytes,
                            thresholds.allocation,
                        ),
                        (
                            "bytes live at once",
                            old.peak_heap_bytes,
                            new.peak_heap_bytes,
                            thresholds.allocation,
                        ),
                    ];
                    let grown = counts.into_iter().filter(|&(_, old, new, threshold)| {
                        new as f64 > old as f64 * (1.0 + threshold.0)
                    });
                    faults.extend(
                        grown.map(|(what, old, new, _)| format!("{what} went from {old} to {new}")),
                    );
                }
                (Some(_), None) => faults.push("its work is no longer counted".to_owned()),
                (None, _) => {}
            }
            found.extend(faults.into_iter().map(|fault| format!("{name}: {fault}")));
        }
        found
    }
}
