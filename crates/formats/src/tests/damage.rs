//! Bad rows, bad files, and files that are meant to do harm.

use super::formats::{fit, geoparquet, nmea, records, timeline, zip_of};
use super::*;
use rand::RngExt;
use std::io::Write;
use subtraj_engine::Point;
use subtraj_engine::testing::seeds;

const STRICT: fn() -> ReadOptions = || ReadOptions { strict: true, ..Default::default() };

#[test]
fn a_bad_row_is_passed_over_and_named_or_else_fails_a_strict_reading() {
    let log = nmea(&[Point::new(7.0, 45.0); 3]);
    for (text, cause) in [
        (CSV.replace("52.6", "inf"), "line 3: \"inf\" in column \"lat\" is not a finite"),
        (CSV.replace("52.6", "95").replace('\n', "\r\n\r\n"), "line 5: latitude 95"),
        (CSV.replace(",13.5", ""), "line 3: the row has 3 fields where 4"),
        (CSV.replace("\nb,", "\n,"), "line 3"),
        (CSV.replace("\nb,", "\n\"b,"), "line 3: a quote is not closed"),
        (CSV.replace("2024-02-13 10:00:05", "soon"), "line 2: \"soon\" is not a time"),
        (CSV.replace("2024-02-13 10:00:05", ""), "line 2: the vertex has no time"),
        ("x;y\n1,5;2,5\n1.234;3\n2;2\n".into(), "line 3: \"1.234\" in column \"x\" is ambiguous"),
        ("0 0 oops\n0 1 2 3\n0 2 2 3\n".into(), "line 1"),
        (GPX.replace("52.51", "95"), "line 3: latitude 95"),
        (GPX.replace("52.51", "north"), "line 3: lat \"north\""),
        (GEOJSON.replace("52.51", "95"), "line 2: latitude 95"),
        (GEOJSON.replace("52.51", "null"), "line 2: a line needs"),
        ("{\"x\":1,\"y\":1}\n{\"x\":2,\n{\"x\":3,\"y\":1}".into(), "line 2"),
        (r#"[{"x":1,"y":1,"a":"\"NaN"},{"x":NaN,"y":1},{"x":3,"y":1}]"#.into(), "line 1"),
        (log.replacen("4500", "4600", 1), "line 2: the sentence is malformed"),
    ] {
        let input = read_plainly(&*text).unwrap_or_else(|error| panic!("{error} in {text}"));
        let warning = &input.warnings()[0];
        let refusal = read_with(&*text, &STRICT()).map(drop).unwrap_err();
        assert!(
            warning.starts_with("passed over 1 row") && warning.contains(cause),
            "{warning:?} lacks {cause:?}"
        );
        assert!(
            input.data.vertex_count() == 2 && refusal.contains(cause),
            "{refusal:?} lacks {cause:?}"
        );
    }
}

#[test]
fn a_line_break_in_the_first_cell_does_not_hide_the_header() {
    let input = read_plainly("id,lon,lat\n\"a\nb\",7.1,45.1\nc,7.2,45.1\nc,7.3,45.1\n").unwrap();
    assert!(input.is_geographic() && input.data.vertex_count() == 3);
}

#[test]
fn a_file_that_is_in_doubt_is_refused_with_the_cause() {
    let two_ways = CSV.replacen("2024-02-13", "01/02/2024", 2).replace("2024-02-13", "02/01/2024");
    let mixed =
        String::from_iter((0..60).map(|row| format!("{},{},{}\n", row / 3, row / 3, row % 3 * 50)));
    let system = r#"{"type": "LineString", "crs": {"properties": {"name": "EPSG:4978"}}, "coordinates": [[4e6, 1e6]]}"#;
    let mut deep = b"x,y\n1,1".to_vec();
    (0..4).for_each(|_| deep = zip_of(&[("inner.zip", &deep)]));
    let cases: Vec<(Vec<u8>, &str)> = vec![
        (CSV.replace("52.", "5829152.9").replace("13.", "391287.").into(), "`coordinates: planar`"),
        (CSV.replace("52.5", "?").into(), "2 of 3 rows cannot be read"),
        (CSV.replace("lat,lon", "a,b").into(), "pass `x` and `y`"),
        (two_ways.into(), "`date-order"),
        (format!("t,x,y\n{mixed}").into(), "times repeat"),
        (GPX.as_bytes()[..60].into(), "cut short"),
        (GEOJSON.replace("]]]}}]", "]]]}},]").into(), "no trailing comma"),
        (GEOJSON.replace("[\n{", "[ // rides\n{").into(), "no comments"),
        (b"id,wkt\n1,\"POLYGON ((0 0, 1 0, 1 1, 0 0))\"".into(), "is a polygon"),
        (b"<gpx><wpt lat='1' lon='1'/></gpx>".into(), "1 waypoint, but no track"),
        (b"<kml><LinearRing/></kml>".into(), "only rings"),
        ([&fit()[..40], &fit()[41..]].concat(), "damaged"),
        (system.replace("4978", "99999").into(), "\"EPSG:99999\" cannot be used"),
        (system.into(), "\"EPSG:4978\" counts from the Earth's centre"),
        (format!("<gpx>{}", "<a>".repeat(100)).into(), "nested deeper"),
        (
            format!(
                r#"{{"type": "LineString", "coordinates": {}{}}}"#,
                "[".repeat(9999),
                "]".repeat(9999)
            )
            .into(),
            "recursion limit",
        ),
        (deep, "nested deeper"),
        (format!("x,y\n{}", "1".repeat(17 << 20)).into(), "line 2: longer than the limit"),
        (Vec::new(), "no trajectories"),
        (zip_of(&[("xl/workbook.xml", b"")]), "save it as CSV"),
        (b"\0\0\x27\x0a".into(), "ogr2ogr"),
        (b"{\"name\": 1}".into(), "jq"),
        (b"2024-03-15T08:00:00Z\t*\t{\"_type\":\"location\"}".into(), "OwnTracks"),
    ];
    for (bytes, expected) in cases {
        let message = read_plainly(bytes).map(drop).expect_err(expected);
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn a_bad_file_costs_no_other_unless_most_are_bad() {
    let good = GPX.as_bytes();
    let cut = &GPX.as_bytes()[..150];
    let mixed = zip_of(&[
        ("0.txt", b"0 0 1 1"),
        ("1.gpx", good),
        ("2.gpx", cut),
        ("3.gpx", good),
        ("a.csv", b"a,b"),
        ("b.csv", b"a,b"),
    ]);
    let input = read_plainly(&*mixed).unwrap();
    let warnings = input.warnings().join("\n");
    assert_eq!(Vec::from_iter(input.ids.iter()), ["1/Zoë", "1/b", "3/Zoë", "3/b"]);
    assert!(
        warnings.contains("3 files that cannot be read (\"2.gpx\": line 3")
            && warnings.contains("1 file with other coordinates"),
        "{warnings}"
    );
    assert!(read_with(mixed, &STRICT()).map(drop).unwrap_err().contains("2.gpx"));
    let mostly_bad = zip_of(&[("1.gpx", good), ("2.gpx", cut), ("3.gpx", cut)]);
    assert!(read_plainly(mostly_bad).map(drop).unwrap_err().contains("2 of 3 files"));
}

#[test]
fn bombs_are_refused_early() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert!(
        read_plainly(member.finish().unwrap().repeat(10_000)).unwrap_err().contains("gzip bomb")
    );
    // The directory at the end states each entry's size.
    let mut archive = zip_of(&[("a.csv", CSV.as_bytes())]);
    let entry = archive.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    archive[entry + 24..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert!(read_plainly(archive).unwrap_err().contains("zip bomb"));
}

#[test]
fn no_damage_to_a_file_makes_a_reader_panic() {
    let pieces: Vec<&str> =
        "\"|,|;|\n|\r| |-|#|é|1e999|[|]|{|<|>|&|/|:|9999999999999999999999|\0|.|*|$|°"
            .split('|')
            .collect();
    let plain = "3 0 1.5 2\n3 1 2.5 2\n7 0 1 1\n";
    let texts = [
        CSV,
        GPX,
        GEOJSON,
        plain,
        "f\nm\n0\n3 0 1\n3 0 1 7 0 0\n",
        &records(),
        &timeline(),
        &nmea(&[Point::new(7.0, 45.0); 3]),
        "id,geom\n1,\"SRID=3857;MULTILINESTRING ((1 2, 3 4), EMPTY)\"\n2,0101000020E6100000000000000000F03F0000000000000040\n",
        "id; lat; lon; time\n1; 45°30'N; 7.5; 0; 45.6; 7.5; 1\n2; 45.5; 7.5; 0; 45.6; 7.6; 1\n",
        "<kml><Placemark><LineString><coordinates>7,45 7.1,45</coordinates></LineString></Placemark></kml>",
        "<TrainingCenterDatabase><Trackpoint><Position><LatitudeDegrees>1</LatitudeDegrees><LongitudeDegrees>2</LongitudeDegrees></Position></Trackpoint></TrainingCenterDatabase>",
        "Ozi\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2\n0\n45.1,7.1,1,9,45366.3,,\n45.2,7.1,0\n",
        "2\n1\n0 2 1 1 2 2\n",
    ];
    let binaries = [
        fit(),
        geoparquet(::parquet::basic::Compression::UNCOMPRESSED),
        zip_of(&[("a.csv", CSV.as_bytes()), ("b.gpx", GPX.as_bytes())]),
    ];
    let originals: Vec<&[u8]> = texts
        .iter()
        .map(|text| text.as_bytes())
        .chain(binaries.iter().map(Vec::as_slice))
        .collect();
    let input = read_plainly(plain).unwrap();
    let mut read = 0;
    let mut refused = 0;
    for (mut random, (number, original)) in seeds(12_000).zip(originals.iter().enumerate().cycle())
    {
        let mut bytes = original.to_vec();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..bytes.len());
            let end = bytes.len().min(start + random.random_range(0..6));
            match number < texts.len() {
                true => drop(
                    bytes.splice(start..end, pieces[random.random_range(0..pieces.len())].bytes()),
                ),
                false => bytes[start] = random.random(),
            }
        }
        if number == texts.len() {
            // Else the FIT reader would refuse the first activity unread.
            let end = original.len() / 3 - 2;
            let sum = crate::fit::checksum(&bytes[..end]);
            bytes[end..][..2].copy_from_slice(&sum.to_le_bytes());
        }
        let _ = exchange::read(&String::from_utf8_lossy(&bytes), &input);
        let options =
            ReadOptions { split_gap: random.random_bool(0.3).then_some(1.0), ..Default::default() };
        *if read_with(bytes, &options).is_ok() { &mut read } else { &mut refused } += 1;
    }
    assert!(read > 500 && refused > 500, "{read} read, {refused} refused");
}
