//! The same trips in every format, and in folders and archives.

use super::guesses::{clean, table};
use super::*;
use crate::fit::checksum;
use ::parquet::basic::{Compression, ZstdLevel};
use ::parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use ::parquet::file::metadata::KeyValue;
use ::parquet::file::properties::WriterProperties;
use ::parquet::file::writer::SerializedFileWriter;
use ::parquet::schema::parser::parse_message_type;
use std::io::{Cursor, Write};
use subtraj_engine::Point;

/// The twelve vertices of the three trips of [`clean`].
fn points() -> Vec<Point> {
    read_plainly(clean()).unwrap().original_points().to_vec()
}

pub fn zip_of(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Three chained activities. All records but the first have the short header that holds a time.
pub fn fit() -> Vec<u8> {
    let activity = |points: &[Point]| {
        let mut body = vec![0x40, 0, 0, 20, 0, 3, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85];
        body.extend([0x41, 0, 0, 20, 0, 2, 0, 4, 0x85, 1, 4, 0x85, 0]);
        body.extend(1_000_000_000u32.to_le_bytes());
        for (index, point) in (0..).zip(points) {
            body.extend((index > 0).then_some(0xa0 + 20 * index % 32));
            body.extend(
                [point.y, point.x]
                    .iter()
                    .flat_map(|angle| ((angle / 180.0 * 2f64.powi(31)) as i32).to_le_bytes()),
            );
        }
        let mut file =
            [&[12, 16, 0, 8], &(body.len() as u32).to_le_bytes(), b".FIT", &body[..]].concat();
        file.extend(checksum(&file).to_le_bytes());
        file
    };
    points().chunks(4).flat_map(activity).collect()
}

pub fn geoparquet(compression: Compression) -> Vec<u8> {
    let schema = "message m { required int64 trip; optional int64 at (TIMESTAMP(NANOS, true)); required binary geom; }";
    let geo = r#"{"primary_column": "geom", "columns": {"geom": {"encoding": "WKB"}}}"#;
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .set_key_value_metadata(Some(vec![KeyValue::new("geo".to_owned(), geo.to_owned())]));
    let mut file = SerializedFileWriter::new(
        Vec::new(),
        parse_message_type(schema).unwrap().into(),
        properties.build().into(),
    )
    .unwrap();
    for (trip, points) in (0..).zip(points().chunks(4)) {
        let mut group = file.next_row_group().unwrap();
        // The newest row is first.
        for values in
            [[trip; 4], [3, 2, 1, 0].map(|minute| (1_700_000_000 + 60 * minute) * 1_000_000_000)]
        {
            let mut column = group.next_column().unwrap().unwrap();
            column.typed::<Int64Type>().write_batch(&values, Some(&[1; 4]), None).unwrap();
            column.close().unwrap();
        }
        let binary = |point: &Point| {
            ByteArray::from(
                [&[1, 1, 0, 0, 0][..], &point.x.to_le_bytes(), &point.y.to_le_bytes()].concat(),
            )
        };
        let mut column = group.next_column().unwrap().unwrap();
        column
            .typed::<ByteArrayType>()
            .write_batch(&Vec::from_iter(points.iter().rev().map(binary)), None, None)
            .unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

pub fn nmea(points: &[Point]) -> String {
    let sentence = |(minute, point): (usize, &Point)| {
        let [lon, lat] =
            [point.x, point.y].map(|angle| 100.0 * angle.trunc() + 60.0 * angle.fract());
        let body = format!("GNRMC,08{minute:02}00,A,{lat:010.5},N,{lon:011.5},E,1.0,90.0,150324,,");
        format!("$GPGSV,1,1,00*79\n${body}*{:02X}\n", body.bytes().fold(0, |sum, byte| sum ^ byte))
    };
    points.iter().enumerate().map(sentence).collect()
}

/// A JSON list of the three trips, each wrapped around a list of its fixes.
fn nested(wrap: impl Fn(String) -> String, fix: impl Fn(usize, &Point) -> String) -> String {
    let trip = |points: &[Point]| {
        wrap(
            Vec::from_iter(points.iter().enumerate().map(|(minute, point)| fix(minute, point)))
                .join(","),
        )
    };
    format!("[{}]", Vec::from_iter(points().chunks(4).map(trip)).join(",\n"))
}

pub fn timeline() -> String {
    let segments = nested(
        |path| {
            format!(r#"{{"startTime": "2024-03-15T08:00:00.000+01:00", "timelinePath": [{path}]}}"#)
        },
        |minute, p| {
            format!(
                r#"{{"point": "{}°, {}°", "time": "2024-03-15T08:0{minute}:00.000+01:00"}}"#,
                p.y, p.x
            )
        },
    );
    format!(r#"{{"semanticSegments": {segments}, "rawSignals": []}}"#)
}

pub fn records() -> String {
    let lines = table("", |trip, minute, lon, lat| {
        format!(
            r#"{{"who": "p{trip}", "at": {{"lng": {lon}, "lat": {lat}}}, "time": {}}}"#,
            60 * minute
        )
    });
    format!("[{}]", lines.trim().replace('\n', ",\n"))
}

#[test]
fn the_checksum_that_signs_our_fit_files_is_the_standard_one() {
    // The check value that catalogues of CRCs give for CRC-16/ARC.
    assert_eq!(checksum(b"123456789"), 0xBB3D);
}

#[test]
fn every_format_gives_the_same_trips() {
    let all = points();
    let e7 = |angle: f64| (angle * 1e7).round();
    let logs: Vec<String> = all.chunks(4).map(nmea).collect();
    let shapes =
        table("shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", |trip, step, lon, lat| {
            format!("s{trip},{lat},{lon},{step}")
        });
    let mut shuffled: Vec<&str> = shapes.lines().collect();
    shuffled.swap(2, 3);
    let binary = |points: &[Point]| {
        let numbers = points
            .iter()
            .map(|p| format!("{:016X}{:016X}{:016X}", p.x.to_bits(), p.y.to_bits(), 0));
        format!("00A0000002000010E600000004{}\n", String::from_iter(numbers))
    };
    let wide = |(trip, points): (usize, &[Point])| {
        format!(
            "{trip}; car{}; \n",
            String::from_iter(points.iter().zip(0..).map(|(p, t)| format!(
                "; {}; {}; {}",
                p.y,
                p.x,
                60 * t
            )))
        )
    };
    let placemark = |minute, p: &Point| {
        format!(
            "<Placemark><TimeStamp><when>2024-03-15T08:0{minute}:00Z</when></TimeStamp><Point><coordinates>{},{}</coordinates></Point></Placemark>",
            p.x, p.y
        )
    };
    let files: Vec<Vec<u8>> = vec![
        fit(),
        geoparquet(Compression::SNAPPY),
        geoparquet(Compression::ZSTD(ZstdLevel::default())),
        zip_of(&[
            ("a/1.log", logs[0].as_bytes()),
            ("a/2.nmea", logs[1].as_bytes()),
            ("a/more.zip", &zip_of(&[("3.txt", logs[2].as_bytes())])),
            ("__MACOSX/x", b"?"),
        ]),
        zip_of(&[
            ("shapes.txt", shuffled.join("\n").as_bytes()),
            ("stop_times.txt", b"a,b"),
            ("stops.txt", b"stop_lat,stop_lon\n1.5,2.5"),
        ]),
        records().into(),
        records().trim_matches(['[', ']']).replace(",\n", "\n").into(),
        format!(r#"{{"count": 12, "data": {}}}"#, records()).into(),
        nested(
            |fixes| format!(r#"{{"kind": "walk", "fixes": [{fixes}]}}"#),
            |_, p| format!(r#"{{"latitudeE7": {}, "longitudeE7": {}}}"#, e7(p.y), e7(p.x)),
        )
        .into(),
        timeline().into(),
        nested(
            |path| {
                format!(r#"{{"startTime": "2024-03-15T08:00:00.000Z", "timelinePath": [{path}]}}"#)
            },
            |minute, p| {
                format!(
                    r#"{{"point": "geo:{},{}", "durationMinutesOffsetFromStartTime": "{minute}"}}"#,
                    p.y, p.x
                )
            },
        )
        .into(),
        format!(
            "id,geom\n{}",
            String::from_iter(all.chunks(4).map(|points| format!("7,{}", binary(points))))
        )
        .into(),
        format!(
            "track_id; type; lat; lon; time\n{}",
            String::from_iter(all.chunks(4).enumerate().map(wide))
        )
        .into(),
        format!("<kml>{}</kml>", nested(|marks| format!("<Folder>{marks}</Folder>"), placemark))
            .into(),
    ];
    for bytes in files {
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let input = read_plainly(bytes).unwrap_or_else(|error| panic!("{error} in {text:.300}"));
        let lengths = Vec::from_iter(input.data.trajectories().map(<[_]>::len));
        assert_eq!(
            (lengths, input.warnings()),
            (vec![4; 3], &[][..]),
            "{text:.300}\n{:?}",
            input.notes()
        );
        assert!(
            input.original_points().iter().zip(&all).all(|(a, b)| a.distance(*b) < 1e-6),
            "{text:.300}"
        );
    }
    let seconds = read_plainly(fit()).unwrap().seconds;
    assert_eq!((seconds[0], seconds[3] - seconds[0]), (1_631_065_600.0, 60.0));
}

#[test]
fn a_route_has_its_shaping_points_a_plt_its_breaks_and_a_ride_is_read_once() {
    let route = r#"<gpx><rte><rtept lat="1" lon="1"><extensions><x:Route><x:rpt lat="1.1" lon="1"/><x:rpt lat="1.2" lon="1"/>
        </x:Route></extensions></rtept><rtept lat="1.3" lon="1"/></rte></gpx>"#;
    let latitudes =
        Vec::from_iter(read_plainly(route).unwrap().original_points().iter().map(|point| point.y));
    assert_eq!(latitudes, [1.0, 1.1, 1.2, 1.3]);
    let plt = "OziExplorer\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2\n0\n45.1,7.1,1\n45.2,7.1,0\n45.1,7.2,1\n";
    assert_eq!(read_plainly(plt).unwrap().data.trajectory_count(), 2);
    let kml = "<kml><gx:Track><when>2024-03-15T08:00:00Z</when><when>2024-03-15T08:01:00Z</when><gx:coord>7 45</gx:coord><gx:coord>7.1 45</gx:coord></gx:Track>
        <LineString><coordinates>7,45 7.1,45</coordinates></LineString></kml>";
    assert_eq!(read_plainly(kml).unwrap().data.trajectory_count(), 1);
}

#[test]
fn folders_are_read_to_any_depth_without_their_notices() {
    let folder = tempfile::tempdir().unwrap();
    let plt = "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2\n0\n45.1,7.1,0,9,45366.3,2024-03-15,08:00:00\n";
    for (name, content) in [
        ("a/b/1.plt", plt),
        ("a/labels.txt", "?"),
        ("LICENSE.txt", "?"),
        ("license_AB1.csv", "lon,lat\n7,45\n"),
    ] {
        file::replace(&folder.path().join(name), content).unwrap();
    }
    let input = read(folder.path(), &Default::default(), &Default::default()).unwrap();
    assert_eq!(Vec::from_iter(input.ids.iter()), ["a/b/1", "license_AB1"]);
}
