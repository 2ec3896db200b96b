//! Shapes of data on which a shortcut or a greedy choice could go far wrong.

use super::{OBJECTIVES, checked};
use crate::{Algorithm, Dataset, Objective, Options, Point, Weights, evaluate};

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
fn sc_l_finds_clusters_that_pay_only_with_members_far_longer_than_the_centre() {
    for (percent, c2, length, limit) in
        [(90.0, 1e-4, 4, 15.0), (50.0, 3e-4, 1, 35.0), (50.0, 3e-4, 16, 35.0)]
    {
        let recipe =
            crate::synth::Recipe::Tours { domain: 200, trajectories: 50, percent, seed: 1 };
        let options = Options::new(Objective::Means, Weights { c1: 1.0, c2, c3: 50.0 });
        let options = Options { algorithm: Algorithm::FixedLength(length), ..options };
        let score = checked(&recipe.generate().unwrap(), options).1;
        assert!(score < limit, "{options:?}: {score}");
    }
}

#[test]
fn sc_m_takes_whole_trips_before_stays_that_pay_hardly_better() {
    // Each stay is a cluster at no distance, and leaves too little of the way there for another.
    let trip = |number: i32| {
        (0..41).map(move |x| Point::new(f64::from(x.min(10)), 0.2 * f64::from(number)))
    };
    let data = Dataset::new((0..3).map(trip)).unwrap();
    let options = Options::new(Objective::Means, Weights { c1: 1.0, c2: 7.6, c3: 15.0 });
    let (clusters, _) = checked(&data, Options { algorithm: Algorithm::FixedSize(3), ..options });
    assert_eq!(Vec::from_iter(clusters.iter().map(|own| own.centre.vertices())), [41]);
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
fn sc_l_tiles_routes_that_are_too_crowded_to_rank_exactly() {
    let trip = |number: i32| {
        (0..50).map(move |x| Point::new((x + 1000 * (number / 45)).into(), (x * x % 7).into()))
    };
    let data = Dataset::new((0..450).map(trip)).unwrap();
    for objective in OBJECTIVES {
        let options = Options::new(objective, Weights { c1: 1.0, c2: 50.0, c3: 5000.0 });
        let score = checked(&data, Options { algorithm: Algorithm::FixedLength(5), ..options }).1;
        // Ten centres cover each of the ten routes.
        assert_eq!(score, 100.0, "{objective}");
    }
}
