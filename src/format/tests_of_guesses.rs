//! Ordinary files that names alone would misread, and the less common formats.

use super::tests::{read_plainly, read_with};
use super::*;
use crate::Point;

/// Three trips of four fixes, each row made by `row` from the trip, the minute and the position.
fn table(header: &str, row: impl Fn(usize, usize, f64, f64) -> String) -> String {
    let fix = |index: usize| {
        let (trip, step) = (index / 4, index % 4);
        let degrees = |thousandths: usize| thousandths as f64 / 1000.0;
        row(trip, 10 * trip + step, degrees(7001 + 2 * step), degrees(45_001 + 10 * trip + step))
            + "\n"
    };
    format!("{header}\n{}", (0..12).map(fix).collect::<String>())
}

fn clean() -> String {
    table("trip,t,lon,lat", |trip, minute, lon, lat| format!("{trip},{minute},{lon},{lat}"))
}

/// Each trip as `wrap` makes it of its positions, which `position` spells.
fn lines(
    wrap: impl Fn(usize, String) -> String,
    position: impl Fn(&Point) -> String,
    between: &str,
) -> String {
    let input = read_plainly(clean()).unwrap();
    let line = |(trip, points): (usize, &[Point])| {
        wrap(trip, Vec::from_iter(points.iter().map(&position)).join(between)) + "\n"
    };
    input.original_points().chunks(4).enumerate().map(line).collect()
}

fn newest_first(text: String) -> String {
    let mut lines: Vec<_> = text.lines().collect();
    lines[5..9].reverse();
    lines.join("\n")
}

#[test]
fn the_values_find_the_id_and_the_time_in_every_format() {
    let stamp = |minute| format!("2024-03-15 08:{minute:02}:00");
    let (spaced, bracketed) =
        (|p: &Point| format!("{} {}", p.x, p.y), |p: &Point| format!("[{},{}]", p.x, p.y));
    let point = |trip, minute, lon, lat| {
        format!(
            r#"{{"type":"Feature","properties":{{"who":{trip},"at":"{}"}},"geometry":{{"type":"Point","coordinates":[{lon},{lat}]}}}}"#,
            stamp(minute)
        )
    };
    let trackpoint = |p: &Point| {
        format!(
            "<Trackpoint><Position><LatitudeDegrees>{}</LatitudeDegrees><LongitudeDegrees>{}</LongitudeDegrees></Position></Trackpoint>",
            p.y, p.x
        )
    };
    let files = [
        table("track,icao24,t,lon,lat", |trip, minute, lon, lat| {
            format!("{},a{trip},{minute},{lon},{lat}", minute % 2)
        }),
        table("id,collar_name,t,lon,lat", |trip, minute, lon, lat| {
            format!("{minute},c{trip},{minute},{lon},{lat}")
        }),
        newest_first(table("user_id,seen,lon,lat", |trip, minute, lon, lat| {
            format!("{trip},{},{lon},{lat}", stamp(minute))
        })),
        newest_first(table("trip,tag,uhr,lon,lat", |trip, minute, lon, lat| {
            format!("{trip},2024-03-15,08:{minute:02},{lon},{lat}")
        })),
        newest_first(table("trip,year,month,day,hour,lon,lat", |trip, hour, lon, lat| {
            format!("{trip},2024,3,9,{hour},{lon},{lat}")
        })),
        table("trip,time,lon,lat", |trip, minute, lon, lat| {
            format!("{trip},{}:00,{lon},{lat}", (22 + minute % 10) % 24)
        }),
        table("SID,ISO_TIME,LON,LAT\n,,degrees_east,degrees_north", |trip, minute, lon, lat| {
            format!("s{trip},{},{lon},{lat}", stamp(minute))
        }),
        table("", |trip, minute, lon, lat| format!("{trip},{},{lon},{lat}", stamp(minute))),
        table("trip,t,where", |trip, minute, lon, lat| format!("{trip},{minute},\"{lat},{lon}\"")),
        table("trip,t,geom", |trip, minute, lon, lat| {
            format!("{trip},{minute},POINT Z ({lon} {lat} 3)")
        }),
        table("trip,t,lon,lat,remark", |trip, minute, lon, lat| {
            format!("{trip},{minute},{lon},{lat},\"a,b,c,d,e\nf,g,h,i,j\"")
        }),
        clean() + "0,4,,\n1,15,NA,NaN\n1,16,181,91\n2,25,0,0\n",
        table("trip,t,lon,lat,visible\n0,9,1.5,2.5,false", |trip, minute, lon, lat| {
            format!("{trip},{minute},{lon},{lat},true")
        }),
        table("", point),
        format!(
            "name;geom\n{}",
            lines(|trip, all| format!("t{trip};LINESTRING ({all})"), spaced, ", ")
        ),
        format!(
            "id,path\n9,[]\n{}",
            lines(|trip, all| format!("{trip},\"[{all}]\""), bracketed, ",")
        ),
        lines(
            |_, all| format!("\x1e{{\"type\":\"LineString\",\"coordinates\":[{all}]}}"),
            bracketed,
            ",",
        ),
        format!(
            "<kml>{}</kml>",
            lines(
                |_, all| format!("<LineString><coordinates>{all}</coordinates></LineString>"),
                |p| format!("{},{},0", p.x, p.y),
                " "
            )
        ),
        format!(
            "<kml>{}</kml>",
            lines(
                |_, all| format!("<gx:Track><gx:coord>{all}</gx:coord></gx:Track>"),
                spaced,
                "</gx:coord><gx:coord>"
            )
        ),
        format!(
            "<TrainingCenterDatabase>{}</TrainingCenterDatabase>",
            lines(|_, all| format!("<Activity><Trackpoint/>{all}</Activity>"), trackpoint, "")
        ),
    ];
    let expected = read_plainly(clean()).unwrap();
    for text in files {
        let input = read_plainly(&*text).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(input.data, expected.data, "{text}\n{:?}", input.notes());
    }
    assert!(expected.warnings().is_empty());
    let traclus = format!("2\n3\n{}", lines(|trip, all| format!("{trip} 4 {all}"), spaced, " "));
    assert_eq!(read_plainly(traclus).unwrap().data.points(), expected.original_points());
}

#[test]
fn a_doubtful_reading_is_warned_of_and_the_advice_works() {
    let warning =
        |text: &str, options: &ReadOptions| read_with(text, options).unwrap().warnings().join("; ");
    let frames: String = (0..60)
        .map(|row| format!("{} {} {} {}\n", row / 3, row % 3, row / 3, row % 3 * 50))
        .collect();
    assert!(warning(&frames, &Default::default()).contains("--id 2 --time 1"));
    let advised =
        ReadOptions { id: Some("2".into()), time: Some("1".into()), ..Default::default() };
    assert_eq!(read_with(&*frames, &advised).unwrap().data.trajectory_count(), 3);

    let degrees = clean().replace("lon,lat", "X,Y");
    assert!(warning(&degrees, &Default::default()).contains("--lon X --lat Y"));
    let advised =
        ReadOptions { lon: Some("X".into()), lat: Some("Y".into()), ..Default::default() };
    assert!(
        read_with(&*degrees, &advised).unwrap().is_geographic()
            && warning(&degrees, &advised).is_empty()
    );
    assert!(
        warning(&(clean() + "0,4,,\n0,5,,\n"), &Default::default())
            .contains("2 rows without a position, the first at line 14")
    );
    assert_eq!(read_plainly("x,y\n\"1,234\",5\n999,6\n").unwrap().data.points()[0].x, 1234.0);
}

#[test]
fn times_in_other_units_become_seconds() {
    let options = ReadOptions { split_gap: Some(60.0), ..Default::default() };
    for (name, times) in [
        ("time", ["20240131235950", "20240201000010", "20240201000200"]),
        ("time", ["1700000000000", "1700000020000", "1700000130000"]),
        ("timestamp_ms", ["0", "20000", "130000"]),
    ] {
        let text = format!("{name},x,y\n{}", times.map(|time| format!("{time},1,1\n")).concat());
        let input = read_with(text, &options).unwrap();
        assert_eq!(Vec::from_iter(input.data.trajectories().map(<[_]>::len)), [2, 1], "{times:?}");
    }
}

#[test]
fn a_table_of_many_parts_keeps_its_lines() {
    let rows: String =
        (0..90_000).map(|row| format!("{},{row},{row}.5,2,\"a\nb\"\n", row / 1000)).collect();
    let input = read_plainly(format!("trip,t,x,y,remark\n{rows}")).unwrap();
    assert_eq!((input.data.trajectory_count(), input.lines[89_999]), (90, 180_000));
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
    let input = read(folder.path(), &Default::default()).unwrap();
    assert_eq!(Vec::from_iter(input.ids.iter()), ["a/b/1", "license_AB1"]);
}

#[test]
fn other_formats_are_named_with_a_way_to_convert_them() {
    for (start, advice) in [
        (&b"PAR1\0\0"[..], "duckdb"),
        (b"\0\0\x27\x0a", "ogr2ogr"),
        (b"$GPRMC,1,2,3\n", "gpsbabel"),
        (b"{\"locations\": []}", "jq"),
    ] {
        assert!(read_plainly(start).map(drop).unwrap_err().contains(advice), "{advice}");
    }
}

#[test]
fn a_geojson_system_is_told_by_its_code_and_written_back() {
    let text = |code: &str, x: u32| {
        format!(
            r#"{{"type":"LineString","crs":{{"properties":{{"name":"{code}"}}}},"coordinates":[[{x},30],[{x},31]]}}"#
        )
    };
    assert!(
        ["EPSG:4490", "OGC:CRS83"]
            .iter()
            .all(|code| read_plainly(text(code, 110)).unwrap().is_geographic())
    );
    let input = read_plainly(text("EPSG:4547", 500_000)).unwrap();
    let centre = crate::Span { trajectory: 0, first: 0, last: 1 };
    let written =
        write::geojson::write(&input, &[crate::Cluster { centre, members: vec![centre] }]).unwrap();
    assert_eq!(read_plainly(written).unwrap().data, input.data);
}
