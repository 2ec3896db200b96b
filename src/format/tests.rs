//! The readers on files as people save them, on damaged ones and on random ones.

use super::*;
use crate::testing::seeds;
use crate::{Cluster, Span};
use rand::RngExt;

const CSV: &str = "trip_id,time,lat,lon\nZoë,2024-02-13 10:00:05,52.51,13.41\nb,2024-02-13 10:00:00,52.6,13.5\nZoë,2024-02-13 10:00:00,52.5,13.4\n";
const GPX: &str = r#"<?xml version="1.0"?>
<gpx><wpt lat="1" lon="1"/><trk><name>Zo&#235;</name><trkseg>
<trkpt lat="52.5" lon="13.4"><time>2024-02-13T10:00:00Z</time></trkpt><trkpt lat="52.51" lon="13.41"/>
</trkseg></trk><rte><name>b</name><rtept lat="52.6" lon="13.5"/></rte></gpx>"#;
const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"name": "Zoë"}, "geometry": {"type": "LineString", "coordinates": [[13.4, 52.5, 7],
[13.41, 52.51]]}}, {"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [1, 1]}},
{"type": "Feature", "id": "b", "geometry": {"type": "MultiLineString", "coordinates": [[[13.5, 52.6]]]}}]}"#;

pub fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Input, String> {
    let mut builder = Builder::new(options);
    let parsed = text::Source::new(std::io::Cursor::new(bytes.into()), text::LARGEST_FILE)
        .and_then(|source| parse(source, &mut builder));
    parsed
        .and_then(|()| builder.finish(Path::new("f")))
        .map_err(|problem| problem.in_file(Path::new("f")).to_string())
}

pub fn read_plainly(bytes: impl Into<Vec<u8>>) -> Result<Input, String> {
    read_with(bytes, &ReadOptions::default())
}

#[test]
fn every_way_of_saving_gives_the_same_trajectories() {
    let clean = read_plainly(CSV).unwrap();
    assert_eq!(clean.original_points()[0], crate::Point::new(13.4, 52.5));
    let variants: Vec<Vec<u8>> = vec![
        GPX.into(),
        GEOJSON.into(),
        format!("\u{feff}{CSV}").into(),
        format!("\u{feff}{CSV}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CSV.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(CSV).0.into(),
        CSV.replace('\n', "\r\n\r\n,,,\r\n").into(),
        CSV.replace('\n', "\r").into(),
        CSV.replace(',', ";").replace('.', ",").into(),
        CSV.replace(',', "\t").into(),
        CSV.replace("trip_id,time,lat,lon", "Trip ID, TIME, Latitude (deg), LNG").into(),
        CSV.replace("2024-02-13", "13/02/2024").into(),
        CSV.replace("2024-02-13", "2/3/2024").into(),
        CSV.replace("time", "date,time").replace("13 10", "13,10").into(),
        format!("Bus lat and lon, 2024\n\n{CSV}").into(),
        format!("sep=,\n{CSV}trip_id,time,lat,lon\n").into(),
    ];
    for bytes in variants {
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let input = read_plainly(bytes).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!((&input.data, &input.ids), (&clean.data, &clean.ids), "{text}");
    }
}

#[test]
fn what_cannot_be_read_is_reported_with_its_line_and_cause() {
    let two_ways = CSV.replacen("2024-02-13", "01/02/2024", 2).replace("2024-02-13", "02/01/2024");
    for (text, expected) in [
        (CSV.replace("52.6", "inf"), "line 3: \"inf\" in column \"lat\" is not a finite"),
        (CSV.replace("52.6", "95").replace('\n', "\r\n\r\n"), "line 5: latitude 95"),
        (CSV.replace(",13.5", ""), "line 3: the row has 3 fields where 4"),
        (CSV.replace("\nb,", "\n,"), "line 3: the id"),
        (CSV.replace("\nb,", "\n\"b,"), "line 3: a quote is not closed"),
        (CSV.replace("2024-02-13 10:00:05", "soon"), "line 2: \"soon\" is not a time"),
        (CSV.replace("2024-02-13 10:00:05", ""), "line 2: the vertex has no time"),
        (CSV.replace("lat,lon", "a,b"), "pass --x and --y"),
        (CSV.replace("time", "latitude"), "choose with --lat"),
        (two_ways, "--date-order"),
        ("id,x,y\n1,0,0\n2,1,1\n".into(), "--id"),
        ("trip,vehicle,x,y\n1,a,0,0\n1,b,1,1\n".into(), "--id vehicle+trip"),
        ("x;y\n1,5;2\n1.234;3\n".into(), "line 3: \"1.234\" in column \"x\" is ambiguous"),
        ("0 0 oops\n0 1 2 3\n".into(), "line 1"),
        ("0 0 1 1\n0 1 inf 3\n".into(), "line 2"),
        (GPX.replace("52.51", "95"), "line 3: latitude 95"),
        (GPX.replace("</gpx>", ""), "cut short"),
        (format!("<gpx>{}", "<a>".repeat(100)), "nested deeper"),
        (GEOJSON.replace("52.51", "95"), "line 3: latitude 95"),
        (
            format!(r#"{{"type": "LineString", "coordinates": {}"#, "[".repeat(100_000)),
            "recursion limit",
        ),
        ("1 ".repeat(600_000), "line 1: longer than the limit"),
        (String::new(), "no trajectories"),
    ] {
        let message = read_plainly(text).map(drop).unwrap_err();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn flags_override_the_guesses_and_gaps_split() {
    let options = ReadOptions {
        id: Some("who".into()),
        time: Some("2".into()),
        x: Some("a".into()),
        y: Some("b".into()),
        split_gap: Some(10.0),
        ..Default::default()
    };
    let input = read_with("who,when,a,b\n7,30,3,0\n7,0,1,0\n7,10,2,0\n", &options).unwrap();
    let xs: Vec<Vec<f64>> =
        input.data.trajectories().map(|t| t.iter().map(|p| p.x).collect()).collect();
    assert_eq!(
        (xs, Vec::from_iter(input.ids.iter()), input.numbers),
        (vec![vec![1.0, 2.0], vec![3.0]], vec!["7"; 2], vec![0, 1])
    );
}

#[test]
fn degrees_become_metres_across_the_antimeridian_and_back() {
    let input = read_plainly("lon,lat\n179.995,0\n-179.995,0\n-179.995,0.01\n").unwrap();
    let points = input.data.points();
    assert!((points[0].distance(points[1]) - 1113.195).abs() < 0.01 && points[0].x < points[1].x);
    assert!((points[1].distance(points[2]) - 1105.743).abs() < 0.01 && input.warnings().is_empty());
    assert!(read_plainly("lon,lat\n0,0\n60,0\n").unwrap().warnings()[0].contains("too large"));

    let folder = tempfile::tempdir().unwrap();
    let centre = Span { trajectory: 0, first: 0, last: 1 };
    write_clusters(
        folder.path().join("c.geojson"),
        &input,
        &[Cluster { centre, members: vec![centre] }],
    )
    .unwrap();
    let written = std::fs::read_to_string(folder.path().join("c.geojson")).unwrap();
    assert!(
        written.contains("[[[179.995,0.0],[180.0,0.0]],[[-180.0,0.0],[-179.995,0.0]]]"),
        "{written}"
    );
}

#[test]
fn a_gzip_bomb_is_refused_early() {
    use std::io::Write;
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b' '; 1 << 20]).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, member.finish().unwrap().repeat(10_000)).unwrap();
    assert!(read(&file, &ReadOptions::default()).unwrap_err().to_string().contains("gzip bomb"));
}

#[test]
fn no_damage_to_a_file_makes_a_parser_panic() {
    let pieces = [
        "\"",
        ",",
        ";",
        "\n",
        "\r",
        " ",
        "-",
        "#",
        "é",
        "1e999",
        "[",
        "]",
        "{",
        "<",
        ">",
        "&",
        "/",
        ":",
        "9999999999999999999999",
        "\0",
        ".",
    ];
    let plain = "3 0 1.5 2\n3 1 2.5 2\n7 0 1 1\n";
    let clustering = "f\nm\n0\n3 0 1\n3 0 1 7 0 0\n";
    let input = read_plainly(plain).unwrap();
    let (mut read, mut refused) = (0, 0);
    for (mut random, original) in
        seeds(15_000).zip([CSV, GPX, GEOJSON, plain, clustering].iter().cycle())
    {
        let mut bytes = original.as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=bytes.len());
            let end = bytes.len().min(start + random.random_range(0..6));
            bytes.splice(start..end, pieces[random.random_range(0..pieces.len())].bytes());
        }
        let _ = exchange::read(&String::from_utf8_lossy(&bytes), &input);
        let options =
            ReadOptions { split_gap: random.random_bool(0.3).then_some(1.0), ..Default::default() };
        *if read_with(bytes, &options).is_ok() { &mut read } else { &mut refused } += 1;
    }
    assert!(read > 500 && refused > 500, "{read} read, {refused} refused");
}
