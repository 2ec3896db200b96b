//! Times in their usual spellings, as seconds. A time without a zone is taken as UTC.

use super::error::quoted;
use super::{DateOrder, Problem, ReadOptions};
use chrono::{Datelike, FixedOffset, NaiveDate, NaiveTime};

const PLAIN_DATES: [&str; 11] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %B %Y",
    "%d-%B-%Y",
    "%d/%B/%Y",
    "%B %d, %Y",
    "%B %d %Y",
    "%a, %d %B %Y",
    "%d-%B-%y",
    "%Y%m%d",
];
const DAY_FIRST: [&str; 6] =
    ["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y", "%d-%m-%y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y", "%m-%d-%y"];
const CLOCKS: [&str; 6] =
    ["%I:%M:%S%.f %p", "%H:%M:%S%.f", "%I:%M %p", "%H:%M", "%H.%M.%S%.f", "%H%M%S%.f"];

pub struct Row<'a> {
    pub text: &'a str,
    pub line: usize,
    pub trajectory: u32,
}

/// Each row's time, or NaN for an empty one. One order of day and month holds for all rows.
pub fn seconds<'a, Rows: Iterator<Item = Row<'a>>>(
    rows: impl Fn() -> Rows,
    options: &ReadOptions,
) -> Result<Vec<f64>, Problem> {
    let read = |order| read_all(rows(), order);
    if let Ok(seconds) = read(options.date_order) {
        return Ok(seconds);
    }
    let [day_first, month_first] = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| read(options.date_order.or(Some(order))));
    match (day_first, month_first) {
        (Ok(seconds), Err(_)) | (Err(_), Ok(seconds)) => Ok(seconds),
        (Ok(one), Ok(other)) => {
            // If each trajectory only shifts as a whole, order and gaps are the same either way.
            let mut shifts = rustc_hash::FxHashMap::default();
            let mut shifted = rows().zip(one.iter().zip(&other).map(|(a, b)| a - b));
            match shifted.find(|(row, shift)| {
                (*shifts.entry(row.trajectory).or_insert(*shift) - shift).abs() > 1.0
            }) {
                None => Ok(one),
                Some((row, _)) => Err(Problem::at(
                    row.line,
                    format!(
                        "the date in {} can be read two ways; pass --date-order day-first or month-first",
                        quoted(row.text)
                    ),
                )),
            }
        }
        (Err(one), Err(other)) => {
            let row = if one.line >= other.line { one } else { other };
            Err(Problem::at(
                row.line,
                format!(
                    "{} is not a time of the kind that the other rows have, such as a finite number or \
                 2024-02-01 13:45:00; see --time and --date-order",
                    quoted(row.text)
                ),
            ))
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Clock,
    Date,
}

/// Fails with the first row that is no time, or another kind of time than those before it.
fn read_all<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    order: Option<DateOrder>,
) -> Result<Vec<f64>, Row<'a>> {
    let mut kind = None;
    let read = |row: Row<'a>| match parse(row.text, order) {
        Some((seconds, found)) if *kind.get_or_insert(found) == found => Ok(seconds),
        _ if row.text.is_empty() => Ok(f64::NAN),
        _ => Err(row),
    };
    rows.map(read).collect()
}

fn parse(text: &str, order: Option<DateOrder>) -> Option<(f64, Kind)> {
    if let Ok(number) = text.parse::<f64>() {
        return number.is_finite().then_some((number, Kind::Number));
    }
    // A comma between digits is a decimal mark.
    if let Some((before, after)) = text.rsplit_once(',')
        && before.ends_with(|c: char| c.is_ascii_digit())
        && after.starts_with(|c: char| c.is_ascii_digit())
        && !before.contains(',')
    {
        return parse(&format!("{before}.{after}"), order);
    }
    let ordered = match order {
        Some(DateOrder::DayFirst) => &DAY_FIRST[..],
        Some(DateOrder::MonthFirst) => &MONTH_FIRST,
        None => &[],
    };
    let dated = PLAIN_DATES.iter().chain(ordered).find_map(|format| {
        let (date, rest) = NaiveDate::parse_and_remainder(text, format).ok()?;
        let time =
            rest.strip_prefix(['T', 't', ' ', '_', ',']).or(rest.is_empty().then_some(""))?;
        let of_day = if time.is_empty() { 0.0 } else { clock(time.trim_start())? };
        (date.year() >= 1000)
            .then(|| date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 + of_day)
    });
    dated
        .map(|seconds| (seconds, Kind::Date))
        .or_else(|| Some((clock(text).filter(|_| text.contains(':'))?, Kind::Clock)))
}

/// Seconds after midnight UTC.
fn clock(text: &str) -> Option<f64> {
    CLOCKS.iter().find_map(|format| {
        let (time, zone) = NaiveTime::parse_and_remainder(text, format).ok()?;
        let east = match zone.trim().trim_start_matches("UTC").trim_start_matches("GMT") {
            "" | "Z" | "z" => 0,
            hours if hours.len() == 3 => {
                format!("{hours}:00").parse::<FixedOffset>().ok()?.local_minus_utc()
            }
            offset => offset.parse::<FixedOffset>().ok()?.local_minus_utc(),
        };
        Some((time - NaiveTime::MIN).as_seconds_f64() - f64::from(east))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_instant_gives_its_seconds() {
        for text in [
            "2024-02-01T13:45:00Z",
            "2024-02-01 14:45:00.000+01:00",
            "2024-02-01 15:45+02",
            "2024/2/1 13:45:00 UTC",
            "01.02.2024 13:45",
            "1/2/24 1:45:00 PM",
            "1 Feb 2024 13:45:00,0",
            "February 1, 2024 1:45 pm",
            "Thu, 01 Feb 2024 13:45:00 GMT",
            "20240201T134500Z",
            "1706795100",
            "1706795100,0",
        ] {
            assert_eq!(
                parse(text, Some(DateOrder::DayFirst)).map(|time| time.0),
                Some(1706795100.0),
                "{text}"
            );
        }
        for text in ["NaN", "inf", "2024-13-01", "yesterday", "2024-02-01 25:00", "01/02/2024"] {
            assert!(parse(text, None).is_none(), "{text}");
        }
    }
}
