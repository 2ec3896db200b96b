//! A verdict on each of the paper's ten claims, computed from the records.

mod cost;
mod evidence;
mod quality;

use super::results::Row;
use evidence::Evidence;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Holds,
    Partly,
    DoesNotHold,
    NotTestable,
}

impl Outcome {
    /// Of a claim with several parts, each `None` if nothing tests it.
    fn of_parts(parts: &[Option<Outcome>]) -> Self {
        let tested: Vec<_> = parts.iter().flatten().collect();
        match tested.first() {
            None => Self::NotTestable,
            Some(&&first)
                if tested.len() == parts.len() && tested.iter().all(|&&part| part == first) =>
            {
                first
            }
            Some(_) if tested.iter().all(|&&part| part == Self::DoesNotHold) => Self::DoesNotHold,
            Some(_) => Self::Partly,
        }
    }

    fn of_test(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::DoesNotHold }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Holds => "holds",
            Self::Partly => "partly",
            Self::DoesNotHold => "does not hold",
            Self::NotTestable => "not testable here",
        })
    }
}

pub struct Verdict {
    pub claim: &'static str,
    pub outcome: Outcome,
    pub rule: &'static str,
    pub numbers: String,
    pub caveats: &'static str,
}

pub const PREFACE: &str = "Every verdict is computed from the stored runs, without PSC-refined. A claim with several parts \
    holds if all do, does not hold if none does, and otherwise holds partly. A part with a required share holds partly \
    from half that share. The competitors are our reimplementations, and our engine takes shortcuts that the authors' \
    does not, so a verdict on time or memory is about the designs, not about the original programs.";

/// Nothing unless one of the paper's experiments is among the rows.
pub fn judge(rows: &[Row]) -> Vec<Verdict> {
    let evidence = Evidence::new(rows);
    if evidence.is_empty() {
        return Vec::new();
    }
    let claims = [
        cost::single_cluster,
        quality::map_construct_scores_poorly,
        quality::envelope_scores_best,
        quality::some_parameter_is_comparable,
        quality::psc_scores_best,
        cost::psc_is_far_faster,
        cost::some_length_is_fastest,
        cost::memory_is_near_linear,
        cost::large_sets_do_not_finish,
        cost::centre_is_alike,
    ];
    claims.iter().map(|claim| claim(&evidence)).collect()
}

pub fn markdown(verdicts: &[Verdict]) -> String {
    let section = |(number, verdict): (usize, &Verdict)| {
        let Verdict { claim, outcome, rule, numbers, caveats } = verdict;
        format!(
            "\n## {number}. {claim}\n\n**Verdict: {outcome}.** {numbers}\n\nRule: {rule}\n\nCaveats: {caveats}\n"
        )
    };
    format!(
        "# The paper's claims\n\n{PREFACE}\n{}",
        (1..).zip(verdicts).map(section).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::Outcome::{self, *};
    use super::evidence::Tally;

    #[test]
    fn a_share_is_held_against_the_one_required() {
        let outcome = |yes: usize| (0..10).map(|index| index < yes).collect::<Tally>().outcome(0.8);
        assert_eq!([8, 7, 4, 3].map(outcome), [Holds, Partly, Partly, DoesNotHold].map(Some));
        assert_eq!(std::iter::empty().collect::<Tally>().outcome(0.8), None);
    }

    #[test]
    fn a_claim_holds_only_if_all_its_parts_are_tested_and_do() {
        assert_eq!(Outcome::of_parts(&[Some(Holds), Some(Holds)]), Holds);
        assert_eq!(Outcome::of_parts(&[Some(Holds), None]), Partly);
        assert_eq!(Outcome::of_parts(&[Some(Holds), Some(DoesNotHold)]), Partly);
        assert_eq!(Outcome::of_parts(&[None, Some(DoesNotHold)]), DoesNotHold);
        assert_eq!(Outcome::of_parts(&[None, None]), NotTestable);
    }
}
