//! Properties that every clustering must have.

mod hard_cases;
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
