//! Planted graphs, driven with fixes from one to ten seconds apart.

use super::*;
use std::f64::consts::TAU;

type Corners<'a> = &'a [(f64, f64)];

/// So many trips on each way, the whole turned by `angle`.
fn driven(random: &mut ChaCha8Rng, ways: &[(usize, Corners)], angle: f64) -> Logs {
    let mut logs = Logs::default();
    let (sin, cos) = angle.sin_cos();
    for (way, (trips, corners)) in ways.iter().enumerate() {
        let corners = Vec::from_iter(
            corners
                .iter()
                .map(|&(x, y)| Point::new(1e4 + cos * x - sin * y, 1e4 + sin * x + cos * y)),
        );
        for trip in 0..*trips {
            logs.drive_evenly(
                random,
                &format!("{way}/{trip}"),
                &corners,
                [1.0, 10.0, 3.0][trip % 3],
            );
        }
    }
    logs
}

/// Each segment's trips and length, and the number of nodes, at several angles.
fn assert_graph(
    ways: &[(usize, Corners)],
    options: RouteOptions,
    expected: &[(usize, f64)],
    nodes: usize,
) {
    for (mut random, angle) in seeds(4).zip([0.0, 0.4, 2.0, 4.1]) {
        let found = network(&driven(&mut random, ways, angle).input(), &options).unwrap();
        let mut left = Vec::from_iter(
            found.segments.iter().map(|segment| (segment.trips, segment.length.round())),
        );
        let outline = format!("at {angle}, within {}: {left:?}", found.within);
        assert_eq!(left.len(), expected.len(), "{outline}");
        for &(trips, length) in expected {
            let own = left.iter().position(|own| own.0 == trips && (own.1 - length).abs() < 90.0);
            left.remove(
                own.unwrap_or_else(|| {
                    panic!("no segment of {length} with {trips} trips {outline}")
                }),
            );
        }
        let ends =
            |own: &Segment| [(own.from, own.line[0]), (own.to, own.line[own.line.len() - 1])];
        let places = BTreeSet::from_iter(
            found
                .segments
                .iter()
                .flat_map(ends)
                .map(|(node, p)| (node, p.x.to_bits(), p.y.to_bits())),
        );
        assert_eq!(
            (places.len(), places.last().map(|last| last.0)),
            (nodes, Some(nodes)),
            "{outline}"
        );
        for segment in found.segments.iter().filter(|segment| segment.length > 500.0) {
            assert!(
                (segment.median_seconds.unwrap() * 10.0 / segment.length - 1.0).abs() < 0.05,
                "{outline}"
            );
        }
        assert!(found.warnings.is_empty());
    }
}

#[test]
fn a_fork_and_a_merge_are_nodes() {
    let [left, right] =
        [500.0, -700.0].map(|y| [(0.0, 0.0), (1e3, 0.0), (2e3, y), (3e3, 0.0), (4e3, 0.0)]);
    assert_graph(
        &[(12, &left), (9, &right)],
        Default::default(),
        &[(21, 1e3), (21, 1e3), (12, 2236.0), (9, 2441.0)],
        4,
    );
}

#[test]
fn a_crossing_is_a_node_only_if_trips_turn_there() {
    let east = [(-1e3, 0.0), (1e3, 0.0)];
    let north = [(0.0, -1e3), (0.0, 1e3)];
    assert_graph(&[(12, &east), (9, &north)], Default::default(), &[(12, 2e3), (9, 2e3)], 4);
    let askew = [(-1e3, -500.0), (1e3, 500.0)];
    assert_graph(&[(12, &east), (9, &askew)], Default::default(), &[(12, 2e3), (9, 2236.0)], 4);
    let turn = [east[0], (0.0, 0.0), north[1]];
    assert_graph(
        &[(12, &east), (9, &north), (6, &turn)],
        Default::default(),
        &[(18, 1e3), (12, 1e3), (9, 1e3), (15, 1e3)],
        5,
    );
}

#[test]
fn each_direction_is_a_segment_unless_either_counts() {
    let there = [(0.0, 0.0), (1e3, 0.0), (1e3, 1e3)];
    let back = [(1e3, 1e3), (1e3, 0.0), (0.0, 0.0)];
    assert_graph(&[(12, &there), (9, &back)], Default::default(), &[(12, 2e3), (9, 2e3)], 4);
    let either = RouteOptions { either_direction: true, ..Default::default() };
    assert_graph(&[(12, &there), (9, &back)], either, &[(21, 2e3)], 2);
    let branch = [(2e3, 0.0), (0.0, 0.0)];
    assert_graph(
        &[(12, &there), (9, &back), (9, &branch)],
        either,
        &[(30, 1e3), (21, 1e3), (9, 1e3)],
        4,
    );
}

#[test]
fn close_parallel_roads_stay_apart_however_long_they_are() {
    let [one, other] = [0.0, 35.0].map(|y| [(0.0, y), (5e3, y)]);
    assert_graph(&[(24, &one), (9, &other)], Default::default(), &[(24, 5e3), (9, 5e3)], 4);
}

#[test]
fn a_roundabout_is_a_ring() {
    const RADIUS: f64 = 120.0;
    let at = |turns: f64, radius: f64| (radius * (TAU * turns).cos(), radius * (TAU * turns).sin());
    // Each enters at one of three arms, and leaves just before the third.
    let way = |arm: f64| {
        let ring = (0..=20).map(|step| at(arm / 3.0 + f64::from(step) / 40.0, RADIUS));
        Vec::from_iter(
            [at(arm / 3.0, 1120.0)].into_iter().chain(ring).chain([at(arm / 3.0 + 0.5, 1120.0)]),
        )
    };
    let ways = [0.0, 1.0, 2.0].map(way);
    let sixth = TAU * RADIUS / 6.0;
    let arms = [12, 12, 15, 15, 18, 18].map(|trips| (trips, 1e3));
    let ring = [12, 15, 18, 27, 30, 33].map(|trips| (trips, sixth));
    assert_graph(
        &[(12, &ways[0]), (15, &ways[1]), (18, &ways[2])],
        Default::default(),
        &[arms, ring].concat(),
        12,
    );
}

#[test]
fn a_segment_ends_where_trips_thin_out_or_turn_round() {
    let [long, short, rare] = [2e3, 1200.0, 3e3].map(|x| [(0.0, 0.0), (x, 0.0)]);
    let options = RouteOptions { min_trips: Some(4), ..Default::default() };
    assert_graph(&[(8, &long), (12, &short), (2, &rare)], options, &[(22, 1200.0), (10, 800.0)], 3);
    assert_graph(
        &[(12, &[(0.0, 0.0), (1e3, 0.0), (0.0, 5.0)])],
        options,
        &[(12, 1e3), (12, 1e3)],
        3,
    );
}

#[test]
fn first_fixes_that_lie_apart_are_no_change_of_flow() {
    for (mut random, interval) in seeds(4).zip([1.0, 10.0, 10.0, 3.0]) {
        let mut logs = Logs::default();
        for trip in 0..20 {
            let ends = [0.0, 2e3].map(|x| x + random.random_range(0.0..10.0 * interval));
            let corners = ends.map(|x| Point::new(x, 0.0));
            logs.drive_evenly(&mut random, &trip.to_string(), &corners, interval);
        }
        let segments = network(&logs.input(), &Default::default()).unwrap().segments;
        assert_eq!(Vec::from_iter(segments.iter().map(|segment| segment.trips)), [20]);
    }
}

#[test]
fn the_network_is_the_same_on_any_threads_and_no_stretch_is_in_two_passes() {
    let input = planted(&mut seeds(1).next().unwrap()).input();
    let [one, three] =
        [1, 3].map(|threads| network(&input, &RouteOptions { threads, ..options() }).unwrap());
    assert!(one == three && one.segments.len() >= 2);
    let mut passes = Vec::from_iter(one.segments.iter().flat_map(|segment| &segment.passes));
    passes
        .sort_by(|a, b| a.span.trajectory.cmp(&b.span.trajectory).then(a.from.total_cmp(&b.from)));
    assert!(
        passes
            .array_windows()
            .all(|[a, b]| a.span.trajectory != b.span.trajectory || a.to <= b.from)
    );
}

#[test]
fn no_small_data_makes_it_panic() {
    for mut random in seeds(300) {
        let mut logs = Logs::default();
        for trip in 0..random.random_range(1..12) {
            let corners = Vec::from_iter((0..random.random_range(2..7)).map(|_| {
                Point::new(
                    f64::from(random.random_range(0..3)) * 200.0,
                    f64::from(random.random_range(0..3)) * 200.0,
                )
            }));
            logs.drive(&mut random, &trip.to_string(), &corners, 4.0, 0.0);
            logs.0.push((trip.to_string(), corners[corners.len() - 1], 1e3));
        }
        let within = random.random_bool(0.5).then(|| random.random_range(5.0..200.0));
        let options = RouteOptions {
            within,
            min_trips: Some(2),
            either_direction: random.random(),
            ..Default::default()
        };
        for segment in network(&logs.input(), &options).unwrap().segments {
            assert!(
                segment.trips >= 2
                    && segment.length > 0.0
                    && segment.passes.iter().all(|pass| pass.from <= pass.to)
            );
        }
    }
}
