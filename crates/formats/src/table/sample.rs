//! The first rows of a table, from which its reading is chosen.

use super::Head;
use super::names::names_a_coordinate;
use super::number::{self, is_absent};
use crate::DateOrder;
use crate::time::{self, Kind};
use std::borrow::Cow;

/// The kind of a column is judged by this many of its values.
const FEW: usize = 60;

#[derive(Clone)]
pub struct Sample<'a> {
    /// All of the table's width.
    pub rows: Vec<Vec<&'a str>>,
    /// No more rows follow.
    pub is_whole: bool,
    /// A row holds a whole trip, by repeating the columns from this one on.
    pub repeats_from: Option<usize>,
}

/// The number of fields without the empty ones at the end.
pub fn filled(fields: &[&str]) -> usize {
    fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
}

/// Of a table without a header.
pub fn usual_width(rows: &[Vec<&str>]) -> Option<usize> {
    let mut widths: Vec<usize> =
        rows.iter().filter(|row| is_data(row)).map(|row| filled(row)).collect();
    widths.sort_unstable();
    widths.get(widths.len() * 2 / 3).copied()
}

/// No comment, header or row of units.
fn is_data(row: &[&str]) -> bool {
    let is_value = |field: &&str| {
        field.starts_with(|c: char| c.is_ascii_digit())
            || field.ends_with([')', ']'])
            || number::is_number(field)
    };
    row.iter().any(is_value)
        && !(row[0].starts_with('#') && row.iter().filter(|field| is_value(field)).count() < 2)
}

/// A row for each repeat of the columns from `first` on, in a table of this `width`.
pub fn repeats<'a>(
    fields: &[&'a str],
    first: usize,
    width: usize,
) -> impl Iterator<Item = Vec<&'a str>> {
    let (shared, rest) = fields[..filled(fields)].split_at(first.min(filled(fields)));
    rest.chunks(width - first).map(move |own| [shared, own].concat())
}

#[inline]
pub fn joined<'a>(fields: &[&'a str], columns: &[usize], separator: &str) -> Cow<'a, str> {
    match columns {
        [] => "".into(),
        [only] => fields[*only].into(),
        _ => Vec::from_iter(columns.iter().map(|&column| fields[column])).join(separator).into(),
    }
}

impl<'a> Sample<'a> {
    pub fn of(rows: &[Vec<&'a str>], head: &Head, is_whole: bool) -> Self {
        let data = || rows.iter().filter(|row| is_data(row));
        let first_coordinate = head.names.iter().position(|name| names_a_coordinate(name));
        let mostly_repeat = |first: &usize| {
            let does = |row: &&Vec<&str>| {
                filled(row) > head.width && (filled(row) - first).is_multiple_of(head.width - first)
            };
            4 * data().filter(does).count() > 3 * data().count()
        };
        let repeats_from = first_coordinate.and_then(|last| (0..=last).rev().find(mostly_repeat));
        let mut rows: Vec<Vec<&str>> = match repeats_from {
            Some(first) => {
                data().flat_map(|row| repeats(row, first, head.width)).take(super::SAMPLE).collect()
            }
            None => data().filter(|row| filled(row) <= head.width).cloned().collect(),
        };
        rows.iter_mut().for_each(|row| row.resize(head.width, ""));
        Self { rows, is_whole, repeats_from }
    }

    pub fn values(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row[column]).filter(|text| !is_absent(text))
    }

    /// Whether most values in `column` pass `test`. A bad one must not decide a reading.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let values = self.values(column).step_by(1 + self.values(column).count() / FEW);
        2 * values.clone().filter(|text| test(text)).count() > values.count()
    }

    /// Whether `column` holds numbers, of which more than a stray one are not whole.
    pub fn has_fractions(&self, column: usize) -> bool {
        let numbers = self.values(column).filter_map(number::value);
        self.mostly(column, number::is_number)
            && 50 * numbers.clone().filter(|value| value.fract() != 0.0).count() > numbers.count()
    }

    /// The kind of time that `column` holds, if it cannot be anything but a time.
    pub fn time_kind(&self, column: usize) -> Option<Kind> {
        let kind = |text: &str| {
            moment(text)
                .filter(|&(number, kind)| kind != Kind::Number || time::is_recent(number))
                .map(|time| time.1)
        };
        let first = self.values(column).take(5).find_map(kind)?;
        self.mostly(column, |text| kind(text) == Some(first)).then_some(first)
    }

    /// Each row's time in `columns`, or NaN.
    pub fn times(&self, columns: &[usize]) -> Vec<f64> {
        let time =
            |row: &Vec<&str>| moment(&joined(row, columns, " ")).map_or(f64::NAN, |time| time.0);
        self.rows.iter().map(time).collect()
    }
}

fn moment(text: &str) -> Option<(f64, Kind)> {
    time::parse(text, Some(DateOrder::DayFirst))
        .or_else(|| time::parse(text, Some(DateOrder::MonthFirst)))
}
