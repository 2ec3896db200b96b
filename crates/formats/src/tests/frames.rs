//! A frame against the file that has its rows.

use crate::{Cells, Chosen, Frame, Input, ReadOptions, Visit, arrow, read};
use arrow_array::{
    ArrayRef, BinaryArray, BooleanArray, Float64Array, Int64Array, StringArray,
    TimestampMillisecondArray,
};
use arrow_schema::Field;
use rand::RngExt;
use rand::seq::SliceRandom;
use std::sync::Arc;
use subtraj_engine::Monitor;
use subtraj_engine::geometry::Point;

struct Row {
    trip: Option<i64>,
    vehicle: i64,
    millisecond: Option<i64>,
    point: Point,
    is_valid: bool,
}

/// More than the sample, with some of every fault.
fn rows(random: &mut impl RngExt) -> Vec<Row> {
    let mut row = |number: i64| {
        let mut rarely = || random.random_bool(0.004);
        let trip = number / 200;
        let step = number % 200;
        let point = Point::new(13.0 + step as f64 * 1e-4, 52.0 + trip as f64 * 1e-3);
        Row {
            trip: (!rarely()).then_some(trip),
            vehicle: i64::from(trip == 30 && step > 100),
            millisecond: (!rarely()).then_some(1_700_000_000_000 + 1250 * number),
            point: match [rarely(), rarely()] {
                [true, _] => Point::new(f64::NAN, f64::NAN),
                [_, true] => Point::new(13.0, 95.0),
                _ => point,
            },
            is_valid: !rarely(),
        }
    };
    (0..7000).map(&mut row).collect()
}

fn array(name: &str, rows: &[Row]) -> ArrayRef {
    let milliseconds = rows.iter().map(|row| row.millisecond);
    let wkb = |Row { point, .. }: &Row| {
        let bytes = [&[1, 1, 0, 0, 0][..], &point.x.to_le_bytes(), &point.y.to_le_bytes()].concat();
        (!point.x.is_nan()).then_some(bytes)
    };
    match name {
        "trip" => Arc::new(Int64Array::from_iter(rows.iter().map(|row| row.trip))),
        "vehicle" => Arc::new(StringArray::from_iter_values(
            rows.iter().map(|row| ["bus", "tram"][row.vehicle as usize]),
        )),
        "valid" => Arc::new(BooleanArray::from_iter(rows.iter().map(|row| Some(row.is_valid)))),
        "time" => {
            Arc::new(TimestampMillisecondArray::from_iter(milliseconds).with_timezone("+00:00"))
        }
        "timestamp" => Arc::new(Int64Array::from_iter(milliseconds)),
        "datetime" => {
            let instants = arrow::column(&array("time", rows));
            Arc::new(StringArray::from_iter_values((0..rows.len()).map(|row| instants.text(row))))
        }
        "lon" => Arc::new(Float64Array::from_iter_values(rows.iter().map(|row| row.point.x))),
        "lat" => Arc::new(Float64Array::from_iter_values(rows.iter().map(|row| row.point.y))),
        _ => Arc::new(BinaryArray::from_iter(rows.iter().map(wkb))),
    }
}

fn content(input: &Input) -> impl PartialEq + std::fmt::Debug {
    let times = Vec::from_iter((0..input.lines.len()).map(|vertex| input.time(vertex)));
    let seconds = Vec::from_iter(input.seconds.iter().map(|seconds| seconds.to_bits()));
    (
        Vec::from_iter(input.data.trajectories()),
        &input.ids,
        times,
        seconds,
        &input.lines,
        input.clock,
    )
}

/// A warning about a frame, with each row that it names as the line that a file has it on.
fn by_lines(warning: &str) -> String {
    let mut parts = warning.split("row ");
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |text, part| {
        let (number, rest) = part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
        match number.parse::<usize>() {
            Ok(row) => format!("{text}line {}{rest}", row + 2),
            Err(_) => format!("{text}row {part}"),
        }
    })
}

#[test]
fn a_frame_reads_as_the_file_with_its_rows() {
    let layouts = [
        ("valid trip time lon lat", Chosen { id: Some(1), time: Some(2) }),
        ("vehicle trip timestamp geometry", Chosen { id: None, time: Some(2) }),
        ("valid lat lon datetime trip", Chosen { id: Some(4), time: Some(3) }),
        ("vehicle valid lon lat", Chosen { id: Some(0), time: None }),
    ];
    for (number, mut random) in subtraj_engine::testing::seeds(7).enumerate() {
        let (layout, expected) = layouts[number % layouts.len()];
        let names = Vec::from_iter(layout.split(' '));
        let mut rows = rows(&mut random);
        if number >= layouts.len() {
            rows.shuffle(&mut random);
        }
        let options = ReadOptions {
            id: expected.time.is_none().then(|| "vehicle".into()),
            ..Default::default()
        };
        let columns = Vec::from_iter(names.iter().map(|name| arrow::column(&array(name, &rows))));
        let line =
            |row| Vec::from_iter(columns.iter().map(|column| column.text(row))).join(",") + "\n";
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(
            &file,
            names.join(",") + "\n" + &String::from_iter((0..rows.len()).map(line)),
        )
        .unwrap();

        let frame = Frame {
            name: "the frame",
            names: names.iter().map(|&name| name.to_owned()).collect(),
            width: names.len(),
            rows: rows.len(),
            geometry: None,
            geo: None,
            scan: &|wanted: &[usize], count: usize, visit: &mut Visit| {
                rows[..count].chunks(5500).try_for_each(|own| {
                    let cells = |&column: &usize| {
                        let array = array(names[column], own);
                        Cells {
                            field: Field::new("", array.data_type().clone(), true).into(),
                            array,
                        }
                    };
                    visit(wanted.iter().map(cells).collect())
                })
            },
        };
        let (input, chosen) = frame.read(&options, &Monitor::default()).unwrap();
        let from_file = read(file.path(), &options, &Default::default()).unwrap();
        assert_eq!(
            Vec::from_iter(input.warnings().iter().map(|own| by_lines(own))),
            from_file.warnings(),
            "{layout}"
        );
        assert!(content(&input) == content(&from_file), "{layout}");
        assert_eq!(chosen, expected, "{layout}");
    }
}
