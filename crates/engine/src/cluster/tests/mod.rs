//! Properties that every clustering must have.

mod oracle;
mod shapes;

use super::*;
use crate::Point;
use crate::testing::{lattice_data, route_data, seeds};
use rand::RngExt;

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Psc, Algorithm::PscRefined, Algorithm::FixedLength(3), Algorithm::FixedSize(3)];
const OBJECTIVES: [Objective; 2] = [Objective::Means, Objective::Centre];

fn checked(data: &Dataset, options: Options) -> (Vec<Cluster>, f64) {
    let clusters = cluster(data, &options).unwrap();
    let metrics = evaluate(data, &clusters, options.objective, options.weights).unwrap();
    assert!(metrics.is_valid(), "{options:?}: {metrics:?}");
    assert!(metrics.score <= options.weights.c3 + 1e-9, "{options:?} is worse than no clusters");
    for cluster in &clusters {
        match options.algorithm {
            Algorithm::FixedLength(length) => assert_eq!(cluster.centre.vertices(), length),
            Algorithm::FixedSize(size) => assert!(cluster.members.len() >= size),
            _ => {}
        }
    }
    (clusters, metrics.score)
}

#[test]
fn every_clustering_is_valid_and_refinement_never_raises_the_score() {
    for mut random in seeds(40) {
        let data = lattice_data(&mut random, 8, 25, 6);
        let mut pick = |values: [f64; 4]| values[random.random_range(0..4)];
        let weights = Weights {
            c1: pick([0.0, 1.0, 1.0, 3.0]),
            c2: pick([0.0, 0.1, 0.5, 5.0]),
            c3: pick([0.0, 8.0, 20.0, 1e3]),
        };
        for (objective, exhaustive) in OBJECTIVES.into_iter().flat_map(|o| [(o, false), (o, true)])
        {
            let options = Options { exhaustive, threads: 1, ..Options::new(objective, weights) };
            let [psc, refined, ..] =
                ALGORITHMS.map(|algorithm| checked(&data, Options { algorithm, ..options }).1);
            assert!(refined <= psc + 1e-6, "{options:?}: {psc} became {refined}");
        }
    }
}

#[test]
fn the_number_of_threads_does_not_change_the_result() {
    for (mut random, objective) in seeds(2).zip(OBJECTIVES) {
        let data = route_data(&mut random, 60);
        for algorithm in ALGORITHMS {
            let options = Options {
                algorithm,
                ..Options::new(objective, Weights::for_data(&data, objective))
            };
            let [one, three] =
                [1, 3].map(|threads| checked(&data, Options { threads, ..options }).0);
            assert!(!one.is_empty());
            assert_eq!(one, three);
        }
    }
}

#[test]
fn the_shortcuts_score_close_to_the_exhaustive_search() {
    for objective in OBJECTIVES {
        for algorithm in [Algorithm::Psc, Algorithm::FixedLength(8), Algorithm::FixedSize(4)] {
            let log_ratio = |mut random| {
                let data = route_data(&mut random, 18);
                let options = Options {
                    algorithm,
                    ..Options::new(objective, Weights::for_data(&data, objective))
                };
                (checked(&data, options).1
                    / checked(&data, Options { exhaustive: true, ..options }).1)
                    .ln()
            };
            let mean = (seeds(5).map(log_ratio).sum::<f64>() / 5.0).exp();
            assert!(mean < 1.05, "{algorithm:?} under {objective}: {mean}");
        }
    }
}

#[test]
fn densely_sampled_tracks_with_jumps_are_refined_too() {
    let recipe = crate::synth::Recipe::Streets { trajectories: 60, towns: 1, rate: 8, seed: 1 };
    let jump = |(index, point): (usize, &Point)| {
        if index < 397 { *point } else { Point::new(point.x + 1e5, point.y) }
    };
    let data = Dataset::new(
        recipe.generate().unwrap().trajectories().map(|trip| trip.iter().enumerate().map(jump)),
    )
    .unwrap();
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 5e-4, c3: 60.0 });
    let [psc, refined] = [Algorithm::Psc, Algorithm::PscRefined]
        .map(|algorithm| checked(&data, Options { algorithm, ..options }).1);
    // The best that is known here is 28.2.
    assert!(refined < 28.49 && refined < 0.99 * psc, "{psc} became {refined}");
}

#[test]
fn on_densely_sampled_tracks_centres_keep_their_length_and_clusters_their_size() {
    let recipe = crate::synth::Recipe::Streets { trajectories: 30, towns: 1, rate: 8, seed: 2 };
    let data = recipe.generate().unwrap();
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 2e-4, c3: 200.0 });
    for algorithm in [Algorithm::FixedLength(101), Algorithm::FixedSize(5)] {
        assert!(!checked(&data, Options { algorithm, ..options }).0.is_empty());
    }
}

#[test]
fn settling_goes_on_while_short_centres_leave_much_uncovered() {
    for seed in 4..7 {
        let recipe = crate::synth::Recipe::Streets { trajectories: 200, towns: 1, rate: 1, seed };
        let data = recipe.generate().unwrap();
        let weights = Weights { c1: 1.0, c2: 5e-4, c3: 200.0 };
        let options = Options {
            algorithm: Algorithm::FixedLength(16),
            ..Options::new(Objective::Means, weights)
        };
        let metrics =
            evaluate(&data, &checked(&data, options).0, options.objective, weights).unwrap();
        // One round leaves two fifths.
        assert!(metrics.uncovered_share < 0.1, "{metrics:?}");
    }
}

#[test]
fn settling_goes_on_from_a_short_centre_that_barely_pays() {
    let recipe =
        crate::synth::Recipe::Tours { domain: 200, trajectories: 50, percent: 90.0, seed: 1 };
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 1e-4, c3: 50.0 });
    let options = Options { algorithm: Algorithm::FixedLength(4), ..options };
    // The first round gains about 1%, and leaves nearly all uncovered.
    let score = checked(&recipe.generate().unwrap(), options).1;
    assert!(score < 25.0, "{score}");
}

#[test]
fn sc_m_finds_centres_of_any_length() {
    let lane = |y: i32| (0..6000).map(move |x| Point::new(10.0 * f64::from(x), f64::from(y)));
    let data = Dataset::new([0, 1, 2, 3, 4, 5].map(lane)).unwrap();
    let options = Options { algorithm: Algorithm::FixedSize(3), ..Options::for_data(&data) };
    assert!(checked(&data, options).1 < 1.01);
}

#[test]
fn sc_m_follows_trips_of_many_laps_to_their_ends() {
    let corners = [(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (0.0, 9.0)];
    let trip =
        |aside: f64| corners.repeat(600).into_iter().map(move |(x, y)| Point::new(x + aside, y));
    let data = Dataset::new([0.0, 0.01, 0.02, 0.03].map(trip)).unwrap();
    for objective in OBJECTIVES {
        let options = Options::new(objective, Weights::for_data(&data, objective));
        let score = checked(&data, Options { algorithm: Algorithm::FixedSize(3), ..options }).1;
        assert!(score < 1.1, "{objective}: {score}");
    }
}

#[test]
fn the_score_of_sc_m_changes_little_between_close_values_of_c2() {
    let recipe = crate::synth::Recipe::Junction { trajectories: 330, seed: 3 };
    let full = recipe.generate().unwrap();
    let data =
        Dataset::new(full.trajectories().map(|trip| trip.iter().copied().step_by(30))).unwrap();
    let score = |step: i32| {
        let weights = Weights { c1: 1.0, c2: 0.007 * 1.05f64.powi(step), c3: 330.0 };
        let options = Options::new(Objective::Means, weights);
        checked(&data, Options { algorithm: Algorithm::FixedSize(16), ..options }).1
    };
    let scores: Vec<_> = (0..12).map(score).collect();
    assert!(scores.array_windows().all(|[a, b]| a.max(*b) < 1.25 * a.min(*b)), "{scores:?}");
}

#[test]
fn a_trunk_is_no_cluster_of_its_own_where_its_branches_can_hold_it() {
    let trip = |number: i32| {
        let side = if number % 2 == 0 { 1.0 } else { -1.0 };
        let aside = move |x: i32| 0.01 * f64::from(number) + side * f64::from((x - 20).max(0));
        (0..34).map(move |x| Point::new(x.into(), aside(x)))
    };
    let data = Dataset::new((0..12).map(trip)).unwrap();
    for objective in OBJECTIVES {
        let options = Options::new(objective, Weights { c1: 1.0, c2: 0.5, c3: 50.0 });
        let (clusters, _) = checked(&data, Options { algorithm: Algorithm::Psc, ..options });
        assert_eq!(Vec::from_iter(clusters.iter().map(|own| own.centre.vertices())), [34, 34]);
    }
}

#[test]
fn sc_l_covers_the_way_to_a_parking_place_as_well_as_the_stay() {
    let trip = |number: i32| {
        (0..26).map(move |x| Point::new(0.036 * f64::from(x.min(13)), 8e-6 * f64::from(number)))
    };
    let data = Dataset::new((0..15).map(trip)).unwrap();
    for objective in OBJECTIVES {
        let options = Options::new(objective, Weights { c1: 1.0, c2: 2.1, c3: 17.0 });
        let score = checked(&data, Options { algorithm: Algorithm::FixedLength(13), ..options }).1;
        assert!(score < 2.1, "{objective}: {score}");
    }
}

#[test]
fn sc_l_looks_below_a_delta_whose_first_winner_covers_too_little() {
    let trip = |number: i32| {
        let along = move |step: i32| if number == 0 { 7 - step } else { step };
        (0..8).map(move |step| Point::new(along(step).into(), 0.03 * f64::from(number)))
    };
    let data = Dataset::new((0..4).map(trip)).unwrap();
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 0.3, c3: 4.0 });
    let (clusters, _) = checked(&data, Options { algorithm: Algorithm::FixedLength(5), ..options });
    assert_eq!(Vec::from_iter(clusters.iter().map(|own| own.members.len())), [3]);
}

#[test]
fn settling_goes_on_with_moves_through_all_copies_of_a_poor_choice() {
    // A centre on the trip with half the vertices spans twice as much of its bundle.
    let trip = |number: i32| {
        let rate = if number % 4 == 3 { 1 } else { 2 };
        let aside = 1e3 * f64::from(number / 4) + 0.01 * f64::from(number % 4);
        (0..16 * rate).map(move |step| Point::new(f64::from(step) / f64::from(rate), aside))
    };
    let data = Dataset::new((0..400).map(trip)).unwrap();
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 0.03, c3: 3000.0 });
    let score = checked(&data, Options { algorithm: Algorithm::FixedLength(8), ..options }).1;
    // Without moves it is 248.
    assert!(score < 230.0, "{score}");
}

#[test]
fn identical_points_make_one_cluster() {
    let data = Dataset::new(vec![vec![Point::new(3.0, 4.0); 50]; 40]).unwrap();
    for (algorithm, objective) in ALGORITHMS.into_iter().flat_map(|a| OBJECTIVES.map(|o| (a, o))) {
        let options =
            Options { algorithm, ..Options::new(objective, Weights::for_data(&data, objective)) };
        assert_eq!(checked(&data, options).1, 1.0, "{options:?}");
    }
}

#[test]
fn the_score_adds_up_as_defined() {
    let lane = |y: f64| [0.0, 1.0].map(|x| Point::new(x, y));
    let data = Dataset::new([0.0, 1.0, 3.0, 9.0].map(lane)).unwrap();
    let whole = |trajectory| crate::Span { trajectory, first: 0, last: 1 };
    let clusters = [Cluster { centre: whole(0), members: [0, 1, 2].map(whole).into() }];
    let weights = Weights { c1: 100.0, c2: 10.0, c3: 4.0 };
    let [means, centre] =
        OBJECTIVES.map(|objective| evaluate(&data, &clusters, objective, weights).unwrap());
    assert_eq!((means.score, centre.score, means.mean_frechet), (141.0, 131.0, 2.0));

    let invalid = [Cluster { centre: whole(3), members: [0, 0].map(whole).into() }];
    let metrics = evaluate(&data, &invalid, Objective::Means, weights).unwrap();
    assert_eq!((metrics.overlap, metrics.centres_not_members, metrics.is_valid()), (2, 1, false));
    assert!(
        evaluate(
            &data,
            &[Cluster { centre: whole(4), members: vec![] }],
            Objective::Means,
            weights
        )
        .is_err()
    );
}

#[test]
fn a_clustering_can_be_cancelled_at_any_point_and_gives_its_members_distances() {
    let data = route_data(&mut seeds(1).next().unwrap(), 18);
    for (objective, exhaustive) in OBJECTIVES.into_iter().flat_map(|o| [(o, false), (o, true)]) {
        let options = Options {
            exhaustive,
            threads: 1,
            ..Options::new(objective, Weights::for_data(&data, objective))
        };
        for last in [0, 2, 30] {
            let calls = std::sync::atomic::AtomicU32::new(0);
            let go_on = |_| calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) < last;
            let outcome = crate::Monitor::new(&go_on).cluster(&data, &options);
            assert!(
                matches!(outcome, Err(ClusterError::Cancelled)) && calls.into_inner() == last + 1
            );
        }
    }
    let first = &cluster(&data, &Options::for_data(&data)).unwrap()[0];
    let plain = |&member: &crate::Span| {
        crate::testing::plain_frechet(data.get(first.centre).unwrap(), data.get(member).unwrap())
    };
    assert_eq!(first.distances(&data).unwrap(), Vec::from_iter(first.members.iter().map(plain)));
}
