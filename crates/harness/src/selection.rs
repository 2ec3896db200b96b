//! Which of the planned runs to make, and under which limits.

use super::experiment::LimitsEntry;
use super::experiment::filter::Condition;
use super::plan::{Plan, Run};
use super::profile::Profile;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Why a planned run was not asked for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Omission {
    Profile,
    Filter,
    /// It comes after the main figures.
    Later,
}

/// How to ask for new attempts of runs that have some.
#[derive(Clone, Copy, PartialEq)]
pub enum Redo {
    Afresh,
    /// Unless the last redo of a run is still open, as when its command is repeated to collect it.
    UnlessOpen,
}

#[derive(Clone, Default)]
pub struct Selection {
    pub profile: Profile,
    pub conditions: Vec<Condition>,
    /// These go before the profile's, which go before the experiment's.
    pub limits: LimitsEntry,
    /// Only the runs that experiments want first.
    pub first_only: bool,
    /// The runs for which an earlier build's attempt will do.
    pub keep: Vec<Condition>,
    pub redo: Option<Redo>,
    pub retries_failed: bool,
    /// The `subtraj` to measure, if not the one beside this program.
    pub subtraj: Option<PathBuf>,
}

impl Selection {
    pub fn runs<'a>(&'a self, plans: &'a [Plan]) -> impl Iterator<Item = (&'a Plan, &'a Run)> {
        let all = plans.iter().flat_map(|plan| plan.runs.iter().map(move |run| (plan, run)));
        all.filter(|(plan, run)| self.omission(plan, run).is_none())
    }

    /// Why `run` is left out, if it is.
    pub fn omission(&self, plan: &Plan, run: &Run) -> Option<Omission> {
        let is_first =
            || plan.first.as_ref().is_some_and(|first| first.matches(&run.case, &run.program));
        let is_wanted =
            self.conditions.iter().all(|condition| condition.matches(&run.case, &run.program));
        if !is_wanted {
            Some(Omission::Filter)
        } else if self.profile.skips(run) {
            Some(Omission::Profile)
        } else {
            (self.first_only && !is_first()).then_some(Omission::Later)
        }
    }

    /// The limits that go before the experiment's own.
    pub fn imposed(&self, run: &Run) -> LimitsEntry {
        self.limits.or(self.profile.limits(run))
    }
}
