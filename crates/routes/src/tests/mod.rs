//! Routes planted among unrelated trips.

mod agreement;
mod evidence;
mod junctions;
mod matching;
mod network;

use super::*;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;
use subtraj_engine::frechet;
use subtraj_engine::testing::seeds;
use subtraj_formats::Fix;

fn routes(input: &Input, options: &RouteOptions) -> Result<Routes, ClusterError> {
    crate::routes(input, options, &Monitor::default())
}

fn network(input: &Input, options: &RouteOptions) -> Result<Network, ClusterError> {
    crate::network(input, options, &Monitor::default())
}

fn match_lines(
    lines: &Lines,
    input: &Input,
    options: &RouteOptions,
) -> Result<Matches, ClusterError> {
    crate::match_lines(lines, input, options, &Monitor::default())
}

const METRES_A_DEGREE: f64 = 111_000.0;

/// Fixes in metres and seconds, by id.
#[derive(Default)]
struct Logs(Vec<(String, Point, f64)>);

impl Logs {
    /// Drives through `corners` at 10 m/s with a fix every `interval` seconds, from `start` on.
    fn drive(
        &mut self,
        random: &mut ChaCha8Rng,
        id: &str,
        corners: &[Point],
        interval: f64,
        mut start: f64,
    ) {
        for pair in corners.windows(2) {
            let fixes = (pair[0].distance(pair[1]) / 10.0 / interval).ceil();
            for fix in 0..fixes as u32 {
                let p = pair[0].towards(pair[1], f64::from(fix) / fixes);
                let mut noisy = |value: f64| value + random.random_range(-5.0..5.0);
                self.0.push((id.to_owned(), Point::new(noisy(p.x), noisy(p.y)), start));
                start += interval;
            }
        }
    }

    /// Likewise, but the fixes fall anywhere along the way, and not on its corners. Both ends have one.
    fn drive_evenly(
        &mut self,
        random: &mut ChaCha8Rng,
        id: &str,
        corners: &[Point],
        interval: f64,
    ) {
        let mut due = random.random_range(1.0..10.0 * interval);
        let mut travelled = 0.0;
        let mut fixes = vec![(corners[0], 0.0)];
        for &[from, to] in corners.array_windows() {
            while due < travelled + from.distance(to) {
                fixes.push((from.towards(to, (due - travelled) / from.distance(to)), due));
                due += 10.0 * interval;
            }
            travelled += from.distance(to);
        }
        for (point, distance) in fixes.into_iter().chain([(corners[corners.len() - 1], travelled)])
        {
            let noise = Point::new(random.random_range(-5.0..5.0), random.random_range(-5.0..5.0));
            self.0.push((id.to_owned(), point + noise, distance / 10.0));
        }
    }

    fn input(&self) -> Input {
        fn fix((id, p, seconds): &(String, Point, f64)) -> Fix<'_> {
            Fix {
                id,
                longitude: p.x / METRES_A_DEGREE,
                latitude: p.y / METRES_A_DEGREE,
                seconds: Some(*seconds),
            }
        }
        Input::from_fixes(self.0.iter().map(fix)).unwrap()
    }
}

fn anywhere(random: &mut ChaCha8Rng) -> Point {
    Point::new(random.random_range(0.0..2e4), random.random_range(0.0..2e4))
}

/// Route a is 4 km long and has 9 trips, and route b 3 km and 5. Each trip comes and goes its own way.
fn planted(random: &mut ChaCha8Rng) -> Logs {
    let mut logs = Logs::default();
    let a = [(5e3, 5e3), (7e3, 5e3), (7e3, 7e3)].map(|(x, y)| Point::new(x, y));
    let b = [(15e3, 15e3), (14e3, 15e3), (14e3, 13e3)].map(|(x, y)| Point::new(x, y));
    for (name, route, trips) in [("a", a, 9), ("b", b, 5)] {
        for trip in 0..trips {
            let (sin, cos) =
                (f64::from(trip) / f64::from(trips) * std::f64::consts::TAU + 0.3).sin_cos();
            let aside = |p: Point| Point::new(p.x + 2e3 * cos, p.y + 2e3 * sin);
            let corners = [aside(route[0]), route[0], route[1], route[2], aside(route[2])];
            logs.drive(
                random,
                &format!("{name}{trip}"),
                &corners,
                [2.0, 20.0][trip as usize % 2],
                0.0,
            );
        }
    }
    for trip in 0..12 {
        let corners = [(); 3].map(|()| anywhere(random));
        logs.drive(random, &format!("other{trip}"), &corners, 10.0, 0.0);
    }
    logs
}

fn options() -> RouteOptions {
    RouteOptions {
        within: Some(50.0),
        min_trips: Some(4),
        min_length: Some(1000.0),
        ..Default::default()
    }
}

/// For each route, the ids of its passes in order, and its length in whole kilometres.
fn outline(input: &Input, found: &Routes) -> Vec<(Vec<String>, f64)> {
    let ids = |route: &Route| {
        BTreeSet::from_iter(
            route.passes.iter().map(|pass| input.id(pass.span.trajectory).to_owned()),
        )
    };
    found
        .routes
        .iter()
        .map(|route| (Vec::from_iter(ids(route)), (route.length / 1000.0).round()))
        .collect()
}

fn expected() -> Vec<(Vec<String>, f64)> {
    let ids = |name: &str, trips| (0..trips).map(|trip| format!("{name}{trip}")).collect();
    vec![(ids("a", 9), 4.0), (ids("b", 5), 3.0)]
}

#[test]
fn exactly_the_planted_routes_are_found_at_any_sampling_rate_with_or_without_settings() {
    for mut random in seeds(6) {
        let input = planted(&mut random).input();
        for options in [options(), RouteOptions::default()] {
            let found = routes(&input, &options).unwrap();
            let mut outline = outline(&input, &found);
            if options.within.is_none() {
                // The Δ that it chooses is so wide that a passer-by may truly follow a route.
                outline.iter_mut().for_each(|route| route.0.retain(|id| !id.starts_with("other")));
            }
            assert_eq!(outline, expected(), "{options:?}");
            assert!((found.routes[0].median_seconds().unwrap() - 400.0).abs() < 60.0);
            let line = |pass: &Pass| {
                let corners = pass.line(input.data(), input.data().points(), &[], Point::towards);
                Vec::from_iter(corners.windows(2).flat_map(|pair| {
                    (0..8).map(|step| pair[0].towards(pair[1], f64::from(step) / 8.0))
                }))
            };
            for route in &found.routes {
                assert!(route.farthest() <= found.within);
                assert!(
                    frechet(&line(&route.passes[0]), &line(&route.passes[1])) < found.within + 30.0
                );
            }
        }
    }
}

#[test]
fn laps_are_passes_of_one_route() {
    let mut random = seeds(1).next().unwrap();
    let lap = [(0.0, 0.0), (1e3, 0.0), (1e3, 1e3), (0.0, 1e3)].map(|(x, y)| Point::new(x, y));
    let corners: Vec<_> = lap.into_iter().cycle().take(4 * 10 + 1).collect();
    let mut logs = Logs::default();
    for runner in ["a", "b", "c", "d"] {
        logs.drive(&mut random, runner, &corners, 5.0, 0.0);
    }
    let route = routes(&logs.input(), &options()).unwrap().routes.remove(0);
    assert!((3800.0..4200.0).contains(&route.length), "{}", route.length);
    assert!(route.passes.len() >= 4 * 9);
}

#[test]
fn quiet_ways_are_found_once_the_busy_ones_are_taken_or_else_a_warning_is_given() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    // One busy way, eleven with just enough trips, and five with too few.
    for (lane, trips) in (0..).zip([&[1000][..], &[17; 11], &[10; 5]].concat()) {
        let corners = [0.0, 2e3].map(|x| Point::new(x, 1e3 * f64::from(lane)));
        for trip in 0..trips {
            logs.drive(&mut random, &format!("{lane}-{trip}"), &corners, 20.0, 0.0);
        }
    }
    let input = logs.input();
    let resampled = Resampled::new(input.data(), &cut::trips(&input, &options()), 50.0).unwrap();
    let settings =
        Settings { within: 50.0, min_trips: 17, min_length: 1000.0, either_direction: false };
    let search = |share: f64| {
        let samples = share * resampled.points.len() as f64;
        search::run_on_samples(&resampled, settings, samples, &Monitor::default()).unwrap()
    };
    let repeated = search(0.25);
    assert_eq!((repeated.routes.len(), repeated.warning()), (12, None));
    assert!(search(0.01).warning().unwrap().to_string().contains("24% of the trips"));
}

#[test]
fn standing_still_and_a_stray_fix_change_nothing_and_threads_neither() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = planted(&mut random);
    let (id, place, time) =
        logs.0.iter().find(|fix| fix.0 == "a0" && fix.2 == 300.0).cloned().unwrap();
    for wait in 1..2000 {
        let mut noisy = |value: f64| value + random.random_range(-15.0..15.0);
        logs.0.push((
            id.clone(),
            Point::new(noisy(place.x), noisy(place.y)),
            time + f64::from(wait) / 1000.0,
        ));
    }
    logs.0.push(("a2".to_owned(), Point::new(9e4, 9e4), 401.0));
    let input = logs.input();
    let [one, three] =
        [1, 3].map(|threads| routes(&input, &RouteOptions { threads, ..options() }).unwrap());
    assert_eq!((outline(&input, &one), one.routes[0].passes.len()), (expected(), 9));
    assert_eq!(one, three);
}

#[test]
fn a_commuters_log_is_cut_into_trips_which_share_a_route_each_way_or_one_in_either() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    let mut way = [Point::new(0.0, 0.0), Point::new(3e3, 0.0), Point::new(3e3, 2e3)];
    for trip in 0..10 {
        logs.drive(&mut random, "car", &way, 5.0, 4e4 * f64::from(trip));
        way.reverse();
    }
    let input = logs.input();
    let counts = |options| {
        Vec::from_iter(
            routes(&input, &options).unwrap().routes.iter().map(|route| (route.trips, route.ids)),
        )
    };
    assert_eq!(counts(options()), [(5, 1); 2]);
    assert_eq!(counts(RouteOptions { either_direction: true, ..options() }), [(10, 1)]);
    assert_eq!(counts(RouteOptions { max_gap: Some(f64::INFINITY), ..options() }), []);
    assert!(routes(&input, &options()).unwrap().notes[0].contains("9 gaps"));
    assert!(matches!(
        crate::routes(&input, &options(), &Monitor::new(&|_| false)),
        Err(ClusterError::Cancelled)
    ));
}

#[test]
fn no_stretch_is_in_two_routes_and_each_route_meets_the_settings() {
    for (index, mut random) in seeds(30).enumerate() {
        let mut logs = Logs::default();
        for trip in 0..12 {
            let corners: Vec<_> = subtraj_engine::testing::walk(&mut random, 25, 3)
                .iter()
                .map(|p| Point::new(300.0 * p.x, 300.0 * p.y))
                .collect();
            logs.drive(&mut random, &trip.to_string(), &corners, 5.0, 0.0);
        }
        let options = RouteOptions {
            min_trips: Some(2),
            min_length: Some(500.0),
            either_direction: index % 2 == 0,
            ..options()
        };
        let found = routes(&logs.input(), &options).unwrap();
        assert!(
            !found.routes.is_empty()
                && found.routes.iter().all(|route| route.trips >= 2
                    && route.length >= 500.0
                    && route.farthest() <= 50.0)
        );
        let mut passes: Vec<_> = found.routes.iter().flat_map(|route| &route.passes).collect();
        passes.sort_by(|a, b| {
            (a.span.trajectory, a.from).partial_cmp(&(b.span.trajectory, b.from)).unwrap()
        });
        assert!(
            passes.windows(2).all(|pair| pair[0].span.trajectory != pair[1].span.trajectory
                || pair[0].to < pair[1].from)
        );
    }
}
