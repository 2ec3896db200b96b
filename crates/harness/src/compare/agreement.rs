//! Holds each planned run's score against that of the published run.

use super::outcome::{Outcome, Repeat, of_verdicts};
use super::published;
use crate::decide::{Caveat, Verdict};
use crate::record::Status;
use anyhow::Result;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use subtraj_engine::message::counted;

/// Scores are the same on every machine, but a CSV file may round their last digit.
const TOLERANCE: f64 = 1e-12;

/// Of every repeat that finished in the published run and is planned now. The score of a search is
/// what it found, and that of a bound what it proved.
#[derive(Default)]
pub struct Agreement {
    published: usize,
    equal: usize,
    /// Of the equal ones.
    made_now: usize,
    pub differences: Vec<String>,
    /// By the reason, how many could not be compared.
    open: BTreeMap<&'static str, usize>,
}

impl Agreement {
    /// `None` if the `runs.csv` at `path` is missing, or has none of the selected runs. `made_now`
    /// are the keys of the jobs that this command has carried out.
    pub fn of<'a>(
        path: &Path,
        verdicts: impl IntoIterator<Item = &'a Verdict<'a>>,
        made_now: &HashSet<String>,
    ) -> Result<Option<Self>> {
        if !path.exists() {
            return Ok(None);
        }
        let planned = of_verdicts(verdicts.into_iter().filter(|verdict| verdict.is_selected()));
        let mut agreement = Self::default();
        for (name, theirs) in published::read(path, &planned)? {
            let ours = &planned[&name];
            for (old, new) in theirs.pairs(ours) {
                let Some(published) = old.cost else { continue };
                agreement.published += 1;
                if let Some(reason) = why_open(&theirs, ours, new) {
                    *agreement.open.entry(reason).or_default() += 1;
                } else if let Some(found) = difference(new, published) {
                    let repeat = match ours.repeats.len() {
                        1 => String::new(),
                        _ => format!(", repeat {}", new.number),
                    };
                    let line = format!("{name}{repeat}: {found}, published {}", published.abs());
                    agreement.differences.push(line);
                } else {
                    agreement.equal += 1;
                    let is_new = new.key.as_ref().is_some_and(|key| made_now.contains(key));
                    agreement.made_now += usize::from(is_new);
                }
            }
        }
        Ok(Some(agreement).filter(|agreement| agreement.published > 0))
    }

    pub fn not_compared(&self) -> impl Iterator<Item = String> {
        let line =
            |(reason, &count)| format!("{} not compared, as {reason}", counted(count, "score"));
        self.open.iter().map(line)
    }

    /// What is not equal, and last the count.
    pub fn lines(&self) -> Vec<String> {
        let differences = self.differences.iter().map(|line| format!("differs: {line}"));
        let mut lines = Vec::from_iter(differences.chain(self.not_compared()));
        let made = self.made_now;
        let stored = self.equal - self.made_now;
        // Whoever reads only the last line must not take stored scores for new ones.
        if stored > 0 {
            let origin = format!("{made} made just now, {stored} stored earlier");
            lines.push(format!("{}: {origin}", self.headline()));
        } else {
            lines.extend([
                format!("{} made just now", counted(made, "equal score")),
                self.headline(),
            ]);
        }
        lines
    }

    pub fn headline(&self) -> String {
        format!("{} of {} scores equal the published ones", self.equal, self.published)
    }
}

fn why_open(published: &Outcome, ours: &Outcome, repeat: &Repeat) -> Option<&'static str> {
    let is_outdated =
        |caveat: &Caveat| caveat.is_of_earlier_build() || *caveat == Caveat::UnfinishedRedo;
    match repeat.status {
        Some(Status::NoData) => Some("the data is missing"),
        _ if !ours.has_data_of(published) => Some("the data is not the published run's"),
        None => Some("the runs are still to be made"),
        _ if repeat.caveats.iter().any(is_outdated) => {
            Some("the runs are stale, or of an earlier build")
        }
        _ => None,
    }
}

/// What `repeat` gave, unless that is the `published` cost.
fn difference(repeat: &Repeat, published: f64) -> Option<String> {
    match repeat.cost {
        _ if repeat.caveats.contains(&Caveat::LaterFailure) => {
            Some("its latest attempt failed".to_owned())
        }
        Some(cost) if (cost - published).abs() <= TOLERANCE * published.abs() => None,
        Some(cost) => Some(cost.abs().to_string()),
        None => Some(format!("{} ({})", repeat.status?, repeat.detail)),
    }
}
