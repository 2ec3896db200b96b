//! Records as the rows of a table. Nested objects give columns such as `location.lat`, and a record
//! that holds a list of fixes gives a row for each.

use super::{Item, as_text};
use crate::Problem;
use crate::builder::Builder;
use crate::table::{Head, MOST_COLUMNS, SAMPLE, Table, names_a_coordinate};
use serde_json::Value;

/// The cells of one row, by the names of their columns.
pub type Cells = Vec<(String, String)>;

pub fn flatten(value: &Value, name: &str, cells: &mut Cells) {
    match value {
        Value::Object(members) => members.iter().for_each(|(key, value)| {
            flatten(
                value,
                &if name.is_empty() { key.clone() } else { format!("{name}.{key}") },
                cells,
            )
        }),
        Value::Array(list) if list.first().is_some_and(Value::is_object) => {}
        _ => cells.push((name.to_owned(), as_text(Some(value)))),
    }
}

/// The list of objects with coordinates in `record`, if it has one.
fn fixes_in(record: &Value) -> Option<&Vec<Value>> {
    let is_fix = |first: &Value| {
        let mut cells = Cells::new();
        flatten(first, "", &mut cells);
        cells.iter().filter(|(name, _)| names_a_coordinate(name)).count() >= 2
    };
    record
        .as_object()?
        .values()
        .filter_map(Value::as_array)
        .find(|list| list.first().is_some_and(is_fix))
}

pub fn holds_fixes(record: &Value) -> bool {
    fixes_in(record).is_some()
}

/// The rows of the record that has this `number`.
fn rows_of(record: &Value, number: usize) -> Vec<Cells> {
    let mut own = Cells::new();
    match (record, fixes_in(record)) {
        (Value::Array(list), _) => own.extend(
            (1..)
                .zip(list)
                .map(|(column, cell): (usize, _)| (column.to_string(), as_text(Some(cell)))),
        ),
        (_, None) => flatten(record, "", &mut own),
        (_, Some(fixes)) => {
            let name = ["id", "trip_id", "name"].iter().find_map(|key| record.get(key));
            let trip = name.map_or(number.to_string(), |name| as_text(Some(name)));
            let row = |fix| {
                let mut cells = vec![("trajectory_id".to_owned(), trip.clone())];
                flatten(fix, "", &mut cells);
                cells
            };
            return fixes.iter().map(row).collect();
        }
    }
    vec![own]
}

pub fn read(items: &[Item], builder: &mut Builder) -> Result<(), Problem> {
    let is_bare = items[0].text.starts_with('[');
    let head = |names: Vec<String>| match is_bare {
        true => Head { width: names.len(), ..Head::named("JSON lists", Vec::new()) },
        false => Head::named("JSON records", names),
    };
    as_table(items, head, rows_of, builder)
}

/// Reads the `rows` of each item. The table's `head` is made from the names that the first ones have.
pub fn as_table(
    items: &[Item],
    head: impl FnOnce(Vec<String>) -> Head,
    rows: impl Fn(&Value, usize) -> Vec<Cells>,
    builder: &mut Builder,
) -> Result<(), Problem> {
    let mut names = Vec::new();
    let first = items.iter().filter_map(|item| item.value().ok()).flat_map(|value| rows(&value, 0));
    for (name, _) in first.take(SAMPLE).flatten() {
        if names.len() < MOST_COLUMNS && !names.contains(&name) {
            names.push(name);
        }
    }
    let mut table = Table::new(head(names.clone()), builder);
    for (number, item) in items.iter().enumerate() {
        table.builder.report()?;
        let rows = match item.value() {
            Ok(value) => rows(&value, number),
            Err(problem) => table.builder.reject(problem).map(|()| Vec::new())?,
        };
        for cells in rows {
            let cell = |name: &String| {
                cells.iter().find(|cell| cell.0 == *name).map_or("", |cell| &cell.1)
            };
            table.row(&Vec::from_iter(names.iter().map(cell)), item.line)?;
        }
    }
    table.finish()
}
