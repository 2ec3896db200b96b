//! How cases add up to the outcome of a statement, and statements to that of a claim.

use subtraj_harness::experiment::value::HowOften;

/// With fewer decided cases than this, or on a single data set, a statement only agrees or disagrees so far.
pub const SMALLEST_SAMPLE: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub true_cases: usize,
    pub false_cases: usize,
    pub open_cases: usize,
    /// Those of the true and the false cases.
    pub datasets: usize,
}

/// In the order of how much they count against a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub enum Outcome {
    #[strum(to_string = "too little evidence")]
    TooLittleEvidence,
    #[strum(to_string = "agrees so far")]
    AgreesSoFar,
    #[strum(to_string = "holds")]
    Holds,
    /// What is decided speaks for it, but what is not could still turn it.
    #[strum(to_string = "holds where decided")]
    HoldsWhereDecided,
    #[strum(to_string = "disagrees so far")]
    DisagreesSoFar,
    /// Only of a claim.
    #[strum(to_string = "partly")]
    Partly,
    #[strum(to_string = "does not hold")]
    DoesNotHold,
}

impl Tally {
    pub fn outcome(self, HowOften(share): HowOften) -> Outcome {
        let Self { true_cases, false_cases, open_cases, datasets } = self;
        let decided = true_cases + false_cases;
        // Rounding must not put four of five below 80%.
        let suffice =
            |count: usize, all: usize| count > 0 && count as f64 >= share * all as f64 - 1e-9;
        let is_sample = decided >= SMALLEST_SAMPLE && datasets > 1;
        match () {
            _ if decided == 0 => Outcome::TooLittleEvidence,
            // One counterexample refutes "all", and one example proves "any".
            _ if share == 1.0 && false_cases > 0 => Outcome::DoesNotHold,
            _ if share == 0.0 && true_cases > 0 => Outcome::Holds,
            _ if is_sample && suffice(true_cases, decided + open_cases) => Outcome::Holds,
            _ if is_sample && suffice(true_cases, decided) => Outcome::HoldsWhereDecided,
            _ if suffice(true_cases, decided) => Outcome::AgreesSoFar,
            _ if suffice(true_cases + open_cases, decided + open_cases) => {
                Outcome::TooLittleEvidence
            }
            _ if is_sample => Outcome::DoesNotHold,
            _ => Outcome::DisagreesSoFar,
        }
    }
}

impl Outcome {
    /// Of a claim, which says all of its statements at once.
    pub fn of_all(outcomes: &[Self]) -> Self {
        let has = |outcome| outcomes.contains(&outcome);
        let holds = has(Self::Holds) || has(Self::HoldsWhereDecided);
        match () {
            _ if holds && (has(Self::DoesNotHold) || has(Self::DisagreesSoFar)) => Self::Partly,
            _ if has(Self::DoesNotHold) => Self::DoesNotHold,
            _ if outcomes.iter().all(|&one| one == Self::Holds) => Self::Holds,
            _ if holds => Self::HoldsWhereDecided,
            _ if has(Self::AgreesSoFar) == has(Self::DisagreesSoFar) => Self::TooLittleEvidence,
            _ if has(Self::AgreesSoFar) => Self::AgreesSoFar,
            _ => Self::DisagreesSoFar,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Outcome::*;
    use super::*;

    #[test]
    fn a_statement_holds_or_fails_only_if_its_open_cases_cannot_turn_it() {
        for (share, [true_cases, false_cases, open_cases, datasets], expected) in [
            (1.0, [0, 0, 9, 0], TooLittleEvidence),
            (1.0, [99, 1, 0, 9], DoesNotHold),
            (1.0, [5, 0, 0, 2], Holds),
            (1.0, [5, 0, 1, 2], HoldsWhereDecided),
            (1.0, [4, 0, 0, 2], AgreesSoFar),
            (1.0, [9, 0, 0, 1], AgreesSoFar),
            (0.0, [1, 9, 0, 1], Holds),
            (0.0, [0, 9, 0, 2], DoesNotHold),
            (0.0, [0, 9, 1, 2], TooLittleEvidence),
            (0.8, [4, 1, 0, 2], Holds),
            (0.8, [3, 2, 0, 2], DoesNotHold),
            (0.8, [3, 2, 5, 2], TooLittleEvidence),
            (0.8, [1, 2, 0, 2], DisagreesSoFar),
        ] {
            let tally = Tally { true_cases, false_cases, open_cases, datasets };
            assert_eq!(tally.outcome(HowOften(share)), expected, "{share} {tally:?}");
        }
    }

    #[test]
    fn a_claim_holds_only_if_all_its_statements_do() {
        for (outcomes, expected) in [
            ([Holds, Holds], Holds),
            ([Holds, TooLittleEvidence], HoldsWhereDecided),
            ([Holds, DoesNotHold], Partly),
            ([AgreesSoFar, DoesNotHold], DoesNotHold),
            ([AgreesSoFar, DisagreesSoFar], TooLittleEvidence),
            ([TooLittleEvidence, DisagreesSoFar], DisagreesSoFar),
        ] {
            assert_eq!(Outcome::of_all(&outcomes), expected, "{outcomes:?}");
        }
    }
}
