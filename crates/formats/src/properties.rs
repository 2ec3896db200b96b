//! What a file of lines says of each, beside its geometry.

use crate::text;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use serde_json::{Map, Value};
use std::path::Path;

/// Of the features of GeoJSON, or the rows of Parquet. What a GeoJSON collection has beside its features
/// holds for each. `None` for any other file; reading its lines tells what may be wrong with it.
pub fn read_properties(path: &Path) -> Option<Vec<Map<String, Value>>> {
    // A pipe cannot be read twice.
    path.is_file().then_some(())?;
    // The decoder panics at some kinds of damage.
    std::panic::catch_unwind(|| of_parquet(path)).ok()?.or_else(|| of_geojson(path))
}

fn of_geojson(path: &Path) -> Option<Vec<Map<String, Value>>> {
    let mut collection: Map<String, Value> =
        serde_json::from_str(&text::load(path).ok()?.content).ok()?;
    let features = collection.remove("features")?;
    let row = |feature: &Value| {
        Some(
            collection
                .clone()
                .into_iter()
                .chain(feature["properties"].as_object()?.clone())
                .collect(),
        )
    };
    features.as_array()?.iter().map(row).collect()
}

fn of_parquet(path: &Path) -> Option<Vec<Map<String, Value>>> {
    let value = |field: Field| match field {
        Field::Bool(own) => own.into(),
        Field::Str(own) => own.into(),
        Field::Double(own) => own.into(),
        Field::Int(own) => own.into(),
        Field::Long(own) => own.into(),
        _ => Value::Null,
    };
    let row = |row: Row| {
        row.into_columns().into_iter().map(|(name, field)| (name, value(field))).collect()
    };
    let file = SerializedFileReader::try_from(path).ok()?;
    file.get_row_iter(None).ok()?.map(|own| own.ok().map(row)).collect()
}
