//! How two figures are compared, and how such comparisons add up to an outcome.

use super::evidence::{Contest, Entrant};
use crate::harness::experiment::Metric;
use crate::report::counted;
use crate::report::metric::rounded;
use crate::report::results::Spread;
use std::collections::BTreeMap;

/// With fewer decided cases than this, a statement has too little evidence.
pub const SMALLEST_SAMPLE: usize = 5;

#[derive(Clone, Copy)]
pub struct Amount {
    pub spread: Spread,
    /// The run was stopped, so it would have taken at least this much.
    pub is_lower_bound: bool,
}

impl Entrant {
    pub fn amount(&self, metric: Metric) -> Option<Amount> {
        Some(Amount { spread: self.figures[metric as usize]?, is_lower_bound: self.was_stopped })
    }
}

impl Amount {
    /// Whether it is over `factor` times `other`, and clear of its spread. `None` if a stopped run
    /// leaves that open.
    pub fn exceeds(self, other: Self, factor: f64) -> Option<bool> {
        let so_far = self.spread.median > factor * other.spread.median
            && self.spread.low > other.spread.high;
        let could_turn = if so_far { other.is_lower_bound } else { self.is_lower_bound };
        (!could_turn).then_some(so_far)
    }

    /// `None` if `other` is only a lower bound, as the ratio is then none.
    pub fn over(self, other: Self) -> Option<Self> {
        let (own, theirs) = (self.spread, other.spread);
        let spread = Spread {
            median: own.median / theirs.median,
            low: own.low / theirs.high,
            high: own.high / theirs.low,
        };
        (!other.is_lower_bound).then_some(Self { spread, ..self })
    }
}

/// One comparison.
pub struct Trial {
    /// Trials of the same case count as one.
    pub case: String,
    /// `None` if undecided.
    pub passed: Option<bool>,
    pub ratio: Option<f64>,
}

impl Trial {
    pub fn of_amounts(case: String, amounts: Option<(Amount, Amount)>, factor: f64) -> Self {
        let exact = amounts.filter(|(a, b)| !a.is_lower_bound && !b.is_lower_bound);
        Self {
            case,
            passed: amounts.and_then(|(a, b)| a.exceeds(b, factor)),
            ratio: exact
                .map(|(a, b)| a.spread.median / b.spread.median)
                .filter(|ratio| ratio.is_normal()),
        }
    }
}

/// Two entrants of a contest, of which a statement praises `winner`.
#[derive(Clone, Copy)]
pub struct Duel<'a> {
    pub contest: &'a Contest,
    pub winner: &'a Entrant,
    pub rival: &'a Entrant,
}

impl Duel<'_> {
    /// A program that ignores the weights makes one clustering, however often that is scored.
    pub fn case(self) -> String {
        let is_shared = self.contest.objective().is_some()
            && [self.winner, self.rival].iter().any(|one| one.method.ignores_weights());
        let problem = if is_shared { &self.contest.dataset } else { &self.contest.name };
        let competitors = [self.winner, self.rival]
            .map(|one| Some(one.method).filter(|method| method.is_competitor()));
        format!("{problem} {competitors:?}")
    }

    fn trial(
        self,
        [above, below]: [&Entrant; 2],
        metric: Metric,
        factor: f64,
        expected: bool,
    ) -> Option<Trial> {
        let amounts = above.amount(metric).zip(below.amount(metric));
        if amounts.is_none() && !above.was_stopped && !below.was_stopped {
            // The figure was not recorded.
            return None;
        }
        let trial = Trial::of_amounts(self.case(), amounts, factor);
        match (self.winner.is_empty, self.rival.is_empty && metric != Metric::Score) {
            (true, _) => Some(Trial { passed: Some(false), ratio: None, ..trial }),
            // Only its score says anything about an empty clustering.
            (_, true) => None,
            _ => Some(Trial { passed: trial.passed.map(|exceeds| exceeds == expected), ..trial }),
        }
    }

    /// Passes if the rival's figure is over `factor` times the winner's. The ratio is theirs.
    pub fn rival_exceeds(self, metric: Metric, factor: f64) -> Option<Trial> {
        self.trial([self.rival, self.winner], metric, factor, true)
    }

    /// Passes unless the winner's figure is over `factor` times the rival's. The ratio is theirs.
    pub fn winner_is_within(self, metric: Metric, factor: f64) -> Option<Trial> {
        self.trial([self.winner, self.rival], metric, factor, false)
    }
}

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
    /// Some of a claim's statements hold, and the others have too little evidence.
    HoldsWhereTested,
    Partly,
    DoesNotHold,
    TooLittleEvidence,
}

impl Outcome {
    /// Of a claim, given those of its statements.
    pub fn of_all(outcomes: &[Self]) -> Self {
        let tested = || outcomes.iter().filter(|&&outcome| outcome != Self::TooLittleEvidence);
        match tested().count() {
            0 => Self::TooLittleEvidence,
            _ if tested().all(|&outcome| outcome == Self::DoesNotHold) => Self::DoesNotHold,
            _ if tested().any(|&outcome| outcome != Self::Holds) => Self::Partly,
            count if count < outcomes.len() => Self::HoldsWhereTested,
            _ => Self::Holds,
        }
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Holds => "holds",
            Self::HoldsWhereTested => "holds where tested",
            Self::Partly => "partly",
            Self::DoesNotHold => "does not hold",
            Self::TooLittleEvidence => "too little evidence",
        })
    }
}

/// One testable part of a claim, and how it fared.
pub struct Statement {
    pub text: &'static str,
    pub how_often: HowOften,
    pub passed: usize,
    pub decided: usize,
    undecided: usize,
    ratios: Vec<f64>,
}

impl Statement {
    pub fn new(
        text: &'static str,
        how_often: HowOften,
        trials: impl IntoIterator<Item = Trial>,
    ) -> Self {
        let mut cases = BTreeMap::<String, Vec<Trial>>::new();
        trials
            .into_iter()
            .for_each(|trial| cases.entry(trial.case.clone()).or_default().push(trial));
        let mut statement =
            Self { text, how_often, passed: 0, decided: 0, undecided: 0, ratios: Vec::new() };
        for trials in cases.values() {
            let count =
                |outcome| trials.iter().filter(|trial| trial.passed == Some(outcome)).count();
            let (passed, failed) = (count(true), count(false));
            let passes = if how_often == HowOften::Always { failed == 0 } else { passed > failed };
            statement.undecided += usize::from(passed + failed == 0);
            statement.decided += usize::from(passed + failed > 0);
            statement.passed += usize::from(passed > 0 && passes);
            statement.ratios.extend(trials.iter().filter_map(|trial| trial.ratio));
        }
        statement.ratios.sort_by(f64::total_cmp);
        statement
    }

    pub fn outcome(&self) -> Outcome {
        match self.passed as f64 / self.decided as f64 {
            _ if self.decided < SMALLEST_SAMPLE => Outcome::TooLittleEvidence,
            share if share >= self.how_often.share() => Outcome::Holds,
            share if share >= 0.75 * self.how_often.share() => Outcome::Partly,
            _ => Outcome::DoesNotHold,
        }
    }

    /// The numbers, as words that read well with any count.
    pub fn findings(&self) -> String {
        let mut words = match (self.passed, self.decided) {
            (_, 0) => "no case decides it".to_owned(),
            (passed, 1) => {
                format!("{} in the only case", if passed == 1 { "true" } else { "false" })
            }
            (0, all) => format!("true in none of {all} cases"),
            (passed, all) if passed == all => format!("true in all {all} cases"),
            (passed, all) => format!("true in {passed} of {all} cases"),
        };
        let shown = |ratio: &f64| rounded(*ratio, 3);
        words += &match &self.ratios.iter().map(shown).collect::<Vec<_>>()[..] {
            [] => String::new(),
            [low, .., high] if low != high => format!("; ratios from {low} to {high}"),
            [only, ..] => format!("; a ratio of {only}"),
        };
        if self.undecided > 0 {
            words += &format!("; stopped runs leave {} open", counted(self.undecided, "case"));
        }
        words
    }
}
