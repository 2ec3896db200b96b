//! How comparisons add up to the outcome of a statement, and statements to that of a claim.

use super::trial::Trial;
use super::trust::Reimplemented;
use crate::counted;
use crate::notation::rounded;
use std::collections::{BTreeMap, BTreeSet};

/// Fewer decided cases than this show no share, and can only agree or disagree so far.
pub const SMALLEST_SAMPLE: usize = 5;

/// The paper's qualifier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HowOften {
    Always,
    /// Also where the paper has no qualifier, or says "almost always" or "nearly everywhere".
    Usually,
    Often,
    Sometimes,
}

impl HowOften {
    fn share(self) -> f64 {
        match self {
            Self::Always => 1.0,
            Self::Usually => 0.8,
            Self::Often => 0.25,
            Self::Sometimes => f64::MIN_POSITIVE,
        }
    }

    pub fn requirement(self) -> &'static str {
        match self {
            Self::Always => "in every case",
            Self::Usually => "in 80% of cases",
            Self::Often => "in 25% of cases",
            Self::Sometimes => "at least once",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Holds,
    /// Some of a claim's statements hold, and nothing speaks against the others.
    HoldsWhereTested,
    /// There are only this many cases, and all are for it, or all against.
    AgreesSoFar(usize),
    DisagreesSoFar(usize),
    Partly,
    DoesNotHold,
    /// The record points nowhere.
    TooLittleEvidence,
}

impl Outcome {
    /// Of a claim, which says all of its statements at once.
    pub fn of_all(outcomes: &[Self]) -> Self {
        let has = |outcome| outcomes.contains(&outcome);
        let agreeing = outcomes
            .iter()
            .filter_map(|one| if let Self::AgreesSoFar(cases) = one { Some(*cases) } else { None });
        let disagreeing = outcomes.iter().filter_map(|one| {
            if let Self::DisagreesSoFar(cases) = one { Some(*cases) } else { None }
        });
        match (agreeing.min(), disagreeing.max()) {
            _ if has(Self::Partly) || has(Self::Holds) && has(Self::DoesNotHold) => Self::Partly,
            _ if has(Self::DoesNotHold) => Self::DoesNotHold,
            (_, Some(_)) if has(Self::Holds) => Self::Partly,
            _ if outcomes.iter().all(|&one| one == Self::Holds) => Self::Holds,
            _ if has(Self::Holds) => Self::HoldsWhereTested,
            (Some(cases), None) => Self::AgreesSoFar(cases),
            (None, Some(cases)) => Self::DisagreesSoFar(cases),
            _ => Self::TooLittleEvidence,
        }
    }

    /// The statement that counts most against a claim has the highest.
    pub fn weight(self) -> u8 {
        match self {
            Self::TooLittleEvidence => 0,
            Self::AgreesSoFar(_) => 1,
            Self::Holds | Self::HoldsWhereTested => 2,
            Self::DisagreesSoFar(_) => 3,
            Self::Partly => 4,
            Self::DoesNotHold => 5,
        }
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&match *self {
            Self::Holds => "holds".into(),
            Self::HoldsWhereTested => "holds where tested".into(),
            Self::AgreesSoFar(cases) => format!("agrees so far, in {}", counted(cases, "case")),
            Self::DisagreesSoFar(cases) => {
                format!("disagrees so far, in {}", counted(cases, "case"))
            }
            Self::Partly => "partly".into(),
            Self::DoesNotHold => "does not hold".into(),
            Self::TooLittleEvidence => "too little evidence".into(),
        })
    }
}

/// One testable part of a claim, and how it fared.
pub struct Statement {
    pub text: String,
    pub how_often: HowOften,
    pub passed: usize,
    pub decided: usize,
    undecided: usize,
    /// How many of the decided cases are recorded ones.
    recorded: usize,
    ratios: Vec<f64>,
    pub rests_on: BTreeSet<Reimplemented>,
}

/// Whether a case passes. One case can settle "always" or "at least once", so there it must be sound.
fn outcome_of_case(trials: &[Trial], how_often: HowOften) -> Option<bool> {
    let count = |outcome| trials.iter().filter(|trial| trial.passed == Some(outcome)).count();
    let settling = match how_often {
        _ if count(true) + count(false) == 0 => return None,
        HowOften::Always => false,
        HowOften::Sometimes => true,
        _ => return Some(count(true) > count(false)),
    };
    let is_settled = trials.iter().any(|trial| trial.passed == Some(settling) && trial.is_sound);
    if is_settled { Some(settling) } else { (count(settling) == 0).then_some(!settling) }
}

impl Statement {
    pub fn new(
        text: impl Into<String>,
        how_often: HowOften,
        trials: impl IntoIterator<Item = Trial>,
    ) -> Self {
        let mut cases = BTreeMap::<String, Vec<Trial>>::new();
        trials
            .into_iter()
            .for_each(|trial| cases.entry(trial.case.clone()).or_default().push(trial));
        let (passed, decided, undecided, recorded, ratios, rests_on) = Default::default();
        let mut statement = Self {
            text: text.into(),
            how_often,
            passed,
            decided,
            undecided,
            recorded,
            ratios,
            rests_on,
        };
        for mut trials in cases.into_values() {
            if trials.iter().any(|trial| !trial.is_recorded && trial.passed.is_some()) {
                trials.retain(|trial| !trial.is_recorded);
            }
            statement.ratios.extend(trials.iter().filter_map(|trial| trial.ratio));
            let Some(passes) = outcome_of_case(&trials, how_often) else {
                statement.undecided += 1;
                continue;
            };
            statement.decided += 1;
            statement.passed += usize::from(passes);
            statement.recorded += usize::from(trials.iter().any(|trial| trial.is_recorded));
            statement.rests_on.extend(trials.iter().flat_map(|trial| &trial.rests_on));
        }
        statement.ratios.sort_by(f64::total_cmp);
        statement
    }

    pub fn outcome(&self) -> Outcome {
        let passed = self.passed;
        let decided = self.decided;
        let needed = self.how_often.share();
        match passed as f64 / decided as f64 {
            _ if decided == 0 => Outcome::TooLittleEvidence,
            _ if self.how_often == HowOften::Always && passed < decided => Outcome::DoesNotHold,
            _ if self.how_often == HowOften::Sometimes && passed > 0 => Outcome::Holds,
            1.0 if decided < SMALLEST_SAMPLE => Outcome::AgreesSoFar(decided),
            0.0 if decided < SMALLEST_SAMPLE => Outcome::DisagreesSoFar(decided),
            _ if decided < SMALLEST_SAMPLE => Outcome::TooLittleEvidence,
            share if share >= needed => Outcome::Holds,
            // Rounding must not put three of five below three quarters of 0.8.
            share if share >= 0.75 * needed * (1.0 - 1e-12) => Outcome::Partly,
            _ => Outcome::DoesNotHold,
        }
    }

    /// In how many cases it is true, as words that read well with any count.
    pub fn count(&self) -> String {
        match (self.passed, self.decided) {
            (_, 0) => "no case decides it".to_owned(),
            (passed, 1) => {
                format!("{} in the only case", if passed == 1 { "true" } else { "false" })
            }
            (0, all) => format!("true in none of {all} cases"),
            (passed, all) if passed == all => format!("true in all {all} cases"),
            (passed, all) => format!("true in {passed} of {all} cases"),
        }
    }

    /// All its numbers.
    pub fn findings(&self) -> String {
        let shown = Vec::from_iter(self.ratios.iter().map(|ratio| rounded(*ratio, 3)));
        let parts = [
            Some(self.count()),
            match &shown[..] {
                [] => None,
                [low, .., high] if low != high => Some(format!("ratios from {low} to {high}")),
                [only, ..] => Some(format!("a ratio of {only}")),
            },
            (self.recorded > 0).then(|| match self.decided - self.recorded {
                0 => "recorded figures".to_owned(),
                measured => format!("{} recorded, {measured} measured here", self.recorded),
            }),
            (self.undecided > 0).then(|| {
                format!("{} stopped or too close to call", counted(self.undecided, "case"))
            }),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("; ")
    }
}
