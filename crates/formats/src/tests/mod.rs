//! The readers on files as people save them.

mod damage;
mod formats;
mod frames;
mod guesses;
mod joining;
mod places;

use super::builder::Origin;
use super::*;
use subtraj_engine::message::Message;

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
    let monitor = Monitor::default();
    let path = Path::new("f");
    let mut collection = Collection::new(options, &monitor, Default::default())
        .map_err(|problem| Message::from(problem).to_string())?;
    let added = text::Source::new(std::io::Cursor::new(bytes.into()), text::LARGEST_FILE)
        .and_then(|mut source| collection.add_file(&mut source, path, Origin::ALONE));
    added
        .map_err(|problem| problem.in_file(path))
        .and_then(|()| collection.finish(path))
        .map_err(|error| error.to_string())
}

pub fn read_plainly(bytes: impl Into<Vec<u8>>) -> Result<Input, String> {
    read_with(bytes, &ReadOptions::default())
}

fn legacy(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into()
}

#[test]
fn another_encoding_must_be_named_if_a_column_in_use_depends_on_it() {
    let named = |name: &str| ReadOptions { encoding: Some(name.into()), ..Default::default() };
    let refusal = read_plainly(legacy(CSV)).map(drop).unwrap_err();
    assert!(refusal.contains("line 2") && refusal.contains("`encoding"), "{refusal}");
    assert_eq!(read_with(legacy(CSV), &named("latin1")).unwrap().id(0), "Zoë");
    assert!(read_with(CSV, &named("morse")).map(drop).unwrap_err().contains("names no encoding"));
    // A character that lies across two of the parts in which a file is read.
    for padding in 0..4 {
        let rows = String::from_iter((0..100_000).map(|row| format!("€€€,{row},{row},0\n")));
        let input = read_plainly(format!("id,t,x,y{}\n{rows}", " ".repeat(padding))).unwrap();
        assert_eq!(Vec::from_iter(input.ids.iter()), ["€€€"]);
    }
}

#[test]
fn every_way_of_saving_gives_the_same_trajectories() {
    let clean = read_plainly(CSV).unwrap();
    assert_eq!(clean.original_points()[0], subtraj_engine::Point::new(13.4, 52.5));
    let variants: Vec<Vec<u8>> = vec![
        GPX.into(),
        GEOJSON.into(),
        format!("\u{feff}{CSV}").into(),
        format!("\u{feff}{CSV}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{CSV}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        legacy(&GPX.replace("&#235;", "ë").replace("?>", " encoding='ISO-8859-1'?>")),
        GPX.replace("?>", " encoding='UTF-16'?>")
            .replace("<wpt", "<desc>Fish & chips</desc><wpt")
            .into(),
        [CSV.replace("lon", "lon,note").trim_end().as_bytes(), b",caf\xe9\n"].concat(),
        GEOJSON.replace("52.51", "\"52.51\"").into(),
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
