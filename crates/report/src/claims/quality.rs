//! The claims about scores and distances.

use super::evidence::{Contest, Evidence, NEW};
use super::statement::HowOften::*;
use super::statement::Statement;
use super::trial::Duel;
use subtraj_engine::Objective::{self, Means};
use subtraj_harness::experiment::Method::{self, *};
use subtraj_harness::metric::Metric::{self, *};

/// The paper does not say what a "comparable" or a "poor" score is. This is our reading.
pub const COMPARABLE: f64 = 1.25;

/// In each contest, the best of `winners` against the best of `rivals`, by `metric`.
pub fn duels<'a>(
    contests: impl Iterator<Item = &'a Contest>,
    [winners, rivals]: [&'a [Method]; 2],
    metric: Metric,
) -> impl Iterator<Item = Duel<'a>> {
    contests.filter_map(move |contest| {
        Some(Duel {
            contest,
            winner: contest.best(winners, metric)?,
            rival: contest.best(rivals, metric)?,
        })
    })
}

fn by_score<'a>(
    evidence: &'a Evidence,
    objective: Objective,
    sides: [&'a [Method]; 2],
) -> impl Iterator<Item = Duel<'a>> {
    duels(evidence.results_under(objective), sides, Score)
}

pub fn map_construct_is_poor(evidence: &Evidence, objective: Objective) -> Statement {
    let duels = by_score(evidence, objective, [&[Psc], &[MapConstruct]]);
    Statement::new(
        "Map-construct scores over 1.25 times what PSC does",
        Always,
        duels.filter_map(|duel| duel.rival_exceeds(Score, COMPARABLE)),
    )
}

pub fn psc_is_best(evidence: &Evidence, objective: Objective) -> Statement {
    let duels = by_score(evidence, objective, [&[Psc], &[ScL, ScM]]);
    Statement::new(
        "PSC scores no more than the best ℓ or m",
        Usually,
        duels.filter_map(|duel| duel.winner_is_within(Score, 1.0)),
    )
}

pub fn map_construct_scores_poorly(evidence: &Evidence) -> Vec<Statement> {
    let many = by_score(evidence, Means, [&[Psc], &[MapConstruct]])
        .filter_map(|duel| duel.rival_exceeds(Clusters, 2.0));
    vec![
        map_construct_is_poor(evidence, Means),
        Statement::new("Map-construct has over twice as many clusters as PSC", Always, many),
    ]
}

pub fn envelope_scores_best(evidence: &Evidence) -> Vec<Statement> {
    let trials = by_score(evidence, Means, [&[Envelope], NEW])
        .filter_map(|duel| duel.winner_is_within(Score, 1.0));
    vec![Statement::new(
        "Envelope scores no more than the best of SC-ℓ, SC-m and PSC",
        Usually,
        trials,
    )]
}

pub fn some_parameter_is_comparable(evidence: &Evidence) -> Vec<Statement> {
    let duels = by_score(evidence, Means, [&[ScL, ScM], &[Envelope]]);
    let trials = duels.filter_map(|duel| duel.winner_is_within(Score, COMPARABLE));
    vec![Statement::new(
        "The best ℓ or m scores at most 1.25 times what Envelope does",
        Always,
        trials,
    )]
}

pub fn psc_scores_best(evidence: &Evidence) -> Vec<Statement> {
    let duels = || by_score(evidence, Means, [&[Psc], &[Envelope]]);
    vec![
        psc_is_best(evidence, Means),
        Statement::new(
            "PSC scores at most 1.25 times what Envelope does",
            Often,
            duels().filter_map(|duel| duel.winner_is_within(Score, COMPARABLE)),
        ),
        Statement::new(
            "Envelope scores more than PSC",
            Sometimes,
            duels().filter_map(|duel| duel.rival_exceeds(Score, 1.0)),
        ),
    ]
}

pub fn map_construct_is_no_tighter(evidence: &Evidence) -> Vec<Statement> {
    let trials = |metric| {
        by_score(evidence, Means, [&[Psc], &[MapConstruct]])
            .filter_map(move |duel| duel.winner_is_within(metric, 1.0))
    };
    vec![
        Statement::new(
            "PSC's largest distance is no more than Map-construct's",
            Usually,
            trials(MaxFrechet),
        ),
        Statement::new(
            "PSC's mean distance is no more than Map-construct's",
            Usually,
            trials(MeanFrechet),
        ),
    ]
}

pub fn envelope_is_looser(evidence: &Evidence) -> Vec<Statement> {
    let duels = |sides| by_score(evidence, Means, sides);
    let looser = |metric| {
        duels([&[Psc], &[Envelope]]).filter_map(move |duel| duel.rival_exceeds(metric, 1.0))
    };
    let near = |metric| {
        duels([&[Envelope], &[Psc]]).filter_map(move |duel| duel.winner_is_within(metric, 3.0))
    };
    vec![
        Statement::new(
            "Envelope's largest distance is more than PSC's",
            Usually,
            looser(MaxFrechet),
        ),
        Statement::new("Envelope's mean distance is more than PSC's", Usually, looser(MeanFrechet)),
        Statement::new(
            "Envelope's distances are at most 3 times PSC's",
            Usually,
            near(MaxFrechet).chain(near(MeanFrechet)),
        ),
    ]
}
