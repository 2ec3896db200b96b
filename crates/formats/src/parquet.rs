//! Parquet and GeoParquet. The columns that are no lists are spelt out as the cells of a table, so that
//! they are chosen and read as those of any other.

use super::Problem;
use super::builder::Builder;
use super::error::excerpt;
use super::strings::Strings;
use super::system::System;
use super::table::{Head, MOST_COLUMNS, Table};
use chrono::{DateTime, NaiveTime, SecondsFormat, TimeDelta};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;
use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The rows that are decoded at a time.
const BATCH: usize = 4096;
/// Beyond a million rows, a file may have this many for each of its bytes. Real ones have under one.
const ROWS_A_BYTE: usize = 10;

impl From<ParquetError> for Problem {
    fn from(error: ParquetError) -> Self {
        let cause = match error.to_string() {
            cause if cause.contains("brotli") => {
                "Brotli is not supported; write it with snappy, zstd, gzip or lz4".to_owned()
            }
            cause => excerpt(&cause, 200),
        };
        Self::new(format!("cannot read the Parquet file: {cause}"))
    }
}

pub fn read(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), Problem> {
    // The decoder panics at some kinds of damage. The builder of a file that fails is thrown away.
    catch_unwind(AssertUnwindSafe(|| read_rows(bytes, builder)))
        .unwrap_or_else(|_| Err(Problem::new("cannot read the Parquet file: it is damaged")))
}

fn read_rows(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), Problem> {
    let mut rows_left = 1_000_000 + ROWS_A_BYTE * bytes.len();
    let too_many =
        || Problem::new(format!("it has more rows than the limit of {ROWS_A_BYTE} for each byte"));
    let file = SerializedFileReader::new(bytes::Bytes::from(bytes))?;
    let about = file.metadata().file_metadata();
    if about.num_rows() > rows_left as i64 {
        return Err(too_many());
    }
    let all = about.schema_descr().columns().iter().enumerate();
    let columns: Vec<_> =
        all.filter(|(_, column)| column.max_rep_level() == 0).take(MOST_COLUMNS).collect();
    let mut head =
        Head::named("Parquet", columns.iter().map(|(_, column)| column.path().string()).collect());
    let geo = about.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "geo");
    if let Some(geo) =
        geo.and_then(|entry| serde_json::from_str::<Value>(entry.value.as_ref()?).ok())
    {
        describe_geometry(&geo, &mut head)?;
    }
    let mut table = Table::new(head, builder);
    let mut row_number = 0;
    for group in 0..file.num_row_groups() {
        let group = file.get_row_group(group)?;
        let reader = |(index, _): &(usize, _)| group.get_column_reader(*index);
        let mut readers = columns.iter().map(reader).collect::<Result<Vec<_>, _>>()?;
        loop {
            table.builder.report()?;
            let next = |(reader, (_, column)): (_, &(usize, &std::sync::Arc<_>))| {
                next_cells(reader, column)
            };
            let cells =
                readers.iter_mut().zip(&columns).map(next).collect::<Result<Vec<_>, _>>()?;
            let Some(rows @ 1..) = cells.iter().map(Strings::len).min() else { break };
            rows_left = rows_left.checked_sub(rows).ok_or_else(too_many)?;
            for row in 0..rows {
                row_number += 1;
                table
                    .row(&Vec::from_iter(cells.iter().map(|column| column.get(row))), row_number)?;
            }
        }
    }
    table.finish()
}

/// GeoParquet names its column of geometry, and the system as PROJJSON. Without one it is degrees.
fn describe_geometry(geo: &Value, head: &mut Head) -> Result<(), Problem> {
    let name = geo["primary_column"].as_str().unwrap_or("geometry");
    let about = &geo["columns"][name];
    match about["encoding"].as_str().unwrap_or("WKB") {
        "WKB" => head.geometry = head.names.iter().position(|own| own == name),
        "point" => {}
        other => {
            let other = excerpt(other, 40);
            return Err(Problem::new(format!(
                "the geometry is encoded as {other}; write it as WKB, the default"
            )));
        }
    }
    head.system = match about.get("crs") {
        None => Some(System::degrees()),
        Some(Value::String(name)) => Some(System::named(name)),
        Some(crs) if crs["type"] == "GeographicCRS" => Some(System::degrees()),
        Some(crs) => match crs["id"]["authority"].as_str() {
            Some(authority) => {
                let code = crs["id"]["code"].to_string();
                Some(System::named(&format!("{authority}:{}", code.trim_matches('"'))))
            }
            None => crs["name"].as_str().map(|name| System::named(&format!("{name} (no code)"))),
        },
    };
    Ok(())
}

fn next_cells(reader: &mut ColumnReader, column: &ColumnDescriptor) -> Result<Strings, Problem> {
    let is_decimal = column.converted_type() == ConvertedType::DECIMAL;
    let is_text = matches!(
        column.converted_type(),
        ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON
    );
    let bytes = |bytes: &[u8], cell: &mut String| match std::str::from_utf8(bytes) {
        _ if is_decimal => {
            let sign = bytes.first().map_or(0, |&first| i128::from(first as i8 >> 7));
            let whole = bytes.iter().fold(sign, |sum, &byte| sum << 8 | i128::from(byte));
            write!(cell, "{}", whole as f64 / 10f64.powi(column.type_scale()))
        }
        Ok(text) if is_text || !text.contains(char::is_control) => cell.write_str(text),
        _ => bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).try_for_each(|digit| {
            cell.write_char(char::from_digit(digit.into(), 16).unwrap_or('0'))
        }),
    };
    let level = column.max_def_level();
    match reader {
        ColumnReader::BoolColumnReader(own) => {
            spelt(own, level, |value, cell| write!(cell, "{value}"))
        }
        ColumnReader::FloatColumnReader(own) => {
            spelt(own, level, |value, cell| write!(cell, "{value}"))
        }
        ColumnReader::DoubleColumnReader(own) => {
            spelt(own, level, |value, cell| write!(cell, "{value}"))
        }
        ColumnReader::Int32ColumnReader(own) => {
            spelt(own, level, |&value, cell| whole(value.into(), column, cell))
        }
        ColumnReader::Int64ColumnReader(own) => {
            spelt(own, level, |&value, cell| whole(value, column, cell))
        }
        ColumnReader::Int96ColumnReader(own) => spelt(own, level, |value, cell| {
            instant(TimeDelta::microseconds(value.to_micros()), true, cell)
        }),
        ColumnReader::ByteArrayColumnReader(own) => {
            spelt(own, level, |value, cell| bytes(value.data(), cell))
        }
        ColumnReader::FixedLenByteArrayColumnReader(own) => {
            spelt(own, level, |value, cell| bytes(value.data(), cell))
        }
    }
}

/// The next batch of a column. A row has a value if its definition level is `present`.
fn spelt<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    present: i16,
    spell: impl Fn(&T::T, &mut String) -> std::fmt::Result,
) -> Result<Strings, Problem> {
    let mut levels = Vec::new();
    let mut values = Vec::new();
    let mut cells = Strings::default();
    let mut cell = String::new();
    let (rows, ..) = reader.read_records(BATCH, Some(&mut levels), None, &mut values)?;
    let mut values = values.iter();
    for row in 0..rows {
        cell.clear();
        if levels.get(row).is_none_or(|&level| level == present)
            && let Some(value) = values.next()
        {
            spell(value, &mut cell).map_err(Problem::of)?;
        }
        if cells.bytes() + cell.len() > 1 << 30 {
            return Err(Problem::new(format!(
                "{BATCH} rows of a column exceed the limit of 1 GiB"
            )));
        }
        cells.push(&cell);
    }
    Ok(cells)
}

/// A whole number as what it stands for.
fn whole(value: i64, column: &ColumnDescriptor, cell: &mut String) -> std::fmt::Result {
    let in_unit = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => TimeDelta::microseconds(value.saturating_mul(1000)),
        TimeUnit::MICROS => TimeDelta::microseconds(value),
        TimeUnit::NANOS => TimeDelta::nanoseconds(value),
    };
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(kind)), _) => {
            instant(in_unit(&kind.unit), kind.is_adjusted_to_u_t_c, cell)
        }
        (Some(LogicalType::Time(kind)), _) => {
            write!(cell, "{}", NaiveTime::MIN + in_unit(&kind.unit))
        }
        (_, ConvertedType::TIMESTAMP_MILLIS) => instant(in_unit(&TimeUnit::MILLIS), true, cell),
        (_, ConvertedType::TIMESTAMP_MICROS) => instant(in_unit(&TimeUnit::MICROS), true, cell),
        (_, ConvertedType::DATE) => match DateTime::from_timestamp(value.saturating_mul(86_400), 0)
        {
            Some(day) => write!(cell, "{}", day.date_naive()),
            None => Ok(()),
        },
        (_, ConvertedType::DECIMAL) => {
            write!(cell, "{}", value as f64 / 10f64.powi(column.type_scale()))
        }
        _ => write!(cell, "{value}"),
    }
}

fn instant(since_1970: TimeDelta, is_utc: bool, cell: &mut String) -> std::fmt::Result {
    let Some(instant) = DateTime::UNIX_EPOCH.checked_add_signed(since_1970) else { return Ok(()) };
    let text = instant.to_rfc3339_opts(SecondsFormat::AutoSi, true);
    cell.write_str(if is_utc { &text } else { text.trim_end_matches('Z') })
}
