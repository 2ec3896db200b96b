//! Results that must be equal: those of the same rows in another order, and those of `network` and `match`.

use super::*;
use rand::seq::SliceRandom;

/// Walks on a grid of streets, which share stretches at random, at several rates of fixes.
fn town(random: &mut ChaCha8Rng) -> Logs {
    let mut logs = Logs::default();
    for trip in 0..60 {
        let mut block = || 700.0 * f64::from(random.random_range(0..4));
        let [from, to] = [(); 2].map(|()| Point::new(block(), block()));
        let corners = [from, Point::new(to.x, from.y), to, Point::new(to.x + 700.0, to.y)];
        logs.drive_evenly(random, &format!("trip{trip}"), &corners, [4.0, 15.0, 30.0][trip % 3]);
    }
    logs
}

/// A pass without the numbers that follow from the order of the rows.
fn unnumbered(input: &Input, passes: &[Pass]) -> Vec<String> {
    let in_words = |pass: &Pass| {
        let start = input.data().trajectory(pass.span.trajectory)[0];
        format!("{:?}", (start, pass.from, pass.to, pass.distance, pass.seconds, pass.is_reversed))
    };
    let mut all = Vec::from_iter(passes.iter().map(in_words));
    all.sort();
    all
}

#[test]
fn the_same_rows_in_any_order_and_under_any_ids_give_the_same_result() {
    for (mut random, either_direction) in seeds(8).zip([false, true].into_iter().cycle()) {
        let mut logs = town(&mut random);
        let options = RouteOptions { either_direction, ..Default::default() };
        let results = |input: Input| {
            let Routes { within, min_trips, min_length, routes, .. } =
                routes(&input, &options).unwrap();
            let network = network(&input, &options).unwrap();
            assert!(routes.len() > 3 && network.segments.len() > 10 && network.warnings.is_empty());
            let route = |own: &Route| {
                (unnumbered(&input, &own.passes[..1]), unnumbered(&input, &own.passes))
            };
            let segment = |own: &Segment| {
                (own.from, own.to, own.line.clone(), unnumbered(&input, &own.passes))
            };
            (
                (within, min_trips, min_length, network.within, network.min_trips),
                Vec::from_iter(routes.iter().map(route)),
                Vec::from_iter(network.segments.iter().map(segment)),
            )
        };
        let first = results(logs.input());
        logs.0.shuffle(&mut random);
        logs.0.iter_mut().for_each(|fix| fix.0 = fix.0.chars().rev().collect());
        assert!(first == results(logs.input()));
    }
}

#[test]
fn matching_a_network_to_its_own_data_gives_its_own_passes_through_any_file() {
    let folder = tempfile::tempdir().unwrap();
    for (mut random, either_direction) in seeds(6).zip([false, true].into_iter().cycle()) {
        let input = town(&mut random).input();
        let found =
            network(&input, &RouteOptions { either_direction, ..Default::default() }).unwrap();
        let through = |name: &str| {
            write_network(folder.path().join(name), &input, &found).unwrap();
            Lines::read(folder.path().join(name), &input).unwrap()
        };
        for lines in [Lines::from(&found), through("a.geojson"), through("a.geoparquet")] {
            let matches = match_lines(&lines, &input, &Default::default()).unwrap();
            assert_eq!(
                (matches.within, matches.either_direction),
                (found.within, either_direction)
            );
            let own = found.segments.iter().map(|own| (Some([own.from, own.to]), &own.passes));
            assert!(own.eq(matches.routes.iter().map(|own| (own.nodes, &own.passes))));
        }
    }
}

#[test]
fn some_lines_of_a_network_keep_their_numbers_settings_and_trips() {
    let path = tempfile::tempdir().unwrap();
    let path = path.path().join("network.geojson");
    for mut random in seeds(4) {
        let input = town(&mut random).input();
        let found = network(&input, &Default::default()).unwrap();
        write_network(&path, &input, &found).unwrap();
        let mut file: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        // As a GIS saves a selection: with nothing but the features.
        let chosen = [7, 2, 5].map(|number| file["features"][number - 1].take());
        file = serde_json::json!({"type": "FeatureCollection", "features": chosen});
        std::fs::write(&path, file.to_string()).unwrap();
        let lines = Lines::read(&path, &input).unwrap();
        let matches = match_lines(&lines, &input, &Default::default()).unwrap();
        assert_eq!(matches.within, found.within);
        assert_eq!(
            Vec::from_iter(matches.routes.iter().map(|own| (own.number, own.trips))),
            [7, 2, 5].map(|number| (number, found.segments[number - 1].trips))
        );
    }
}
