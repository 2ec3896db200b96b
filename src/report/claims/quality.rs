//! The claims about scores.

use super::evidence::{Contest, Evidence, Tally, times};
use super::{Outcome, Verdict};
use crate::harness::experiment::Method::{self, *};
use crate::harness::experiment::Metric::{self, Clusters, Score};

/// The best of some methods over the best of others, on each case that all of them finished.
pub fn ratios(cases: &[Contest], metric: Metric, over: &[Method], under: &[Method]) -> Vec<f64> {
    let best = |case: &Contest, methods: &[Method]| {
        methods.iter().try_fold(f64::INFINITY, |best, &m| Some(best.min(case.best(m, metric)?)))
    };
    cases
        .iter()
        .filter_map(|case| Some(best(case, over)? / best(case, under)?))
        .filter(|ratio| !ratio.is_nan())
        .collect()
}

pub fn map_construct_scores_poorly(evidence: &Evidence) -> Verdict {
    let [scores, clusters] =
        [Score, Clusters].map(|metric| ratios(&evidence.kmeans, metric, &[MapConstruct], &[Psc]));
    let (poor, many) =
        (Tally::of(&scores, |ratio| ratio > 1.25), Tally::of(&clusters, |ratio| ratio > 2.0));
    Verdict {
        claim: "Map-construct scores poorly everywhere and outputs many clusters.",
        outcome: Outcome::of_parts(&[poor.outcome(1.0), many.outcome(0.8)]),
        rule: "Under k-means its score is over 1.25 times PSC's in every case that both finished, and it has over twice as many clusters in 80%.",
        numbers: format!(
            "The score is poor in {poor} cases, at {} PSC's. The clusters are many in {many}, at {} PSC's.",
            times(&scores),
            times(&clusters)
        ),
        caveats: "Our Map-construct follows a description of the original, and was checked against it on Athens-small only. Cases that it did not finish do not count.",
    }
}

pub fn envelope_scores_best(evidence: &Evidence) -> Verdict {
    let ratios = ratios(&evidence.kmeans, Score, &[Envelope], &[ScL, ScM, Psc]);
    let best = Tally::of(&ratios, |ratio| ratio <= 1.0);
    Verdict {
        claim: "Envelope almost always has the best k-means score.",
        outcome: Outcome::of_parts(&[best.outcome(0.8)]),
        rule: "No SC-ℓ, SC-m or PSC run scores lower, in 80% of the cases that all finished.",
        numbers: format!(
            "It is best in {best} cases. Its score is {} the best of the others.",
            times(&ratios)
        ),
        caveats: "Envelope's members may overlap, and ours may not. Our PSC scores lower than the authors' (see the authors-speedup table), which counts against this claim.",
    }
}

pub fn some_parameter_is_comparable(evidence: &Evidence) -> Verdict {
    let [lengths, sizes] =
        [ScL, ScM].map(|method| ratios(&evidence.kmeans, Score, &[method], &[Envelope]));
    let [near_length, near_size] =
        [&lengths, &sizes].map(|ratios| Tally::of(ratios, |ratio| ratio <= 1.25));
    Verdict {
        claim: "Some ℓ, and some m, always score comparably to Envelope.",
        outcome: Outcome::of_parts(&[near_length.outcome(1.0), near_size.outcome(1.0)]),
        rule: "In every k-means case the best ℓ scores at most 1.25 times Envelope's, and so does the best m.",
        numbers: format!(
            "The best ℓ is comparable in {near_length} cases, at {} Envelope's. The best m is in {near_size}, at {}.",
            times(&lengths),
            times(&sizes)
        ),
        caveats: "The paper does not say what comparable means; 1.25 is our reading. Our ℓ counts vertices, and the authors' code counts edges.",
    }
}

pub fn psc_scores_best(evidence: &Evidence) -> Verdict {
    let (ours, envelope) = (
        ratios(&evidence.kmeans, Score, &[Psc], &[ScL, ScM]),
        ratios(&evidence.kmeans, Score, &[Psc], &[Envelope]),
    );
    let (best, wins) =
        (Tally::of(&ours, |ratio| ratio <= 1.0), Tally::of(&envelope, |ratio| ratio < 1.0));
    Verdict {
        claim: "PSC scores best of the three new algorithms and sometimes beats Envelope.",
        outcome: Outcome::of_parts(&[
            best.outcome(0.8),
            (wins.all > 0).then(|| Outcome::of_test(wins.passed > 0)),
        ]),
        rule: "No ℓ and no m scores lower in 80% of the k-means cases, and PSC scores below Envelope at least once.",
        numbers: format!(
            "PSC is best in {best} cases, at {} the best ℓ or m. It beats Envelope in {wins}.",
            times(&ours)
        ),
        caveats: "The scores are those of our default engine; the literal-speedup table shows what its shortcuts change.",
    }
}
