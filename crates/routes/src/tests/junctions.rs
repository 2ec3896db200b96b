//! Junctions that sparse fixes, shallow angles or a busy neighbour make hard to see, and places that
//! only look like one.

use super::*;

/// So many trips on each way, with a fix every `interval` seconds, the whole turned by `angle`.
fn found(
    random: &mut ChaCha8Rng,
    ways: &[(usize, &[Point])],
    interval: f64,
    angle: f64,
) -> Vec<Segment> {
    let mut logs = Logs::default();
    for (way, &(trips, corners)) in ways.iter().enumerate() {
        let corners = Vec::from_iter(corners.iter().map(|&corner| turned(corner, angle)));
        for trip in 0..trips {
            logs.drive_evenly(random, &format!("{way}/{trip}"), &corners, interval);
        }
    }
    network(&logs.input(), &Default::default()).unwrap().segments
}

fn turned(point: Point, degrees: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Point::new(cos * point.x - sin * point.y, sin * point.x + cos * point.y)
}

const MIDDLE: Point = Point::new(0.0, 0.0);

/// The far end of a road that leaves the middle in this direction.
fn arm(degrees: f64) -> Point {
    turned(Point::new(5e3, 0.0), degrees)
}

/// The trips of each segment, the busiest first, and the number of nodes.
fn outline(segments: &[Segment]) -> (Vec<usize>, usize) {
    let nodes = BTreeSet::from_iter(segments.iter().flat_map(|own| [own.from, own.to]));
    (segments.iter().map(|segment| segment.trips).collect(), nodes.len())
}

/// The largest angle between two consecutive edges, in degrees.
fn sharpest_kink(segments: &[Segment]) -> f64 {
    let kink = |&[a, b, c]: &[Point; 3]| (b - a).unit().dot((c - b).unit()).min(1.0).acos();
    let all = segments.iter().flat_map(|segment| segment.line.array_windows().map(kink));
    all.fold(0.0, f64::max).to_degrees()
}

#[test]
fn a_junction_is_right_however_far_apart_the_fixes_are() {
    let through = [arm(180.0), MIDDLE, arm(0.0)];
    let cases = [15.0, 30.0, 60.0, 90.0].into_iter().flat_map(|interval| {
        [(interval, 20, 90.0), (interval, 100, 90.0), (interval, 20, 30.0), (interval, 20, 130.0)]
    });
    for (mut random, (interval, trips, branch)) in seeds(16).zip(cases) {
        let angle = random.random_range(0.0..360.0);
        let parting = [arm(180.0), MIDDLE, arm(branch)];
        let joining = [arm(180.0 - branch), MIDDLE, arm(0.0)];
        for other in [parting, joining] {
            let segments =
                found(&mut random, &[(trips, &through), (trips, &other)], interval, angle);
            let expected = (vec![2 * trips, trips, trips], 4);
            assert_eq!(outline(&segments), expected, "every {interval} s, at {branch}°");
        }
    }
}

#[test]
fn a_corner_that_every_trip_cuts_is_on_the_line() {
    for mut random in seeds(4) {
        let segments = found(&mut random, &[(60, &[arm(180.0), MIDDLE, arm(90.0)])], 60.0, 0.0);
        assert_eq!(outline(&segments), (vec![60], 2));
        let off_the_roads = |point: &Point| METRES_A_DEGREE * point.x.abs().min(point.y.abs());
        let farthest = segments[0].line.iter().map(off_the_roads).fold(0.0, f64::max);
        assert!(farthest < 40.0, "{farthest}");
    }
}

#[test]
fn ways_that_meet_or_cross_at_a_shallow_angle_have_no_dog_leg() {
    let through = [arm(180.0), MIDDLE, arm(0.0)];
    for (mut random, angle) in seeds(4).zip([8.0, 12.0, 16.0, 20.0]) {
        let parting = [arm(180.0), MIDDLE, arm(angle)];
        let fork = found(&mut random, &[(20, &through), (20, &parting)], 3.0, 0.0);
        assert_eq!(outline(&fork), (vec![40, 20, 20], 4), "at {angle}°");
        let askew = [arm(180.0 + angle), arm(angle)];
        let crossing = found(&mut random, &[(20, &through), (20, &askew)], 3.0, 0.0);
        assert_eq!(outline(&crossing), (vec![20, 20], 4), "at {angle}°");
        let kinks = [sharpest_kink(&fork), sharpest_kink(&crossing)];
        assert!(kinks.iter().all(|&kink| kink < 25.0), "at {angle}°: {kinks:?}");
    }
}

#[test]
fn a_short_ramp_beside_a_busy_road_is_a_segment() {
    let road = [arm(180.0), arm(0.0)];
    let street = [Point::new(200.0, -3e3), Point::new(200.0, 3e3)];
    let ramp = [road[0], MIDDLE, Point::new(120.0, 60.0), Point::new(200.0, 200.0), street[1]];
    for mut random in seeds(3) {
        let segments = found(&mut random, &[(400, &road), (100, &street), (40, &ramp)], 3.0, 20.0);
        assert_eq!(outline(&segments), (vec![440, 400, 140, 100, 40], 6));
    }
}

#[test]
fn a_fan_of_straight_trips_has_no_fork_but_at_its_start() {
    for mut random in seeds(3) {
        let rays = Vec::from_iter((0..120).map(|ray| [MIDDLE, arm(1.5 * f64::from(ray))]));
        let ways = Vec::from_iter(rays.iter().map(|ray| (1, &ray[..])));
        let segments = found(&mut random, &ways, 10.0, 0.0);
        let mut starts = Vec::from_iter(segments.iter().map(|segment| segment.from));
        starts.sort();
        let forks = starts.chunk_by(PartialEq::eq).filter(|same| same.len() > 1).count();
        assert!(!segments.is_empty() && forks <= 1, "{forks} forks");
    }
}

#[test]
fn a_path_with_no_branch_has_no_node_though_no_trip_takes_much_of_it() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    // Each trip takes 3 km of the 30, and the first and the last ones take what is left.
    for trip in -29..300 {
        let ends =
            [trip, trip + 30].map(|own| Point::new(100.0 * f64::from(own.clamp(0, 300)), 0.0));
        logs.drive_evenly(&mut random, &trip.to_string(), &ends, 5.0);
    }
    let segments = network(&logs.input(), &Default::default()).unwrap().segments;
    assert_eq!(segments.len(), 1);
    assert!(segments[0].trips >= 300 && (segments[0].length - 3e4).abs() < 200.0);
    let median_share = passes::median(segments[0].passes.iter().map(|pass| pass.share).collect());
    assert!((median_share.unwrap() - 0.1).abs() < 0.005);
    assert!((segments[0].median_seconds.unwrap() - 3e3).abs() < 60.0);
}
