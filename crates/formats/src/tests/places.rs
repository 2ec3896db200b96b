//! Distances on the ground, and coordinate systems.

use super::*;
use crate::projection::ground_distance;
use rand::RngExt;
use subtraj_engine::testing::seeds;
use subtraj_engine::{Cluster, Point, Span};

fn as_geojson(input: &Input, trajectories: usize) -> String {
    let centres = (0..trajectories).map(|trajectory| Span { trajectory, first: 0, last: 1 });
    let clusters = Vec::from_iter(centres.map(|centre| Cluster { centre, members: vec![centre] }));
    let table = members_table(input, Member::all(&clusters), false);
    String::from_utf8(
        table.encode(output::TableFormat::GeoJson, input, Default::default()).unwrap(),
    )
    .unwrap()
}

#[test]
fn degrees_become_metres_across_the_antimeridian_and_back() {
    let input = read_plainly(
        "trip,lon,lat\na,179.995,0\na,-179.995,0\na,-179.995,0.01\nb,179.9,0\nb,179.91,0\n",
    )
    .unwrap();
    let points = input.data.points();
    assert!((points[0].distance(points[1]) - 1113.195).abs() < 0.01 && points[0].x < points[1].x);
    assert!((points[1].distance(points[2]) - 1105.743).abs() < 0.01 && input.warnings().is_empty());
    let written = as_geojson(&input, 2);
    assert!(
        written.contains("[[[179.995,0.0],[180.0,0.0]],[[-180.0,0.0],[-179.995,0.0]]]"),
        "{written}"
    );
    assert_eq!(written.matches("MultiLineString").count(), 2);
}

#[test]
fn towns_anywhere_keep_their_distances_and_their_north_and_stay_apart() {
    for mut random in seeds(40) {
        let mut text = String::from("trip,lon,lat\n");
        for town in 0..random.random_range(2..9) {
            let lon = -170.0 + 42.0 * f64::from(town);
            let lat = random.random_range(-75.0..75.0);
            text += &format!(
                "{town},{lon},{lat}\n{town},{lon},{}\n{town},{},{lat}\n",
                lat + 0.1,
                lon + 0.1
            );
        }
        let input = read_plainly(text).unwrap();
        let pairs = input.data.points().iter().zip(input.original_points()).enumerate();
        for ((one, (a, from)), (other, (b, to))) in
            pairs.clone().flat_map(|one| pairs.clone().map(move |other| (one, other)))
        {
            let distance = ground_distance(*from, *to);
            match one / 3 == other / 3 {
                true => assert!((a.distance(*b) - distance).abs() <= 1e-4 * distance),
                false => assert!(a.distance(*b) >= 5e4),
            }
        }
        assert!(
            input
                .data
                .trajectories()
                .all(|town| (town[1].x - town[0].x).abs() < 0.01 * (town[1].y - town[0].y))
        );
    }
}

#[test]
fn a_long_journey_does_not_stretch_the_city_where_it_starts() {
    let city = (0..900).map(|fix| {
        format!(
            "c{},{},{}\n",
            fix / 30,
            116.0 + f64::from(fix % 30) / 500.0,
            40.0 + f64::from(fix / 30) / 500.0
        )
    });
    let journey = (0..100)
        .map(|fix| format!("far,{},{}\n", 116.0 - f64::from(fix), 40.0 + f64::from(fix) / 10.0));
    let input =
        read_plainly(format!("trip,lon,lat\n{}", String::from_iter(city.chain(journey)))).unwrap();
    let metres = input.data.points();
    let degrees = input.original_points();
    for other in [29, 870] {
        assert!(
            (metres[0].distance(metres[other]) / ground_distance(degrees[0], degrees[other]) - 1.0)
                .abs()
                < 0.005
        );
    }
    assert!(
        (metres[870].x - metres[0].x).abs() < 60.0 && input.warnings()[0].contains("too far apart")
    );
}

#[test]
fn a_named_system_is_honoured_and_a_planar_one_is_written_back() {
    let text = |code: &str, x: f64, y: f64| {
        format!(
            r#"{{"type":"LineString","crs":{{"properties":{{"name":"{code}"}}}},"coordinates":[[{x},{y}],[{x},31]]}}"#
        )
    };
    for (code, x, y) in [
        ("EPSG:4490", 10.0, 50.0),
        ("EPSG:9707", 10.0, 50.0),
        ("urn:ogc:def:crs:OGC::CRS84h", 10.0, 50.0),
        ("EPSG:3857", 1_113_194.908, 6_446_275.841),
        ("EPSG:3395", 1_113_194.908, 6_413_524.594),
    ] {
        let input = read_plainly(text(code, x, y)).unwrap();
        assert!(
            input.is_geographic()
                && input.original_points()[0].distance(Point::new(10.0, 50.0)) < 1e-6,
            "{code}"
        );
    }
    assert!(
        !read_plainly("id,wkt\n1,\"SRID=27700;LINESTRING (1.5 30.5, 2.5 31.5)\"")
            .unwrap()
            .is_geographic()
    );
    let named = ReadOptions { crs: Some("4547".into()), ..Default::default() };
    for input in
        [read_plainly(text("EPSG:4547", 5e5, 30.0)), read_with("x,y\n500000,30\n500000,31", &named)]
    {
        let input = input.unwrap();
        let written = as_geojson(&input, 1);
        assert!(written.contains("EPSG:4547") && read_plainly(written).unwrap().data == input.data);
    }
}
