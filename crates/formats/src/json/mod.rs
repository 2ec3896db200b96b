//! JSON: `geojson`, Google's `timeline`, or `records` that make a table. A file is split into its
//! items without building them all, so that one bad item costs no other, and little memory is needed.

mod geojson;
mod records;
mod timeline;

use super::builder::Builder;
use super::text::LineCounter;
use super::{Problem, foreign};
use serde_json::Value;
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// A feature or a record, still as text.
#[derive(Clone, Copy)]
struct Item<'a> {
    text: &'a str,
    line: usize,
}

impl Item<'_> {
    fn value(self) -> Result<Value, Problem> {
        serde_json::from_str(self.text)
            .map_err(|error| Problem::from(error).counted_from(self.line))
    }
}

/// Visits the items that can be parsed, and passes over the others.
fn for_each(
    items: &[Item],
    builder: &mut Builder,
    mut visit: impl FnMut(Value, usize, &mut Builder) -> Result<(), Problem>,
) -> Result<(), Problem> {
    items.iter().try_for_each(|item| match item.value() {
        Ok(value) => builder.report().and_then(|()| visit(value, item.line, builder)),
        Err(problem) => builder.reject(problem),
    })
}

pub fn is_json(start: &str) -> bool {
    let start = start.trim_start();
    let is_list = |rest: &str| rest.trim_start().starts_with(['{', '[', ']']);
    // A comment is no JSON, but the message should say so.
    if start.starts_with("//") || start.starts_with("/*") {
        return start.lines().take(20).any(|line| line.starts_with('{'));
    }
    start.starts_with(['{', '\x1e']) || start.strip_prefix('[').is_some_and(is_list)
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    let text = &*as_plain_json(text);
    let roots = roots(text)?;
    let mut crs = None;
    let mut parts = Vec::new();
    for &root in &roots {
        let members: BTreeMap<String, &RawValue> =
            match roots.len() == 1 || root.contains("\"features\"") {
                true => serde_json::from_str(root).unwrap_or_default(),
                false => BTreeMap::new(),
            };
        crs = crs
            .or(members.get("crs").and_then(|crs| serde_json::from_str::<Value>(crs.get()).ok()));
        match list_in(root, &members).map(serde_json::from_str::<Vec<&RawValue>>) {
            Some(Ok(list)) => parts.extend(list.into_iter().map(RawValue::get)),
            _ => parts.push(root),
        }
    }
    let mut lines = LineCounter::new(text, 1);
    let item = |part| Item {
        text: part,
        line: lines.line_at(str::as_ptr(part).addr() - text.as_ptr().addr()),
    };
    let items: Vec<Item> = parts.into_iter().map(item).collect();
    let first: Vec<Value> = items.iter().take(50).filter_map(|item| item.value().ok()).collect();
    if first.is_empty() || first.iter().any(geojson::is_geojson) {
        geojson::read(&items, crs.as_ref(), builder)
    } else if first.iter().any(timeline::is_segment) {
        timeline::read(&items, builder)
    } else if items.len() > 1 || records::holds_fixes(&first[0]) {
        records::read(&items, builder)
    } else {
        Err(foreign::other_json())
    }
}

/// Without the separator that RFC 8142 puts before each item, and with `null` for the numbers that
/// Python writes although JSON has none.
fn as_plain_json(text: &str) -> Cow<'_, str> {
    const REPLACED: [(&str, &str); 4] =
        [("\x1e", " "), ("NaN", "null"), ("-Infinity", "null"), ("Infinity", "null")];
    if !REPLACED.iter().any(|(word, _)| text.contains(word)) {
        return text.into();
    }
    let mut plain = String::new();
    let mut is_in_string = false;
    let mut is_escaped = false;
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let own = &rest[..next.len_utf8()];
        let replaced =
            REPLACED.into_iter().find(|(word, _)| !is_in_string && rest.starts_with(word));
        let (taken, written) = replaced.unwrap_or((own, own));
        is_in_string ^= next == '"' && !is_escaped;
        is_escaped = next == '\\' && !is_escaped;
        plain += written;
        rest = &rest[taken.len()..];
    }
    plain.into()
}

/// The values in `text`: one, or several in a row. In JSON Lines a bad line counts as one.
fn roots(text: &str) -> Result<Vec<&str>, Problem> {
    let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    stream.map(|root| Ok(root?.get())).collect::<serde_json::Result<_>>().or_else(|error| {
        let lines: Vec<&str> =
            text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let is_whole =
            |line: &&&str| line.starts_with('{') && serde_json::from_str::<&RawValue>(line).is_ok();
        if 2 * lines.iter().filter(is_whole).count() >= lines.len() {
            Ok(lines)
        } else {
            Err(with_cause(error, text))
        }
    })
}

/// The parser says what it expected. For two slips that people often make, this adds what it found.
fn with_cause(error: serde_json::Error, text: &str) -> Problem {
    let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let (before, found) = text.split_at_checked(at).unwrap_or_default();
    let problem = Problem::from(error);
    if found.starts_with(['/', '#']) {
        problem.and("JSON allows no comments")
    } else if found.starts_with([']', '}']) && before.trim_end().ends_with(',') {
        problem.and("JSON allows no trailing comma")
    } else {
        problem
    }
}

/// The list of items in `root`, which has these `members` if it is an object.
fn list_in<'a>(root: &'a str, members: &BTreeMap<String, &'a RawValue>) -> Option<&'a str> {
    let named = ["features", "semanticSegments", "timelineObjects"]
        .iter()
        .find_map(|name| members.get(*name));
    let is_geometry = members.contains_key("type")
        && ["coordinates", "geometry", "geometries"].iter().any(|name| members.contains_key(*name));
    let lists = members
        .values()
        .map(|value| value.get())
        .filter(|value| value.starts_with('[') && is_json(value));
    match named {
        Some(list) => Some(list.get()),
        None if root.starts_with('[') => Some(root),
        None => lists.max_by_key(|list| list.len()).filter(|_| !is_geometry),
    }
}

/// A value as the cell of a table.
fn as_text(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null | Value::Object(_)) => String::new(),
        Some(Value::String(text)) => text.trim().to_owned(),
        Some(value) => value.to_string(),
    }
}
