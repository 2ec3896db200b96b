//! Lines looked for among trips that take them, and trips that nearly do.

use super::*;

fn points(corners: &[(f64, f64)]) -> Vec<Point> {
    corners.iter().map(|&(x, y)| Point::new(x, y)).collect()
}

fn lines_of(all: &[&[Point]]) -> Lines {
    Lines::new(all.iter().map(|line| line.iter().map(|&point| point * METRES_A_DEGREE.recip())))
}

fn within(within: f64) -> RouteOptions {
    RouteOptions { within: Some(within), ..Default::default() }
}

#[test]
fn every_lap_counts_with_its_time_and_a_short_cut_does_not() {
    let lap = points(&[(1e3, 1e3), (2e3, 1e3), (2e3, 2e3), (1e3, 2e3), (1e3, 1e3)]);
    for mut random in seeds(5) {
        let mut logs = Logs::default();
        let laps =
            [&points(&[(500.0, 1e3)])[..], &lap, &lap[1..], &lap[1..], &points(&[(1e3, 500.0)])]
                .concat();
        logs.drive_evenly(&mut random, "laps", &laps, 7.0);
        let short_cut = [&lap[..2], &points(&[(2e3, 1700.0), (1700.0, 2e3)]), &lap[3..]].concat();
        logs.drive_evenly(&mut random, "short cut", &short_cut, 7.0);
        logs.drive_evenly(&mut random, "half", &lap[..3], 7.0);
        logs.drive_evenly(&mut random, "back", &Vec::from_iter(lap.iter().rev().copied()), 7.0);
        let input = logs.input();
        let side = points(&[(1200.0, 1e3), (1950.0, 1e3)]);
        let passes = |options: RouteOptions, line: usize, seconds: f64| {
            let found = match_lines(&lines_of(&[&lap, &side]), &input, &options).unwrap();
            let own = &found.routes[line].passes;
            assert!(
                own.iter()
                    .all(|pass| (pass.seconds.unwrap() / seconds - 1.0).abs()
                        < 0.01 * (1 + line) as f64),
                "{own:?}"
            );
            Vec::from_iter(
                own.iter().map(|pass| (input.id(pass.span.trajectory), pass.is_reversed)),
            )
        };
        assert_eq!(passes(within(40.0), 0, 400.0), [("laps", false); 3]);
        assert_eq!(passes(within(40.0), 1, 75.0).len(), 5);
        assert_eq!(
            passes(RouteOptions { either_direction: true, ..within(40.0) }, 0, 400.0)[3..],
            [("back", true)]
        );
    }
}

#[test]
fn a_trip_that_crosses_a_short_line_does_not_take_it() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    logs.drive_evenly(&mut random, "along", &points(&[(0.0, 1e3), (2e3, 1e3)]), 1.0);
    logs.drive_evenly(&mut random, "against", &points(&[(2e3, 1e3), (0.0, 1e3)]), 1.0);
    logs.drive_evenly(&mut random, "across", &points(&[(1e3, 0.0), (1e3, 2e3)]), 1.0);
    let found = match_lines(
        &lines_of(&[&points(&[(960.0, 1e3), (1040.0, 1e3)])]),
        &logs.input(),
        &within(50.0),
    )
    .unwrap();
    assert_eq!(Vec::from_iter(found.routes[0].passes.iter().map(|pass| pass.span.trajectory)), [0]);
}

#[test]
fn routes_give_back_their_passes_through_their_file() {
    let folder = tempfile::tempdir().unwrap();
    for (mut random, either_direction) in seeds(6).zip([false, true].into_iter().cycle()) {
        let mut logs = planted(&mut random);
        // These loiter and turn, as buoys do.
        for trip in 0..20 {
            let walk = subtraj_engine::testing::walk(&mut random, 120, 8);
            let corners = Vec::from_iter(walk.iter().map(|&point| point * 150.0));
            logs.drive(&mut random, &format!("buoy{trip}"), &corners, 4.0, 0.0);
        }
        let input = logs.input();
        let path = folder.path().join("routes.geojson");
        let found =
            routes(&input, &RouteOptions { either_direction, min_trips: Some(2), ..within(300.0) })
                .unwrap();
        write_routes(&path, &input, &found).unwrap();
        let matches =
            match_lines(&Lines::read(&path, &input).unwrap(), &input, &Default::default()).unwrap();
        assert_eq!((matches.within, matches.routes.len()), (300.0, found.routes.len()));
        for (route, matched) in found.routes.iter().zip(&matches.routes) {
            // A line that loiters is resampled otherwise than its trip was, so a buoy may pass it elsewhere.
            let is_back = |pass: &Pass| {
                let is_buoy = input.id(pass.span.trajectory).starts_with("buoy");
                matched.passes.iter().any(|own| {
                    own.trip == pass.trip && (is_buoy || own.from < pass.to && pass.from < own.to)
                })
            };
            assert!(route.passes.iter().all(is_back), "{route:?}");
        }
    }
}

/// The oracle tries every stretch of every trip.
#[test]
fn a_trip_has_a_pass_if_and_only_if_some_stretch_is_near_enough() {
    let mut with = 0;
    let mut without = 0;
    for mut random in seeds(60) {
        let mut logs = Logs::default();
        let line = points(&[(1e3, 1e3), (1400.0, 1e3), (1400.0, 1400.0)]);
        for trip in 0..5 {
            let mut shaken = |&point: &Point| {
                point
                    + Point::new(
                        random.random_range(-110.0..110.0),
                        random.random_range(-110.0..110.0),
                    )
            };
            let corners = Vec::from_iter(line.iter().map(&mut shaken));
            logs.drive_evenly(&mut random, &trip.to_string(), &corners, 3.0);
        }
        let input = logs.input();
        let lines = lines_of(&[&line]);
        let found = match_lines(&lines, &input, &within(100.0)).unwrap();
        let centre = Resampled::along(&input.projection.to_metres(&lines.all[0].line), 100.0);
        let trips =
            Resampled::new(input.data(), &cut::trips(&input, &within(100.0)), 100.0).unwrap();
        for trip in 0..5 {
            let own = trips.trip(trip);
            let stretches = (0..own.len())
                .flat_map(|first| (first..own.len()).map(move |last| &own[first..=last]));
            let is_near = stretches
                .into_iter()
                .any(|stretch| frechet(&centre, stretch) <= 100f64.hypot(25.0));
            assert_eq!(
                found.routes[0].passes.iter().any(|pass| pass.trip == trips.numbers[trip]),
                is_near
            );
            *if is_near { &mut with } else { &mut without } += 1;
        }
    }
    assert!(with > 30 && without > 30, "{with} with, {without} without");
}

#[test]
fn a_line_comes_back_from_the_plane_as_it_went_in() {
    for mut random in seeds(50) {
        let mut place =
            || Point::new(random.random_range(-179.0..179.0), random.random_range(-89.0..89.0));
        let towns = [place(), place(), place()];
        let fixes = towns.iter().zip(["a", "b", "c"]).flat_map(|(town, id)| {
            [0.0, 0.01, 0.02].map(|east| Fix {
                id,
                longitude: town.x + east,
                latitude: town.y,
                seconds: None,
            })
        });
        let input = Input::from_fixes(fixes).unwrap();
        for (own, degrees) in input.data().trajectories().zip(input.original_points().chunks(3)) {
            assert!(input.projection.to_metres(degrees)[1].distance(own[1]) < 1e-6);
            assert!(input.projection.to_degrees(own[1]).distance(degrees[1]) < 1e-8);
        }
    }
}
