//! A table as Parquet, or with its shapes as GeoParquet.

use super::table::{Shapes, Table, Values};
use crate::Input;
use arrow_array::{
    ArrayRef, BinaryArray, BooleanArray, Float64Array, Int64Array, RecordBatch, StringArray,
    TimestampMillisecondArray,
};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use serde_json::{Value, json};
use std::ops::Range;
use std::sync::Arc;
use subtraj_engine::geometry::Point;

/// The rows that are encoded at a time.
const BATCH: usize = 1 << 14;
const GEOMETRY: &str = "geometry";

pub fn write(table: &Table, geometry: Option<(&Shapes, &Input)>) -> Result<Vec<u8>> {
    let batch = |rows: Range<usize>| {
        let plain =
            table.columns.iter().map(|(name, values)| (*name, array(values, rows.clone()), true));
        let shapes = geometry.map(|(shapes, _)| {
            let array = BinaryArray::from_iter_values(rows.clone().map(|row| wkb(shapes, row)));
            (GEOMETRY, Arc::new(array) as ArrayRef, true)
        });
        RecordBatch::try_from_iter_with_nullable(plain.chain(shapes))
    };
    let about = geometry.map(|(shapes, input)| {
        vec![KeyValue::new("geo".to_owned(), described(shapes, input).to_string())]
    });
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_key_value_metadata(about);
    let mut writer =
        ArrowWriter::try_new(Vec::new(), batch(0..0)?.schema(), Some(properties.build()))?;
    for start in (0..table.rows).step_by(BATCH) {
        writer.write(&batch(start..table.rows.min(start + BATCH))?)?;
    }
    writer.into_inner()
}

fn array(values: &Values, rows: Range<usize>) -> ArrayRef {
    match values {
        Values::Wholes(get) => {
            Arc::new(Int64Array::from_iter(rows.map(|row| Some(get(row)? as i64))))
        }
        Values::Floats(get) => Arc::new(Float64Array::from_iter(rows.map(get))),
        Values::Flags(get) => Arc::new(BooleanArray::from_iter(rows.map(|row| Some(get(row))))),
        Values::Texts(get) => Arc::new(StringArray::from_iter_values(rows.map(get))),
        Values::Moments { at, has_zone } => {
            let moments = TimestampMillisecondArray::from_iter(
                rows.map(|row| Some(at(row)?.timestamp_millis())),
            );
            Arc::new(moments.with_timezone_opt(has_zone.then_some("UTC")))
        }
    }
}

/// A byte for the order of bytes, the kind of shape, for a line its number of points, and the coordinates.
fn wkb(shapes: &Shapes, row: usize) -> Vec<u8> {
    let (words, points): (Vec<u32>, Vec<Point>) = match shapes {
        Shapes::Points(get) => (vec![1], vec![get(row)]),
        Shapes::Lines(get) => {
            let line = get(row);
            (vec![2, line.len() as u32], line)
        }
    };
    let coordinates =
        points.into_iter().flat_map(|point| [point.x, point.y]).flat_map(f64::to_le_bytes);
    [1].into_iter().chain(words.into_iter().flat_map(u32::to_le_bytes)).chain(coordinates).collect()
}

/// Without `crs` the coordinates are longitude and latitude, and with null their system is unknown.
fn described(shapes: &Shapes, input: &Input) -> Value {
    let kind = if matches!(shapes, Shapes::Points(_)) { "Point" } else { "LineString" };
    let mut column = json!({"encoding": "WKB", "geometry_types": [kind]});
    if !input.is_geographic() {
        column["crs"] = input.system.as_ref().and_then(|system| system.as_projjson()).into();
    }
    json!({"version": "1.1.0", "primary_column": GEOMETRY, "columns": {GEOMETRY: column}})
}
