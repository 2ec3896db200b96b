//! The claims about time and memory.

use super::evidence::{COMPETITORS, Contest, Evidence, NEW};
use super::quality::{self, COMPARABLE, duels};
use super::statement::HowOften::*;
use super::statement::Statement;
use super::trial::{Amount, Duel, Trial};
use subtraj_engine::Objective::{Centre, Means};
use subtraj_harness::experiment::Method::{self, *};
use subtraj_harness::metric::Metric::{self, *};
use subtraj_harness::plan::Task;

const DAY: f64 = 24.0 * 3600.0;
/// In vertices. The paper's real sets are all above this, but for Athens-small.
const LARGE_DATA: f64 = 10_000.0;

/// In each contest, the best of `winners` by `metric` against each of `rivals`.
fn against_each<'a>(
    contests: impl Iterator<Item = &'a Contest>,
    [winners, rivals]: [&'a [Method]; 2],
    metric: Metric,
) -> impl Iterator<Item = Duel<'a>> {
    contests.flat_map(move |contest| {
        let winner = contest.best(winners, metric);
        contest.of(rivals).filter_map(move |rival| Some(Duel { contest, winner: winner?, rival }))
    })
}

fn ratio(contest: &Contest, [above, below]: [Method; 2], metric: Metric) -> Option<Amount> {
    let amount = |method| {
        contest.best(&[method], metric).filter(|entrant| !entrant.is_empty)?.amount(metric)
    };
    amount(above)?.over(amount(below)?)
}

/// Of `contests` at medium c2, each in which `figure` is known, paired with the smallest such of
/// the same source if it is at least three times as large.
fn against_smallest<'a, T: Copy>(
    contests: impl Iterator<Item = &'a Contest>,
    figure: impl Fn(&Contest) -> Option<T>,
) -> Vec<Growth<'a, T>> {
    let medium = contests.filter(|contest| contest.is_medium);
    let mut sized: Vec<_> =
        medium.filter_map(|contest| Some((contest.vertices?, contest, figure(contest)?))).collect();
    sized.sort_by(|a, b| a.0.total_cmp(&b.0));
    let growth = |&(vertices, contest, large): &(f64, &'a Contest, T)| {
        let &(fewest, _, small) =
            sized.iter().find(|other| other.1.is_recorded == contest.is_recorded)?;
        Some(Growth { contest, factor: vertices / fewest, small, large })
    };
    sized.iter().filter_map(growth).filter(|growth| growth.factor >= 3.0).collect()
}

struct Growth<'a, T> {
    contest: &'a Contest,
    /// Of the vertices.
    factor: f64,
    small: T,
    large: T,
}

pub fn single_cluster(evidence: &Evidence) -> Vec<Statement> {
    let duels = || {
        let contests =
            evidence.costs.iter().filter(|contest| matches!(contest.task, Task::Longest { .. }));
        against_each(contests, [&[ScM], &[Movetk, MapConstruct, MapConstructRtree]], Time)
    };
    let either = |duel: Duel| {
        let trials =
            [Time, Memory].into_iter().filter_map(|metric| duel.rival_exceeds(metric, 1000.0));
        // A pass decides it, and a failure only if nothing is left open.
        let trial =
            trials.max_by_key(|trial| trial.passed.map_or(1, |passed| 2 * u8::from(passed)))?;
        Some(Trial { ratio: None, ..trial })
    };
    vec![
        Statement::new(
            "An earlier program takes over 10 times SC-m's time",
            Usually,
            duels().filter_map(|duel| duel.rival_exceeds(Time, 10.0)),
        ),
        Statement::new(
            "An earlier program takes over 10 times SC-m's memory",
            Usually,
            duels().filter_map(|duel| duel.rival_exceeds(Memory, 10.0)),
        ),
        Statement::new(
            "An earlier program takes over 1000 times SC-m's time or memory",
            Often,
            duels().filter_map(either),
        ),
    ]
}

/// `whose` are the words for the time of the fastest of `than`.
fn competitors_are_far_slower(evidence: &Evidence, whose: &str, than: &[Method]) -> Statement {
    let factor = evidence.orders_of_magnitude;
    let duels = against_each(evidence.costs_under(Means), [than, COMPETITORS], Time);
    Statement::new(
        format!("A competitor takes over {factor} times {whose}"),
        Always,
        duels.filter_map(|duel| duel.rival_exceeds(Time, factor)),
    )
}

pub fn psc_is_far_faster(evidence: &Evidence) -> Vec<Statement> {
    let growing = COMPETITORS.iter().flat_map(|&competitor| {
        let all = against_smallest(evidence.costs_under(Means), |contest| {
            ratio(contest, [competitor, Psc], Time)
        });
        all.into_iter().map(move |one| {
            Trial::of_amounts(
                one.contest,
                format!("{} {competitor}", one.contest.dataset),
                Some((one.large, one.small)),
                1.0,
            )
            .among(one.contest.of(&[competitor]))
        })
    });
    vec![
        competitors_are_far_slower(evidence, "PSC's time", &[Psc]),
        Statement::new(
            "PSC's lead in time is greater on a larger set than on the smallest",
            Usually,
            growing,
        ),
    ]
}

pub fn some_length_is_fastest(evidence: &Evidence) -> Vec<Statement> {
    let complete = evidence
        .costs_under(Means)
        .filter(|contest| NEW.iter().all(|&method| contest.of(&[method]).count() > 0));
    let trials = duels(complete, [&[ScL], &[ScM, Psc]], Time)
        .filter_map(|duel| duel.rival_exceeds(Time, 2.0));
    vec![Statement::new(
        "The fastest of PSC and all m takes over twice the time of the fastest ℓ",
        Often,
        trials,
    )]
}

pub fn memory_is_near_linear(evidence: &Evidence) -> Vec<Statement> {
    let linear = [ScL, Psc].into_iter().flat_map(|method| {
        let all = against_smallest(evidence.memory_under(Means), |contest| {
            contest.worst(&[method], Memory)?.amount(Memory)
        });
        all.into_iter().map(move |one| {
            let trial = Trial::of_amounts(
                one.contest,
                format!("{} {method}", one.contest.dataset),
                Some((one.large, one.small)),
                1.5 * one.factor,
            );
            Trial {
                passed: trial.passed.map(|exceeds| !exceeds),
                ratio: trial.ratio.map(|ratio| ratio / one.factor),
                ..trial
            }
        })
    });
    let hungriest = || {
        evidence
            .memory_under(Means)
            .filter_map(|contest| Some((contest, contest.worst(&[ScM], Memory)?)))
    };
    let considerable = hungriest().filter_map(|(contest, rival)| {
        Duel { contest, winner: contest.best(&[Psc], Memory)?, rival }.rival_exceeds(Memory, 2.0)
    });
    let below = hungriest().flat_map(|(contest, winner)| {
        contest.of(COMPETITORS).map(move |rival| Duel { contest, winner, rival })
    });
    vec![
        Statement::new(
            "SC-ℓ and PSC take at most 1.5 times the memory a vertex on a larger set as on the smallest",
            Always,
            linear,
        ),
        Statement::new("Some m takes over twice PSC's memory", Often, considerable),
        Statement::new(
            "A competitor takes over twice the memory of every m",
            Usually,
            below.filter_map(|duel| duel.rival_exceeds(Memory, 2.0)),
        ),
    ]
}

pub fn large_sets_do_not_finish(evidence: &Evidence) -> Vec<Statement> {
    let trials = |datasets: &'static [&str], should_finish: fn(Method) -> bool| {
        let contests =
            evidence.costs_under(Means).filter(|contest| datasets.contains(&&*contest.dataset));
        contests.flat_map(move |contest| {
            contest.entrants.iter().filter(|entrant| !entrant.is_empty).map(move |entrant| {
                let is_past_a_day =
                    entrant.amount(Time).is_some_and(|time| time.spread.median >= 0.99 * DAY);
                let finishes = (is_past_a_day || !entrant.was_stopped).then_some(!is_past_a_day);
                let case = format!(
                    "{} {:?}",
                    Duel { contest, winner: entrant, rival: entrant }.case(),
                    (entrant.method, entrant.parameter)
                );
                let passed = finishes.map(|finishes| finishes == should_finish(entrant.method));
                Trial::new(contest, case, passed).among([entrant])
            })
        })
    };
    vec![
        Statement::new(
            "A run on Berlin does not finish in 24 hours",
            Always,
            trials(&["berlin"], |_| false),
        ),
        Statement::new(
            "A run on Drifter or UniD finishes in 24 hours only if it is PSC's",
            Always,
            trials(&["drifter", "unid"], |method| method == Psc),
        ),
    ]
}

pub fn centre_is_alike(evidence: &Evidence) -> Vec<Statement> {
    let is_wanted = |contest: &&Contest| {
        contest.is_medium && contest.vertices.is_some_and(|vertices| vertices >= LARGE_DATA)
    };
    let gains = evidence.costs_under(Means).filter(is_wanted).filter_map(|means| {
        let centre = evidence.costs_under(Centre).filter(is_wanted).find(|centre| {
            centre.dataset == means.dataset && centre.is_recorded == means.is_recorded
        })?;
        let [under_means, under_centre] =
            [means, centre].map(|contest| ratio(contest, [ScM, Psc], Time));
        Some(Trial::of_amounts(
            means,
            means.dataset.clone(),
            Some(under_means.zip(under_centre)?),
            1.0,
        ))
    });
    vec![
        quality::psc_is_best(evidence, Centre),
        quality::map_construct_is_poor(evidence, Centre),
        Statement::new(
            "On 10,000 vertices or more, SC-m's time over PSC's is greater under k-means than under k-centre",
            Usually,
            gains,
        ),
    ]
}

pub fn envelope_is_slower(evidence: &Evidence) -> Vec<Statement> {
    let trials = duels(evidence.costs_under(Means), [&[MapConstruct], &[Envelope]], Time)
        .filter_map(|duel| duel.rival_exceeds(Time, 2.0));
    vec![Statement::new("Envelope takes over twice Map-construct's time", Always, trials)]
}

pub fn some_parameter_is_far_faster(evidence: &Evidence) -> Vec<Statement> {
    vec![
        competitors_are_far_slower(evidence, "the time of the fastest ℓ", &[ScL]),
        competitors_are_far_slower(evidence, "the time of the fastest m", &[ScM]),
    ]
}

/// The `rival` against the hungriest of `winners`.
fn takes_more_memory(
    evidence: &Evidence,
    rival: Method,
    winners: &[Method],
    factor: f64,
) -> Vec<Trial> {
    let duel = |contest| {
        Some(Duel {
            contest,
            winner: Contest::worst(contest, winners, Memory)?,
            rival: contest.best(&[rival], Memory)?,
        })
    };
    evidence
        .memory_under(Means)
        .filter_map(duel)
        .filter_map(|duel| duel.rival_exceeds(Memory, factor))
        .collect()
}

pub fn map_construct_is_hungry(evidence: &Evidence) -> Vec<Statement> {
    vec![
        Statement::new(
            "Map-construct takes over 10 times PSC's memory",
            Usually,
            takes_more_memory(evidence, MapConstruct, &[Psc], 10.0),
        ),
        Statement::new(
            "Map-construct takes over 10 times Envelope's memory",
            Usually,
            takes_more_memory(evidence, MapConstruct, &[Envelope], 10.0),
        ),
    ]
}

pub fn envelope_is_hungry(evidence: &Evidence) -> Vec<Statement> {
    vec![Statement::new(
        "Envelope takes over 100 times PSC's memory",
        Always,
        takes_more_memory(evidence, Envelope, &[Psc], 100.0),
    )]
}

pub fn psc_is_best_value(evidence: &Evidence) -> Vec<Statement> {
    let trial = |contest: &Contest| {
        let psc = contest.best(&[Psc], Score)?;
        let others = || contest.entrants.iter().filter(|other| other.method != Psc);
        let rivals = others().filter(|other| {
            let is_poor = other
                .amount(Score)
                .zip(psc.amount(Score))
                .and_then(|(theirs, own)| theirs.exceeds(own, COMPARABLE));
            !other.is_empty && is_poor == Some(false)
        });
        let outcomes = rivals
            .map(|rival| Duel { contest, winner: psc, rival }.winner_is_within(Time, 1.0)?.passed);
        let passed = !psc.is_empty
            && !psc.was_stopped
            && outcomes.flatten().all(|is_no_slower| is_no_slower);
        others()
            .next()
            .map(|_| Trial::new(contest, contest.name.clone(), Some(passed)).among(others()))
    };
    vec![Statement::new(
        "No program that scores at most 1.25 times what PSC does is faster",
        Usually,
        evidence.costs_under(Means).filter_map(trial),
    )]
}
