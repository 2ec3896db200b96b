use super::evidence::{Contest, Entrant, Evidence, ORDERS_OF_MAGNITUDE, StandIn, with_whole_axes};
use super::statement::Outcome::{self, *};
use super::statement::{HowOften, Statement};
use super::trial::Trial;
use super::trust::{Reimplemented, Trust};
use super::{CLAIMS, Judgement};
use crate::results::Spread;
use strum::VariantArray;
use subtraj_engine::Objective;
use subtraj_harness::experiment::Method::{self, *};
use subtraj_harness::metric::Metric::{self, *};
use subtraj_harness::plan::Task;

fn entrant(method: Method, figures: &[(Metric, f64)]) -> Entrant {
    let figure = |metric: &Metric| {
        let &(_, value) = figures.iter().find(|pair| pair.0 == *metric)?;
        Some(Spread { median: value, low: value, high: value })
    };
    let figures = Metric::VARIANTS.iter().map(figure).collect();
    Entrant {
        method,
        parameter: None,
        was_stopped: false,
        is_empty: false,
        stand_in: None,
        figures,
    }
}

/// Six data sets, each four times as large as the last, on which every claim is true.
fn as_claimed() -> Vec<Contest> {
    let mut contests = Vec::new();
    for (step, dataset) in (0..).zip(["a", "b", "c", "d", "e", "f"]) {
        let size = 4f64.powi(step);
        let rivals = 4f64.powi(step) * f64::from(1 + step);
        let contest = |name: &str, task, entrants| Contest {
            name: format!("{dataset} {name}"),
            dataset: dataset.to_owned(),
            vertices: Some(10_000.0 * size),
            task,
            is_medium: true,
            is_recorded: false,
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

fn judged(claim: usize, contests: Vec<Contest>, trust: &Trust) -> Judgement {
    let [results, costs, memory] = [(); 3].map(|()| contests.clone());
    Judgement::new(
        CLAIMS[claim - 1].1,
        &Evidence { results, costs, memory, orders_of_magnitude: ORDERS_OF_MAGNITUDE },
        trust,
    )
}

fn statements(claim: usize, contests: Vec<Contest>) -> Vec<Statement> {
    judged(claim, contests, &Trust::default()).statements
}

fn outcome(claim: usize, contests: Vec<Contest>) -> Outcome {
    judged(claim, contests, &Trust::default()).outcome()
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
        (13, Envelope, &[Time], 0.4, DoesNotHold),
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
    assert_eq!([reaching_down_to(0.5), reaching_down_to(0.3)], [Holds, TooLittleEvidence]);
}

#[test]
fn one_clustering_scored_several_ways_is_one_case() {
    let mut contests = as_claimed();
    contests.iter_mut().for_each(|contest| contest.dataset = "one".to_owned());
    assert_eq!(statements(2, contests.clone())[0].decided, 1);
    assert_eq!([outcome(2, contests.clone()), outcome(3, contests)], [AgreesSoFar(1), Holds]);
}

fn tally(how_often: HowOften, passed: usize, all: usize) -> Statement {
    let contest = &as_claimed()[0];
    let trial = |index: usize| Trial {
        ratio: Some(1.0 + index as f64),
        ..Trial::new(contest, index.to_string(), Some(index < passed))
    };
    Statement::new("", how_often, (0..all).map(trial))
}

#[test]
fn each_qualifier_has_its_own_logic() {
    use HowOften::*;
    for (how_often, passed, all, expected) in [
        (Always, 0, 1, DoesNotHold),
        (Always, 99, 100, DoesNotHold),
        (Always, 4, 4, AgreesSoFar(4)),
        (Always, 5, 5, Holds),
        (Always, 0, 0, TooLittleEvidence),
        (Sometimes, 1, 1, Holds),
        (Sometimes, 1, 100, Holds),
        (Sometimes, 0, 4, DisagreesSoFar(4)),
        (Sometimes, 0, 5, DoesNotHold),
        (Usually, 4, 4, AgreesSoFar(4)),
        (Usually, 0, 4, DisagreesSoFar(4)),
        (Usually, 2, 4, TooLittleEvidence),
        (Usually, 4, 5, Holds),
        (Usually, 3, 5, Partly),
        (Usually, 0, 5, DoesNotHold),
        (Often, 2, 8, Holds),
    ] {
        assert_eq!(
            tally(how_often, passed, all).outcome(),
            expected,
            "{how_often:?} {passed}/{all}"
        );
    }
}

#[test]
fn a_claim_says_all_of_its_statements_at_once() {
    for (statements, expected) in [
        ([Holds, DoesNotHold], Partly),
        ([AgreesSoFar(2), DoesNotHold], DoesNotHold),
        ([Holds, DisagreesSoFar(1)], Partly),
        ([Holds, AgreesSoFar(1)], HoldsWhereTested),
        ([AgreesSoFar(3), AgreesSoFar(2)], AgreesSoFar(2)),
        ([AgreesSoFar(3), TooLittleEvidence], AgreesSoFar(3)),
        ([DisagreesSoFar(3), TooLittleEvidence], DisagreesSoFar(3)),
        ([AgreesSoFar(1), DisagreesSoFar(1)], TooLittleEvidence),
    ] {
        assert_eq!(Outcome::of_all(&statements), expected, "{statements:?}");
    }
}

#[test]
fn a_single_time_refutes_only_if_it_is_more_than_a_third_off() {
    let one_case_at = |ratio: f64| {
        let mut contests = as_claimed();
        contests[0].entrants =
            vec![entrant(Envelope, &[(Time, ratio)]), entrant(MapConstruct, &[(Time, 1.0)])];
        outcome(13, contests)
    };
    assert_eq!([one_case_at(1.9), one_case_at(1.4)], [Holds, DoesNotHold]);
}

#[test]
fn a_factor_of_ten_is_said_where_it_applies() {
    let said = |claim, share| {
        judged(claim, scaled(MapConstruct, &[Time], share), &Trust::default()).reservations()
    };
    assert_eq!(said(6, 0.02), "With a factor of 10: holds.");
    assert_eq!([said(6, 1.0), said(13, 1.0)], ["The same with a factor of 10.", ""]);
}

#[test]
fn a_case_within_a_reimplementations_error_decides_nothing_and_the_verdict_says_whose_word_it_takes()
 {
    let with_error = |error| {
        let stand_in = Some(StandIn { program: Reimplemented::Envelope, error });
        let trust = Trust([(Reimplemented::Envelope, vec![0.0, error])].into());
        judged(3, changed(Envelope, |entrant| entrant.stand_in = stand_in), &trust)
    };
    // Envelope is 4.5% behind in one case, and 9% ahead in five.
    assert_eq!([0.01, 0.05, 0.1].map(|error| with_error(error).statements[0].decided), [6, 5, 0]);
    assert_eq!(
        with_error(0.01).reservations(),
        "Rests on our Envelope (within 1.0% of the original in 2 known scores)."
    );
}

#[test]
fn a_measured_case_replaces_the_recorded_one() {
    let mut contests = scaled(Envelope, &[Time], 0.1);
    contests.iter_mut().for_each(|contest| contest.is_recorded = true);
    contests.push(as_claimed().remove(0));
    let findings = statements(13, contests)[0].findings();
    assert!(
        findings.starts_with("true in 1 of 6") && findings.ends_with("5 recorded, 1 measured here"),
        "{findings}"
    );
}

#[test]
fn the_best_length_counts_only_where_all_were_run() {
    let mut contests = as_claimed();
    contests[0].entrants.push(entrant(ScL, &[(Time, 1.0)]));
    assert_eq!(statements(7, with_whole_axes(contests))[0].decided, 1);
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
        [(0, 0), (0, 1), (0, 2), (1, 3), (3, 3)].map(|(passed, all)| tally(
            HowOften::Usually,
            passed,
            all
        )
        .findings()),
        expected
    );
}
