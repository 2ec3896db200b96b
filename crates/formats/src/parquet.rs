//! Parquet and GeoParquet, as a [`Frame`] of Arrow's arrays.

use super::Problem;
use super::arrow::{self, Cells};
use super::builder::Builder;
use super::error::excerpt;
use super::table::{Frame, MOST_COLUMNS, SAMPLE, Visit};
use arrow_schema::extension::{EXTENSION_TYPE_METADATA_KEY, EXTENSION_TYPE_NAME_KEY};
use arrow_schema::{DataType, Field, Schema};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use serde_json::json;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The rows that are decoded at a time. The first batch must hold the whole sample.
const BATCH: usize = 4 * SAMPLE;
/// Beyond a million rows, a file may have this many for each of its bytes. Real ones have under one.
const ROWS_A_BYTE: usize = 10;

fn damaged(cause: impl ToString) -> Problem {
    Problem::new(format!("cannot read the Parquet file: {}", excerpt(&cause.to_string(), 200)))
}

pub fn read(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), Problem> {
    // The decoder panics at some kinds of damage. The builder of a file that fails is thrown away.
    catch_unwind(AssertUnwindSafe(|| read_rows(bytes.into(), builder)))
        .unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn read_rows(bytes: bytes::Bytes, builder: &mut Builder) -> Result<(), Problem> {
    let file = ArrowReaderMetadata::load(&bytes, ArrowReaderOptions::new()).map_err(damaged)?;
    let about = file.metadata().file_metadata();
    let rows = usize::try_from(about.num_rows()).map_err(damaged)?;
    if rows > 1_000_000 + ROWS_A_BYTE * bytes.len() {
        return Err(Problem::new(format!(
            "it has more rows than the limit of {ROWS_A_BYTE} for each byte"
        )));
    } else if rows == 0 {
        return Ok(());
    }
    let fields = file.schema().fields().iter().enumerate();
    let fields = Vec::from_iter(fields.map(|(root, field)| to_be_read(field, root, about)));
    let usable = (0..fields.len()).filter(|&root| arrow::is_usable(fields[root].data_type()));
    let roots = Vec::from_iter(usable.take(MOST_COLUMNS));
    let options = ArrowReaderOptions::new().with_schema(Schema::new(fields.clone()).into());
    let hinted = ArrowReaderMetadata::try_new(file.metadata().clone(), options).map_err(damaged)?;
    let scan = |columns: &[usize], rows: usize, visit: &mut Visit| {
        let mask =
            ProjectionMask::roots(about.schema_descr(), columns.iter().map(|&own| roots[own]));
        let reader =
            ParquetRecordBatchReaderBuilder::new_with_metadata(bytes.clone(), hinted.clone());
        let reader = reader.with_projection(mask).with_batch_size(BATCH).with_limit(rows);
        reader.build().map_err(damaged)?.try_for_each(|batch| {
            let (schema, arrays, _) = batch.map_err(damaged)?.into_parts();
            let all = schema.fields().iter().cloned().zip(arrays);
            visit(all.map(|(field, array)| Cells { field, array }).collect())
        })
    };
    let frame = Frame {
        name: "Parquet",
        names: roots.iter().map(|&root| fields[root].name().clone()).collect(),
        width: roots.len(),
        rows,
        geometry: None,
        geo: metadata(about, "geo").map(str::to_owned),
        scan: &scan,
    };
    frame.fill("Parquet", 1, builder).map(drop)
}

fn metadata<'a>(about: &'a FileMetaData, key: &str) -> Option<&'a str> {
    about.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
}

/// Strings are read as views, so that a long one in many rows is in memory once. Parquet's own type for
/// geometry is described as GeoArrow would.
fn to_be_read(field: &Field, root: usize, about: &FileMetaData) -> Field {
    let field = field.clone().with_data_type(match field.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => DataType::Utf8View,
        DataType::Binary | DataType::LargeBinary => DataType::BinaryView,
        other => other.clone(),
    });
    let crs = match about.schema().get_fields()[root].get_basic_info().logical_type_ref() {
        Some(LogicalType::Geometry(kind)) => kind.crs.as_deref(),
        Some(LogicalType::Geography(kind)) => kind.crs.as_deref(),
        _ => return field,
    };
    let elsewhere = crs.and_then(|crs| metadata(about, crs.strip_prefix("projjson:")?));
    let described = json!({"crs": elsewhere.or(crs).unwrap_or("OGC:CRS84")}).to_string();
    let entries =
        [(EXTENSION_TYPE_NAME_KEY, "geoarrow.wkb"), (EXTENSION_TYPE_METADATA_KEY, &described)];
    field.with_metadata(std::collections::HashMap::from(
        entries.map(|(key, value)| (key.to_owned(), value.to_owned())),
    ))
}
