//! How two figures are compared.

use super::evidence::{Contest, Entrant};
use super::trust::Reimplemented;
use crate::results::Spread;
use subtraj_harness::metric::Metric;

/// The time of one and the same run varies by about this share.
const NOISE: f64 = 1.0 / 3.0;

#[derive(Clone, Copy)]
pub struct Amount {
    pub spread: Spread,
    /// The run was stopped, so it would have taken at least this much.
    pub is_lower_bound: bool,
    /// The share by which the original program's figure may differ from it.
    pub error: f64,
    /// The share by which it may vary, if it is a single time and so has no range to tell.
    pub noise: f64,
}

impl Entrant {
    pub fn amount(&self, metric: Metric) -> Option<Amount> {
        let spread = self.figures[metric as usize]?;
        let is_single_time = metric == Metric::Time && spread.low == spread.high;
        Some(Amount {
            spread,
            is_lower_bound: self.was_stopped,
            error: self.stand_in.map_or(0.0, |own| own.error),
            noise: if is_single_time { NOISE } else { 0.0 },
        })
    }
}

impl Amount {
    /// Whether it is over `factor` times `other`, and clear of its spread. `None` if a stopped run
    /// leaves that open, or if it is closer than the error of a reimplementation.
    pub fn exceeds(self, other: Self, factor: f64) -> Option<bool> {
        let so_far = self.spread.median > factor * other.spread.median
            && self.spread.low > other.spread.high;
        let could_turn = if so_far { other.is_lower_bound } else { self.is_lower_bound };
        let distance = (self.spread.median / (factor * other.spread.median) - 1.0).abs();
        let is_too_close = distance < self.error + other.error;
        (!could_turn && !is_too_close).then_some(so_far)
    }

    /// Whether it lies on one side of `factor` times `other`, however the runs vary.
    fn is_clear_of(self, other: Self, factor: f64) -> bool {
        let own = self.spread;
        let theirs = other.spread;
        let margin = 1.0 + self.noise.max(other.noise);
        own.low > margin * factor * theirs.high || margin * own.high <= factor * theirs.low
    }

    /// `None` if `other` is only a lower bound, as the ratio is then none.
    pub fn over(self, other: Self) -> Option<Self> {
        let own = self.spread;
        let theirs = other.spread;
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
    pub is_recorded: bool,
    /// `None` if undecided.
    pub passed: Option<bool>,
    /// Whether no variation of the runs could turn it, so that it can decide a statement alone.
    pub is_sound: bool,
    pub ratio: Option<f64>,
    pub rests_on: Vec<Reimplemented>,
}

impl Trial {
    pub fn new(contest: &Contest, case: String, passed: Option<bool>) -> Self {
        let is_recorded = contest.is_recorded;
        Self { case, is_recorded, passed, is_sound: true, ratio: None, rests_on: Vec::new() }
    }

    /// Passes if the first amount is over `factor` times the second.
    pub fn of_amounts(
        contest: &Contest,
        case: String,
        amounts: Option<(Amount, Amount)>,
        factor: f64,
    ) -> Self {
        let exact = amounts.filter(|(a, b)| !a.is_lower_bound && !b.is_lower_bound);
        Self {
            is_sound: amounts.is_some_and(|(a, b)| a.is_clear_of(b, factor)),
            ratio: exact
                .map(|(a, b)| a.spread.median / b.spread.median)
                .filter(|ratio| ratio.is_normal()),
            ..Self::new(contest, case, amounts.and_then(|(a, b)| a.exceeds(b, factor)))
        }
    }

    pub fn among<'a>(self, entrants: impl IntoIterator<Item = &'a Entrant>) -> Self {
        let stand_ins = entrants.into_iter().filter_map(|entrant| entrant.stand_in);
        Self { rests_on: stand_ins.map(|own| own.program).collect(), ..self }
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
        let trial =
            Trial::of_amounts(self.contest, self.case(), amounts, factor).among([above, below]);
        match (self.winner.is_empty, self.rival.is_empty && metric != Metric::Score) {
            (true, _) => Some(Trial { passed: Some(false), is_sound: true, ratio: None, ..trial }),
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
