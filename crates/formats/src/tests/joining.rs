//! A trip is one trip, however it was cut into files or lines, and whatever stands beside it.

use super::formats::{fit, nmea};
use super::*;
use std::io::Write;
use subtraj_engine::Point;

const DAY: usize = 86_400;
const MARCH: usize = 1_710_000_000;

fn folder(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Input {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    read(folder.path(), &ReadOptions::default(), &Monitor::default()).unwrap()
}

/// Each trajectory as its id and its number of vertices.
fn summary(input: &Input) -> String {
    let sizes = input.data.trajectories().map(<[_]>::len);
    Vec::from_iter(input.ids.iter().zip(sizes).map(|(id, size)| format!("{id}:{size}"))).join(" ")
}

/// `id,time,lon,lat` for the `steps` of a trip east along a `lane`, 10 s apart.
fn rows(id: &str, start: usize, lane: usize, steps: std::ops::Range<usize>) -> String {
    let row = |step| {
        format!(
            "{id},{},{},{}\n",
            start + 10 * step,
            7.0 + step as f64 / 1e3,
            45.0 + lane as f64 / 10.0
        )
    };
    steps.map(row).collect()
}

#[test]
fn an_id_goes_on_across_files_unless_they_show_that_it_starts_anew() {
    for (id, second, expected) in [
        ("trip", rows("a", MARCH, 0, 30..60), "a:60"),
        ("boat", rows("a", MARCH, 0, 30..60) + &rows("b", MARCH, 1, 0..40), "a:60 b:40"),
        ("vehicle", rows("a", MARCH + DAY, 1, 0..30), "a:60"),
        ("trip", rows("a", MARCH + DAY, 1, 0..30), "1:30 2:30"),
        ("vehicle", rows("a", MARCH, 1, 0..30), "1:30 2:30"),
        ("vehicle", rows("a", MARCH + 3, 1, 0..30), "1:30 2:30"),
    ] {
        let table = |rows: &str| format!("{id},time,lon,lat\n{rows}");
        let input =
            folder(&[("1.csv", table(&rows("a", MARCH, 0, 0..30))), ("2.csv", table(&second))]);
        assert_eq!(summary(&input), expected, "{id} {second}");
    }
}

#[test]
fn a_column_may_be_in_the_names_of_the_folders() {
    let part = |steps| format!("time,lon,lat\n{}", rows("@", MARCH, 0, steps).replace("@,", ""));
    let input = folder(&[
        ("trip_id=7/0.csv", part(0..9)),
        ("trip_id=7/1.csv", part(9..20)),
        ("trip_id=8/0.csv", part(40..50)),
        ("_temporary/0.csv", part(0..9)),
        ("_SUCCESS", String::new()),
    ]);
    assert_eq!(summary(&input), "7:20 8:10");
}

#[test]
fn one_file_shows_the_order_of_day_and_month_for_all() {
    let day = |date: &str, lon: f64| {
        format!("vehicle,time,lon,lat\nv,{date} 08:00,{lon},45\nv,{date} 08:01,{},45\n", lon + 0.01)
    };
    let input = folder(&[
        ("a.csv", day("02/01/2024", 7.2)),
        ("b.csv", day("01/02/2024", 7.0)),
        ("c.csv", day("01/13/2024", 7.1)),
    ]);
    assert!(
        input.original_points().is_sorted_by_key(|point| point.x) && input.warnings().is_empty()
    );
    let input = folder(&[("a.csv", day("02/01/2024", 7.2)), ("b.csv", day("01/02/2024", 7.0))]);
    assert!(input.warnings()[0].contains("`date-order`"));
}

#[test]
fn the_id_is_the_same_however_long_the_first_track_is() {
    for length in [50, 5001, 12_000] {
        for later in [0, 9 * DAY] {
            let boat = |boat| rows(&format!("u{boat}"), MARCH + boat * later, boat, 0..length);
            let input =
                read_plainly(format!("boat,time,lon,lat\n{}", String::from_iter((0..2).map(boat))));
            assert_eq!(summary(&input.unwrap()), format!("u0:{length} u1:{length}"));
        }
        let halves = rows("up", MARCH, 0, 0..length) + &rows("down", MARCH, 0, length..2 * length);
        assert_eq!(
            summary(&read_plainly(format!("sail,time,lon,lat\n{halves}")).unwrap()),
            format!("0:{}", 2 * length)
        );
    }
}

#[test]
fn a_second_id_splits_what_is_in_two_places_and_is_offered_where_it_jumps() {
    let birds = String::from_iter(
        (0..3).map(|bird| rows(&format!("T,B{bird}"), MARCH + bird, bird, 0..30)),
    );
    assert_eq!(
        summary(&read_plainly(format!("TrackID,BirdID,time,lon,lat\n{birds}")).unwrap()),
        "B0:30 B1:30 B2:30"
    );
    let play = |row: usize| {
        rows(&format!("p{},{}", row % 2, row / 2), MARCH + row / 2 * DAY, row % 2, 0..30)
    };
    let input = read_plainly(format!(
        "user_id,play_id,time,lon,lat\n{}",
        String::from_iter((0..6).map(play))
    ))
    .unwrap();
    assert!(input.warnings()[0].contains("user_id+play_id"), "{:?}", input.warnings());
}

#[test]
fn lines_of_one_id_that_meet_are_one_trip_in_any_order() {
    let step =
        |(id, from): (&str, u32)| format!("{id},\"LINESTRING ({from} 0, {} 0)\"\n", from + 1);
    let steps = [("a", 2), ("b", 3), ("a", 0), ("a", 7), ("b", 4), ("a", 1)].map(step).concat();
    let input = read_plainly(format!("trip,wkt\n{steps}")).unwrap();
    assert_eq!(summary(&input), "a:4 b:3 a#3:2");
    assert!(input.data.trajectories().all(|points| points.is_sorted_by_key(|point| point.x)));
}

#[test]
fn a_copy_is_no_second_trip_but_a_companion_is() {
    let rides = read_plainly(fit()).unwrap();
    let gpx = |aside: f64, has_times: bool| {
        let point = |(vertex, point): (usize, &Point)| {
            let time = if has_times { rides.time(vertex) } else { "".into() };
            format!(
                "<trkpt lat='{:.5}' lon='{:.5}'><time>{time}</time></trkpt>",
                point.y + aside,
                point.x
            )
        };
        let points = String::from_iter(rides.original_points()[..4].iter().enumerate().map(point));
        format!("<gpx><trk>{points}</trk></gpx>").into_bytes()
    };
    for (name, other, trips, warning) in [
        ("b.gpx", gpx(0.0, true), 3, Some("passed over 1")),
        ("b.gpx", gpx(0.0, false), 3, Some("passed over 1")),
        ("b.gpx", gpx(3e-5, true), 4, None),
        ("b.fit", fit(), 6, Some("kept 3")),
    ] {
        let input = folder(&[("a.fit", fit()), (name, other)]);
        assert_eq!(input.ids.len(), trips);
        assert_eq!(input.warnings().first().map(|own| own.split(" traj").next().unwrap()), warning);
    }
}

#[test]
fn side_tables_do_not_outvote_the_tracks() {
    let sensor = |name| (name, format!("id,time,x,y\n{}", rows("s", MARCH, 0, 0..500)));
    let input = folder(&[
        ("gps.csv", format!("trip,time,lon,lat\n{}", rows("a", MARCH, 0, 0..20))),
        ("rides.csv", format!("ride,time,start_lon,start_lat\n{}", rows("a", MARCH, 3, 0..90))),
        sensor("gravity.csv"),
        sensor("compass.csv"),
        ("light.csv", "time,lux\n1,2\n2,3\n".to_owned()),
        ("pressure.csv", "time,hpa\n1,2\n2,3\n".to_owned()),
    ]);
    assert_eq!(summary(&input), "gps:20");
    assert_eq!(input.warnings().len(), 3, "{:?}", input.warnings());
}

#[test]
fn a_log_that_is_cut_short_or_mixed_with_binary_gives_its_fixes_with_a_warning() {
    let table = format!("trip,time,lon,lat\n{}", rows("a", MARCH, 0, 0..3000));
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(table.as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    let log = nmea(&[Point::new(7.0, 45.0); 3]).replace("$GN", "\u{b5}b\x01\x03$\0\x07$$GN");
    let mut never_closed = fit()[..fit().len() / 3 - 2].to_vec();
    never_closed[4..8].fill(0);
    let strict = ReadOptions { strict: true, ..Default::default() };
    for (bytes, fewest, warning) in [
        (&packed[..packed.len() / 2], 1000, "cut short"),
        (&never_closed, 4, "never closed"),
        (&fit()[..70], 2, "cut short"),
        (&GPX.as_bytes()[..GPX.len() - 20], 2, "cut short"),
        (log.as_bytes(), 3, "binary"),
    ] {
        let input = read_plainly(bytes).unwrap();
        assert!(
            input.data.vertex_count() >= fewest && input.warnings()[0].contains(warning),
            "{input:?}"
        );
        assert!(input.original_points().iter().all(|point| point.y >= 45.0));
        assert_eq!(read_with(bytes, &strict).is_ok(), warning == "binary");
    }
}

#[test]
fn the_digits_of_a_clock_are_read_as_one_if_the_steps_show_it() {
    let seconds = |times: &[u32]| {
        let row = |(step, time)| format!("{time},7.{step:03},45\n");
        let input = read_plainly(format!(
            "time,lon,lat\n{}",
            String::from_iter(times.iter().enumerate().map(row))
        ))
        .unwrap();
        (input.seconds[times.len() - 1] - input.seconds[0], input.warnings().len())
    };
    assert_eq!(seconds(&[135920, 135940, 140000, 140020, 140040, 140100]), (100.0, 0));
    assert_eq!(seconds(&[135920, 135940, 135960, 135980]), (60.0, 0));
    assert_eq!(seconds(&[134500, 134600, 134700]), (200.0, 1));
}
