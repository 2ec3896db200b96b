//! A figure together with all that it might truly be.

use subtraj_harness::claims::{Limit, Take};

/// The least and the most that a figure can be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Amount {
    /// As it is shown. There is none if nothing is known.
    pub value: Option<f64>,
    /// One for each seed of the data, since a range over different data would hide every difference.
    pub ranges: Vec<Range>,
}

/// Two zeros are equal, and so are two figures without an upper end.
fn quotient(above: f64, below: f64) -> f64 {
    if above == below { 1.0 } else { above / below }
}

impl Amount {
    pub fn unknown() -> Self {
        Self { value: None, ranges: vec![Range { low: 0.0, high: f64::INFINITY }] }
    }

    pub fn exactly(value: f64) -> Self {
        Self { value: Some(value), ranges: vec![Range { low: value, high: value }] }
    }

    /// Over all seeds.
    pub fn range(&self) -> Range {
        let join = |a: Range, b: Range| Range { low: a.low.min(b.low), high: a.high.max(b.high) };
        self.ranges.iter().copied().reduce(join).expect("an amount has a range")
    }

    pub fn map_ranges(self, change: impl Fn(Range) -> Range) -> Self {
        Self { ranges: self.ranges.into_iter().map(change).collect(), ..self }
    }

    /// Seed by seed, if both have the same seeds.
    fn paired(&self, other: &Self, with: impl Fn(Range, Range) -> Range) -> Vec<Range> {
        match self.ranges.len() == other.ranges.len() {
            true => self.ranges.iter().zip(&other.ranges).map(|(&a, &b)| with(a, b)).collect(),
            false => vec![with(self.range(), other.range())],
        }
    }

    /// Neither may be negative.
    pub fn over(&self, other: &Self) -> Self {
        Self {
            value: self.value.zip(other.value).map(|(own, theirs)| quotient(own, theirs)),
            ranges: self.paired(other, |own, theirs| Range {
                low: quotient(own.low, theirs.high),
                high: quotient(own.high, theirs.low),
            }),
        }
    }

    /// The higher of the two for [`Take::Highest`], and else the lower.
    pub fn extreme(&self, other: &Self, take: Take) -> Self {
        let pick = if take == Take::Highest { f64::max } else { f64::min };
        Self {
            value: self.value.into_iter().chain(other.value).reduce(pick),
            ranges: self.paired(other, |a, b| Range {
                low: pick(a.low, b.low),
                high: pick(a.high, b.high),
            }),
        }
    }

    /// Whether it keeps to `limit`, if that is the same across its whole range.
    pub fn keeps_to(&self, limit: Limit) -> Option<bool> {
        let Range { low, high } = self.range();
        if limit.is_too_low(high) || limit.is_too_high(low) {
            Some(false)
        } else {
            (!limit.is_too_low(low) && !limit.is_too_high(high)).then_some(true)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use subtraj_engine::testing::seeds;
    use subtraj_harness::experiment::value::Amount as End;

    #[test]
    fn a_decided_quotient_is_right_for_any_figures_within_the_ranges() {
        let mut outcomes = [0; 3];
        for mut random in seeds(2000) {
            // Each amount comes with one value that it might truly have.
            let [(a, true_a), (b, true_b), (c, true_c)] = [(); 3].map(|()| {
                let truth = f64::from(random.random_range(0..6));
                let low = [truth, truth, truth / 2.0, 0.0][random.random_range(0..4)];
                let high = [truth, truth, truth + 1.0, f64::INFINITY][random.random_range(0..4)];
                (Amount { value: Some(low), ranges: vec![Range { low, high }] }, truth)
            });
            let end = Some(End(f64::from(random.random_range(1..4))));
            let limit = Limit { above: end, at_least: None, below: None, at_most: None };
            let outcome = a.over(&b.extreme(&c, Take::Lowest)).keeps_to(limit);
            let truth = !limit.is_too_low(quotient(true_a, true_b.min(true_c)));
            assert!(outcome.is_none_or(|outcome| outcome == truth), "{a:?} {b:?} {c:?}");
            outcomes[outcome.map_or(2, usize::from)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
    }
}
