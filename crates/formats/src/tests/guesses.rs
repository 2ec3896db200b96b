//! Ordinary files that names alone would misread.

use super::*;
use subtraj_engine::Point;

/// Three trips of four fixes, each row made by `row` from the trip, the minute and the position.
pub fn table(header: &str, row: impl Fn(usize, usize, f64, f64) -> String) -> String {
    let fix = |index: usize| {
        let trip = index / 4;
        let step = index % 4;
        let degrees = |thousandths: usize| thousandths as f64 / 1000.0;
        row(trip, 10 * trip + step, degrees(7001 + 2 * step), degrees(45_001 + 10 * trip + step))
            + "\n"
    };
    format!("{header}\n{}", (0..12).map(fix).collect::<String>())
}

pub fn clean() -> String {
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
    let spaced = |p: &Point| format!("{} {}", p.x, p.y);
    let bracketed = |p: &Point| format!("[{},{}]", p.x, p.y);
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
    assert!(warning(&frames, &Default::default()).contains("`id: 2` `time: 1`"));
    let advised =
        ReadOptions { id: Some("2".into()), time: Some("1".into()), ..Default::default() };
    assert_eq!(read_with(&*frames, &advised).unwrap().data.trajectory_count(), 3);

    let degrees = clean().replace("lon,lat", "X,Y");
    assert!(warning(&degrees, &Default::default()).contains("`lon: X` `lat: Y`"));
    let advised =
        ReadOptions { lon: Some("X".into()), lat: Some("Y".into()), ..Default::default() };
    assert!(
        read_with(&*degrees, &advised).unwrap().is_geographic()
            && warning(&degrees, &advised).is_empty()
    );
    assert!(
        warning(&(clean() + "0,4,,\n0,5,,\n"), &Default::default())
            .contains("2 rows without a position (line 14; line 15)")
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

/// Twelve buses on one road with bends, a fix at each of its 30 stops. `row` is given the bus, the stop,
/// the seconds and the position.
fn buses(header: &str, row: impl Fn(usize, usize, usize, f64, f64) -> String) -> String {
    let fix = |index: usize| {
        let bus = index / 30;
        let stop = index % 30;
        let error = (index * 7919 % 13) as f64 * 1e-5;
        let lon = 7.0 + 0.005 * stop as f64 + error;
        let lat = 45.0 + 0.01 * (stop as f64 / 5.0).sin() - error;
        row(bus, stop, 1_700_000_000 + 600 * bus + 60 * stop, lon, lat) + "\n"
    };
    format!("{header}\n{}", String::from_iter((0..360).map(fix)))
}

#[test]
fn names_are_evidence_that_the_values_can_overrule() {
    let expected = read_plainly(buses("trip,t,lon,lat", |bus, _, t, lon, lat| {
        format!("{bus},{t},{lon},{lat}")
    }))
    .unwrap();
    let mut by_time: Vec<String> =
        buses("", |bus, _, t, lon, lat| format!("{t},{lon},{lat},k{bus}"))
            .lines()
            .map(String::from)
            .collect();
    by_time.sort();
    let files = [
        // The rows of one stop lie nearer to each other than those of one bus.
        buses("stop_id,wagen,zeit,lon,lat", |bus, stop, t, lon, lat| {
            format!("s{stop},w{bus},{t},{lon},{lat}")
        }),
        buses("track,icao24,time,lon,lat", |bus, stop, t, lon, lat| {
            format!("{},a{bus},{t},{lon},{lat}", 90 + stop / 20)
        }),
        buses("trip_id,vehicle_id,time,lon,lat", |bus, _, t, lon, lat| {
            format!("{bus},v{},{t},{lon},{lat}", bus % 4)
        }),
        buses("trip_id,vehicle_id,time,lon,lat", |bus, _, t, lon, lat| {
            format!("1,v{bus},{t},{lon},{lat}")
        }),
        buses("run,time_to_depot,gps_lon,gps_lat", |bus, stop, _, lon, lat| {
            format!("{bus},{},{lon},{lat}", stop * 7 % 11)
        }),
        buses("trip,start_time,seen,home_lon,home_lat,now_lon,now_lat", |bus, _, t, lon, lat| {
            format!("{bus},{},{t},7.5,45.5,{lon},{lat}", 1_700_000_000 + bus)
        }),
        buses("trip,t,lat,lon", |bus, _, t, lon, lat| format!("{bus},{t},{lat}N,{lon} E")),
        format!("t,lon,lat,kennung{}", by_time.join("\n")),
    ];
    for text in files {
        let input = read_plainly(&*text).unwrap_or_else(|error| panic!("{error} in {text:.200}"));
        assert!(input.data == expected.data, "{text:.200}\n{:?}", input.notes());
    }
    let one_bus = buses("lane,t,lon,lat", |bus, stop, t, lon, lat| {
        format!("{},{t},{},{lat}", stop / 7 % 3, lon + 0.15 * bus as f64)
    });
    let input = read_plainly(one_bus).unwrap();
    assert_eq!((input.data.trajectory_count(), input.warnings()), (1, &[][..]));
}

#[test]
fn close_readings_are_named_by_their_flags() {
    let text = buses("trip_id,track_id,t,lon,lat", |bus, stop, t, lon, lat| {
        format!("{bus},{bus}-{},{t},{lon},{lat}", stop / 15)
    });
    let warning = read_plainly(&*text).unwrap().warnings().concat();
    for (flag, trajectories) in [("trip_id", 12), ("track_id", 24)] {
        let input = read_with(&*text, &ReadOptions { id: Some(flag.into()), ..Default::default() })
            .unwrap();
        assert!(
            warning.contains(&format!("`id: {flag}`")) && input.warnings().is_empty(),
            "{warning}"
        );
        assert_eq!(input.data.trajectory_count(), trajectories);
    }
}

#[test]
fn angles_in_any_unit_become_degrees() {
    for (header, row) in [
        ("latitudeE7,longitudeE7", "-335000000,-707500000"),
        ("lat,lon", "-33500000,-70750000"),
        ("position_lat,position_long", "-399670568,-844080379"),
        ("lat,NS,lon,EW", "3330.01,S,7045.0,W"),
        ("lat;lon", "33°30'00\"S;70°45'W"),
        ("lat,lon", "S 33 30.0,W 70 45.0"),
    ] {
        let input = read_plainly(format!("{header}\n{row}\n{row}\n"))
            .unwrap_or_else(|error| panic!("{error}: {row}"));
        assert!(input.original_points()[0].distance(Point::new(-70.75, -33.5)) < 2e-4, "{row}");
    }
}

#[test]
fn the_unit_of_a_time_and_a_repeated_hour_are_told_by_the_values() {
    let seconds = |times: [&str; 4]| {
        let rows = times.iter().zip(0..).map(|(time, step)| format!("{time},7.0{step},45.5\n"));
        let input = read_plainly(format!("time,lon,lat\n{}", String::from_iter(rows))).unwrap();
        assert!(
            input.clock == Clock::Seconds && input.original_points().is_sorted_by_key(|p| p.x),
            "{times:?}"
        );
        input.seconds[3] - input.seconds[0]
    };
    assert_eq!(seconds(["45323.5", "45323.515625", "45323.53125", "45323.546875"]), 4050.0);
    assert_eq!(seconds(["45323", "45383", "45443", "45503"]), 180.0);
    assert_eq!(seconds(["2020083112", "2020083118", "2020090100", "2020090106"]), 64_800.0);
    assert_eq!(
        seconds(["2024-10-27 02:20", "2024-10-27 02:50", "2024-10-27 02:20", "2024-10-27 02:50"]),
        5400.0
    );
    let clock = |text: &str| read_plainly(text).unwrap().clock;
    assert!(clock("seq,lon,lat\n1,7.001,45\n2,7.002,45\n") == Clock::Order);
    assert!(
        clock("time_ms,x,y\n0,1,1\n40,2,1\n") == Clock::Seconds
            && clock("t,x,y\n0,1,1\n40,2,1\n") == Clock::Ticks
    );
}
