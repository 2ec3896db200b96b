//! What looks like a route and is none, and the other way round.

use super::*;

fn found(logs: &Logs) -> Routes {
    routes(&logs.input(), &RouteOptions::default()).unwrap()
}

/// A receiver that stands at `place`, whose error keeps this share of itself from fix to fix.
fn stand(
    logs: &mut Logs,
    random: &mut ChaCha8Rng,
    id: &str,
    place: Point,
    memory: f64,
    start: f64,
) {
    let mut error = [0.0; 2];
    for fix in 0..2000 {
        error = error.map(|own: f64| {
            memory * own + random.random_range(-30.0..30.0) * (1.0 - memory * memory).sqrt()
        });
        logs.0.push((
            id.to_owned(),
            Point::new(place.x + error[0], place.y + error[1]),
            start + 5.0 * f64::from(fix),
        ));
    }
}

#[test]
fn the_wait_before_a_trip_and_after_it_is_in_no_pass() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    let way = [Point::new(3e3, 5e3), Point::new(8e3, 5e3)];
    for id in (0..8).map(|device| device.to_string()) {
        stand(&mut logs, &mut random, &id, way[0], 0.0, 0.0);
        logs.drive(&mut random, &id, &way, 5.0, 1e4);
        stand(&mut logs, &mut random, &id, way[1], 0.0, 1e4 + 500.0);
    }
    let input = logs.input();
    let options = RouteOptions { within: Some(70.0), ..Default::default() };
    let line = Lines::new([way.map(|point| point * METRES_A_DEGREE.recip())]);
    let all = [
        routes(&input, &options).unwrap().routes.remove(0).passes,
        network(&input, &options).unwrap().segments.remove(0).passes,
        match_lines(&line, &input, &options).unwrap().routes.remove(0).passes,
    ];
    for passes in all {
        let seconds = Vec::from_iter(passes.iter().filter_map(|pass| pass.seconds));
        assert!(
            seconds.len() == 8 && seconds.iter().all(|own| (own - 500.0).abs() < 30.0),
            "{seconds:?}"
        );
    }
}

#[test]
fn standing_still_is_no_route_alone_or_after_a_drive() {
    for (mut random, memory) in seeds(3).zip([0.0, 0.7, 0.95]) {
        let mut logs = Logs::default();
        let way = [Point::new(3e3, 5e3), Point::new(5e3, 5e3)];
        (0..8).for_each(|device| {
            stand(&mut logs, &mut random, &device.to_string(), way[1], memory, 200.0)
        });
        assert_eq!(found(&logs).routes, []);
        (0..8).for_each(|device| logs.drive(&mut random, &device.to_string(), &way, 5.0, 0.0));
        let lengths =
            Vec::from_iter(found(&logs).routes.iter().map(|route| (route.length / 500.0).round()));
        assert_eq!(lengths, [4.0], "{memory}");
    }
}

#[test]
fn the_line_between_two_far_fixes_is_no_pass_and_a_copy_is_no_trip() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    let way = [Point::new(1e3, 1e3), Point::new(6e3, 1e3)];
    for trip in 0..4 {
        logs.drive(&mut random, &format!("dense{trip}"), &way, 10.0, 1.7e9);
        logs.drive(
            &mut random,
            &format!("sparse{trip}"),
            &[way[0], way[1], Point::new(6e3, 2e3)],
            500.0,
            1.7e9,
        );
    }
    let copy =
        logs.0.iter().filter(|fix| fix.0 == "dense0").map(|fix| ("copy".to_owned(), fix.1, fix.2));
    logs.0.extend(Vec::from_iter(copy));
    let input = logs.input();
    let dense = Vec::from_iter((0..4).map(|trip| format!("dense{trip}")));
    assert_eq!(outline(&input, &routes(&input, &options()).unwrap()), [(dense, 5.0)]);
}

#[test]
fn a_flight_after_a_long_rest_is_no_impossible_jump() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    for bird in 0..3 {
        for hour in 0..200 {
            let north =
                6e4 * f64::from((hour - 90 - bird).clamp(0, 12)) + random.random_range(0.0..90.0);
            logs.0.push((
                bird.to_string(),
                Point::new(1e4 + random.random_range(0.0..90.0), north),
                3600.0 * f64::from(hour),
            ));
        }
    }
    assert_eq!(
        Vec::from_iter(
            found(&logs).routes.iter().map(|route| (route.trips, (route.length / 6e4).round()))
        ),
        [(3, 12.0)]
    );
}

#[test]
fn routes_of_unrelated_trips_are_called_chance_and_planted_ones_are_not() {
    for mut random in seeds(2) {
        let mut logs = Logs::default();
        for trip in 0..60 {
            let corners = [(); 6].map(|()| Point::default().towards(anywhere(&mut random), 0.3));
            logs.drive(&mut random, &trip.to_string(), &corners, 30.0, 0.0);
        }
        let wide = RouteOptions { within: Some(300.0), min_length: Some(2000.0), ..options() };
        assert!(routes(&logs.input(), &wide).unwrap().warnings.concat().contains("may be chance"));
        assert!(network(&logs.input(), &wide).unwrap().warnings.concat().contains("may be chance"));
        assert!(found(&planted(&mut random)).warnings.is_empty());
    }
}

#[test]
fn a_wide_way_is_one_route_and_not_many_side_by_side() {
    let mut random = seeds(1).next().unwrap();
    let mut logs = Logs::default();
    for trip in 0..40 {
        let north = 1e3 + 10.0 * f64::from(trip);
        logs.drive(
            &mut random,
            &trip.to_string(),
            &[Point::new(1e3, north), Point::new(4e3, north)],
            10.0,
            0.0,
        );
    }
    assert!((1..=2).contains(&found(&logs).routes.len()));
}

#[test]
fn a_grid_of_streets_is_no_wide_way() {
    let street =
        |at: i32| (0..40).map(move |step| Point::new(f64::from(step), f64::from(at) * 1.5));
    let east = Vec::from_iter((0..20).map(|at| Vec::from_iter(street(at))));
    let north = east.iter().map(|line| Vec::from_iter(line.iter().map(|p| Point::new(p.y, p.x))));
    let grid = Vec::from_iter(north.chain(east.clone()));
    let beside = |lines: &[Vec<Point>]| {
        settings::are_side_by_side(&Vec::from_iter(lines.iter().map(Vec::as_slice)), 1.0)
    };
    assert!(beside(&east) && !beside(&grid));
}

#[test]
fn a_distance_far_below_the_fixes_is_refused_before_the_memory_is_taken() {
    let input = planted(&mut seeds(1).next().unwrap()).input();
    let refusal = routes(&input, &RouteOptions { within: Some(0.03), ..options() }).unwrap_err();
    assert!(refusal.to_string().contains("too much memory"));
}
