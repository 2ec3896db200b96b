use super::CLAIMS;
use super::evidence::{Contest, Entrant, Evidence};
use super::trial::Outcome::{self, *};
use super::trial::{HowOften, Statement, Trial};
use crate::Objective;
use crate::harness::experiment::Method::{self, *};
use crate::harness::experiment::Metric::{self, *};
use crate::harness::plan::Task;
use crate::report::results::Spread;
use clap::ValueEnum;

fn entrant(method: Method, figures: &[(Metric, f64)]) -> Entrant {
    let figure = |metric: &Metric| {
        let &(_, value) = figures.iter().find(|pair| pair.0 == *metric)?;
        Some(Spread { median: value, low: value, high: value })
    };
    let figures = Metric::value_variants().iter().map(figure).collect();
    Entrant { method, parameter: None, was_stopped: false, is_empty: false, figures }
}

/// Six data sets, each four times as large as the last, on which every claim is true.
fn as_claimed() -> Vec<Contest> {
    let mut contests = Vec::new();
    for (step, dataset) in (0..).zip(["a", "b", "c", "d", "e", "f"]) {
        let (size, rivals) = (4f64.powi(step), 4f64.powi(step) * f64::from(1 + step));
        let contest = |name: &str, task, entrants| Contest {
            name: format!("{dataset} {name}"),
            dataset: dataset.to_owned(),
            vertices: Some(10_000.0 * size),
            task,
            is_medium: true,
            entrants,
        };
        let result = |method, [score, clusters, distance, time, memory]: [f64; 5]| {
            let figures = [
                (Score, score),
                (Clusters, clusters),
                (MaxFrechet, distance),
                (MeanFrechet, distance),
                (Time, time),
                (Memory, memory),
            ];
            entrant(method, &figures)
        };
        for (objective, sc_m_time) in [(Objective::Means, 5.0), (Objective::Centre, 2.0)] {
            let entrants = vec![
                result(ScL, [20.0, 9.0, 1.0, 0.1 * size, size]),
                result(ScM, [12.0, 9.0, 1.0, sc_m_time * size, 3.0 * size]),
                result(Psc, [11.0, 9.0, 1.0, size, size]),
                result(
                    Envelope,
                    [if step == 0 { 11.5 } else { 10.0 }, 9.0, 2.0, 3000.0 * rivals, 200.0 * size],
                ),
                result(MapConstruct, [90.0, 90.0, 2.0, 1000.0 * rivals, 9000.0 * size]),
            ];
            contests.push(contest(
                &objective.to_string(),
                Task::Cluster { objective, c1: 1.0, c2: 1.0, c3: None },
                entrants,
            ));
        }
        let search = [(ScM, 1.0), (Movetk, 2000.0)]
            .map(|(method, cost)| entrant(method, &[(Time, cost), (Memory, cost)]));
        contests.push(contest("find", Task::Longest { delta: 1.0, size: 2 }, search.into()));
    }
    contests
}

fn statements(claim: usize, contests: Vec<Contest>) -> Vec<Statement> {
    CLAIMS[claim - 1].1(&Evidence { results: contests.clone(), costs: contests })
}

fn outcome(claim: usize, contests: Vec<Contest>) -> Outcome {
    Outcome::of_all(&statements(claim, contests).iter().map(Statement::outcome).collect::<Vec<_>>())
}

fn changed(method: Method, change: impl Fn(&mut Entrant)) -> Vec<Contest> {
    let mut contests = as_claimed();
    let entrants = contests.iter_mut().flat_map(|contest| &mut contest.entrants);
    entrants.filter(|entrant| entrant.method == method).for_each(change);
    contests
}

fn scaled(method: Method, metrics: &[Metric], factor: f64) -> Vec<Contest> {
    changed(method, |entrant| {
        for &metric in metrics {
            let scale = |old: Spread| Spread {
                median: factor * old.median,
                low: factor * old.low,
                high: factor * old.high,
            };
            entrant.figures[metric as usize] = entrant.figures[metric as usize].map(scale);
        }
    })
}

#[test]
fn every_claim_turns_both_ways() {
    let distances = &[MaxFrechet, MeanFrechet][..];
    for (claim, method, metrics, factor, expected) in [
        (1, Movetk, &[Time, Memory][..], 1e-3, DoesNotHold),
        (2, MapConstruct, &[Score, Clusters], 0.1, DoesNotHold),
        (3, Envelope, &[Score], 2.0, DoesNotHold),
        (4, ScM, &[Score], 2.0, DoesNotHold),
        (5, Psc, &[Score], 2.0, DoesNotHold),
        (6, Psc, &[Time], 1e3, Partly),
        (7, ScL, &[Time], 9.0, DoesNotHold),
        (8, ScM, &[Memory], 0.3, Partly),
        (10, Psc, &[Score], 9.0, Partly),
        (11, MapConstruct, distances, 0.1, DoesNotHold),
        (12, Envelope, distances, 0.1, Partly),
        (13, Envelope, &[Time], 0.5, DoesNotHold),
        (14, Envelope, &[Time], 1e-4, DoesNotHold),
        (15, MapConstruct, &[Memory], 1e-3, DoesNotHold),
        (16, Envelope, &[Memory], 0.1, DoesNotHold),
        (17, ScM, &[Time], 0.1, DoesNotHold),
    ] {
        assert_eq!(outcome(claim, as_claimed()), Holds, "claim {claim}");
        assert_eq!(outcome(claim, scaled(method, metrics, factor)), expected, "claim {claim}");
    }
}

#[test]
fn only_a_run_that_finished_or_had_a_day_decides_claim_9() {
    let on_berlin = |was_stopped, seconds| {
        let mut contests = as_claimed();
        for contest in &mut contests {
            contest.dataset = "berlin".to_owned();
            contest.entrants = vec![Entrant { was_stopped, ..entrant(Psc, &[(Time, seconds)]) }];
        }
        outcome(9, contests)
    };
    let outcomes = [on_berlin(true, 86_400.0), on_berlin(true, 600.0), on_berlin(false, 600.0)];
    assert_eq!(outcomes, [HoldsWhereTested, TooLittleEvidence, DoesNotHold]);
}

#[test]
fn an_empty_clustering_never_wins() {
    let with = |is_empty| outcome(7, changed(ScL, |entrant| entrant.is_empty = is_empty));
    assert_eq!([with(false), with(true)], [Holds, DoesNotHold]);
}

#[test]
fn a_stopped_run_counts_only_where_its_lower_bound_is_enough() {
    let stopped_after = |share: f64| {
        let mut contests = scaled(Envelope, &[Time], share);
        let entrants = contests.iter_mut().flat_map(|contest| &mut contest.entrants);
        entrants.for_each(|entrant| entrant.was_stopped = entrant.method == Envelope);
        outcome(13, contests)
    };
    assert_eq!([stopped_after(1.0), stopped_after(0.1)], [Holds, TooLittleEvidence]);
}

#[test]
fn a_difference_within_the_spread_is_none() {
    let reaching_down_to = |share: f64| {
        let widen = |old: Spread| Spread { low: share * old.median, ..old };
        outcome(
            13,
            changed(Envelope, |one| {
                one.figures[Time as usize] = one.figures[Time as usize].map(widen)
            }),
        )
    };
    assert_eq!([reaching_down_to(0.5), reaching_down_to(0.3)], [Holds, DoesNotHold]);
}

#[test]
fn one_clustering_scored_several_ways_is_one_case() {
    let mut contests = as_claimed();
    contests.iter_mut().for_each(|contest| contest.dataset = "one".to_owned());
    assert_eq!(statements(2, contests.clone())[0].decided, 1);
    assert_eq!([outcome(2, contests.clone()), outcome(3, contests)], [TooLittleEvidence, Holds]);
}

fn tally(passed: usize, all: usize) -> Statement {
    let trial = |index: usize| Trial {
        case: index.to_string(),
        passed: Some(index < passed),
        ratio: Some(1.0 + index as f64),
    };
    Statement::new("", HowOften::Usually, (0..all).map(trial))
}

#[test]
fn a_small_sample_is_too_little_evidence_either_way() {
    let outcomes =
        [(4, 4), (0, 4), (4, 5), (7, 10), (0, 5)].map(|(passed, all)| tally(passed, all).outcome());
    assert_eq!(outcomes, [TooLittleEvidence, TooLittleEvidence, Holds, Partly, DoesNotHold]);
}

#[test]
fn findings_read_well_with_any_count() {
    let expected = [
        "no case decides it",
        "false in the only case; a ratio of 1",
        "true in none of 2 cases; ratios from 1 to 2",
        "true in 1 of 3 cases; ratios from 1 to 3",
        "true in all 3 cases; ratios from 1 to 3",
    ];
    assert_eq!(
        [(0, 0), (0, 1), (0, 2), (1, 3), (3, 3)].map(|(passed, all)| tally(passed, all).findings()),
        expected
    );
}
